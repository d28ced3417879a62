//! Copies terms and names into the tables of a certificate, each once and in order of first use,
//! so that the bytes do not depend on what else the search made.

use crate::logic::{Node, Store, Symbol, Term};
use corec_certs::{Certificate, Node as Wire};
use std::ffi::CStr;

const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub struct Tables {
    /// Until `finish`, a name is the index of its symbol.
    pub certificate: Certificate,
    names: Vec<Symbol>,
    nodes: Vec<u32>,
    todo: Vec<Term>,
}

impl Tables {
    pub fn name(&mut self, name: Symbol) -> u32 {
        self.names.push(name);
        name.index() as u32
    }

    /// Writes the table of names, which has to be in order.
    pub fn finish(mut self, store: &Store) -> Certificate {
        // With the first bytes at hand, sorting and copying rarely have to look for the text.
        let keyed = |name: Symbol| {
            let (text, mut first) = (store.names.text(name).as_bytes(), [0; 16]);
            first.iter_mut().zip(text).for_each(|(slot, &byte)| *slot = byte);
            (first, name)
        };
        let mut names = Vec::from_iter(self.names.into_iter().map(keyed));
        names.sort_unstable_by(|a, b| {
            u128::from_be_bytes(a.0)
                .cmp(&u128::from_be_bytes(b.0))
                .then_with(|| store.names.text(a.1).cmp(store.names.text(b.1)))
        });
        names.dedup();
        let mut places = vec![ABSENT; store.names.len()];
        let Certificate { names: table, nodes, axioms, theorems, .. } = &mut self.certificate;
        for ((first, name), place) in names.into_iter().zip(0..) {
            let short = CStr::from_bytes_until_nul(&first).ok().and_then(|text| text.to_str().ok());
            table.extend([short.unwrap_or_else(|| store.names.text(name)), "\n"]);
            places[name.index()] = place;
        }
        let place = |name: u32| places[name as usize];
        axioms.iter_mut().for_each(|axiom| axiom.name = place(axiom.name));
        theorems.iter_mut().for_each(|theorem| theorem.name = theorem.name.map(place));
        for node in nodes {
            *node = if let Wire::Const(name) = *node { Wire::Const(place(name)) } else { *node };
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
