//! Walks that replace or collect variables.

use super::{Node, Store, Term, Terms};
use foldhash::{HashMap, HashSet};
use smallvec::{SmallVec, smallvec};

/// A walk remembers what it has seen only after this many steps. Small terms are quicker without.
pub(super) const SMALL: u64 = 64;

/// What a rewrite does at a subterm.
pub enum Visit {
    Become(Term),
    /// Rewrite this term in its place.
    Follow(Term),
    Descend,
}

/// A subterm, and the number of quantifiers above it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Occurrence {
    term: Term,
    depth: u32,
}

/// What a rewrite has made of the subterms that it has finished.
pub(super) type Rewritten = HashMap<Occurrence, Term>;

enum Task {
    Enter(Occurrence),
    /// The results for its children are on the stack.
    Rebuild(Occurrence),
}

impl Store {
    /// Rebuilds `root`. `visit` gets each subterm and the number of quantifiers above it.
    fn rewrite(&mut self, root: Term, visit: impl FnMut(&mut Store, Term, u32) -> Visit) -> Term {
        self.rewrite_with(root, &mut HashMap::default(), SMALL, visit)
    }

    /// As `rewrite`, with results kept in `seen` after the first `skip` steps.
    pub(super) fn rewrite_with(
        &mut self,
        root: Term,
        seen: &mut Rewritten,
        skip: u64,
        mut visit: impl FnMut(&mut Store, Term, u32) -> Visit,
    ) -> Term {
        let enter = |term, depth| Task::Enter(Occurrence { term, depth });
        let mut tasks: SmallVec<[Task; 24]> = smallvec![enter(root, 0)];
        let mut results = SmallVec::<[Term; 16]>::new();
        let mut steps = 0;
        while let Some(task) = tasks.pop() {
            steps += 1;
            let here = match task {
                Task::Enter(here) => here,
                Task::Rebuild(here) => {
                    let result = self.rebuild(here.term, &mut results);
                    if steps > skip {
                        seen.insert(here, result);
                        self.work += 2;
                    }
                    results.push(result);
                    continue;
                }
            };
            let Occurrence { term, depth } = here;
            let action = match visit(self, term, depth) {
                Visit::Become(result) => Visit::Become(result),
                other => seen.get(&here).map_or(other, |&result| Visit::Become(result)),
            };
            match (action, self.node(term)) {
                (Visit::Become(result), _) => results.push(result),
                (Visit::Follow(next), _) => {
                    tasks.push(Task::Rebuild(here));
                    tasks.push(enter(next, depth));
                }
                (_, Node::App(left, right) | Node::Implies(left, right)) => {
                    tasks.push(Task::Rebuild(here));
                    tasks.push(enter(right, depth));
                    tasks.push(enter(left, depth));
                }
                (_, Node::Forall(body)) => {
                    tasks.push(Task::Rebuild(here));
                    tasks.push(enter(body, depth + 1));
                }
                _ => results.push(term),
            }
        }
        self.work += steps;
        results[0]
    }

    /// `term`, with the last of `results` for its children. A leaf becomes what it was followed to.
    #[inline]
    fn rebuild(&mut self, term: Term, results: &mut SmallVec<[Term; 16]>) -> Term {
        let mut pop = || results.pop().expect("each task leaves one result");
        let last = pop();
        match self.node(term) {
            Node::App(..) => self.make(Node::App(pop(), last)),
            Node::Implies(..) => self.make(Node::Implies(pop(), last)),
            Node::Forall(_) => self.make(Node::Forall(last)),
            _ => last,
        }
    }

    /// Replaces the outermost subterms for which `replacement` gives a term.
    pub fn replace_subterms(
        &mut self,
        root: Term,
        mut replacement: impl FnMut(&mut Store, Term) -> Option<Term>,
    ) -> Term {
        self.rewrite(root, |store, term, _| {
            replacement(store, term).map_or(Visit::Descend, Visit::Become)
        })
    }

