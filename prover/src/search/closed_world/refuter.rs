//! Chooses a recipe for each goal that the search has refuted.

use super::continuations;
use super::disproof::{Disproof, LemmaId};
use super::induction::{TableAuthor, WrittenTables};
use super::paths::Paths;
use super::round::Knowledge;
use super::rounds::{Ending, Rounds};
use super::strategy::TableStrategy;
use super::world::World;
use crate::logic::{AxiomId, Freezer, Problem, Renumbering, Store, Term, Terms, Unifier};
use crate::search::Solver;
use crate::search::budget::Deadline;
use crate::search::decide::{Decision, DecisionMode, DecisionTable};
use crate::search::refutation::{FailureId, Refutation};
use crate::search::sequent::Context;
use foldhash::{HashMap, HashSet};
use index_vec::IndexVec;

/// The steps that each goal gets, even when the others have spent what there was for all.
const LEAST_STEPS: u64 = 200_000;

/// A goal that the search has refuted.
#[derive(Clone)]
pub struct Denial {
    pub formula: Term,
    /// For a `refute`, its `∀x…. A`. Any other goal is refuted for arbitrary values of its
    /// variables, with its hypotheses as axioms.
    pub denied: Option<Term>,
    pub refutation: Refutation,
}

/// How hard to look for the proofs by Cases.
#[derive(Clone, Copy)]
pub struct DisproofEffort {
    /// The steps for all goals together.
    pub steps: u64,
    /// Whether to go on where the failures of the search do not lead to a refutation.
    pub tries_everything: bool,
}

/// Why a goal has no lemma.
#[derive(Clone, Copy, PartialEq)]
pub enum Miss {
    NotFound,
    /// The clauses that the kernel would see do give the goal.
    Holds,
}

pub struct Disproved {
    pub disproof: Disproof,
    /// The hypotheses of all the goals, which are to follow the axioms as inductive ones.
    pub assumptions: Vec<Term>,
    /// For each goal, the lemma `∀x…. A ⇒ False`.
    pub lemmas: Vec<Result<LemmaId, Miss>>,
}

/// The goals that have the same hypotheses get the same constants, and so share their lemmas.
#[derive(Default)]
struct Frozen {
    freezer: Freezer,
    hypotheses: Terms,
    /// The failures that have become hints.
    seen: HashSet<FailureId>,
}

/// A goal, with no eigenvariable left.
struct FrozenGoal {
    context: Context,
    /// The `∀x…. A` of which no instance is to hold.
    denied: Term,
    refutation: Refutation,
    /// Once it is found, a lemma that says the same, maybe with its quantifiers in another order.
    lemma: Result<LemmaId, Miss>,
}

struct Disprover<'a> {
    solver: &'a mut Solver,
    problem: &'a mut Problem,
    is_listed: &'a IndexVec<AxiomId, bool>,
    contexts: HashMap<Context, Frozen>,
    assumptions: Vec<Term>,
    disproof: Disproof,
}

impl Solver {
    /// Refutes `denials` together. `is_listed` tells which axioms their certificate will have.
    pub fn disprove(
        &mut self,
        problem: &mut Problem,
        is_listed: &IndexVec<AxiomId, bool>,
        denials: Vec<Denial>,
        effort: DisproofEffort,
    ) -> Disproved {
        let mut refuter = Disprover {
            disproof: Disproof::new(&mut problem.store),
            solver: self,
            problem,
            is_listed,
            contexts: HashMap::default(),
            assumptions: Vec::new(),
        };
        let mut aims = Vec::from_iter(denials.into_iter().map(|denial| refuter.aim(denial)));
        refuter.follow_paths(&mut aims);
        for aim in aims.iter_mut().filter(|aim| aim.refutation.is_cut_short) {
            aim.lemma = refuter.continue_path(aim).ok_or(Miss::NotFound);
        }
        if aims.iter().any(|aim| aim.lemma.is_err()) {
            refuter.compute_tables(&mut aims, effort);
        }
        let Disprover { mut disproof, assumptions, .. } = refuter;
        let mut conclude =
            |aim: FrozenGoal| Ok(disproof.conclude(&mut problem.store, aim.denied, aim.lemma?));
        let lemmas = aims.into_iter().map(&mut conclude).collect();
        Disproved { disproof, assumptions, lemmas }
    }
}

