//! A short cut for the commonest unknown: one that a few facts decide, as `Edge y B` does.

use super::{Completion, Values};
use crate::logic::{AxiomId, Node, Store, Term, Terms, Unifiable};
use crate::search::axioms::Axioms;
use smallvec::{SmallVec, smallvec};

/// With more facts than this, another premise may well be the better one to start from.
const MOST_FACTS: usize = 2;
/// A fact is walked as a tree, so it must not be larger than this.
const LARGEST: usize = 100;

/// All the values, if only facts can prove some premise and each leaves no unknown anywhere.
/// There must be no hypotheses. `None` leaves the question to a session, which also explains
/// failure.
pub fn look_up(
    store: &mut Store,
    axioms: &Axioms,
    index: &Unifiable<AxiomId>,
    premises: &[Term],
) -> Option<Vec<Completion>> {
    let is_fact = |store: &Store, axiom| {
        let clause = axioms.get(axiom);
        clause.is_fact()
            && store.size(clause.head) <= LARGEST
            && store.quantifiers(clause.head) == 0
            && !axioms.has_exceptions(store, axiom)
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
        let Some(values) = values_for(store, premise, axioms.get(fact).head) else { continue };
        let value = |store: &mut Store, unknown| {
            let found = values.iter().find(|found| found.unknown == unknown);
            found.map_or_else(|| store.make(Node::Meta(unknown)), |found| found.value)
        };
        let premises: Terms =
            premises.iter().map(|&each| store.replace_metas(each, value)).collect();
        if premises.iter().any(|&each| store.has_meta(each)) {
            return None;
        }
        completions.push(Completion { premises, values: Values::Found });
    }
    (!completions.is_empty()).then_some(completions)
}

#[derive(PartialEq)]
struct Assignment {
    unknown: u32,
    value: Term,
}

/// The value of each unknown that makes `premise` the `fact`, which has no variable.
fn values_for(store: &Store, premise: Term, fact: Term) -> Option<SmallVec<[Assignment; 4]>> {
    let mut values = SmallVec::<[Assignment; 4]>::new();
    let mut todo: SmallVec<[(Term, Term); 8]> = smallvec![(premise, fact)];
    while let Some((open, ground)) = todo.pop() {
        match (store.node(open), store.node(ground)) {
            _ if open == ground => {}
            (Node::Meta(unknown), _) if values.iter().all(|value| value.unknown != unknown) => {
                values.push(Assignment { unknown, value: ground });
            }
            (Node::Meta(unknown), _) if values.contains(&Assignment { unknown, value: ground }) => {
            }
            (Node::App(f, x), Node::App(g, y)) => todo.extend([(f, g), (x, y)]),
            _ => return None,
        }
    }
    Some(values)
}
