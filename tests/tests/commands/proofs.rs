//! Supplied proofs and transcripts.

use crate::{fixture, headline, last_goal, prove, statement};
use corec_prover::{Options, Verdict, import, show};
use corec_tests::fixtures;
use serde_json::Value;

/// The place and the cause of the first rejection.
fn rejection(source: &str) -> String {
    let report = serde_json::from_str::<Value>(&prove(source).json()).unwrap();
    let goal = report["goals"]
        .as_array()
        .unwrap()
        .iter()
        .find(|goal| goal["verdict"] == "rejected")
        .unwrap();
    format!("{}:{}: {}", goal["at"]["line"], goal["at"]["column"], goal["reason"].as_str().unwrap())
}

#[test]
fn a_rejection_points_at_the_subterm() {
    let guard = |place, theorem, step, found| {
        format!(
            "{place}: the kernel rejects it: theorem {theorem}: step {step} (Mu): expected an axiom at the head, found {found} [unguarded]"
        )
    };
    for (name, (from, to), expected) in [
        ("cycle_redex", ("(\\ y . kA y)", "kA"), guard("6:17", "p", 0, "a redex")),
        ("cycle_nested_mu", ("mu s . r", "kA (kB r)"), guard("6:24", "p", 1, "a hypothesis")),
        (
            "lemma_as_guard",
            ("Bad Z = same bad", "Bad Z => Bad Z = same"),
            guard("6:21", "bad", 3, "a theorem"),
        ),
        (
            "eigenvariable",
            ("P x =>", "(forall x . P x) =>"),
            "5:34: Assump: expected `P y`, found `P x`".into(),
        ),
        (
            "polymorphic_wrong",
            ("(r d)", "(r (kPair d d))"),
            "8:67: Assump: expected `Eq (Pair x x)`, found `Eq x`".into(),
        ),
        ("swapped", ("R y x =", "R x y ="), "5:34: Assump: expected `R y x`, found `R x y`".into()),
    ] {
        let source = fixture(&format!("evidence/{name}.asl"));
        assert_eq!(rejection(&source), expected);
        assert_eq!(prove(source.replace(from, to)).verdict(), Verdict::Proved, "{name}");
    }
}

#[test]
fn a_proof_is_never_repaired() {
    let axioms = "axiom a : A\naxiom k : A => B\naxiom all : (forall y . P y) => B\naxiom any : P x\naxiom id : P x => P x\n";
    for (proof, expected) in [
        ("B = k", "6:15: Assump: expected `B`, found `A => B`"),
        (
            "B = k a a",
            "6:19: App: expected an implication, found `B`, so this is one argument too many",
        ),
        ("B = \\ h . k h", "6:15: Abs: expected `B`, found a function"),
        (
            "B = (\\ h . all h) (id any)",
            "6:26: Gen: expected `P x`, found `_0`: a quantified variable would leave its scope",
        ),
    ] {
        assert_eq!(rejection(&format!("{axioms}proof p : {proof}")), expected);
    }
    assert_eq!(prove(format!("{axioms}proof p : B = k a")).verdict(), Verdict::Proved);
}

#[test]
fn evidence_is_read_as_the_paper_writes_it() {
    let axioms = fixture("hptree.asl").replace("auto perfect", "proof perfect");
    let applied = "(μ α . λ α1 . kMu (kTree α1 (α (kPair α1 α1)))) kInt";
    assert_eq!(last_goal(format!("{axioms} = {applied}"))["meaning"], "coinductive");
    let polymorphic_let = "axiom a : A\naxiom b : B\naxiom k : (P A, P B) => Q\naxiom all : P x\nproof p : Q = (\\ h . k h h) all";
    assert_eq!(last_goal(polymorphic_let)["verdict"], "proved");
    assert_eq!(last_goal(fixture("evidence/step_indexed.asl"))["meaning"], "step-indexed");
}

