//! Joins the steps into one proof of the conjecture, or of `False` if the problem has none.
//!
//! A claim is never a premise. The steps that rest on its negation stand under a λ for that, and if
//! one of them is `$false`, they prove the claim's double negation.

use super::checker::{Objection, StepChecker};
use super::entailment::Effort;
use super::formula::Formula;
use super::known::{Known, Premises};
use super::model::ModelQuestion;
use super::theory::Fact;
use crate::base::{ErrorKind, Fault, Span};
use crate::logic::Term;
use indexmap::{IndexMap, IndexSet};
use std::rc::Rc;

/// The goal, and its evidence.
pub struct ProofOfFalse {
    pub fact: Fact,
    /// The step that is `$false`.
    pub span: Span,
}

/// The encoded negations that a step rests on.
#[derive(Clone, Copy, PartialEq)]
enum NegationsUsed {
    None,
    One(Term),
    Several,
}

impl NegationsUsed {
    fn and(self, other: NegationsUsed) -> NegationsUsed {
        match (self, other) {
            (NegationsUsed::None, scope) | (scope, NegationsUsed::None) => scope,
            _ if self == other => self,
            _ => NegationsUsed::Several,
        }
    }
}

struct Joiner<'a> {
    checker: StepChecker<'a>,
    tell: &'a dyn Fn(&str),
    done: usize,
    /// The first step that is neither proved nor wrong.
    undecided: Option<Objection>,
    last_false: Option<usize>,
}

/// `end` is the end of the proof's text.
pub fn refute<'a>(
    checker: StepChecker<'a>,
    end: Span,
    tell: &'a dyn Fn(&str),
) -> Result<(StepChecker<'a>, ProofOfFalse), Objection> {
    let mut joiner = Joiner { checker, tell, done: 0, undecided: None, last_false: None };
    let mut scopes = joiner.scopes();
    let mut proved = Vec::new();
    let outright = joiner.steps(&scopes.shift_remove(&None).unwrap_or_default(), None)?;
    proved.extend(outright.map(|falsity| joiner.checker.entailer.open(falsity)));
    for (negation, places) in scopes {
        proved.extend(joiner.assuming(negation.expect("the others are done"), &places)?);
    }
    let Joiner { mut checker, undecided, last_false, .. } = joiner;
    let last_false = match (undecided, last_false) {
        (Some(finding), _) => return Err(finding),
        (None, Some(last_false)) => last_false,
        (None, None) => {
            let message = "there is no refutation: no step derives `$false`; this says nothing of the problem";
            return Err(Fault::limit(end, message).into());
        }
    };
    let fact = conclude(&mut checker, proved, last_false)?;
    let span = checker.steps[last_false].span;
    Ok((checker, ProofOfFalse { fact, span }))
}

