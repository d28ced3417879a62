//! What can be asked of a type or a constructor.

use crate::logic::Term;
use foldhash::fast::RandomState;
use indexmap::IndexSet;

/// Questions nest as deeply as kinds do. Ill-kinded input can nest them for ever.
const DEEPEST: u32 = 100;

/// An index into [`Questions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Question(u32);

/// A question put to one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Demand {
    pub argument: u32,
    pub question: Question,
}

/// When an argument is asked `about`, it makes the demand `needs` of its own arguments. An argument
/// of kind `*` has none, so there are facts only about constructors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fact {
    pub about: Demand,
    pub needs: Demand,
}

/// "Applied to `arity` arguments of which this much is known, are you in `class`?"
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Asked {
    pub class: Term,
    pub arity: u32,
    /// The arguments that are subterms of the goal's hypotheses, which may apply to them alone.
    pub exact: Vec<(u32, Term)>,
    /// Ascending.
    pub facts: Vec<Fact>,
}

impl Asked {
    pub fn exact(&self, argument: u32) -> Option<Term> {
        self.exact.iter().find(|exact| exact.0 == argument).map(|exact| exact.1)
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

#[derive(Default)]
pub struct Questions {
    asked: IndexSet<Asked, RandomState>,
    depths: Vec<u32>,
    deepest: u32,
}

impl Questions {
    pub fn get(&self, question: Question) -> &Asked {
        &self.asked[question.0 as usize]
    }

    pub fn intern(&mut self, asked: Asked) -> Question {
        let (index, is_new) = self.asked.insert_full(asked);
        if is_new {
            let inner = self.asked[index]
                .facts
                .iter()
                .flat_map(|fact| [fact.about.question, fact.needs.question]);
            let depth =
                inner.map(|question| self.depths[question.0 as usize] + 1).max().unwrap_or(0);
            self.depths.push(depth);
            self.deepest = self.deepest.max(depth);
        }
        Question(index as u32)
    }

    /// "Are you in `class`?"
    pub fn plain(&mut self, class: Term) -> Question {
        self.intern(Asked { class, arity: 0, exact: Vec::new(), facts: Vec::new() })
    }

    pub fn without_facts(&mut self, question: Question) -> Question {
        let asked = self.get(question);
        self.intern(Asked { facts: Vec::new(), exact: asked.exact.clone(), ..*asked })
    }

    /// `first`, with the facts of `second` as well.
    pub fn merge(&mut self, first: Question, second: Question) -> Question {
        let known = |fact| self.get(first).facts.binary_search(fact).is_ok();
        if first == second || self.get(second).facts.iter().all(known) {
            return first;
        }
        let mut merged = self.get(first).clone();
        merged.facts.extend(&self.get(second).facts);
        merged.facts.sort_unstable();
        merged.facts.dedup();
        self.intern(merged)
    }

    pub fn have_facts(&self) -> bool {
        self.deepest > 0
    }

    pub fn too_deep(&self) -> bool {
        self.deepest > DEEPEST
    }
}
