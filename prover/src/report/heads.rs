//! The heads of the axioms, among which hints look for what the user may have meant.

use crate::logic::{AxiomId, Listing, Problem, Term};
use indexmap::IndexMap;

#[derive(Clone, Copy)]
pub struct AxiomHead {
    pub axiom: AxiomId,
    pub head: Term,
}

/// For each predicate, the axioms that conclude it.
pub type Heads = IndexMap<Term, Vec<AxiomHead>>;

pub fn heads_of(problem: &Problem) -> Heads {
    let mut heads = Heads::new();
    for (id, axiom) in problem.axioms.iter_enumerated() {
        let head = problem.store.conclusion(axiom.formula);
        if axiom.listing != Listing::Never {
            heads.entry(problem.store.head(head)).or_default().push(AxiomHead { axiom: id, head });
        }
    }
    heads
}
