//! What a search finds: a finite graph of inferences, or a finite reason why there is none.

use super::sequent::{Passing, Sequent};
use crate::logic::Term;
use std::ops::Range;

/// The clause that an inference resolves with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Only this is a guard.
    Axiom(u32),
    Hypothesis(u32),
    /// A definition that was proved earlier.
    Proved(u32),
    /// The sequent of this node, taken as a coinductive hypothesis. Its hypotheses are the premises.
    Lemma(u32),
}

impl Rule {
    pub fn is_guard(self) -> bool {
        matches!(self, Rule::Axiom(_))
    }
}

#[derive(Clone, Copy)]
pub enum Premise {
    Derived(u32, Passing),
    /// The premise is this very hypothesis.
    Assumed(u32),
}

#[derive(Clone)]
pub struct Inference {
    pub sequent: Sequent,
    pub rule: Rule,
    pub premises: Range<u32>,
}

/// Inference 0 proves the goal.
#[derive(Default)]
pub struct Derivation {
    pub inferences: Vec<Inference>,
    pub premises: Vec<Premise>,
}

/// Why a sequent has no proof.
pub struct Failure {
    pub sequent: Sequent,
    /// For each clause that matches, a premise that fails. Empty if none matches.
    pub branches: Vec<Branch>,
    /// Whether its branches only lead back to it, or to its like, through hypotheses.
    pub circular: bool,
}

#[derive(Clone, Copy)]
pub struct Branch {
    pub rule: Rule,
    pub premise: u32,
    /// The failure of that premise.
    pub next: u32,
}

/// Failure 0 is the goal's.
pub struct Refutation {
    pub failures: Vec<Failure>,
    /// Set if the path was too long to follow. Then the last failure is only the last that was
    /// reached, and the path ends at an instance of this atom, which no clause matches.
    pub distant_end: Option<Term>,
}