    /// `body` stood under one quantifier for each of `values`, outermost first. Puts them in.
    pub fn instantiate(&mut self, body: Term, values: &[Term]) -> Term {
        if self.quantifiers(body) == 0 {
            return body;
        }
        self.rewrite(body, |store, term, depth| match store.node(term) {
            _ if store.quantifiers(term) <= depth => Visit::Become(term),
            Node::Bound(index) => {
                Visit::Become(values[values.len() - 1 - (index - depth) as usize])
            }
            _ => Visit::Descend,
        })
    }

    /// As `instantiate`, where the values may have variables of quantifiers further out.
    pub fn instantiate_inside(&mut self, body: Term, values: &[Term]) -> Term {
        self.rewrite(body, |store, term, depth| match store.node(term) {
            _ if store.quantifiers(term) <= depth => Visit::Become(term),
            Node::Bound(index) => {
                let value = values[values.len() - 1 - (index - depth) as usize];
                Visit::Become(
                    store.replace_bound(value, |store, index| {
                        store.make(Node::Bound(index + depth))
                    }),
                )
            }
            _ => Visit::Descend,
        })
    }

    /// Replaces each `Bound` of a term or an atom by `value(store, index)`.
    pub fn replace_bound(
        &mut self,
        root: Term,
        mut value: impl FnMut(&mut Store, u32) -> Term,
    ) -> Term {
        self.rewrite(root, |store, term, _| match store.node(term) {
            _ if store.quantifiers(term) == 0 => Visit::Become(term),
            Node::Bound(index) => Visit::Become(value(store, index)),
            _ => Visit::Descend,
        })
    }

    /// Makes these metavariables those of as many new quantifiers, the first outermost. Returns
    /// what is to stand under them.
    pub fn bind_metas(&mut self, metas: &[Term], body: Term) -> Term {
        let indices: HashMap<Term, u32> = metas.iter().rev().copied().zip(0..).collect();
        self.rewrite(body, |store, term, depth| match store.node(term) {
            _ if !store.has_meta(term) => Visit::Become(term),
            Node::Meta(_) => Visit::Become(match indices.get(&term) {
                Some(index) => store.make(Node::Bound(depth + index)),
                None => term,
            }),
            _ => Visit::Descend,
        })
    }

    /// Replaces each eigenvariable at or above `from` by `value(store, level, depth)`.
    pub fn replace_eigenvariables(
        &mut self,
        root: Term,
        from: u32,
        mut value: impl FnMut(&mut Store, u32, u32) -> Term,
    ) -> Term {
        if self.gens(root) <= from {
            return root;
        }
        self.rewrite(root, |store, term, depth| match store.node(term) {
            _ if store.gens(term) <= from => Visit::Become(term),
            Node::Eigen(level) => Visit::Become(value(store, level, depth)),
            _ => Visit::Descend,
        })
    }

    /// Replaces each metavariable by `value(store, number)`, from left to right.
    pub fn replace_metas(
        &mut self,
        root: Term,
        mut value: impl FnMut(&mut Store, u32) -> Term,
    ) -> Term {
        if !self.has_meta(root) {
            return root;
        }
        self.rewrite(root, |store, term, _| match store.node(term) {
            _ if !store.has_meta(term) => Visit::Become(term),
            Node::Meta(number) => Visit::Become(value(store, number)),
            _ => Visit::Descend,
        })
    }

    /// Turns every metavariable and eigenvariable into an eigenvariable, numbered as `numbers`
    /// says, or else in order of first occurrence.
    pub fn renumber(&mut self, root: Term, numbers: &mut HashMap<Term, u32>) -> Term {
        self.rewrite(root, |store, term, _| match store.node(term) {
            Node::Meta(_) | Node::Eigen(_) => {
                let next = numbers.len() as u32;
                Visit::Become(store.eigen(*numbers.entry(term).or_insert(next)))
            }
            _ => Visit::Descend,
        })
    }

