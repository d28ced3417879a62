//! A short cut for the commonest unknown: one that a few facts decide, as `Edge y B` does.

use super::{Completion, Values};
use crate::logic::{AxiomId, Store, Term, Terms, Unifiable, Unifier};
use crate::search::axioms::Axioms;

/// With more facts than this, another premise may well be the better one to start from.
const MOST_FACTS: usize = 2;

/// All the values, if only facts can prove some premise and each leaves no unknown anywhere.
/// There must be no hypotheses. `None` leaves the question to a session, which also explains failure.
pub fn look_up(
    store: &mut Store,
    axioms: &Axioms,
    index: &Unifiable<AxiomId>,
    premises: &[Term],
) -> Option<Vec<Completion>> {
    let is_fact = |store: &Store, axiom| {
        let clause = axioms.get(axiom);
        clause.is_fact() && store.quantifiers(clause.head) == 0 && !axioms.has_exceptions(axiom)
    };
    let (premise, facts) = premises.iter().find_map(|&premise| {
        let facts = index.few_candidates(store, premise, MOST_FACTS)?;
        let decide = store.has_meta(premise) && facts.iter().all(|&fact| is_fact(store, fact));
        (decide && store.is_atom(premise)).then_some((premise, facts))
    })?;
    if axioms.gap_near(store, premise, None).is_some() {
        return None;
    }
    let mut completions = Vec::new();
    for fact in facts {
        let mut unifier = Unifier::for_terms(store, premises.iter().copied());
        if unifier.unify(store, premise, axioms.get(fact).head).is_ok() {
            let premises: Terms =
                premises.iter().map(|&each| unifier.solved(store, each)).collect();
            if premises.iter().any(|&each| store.has_meta(each)) {
                return None;
            }
            completions.push(Completion { premises, values: Values::Found });
        }
    }
    Some(completions).filter(|completions| !completions.is_empty())
}
