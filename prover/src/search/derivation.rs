//! What a search finds when it succeeds: a finite graph of inferences.

use super::sequent::{Passing, Sequent};
use crate::base::define_id;
use crate::logic::{AxiomId, DefinitionId, Reading};
use index_vec::IndexVec;
use std::ops::Range;

define_id!(
    /// An inference of a [`Derivation`].
    InferenceId
);

/// The clause that an inference resolves with. A `Root` names the proof of a lemma.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule<Root = InferenceId> {
    /// An ordinary axiom. Only this is a guard.
    Axiom(AxiomId),
    InductiveAxiom(AxiomId),
    /// The hypothesis at this position of the context.
    Hypothesis(u32),
    /// A definition that was proved earlier.
    Proved(DefinitionId),
    /// The sequent of this node, taken as a coinductive hypothesis. Its hypotheses are the
    /// premises.
    Lemma(Root),
}

impl<Root> Rule<Root> {
    pub fn of_axiom(axiom: AxiomId, reading: Reading) -> Self {
        match reading {
            Reading::Ordinary => Rule::Axiom(axiom),
            Reading::Inductive => Rule::InductiveAxiom(axiom),
        }
    }

    pub fn is_guard(&self) -> bool {
        matches!(self, Rule::Axiom(_))
    }

    /// Its axiom, of either reading.
    pub fn axiom(self) -> Option<AxiomId> {
        match self {
            Rule::Axiom(axiom) | Rule::InductiveAxiom(axiom) => Some(axiom),
            _ => None,
        }
    }

    pub fn root(self) -> Option<Root> {
        match self {
            Rule::Lemma(root) => Some(root),
            _ => None,
        }
    }

    pub fn map_root<Other>(self, rename: impl FnOnce(Root) -> Other) -> Rule<Other> {
        match self {
            Rule::Axiom(axiom) => Rule::Axiom(axiom),
            Rule::InductiveAxiom(axiom) => Rule::InductiveAxiom(axiom),
            Rule::Hypothesis(position) => Rule::Hypothesis(position),
            Rule::Proved(definition) => Rule::Proved(definition),
            Rule::Lemma(root) => Rule::Lemma(rename(root)),
        }
    }
}

/// Whether a proof needs a Mu.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Recursion {
    Finite,
    Corecursive,
}

#[derive(Clone, Copy)]
pub enum Premise {
    Derived(InferenceId, Passing),
    /// The premise is the very hypothesis at this position.
    Assumed(u32),
}

impl Premise {
    pub fn inference(self) -> Option<InferenceId> {
        match self {
            Premise::Derived(inference, _) => Some(inference),
            Premise::Assumed(_) => None,
        }
    }
}

#[derive(Clone)]
pub struct Inference {
    pub sequent: Sequent,
    pub rule: Rule,
    premises: Range<u32>,
}

#[derive(Default)]
pub struct Derivation {
    pub inferences: IndexVec<InferenceId, Inference>,
    premises: Vec<Premise>,
}

impl Derivation {
    /// The inference that proves the goal.
    pub const GOAL: InferenceId = InferenceId::from_raw_unchecked(0);

    /// Makes an inference, which the caller puts in its place.
    pub fn inference(
        &mut self,
        sequent: Sequent,
        rule: Rule,
        premises: impl IntoIterator<Item = Premise>,
    ) -> Inference {
        let first = self.premises.len() as u32;
        self.premises.extend(premises);
        Inference { sequent, rule, premises: first..self.premises.len() as u32 }
    }

    pub fn premises(&self, inference: InferenceId) -> &[Premise] {
        let Range { start, end } = self.inferences[inference].premises;
        &self.premises[start as usize..end as usize]
    }
}
