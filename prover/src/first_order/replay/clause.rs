//! Clauses as replay holds them, and subsumption.

use crate::first_order::formula::SignedAtom;
use crate::first_order::language::TstpLanguage;
use crate::first_order::theory::{Fact, HornTheory};
use crate::logic::{Bindings, Node, Term};

/// A fact that is a clause. The variables of its literals are `Bound`.
pub struct ParentClause {
    pub fact: Fact,
    pub variables: usize,
    pub literals: Vec<SignedAtom>,
}

impl ParentClause {
    pub fn of(language: &mut TstpLanguage, fact: Fact) -> Option<ParentClause> {
        let variables = language.store.variable_count(fact.formula) as usize;
        Some(ParentClause { fact, variables, literals: language.literals(fact.formula)? })
    }

    pub fn no_bindings(&self) -> Bindings {
        smallvec::smallvec![None; self.variables]
    }

    /// Its literals about these terms.
    pub fn instance(&self, language: &mut TstpLanguage, values: &[Term]) -> Vec<SignedAtom> {
        mapped(&self.literals, |atom| language.store.instantiate(atom, values))
    }
}

/// A clause on the way to a conclusion. Its variables are the metavariables below `variables`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ReplayClause {
    pub variables: u32,
    pub literals: Vec<SignedAtom>,
}

impl ReplayClause {
    /// Leaves out repeated literals, and those that are plainly false.
    pub fn tidy(
        language: &mut TstpLanguage,
        variables: u32,
        literals: &[SignedAtom],
    ) -> ReplayClause {
        let mut kept = indexmap::IndexSet::<SignedAtom, foldhash::fast::RandomState>::default();
        for &literal in literals {
            let is_false = match language.sides(literal.atom) {
                Some((left, right)) if left == right => !literal.is_positive,
                Some((left, right)) => {
                    literal.is_positive && language.is_distinct(left) && language.is_distinct(right)
                }
                None => false,
            };
            let flipped = language.flipped(literal.atom).map(|atom| SignedAtom { atom, ..literal });
            if !is_false && !flipped.is_some_and(|flipped| kept.contains(&flipped)) {
                kept.insert(literal);
            }
        }
        language.store.work += 2 * literals.len() as u64;
        ReplayClause { variables, literals: kept.into_iter().collect() }
    }

    /// Its literals as patterns, in which metavariable `n` is the `n`th of the bindings.
    pub fn patterns(&self, language: &mut TstpLanguage) -> Vec<SignedAtom> {
        mapped(&self.literals, |atom| {
            let bound = |number| Node::Bound(self.variables - 1 - number);
            language.store.replace_metas(atom, |store, number| store.make(bound(number)))
        })
    }

    pub fn atoms(&self) -> Vec<Term> {
        self.literals.iter().map(|literal| literal.atom).collect()
    }
}

pub fn mapped(literals: &[SignedAtom], mut change: impl FnMut(Term) -> Term) -> Vec<SignedAtom> {
    literals.iter().map(|&literal| SignedAtom { atom: change(literal.atom), ..literal }).collect()
}

/// Each way to extend `bindings` so that `pattern` is `target`. An equation may be turned round.
pub fn matches(
    language: &mut TstpLanguage,
    pattern: SignedAtom,
    target: SignedAtom,
    bindings: &Bindings,
) -> Vec<Bindings> {
    language.store.work += 1;
    let store = &language.store;
    if pattern.is_positive != target.is_positive
        || store.head(pattern.atom) != store.head(target.atom)
    {
        return Vec::new();
    }
    let mut found = Vec::new();
    for atom in [target.atom].into_iter().chain(language.flipped(target.atom)) {
        let mut extended = bindings.clone();
        if language.store.matches(pattern.atom, atom, &mut extended) && !found.contains(&extended) {
            found.push(extended);
        }
    }
    found
}

/// Extends `bindings` so that each of `patterns` is one of `targets`.
pub fn subsume(
    theory: &mut HornTheory,
    patterns: &[SignedAtom],
    targets: &[SignedAtom],
    bindings: Bindings,
) -> Option<Bindings> {
    let mut todo = vec![(bindings, patterns.to_vec())];
    while let Some((bindings, mut left)) = todo.pop() {
        if theory.is_spent() {
            return None;
        }
        // The literal with the fewest ways goes first. One with a single way needs no comparing.
        let mut fewest: Option<(usize, Vec<Bindings>)> = None;
        for (place, &pattern) in left.iter().enumerate().rev() {
            let mut ways = Vec::new();
            for &target in targets.iter().rev() {
                ways.extend(matches(&mut theory.language, pattern, target, &bindings));
            }
            let is_forced = ways.len() <= 1;
            if fewest.as_ref().is_none_or(|(_, best)| ways.len() < best.len()) {
                fewest = Some((place, ways));
            }
            if is_forced {
                break;
            }
        }
        let Some((place, ways)) = fewest else { return Some(bindings) };
        left.swap_remove(place);
        todo.extend(ways.into_iter().map(|extended| (extended, left.clone())));
    }
    None
}
