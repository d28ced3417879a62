//! How every reader makes a [`Problem`].

use super::sugar::Sugar;
use super::{
    Arena, Axiom, AxiomId, Caption, DefinitionId, Evidence, Exception, Exists, Gap, Goal, Obstacle,
    Problem, Store, Stuck, Symbol, Term, Unknown,
};
use crate::base::{Fault, Span};
use indexmap::IndexSet;

/// Takes declarations in any order. Names and sugar get their meaning in [`Builder::finish`].
#[derive(Default)]
pub struct Builder {
    pub store: Store,
    pub evidence: Arena,
    /// The problem so far, but for its store and its evidence, which readers need at hand.
    problem: Problem,
    sugar: Sugar,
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

    /// Adds an axiom that takes no sugar.
    pub fn plain_axiom(&mut self, axiom: Axiom) -> AxiomId {
        let id = self.axiom(axiom);
        self.sugar.plain.insert(id);
        id
    }

    /// Methods of this axiom may use its premises, so those come with their superclasses.
    pub fn has_methods(&mut self, axiom: AxiomId) {
        self.sugar.with_methods.insert(axiom);
    }

    /// The superclasses of this axiom's head do not become its premises.
    pub fn leave_superclasses_to_reader(&mut self, axiom: AxiomId) {
        self.sugar.without_superclasses.insert(axiom);
    }

    /// Why this formula of a Haskell module is not to be an axiom or a goal.
    pub fn obstacle(&mut self, formula: Term) -> Option<Obstacle> {
        self.sugar.obstacle(&mut self.store, &self.problem.superclasses, formula)
    }

    pub fn exists(&mut self, goal: DefinitionId, exists: Exists) {
        self.sugar.exists.insert(goal, exists);
    }

    /// A goal that succeeds if no instance of it holds. Its formula is `∀x…. A`, or for several
    /// atoms that are not to hold together, `∀x…. A1 ⇒ … ⇒ An`.
    pub fn refute(&mut self, goal: Goal) -> DefinitionId {
        let (count, body) = self.store.strip(goal.formula);
        let more_conclusions = self.store.leading_premises(body).len();
        let mut unknowns = Vec::new();
        for level in 0..count {
            let written = goal.variables.get(level as usize).copied();
            let name = written.unwrap_or_else(|| self.store.names.intern(&format!("x{level}")));
            unknowns.push(Unknown { name, level });
        }
        let id = self.goal(Goal { denied: Some(goal.formula), ..goal });
        if count > 0 || more_conclusions > 0 {
            self.exists(id, Exists { unknowns, more_conclusions });
        }
        id
    }

    /// No axiom of this class is a guard.
    pub fn inductive_class(&mut self, class: Term) {
        self.sugar.inductive_classes.insert(class);
    }

    /// The classes that have an axiom so far, in order.
    pub fn concluded_classes(&self) -> IndexSet<Term> {
        let class = |axiom: &Axiom| self.store.predicate(axiom.formula);
        self.problem.axioms.iter().map(class).collect()
    }

    /// Declares the superclasses of a class. `formula` is `∀a…. superclasses ⇒ C a…`.
    pub fn superclasses(&mut self, formula: Term) {
        self.problem.superclasses.declare(&mut self.store, formula);
    }

    /// Declares a type family, and returns the arity that it was first declared with.
    pub fn family(&mut self, family: Term, arity: usize, stuck: Stuck) -> usize {
        self.inductive_class(family);
        self.sugar.families.declare(family, arity, stuck)
    }

    /// The formula of `axiom` is the atom `F t… result`. It gives way to the `earlier` ones.
    pub fn equation(&mut self, axiom: Axiom, earlier: &[Term]) -> AxiomId {
        let id = self.axiom(axiom);
        self.sugar.families.add_equation(&mut self.store, id, axiom.formula, earlier);
        id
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

    pub fn finish(self) -> Result<Problem, Fault> {
        let mut problem = Problem { store: self.store, evidence: self.evidence, ..self.problem };
        resolve_names(&mut problem)?;
        self.sugar.remove_from(&mut problem)?;
        Ok(problem)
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
            let (_, meaning) = meanings[name.index()].ok_or_else(unknown)?;
            *node = meaning;
        }
    }
    Ok(())
}
