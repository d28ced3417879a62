//! Programs with unknowns and both kinds of class, against grounding.

use crate::model::model;
use crate::{check, for_all, prove};
use corec_prover::Verdict;
use corec_tests::horn::{Atom, Program, Symbols};

/// Every way to put constants for the variables of a clause.
fn instances(premises: &[Atom], head: &Atom) -> Vec<(Vec<Atom>, Atom)> {
    let assignments = 0..Program::CONSTANTS.pow(Program::VARIABLES as u32);
    let ground =
        |number| (premises.iter().map(|each| each.ground(number)).collect(), head.ground(number));
    assignments.map(ground).collect()
}

#[test]
fn without_function_symbols_the_verdict_is_that_of_grounding_and_never_unknown() {
    for_all(
        3000,
        &["proved", "refuted", "answered", "by a mixed cycle"],
        |choices: &(u64, bool)| {
            let program = Program::random(choices.0, Symbols::ConstantsOnly);
            let ground = program.clauses.iter().flat_map(|(premises, head)| {
                let inductive = program.is_inductive(head);
                instances(premises, head).into_iter().map(move |clause| (clause, inductive))
            });
            let model = model(&Vec::from_iter(ground));
            let goal = if choices.1 {
                program.goal.clone()
            } else {
                program.goal.ground(choices.0 as usize % 81)
            };
            let is_true = instances(&[], &goal).iter().any(|instance| model.contains(&instance.1));
            let source = program.source(&goal);
            let report = prove(&source, None);
            assert_eq!(
                report.verdict(),
                if is_true { Verdict::Proved } else { Verdict::Refuted },
                "{source}\n{}",
                report.text()
            );
            assert!(is_true || report.json().contains("\"checked\":true"), "{source}");
            let Some(checked) = report.certificate().map(|bytes| check(bytes).unwrap()) else {
                return vec!["refuted".into()];
            };
            let proved = checked.goals().remove(0);
            assert!(
                model.iter().any(|atom| atom.to_string() == proved.formula.replace("Any", "K0")),
                "{source}"
            );
            let uses_inductive = proved
                .axioms
                .iter()
                .any(|&axiom| program.is_inductive(&program.clauses[axiom as usize].1));
            let labels = [
                ("proved", true),
                ("answered", source.contains("exists")),
                ("by a mixed cycle", uses_inductive && proved.meaning.label() == "coinductive"),
            ];
            labels.into_iter().filter(|label| label.1).map(|label| label.0.into()).collect()
        },
    );
}
