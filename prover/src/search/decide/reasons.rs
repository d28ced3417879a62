//! The table of a goal that has failed in the mode `Explaining`, for whoever certifies that.

use super::question::{Demand, Question, QuestionId};
use super::witness::{ByPremise, Route, RouteId, Site};
use super::{DecisionTable, EntryId, GOAL};
use crate::logic::{Clause, Term};

/// Why an entry makes a demand, or reaches the missing instance.
pub struct DemandCause {
    pub instance: Clause,
    /// The position of the premise that does.
    pub premise: usize,
    pub route: RouteId,
}

/// Why the goal reaches the missing instance.
pub struct GoalCause {
    /// The entry that stands for the goal.
    pub entry: EntryId,
    pub atom: Term,
    pub route: RouteId,
}

impl DecisionTable<'_> {
    pub fn reason_for_goal(&self) -> GoalCause {
        let route = self.witnesses.answer(GOAL, None).expect("the goal has failed").route;
        GoalCause { entry: GOAL, atom: self.target.sequent.atom, route }
    }

    /// Why `entry` makes `demand`. `None` if the entry itself has no instance.
    pub fn cause(&self, entry: EntryId, demand: Option<Demand>) -> Option<DemandCause> {
        let instance = self.entries[entry].instance?.clause;
        let ByPremise { premise, route } = self.witnesses.answer(entry, demand)?;
        Some(DemandCause { instance, premise: premise as usize, route })
    }

    pub fn route(&self, route: RouteId) -> (&Site, Route) {
        self.witnesses.route(route)
    }

    pub fn constructor(&self, entry: EntryId) -> Term {
        self.entries[entry].constructor
    }

    pub fn question_of(&self, entry: EntryId) -> QuestionId {
        self.entries[entry].question
    }

    pub fn asked(&self, question: QuestionId) -> &Question {
        self.questions.get(question)
    }

    /// "Are you in `class`?", which a premise has asked.
    pub fn plain_question(&self, class: Term) -> QuestionId {
        self.questions.find(&Question::plain(class)).expect("it has been asked")
    }
}
