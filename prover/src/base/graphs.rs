//! What several stages need of a graph whose vertices are the first `count` indices.

use super::Id;
use petgraph::graph::{DiGraph, NodeIndex};

/// The strongly connected components, each after those that it has edges to, and each ascending.
pub fn components<I: Id>(count: usize, edges: impl IntoIterator<Item = (I, I)>) -> Vec<Vec<I>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(count, 0);
    for _ in 0..count {
        graph.add_node(());
    }
    for (from, to) in edges {
        graph.add_edge(NodeIndex::new(from.index()), NodeIndex::new(to.index()), ());
    }
    let sorted = |component: Vec<NodeIndex>| {
        let mut members: Vec<I> = component.into_iter().map(|n| I::from_usize(n.index())).collect();
        members.sort_unstable();
        members
    };
    // Of petgraph's two algorithms, this is the one that does not recurse.
    petgraph::algo::kosaraju_scc(&graph).into_iter().map(sorted).collect()
}

/// For each vertex, a number that it shares with just the members of its component.
pub fn component_numbers<I: Id>(
    count: usize,
    edges: impl IntoIterator<Item = (I, I)>,
) -> Vec<usize> {
    let mut numbers = vec![0; count];
    for (number, members) in components(count, edges).into_iter().enumerate() {
        for member in members {
            numbers[member.index()] = number;
        }
    }
    numbers
}
