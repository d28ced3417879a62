//! Verdicts, lemmas and refutations.

use crate::{fixture, last_goal, prove};
use corec_prover::Verdict;
use corec_tests::families::Family;
use corec_tests::fixtures;
use corec_tests::shapes::Shape;
use serde_json::json;

fn lemmas(source: &str) -> Vec<String> {
    let goal = last_goal(source);
    assert_eq!(goal["verdict"], "proved", "{goal}");
    goal["lemmas"]
        .as_array()
        .unwrap()
        .iter()
        .map(|lemma| lemma["formula"].as_str().unwrap().into())
        .collect()
}

#[test]
fn every_problem_gets_its_expected_verdict() {
    for path in [
        "problems/paper",
        "problems/reported",
        "problems/kinded",
        "problems/search",
        "problems/features",
        "problems/finite",
        "problems/sugar",
        "problems/unknowns",
        "problems/long_paths",
        "evidence",
    ]
    .into_iter()
    .flat_map(|folder| fixtures(folder, "asl"))
    {
        let source = std::fs::read_to_string(&path).unwrap();
        let expected = match source.lines().next().unwrap().trim_start_matches("-- expect: ") {
            "proved" => Verdict::Proved,
            "unknown" => Verdict::Unknown,
            _ => Verdict::Refuted,
        };
        let report = prove(&source);
        assert_eq!(report.verdict(), expected, "{path:?}");
        let text = report.text();
        let has_excuse = text.contains("not checked by the kernel: it runs through a premise");
        assert_eq!(text.contains("not checked"), has_excuse, "{path:?}");
    }
}

#[test]
fn the_lemmas_and_the_evidence_are_the_papers() {
    for (name, evidence, lemma) in [
        ("pair", "Ax1 Ax0 Ax0", None),
        ("ab", "μ α . Ax0 (Ax1 α)", None),
        ("even_odd", "μ α . Ax1 Ax0 (Ax2 Ax0 α)", None),
        ("q", "lem0 Ax2", Some(("Q x => Q (S x)", "μ α . λ α1 . Ax0 (α (Ax1 α1)) α1"))),
        (
            "hptree",
            "lem0 Ax0",
            Some(("Eq x => Eq (Mu HPTree x)", "μ α . λ α1 . Ax2 (Ax3 α1 (α (Ax1 α1 α1)))")),
        ),
        (
            "bush",
            "lem0 Ax2",
            Some(("Eq x => Eq (Mu HBush x)", "μ α . λ α1 . Ax0 (Ax1 α1 (α (α α1)))")),
        ),
    ] {
        let goal = last_goal(fixture(&format!("problems/paper/{name}.asl")));
        let lemmas = Vec::from_iter(lemma.map(
            |(formula, evidence)| json!({"name": "lem0", "formula": formula, "evidence": evidence}),
        ));
        assert_eq!(
            (&goal["evidence"], &goal["lemmas"]),
            (&json!(evidence), &json!(lemmas)),
            "{name}"
        );
        assert_eq!(
            goal["method"],
            if lemma.is_some() { "the paper's candidate lemma" } else { "resolution with cycles" }
        );
    }
}

#[test]
fn lemmas_are_horn_where_that_suffices_and_have_no_unused_premise() {
    let of = |name: &str| lemmas(&fixture(&format!("problems/{name}.asl")));
    assert_eq!(of("paper/m_auto"), ["Eq x => Eq (M G H x)", "Eq x => Eq (M H G x)"]);
    assert_eq!(of("reported/phantom_nesting"), ["Codec (Ghost x)"]);
    assert_eq!(of("reported/finger_spine"), ["(Moves x, Shares x) => Moves (Spine x)"]);
    assert_eq!(
        of("reported/growing_functor"),
        ["(forall z . Same z => Same (f z), Same x) => Same (Block f x)"]
    );
}

