//! What each step of a proof is for, which brings in each new symbol, and the order to check them
//! in.

use super::definition::SymbolDefinition;
use super::derivation::{ProofStep, StepInferences, StepOrigin};
use super::formula::{Formula, Shape};
use super::inputs::Inputs;
use super::language::{SymbolRole, TstpLanguage};
use crate::base::{ErrorKind, Fault, cyclic_components, printable};
use crate::logic::Term;
use foldhash::HashMap;
use indexmap::{IndexMap, IndexSet};

pub enum StepPurpose {
    /// A formula of the problem that is assumed.
    Axiom,
    /// The conjecture, or a part of it. It is never taken as true.
    Claim,
    /// It follows from its parents.
    Consequence,
    Definition(SymbolDefinition),
    /// It puts these symbols for existential variables of its parents. They are new, or else are
    /// those of the parents that are choices.
    Skolemization(Vec<Term>),
    /// `premise ⇒ conclusion`, where the conclusion has these symbols for existential variables.
    Choice {
        symbols: Vec<Term>,
        premise: Formula,
        conclusion: Formula,
    },
}

pub struct CheckPlan {
    pub purposes: Vec<StepPurpose>,
    /// For each step, its symbols that the problem does not have.
    pub new_symbols: Vec<IndexSet<Term>>,
    pub introducers: HashMap<Term, usize>,
    /// For a leaf that is a claim, the conjecture of the problem that it stands for, if any.
    pub conjectures: HashMap<usize, usize>,
    /// Each step comes after its parents, and after the steps that bring in its symbols.
    pub order: Vec<usize>,
}

impl CheckPlan {
    pub fn of(
        steps: &[ProofStep],
        inputs: &Inputs,
        language: &mut TstpLanguage,
    ) -> Result<CheckPlan, Fault> {
        let mut plan = CheckPlan {
            purposes: steps.iter().map(|_| StepPurpose::Consequence).collect(),
            new_symbols: Vec::new(),
            introducers: HashMap::default(),
            conjectures: HashMap::default(),
            order: Vec::new(),
        };
        for step in steps {
            let mut symbols = language.heads(&step.formula.atoms());
            symbols.retain(|&it| language.symbol(it).is_some() && !inputs.symbols.contains(&it));
            plan.new_symbols.push(symbols);
        }
        plan.order = sorted(steps.len(), |place| steps[place].parents().collect())
            .map_err(|cycle| steps[cycle[0]].fault(ErrorKind::Rejected, "rests on itself"))?;
        plan.find_claims(steps, inputs, language);
        plan.find_introducers(steps, language);
        plan.order = sorted(steps.len(), |place| plan.dependencies(steps, place))
            .map_err(|cycle| plan.circular_symbol(steps, &cycle, language))?;
        Ok(plan)
    }

    pub fn is_claim(&self, place: usize) -> bool {
        matches!(self.purposes[place], StepPurpose::Claim)
    }

    /// Whether a parent may have an existential quantifier.
    pub fn may_skolemize(&self, steps: &[ProofStep], place: usize) -> bool {
        let mut parents = steps[place].parents();
        parents.any(|parent| self.is_claim(parent) || has_existential(&steps[parent].formula, true))
    }

    /// The symbols of a step that is a choice.
    pub fn chosen(&self, place: usize) -> &[Term] {
        match &self.purposes[place] {
            StepPurpose::Choice { symbols, .. } => symbols,
            _ => &[],
        }
    }

    /// The symbol that the step defines.
    pub fn defined(&self, place: usize) -> Option<Term> {
        match &self.purposes[place] {
            StepPurpose::Definition(definition) => Some(definition.symbol),
            _ => None,
        }
    }

    /// Its parents, and the other steps that bring in its symbols.
    pub fn dependencies(&self, steps: &[ProofStep], place: usize) -> Vec<usize> {
        let introducers = self.new_symbols[place].iter().filter_map(|it| self.introducers.get(it));
        steps[place].parents().chain(introducers.copied().filter(|&it| it != place)).collect()
    }

