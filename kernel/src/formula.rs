//! Terms and formulas: a DAG in which equal trees are one node, so equality is `==` on indices.
//!
//! Variables are nameless. `Bound` ones count their quantifiers outward and `Eigen` ones count
//! their Gens inward. A term that is substituted has no `Bound` variable, so nothing is ever
//! shifted and nothing can be captured.

use crate::Hasher;
use crate::error::{Code, Result, ensure};
use crate::limits::within;
use corec_certs::Node::{self, *};
use std::collections::HashMap;
use std::mem::replace;
use std::num::NonZero;

/// The index of a node.
pub type Id = u32;

/// What a node may stand for. An application whose head is a constant is a term and an atom too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sort {
    Term,
    TermOrAtom,
    Formula,
}

/// The binders that must stand around a node to bind all its variables.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    /// For its `Bound` variables.
    pub quantifiers: u32,
    /// For its `Eigen` variables.
    pub gens: u32,
}

/// The first nodes whose newest child is a certain node. Coming after it, none of them is node 0.
type Parents = [Option<NonZero<Id>>; 2];

/// The certificate's nodes, and after them those that the current theorem has built.
#[derive(Default)]
pub struct Formulas {
    nodes: Vec<Node>,
    /// How many are the certificate's own.
    given: usize,
    /// What the kernel has worked out about each node.
    sorts: Vec<Sort>,
    needs: Vec<Needs>,
    /// Most nodes are found again among the parents of their newest child, which saves hashing.
    parents: Vec<Parents>,
    /// The nodes that have no place there, but for constants.
    others: HashMap<Node, Id, Hasher>,
    max_entries: usize,
}

impl Formulas {
    /// Takes over the nodes of a certificate, which must be well-formed and distinct.
    pub fn new(nodes: Vec<Node>, name_count: usize, max_entries: usize) -> Result<Self> {
        let given = nodes.len();
        let mut formulas = Self { nodes, given, max_entries, ..Self::default() };
        let mut has_constant = vec![false; name_count];
        for index in 0..given {
            let earlier = formulas.admit(index, &mut has_constant);
            if let Some(id) = earlier.map_err(|error| error.at(format!("node {index}")))? {
                return Err(Code::Duplicate.because(format!("node {index} repeats node {id}")));
            }
        }
        Ok(formulas)
    }

    /// Enters the certificate's node `index`, or returns an earlier one that is equal.
    fn admit(&mut self, index: usize, has_constant: &mut [bool]) -> Result<Option<usize>> {
        let node = self.nodes[index];
        let Const(name) = node else {
            return Ok(self.find_or_enter(node)?.map(|id| id as usize));
        };
        ensure!((name as usize) < has_constant.len(), BadIndex, "there is no name {name}");
        if replace(&mut has_constant[name as usize], true) {
            return Ok(self.nodes.iter().position(|&earlier| earlier == node));
        }
        self.enter(Sort::TermOrAtom, Needs::default())?;
        Ok(None)
    }

    /// The one index of `node`, which a rule has built and so is no constant.
    pub fn intern(&mut self, node: Node) -> Result<Id> {
        let next = self.next_id();
        if let Some(id) = self.find_or_enter(node)? {
            return Ok(id);
        }
        self.nodes.push(node);
        Ok(next)
    }

    /// Undoes `intern` for all that rules have built, newest first.
    pub fn forget_built(&mut self) {
        for index in (self.given..self.nodes.len()).rev() {
            let node = self.nodes[index];
            if let Some(slot) = self.parent_slot(node) {
                *slot = None;
            } else {
                self.others.remove(&node);
            }
        }
        self.nodes.truncate(self.given);
        self.sorts.truncate(self.given);
        self.needs.truncate(self.given);
        self.parents.truncate(self.given);
    }

    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn into_nodes(self) -> Vec<Node> {
        self.nodes
    }

    pub fn node(&self, id: Id) -> Node {
        self.nodes[id as usize]
    }

