//! Matches the literals of a pattern with what a branch has, up to the branch's equations.

use super::branch::GroundBranch;
use super::pattern::{FRESH, Pattern, WILD};
use crate::first_order::formula::SignedAtom;
use crate::first_order::theory::HornTheory;
use crate::logic::{Node, Term};
use foldhash::{HashMap, HashSet};

/// A value for each variable of a pattern, so far.
pub type PartialValues = Vec<Option<Term>>;

/// A literal that an instance of `denial` would give.
struct Offer {
    denial: Term,
    atom: Term,
}

/// A predicate with a sign.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SignedPredicate {
    predicate: Term,
    is_positive: bool,
}

pub struct Matcher<'a> {
    pub theory: &'a mut HornTheory,
    branch: &'a GroundBranch,
    atoms: HashMap<SignedPredicate, Vec<Term>>,
    offers: HashMap<SignedPredicate, Vec<Offer>>,
    terms_by_symbol: HashMap<Term, Vec<Term>>,
    /// One term of each class.
    pub individuals: Vec<Term>,
    /// The value of each class of atoms, and the pairs of classes that differ.
    truth: HashMap<Term, bool>,
    unequal: HashSet<(Term, Term)>,
    /// The classes of terms that are not on the branch.
    outside: HashMap<Term, Option<Term>>,
}

impl<'a> Matcher<'a> {
    pub fn new(
        theory: &'a mut HornTheory,
        branch: &'a GroundBranch,
        patterns: &HashMap<Term, Pattern>,
    ) -> Self {
        let mut matcher = Matcher {
            theory,
            branch,
            atoms: HashMap::default(),
            offers: HashMap::default(),
            terms_by_symbol: HashMap::default(),
            individuals: Vec::new(),
            truth: HashMap::default(),
            unequal: HashSet::default(),
            outside: HashMap::default(),
        };
        for &literal in branch.literals.iter() {
            matcher.add_literal(literal);
        }
        let mut classes = HashSet::default();
        for &term in &branch.terms {
            let class = branch.classes.class(term).unwrap_or(term);
            if !matcher.truth.contains_key(&class) {
                let symbol = matcher.theory.language.store.head(term);
                matcher.terms_by_symbol.entry(symbol).or_default().push(term);
                if classes.insert(class) {
                    matcher.individuals.push(term);
                }
            }
        }
        for &denial in &branch.universals {
            matcher.theory.spend(patterns[&denial].wants.len());
            for (wanted, _) in patterns[&denial].literals() {
                let key = matcher.key(wanted.complement());
                matcher.offers.entry(key).or_default().push(Offer { denial, atom: wanted.atom });
            }
        }
        matcher
    }

    fn key(&self, literal: SignedAtom) -> SignedPredicate {
        let predicate = self.theory.language.store.head(literal.atom);
        SignedPredicate { predicate, is_positive: literal.is_positive }
    }

    fn add_literal(&mut self, literal: SignedAtom) {
        let class = |term| self.branch.classes.class(term).unwrap_or(term);
        self.truth.insert(class(literal.atom), literal.is_positive);
        if let (Some((left, right)), false) =
            (self.theory.language.sides(literal.atom), literal.is_positive)
        {
            self.unequal.extend([(class(left), class(right)), (class(right), class(left))]);
        }
        self.atoms.entry(self.key(literal)).or_default().push(literal.atom);
    }

    /// The class of a ground term, if it is equal to one on the branch.
    pub fn class(&mut self, root: Term) -> Option<Term> {
        let classes = &self.branch.classes;
        let known = |outside: &HashMap<Term, Option<Term>>, term| {
            classes.class(term).map(Some).or_else(|| outside.get(&term).copied())
        };
        if let Some(class) = known(&self.outside, root) {
            return class;
        }
        for term in self.theory.language.subterms(&[root]) {
            if known(&self.outside, term).is_none() {
                let (symbol, arguments) = self.theory.language.store.spine(term);
                let arguments: Option<Vec<Term>> =
                    arguments.iter().map(|&argument| known(&self.outside, argument)?).collect();
                let class = arguments.and_then(|it| classes.class_of_application(symbol, &it));
                self.outside.insert(term, class);
            }
        }
        self.outside[&root]
    }

    fn are_equal(&mut self, left: Term, right: Term) -> bool {
        left == right || self.class(left).is_some_and(|class| Some(class) == self.class(right))
    }

    /// The value of a ground literal, if the branch gives it one.
    pub fn value(&mut self, literal: SignedAtom) -> Option<bool> {
        let of_atom = match self.theory.language.sides(literal.atom) {
            Some((left, right)) if self.are_equal(left, right) => true,
            Some((left, right)) => {
                let classes = (self.class(left)?, self.class(right)?);
                self.unequal.contains(&classes).then_some(false)?
            }
            None => self.class(literal.atom).and_then(|class| self.truth.get(&class).copied())?,
        };
        Some(of_atom == literal.is_positive)
    }

    pub fn substituted(&mut self, term: Term, values: &PartialValues) -> Term {
        self.theory.language.store.replace_metas(term, |store, number| {
            let value = values.get(number as usize).copied().flatten();
            value.unwrap_or_else(|| store.make(Node::Meta(number)))
        })
    }

    /// The atom, and if it is an equation, the same turned round.
    fn orientations(&mut self, atom: Term) -> Vec<Term> {
        [atom].into_iter().chain(self.theory.language.flipped(atom)).collect()
    }

