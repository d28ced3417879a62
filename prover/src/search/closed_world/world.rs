//! The clauses that a refutation has to allow for, in the order that its certificate gives them.

use crate::logic::{AxiomId, Clause, Clauses, Reading, Store, Term, Terms, Unifiable};
use crate::search::axioms::Axioms;
use index_vec::{IndexSlice, IndexVec};
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum CaseSource {
    Axiom(AxiomId),
    /// A hypothesis of a goal, which counts as an inductive axiom.
    Assumption(usize),
}

impl CaseSource {
    pub fn axiom(self) -> Option<AxiomId> {
        match self {
            CaseSource::Axiom(axiom) => Some(axiom),
            CaseSource::Assumption(_) => None,
        }
    }
}

/// A clause whose head matches an atom, with its premises under that match.
pub struct Match {
    pub source: CaseSource,
    pub premises: Terms,
}

/// It takes no notice of one axiom yielding to another, since the kernel does not.
pub struct World<'a> {
    pub axioms: &'a Axioms,
    is_listed: &'a IndexSlice<AxiomId, [bool]>,
    pub assumptions: Clauses<usize>,
    assumed_heads: Unifiable<usize>,
}

impl<'a> World<'a> {
    pub fn new(
        store: &mut Store,
        axioms: &'a Axioms,
        is_listed: &'a IndexVec<AxiomId, bool>,
        assumptions: &[Term],
    ) -> Self {
        let mut world = World {
            axioms,
            is_listed,
            assumptions: Clauses::default(),
            assumed_heads: Unifiable::default(),
        };
        for &assumption in assumptions {
            let place = world.assumptions.add(store, assumption);
            world.assumed_heads.add(store, world.assumptions.get(place).head, place);
        }
        world
    }

    pub fn clause(&self, source: CaseSource) -> Clause {
        match source {
            CaseSource::Axiom(axiom) => self.axioms.get(axiom),
            CaseSource::Assumption(place) => self.assumptions.get(place),
        }
    }

    pub fn is_inductive(&self, source: CaseSource) -> bool {
        source.axiom().is_none_or(|axiom| self.axioms.reading(axiom) == Reading::Inductive)
    }

    /// Whether something that a reader could not translate may give an instance of `atom`.
    pub fn has_gap(&self, store: &mut Store, atom: Term) -> bool {
        self.axioms.gap_near(store, atom, None).is_some()
    }

    /// The cases of an atom that has no unknown.
    pub fn matches(&self, store: &mut Store, atom: Term) -> SmallVec<[Match; 1]> {
        let mut matches = SmallVec::new();
        for found in self.axioms.clauses.resolve(store, atom) {
            if self.is_listed[found.clause] {
                matches.push(Match {
                    source: CaseSource::Axiom(found.clause),
                    premises: found.premises,
                });
            }
        }
        if self.assumptions.len() > 0 {
            for found in self.assumptions.resolve(store, atom) {
                let source = CaseSource::Assumption(found.clause);
                matches.push(Match { source, premises: found.premises });
            }
        }
        matches
    }

    /// Each clause whose head unifies with `atom`, and maybe some others. `index` has the heads of
    /// the axioms.
    pub fn candidates(
        &self,
        store: &mut Store,
        index: &Unifiable<AxiomId>,
        atom: Term,
    ) -> Vec<CaseSource> {
        if !store.has_meta(atom) {
            return self.matches(store, atom).into_iter().map(|found| found.source).collect();
        }
        let axioms =
            index.candidates(store, atom).into_iter().filter(|&axiom| self.is_listed[axiom]);
        let assumptions = self.assumed_heads.candidates(store, atom).into_iter();
        axioms.map(CaseSource::Axiom).chain(assumptions.map(CaseSource::Assumption)).collect()
    }
}

/// Whether Cases keeps this premise: it has no implication.
pub fn is_kept(store: &Store, premise: Term) -> bool {
    store.is_atom(store.body(premise))
}
