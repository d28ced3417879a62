//! Which premise to solve next. The choice never depends on the order in which they are written.

use crate::logic::{AxiomId, Clauses, Store, Term, Unifiable};
use crate::search::axioms::Axioms;
use foldhash::HashMap;

/// A goal with no unknown is looked into this far, to see whether it plainly fails.
const GLANCE: u32 = 64;

/// A kind of call: its predicate, and a bit for each argument that has no unknown.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct CallMode {
    predicate: Term,
    known: u64,
}

impl CallMode {
    fn of(store: &Store, atom: Term) -> CallMode {
        let (predicate, arguments) = store.spine(atom);
        let add = |bits: u64, &argument: &Term| bits << 1 | u64::from(!store.has_meta(argument));
        CallMode { predicate, known: arguments.iter().fold(0, add) }
    }
}

/// A premise, and the atom to solve for it.
#[derive(Clone, Copy)]
pub struct Call {
    pub position: usize,
    pub atom: Term,
}

/// For each kind of call, how much it has taken in searches that did not end.
#[derive(Clone, Default)]
pub struct Penalties {
    by_mode: HashMap<CallMode, u64>,
}

impl Penalties {
    pub fn add(&mut self, store: &Store, call: Term, answers: usize) {
        *self.by_mode.entry(CallMode::of(store, call)).or_default() += 1 + answers as u64;
    }

    /// The call that promises the fewest answers. A kind of call that did not end before gives way
    /// to the others, so in time each is tried. But the evaluation of a family has only one answer,
    /// however long it takes.
    pub fn select(
        &self,
        store: &Store,
        axioms: &Axioms,
        index: &Unifiable<AxiomId>,
        open: &[Call],
    ) -> Option<Call> {
        let cost = |&Call { atom, .. }: &Call| {
            let mode = CallMode::of(store, atom);
            let clauses = index.count(store, atom);
            let may_branch = !axioms.reductions.is_evaluation(store, atom);
            let penalty = self.by_mode.get(&mode).copied().unwrap_or(0);
            let knows_nothing = mode.known == 0;
            // Between equals, the predicate's name decides, and then the atom that is known better.
            let name = store.name_of(mode.predicate);
            (may_branch, clauses > 0, penalty, knows_nothing, clauses, name, !mode.known)
        };
        open.iter().copied().min_by_key(cost)
    }
}

/// Whether a few steps of matching show that `atom`, which has no unknown, has no proof.
pub fn plainly_fails(
    store: &mut Store,
    axioms: &Axioms,
    hypotheses: &Clauses<usize>,
    atom: Term,
) -> bool {
    Glance { store, axioms, hypotheses, fuel: GLANCE }.fails(atom)
}

struct Glance<'a> {
    store: &'a mut Store,
    axioms: &'a Axioms,
    hypotheses: &'a Clauses<usize>,
    /// It bounds the recursion too.
    fuel: u32,
}

impl Glance<'_> {
    fn fails(&mut self, atom: Term) -> bool {
        if self.fuel == 0 || !self.store.is_atom(atom) || self.store.has_meta(atom) {
            return false;
        }
        self.fuel -= 1;
        if !self.hypotheses.resolve(self.store, atom).is_empty()
            || self.axioms.gap_near(self.store, atom, None).is_some()
        {
            return false;
        }
        let resolvents = self.axioms.clauses.resolve(self.store, atom);
        resolvents.iter().all(|found| found.premises.iter().any(|&each| self.fails(each)))
    }
}
