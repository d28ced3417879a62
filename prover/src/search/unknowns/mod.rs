//! Values for unknowns, the variables that matching leaves open in the premises of a clause.
//!
//! This only proposes values. Resolution then has to prove the premises about them, so cycles and
//! lemmas work as for any other goal. What is promised here is the other half: unless there is a
//! [`Doubt`], if any values make the premises true, then some of those proposed do.
//!
//! `session` finds them, with unification and tables of answers as in SLG resolution.

mod facts;
pub mod select;
mod session;

use super::axioms::{Axioms, Doubt};
use super::derivation::Rule;
use super::sequent::{Context, Sequent};
use crate::logic::{AxiomId, Clauses, Store, Term, Terms, Unifiable};
use foldhash::HashMap;
use select::Penalties;
use session::SlgSession;
use std::sync::Arc;

/// The steps for the unknowns of one resolvent, until resolution asks for more.
pub const FIRST_EFFORT: u64 = 10_000;

/// The constant for an unknown that may have any value.
pub const ANY: &str = "Any";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Values {
    /// No unknown is left.
    Found,
    /// No values make the premise at this position true.
    NoneFor(usize),
    /// This stands for all the values that have not been looked at.
    Open,
}

/// The premises of a resolvent, with values put in for its unknowns.
#[derive(Clone, Debug)]
pub struct Completion {
    pub premises: Terms,
    pub values: Values,
}

/// An instance of a call that may hold.
#[derive(Clone, Copy)]
struct Answer {
    atom: Term,
    /// Whether it has a finite proof, which is in [`AnswerCache::certain`].
    is_certain: bool,
}

/// The inference that a finite proof ends in.
#[derive(Clone)]
pub struct LastStep {
    pub rule: Rule<()>,
    pub premises: Terms,
}

/// What the searches for unknowns have found out so far.
#[derive(Clone)]
pub struct AnswerCache {
    /// The steps for the unknowns of one resolvent.
    pub effort: u64,
    pub met_occurs_check: bool,
    /// The heads of the axioms. It is made when the first unknown comes up.
    index: Option<Arc<Unifiable<AxiomId>>>,
    /// All the answers to each of these calls.
    complete: HashMap<Sequent, Arc<[Answer]>>,
    /// Goals with no unknown, each with the last step of a finite proof.
    certain: HashMap<Sequent, LastStep>,
    pub penalties: Penalties,
}

impl Default for AnswerCache {
    fn default() -> Self {
        AnswerCache {
            effort: FIRST_EFFORT,
            met_occurs_check: false,
            index: None,
            complete: HashMap::default(),
            certain: HashMap::default(),
            penalties: Penalties::default(),
        }
    }
}

impl AnswerCache {
    /// Drops everything that holds a term which the search made.
    pub fn forget(&mut self) {
        *self = AnswerCache { index: self.index.take(), ..AnswerCache::default() };
    }

    pub fn certain(&self, sequent: Sequent) -> Option<LastStep> {
        self.certain.get(&sequent).cloned()
    }

    /// The heads of the axioms.
    pub fn index(&mut self, store: &Store, axioms: &Axioms) -> Arc<Unifiable<AxiomId>> {
        let index = self.index.get_or_insert_with(|| {
            let mut index = Unifiable::default();
            for (id, clause) in axioms.clauses.iter() {
                index.add(store, clause.head, id);
            }
            Arc::new(index)
        });
        Arc::clone(index)
    }

    /// The instances of `premises` that are worth trying to prove under these hypotheses.
    pub fn complete(
        &mut self,
        store: &mut Store,
        axioms: &Axioms,
        context: Context,
        hypotheses: &Clauses<usize>,
        premises: &[Term],
    ) -> (Vec<Completion>, Option<Doubt>) {
        let index = self.index(store, axioms);
        if context == Context::EMPTY
            && let Some(completions) = facts::look_up(store, axioms, &index, premises)
        {
            return (completions, None);
        }
        SlgSession::new(store, axioms, &index, context, hypotheses, self).run(premises)
    }
}
