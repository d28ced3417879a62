//! Which vertices of an AND-OR graph hold: `νX. μY. guards(X) ∪ others(Y)`.
//!
//! The answer is the greatest set in which each vertex has an alternative whose children are in
//! the set, and in which every cycle passes through a guard. It is computed afresh from the whole
//! graph, by striking out, so no result outlives an assumption that it rested on.

use super::graph::{Alternative, AlternativeId, EdgeId, Graph, VertexId, VertexState};
use crate::base::{Grouped, components, ids};
use crate::search::derivation::{Recursion, Rule};
use foldhash::HashSet;
use index_vec::{IndexVec, index_vec};
use std::collections::VecDeque;

/// What to make of the part of the graph that is not there yet.
#[derive(Clone, Copy, PartialEq)]
pub enum View {
    /// It fails. What still holds is proved.
    Sure,
    /// It holds. What still fails is refuted. Lemmas prove nothing that the axioms do not, so they
    /// are left out, unless they are facts.
    Hopeful,
}

/// What has become of an alternative.
#[derive(Clone, Copy, PartialEq)]
pub enum Fate {
    Stands,
    /// The view does not count it.
    LeftOut,
    /// This edge was the first to fail.
    Failed(EdgeId),
}

pub struct Truth {
    pub holds: IndexVec<VertexId, bool>,
    pub fates: IndexVec<AlternativeId, Fate>,
    /// The vertices that failed because nothing guards their cycle.
    pub circular: HashSet<VertexId>,
    /// For each vertex, the alternatives that stand, and one more if the view lets it hold without.
    supports: IndexVec<VertexId, u32>,
    /// The steps that it took to find.
    pub work: u64,
}

/// For each vertex, the alternative that proves it.
pub type Chosen = IndexVec<VertexId, Option<AlternativeId>>;

pub struct FixedPoints<'a> {
    graph: &'a Graph,
    /// For each vertex, the edges that lead to it.
    incoming: Grouped<VertexId, EdgeId>,
}

