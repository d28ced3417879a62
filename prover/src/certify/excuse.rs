//! Why the kernel has not checked a refutation.

use crate::logic::{Problem, Store, Term};
use crate::search::closed_world::is_kept;
use crate::search::{Refutation, Solver};

#[derive(Clone, Copy)]
pub enum Excuse {
    Implication,
    Yields,
    LongPath,
    NotFound,
    KernelLimit,
    TooMany,
}

impl Excuse {
    pub fn text(self) -> &'static str {
        match self {
            Excuse::Implication => "it runs through a premise with `=>`",
            Excuse::Yields => "it needs one instance or equation to yield to another",
            Excuse::LongPath => "its path is too long to write, and passes clauses that overlap",
            Excuse::NotFound => "no proof by cases was found within the budget",
            Excuse::KernelLimit => "checking it passes a limit of the kernel",
            Excuse::TooMany => "too many refuted goals have hypotheses of their own",
        }
    }
}

/// What `refutation` may rely on that the rule Cases cannot follow.
pub fn excuse(problem: &Problem, solver: &Solver, refutation: &Refutation) -> Option<Excuse> {
    if refutation.is_cut_short {
        return Some(Excuse::LongPath);
    } else if problem.exceptions.is_empty() && !solver.theory.sequents.has_nested_contexts() {
        return None;
    }
    let store = &problem.store;
    let theory = &solver.theory;
    for failure in theory.failures.below(refutation.root) {
        for branch in &failure.branches {
            let hypotheses = theory.sequents.hypotheses(failure.sequent.context).iter().copied();
            let clauses = match branch.axiom {
                Some(axiom) => vec![problem.axioms[axiom].formula],
                None => hypotheses.collect(),
            };
            if clauses.into_iter().any(|clause| has_implication(store, clause, branch.premise)) {
                return Some(Excuse::Implication);
            }
        }
    }
    (!problem.exceptions.is_empty()).then_some(Excuse::Yields)
}

/// Whether the premise of `clause` at `position` has an implication.
fn has_implication(store: &Store, clause: Term, position: u32) -> bool {
    let premises = store.all_premises(clause);
    premises.get(position as usize).is_some_and(|&premise| !is_kept(store, premise))
}
