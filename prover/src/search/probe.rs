//! Looks for a missing instance far down, along the goals that are least like those seen before.
//!
//! Breadth first search drowns where every goal has several new ones, and so can the decision
//! procedure. But whether a goal fails depends mostly on its class and its outer constructors. So
//! this goes on from whichever goal has the most such features that no earlier goal had.

use super::budget::Deadline;
use super::refutation::Refutation;
use super::sequent::Sequent;
use super::theory::{Target, Theory};
use crate::logic::{AxiomId, Store, Term};
use foldhash::{HashMap, HashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// How deep into a goal its features go, and how many it has at most.
const DEPTH: u32 = 3;
const MOST_FEATURES: usize = 40;

struct Visited {
    atom: Term,
    /// The goal above, its axiom, and which premise this is.
    from: Option<(usize, AxiomId, u32)>,
}

/// A path to a goal that no clause matches, on which each goal has just one resolvent.
pub fn probe(
    store: &mut Store,
    theory: &mut Theory,
    target: Target,
    deadline: Deadline,
) -> Option<Refutation> {
    let mut visited = vec![Visited { atom: target.sequent.atom, from: None }];
    let mut seen = HashSet::from_iter([target.sequent.atom]);
    let mut novelty = Novelty::default();
    let mut queue = BinaryHeap::from([Reverse((0, 0))]);
    while let Some(Reverse((_, next))) = queue.pop().filter(|_| !deadline.has_passed(store)) {
        let sequent = Sequent { atom: visited[next].atom, ..target.sequent };
        let hypotheses = theory.sequents.prepared(store, sequent.context);
        let is_assumed = !hypotheses.clauses.resolve(store, sequent.atom).is_empty();
        let step = theory.resolve(store, sequent);
        match &step.ways[..] {
            _ if is_assumed || step.doubt.is_some() => {}
            [] => return Some(path(theory, target, &visited, next)),
            [(axiom, way)] => {
                for (&atom, position) in way.premises.iter().zip(0..) {
                    if store.is_atom(atom) && !store.has_meta(atom) && seen.insert(atom) {
                        queue.push(Reverse((novelty.rank(store, atom), visited.len())));
                        visited.push(Visited { atom, from: Some((next, *axiom, position)) });
                    }
                }
            }
            _ => {}
        }
    }
    None
}

fn path(theory: &mut Theory, target: Target, visited: &[Visited], last: usize) -> Refutation {
    let sequent = |at: usize| Sequent { atom: visited[at].atom, ..target.sequent };
    let above = std::iter::successors(visited[last].from, |&(at, ..)| visited[at].from);
    let mut steps =
        Vec::from_iter(above.map(|(at, axiom, premise)| (sequent(at), Some(axiom), premise)));
    steps.reverse();
    theory.failures.add_path(steps, sequent(last), None)
}

/// A feature is a path into an atom: an earlier feature, an argument there, and its constructor.
#[derive(Default)]
struct Novelty {
    /// The number of each feature, and how often it has come up.
    features: HashMap<(Option<u32>, usize, Term), (u32, u32)>,
}

impl Novelty {
    /// Counts the features of `atom`. The rank is lower if one of them is rare, and short.
    fn rank(&mut self, store: &mut Store, atom: Term) -> u64 {
        let mut todo = vec![(None, 0, atom, 0)];
        let mut best = u64::MAX;
        for next in 0..MOST_FEATURES {
            let Some(&(above, position, term, depth)) = todo.get(next) else { break };
            store.work += 2;
            let (head, arguments) = store.spine(term);
            let new = self.features.len() as u32;
            let (feature, count) = self.features.entry((above, position, head)).or_insert((new, 0));
            *count += 1;
            best = best.min(u64::from(*count) << (2 * depth));
            if depth < DEPTH {
                let below = arguments.into_iter().enumerate().take(MOST_FEATURES);
                todo.extend(below.map(|(at, term)| (Some(*feature), at, term, depth + 1)));
            }
        }
        best
    }
}
