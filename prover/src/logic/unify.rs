//! First-order unification, for unknowns, for Inst in evidence, and for types in programs.

use super::substitution::{Rewritten, SMALL, Visit};
use super::{Node, Store, Term, Terms};
use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

/// Why two terms do not unify.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clash {
    Different,
    /// A term would have to contain itself.
    Infinite,
    /// A variable would leave the scope of its binder.
    Escape,
}

struct Meta {
    value: Option<Term>,
    level: u32,
}

/// Each metavariable has a level, the least of those that it has been made part of.
#[derive(Default)]
pub struct Unifier {
    metas: Vec<Meta>,
    /// Whether a metavariable may mention only the eigenvariables below its level.
    scoped: bool,
    /// Results of `solved`, which hold until the next binding.
    solutions: Rewritten,
}

impl Unifier {
    pub fn scoped() -> Self {
        Unifier { scoped: true, ..Unifier::default() }
    }

    /// A unifier to which the metavariables below `count` are known and unsolved.
    pub fn with_metas(count: u32) -> Self {
        let metas = (0..count).map(|_| Meta { value: None, level: 0 }).collect();
        Unifier { metas, ..Unifier::default() }
    }

    /// A unifier that has a place for each metavariable of `terms`.
    pub fn for_terms(store: &mut Store, terms: impl IntoIterator<Item = Term>) -> Self {
        let mut count = 0;
        for term in terms {
            for leaf in store.leaves(term, Store::has_meta) {
                if let Node::Meta(number) = store.node(leaf) {
                    count = count.max(number + 1);
                }
            }
        }
        Unifier::with_metas(count)
    }

    pub fn is_empty(&self) -> bool {
        self.metas.is_empty()
    }

    pub fn fresh(&mut self, store: &mut Store, level: u32) -> Term {
        self.metas.push(Meta { value: None, level });
        store.make(Node::Meta(self.metas.len() as u32 - 1))
    }

    /// Removes the first `count` quantifiers, putting fresh metavariables for their variables.
    pub fn instantiate(
        &mut self,
        store: &mut Store,
        formula: Term,
        count: u32,
        level: u32,
    ) -> Term {
        let values: Terms = (0..count).map(|_| self.fresh(store, level)).collect();
        store.instantiate(store.under(count, formula), &values)
    }

    /// `body`, which stood under `count` quantifiers, about fresh metavariables.
    pub fn fresh_instance(&mut self, store: &mut Store, count: u32, body: Term) -> Term {
        let values: Terms = (0..count).map(|_| self.fresh(store, 0)).collect();
        store.instantiate(body, &values)
    }

    /// `term`, with a fresh metavariable for each of its eigenvariables and metavariables.
    pub fn loosen(&mut self, store: &mut Store, term: Term) -> Term {
        let mut fresh = HashMap::default();
        store.replace_subterms(term, |store, term| match store.node(term) {
            Node::Eigen(_) | Node::Meta(_) => {
                Some(*fresh.entry(term).or_insert_with(|| self.fresh(store, 0)))
            }
            _ => (store.gens(term) == 0 && !store.has_meta(term)).then_some(term),
        })
    }

    /// `term`, with a fresh metavariable for each of its own.
    pub fn rename_apart(&mut self, store: &mut Store, term: Term) -> Term {
        let mut fresh = HashMap::default();
        store.replace_metas(term, |store, number| {
            *fresh.entry(number).or_insert_with(|| self.fresh(store, 0))
        })
    }

    fn value(&self, store: &Store, term: Term) -> Option<Term> {
        match store.node(term) {
            Node::Meta(meta) => self.metas[meta as usize].value,
            _ => None,
        }
    }

    /// Follows solved metavariables at the root of `term`.
    pub fn root(&mut self, store: &Store, mut term: Term) -> Term {
        let mut root = term;
        while let Some(value) = self.value(store, root) {
            root = value;
        }
        while let (Node::Meta(meta), Some(next)) = (store.node(term), self.value(store, term)) {
            self.metas[meta as usize].value = Some(root);
            term = next;
        }
        root
    }

    /// `term`, with each solved metavariable replaced by its value.
    pub fn solved(&mut self, store: &mut Store, term: Term) -> Term {
        if !store.has_meta(term) {
            return term;
        }
        let mut solutions = std::mem::take(&mut self.solutions);
        let result = store.rewrite_with(term, &mut solutions, 0, |store, term, _| {
            match self.value(store, term) {
                _ if !store.has_meta(term) => Visit::Become(term),
                Some(_) => Visit::Follow(self.root(store, term)),
                None => Visit::Descend,
            }
        });
        self.solutions = solutions;
        result
    }

    /// The unsolved metavariables of `term`, from left to right.
    pub fn unsolved(&mut self, store: &mut Store, term: Term) -> Terms {
        let term = self.solved(store, term);
        store.leaves(term, Store::has_meta)
    }

    pub fn level(&self, store: &Store, meta: Term) -> u32 {
        match store.node(meta) {
            Node::Meta(meta) => self.metas[meta as usize].level,
            _ => 0,
        }
    }

    /// Solves every metavariable that is still open as `value`.
    pub fn default_to(&mut self, value: Term) {
        for meta in &mut self.metas {
            meta.value.get_or_insert(value);
        }
        self.solutions = HashMap::default();
    }

