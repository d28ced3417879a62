//! Looks for a small structure in which the parents of a step are true and the step is false.

mod grounding;
mod structure;

use super::language::SymbolRole;
use super::theory::HornTheory;
use crate::logic::Term;
use grounding::{Grounder, Spent};
use structure::Structure;

const LARGEST: usize = 12;

/// Whether a conclusion follows from premises. Each is a closed formula, encoded.
pub struct ModelQuestion<'a> {
    pub premises: Vec<Term>,
    pub conclusion: Term,
    /// Symbols that the step may give any meaning. It has to be false with each.
    pub free: &'a [Term],
}

/// A counter-model in words. `None` if none is found within the theory's budget.
pub fn counter_model(question: &ModelQuestion, theory: &mut HornTheory) -> Option<String> {
    let language = &mut theory.language;
    let formulas = question.premises.iter().chain([&question.conclusion]);
    let constants = formulas.flat_map(|&formula| language.store.constants(formula));
    let mut symbols = Vec::from_iter(indexmap::IndexSet::<Term>::from_iter(constants));
    symbols.retain(|it| language.symbol(*it).is_some() && !question.free.contains(it));
    if symbols.iter().filter_map(|&it| language.symbol(it)).any(|it| it.is_interpreted()) {
        return None;
    }
    for size in 1..=LARGEST {
        if let Some(structure) = of_size(size, question, &symbols, theory).ok()? {
            let domain = Vec::from_iter((0..size).map(|element| element.to_string())).join(", ");
            let mut lines = vec![format!("the counter-model has the domain {{{domain}}}")];
            lines.extend(structure.lines(&symbols, &theory.language));
            return Some(lines.join("\n  "));
        }
    }
    None
}

fn of_size(
    size: usize,
    question: &ModelQuestion,
    symbols: &[Term],
    theory: &mut HornTheory,
) -> Result<Option<Structure>, Spent> {
    let mut grounder = Grounder::new(size);
    let is_constant = |&it: &Term| {
        theory
            .language
            .symbol(it)
            .is_some_and(|it| it.role == SymbolRole::Function && it.arity == 0)
    };
    let constants = Vec::from_iter(symbols.iter().copied().filter(is_constant));
    let objects =
        Vec::from_iter(constants.iter().copied().filter(|&it| theory.language.is_distinct(it)));
    if objects.len() > size {
        return Ok(None);
    }
    for (place, &object) in objects.iter().enumerate() {
        for &other in objects[..place].iter() {
            grounder.separate(object, other, theory);
        }
    }
    // Elements can be renamed, so the constants take them in order.
    for (&constant, count) in constants.iter().zip(1..size) {
        grounder.restrict(constant, count, theory);
    }
    for &premise in &question.premises {
        grounder.require(premise, true, theory)?;
    }
    loop {
        grounder.require(question.conclusion, false, theory)?;
        let Some(structure) = grounder.solve(theory)? else { return Ok(None) };
        match rescue(question, &structure, symbols, theory)? {
            Some(meanings) => grounder.fix(meanings),
            None => return Ok(is_counter_model(question, &structure, theory)?.then_some(structure)),
        }
    }
}

/// Meanings for the free symbols that make the conclusion true in `structure`.
fn rescue(
    question: &ModelQuestion,
    structure: &Structure,
    symbols: &[Term],
    theory: &mut HornTheory,
) -> Result<Option<Structure>, Spent> {
    if question.free.is_empty() {
        return Ok(None);
    }
    let mut grounder = Grounder::new(structure.size);
    grounder.fix(structure.only(symbols));
    grounder.require(question.conclusion, true, theory)?;
    Ok(grounder.solve(theory)?.map(|meanings| meanings.only(question.free)))
}

fn is_counter_model(
    question: &ModelQuestion,
    structure: &Structure,
    theory: &mut HornTheory,
) -> Result<bool, Spent> {
    for &premise in &question.premises {
        if !structure.satisfies(premise, theory).ok_or(Spent)? {
            return Ok(false);
        }
    }
    Ok(!structure.satisfies(question.conclusion, theory).ok_or(Spent)?)
}
