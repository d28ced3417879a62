//! Finds evidence for goals, or reasons why there is none. `docs/search.md` has the overview.

mod candidate;
mod clauses;
mod decide;
mod derivation;
mod emit;
mod fixpoint;
mod fragment;
mod generalise;
mod graph;
mod lemma_sets;
mod methods;
mod sequent;
mod sharing;

pub use candidate::{Analysis, Mark, Tree};
pub use clauses::Clauses;
pub use derivation::{Branch, Refutation, Rule};
pub use generalise::offending_premises;
pub use methods::{Attempt, Finding, Record};
pub use sequent::Sequent;

use crate::evidence::{Definition, Evidence};
use crate::logic::{Store, Term};
use crate::problem::Problem;
use emit::Library;
use foldhash::HashSet;
use fragment::Fragment;
use sequent::Sequents;

/// The default budget of a goal is this, and `BUDGET_PER_TERM` for each distinct subterm of the input.
pub const BASE_BUDGET: u64 = 100_000_000;
pub const BUDGET_PER_TERM: u64 = 200;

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
    pub fn run(
        &mut self,
        problem: &mut Problem,
        mut progress: impl FnMut(usize),
    ) -> Vec<Option<Record>> {
        let count = problem.goals.len();
        let (mut records, mut usable) =
            (Vec::from_iter((0..count).map(|_| None::<Record>)), vec![false; count]);
        // For each goal, how many lemmas there were when it was last tried.
        let mut tried_with = vec![None; count];
        let mut open = problem.goals.iter().filter(|goal| goal.proof.is_none()).count();
        for _round in 0..ROUNDS {
            for goal in 0..count {
                if open == 0 {
                    return records;
                }
                let (known, first_helper) =
                    (self.theory.lemmas.len(), self.library.definitions.len());
                let inductive = match problem.goals[goal].proof {
                    _ if usable[goal] => continue,
                    Some(proof) => {
                        // It could otherwise close a cycle that nothing guards.
                        let settled = |cited: u32| cited as usize == goal || usable[cited as usize];
                        if !problem.evidence.citations(proof).all(settled) {
                            continue;
                        }
                        !problem.evidence.walk(proof).any(|node| match node {
                            Evidence::Definition(cited) => {
                                cited as usize == goal || self.theory.coinductive.contains(&cited)
                            }
                            _ => matches!(node, Evidence::Mu(..)),
                        })
                    }
                    None if tried_with[goal].is_some_and(|before| before >= known) => continue,
                    None => {
                        progress(goal);
                        let record = records[goal].insert(self.prove(problem, goal as u32));
                        let unknown = matches!(record.finding, Finding::Unknown { .. });
                        tried_with[goal] = Some(if unknown { known } else { usize::MAX });
                        open -= usize::from(!unknown);
                        let Finding::Proved { inductive } = record.finding else { continue };
                        inductive
                    }
                };
                usable[goal] = true;
                if open > 0 {
                    for definition in
                        std::iter::once(goal).chain(first_helper..self.library.definitions.len())
                    {
                        self.add_lemma(&mut problem.store, definition as u32, inductive);
                    }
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
