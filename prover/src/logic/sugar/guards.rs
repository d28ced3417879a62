//! A cycle may pass through a superclass even where the classes are inductive, since nobody wrote
//! that premise. So where it could, the axiom gets a twin that asks for `S'super` in place of the
//! superclass `S`, and `S a… ⇒ S'super a…` is an ordinary axiom: a guard.

use crate::base::{component_numbers, place_in};
use crate::logic::{Axiom, Listing, Problem, Reading, Store, Term, Terms};
use foldhash::HashMap;
use indexmap::IndexSet;

pub struct Guards {
    /// The predicates that lead to each other by inductive axioms have the same number.
    components: HashMap<Term, usize>,
    /// An assumed clause is no guard either, and could lead from any class to any other.
    is_clause_assumed: bool,
    /// For each superclass that has one, its `S'super`.
    guarded: HashMap<Term, Term>,
}

impl Guards {
    /// The axioms of `problem` have their superclasses as premises.
    pub fn new(problem: &mut Problem) -> Self {
        let store = &mut problem.store;
        let mut predicates = IndexSet::new();
        let mut edges = Vec::new();
        for axiom in problem.axioms.iter().filter(|axiom| axiom.reading == Reading::Inductive) {
            let from = place_in(&mut predicates, store.predicate(axiom.formula));
            for constant in store.constants(axiom.formula) {
                edges.push((from, place_in(&mut predicates, constant)));
            }
        }
        let numbers = component_numbers(predicates.len(), edges);
        let components = predicates.into_iter().zip(numbers).collect();
        let wanted = problem.goals.iter().map(|goal| goal.formula);
        let given = problem.axioms.iter().map(|axiom| axiom.formula);
        let is_clause_assumed = assumes_a_clause(store, wanted.collect(), given.collect());
        Guards { components, is_clause_assumed, guarded: HashMap::default() }
    }

    /// The superclasses of the head of `axiom` that can lead back to it, each with its `S'super`.
    pub fn needed_by(&mut self, problem: &mut Problem, axiom: Axiom) -> HashMap<Term, Term> {
        let (_, head) = problem.store.open(axiom.formula, &mut 0);
        let own = self.components.get(&problem.store.head(head)).copied();
        let mut needed = HashMap::default();
        for superclass in problem.superclasses.direct(&mut problem.store, head) {
            let (parent, arguments) = problem.store.spine(problem.store.conclusion(superclass));
            if self.is_clause_assumed || self.components.get(&parent).copied() == own {
                let guard = || add_guard(problem, parent, arguments.len(), axiom);
                needed.insert(parent, *self.guarded.entry(parent).or_insert_with(guard));
            }
        }
        needed
    }
}

/// Whether a goal, or a premise of an axiom, assumes something that has premises itself.
fn assumes_a_clause(store: &Store, mut wanted: Vec<Term>, axioms: Vec<Term>) -> bool {
    wanted.extend(axioms.into_iter().flat_map(|axiom| store.all_premises(axiom)));
    let mut assumed = wanted.into_iter().flat_map(|formula| store.all_premises(formula));
    assumed.any(|hypothesis| !store.all_premises(hypothesis).is_empty())
}

/// Adds the guard for a superclass `S`, and returns `S'super`. The guard stands where `first_user`
/// does.
fn add_guard(problem: &mut Problem, superclass: Term, arity: usize, first_user: Axiom) -> Term {
    let store = &mut problem.store;
    let name = store.name_of(superclass).to_owned();
    let guarded = store.fresh_constant(&format!("{name}'super"));
    let variables = Terms::from_iter((0..arity as u32).map(|level| store.eigen(level)));
    let premise = store.apply(superclass, &variables);
    let head = store.apply(guarded, &variables);
    let rule = store.implies(&[premise], head);
    let guard = Axiom {
        name: store.names.fresh(&format!("{name}'guard")),
        formula: store.generalise(rule),
        origin: first_user.origin,
        reading: Reading::Ordinary,
        listing: Listing::IfUsed,
    };
    problem.add_for_sugar(guard, "a superclass, through which a cycle may pass");
    guarded
}