    /// Up to `most` ways to extend `values` so that `literal` is true on the branch.
    pub fn on_branch(
        &mut self,
        literal: SignedAtom,
        values: &PartialValues,
        most: usize,
    ) -> Vec<PartialValues> {
        let store = &self.theory.language.store;
        let mut starts = Vec::new();
        match self.theory.language.sides(literal.atom) {
            Some((left, right)) if literal.is_positive => {
                for (side, other) in [(left, right), (right, left)] {
                    if !store.has_meta(side) {
                        return self.solve(vec![vec![(other, side)]], values, most);
                    }
                }
                starts
                    .extend(self.individuals.iter().map(|&term| vec![(left, term), (right, term)]));
            }
            _ => {
                for atom in self.orientations(literal.atom) {
                    let targets = self.atoms.get(&self.key(literal)).into_iter().flatten();
                    starts.extend(targets.map(|&target| self.argument_pairs(atom, target)));
                }
            }
        }
        self.solve(starts, values, most)
    }

    /// Up to `most` ways to extend `values` so that the term `pattern` is one of the branch.
    pub fn among_terms(
        &mut self,
        pattern: Term,
        values: &PartialValues,
        most: usize,
    ) -> Vec<PartialValues> {
        let symbol = self.theory.language.store.head(pattern);
        let targets = self.terms_by_symbol.get(&symbol).into_iter().flatten();
        let starts = targets.map(|&target| self.argument_pairs(pattern, target)).collect();
        self.solve(starts, values, most)
    }

    fn argument_pairs(&self, pattern: Term, target: Term) -> Vec<(Term, Term)> {
        super::congruence::argument_pairs(self.theory, pattern, target)
    }

    /// Each of `starts` is a list of patterns, with the ground term that each has to equal.
    fn solve(
        &mut self,
        starts: Vec<Vec<(Term, Term)>>,
        values: &PartialValues,
        most: usize,
    ) -> Vec<PartialValues> {
        self.theory.spend(starts.len() * (2 + values.len() / 8));
        let mut found = Vec::new();
        let mut todo = Vec::from_iter(starts.into_iter().map(|pairs| (pairs, values.clone())));
        while found.len() < most && !self.theory.is_spent() {
            let Some((mut pairs, mut values)) = todo.pop() else { break };
            self.theory.spend(1);
            let Some((pattern, target)) = pairs.pop() else {
                found.push(values);
                continue;
            };
            let store = &self.theory.language.store;
            let fits = match store.node(pattern) {
                Node::Meta(WILD) => true,
                Node::Meta(FRESH) => false,
                Node::Meta(number) => {
                    let value = *values[number as usize].get_or_insert(target);
                    self.are_equal(value, target)
                }
                _ if !store.has_meta(pattern) => self.are_equal(pattern, target),
                _ => {
                    for member in self.equals_with_symbol(target, store.head(pattern)) {
                        let more = self.argument_pairs(pattern, member);
                        todo.push(([&pairs[..], &more].concat(), values.clone()));
                    }
                    false
                }
            };
            if fits {
                todo.push((pairs, values));
            }
        }
        found
    }

    fn equals_with_symbol(&mut self, term: Term, symbol: Term) -> Vec<Term> {
        let members = match self.class(term) {
            Some(class) => self.branch.classes.members(class).into_vec(),
            None => vec![term],
        };
        self.theory.spend(members.len());
        members.into_iter().filter(|&it| self.theory.language.store.head(it) == symbol).collect()
    }

    /// Up to `most` ways to extend `values` so that a denial other than `own` could give `literal`.
    pub fn on_offer(
        &mut self,
        own: Term,
        literal: SignedAtom,
        values: &PartialValues,
        most: usize,
    ) -> Vec<PartialValues> {
        let offers = self.offers.get(&self.key(literal)).into_iter().flatten();
        let offers = Vec::from_iter(offers.filter(|it| it.denial != own).map(|it| it.atom));
        let mut found = Vec::new();
        for atom in self.orientations(literal.atom) {
            for &offer in &offers {
                if found.len() < most {
                    found.extend(self.meet(atom, offer, values.clone()));
                }
            }
        }
        found
    }

    /// A rough unification, in which each occurrence of a variable of `offer` is one of its own.
    fn meet(
        &mut self,
        pattern: Term,
        offer: Term,
        mut values: PartialValues,
    ) -> Option<PartialValues> {
        let fresh = self.theory.language.variable(FRESH);
        let mut todo = self.argument_pairs(pattern, offer);
        while let Some((pattern, offer)) = todo.pop() {
            self.theory.spend(2);
            let language = &mut self.theory.language;
            let store = &language.store;
            match (store.node(pattern), store.node(offer)) {
                (Node::Meta(WILD), _) => {}
                (_, Node::Meta(number)) if number != FRESH => {}
                (Node::Meta(FRESH), _) => return None,
                (Node::Meta(number), _) => match values[number as usize] {
                    Some(value) => todo.push((value, offer)),
                    None if language.variables(offer).contains(&fresh) => {}
                    None => {
                        let any = language.any;
                        values[number as usize] =
                            Some(language.store.replace_metas(offer, |_, _| any));
                    }
                },
                _ if !store.has_meta(pattern) && !store.has_meta(offer) => {
                    self.are_equal(pattern, offer).then_some(())?;
                }
                _ if store.head(pattern) != store.head(offer) || self.theory.is_spent() => {
                    return None;
                }
                _ => todo.extend(self.argument_pairs(pattern, offer)),
            }
        }
        Some(values)
    }
}
