//! Axioms as the constructors of a GADT, and evidence as typed definitions.

use super::{
    Dialect, Piece, Place, application, axiom, constants, instantiation, text, theorem, variables,
};
use crate::certify::Typed;
use crate::logic::{Clause, Node, Term};
use corec_certs::Step;

const HEADER: &str = "\
{-# LANGUAGE GADTs, KindSignatures, RankNTypes, ScopedTypeVariables #-}
{-# LANGUAGE TypeApplications, AllowAmbiguousTypes, NoImplicitPrelude #-}
-- Exported by corec. Check it with `ghc -fno-code`.
-- GHC checks every rule but the guard of Mu: Haskell allows any recursion.
module Proof where

import Data.Kind (Type)

data App (f :: Type) (a :: Type)
";

pub struct Haskell;

pub fn module(typed: &mut Typed) -> Vec<Piece> {
    let mut pieces = vec![text(HEADER)];
    pieces.extend(constants(typed).map(|name| text(format!("data {name}\n"))));
    pieces.push(text("\ndata Holds :: Type -> Type where\n"));
    let (mut wrappers, top) = (Vec::new(), Place::default());
    for index in 0..typed.certificate.axioms.len() {
        let (name, formula) = (axiom(typed, index), typed.axiom_formula(index));
        let prenex = Clause::prenex(&mut typed.store, formula);
        let end = text(if typed.is_inductive(index) { " -- inductive\n" } else { "\n" });
        pieces.extend([text(format!("  {name} :: ")), Piece::Formula(prenex, top), end]);
        if prenex != formula {
            let count = typed.store.premises(typed.store.strip(prenex).1).0.len() as u32;
            let lambdas: String = (0..count).map(|number| format!("\\h{number} -> ")).collect();
            let definition = format!("\nk{name} = {lambdas}{name} {}\n", variables('h', 0, count));
            wrappers.extend([
                text(format!("\nk{name} :: ")),
                Piece::Formula(formula, top),
                text(definition),
            ]);
        }
    }
    pieces.extend(wrappers);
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
    fn formula(&self, typed: &Typed, formula: Term, place: Place) -> Vec<Piece> {
        match typed.store.node(formula) {
            Node::Forall(_) => {
                let (count, body) = typed.store.strip(formula);
                let inner = Place { quantifiers: place.quantifiers + count, ..place };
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

    fn evidence(&self, typed: &Typed, at: usize, place: Place) -> Vec<Piece> {
        let (own, variable) =
            (Piece::Formula(typed.formula(at), place), format!("h{}", place.hypotheses));
        let body = Piece::Evidence(at + 1, place.under_binder());
        match typed.step(at) {
            Step::Axiom(index) => {
                // A constructor cannot have a quantifier after an arrow, so such an axiom is wrapped.
                let conclusion = typed.store.premises(typed.store.strip(typed.formula(at)).1).1;
                vec![
                    text(if typed.store.is_atom(conclusion) { "" } else { "k" }),
                    text(axiom(typed, index as usize)),
                ]
            }
            Step::Theorem(index) => vec![text(theorem(typed, index as usize))],
            Step::Hypothesis(index) => vec![text(place.hypothesis(index))],
            Step::App => application(typed, at, place),
            Step::Inst(_) => instantiation(typed, at, place, " @"),
            Step::Gen => {
                let length = typed.run(at);
                let inner = Place { gens: place.gens + length as u32, ..place.inner() };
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
                let (again, end) = (
                    Piece::Formula(typed.formula(at), place),
                    text(format!(" }} in {variable}) :: ")),
                );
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
