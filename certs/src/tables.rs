//! The tables of a certificate. The order of fields and variants is the order of the bytes.

use serde::{Deserialize, Serialize};

/// Axioms, theorems with their evidence, and which of the theorems are goals.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Certificate {
    /// Identifiers in ascending order of their bytes, each ended by a line feed. A name is the
    /// number of its line, from 0.
    pub names: String,
    /// Distinct terms and formulas, children first.
    pub nodes: Vec<Node>,
    /// What is assumed.
    pub axioms: Vec<Axiom>,
    /// The evidence of every theorem, one after another, each in prefix order. A theorem by
    /// Cases has none.
    pub steps: Vec<Step>,
    /// What is proved. Outside its group a theorem sees only earlier ones.
    pub theorems: Vec<Theorem>,
    /// The theorems that the statement lists, in its order. The others are helper lemmas.
    pub goals: Vec<u32>,
    /// The axioms that are no guard, ascending. They need format version 2 or later.
    #[serde(default)]
    pub inductive: Vec<u32>,
    /// The axioms that only serve refutations, and that the statement leaves out, ascending.
    /// This table and the next two need format version 3.
    #[serde(default)]
    pub private: Vec<u32>,
    /// The theorems that follow by the rule Cases, and so have no steps, ascending.
    #[serde(default)]
    pub by_cases: Vec<ByCases>,
    /// The theorems `∀x…. A ⇒ False` whose `A` the statement lists as refuted, in its order.
    #[serde(default)]
    pub refuted: Vec<u32>,
}

impl Certificate {
    /// The format version of its file, which is the oldest that can hold these tables.
    pub fn version(&self) -> u32 {
        if !(self.private.is_empty() && self.by_cases.is_empty() && self.refuted.is_empty()) {
            3
        } else if !self.inductive.is_empty() {
            2
        } else {
            1
        }
    }
}

/// A term or a formula. An atom `P t1 … tn` is an application whose head is a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Node {
    /// The constant or predicate of this name.
    Const(u32),
    /// The variable of an enclosing [`Node::Forall`]; 0 is the innermost.
    Bound(u32),
    /// The eigenvariable of an enclosing [`Step::Gen`]; 0 is the outermost.
    Eigen(u32),
    /// `t t'`
    App(u32, u32),
    /// `F ⇒ F'`
    Implies(u32, u32),
    /// `∀x. F`
    Forall(u32),
}

/// `κ : F`
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Axiom {
    /// The name of `κ`.
    pub name: u32,
    /// A closed formula.
    pub formula: u32,
}

/// One use of a typing rule. Its subproofs are the steps that follow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Step {
    /// Assump, for this axiom.
    Axiom(u32),
    /// Assump, for this theorem.
    Theorem(u32),
    /// Assump, for the variable of an enclosing `Abs` or `Mu`; 0 is the innermost.
    Hypothesis(u32),
    /// `e e'`: the function follows, then the argument.
    App,
    /// `λα. e`, where `α` has this formula.
    Abs(u32),
    /// From `F` about a new eigenvariable, `∀x. F`.
    Gen,
    /// From `∀x. F`, `F` about this term.
    Inst(u32),
    /// `μα. e`, where both `α` and `e` have this formula.
    Mu(u32),
}

/// A closed formula that the next evidence in [`Certificate::steps`] proves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Theorem {
    /// A goal has a name; a helper lemma need not.
    pub name: Option<u32>,
    /// What it proves.
    pub formula: u32,
    /// At most this many μ and β steps expose a head of the evidence, applied to fresh hypotheses.
    pub bound: u64,
    /// Whether it is corecursive together with its neighbours.
    pub group: Group,
}

/// A theorem's place in an n-ary Mu: adjacent theorems that are assumed in each other's evidence.
/// A group of theorems by Cases is an induction instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Group {
    /// In no group.
    Alone,
    /// The first theorem of a group.
    Opens,
    /// In the same group as the theorem before it.
    Joins,
}

/// One use of the rule Cases, which proves a theorem `∀x…. A ⇒ M`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ByCases {
    /// The theorem that it proves.
    pub theorem: u32,
    /// An earlier theorem for each axiom whose head unifies with `A`, in the order of the axioms.
    pub cases: Vec<u32>,
}

impl ByCases {
    /// Says that `theorem` follows from `cases`.
    pub fn new(theorem: u32, cases: Vec<u32>) -> Self {
        ByCases { theorem, cases }
    }
}
