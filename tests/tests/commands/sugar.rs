//! Where the translation of families and superclasses could give a wrong or a needless answer.

use crate::{assert_error, fixture, last_goal, prove, statement};
use corec_prover::Verdict;
use serde_json::json;

fn verdict(source: impl AsRef<[u8]>) -> Verdict {
    prove(source).verdict()
}

fn stated(source: &str) -> String {
    statement(prove(source).certificate().unwrap())
}

#[test]
fn a_stuck_application_is_a_type_of_its_own_and_its_axiom_is_stated_only_if_cited() {
    let axioms = "type Key (Table k v) = k\naxiom Same (Tag t)\naxiom Same Int\n";
    assert!(stated(&format!("{axioms}auto Same (Tag (Key Int))")).contains("axiom Key'stuck : "));
    assert!(!stated(&format!("{axioms}auto Same (Key (Table Int Int))")).contains("stuck"));
    let goal = last_goal(format!("{axioms}auto Same (Key Int)"));
    assert_eq!([&goal["missing"], &goal["checked"]], [&json!(["Same (Key Int)"]), &json!(true)]);
}

#[test]
fn an_unknown_gets_a_value_from_an_equation_before_a_stuck_one() {
    let axioms = "type F Int = Bool\naxiom C a\naxiom D Char\n";
    assert_eq!(last_goal(format!("{axioms}auto exists x . C (F x)"))["verdict"], "proved");
    assert!(prove(format!("{axioms}auto exists x . C (F x)")).text().contains("answer: x = Int"));
    let text = prove(format!("{axioms}auto exists x . (C (F x), D x)")).text();
    assert!(text.contains("answer: x = Char"), "{text}");
}

#[test]
fn a_family_may_stand_under_a_quantifier_on_either_side() {
    let equations = "type Elem (Seq a) = a\ntype Elem (Bag a) = Int\naxiom Same Int\n";
    let wanted = "axiom (forall b . Same (Elem (f b))) => Uniform f\n";
    let assumed = "(forall b . Same (Elem b) => Same (Box b))";
    for (rest, expected) in [
        (format!("{wanted}auto Uniform Bag"), Verdict::Proved),
        (format!("{wanted}auto Uniform Seq"), Verdict::Refuted),
        (format!("auto {assumed} => Same (Box (Seq Int))"), Verdict::Proved),
        (format!("auto {assumed} => Same (Box (Seq Bool))"), Verdict::Refuted),
    ] {
        assert_eq!(verdict(format!("{equations}{rest}")), expected, "{rest}");
    }
}

#[test]
fn equations_may_overlap_only_where_they_agree() {
    assert_error(
        "type And True b = b\ntype And a True = a\nauto P (And True True) => P True",
        "True = a",
        "True = False",
        "2:1: this equation and the earlier one, Ax0, give `And True True` different values",
    );
}

#[test]
fn an_assumption_that_takes_too_many_reductions_never_refutes() {
    let counting = "type Count n = Count (S n)\nauto Holds (Count Z) => Holds True";
    assert_eq!(
        last_goal(counting)["reason"],
        "a type family in an assumption takes too many steps to reduce"
    );
    assert_eq!(verdict(counting.replace("Count (S n)", "False")), Verdict::Refuted);
}

#[test]
fn only_a_superclass_lets_a_cycle_of_inductive_classes_close() {
    let source = fixture("problems/sugar/parent_from_blanket_over_child.asl");
    assert_eq!(verdict(&source), Verdict::Proved);
    assert_eq!(
        verdict(source.replace("axiom Ranked Blob", "axiom Same a => Ranked a")),
        Verdict::Refuted
    );
    let harmless = "inductive Eq, Ord\nclass Eq a => Ord a\naxiom Ord a => Eq [a]\naxiom Eq Int\n\
                    axiom Ord Int\nauto Eq [Int]";
    assert!(!stated(harmless).contains("guard"));
}

#[test]
fn an_assumed_clause_does_not_need_itself_for_the_superclass_of_its_premise() {
    let source = "class Eq a => Ord a\naxiom Ord [a]\nauto (Ord [Int] => Eq [Int]) => Eq [Int]";
    assert_eq!(verdict(source), Verdict::Proved);
}

#[test]
fn a_goal_over_a_deep_hierarchy_assumes_only_what_it_can_use() {
    let classes = String::from_iter((1..=3000).map(|i| format!("class C{} a => C{i} a\n", i - 1)));
    let goals = String::from_iter((1..=3000).map(|i| format!("auto g{i} : C{i} a => C0 a\n")));
    let text = stated(&format!("{classes}{goals}"));
    assert!(text.contains("lemma g2 : forall x0 . (C2 x0, C1 x0, C0 x0) => C0 x0\n"));
    assert!(text.ends_with("lemma g3000 : forall x0 . (C3000 x0, C0 x0) => C0 x0\n"));
    let lists = format!("{classes}axiom C7 a => P [a]\n");
    assert_eq!(verdict(format!("{lists}auto C3000 a => P [a]")), Verdict::Proved);
    assert_eq!(verdict(format!("{lists}auto C2000 a => C2001 a")), Verdict::Refuted);
}

#[test]
fn one_answer_is_found_among_2_to_the_100() {
    let unknowns = String::from_iter((0..100).map(|i| format!("s{i} ")));
    let atoms = Vec::from_iter((0..100).map(|i| format!("Setting s{i}, Allowed s{i}"))).join(", ");
    let axioms = "axiom Setting On\naxiom Setting Off\naxiom Allowed On\naxiom Allowed Auto\n";
    assert_eq!(verdict(format!("{axioms}auto exists {unknowns}. ({atoms})")), Verdict::Proved);
}

#[test]
fn a_cycle_may_pass_through_a_superclass_and_an_assumed_clause() {
    let source = |classes: &str, instance: &str| {
        format!(
            "{classes}\ninductive Ord\naxiom {instance}\nauto (Ord Tree => Eq Tree) => Ord Tree"
        )
    };
    let by_superclass = source("class Eq a => Ord a", "Ord Tree");
    let by_premise = source("class Ord a", "Eq Tree => Ord Tree");
    assert_eq!(prove(by_superclass).verdict(), Verdict::Proved);
    assert_eq!(prove(by_premise).verdict(), Verdict::Refuted);
}
