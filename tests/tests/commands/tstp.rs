//! `prover import --from tstp`, on stored proofs.

use crate::statement;
use corec_prover::{Error, ErrorKind, Options, Report, import_tstp};
use corec_tests::fixtures;
use corec_tests::folder::Folder;

const PROBLEM: &str = "cnf(a, axiom, p('k')).\ncnf(b, axiom, ~p(X) | 'q r'(X)).\ncnf(c, negated_conjecture, ~'q r'(k)).\n";
const STEPS: &str = "cnf(d, plain, 'q r'(k), inference(spm, [status(thm)], [b, a])).\ncnf(e, plain, $false, inference(sr, [status(thm)], [d, c])).\n";

fn import(problem: &str, proof: &str) -> Result<Report, Error> {
    let folder =
        Folder::with(&[("top.p", "include('Axioms/all.ax').\n"), ("Axioms/all.ax", problem)]);
    import_tstp("proof", proof.as_bytes(), &folder.path().join("top.p"), &Options::default())
}

#[test]
fn each_stored_proof_gets_its_verdict() {
    let folder = Folder::copy_of("audit/tstp");
    for path in fixtures("audit/tstp", "tstp") {
        let name = path.file_name().unwrap().to_string_lossy();
        let problem = name.split(['-', '.']).next().unwrap();
        let (code, ..) =
            folder.run(&format!("prover import {name} --from tstp --problem {problem}.p"));
        assert_eq!(code, i32::from(name.contains("rejected")), "{name}");
    }
}

#[test]
fn the_statement_is_the_problem_whatever_the_proof_uses() {
    let report =
        import(&format!("{PROBLEM}cnf(unused, axiom, q_r(k)).\n"), &format!("{PROBLEM}{STEPS}"))
            .unwrap();
    assert_eq!(
        statement(report.certificate().unwrap()),
        "inductive axiom a : P1'p F0'k
inductive axiom b : forall x0 . P1'p x0 => P1'_27_q_20_r_27_ x0
inductive axiom c : P1'_27_q_20_r_27_ F0'k => False
inductive axiom unused : P1'q_5f_r F0'k
lemma refutation' : False
"
    );
}

#[test]
fn what_is_false_is_told_apart_from_what_is_not_read() {
    let proof = format!("{PROBLEM}{STEPS}");
    assert!(import(PROBLEM, &proof).unwrap().certificate().is_some());
    let cases = [
        (
            "plain, 'q r'(k)",
            "plain, 'q r'(X)",
            ErrorKind::Rejected,
            "4:1: the step `d` does not follow from its parents",
        ),
        (
            "[b, a]",
            "[b, c]",
            ErrorKind::Rejected,
            "4:1: the step `d` does not follow from its parents",
        ),
        ("[b, a]", "[b, e]", ErrorKind::Rejected, "4:1: the step `d` rests on itself"),
        (
            "p('k')",
            "p('K')",
            ErrorKind::Rejected,
            "1:1: the step `a` is not a clause of the problem",
        ),
        (
            "inference(spm, [status(thm)], [b, a])",
            "magic(b, a)",
            ErrorKind::Limit,
            "4:25: the step `d` has the unknown source `magic`, so it is neither accepted nor rejected",
        ),
        (
            "[b, a]",
            "[b, z]",
            ErrorKind::Rejected,
            "4:59: the step `d` has a parent `z` that is not in the proof",
        ),
        (
            "cnf(d",
            "tff(d",
            ErrorKind::Limit,
            "4:1: `tff` formulas are not read, only `cnf` and `fof`; this says nothing of the proof",
        ),
        ("cnf(e", "cnf(d", ErrorKind::Input, "5:1: a step is already called `d`"),
        (
            "cnf(e",
            "% cnf(e",
            ErrorKind::Limit,
            "5:63: there is no refutation: no step derives `$false`; this says nothing of the problem",
        ),
    ];
    for (from, to, kind, message) in cases {
        let error = import(PROBLEM, &proof.replace(from, to)).err().expect(to);
        assert_eq!(
            (
                error.kind(),
                error.to_string().lines().next().unwrap().trim_start_matches("error: proof:")
            ),
            (kind, message)
        );
    }
}

#[test]
fn a_step_of_any_name_is_rebuilt() {
    let proof = format!("{PROBLEM}{STEPS}").replace("(spm", "(magic").replace("cnf(d", "fof(d");
    assert!(import(PROBLEM, &proof).unwrap().certificate().is_some());
}

#[test]
fn the_last_line_is_a_status_in_the_words_of_gdv() {
    let proof = format!("{PROBLEM}{STEPS}");
    let folder = Folder::with(&[
        ("a.p", PROBLEM),
        ("good", &proof),
        ("bad", &proof.replace("[b, a]", "[b, e]")),
        ("typed", "thf(a, axiom, $true).\n"),
        ("broken", "cnf("),
    ]);
    let cases = [
        ("good", 0, "VerifiedGood"),
        ("bad", 1, "VerifiedBad : the step `d` rests on itself"),
        (
            "typed",
            3,
            "GaveUp : `thf` formulas are not read, only `cnf` and `fof`; this says nothing of the proof",
        ),
        ("broken", 2, "Unknown : expected a name, found the end of the text"),
    ];
    for (file, exit, status) in cases {
        let (code, printed, _) =
            folder.run(&format!("prover import {file} --from tstp --problem a.p --szs"));
        assert_eq!((code, printed.matches("SZS").count()), (exit, 1), "{printed}");
        assert_eq!(printed.lines().last().unwrap(), format!("% SZS status {status}"));
    }
    let (code, _, said) = folder.run("prover import good --szs");
    assert_eq!((code, said.as_str()), (2, "error: --szs goes with `--from tstp`\n"));
}

#[test]
fn progress_counts_the_steps() {
    let told = std::sync::Arc::new(std::sync::Mutex::new(Vec::new()));
    let mut options = Options::default();
    let log = told.clone();
    options.progress = Some(Box::new(move |doing| log.lock().unwrap().push(doing.to_owned())));
    let folder = Folder::with(&[("a.p", PROBLEM)]);
    let proof = format!("{PROBLEM}{STEPS}");
    import_tstp("proof", proof.as_bytes(), &folder.path().join("a.p"), &options).unwrap();
    assert_eq!(told.lock().unwrap()[4], "rebuilding step 5 of 5");
}

#[test]
fn a_list_that_is_reversed_by_one_swap_after_another_is_sorted() {
    let list = |items: Vec<usize>| {
        items.iter().fold("nil".to_owned(), |rest, it| format!("c(k{it},{rest})"))
    };
    let forth = list((0..12).collect());
    let back = list((0..12).rev().collect());
    let problem = format!(
        "cnf(swap, axiom, c(X,c(Y,Z)) = c(Y,c(X,Z))).\ncnf(a, axiom, p({forth})).\ncnf(b, axiom, ~p({back})).\n"
    );
    let rewrites =
        (0..66).fold("a".to_owned(), |inner, _| format!("inference(rw,[],[{inner},swap])"));
    let steps = format!(
        "cnf(d, plain, p({back}), {rewrites}).\ncnf(e, plain, $false, inference(sr,[],[d,b]))."
    );
    assert!(import(&problem, &format!("{problem}{steps}")).unwrap().certificate().is_some());
}
