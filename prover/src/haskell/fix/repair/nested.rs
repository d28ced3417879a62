//! Gives a nested type a quantified context, such as `forall b. Show b => Show (f b)`. With its
//! fields for a context, its instance would compile, and overflow in every client.

use super::lemma::Lemma;
use super::{Blocked, MODULE, Planner};
use crate::base::Error;
use crate::haskell::axioms::{RuleId, Translation};
use crate::haskell::fix::history::Standalone;
use crate::haskell::fix::print::plain;
use crate::haskell::source::outline::Declaration;
use crate::logic::{Node, Term, Terms};
use crate::search::{Inferred, Solver};
use indexmap::IndexSet;

/// With more, the types that are applied grow too, and no such context covers them.
const MOST_QUANTIFIED: usize = 8;

impl Translation {
    /// `forall b. C b => C (f b)` for `C (f t)`, whose other variables are below `level`.
    fn for_any_argument(&mut self, atom: Term, level: u32) -> Option<Term> {
        let store = &mut self.problem.store;
        let Node::App(class, applied) = store.node(atom) else { return None };
        let Node::App(function, _) = store.node(applied) else { return None };
        let variable = store.eigen(level);
        let general = store.apply(function, &[variable]);
        let [premise, conclusion] = [variable, general].map(|it| store.apply(class, &[it]));
        let formula = store.implies(&[premise], conclusion);
        Some(store.quantify(&[level], formula))
    }

    fn quantified_context(&mut self, solver: &mut Solver, rule: RuleId) -> Option<Terms> {
        let head = self.rules[rule].head;
        let level = self.rules[rule].variables.count();
        let mut ends = solver.dead_ends(&mut self.problem.store, &[], head);
        // Only what comes back ever larger has to be quantified.
        let half = ends.len() / 2;
        let growing = ends.drain(half..).filter_map(|end| self.for_any_argument(end, level));
        let quantified = Terms::from_iter(IndexSet::<Term>::from_iter(growing));
        if quantified.len() > MOST_QUANTIFIED {
            return None;
        }
        let quantified = self.without_implied(&quantified);
        let givens = self.closed(&quantified);
        let Inferred::Context(rest) = solver.infer_context(&mut self.problem, &givens, &[head])
        else {
            return None;
        };
        let is_met = rest.iter().all(|&premise| self.is_open(premise));
        is_met.then(|| self.without_implied(&[&rest[..], &quantified].concat()))
    }
}

impl Planner<'_, '_> {
    pub fn quantify_context(&mut self, endless: &Standalone) -> Result<(), Error> {
        let instances = &self.project.files[MODULE].module.instances;
        let found = instances.iter().find(|instance| instance.head == endless.written).cloned();
        let declarations = Vec::from_iter(found.map(Declaration::Instance));
        let (mut translation, rules) = self.translate_derivings(&Vec::from_iter(&declarations))?;
        let mut solver = Solver::new(&mut translation.problem, self.budget);
        if let Some(&Ok(rule)) = rules.first()
            && let Some(premises) = translation.quantified_context(&mut solver, rule)
        {
            let lemma = Lemma { premises, head: translation.rules[rule].head, rule };
            self.replace_contexts(&mut translation, &mut solver, &lemma, &lemma.premises);
        } else {
            let head = plain(&endless.head);
            let reason =
                format!("with each context that was found, a client of {head} would overflow");
            self.blocked.push(Blocked::Declined(reason));
        }
        Ok(())
    }
}
