//! An AND-OR graph of sequents. A vertex holds if one of its alternatives does, and an alternative
//! if the vertices at the end of all its edges do.

use crate::base::{define_id, ids};
use crate::search::derivation::{Recursion, Rule};
use crate::search::sequent::{Passing, Sequent};
use index_vec::IndexVec;
use std::ops::Range;

define_id!(
    /// A vertex of a [`Graph`].
    VertexId
);
define_id!(
    /// An alternative of a [`Graph`].
    AlternativeId
);
define_id!(
    /// An edge of a [`Graph`].
    EdgeId
);

#[derive(Clone, Copy, PartialEq)]
pub enum VertexState {
    /// It is not expanded, and the goal does not depend on it for now.
    Idle,
    Queued,
    /// It has all its alternatives.
    Complete,
    /// It has some of its alternatives, and will get no more.
    Partial,
}

#[derive(Clone, Copy, PartialEq)]
pub enum VertexRole {
    Goal,
    /// The root of a candidate lemma, whose proof has to start with an axiom.
    LemmaRoot,
}

pub struct Vertex {
    pub sequent: Sequent,
    pub alternatives: Range<AlternativeId>,
    pub state: VertexState,
    pub role: VertexRole,
}

pub struct Alternative {
    pub owner: VertexId,
    pub rule: Rule<VertexId>,
    /// One for each premise. A candidate lemma has one more, to its root.
    pub edges: Range<EdgeId>,
    /// Whether its own evidence would bring in a Mu.
    pub recursion: Recursion,
}

impl Alternative {
    pub fn premise_edges(&self) -> Range<EdgeId> {
        self.edges.start..self.edges.end - usize::from(self.rule.root().is_some())
    }
}

pub struct Edge {
    pub alternative: AlternativeId,
    pub child: VertexId,
    pub passing: Passing,
}

#[derive(Default)]
pub struct Graph {
    pub vertices: IndexVec<VertexId, Vertex>,
    pub alternatives: IndexVec<AlternativeId, Alternative>,
    pub edges: IndexVec<EdgeId, Edge>,
}

impl Graph {
    pub const GOAL: VertexId = VertexId::from_raw_unchecked(0);

    pub fn add_vertex(&mut self, sequent: Sequent, role: VertexRole) -> VertexId {
        let none = self.alternatives.next_idx();
        self.vertices.push(Vertex {
            sequent,
            alternatives: none..none,
            state: VertexState::Idle,
            role,
        })
    }

    /// The edges whose vertices have to be proved before `alternative` is, since no guard lies
    /// between. The root of a lemma is among them unless it is sure to start with a guard.
    pub fn prerequisites(&self, alternative: &Alternative) -> Range<EdgeId> {
        let is_guarded = |root: VertexId| {
            ids(&self.vertices[root].alternatives).all(|id| self.alternatives[id].rule.is_guard())
        };
        match alternative.rule {
            Rule::Lemma(root) if is_guarded(root) => alternative.premise_edges(),
            _ => alternative.edges.clone(),
        }
    }
}
