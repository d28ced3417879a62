//! Certified refutations, against grounding.

use crate::kernel::agree;
use crate::model::model;
use crate::naive::Accepted;
use crate::trees::{Substitution, Tree};
use crate::{check, for_all, prove};
use corec_certs::{Certificate, Group};
use corec_prover::Verdict;
use corec_prover::generators::{KindedTheory, mutate};
use corec_tests::horn::{Program, Symbols};
use quickcheck::Gen;
use serde_json::Value;

const BUDGET: Option<u64> = Some(2_000_000);

/// Each way to put a constant for each quantifier, as premises and a head. `None` unless it is
/// Horn.
fn instances(formula: &Tree) -> Option<Vec<(Vec<Tree>, Tree)>> {
    match formula {
        Tree::Forall(name, body) => {
            let constants =
                (0..Program::CONSTANTS).map(|number| Tree::Constant(format!("K{number}")));
            let each = constants.map(|constant| instances(&body.with(name, constant)));
            Some(each.collect::<Option<Vec<_>>>()?.concat())
        }
        Tree::Implies(premise, rest) => {
            let mut all = instances(rest).filter(|_| premise.is_atom())?;
            for (premises, _) in all.iter_mut() {
                premises.push(*premise.clone());
            }
            Some(all)
        }
        atom => Some(vec![(Vec::new(), atom.clone())]),
    }
}

/// What some instances of the stated axioms give is true. No refuted atom may have such an
/// instance.
fn assert_nothing_true_is_refuted(accepted: &Accepted) {
    let mut clauses = Vec::new();
    for (axiom, place) in accepted.axioms.iter().zip(0..) {
        if !accepted.private.contains(&place) {
            let is_inductive = accepted.inductive.contains(&place);
            clauses.extend(instances(axiom).into_iter().flatten().map(|it| (it, is_inductive)));
        }
    }
    for truth in model(&clauses) {
        for refuted in &accepted.refuted {
            assert!(
                !refuted.matches(&truth, &|_| true, &mut Substitution::new()),
                "{truth:?} holds"
            );
        }
    }
}

/// What kinds of lemma a certificate has.
fn recipes(tables: &Certificate) -> Vec<String> {
    let kinds = [
        ("private facts", !tables.private.is_empty()),
        ("induction", tables.theorems.iter().any(|theorem| theorem.group != Group::Alone)),
        ("induction by predicate", tables.names.contains("Call'")),
    ];
    kinds.into_iter().filter(|kind| kind.1).map(|kind| kind.0.into()).collect()
}

#[test]
fn no_generated_or_mutated_certificate_refutes_a_true_atom() {
    let expected = [
        "private facts",
        "induction",
        "induction by predicate",
        "accepted when changed",
        "bad-cases",
        "mismatch",
    ];
    for_all(1500, &expected, |&(seed, has_functions): &(u64, bool)| {
        let symbols = if has_functions { Symbols::MixedFunctions } else { Symbols::ConstantsOnly };
        let program = Program::random(seed, symbols);
        let goal = if seed % 2 == 0 {
            program.goal.clone()
        } else {
            program.goal.ground(seed as usize % 81)
        };
        let source = program.refuting(&goal);
        let report = prove(&source, BUDGET.filter(|_| has_functions));
        let text = report.text();
        assert!(
            !text.contains("internal error") && !text.contains("cannot check"),
            "{source}\n{text}"
        );
        assert!(has_functions || report.verdict() != Verdict::Unknown, "{source}\n{text}");
        let Some(bytes) = report.certificate() else { return Vec::new() };
        let tables = Certificate::decode(bytes).unwrap();
        assert_nothing_true_is_refuted(&agree(&tables).unwrap().1);
        let mut labels = recipes(&tables);
        let mut random = Gen::from_size_and_seed(100, seed);
        for _ in 0..10 {
            let mut changed = tables.clone();
            mutate(&mut changed, &mut random);
            labels.push(match agree(&changed) {
                Some((_, accepted)) => {
                    assert_nothing_true_is_refuted(&accepted);
                    "accepted when changed".into()
                }
                None => check(&changed.encode()).err().unwrap().code.to_string(),
            });
        }
        labels
    });
}

#[test]
fn with_function_symbols_each_refuted_question_is_checked() {
    for_all(1500, &["refuted"], |&seed: &u64| {
        let program = Program::random(seed, Symbols::MixedFunctions);
        let source = program.source(&program.goal);
        let json = serde_json::from_str::<Value>(&prove(&source, BUDGET).json()).unwrap();
        let goal = &json["goals"][0];
        assert!(goal["verdict"] != "refuted" || goal["checked"] == true, "{source}\n{goal}");
        assert!(!goal.to_string().contains("internal error"), "{source}\n{goal}");
        vec![goal["verdict"].as_str().unwrap().into()]
    });
}

/// The goal stands behind 2^32 steps that only unwrap it.
#[test]
fn a_path_that_is_too_long_to_write_is_certified() {
    for_all(200, &["refuted"], |theory: &KindedTheory| {
        let source = theory.source();
        let (axioms, goal) = source.trim_end().rsplit_once('\n').unwrap();
        let Some((_, subject)) = goal.rsplit_once("C0 (T").filter(|_| !goal.contains("=>")) else {
            return Vec::new();
        };
        let prefix = "axiom C0 a => C0 (Same a)\naxiom C0 (f (f a)) => C0 (Twice f a)\n\
                      axiom C0 (h (h f) a) => C0 (Square h f a)";
        let power = "Square (Square (Square (Square (Square Twice))))";
        let long = format!("{axioms}\n{prefix}\nauto C0 ({power} Same (T{subject})\n");
        let json = serde_json::from_str::<Value>(&prove(&long, None).json()).unwrap();
        let goal = &json["goals"][0];
        let is_refuted = prove(&source, None).verdict() == Verdict::Refuted;
        assert_eq!(
            goal["checked"] == true && goal["all_failures_listed"] == false,
            is_refuted,
            "{long}"
        );
        vec![goal["verdict"].as_str().unwrap().into()]
    });
}
