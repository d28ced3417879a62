//! Input that is deep, wide, or small with a huge tree, on the small stack of a test thread.

use crate::{prove, statement};
use corec_prover::{ErrorKind, Format, Language, Verdict, export, show};
use corec_tests::families::{Family, write_lemma_chain};

const DEEP: usize = 100_000;

fn nested(before: &str, inner: &str, after: &str) -> String {
    format!("{}{inner}{}", before.repeat(DEEP), after.repeat(DEEP))
}

fn proved_and_reported(source: &str) {
    let report = prove(source);
    assert_eq!(report.verdict(), Verdict::Proved, "{}", report.text());
    let views = [report.text(), report.explain(Format::Html).unwrap(), report.trace(3)];
    assert!(views.iter().all(|view| view.len() < 2_000_000));
}

#[test]
fn deep_terms_formulas_and_evidence_overflow_no_stack() {
    let number = nested("(S ", "Z", ")");
    proved_and_reported(&format!("axiom N Z\naxiom N x => N (S x)\nauto N {number}"));
    proved_and_reported(&format!(
        "axiom z : N Z\naxiom s : N x => N (S x)\nproof p : N {number} = {}",
        nested("s (", "z", ")")
    ));
    proved_and_reported(&format!(
        "axiom N x => N (S x)\nauto N x => N {}",
        nested("(S ", "x", ")")
    ));
    proved_and_reported(&format!(
        "axiom {}\nauto {}",
        nested("(", "P", ")"),
        nested("Q => ", "P", "")
    ));
    proved_and_reported(&format!("axiom k : {0}\nproof p : {0} = k", nested("(", "P", " => P)")));
    proved_and_reported(&format!("axiom k : P\nproof p : P = {}", nested("(\\ x . ", "k", ") k")));
    proved_and_reported(&format!(
        "axiom P{0}\nauto P{0} {1}",
        " A".repeat(DEEP),
        nested("{- ", "", " -}")
    ));
}

#[test]
fn a_deep_certificate_is_shown_and_exported() {
    let report =
        prove(format!("axiom z : N\naxiom s : N => N\nproof p : N = {}", nested("s (", "z", ")")));
    let bytes = report.certificate().unwrap();
    assert_eq!(statement(prove(show(bytes).unwrap()).certificate().unwrap()), statement(bytes));
    assert!(
        [Language::Haskell, Language::Coq].iter().all(|&language| export(bytes, language)
            .unwrap()
            .matches("K_s")
            .count()
            > DEEP)
    );
}

#[test]
fn deep_expressions_overflow_no_stack() {
    let data = "data N where\n Z :: N\n S :: N -> N\n";
    for expression in [
        nested("S (", "Z", ")"),
        nested("let x = Z in ", "x", ""),
        nested("(\\ x . ", "x", ") Z"),
        nested("case Z of Z -> ", "Z", ""),
    ] {
        let mut ends = Vec::new();
        let collect = |value: &str| {
            ends.push(value.trim_end_matches(')').ends_with('Z'));
            true
        };
        prove(format!("{data}reduce {expression}")).run(None, collect).unwrap();
        assert_eq!(ends, [true]);
    }
}

#[test]
fn terms_of_size_2_to_the_1000_are_proved_and_printed_abridged() {
    let level = |i| format!("axiom E (T{} (x, x)) a => E (T{i} x) a\n", i + 1);
    let source = String::from_iter((0..1000).map(level))
        + "axiom E x a => E (T1000 x) a\naxiom (E x a, E y a) => E (x, y) a\naxiom E Int A\nauto E (T0 Int) A";
    proved_and_reported(&source);
    assert_eq!(show(prove(&source).certificate().unwrap()).unwrap_err().kind(), ErrorKind::Limit);
    assert!(prove(source.replace("axiom E Int A\n", "")).text().contains("  missing: E Int A\n"));
}

#[test]
fn a_constraint_of_size_2_to_the_100_is_proved_and_run() {
    let levels = String::from_iter((0..100).map(|i| format!("x{} = Pair x{i} x{i}\n", i + 1)));
    let source = crate::fixture("programs/perfect_trees.asl")
        + &levels
        + "x0 = O\nreduce same (Pair O x100) (Pair I x100)";
    let mut last = String::new();
    let keep = |value: &str| {
        last = value.into();
        true
    };
    prove(source).run(None, keep).unwrap();
    assert_eq!(last, "No");
}

#[test]
fn shared_evidence_under_a_guard_stays_small() {
    let tower = format!("{}a{}", "(T ".repeat(60), ")".repeat(60));
    let class = |c| format!("axiom {c} Int\naxiom (A a, B a, A {tower}, B {tower}) => {c} (T a)\n");
    let report = prove(format!("{}{}auto A (T Int)", class("A"), class("B")));
    assert!(report.certificate().unwrap().len() < 200_000);
}

#[test]
fn certificates_grow_linearly_in_every_family() {
    for family in Family::ALL {
        let [small, large] = [500, 5000].map(|size| {
            let mut source = Vec::new();
            family.write_source(size, &mut source).unwrap();
            prove(source).certificate().unwrap().len()
        });
        assert!(large <= 11 * small, "{family:?}: {small} and {large}");
    }
}

#[test]
fn many_goals_are_all_checked_and_the_report_is_abridged() {
    let mut source = Vec::new();
    write_lemma_chain(20_000, &mut source).unwrap();
    let report = prove(source);
    assert!(report.text().ends_with("… and 19800 more goals that are proved; --json lists all\n"));
    assert_eq!(statement(report.certificate().unwrap()).lines().count(), 20_001);
}

#[test]
fn what_show_and_export_print_grows_linearly() {
    let cited = |size: usize| {
        let big = format!("({}P) => P", "P, ".repeat(size));
        let uses = format!("{}k{}", "use big (".repeat(size), ")".repeat(size));
        format!("axiom big : {big}\naxiom use : ({big}, P) => P\naxiom k : P\nproof g : P = {uses}")
    };
    let redexes = |size: usize| {
        let atom = format!("P {}x{}", "(S ".repeat(size), ")".repeat(size));
        format!(
            "proof g : {atom} => {atom} = \\ h . {}h{}",
            "(\\ i . i) (".repeat(size),
            ")".repeat(size)
        )
    };
    let printed = |source: String| prove(source).certificate().unwrap().to_vec();
    for language in [Language::Coq, Language::Haskell] {
        let [small, large] =
            [500, 5000].map(|size| export(&printed(cited(size)), language).unwrap().len());
        assert!(large < 15 * small, "{language:?}: {small} and {large}");
    }
    let [small, large] = [500, 5000].map(|size| show(&printed(redexes(size))).unwrap().len());
    assert!(large < 15 * small, "{small} and {large}");
}

#[test]
fn show_refuses_bytes_over_the_kernels_limit_unread() {
    let limit = corec_kernel::Limits::for_size(0).bytes;
    let kind = |size| show(&vec![0; size]).unwrap_err().kind();
    assert_eq!([limit, limit + 1].map(kind), [ErrorKind::Rejected, ErrorKind::Limit]);
}
