//! Proves one step, or says why it is wrong, or says that it can do neither.

mod inferences;
mod leaves;

use super::definition::{Defect, SymbolDefinition};
use super::derivation::ProofStep;
use super::entailment::{Effort, Entailer};
use super::formula::Formula;
use super::inputs::Inputs;
use super::known::Known;
use super::model::{ModelQuestion, counter_model};
use super::plan::{CheckPlan, StepPurpose};
use crate::base::{ErrorKind, Fault};
use crate::logic::{AxiomId, Term};
use foldhash::HashMap;
use std::rc::Rc;

const UNDECIDED: &str =
    "could not be rebuilt within the limits, which says nothing of it; --budget raises one";

/// Why a step is not accepted.
pub struct Objection {
    pub fault: Fault,
    pub counter_model: Option<String>,
}

impl From<Fault> for Objection {
    fn from(fault: Fault) -> Self {
        Objection { fault, counter_model: None }
    }
}

pub struct StepChecker<'a> {
    pub entailer: Entailer,
    pub steps: &'a [ProofStep],
    pub plan: &'a CheckPlan,
    pub inputs: &'a Inputs,
    /// For each input that is no conjecture.
    pub axioms: Vec<Option<AxiomId>>,
    pub has_equality: bool,
    /// After one long search in vain, only a wrong step can change the verdict.
    pub efforts: &'static [Effort],
    /// What each step says, once it has been checked. A claim says nothing.
    pub known: Vec<Option<Rc<Known>>>,
    pub opened_inputs: HashMap<usize, Rc<Known>>,
    /// For a step that Skolemizes, all that its symbols are known to satisfy.
    pub skolem_forms: HashMap<usize, Rc<Known>>,
}

impl StepChecker<'_> {
    pub fn encoded(&mut self, formula: &Formula) -> Term {
        self.entailer.theory.language.encode(formula)
    }

    /// `assumption` is the negation of the claims that this part of the proof refutes.
    pub fn check(
        &mut self,
        place: usize,
        assumption: Option<&Rc<Known>>,
    ) -> Result<Option<Rc<Known>>, Objection> {
        let step = &self.steps[place];
        self.entailer.begin_step();
        let known = match (&self.plan.purposes[place], step.inference()) {
            (StepPurpose::Claim, None) => return self.conjecture(place).map(|()| None),
            (StepPurpose::Claim, Some(_)) => return Ok(None),
            (StepPurpose::Definition(definition), _) => self.definition(step, definition),
            (_, None) => self.axiom(step),
            (_, Some(inference)) => self.inferred(place, inference, assumption),
        };
        known.map(Some)
    }

    pub fn counter_model(&mut self, question: &ModelQuestion, effort: Effort) -> Option<String> {
        let divisor = if effort == Effort::Usual { 50 } else { 4 };
        self.entailer.theory.allow(self.entailer.budget / divisor);
        counter_model(question, &mut self.entailer.theory)
    }

    fn definition(
        &mut self,
        step: &ProofStep,
        definition: &SymbolDefinition,
    ) -> Result<Rc<Known>, Objection> {
        let symbol = self.entailer.theory.language.shown(definition.symbol);
        let formula = self.encoded(&step.formula);
        let what = match definition.defect {
            Some(Defect::Circular) => format!("defines `{symbol}` in terms of itself"),
            Some(Defect::FreeVariable) => {
                format!("defines `{symbol}` with a variable that it does not take")
            }
            None => {
                let known = self.entailer.define(definition, formula, self.has_equality);
                return known.ok_or_else(|| step.fault(ErrorKind::Limit, UNDECIDED).into());
            }
        };
        Err(step.fault(ErrorKind::Rejected, &what).into())
    }
}
