//! Checks the steps that come from the problem.

use super::{Objection, StepChecker, UNDECIDED};
use crate::base::ErrorKind;
use crate::first_order::derivation::ProofStep;
use crate::first_order::entailment::Effort;
use crate::first_order::formula::Formula;
use crate::first_order::known::{Known, Premises};
use crate::first_order::model::ModelQuestion;
use crate::logic::Term;
use std::rc::Rc;

impl StepChecker<'_> {
    fn input(&mut self, input: usize) -> Rc<Known> {
        let axiom = self.axioms[input].expect("it is no conjecture");
        let opened = self.opened_inputs.entry(input).or_insert_with(|| {
            let fact = self.entailer.theory.axiom(axiom);
            self.entailer.open(fact)
        });
        opened.clone()
    }

    pub(super) fn axiom(&mut self, leaf: &ProofStep) -> Result<Rc<Known>, Objection> {
        let formula = self.encoded(&leaf.formula);
        let mut open = self.inputs.candidates(leaf, false, &mut self.entailer.theory.language);
        let mut model = None;
        for &effort in [Effort::Lookup].iter().chain(self.efforts) {
            for input in std::mem::take(&mut open) {
                let premises = Premises::of(vec![self.input(input)]);
                if let Some(known) = self.entailer.follows(formula, &premises, effort) {
                    return Ok(known);
                }
                let premise = self.encoded(&self.inputs.all[input].formula);
                let question =
                    ModelQuestion { premises: vec![premise], conclusion: formula, free: &[] };
                let found = (effort != Effort::Lookup)
                    .then(|| self.counter_model(&question, effort))
                    .flatten();
                match found {
                    Some(found) => model = model.or(Some(found)),
                    None if effort != Effort::Lookup && self.are_clauses([premise, formula]) => {}
                    None => open.push(input),
                }
            }
        }
        let is_clause = self.are_clauses([formula]);
        let mut is_decided = open.is_empty();
        if is_clause {
            let assumed =
                Vec::from_iter((0..self.axioms.len()).filter(|&it| self.axioms[it].is_some()));
            let all = Premises::of(assumed.into_iter().map(|input| self.input(input)).collect());
            if let Some(known) = self.entailer.follows(formula, &all, Effort::Lookup) {
                return Ok(known);
            }
            is_decided &= !self.entailer.theory.is_spent();
        }
        if !is_decided {
            return Err(leaf.fault(ErrorKind::Limit, UNDECIDED).into());
        }
        let kind = if is_clause { "clause" } else { "formula" };
        let fault = leaf.fault(ErrorKind::Rejected, &format!("is not a {kind} of the problem"));
        Err(Objection { fault, counter_model: model })
    }

    fn are_clauses<const N: usize>(&mut self, formulas: [Term; N]) -> bool {
        let language = &mut self.entailer.theory.language;
        formulas.into_iter().all(|formula| language.as_clause(formula).is_some())
    }

    /// What a claim stands for. For a leaf, that is the problem's own formula.
    pub fn claimed(&self, place: usize) -> Formula {
        let input = self.plan.conjectures.get(&place).map(|&input| &self.inputs.all[input].formula);
        input.unwrap_or(&self.steps[place].formula).clone()
    }

    /// The proof does not rest on the leaf's own formula, so this only looks for a difference.
    pub(super) fn conjecture(&mut self, place: usize) -> Result<(), Objection> {
        let leaf = &self.steps[place];
        let own = self.encoded(&leaf.formula);
        let claimed = self.encoded(&self.claimed(place));
        let directions: &[[Term; 2]] =
            if own == claimed { &[] } else { &[[own, claimed], [claimed, own]] };
        let counter_model = directions.iter().find_map(|&[premise, conclusion]| {
            let question = ModelQuestion { premises: vec![premise], conclusion, free: &[] };
            self.counter_model(&question, Effort::Usual)
        });
        if counter_model.is_none() && self.plan.conjectures.contains_key(&place) {
            return Ok(());
        }
        let fault = leaf.fault(ErrorKind::Rejected, "is not a conjecture of the problem");
        Err(Objection { fault, counter_model })
    }
}
