//! All the ways to make one inference on a clause.

use super::clause::{ParentClause, ReplayClause, mapped, matches, subsume};
use crate::first_order::formula::SignedAtom;
use crate::first_order::theory::{DenialInstance, HornTheory};
use crate::logic::{Bindings, Term, Unifier};

/// In a larger atom, the occurrences of a term are only ever rewritten all at once.
const LARGEST: usize = 2000;

/// One inference as it was made. Its terms have the metavariables of the clause.
pub struct Move {
    pub clause: ReplayClause,
    /// The other parent, if it has one.
    pub used: Option<DenialInstance>,
    pub unified: Option<(Term, Term)>,
    /// Equations that hold by associativity and commutativity.
    pub permuted: Vec<Term>,
    /// How unusual it is for a prover to do this.
    pub oddity: u32,
}

impl Move {
    pub fn to(clause: ReplayClause) -> Move {
        Move { clause, used: None, unified: None, permuted: Vec::new(), oddity: 0 }
    }
}

/// Collects the moves from one clause.
pub struct Moves<'a> {
    pub theory: &'a mut HornTheory,
    pub clause: &'a ReplayClause,
    pub found: Vec<Move>,
}

/// A parent with variables of its own, which follow those of the clause.
struct Renamed {
    literals: Vec<SignedAtom>,
    used: DenialInstance,
    variables: u32,
}

/// An equation, from the side that is replaced to the side that replaces it.
#[derive(Clone, Copy)]
struct Oriented {
    from: Term,
    to: Term,
    is_reversed: bool,
}

