//! Substitution in the nodes of a draft. The recursion is as deep as generated formulas, which are
//! small.

use super::draft::SampleDraft;
use crate::certify::children;
use corec_certs::{Node, Step};
use std::collections::HashMap;

/// The node that takes the place of a constant or a variable under so many quantifiers.
type Replace<'a> = &'a dyn Fn(&mut SampleDraft, Node, u32) -> u32;

impl SampleDraft {
    pub fn apply(&mut self, head: u32, arguments: &[u32]) -> u32 {
        arguments.iter().fold(head, |function, &argument| self.node(Node::App(function, argument)))
    }

    pub fn implies(&mut self, premises: &[u32], conclusion: u32) -> u32 {
        premises.iter().rfold(conclusion, |rest, &premise| self.node(Node::Implies(premise, rest)))
    }

    /// `body` with `term` for the variable of the quantifier that was around it.
    pub fn instantiate(&mut self, body: u32, term: u32) -> u32 {
        self.replace_leaves(body, &|draft, leaf, depth| {
            if leaf == Node::Bound(depth) { term } else { draft.node(leaf) }
        })
    }

    /// `∀x. formula`, with `x` for `variable`. A `Bound` that had no quantifier still has none.
    pub fn quantify(&mut self, variable: Node, formula: u32) -> u32 {
        let body = self.replace_leaves(formula, &|draft, leaf, depth| {
            draft.node(match leaf {
                _ if leaf == variable => Node::Bound(depth),
                Node::Bound(index) if index >= depth => Node::Bound(index.saturating_add(1)),
                _ => leaf,
            })
        });
        self.node(Node::Forall(body))
    }

    /// The same steps, with `replace` applied to the leaves of their formulas and terms.
    pub fn replace_in_proof(&mut self, proof: &[Step], replace: Replace) -> Vec<Step> {
        let replaced = proof.iter().map(|&step| match step {
            Step::Abs(formula) => Step::Abs(self.replace_leaves(formula, replace)),
            Step::Inst(term) => Step::Inst(self.replace_leaves(term, replace)),
            Step::Mu(formula) => Step::Mu(self.replace_leaves(formula, replace)),
            _ => step,
        });
        replaced.collect()
    }

    /// A node that is missing, or has a child that is not before it, stays as it is.
    pub fn replace_leaves(&mut self, root: u32, replace: Replace) -> u32 {
        self.replace_under(root, 0, replace, &mut HashMap::new())
    }

    fn replace_under(
        &mut self,
        index: u32,
        depth: u32,
        replace: Replace,
        done: &mut HashMap<(u32, u32), u32>,
    ) -> u32 {
        if let Some(&replaced) = done.get(&(index, depth)) {
            return replaced;
        }
        let Some(&node) = self.nodes.get(index as usize) else { return index };
        if children(node).any(|child| child >= index) {
            return index;
        }
        let mut inside = |child, depth| self.replace_under(child, depth, replace, done);
        let rebuilt = match node {
            Node::App(left, right) => Node::App(inside(left, depth), inside(right, depth)),
            Node::Implies(left, right) => Node::Implies(inside(left, depth), inside(right, depth)),
            Node::Forall(body) => Node::Forall(inside(body, depth + 1)),
            leaf => return replace(self, leaf, depth),
        };
        let replaced = self.node(rebuilt);
        done.insert((index, depth), replaced);
        replaced
    }
}
