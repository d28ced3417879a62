//! The decision procedure for constructor instances.
//!
//! With one instance for each constructor and class, a goal holds unless resolution reaches a
//! missing instance. That is reachability in a higher-order recursion scheme, and this solves it
//! with intersection types, computed on demand. The table has an entry for each constructor and
//! [`Question`] that comes up. Its answer is the set of questions that the instance will in turn
//! ask of the constructor's arguments. Answers start empty and grow until they are stable; simple
//! kinds allow only finitely many questions, so that happens.
//!
//! Everything in an answer is really asked, at every stage, so a missing instance refutes at once.
//! At the end each entry is a lemma whose premises are its answer.

mod derive;
mod evaluate;
pub mod fragment;
mod question;
mod witness;

use super::derivation::{Derivation, Refutation, Rule};
use super::{Deadline, Target, Theory};
use crate::logic::{Clause, Store, Term};
use evaluate::{Evaluation, Progress};
use foldhash::HashMap;
use foldhash::fast::RandomState;
use fragment::{Assumptions, Instances, Lookup};
use indexmap::IndexSet;
use question::{Addressee, Asked, Demand, Question, Questions};
use smallvec::SmallVec;
use std::collections::VecDeque;
use witness::Witnesses;

/// A new entry is evaluated at once, so that others build on a full answer, unless this many
/// evaluations are already waiting.
const MOST_WAITING: usize = 200;
/// The entry that stands for the goal: no parameters, and the goal as its one premise.
const GOAL: u32 = 0;

/// Ascending.
type Answer = SmallVec<[Demand; 2]>;

struct Entry {
    constructor: Term,
    question: Question,
    instance: Option<(Rule, Clause)>,
    answer: Answer,
    /// An entry with no instance that this one leads to.
    missing: Option<u32>,
    /// The entries that have read this answer since it last grew.
    readers: SmallVec<[u32; 4]>,
    stale: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Exact,
    /// One entry for each constructor and class, told of all its arguments at once. It is much
    /// smaller, and can prove but not refute. It needs simple kinds.
    Merged,
    /// As `Exact`, recording why each answer grew.
    Explaining,
}

pub enum Decision {
    Holds,
    Fails,
    /// It met clauses that are not one instance, and no missing instance.
    Outside,
    OutOfBudget,
}

pub struct Table<'a> {
    instances: &'a Instances,
    assumptions: &'a Assumptions,
    target: Target,
    mode: Mode,
    questions: Questions,
    entries: Vec<Entry>,
    index: HashMap<(Term, Question), u32>,
    stale: VecDeque<u32>,
    /// For each merged question, the entries that have read its facts since it last grew.
    answering: HashMap<Question, IndexSet<u32, RandomState>>,
    /// The evaluations under way. Each waits for the next.
    waiting: Vec<Evaluation>,
    witnesses: Witnesses,
    outside: bool,
}

impl<'a> Table<'a> {
    /// `None` if the goal is not about a class of one parameter.
    pub fn new(
        store: &Store,
        instances: &'a Instances,
        assumptions: &'a Assumptions,
        target: Target,
        mode: Mode,
    ) -> Option<Self> {
        let (class, _) = fragment::class_and_type(store, target.sequent.atom)?;
        let (index, stale, answering, waiting, witnesses) = Default::default();
        let mut questions = Questions::default();
        let (question, (answer, readers)) = (questions.plain(class), Default::default());
        let goal = Entry {
            constructor: class,
            question,
            instance: None,
            answer,
            missing: None,
            readers,
            stale: true,
        };
        Some(Table {
            instances,
            assumptions,
            target,
            mode,
            questions,
            entries: vec![goal],
            index,
            stale,
            answering,
            waiting,
            witnesses,
            outside: false,
        })
    }

    /// Whether any argument has been a constructor. If not, merging would change nothing.
    pub fn is_higher_order(&self) -> bool {
        self.questions.have_facts()
    }

    /// Works until the table is stable. After `OutOfBudget` it can be called again.
    pub fn decide(&mut self, store: &mut Store, theory: &Theory, deadline: Deadline) -> Decision {
        loop {
            if self.entries[GOAL as usize].missing.is_some() {
                return Decision::Fails;
            } else if self.questions.too_deep() {
                return Decision::Outside;
            }
            let Some(mut evaluation) = self.waiting.pop().or_else(|| self.start_next(store)) else {
                return if self.outside { Decision::Outside } else { Decision::Holds };
            };
            match self.advance(store, theory, &mut evaluation, deadline) {
                Progress::Finished => self.record(&evaluation),
                Progress::Needs(entry) => {
                    let next = self.start(store, entry);
                    self.waiting.extend([evaluation, next]);
                }
                Progress::OutOfBudget => {
                    self.waiting.push(evaluation);
                    return Decision::OutOfBudget;
                }
            }
        }
    }