    pub fn needs(&self, id: Id) -> Needs {
        self.needs[id as usize]
    }

    /// Checks that `id` is a `sort` of the certificate's, whose variables `gens` Gens would bind.
    pub fn closed(&self, id: Id, sort: Sort, gens: u32) -> Result<()> {
        ensure!((id as usize) < self.given, BadIndex, "there is no node {id}");
        let needs = self.operand(id, sort)?;
        ensure!(needs.quantifiers == 0, Unbound, "node {id} has a variable with no quantifier");
        ensure!(needs.gens <= gens, Unbound, "node {id} has an eigenvariable with no Gen");
        Ok(())
    }

    /// Checks that `id` has been entered and is a `sort`.
    #[inline(always)]
    fn operand(&self, id: Id, sort: Sort) -> Result<Needs> {
        ensure!((id as usize) < self.sorts.len(), BadIndex, "there is no earlier node {id}");
        let found = self.sorts[id as usize];
        ensure!(found == sort || found == Sort::TermOrAtom, BadSort, "node {id} is not a {sort:?}");
        Ok(self.needs(id))
    }

    /// The grammar: `t ::= x | K | t t` and `F ::= K t… | F ⇒ F | ∀x. F`.
    fn summarise(&self, node: Node) -> Result<(Sort, Needs)> {
        let both = |a: Needs, b: Needs| Needs {
            quantifiers: a.quantifiers.max(b.quantifiers),
            gens: a.gens.max(b.gens),
        };
        // Saturating is safe: there are fewer than `u32::MAX` binders, so it stays unbound.
        Ok(match node {
            Const(_) => unreachable!("`admit` enters constants, and no rule builds one"),
            Bound(index) => (Sort::Term, Needs { quantifiers: index.saturating_add(1), gens: 0 }),
            Eigen(level) => (Sort::Term, Needs { quantifiers: 0, gens: level.saturating_add(1) }),
            App(function, argument) => {
                let left = self.operand(function, Sort::Term)?;
                let right = self.operand(argument, Sort::Term)?;
                (self.sorts[function as usize], both(left, right))
            }
            Implies(premise, conclusion) => {
                let left = self.operand(premise, Sort::Formula)?;
                let right = self.operand(conclusion, Sort::Formula)?;
                (Sort::Formula, both(left, right))
            }
            Forall(body) => {
                let inner = self.operand(body, Sort::Formula)?;
                (Sort::Formula, Needs { quantifiers: inner.quantifiers.saturating_sub(1), ..inner })
            }
        })
    }

    /// The index of `node` if it has one. Otherwise it gets the next.
    fn find_or_enter(&mut self, node: Node) -> Result<Option<Id>> {
        let (sort, needs) = self.summarise(node)?;
        let next = self.next_id();
        let id = match self.parent_slot(node) {
            Some(slot) => slot.get_or_insert(NonZero::new(next).expect("it has a child")).get(),
            None => *self.others.entry(node).or_insert(next),
        };
        if id != next {
            return Ok(Some(id));
        }
        self.enter(sort, needs)?;
        Ok(None)
    }

    /// The place among the parents of its newest child that has `node`, or else the first free one.
    fn parent_slot(&mut self, node: Node) -> Option<&mut Option<NonZero<Id>>> {
        let child = match node {
            App(a, b) | Implies(a, b) => a.max(b),
            Forall(body) => body,
            Const(_) | Bound(_) | Eigen(_) => return None,
        };
        let mut slots = self.parents[child as usize].iter_mut();
        slots.find(|slot| slot.is_none_or(|parent| self.nodes[parent.get() as usize] == node))
    }

    fn enter(&mut self, sort: Sort, needs: Needs) -> Result<()> {
        self.sorts.push(sort);
        self.needs.push(needs);
        self.parents.push(Parents::default());
        within(self.sorts.len(), self.max_entries, Code::LimitEntries)
    }

    fn next_id(&self) -> Id {
        Id::try_from(self.sorts.len()).expect("the limit on entries is below 2^32")
    }
}
