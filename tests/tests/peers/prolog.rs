//! With function symbols, and every class inductive, SWI-Prolog's tabling is a second opinion.

use crate::{run, scale};
use corec_prover::{Options, Verdict, prove};
use corec_tests::horn::{Atom, Program, Symbols};
use std::fs;

/// A module that prints `yes`, `no`, or `open` if its tables do not end.
fn module(number: u64, program: &Program) -> String {
    let mut text = format!(
        ":- module(m{number}, []).\n:- style_check(-singleton).\n:- style_check(-discontiguous).\n"
    );
    for (predicate, arity) in Program::ARITIES.into_iter().enumerate() {
        let any = vec!["_"; arity].join(", ");
        text += &format!(":- table p{predicate}/{arity}.\np{predicate}({any}) :- fail.\n");
    }
    for (premises, head) in &program.clauses {
        let body = Vec::from_iter(premises.iter().map(Atom::prolog).chain(["true".into()]));
        text += &format!("{} :- {}.\n", head.prolog(), body.join(", "));
    }
    let ask = format!(
        "call_with_inference_limit(({} -> A = yes ; A = no), 100000, _)",
        program.goal.prolog()
    );
    text + &format!(
        ":- catch({ask}, _, true), (var(A) -> writeln(open) ; writeln(A)), abolish_all_tables.\n"
    )
}

#[test]
fn no_verdict_contradicts_tabling() {
    let folder = tempfile::tempdir().unwrap();
    let seeds = 0..400 * scale();
    let mut script = String::from(
        ":- set_prolog_flag(occurs_check, true).\n:- set_prolog_flag(max_table_subgoal_size, 40).\n:- set_prolog_flag(max_table_subgoal_size_action, error).\n:- set_prolog_flag(max_table_answer_size, 40).\n:- set_prolog_flag(max_table_answer_size_action, error).\n",
    );
    for seed in seeds.clone() {
        fs::write(
            folder.path().join(format!("m{seed}.pl")),
            module(seed, &Program::random(seed, Symbols::Functions)),
        )
        .unwrap();
        script += &format!(":- use_module(m{seed}).\n");
    }
    fs::write(folder.path().join("all.pl"), script).unwrap();
    let answers = run(folder.path(), &["swipl", "-q", "-g", "halt", "all.pl"]).stdout;
    assert_eq!(answers.lines().count() as u64, seeds.end);
    let mut options = Options::default();
    let mut agreed = [0, 0];
    options.budget = Some(3_000_000);
    for (seed, answer) in seeds.zip(answers.lines()) {
        let program = Program::random(seed, Symbols::Functions);
        let source = program.source(&program.goal);
        match (prove("case", source.as_bytes(), &options).unwrap().verdict(), answer) {
            (Verdict::Proved, "yes") => agreed[0] += 1,
            (Verdict::Refuted, "no") => agreed[1] += 1,
            (Verdict::Unknown, _) | (_, "open") => {}
            (ours, theirs) => panic!("{ours:?}, and Prolog says {theirs}:\n{source}"),
        }
    }
    println!("agreed on {agreed:?}");
    assert!(agreed[0] > 30 && agreed[1] > 30, "{agreed:?}");
}
