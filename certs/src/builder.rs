//! Makes a certificate: fills its tables and writes its bytes. The kernel never runs this code.

use crate::checksum::sha256;
use crate::codec::{MAGIC, config};
use crate::{Axiom, ByCases, Certificate, Group, Node, Step, Theorem};
use serde::Serialize;
use std::collections::{BTreeMap, HashMap};

/// Builds a [`Certificate`], keeping names and nodes distinct. It checks no proof.
///
/// Each method returns the index of what it added, and panics past `u32::MAX` entries.
#[derive(Clone, Debug, Default)]
pub struct Builder {
    tables: Certificate,
    /// Each name with a number, which `finish` replaces by its place in the order.
    names: BTreeMap<String, u32>,
    nodes: HashMap<Node, u32>,
}

impl Builder {
    /// The node of the constant or predicate `name`.
    pub fn constant(&mut self, name: &str) -> u32 {
        let name = self.name(name);
        self.node(Node::Const(name))
    }

    /// The index of `node`, which is added unless it is there already.
    pub fn node(&mut self, node: Node) -> u32 {
        *self.nodes.entry(node).or_insert_with(|| push(&mut self.tables.nodes, node))
    }

    /// Assumes `formula`.
    pub fn axiom(&mut self, name: &str, formula: u32) -> u32 {
        let name = self.name(name);
        push(&mut self.tables.axioms, Axiom { name, formula })
    }

    /// Assumes `formula`, as an axiom that is no guard.
    pub fn inductive_axiom(&mut self, name: &str, formula: u32) -> u32 {
        let axiom = self.axiom(name, formula);
        self.tables.inductive.push(axiom);
        axiom
    }

    /// Assumes `formula` for refutations alone. The statement leaves it out.
    pub fn private_axiom(&mut self, name: &str, formula: u32) -> u32 {
        let axiom = self.axiom(name, formula);
        self.tables.private.push(axiom);
        axiom
    }

    /// Claims that `steps` prove `formula`, and expose a head within `bound` reductions.
    pub fn theorem(&mut self, name: &str, formula: u32, bound: u64, steps: &[Step]) -> u32 {
        let name = Some(self.name(name));
        self.tables.steps.extend(steps);
        push(&mut self.tables.theorems, Theorem { name, formula, bound, group: Group::Alone })
    }

    /// Claims that `formula` follows by Cases from the theorems `cases`.
    pub fn by_cases(&mut self, name: &str, formula: u32, cases: &[u32]) -> u32 {
        let theorem = self.theorem(name, formula, 0, &[]);
        self.tables.by_cases.push(ByCases::new(theorem, cases.to_vec()));
        theorem
    }

    /// Has the statement list `A` as refuted, where `theorem` is `∀x…. A ⇒ False`.
    pub fn refute(&mut self, theorem: u32) {
        self.tables.refuted.push(theorem);
    }

    /// Makes one group of the theorems from `first` to the latest.
    pub fn group(&mut self, first: u32) {
        for (place, theorem) in self.tables.theorems.iter_mut().skip(first as usize).enumerate() {
            theorem.group = if place == 0 { Group::Opens } else { Group::Joins };
        }
    }

    /// The certificate whose statement lists the theorems `goals`.
    pub fn finish(self, goals: &[u32]) -> Certificate {
        let mut tables = self.tables;
        let mut places = vec![0; self.names.len()];
        for ((name, number), place) in self.names.iter().zip(0..) {
            tables.names.extend([name, "\n"]);
            places[*number as usize] = place;
        }
        let constants = tables.nodes.iter_mut().filter_map(|node| match node {
            Node::Const(name) => Some(name),
            _ => None,
        });
        let axioms = tables.axioms.iter_mut().map(|axiom| &mut axiom.name);
        let theorems = tables.theorems.iter_mut().flat_map(|theorem| &mut theorem.name);
        for name in constants.chain(axioms).chain(theorems) {
            *name = *places.get(*name as usize).unwrap_or(name);
        }
        tables.goals = goals.to_vec();
        tables
    }

    fn name(&mut self, name: &str) -> u32 {
        let next = u32::try_from(self.names.len()).expect("too many names");
        *self.names.entry(name.to_owned()).or_insert(next)
    }
}

fn push<T>(table: &mut Vec<T>, entry: T) -> u32 {
    table.push(entry);
    u32::try_from(table.len() - 1).expect("too many entries")
}

impl Certificate {
    /// The one encoding of these tables.
    pub fn encode(&self) -> Vec<u8> {
        let Certificate { names, nodes, axioms, steps, theorems, goals, .. } = self;
        let version = self.version();
        let mut bytes = MAGIC.to_vec();
        write((version, names, nodes, axioms, steps, theorems, goals), &mut bytes);
        if version >= 2 {
            write(&self.inductive, &mut bytes);
        }
        if version >= 3 {
            write((&self.private, &self.by_cases, &self.refuted), &mut bytes);
        }
        bytes.extend(sha256(&bytes));
        bytes
    }
}

fn write(value: impl Serialize, bytes: &mut Vec<u8>) {
    bincode::serde::encode_into_std_write(value, bytes, config()).expect("a vector takes it all");
}
