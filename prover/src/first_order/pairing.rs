//! Instances for a step that keeps the quantifiers of a formula where they are.
//!
//! Where a quantifier of the goal has witnesses, its counterpart in the premise is used about them.
//! A wrong guess only adds an instance that is of no use.

use super::ground::Refuter;
use super::language::TstpLanguage;
use crate::logic::{Node, Term};
use foldhash::HashSet;
use indexmap::IndexSet;
use std::collections::BTreeSet;

/// Breaking a tie goes through the whole formula, so it is done no more often for one quantifier.
const MOST_TIES: usize = 8;

/// A quantified denial, and whether it has to be true for the formula around it to be.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SignedDenial {
    denial: Term,
    is_positive: bool,
}

/// Says how to get from the closed formula `premise` to the refuter's `goal`.
pub fn pair_with_goal(refuter: &mut Refuter, mut premise: Term, goal: Term) {
    let values = refuter.goal_eigenvariables();
    if refuter.theory.language.store.variable_count(premise) as usize == values.len() {
        let own = reordered(&mut refuter.theory.language, &values, goal, premise);
        refuter.instantiate(premise, &own);
        premise = opened(&mut refuter.theory.language, premise, &own);
    }
    let goal = opened(&mut refuter.theory.language, goal, &values);
    pair_quantifiers(refuter, premise, goal);
}

/// Says how to get from one ground formula to another.
pub fn pair_quantifiers(refuter: &mut Refuter, from: Term, to: Term) {
    let mut seen = HashSet::default();
    let mut todo = vec![(from, to)];
    while let Some((from, to)) = todo.pop()
        && !refuter.theory.is_spent()
    {
        for (given, wanted) in counterparts(&mut refuter.theory.language, from, to) {
            if seen.insert((given, wanted)) {
                let values = refuter.witnesses(wanted);
                let own = reordered(&mut refuter.theory.language, &values, wanted, given);
                refuter.instantiate(given, &own);
                let language = &mut refuter.theory.language;
                todo.push((opened(language, given, &own), opened(language, wanted, &values)));
            }
        }
    }
}

/// `values` are for the variables of `wanted`. Gives each to the variable of `given` that is used
/// alike.
fn reordered(language: &mut TstpLanguage, values: &[Term], wanted: Term, given: Term) -> Vec<Term> {
    let blanks = Vec::from_iter((0..values.len() as u32).map(|number| language.variable(number)));
    let mut of_wanted = blanks.clone();
    let mut of_given = blanks;
    let mut ties_left = MOST_TIES;
    loop {
        let (usages, theirs) = ranked_variables(language, wanted, &of_wanted);
        let (_, ours) = ranked_variables(language, given, &of_given);
        // Of variables that are used alike, one is settled. That tells the others apart.
        let tie = if ties_left > 0 {
            usages.windows(2).position(|pair| pair[0] == pair[1])
        } else {
            None
        };
        for rank in tie.map_or(0..theirs.len(), |tie| tie..tie + 1) {
            let value = values[theirs[rank]];
            of_wanted[theirs[rank]] = value;
            of_given[ours[rank]] = value;
        }
        if tie.is_none() {
            return of_given;
        }
        ties_left -= 1;
    }
}

/// The places among `variables` that have no value yet, in the order of how `denial` uses them, and
/// beside them those uses.
fn ranked_variables(
    language: &mut TstpLanguage,
    denial: Term,
    variables: &[Term],
) -> (Vec<BTreeSet<Term>>, Vec<usize>) {
    let mut ranked = Vec::from_iter(uses(language, denial, variables).into_iter().zip(0..));
    ranked.retain(|&(_, place): &(_, usize)| language.is_variable(variables[place]));
    ranked.sort();
    ranked.into_iter().unzip()
}

/// For each of `variables` that is still a metavariable, the atoms of `denial` that it stands in.
/// There it is one blank, and any other variable is another.
fn uses(language: &mut TstpLanguage, denial: Term, variables: &[Term]) -> Vec<BTreeSet<Term>> {
    let mut uses = vec![BTreeSet::new(); variables.len()];
    let this = language.truth;
    let other = language.any;
    let mut seen = HashSet::default();
    let mut todo = vec![opened(language, denial, variables)];
    while let Some(formula) = todo.pop() {
        match language.store.node(formula) {
            _ if !language.store.has_meta(formula) || !seen.insert(formula) => {}
            Node::Forall(body) => todo.push(body),
            Node::Implies(premise, rest) => todo.extend([premise, rest]),
            _ => {
                let atom = language.store.replace_bound(formula, |_, _| other);
                for variable in language.variables(atom) {
                    let Node::Meta(own) = language.store.node(variable) else { continue };
                    let shape = language
                        .store
                        .replace_metas(atom, |_, it| if it == own { this } else { other });
                    let flipped = language.flipped(shape).unwrap_or(shape);
                    uses[own as usize].insert(shape.min(flipped));
                }
            }
        }
    }
    uses
}

fn opened(language: &mut TstpLanguage, formula: Term, values: &[Term]) -> Term {
    let body = language.store.body(formula);
    language.store.instantiate(body, values)
}

/// Pairs of quantified denials, such that `from` implies `to` if each first implies its second.
fn counterparts(language: &mut TstpLanguage, from: Term, to: Term) -> Vec<(Term, Term)> {
    let [own, others] = [from, to].map(|formula| outermost(language, formula));
    let mut left = Vec::from_iter(own.difference(&others).copied());
    let mut right = Vec::from_iter(others.difference(&own).copied());
    let mut pairs = Vec::new();
    // Those with the same symbols go together. Any that are left go in order.
    for compares_symbols in [true, false] {
        let mut key = |SignedDenial { denial, is_positive }: SignedDenial| {
            let mut symbols = language.store.constants(denial);
            if !compares_symbols {
                symbols.clear();
            }
            symbols.sort_unstable();
            (is_positive, language.store.variable_count(denial), symbols)
        };
        let mut waiting = foldhash::HashMap::<_, Vec<SignedDenial>>::default();
        for &occurrence in left.iter().rev() {
            waiting.entry(key(occurrence)).or_default().push(occurrence);
        }
        let mut paired = HashSet::default();
        right.retain(|&other| {
            let Some(own) = waiting.get_mut(&key(other)).and_then(Vec::pop) else { return true };
            paired.insert(own);
            pairs.push(if own.is_positive {
                (own.denial, other.denial)
            } else {
                (other.denial, own.denial)
            });
            false
        });
        left.retain(|own| !paired.contains(own));
    }
    pairs
}

/// The quantifiers of `formula` that stand under no other, from left to right.
fn outermost(language: &mut TstpLanguage, formula: Term) -> IndexSet<SignedDenial> {
    let mut found = IndexSet::new();
    let mut seen = HashSet::default();
    let mut todo = vec![(formula, true)];
    while let Some((formula, is_positive)) = todo.pop() {
        language.store.work += 1;
        match language.denial(formula) {
            None => {}
            Some(_) if !seen.insert((formula, is_positive)) => {}
            Some(denial) if denial.variables > 0 => {
                found.insert(SignedDenial { denial: formula, is_positive });
            }
            Some(denial) => {
                todo.extend(denial.head.map(|head| (head, is_positive)));
                todo.extend(denial.premises.iter().rev().map(|&premise| (premise, !is_positive)));
            }
        }
    }
    found
}
