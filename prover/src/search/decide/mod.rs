//! The decision procedure for constructor instances.
//!
//! With one instance for each constructor and class, a goal holds unless resolution reaches a
//! missing instance. That is reachability in a higher-order recursion scheme, and this solves it
//! with intersection types, computed on demand. The table has an entry for each constructor and
//! [`QuestionId`] that comes up. Its answer is the set of questions that the instance will in turn
//! ask of the constructor's arguments. Answers start empty and grow until they are stable; simple
//! kinds allow only finitely many questions, so that happens.
//!
//! Everything in an answer is really asked, at every stage, so a missing instance refutes at once.
//! At the end each entry is a lemma whose premises are its answer.

mod derive;
mod dialogue;
mod evaluate;
pub mod fragment;
mod question;
mod reasons;
mod witness;

pub use question::{ArgumentFact, Callee, Demand, QuestionId};
pub use reasons::DemandCause;
pub use witness::{Route, RouteId, Witnessed};

use super::budget::Deadline;
use super::derivation::{Derivation, Rule};
use super::refutation::Refutation;
use super::theory::{Target, Theory};
use crate::base::define_id;
use crate::logic::{AxiomId, Clause, GapId, Node, Store, Term};
use evaluate::{Advance, Evaluation};
use foldhash::HashMap;
use foldhash::fast::RandomState;
use fragment::{Assumptions, InstanceHead, Instances, Lookup};
use index_vec::{IndexVec, index_vec};
use indexmap::IndexSet;
use question::{Addressee, Question, Questions};
use smallvec::SmallVec;
use std::collections::VecDeque;
use witness::Witnesses;

/// A new entry is evaluated at once, so that others build on a full answer, unless this many
/// evaluations are already waiting.
const MOST_WAITING: usize = 200;
/// The entry that stands for the goal: no parameters, and the goal as its one premise.
const GOAL: EntryId = EntryId::from_raw_unchecked(0);

define_id!(
/// An entry of a [`DecisionTable`].
EntryId);

/// The demands that an instance makes on its constructor's arguments, in sorted order.
type EntryAnswer = SmallVec<[Demand; 2]>;

/// The axiom or the hypothesis that answers for an entry.
#[derive(Clone, Copy)]
struct EntryInstance {
    rule: Rule,
    clause: Clause,
}

struct Entry {
    constructor: Term,
    question: QuestionId,
    instance: Option<EntryInstance>,
    answer: EntryAnswer,
    /// An entry with no instance that this one leads to.
    missing: Option<EntryId>,
    /// The entries that have read this answer since it last grew.
    readers: SmallVec<[EntryId; 4]>,
    stale: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum DecisionMode {
    Exact,
    /// One entry for each constructor and class, told of all its arguments at once. It is much
    /// smaller, and can prove but not refute.
    Merged,
    /// As `Exact`, recording why each answer grew.
    Explaining,
}

/// Whether the answer of an entry is worth reading yet.
#[derive(PartialEq)]
enum Readiness {
    Ready,
    EvaluateFirst,
}

/// When a stale entry is evaluated again. News of a missing instance goes before all else.
#[derive(Clone, Copy, PartialEq)]
enum Urgency {
    First,
    InTurn,
}

#[derive(PartialEq)]
pub enum Decision {
    Holds,
    Fails,
    /// It met clauses that are not one instance, and no missing instance.
    Outside,
    OutOfBudget,
}

pub struct DecisionTable<'a> {
    instances: &'a Instances<AxiomId>,
    assumptions: &'a Assumptions,
    target: Target,
    mode: DecisionMode,
    questions: Questions,
    entries: IndexVec<EntryId, Entry>,
    index: HashMap<(Term, QuestionId), EntryId>,
    stale: VecDeque<EntryId>,
    /// For each merged question, the entries that have read its facts since it last grew.
    answering: HashMap<QuestionId, IndexSet<EntryId, RandomState>>,
    /// The evaluations under way. Each waits for the next.
    waiting: Vec<Evaluation>,
    witnesses: Witnesses,
    outside: bool,
}

