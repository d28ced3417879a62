//! Which of several overlapping axioms looks best, a few steps ahead. It only guides a guess.

use crate::logic::{AxiomId, Node, Resolvent, Store, Term};
use crate::search::sequent::{Context, Sequent};
use crate::search::theory::Theory;
use std::cmp::Reverse;

/// The steps to look ahead. This bounds the recursion too.
const DEPTH: u32 = 4;
/// The most atoms to look at below one axiom.
const MOST_ATOMS: u32 = 100;

/// The cost of a branch that is not followed to its end, or that ends in a premise like `P x`.
const OPEN: u64 = 1;
/// The cost of a premise like `P (F x)`, which seldom holds if no axiom gives it.
const DOUBTFUL: u64 = 100;
/// The cost of a stuck atom that cannot become a premise.
const DEAD: u64 = 10_000;

pub struct Lookahead<'a> {
    pub store: &'a mut Store,
    pub theory: &'a mut Theory,
    /// The hypotheses of the goal, and the premises of the lemma so far. They cost nothing.
    pub context: Context,
    pub premises: &'a [Term],
    /// The eigenvariables from this one on are a lemma's, and may have premises about them.
    pub pinned: u32,
}

/// Whether an argument of `atom` starts with an eigenvariable from `pinned` on.
pub fn is_on_variable(store: &Store, atom: Term, pinned: u32) -> bool {
    let is_variable = |&term: &Term| match store.node(store.head(term)) {
        Node::Eigen(level) => level >= pinned,
        _ => false,
    };
    store.arguments(atom).iter().any(is_variable)
}

impl Lookahead<'_> {
    /// Prefers a fact, then what leaves least to assume, then the most specific head.
    pub fn best(&mut self, mut found: Vec<Resolvent<AxiomId>>) -> Option<Resolvent<AxiomId>> {
        // One step is cheap, and often rules out all but one.
        for depth in [1, DEPTH] {
            if found.len() > 1 {
                let cost = |found: &Resolvent<AxiomId>| {
                    let mut fuel = MOST_ATOMS;
                    let cost = self.of_premises(&found.premises, depth, &mut fuel);
                    if depth == 1 { cost / DOUBTFUL } else { cost }
                };
                let costs = Vec::from_iter(found.iter().map(cost));
                let least = costs.iter().min();
                let cheapest =
                    found.into_iter().zip(&costs).filter(|&(_, cost)| Some(cost) == least);
                found = cheapest.map(|(resolvent, _)| resolvent).collect();
            }
        }
        found.into_iter().min_by_key(|found| {
            let clause = self.theory.axioms.get(found.clause);
            (!clause.is_fact(), Reverse(self.store.size(clause.head)))
        })
    }

    fn of_premises(&mut self, premises: &[Term], depth: u32, fuel: &mut u32) -> u64 {
        premises.iter().map(|&premise| self.of_premise(premise, depth, fuel)).sum()
    }

    fn of_premise(&mut self, premise: Term, depth: u32, fuel: &mut u32) -> u64 {
        self.store.work += 10;
        if self.theory.sequents.hypotheses(self.context).contains(&premise)
            || self.premises.contains(&premise)
        {
            return 0;
        }
        if depth == 0 || *fuel == 0 || !self.store.is_atom(premise) {
            return OPEN;
        }
        *fuel -= 1;
        let stuck = if self.store.gens(premise) <= self.pinned {
            DEAD
        } else if is_on_variable(self.store, premise, self.pinned) {
            OPEN
        } else {
            DOUBTFUL
        };
        let found =
            self.theory.resolvents(self.store, Sequent { context: self.context, atom: premise });
        let costs = found.iter().map(|found| self.of_premises(&found.premises, depth - 1, fuel));
        costs.min().unwrap_or(stuck)
    }
}