impl Moves<'_> {
    /// Gives a new variable to each that `bindings` leave open.
    fn rename(&mut self, parent: &ParentClause, bindings: &Bindings) -> Renamed {
        let language = &mut self.theory.language;
        let mut variables = self.clause.variables;
        let mut values = Vec::new();
        for value in bindings {
            values.push(value.unwrap_or_else(|| {
                variables += 1;
                language.variable(variables - 1)
            }));
        }
        let literals = parent.instance(language, &values);
        Renamed { literals, used: DenialInstance { fact: parent.fact, values }, variables }
    }

    fn unify(&mut self, variables: u32, left: Term, right: Term) -> Option<Unifier> {
        let language = &mut self.theory.language;
        let [a, b] = [left, right].map(|side| language.store.head(side));
        language.store.work += 1;
        if a != b && !language.is_variable(a) && !language.is_variable(b) {
            return None;
        }
        let mut unifier = Unifier::with_metas(variables);
        unifier.unify(&mut language.store, left, right).ok().map(|()| unifier)
    }

    fn solved(&mut self, unifier: &mut Unifier, literals: &[SignedAtom]) -> Vec<SignedAtom> {
        mapped(literals, |atom| unifier.solved(&mut self.theory.language.store, atom))
    }

    fn tidy(&mut self, variables: u32, literals: &[SignedAtom]) -> Move {
        Move::to(ReplayClause::tidy(&mut self.theory.language, variables, literals))
    }

    fn orientations(&self, literal: SignedAtom) -> Vec<Oriented> {
        match self.theory.language.sides(literal.atom) {
            Some((left, right)) if literal.is_positive => vec![
                Oriented { from: left, to: right, is_reversed: false },
                Oriented { from: right, to: left, is_reversed: true },
            ],
            _ => Vec::new(),
        }
    }

    /// The subterms that are neither variables nor atoms, innermost first.
    fn redexes(&mut self, literals: &[SignedAtom]) -> Vec<Term> {
        let language = &mut self.theory.language;
        let arguments = literals.iter().flat_map(|literal| language.store.arguments(literal.atom));
        let mut subterms = language.subterms(&Vec::from_iter(arguments));
        subterms.retain(|&term| !language.is_variable(term));
        subterms
    }

    /// Binary resolution. Every copy of the two literals goes.
    pub fn resolve(&mut self, parent: &ParentClause) {
        let side = self.rename(parent, &parent.no_bindings());
        for &own in &self.clause.literals {
            for &other in side.literals.iter().filter(|it| it.is_positive != own.is_positive) {
                for atom in [other.atom].into_iter().chain(self.theory.language.flipped(other.atom))
                {
                    let Some(mut unifier) = self.unify(side.variables, own.atom, atom) else {
                        continue;
                    };
                    let mut literals = self.without(&mut unifier, &self.clause.literals, own);
                    literals.extend(self.without(&mut unifier, &side.literals, other));
                    let made = self.tidy(side.variables, &literals);
                    let unified = Some((own.atom, atom));
                    self.found.push(Move { used: Some(side.used.clone()), unified, ..made });
                }
            }
        }
    }

    fn without(
        &mut self,
        unifier: &mut Unifier,
        literals: &[SignedAtom],
        gone: SignedAtom,
    ) -> Vec<SignedAtom> {
        let gone = self.solved(unifier, &[gone])[0];
        let mut literals = self.solved(unifier, literals);
        literals.retain(|&literal| literal != gone);
        literals
    }

    /// Paramodulation, from the parent into the clause and from the clause into the parent.
    pub fn paramodulate(&mut self, parent: &ParentClause) {
        let side = self.rename(parent, &parent.no_bindings());
        let own = &self.clause.literals;
        for (main, with_equation) in [(own, &side.literals), (&side.literals, own)] {
            let redexes = self.redexes(main);
            for &equation in with_equation {
                for oriented in self.orientations(equation) {
                    for &redex in &redexes {
                        if self.theory.is_spent() {
                            return;
                        }
                        let Some(mut unifier) = self.unify(side.variables, redex, oriented.from)
                        else {
                            continue;
                        };
                        let rest = self.without(&mut unifier, with_equation, equation);
                        let main = self.solved(&mut unifier, main);
                        let store = &mut self.theory.language.store;
                        let [from, to] = [redex, oriented.to].map(|it| unifier.solved(store, it));
                        let oddity = u32::from(self.theory.language.is_variable(oriented.from));
                        for (rewritten, more) in self.rewritten(&main, from, to) {
                            let made =
                                self.tidy(side.variables, &[rewritten, rest.clone()].concat());
                            let used = Some(side.used.clone());
                            let unified = Some((redex, oriented.from));
                            self.found.push(Move { used, unified, oddity: oddity + more, ..made });
                        }
                    }
                }
            }
        }
    }

    /// Rewriting with an instance of a parent that is one equation.
    pub fn rewrite(&mut self, parent: &ParentClause) {
        let [equation] = parent.literals[..] else { return };
        for oriented in self.orientations(equation) {
            for redex in self.redexes(&self.clause.literals) {
                let mut bindings = parent.no_bindings();
                let store = &mut self.theory.language.store;
                if !store.matches(oriented.from, redex, &mut bindings) || self.theory.is_spent() {
                    continue;
                }
                let side = self.rename(parent, &bindings);
                let store = &mut self.theory.language.store;
                let to = store.instantiate(oriented.to, &side.used.values);
                let grows = store.size(to) > store.size(redex);
                let oddity = if oriented.is_reversed && grows { 2 } else { 0 };
                for (rewritten, more) in self.rewritten(&self.clause.literals, redex, to) {
                    let made = self.tidy(side.variables, &rewritten);
                    self.found.push(Move {
                        used: Some(side.used.clone()),
                        oddity: oddity + more,
                        ..made
                    });
                }
            }
        }
    }

    /// `literals` with `to` for every occurrence of `from`, and for each alone, with the oddity.
    fn rewritten(
        &mut self,
        literals: &[SignedAtom],
        from: Term,
        to: Term,
    ) -> Vec<(Vec<SignedAtom>, u32)> {
        let store = &mut self.theory.language.store;
        let all = mapped(literals, |atom| {
            store.replace_subterms(atom, |_, term| (term == from).then_some(to))
        });
        let mut results = Vec::new();
        for (place, literal) in literals.iter().enumerate() {
            if *literal != all[place] && self.theory.language.store.size(literal.atom) <= LARGEST {
                for atom in self.at_each_occurrence(literal.atom, from, to) {
                    let mut one = literals.to_vec();
                    one[place].atom = atom;
                    results.push((one, 1));
                }
            }
        }
        results.retain(|(one, _)| *one != all);
        results.insert(0, (all, 0));
        results
    }

    fn at_each_occurrence(&mut self, atom: Term, from: Term, to: Term) -> Vec<Term> {
        let language = &mut self.theory.language;
        let mut variants = foldhash::HashMap::<Term, Vec<Term>>::default();
        variants.insert(from, vec![to]);
        for term in language.subterms(&[atom]).into_iter().filter(|&term| term != from) {
            let (symbol, arguments) = language.store.spine(term);
            let mut own = Vec::new();
            for (place, argument) in arguments.iter().enumerate() {
                for &variant in variants.get(argument).into_iter().flatten() {
                    let mut changed = arguments.clone();
                    changed[place] = variant;
                    own.push(language.store.apply(symbol, &changed));
                }
            }
            variants.insert(term, own);
        }
        variants.remove(&atom).unwrap_or_default()
    }

    /// Subsumption resolution: an instance of the parent denies a literal, given the others.
    pub fn cut(&mut self, parent: &ParentClause) {
        for (place, &own) in self.clause.literals.iter().enumerate() {
            for (other_place, &other) in parent.literals.iter().enumerate() {
                let none = parent.no_bindings();
                for bindings in matches(&mut self.theory.language, other, own.complement(), &none) {
                    let kept = all_but(&self.clause.literals, place);
                    let context = all_but(&parent.literals, other_place);
                    let targets = [&kept[..], &[own.complement()]].concat();
                    if let Some(bindings) = subsume(self.theory, &context, &targets, bindings) {
                        let side = self.rename(parent, &bindings);
                        let made = self.tidy(side.variables, &kept);
                        self.found.push(Move { used: Some(side.used), ..made });
                    }
                }
            }
        }
    }

    /// Makes each inference by equality resolution.
    pub fn reflect(&mut self) {
        for &literal in self.clause.literals.iter().filter(|literal| !literal.is_positive) {
            if let Some((left, right)) = self.theory.language.sides(literal.atom) {
                self.instantiate(left, right, &self.clause.literals);
            }
        }
    }

    /// Makes each inference by factoring, or by equality factoring.
    pub fn factor(&mut self) {
        let literals = &self.clause.literals;
        for (place, &first) in literals.iter().enumerate() {
            for &second in
                literals[place + 1..].iter().filter(|it| it.is_positive == first.is_positive)
            {
                for atom in
                    [second.atom].into_iter().chain(self.theory.language.flipped(second.atom))
                {
                    self.instantiate(first.atom, atom, literals);
                }
                for one in self.orientations(first) {
                    for other in self.orientations(second) {
                        let atom = self.theory.language.equation(one.to, other.to);
                        for gone in [first, second] {
                            let mut rest =
                                Vec::from_iter(literals.iter().copied().filter(|&it| it != gone));
                            rest.push(SignedAtom { is_positive: false, atom });
                            self.instantiate(one.from, other.from, &rest);
                        }
                    }
                }
            }
        }
    }

    /// The move to `literals` under the unifier of `left` and `right`, if there is one.
    fn instantiate(&mut self, left: Term, right: Term, literals: &[SignedAtom]) {
        let variables = self.clause.variables;
        if let Some(mut unifier) = self.unify(variables, left, right) {
            let literals = self.solved(&mut unifier, literals);
            let made = self.tidy(variables, &literals);
            self.found.push(Move { unified: Some((left, right)), ..made });
        }
    }
}

fn all_but(literals: &[SignedAtom], place: usize) -> Vec<SignedAtom> {
    [&literals[..place], &literals[place + 1..]].concat()
}