impl<'a> DecisionTable<'a> {
    /// A table for `target`. `None` if the goal is not about a class of one parameter.
    pub fn new(
        store: &Store,
        instances: &'a Instances<AxiomId>,
        assumptions: &'a Assumptions,
        target: Target,
        mode: DecisionMode,
    ) -> Option<Self> {
        let (class, _) = fragment::class_and_type(store, target.sequent.atom)?;
        let mut questions = Questions::default();
        let goal = Entry {
            constructor: class,
            question: questions.plain(class),
            instance: None,
            answer: EntryAnswer::new(),
            missing: None,
            readers: SmallVec::new(),
            stale: true,
        };
        Some(DecisionTable {
            instances,
            assumptions,
            target,
            mode,
            questions,
            entries: index_vec![goal],
            index: HashMap::default(),
            stale: VecDeque::new(),
            answering: HashMap::default(),
            waiting: Vec::new(),
            witnesses: Witnesses::default(),
            outside: false,
        })
    }

    /// Whether any argument has been a constructor. If not, merging would change nothing.
    pub fn is_higher_order(&self) -> bool {
        self.questions.have_facts()
    }

    /// Whether it has met only single instances so far, so that it is sure to decide the goal.
    pub fn is_inside(&self) -> bool {
        !self.outside
    }

    /// Works until the table is stable. After `OutOfBudget` it can be called again.
    pub fn decide(&mut self, store: &mut Store, theory: &Theory, deadline: Deadline) -> Decision {
        loop {
            if self.entries[GOAL].missing.is_some() {
                return Decision::Fails;
            } else if self.questions.too_deep() {
                return Decision::Outside;
            }
            let Some(mut evaluation) = self.waiting.pop().or_else(|| self.start_next(store)) else {
                return if self.outside
                    || (self.mode == DecisionMode::Merged && !self.questions.nest_finitely())
                {
                    Decision::Outside
                } else {
                    Decision::Holds
                };
            };
            match self.advance(store, theory, &mut evaluation, deadline) {
                Advance::Finished => self.record(&evaluation),
                Advance::Needs(entry) => {
                    let next = self.start(store, entry);
                    self.waiting.extend([evaluation, next]);
                }
                Advance::OutOfBudget => {
                    self.waiting.push(evaluation);
                    return Decision::OutOfBudget;
                }
            }
        }
    }

    /// Starts on the next stale entry. The goal can be large, so it goes last.
    fn start_next(&mut self, store: &mut Store) -> Option<Evaluation> {
        let mut queued = std::iter::from_fn(|| self.stale.pop_front()).chain([GOAL]);
        let entry = queued.find(|&entry| self.entries[entry].stale)?;
        Some(self.start(store, entry))
    }

    /// The question that `entry` puts to `head`, which has this place among its parameters.
    fn question(
        &mut self,
        entry: EntryId,
        head: Term,
        parameter: Option<u32>,
        asked: Question,
    ) -> QuestionId {
        if self.mode != DecisionMode::Merged {
            return self.questions.intern(asked);
        }
        let addressee = parameter.map_or(Addressee::Constructor(head), |parameter| {
            Addressee::Parameter(entry, parameter)
        });
        let (question, has_grown) = self.questions.merge(addressee, asked);
        if has_grown {
            let readers = self.answering.remove(&question).unwrap_or_default();
            for reader in readers {
                self.mark_stale(reader, Urgency::InTurn);
            }
        }
        question
    }

    /// Notes that `entry` is to be evaluated again if `question` gains a fact.
    fn answers(&mut self, entry: EntryId, question: QuestionId) {
        if self.mode == DecisionMode::Merged && self.questions.get(question).arity > 0 {
            self.answering.entry(question).or_default().insert(entry);
        }
    }