    /// Quantifies over all metavariables and eigenvariables.
    pub fn close(&mut self, formula: Term) -> Term {
        let renumbered = self.renumber(formula, &mut HashMap::default());
        self.generalise(renumbered)
    }

    /// Quantifies over the eigenvariables `levels`, the first outermost.
    pub fn quantify(&mut self, levels: &[u32], formula: Term) -> Term {
        let Some(&lowest) = levels.iter().min() else { return formula };
        let mut indices: SmallVec<[(u32, u32); 8]> =
            levels.iter().rev().copied().zip(0..).collect();
        indices.sort_unstable();
        let body = self.replace_eigenvariables(formula, lowest, |store, level, depth| {
            let Ok(place) = indices.binary_search_by_key(&level, |&(level, _)| level) else {
                return store.eigen(level);
            };
            let (_, index) = indices[place];
            store.make(Node::Bound(depth + index))
        });
        self.forall(levels.len() as u32, body)
    }

    /// Quantifies over all eigenvariables, in order of first occurrence.
    pub fn generalise(&mut self, formula: Term) -> Term {
        let levels = self.eigenvariables(formula);
        self.quantify(&levels, formula)
    }

    /// The eigenvariables of `root`, in order of first occurrence.
    pub fn eigenvariables(&mut self, root: Term) -> Vec<u32> {
        let leaves = self.leaves(root, |store, term| store.gens(term) > 0);
        let level =
            |&leaf| if let Node::Eigen(level) = self.node(leaf) { Some(level) } else { None };
        leaves.iter().filter_map(level).collect()
    }

    /// The distinct leaves of `root`, from left to right, in the part that `enter` admits.
    pub fn leaves(&mut self, root: Term, enter: impl Fn(&Store, Term) -> bool) -> Terms {
        let mut leaves = Terms::new();
        let mut seen = HashSet::default();
        let is_small = self.size(root) < SMALL as usize;
        let mut todo: SmallVec<[Term; 16]> = smallvec![root];
        while let Some(term) = todo.pop() {
            self.work += 1;
            if !enter(self, term) || !(is_small || seen.insert(term)) {
                continue;
            }
            match self.node(term) {
                Node::App(a, b) | Node::Implies(a, b) => todo.extend([b, a]),
                Node::Forall(body) => todo.push(body),
                _ if is_small && leaves.contains(&term) => {}
                _ => leaves.push(term),
            }
        }
        leaves
    }

    /// The distinct constants and predicates of `root`.
    pub fn constants(&mut self, root: Term) -> Terms {
        let mut leaves = self.leaves(root, |_, _| true);
        leaves.retain(|leaf| matches!(self.node(*leaf), Node::Const(_)));
        leaves
    }

    /// The size of `root` as a tree if that is small, and otherwise as a DAG.
    pub fn weight(&self, root: Term) -> usize {
        if self.size(root) < SMALL as usize {
            return self.size(root);
        }
        let mut todo = vec![root];
        let mut seen = HashSet::default();
        while let Some(term) = todo.pop() {
            match self.node(term) {
                _ if !seen.insert(term) => {}
                Node::App(a, b) | Node::Implies(a, b) => todo.extend([a, b]),
                Node::Forall(body) => todo.push(body),
                _ => {}
            }
        }
        seen.len()
    }

    /// Takes a formula apart into all its premises and its final atom. Its quantified variables
    /// become the eigenvariables from `*next` on.
    pub fn open(&mut self, mut formula: Term, next: &mut u32) -> (Terms, Term) {
        let mut premises = Terms::new();
        let mut values = Terms::new();
        loop {
            match self.node(formula) {
                Node::Forall(body) => {
                    values.push(self.eigen(*next));
                    *next += 1;
                    formula = body;
                }
                Node::Implies(premise, rest) => {
                    premises.push(self.instantiate(premise, &values));
                    formula = rest;
                }
                _ => return (premises, self.instantiate(formula, &values)),
            }
        }
    }
}
