//! The arguments of predicates that only accumulate: no axiom with premises takes them apart.

use crate::logic::{AxiomId, Node, Store, Term, Terms};
use crate::search::theory::Theory;
use foldhash::{HashMap, HashSet};

/// An argument of a predicate.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Parameter {
    pub predicate: Term,
    pub position: usize,
}

#[derive(Default)]
pub struct Accumulators {
    /// The arguments that some axiom with premises takes apart. The others only accumulate.
    pub inspected: HashSet<Parameter>,
    /// For each eigenvariable of a quantified premise, the argument that it stands for.
    pub origins: HashMap<u32, Parameter>,
    /// What may be assumed of each accumulator, as atoms about the bound variable 0.
    pub invariants: HashMap<Parameter, Terms>,
}

impl Accumulators {
    pub fn new(store: &Store, theory: &Theory, reached: &[AxiomId]) -> Self {
        let mut accumulators = Accumulators::default();
        for clause in reached.iter().map(|&id| theory.axioms.get(id)).filter(|each| !each.is_fact())
        {
            let (predicate, arguments) = store.spine(clause.head);
            for (position, argument) in arguments.into_iter().enumerate() {
                if !matches!(store.node(argument), Node::Bound(_)) {
                    accumulators.inspected.insert(Parameter { predicate, position });
                }
            }
        }
        accumulators
    }

    /// Notes where the eigenvariables from `first` on stand in `atom`.
    pub fn note_variables(&mut self, store: &Store, atom: Term, first: u32) {
        let (predicate, arguments) = store.spine(atom);
        for (position, argument) in arguments.into_iter().enumerate() {
            if let Node::Eigen(level) = store.node(argument)
                && level >= first
            {
                self.origins.insert(level, Parameter { predicate, position });
            }
        }
    }
}
