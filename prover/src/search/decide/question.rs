//! What can be asked of a type or a constructor.

use super::EntryId;
use crate::base::components;
use crate::logic::Term;
use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use std::hash::BuildHasher;

/// Questions nest as deeply as kinds do. Ill-kinded input can nest them for ever.
const DEEPEST: u32 = 100;

/// The index of a question in [`Questions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct QuestionId(u32);

impl QuestionId {
    fn index(self) -> usize {
        self.0 as usize
    }
}

/// A question put to one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Demand {
    pub argument: u32,
    pub question: QuestionId,
}

/// When an argument is asked `about`, it makes the demand `needs` of its own arguments. An argument
/// of kind `*` has none, so there are facts only about constructors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ArgumentFact {
    pub about: Demand,
    pub needs: Demand,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ExactArgument {
    pub argument: u32,
    pub term: Term,
}

/// "Applied to `arity` arguments of which this much is known, are you in `class`?"
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Question {
    pub class: Term,
    pub arity: u32,
    /// The arguments that are subterms of the goal's hypotheses, which may apply to them alone.
    pub exact: Vec<ExactArgument>,
    /// What is known of the arguments, in sorted order.
    pub facts: Vec<ArgumentFact>,
}

impl Question {
    pub fn plain(class: Term) -> Self {
        Question { class, arity: 0, exact: Vec::new(), facts: Vec::new() }
    }

    pub fn exact(&self, argument: u32) -> Option<Term> {
        self.exact.iter().find(|exact| exact.argument == argument).map(|exact| exact.term)
    }

    /// What is known to follow from `about`, ascending.
    pub fn needs(&self, about: Demand) -> impl Iterator<Item = Demand> {
        let first = self.facts.partition_point(|fact| fact.about < about);
        self.facts[first..]
            .iter()
            .take_while(move |fact| fact.about == about)
            .map(|fact| fact.needs)
    }
}

/// Who answers for the head of an application.
#[derive(Clone, Copy)]
pub enum Callee {
    /// The whole application is in the class by this hypothesis of the goal.
    Assumed(u32),
    Parameter(u32),
    Entry(EntryId),
}

/// Whom a merged question is put to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Addressee {
    Constructor(Term),
    /// An entry, and one of its parameters.
    Parameter(EntryId, u32),
}

/// Equal questions are one, and never change. Merged ones are the exception: each stands for all
/// that differ only in their facts and have one addressee, and gathers those facts.
#[derive(Default)]
pub struct Questions {
    asked: Vec<Question>,
    /// For each question, how deeply others nest in it.
    depths: Vec<u32>,
    fixed: HashTable<QuestionId>,
    hasher: RandomState,
    merged: HashMap<(Addressee, QuestionId), QuestionId>,
    deepest: u32,
}

impl Questions {
    pub fn get(&self, question: QuestionId) -> &Question {
        &self.asked[question.index()]
    }

    pub fn find(&self, asked: &Question) -> Option<QuestionId> {
        self.fixed.find(self.hasher.hash_one(asked), |&known| self.get(known) == asked).copied()
    }

    pub fn intern(&mut self, asked: Question) -> QuestionId {
        let hash = self.hasher.hash_one(&asked);
        if let Some(&known) = self.fixed.find(hash, |&known| *self.get(known) == asked) {
            return known;
        }
        let question = self.add(asked);
        self.fixed.insert_unique(hash, question, |known| {
            self.hasher.hash_one(&self.asked[known.index()])
        });
        question
    }

    fn add(&mut self, asked: Question) -> QuestionId {
        let inner = asked.facts.iter().flat_map(|fact| [fact.about.question, fact.needs.question]);
        let depth = inner.map(|question| self.depths[question.index()] + 1).max().unwrap_or(0);
        self.deepest = self.deepest.max(depth);
        self.asked.push(asked);
        self.depths.push(depth);
        QuestionId(self.asked.len() as u32 - 1)
    }

    /// The question "Are you in `class`?", with no argument.
    pub fn plain(&mut self, class: Term) -> QuestionId {
        self.intern(Question::plain(class))
    }

    /// The merged question that covers `asked`, and whether it has grown to do so. A parameter
    /// gets one only when there are facts, so that first-order questions stay shared.
    pub fn merge(&mut self, addressee: Addressee, mut asked: Question) -> (QuestionId, bool) {
        let mut facts = std::mem::take(&mut asked.facts);
        let bare = self.intern(asked);
        let question = match self.merged.get(&(addressee, bare)) {
            Some(&question) => question,
            None if facts.is_empty() && matches!(addressee, Addressee::Parameter(..)) => {
                return (bare, false);
            }
            None => {
                let question = self.add(self.get(bare).clone());
                self.merged.insert((addressee, bare), question);
                question
            }
        };
        let known = &mut self.asked[question.index()].facts;
        facts.retain(|fact| known.binary_search(fact).is_err());
        if !facts.is_empty() {
            known.extend(&facts);
            known.sort();
        }
        (question, !facts.is_empty())
    }

    /// Whether each question can be written out as a formula. Merging can make one part of itself,
    /// where a constructor is used at several kinds or at none.
    pub fn nest_finitely(&self) -> bool {
        let inner = |outer: usize| {
            let facts = self.asked[outer].facts.iter();
            facts.flat_map(|fact| [fact.about.question.index(), fact.needs.question.index()])
        };
        let edges = (0..self.asked.len()).flat_map(|outer| inner(outer).map(move |to| (outer, to)));
        let mut depths = vec![0; self.asked.len()];
        components(self.asked.len(), edges).into_iter().all(|component| {
            let outer = component[0];
            depths[outer] = inner(outer).map(|question| depths[question] + 1).max().unwrap_or(0);
            component.len() == 1
                && inner(outer).all(|question| question != outer)
                && depths[outer] <= DEEPEST
        })
    }

    pub fn have_facts(&self) -> bool {
        self.deepest > 0
    }

    pub fn too_deep(&self) -> bool {
        self.deepest > DEEPEST
    }
}
