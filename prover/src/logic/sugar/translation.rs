//! The order in which sugar is taken out of the axioms and the goals.

use super::families::{Conflict, Families};
use super::guards::Guards;
use super::hierarchy::{FEW, Hierarchy};
use super::lifting::Lifter;
use super::obstacle::Obstacle;
use super::questions::{Exists, Unaskable, pose};
use super::reductions::Reductions;
use super::superclasses::{Asking, Expanded, Superclasses};
use crate::base::Fault;
use crate::logic::{
    Axiom, AxiomId, Clause, DefinitionId, Effect, Gap, Goal, Listing, Origin, Problem, Purpose,
    Reading, Store, Term, Treatment,
};
use foldhash::{HashMap, HashSet};
use std::convert::identity;

const ENDLESS: &str = "the superclasses of an assumption never end, and only the first are assumed";

/// What a reader has declared, beside the superclasses.
#[derive(Default)]
pub struct Sugar {
    pub inductive_classes: HashSet<Term>,
    pub families: Families,
    pub exists: HashMap<DefinitionId, Exists>,
    /// The axioms that take no sugar.
    pub plain: HashSet<AxiomId>,
    /// The axioms whose premises some code assumes.
    pub with_methods: HashSet<AxiomId>,
    pub without_superclasses: HashSet<AxiomId>,
}

impl Sugar {
    /// Why a formula of a Haskell module is not to be an axiom or a goal.
    pub fn obstacle(
        &self,
        store: &mut Store,
        superclasses: &Superclasses,
        formula: Term,
    ) -> Option<Obstacle> {
        let required = superclasses.requiring(store, formula, identity);
        let whole = required.and_then(Expanded::whole);
        whole.and_then(|formula| self.families.flatten_axiom(store, formula)).err()
    }

    pub fn remove_from(mut self, problem: &mut Problem) -> Result<(), Fault> {
        if let Some(conflict) = self.families.conflict(&mut problem.store) {
            return Err(conflict_fault(problem, &conflict));
        }
        problem.stuck_families = self.families.stuck.clone();
        let mut inductive_instances = Vec::new();
        for id in problem.axioms.indices() {
            let store = &problem.store;
            let class = store.predicate(problem.axioms[id].formula);
            if self.inductive_classes.contains(&class) {
                problem.axioms[id].reading = Reading::Inductive;
            }
            let written = problem.axioms[id];
            let formula = self.axiom(problem, id, written, identity)?;
            problem.axioms[id].formula = formula;
            if written.reading == Reading::Inductive && problem.superclasses.has_any(class) {
                inductive_instances.push((id, written));
            }
        }
        self.add_twins(problem, &inductive_instances)?;
        let mut hierarchy = None;
        for id in problem.goals.indices() {
            self.goal(problem, id, &mut hierarchy)?;
        }
        Reductions::add_to(problem, &self.families);
        Ok(())
    }

    /// The formula that `written` becomes. `rename` is for the superclasses of its head.
    fn axiom(
        &self,
        problem: &mut Problem,
        id: AxiomId,
        written: Axiom,
        rename: impl Fn(Term) -> Term,
    ) -> Result<Term, Fault> {
        let translated = self.try_axiom(problem, id, written, rename);
        translated.map_err(|obstacle| obstacle.at(&problem.store, written.span()))
    }

    fn try_axiom(
        &self,
        problem: &mut Problem,
        id: AxiomId,
        written: Axiom,
        rename: impl Fn(Term) -> Term,
    ) -> Result<Term, Obstacle> {
        let mut formula = written.formula;
        if self.with_methods.contains(&id) {
            formula = problem.superclasses.assuming(&mut problem.store, formula)?.whole()?;
        }
        if self.plain.contains(&id) {
            return Ok(formula);
        }
        let mut expanded = Expanded::unchanged(formula);
        if !self.without_superclasses.contains(&id) {
            expanded = problem.superclasses.requiring(&mut problem.store, formula, rename)?;
        }
        problem.assumptions_ask_more |= expanded.asks_more;
        let mut lifter = Lifter { problem, families: &self.families, origin: written.origin };
        let formula = lifter.axiom(expanded.formula)?;
        if expanded.is_cut_short {
            add_gap_beside(problem, formula, written.origin, ENDLESS);
        }
        Ok(formula)
    }

