//! How every reader makes a [`Problem`].

use super::sugar::questions::{Misfit, pose};
use super::sugar::superclasses::MOST_NESTED;
use super::{
    Arena, Axiom, AxiomId, Caption, DefinitionId, Evidence, Exception, Exists, Families, Gap, Goal,
    Obstacle, Problem, Reading, Store, Stuck, Symbol, Term,
};
use crate::base::{Fault, Span};
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

/// Takes declarations in any order. Names and sugar get their meaning in [`Builder::finish`].
#[derive(Default)]
pub struct Builder {
    pub store: Store,
    pub evidence: Arena,
    /// All but its store and its evidence, which readers need at hand.
    problem: Problem,
    inductive_classes: HashSet<Term>,
    families: Families,
    exists: HashMap<DefinitionId, Exists>,
    /// The axioms that take no sugar, and those whose premises some code assumes.
    plain: HashSet<AxiomId>,
    with_methods: HashSet<AxiomId>,
    without_superclasses: HashSet<AxiomId>,
}

impl Builder {
    /// The name of the next axiom if it has none: `Ax0`, `Ax1`, …
    pub fn next_axiom_name(&mut self) -> Symbol {
        self.store.names.intern(&format!("Ax{}", self.problem.axioms.len()))
    }

    /// The name of the next goal if it has none: `goal0`, `goal1`, …
    pub fn next_goal_name(&mut self) -> Symbol {
        self.store.names.intern(&format!("goal{}", self.problem.goals.len()))
    }

    pub fn axiom(&mut self, axiom: Axiom) -> AxiomId {
        self.problem.axioms.push(axiom)
    }

    pub fn goal(&mut self, goal: Goal) -> DefinitionId {
        self.problem.goals.push(goal)
    }

    /// An axiom that is to stay as it is.
    pub fn plain_axiom(&mut self, axiom: Axiom) -> AxiomId {
        let id = self.axiom(axiom);
        self.plain.insert(id);
        id
    }

    /// Methods of this axiom may use its premises, so those come with their superclasses.
    pub fn has_methods(&mut self, axiom: AxiomId) {
        self.with_methods.insert(axiom);
    }

    /// The superclasses of this axiom's head do not become its premises.
    pub fn leave_superclasses_to_reader(&mut self, axiom: AxiomId) {
        self.without_superclasses.insert(axiom);
    }

    /// Why [`Builder::finish`] would refuse an axiom or a goal of this formula.
    pub fn obstacle(&mut self, formula: Term) -> Option<Obstacle> {
        let (store, superclasses) = (&mut self.store, &self.problem.superclasses);
        let required = superclasses.requiring(store, formula);
        required.and_then(|formula| self.families.flatten_axiom(store, formula)).err()
    }

    pub fn exists(&mut self, goal: DefinitionId, exists: Exists) {
        self.exists.insert(goal, exists);
    }

    /// No axiom of this class is a guard.
    pub fn inductive_class(&mut self, class: Term) {
        self.inductive_classes.insert(class);
    }

    /// The classes that have an axiom so far, in order.
    pub fn concluded_classes(&self) -> IndexSet<Term> {
        let class = |axiom: &Axiom| self.store.head(self.store.conclusion(axiom.formula));
        self.problem.axioms.iter().map(class).collect()
    }

    /// `formula` is `∀a…. superclasses ⇒ C a…`.
    pub fn superclasses(&mut self, formula: Term) {
        self.problem.superclasses.declare(&mut self.store, formula);
    }

    /// Returns the arity that it was first declared with.
    pub fn family(&mut self, family: Term, arity: usize, stuck: Stuck) -> usize {
        self.inductive_class(family);
        self.families.declare(family, arity, stuck)
    }

    /// The formula of `axiom` is the atom `F t… result`. It gives way to the `earlier` ones.
    pub fn equation(&mut self, axiom: Axiom, earlier: &[Term]) -> AxiomId {
        self.families.add_equation(&mut self.store, axiom.formula, earlier);
        self.axiom(axiom)
    }

    pub fn exception(&mut self, axiom: AxiomId, exception: Exception) {
        self.problem.exceptions.entry(axiom).or_default().push(exception);
    }

    pub fn caption(&mut self, axiom: AxiomId, caption: Caption) {
        self.problem.captions.insert(axiom, caption);
    }

    pub fn gap(&mut self, gap: Gap) {
        self.problem.gaps.push(gap);
    }

    pub fn warn(&mut self, span: Span, message: String) {
        self.problem.warnings.push(Fault::input(span, message));
    }

    pub fn finish(mut self) -> Result<Problem, Fault> {
        let (store, evidence) =
            (std::mem::take(&mut self.store), std::mem::take(&mut self.evidence));
        let mut problem = Problem { store, evidence, ..std::mem::take(&mut self.problem) };
        problem.stuck_families = self.families.stuck.clone();
        resolve_names(&mut problem)?;
        for id in problem.axioms.indices() {
            let desugared = self.desugar_axiom(&mut problem, id);
            desugared.map_err(|obstacle| obstacle.at(&problem.store, problem.axioms[id].span()))?;
        }
        for id in problem.goals.indices() {
            self.desugar_goal(&mut problem, id)?;
        }
        Ok(problem)
    }

