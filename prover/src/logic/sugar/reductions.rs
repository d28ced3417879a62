//! What the search has to know of type families: a call of one has a single answer.

use super::families::{Families, Stuck, left_side, sides};
use crate::base::Span;
use crate::logic::{
    Axiom, AxiomId, Clauses, Listing, Node, Origin, Problem, Reading, Store, Term, Terms,
};
use foldhash::HashMap;

#[derive(Clone, Default)]
pub struct Reductions {
    arities: HashMap<Term, usize>,
    /// The left sides of the equations of the families that have a last resort.
    left_sides: Clauses<usize>,
    /// For each such family, the axiom `F x… (F x…)`, which is for where no equation fits.
    last_resorts: HashMap<Term, AxiomId>,
}

impl Reductions {
    /// Adds the last resort of each family that its reader has given none.
    pub(super) fn add_to(problem: &mut Problem, families: &Families) {
        let mut reductions = Reductions::default();
        let mut origins = HashMap::default();
        for (axiom, equation) in families.equations() {
            let store = &mut problem.store;
            origins.entry(store.head(equation.head)).or_insert(problem.axioms[axiom].origin);
            let pattern = store.forall(equation.variables, left_side(store, equation.head));
            reductions.left_sides.add(store, pattern);
        }
        for (constant, family) in families.declared() {
            reductions.arities.insert(constant, family.arity);
            if family.stuck == Stuck::Variable {
                let origin = origins.get(&constant).copied();
                let origin = origin.unwrap_or(Origin::Written(Span::default()));
                let axiom = add_last_resort(problem, constant, family.arity, origin);
                reductions.last_resorts.insert(constant, axiom);
            }
        }
        problem.reductions = reductions;
    }

    /// Whether `atom` asks for the value of a family, on arguments that have no unknown.
    pub fn is_evaluation(&self, store: &Store, atom: Term) -> bool {
        let Some(&arity) = self.arities.get(&store.head(atom)) else { return false };
        store.arguments(atom).len() == arity + 1 && !store.has_meta(left_side(store, atom))
    }

    /// Whether `atom` is sure to have an answer, unless its evaluation never ends.
    pub fn must_have_answer(&self, store: &Store, atom: Term) -> bool {
        if !self.last_resorts.contains_key(&store.head(atom)) || !self.is_evaluation(store, atom) {
            return false;
        }
        let (_, result) = sides(store, atom);
        matches!(store.node(result), Node::Meta(_))
    }

    /// Whether `axiom` is the last resort of a family. `head` is its head, or an instance of that.
    pub fn is_last_resort(&self, store: &Store, axiom: AxiomId, head: Term) -> bool {
        !self.last_resorts.is_empty() && self.last_resorts.get(&store.head(head)) == Some(&axiom)
    }

    /// Whether an equation fits the application in the atom `F t… result`.
    pub fn can_reduce(&self, store: &mut Store, atom: Term) -> bool {
        !self.left_sides.resolve(store, left_side(store, atom)).is_empty()
    }
}

fn add_last_resort(problem: &mut Problem, family: Term, arity: usize, origin: Origin) -> AxiomId {
    let store = &mut problem.store;
    let variables = Terms::from_iter((0..arity as u32).map(|level| store.eigen(level)));
    let application = store.apply(family, &variables);
    let atom = store.apply(application, &[application]);
    let name = format!("{}'stuck", store.name_of(family));
    let axiom = Axiom {
        name: store.names.fresh(&name),
        formula: store.generalise(atom),
        origin,
        reading: Reading::Inductive,
        listing: Listing::IfCited,
    };
    problem.add_for_sugar(axiom, "an application that does not reduce")
}
