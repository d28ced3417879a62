//! The premises of a set of lemmas: what to assume where unfolding is stuck.

use super::accumulators::Parameter;
use super::proposer::{HeadId, Need, PendingFormula, PremiseChoice, Proposer};
use crate::logic::{Store, Term, Terms};

/// A lemma whose premises keep coming is given up at this many.
const MOST_PREMISES: usize = 48;
/// The most optional premises of a head, and the most lemmas that are made of their subsets.
const MOST_OPTIONAL: usize = 24;
const MOST_SUBSETS: usize = 80;

impl Proposer<'_> {
    pub(super) fn lemmas(&mut self) -> Vec<Term> {
        let mut lemmas = Vec::new();
        for head in self.heads.iter().filter(|head| !head.replaced) {
            // It also takes those hypotheses of the goal that speak only of its own variables,
            // or all of them if any could give the value of an unknown.
            let own = self.store.eigenvariables(head.atom);
            let takes_all = self.theory.sequents.leads_to_unknowns(self.store, head.atom);
            let mut assumed = self.theory.sequents.hypotheses(self.target.sequent.context).to_vec();
            assumed.retain(|&each| {
                takes_all || self.store.eigenvariables(each).iter().all(|v| own.contains(v))
            });
            for subset in subsets(&head.optional) {
                let premises = [&head.premises[..], &subset, &assumed].concat();
                let formula = self.store.implies(&premises, head.atom);
                lemmas.push(self.store.generalise(formula));
            }
        }
        lemmas
    }

    /// Assumes what it takes for a stuck atom to hold, below the head `root` or below the goal.
    /// Returns the premise, or `None` if the atom is not about the variables of a head.
    pub(super) fn assume(&mut self, root: Option<HeadId>, pending: PendingFormula) -> Option<Term> {
        let atom = pending.formula;
        let pinned = self.target.variables;
        let levels = self.store.eigenvariables(atom);
        let own = root.map_or(pinned, |head| self.store.gens(self.heads[head].atom).max(pinned));
        if let ([level], PremiseChoice::OverAccumulators) = (&levels[..], self.strategy.premises)
            && *level >= own
        {
            return self.add_invariant(atom, *level);
        }
        let head = root?;
        if !levels.iter().any(|level| (pinned..own).contains(level)) {
            return None;
        }
        let general = match self.strategy.premises {
            PremiseChoice::Preserving => self.preservation(atom, own),
            PremiseChoice::OverAccumulators => self.over_accumulators(atom, own),
            PremiseChoice::Atoms | PremiseChoice::InTurn => None,
        };
        let premise = general.unwrap_or_else(|| self.closed(pending, own));
        let (list, most) = match pending.need {
            Need::Required => (&mut self.heads[head].premises, MOST_PREMISES),
            Need::Optional => (&mut self.heads[head].optional, MOST_OPTIONAL),
        };
        if !list.contains(&premise) {
            if list.len() == most {
                return None;
            }
            list.push(premise);
            self.changed = true;
        }
        Some(general.unwrap_or(atom))
    }

    /// The atom as a premise: quantified over the eigenvariables from `first_local` on, under the
    /// hypotheses that came with them.
    fn closed(&mut self, pending: PendingFormula, first_local: u32) -> Term {
        if self.store.gens(pending.formula) <= first_local {
            return pending.formula;
        }
        let premise =
            self.store.implies(self.theory.sequents.hypotheses(pending.local), pending.formula);
        let mut levels = self.store.eigenvariables(premise);
        levels.retain(|&level| level >= first_local);
        self.store.quantify(&levels, premise)
    }

    /// `atom` is asked of the accumulator `level`. From now on it may be assumed of every value of
    /// that accumulator, so the premises are found again.
    fn add_invariant(&mut self, atom: Term, level: u32) -> Option<Term> {
        let parameter = *self.accumulators.origins.get(&level)?;
        let quantified = self.store.quantify(&[level], atom);
        let invariant = self.store.under(1, quantified);
        let known = self.accumulators.invariants.entry(parameter).or_default();
        if !known.contains(&invariant) {
            known.push(invariant);
            for head in &mut self.heads {
                head.premises.clear();
            }
            self.changed = true;
        }
        (known.len() <= MOST_PREMISES).then_some(atom)
    }

    /// `atom` for all values of its accumulators that keep their invariants.
    fn over_accumulators(&mut self, atom: Term, first_free: u32) -> Option<Term> {
        let (predicate, mut arguments) = self.store.spine(atom);
        let mut levels = Vec::new();
        let mut conditions = Terms::new();
        let mut is_about_head = false;
        for (position, argument) in arguments.iter_mut().enumerate() {
            let parameter = Parameter { predicate, position };
            let gens = self.store.gens(*argument);
            if gens <= self.target.variables {
                continue;
            } else if self.accumulators.inspected.contains(&parameter) {
                if gens > first_free {
                    return None;
                }
                is_about_head = true;
                continue;
            }
            levels.push(first_free + levels.len() as u32);
            *argument = self.store.eigen(levels[levels.len() - 1]);
            for &invariant in self.accumulators.invariants.get(&parameter).into_iter().flatten() {
                conditions.push(self.store.instantiate(invariant, &[*argument]));
            }
        }
        let conclusion = self.store.apply(predicate, &arguments);
        let formula = self.store.implies(&conditions, conclusion);
        (is_about_head && !levels.is_empty()).then(|| self.store.quantify(&levels, formula))
    }

    /// For `P … (f t1 … tn) …` with a variable `f`: `∀ y1 … yn. P … y1 …, … ⇒ P … (f y1 … yn) …`.
    fn preservation(&mut self, atom: Term, first_free: u32) -> Option<Term> {
        let store = &mut *self.store;
        let (predicate, mut arguments) = store.spine(atom);
        let applied = |&term: &Term| store.head(term) != term && store.gens(store.head(term)) > 0;
        let place = arguments.iter().position(applied)?;
        let (function, parameters) = store.spine(arguments[place]);
        let levels = Vec::from_iter(first_free..first_free + parameters.len() as u32);
        let variables: Terms = levels.iter().map(|&level| store.eigen(level)).collect();
        let mut about = |store: &mut Store, term: Term| {
            arguments[place] = term;
            store.apply(predicate, &arguments)
        };
        let premises: Terms = variables.iter().map(|&variable| about(store, variable)).collect();
        let application = store.apply(function, &variables);
        let conclusion = about(store, application);
        let formula = store.implies(&premises, conclusion);
        let others_are_own = store.gens(function) <= first_free
            && store
                .arguments(atom)
                .iter()
                .enumerate()
                .all(|(i, &t)| i == place || store.gens(t) <= first_free);
        others_are_own.then(|| store.quantify(&levels, formula))
    }
}

/// The first subsets of `items`, the smaller ones first.
fn subsets(items: &[Term]) -> Vec<Vec<Term>> {
    // Each with the position from which it may be extended.
    let mut all = vec![(Vec::new(), 0)];
    let mut next = 0;
    while all.len() < MOST_SUBSETS
        && let Some((subset, from)) = all.get(next).cloned()
    {
        for (position, &item) in items.iter().enumerate().skip(from) {
            all.push(([&subset[..], &[item]].concat(), position + 1));
        }
        next += 1;
    }
    all.into_iter().map(|(subset, _)| subset).collect()
}
