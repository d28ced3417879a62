//! Proves one step, or says why it is wrong, or says that it can do neither.

use super::definition::{Defect, Definition};
use super::derivation::{Inference, Step};
use super::entailment::{Effort, Entailer};
use super::formula::Formula;
use super::known::{Known, Premises};
use super::leaves::Inputs;
use super::model::{Question, counter_model};
use super::plan::{Plan, Purpose};
use super::skolem::{Skolemization, Skolemized};
use crate::base::{ErrorKind, Fault, printable};
use crate::logic::{AxiomId, Term};
use foldhash::HashMap;
use std::rc::Rc;

const UNDECIDED: &str =
    "could not be rebuilt within the limits, which says nothing of it; --budget raises one";

/// Why a step is not accepted.
pub struct Finding {
    pub fault: Fault,
    pub counter_model: Option<String>,
}

impl From<Fault> for Finding {
    fn from(fault: Fault) -> Self {
        Finding { fault, counter_model: None }
    }
}

pub struct Checker<'a> {
    pub entailer: Entailer,
    pub steps: &'a [Step],
    pub plan: &'a Plan,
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

impl Checker<'_> {
    pub fn encoded(&mut self, formula: &Formula) -> Term {
        self.entailer.theory.language.encode(formula)
    }

    /// `assumption` is the negation of the claims that this part of the proof refutes.
    pub fn check(
        &mut self,
        place: usize,
        assumption: Option<&Rc<Known>>,
    ) -> Result<Option<Rc<Known>>, Finding> {
        let step = &self.steps[place];
        let known = match (&self.plan.purposes[place], step.inference()) {
            (Purpose::Claim, None) => return self.conjecture(place).map(|()| None),
            (Purpose::Claim, Some(_)) => return Ok(None),
            (Purpose::Definition(definition), _) => self.definition(step, definition),
            (_, None) => self.axiom(step),
            (_, Some(inference)) => self.inferred(place, inference, assumption),
        };
        known.map(Some)
    }

    pub fn counter_model(&mut self, question: &Question, effort: Effort) -> Option<String> {
        let divisor = if effort == Effort::Usual { 50 } else { 3 };
        self.entailer.theory.allow(self.entailer.budget / divisor);
        counter_model(question, &mut self.entailer.theory)
    }

    fn input(&mut self, input: usize) -> Rc<Known> {
        let axiom = self.axioms[input].expect("it is no conjecture");
        let opened = self.opened_inputs.entry(input).or_insert_with(|| {
            let fact = self.entailer.theory.axiom(axiom);
            self.entailer.open(fact)
        });
        opened.clone()
    }

    fn axiom(&mut self, leaf: &Step) -> Result<Rc<Known>, Finding> {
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
                let question = Question { premises: vec![premise], conclusion: formula, free: &[] };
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
        Err(Finding { fault, counter_model: model })
    }

    fn are_clauses<const N: usize>(&mut self, formulas: [Term; N]) -> bool {
        let language = &mut self.entailer.theory.language;
        formulas.into_iter().all(|formula| match language.conjuncts(formula)[..] {
            [clause] => language.literals(clause).is_some(),
            _ => false,
        })
    }

    /// What a claim stands for. For a leaf, that is the problem's own formula.
    pub fn claimed(&self, place: usize) -> Formula {
        let input = self.plan.conjectures.get(&place).map(|&input| &self.inputs.all[input].formula);
        input.unwrap_or(&self.steps[place].formula).clone()
    }

    /// The proof does not rest on the leaf's own formula, so this only looks for a difference.
    fn conjecture(&mut self, place: usize) -> Result<(), Finding> {
        let leaf = &self.steps[place];
        let own = self.encoded(&leaf.formula);
        let claimed = self.encoded(&self.claimed(place));
        let mut directions =
            [[own, claimed], [claimed, own]].into_iter().filter(|_| own != claimed);
        let counter_model = directions.find_map(|[premise, conclusion]| {
            let question = Question { premises: vec![premise], conclusion, free: &[] };
            self.counter_model(&question, Effort::Usual)
        });
        if counter_model.is_none() && self.plan.conjectures.contains_key(&place) {
            return Ok(());
        }
        let fault = leaf.fault(ErrorKind::Rejected, "is not a conjecture of the problem");
        Err(Finding { fault, counter_model })
    }

    fn definition(&mut self, step: &Step, definition: &Definition) -> Result<Rc<Known>, Finding> {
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

    fn inferred(
        &mut self,
        place: usize,
        inference: &Inference,
        assumption: Option<&Rc<Known>>,
    ) -> Result<Rc<Known>, Finding> {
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
        free.retain(|&it| !inference.claims_to_follow && self.is_own(it, place));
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
                return Err(Finding { fault, counter_model: Some(model) });
            }
        }
        Err(step.fault(ErrorKind::Limit, UNDECIDED).into())
    }

    /// A Skolem form implies its parent. One that does not has captured a variable, or the like.
    fn keeps_all(&mut self, place: usize, stated: Term, parent: Term) -> Result<(), Finding> {
        let is_exact = self.skolem_forms.get(&place).is_some_and(|form| form.formula == stated);
        let question = Question { premises: vec![stated], conclusion: parent, free: &[] };
        if !is_exact && let Some(model) = self.counter_model(&question, Effort::Usual) {
            let what =
                "is not a Skolem form of its parent, since it can be true where that is false";
            let fault = self.steps[place].fault(ErrorKind::Rejected, what);
            return Err(Finding { fault, counter_model: Some(model) });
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
    ) -> Question<'a> {
        for symbol in defined {
            if let Purpose::Definition(definition) =
                &self.plan.purposes[self.plan.introducers[symbol]]
            {
                premises.extend(definition.equivalence(&mut self.entailer.theory.language));
            }
        }
        Question { premises, conclusion, free }
    }

    fn premises(&self, inference: &Inference, assumption: Option<&Rc<Known>>) -> Premises {
        let known = |place: &usize| self.known[*place].as_ref().or(assumption).cloned();
        let all = |places: &[usize]| places.iter().filter_map(known).collect();
        let others = inference.parents.iter().filter(|&&it| self.plan.defined(it).is_none());
        Premises {
            all: inference.parents.iter().filter_map(known).collect(),
            first: all(&inference.first),
            links: inference.links.iter().map(|link| (link.rule, all(&link.others))).collect(),
            defined: inference.parents.iter().filter_map(|&it| self.plan.defined(it)).collect(),
            besides_definitions: others.filter_map(known).collect(),
        }
    }

    /// Whether the step may choose what `symbol` means. Steps with the same parents choose together.
    fn is_own(&self, symbol: Term, place: usize) -> bool {
        let language = &self.entailer.theory.language;
        let is_fixed =
            language.symbol(symbol).is_none_or(|it| it.is_distinct() || it.is_interpreted());
        let parents = |place: usize| Vec::from_iter(self.steps[place].parents());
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
            Purpose::Skolemization(symbols) => {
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
            Purpose::Choice { symbols, premise: parent, conclusion } => {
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

    fn joined_parents(&self, step: &Step) -> Formula {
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
    fn stale_symbol(&mut self, place: usize, inference: &Inference) -> Option<Fault> {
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

    fn complaint(&self, inference: &Inference, free: &[Term]) -> String {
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
