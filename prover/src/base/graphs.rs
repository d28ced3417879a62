//! Two things that several stages need of a graph on the numbers `0..count`.

use petgraph::graph::{DiGraph, NodeIndex};

/// The strongly connected components, each after those that it has edges to, and each ascending.
pub fn components(count: usize, edges: impl IntoIterator<Item = (u32, u32)>) -> Vec<Vec<u32>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(count, 0);
    for _ in 0..count {
        graph.add_node(());
    }
    graph.extend_with_edges(edges);
    // Of petgraph's two algorithms, this is the one that does not recurse.
    let sorted = |component: Vec<NodeIndex>| {
        let mut members: Vec<u32> = component.into_iter().map(|n| n.index() as u32).collect();
        members.sort_unstable();
        members
    };
    petgraph::algo::kosaraju_scc(&graph).into_iter().map(sorted).collect()
}

/// For each key, its values, in two flat arrays.
pub struct Grouped {
    ends: Vec<u32>,
    values: Vec<u32>,
}

impl Grouped {
    pub fn new(count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut ends = vec![0_u32; count];
        pairs.clone().for_each(|(key, _)| ends[key as usize] += 1);
        let mut total = 0;
        for slot in &mut ends {
            total += std::mem::replace(slot, total);
        }
        let mut values = vec![0; total as usize];
        pairs.for_each(|(key, value)| {
            values[ends[key as usize] as usize] = value;
            ends[key as usize] += 1;
        });
        Grouped { ends, values }
    }

    pub fn get(&self, key: u32) -> &[u32] {
        let start = key.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.values[start as usize..self.ends[key as usize] as usize]
    }
}
