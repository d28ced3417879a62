//! Puts terms or formulas in the place of symbols, throughout a proof.

use crate::logic::{Node, Store, Term};
use foldhash::HashMap;

#[derive(Clone, Copy)]
struct Replacement {
    arity: usize,
    /// It stands as under one quantifier for each argument.
    body: Term,
}

/// Results are remembered, so a symbol has to be added before anything that holds it is replaced.
#[derive(Default)]
pub struct Replacements {
    by_symbol: HashMap<Term, Replacement>,
    results: HashMap<Term, Term>,
}

impl Replacements {
    pub fn add(&mut self, symbol: Term, arity: usize, body: Term) {
        self.by_symbol.insert(symbol, Replacement { arity, body });
    }

    /// The replacements of these symbols alone.
    pub fn only(&self, symbols: &[Term]) -> Replacements {
        let known = symbols.iter().filter_map(|it| Some((*it, *self.by_symbol.get(it)?)));
        Replacements { by_symbol: known.collect(), ..Replacements::default() }
    }

    pub fn has(&self, symbol: Term) -> bool {
        self.by_symbol.contains_key(&symbol)
    }

    /// What has been put in is not looked at again.
    pub fn apply(&mut self, store: &mut Store, root: Term) -> Term {
        if self.by_symbol.is_empty() {
            return root;
        }
        let mut todo = vec![root];
        while let Some(&term) = todo.last() {
            if self.results.contains_key(&term) {
                todo.pop();
                continue;
            }
            let children = match store.node(term) {
                Node::App(left, right) | Node::Implies(left, right) => &[left, right][..],
                Node::Forall(body) => &[body],
                _ => &[],
            };
            let waiting = todo.len();
            todo.extend(children.iter().filter(|child| !self.results.contains_key(child)));
            if todo.len() == waiting {
                let result = self.rebuild(store, term);
                self.results.insert(term, result);
            }
        }
        self.results[&root]
    }

    /// The result for `term`, from those for its children.
    fn rebuild(&self, store: &mut Store, term: Term) -> Term {
        if let Some(replacement) = self.by_symbol.get(&store.head(term)) {
            let arguments = store.arguments(term);
            if arguments.len() == replacement.arity {
                let values = Vec::from_iter(arguments.iter().map(|each| self.results[each]));
                return store.instantiate_inside(replacement.body, &values);
            }
        }
        store.make(match store.node(term) {
            Node::App(left, right) => Node::App(self.results[&left], self.results[&right]),
            Node::Implies(left, right) => Node::Implies(self.results[&left], self.results[&right]),
            Node::Forall(body) => Node::Forall(self.results[&body]),
            leaf => leaf,
        })
    }
}
