//! Checks the steps that come from other steps.

use super::{Objection, StepChecker, UNDECIDED};
use crate::base::{ErrorKind, Fault, printable};
use crate::first_order::derivation::{ProofStep, StepInferences};
use crate::first_order::entailment::Effort;
use crate::first_order::formula::Formula;
use crate::first_order::known::{Known, KnownLink, Premises};
use crate::first_order::model::ModelQuestion;
use crate::first_order::plan::StepPurpose;
use crate::first_order::skolem::{Skolemization, Skolemized};
use crate::logic::Term;
use std::rc::Rc;

impl StepChecker<'_> {
    pub(super) fn inferred(
        &mut self,
        place: usize,
        inference: &StepInferences,
        assumption: Option<&Rc<Known>>,
    ) -> Result<Rc<Known>, Objection> {
        let step = &self.steps[place];
        if let Some(claim) = step.parents().find(|&parent| self.plan.is_claim(parent))
            && !inference.negates
        {
            let name = printable(&self.steps[claim].name);
            let what = format!("uses `{name}` as if it were true, but that is to be proved");
            return Err(step.fault(ErrorKind::Rejected, &what).into());
        }
        let conclusion = self.encoded(&step.formula);
        let mut premises = self.premises(inference, assumption);
        let formulas = Vec::from_iter(premises.all.iter().map(|known| known.formula));
        let mut free = self.plan.unexplained(self.steps, place);
        // Metis may use a symbol again where a formula has the same part as an earlier one.
        let may_reuse = !inference.skolemizes && self.plan.may_skolemize(self.steps, place);
        free.retain(|&it| !inference.claims_to_follow && (may_reuse || self.is_own(it, place)));
        let introducers = free.iter().filter_map(|symbol| self.plan.introducers.get(symbol));
        premises.all.extend(introducers.filter_map(|it| self.skolem_forms.get(it)).cloned());
        let question = self.question(formulas, conclusion, &free, &premises.defined);
        let is_judged = inference.skolemizes || !inference.may_not_follow;
        for &effort in self.efforts {
            if let Some(known) = self.attempt(place, conclusion, &premises, effort) {
                if inference.only_skolemizes {
                    self.keeps_all(place, conclusion, question.premises[0])?;
                }
                return Ok(known);
            }
            if let Some(fault) = self.stale_symbol(place, inference) {
                return Err(fault.into());
            }
            if is_judged && let Some(model) = self.counter_model(&question, effort) {
                let fault = step.fault(ErrorKind::Rejected, &self.complaint(inference, &free));
                return Err(Objection { fault, counter_model: Some(model) });
            }
        }
        Err(step.fault(ErrorKind::Limit, UNDECIDED).into())
    }

    /// A Skolem form implies its parent. One that does not has captured a variable, or the like.
    fn keeps_all(&mut self, place: usize, stated: Term, parent: Term) -> Result<(), Objection> {
        let is_exact = self.skolem_forms.get(&place).is_some_and(|form| form.formula == stated);
        let question = ModelQuestion { premises: vec![stated], conclusion: parent, free: &[] };
        if !is_exact && let Some(model) = self.counter_model(&question, Effort::Usual) {
            let what =
                "is not a Skolem form of its parent, since it can be true where that is false";
            let fault = self.steps[place].fault(ErrorKind::Rejected, what);
            return Err(Objection { fault, counter_model: Some(model) });
        }
        Ok(())
    }

    /// A counter-model has to respect both directions of each definition among the parents.
    fn question<'a>(
        &mut self,
        mut premises: Vec<Term>,
        conclusion: Term,
        free: &'a [Term],
        defined: &[Term],
    ) -> ModelQuestion<'a> {
        for symbol in defined {
            if let StepPurpose::Definition(definition) =
                &self.plan.purposes[self.plan.introducers[symbol]]
            {
                premises.extend(definition.equivalence(&mut self.entailer.theory.language));
            }
        }
        ModelQuestion { premises, conclusion, free }
    }

    fn premises(&self, inference: &StepInferences, assumption: Option<&Rc<Known>>) -> Premises {
        let known = |place: &usize| self.known[*place].as_ref().or(assumption).cloned();
        let all = |places: &[usize]| places.iter().filter_map(known).collect();
        let others = inference.parents.iter().filter(|&&it| self.plan.defined(it).is_none());
        Premises {
            all: inference.parents.iter().filter_map(known).collect(),
            first: all(&inference.first),
            links: inference
                .links
                .iter()
                .map(|link| KnownLink { rule: link.rule, others: all(&link.others) })
                .collect(),
            defined: inference.parents.iter().filter_map(|&it| self.plan.defined(it)).collect(),
            besides_definitions: others.filter_map(known).collect(),
        }
    }

    /// Whether the step may choose what `symbol` means. Steps from the same formulas choose
    /// together.
    fn is_own(&self, symbol: Term, place: usize) -> bool {
        let language = &self.entailer.theory.language;
        let is_fixed =
            language.symbol(symbol).is_none_or(|it| it.is_distinct() || it.is_interpreted());
        let parents = |place: usize| {
            let formula =
                |parent: usize| self.known[parent].as_ref().map(|it| it.formula).ok_or(parent);
            Vec::from_iter(self.steps[place].parents().map(formula))
        };
        !is_fixed
            && self.plan.introducers.get(&symbol).is_none_or(|&other| {
                other == place || (!parents(place).is_empty() && parents(place) == parents(other))
            })
    }

    fn attempt(
        &mut self,
        place: usize,
        stated: Term,
        premises: &Premises,
        effort: Effort,
    ) -> Option<Rc<Known>> {
        let step = &self.steps[place];
        let skolemized = match &self.plan.purposes[place] {
            StepPurpose::Skolemization(symbols) => {
                let choices = step.parents().filter(|&it| !self.plan.chosen(it).is_empty());
                let choices = choices.filter_map(|choice| self.skolem_forms.get(&choice));
                let task = Skolemization {
                    parent: &self.joined_parents(step),
                    conclusion: &step.formula,
                    symbols,
                    stated,
                    premises: Some(premises),
                    choices: &Premises::of(choices.cloned().collect()),
                };
                self.entailer.skolemize(&task, effort)
            }
            StepPurpose::Choice { symbols, premise: parent, conclusion } => {
                let choices = &Premises::default();
                let task =
                    Skolemization { parent, conclusion, symbols, stated, premises: None, choices };
                self.entailer.skolemize(&task, effort)
            }
            _ => None,
        };
        let Some(Skolemized { step, form }) = skolemized else {
            return self.entailer.follows(stated, premises, effort);
        };
        self.skolem_forms.insert(place, form);
        Some(step)
    }

    fn joined_parents(&self, step: &ProofStep) -> Formula {
        let (claims, others): (Vec<usize>, Vec<usize>) = step
            .parents()
            .filter(|&it| self.plan.chosen(it).is_empty())
            .partition(|&it| self.plan.is_claim(it));
        let joined = |places: Vec<usize>| {
            Formula::and(places.into_iter().map(|it| self.steps[it].formula.clone()))
        };
        let negation = (!claims.is_empty()).then(|| joined(claims).negated());
        Formula::and([joined(others)].into_iter().chain(negation))
    }

    /// A symbol that the step brings in, though it has a meaning already.
    fn stale_symbol(&mut self, place: usize, inference: &StepInferences) -> Option<Fault> {
        let step = &self.steps[place];
        let unexplained = self.plan.unexplained(self.steps, place);
        let symbols = self.entailer.theory.language.heads(&step.formula.atoms());
        let language = &self.entailer.theory.language;
        symbols.into_iter().find_map(|symbol| {
            let text = &*language.symbol(symbol)?.text;
            let is_brought_in = match inference.declared[..] {
                [] => {
                    inference.skolemizes
                        && !inference.is_introduced
                        && unexplained.contains(&symbol)
                }
                _ => inference.declared.iter().any(|declared| declared == text),
            };
            let owner = match self.plan.introducers.get(&symbol) {
                _ if !is_brought_in => return None,
                _ if self.inputs.symbols.contains(&symbol) => "the problem".to_owned(),
                Some(&other) => {
                    let is_choice = !self.plan.chosen(other).is_empty();
                    if self.is_own(symbol, place)
                        || (is_choice && inference.parents.contains(&other))
                    {
                        return None;
                    }
                    format!("the step `{}`", printable(&self.steps[other].name))
                }
                None if unexplained.contains(&symbol) => return None,
                None => "a parent".to_owned(),
            };
            let what = format!(
                "brings in `{}`, which is not fresh: {owner} has it",
                language.shown(symbol)
            );
            Some(step.fault(ErrorKind::Rejected, &what))
        })
    }

    fn complaint(&self, inference: &StepInferences, free: &[Term]) -> String {
        let language = &self.entailer.theory.language;
        let complaint = if inference.parents.is_empty() {
            "has no parent, and may be false"
        } else {
            "does not follow from its parents"
        };
        let names = Vec::from_iter(free.iter().map(|&it| format!("`{}`", language.shown(it))));
        match &names[..] {
            [] => complaint.to_owned(),
            [name] => format!("{complaint}, whatever {name} means"),
            _ => format!("{complaint}, whatever {} mean", names.join(", ")),
        }
    }
}
