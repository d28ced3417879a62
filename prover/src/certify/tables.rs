//! Copies terms and names into the tables of a certificate, each once and in order of first use,
//! so that the bytes do not depend on what else the search made.

use crate::logic::{Node, Store, Symbol, Term};
use corec_certs::{Certificate, Node as Wire};
use std::ffi::CStr;

const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub struct CertificateTables {
    /// Until `finish`, a name is the index of its symbol.
    pub certificate: Certificate,
    names: Vec<Symbol>,
    nodes: Vec<u32>,
    todo: Vec<Term>,
}

/// A name with its first bytes, so that sorting and copying rarely have to look for its text.
struct SortKey {
    first: [u8; 16],
    name: Symbol,
}

impl SortKey {
    fn of(store: &Store, name: Symbol) -> Self {
        let mut first = [0; 16];
        for (slot, byte) in first.iter_mut().zip(store.names.text(name).bytes()) {
            *slot = byte;
        }
        SortKey { first, name }
    }

    fn compare(&self, other: &SortKey, store: &Store) -> std::cmp::Ordering {
        let by_first = u128::from_be_bytes(self.first).cmp(&u128::from_be_bytes(other.first));
        by_first.then_with(|| store.names.text(self.name).cmp(store.names.text(other.name)))
    }
}

impl CertificateTables {
    pub fn name(&mut self, name: Symbol) -> u32 {
        self.names.push(name);
        name.index() as u32
    }

    /// Writes the table of names, which has to be in order.
    pub fn finish(mut self, store: &Store) -> Certificate {
        // In the order of the symbols, their texts are read from one end to the other.
        self.names.sort_unstable_by_key(|name| name.index());
        self.names.dedup();
        let mut names = Vec::from_iter(self.names.into_iter().map(|name| SortKey::of(store, name)));
        names.sort_unstable_by(|one, other| one.compare(other, store));
        let mut places = vec![ABSENT; store.names.len()];
        let Certificate { names: table, nodes, axioms, theorems, .. } = &mut self.certificate;
        for (SortKey { first, name }, place) in names.into_iter().zip(0..) {
            let short = CStr::from_bytes_until_nul(&first).ok().and_then(|text| text.to_str().ok());
            table.extend([short.unwrap_or_else(|| store.names.text(name)), "\n"]);
            places[name.index()] = place;
        }
        let place = |name: u32| places[name as usize];
        for axiom in axioms {
            axiom.name = place(axiom.name);
        }
        for theorem in theorems {
            theorem.name = theorem.name.map(place);
        }
        for node in nodes {
            if let Wire::Const(name) = node {
                *name = place(*name);
            }
        }
        self.certificate
    }

    pub fn node(&mut self, store: &Store, root: Term) -> u32 {
        self.nodes.resize(store.len(), ABSENT);
        self.todo.push(root);
        while let Some(term) = self.todo.pop() {
            let index = |term: Term| self.nodes[term.index()];
            let wire = match store.node(term) {
                _ if index(term) != ABSENT => continue,
                Node::App(child, _)
                | Node::Implies(child, _)
                | Node::App(_, child)
                | Node::Implies(_, child)
                | Node::Forall(child)
                    if index(child) == ABSENT =>
                {
                    self.todo.extend([term, child]);
                    continue;
                }
                Node::App(a, b) => Wire::App(index(a), index(b)),
                Node::Implies(a, b) => Wire::Implies(index(a), index(b)),
                Node::Forall(body) => Wire::Forall(index(body)),
                Node::Bound(index) => Wire::Bound(index),
                Node::Eigen(level) => Wire::Eigen(level),
                Node::Const(name) => Wire::Const(self.name(name)),
                Node::Meta(_) => unreachable!("the elaborator solves every metavariable"),
            };
            self.nodes[term.index()] = self.certificate.nodes.len() as u32;
            self.certificate.nodes.push(wire);
        }
        self.nodes[root.index()]
    }
}
