//! An index for finding the heads that may unify with an atom, by its most telling argument.

use super::{Node, Store, Term};
use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

/// What one argument of a head looks like.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ArgumentShape {
    /// It has no variable, and is this term.
    Exactly(Term),
    /// It has no variable, and applies this constant.
    GroundUnder(Term),
    /// It has a variable, and applies this constant.
    OpenUnder(Term),
    /// It starts with a variable.
    Variable,
}

/// The heads of `predicate` whose argument at `position` has this shape.
#[derive(Clone, PartialEq, Eq, Hash)]
struct ArgumentKey {
    predicate: Term,
    position: u32,
    shape: ArgumentShape,
}

/// Bound variables and metavariables are variables here. Eigenvariables are constants.
#[derive(Clone)]
pub struct Unifiable<I> {
    by_predicate: HashMap<Term, Vec<I>>,
    /// The predicates that have a head with a variable.
    with_open_heads: HashSet<Term>,
    by_argument: HashMap<ArgumentKey, SmallVec<[I; 2]>>,
}

impl<I> Default for Unifiable<I> {
    fn default() -> Self {
        Unifiable {
            by_predicate: HashMap::default(),
            with_open_heads: HashSet::default(),
            by_argument: HashMap::default(),
        }
    }
}

fn is_open(store: &Store, term: Term) -> bool {
    store.quantifiers(term) > 0 || store.has_meta(term)
}

impl<I: Copy + Ord> Unifiable<I> {
    pub fn add(&mut self, store: &Store, head: Term, id: I) {
        let (predicate, arguments) = store.spine(head);
        self.by_predicate.entry(predicate).or_default().push(id);
        if is_open(store, head) {
            self.with_open_heads.insert(predicate);
        }
        for (argument, position) in arguments.into_iter().zip(0..) {
            let mut file = |shape| {
                self.by_argument
                    .entry(ArgumentKey { predicate, position, shape })
                    .or_default()
                    .push(id);
            };
            let constant = store.head(argument);
            if is_open(store, constant) {
                file(ArgumentShape::Variable);
            } else if is_open(store, argument) {
                file(ArgumentShape::OpenUnder(constant));
            } else {
                file(ArgumentShape::Exactly(argument));
                if let Node::App(..) = store.node(argument) {
                    file(ArgumentShape::GroundUnder(constant));
                }
            }
        }
    }

    /// The shortest lists that hold every head which unifies with `atom`.
    fn lists(&self, store: &Store, atom: Term) -> [&[I]; 3] {
        let (predicate, arguments) = store.spine(atom);
        let Some(all) = self.by_predicate.get(&predicate) else { return [&[]; 3] };
        let mut best = [all.as_slice(), &[], &[]];
        let has_open_head = self.with_open_heads.contains(&predicate);
        for (argument, position) in arguments.into_iter().zip(0..) {
            let constant = store.head(argument);
            if is_open(store, constant) {
                continue;
            }
            let ground = if is_open(store, argument) {
                ArgumentShape::GroundUnder(constant)
            } else {
                ArgumentShape::Exactly(argument)
            };
            let list = |shape| {
                let key = ArgumentKey { predicate, position, shape };
                self.by_argument.get(&key).map_or(&[][..], |list| list)
            };
            let lists = if has_open_head {
                [ground, ArgumentShape::OpenUnder(constant), ArgumentShape::Variable].map(list)
            } else {
                [list(ground), &[], &[]]
            };
            if total(lists) < total(best) {
                best = lists;
            }
        }
        best
    }

    /// The number of `candidates`, found without listing them.
    pub fn count(&self, store: &Store, atom: Term) -> usize {
        total(self.lists(store, atom))
    }

    /// Every head that unifies with `atom`, and maybe some others, ascending.
    pub fn candidates(&self, store: &Store, atom: Term) -> SmallVec<[I; 4]> {
        sorted(self.lists(store, atom))
    }

    /// The `candidates`, unless there are more than `most`.
    pub fn few_candidates(
        &self,
        store: &Store,
        atom: Term,
        most: usize,
    ) -> Option<SmallVec<[I; 4]>> {
        let lists = self.lists(store, atom);
        (total(lists) <= most).then(|| sorted(lists))
    }
}

fn sorted<I: Copy + Ord>(lists: [&[I]; 3]) -> SmallVec<[I; 4]> {
    let mut all: SmallVec<[I; 4]> = lists.into_iter().flatten().copied().collect();
    all.sort_unstable();
    all
}

fn total<I>(lists: [&[I]; 3]) -> usize {
    lists.iter().map(|list| list.len()).sum()
}
