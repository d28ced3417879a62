//! How every reader makes a [`Problem`].

use super::{Arena, Axiom, AxiomId, DefinitionId, Evidence, Goal, Problem, Store, Symbol};
use crate::base::Fault;

/// Takes declarations in any order. Their names get their meaning in [`Builder::finish`].
#[derive(Default)]
pub struct Builder {
    pub store: Store,
    pub evidence: Arena,
    /// All but its store and its evidence, which readers need at hand.
    problem: Problem,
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

    pub fn finish(self) -> Result<Problem, Fault> {
        let mut problem = Problem { store: self.store, evidence: self.evidence, ..self.problem };
        resolve_names(&mut problem)?;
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
            *node = meanings[name.index()].ok_or_else(unknown)?.1;
        }
    }
    Ok(())
}