    /// The new symbols of a step that none of its parents has.
    pub fn unexplained(&self, steps: &[ProofStep], place: usize) -> Vec<Term> {
        let is_inherited =
            |symbol| steps[place].parents().any(|parent| self.new_symbols[parent].contains(symbol));
        self.new_symbols[place].iter().filter(|symbol| !is_inherited(*symbol)).copied().collect()
    }

    fn find_claims(&mut self, steps: &[ProofStep], inputs: &Inputs, language: &mut TstpLanguage) {
        for &place in &self.order {
            let step = &steps[place];
            self.purposes[place] = match step.inference() {
                None if inputs.is_claim(step, language) => {
                    let likeliest = inputs.candidates(step, true, language).first().copied();
                    self.conjectures.extend(likeliest.map(|input| (place, input)));
                    StepPurpose::Claim
                }
                None => StepPurpose::Axiom,
                Some(inference)
                    if (inference.splits_conjecture || step.is_conjecture)
                        && !inference.negates
                        && step.parents().any(|parent| self.is_claim(parent)) =>
                {
                    StepPurpose::Claim
                }
                Some(_) => StepPurpose::Consequence,
            };
        }
    }

    /// A step that says that it Skolemizes has the first call on a symbol.
    fn find_introducers(&mut self, steps: &[ProofStep], language: &mut TstpLanguage) {
        let order = self.order.clone();
        let inferred = order.iter().filter_map(|&place| Some((place, steps[place].inference()?)));
        for (place, inference) in inferred.clone().filter(|(_, inference)| inference.skolemizes) {
            self.offer_skolem_symbols(steps, place, inference, language);
        }
        for (place, inference) in inferred {
            if !inference.claims_to_follow && self.may_skolemize(steps, place) {
                self.offer_skolem_symbols(steps, place, inference, language);
            }
        }
        for (place, step) in steps.iter().enumerate() {
            let chosen = Vec::from_iter(step.parents().flat_map(|it| self.chosen(it)).copied());
            if !chosen.is_empty() && matches!(self.purposes[place], StepPurpose::Consequence) {
                self.purposes[place] = StepPurpose::Skolemization(chosen);
            }
            let declared = match (&step.origin, &self.purposes[place]) {
                (StepOrigin::Leaf(_), StepPurpose::Axiom) if step.is_definition => &[][..],
                (StepOrigin::Inferred(inference), StepPurpose::Consequence)
                    if inference.is_introduced && !inference.skolemizes =>
                {
                    &inference.declared
                }
                _ => continue,
            };
            let candidates = self.available(&self.new_symbols[place], declared, language);
            if let Some(definition) = SymbolDefinition::of(&step.formula, &candidates, language) {
                self.introducers.insert(definition.symbol, place);
                self.purposes[place] = StepPurpose::Definition(definition);
            }
        }
    }

