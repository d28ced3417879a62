//! What the search knows to fail. Among the premises of a clause, those are the ones to look at.

use super::world::CaseSource;
use crate::logic::{Freezer, Store, Term};
use crate::search::refutation::{Branch, FailureId, Failures};
use foldhash::{HashMap, HashSet};

#[derive(Default)]
pub struct Hints {
    by_atom: HashMap<Term, FailureId>,
}

impl Hints {
    /// Takes in the failures below `root`, but for those that have been `seen` with this freezer.
    pub fn gather(
        &mut self,
        store: &mut Store,
        failures: &Failures,
        freezer: &mut Freezer,
        seen: &mut HashSet<FailureId>,
        root: FailureId,
    ) {
        let mut todo = vec![root];
        while let Some(id) = todo.pop() {
            if seen.insert(id) {
                let failure = failures.get(id);
                self.add(freezer.freeze(store, failure.sequent.atom), id);
                todo.extend(failure.branches.iter().map(|branch| branch.next));
            }
        }
    }

    pub fn add(&mut self, atom: Term, failure: FailureId) {
        self.by_atom.entry(atom).or_insert(failure);
    }

    pub fn len(&self) -> usize {
        self.by_atom.len()
    }

    pub fn fails(&self, atom: Term) -> bool {
        self.by_atom.contains_key(&atom)
    }

    /// How the search got past this clause for `atom`, if it took just one branch.
    pub fn branch(&self, failures: &Failures, atom: Term, source: CaseSource) -> Option<Branch> {
        let branches = failures.get(*self.by_atom.get(&atom)?).branches.iter();
        let mut own = branches.filter(|branch| branch.axiom == source.axiom());
        let first = own.next()?;
        own.next().is_none().then_some(*first)
    }
}