impl<'a> FixedPoints<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let edges = graph.edges.iter().enumerate().map(|(id, edge)| (edge.child, EdgeId::new(id)));
        FixedPoints { graph, incoming: Grouped::new(graph.vertices.len(), edges) }
    }

    pub fn truth(&self, view: View) -> Truth {
        let Graph { vertices, alternatives, edges } = self.graph;
        let fate = |alternative: &Alternative| match alternative.rule {
            Rule::Proved(_) | Rule::Lemma(_)
                if view == View::Hopeful && !alternative.edges.is_empty() =>
            {
                Fate::LeftOut
            }
            _ => Fate::Stands,
        };
        let mut truth = Truth {
            holds: index_vec![true; vertices.len()],
            fates: alternatives.iter().map(fate).collect(),
            circular: HashSet::default(),
            supports: vertices.indices().map(|id| u32::from(self.is_granted(view, id))).collect(),
            work: (vertices.len() + edges.len()) as u64,
        };
        let mut has_unguarded = false;
        for alternative in alternatives.iter().filter(|&each| fate(each) == Fate::Stands) {
            truth.supports[alternative.owner] += 1;
            has_unguarded |=
                !alternative.rule.is_guard() && !self.graph.prerequisites(alternative).is_empty();
        }
        self.strike_out(
            vertices.indices().filter(|&id| truth.supports[id] == 0).collect(),
            &mut truth,
        );
        let links = edges.iter().map(|edge| (alternatives[edge.alternative].owner, edge.child));
        // If every edge leads to a later vertex, there is no cycle.
        if has_unguarded && links.clone().any(|(from, to)| to <= from) {
            // A component at a time, from the leaves up, so that a long chain of unguarded cycles
            // does not take a pass over the whole graph for each of them.
            for component in components(vertices.len(), links) {
                self.strike_out_unguarded(view, &component, &mut truth);
            }
        }
        truth
    }

    fn is_granted(&self, view: View, vertex: VertexId) -> bool {
        view == View::Hopeful && self.graph.vertices[vertex].state != VertexState::Complete
    }

    /// Strikes out what `failed`, and all that rests on it. It goes breadth first, so that each
    /// failure gets a shortest reason.
    fn strike_out(&self, mut failed: VecDeque<VertexId>, truth: &mut Truth) {
        for &vertex in &failed {
            truth.holds[vertex] = false;
        }
        while let Some(vertex) = failed.pop_front() {
            for &edge in self.incoming.get(vertex) {
                let alternative = self.graph.edges[edge].alternative;
                if truth.fates[alternative] == Fate::Stands {
                    truth.fates[alternative] = Fate::Failed(edge);
                    let owner = self.graph.alternatives[alternative].owner;
                    truth.supports[owner] -= 1;
                    if truth.supports[owner] == 0 && std::mem::take(&mut truth.holds[owner]) {
                        failed.push_back(owner);
                    }
                }
            }
        }
    }

    /// Strikes out the members of `component` that hold only by a cycle with no guard.
    fn strike_out_unguarded(&self, view: View, component: &[VertexId], truth: &mut Truth) {
        loop {
            let founded = self.founded(view, component, truth);
            let circular =
                component.iter().zip(founded).filter(|&(&id, founded)| truth.holds[id] && !founded);
            let circular: VecDeque<VertexId> = circular.map(|(&id, _)| id).collect();
            truth.work += component.len() as u64;
            if circular.is_empty() {
                return;
            }
            truth.circular.extend(&circular);
            self.strike_out(circular, truth);
        }
    }

    /// For each member of `component`, whether finitely many steps lead from it to guards, or to
    /// what holds outside the component.
    fn founded(
        &self,
        view: View,
        component: &[VertexId],
        truth: &Truth,
    ) -> smallvec::SmallVec<[bool; 8]> {
        let Graph { vertices, alternatives, edges } = self.graph;
        let place = |vertex| component.binary_search(&vertex).ok();
        let mut waiting = foldhash::HashMap::<AlternativeId, usize>::default();
        let mut ready = smallvec::SmallVec::<[VertexId; 8]>::new();
        for &vertex in component {
            if self.is_granted(view, vertex) {
                ready.push(vertex);
            }
            for id in
                ids(&vertices[vertex].alternatives).filter(|&id| truth.fates[id] == Fate::Stands)
            {
                let needed = ids(&self.graph.prerequisites(&alternatives[id]));
                let inside = needed.filter(|&edge| place(edges[edge].child).is_some()).count();
                if inside == 0 || alternatives[id].rule.is_guard() {
                    ready.push(vertex);
                } else {
                    waiting.insert(id, inside);
                }
            }
        }
        let mut founded = smallvec::smallvec![false; component.len()];
        while let Some(vertex) = ready.pop() {
            if place(vertex).is_none_or(|at| std::mem::replace(&mut founded[at], true)) {
                continue;
            }
            for &edge in self.incoming.get(vertex) {
                let user = edges[edge].alternative;
                if let Some(count) = waiting.get_mut(&user)
                    && self.graph.prerequisites(&alternatives[user]).contains(&edge)
                {
                    *count -= 1;
                    if *count == 0 {
                        ready.push(alternatives[user].owner);
                    }
                }
            }
        }
        founded
    }

    /// An alternative for each vertex that holds, and whether the goal needs a Mu. It prefers a
    /// proof with no Mu, then a shallow one through lemmas, and only then a cycle.
    pub fn choose(&self, truth: &Truth) -> (Chosen, Recursion) {
        let is_finite = |alternative: &Alternative| alternative.recursion == Recursion::Finite;
        let mut chosen = index_vec![None; self.graph.vertices.len()];
        self.choose_founded(truth, &mut chosen, is_finite);
        if chosen[Graph::GOAL].is_some() {
            return (chosen, Recursion::Finite);
        }
        if !self.graph.alternatives.iter().all(is_finite) {
            self.choose_founded(truth, &mut chosen, |_| true);
            // Cycles close first where no lemma could serve, so that lemmas serve where they can.
            let mut has_lemma: IndexVec<VertexId, bool> = index_vec![false; chosen.len()];
            for (alternative, &fate) in self.graph.alternatives.iter().zip(&truth.fates) {
                has_lemma[alternative.owner] |= !is_finite(alternative) && fate == Fate::Stands;
            }
            self.choose_guards(truth, &mut chosen, |vertex| !has_lemma[vertex]);
        }
        self.choose_guards(truth, &mut chosen, |_| true);
        (chosen, Recursion::Corecursive)
    }

    /// Chooses a guard wherever one stands, and then whatever rests on those choices.
    fn choose_guards(
        &self,
        truth: &Truth,
        chosen: &mut Chosen,
        allowed: impl Fn(VertexId) -> bool,
    ) {
        let mut has_others = false;
        for (id, &Alternative { owner, rule, .. }) in self.graph.alternatives.iter_enumerated() {
            has_others |= !rule.is_guard();
            if rule.is_guard() && truth.fates[id] == Fate::Stands && allowed(owner) {
                chosen[owner].get_or_insert(id);
            }
        }
        if has_others {
            self.choose_founded(truth, chosen, |_| true);
        }
    }

    /// Chooses standing alternatives whose prerequisites have all been chosen, breadth first.
    fn choose_founded(
        &self,
        truth: &Truth,
        chosen: &mut Chosen,
        allowed: impl Fn(&Alternative) -> bool,
    ) {
        let Graph { alternatives, edges, .. } = self.graph;
        let waiting_for = |(id, alternative): (AlternativeId, &Alternative)| {
            let needed = ids(&self.graph.prerequisites(alternative));
            let open = needed.filter(|&edge| chosen[edges[edge].child].is_none());
            (truth.fates[id] == Fate::Stands && allowed(alternative)).then(|| open.count() as u32)
        };
        let mut waiting: IndexVec<AlternativeId, Option<u32>> =
            alternatives.iter_enumerated().map(waiting_for).collect();
        let mut ready = VecDeque::from_iter(waiting.indices().filter(|&id| waiting[id] == Some(0)));
        while let Some(alternative) = ready.pop_front() {
            let owner = alternatives[alternative].owner;
            if chosen[owner].is_some() {
                continue;
            }
            chosen[owner] = Some(alternative);
            for &edge in self.incoming.get(owner) {
                let user = edges[edge].alternative;
                if let Some(count) = &mut waiting[user]
                    && self.graph.prerequisites(&alternatives[user]).contains(&edge)
                {
                    *count -= 1;
                    if *count == 0 {
                        ready.push_back(user);
                    }
                }
            }
        }
    }

    /// The vertices on which the goal still depends and that lack alternatives, nearest first.
    pub fn frontier(&self, sure: &Truth, hopeful: &Truth) -> Vec<VertexId> {
        let Graph { vertices, alternatives, edges } = self.graph;
        let mut order = vec![Graph::GOAL];
        let mut seen = sure.holds.clone();
        let mut done = 0;
        seen[Graph::GOAL] = true;
        while let Some(&vertex) = order.get(done) {
            done += 1;
            for alternative in ids(&vertices[vertex].alternatives) {
                let children = ids(&alternatives[alternative].edges).map(|edge| edges[edge].child);
                if children.clone().all(|child| hopeful.holds[child]) {
                    for child in children {
                        if !seen[child] {
                            seen[child] = true;
                            order.push(child);
                        }
                    }
                }
            }
        }
        order.retain(|&vertex| vertices[vertex].state != VertexState::Complete);
        order
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::{AxiomId, Reading, Store};
    use crate::search::resolution::graph::{Edge, VertexRole};
    use crate::search::sequent::{Context, Passing, Sequent};
    use Reading::*;

    /// For each vertex, its alternatives. The vertex after the last is not expanded.
    fn holds(vertices: &[&[(Reading, &[usize])]], view: View) -> Vec<bool> {
        let sequent = Sequent { context: Context::EMPTY, atom: Store::default().constant("P") };
        let mut graph = Graph::default();
        for alternatives in vertices {
            let owner = graph.add_vertex(sequent, VertexRole::Goal);
            for &(reading, children) in *alternatives {
                let alternative = graph.alternatives.next_idx();
                let first = graph.edges.next_idx();
                let edge = |&child| Edge {
                    alternative,
                    child: VertexId::new(child),
                    passing: Passing::SAME,
                };
                graph.edges.extend(children.iter().map(edge));
                let rule = Rule::of_axiom(AxiomId::new(0), reading);
                let edges = first..graph.edges.next_idx();
                graph.alternatives.push(Alternative {
                    owner,
                    rule,
                    edges,
                    recursion: Recursion::Finite,
                });
            }
            graph.vertices[owner].alternatives.end = graph.alternatives.next_idx();
            graph.vertices[owner].state = VertexState::Complete;
        }
        graph.add_vertex(sequent, VertexRole::Goal);
        FixedPoints::new(&graph).truth(view).holds.raw[..vertices.len()].to_vec()
    }

    #[test]
    fn a_cycle_holds_only_with_a_guard_on_it() {
        assert_eq!(holds(&[&[(Inductive, &[1])], &[(Ordinary, &[0])]], View::Sure), [true, true]);
        assert_eq!(
            holds(&[&[(Inductive, &[1])], &[(Inductive, &[0])]], View::Hopeful),
            [false, false]
        );
    }

    #[test]
    fn what_rested_on_a_failed_cycle_fails_too() {
        assert_eq!(
            holds(&[&[(Ordinary, &[1, 2])], &[(Ordinary, &[0])], &[]], View::Hopeful),
            [false; 3]
        );
    }

    #[test]
    fn a_cycle_that_loses_its_guard_fails() {
        let graph: [&[(Reading, &[usize])]; 2] =
            [&[(Inductive, &[0]), (Ordinary, &[1])], &[(Inductive, &[1])]];
        assert_eq!(holds(&graph, View::Hopeful), [false, false]);
    }

    #[test]
    fn the_views_differ_on_what_is_not_expanded() {
        let graph: [&[(Reading, &[usize])]; 1] = [&[(Ordinary, &[1])]];
        assert_eq!([holds(&graph, View::Sure), holds(&graph, View::Hopeful)], [[false], [true]]);
    }
}
