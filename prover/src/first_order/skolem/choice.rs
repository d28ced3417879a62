//! Binds Skolem symbols for the rest of the proof.

use super::form::SkolemChoice;
use crate::first_order::entailment::{Effort, Entailer};
use crate::first_order::ground::Refuter;
use crate::first_order::language::TstpLanguage;
use crate::first_order::theory::Fact;
use crate::logic::Term;
use foldhash::HashMap;

impl SkolemChoice {
    /// `∀x…. (∃y…. F) ⇒ F[f x…/y…]`, with its conclusion denied.
    pub fn formula(&self, language: &mut TstpLanguage) -> Term {
        let denied = language.complement(self.after);
        let body = language.store.implies(&[self.before, denied], language.falsity);
        language.forall(&self.arguments, body)
    }
}

/// `formula` with the constants `symbols` made the variables of new quantifiers.
fn quantified_over(symbols: &[Term], formula: Term, language: &mut TstpLanguage) -> Term {
    let variables = Vec::from_iter((0..symbols.len() as u32).map(|it| language.variable(it)));
    let places: HashMap<Term, Term> = symbols.iter().copied().zip(variables.clone()).collect();
    let open = language.store.replace_subterms(formula, |_, term| places.get(&term).copied());
    language.forall(&variables, open)
}

impl Entailer {
    /// Returns the choice's formula as a fact.
    pub(super) fn introduce(&mut self, choice: &SkolemChoice) -> Option<Fact> {
        let language = &mut self.theory.language;
        // An axiom of choice for a function that its own premise speaks of could be false.
        let premise = self.theory.definitions.apply(&mut language.store, choice.before);
        if language.store.constants(premise).iter().any(|symbol| choice.symbols.contains(symbol)) {
            return None;
        }
        let formula = choice.formula(language);
        let refuted = language.negation(formula);
        let always_refuted = quantified_over(&choice.symbols, refuted, language);
        let exists = match choice.arguments[..] {
            [] => self.prove_constants(choice, always_refuted)?,
            _ => self.assume_functions(choice, always_refuted),
        };
        for &symbol in &choice.symbols {
            let eigenvariable = self.theory.language.store.eigen(self.theory.gens);
            self.theory.skolems.add(symbol, 0, eigenvariable);
            self.theory.gens += 1;
        }
        Some(self.pass(exists, choice.symbols.len() as u32, &[formula])[0])
    }

    /// Constants need no axiom: they are the witnesses of the quantifier.
    fn prove_constants(&mut self, choice: &SkolemChoice, always_refuted: Term) -> Option<Fact> {
        let language = &mut self.theory.language;
        let goal = language.negation(always_refuted);
        let none = language.complement(choice.before);
        self.allow(Effort::Utmost, 0);
        let mut refuter = Refuter::new(&mut self.theory, goal);
        let mut chosen = Vec::new();
        let mut rest = Vec::new();
        for (witness, &is_replaced) in refuter.witnesses(none).into_iter().zip(&choice.is_replaced)
        {
            if is_replaced { chosen.push(witness) } else { rest.push(witness) }
        }
        refuter.instantiate(always_refuted, &chosen);
        let language = &mut refuter.theory.language;
        let places: HashMap<Term, Term> = choice.symbols.iter().copied().zip(chosen).collect();
        let after = language.store.replace_subterms(choice.after, |_, it| places.get(&it).copied());
        let none_after = language.complement(after);
        refuter.instantiate(none_after, &rest);
        refuter.prove()
    }

    /// The axiom is closed: it speaks of all values of the earlier Skolem symbols.
    fn assume_functions(&mut self, choice: &SkolemChoice, always_refuted: Term) -> Fact {
        let theory = &mut self.theory;
        let formula = theory.language.negation(always_refuted);
        let unfolded = theory.definitions.apply(&mut theory.language.store, formula);
        let mut earlier = theory.language.store.constants(unfolded);
        earlier.retain(|symbol| theory.skolems.has(*symbol));
        let closed = quantified_over(&earlier, unfolded, &mut theory.language);
        let axiom = theory.statement.choice(&mut theory.language, choice.symbols[0], closed);
        let evidence = theory.axiom(axiom).evidence;
        Fact { formula, evidence: theory.instantiate(evidence, &earlier) }
    }
}