    pub fn unify(&mut self, store: &mut Store, a: Term, b: Term) -> Result<(), Clash> {
        if a == b {
            return Ok(());
        }
        let mut todo = vec![(a, b)];
        let mut seen = HashSet::default();
        let start = store.work;
        while let Some((a, b)) = todo.pop() {
            store.work += 1;
            let a = self.root(store, a);
            let b = self.root(store, b);
            if a == b || (store.work - start > SMALL && !seen.insert((a, b))) {
                continue;
            }
            match (store.node(a), store.node(b)) {
                _ if !store.has_meta(a) && !store.has_meta(b) => return Err(Clash::Different),
                (_, Node::Meta(meta)) => self.bind(store, meta, a)?,
                (Node::Meta(meta), _) => self.bind(store, meta, b)?,
                (Node::App(a, b), Node::App(c, d)) | (Node::Implies(a, b), Node::Implies(c, d)) => {
                    todo.extend([(b, d), (a, c)]);
                }
                (Node::Forall(a), Node::Forall(b)) => todo.push((a, b)),
                _ => return Err(Clash::Different),
            }
        }
        Ok(())
    }

    fn bind(&mut self, store: &mut Store, meta: u32, value: Term) -> Result<(), Clash> {
        if store.quantifiers(value) > 0 {
            return Err(Clash::Escape);
        }
        let level = self.metas[meta as usize].level;
        let mut todo = Terms::from_elem(value, 1);
        let mut seen = HashSet::default();
        let start = store.work;
        while let Some(term) = todo.pop() {
            store.work += 1;
            if self.scoped && store.gens(term) > level {
                return Err(Clash::Escape);
            }
            if !store.has_meta(term) || (store.work - start > SMALL && !seen.insert(term)) {
                continue;
            }
            match store.node(term) {
                Node::Meta(other) if other == meta => return Err(Clash::Infinite),
                Node::Meta(other) => {
                    let other = &mut self.metas[other as usize];
                    other.level = other.level.min(level);
                    todo.extend(other.value);
                }
                Node::App(a, b) | Node::Implies(a, b) => todo.extend([a, b]),
                Node::Forall(body) => todo.push(body),
                _ => {}
            }
        }
        self.metas[meta as usize].value = Some(value);
        if !self.solutions.is_empty() {
            self.solutions = HashMap::default();
        }
        Ok(())
    }
}

/// Numbers metavariables from 0 as it meets them, so that variants become equal terms.
#[derive(Default)]
pub struct Renumbering {
    /// For each old number, the new one.
    numbers: SmallVec<[Option<u32>; 8]>,
    count: u32,
}

impl Renumbering {
    pub fn apply(&mut self, store: &mut Store, term: Term) -> Term {
        store.replace_metas(term, |store, old| {
            let old = old as usize;
            self.numbers.resize(self.numbers.len().max(old + 1), None);
            let new = *self.numbers[old].get_or_insert(self.count);
            if new == self.count {
                self.count += 1;
            }
            store.make(Node::Meta(new))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::testing::open;

    /// Unifies the two arguments of an atom, and shows the first.
    fn unified(pair: &str) -> Result<String, Clash> {
        let mut store = Store::default();
        let mut unifier = Unifier::default();
        let pair = open(&mut store, pair);
        let pair = unifier.loosen(&mut store, pair);
        let sides = store.arguments(pair);
        unifier.unify(&mut store, sides[0], sides[1])?;
        let solved = unifier.solved(&mut store, sides[0]);
        Ok(store.show(solved))
    }

    #[test]
    fn it_finds_the_most_general_unifier() {
        assert_eq!(unified("E (P a (f B)) (P (S b) (G b))"), Ok("P (S B) (G B)".into()));
        assert_eq!(unified("E (P a a) (P A B)"), Err(Clash::Different));
    }

    #[test]
    fn the_occurs_check_looks_through_solved_variables() {
        assert_eq!(unified("E (P a b) (P (S b) (S a))"), Err(Clash::Infinite));
        assert_eq!(unified("E (P a b) (P (S b) (S Z))"), Ok("P (S (S Z)) (S Z)".into()));
    }

    #[test]
    fn a_scoped_variable_takes_no_later_eigenvariable() {
        let mut store = Store::default();
        let mut unifier = Unifier::scoped();
        let meta = unifier.fresh(&mut store, 1);
        let earlier = store.eigen(0);
        let later = store.eigen(1);
        assert_eq!(unifier.unify(&mut store, meta, later), Err(Clash::Escape));
        assert_eq!(unifier.unify(&mut store, meta, earlier), Ok(()));
    }

    #[test]
    fn shared_subterms_are_unified_once() {
        let mut store = Store::default();
        let mut unifier = Unifier::default();
        let pair = store.constant("P");
        let leaf = store.constant("A");
        let meta = unifier.fresh(&mut store, 0);
        let [a, b] =
            [leaf, meta].map(|leaf| (0..200).fold(leaf, |t, _| store.apply(pair, &[t, t])));
        assert_eq!(unifier.unify(&mut store, a, b), Ok(()));
        assert_eq!(unifier.solved(&mut store, b), a);
    }
}
