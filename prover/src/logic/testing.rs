//! Terms for unit tests, which cannot use a reader: `logic` comes before them.

use super::{Axiom, Builder, Node, Problem, Store, Term};
use crate::base::Span;

/// Reads `P (F x) A`, with `=>` between atoms. The letters `a` to `z` are the eigenvariables 0 to
/// 25.
pub fn open(store: &mut Store, text: &str) -> Term {
    let mut atoms = Vec::from_iter(text.split("=>").map(|atom| term(store, atom)));
    let conclusion = atoms.pop().unwrap();
    store.implies(&atoms, conclusion)
}

/// The same, quantified over its variables.
pub fn closed(store: &mut Store, text: &str) -> Term {
    let formula = open(store, text);
    store.generalise(formula)
}

pub fn problem(axioms: &[&str]) -> Problem {
    let mut builder = Builder::default();
    for axiom in axioms {
        let name = builder.next_axiom_name();
        let formula = closed(&mut builder.store, axiom);
        builder.axiom(Axiom::written(name, formula, Span::default()));
    }
    builder.finish().unwrap()
}

fn term(store: &mut Store, text: &str) -> Term {
    let mut open: Vec<Option<Term>> = vec![None];
    for word in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
        let operand = match word.as_bytes() {
            b"(" => {
                open.push(None);
                continue;
            }
            b")" => open.pop().unwrap().unwrap(),
            [letter @ b'a'..=b'z'] => store.eigen(u32::from(letter - b'a')),
            _ => store.constant(word),
        };
        let top = open.last_mut().unwrap();
        *top = Some(top.map_or(operand, |function| store.make(Node::App(function, operand))));
    }
    open[0].unwrap()
}
