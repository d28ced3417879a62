//! Equality up to associativity and commutativity: both sides are sorted, by instances of those
//! laws.

use super::clause::{ParentClause, matches};
use crate::first_order::formula::SignedAtom;
use crate::first_order::theory::{DenialInstance, HornTheory};
use crate::logic::Term;
use foldhash::HashMap;

pub struct Sorter<'a> {
    theory: &'a mut HornTheory,
    /// The parents that are one equation.
    laws: Vec<&'a ParentClause>,
    /// What the results so far rest on.
    pub instances: Vec<DenialInstance>,
}

impl<'a> Sorter<'a> {
    pub fn new(
        theory: &'a mut HornTheory,
        parents: impl Iterator<Item = &'a ParentClause>,
    ) -> Self {
        let laws = parents.filter(|parent| parent.literals.len() == 1).collect();
        Sorter { theory, laws, instances: Vec::new() }
    }

    /// Whether `atom` is an equation whose sides are the same once they are sorted.
    pub fn holds(&mut self, atom: Term) -> bool {
        let Some((left, right)) = self.theory.language.sides(atom) else { return false };
        let sorted = self.sorted(&[left, right]);
        sorted[&left] == sorted[&right]
    }

    /// The sorted form of each of `roots` and their subterms.
    pub fn sorted(&mut self, roots: &[Term]) -> HashMap<Term, Term> {
        let mut sorted = HashMap::default();
        for term in self.theory.language.subterms(roots) {
            let (symbol, arguments) = self.theory.language.store.spine(term);
            let arguments = Vec::from_iter(arguments.iter().map(|argument| sorted[argument]));
            let merged = match arguments[..] {
                [first, second] => {
                    self.merge(symbol, first, second).or_else(|| self.insert(symbol, first, second))
                }
                _ => None,
            };
            let store = &mut self.theory.language.store;
            sorted.insert(term, merged.unwrap_or_else(|| store.apply(symbol, &arguments)));
        }
        sorted
    }

    /// Notes the instance of a law that says `left = right`, if there is one.
    fn cite(&mut self, left: Term, right: Term) -> Option<()> {
        let language = &mut self.theory.language;
        let wanted = SignedAtom { is_positive: true, atom: language.equation(left, right) };
        let instance = self.laws.iter().find_map(|law| {
            let bindings = matches(language, law.literals[0], wanted, &law.no_bindings()).pop()?;
            let values = bindings.iter().map(|value| value.unwrap_or(language.any)).collect();
            Some(DenialInstance { fact: law.fact, values })
        })?;
        self.instances.push(instance);
        Some(())
    }

    fn sum(&mut self, symbol: Term, first: Term, second: Term) -> Term {
        self.theory.language.store.apply(symbol, &[first, second])
    }

    /// The first summand of a sorted sum, and the sum of the others if there are any.
    fn split(&self, symbol: Term, sum: Term) -> (Term, Option<Term>) {
        match self.theory.language.store.spine(sum) {
            (head, arguments) if head == symbol => (arguments[0], Some(arguments[1])),
            _ => (sum, None),
        }
    }

    /// Where the only law is `x + (y + z) = y + (x + z)`, a sum is a list whose end stays in place.
    /// This puts `item` into the sorted `list`.
    fn insert(&mut self, symbol: Term, item: Term, mut list: Term) -> Option<Term> {
        let mut front = Vec::new();
        while let (least, Some(rest)) = self.split(symbol, list)
            && least < item
            && !self.theory.is_spent()
        {
            let before = self.sum(symbol, item, list);
            let tail = self.sum(symbol, item, rest);
            let after = self.sum(symbol, least, tail);
            self.cite(before, after)?;
            front.push(least);
            list = rest;
        }
        front.push(item);
        Some(front.into_iter().rfold(list, |rest, summand| self.sum(symbol, summand, rest)))
    }

    /// The sorted sum of two sorted sums, as in a merge sort. `None` if a law is missing.
    fn merge(&mut self, symbol: Term, mut left: Term, mut right: Term) -> Option<Term> {
        let mut front = Vec::new();
        loop {
            if self.theory.is_spent() {
                return None;
            }
            let (first_right, _) = self.split(symbol, right);
            let (first_left, _) = self.split(symbol, left);
            if first_right < first_left {
                let before = self.sum(symbol, left, right);
                std::mem::swap(&mut left, &mut right);
                let after = self.sum(symbol, left, right);
                self.cite(before, after)?;
            }
            let (least, rest) = self.split(symbol, left);
            front.push(least);
            let Some(rest) = rest else { break };
            let before = self.sum(symbol, left, right);
            let tail = self.sum(symbol, rest, right);
            let after = self.sum(symbol, least, tail);
            self.cite(before, after)?;
            left = rest;
        }
        Some(front.into_iter().rfold(right, |rest, summand| self.sum(symbol, summand, rest)))
    }
}
