//! The heads of a set of lemmas: when a loop gets one, and which atoms it covers.

use super::generalise::{anti_unifier, embeds, offending_premises};
use super::proposer::{HeadChoice, LemmaHead, Loop, PendingFormula, Proposer, Unfolding};
use crate::logic::{AxiomId, Clause, Term, Terms};

/// How far up a branch to look for an embedded ancestor.
const MOST_ANCESTORS: usize = 100;

impl Proposer<'_> {
    /// The required and the optional premises of the most specific lemma for `atom`.
    pub(super) fn lemma_for(&mut self, atom: Term, axiom: AxiomId) -> Option<(Terms, Terms)> {
        let fitting = self.heads_of_axiom.get(&axiom)?.iter().filter_map(|&id| {
            let head = &self.heads[id];
            Some((self.store.size(head.atom), id, head.pattern.matches(self.store, atom)?))
        });
        let (_, id, bindings) = fitting.max_by_key(|&(size, id, _)| (size, id))?;
        let pinned = self.target.variables;
        let mut instance = |&premise: &Term| {
            self.store.replace_eigenvariables(premise, pinned, |_, level, _| {
                bindings[(level - pinned) as usize].unwrap_or(atom)
            })
        };
        let LemmaHead { premises, optional, .. } = &self.heads[id];
        Some((
            premises.iter().map(&mut instance).collect(),
            optional.iter().map(instance).collect(),
        ))
    }

    pub(super) fn add_head_if_looping(
        &mut self,
        unfolding: &Unfolding,
        pending: PendingFormula,
        axiom: AxiomId,
    ) {
        let clause = self.theory.axioms.get(axiom);
        let pinned = self.target.variables;
        let may_loop = *self
            .may_loop
            .entry(axiom)
            .or_insert_with(|| !offending_premises(self.store, clause).is_empty());
        // A banned axiom only bridges to others, and the lemma is better stated for one of them.
        if !may_loop
            || self.strategy.banned.contains(&axiom)
            || self.theory.axioms.is_question(axiom)
        {
            return;
        }
        let general = match self.strategy.heads {
            HeadChoice::OfAxioms => {
                let levels = pinned..pinned + clause.variables;
                let variables: Terms = levels.map(|level| self.store.eigen(level)).collect();
                self.store.instantiate(clause.head, &variables)
            }
            HeadChoice::AntiUnifier { after, with } => {
                let embedded = self.embedded_ancestors(unfolding, pending, axiom, after);
                if embedded.len() < after {
                    return;
                }
                let from = embedded[with - 1];
                let to = pending.formula;
                self.proposal.first_loop.get_or_insert(Loop { axiom, from, to });
                anti_unifier(self.store, from, to, pinned)
            }
        };
        self.add_head(general, axiom);
    }

    /// Up to `most` ancestors that `axiom` resolved and that are embedded, nearest first.
    fn embedded_ancestors(
        &mut self,
        unfolding: &Unfolding,
        pending: PendingFormula,
        axiom: AxiomId,
        most: usize,
    ) -> Terms {
        let clause = self.theory.axioms.get(axiom);
        let pinned = self.target.variables;
        let trail = &unfolding.trail;
        if self.store.size(pending.formula) > super::generalise::LARGEST {
            return Terms::new();
        }
        let bindings = clause.matches(self.store, pending.formula).unwrap_or_default();
        let ancestors = std::iter::successors(pending.parent, |&at| trail[at].parent);
        let ancestors = ancestors.take(MOST_ANCESTORS).filter(|&at| trail[at].axiom == axiom);
        let embedded = ancestors.map(|at| trail[at].atom).filter(|&ancestor| {
            let earlier = clause.matches(self.store, ancestor).unwrap_or_default();
            let mut pairs = earlier.iter().flatten().zip(bindings.iter().flatten());
            pairs.all(|(&small, &large)| embeds(self.store, small, large, pinned))
        });
        embedded.take(most).collect()
    }

    /// The new head replaces those that are instances of it.
    fn add_head(&mut self, atom: Term, axiom: AxiomId) {
        let pinned = self.target.variables;
        let own = Vec::from_iter(pinned..pinned.max(self.store.gens(atom)));
        let quantified = self.store.quantify(&own, atom);
        let pattern = Clause::of(self.store, quantified);
        let siblings = self.heads_of_axiom.entry(axiom).or_default();
        siblings.retain(|&id| {
            let head = &mut self.heads[id];
            head.replaced = pattern.matches(self.store, head.atom).is_some();
            !head.replaced
        });
        let head = LemmaHead {
            atom,
            pattern,
            premises: Vec::new(),
            optional: Vec::new(),
            axiom,
            replaced: false,
        };
        siblings.push(self.heads.push(head));
        self.changed = true;
    }
}
