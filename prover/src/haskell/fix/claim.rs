//! What a repair says is true, and what the solver is asked on the way there.

use crate::haskell::axioms::{ListedRule, Translation};
use crate::haskell::facts::syntax::Type;
use crate::logic::{DefinitionId, Node, Store, Term, Terms};
use crate::search::{Finding, Record, Solver};
use foldhash::HashSet;
use indexmap::IndexSet;

/// `context => head`. It is no term, since each round has a store of its own.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Claim {
    pub context: Vec<Type>,
    pub head: Type,
}

impl Claim {
    pub fn whole(&self) -> Type {
        match self.context.is_empty() {
            true => self.head.clone(),
            false => {
                Type::Qualified(Type::tuple(self.context.clone()).into(), self.head.clone().into())
            }
        }
    }
}

/// Whether an instance's `head` is more special than `atom` somewhere, and differs nowhere.
fn may_overlap(store: &Store, head: Term, atom: Term) -> bool {
    let mut todo = vec![(head, atom)];
    let mut seen = HashSet::default();
    let mut is_special = false;
    while let Some((ours, theirs)) = todo.pop() {
        match (store.node(ours), store.node(theirs)) {
            (Node::Eigen(_), _) => {}
            (_, Node::Eigen(_)) => is_special = true,
            (Node::App(f, x), Node::App(g, y)) if seen.insert((ours, theirs)) => {
                todo.extend([(x, y), (f, g)]);
            }
            (Node::App(..), Node::App(..)) => {}
            _ if ours == theirs => {}
            _ => return false,
        }
    }
    is_special
}

impl Translation {
    /// `names` are those of the eigenvariables.
    pub fn claim(&mut self, context: &[Term], head: Term, names: &[String]) -> Claim {
        let context = context.iter().map(|&premise| self.written(premise, names)).collect();
        Claim { context, head: self.written(head, names) }
    }

    /// Letters for the eigenvariables of a claim: `f` and `g` for those that are applied.
    pub fn letters(&mut self, context: &[Term], head: Term) -> Vec<String> {
        let store = &mut self.problem.store;
        let formula = store.implies(context, head);
        let mut applied = Vec::new();
        store.replace_subterms(formula, |store, term| {
            if store.head(term) != term {
                applied.push(store.head(term));
            }
            None
        });
        let mut functions = "fghk".chars();
        let mut others = "abcde".chars();
        let count = store.gens(formula);
        let letter = |level| {
            let is_applied = applied.contains(&store.eigen(level));
            let letter = if is_applied { functions.next() } else { others.next() };
            letter.map_or(format!("t{level}"), String::from)
        };
        (0..count).map(letter).collect()
    }

    /// Whether some type could meet `premise`: it is about a variable, a family or a type whose
    /// instances a boot file hides, or some values of its variables have an instance.
    pub fn is_open(&self, premise: Term) -> bool {
        let store = &self.problem.store;
        let is_open = |&argument: &Term| {
            !matches!(store.node(store.head(argument)), Node::Const(_))
                || self.opaque.contains(&store.head(argument))
        };
        let atom = store.conclusion(premise);
        let has_instance = |rule: &ListedRule| may_overlap(store, rule.head, atom);
        let has_variable = store.gens(premise) > 0;
        has_variable
            && (store.arguments(atom).iter().any(is_open) || self.rules.iter().any(has_instance))
    }

    /// What the solver makes of `head` under `context`.
    pub fn finding(&mut self, solver: &mut Solver, context: &[Term], head: Term) -> Finding {
        let (_, record) = self.ask(solver, context, head);
        record.finding
    }

    /// `givens`, and their superclasses.
    pub fn closed(&mut self, givens: &[Term]) -> Terms {
        let store = &mut self.problem.store;
        let anything = store.constant("Anything");
        let formula = store.implies(givens, anything);
        let closed = self.problem.superclasses.assuming(store, formula);
        let closed = closed.map_or(formula, |expanded| expanded.formula);
        store.leading_premises(closed)
    }

    /// Leaves out the premises that are superclasses of others.
    pub fn without_implied(&mut self, premises: &[Term]) -> Terms {
        let mut kept = Terms::from_iter(IndexSet::<Term>::from_iter(premises.iter().copied()));
        for &premise in premises {
            if kept.contains(&premise) {
                let implied = self.closed(&[premise]);
                kept.retain(|other| *other == premise || !implied[1..].contains(other));
            }
        }
        kept
    }

    /// What the solver says of `context ⇒ head`, for all values of its variables.
    pub fn ask(
        &mut self,
        solver: &mut Solver,
        context: &[Term],
        head: Term,
    ) -> (DefinitionId, Record) {
        let context = self.closed(context);
        let formula = self.problem.store.implies(&context, head);
        let formula = self.problem.store.generalise(formula);
        solver.ask(&mut self.problem, formula)
    }

    /// A subgoal of `goal` that has no instance, and that no context could supply.
    pub fn missing_leaf(
        &mut self,
        solver: &mut Solver,
        givens: &[Term],
        goal: Term,
    ) -> Option<Term> {
        let closed = self.closed(givens);
        let ends = solver.dead_ends(&mut self.problem.store, &closed, goal);
        ends.into_iter().find(|&end| {
            self.problem.store.is_atom(end)
                && !self.is_open(end)
                && matches!(self.ask(solver, givens, end).1.finding, Finding::Refuted(_))
        })
    }
}