#[test]
fn supplied_and_searched_goals_use_each_other_with_no_cycle() {
    assert_eq!(
        prove("axiom k : A\nproof p : A = g\nauto g : A\nauto h : A").verdict(),
        Verdict::Proved
    );
    let report = prove("axiom k : A\nproof p : B = g\nauto g : B");
    assert!(report.text().starts_with(
        "unknown (line 2): p : B\n  its evidence rests on g, which is not proved\nrefuted"
    ));
}

#[test]
fn a_rejected_proof_changes_the_verdict_of_no_searched_goal() {
    let verdicts = |source: &str| {
        let report = serde_json::from_str::<Value>(&prove(source).json()).unwrap();
        Vec::from_iter(
            report["goals"]
                .as_array()
                .unwrap()
                .iter()
                .map(|goal| goal["verdict"].as_str().unwrap().to_owned()),
        )
    };
    assert_eq!(
        verdicts("axiom k : A\naxiom l : A => B\nproof p : B = k\nproof q : C = q\nauto B\nauto C"),
        ["rejected", "rejected", "proved", "refuted"]
    );
}

#[test]
fn a_tower_of_redexes_gets_no_verdict() {
    let tower = |height| {
        format!("axiom k : A\nproof p : A = {}(\\ x . x) k", "(\\ f x . f (f x)) ".repeat(height))
    };
    assert_eq!(
        [3, 8].map(|height| prove(tower(height)).verdict()),
        [Verdict::Proved, Verdict::Unknown]
    );
}

#[test]
fn show_proves_the_statement_of_each_stored_certificate_again() {
    for path in ["conformance/accepted", "golden/v1", "golden/v3"]
        .into_iter()
        .flat_map(|folder| fixtures(folder, "cert"))
    {
        let bytes = std::fs::read(&path).unwrap();
        assert_eq!(
            statement(prove(show(&bytes).unwrap()).certificate().unwrap()),
            statement(&bytes),
            "{path:?}"
        );
    }
}

#[test]
fn a_transcript_is_read_in_source_order_however_it_wraps() {
    let report = import(
        "test.asl",
        fixture("transcripts/wrapped.proved.txt").as_bytes(),
        &Options::default(),
    )
    .unwrap();
    let text = statement(report.certificate().unwrap());
    let pasted =
        fixture("transcripts/wrapped.proved.txt").replace(' ', "\u{A0}").replace('\n', "\r\n");
    assert_eq!(
        import("test.asl", pasted.as_bytes(), &Options::default()).unwrap().certificate(),
        report.certificate()
    );
    let names = Vec::from_iter(text.lines().map(|line| line.split(" : ").next().unwrap()));
    assert_eq!(
        names,
        ["axiom Ax0", "axiom Ax1", "axiom Ax2", "axiom Ax10", "lemma goalLem11", "lemma genLemm12"]
    );
}

#[test]
fn a_lemma_that_is_defined_as_itself_is_no_axiom() {
    let report = import(
        "test.asl",
        fixture("transcripts/itself.rejected.txt").as_bytes(),
        &Options::default(),
    )
    .unwrap();
    assert!(
        report.verdict() == Verdict::Refuted
            && report
                .text()
                .contains("expected an axiom at the head, found a hypothesis [unguarded]")
    );
}

#[test]
fn a_transcript_that_is_cut_or_contradicts_itself_is_an_error() {
    let whole = fixture("transcripts/wrapped.proved.txt");
    let error = |text: String| {
        headline(&import("test.asl", text.as_bytes(), &Options::default()).err().unwrap())
    };
    assert_eq!(
        error(whole[..whole.find("Lemmas").unwrap()].into()),
        "29:19: the heading `Lemmas` is missing: is this the prototype's whole output?"
    );
    assert_eq!(
        error(whole[..whole.rfind("  genLemm12").unwrap()].into()),
        "16:3: `genLemm12` is listed neither as an axiom nor as a lemma"
    );
    assert_eq!(
        error(whole.replacen("Show Unused", "Show Other", 1)),
        "27:3: `Ax2` has another formula than in its definition"
    );
    assert_eq!(
        error(whole.replacen("= Ax2", "= Ax0", 1)),
        "27:3: `Ax2` is an axiom, so its evidence must be its own name"
    );
}
