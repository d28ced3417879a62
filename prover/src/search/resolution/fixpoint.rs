//! Which vertices of an AND-OR graph hold.
//!
//! The answer is the greatest set in which each vertex has an alternative whose children are in
//! the set, and in which every cycle passes through an axiom. It is computed afresh from the whole
//! graph, by striking out, so no result outlives an assumption that it rested on.

use super::{Alternative, Graph};
use crate::base::Grouped;
use crate::logic::Store;
use crate::search::derivation::Rule;
use foldhash::HashSet;

pub const NONE: u32 = u32::MAX;
/// In place of an edge: the view leaves this alternative out.
const LEFT_OUT: u32 = u32::MAX - 1;
/// In place of an alternative: the view lets this vertex hold without one.
const GRANTED: u32 = u32::MAX - 1;

/// What to make of the part of the graph that is not there yet.
#[derive(Clone, Copy, PartialEq)]
pub enum View {
    /// It fails. What still holds is proved.
    Sure,
    /// It holds. What still fails is refuted. Lemmas prove nothing that the axioms do not, so they
    /// are left out, unless they are facts.
    Hopeful,
}

pub struct Truth {
    pub holds: Vec<bool>,
    /// For each alternative, the edge that first failed, or `NONE` while it stands.
    pub failed_edge: Vec<u32>,
    /// The vertices that failed because no axiom guards their cycle.
    pub circular: HashSet<u32>,
}

pub struct Solver<'a> {
    graph: &'a Graph,
    /// For each vertex, the edges that lead to it.
    incoming: Grouped,
}

