//! Turns the variables of a goal into constants that nothing else mentions.

use super::substitution::{Rewritten, Visit};
use super::{Node, Store, Term};
use foldhash::HashMap;

/// A freezer remembers all that it has frozen, so the goals along a path cost no more than their
/// sum as a DAG.
#[derive(Default)]
pub struct Freezer {
    constants: HashMap<u32, Term>,
    frozen: Rewritten,
}

impl Freezer {
    /// Each eigenvariable becomes its own constant.
    pub fn freeze(&mut self, store: &mut Store, term: Term) -> Term {
        let constants = &mut self.constants;
        store.rewrite_with(term, &mut self.frozen, 0, |store, term, _| match store.node(term) {
            _ if store.gens(term) == 0 => Visit::Become(term),
            Node::Eigen(level) => {
                let name = format!("Fixed'{}", store.names.len());
                Visit::Become(
                    *constants.entry(level).or_insert_with(|| store.fresh_constant(&name)),
                )
            }
            _ => Visit::Descend,
        })
    }
}
