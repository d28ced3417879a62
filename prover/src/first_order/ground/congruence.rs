//! Congruence closure of ground equations, with the instances of equality's laws that show it.

use crate::first_order::statement::Law;
use crate::first_order::theory::{DenialInstance, HornTheory};
use crate::logic::{Term, Terms};
use foldhash::{HashMap, HashSet};

#[derive(Clone, Copy)]
enum Why {
    /// They are equal because this equation is true.
    Equation(Term),
    /// They have the same symbol, and equal arguments.
    Congruent,
}

struct ClassMember {
    term: Term,
    symbol: Term,
    arguments: Vec<usize>,
    class: usize,
    /// Only for the entry that names a class: its members, and the entries that have one as an
    /// argument.
    members: Vec<usize>,
    users: Vec<usize>,
    /// Its edge in a forest, where the path between two equal terms explains why they are.
    edge: Option<ForestEdge>,
}

/// An entry equals its `parent` for this reason.
#[derive(Clone, Copy)]
struct ForestEdge {
    parent: usize,
    why: Why,
}

/// Classes of equal terms. An atom is a term here too, so that congruent atoms share a class.
#[derive(Default)]
pub struct Classes {
    entries: Vec<ClassMember>,
    places: HashMap<Term, usize>,
    /// For a symbol and the classes of its arguments, an entry that has them.
    signatures: HashMap<(Term, Vec<usize>), usize>,
}

impl Classes {
    /// `terms` has each term after its arguments.
    pub fn new(theory: &mut HornTheory, terms: &[Term], equations: &[Term]) -> Self {
        let mut classes = Classes::default();
        for &term in terms {
            let (symbol, arguments) = theory.language.store.spine(term);
            classes.add(term, symbol, &arguments);
        }
        theory.spend(8 * terms.len());
        for &equation in equations {
            let (left, right) = theory.language.sides(equation).expect("it is an equation");
            let moved = classes.merge(classes.places[&left], classes.places[&right], equation);
            theory.spend(4 * moved);
        }
        classes
    }

    fn add(&mut self, term: Term, symbol: Term, arguments: &[Term]) {
        let place = self.entries.len();
        let arguments = Vec::from_iter(arguments.iter().map(|argument| self.places[argument]));
        for &argument in &arguments {
            self.entries[argument].users.push(place);
        }
        self.places.insert(term, place);
        self.signatures.insert((symbol, arguments.clone()), place);
        let members = vec![place];
        let users = Vec::new();
        self.entries.push(ClassMember {
            term,
            symbol,
            arguments,
            class: place,
            members,
            users,
            edge: None,
        });
    }

    /// Returns how many entries it had to look at.
    fn merge(&mut self, left: usize, right: usize, equation: Term) -> usize {
        let mut work = 0;
        let mut todo = vec![(left, right, Why::Equation(equation))];
        while let Some((mut small, mut large, why)) = todo.pop() {
            let size = |place: usize| self.entries[self.entries[place].class].members.len();
            if size(small) > size(large) {
                std::mem::swap(&mut small, &mut large);
            }
            let old = self.entries[small].class;
            let class = self.entries[large].class;
            if old == class {
                continue;
            }
            self.link(small, large, why);
            let members = std::mem::take(&mut self.entries[old].members);
            let users = std::mem::take(&mut self.entries[old].users);
            work += members.len() + users.len();
            for &member in members.iter() {
                self.entries[member].class = class;
            }
            for &user in &users {
                let ClassMember { symbol, arguments, .. } = &self.entries[user];
                let signature = arguments.iter().map(|&argument| self.entries[argument].class);
                let twin = *self.signatures.entry((*symbol, signature.collect())).or_insert(user);
                todo.push((user, twin, Why::Congruent));
            }
            self.entries[class].members.extend(members);
            self.entries[class].users.extend(users);
        }
        work
    }

    /// Makes `from` the root of its tree, and then hangs it under `to`.
    fn link(&mut self, mut from: usize, to: usize, why: Why) {
        let mut edge = ForestEdge { parent: to, why };
        while let Some(ForestEdge { parent: next, why }) = self.entries[from].edge.replace(edge) {
            edge = ForestEdge { parent: from, why };
            from = next;
        }
    }

    /// The term that names the class of `term`, if that is one of those given.
    pub fn class(&self, term: Term) -> Option<Term> {
        self.places.get(&term).map(|&place| self.entries[self.entries[place].class].term)
    }

    /// The class that `symbol` would be in, if it were applied to members of these classes.
    pub fn class_of_application(&self, symbol: Term, classes: &[Term]) -> Option<Term> {
        let arguments = classes.iter().map(|class| self.places[class]).collect();
        let place = *self.signatures.get(&(symbol, arguments))?;
        self.class(self.entries[place].term)
    }

    /// The terms that are equal to `term`, which is one of those given.
    pub fn members(&self, term: Term) -> Terms {
        let class = self.entries[self.places[&term]].class;
        self.entries[class].members.iter().map(|&member| self.entries[member].term).collect()
    }

    /// Each edge on the way from `from` to `to`, with the term at its far end.
    fn path(&self, from: Term, to: Term) -> Vec<(Term, Why)> {
        let to_root = |term: Term| {
            let next = |&place: &usize| self.entries[place].edge.map(|edge| edge.parent);
            Vec::from_iter(std::iter::successors(Some(self.places[&term]), next))
        };
        let mut up = to_root(from);
        let mut down = to_root(to);
        while up.last().is_some() && up.last() == down.last() {
            up.pop();
            down.pop();
        }
        let edge = |place: usize| self.entries[place].edge.expect("it is below the common part");
        let upward = up.into_iter().map(edge).map(|it| (self.entries[it.parent].term, it.why));
        let downward =
            down.into_iter().rev().map(|place| (self.entries[place].term, edge(place).why));
        upward.chain(downward).collect()
    }

    /// Instances of laws from which the true equations give each equation of `wanted`.
    pub fn explain(
        &self,
        theory: &mut HornTheory,
        mut wanted: Vec<(Term, Term)>,
    ) -> Vec<DenialInstance> {
        let mut instances = Vec::new();
        let mut seen = HashSet::default();
        while let Some((start, end)) = wanted.pop() {
            if !seen.insert((start, end)) {
                continue;
            }
            if start == end {
                instances.push(theory.law(Law::Reflexivity, vec![start]));
            }
            let mut here = start;
            for (next, why) in self.path(start, end) {
                theory.spend(10);
                match why {
                    Why::Equation(given) if given == theory.language.equation(here, next) => {}
                    Why::Equation(_) => instances.push(theory.law(Law::Symmetry, vec![next, here])),
                    Why::Congruent => {
                        instances.push(theory.congruence(here, next));
                        wanted.extend(argument_pairs(theory, here, next));
                    }
                }
                if here != start {
                    // Transitivity is the congruence of equality, with its left side kept.
                    let [known, new] =
                        [here, next].map(|side| theory.language.equation(start, side));
                    instances.push(theory.congruence(known, new));
                    wanted.push((start, start));
                }
                here = next;
            }
        }
        instances
    }
}

/// The arguments of two terms or atoms with the same symbol, place by place.
pub fn argument_pairs(theory: &HornTheory, from: Term, to: Term) -> Vec<(Term, Term)> {
    let store = &theory.language.store;
    store.arguments(from).into_iter().zip(store.arguments(to)).collect()
}
