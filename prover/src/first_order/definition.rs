//! Steps that define a new symbol. The symbol is unfolded in all evidence, and the step is proved.

use super::entailment::{Effort, Entailer};
use super::formula::{Formula, Shape, SignedAtom};
use super::ground::Refuter;
use super::known::Known;
use super::language::{SymbolRole, TstpLanguage};
use super::pairing::pair_quantifiers;
use super::statement::symbol_congruence;
use super::theory::Fact;
use crate::logic::Term;
use std::rc::Rc;

pub struct SymbolDefinition {
    pub symbol: Term,
    parameters: Vec<Term>,
    /// A term or an encoded formula, in which the parameters are the only free variables.
    body: Term,
    /// Why the step is no definition, if it is not.
    pub defect: Option<Defect>,
}

#[derive(Clone, Copy)]
pub enum Defect {
    Circular,
    /// What it is defined as has a variable that it does not take.
    FreeVariable,
}

impl SymbolDefinition {
    /// `formula` as the definition of one of `candidates`. Under its universal quantifiers it is
    /// `±d(…) <=> F`, `±d(…) | F` or `d(…) = t`, either way round.
    pub fn of(formula: &Formula, candidates: &[Term], language: &mut TstpLanguage) -> Option<Self> {
        let (variables, body) = formula.clone().without_universals();
        let mut reader = DefinitionReader { language, candidates, variables };
        let mut found = Vec::new();
        match &body.shape {
            Shape::Iff(sides) => {
                for (own, other) in [(&sides[0], &sides[1]), (&sides[1], &sides[0])] {
                    let condition = other.clone().negated_if(body.is_negated);
                    found.extend(reader.predicate(own.as_literal(), condition, true));
                }
            }
            Shape::And(denied) if body.is_negated => {
                // Vampire puts the new literal last.
                for (place, own) in denied.iter().enumerate().rev() {
                    let own = own.as_literal().map(SignedAtom::complement);
                    if own.is_some_and(|own| reader.is_candidate(own.atom)) && found.len() < 2 {
                        let mut rest = denied.clone();
                        rest.remove(place);
                        found.extend(reader.predicate(own, Formula::and(rest), false));
                    }
                }
            }
            Shape::Atom(atom) => {
                if let (Some((left, right)), false) =
                    (reader.language.sides(*atom), body.is_negated)
                {
                    found.extend(reader.function(left, right));
                    found.extend(reader.function(right, left));
                }
                found.extend(reader.predicate(body.as_literal(), Formula::and([]), false));
            }
            Shape::And(_) | Shape::Exists(..) => {}
        }
        found.into_iter().min_by_key(|definition| definition.defect.is_some())
    }

    /// For a predicate, that it holds if its body does and only then.
    pub fn equivalence(&self, language: &mut TstpLanguage) -> Vec<Term> {
        if language.symbol(self.symbol).is_some_and(|symbol| symbol.role == SymbolRole::Function) {
            return Vec::new();
        }
        let atom = language.store.apply(self.symbol, &self.parameters);
        Vec::from([[atom, self.body], [self.body, atom]].map(|[premise, conclusion]| {
            let denied = language.complement(conclusion);
            let body = language.store.implies(&[premise, denied], language.falsity);
            language.closure(body)
        }))
    }
}

struct DefinitionReader<'a> {
    language: &'a mut TstpLanguage,
    candidates: &'a [Term],
    /// Those of the universal quantifier around the definition.
    variables: Vec<Term>,
}

