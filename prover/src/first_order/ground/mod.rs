//! Proves a goal from facts, by refuting its negation on ground instances.
//!
//! This is the one place that writes the evidence of a step. Whoever knows a rule only says which
//! instances it needs. Where nobody does, or they are not enough, `instances` searches for more.

mod branch;
mod congruence;
mod evidence;
mod instances;
mod matching;
mod nogoods;
mod pattern;
mod solver;

use super::formula::SignedAtom;
use super::theory::{DenialInstance, Fact, HornTheory};
use crate::logic::Term;
use branch::GroundBranch;
use evidence::GroundGoal;
use instances::{Chooser, ChosenInstance};
use nogoods::{NogoodReason, Nogoods};
use solver::{Pause, Signed};

pub struct Refuter<'a> {
    pub theory: &'a mut HornTheory,
    nogoods: Nogoods,
    goal: GroundGoal,
}

impl<'a> Refuter<'a> {
    /// The quantified variables of the closed formula `goal` become the eigenvariables from 0 on.
    pub fn new(theory: &'a mut HornTheory, goal: Term) -> Self {
        let language = &mut theory.language;
        let mut nogoods = Nogoods::default();
        let eigenvariables = nogoods.eigenvariables(language, language.store.variable_count(goal));
        let instance = language.instance(goal, &eigenvariables);
        let mut assumed = Vec::new();
        for formula in language.denied(&instance) {
            let literal = nogoods.literal(language, formula);
            assumed.push(literal);
            if let Some(nogood) = nogoods.give(literal, NogoodReason::Assumed) {
                nogoods.solver.guard(nogood, None);
            }
        }
        let goal = GroundGoal { formula: goal, eigenvariables, assumed, head: instance.head };
        Refuter { theory, nogoods, goal }
    }

    pub fn goal_eigenvariables(&self) -> Vec<Term> {
        self.goal.eigenvariables.clone()
    }

    pub fn give(&mut self, fact: Fact) {
        let literal = self.nogoods.literal(&self.theory.language, fact.formula);
        if let Some(nogood) = self.nogoods.give(literal, NogoodReason::Given(fact.evidence)) {
            self.nogoods.solver.guard(nogood, None);
        }
    }

    pub fn give_instance(&mut self, instance: &DenialInstance) {
        self.give(instance.fact);
        self.instantiate(instance.fact.formula, &instance.values);
    }

    /// Wherever the denial turns out to be true, it is used about these terms.
    pub fn instantiate(&mut self, denial: Term, values: &[Term]) {
        if !values.is_empty() {
            self.nogoods.instantiate(&mut self.theory.language, denial, values);
        }
    }

    /// Wherever the quantified denial turns out to be false, it is false of these terms.
    pub fn witnesses(&mut self, denial: Term) -> Vec<Term> {
        self.nogoods.witnesses(&mut self.theory.language, denial)
    }

    /// `None` if the theory's budget runs out, or there is nothing left to try.
    pub fn prove(mut self) -> Option<Fact> {
        let mut chooser = Chooser::new(self.goal.eigenvariables.len() as u32);
        loop {
            let solver = &mut self.nogoods.solver;
            let stop = solver.run(self.theory.work_left());
            self.theory.language.store.work += std::mem::take(&mut solver.work) + 1;
            match stop {
                Pause::Refuted(conflict) => {
                    return Some(evidence::write(self.theory, &self.nogoods, &self.goal, conflict));
                }
                Pause::Expand(literal) => self.expand(literal),
                Pause::Open if !self.theory.is_spent() => self.extend(&mut chooser)?,
                Pause::Open | Pause::Spent => return None,
            }
        }
    }

    fn expand(&mut self, literal: Signed) {
        let formula = self.nogoods.formula(literal);
        if !literal.is_positive() {
            self.witnesses(formula);
        } else if self.theory.language.store.variable_count(formula) == 0 {
            self.nogoods.instantiate(&mut self.theory.language, formula, &[]);
        }
    }

    /// Adds what may close the open branch.
    fn extend(&mut self, chooser: &mut Chooser) -> Option<()> {
        let branch = self.branch();
        self.nogoods.solver.restart();
        if let Some(laws) = branch.closing_laws(self.theory) {
            for DenialInstance { fact, values } in laws {
                // A law is given with no guard, so that no search for instances looks at it.
                let literal = self.nogoods.literal(&self.theory.language, fact.formula);
                self.nogoods.give(literal, NogoodReason::Given(fact.evidence));
                self.instantiate(fact.formula, &values);
            }
            return Some(());
        }
        for ChosenInstance { denial, values } in
            chooser.choose(self.theory, &self.nogoods, &branch)?
        {
            self.instantiate(denial, &values);
        }
        Some(())
    }

    fn branch(&mut self) -> GroundBranch {
        let store = &self.theory.language.store;
        let mut literals = Vec::new();
        let mut universals = Vec::new();
        for &literal in &self.nogoods.solver.relevant {
            let formula = self.nogoods.formula(literal);
            if store.is_atom(formula) {
                literals.push(SignedAtom { is_positive: literal.is_positive(), atom: formula });
            } else if literal.is_positive() && store.variable_count(formula) > 0 {
                universals.push(formula);
            }
        }
        GroundBranch::new(self.theory, literals, universals)
    }
}
