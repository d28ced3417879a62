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

/// Those of the [`components`] that have a cycle: several members, or one with an edge to itself.
pub fn cyclic_components<I: Id>(
    count: usize,
    edges: impl IntoIterator<Item = (I, I)>,
) -> Vec<Vec<I>> {
    let mut has_loop = vec![false; count];
    let edges = edges.into_iter().inspect(|(from, to)| has_loop[from.index()] |= from == to);
    let mut found = components(count, edges);
    found.retain(|members| members.len() > 1 || has_loop[members[0].index()]);
    found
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lone_vertex_is_on_a_cycle_only_by_an_edge_to_itself() {
        let edges = [(0_usize, 1), (1, 2), (2, 1), (2, 3), (3, 3), (3, 4)];
        assert_eq!(cyclic_components(5, edges), [vec![3], vec![1, 2]]);
    }
}