impl<'a> Solver<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let edges = graph.edges.iter().zip(0..).map(|(edge, index)| (edge.child, index));
        Solver { graph, incoming: Grouped::new(graph.vertices.len(), edges) }
    }

    pub fn greatest_fixed_point(&self, view: View, store: &mut Store) -> Truth {
        let Graph { vertices, alternatives, edges } = self.graph;
        let left_out = |alternative: &Alternative| match alternative.rule {
            Rule::Proved(_) | Rule::Lemma(_) => {
                view == View::Hopeful && !alternative.edges.is_empty()
            }
            _ => false,
        };
        let granted = |index: usize| {
            view == View::Hopeful && (!vertices[index].expanded || vertices[index].incomplete)
        };
        let failed_edge =
            alternatives.iter().map(|a| if left_out(a) { LEFT_OUT } else { NONE }).collect();
        let mut truth =
            Truth { holds: vec![true; vertices.len()], failed_edge, circular: HashSet::default() };
        let mut standing: Vec<u32> =
            (0..vertices.len()).map(|index| u32::from(granted(index))).collect();
        alternatives.iter().filter(|a| !left_out(a)).for_each(|a| standing[a.owner as usize] += 1);
        let mut failed: Vec<u32> =
            (0..vertices.len() as u32).filter(|&v| standing[v as usize] == 0).collect();
        let unguarded = alternatives
            .iter()
            .any(|a| !a.rule.is_guard() && !left_out(a) && !a.premise_edges().is_empty());
        loop {
            store.work += (vertices.len() + edges.len()) as u64;
            self.strike_out(failed, &mut standing, &mut truth);
            if !unguarded {
                return truth;
            }
            let mut chosen: Vec<u32> =
                (0..vertices.len()).map(|v| if granted(v) { GRANTED } else { NONE }).collect();
            self.choose_guards(&truth, &mut chosen, |_| true);
            failed = (0..vertices.len() as u32)
                .filter(|&v| truth.holds[v as usize] && chosen[v as usize] == NONE)
                .collect();
            if failed.is_empty() {
                return truth;
            }
            truth.circular.extend(&failed);
        }
    }

    /// Breadth first, so that each failure gets a shortest reason.
    fn strike_out(&self, mut failed: Vec<u32>, standing: &mut [u32], truth: &mut Truth) {
        failed.iter().for_each(|&vertex| truth.holds[vertex as usize] = false);
        let mut done = 0;
        while let Some(&vertex) = failed.get(done) {
            done += 1;
            for &edge in self.incoming.get(vertex) {
                let alternative = self.graph.edges[edge as usize].alternative as usize;
                if truth.failed_edge[alternative] == NONE {
                    truth.failed_edge[alternative] = edge;
                    let owner = self.graph.alternatives[alternative].owner as usize;
                    standing[owner] -= 1;
                    if standing[owner] == 0 && std::mem::replace(&mut truth.holds[owner], false) {
                        failed.push(owner as u32);
                    }
                }
            }
        }
    }

    /// An alternative for each vertex that holds, and whether the goal needs no Mu. It prefers a
    /// proof with no Mu, then a shallow one through lemmas, and only then a cycle.
    pub fn choose(&self, truth: &Truth) -> (Vec<u32>, bool) {
        let mut chosen = vec![NONE; self.graph.vertices.len()];
        self.least_fixed_point(truth, &mut chosen, |alternative| !alternative.coinductive);
        let inductive = chosen[0] != NONE;
        if !inductive {
            if self.graph.alternatives.iter().any(|alternative| alternative.coinductive) {
                self.least_fixed_point(truth, &mut chosen, |_| true);
                // Cycles close first where no lemma could serve, so that lemmas serve where they can.
                let mut has_lemma = vec![false; chosen.len()];
                for (alternative, &failed) in self.graph.alternatives.iter().zip(&truth.failed_edge)
                {
                    has_lemma[alternative.owner as usize] |=
                        alternative.coinductive && failed == NONE;
                }
                self.choose_guards(truth, &mut chosen, |vertex| !has_lemma[vertex]);
            }
            self.choose_guards(truth, &mut chosen, |_| true);
        }
        (chosen, inductive)
    }

    /// Chooses an axiom wherever one stands, and then whatever rests on those choices.
    fn choose_guards(&self, truth: &Truth, chosen: &mut [u32], allowed: impl Fn(usize) -> bool) {
        let mut others = false;
        for (index, alternative) in self.graph.alternatives.iter().enumerate() {
            others |= !alternative.rule.is_guard();
            let slot = &mut chosen[alternative.owner as usize];
            if *slot == NONE
                && alternative.rule.is_guard()
                && truth.failed_edge[index] == NONE
                && allowed(alternative.owner as usize)
            {
                *slot = index as u32;
            }
        }
        if others {
            self.least_fixed_point(truth, chosen, |_| true);
        }
    }

    /// Chooses standing alternatives whose premises have all been chosen, breadth first.
    fn least_fixed_point(
        &self,
        truth: &Truth,
        chosen: &mut [u32],
        allowed: impl Fn(&Alternative) -> bool,
    ) {
        let Graph { alternatives, edges, .. } = self.graph;
        let waiting_for = |(index, alternative): (usize, &Alternative)| {
            let open = edges[alternative.premise_edges()]
                .iter()
                .filter(|edge| chosen[edge.child as usize] == NONE);
            if truth.failed_edge[index] == NONE && allowed(alternative) {
                open.count() as u32
            } else {
                NONE
            }
        };
        let mut waiting: Vec<u32> = alternatives.iter().enumerate().map(waiting_for).collect();
        let mut ready: Vec<u32> =
            (0..alternatives.len() as u32).filter(|&a| waiting[a as usize] == 0).collect();
        let mut done = 0;
        while let Some(&alternative) = ready.get(done) {
            done += 1;
            let owner = alternatives[alternative as usize].owner;
            if chosen[owner as usize] != NONE {
                continue;
            }
            chosen[owner as usize] = alternative;
            for &edge in self.incoming.get(owner) {
                let user = edges[edge as usize].alternative as usize;
                if waiting[user] != NONE
                    && alternatives[user].premise_edges().contains(&(edge as usize))
                {
                    waiting[user] -= 1;
                    ready.extend((waiting[user] == 0).then_some(user as u32));
                }
            }
        }
    }

    /// The vertices not yet expanded on which the goal still depends, nearest first.
    pub fn frontier(&self, sure: &Truth, hopeful: &Truth) -> Vec<u32> {
        let Graph { vertices, alternatives, edges } = self.graph;
        let (mut order, mut seen, mut done) = (vec![0_u32], sure.holds.clone(), 0);
        seen[0] = true;
        while let Some(&vertex) = order.get(done) {
            done += 1;
            for alternative in vertices[vertex as usize].alternatives.clone() {
                let children = alternatives[alternative as usize]
                    .edges
                    .clone()
                    .map(|edge| edges[edge as usize].child);
                if children.clone().all(|child| hopeful.holds[child as usize]) {
                    order.extend(
                        children
                            .filter(|&child| !std::mem::replace(&mut seen[child as usize], true)),
                    );
                }
            }
        }
        order.retain(|&vertex| !vertices[vertex as usize].expanded);
        order
    }
}
