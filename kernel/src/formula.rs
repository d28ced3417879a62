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

/// The index of a node.
pub type Id = u32;
const NONE: Id = Id::MAX;

/// What a node may stand for. An application whose head is a constant is a term and an atom too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sort {
    Term,
    TermOrAtom,
    Formula,
}

/// What the kernel has worked out about a node.
#[derive(Clone, Copy)]
pub struct Entry {
    sort: Sort,
    /// The number of quantifiers that must stand around it to bind all its `Bound` variables.
    pub quantifiers: u32,
    /// The number of Gens that must stand around it to bind all its `Eigen` variables.
    pub gens: u32,
    /// The first nodes whose newest child is this one. Finding them here saves hashing.
    parents: [Id; 2],
}

/// The certificate's nodes, and after them those that the current theorem has built.
#[derive(Default)]
pub struct Formulas {
    /// Those that have no entry yet are the certificate's, still to be interned.
    nodes: Vec<Node>,
    entries: Vec<Entry>,
    /// How many are the certificate's own.
    given: usize,
    /// For each name, its constant.
    constants: Vec<Id>,
    /// Every other node that is not among the `parents` of its newest child.
    others: HashMap<Node, Id, Hasher>,
    max_entries: usize,
}

impl Formulas {
    /// Takes over the nodes of a certificate, which must be well-formed and distinct.
    pub fn new(nodes: Vec<Node>, name_count: usize, max_entries: usize) -> Result<Self> {
        let (given, constants) = (nodes.len(), vec![NONE; name_count]);
        let mut formulas = Self { nodes, given, constants, max_entries, ..Self::default() };
        for index in 0..given {
            let id = formulas.intern(formulas.nodes[index]);
            let id = id.map_err(|error| error.at(format!("node {index}")))?;
            ensure!(id as usize == index, Duplicate, "node {index} repeats node {id}");
        }
        Ok(formulas)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn node(&self, id: Id) -> Node {
        self.nodes[id as usize]
    }

    pub fn summary(&self, id: Id) -> &Entry {
        &self.entries[id as usize]
    }

    /// Checks that `id` is a `sort` of the certificate's, whose variables `gens` Gens would bind.
    pub fn closed(&self, id: Id, sort: Sort, gens: u32) -> Result<()> {
        ensure!((id as usize) < self.given, BadIndex, "there is no node {id}");
        let entry = self.entry(id, sort)?;
        ensure!(entry.quantifiers == 0, Unbound, "node {id} has a variable with no quantifier");
        ensure!(entry.gens <= gens, Unbound, "node {id} has an eigenvariable with no Gen");
        Ok(())
    }

    #[inline(always)]
    fn entry(&self, id: Id, sort: Sort) -> Result<&Entry> {
        ensure!((id as usize) < self.len(), BadIndex, "there is no earlier node {id}");
        let entry = self.summary(id);
        let fits = entry.sort == sort || entry.sort == Sort::TermOrAtom;
        ensure!(fits, BadSort, "node {id} is not a {sort:?}");
        Ok(entry)
    }

    /// The one index of `node`. Nodes are made nowhere else.
    pub fn intern(&mut self, node: Node) -> Result<Id> {
        let entry = self.summarise(node)?;
        let next = Id::try_from(self.len()).expect("the limit on entries is below 2^32");
        let slot = match (node, self.parent_slot(node)) {
            (Const(name), _) => &mut self.constants[name as usize],
            (_, Some((child, place))) => &mut self.entries[child].parents[place],
            (_, None) => self.others.entry(node).or_insert(NONE),
        };
        if *slot != NONE {
            return Ok(*slot);
        }
        *slot = next;
        self.entries.push(entry);
        if self.nodes.len() < self.entries.len() {
            self.nodes.push(node);
        }
        within(self.len(), self.max_entries, Code::LimitEntries)?;
        Ok(next)
    }

    /// Undoes `intern` for the nodes that rules have built, newest first. None is a constant.
    pub fn forget_built(&mut self) {
        for index in (self.given..self.len()).rev() {
            let node = self.nodes[index];
            match self.parent_slot(node) {
                Some((child, place)) => self.entries[child].parents[place] = NONE,
                None => drop(self.others.remove(&node)),
            }
        }
        self.nodes.truncate(self.given);
        self.entries.truncate(self.given);
    }

    /// The newest child of `node`, and the place in its `parents` that has `node` or is free.
    fn parent_slot(&self, node: Node) -> Option<(usize, usize)> {
        let child = match node {
            App(a, b) | Implies(a, b) => a.max(b) as usize,
            Forall(body) => body as usize,
            _ => return None,
        };
        let fits = |&parent: &Id| parent == NONE || self.node(parent) == node;
        Some((child, self.entries[child].parents.iter().position(fits)?))
    }

    /// The grammar: `t ::= x | K | t t` and `F ::= K t… | F ⇒ F | ∀x. F`.
    fn summarise(&self, node: Node) -> Result<Entry> {
        // Saturating is safe: there are fewer than `u32::MAX` binders, so it stays unbound.
        let (sort, quantifiers, gens) = match node {
            Const(name) => {
                let exists = (name as usize) < self.constants.len();
                ensure!(exists, BadIndex, "there is no name {name}");
                (Sort::TermOrAtom, 0, 0)
            }
            Bound(index) => (Sort::Term, index.saturating_add(1), 0),
            Eigen(level) => (Sort::Term, 0, level.saturating_add(1)),
            App(a, b) => {
                let (a, b) = (self.entry(a, Sort::Term)?, self.entry(b, Sort::Term)?);
                (a.sort, a.quantifiers.max(b.quantifiers), a.gens.max(b.gens))
            }
            Implies(a, b) => {
                let (a, b) = (self.entry(a, Sort::Formula)?, self.entry(b, Sort::Formula)?);
                (Sort::Formula, a.quantifiers.max(b.quantifiers), a.gens.max(b.gens))
            }
            Forall(body) => {
                let body = self.entry(body, Sort::Formula)?;
                (Sort::Formula, body.quantifiers.saturating_sub(1), body.gens)
            }
        };
        Ok(Entry { sort, quantifiers, gens, parents: [NONE; 2] })
    }
}
