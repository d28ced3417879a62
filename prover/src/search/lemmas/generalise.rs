//! Comparing goals: Paterson's condition, the anti-unifier, and homeomorphic embedding.

use crate::logic::{Clause, Node, Store, Term};
use foldhash::HashMap;

/// The heuristics leave alone any atom with more leaves than this. It bounds their recursion too.
pub const LARGEST: usize = 500;

/// Whether `premise ⇒ head` satisfies Paterson's condition: the function symbols and variables of
/// the premise are a proper sub-multiset of those of the head.
pub fn satisfies_paterson(store: &mut Store, premise: Term, head: Term) -> bool {
    if !store.is_atom(premise)
        || store.size(premise) >= store.size(head)
        || store.size(head) > LARGEST
    {
        return false;
    }
    let mut surplus = HashMap::<Term, i32>::default();
    for (atom, change) in [(head, 1), (premise, -1)] {
        let mut todo = store.arguments(atom);
        while let Some(term) = todo.pop() {
            store.work += 1;
            match store.node(term) {
                Node::App(function, argument) => todo.extend([function, argument]),
                _ => *surplus.entry(term).or_default() += change,
            }
        }
    }
    surplus.values().all(|&count| count >= 0)
}

/// The premises `i`, from 0, for which the projection `κ^i` breaks Paterson's condition.
pub fn offending_premises(store: &mut Store, clause: Clause) -> Vec<u32> {
    let premises = store.leading_premises(clause.body).into_iter().zip(0..);
    premises
        .filter(|&(premise, _)| !satisfies_paterson(store, premise, clause.head))
        .map(|(_, i)| i)
        .collect()
}

/// The least general anti-unifier `a ⊔ b`. Its variables are the eigenvariables from `pinned` on,
/// and those below count as constants. Neither atom may be over `LARGEST`.
pub fn anti_unifier(store: &mut Store, a: Term, b: Term, pinned: u32) -> Term {
    fn join(
        store: &mut Store,
        a: Term,
        b: Term,
        pinned: u32,
        phi: &mut HashMap<(Term, Term), u32>,
    ) -> Term {
        store.work += 4;
        let (head, left) = store.spine(a);
        let (other, right) = store.spine(b);
        let rigid = store.gens(head) <= pinned;
        if head == other && left.len() == right.len() && (rigid || !left.is_empty()) {
            let head = if rigid { head } else { join(store, head, other, pinned, phi) };
            let arguments: Vec<Term> =
                left.into_iter().zip(right).map(|(a, b)| join(store, a, b, pinned, phi)).collect();
            return store.apply(head, &arguments);
        }
        let next = pinned + phi.len() as u32;
        store.eigen(*phi.entry((a, b)).or_insert(next))
    }
    join(store, a, b, pinned, &mut HashMap::default())
}

/// Whether `small` is what remains of `large` when parts are struck out. All eigenvariables from
/// `pinned` on count as one symbol. By Kruskal's theorem every endless branch has such a pair.
pub fn embeds(store: &mut Store, small: Term, large: Term, pinned: u32) -> bool {
    fn check(
        store: &mut Store,
        a: Term,
        b: Term,
        pinned: u32,
        known: &mut HashMap<(Term, Term), bool>,
    ) -> bool {
        store.work += 2;
        if a == b || store.size(a) > store.size(b) {
            return a == b;
        }
        if let Some(&answer) = known.get(&(a, b)) {
            return answer;
        }
        let answer = match (store.node(a), store.node(b)) {
            (Node::Eigen(x), Node::Eigen(y)) => x >= pinned && y >= pinned,
            (left, Node::App(f, x)) => {
                let mut embeds = |small, large| check(store, small, large, pinned, known);
                let is_coupled = matches!(left, Node::App(g, y) if embeds(g, f) && embeds(y, x));
                is_coupled || embeds(a, f) || embeds(a, x)
            }
            _ => false,
        };
        known.insert((a, b), answer);
        answer
    }
    store.size(large) <= LARGEST && check(store, small, large, pinned, &mut HashMap::default())
}
