//! Superclasses, as sugar. They become premises of each axiom of the class, and further
//! assumptions wherever the class is assumed. There is no selector, so no cycle runs through one.

use crate::logic::{Clause, Store, Term, Terms};
use foldhash::HashMap;
use indexmap::IndexSet;

/// The most that premises may nest in a formula with sugar. It bounds the recursion here.
pub const MOST_NESTED: usize = 100;
/// The most assumptions that one formula may gain.
const MOST_ASSUMED: usize = 100_000;

/// Why a formula with sugar has no translation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstacle {
    TooNested,
    EndlessSuperclasses,
    /// This family has fewer arguments than its equations.
    Unsaturated(Term),
    /// This family is applied to the variable of an inner quantifier.
    UnderQuantifier(Term),
}

#[derive(Default)]
pub struct Superclasses {
    /// For each class, the clause `superclasses ⇒ class`.
    declared: HashMap<Term, Clause>,
}

/// One translation.
struct Expansion<'a> {
    superclasses: &'a Superclasses,
    store: &'a mut Store,
    next_variable: u32,
    assumed: usize,
}

impl Superclasses {
    pub fn declare(&mut self, store: &mut Store, formula: Term) {
        let clause = Clause::of(store, formula);
        self.declared.insert(store.head(clause.head), clause);
    }

    fn bear_on(&self, store: &mut Store, formula: Term) -> bool {
        !self.declared.is_empty()
            && store.constants(formula).iter().any(|each| self.declared.contains_key(each))
    }

    fn expansion<'a>(&'a self, store: &'a mut Store, formula: Term) -> Expansion<'a> {
        Expansion { superclasses: self, next_variable: store.gens(formula), store, assumed: 0 }
    }

    /// A goal or a type, with the superclasses of whatever it assumes.
    pub fn assuming(&self, store: &mut Store, formula: Term) -> Result<Term, Obstacle> {
        if !self.bear_on(store, formula) {
            return Ok(formula);
        }
        self.expansion(store, formula).formula(formula, 0)
    }

    /// An axiom, with the superclasses of its head as further premises.
    pub fn requiring(&self, store: &mut Store, formula: Term) -> Result<Term, Obstacle> {
        if !self.bear_on(store, formula) {
            return Ok(formula);
        }
        let mut expansion = self.expansion(store, formula);
        let (levels, mut premises, head) = expansion.open(formula);
        for superclass in expansion.direct(head) {
            if !premises.contains(&superclass) {
                premises.push(superclass);
            }
        }
        let premises = premises.into_iter().map(|premise| expansion.formula(premise, 1));
        let premises = premises.collect::<Result<Terms, _>>()?;
        Ok(expansion.close(&levels, &premises, head))
    }
}

impl Expansion<'_> {
    fn open(&mut self, formula: Term) -> (Vec<u32>, Terms, Term) {
        let first = self.next_variable;
        let (premises, atom) = self.store.open(formula, &mut self.next_variable);
        ((first..self.next_variable).collect(), premises, atom)
    }

    fn close(&mut self, levels: &[u32], premises: &[Term], atom: Term) -> Term {
        let body = self.store.implies(premises, atom);
        self.store.quantify(levels, body)
    }

    fn direct(&mut self, atom: Term) -> Terms {
        let clause = self.superclasses.declared.get(&self.store.head(atom));
        clause.and_then(|clause| clause.resolve(self.store, atom)).unwrap_or_default()
    }

    fn formula(&mut self, formula: Term, depth: usize) -> Result<Term, Obstacle> {
        if self.store.is_atom(formula) {
            return Ok(formula);
        } else if depth > MOST_NESTED {
            return Err(Obstacle::TooNested);
        }
        let (levels, written, atom) = self.open(formula);
        let mut hypotheses = Vec::from_iter(written);
        let mut known = IndexSet::<Term>::from_iter(hypotheses.iter().copied());
        let mut next = 0;
        while let Some(&hypothesis) = hypotheses.get(next) {
            hypotheses.extend(
                self.consequences(hypothesis).into_iter().filter(|&each| known.insert(each)),
            );
            hypotheses[next] = self.formula(hypothesis, depth + 1)?;
            next += 1;
            if self.assumed > MOST_ASSUMED {
                return Err(Obstacle::EndlessSuperclasses);
            }
        }
        Ok(self.close(&levels, &hypotheses, atom))
    }

    /// For `∀x. G ⇒ C t`, each `∀x. G ⇒ S t` with a superclass `S` of `C`.
    fn consequences(&mut self, hypothesis: Term) -> Terms {
        let (levels, premises, atom) = self.open(hypothesis);
        let direct = self.direct(atom);
        self.assumed += direct.len() * (1 + premises.len());
        direct.into_iter().map(|superclass| self.close(&levels, &premises, superclass)).collect()
    }
}