impl DefinitionReader<'_> {
    fn is_candidate(&self, applied: Term) -> bool {
        self.candidates.contains(&self.language.store.head(applied))
    }

    /// Makes `own` true just where `condition` is, for some values of the other variables.
    fn predicate(
        &mut self,
        own: Option<SignedAtom>,
        condition: Formula,
        is_exact: bool,
    ) -> Option<SymbolDefinition> {
        let own = own.filter(|own| self.is_candidate(own.atom))?;
        let (symbol, arguments) = self.language.store.spine(own.atom);
        let mut parameters = Vec::new();
        let mut conditions = Vec::new();
        for (argument, spare) in arguments.into_iter().zip(TstpLanguage::SPARE_VARIABLES..) {
            if self.language.is_variable(argument) && !parameters.contains(&argument) {
                parameters.push(argument);
            } else {
                let parameter = self.language.variable(spare);
                parameters.push(parameter);
                conditions.push(Formula::atom(self.language.equation(parameter, argument)));
            }
        }
        let condition = Formula::and(conditions.into_iter().chain([condition]));
        let open = self.language.encode(&condition);
        let taken = self.language.variables(own.atom);
        let mut others = self.language.variables(open);
        others.retain(|it| self.variables.contains(it) && !parameters.contains(it));
        let has_free = is_exact && others.iter().any(|variable| !taken.contains(variable));
        let body = Formula::exists(others, condition).negated_if(!own.is_positive);
        let body = self.language.encode(&body);
        Some(self.definition(symbol, parameters, body, has_free))
    }

    fn function(&mut self, own: Term, body: Term) -> Option<SymbolDefinition> {
        let (symbol, arguments) = self.language.store.spine(own);
        let parameters = self.language.variables(own);
        let has_free = self.language.variables(body).iter().any(|it| !parameters.contains(it));
        (self.is_candidate(own) && arguments[..] == parameters[..])
            .then(|| self.definition(symbol, parameters, body, has_free))
    }

    fn definition(
        &mut self,
        symbol: Term,
        parameters: Vec<Term>,
        body: Term,
        has_free: bool,
    ) -> SymbolDefinition {
        let is_circular = self.language.store.constants(body).contains(&symbol);
        let defect = if is_circular {
            Some(Defect::Circular)
        } else {
            has_free.then_some(Defect::FreeVariable)
        };
        SymbolDefinition { symbol, parameters, body, defect }
    }
}

impl Entailer {
    /// Proves the step `formula`, which `definition` was read from and which has no defect.
    pub fn define(
        &mut self,
        definition: &SymbolDefinition,
        formula: Term,
        has_equality: bool,
    ) -> Option<Rc<Known>> {
        let SymbolDefinition { symbol, ref parameters, body, .. } = *definition;
        let theory = &mut self.theory;
        let unfolded = theory.definitions.apply(&mut theory.language.store, body);
        let unfolded = theory.language.store.bind_metas(parameters, unfolded);
        theory.definitions.add(symbol, parameters.len(), unfolded);
        if has_equality && !parameters.is_empty() {
            let congruence = symbol_congruence(&mut self.theory.language, symbol);
            let fact = self.prove_unfolded(congruence, true)?;
            self.theory.defined_congruences.insert(symbol, fact);
        }
        let mut conjuncts = Vec::new();
        for conjunct in self.theory.language.conjuncts(formula) {
            conjuncts.push((conjunct, self.prove_unfolded(conjunct, false)?));
        }
        Some(Known::new(formula, None, conjuncts, &mut self.theory.language))
    }

    /// The fact denies the head of `goal`, since a head may unfold to what is no atom.
    fn prove_unfolded(&mut self, goal: Term, is_congruence: bool) -> Option<Fact> {
        let theory = &mut self.theory;
        let formula = theory.language.as_denial(goal);
        let unfolded = theory.definitions.apply(&mut theory.language.store, formula);
        self.allow(Effort::Utmost, 0);
        let mut refuter = Refuter::new(&mut self.theory, unfolded);
        if is_congruence {
            let values = refuter.goal_eigenvariables();
            let language = &mut refuter.theory.language;
            if let [.., from, denied] = language.instance(unfolded, &values).premises[..]
                && let Some(to) = language.negated(denied)
            {
                pair_quantifiers(&mut refuter, from, to);
            }
        }
        let evidence = refuter.prove()?.evidence;
        Some(self.bind(Fact { formula, evidence }))
    }
}
