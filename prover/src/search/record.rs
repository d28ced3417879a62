//! What the search did for one goal, and what came of it.

use super::derivation::Recursion;
use super::lemmas::{Analysis, Loop};
use super::refutation::Refutation;
use super::resolution::DoubtfulGoal;
use super::scope::Outside;
use crate::logic::{DefinitionId, GapId, Term, Terms};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Resolution,
    Decision,
    Probe,
    GeneralCalls,
    CandidateLemma,
    LemmaSets,
    OtherGoals,
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Method::Resolution => "resolution with cycles",
            Method::Decision => "the decision procedure",
            Method::Probe => "a probe for a missing instance",
            Method::GeneralCalls => "tables of more general calls",
            Method::CandidateLemma => "the paper's candidate lemma",
            Method::LemmaSets => "a set of lemmas",
            Method::OtherGoals => "the other goals as lemmas",
        }
    }
}

pub struct Attempt {
    pub method: Method,
    pub candidates: Vec<Term>,
    pub result: &'static str,
}

/// Why a goal is neither proved nor refuted.
#[derive(Clone, Copy)]
pub enum Reason {
    /// This budget ran out, and a larger one could settle it.
    Budget(u64),
    /// Its goals keep growing, and the guesses at a lemma ran out before the budget did.
    NoLemma,
    /// It depends on something that a reader could not translate.
    Gap(GapId),
    /// The search ended, and this is in the way.
    Stuck(DoubtfulGoal),
}

pub enum Finding {
    Proved(Recursion),
    Refuted(Refutation),
    Unknown(Reason),
}

/// The last attempt is the one that gave the finding.
pub struct Record {
    pub finding: Finding,
    pub outside: Option<Outside>,
    pub attempts: Vec<Attempt>,
    pub analyses: Vec<Analysis>,
    pub first_loop: Option<Loop>,
    /// For a question, the atoms that answer it.
    pub instance: Terms,
    /// Whether an unknown could have had a value, had terms been allowed to be infinite.
    pub met_occurs_check: bool,
    /// The definitions that were added for it.
    pub lemmas: Range<DefinitionId>,
}