    /// The entry for `constructor` and `question`, and whether it has to be evaluated first.
    fn entry(
        &mut self,
        theory: &Theory,
        constructor: Term,
        question: QuestionId,
    ) -> (EntryId, Readiness) {
        let next = self.entries.next_idx();
        let index = *self.index.entry((constructor, question)).or_insert(next);
        if index != next {
            return (index, Readiness::Ready);
        }
        let asked = self.questions.get(question);
        let head = InstanceHead { class: asked.class, constructor, arity: asked.arity };
        let mut instance = None;
        let mut missing = None;
        match (self.assumptions.instances.lookup(head), self.instances.lookup(head)) {
            (Lookup::Missing, Lookup::Missing) => missing = Some(index),
            (Lookup::Missing, Lookup::Instance(axiom)) => {
                instance = Some(EntryInstance {
                    rule: Rule::Axiom(axiom),
                    clause: theory.axioms.get(axiom),
                })
            }
            (Lookup::Instance(hypothesis), Lookup::Missing) => {
                let clause = self.assumptions.clauses[hypothesis as usize];
                instance = Some(EntryInstance { rule: Rule::Hypothesis(hypothesis), clause });
            }
            _ => self.outside = true,
        }

        self.entries.push(Entry {
            constructor,
            question,
            instance,
            answer: EntryAnswer::new(),
            missing,
            readers: SmallVec::new(),
            stale: false,
        });
        if self.waiting.len() >= MOST_WAITING {
            self.mark_stale(index, Urgency::InTurn);
        } else if instance.is_some() {
            return (index, Readiness::EvaluateFirst);
        }
        (index, Readiness::Ready)
    }

    fn mark_stale(&mut self, index: EntryId, urgency: Urgency) {
        let entry = &mut self.entries[index];
        if entry.missing.is_some() || (entry.instance.is_none() && index != GOAL) {
            return;
        }
        let was_stale = std::mem::replace(&mut entry.stale, true);
        if urgency == Urgency::First {
            self.stale.push_front(index);
        } else if !was_stale && index != GOAL {
            self.stale.push_back(index);
        }
    }

    /// Adds what a finished evaluation found to its entry.
    fn record(&mut self, evaluation: &Evaluation) {
        let entry = &mut self.entries[evaluation.entry];
        let before = (entry.answer.len(), entry.missing);
        for (premise, outcome) in evaluation.outcomes() {
            for &Witnessed { what: demand, witness } in &outcome.parameters {
                if let Err(place) = entry.answer.binary_search(&demand) {
                    entry.answer.insert(place, demand);
                    self.witnesses.note(evaluation.entry, Some(demand), premise, witness);
                }
            }
            if entry.missing.is_none()
                && let Some(Witnessed { what: missing, witness }) = outcome.missing
            {
                entry.missing = Some(missing);
                self.witnesses.note(evaluation.entry, None, premise, witness);
            }
        }
        if before != (entry.answer.len(), entry.missing) {
            let urgency = if entry.missing.is_some() { Urgency::First } else { Urgency::InTurn };
            for reader in std::mem::take(&mut entry.readers) {
                self.mark_stale(reader, urgency);
            }
        }
    }

    /// After `Fails`: a gap that may stand for the missing instance.
    pub fn gap_at_missing(&self, store: &mut Store, theory: &Theory) -> Option<GapId> {
        let entry = &self.entries[self.entries[GOAL].missing?];
        let asked = self.questions.get(entry.question);
        let unknowns = Vec::from_iter((0..asked.arity).map(|i| store.make(Node::Meta(i))));
        let applied = store.apply(entry.constructor, &unknowns);
        let atom = store.apply(asked.class, &[applied]);
        theory.axioms.gap_near(store, atom, None)
    }

    /// The derivation of the goal, after `Holds`.
    pub fn derivation(mut self, store: &mut Store, theory: &mut Theory) -> Derivation {
        derive::derivation(&mut self, store, theory)
    }

    /// The path to the missing instance, after `Fails` in the mode `Explaining`. It is followed for
    /// at most `longest` steps.
    pub fn refutation(&self, store: &mut Store, theory: &mut Theory, longest: usize) -> Refutation {
        witness::refutation(self, store, &mut theory.failures, longest)
    }
}
