//! The kernel against proofs that are valid by construction, a second checker, and models.

use crate::trees::{Tree, declarations};
use crate::{check, for_all, model, naive, prove};
use corec_certs::Certificate;
use corec_kernel::{Checked, Meaning};
use corec_prover::generators::{MutatedProof, ValidProof, mutate};
use quickcheck::Gen;

pub fn agree(tables: &Certificate) -> Option<(Checked, naive::Accepted)> {
    match (check(&tables.encode()), naive::check(&tables.encode(), None)) {
        (Ok(checked), Ok(accepted)) => {
            // So accepted evidence reaches a weak head normal form within its bound.
            assert_eq!(Vec::from_iter(checked.weak_head_steps()), accepted.weak_head_steps);
            Some((checked, accepted))
        }
        (Err(error), Err(_)) if !error.code.is_limit() => None,
        (kernel, naive) => {
            panic!("the kernel finds {:?}, and the naive checker {:?}", kernel.err(), naive.err())
        }
    }
}

/// The meaning of each goal that a model could be asked about.
fn holds_in_its_model(checked: &Checked, accepted: &naive::Accepted) -> Vec<String> {
    let mut labels = Vec::new();
    for (report, goal) in checked.goals().iter().zip(&accepted.goals) {
        let read =
            |axiom: &u32| (&accepted.axioms[*axiom as usize], accepted.inductive.contains(axiom));
        let used = Vec::from_iter(report.axioms.iter().map(read));
        let least = Vec::from_iter(used.iter().map(|axiom| (axiom.0, true)));
        let horn = goal.is_horn() && used.iter().all(|axiom| axiom.0.is_horn());
        assert!(
            report.meaning == Meaning::Inductive
                || horn == (report.meaning == Meaning::Coinductive)
        );
        if horn {
            assert!(
                model::holds(
                    if report.meaning == Meaning::Coinductive { &used } else { &least },
                    goal
                ),
                "{} is false",
                report.name
            );
            labels.push(report.meaning.label().into());
            if report.meaning == Meaning::Coinductive && used.iter().any(|axiom| axiom.1) {
                labels.push("mixed".into());
            }
            labels.extend((!model::holds(&least, goal)).then(|| "not in the least model".into()));
        }
    }
    labels
}

#[test]
fn valid_proofs_are_accepted_by_both_checkers() {
    let rules = [
        "Axiom",
        "Theorem",
        "Hypothesis",
        "App",
        "Abs",
        "Gen",
        "Inst",
        "Mu",
        "Alone",
        "Opens",
        "Joins",
    ];
    for_all(2000, &rules, |proof: &ValidProof| {
        let tables = proof.certificate();
        assert!(agree(&tables).is_some(), "{:?}", check(&tables.encode()).err());
        let steps = tables
            .steps
            .iter()
            .map(|step| format!("{step:?}").split('(').next().unwrap().to_owned());
        steps.chain(tables.theorems.iter().map(|theorem| format!("{:?}", theorem.group))).collect()
    });
}

#[test]
fn both_checkers_agree_on_mutated_proofs_and_what_they_accept_is_true() {
    let outcomes = [
        "inductive",
        "coinductive",
        "mismatch",
        "unguarded",
        "false-bound",
        "unbound",
        "bad-sort",
        "bad-index",
        "bad-group",
        "duplicate",
        "bad-name",
        "no-goal",
    ];
    let verdict = |tables: &Certificate| match agree(tables) {
        Some((checked, accepted)) => holds_in_its_model(&checked, &accepted),
        None => vec![check(&tables.encode()).err().unwrap().code.to_string()],
    };
    for_all(3000, &outcomes, |proof: &MutatedProof| verdict(&proof.certificate()));
    for_all(10_000, &outcomes, |(proof, seed): &(ValidProof, u64)| {
        let mut tables = proof.certificate();
        mutate(&mut tables, &mut Gen::from_size_and_seed(100, *seed));
        verdict(&tables)
    });
}

#[test]
fn an_accepted_horn_goal_holds_in_the_model_that_its_label_names() {
    for_all(
        2000,
        &["inductive", "coinductive", "mixed", "not in the least model"],
        |proof: &ValidProof| {
            let (checked, accepted) = agree(&proof.certificate()).unwrap();
            holds_in_its_model(&checked, &accepted)
        },
    );
}

#[test]
fn encoding_round_trips() {
    for_all(2000, &[], |proof: &MutatedProof| {
        let tables = proof.certificate();
        assert_eq!(Certificate::decode(&tables.encode()), Ok(tables));
        Vec::new()
    });
}

#[test]
fn a_statement_reads_back_as_the_formulas_that_were_checked() {
    for_all(1000, &[], |proof: &ValidProof| {
        let (checked, accepted) = agree(&proof.certificate()).unwrap();
        let (axioms, goals) =
            declarations(&checked.statement().unwrap().replace("inductive axiom", "axiom"));
        let alike = |a: &[Tree], b: &[Tree]| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.is_like(b))
        };
        assert!(alike(&axioms, &accepted.axioms) && alike(&goals, &accepted.goals));
        Vec::new()
    });
}

#[test]
fn shown_source_proves_the_same_statement_again() {
    for_all(1500, &["annotated", "private"], |proof: &ValidProof| {
        let bytes = proof.certificate().encode();
        let source = corec_prover::show(&bytes).unwrap();
        let report = prove(&source, None);
        let again = report.certificate().unwrap_or_else(|| panic!("{source}\n{}", report.text()));
        assert_eq!(check(again).unwrap().statement(), check(&bytes).unwrap().statement());
        let annotated = source.lines().any(|line| line.matches(" : ").count() > 1);
        [annotated.then_some("annotated"), source.contains("private").then_some("private")]
            .into_iter()
            .flatten()
            .map(String::from)
            .collect()
    });
}
