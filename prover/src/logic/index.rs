//! Clauses, indexed by their heads: ground heads in a map, and the others in a discrimination tree.

use crate::logic::{Bindings, Clause, Node, Store, Term, Terms};
use foldhash::HashMap;
use smallvec::{SmallVec, smallvec};

/// The tree looks at this many symbols of a head. Matching decides the rest.
const DEPTH: usize = 24;
const NONE: u32 = u32::MAX;

/// A symbol with its number of arguments. `None` is a variable, applied or not.
type Key = Option<(Term, u32)>;

pub type Matches = SmallVec<[(u32, Bindings); 1]>;

#[derive(Default)]
pub struct Clauses {
    /// Each clause, and the one before it that has the same place in the index.
    clauses: Vec<(Clause, u32)>,
    ground: HashMap<Term, u32>,
    branches: HashMap<(u32, Key), u32>,
    /// For each node of the tree, the last clause that ends there.
    ends: Vec<u32>,
}

impl Clauses {
    pub fn get(&self, index: u32) -> Clause {
        self.clauses[index as usize].0
    }

    pub fn len(&self) -> usize {
        self.clauses.len()
    }

    pub fn add(&mut self, store: &mut Store, formula: Term) {
        let clause = Clause::of(store, formula);
        let slot = if store.quantifiers(clause.head) == 0 {
            self.ground.entry(clause.head).or_insert(NONE)
        } else {
            let node = self.insert_path(store, clause.head);
            &mut self.ends[node as usize]
        };
        let before = std::mem::replace(slot, self.clauses.len() as u32);
        self.clauses.push((clause, before));
    }

    fn insert_path(&mut self, store: &Store, head: Term) -> u32 {
        let (mut keys, mut todo) = (SmallVec::<[Key; 8]>::new(), Terms::from_elem(head, 1));
        while let Some(term) = todo.pop().filter(|_| keys.len() < DEPTH) {
            let (symbol, arguments) = store.spine(term);
            if let Node::Bound(_) = store.node(symbol) {
                keys.push(None);
            } else {
                keys.push(Some((symbol, arguments.len() as u32)));
                todo.extend(arguments.into_iter().rev());
            }
        }
        while keys.last() == Some(&None) {
            keys.pop();
        }
        self.ends.resize(self.ends.len().max(1), NONE);
        keys.into_iter().fold(0, |node, key| {
            *self.branches.entry((node, key)).or_insert_with(|| {
                self.ends.push(NONE);
                self.ends.len() as u32 - 1
            })
        })
    }

    /// The clauses whose heads match `atom`, in the order in which they were added.
    pub fn matching(&self, store: &mut Store, atom: Term) -> Matches {
        let mut lists = SmallVec::<[u32; 4]>::from_iter(self.ground.get(&atom).copied());
        let mut todo: SmallVec<[(u32, Terms); 2]> = smallvec![];
        todo.extend((!self.ends.is_empty()).then(|| (0, Terms::from_elem(atom, 1))));
        while let Some((node, mut rest)) = todo.pop() {
            store.work += 2;
            lists.push(self.ends[node as usize]);
            let Some(term) = rest.pop() else { continue };
            todo.extend(self.branches.get(&(node, None)).map(|&next| (next, rest.clone())));
            let (symbol, arguments) = store.spine(term);
            store.work += arguments.len() as u64;
            if let Some(&next) = self.branches.get(&(node, Some((symbol, arguments.len() as u32))))
            {
                rest.extend(arguments.into_iter().rev());
                todo.push((next, rest));
            }
        }
        let mut found = Matches::new();
        for mut index in lists {
            while let Some(&(clause, before)) = self.clauses.get(index as usize) {
                found.extend(clause.matches(store, atom).map(|bindings| (index, bindings)));
                index = before;
            }
        }
        found.sort_unstable_by_key(|found| found.0);
        found
    }
}
