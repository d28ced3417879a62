//! How long a search may go on. Steps are counted and never timed.

use crate::logic::Store;

/// The default budget of a goal is this, and `PER_TERM` for each subterm that the goal can reach.
pub const BASE: u64 = 100_000_000;
const PER_TERM: u64 = 2000;

/// The default budget for a goal that can reach so many subterms.
pub fn default_budget(terms: usize) -> u64 {
    BASE + PER_TERM * terms as u64
}

/// A reading of `Store::work` at which to stop.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Deadline(u64);

impl Deadline {
    pub const NEVER: Deadline = Deadline(u64::MAX);

    pub fn after(store: &Store, steps: u64) -> Self {
        Deadline(store.work.saturating_add(steps))
    }

    pub fn remaining(self, store: &Store) -> u64 {
        self.0.saturating_sub(store.work)
    }

    /// Whatever the budget, terms have to stay countable in 32 bits.
    pub fn has_passed(self, store: &Store) -> bool {
        store.work > self.0 || store.len() > 1 << 31
    }
}
