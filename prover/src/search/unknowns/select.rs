//! Which premise to solve next. The choice never depends on the order in which they are written.

use super::session::Session;
use crate::logic::{Store, Term};

/// A kind of call: its predicate, and a bit for each argument that has no unknown.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Mode(Term, u64);

impl Mode {
    pub fn of(store: &Store, atom: Term) -> Mode {
        let (predicate, arguments) = store.spine(atom);
        let known = |bits: u64, &argument: &Term| bits << 1 | u64::from(!store.has_meta(argument));
        Mode(predicate, arguments.iter().fold(0, known))
    }
}

/// A premise that has an unknown, and the atom to solve for it.
#[derive(Clone, Copy)]
pub struct Call {
    pub position: usize,
    pub atom: Term,
}

/// A goal with no unknown is looked into this far, to see whether it plainly fails.
const GLANCE: u32 = 64;

impl Session<'_> {
    /// The call that promises the fewest answers. A
    /// kind of call that did not end before gives way to the others, so in time each is tried. But
    /// the evaluation of a family has only one answer, however long it takes.
    pub(super) fn select(&mut self, open: &[Call]) -> Option<Call> {
        let cost = |&Call { atom, .. }: &Call| {
            let store = &*self.store;
            let mode = Mode::of(store, atom);
            let clauses = self.index.count(store, atom);
            let penalty = self.tables.penalties.get(&mode).copied().unwrap_or(0);
            let knows_nothing = mode.1 == 0;
            // Between equals, the predicate's name decides, and then the atom that is known better.
            let name = store.name_of(mode.0);
            let may_branch = !self.axioms.reductions.is_evaluation(store, atom);
            (
                clauses > 0,
                may_branch,
                penalty,
                knows_nothing,
                clauses,
                name,
                std::cmp::Reverse(mode.1),
            )
        };
        open.iter().copied().min_by_key(cost)
    }

    /// Whether a few steps of matching show that `atom`, which has no unknown, has no proof.
    pub(super) fn plainly_fails(&mut self, atom: Term) -> bool {
        self.fails_within(atom, &mut { GLANCE })
    }

    /// The fuel bounds the recursion too.
    fn fails_within(&mut self, atom: Term, fuel: &mut u32) -> bool {
        if *fuel == 0 || !self.store.is_atom(atom) || self.store.has_meta(atom) {
            return false;
        }
        *fuel -= 1;
        if !self.hypotheses.resolve(self.store, atom).is_empty()
            || self.axioms.gap_near(self.store, atom, None).is_some()
        {
            return false;
        }
        let resolvents = self.axioms.clauses.resolve(self.store, atom);
        resolvents
            .iter()
            .all(|found| found.premises.iter().any(|&each| self.fails_within(each, fuel)))
    }
}