impl Disprover<'_> {
    fn aim(&mut self, Denial { formula, denied, refutation }: Denial) -> FrozenGoal {
        let store = &mut self.problem.store;
        let theory = &mut self.solver.theory;
        let sequent = theory.target(store, formula).sequent;
        let frozen = self.contexts.entry(sequent.context).or_insert_with(|| {
            let mut frozen = Frozen::default();
            for &hypothesis in theory.sequents.hypotheses(sequent.context) {
                frozen.hypotheses.push(frozen.freezer.freeze(store, hypothesis));
            }
            self.assumptions.extend(&frozen.hypotheses);
            frozen
        });
        let denied = denied.unwrap_or_else(|| frozen.freezer.freeze(store, sequent.atom));
        FrozenGoal { context: sequent.context, denied, refutation, lemma: Err(Miss::NotFound) }
    }

    fn follow_paths(&mut self, aims: &mut [FrozenGoal]) {
        let store = &mut self.problem.store;
        let theory = &self.solver.theory;
        let world = World::new(store, &theory.axioms, self.is_listed, &self.assumptions);
        let mut paths = Paths::default();
        for aim in aims {
            if store.is_atom(aim.denied) && !aim.refutation.is_cut_short {
                let root = aim.refutation.root;
                let found = paths.refute(
                    store,
                    &world,
                    &theory.failures,
                    &mut self.disproof,
                    aim.denied,
                    root,
                );
                aim.lemma = found.ok_or(Miss::NotFound);
            }
        }
    }

    /// Runs the decision procedure once more, on the frozen goal, for its reasons.
    fn continue_path(&mut self, aim: &FrozenGoal) -> Option<LemmaId> {
        let store = &mut self.problem.store;
        let goal = store.implies(&self.contexts[&aim.context].hypotheses, aim.denied);
        let target = self.solver.theory.target(store, goal);
        let scope = self.solver.scope(self.problem, target);
        let store = &mut self.problem.store;
        let theory = &mut self.solver.theory;
        let mut table = DecisionTable::new(
            store,
            &scope.instances,
            &scope.assumptions,
            target,
            DecisionMode::Explaining,
        )?;
        if target.variables > 0 || table.decide(store, theory, Deadline::NEVER) != Decision::Fails {
            return None;
        }
        let index = theory.tables.index(store, &theory.axioms);
        let world = World::new(store, &theory.axioms, self.is_listed, &self.assumptions);
        continuations::refute(store, &world, &index, &table, &mut self.disproof)
    }

    fn compute_tables(&mut self, aims: &mut [FrozenGoal], effort: DisproofEffort) {
        let store = &mut self.problem.store;
        let mut known = Knowledge::new(store, &mut self.solver.theory);
        let mut written = WrittenTables::new(store);
        let world =
            &World::new(store, &self.solver.theory.axioms, self.is_listed, &self.assumptions);
        let failures = &self.solver.theory.failures;
        let mut strategies = vec![TableStrategy::Guided];
        if effort.tries_everything {
            strategies.extend(TableStrategy::UNGUIDED);
        }
        let end = Deadline::after(store, effort.steps);
        for aim in aims.iter_mut().filter(|aim| aim.lemma.is_err()) {
            let Frozen { freezer, seen, .. } =
                self.contexts.get_mut(&aim.context).expect("it has one");
            known.hints.gather(store, failures, freezer, seen, aim.refutation.root);
            let call = call_of(store, aim.denied);
            let deadline = Deadline::after(store, LEAST_STEPS.max(end.remaining(store) / 2));
            let mut rounds = Rounds { store, world, failures, known: &mut known };
            aim.lemma = match rounds.refute(call, &strategies, deadline) {
                Ending::Holds => Err(Miss::Holds),
                Ending::Open => Err(Miss::NotFound),
                Ending::Refuted(table) => {
                    let Knowledge { index, tables, .. } = &known;
                    let written = &mut written;
                    let disproof = &mut self.disproof;
                    Ok(TableAuthor { store, world, index, tables, written, disproof }.write(table))
                }
            };
        }
    }
}

/// The `A` of `∀x…. A`, with an unknown for each variable.
fn call_of(store: &mut Store, denied: Term) -> Term {
    let (count, atom) = store.strip(denied);
    let call = Unifier::default().fresh_instance(store, count, atom);
    Renumbering::default().apply(store, call)
}
