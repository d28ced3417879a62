//! Takes families out from under inner quantifiers.
//!
//! The value of `F b` differs for each `b`, so it cannot be a variable of the whole axiom. An
//! assumed clause gets its own premises for it. The body of a premise `∀b. G` gets a name, as in
//! `∀b. Inner b`, with an axiom `G ⇒ Inner b`. There `b` is an outer variable.

use super::families::Families;
use super::obstacle::{MOST_NESTED, Obstacle};
use super::superclasses::Side;
use crate::logic::{Axiom, Listing, Node, Origin, Problem, Reading, Term, Terms};

pub struct Lifter<'a> {
    pub problem: &'a mut Problem,
    pub families: &'a Families,
    /// The origin of the axiom or the goal in hand.
    pub origin: Origin,
}

impl Lifter<'_> {
    /// An axiom, with no application of a family left.
    pub fn axiom(&mut self, formula: Term) -> Result<Term, Obstacle> {
        self.clause(formula, 0)
    }

    /// A goal, whose applications are all outside its inner quantifiers.
    pub fn goal(&mut self, formula: Term) -> Result<Term, Obstacle> {
        self.with_lifted_premises(formula, Side::Assumed, 0)
    }

    fn clause(&mut self, formula: Term, depth: usize) -> Result<Term, Obstacle> {
        let lifted = self.with_lifted_premises(formula, Side::Wanted, depth)?;
        self.families.flatten_axiom(&mut self.problem.store, lifted)
    }

    /// A formula that needs no lifting stays as it is.
    fn with_lifted_premises(
        &mut self,
        formula: Term,
        side: Side,
        depth: usize,
    ) -> Result<Term, Obstacle> {
        let store = &mut self.problem.store;
        if !self.families.bear_on(store, formula) {
            return Ok(formula);
        }
        let first = store.gens(formula);
        let mut next = first;
        let (written, atom) = store.open(formula, &mut next);
        let mut premises = Terms::new();
        for &premise in &written {
            premises.push(self.premise(premise, side, depth + 1)?);
        }
        if premises == written {
            return Ok(formula);
        }
        let body = self.problem.store.implies(&premises, atom);
        Ok(self.problem.store.quantify(&Vec::from_iter(first..next), body))
    }

    fn premise(&mut self, formula: Term, side: Side, depth: usize) -> Result<Term, Obstacle> {
        let store = &mut self.problem.store;
        if store.is_atom(formula) || !self.families.apply_under_quantifier(store, formula) {
            return Ok(formula);
        } else if depth > MOST_NESTED {
            return Err(Obstacle::TooNested);
        }
        let has_quantifier = matches!(store.node(formula), Node::Forall(_))
            || !store.is_atom(store.after_premises(formula));
        match side {
            Side::Assumed => self.clause(formula, depth),
            Side::Wanted if has_quantifier => self.name_body(formula, depth),
            Side::Wanted => self.with_lifted_premises(formula, Side::Assumed, depth),
        }
    }

    /// `∀b…. Inner x… b…` for `∀b…. G`, where `x…` are the variables from outside.
    fn name_body(&mut self, formula: Term, depth: usize) -> Result<Term, Obstacle> {
        let store = &mut self.problem.store;
        let first = store.gens(formula);
        let mut next = first;
        let (hypotheses, atom) = store.open(formula, &mut next);
        let body = store.implies(&hypotheses, atom);
        let mut levels = store.eigenvariables(body);
        levels.sort_unstable();
        let variables = Terms::from_iter(levels.iter().map(|&level| store.eigen(level)));
        let number = self.problem.axioms.len();
        let predicate = store.fresh_constant(&format!("Inner'{number}"));
        let name = store.names.fresh(&format!("inner'{number}"));
        let head = store.apply(predicate, &variables);
        let rule = store.implies(&[body], head);
        let rule = store.quantify(&levels, rule);
        let axiom = Axiom {
            name,
            formula: rule,
            origin: self.origin,
            reading: Reading::Inductive,
            listing: Listing::Always,
        };
        let id = self.problem.add_for_sugar(axiom, "the body of a quantified premise");
        self.problem.axioms[id].formula = self.clause(rule, depth)?;
        Ok(self.problem.store.quantify(&Vec::from_iter(first..next), head))
    }
}
