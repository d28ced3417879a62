//! Terms and formulas: a DAG in which equal trees are one node, so equality is `==` on indices.
//!
//! Variables are nameless. `Bound` ones count their quantifiers outward and `Eigen` ones count
//! their Gens inward. A term that is substituted has no `Bound` variable, so nothing is ever
//! shifted and nothing can be captured.

use crate::Hasher;
use crate::error::{Code, Result, ensure};
use crate::limits::{Limits, Work, within};
use Substitution::*;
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
struct Entry {
    sort: Sort,
    /// The number of quantifiers that must stand around it to bind all its `Bound` variables.
    quantifiers: u32,
    /// The number of Gens that must stand around it to bind all its `Eigen` variables.
    gens: u32,
    /// The first nodes whose newest child is this one. Finding them here saves hashing.
    parents: [Id; 2],
}

pub struct Formulas {
    /// Those that have no entry yet are the certificate's, still to be interned.
    nodes: Vec<Node>,
    entries: Vec<Entry>,
    /// For each name, its constant.
    constants: Vec<Id>,
    /// Every other node that is not among the `parents` of its newest child.
    others: HashMap<Node, Id, Hasher>,
    max_entries: usize,
    pub work: Work,
    /// The stacks of `substitute`, kept to save allocations.
    scratch: (Vec<(Id, u32, bool)>, Vec<Id>),
}

/// What `substitute` does to variables.
#[derive(Clone, Copy)]
pub enum Substitution<'a> {
    /// Inst: the variable of the i-th removed quantifier, innermost first, becomes the i-th term.
    Instantiate(&'a [Id]),
    /// Gen: the eigenvariables in `from..to` become the variables of as many new quantifiers.
    Generalise { from: u32, to: u32 },
}

impl Formulas {
    /// Takes over the nodes of a certificate, which must be well-formed and distinct.
    pub fn new(nodes: Vec<Node>, name_count: usize, limits: Limits) -> Result<Self> {
        let (entries, others, scratch) = Default::default();
        let (constants, max_entries) = (vec![NONE; name_count], limits.entries);
        let work = Work { limit: limits.work, done: 0.into() };
        let mut formulas = Self { nodes, entries, constants, others, max_entries, work, scratch };
        for index in 0..formulas.nodes.len() {
            let id = formulas.intern(formulas.nodes[index]);
            let id = id.map_err(|error| error.at(format!("node {index}")))?;
            ensure!(id as usize == index, Duplicate, "node {index} repeats node {id}");
        }
        Ok(formulas)
    }

    pub fn node(&self, id: Id) -> Node {
        self.nodes[id as usize]
    }

    /// Checks that `id` is a `sort` and that `gens` enclosing Gens bind all its variables.
    pub fn closed(&self, id: Id, sort: Sort, gens: u32) -> Result<Id> {
        let entry = self.entry(id, sort)?;
        ensure!(entry.quantifiers == 0, Unbound, "node {id} has a variable with no quantifier");
        ensure!(entry.gens <= gens, Unbound, "node {id} has an eigenvariable with no Gen");
        Ok(id)
    }

    #[inline(always)]
    fn entry(&self, id: Id, sort: Sort) -> Result<&Entry> {
        ensure!((id as usize) < self.entries.len(), BadIndex, "there is no earlier node {id}");
        let entry = &self.entries[id as usize];

        let fits = entry.sort == sort || entry.sort == Sort::TermOrAtom;
        ensure!(fits, BadSort, "node {id} is not a {sort:?}");
        Ok(entry)
    }

    /// The one index of `node`. Nodes are made nowhere else.
    pub fn intern(&mut self, node: Node) -> Result<Id> {
        let entry = self.summarise(node)?;
        let next = Id::try_from(self.entries.len()).expect("the limit on entries is below 2^32");
        let slot = self.slot(node);
        if *slot != NONE {
            return Ok(*slot);
        }
        *slot = next;
        self.entries.push(entry);
        if self.nodes.len() < self.entries.len() {
            self.nodes.push(node);
        }
        within(self.entries.len(), self.max_entries, Code::LimitEntries)?;
        Ok(next)
    }

    /// Where the index of `node` is kept; `NONE` is there if the node is new.
    fn slot(&mut self, node: Node) -> &mut Id {
        let newest = match node {
            App(a, b) | Implies(a, b) => a.max(b) as usize,
            Forall(body) => body as usize,
            Const(name) => return &mut self.constants[name as usize],
            Bound(_) | Eigen(_) => return self.others.entry(node).or_insert(NONE),
        };
        let parents = &self.entries[newest].parents;
        match parents.iter().position(|&parent| parent == NONE || self.node(parent) == node) {
            Some(place) => &mut self.entries[newest].parents[place],
            None => self.others.entry(node).or_insert(NONE),
        }
    }

    /// The grammar: `t ::= x | K | t t` and `F ::= K t… | F ⇒ F | ∀x. F`.
    fn summarise(&self, node: Node) -> Result<Entry> {
        // Saturating is safe: there are fewer than `u32::MAX` binders, so it stays unbound.
        let (sort, quantifiers, gens) = match node {
            Const(name) => {
                ensure!(
                    (name as usize) < self.constants.len(),
                    BadIndex,
                    "there is no name {name}"
                );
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

    /// Replaces variables in `root`, without recursion, and visiting a shared node once.
    pub fn substitute(&mut self, root: Id, substitution: Substitution) -> Result<Id> {
        // A task is a node, the quantifiers above it, and whether its children are in `results`.
        let (mut tasks, mut results) = std::mem::take(&mut self.scratch);
        let mut seen = HashMap::<(Id, u32), Id, Hasher>::default();
        let start = self.work.done.get();
        let pop = |results: &mut Vec<Id>| results.pop().expect("each task leaves one result");
        tasks.push((root, 0, false));
        while let Some((id, depth, children_done)) = tasks.pop() {
            self.work.spend()?;
            let (node, Entry { quantifiers, gens, .. }) =
                (self.node(id), self.entries[id as usize]);
            if children_done {
                let last = pop(&mut results);
                let result = self.intern(match node {
                    App(..) => App(pop(&mut results), last),
                    Implies(..) => Implies(pop(&mut results), last),
                    _ => Forall(last),
                })?;
                // A small formula is quicker to walk as a tree than to remember.
                if self.work.done.get() - start > 100 {
                    seen.insert((id, depth), result);
                }
                results.push(result);
                continue;
            }
            match (node, substitution) {
                (_, Instantiate(_)) if quantifiers <= depth => results.push(id),
                (_, Generalise { from, .. }) if gens <= from => results.push(id),
                (Bound(index), Instantiate(terms)) => results.push(terms[(index - depth) as usize]),
                (Eigen(level), Generalise { to, .. }) => {
                    results.push(self.intern(Bound(depth + (to - 1 - level)))?);
                }
                _ if seen.contains_key(&(id, depth)) => results.push(seen[&(id, depth)]),
                (App(a, b) | Implies(a, b), _) => {
                    tasks.extend([(id, depth, true), (b, depth, false), (a, depth, false)]);
                }
                (Forall(body), _) => tasks.extend([(id, depth, true), (body, depth + 1, false)]),
                _ => unreachable!("any other leaf has no variable to replace"),
            }
        }
        let result = pop(&mut results);
        self.scratch = (tasks, results);
        Ok(result)
    }
}
