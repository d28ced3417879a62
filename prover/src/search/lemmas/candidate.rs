//! Candidate lemma generation, as in Section 3 of the paper.

use super::generalise::{LARGEST, anti_unifier, offending_premises, satisfies_paterson};
use crate::logic::{AxiomId, Store, Term, Terms};
use crate::search::budget::Deadline;
use crate::search::sequent::Sequent;
use crate::search::theory::{Target, Theory};

/// The most nodes of a resolution tree, and of a closed subtree.
const MOST_NODES: usize = 200;
const MOST_CANDIDATES: usize = 8;

/// What is known of a node of a tree.
#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    /// Its children are the premises of this axiom. With none, the child is `□`.
    Resolved(AxiomId),
    /// It is a hypothesis of the goal.
    Assumed,
    /// No axiom matches it.
    Irreducible,
    /// It forms a critical triple with the root.
    Critical,
    /// The tree was not followed further.
    Cut,
}

#[derive(Clone)]
pub struct TreeNode {
    pub atom: Term,
    pub parent: Option<Parent>,
    pub mark: Mark,
}

/// The node above another, and which premise of its axiom that other is, from 0.
#[derive(Clone, Copy, PartialEq)]
pub struct Parent {
    pub node: usize,
    pub premise: u32,
}

/// A finite part of a resolution tree, breadth first.
pub type Tree = Vec<TreeNode>;

/// The paper's critical triple `⟨κ^i, root, leaf⟩`.
#[derive(Clone, Copy)]
pub struct CriticalTriple {
    pub axiom: AxiomId,
    /// The `i` of the projection, from 0.
    pub premise: u32,
    /// A node of the closed subtree.
    pub leaf: usize,
}

/// Every step from one loop to its candidate lemma.
pub struct Analysis {
    pub closed_subtree: Tree,
    pub critical_triples: Vec<CriticalTriple>,
    pub anti_unifier: Term,
    pub abstract_representation: Tree,
    pub lemma: Term,
}

pub struct Unfolder<'a> {
    pub store: &'a mut Store,
    pub theory: &'a mut Theory,
    pub target: Target,
}