#[test]
fn sets_of_lemmas_reach_outside_the_fragment() {
    let pairs = "axiom Conv A B\naxiom (Conv a b, Conv c d) => Conv (a, c) (b, d)\n";
    let two = format!(
        "{pairs}axiom (Conv a b, Back (U (b, b)) (T a)) => Conv (T a) (U b)\naxiom Conv (T (a, a)) (U b) => Back (U b) (T a)\nauto Conv (T A) (U B)"
    );
    assert_eq!(lemmas(&two), ["Conv x y => Conv (T x) (U y)"]);
    let nested_heads = "axiom (P x, P (F (G (H x)))) => P (F (G x))\naxiom P x => P (H x)\naxiom P A\nauto P (F (G A))";
    assert_eq!(lemmas(nested_heads), ["P x => P (F (G x))"]);
    let overlap = "axiom (Q (T (S x)), Missing x) => Q (T x)\naxiom (Q (T (U x)), R x) => Q (T x)\naxiom R x => R (U x)\naxiom R A\nauto Q (T A)";
    assert_eq!(lemmas(overlap), ["R x => Q (T x)"]);
    let blanket = "axiom Copy a => Send a\naxiom (Send a, Send (V (V a))) => Send (V a)\naxiom Copy Int\nauto Send (V Int)";
    assert_eq!(lemmas(blanket), ["Send x => Send (V x)"]);
    let quantified = "axiom (forall b . E b => E (f b), E (T (W f) a), E a) => E (T f a)\naxiom E (f a) => E (W f a)\naxiom E a => E [a]\naxiom E A\nauto E (T List A)";
    assert_eq!(lemmas(quantified), ["(forall y . E y => E (f y)) => E (T f A)"]);
}

#[test]
fn a_loop_may_pass_through_a_blanket_clause() {
    let generic = "axiom Gen a => Enc a\naxiom Enc Int\naxiom Enc a => Enc [a]\n\
        axiom (Enc a, Enc [Tree [a]]) => Gen (Tree a)\n";
    assert_eq!(lemmas(&format!("{generic}auto Enc (Tree Int)")), ["Enc x => Gen (Tree x)"]);
    assert_eq!(last_goal(format!("{generic}auto Enc (Tree Fun)"))["missing"], json!(["Gen Fun"]));
}

#[test]
fn a_loop_may_pass_through_the_blanket_clauses_of_many_classes() {
    let class = |i: usize| {
        let next = (i + 1) % 8;
        format!("axiom G{i} a => C{i} a\naxiom C{i} Int\naxiom C{i} a => C{i} [a]\n")
            + &format!("axiom (C{i} a, C{next} (T [a])) => G{i} (T a)\n")
    };
    assert_eq!(
        prove(String::from_iter((0..8).map(class)) + "auto C0 (T Int)").verdict(),
        Verdict::Proved
    );
}

#[test]
fn one_lemma_may_need_each_of_several_overlapping_clauses_in_any_order() {
    let mut axioms = [
        "axiom Sub a a",
        "axiom Sub a b => Sub a (Or b c)",
        "axiom Sub a c => Sub a (Or b c)",
        "axiom (Sub a c, Sub b c) => Sub (Or a b) c",
        "axiom (Sub a b, Sub (P (Or a Null)) (Q (Or b Null))) => Sub (P a) (Q b)",
    ];
    for _ in 0..axioms.len() {
        axioms.rotate_left(1);
        let source = axioms.join("\n") + "\nauto Sub (P Int) (Q (Or Str Int))";
        assert_eq!(lemmas(&source), ["Sub x y => Sub (P x) (Q y)"]);
    }
}

#[test]
fn a_set_of_thousands_of_lemmas_is_proved_outside_the_fragment() {
    let mut source = Vec::new();
    Family::Nested.write_source(10_000, &mut source).unwrap();
    let goal = last_goal(String::from_utf8(source).unwrap().replace("Eq ", "Encode Json "));
    assert_eq!(
        (&goal["method"], &goal["lemma_count"]),
        (&json!("a set of lemmas"), &json!(10_000))
    );
}

#[test]
fn goals_with_variables_and_premises_are_decided() {
    let axioms = "axiom (E (f a), E (T (W f) a)) => E (T f a)\naxiom E (f a) => E (W f a)\naxiom E (T (V f) a) => E (U f a)\naxiom E (f (f a)) => E (V f a)\n";
    for (goal, verdict) in [
        ("E (f a) => E (T f a)", "proved"),
        ("E (f b) => E (T f a)", "refuted"),
        ("E (f a) => E (U f a)", "refuted"),
        ("E (f (f a)) => E (U f a)", "proved"),
        ("(forall y . E y => E (f y), E a) => E (U f a)", "proved"),
        ("(forall y . E y => E (f y)) => E (U f a)", "refuted"),
    ] {
        let goal = last_goal(format!("{axioms}auto {goal}"));
        assert_eq!(
            (&goal["verdict"], &goal["outside_fragment"]),
            (&json!(verdict), &json!(null)),
            "{goal}"
        );
    }
}