    /// Gives each inductive axiom that needs one a twin with guarded superclasses: see [`Guards`].
    fn add_twins(
        &self,
        problem: &mut Problem,
        instances: &[(AxiomId, Axiom)],
    ) -> Result<(), Fault> {
        if instances.is_empty() {
            return Ok(());
        }
        let mut guards = Guards::new(problem);
        for &(id, written) in instances {
            let guarded = guards.needed_by(problem, written);
            if guarded.is_empty() {
                continue;
            }
            let rename = |class| guarded.get(&class).copied().unwrap_or(class);
            let formula = self.axiom(problem, id, written, rename)?;
            if formula == problem.axioms[id].formula {
                continue;
            } else if self.with_methods.contains(&id) {
                let cause = "an instance with methods of an inductive class may need itself, by \
                             way of a superclass";
                add_gap_beside(problem, formula, written.origin, cause);
                continue;
            }
            let own_name = problem.store.show_name(written.name);
            let name = format!("{}'guarded", problem.store.names.text(written.name));
            let name = problem.store.names.fresh(&name);
            let twin = Axiom { name, formula, listing: Listing::IfUsed, ..written };
            problem.add_for_sugar(twin, &format!("{own_name} with guarded superclasses"));
        }
        Ok(())
    }

    fn goal(
        &mut self,
        problem: &mut Problem,
        id: DefinitionId,
        hierarchy: &mut Option<Hierarchy>,
    ) -> Result<(), Fault> {
        let Goal { span, .. } = problem.goals[id];
        let mut exists = self.exists.remove(&id);
        let more_conclusions = exists.as_ref().map_or(0, |exists| exists.more_conclusions);
        let expanded = with_superclasses(problem, id, more_conclusions, hierarchy);
        let expanded = expanded.map_err(|obstacle| obstacle.at(&problem.store, span))?;
        let mut lifter =
            Lifter { problem, families: &self.families, origin: Origin::Written(span) };
        let lifted = lifter.goal(expanded.formula);
        let formula = lifted.map_err(|obstacle| obstacle.at(&problem.store, span))?;
        problem.assumptions_ask_more |= expanded.asks_more;
        problem.goals[id].formula = formula;
        problem.goals[id].shortfall = expanded.is_cut_short.then_some(ENDLESS);
        if self.families.bear_on(&mut problem.store, formula) {
            exists.get_or_insert_default();
        }
        let Some(exists) = exists else { return Ok(()) };
        pose(problem, &self.families, id, &exists).map_err(|cause| match cause {
            Unaskable::Sugar(obstacle) => obstacle.at(&problem.store, span),
            Unaskable::UnknownInAssumption(name) => {
                let name = problem.store.show_name(name);
                Fault::input(
                    span,
                    format!("`{name}` is bound by `exists`, so it cannot occur in an assumption"),
                )
            }
            Unaskable::Supplied => Fault::input(
                span,
                "a proof is of one instance: write the value in place of `exists` or of the type \
                 family",
            ),
        })
    }
}

/// A goal, with the superclasses of what it assumes. Its last premises may really be further
/// conclusions, and then they stay last.
fn with_superclasses(
    problem: &mut Problem,
    id: DefinitionId,
    more_conclusions: usize,
    hierarchy: &mut Option<Hierarchy>,
) -> Result<Expanded, Obstacle> {
    let goal = &problem.goals[id];
    let formula = goal.formula;
    // Supplied evidence, and a program, count on each superclass being in its place.
    let is_free = matches!(goal.treatment, Treatment::Search) && goal.purpose == Purpose::Asked;
    let asking = if is_free { Asking::Simple } else { Asking::All };
    if more_conclusions == 0 {
        if is_free && problem.superclasses.class_count() > FEW {
            let hierarchy = hierarchy.get_or_insert_with(|| Hierarchy::new(problem));
            if let Some(formula) =
                hierarchy.pruned(&mut problem.store, &problem.superclasses, formula)
            {
                return Ok(Expanded::unchanged(formula));
            }
        }
        return problem.superclasses.assuming_with(&mut problem.store, formula, asking);
    }
    let store = &mut problem.store;
    let mut count = 0;
    let (premises, last) = store.open(formula, &mut count);
    let (hypotheses, more) = premises.split_at(premises.len() - more_conclusions);
    let assumed = store.implies(hypotheses, last);
    let expanded = problem.superclasses.assuming_with(store, assumed, asking)?;
    let body = store.implies(&[&store.leading_premises(expanded.formula)[..], more].concat(), last);
    Ok(Expanded { formula: store.quantify(&Vec::from_iter(0..count), body), ..expanded })
}

/// Says that the head of `axiom` may hold where its premises cannot be proved.
fn add_gap_beside(problem: &mut Problem, axiom: Term, origin: Origin, cause: &str) {
    let clause = Clause::of(&mut problem.store, axiom);
    let pattern = Some(problem.store.forall(clause.variables, clause.head));
    problem.gaps.push(Gap { pattern, effect: Effect::Joins, origin, cause: cause.into() });
}

fn conflict_fault(problem: &Problem, conflict: &Conflict) -> Fault {
    let store = &problem.store;
    let earlier = store.show_name(problem.axioms[conflict.earlier].name);
    let application = store.show(conflict.application);
    let message = format!(
        "this equation and the earlier one, {earlier}, give `{application}` different values"
    );
    Fault::input(problem.axioms[conflict.later].span(), message)
}
