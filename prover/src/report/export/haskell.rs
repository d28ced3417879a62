//! Axioms as the constructors of a GADT, and evidence as typed definitions.

use super::{
    Dialect, Nesting, Piece, application, axiom, constants, instantiation, later, text, theorem,
    variables,
};
use crate::certify::Typed;
use crate::logic::{Clause, Node, Term};
use corec_certs::{Node as Wire, Step};

const HEADER: &str = "\
{-# LANGUAGE GADTs, KindSignatures, RankNTypes, ScopedTypeVariables #-}
{-# LANGUAGE TypeApplications, AllowAmbiguousTypes, NoImplicitPrelude #-}
-- Exported by corec. Check it with `ghc -fno-code`.
-- GHC checks every rule but the guard of Mu: Haskell allows any recursion.
module Proof where

import Data.Kind (Type)

data App (f :: Type) (a :: Type)
";

pub struct Haskell {
    /// For each axiom, whether it has a quantifier after an arrow. A constructor cannot, so such an
    /// axiom is wrapped.
    is_wrapped: Vec<bool>,
}

impl Haskell {
    pub fn new(typed: &Typed) -> Self {
        let nodes = &typed.certificate.nodes;
        let mut late = Vec::new();
        for &node in nodes {
            late.push(match node {
                Wire::Forall(body) => late[body as usize],
                Wire::Implies(_, rest) => {
                    late[rest as usize] || matches!(nodes[rest as usize], Wire::Forall(_))
                }
                _ => false,
            });
        }
        let axioms = typed.certificate.axioms.iter();
        Haskell { is_wrapped: axioms.map(|axiom| late[axiom.formula as usize]).collect() }
    }
}

fn constructor(typed: &mut Typed, index: usize) -> Vec<Piece> {
    let name = axiom(typed, index);
    let formula = typed.axiom_formula(index);
    let prenex = Clause::prenex(&mut typed.store, formula);
    let end = text(if typed.is_inductive(index) { " -- inductive\n" } else { "\n" });
    vec![text(format!("  {name} :: ")), Piece::Formula(prenex, Nesting::default()), end]
}

fn wrapper(typed: &mut Typed, index: usize) -> Vec<Piece> {
    let name = axiom(typed, index);
    let formula = typed.axiom_formula(index);
    let prenex = Clause::prenex(&mut typed.store, formula);
    let count = typed.store.leading_premises(typed.store.body(prenex)).len() as u32;
    let lambdas: String = (0..count).map(|number| format!("\\h{number} -> ")).collect();
    let definition = format!("\nk{name} = {lambdas}{name} {}\n", variables('h', 0, count));
    vec![
        text(format!("\nk{name} :: ")),
        Piece::Formula(formula, Nesting::default()),
        text(definition),
    ]
}

pub fn module(typed: &Typed, haskell: &Haskell) -> Vec<Piece> {
    let mut pieces = vec![text(HEADER)];
    let top = Nesting::default();
    pieces.extend(constants(typed).map(|name| text(format!("data {name}\n"))));
    pieces.push(text("\ndata Holds :: Type -> Type where\n"));
    let axioms = 0..typed.certificate.axioms.len();
    pieces.extend(axioms.clone().map(|index| later(move |typed| constructor(typed, index))));
    let wrapped = axioms.filter(|&index| haskell.is_wrapped[index]);
    pieces.extend(wrapped.map(|index| later(move |typed| wrapper(typed, index))));
    for (index, &start) in typed.starts.iter().enumerate() {
        let name = theorem(typed, index);
        pieces.extend([
            text(format!("\n{name} :: ")),
            Piece::Formula(typed.theorem_formula(index), top),
        ]);
        pieces.extend([text(format!("\n{name} = ")), Piece::Evidence(start, top), text("\n")]);
    }
    pieces
}

impl Dialect for Haskell {
    fn formula(&self, typed: &Typed, formula: Term, place: Nesting) -> Vec<Piece> {
        match typed.store.node(formula) {
            Node::Forall(_) => {
                let (count, body) = typed.store.strip(formula);
                let inner = Nesting { quantifiers: place.quantifiers + count, ..place };
                vec![
                    text(format!("forall {}. ", variables('x', place.quantifiers, count))),
                    Piece::Formula(body, inner),
                ]
            }
            Node::Implies(premise, rest) => vec![
                text("("),
                Piece::Formula(premise, place),
                text(") -> "),
                Piece::Formula(rest, place),
            ],
            _ => vec![text("Holds "), Piece::Term(formula, place.quantifiers)],
        }
    }

    fn evidence(&self, typed: &Typed, at: usize, place: Nesting) -> Vec<Piece> {
        let own = Piece::Formula(typed.formula(at), place);
        let variable = format!("h{}", place.hypotheses);
        let body = Piece::Evidence(at + 1, place.under_binder());
        match typed.step(at) {
            Step::Axiom(index) => {
                let prefix = if self.is_wrapped[index as usize] { "k" } else { "" };
                vec![text(prefix), text(axiom(typed, index as usize))]
            }
            Step::Theorem(index) => vec![text(theorem(typed, index as usize))],
            Step::Hypothesis(index) => vec![text(place.hypothesis(index))],
            Step::App => application(typed, at, place),
            Step::Inst(_) => instantiation(typed, at, place, " @"),
            Step::Gen => {
                let length = typed.run(at);
                let inner = Nesting { gens: place.gens + length as u32, ..place.inner() };
                let binders =
                    text(format!(" :: forall {}. ", variables('e', place.gens, length as u32)));
                vec![
                    text("("),
                    Piece::Evidence(at + length, inner),
                    binders,
                    Piece::Formula(typed.formula(at + length), place),
                    text(")"),
                ]
            }
            Step::Abs(_) if place.at_head => {
                vec![text(format!("((\\{variable} -> ")), body, text(") :: "), own, text(")")]
            }
            Step::Abs(_) => vec![text(format!("(\\{variable} -> ")), body, text(")")],
            Step::Mu(_) => {
                let again = Piece::Formula(typed.formula(at), place);
                let end = text(format!(" }} in {variable}) :: "));
                vec![
                    text(format!("((let {{ {variable} :: ")),
                    own,
                    text(format!("; {variable} = ")),
                    body,
                    end,
                    again,
                    text(")"),
                ]
            }
        }
    }
}
