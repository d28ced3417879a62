//! What a search finds when a goal is false: a finite reason why it has no proof.
//!
//! All goals share one table of failures, so a chain that many of them end in is stored once.

use super::sequent::Sequent;
use crate::base::define_id;
use crate::logic::{AxiomId, Term};
use foldhash::{HashMap, HashSet};
use index_vec::IndexVec;
use indexmap::IndexSet;

/// The most missing goals that a refutation names.
const MOST_MISSING: usize = 10;

define_id!(
    /// A failure in [`Failures`].
    FailureId
);

/// Why a sequent has no proof.
#[derive(Clone)]
pub struct Failure {
    /// If its atom has unknowns, no values make it hold.
    pub sequent: Sequent,
    /// For each resolvent, a premise that fails. Empty if no clause matches.
    pub branches: Vec<Branch>,
    /// Whether its branches only lead back to it, or to its like, with no guard on the way.
    pub circular: bool,
}

#[derive(Clone, Copy)]
pub struct Branch {
    /// The axiom that resolves the goal. A hypothesis has none.
    pub axiom: Option<AxiomId>,
    /// The position of the premise that fails, from 0.
    pub premise: u32,
    pub next: FailureId,
}

/// A goal on a path, and the premise of its one resolvent at which the path goes on.
pub struct PathStep {
    pub sequent: Sequent,
    pub axiom: Option<AxiomId>,
    pub premise: u32,
}

#[derive(Clone)]
pub struct Refutation {
    pub root: FailureId,
    /// The first of the goals that no clause matches.
    pub missing: Vec<Term>,
    /// Whether the path was too long to follow. Then its last failure is only the last that was
    /// reached, and it ends at an instance of the missing atom.
    pub is_cut_short: bool,
}

#[derive(Clone, Default)]
pub struct Failures {
    table: IndexVec<FailureId, Failure>,
    /// For each failure, one missing goal that it leads to.
    ends: IndexVec<FailureId, Option<Term>>,
    by_sequent: HashMap<Sequent, FailureId>,
}

impl Failures {
    pub fn get(&self, failure: FailureId) -> &Failure {
        &self.table[failure]
    }

    pub fn of(&self, sequent: Sequent) -> Option<FailureId> {
        self.by_sequent.get(&sequent).copied()
    }

    /// `root`, and each failure that it rests on.
    pub fn below(&self, root: FailureId) -> impl Iterator<Item = &Failure> {
        let mut seen = HashSet::from_iter([root]);
        let mut todo = vec![root];
        std::iter::from_fn(move || {
            let failure = self.get(todo.pop()?);
            todo.extend(
                failure.branches.iter().map(|branch| branch.next).filter(|&it| seen.insert(it)),
            );
            Some(failure)
        })
    }

    /// The number that the next failure will get.
    pub fn next_id(&self) -> FailureId {
        self.table.next_idx()
    }

    /// The refutation of a goal that failed as part of an earlier one.
    pub fn again(&self, root: FailureId) -> Refutation {
        Refutation { root, missing: self.ends[root].into_iter().collect(), is_cut_short: false }
    }

    /// Adds failures that are numbered from `next_id` on. The first is the goal's.
    pub fn add(&mut self, failures: Vec<Failure>) -> Refutation {
        let root = self.next_id();
        let mut missing = IndexSet::new();
        for failure in failures {
            if failure.branches.is_empty() {
                missing.insert(failure.sequent.atom);
            }
            let earlier = failure.branches.iter().filter(|branch| branch.next < root);
            missing.extend(earlier.filter_map(|branch| self.ends[branch.next]));
            missing.truncate(MOST_MISSING);
            self.by_sequent.insert(failure.sequent, self.next_id());
            self.table.push(failure);
        }
        // Failures are numbered breadth first, so backwards most ends are known when needed.
        self.ends.resize(self.table.len(), None);
        for id in crate::base::ids(&(root..self.next_id())).rev() {
            let Failure { sequent, branches, .. } = &self.table[id];
            self.ends[id] = match branches.is_empty() {
                true => Some(sequent.atom),
                false => branches.iter().find_map(|branch| self.ends[branch.next]),
            };
        }
        Refutation { root, missing: missing.into_iter().collect(), is_cut_short: false }
    }

    /// Adds a path on which each goal has one resolvent. `steps` leads from each goal to the next.
    /// With a `distant_end` it is only the start of the path, and no other goal may rely on it.
    pub fn add_path(
        &mut self,
        steps: Vec<PathStep>,
        last: Sequent,
        distant_end: Option<Term>,
    ) -> Refutation {
        let root = self.next_id();
        let mut failures = Vec::new();
        for PathStep { sequent, axiom, premise } in steps {
            let branches = vec![Branch { axiom, premise, next: root + failures.len() + 1 }];
            failures.push(Failure { sequent, branches, circular: false });
        }
        failures.push(Failure { sequent: last, branches: Vec::new(), circular: false });
        let Some(end) = distant_end else { return self.add(failures) };
        self.table.extend(failures);
        self.ends.resize(self.table.len(), None);
        Refutation { root, missing: vec![end], is_cut_short: true }
    }
}
