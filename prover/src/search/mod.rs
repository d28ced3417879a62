//! Finds evidence for goals, or reasons why there is none. `docs/search.md` has the overview.

mod decide;
mod derivation;
mod emit;
mod lemmas;
mod methods;
mod resolution;
mod sequent;

pub use derivation::{Branch, Refutation, Rule};
pub use lemmas::candidate::{Analysis, Mark, Tree};
pub use lemmas::generalise::offending_premises;
pub use methods::{Attempt, Finding, Record};
pub use sequent::Sequent;

use crate::logic::{Clauses, Definition, Problem, Store, Term};
use decide::fragment::Fragment;
use emit::Library;
use foldhash::HashSet;
use sequent::Sequents;

/// The default budget of a goal is this, and `BUDGET_PER_TERM` for each distinct subterm of the input.
pub const BASE_BUDGET: u64 = 100_000_000;
pub const BUDGET_PER_TERM: u64 = 2000;

/// How often a goal that stays unknown is tried, as long as other goals bring new lemmas.
const ROUNDS: usize = 3;

/// A reading of `Store::work` at which to stop.
#[derive(Clone, Copy)]
pub struct Deadline(u64);

impl Deadline {
    pub const NEVER: Deadline = Deadline(u64::MAX);

    pub fn after(store: &Store, steps: u64) -> Self {
        Deadline(store.work.saturating_add(steps))
    }

    /// Whatever the budget, terms have to stay countable in 32 bits.
    pub fn has_passed(self, store: &Store) -> bool {
        store.work > self.0 || store.len() > 1 << 31
    }
}

/// The clauses that resolution can use.
#[derive(Default)]
pub struct Theory {
    pub axioms: Clauses,
    /// What has been proved so far, and the definition of each.
    lemmas: Clauses,
    lemma_definitions: Vec<u32>,
    /// The definitions that may depend on a Mu.
    coinductive: HashSet<u32>,
    pub sequents: Sequents,
    /// The terms below this index were in the input.
    input_terms: usize,
}

/// A goal, opened: its quantified variables are the first `variables` eigenvariables.
#[derive(Clone, Copy)]
pub struct Target {
    pub formula: Term,
    pub sequent: Sequent,
    pub variables: u32,
}

pub struct Search {
    pub theory: Theory,
    pub library: Library,
    pub budget: u64,
    fragment: Fragment,
    /// The formulas of all goals.
    wanted: HashSet<Term>,
}

impl Search {
    pub fn new(problem: &mut Problem, budget: Option<u64>) -> Self {
        let mut theory = Theory { input_terms: problem.store.len(), ..Theory::default() };
        for axiom in &problem.axioms {
            theory.axioms.add(&mut problem.store, axiom.formula);
        }
        let budget = budget.unwrap_or(
            BASE_BUDGET + BUDGET_PER_TERM * (theory.input_terms + problem.evidence.len()) as u64,
        );
        let definitions = problem
            .goals
            .iter()
            .map(|goal| Definition { formula: goal.formula, evidence: goal.proof })
            .collect();
        let (fragment, wanted) = (
            Fragment::new(problem, &theory.axioms),
            problem.goals.iter().map(|goal| goal.formula).collect(),
        );
        Search {
            theory,
            library: Library { definitions, ..Library::default() },
            budget,
            fragment,
            wanted,
        }
    }

    pub fn target(&mut self, store: &mut Store, formula: Term) -> Target {
        let (sequent, variables) = self.theory.sequents.open(store, formula);
        Target { formula, sequent, variables }
    }

    /// Searches for each goal that has no supplied proof. What is proved is a lemma for the goals
    /// after it, and for those before it that stayed unknown, so their order decides no verdict.
    /// `accepted` says of a supplied proof whether the kernel found it inductive, if it passed.
    pub fn run(
        &mut self,
        problem: &mut Problem,
        accepted: impl Fn(u32) -> Option<bool>,
        progress: impl Fn(usize),
    ) -> Vec<Option<Record>> {
        let count = problem.goals.len();
        let mut records = Vec::from_iter((0..count).map(|_| None::<Record>));
        let mut open = problem.goals.iter().filter(|goal| goal.proof.is_none()).count();
        // Each goal that is not settled, with the number of lemmas when it was last tried.
        let mut waiting = Vec::from_iter((0..count as u32).map(|goal| (goal, None)));
        for _round in 0..ROUNDS {
            for (goal, tried_with) in std::mem::take(&mut waiting) {
                let (known, first_helper) =
                    (self.theory.lemmas.len(), self.library.definitions.len());
                let inductive = if problem.goals[goal as usize].proof.is_some() {
                    accepted(goal)
                } else if tried_with == Some(known) {
                    waiting.push((goal, tried_with));
                    None
                } else {
                    progress(goal as usize);
                    let finding = &records[goal as usize].insert(self.prove(problem, goal)).finding;
                    match finding {
                        Finding::Unknown { .. } => waiting.push((goal, Some(known))),
                        _ => open -= 1,
                    }
                    if let Finding::Proved { inductive } = finding {
                        Some(*inductive)
                    } else {
                        None
                    }
                };
                if let Some(inductive) = inductive.filter(|_| open > 0) {
                    let helpers = first_helper as u32..self.library.definitions.len() as u32;
                    [goal]
                        .into_iter()
                        .chain(helpers)
                        .for_each(|lemma| self.add_lemma(&mut problem.store, lemma, inductive));
                }
            }
        }
        records
    }

    fn add_lemma(&mut self, store: &mut Store, definition: u32, inductive: bool) {
        let formula = self.library.definitions[definition as usize].formula;
        self.theory.coinductive.extend((!inductive).then_some(definition));
        if *self.library.by_formula.entry(formula).or_insert(definition) == definition {
            self.theory.lemmas.add(store, formula);
            self.theory.lemma_definitions.push(definition);
        }
    }
}
