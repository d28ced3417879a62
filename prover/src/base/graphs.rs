//! The strongly connected components of a graph whose vertices are the first `count` indices.

use super::Id;
use super::adjacency::{Adjacency, GraphVertex};

/// The strongly connected components, each after those that it has edges to, and each ascending.
pub fn components<I: Id>(count: usize, edges: impl IntoIterator<Item = (I, I)>) -> Vec<Vec<I>> {
    let graph = Adjacency::new(count, edges);
    let sorted = |component: Vec<GraphVertex>| {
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
