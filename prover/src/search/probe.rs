//! Looks for a missing instance far down, along the goals that are least like those seen before.
//!
//! Breadth first search drowns where every goal has several new ones, and so can the decision
//! procedure. But whether a goal fails depends mostly on its class and its outer constructors. So
//! this goes on from whichever goal has the most such features that no earlier goal had.

use super::budget::Deadline;
use super::refutation::{PathStep, Refutation};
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
    from: Option<Arrival>,
}

/// A goal is this premise of `axiom`, which resolved the goal `above`.
#[derive(Clone, Copy)]
struct Arrival {
    above: usize,
    axiom: AxiomId,
    premise: u32,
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
    while !deadline.has_passed(store)
        && let Some(Reverse((_, next))) = queue.pop()
    {
        let sequent = Sequent { atom: visited[next].atom, ..target.sequent };
        let hypotheses = theory.sequents.prepared(store, sequent.context);
        let is_assumed = !hypotheses.clauses.resolve(store, sequent.atom).is_empty();
        let step = theory.resolve(store, sequent);
        match &step.ways[..] {
            _ if is_assumed || step.doubt.is_some() => {}
            [] => return Some(path(theory, target, &visited, next)),
            [way] => {
                for (&atom, premise) in way.completion.premises.iter().zip(0..) {
                    if store.is_atom(atom) && !store.has_meta(atom) && seen.insert(atom) {
                        queue.push(Reverse((novelty.rank(store, atom), visited.len())));
                        let arrival = Arrival { above: next, axiom: way.axiom, premise };
                        visited.push(Visited { atom, from: Some(arrival) });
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
    let arrivals = std::iter::successors(visited[last].from, |it| visited[it.above].from);
    let step = |Arrival { above, axiom, premise }| PathStep {
        sequent: sequent(above),
        axiom: Some(axiom),
        premise,
    };
    let mut steps = Vec::from_iter(arrivals.map(step));
    steps.reverse();
    theory.failures.add_path(steps, sequent(last), None)
}

/// A path into an atom: a shorter such path, an argument there, and the constructor of that.
#[derive(PartialEq, Eq, Hash)]
struct Feature {
    above: Option<u32>,
    position: usize,
    head: Term,
}

/// The number that stands for a feature, and how often that has come up.
struct Frequency {
    number: u32,
    count: u32,
}

/// A subterm of an atom, at a `position` below the feature `above`.
#[derive(Clone, Copy)]
struct Part {
    above: Option<u32>,
    position: usize,
    term: Term,
    depth: u32,
}

#[derive(Default)]
struct Novelty {
    features: HashMap<Feature, Frequency>,
}

impl Novelty {
    /// Counts the features of `atom`. The rank is lower if one of them is rare, and short.
    fn rank(&mut self, store: &mut Store, atom: Term) -> u64 {
        let mut todo = vec![Part { above: None, position: 0, term: atom, depth: 0 }];
        let mut best = u64::MAX;
        for next in 0..MOST_FEATURES {
            let Some(&Part { above, position, term, depth }) = todo.get(next) else { break };
            store.work += 2;
            let (head, arguments) = store.spine(term);
            let new = self.features.len() as u32;
            let known = self.features.entry(Feature { above, position, head });
            let frequency = known.or_insert(Frequency { number: new, count: 0 });
            frequency.count += 1;
            best = best.min(u64::from(frequency.count) << (2 * depth));
            if depth < DEPTH {
                for (position, term) in arguments.into_iter().enumerate().take(MOST_FEATURES) {
                    todo.push(Part {
                        above: Some(frequency.number),
                        position,
                        term,
                        depth: depth + 1,
                    });
                }
            }
        }
        best
    }
}