impl Joiner<'_> {
    /// The steps in order, by the negation that they rest on.
    fn scopes(&mut self) -> IndexMap<Option<Term>, Vec<usize>> {
        let StepChecker { steps, plan, .. } = self.checker;
        let mut scopes = vec![NegationsUsed::None; steps.len()];
        let mut groups = IndexMap::<Option<Term>, Vec<usize>>::new();
        for &place in &plan.order {
            let dependencies = plan.dependencies(steps, place).into_iter();
            let mut scope =
                dependencies.fold(NegationsUsed::None, |scope, other| scope.and(scopes[other]));
            let claims = Vec::from_iter(steps[place].parents().filter(|&it| plan.is_claim(it)));
            if !claims.is_empty() && !plan.is_claim(place) {
                let claimed = Formula::and(claims.iter().map(|&it| self.checker.claimed(it)));
                scope = scope.and(NegationsUsed::One(self.checker.encoded(&claimed.negated())));
            }
            scopes[place] = scope;
            match scope {
                NegationsUsed::None => groups.entry(None).or_default().push(place),
                NegationsUsed::One(negation) => {
                    groups.entry(Some(negation)).or_default().push(place)
                }
                NegationsUsed::Several => {
                    let what = "rests on the negations of several conjectures, so it cannot show that each holds";
                    self.undecided
                        .get_or_insert_with(|| steps[place].fault(ErrorKind::Limit, what).into());
                }
            }
        }
        groups
    }

    /// Checks the steps. Returns the evidence of `False`, if one of them gives it.
    fn steps(
        &mut self,
        places: &[usize],
        assumption: Option<&Rc<Known>>,
    ) -> Result<Option<Fact>, Objection> {
        let mut falsity = None;
        for &place in places {
            self.done += 1;
            (self.tell)(&format!("rebuilding step {} of {}", self.done, self.checker.steps.len()));
            let known = match self.checker.check(place, assumption) {
                Ok(known) => known,
                Err(finding) if finding.fault.kind == ErrorKind::Limit => {
                    self.undecided.get_or_insert(finding);
                    self.checker.efforts = &[Effort::Usual];
                    let formula = self.checker.encoded(&self.checker.steps[place].formula);
                    Some(self.checker.entailer.grant(formula))
                }
                Err(finding) => return Err(finding),
            };
            let goal = self.checker.entailer.theory.language.falsity;
            if let Some(fact) = known.as_ref().and_then(|known| known.fact(goal)) {
                falsity = Some(fact);
                self.last_false = Some(place);
            }
            self.checker.known[place] = known;
        }
        Ok(falsity)
    }

    /// Checks the steps that rest on `negation`, and returns its negation if they refute it.
    fn assuming(
        &mut self,
        negation: Term,
        places: &[usize],
    ) -> Result<Option<Rc<Known>>, Objection> {
        let entailer = &mut self.checker.entailer;
        let outer_bindings = std::mem::take(&mut entailer.bindings);
        let outer_gens = entailer.theory.gens;
        let mut hypotheses = vec![entailer.theory.assume(negation)];
        let assumption = entailer.open(hypotheses[0].fact);
        let falsity = self.steps(places, Some(&assumption))?;

        let entailer = &mut self.checker.entailer;
        let theory = &mut entailer.theory;
        // Steps that lead nowhere go to the kernel too, in a proof of `negation ⇒ False ⇒ False`.
        let answer = falsity.unwrap_or_else(|| {
            hypotheses.push(theory.assume(theory.language.falsity));
            hypotheses[1].fact
        });
        let body = theory
            .under(std::mem::replace(&mut entailer.bindings, outer_bindings), answer.evidence);
        theory.gens = outer_gens;
        let premises = Vec::from_iter(hypotheses.iter().map(|it| it.fact.formula));
        let formula = theory.language.store.implies(&premises, theory.language.falsity);
        let evidence = theory.abs(&hypotheses, body);
        let fact = entailer.bind(Fact { formula, evidence });
        Ok(falsity.map(|_| entailer.one(fact)))
    }
}

/// The goal, from what the parts of the proof have `proved`.
fn conclude(
    checker: &mut StepChecker,
    mut proved: Vec<Rc<Known>>,
    last_false: usize,
) -> Result<Fact, Objection> {
    let conjectures = Vec::from_iter(checker.inputs.conjectures().map(|it| it.formula.clone()));
    let has_conjecture = !conjectures.is_empty();
    let conjecture = checker.encoded(&Formula::and(conjectures));
    let entailer = &mut checker.entailer;
    let falsity = entailer.theory.language.falsity;
    let mut hypotheses = Vec::new();
    let mut goal = falsity;
    if has_conjecture {
        let negation = entailer.theory.language.negation(conjecture);
        hypotheses.push(entailer.theory.assume(negation));
        proved.push(entailer.one(hypotheses[0].fact));
        goal = entailer.theory.language.negation(negation);
    }
    entailer.begin_step();
    let absurd = entailer.follows(falsity, &Premises::of(proved), Effort::Utmost);
    let Some(absurd) = absurd.and_then(|known| known.fact(falsity)) else {
        return Err(shortfall(checker, conjecture, last_false));
    };
    let body = entailer.theory.under(std::mem::take(&mut entailer.bindings), absurd.evidence);
    Ok(Fact { formula: goal, evidence: entailer.theory.abs(&hypotheses, body) })
}

/// Why the claims that are proved do not give the conjecture.
fn shortfall(checker: &mut StepChecker, conjecture: Term, last_false: usize) -> Objection {
    let StepChecker { steps, plan, .. } = *checker;
    let claims = IndexSet::<usize>::from_iter((0..steps.len()).filter(|&it| plan.is_claim(it)));
    let split = IndexSet::<usize>::from_iter(claims.iter().flat_map(|&it| steps[it].parents()));
    let parts = Vec::from_iter(claims.difference(&split).copied());
    let premises = parts.iter().map(|&it| checker.encoded(&steps[it].formula)).collect();
    let question = ModelQuestion { premises, conclusion: conjecture, free: &[] };
    if checker.inputs.conjectures().count() == 1
        && let Some(&part) = parts.iter().find(|&&it| steps[it].inference().is_some())
        && let Some(model) = checker.counter_model(&question, Effort::Utmost)
    {
        let fault = steps[part]
            .fault(ErrorKind::Rejected, "splits the conjecture into parts that do not imply it");
        return Objection { fault, counter_model: Some(model) };
    }
    let what = "ends the proof, but not all that the problem conjectures has been shown";
    steps[last_false].fault(ErrorKind::Limit, what).into()
}
