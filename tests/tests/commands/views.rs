//! `explain` and `trace`.

use crate::{fixture, prove};
use corec_prover::Format;

#[test]
fn explain_shows_the_figures_of_the_paper_and_every_stage() {
    let text = prove(fixture("hptree.asl")).explain(Format::Text).unwrap();
    assert_eq!(text, fixture("hptree.explained.txt"));
}

#[test]
fn explain_shows_the_failing_path() {
    let text = prove(fixture("problems/paper/hptree_missing.asl")).explain(Format::Text).unwrap();
    let path = "Failing path\n  Eq (Mu HPTree Fun)\n  └─ [Ax2^1] Eq (HPTree (Mu HPTree) Fun)\n     └─ [Ax3^1] Eq Fun (no clause matches)\n";
    assert!(text.contains(path) && !text.contains("Candidate lemma"), "{text}");
}

#[test]
fn the_page_loads_nothing_and_names_stay_text() {
    let report =
        corec_prover::prove("<script>&.asl", fixture("hptree.asl").as_bytes(), &Default::default())
            .unwrap();
    let page = report.explain(Format::Html).unwrap();
    assert!(
        page.contains("<h1>&lt;script&gt;&amp;.asl</h1>")
            && page.contains("Eq x =&gt; Eq (Mu HPTree x)")
    );
    assert_eq!(page.matches("<svg").count(), 3);
    assert!(["<script", "http", "src=", "href="].iter().all(|loading| !page.contains(loading)));
    assert!(
        prove("axiom forall : P\nauto P")
            .explain(Format::Dot)
            .unwrap()
            .contains(r#"label=" \\u{66}orall""#)
    );
}

#[test]
fn trace_sets_the_points_side_by_side() {
    assert_eq!(prove(fixture("hptree.asl")).trace(6), fixture("hptree.traced.txt"));
}

#[test]
fn trace_says_whether_the_loop_is_simple() {
    for (name, about) in [
        ("pair", "no loop: resolution ends"),
        ("q", "the loop is simple: the goal comes back as Q (S (G x))"),
        ("lam", "the loop is not simple: it has several iteration points"),
        ("bush", "the loop is not simple: Eq (Mu HBush x) does not resolve to Eq x alone"),
    ] {
        let text = prove(fixture(&format!("problems/paper/{name}.asl"))).trace(4);
        assert!(text.lines().any(|line| line == about), "{text}");
    }
}

#[test]
fn the_page_starts_with_the_verdict_and_the_failing_path() {
    let page = prove("axiom P\naxiom R => Q\nauto P\nauto Q").explain(Format::Html).unwrap();
    let parts = [
        "1 goal refuted",
        "Legend",
        "Q is refuted",
        "Failing path",
        "What the search did",
        "P is proved",
    ];
    assert!(parts.map(|part| page.find(part).expect(part)).is_sorted());
}

#[test]
fn the_page_tells_all_that_prove_tells() {
    let source = "inductive Ord\naxiom Eq int\naxiom Show a => Ord (Box a)\naxiom Spare\n\
                  axiom D n (S m) => D (S n) m\naxiom D (S m) Z => D Z m\n\
                  auto Eq Int\nauto Ord (Box Fun)\nauto D Z Z\nproof wrong : Eq Int = Ax2\n\
                  same x = x\n";
    let mut options = corec_prover::Options::default();
    options.budget = Some(100_000);
    let report = corec_prover::prove("a.asl", source.as_bytes(), &options).unwrap();
    let page = report.explain(Format::Html).unwrap().replace("&gt;", ">").replace("&lt;", "<");
    let told = report.text() + &report.warnings().concat();
    assert!(["same ::", "loop:", "note:", "warning:"].iter().all(|part| told.contains(part)));
    for line in told.lines().chain([
        "Ax1 : Show x => Ord (Box x)  (inductive, line 3)",
        "Ax2 : Spare  (line 4)",
        "The goal stands at line 8.",
        "1 goal refuted",
        "1 goal rejected",
        "1 goal unknown",
        "1 goal proved",
    ]) {
        assert!(page.contains(line), "{line}");
    }
    let text = report.explain(Format::Text).unwrap();
    assert!(
        ["`int` is a variable", "a.asl:10:24: ", "loop:"].iter().all(|part| text.contains(part))
    );
}

#[test]
fn a_page_lists_the_axioms_that_it_names_however_many_there_are() {
    let spare = String::from_iter((0..600).map(|number| format!("axiom Spare{number}\n")));
    let source = spare + "axiom used : P\naxiom tried : R => Q\nauto P\nauto Q\n";
    let page = prove(source).explain(Format::Html).unwrap();
    assert!(page.contains("used : P  (line 601)\ntried : R =&gt; Q  (line 602)\n… and more"));
    assert!(page.contains("Ax0 : Spare0") && !page.contains("Spare599"));
}