impl Unfolder<'_> {
    /// Resolves `atom`. The paper's trees have one axiom for each node and atoms as premises.
    fn resolve(&mut self, atom: Term) -> (Mark, Terms) {
        self.store.work += 10;
        if self.theory.sequents.hypotheses(self.target.sequent.context).contains(&atom) {
            return (Mark::Assumed, Terms::new());
        }
        if !self.store.is_atom(atom) || self.store.size(atom) > LARGEST {
            return (Mark::Cut, Terms::new());
        }
        let mut resolvents =
            self.theory.resolvents(self.store, Sequent { atom, ..self.target.sequent });
        match resolvents.pop() {
            None => (Mark::Irreducible, Terms::new()),
            Some(only) if resolvents.is_empty() => (Mark::Resolved(only.clause), only.premises),
            Some(_) => (Mark::Cut, Terms::new()),
        }
    }

    /// The tree below `root`, to at most about `most` nodes. `stop` may end a branch with a mark.
    fn unfold(
        &mut self,
        root: Term,
        most: usize,
        mut stop: impl FnMut(&mut Self, &Tree, usize, Mark) -> Option<Mark>,
    ) -> Tree {
        let mut tree = vec![TreeNode { atom: root, parent: None, mark: Mark::Cut }];
        let mut next = 0;
        while let Some(node) = tree.get(next) {
            let (mark, premises) = self.resolve(node.atom);
            let full = !premises.is_empty() && tree.len() + premises.len() > most;
            let stopped = stop(self, &tree, next, mark).or(full.then_some(Mark::Cut));
            tree[next].mark = stopped.unwrap_or(mark);
            if stopped.is_none() {
                for (atom, premise) in premises.into_iter().zip(0..) {
                    let parent = Some(Parent { node: next, premise });
                    tree.push(TreeNode { atom, parent, mark: Mark::Cut });
                }
            }
            next += 1;
        }
        tree
    }

    /// Analyses the topmost nodes of the resolution tree that have a closed subtree.
    pub fn analyse_loops(&mut self, deadline: Deadline) -> Vec<Analysis> {
        let mut analyses = Vec::<Analysis>::new();
        self.unfold(self.target.sequent.atom, MOST_NODES, |unfolder, tree, node, mark| {
            if deadline.has_passed(unfolder.store) || analyses.len() == MOST_CANDIDATES {
                return Some(Mark::Cut);
            }
            let Mark::Resolved(axiom) = mark else { return None };
            let analysis = unfolder.analyse(tree[node].atom, axiom)?;
            if analyses.iter().all(|earlier| earlier.lemma != analysis.lemma) {
                analyses.push(analysis);
            }
            Some(Mark::Cut)
        });
        analyses
    }

    fn analyse(&mut self, root: Term, axiom: AxiomId) -> Option<Analysis> {
        let offending = offending_premises(self.store, self.theory.axioms.get(axiom));
        if offending.is_empty() {
            return None;
        }
        let mut critical_triples = Vec::new();
        let closed_subtree = self.unfold(root, MOST_NODES, |_, tree, node, mark| {
            let premise = ancestry(tree, node).last()?.premise;
            let critical = mark == Mark::Resolved(axiom) && offending.contains(&premise);
            if critical {
                critical_triples.push(CriticalTriple { axiom, premise, leaf: node });
            }
            critical.then_some(Mark::Critical)
        });
        if critical_triples.is_empty()
            || closed_subtree.iter().any(|node| matches!(node.mark, Mark::Cut | Mark::Irreducible))
        {
            return None;
        }
        let pinned = self.target.variables;
        let leaves = critical_triples.iter().map(|triple| closed_subtree[triple.leaf].atom);
        let general =
            leaves.fold(root, |so_far, leaf| anti_unifier(self.store, so_far, leaf, pinned));
        let abstract_representation = self.abstract_representation(general, &closed_subtree);
        let lemma = self.candidate(general, &abstract_representation);
        Some(Analysis {
            closed_subtree,
            critical_triples,
            anti_unifier: general,
            abstract_representation,
            lemma,
        })
    }

    /// The anti-unifier, under those leaves of its `tree` that satisfy Paterson's condition.
    fn candidate(&mut self, general: Term, tree: &Tree) -> Term {
        let mut premises = Vec::new();
        for leaf in tree.iter().filter(|node| !matches!(node.mark, Mark::Resolved(_))) {
            if satisfies_paterson(self.store, leaf.atom, general) && !premises.contains(&leaf.atom)
            {
                premises.push(leaf.atom);
            }
        }
        let lemma = self.store.implies(&premises, general);
        self.store.generalise(lemma)
    }

    /// Unfolds the anti-unifier, but not below the places of the critical leaves.
    fn abstract_representation(&mut self, general: Term, closed: &Tree) -> Tree {
        // For each node so far, the node at the same position in the closed subtree.
        let mut twins = Vec::<Option<usize>>::new();
        self.unfold(general, MOST_NODES, |_, tree, node, _| {
            let twin = match tree[node].parent {
                None => Some(0),
                Some(Parent { node: above, premise }) => {
                    let place = twins[above].map(|node| Parent { node, premise });
                    closed.iter().position(|other| place.is_some() && other.parent == place)
                }
            };
            twins.push(twin);
            twin.map_or(Some(Mark::Cut), |twin| {
                (closed[twin].mark == Mark::Critical).then_some(Mark::Critical)
            })
        })
    }
}

/// The edges from `node` up to the root.
fn ancestry(tree: &Tree, node: usize) -> impl Iterator<Item = Parent> {
    std::iter::successors(tree[node].parent, |above| tree[above.node].parent)
}
