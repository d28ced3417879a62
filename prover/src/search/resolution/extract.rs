//! Reads a derivation or a refutation off a graph that is settled.

use super::fixpoint::{Chosen, Fate, Truth};
use super::graph::{Graph, VertexId};
use crate::base::ids;
use crate::search::derivation::{Derivation, InferenceId, Premise};
use crate::search::refutation::{Branch, Failure, Failures, Refutation};
use index_vec::{IndexVec, index_vec};

/// Numbers vertices in the order in which they are met.
struct Reached {
    order: Vec<VertexId>,
    numbers: IndexVec<VertexId, Option<u32>>,
}

impl Reached {
    fn from(root: VertexId, graph: &Graph) -> Self {
        let numbers = index_vec![None; graph.vertices.len()];
        let mut reached = Reached { order: Vec::new(), numbers };
        reached.number(root);
        reached
    }

    fn number(&mut self, vertex: VertexId) -> usize {
        *self.numbers[vertex].get_or_insert_with(|| {
            self.order.push(vertex);
            self.order.len() as u32 - 1
        }) as usize
    }
}

pub fn derivation(graph: &Graph, root: VertexId, chosen: &Chosen) -> Derivation {
    let mut derivation = Derivation::default();
    let mut reached = Reached::from(root, graph);
    while let Some(&vertex) = reached.order.get(derivation.inferences.len()) {
        let alternative = &graph.alternatives[chosen[vertex].expect("what holds has a proof")];
        let mut number = |vertex| InferenceId::new(reached.number(vertex));
        let edges = graph.edges[alternative.premise_edges()].iter();
        let premises: smallvec::SmallVec<[Premise; 4]> =
            edges.map(|edge| Premise::Derived(number(edge.child), edge.passing)).collect();
        let rule = alternative.rule.map_root(number);
        let inference = derivation.inference(graph.vertices[vertex].sequent, rule, premises);
        derivation.inferences.push(inference);
    }
    derivation
}

pub fn refutation(graph: &Graph, hopeful: &Truth, known: &mut Failures) -> Refutation {
    let mut failures = Vec::new();
    let mut reached = Reached::from(Graph::GOAL, graph);
    if let Some(earlier) = known.of(graph.vertices[Graph::GOAL].sequent) {
        return known.again(earlier);
    }
    while let Some(&id) = reached.order.get(failures.len()) {
        let vertex = &graph.vertices[id];
        let mut branches = Vec::new();
        for alternative in ids(&vertex.alternatives) {
            let Fate::Failed(edge) = hopeful.fates[alternative] else { continue };
            let alternative = &graph.alternatives[alternative];
            let child = graph.edges[edge].child;
            let earlier = known.of(graph.vertices[child].sequent);
            branches.push(Branch {
                axiom: alternative.rule.axiom(),
                premise: edge.raw() - alternative.edges.start.raw(),
                next: earlier.unwrap_or_else(|| known.next_id() + reached.number(child)),
            });
        }
        let circular = hopeful.circular.contains(&id);
        failures.push(Failure { sequent: vertex.sequent, branches, circular });
    }
    known.add(failures)
}