    /// Those of `symbols` that a step may bring in, if it calls `declared` new.
    fn available<'a>(
        &self,
        symbols: impl IntoIterator<Item = &'a Term>,
        declared: &[String],
        language: &TstpLanguage,
    ) -> Vec<Term> {
        let is_available = |constant: &Term| {
            let symbol = language.symbol(*constant).expect("a new symbol is a symbol");
            !symbol.is_distinct()
                && !symbol.is_interpreted()
                && !self.introducers.contains_key(constant)
                && (declared.is_empty() || declared.iter().any(|text| **text == *symbol.text))
        };
        symbols.into_iter().copied().filter(is_available).collect()
    }

    fn offer_skolem_symbols(
        &mut self,
        steps: &[ProofStep],
        place: usize,
        inference: &StepInferences,
        language: &mut TstpLanguage,
    ) {
        if !matches!(self.purposes[place], StepPurpose::Consequence) {
            return;
        }
        let unexplained = self.unexplained(steps, place);
        let mut symbols = self.available(&unexplained, &inference.declared, language);
        symbols.retain(|&it| language.symbol(it).is_some_and(|it| it.role == SymbolRole::Function));
        let mut sides = None;
        if inference.parents.is_empty() {
            sides = implication(&steps[place].formula);
            let Some((premise, _)) = &sides else { return };
            let old = language.heads(&premise.atoms());
            symbols.retain(|symbol| !old.contains(symbol));
        }
        if symbols.is_empty() {
            return;
        }
        self.introducers.extend(symbols.iter().map(|&symbol| (symbol, place)));
        self.purposes[place] = match sides {
            Some((premise, conclusion)) => StepPurpose::Choice { symbols, premise, conclusion },
            None => StepPurpose::Skolemization(symbols),
        };
    }

    /// No step of `cycle` rests on itself by its parents alone, so a symbol closes it.
    fn circular_symbol(
        &self,
        steps: &[ProofStep],
        cycle: &[usize],
        language: &TstpLanguage,
    ) -> Fault {
        let members = IndexSet::<usize>::from_iter(cycle.iter().copied());
        let mut uses = IndexMap::new();
        for &user in cycle {
            for symbol in self.unexplained(steps, user) {
                let introducer = self.introducers.get(&symbol).copied();
                let other = introducer.filter(|it| *it != user && members.contains(it));
                uses.extend(other.map(|introducer| (introducer, (symbol, user))));
            }
        }
        let is_said = |&place: &usize| {
            steps[place].inference().is_none_or(|it| it.skolemizes || it.is_introduced)
        };
        let kind = if uses.keys().all(is_said) { ErrorKind::Rejected } else { ErrorKind::Limit };
        let (&introducer, &(symbol, user)) = uses.first().expect("a symbol closes the cycle");
        let what = format!(
            "brings in `{}`, which is not fresh: it depends on `{}`, which has that symbol",
            language.shown(symbol),
            printable(&steps[user].name)
        );
        steps[introducer].fault(kind, &what)
    }
}

/// The places below `count`, each after those it depends on, or else a cycle.
fn sorted(
    count: usize,
    dependencies: impl Fn(usize) -> Vec<usize>,
) -> Result<Vec<usize>, Vec<usize>> {
    let all = Vec::from_iter((0..count).map(dependencies));
    let edges =
        all.iter().enumerate().flat_map(|(from, tos)| tos.iter().map(move |&to| (from, to)));
    if let Some(cycle) = cyclic_components(count, edges).into_iter().next() {
        return Err(cycle);
    }
    // They stay in the order of the file as far as they can, so that the first fault is reported.
    let mut order = Vec::new();
    let mut is_begun = vec![false; count];
    let mut todo = Vec::from_iter((0..count).rev().map(|place| (place, false)));
    while let Some((place, is_ready)) = todo.pop() {
        if is_ready {
            order.push(place);
        } else if !std::mem::replace(&mut is_begun[place], true) {
            todo.push((place, true));
            todo.extend(all[place].iter().rev().map(|&other| (other, false)));
        }
    }
    Ok(order)
}

/// Whether it has a quantifier that is existential, where it is to be `is_true`.
fn has_existential(formula: &Formula, is_true: bool) -> bool {
    let is_true = is_true != formula.is_negated;
    match &formula.shape {
        Shape::Atom(_) => false,
        Shape::And(parts) => parts.iter().any(|part| has_existential(part, is_true)),
        Shape::Exists(_, body) => is_true || has_existential(body, is_true),
        Shape::Iff(_) => formula.has_quantifier(),
    }
}

/// Takes `∀x…. (∃y…. F) ⇒ G` apart. Both sides have the `x…` free.
fn implication(formula: &Formula) -> Option<(Formula, Formula)> {
    let (_, body) = formula.clone().without_universals();
    let Shape::And(mut denied) = body.shape else { return None };
    let premise = denied.pop_front()?;
    let is_existential = !premise.is_negated && matches!(premise.shape, Shape::Exists(..));
    (body.is_negated && is_existential).then(|| (premise, Formula::and(denied).negated()))
}
