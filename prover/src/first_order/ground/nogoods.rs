//! Ground formulas as the solver's variables, and why each nogood holds.

use super::solver::{GroundSolver, Members, NogoodId, Signed};
use crate::first_order::language::TstpLanguage;
use crate::logic::{Ev, Term};
use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

pub enum NogoodReason {
    /// This proves the complement of its one member.
    Given(Ev),
    /// The complement of its one member is part of the goal's negation.
    Assumed,
    /// The denial is true, and so is what it denies about `values`.
    Instance { denial: Signed, values: Vec<Term>, premises: Members, head: Option<Signed> },
    /// The denial is false, and yet `part`, which it denies, is false too.
    Part { denial: Signed, part: Signed },
}

/// What a denial denies, if it is false.
pub struct Counterexample {
    /// New eigenvariables for its variables.
    pub witnesses: Vec<Term>,
    pub parts: Members,
}

#[derive(Default)]
pub struct Nogoods {
    pub solver: GroundSolver,
    /// Learned nogoods have none here.
    pub reasons: HashMap<NogoodId, NogoodReason>,
    /// In the order in which they were made, since a denial may hold earlier witnesses.
    pub counterexamples: IndexMap<Signed, Counterexample>,
    /// For each variable, its formula and its positive literal.
    variables: IndexMap<Term, Signed>,
    instances: HashSet<(Term, Vec<Term>)>,
    given: HashSet<Signed>,
    eigenvariable_count: u32,
}

impl Nogoods {
    /// Its evidence has the formula `formula`, whether that is a negation or not.
    pub fn literal(&mut self, language: &TstpLanguage, formula: Term) -> Signed {
        match language.negated(formula) {
            Some(inner) => self.positive(inner).complement(),
            None => self.positive(formula),
        }
    }

    fn positive(&mut self, formula: Term) -> Signed {
        *self.variables.entry(formula).or_insert_with(|| self.solver.variable())
    }

    /// The formula of the literal's variable.
    pub fn formula(&self, literal: Signed) -> Term {
        let found = self.variables.get_index(literal.variable());
        let (&formula, _) = found.expect("every variable has one");
        formula
    }

    pub fn eigenvariables(&mut self, language: &mut TstpLanguage, count: u32) -> Vec<Term> {
        let levels = self.eigenvariable_count..self.eigenvariable_count + count;
        self.eigenvariable_count = levels.end;
        levels.map(|level| language.store.eigen(level)).collect()
    }

    fn add(&mut self, members: Members, reason: NogoodReason) -> NogoodId {
        let nogood = self.solver.add(members);
        self.reasons.insert(nogood, reason);
        nogood
    }

    /// `None` if `literal` has been given before.
    pub fn give(&mut self, literal: Signed, reason: NogoodReason) -> Option<NogoodId> {
        let members = Members::from_elem(literal.complement(), 1);
        self.given.insert(literal).then(|| self.add(members, reason))
    }

    pub fn has_instance(&self, denial: Term, values: &[Term]) -> bool {
        self.instances.contains(&(denial, values.to_vec()))
    }

    /// Says what follows about `values` if `denial` is true. Returns whether that is news.
    pub fn instantiate(
        &mut self,
        language: &mut TstpLanguage,
        denial: Term,
        values: &[Term],
    ) -> bool {
        if language.denial(denial).is_none() || !self.instances.insert((denial, values.to_vec())) {
            return false;
        }
        let instance = language.instance(denial, values);
        let denial = self.positive(denial);
        let premises = instance.premises.iter().map(|&premise| self.literal(language, premise));
        let premises = Members::from_iter(premises);
        let head = instance.head.map(|head| self.positive(head));
        let mut members = premises.clone();
        members.push(denial);
        members.extend(head.map(Signed::complement));
        let reason = NogoodReason::Instance { denial, values: values.to_vec(), premises, head };
        let nogood = self.add(members, reason);
        self.solver.guard(nogood, Some(denial));
        true
    }

    /// Says what follows if `denial` is false. Returns the witnesses for its variables.
    pub fn witnesses(&mut self, language: &mut TstpLanguage, denial: Term) -> Vec<Term> {
        // A Horn clause is only ever a fact, and so is never false.
        let Some(whole) = language.denial(denial).filter(|whole| whole.head.is_none()) else {
            return Vec::new();
        };
        let literal = self.positive(denial);
        if let Some(known) = self.counterexamples.get(&literal) {
            return known.witnesses.clone();
        }
        let witnesses = self.eigenvariables(language, whole.variables);
        let premises = language.instance(denial, &witnesses).premises;
        let parts = Members::from_iter(premises.iter().map(|&it| self.literal(language, it)));
        for &part in &parts {
            let members = Members::from_slice(&[literal.complement(), part.complement()]);
            let nogood = self.add(members, NogoodReason::Part { denial: literal, part });
            self.solver.guard(nogood, Some(literal.complement()));
        }
        self.counterexamples
            .insert(literal, Counterexample { witnesses: witnesses.clone(), parts });
        witnesses
    }
}
