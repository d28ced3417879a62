//! Answers a [`ValueQuestion`](crate::logic::ValueQuestion): finds values, then proves the
//! instance.

use super::Solver;
use super::derivation::{Derivation, Premise};
use super::record::{Finding, Record};
use super::sequent::Sequents;
use crate::logic::{Bindings, DefinitionId, Problem, Term, Terms};

/// The premises of the last inference of `derivation`, as atoms.
pub(super) fn instance(derivation: &Derivation, sequents: &Sequents) -> Terms {
    let hypotheses = sequents.hypotheses(derivation.inferences[Derivation::GOAL].sequent.context);
    let atom = |premise: &Premise| match *premise {
        Premise::Derived(inference, _) => derivation.inferences[inference].sequent.atom,
        Premise::Assumed(position) => hypotheses[position as usize],
    };
    derivation.premises(Derivation::GOAL).iter().map(atom).collect()
}

impl Solver {
    /// `found` is the record of the search that found values. Returns one for each part.
    pub(super) fn prove_instance(
        &mut self,
        problem: &mut Problem,
        id: DefinitionId,
        found: Record,
    ) -> Vec<(DefinitionId, Record)> {
        let store = &mut problem.store;
        let mut count = 0;
        let (hypotheses, head) = store.open(problem.goals[id].formula, &mut count);
        let question = problem.questions.get_mut(&id).expect("it was asked");
        let clause = self.theory.axioms.get(question.axiom);
        let mut values: Bindings = clause.matches(store, head).expect("it was resolved");
        for (pattern, &atom) in store.leading_premises(clause.body).into_iter().zip(&found.instance)
        {
            store.matches(pattern, atom, &mut values);
        }
        let any = store.constant(super::unknowns::ANY);
        question.answer = question
            .unknowns
            .iter()
            .map(|unknown| values[unknown.level as usize].unwrap_or(any))
            .collect();
        let lemmas: Vec<Term> =
            found.attempts.last().map(|last| last.candidates.clone()).unwrap_or_default();
        let mut records = Vec::new();
        for (part, &atom) in question.parts.clone().into_iter().zip(&found.instance) {
            let body = problem.store.implies(&hypotheses, atom);
            let formula = problem.store.quantify(&Vec::from_iter(0..count), body);
            problem.goals[part].formula = formula;
            self.library.definitions[part].formula = formula;
            let record = self.prove(problem, part, &lemmas);
            if part != id && matches!(record.finding, Finding::Proved(_)) {
                self.learn(&mut problem.store, part, &record);
            }
            records.push((part, record));
        }
        records
    }
}
