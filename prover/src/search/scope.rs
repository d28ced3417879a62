//! What of a problem a goal can reach, and whether that lies in the decidable fragment.
//!
//! Matching never makes up a constant. So an axiom can apply only if every constant of its head is
//! in the goal, or in the premises of another axiom that can apply.

use super::decide::fragment::{Assumptions, Instances, class_and_type};
use super::theory::{Target, Theory};
use crate::base::Grouped;
use crate::logic::{AxiomId, Kinds, Node, Origin, Problem, Reading, Store, Term};
use foldhash::HashMap;

/// Why a goal is not in the fragment.
#[derive(Clone)]
pub struct Outside {
    /// The axiom that is the cause, unless the goal itself is.
    pub origin: Option<Origin>,
    pub reason: String,
}

/// What one goal can reach.
pub struct Scope {
    /// The axioms that can apply, in ascending order.
    pub axioms: Vec<AxiomId>,
    /// The subterms of the goal and of those axioms.
    pub terms: usize,
    pub instances: Instances<AxiomId>,
    pub assumptions: Assumptions,
    pub outside: Option<Outside>,
}

/// Finds scopes, each in time for its own size and not for the problem's.
pub struct Scopes {
    /// For each name, the axioms whose heads have it as their newest constant. That is the one
    /// that fewest share, as a rule.
    watchers: Grouped<usize, AxiomId>,
    /// For each name, the number of the latest goal that reached it.
    reached_by: Vec<u32>,
    goals: u32,
    kinds: Kinds,
}

fn name_index(store: &Store, constant: Term) -> usize {
    match store.node(constant) {
        Node::Const(name) => name.index(),
        _ => unreachable!("only constants are watched"),
    }
}

impl Scopes {
    pub fn new(store: &mut Store, theory: &Theory) -> Self {
        let mut watched = Vec::with_capacity(theory.axioms.clauses.len());
        for (id, clause) in theory.axioms.clauses.iter() {
            let newest = store.constants(clause.head).into_iter().max();
            watched.extend(newest.map(|constant| (name_index(store, constant), id)));
        }
        let watchers = Grouped::new(store.names.len(), watched.iter().copied());
        Scopes { watchers, reached_by: Vec::new(), goals: 0, kinds: Kinds::default() }
    }

    pub fn of(&mut self, problem: &mut Problem, theory: &Theory, target: Target) -> Scope {
        let axioms = self.reach(&mut problem.store, theory, target.formula);
        let store = &mut problem.store;
        let mut instances = Instances::default();
        let mut outside = None;
        for &id in &axioms {
            let clause = theory.axioms.get(id);
            let special = if theory.axioms.reading(id) == Reading::Inductive {
                Some("an axiom is inductive")
            } else {
                theory.axioms.has_exceptions(store, id).then_some("two heads overlap")
            };
            let reason = instances.add(store, id, clause).or(special);
            if let Some(reason) = reason {
                instances.exclude(store, clause.head);
                let origin = Some(problem.axioms[id].origin);
                outside.get_or_insert_with(|| Outside { origin, reason: reason.into() });
            }
        }
        for (_, pattern) in theory.axioms.overriding_gaps() {
            instances.exclude(store, pattern.head);
        }
        let hypotheses = theory.sequents.hypotheses(target.sequent.context);
        let assumptions = Assumptions::new(store, hypotheses, &instances);
        let own = match class_and_type(store, target.sequent.atom) {
            None => Some("a class has no parameter, or several"),
            Some(_) => assumptions.outside,
        };
        let outside = outside.or(own.map(|reason| Outside { origin: None, reason: reason.into() }));
        let outside = outside.or_else(|| self.ill_kinded(problem, &axioms, target.formula));
        let store = &mut problem.store;
        let terms = if theory.sequents.leads_to_unknowns(store, target.formula) {
            // The value of an unknown can come from any axiom.
            theory.input_terms
        } else {
            let formulas = axioms.iter().map(|&id| problem.axioms[id].formula);
            formulas.chain([target.formula]).map(|formula| store.weight(formula)).sum()
        };
        Scope { axioms, terms, instances, assumptions, outside }
    }

    fn reach(&mut self, store: &mut Store, theory: &Theory, goal: Term) -> Vec<AxiomId> {
        self.goals += 1;
        self.reached_by.resize(store.names.len(), 0);
        let mut todo = store.constants(goal);
        let mut reached = Vec::new();
        // The axioms that have been looked at, by a constant that they still lack.
        let mut waiting = HashMap::<usize, Vec<AxiomId>>::default();
        while let Some(constant) = todo.pop() {
            let name = name_index(store, constant);
            if std::mem::replace(&mut self.reached_by[name], self.goals) == self.goals {
                continue;
            }
            let woken = waiting.remove(&name).unwrap_or_default();
            for &id in self.watchers.get(name).iter().chain(&woken) {
                let clause = theory.axioms.get(id);
                let needed = store.constants(clause.head).into_iter();
                let mut needed = needed.map(|constant| name_index(store, constant));
                if let Some(lacking) = needed.find(|&name| self.reached_by[name] != self.goals) {
                    waiting.entry(lacking).or_default().push(id);
                } else {
                    reached.push(id);
                    todo.extend(store.constants(clause.body));
                }
            }
        }
        reached.sort_unstable();
        reached
    }

    fn ill_kinded(
        &mut self,
        problem: &mut Problem,
        axioms: &[AxiomId],
        goal: Term,
    ) -> Option<Outside> {
        let instances = Vec::from_iter(axioms.iter().map(|&id| problem.axioms[id].formula));
        let (at, error) = self.kinds.check_instances(&mut problem.store, &instances, goal).err()?;
        let origin = axioms.get(at).map(|&id| problem.axioms[id].origin);
        Some(Outside { origin, reason: error.describe(&problem.store) })
    }
}
