//! A first-order formula as it was written, with its connectives reduced to four.
//!
//! Each quantifier binds metavariables of its own, so no two in one formula share a variable.

use crate::logic::Term;
use std::collections::VecDeque;

/// The most that formulas may nest. It bounds every recursion over a formula. Brackets, negations
/// and runs of one connective or one quantifier do not count.
pub const DEEPEST: u32 = 400;

#[derive(Clone)]
pub struct Formula {
    pub is_negated: bool,
    pub shape: Shape,
    depth: u32,
}

#[derive(Clone)]
pub enum Shape {
    Atom(Term),
    /// None of its parts is a conjunction that is not negated.
    And(VecDeque<Formula>),
    Exists(VecDeque<Term>, Box<Formula>),
    Iff(Box<[Formula; 2]>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SignedAtom {
    pub is_positive: bool,
    pub atom: Term,
}

impl Formula {
    pub fn atom(atom: Term) -> Formula {
        Formula { is_negated: false, shape: Shape::Atom(atom), depth: 0 }
    }

    pub fn depth(&self) -> u32 {
        self.depth
    }

    pub fn negated(self) -> Formula {
        self.negated_if(true)
    }

    pub fn negated_if(self, condition: bool) -> Formula {
        Formula { is_negated: self.is_negated != condition, ..self }
    }

    pub fn and(parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut all = VecDeque::new();
        let mut depth = 0;
        for part in parts {
            match part.shape {
                Shape::And(more) if !part.is_negated => {
                    depth = depth.max(part.depth);
                    all = joined(all, more);
                }
                _ => {
                    depth = depth.max(part.depth + 1);
                    all.push_back(part);
                }
            }
        }
        if all.len() == 1 {
            return all.pop_front().expect("there is one");
        }
        Formula { is_negated: false, shape: Shape::And(all), depth }
    }

    pub fn or(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::and(parts.into_iter().map(Formula::negated)).negated()
    }

    pub fn implies(premise: Formula, conclusion: Formula) -> Formula {
        Formula::or([premise.negated(), conclusion])
    }

    pub fn iff(left: Formula, right: Formula) -> Formula {
        let depth = 1 + left.depth.max(right.depth);
        Formula { is_negated: false, shape: Shape::Iff(Box::new([left, right])), depth }
    }

    pub fn exists(variables: impl IntoIterator<Item = Term>, body: Formula) -> Formula {
        let variables = VecDeque::from_iter(variables);
        match body.shape {
            _ if variables.is_empty() => body,
            Shape::Exists(inner, rest) if !body.is_negated => {
                Formula { shape: Shape::Exists(joined(variables, inner), rest), ..body }
            }
            _ => Formula::exists_apart(variables, body),
        }
    }

    /// As `exists`, but a quantifier at the front of `body` stays one of its own.
    pub fn exists_apart(variables: impl IntoIterator<Item = Term>, body: Formula) -> Formula {
        let depth = body.depth + 1;
        let shape = Shape::Exists(variables.into_iter().collect(), Box::new(body));
        Formula { is_negated: false, shape, depth }
    }

    pub fn forall(variables: impl IntoIterator<Item = Term>, body: Formula) -> Formula {
        Formula::exists(variables, body.negated()).negated()
    }

    /// The variables of the universal quantifier at its front, if any, and what stands under that.
    pub fn without_universals(self) -> (Vec<Term>, Formula) {
        match self.shape {
            Shape::Exists(variables, body) if self.is_negated => (variables.into(), body.negated()),
            _ => (Vec::new(), self),
        }
    }

    pub fn as_literal(&self) -> Option<SignedAtom> {
        match self.shape {
            Shape::Atom(atom) => Some(SignedAtom { is_positive: !self.is_negated, atom }),
            _ => None,
        }
    }

    pub fn has_quantifier(&self) -> bool {
        match &self.shape {
            Shape::Atom(_) => false,
            Shape::And(parts) => parts.iter().any(Formula::has_quantifier),
            Shape::Exists(..) => true,
            Shape::Iff(sides) => sides.iter().any(Formula::has_quantifier),
        }
    }

    pub fn with_atoms(&self, change: &mut impl FnMut(Term) -> Term) -> Formula {
        let shape = match &self.shape {
            Shape::Atom(atom) => Shape::Atom(change(*atom)),
            Shape::And(parts) => Shape::And(parts.iter().map(|it| it.with_atoms(change)).collect()),
            Shape::Exists(variables, body) => {
                Shape::Exists(variables.clone(), Box::new(body.with_atoms(change)))
            }
            Shape::Iff(sides) => {
                Shape::Iff(Box::new(sides.each_ref().map(|it| it.with_atoms(change))))
            }
        };
        Formula { shape, ..*self }
    }

    /// Its atoms from left to right, with repeats.
    pub fn atoms(&self) -> Vec<Term> {
        let mut atoms = Vec::new();
        let mut todo = vec![self];
        while let Some(formula) = todo.pop() {
            match &formula.shape {
                Shape::Atom(atom) => atoms.push(*atom),
                Shape::And(parts) => todo.extend(parts.iter().rev()),
                Shape::Exists(_, body) => todo.push(body),
                Shape::Iff(sides) => todo.extend(sides.iter().rev()),
            }
        }
        atoms
    }
}

impl SignedAtom {
    pub fn complement(self) -> SignedAtom {
        SignedAtom { is_positive: !self.is_positive, ..self }
    }
}

/// Moves the shorter into the longer, so that a chain costs little whichever way it is bracketed.
fn joined<T>(mut front: VecDeque<T>, mut back: VecDeque<T>) -> VecDeque<T> {
    if front.len() >= back.len() {
        front.append(&mut back);
        return front;
    }
    for item in front.into_iter().rev() {
        back.push_front(item);
    }
    back
}
