//! The form of a refutation, and what each theorem may rest on.

use super::cases::{Cases, last_atom};
use super::checks::{Check, Result};
use super::evidence::Proof;
use super::tables::Tables;
use crate::trees::Tree::{self, *};
use corec_certs::Step;
use std::collections::BTreeSet;

/// Returns the atom of each refutation.
pub fn check(tables: &Tables, axioms: &[Tree], proofs: &[Proof]) -> Result<Vec<Tree>> {
    let switches = tables.switches;
    let rests_on = |theorem, test: &dyn Fn(usize) -> bool| {
        beneath(tables, proofs, theorem).into_iter().any(test)
    };
    let steps = |theorem: usize| &tables.rows.steps[proofs[theorem].steps.clone()];
    let has_mu = |it: usize| {
        proofs[it].is_in_group || steps(it).iter().any(|step| matches!(step, Step::Mu(_)))
    };
    let is_private =
        |step: &Step| matches!(step, Step::Axiom(axiom) if tables.rows.private.contains(axiom));
    for theorem in 0..proofs.len() {
        for case in (Cases { tables, axioms, proofs }).check(theorem)? {
            switches.require(Check::CaseHasNoMu, !rests_on(case, &has_mu))?;
        }
    }
    for goal in tables.goals()? {
        switches
            .require(Check::GoalHasNoCases, !rests_on(goal, &|it| tables.cases(it).is_some()))?;
        switches.require(
            Check::GoalHasNoPrivateAxiom,
            !rests_on(goal, &|it| steps(it).iter().any(is_private)),
        )?;
    }
    let mut atoms = Vec::new();
    for theorem in tables.refuted()? {
        switches.require(Check::RefutationHasNoMu, !rests_on(theorem, &has_mu))?;
        let mut formula = &proofs[theorem].formula;
        while let Forall(_, body) = formula {
            formula = body;
        }
        let Implies(atom, falsity) = formula else { return Err(Check::RefutationHasAtom) };
        switches.require(Check::RefutationHasAtom, atom.is_atom())?;
        switches.require(Check::FalseIsConstant, matches!(**falsity, Constant(_)))?;
        switches.require(
            Check::FalseHeadsNoAxiom,
            axioms.iter().all(|it| last_atom(it) != &**falsity),
        )?;
        atoms.push(*atom.clone());
    }
    Ok(atoms)
}

/// The theorem, those of its group, those that they cite, and so on.
fn beneath(tables: &Tables, proofs: &[Proof], theorem: usize) -> BTreeSet<usize> {
    let mut found = BTreeSet::new();
    let mut todo = vec![theorem];
    while let Some(theorem) = todo.pop() {
        if theorem < proofs.len() && found.insert(theorem) {
            todo.extend(tables.group(theorem));
            for step in &tables.rows.steps[proofs[theorem].steps.clone()] {
                if let &Step::Theorem(cited) = step {
                    todo.push(cited as usize);
                }
            }
        }
    }
    found
}
