//! Copies terms and names into the tables of a certificate, each once and in order of first use,
//! so that the bytes do not depend on what else the search made.

use crate::logic::{Node, Store, Symbol, Term};
use corec_certs::{Certificate, Node as Wire};

const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub struct Tables {
    pub certificate: Certificate,
    names: Vec<u32>,
    name_count: u32,
    nodes: Vec<u32>,
    todo: Vec<Term>,
}

impl Tables {
    pub fn name(&mut self, store: &Store, name: Symbol) -> u32 {
        self.names.resize(store.names.len(), ABSENT);
        if self.names[name.index()] == ABSENT {
            self.certificate.names.extend([store.names.text(name), "\n"]);
            self.names[name.index()] = self.name_count;
            self.name_count += 1;
        }
        self.names[name.index()]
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
                Node::Const(name) => Wire::Const(self.name(store, name)),
                Node::Meta(_) => unreachable!("the elaborator solves every metavariable"),
            };
            self.nodes[term.index()] = self.certificate.nodes.len() as u32;
            self.certificate.nodes.push(wire);
        }
        self.nodes[root.index()]
    }
}
