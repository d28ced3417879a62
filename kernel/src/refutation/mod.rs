//! Refutations. That of an atom `A` is a theorem `∀x…. A ⇒ False`, where `False` is any constant
//! that heads no axiom. Only a certificate of format version 3 runs the code of this folder.
//!
//! Cases is true in the greatest model, and of these very axioms. Mu is not, and a proved goal has
//! to stay true when an axiom is added. So the two kinds of reasoning are kept apart.

mod cases;
mod form;
mod index;
mod unifier;

use crate::Checked;
use crate::error::{Code, Result, ensure};
use crate::formula::{Formulas, Id};
use crate::limits::Work;
use crate::tables::Tables;
use corec_certs::{Group, Node};
use form::{Conditional, conditional};
use std::collections::BTreeSet;
use unifier::Unifier;

/// The report on one accepted refutation: no instance of its atom is in the greatest model of the
/// statement's axioms, so no certificate with those axioms proves one. All of its text is ASCII.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refuted {
    /// Its name, abridged when huge.
    pub name: String,
    /// Its atom under its quantifiers, abridged when huge.
    pub formula: String,
}

/// Checks each theorem by Cases and the form of each refutation. Returns each refuted `∀x…. A`.
pub fn check(tables: &Tables, formulas: &mut Formulas, work: &mut Work) -> Result<Vec<Id>> {
    let heads = heads(tables, formulas);
    let mut checker = cases::Checker::new(tables, Unifier::new(formulas, work), &heads);
    let joins = |theorem: u32| tables.theorems[theorem as usize].group == Group::Joins;
    for members in tables.by_cases.chunk_by(|_, next| joins(next.theorem)) {
        checker.group(members)?;
    }
    formulas.forget_built();
    let heads = BTreeSet::from_iter(heads);
    let mut denied = Vec::new();
    for &theorem in &tables.refuted {
        let formula = tables.theorems[theorem as usize].formula;
        let atom = denied_by(formulas, work, formula, &heads);
        denied.push(atom.map_err(|error| tables.blame(theorem as usize, error))?);
    }
    Ok(denied)
}

/// The last atom of each axiom. Axioms may share a long tail, so this goes over the nodes.
fn heads(tables: &Tables, formulas: &Formulas) -> Vec<Id> {
    let mut last_atoms = Vec::new();
    for (&node, id) in formulas.nodes().iter().zip(0..) {
        last_atoms.push(match node {
            Node::Forall(rest) | Node::Implies(_, rest) => last_atoms[rest as usize],
            _ => id,
        });
    }
    tables.axioms.iter().map(|axiom| last_atoms[axiom.formula as usize]).collect()
}

/// The `∀x…. A` of a refutation `∀x…. A ⇒ False`.
fn denied_by(
    formulas: &mut Formulas,
    work: &mut Work,
    refutation: Id,
    heads: &BTreeSet<Id>,
) -> Result<Id> {
    let Some(Conditional { quantifiers, atom, consequence }) =
        conditional(formulas, work, refutation)?
    else {
        return Err(Code::BadRefutation.because("a refutation's first premise must be an atom"));
    };
    let is_constant = matches!(formulas.node(consequence), Node::Const(_));
    ensure!(is_constant, BadRefutation, "a refutation must conclude a constant");
    ensure!(!heads.contains(&consequence), BadRefutation, "an axiom gives its conclusion");
    (0..quantifiers).try_fold(atom, |body, _| formulas.intern(Node::Forall(body)))
}

impl Checked {
    /// The report on each refutation, in the order of the statement.
    pub fn refuted(&self) -> Vec<Refuted> {
        let report = |(&theorem, &atom): (&u32, &Id)| Refuted {
            name: self.tables.theorem_name(theorem as usize),
            formula: self.printer().abridged(atom),
        };
        self.tables.refuted.iter().zip(&self.denied).map(report).collect()
    }

    /// No case and no refutation rests on a Mu, and no goal on Cases or on a private axiom.
    pub(crate) fn check_dependencies(&self) -> Result<()> {
        let tables = &self.tables;
        let depends = self.dependencies();
        let cases = tables.by_cases.iter().flat_map(|row| &row.cases);
        for &theorem in cases.chain(&tables.refuted) {
            if depends[theorem as usize].on_mu {
                let error = Code::BadDependency.because("a case or a refutation rests on a Mu");
                return Err(tables.blame(theorem as usize, error));
            }
        }
        for &goal in &tables.goals {
            if depends[goal as usize].on_closed_world {
                let cause = "a proved goal rests on Cases or on a private axiom";
                return Err(tables.blame(goal as usize, Code::BadDependency.because(cause)));
            }
        }
        Ok(())
    }
}
