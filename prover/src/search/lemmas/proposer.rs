//! What is known while a set of lemmas is being guessed. `sets` unfolds goals, and has `heads` and
//! `premises` add to this.

use super::accumulators::Accumulators;
use crate::base::define_id;
use crate::logic::{AxiomId, Clause, Store, Term, Terms};
use crate::search::budget::Deadline;
use crate::search::sequent::Context;
use crate::search::theory::{Target, Theory};
use foldhash::HashMap;
use index_vec::IndexVec;

/// When a loop gets a lemma, and how general its head is.
#[derive(Clone, Copy, PartialEq)]
pub enum HeadChoice {
    /// Once `after` ancestors are embedded: the anti-unifier with the `with`-th nearest of them.
    AntiUnifier { after: usize, with: usize },
    /// At once: the head of the axiom itself, as `deriving` would have it.
    OfAxioms,
}

/// An atom that came back larger under the same axiom.
#[derive(Clone, Copy)]
pub struct Loop {
    pub axiom: AxiomId,
    pub from: Term,
    pub to: Term,
}

/// What a stuck atom becomes.
#[derive(Clone, Copy, PartialEq)]
pub enum PremiseChoice {
    /// Itself, so the lemmas are Horn.
    Atoms,
    /// `P (f t)` gives `∀y. P y ⇒ P (f y)`.
    Preserving,
    /// `D (Left p) a`, whose first argument only accumulates, gives `∀q. Path q ⇒ D q a`, where
    /// `Path` is whatever the uses of the lemma turn out to ask of that argument.
    OverAccumulators,
    /// All overlapping axioms are followed, and each subset of what they ask gives a lemma. So
    /// `Even n ⇒ P n` and `Odd n ⇒ P n` can prove each other in turn.
    InTurn,
}

#[derive(Clone, Copy)]
pub struct GuessStrategy<'a> {
    pub heads: HeadChoice,
    pub premises: PremiseChoice,
    /// The axioms to avoid where that is possible.
    pub banned: &'a [AxiomId],
    /// The axioms that the goal can reach.
    pub reached: &'a [AxiomId],
}

#[derive(Default)]
pub struct Proposal {
    /// Empty if no set was found.
    pub lemmas: Vec<Term>,
    pub first_loop: Option<Loop>,
    /// The axioms that were used where another clause, or a premise, might have served.
    pub choices: Vec<AxiomId>,
    /// The axioms that were used on a variable, such as `Gen a => Enc a`.
    pub blankets: Vec<AxiomId>,
}

define_id!(
    /// A head of a [`Proposer`].
    HeadId
);

pub struct LemmaHead {
    /// Its variables are the eigenvariables from the goal's on.
    pub atom: Term,
    pub pattern: Clause,
    pub premises: Vec<Term>,
    /// Premises of which some may be needed, and which may exclude each other.
    pub optional: Vec<Term>,
    pub axiom: AxiomId,
    /// A more general head has taken its place.
    pub replaced: bool,
}

/// Whether a branch has to end well.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Need {
    Required,
    /// It lies below one of several overlapping axioms, which are all being followed.
    Optional,
}

/// A formula to resolve.
#[derive(Clone, Copy)]
pub(super) struct PendingFormula {
    pub formula: Term,
    /// The hypotheses that quantified premises above it have brought.
    pub local: Context,
    /// Its place in the trail.
    pub parent: Option<usize>,
    pub need: Need,
}

/// An atom that an axiom resolved.
pub(super) struct Ancestor {
    pub atom: Term,
    pub axiom: AxiomId,
    pub parent: Option<usize>,
}

/// The unfolding of one head, or of the goal.
pub(super) struct Unfolding {
    pub root: Option<HeadId>,
    pub todo: Vec<PendingFormula>,
    pub trail: Vec<Ancestor>,
}

impl Unfolding {
    pub fn push(&mut self, premises: Terms, like: PendingFormula) {
        self.todo
            .extend(premises.into_iter().rev().map(|formula| PendingFormula { formula, ..like }));
    }
}

pub(super) struct Proposer<'a> {
    pub store: &'a mut Store,
    pub theory: &'a mut Theory,
    pub target: Target,
    pub strategy: GuessStrategy<'a>,
    pub deadline: Deadline,
    pub heads: IndexVec<HeadId, LemmaHead>,
    pub heads_of_axiom: HashMap<AxiomId, Vec<HeadId>>,
    /// For each axiom that has come up, whether it breaks Paterson's condition.
    pub may_loop: HashMap<AxiomId, bool>,
    pub accumulators: Accumulators,
    pub changed: bool,
    pub proposal: Proposal,
}