    fn desugar_axiom(&self, problem: &mut Problem, id: AxiomId) -> Result<(), Obstacle> {
        let (Problem { store, axioms, superclasses, .. }, classes) =
            (problem, &self.inductive_classes);
        let axiom = &mut axioms[id];
        if !classes.is_empty() && classes.contains(&store.head(store.conclusion(axiom.formula))) {
            axiom.reading = Reading::Inductive;
        }
        if self.with_methods.contains(&id) {
            axiom.formula = superclasses.assuming(store, axiom.formula)?;
        }
        if !self.plain.contains(&id) {
            if !self.without_superclasses.contains(&id) {
                axiom.formula = superclasses.requiring(store, axiom.formula)?;
            }
            axiom.formula = self.families.flatten_axiom(store, axiom.formula)?;
        }
        Ok(())
    }

    fn desugar_goal(&mut self, problem: &mut Problem, id: DefinitionId) -> Result<(), Fault> {
        let Goal { formula, span, .. } = problem.goals[id];
        let mut exists = self.exists.remove(&id);
        let store = &mut problem.store;
        let expand = |store: &mut Store, formula| {
            problem
                .superclasses
                .assuming(store, formula)
                .map_err(|obstacle| obstacle.at(store, span))
        };
        problem.goals[id].formula = match &exists {
            // The further conclusions stand among its premises, and must stay the last of them.
            Some(exists) if exists.more_conclusions > 0 => {
                let mut count = 0;
                let (premises, last) = store.open(formula, &mut count);
                let (hypotheses, more) =
                    premises.split_at(premises.len() - exists.more_conclusions);
                let assumed = store.implies(hypotheses, last);
                let assumed = expand(store, assumed)?;
                let body = store.implies(&[&store.premises(assumed).0[..], more].concat(), last);
                store.quantify(&Vec::from_iter(0..count), body)
            }
            _ => expand(store, formula)?,
        };
        if self.families.bear_on(store, problem.goals[id].formula) {
            exists.get_or_insert_default();
        }
        let Some(exists) = exists else { return Ok(()) };
        pose(problem, &self.families, id, &exists).map_err(|misfit| match misfit {
            Misfit::Sugar(obstacle) => obstacle.at(&problem.store, span),
            Misfit::UnknownInAssumption(name) => {
                let name = problem.store.show_name(name);
                Fault::input(
                    span,
                    format!("`{name}` is bound by `exists`, so it cannot occur in an assumption"),
                )
            }
            Misfit::Supplied => Fault::input(
                span,
                "a proof is of one instance: write the value in place of `exists` or of the type \
                 family",
            ),
        })
    }
}

impl Obstacle {
    pub fn at(self, store: &Store, span: Span) -> Fault {
        match self {
            Obstacle::TooNested => Fault::limit(
                span,
                format!("with superclasses, premises may nest only {MOST_NESTED} deep"),
            ),
            Obstacle::EndlessSuperclasses => Fault::limit(
                span,
                "the superclasses of what this assumes are too many, or never end",
            ),
            Obstacle::Unsaturated(family) => Fault::input(
                span,
                format!("the type family `{}` needs all its arguments", store.show(family)),
            ),
            Obstacle::UnderQuantifier(family) => Fault::input(
                span,
                format!(
                    "the type family `{}` is applied to the variable of an inner `forall`; name \
                     its result there, as a further premise",
                    store.show(family)
                ),
            ),
        }
    }
}

/// Checks that names are distinct, and gives those in supplied proofs their meaning.
fn resolve_names(problem: &mut Problem) -> Result<(), Fault> {
    let Problem { store, evidence, axioms, goals, .. } = problem;
    let axioms =
        axioms.iter_enumerated().map(|(id, axiom)| (axiom.name, axiom.span(), Evidence::Axiom(id)));
    let goals =
        goals.iter_enumerated().map(|(id, goal)| (goal.name, goal.span, Evidence::Definition(id)));
    let mut meanings = vec![None; store.names.len()];
    for (name, span, meaning) in axioms.chain(goals) {
        if let Some((other, _)) = meanings[name.index()].replace((span, meaning)) {
            let later = if other.start > span.start { other } else { span };
            let message = format!("the name `{}` is taken", store.show_name(name));
            return Err(Fault::input(later, message));
        }
    }
    for (node, span) in evidence.written_nodes() {
        if let Evidence::Name(name) = *node {
            let unknown =
                || Fault::input(span, format!("`{}` is not in scope", store.show_name(name)));
            *node = meanings[name.index()].ok_or_else(unknown)?.1;
        }
    }
    Ok(())
}