    /// The goal can be large, so it goes last.
    fn start_next(&mut self, store: &mut Store) -> Option<Evaluation> {
        let mut queued = std::iter::from_fn(|| self.stale.pop_front()).chain([GOAL]);
        let entry = queued.find(|&entry| self.entries[entry as usize].stale)?;
        Some(self.start(store, entry))
    }

    /// The question that `entry` puts to `head`, which has this place among its parameters.
    fn question(
        &mut self,
        entry: u32,
        head: Term,
        parameter: Option<u32>,
        asked: Asked,
    ) -> Question {
        if self.mode != Mode::Merged {
            return self.questions.intern(asked);
        }
        let addressee = parameter.map_or(Addressee::Constructor(head), |parameter| {
            Addressee::Parameter(entry, parameter)
        });
        let (question, has_grown) = self.questions.merge(addressee, asked);
        if has_grown {
            let readers = self.answering.remove(&question).unwrap_or_default();
            readers.into_iter().for_each(|reader| self.mark_stale(reader, false));
        }
        question
    }

    /// Notes that `entry` is to be evaluated again if `question` gains a fact.
    fn answers(&mut self, entry: u32, question: Question) {
        if self.mode == Mode::Merged && self.questions.get(question).arity > 0 {
            self.answering.entry(question).or_default().insert(entry);
        }
    }

    /// The entry for `constructor` and `question`, and whether it has to be evaluated first.
    fn entry(&mut self, theory: &Theory, constructor: Term, question: Question) -> (u32, bool) {
        let next = self.entries.len() as u32;
        let index = *self.index.entry((constructor, question)).or_insert(next);
        if index != next {
            return (index, false);
        }
        let asked = self.questions.get(question);
        let head = (asked.class, constructor, asked.arity);
        let (mut instance, mut missing) = (None, None);
        match (self.assumptions.instances.lookup(head), self.instances.lookup(head)) {
            (Lookup::Missing, Lookup::Missing) => missing = Some(index),
            (Lookup::Missing, Lookup::Instance(axiom)) => {
                instance = Some((Rule::Axiom(axiom), theory.axioms.get(axiom)))
            }
            (Lookup::Instance(hypothesis), Lookup::Missing) => {
                instance = Some((
                    Rule::Hypothesis(hypothesis),
                    self.assumptions.clauses[hypothesis as usize],
                ));
            }
            _ => self.outside = true,
        }
        let (answer, readers) = Default::default();
        self.entries.push(Entry {
            constructor,
            question,
            instance,
            answer,
            missing,
            readers,
            stale: false,
        });
        let at_once = self.waiting.len() < MOST_WAITING;
        if !at_once {
            self.mark_stale(index, false);
        }
        (index, at_once && instance.is_some())
    }

    fn mark_stale(&mut self, index: u32, urgent: bool) {
        let entry = &mut self.entries[index as usize];
        if entry.missing.is_some() || (entry.instance.is_none() && index != GOAL) {
            return;
        }
        let was_stale = std::mem::replace(&mut entry.stale, true);
        if urgent {
            self.stale.push_front(index);
        } else if !was_stale && index != GOAL {
            self.stale.push_back(index);
        }
    }

    /// Adds what a finished evaluation found to its entry.
    fn record(&mut self, evaluation: &Evaluation) {
        let entry = &mut self.entries[evaluation.entry as usize];
        let before = (entry.answer.len(), entry.missing);
        for (premise, outcome) in evaluation.outcomes() {
            for &(demand, witness) in &outcome.parameters {
                if let Err(place) = entry.answer.binary_search(&demand) {
                    entry.answer.insert(place, demand);
                    self.witnesses.note(evaluation.entry, Some(demand), premise, witness);
                }
            }
            if let (None, Some((missing, witness))) = (entry.missing, outcome.missing) {
                entry.missing = Some(missing);
                self.witnesses.note(evaluation.entry, None, premise, witness);
            }
        }
        if before != (entry.answer.len(), entry.missing) {
            let urgent = entry.missing.is_some();
            std::mem::take(&mut entry.readers)
                .into_iter()
                .for_each(|reader| self.mark_stale(reader, urgent));
        }
    }

    /// After `Holds`.
    pub fn derivation(mut self, store: &mut Store, theory: &mut Theory) -> Derivation {
        derive::derivation(&mut self, store, theory)
    }

    /// After `Fails`, in the mode `Explaining`. It follows the path for at most `longest` steps.
    pub fn refutation(&self, store: &mut Store, longest: usize) -> Refutation {
        witness::refutation(self, store, longest)
    }
}