#[test]
fn twenty_classes_and_six_parameters_are_decided() {
    let class = |i: usize| {
        let [own, next, other] = [i, (i + 1) % 20, (7 * i + 3) % 20].map(|i| format!("C{i}"));
        format!(
            "axiom {own} Int\naxiom {next} a => {own} (Box a)\naxiom {other} (f (g a)) => {own} (O f g a)\n"
        ) + &format!(
            "axiom ({own} (f a), {next} (T (O g f) h f b c (Box a)), {other} (h c)) => {own} (T f g h a b c)\n"
        )
    };
    let axioms = String::from_iter((0..20).map(class));
    assert_eq!(
        prove(format!("{axioms}auto C0 (T Box Box Box Int Int Int)")).verdict(),
        Verdict::Proved
    );
    assert_eq!(
        prove(format!("{axioms}auto C0 (T Box Box Box Int Fun Int)")).verdict(),
        Verdict::Refuted
    );
}

#[test]
fn the_output_says_why_a_problem_is_outside_the_fragment() {
    for (source, line, reason) in [
        ("axiom D A A => C A\naxiom D A A\nauto C A", 1, "a class has no parameter, or several"),
        ("axiom C a\nauto C A", 1, "a head has a variable in place of a constructor"),
        (
            "axiom C (T a a)\nauto C (T A A)",
            1,
            "a constructor in a head is not applied to distinct variables",
        ),
        ("axiom C (T a)\naxiom C (T b)\nauto C (T A)", 2, "two heads overlap"),
        (
            "axiom (C a => C a) => C (T a)\nauto C (T A)",
            1,
            "a premise is quantified, or is an implication",
        ),
        ("axiom C (f f) => C (T f)\nauto C (T A)", 1, "`T` would need an infinite kind"),
        ("axiom C a => C (T a)\nauto C (T A A)", 2, "`T` would need an infinite kind"),
        (
            "axiom C (T a)\nauto (forall a . C (T a)) => C (T A)",
            2,
            "a hypothesis overlaps an axiom",
        ),
    ] {
        assert_eq!(last_goal(source)["outside_fragment"], json!({"line": line, "reason": reason}));
        assert!(prove(source).text().ends_with(&format!(
            "note: outside the decidable fragment: on line {line}, {reason}\n"
        )));
    }
}

#[test]
fn a_refutation_is_the_chain_to_the_missing_instance() {
    let expected = "refuted (line 8): goal0 : Eq (Mu HPTree Fun)
  missing: Eq Fun
  Eq (Mu HPTree Fun)
    needs Eq (HPTree (Mu HPTree) Fun)  [Ax2, line 6]
    needs Eq Fun  [Ax3, line 7]: no clause matches
  checked by the kernel\n";
    assert_eq!(prove(fixture("problems/paper/hptree_missing.asl")).text(), expected);
    assert!(
        prove(fixture("problems/reported/circular_assumption.asl"))
            .text()
            .contains("[a hypothesis]: a cycle with no axiom to guard it\n")
    );
}

#[test]
fn a_missing_instance_is_found_behind_2_to_the_100_branches_and_its_chain_is_abridged() {
    let level = |i| format!("axiom (C (T{0} (L a)), C (T{0} (R a))) => C (T{i} a)\n", i + 1);
    let text = prove(String::from_iter((0..100).map(level)) + "auto C (T0 A)").text();
    assert!(
        text.contains("  missing: C (T100 (L (L")
            && text.contains("    … 71 more steps\n")
            && text.ends_with("[Ax99, line 100]: no clause matches\n  checked by the kernel\n"),
        "{text}"
    );
}

#[test]
fn a_missing_instance_is_named_even_at_the_end_of_a_path_of_2_to_the_60_steps() {
    let axioms = "axiom C (f (f a)) => C (Twice f a)\naxiom C a => C (Box a)\naxiom C Int\n";
    let goal = |leaf| {
        format!("{axioms}auto C (Twice {}Box{} {leaf})", "(Twice ".repeat(60), ")".repeat(60))
    };
    assert_eq!(prove(goal("Int")).verdict(), Verdict::Proved);
    let text = prove(goal("(Fun Int)")).text();
    assert!(
        text.contains("  missing: C (Fun _)\n")
            && text.ends_with("the path goes on, too far to follow\n  checked by the kernel\n"),
        "{text}"
    );
}

#[test]
fn unknown_comes_with_the_budget_the_loop_and_the_candidates() {
    let mut options = corec_prover::Options::default();
    options.budget = Some(100_000);
    let text = corec_prover::prove("dzz", fixture("problems/paper/dzz.asl").as_bytes(), &options)
        .unwrap()
        .text();
    let expected = "unknown (line 6): goal0 : D Z Z
  the search budget of 100000 steps ran out; --budget raises it
  loop: D Z Z comes back as D Z (S Z) (Ax1, line 5)
  tried: D Z x
  if you can see a lemma that closes the loop, state it with `lemma`\n";
    assert!(text.starts_with(expected), "{text}");
}

