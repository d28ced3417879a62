//! Gives the names in supplied proofs their meaning, once all declarations have been read.

use crate::base::Fault;
use crate::logic::{Evidence, Problem};

pub fn resolve_names(problem: &mut Problem) -> Result<(), Fault> {
    let Problem { store, evidence, axioms, goals } = problem;
    let axioms =
        axioms.iter().zip(0..).map(|(axiom, i)| (axiom.name, axiom.span, Evidence::Axiom(i)));
    let goals =
        goals.iter().zip(0..).map(|(goal, i)| (goal.name, goal.span, Evidence::Definition(i)));
    let mut meanings = vec![None; store.names.len()];
    for (name, span, meaning) in axioms.chain(goals) {
        if let Some((other, _)) = meanings[name.index()].replace((span, meaning)) {
            let later = if other.start > span.start { other } else { span };
            return Err(Fault::input(
                later,
                format!("the name `{}` is taken", store.show_name(name)),
            ));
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
