//! Evaluates the premises of one entry against the table.

use super::fragment::class_and_type;
use super::question::{Callee, Demand, QuestionId};
use super::witness::Witnessed;
use super::{DecisionTable, EntryId, EntryInstance, GOAL};
use crate::logic::{Node, Store, Term, Terms};
use crate::search::budget::Deadline;
use crate::search::theory::Theory;
use foldhash::HashMap;
use smallvec::SmallVec;

/// Some demands in sorted order, each with the first reason that was found for it.
pub type Demands = SmallVec<[Witnessed<Demand>; 2]>;

/// What follows from asking a subterm of a premise.
pub struct Response {
    /// The demands on the parameters of the entry.
    pub parameters: Demands,
    /// The demands on the arguments that the question supplies.
    pub extras: Demands,
    /// An entry with no instance that the subterm leads to.
    pub missing: Option<Witnessed<EntryId>>,
    pub callee: Callee,
    /// The last question put to the callee.
    pub asked: QuestionId,
}

pub struct Evaluation {
    pub entry: EntryId,
    pub question: QuestionId,
    /// For each variable of the instance, innermost first, which parameter it is.
    pub positions: SmallVec<[u32; 4]>,
    pub premises: SmallVec<[(Term, QuestionId); 3]>,
    pub results: HashMap<(Term, QuestionId), Response>,
    pub todo: Vec<(Term, QuestionId)>,
}

pub enum Advance {
    Finished,
    /// This new entry is to be evaluated first.
    Needs(EntryId),
    OutOfBudget,
}

/// Why a subterm cannot be answered yet.
pub enum Delay {
    /// Its arguments have been added to `todo`.
    Arguments,
    Entry(EntryId),
}

impl Evaluation {
    /// The outcome of each premise, with its number. After a missing instance there are no more.
    pub fn outcomes(&self) -> impl Iterator<Item = (u32, &Response)> {
        (0..)
            .zip(&self.premises)
            .filter_map(|(number, premise)| Some((number, self.results.get(premise)?)))
    }

    /// The values of the instance's variables, outermost first.
    pub fn values(&self, mut parameter: impl FnMut(u32) -> Term) -> Terms {
        self.positions.iter().rev().map(|&position| parameter(position)).collect()
    }
}

impl DecisionTable<'_> {
    pub(super) fn start(&mut self, store: &mut Store, index: EntryId) -> Evaluation {
        let entry = &mut self.entries[index];
        entry.stale = false;
        let mut positions = SmallVec::new();
        let mut atoms = Terms::from_elem(self.target.sequent.atom, 1);
        if index != GOAL
            && let Some(EntryInstance { clause, .. }) = entry.instance
        {
            atoms = store.leading_premises(clause.body);
            positions.resize(clause.variables as usize, 0);
            let parameters = class_and_type(store, clause.head)
                .map(|(_, t)| store.arguments(t))
                .unwrap_or_default();
            for (parameter, position) in parameters.into_iter().zip(0..) {
                if let Node::Bound(variable) = store.node(parameter) {
                    positions[variable as usize] = position;
                }
            }
        }
        let premise =
            |atom| class_and_type(store, atom).map(|(class, t)| (t, self.questions.plain(class)));
        let premises: SmallVec<[_; 3]> = atoms.into_iter().filter_map(premise).collect();
        let todo = premises.iter().rev().copied().collect();
        let question = entry.question;
        self.answers(index, question);
        Evaluation {
            entry: index,
            question,
            positions,
            premises,
            results: HashMap::default(),
            todo,
        }
    }

    pub(super) fn advance(
        &mut self,
        store: &mut Store,
        theory: &Theory,
        evaluation: &mut Evaluation,
        deadline: Deadline,
    ) -> Advance {
        while let Some(&task) = evaluation.todo.last() {
            if deadline.has_passed(store) {
                return Advance::OutOfBudget;
            }
            if !evaluation.results.contains_key(&task) {
                match self.ask(store, theory, evaluation, task) {
                    Ok(outcome) => drop(evaluation.results.insert(task, outcome)),
                    Err(Delay::Arguments) => continue,
                    Err(Delay::Entry(entry)) => return Advance::Needs(entry),
                }
            }
            evaluation.todo.pop();
            if evaluation.results[&task].missing.is_some() && evaluation.premises.contains(&task) {
                evaluation.todo.clear();
            }
        }
        Advance::Finished
    }
}