#[test]
fn a_proof_with_no_mu_is_preferred() {
    assert_eq!(
        last_goal("axiom P => P\naxiom Q => P\naxiom R => Q\naxiom R\nauto P")["meaning"],
        "inductive"
    );
}

#[test]
fn a_hypothesis_with_a_variable_of_its_own_premises_is_used_for_any_value() {
    assert_eq!(last_goal("axiom P A\nauto (forall x . P x => Q) => Q")["verdict"], "proved");
    assert_eq!(
        last_goal("axiom P A => P (S x)\nauto (forall x . P x => Q) => Q")["verdict"],
        "refuted"
    );
}

#[test]
fn invented_names_keep_clear_of_the_users() {
    let source = "axiom lem0 : P (S x) => P x\naxiom α : Q\nauto P Z";
    assert_eq!(
        last_goal(source)["lemmas"],
        json!([{"name": "lem'0", "formula": "P x", "evidence": "μ α' . lem0 α'"}])
    );
}

#[test]
fn some_problems_need_the_decision_procedure_and_some_a_set_of_lemmas() {
    for (name, method) in
        [("only_decision", "the decision procedure"), ("only_lemma_set", "a set of lemmas")]
    {
        let goal = last_goal(fixture(&format!("problems/search/{name}.asl")));
        assert_eq!([&goal["verdict"], &goal["method"]], ["proved", method]);
    }
}

#[test]
fn what_a_goal_cannot_reach_does_not_put_it_outside_the_fragment() {
    let unrelated = "axiom Conv Int a\naxiom C (Other a a)\n";
    let goal = last_goal(unrelated.to_owned() + &fixture("problems/search/only_decision.asl"));
    assert_eq!([&goal["verdict"], &goal["outside_fragment"]], [&json!("proved"), &json!(null)]);
}

#[test]
fn a_constant_may_stand_at_two_kinds_inside_the_fragment() {
    let source = "axiom C (Proxy a)\naxiom C Int\naxiom C a => C (Box a)
axiom (C (Proxy Box), C (Proxy Int), C a, C (T (Box a))) => C (T a)\nauto C (T Int)";
    let goal = last_goal(source);
    assert_eq!([&goal["verdict"], &goal["outside_fragment"]], [&json!("proved"), &json!(null)]);
}

#[test]
fn unknown_blames_the_budget_only_where_more_could_help() {
    assert_eq!(
        last_goal(fixture("problems/paper/dzz.asl"))["reason"],
        "its goals keep growing, and no lemma that the search can guess closes the loop"
    );
}

#[test]
fn every_wide_shape_is_decided() {
    for shape in Shape::ALL {
        let mut source = Vec::new();
        shape.write_source(3000, &mut source).unwrap();
        assert!(prove(source).text().starts_with(shape.verdict()), "{shape:?}");
    }
}

#[test]
fn a_cycle_is_called_inductive_only_where_an_axiom_is() {
    let text = prove("axiom Q => P\nauto (P => P) => P").text();
    assert!(text.contains("a cycle with no axiom to guard it"), "{text}");
    let text = prove("inductive axiom P => P\nauto P").text();
    assert!(text.contains("a cycle of inductive axioms"), "{text}");
}

/// Most goals here have unknowns, and all of those need the same tables.
#[test]
fn tables_that_no_short_search_completes_get_a_long_one() {
    let source = "\
        inductive P0
        inductive P1
        inductive P2
        axiom (P4 K2, P3 K1 v0, P3 v0 v0) => P0 K2 v1
        axiom (P0 K2 v0, P3 v0 K2, P1 K0) => P4 v2
        axiom (P3 v0 v2, P0 v1 v0, P0 v0 K0) => P2 v2 v0 v1
        axiom (P0 v2 v2, P1 K1) => P0 v0 v3
        axiom (P3 v2 K0, P2 v1 K0 K2) => P1 v1
        axiom (P3 K1 v2, P0 v0 v2, P3 v0 K1) => P1 K0
        axiom (P3 v0 v2, P3 K1 v3, P2 v3 v1 v1) => P3 v0 v3
        axiom (P2 K0 K2 K0, P3 v1 v3, P4 v0) => P1 v0
        axiom () => P1 K2
        axiom (P4 v0, P4 v1, P1 K0) => P3 K2 v0
        axiom (P2 v0 K2 v0) => P3 v0 v0
        axiom (P1 v0, P2 v2 K0 K0) => P4 K0
        axiom (P1 v3) => P2 K2 v1 v3
        axiom (P1 v3) => P2 v3 K0 v3
        axiom (P0 v1 K0) => P2 v0 v2 K0
        auto P2 K0 K2 K2";
    assert_eq!(prove(source).verdict(), Verdict::Proved);
}
