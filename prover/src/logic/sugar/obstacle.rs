//! What keeps a formula with sugar from being translated, and what the user is told of it.

use crate::base::{Fault, Span};
use crate::logic::{Store, Term};

/// The most that premises may nest in a formula with sugar. It bounds the recursion in this folder.
pub const MOST_NESTED: usize = 100;

/// Why a formula with sugar has no translation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstacle {
    TooNested,
    EndlessSuperclasses,
    /// This family has fewer arguments than its equations.
    Unsaturated(Term),
    /// This family is applied to the variable of an inner quantifier.
    UnderQuantifier(Term),
}

impl Obstacle {
    pub fn at(self, store: &Store, span: Span) -> Fault {
        match self {
            Obstacle::TooNested => Fault::limit(
                span,
                format!(
                    "with superclasses or type families, premises may nest only {MOST_NESTED} deep"
                ),
            ),
            Obstacle::EndlessSuperclasses => Fault::limit(
                span,
                "the superclasses of what this assumes are too many, or never end",
            ),
            Obstacle::Unsaturated(family) => Fault::input(
                span,
                format!("the type family `{}` needs all its arguments", store.show(family)),
            ),
            Obstacle::UnderQuantifier(family) => Fault::input(
                span,
                format!(
                    "the type family `{}` is applied to the variable of an inner `forall`",
                    store.show(family)
                ),
            ),
        }
    }
}
