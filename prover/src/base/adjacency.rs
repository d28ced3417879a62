//! A graph for petgraph's algorithms, with the neighbours of each vertex side by side in memory.
//! Its own graphs keep them in linked lists, where a large graph misses the cache at each edge.

use super::{Grouped, Id, define_id, ids};
use petgraph::Direction;
use petgraph::visit::{
    GraphBase, IntoNeighbors, IntoNeighborsDirected, IntoNodeIdentifiers, VisitMap, Visitable,
};
use std::iter::{Copied, Rev};

define_id!(
    /// A vertex of an [`Adjacency`].
    GraphVertex
);

/// Neighbours come in the reverse of the order in which their edges were given.
type Neighbours<'a> = Copied<Rev<std::slice::Iter<'a, GraphVertex>>>;

pub struct Adjacency {
    count: usize,
    successors: Grouped<GraphVertex, GraphVertex>,
    predecessors: Grouped<GraphVertex, GraphVertex>,
}

/// For each vertex, whether a walk has come to it.
pub struct Marks(Vec<bool>);

impl Adjacency {
    pub fn new<I: Id>(count: usize, edges: impl IntoIterator<Item = (I, I)>) -> Self {
        let vertex = |id: I| GraphVertex::new(id.index());
        let edges = Vec::from_iter(edges.into_iter().map(|(from, to)| (vertex(from), vertex(to))));
        Adjacency {
            count,
            successors: Grouped::new(count, edges.iter().copied()),
            predecessors: Grouped::new(count, edges.iter().map(|&(from, to)| (to, from))),
        }
    }
}

impl GraphBase for Adjacency {
    type NodeId = GraphVertex;
    type EdgeId = ();
}

impl IntoNodeIdentifiers for &Adjacency {
    type NodeIdentifiers = std::vec::IntoIter<GraphVertex>;

    fn node_identifiers(self) -> Self::NodeIdentifiers {
        Vec::from_iter(ids(&(GraphVertex::new(0)..GraphVertex::new(self.count)))).into_iter()
    }
}

impl<'a> IntoNeighbors for &'a Adjacency {
    type Neighbors = Neighbours<'a>;

    fn neighbors(self, vertex: GraphVertex) -> Neighbours<'a> {
        self.neighbors_directed(vertex, Direction::Outgoing)
    }
}

impl<'a> IntoNeighborsDirected for &'a Adjacency {
    type NeighborsDirected = Neighbours<'a>;

    fn neighbors_directed(self, vertex: GraphVertex, direction: Direction) -> Neighbours<'a> {
        let neighbours = match direction {
            Direction::Outgoing => &self.successors,
            Direction::Incoming => &self.predecessors,
        };
        neighbours.get(vertex).iter().rev().copied()
    }
}

impl Visitable for Adjacency {
    type Map = Marks;

    fn visit_map(&self) -> Marks {
        Marks(vec![false; self.count])
    }

    fn reset_map(&self, marks: &mut Marks) {
        *marks = self.visit_map();
    }
}

impl VisitMap<GraphVertex> for Marks {
    fn visit(&mut self, vertex: GraphVertex) -> bool {
        !std::mem::replace(&mut self.0[vertex.index()], true)
    }

    fn is_visited(&self, vertex: &GraphVertex) -> bool {
        self.0[GraphVertex::index(*vertex)]
    }

    fn unvisit(&mut self, vertex: GraphVertex) -> bool {
        std::mem::take(&mut self.0[vertex.index()])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use petgraph::algo::kosaraju_scc;
    use petgraph::graph::DiGraph;

    /// The order of the components decides that of the theorems in a certificate.
    #[test]
    fn its_components_are_those_of_petgraphs_own_graph_and_in_their_order() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in 1..200 {
            let edges = Vec::from_iter(
                (0..count * 3 / 2).map(|_| (random.usize(..count), random.usize(..count))),
            );
            let mut graph = DiGraph::<(), (), usize>::default();
            for _ in 0..count {
                graph.add_node(());
            }
            graph.extend_with_edges(&edges);
            let expected = kosaraju_scc(&graph)
                .into_iter()
                .map(|all| Vec::from_iter(all.iter().map(|it| it.index())));
            let found = kosaraju_scc(&Adjacency::new(count, edges))
                .into_iter()
                .map(|all| Vec::from_iter(all.into_iter().map(GraphVertex::index)));
            assert_eq!(Vec::from_iter(found), Vec::from_iter(expected));
        }
    }
}
