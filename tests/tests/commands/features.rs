//! Unknowns, inductive axioms, and the sugar that real instances need.

use crate::{assert_error, fixture, last_goal, prove, statement};
use corec_prover::Verdict;
use serde_json::json;

fn stated(source: &str) -> String {
    let report = prove(source);
    statement(report.certificate().unwrap_or_else(|| panic!("{}", report.text())))
}

#[test]
fn exists_prints_its_answer_and_certifies_that_instance() {
    let source = fixture("problems/features/ask_for_position.asl");
    assert_eq!(
        last_goal(&source)["answer"],
        json!({"i": "Later First", "left": "Link Flag (Link Text End)"})
    );
    assert!(prove(&source).text().contains("  answer: i = Later First\n"));
    assert!(stated(&source).ends_with("Byte (Later First) (Link Flag (Link Text End))\n"));
}

#[test]
fn exists_may_ask_for_several_atoms_under_variables_and_assumptions() {
    let source = "axiom P a => Q a (S a)\naxiom R (S a)\nauto g : P a => exists b . (Q a b, R b)";
    assert_eq!(last_goal(source.to_owned() + "\n")["name"], "g'1");
    assert!(stated(source).ends_with(
        "lemma g : forall x0 . P x0 => Q x0 (S x0)\nlemma g'1 : forall x0 . P x0 => R (S x0)\n"
    ));
    let text = prove(source.replace("R (S a)", "R Z")).text();
    assert!(text.starts_with("refuted (line 3): g : P a => exists b . (Q a b, R b)\n"), "{text}");
}

#[test]
fn an_answer_may_need_a_lemma() {
    let source = "axiom Eq Int\naxiom (Eq a, Eq b) => Eq (a, b)\naxiom (Eq a, Eq (Nest (a, a))) => Eq (Nest a)
axiom Picks Fun\naxiom Picks (Nest Int)\nauto exists t . (Eq t, Picks t)";
    assert!(stated(source).contains("lemma goal0 : Eq (Nest Int)\n"));
}

#[test]
fn the_order_of_premises_does_not_matter_and_left_recursion_ends() {
    for premises in ["Nat n, Twice n (S (S (S (S Z))))", "Twice n (S (S (S (S Z)))), Nat n"] {
        let axioms = "inductive Nat, Twice\naxiom Nat Z\naxiom Nat n => Nat (S n)
axiom Twice Z Z\naxiom Twice n m => Twice (S n) (S (S m))\n";
        let source = format!("{axioms}axiom ({premises}) => Even\nauto Even");
        assert_eq!(prove(&source).verdict(), Verdict::Proved);
        assert_eq!(
            prove(source.replace("(S (S (S (S Z))))", "(S (S (S Z)))")).verdict(),
            Verdict::Refuted
        );
    }
}

#[test]
fn only_a_certificate_with_an_inductive_axiom_is_of_version_2() {
    let version = |source: &str| prove(source).certificate().unwrap()[8];
    assert_eq!([version("axiom P\nauto P"), version("inductive axiom P\nauto P")], [1, 2]);
    assert_eq!(
        stated("axiom P\naxiom Q\ninductive Q\nauto P"),
        "axiom Ax0 : P\ninductive axiom Ax1 : Q\nlemma goal0 : P\n"
    );
}

#[test]
fn a_superclass_is_a_premise_of_each_axiom_and_comes_with_each_assumption() {
    let classes = "class Eq a => Ord a\nclass Ord a => Num a\n";
    assert_eq!(
        stated(&format!("{classes}axiom Ord a => Ord [a]\nauto Num a => Eq a")),
        "axiom Ax0 : forall x0 . (Ord x0, Eq (List x0)) => Ord (List x0)\nlemma goal0 : forall x0 . (Num x0, Ord x0, Eq x0) => Eq x0\n"
    );
    let quantified = format!("{classes}auto (forall b . Ord b => Ord (f b), Num a) => Eq (f a)");
    assert_eq!(prove(quantified).verdict(), Verdict::Proved);
}

#[test]
fn superclasses_that_never_end_can_prove_and_never_refute() {
    assert_eq!(
        prove("class A a => B a\nclass B a => A a\nauto A a => B a").verdict(),
        Verdict::Proved
    );
    let endless = "class A [a] => A a\nauto A a => ";
    assert_eq!(prove(format!("{endless}A [[[a]]]")).verdict(), Verdict::Proved);
    assert_eq!(
        last_goal(format!("{endless}B a"))["reason"],
        "the superclasses of an assumption never end, and only the first are assumed"
    );
    let nested = "class A [a] => A a\naxiom (A a => B a) => C a\nauto C Int";
    assert_eq!(prove(nested).verdict(), Verdict::Unknown);
    assert_eq!(prove(nested.replace("B a", "A [a]")).verdict(), Verdict::Proved);
}

#[test]
fn an_equation_is_an_inductive_axiom_and_the_kernel_checks_each_reduction() {
    assert_eq!(
        stated("type F (S n) = T (F n)\ntype F Z = Z\naxiom C a\nauto C (F (S Z))"),
        "inductive axiom Ax0 : forall x0 x1 . F x0 x1 => F (S x0) (T x1)\ninductive axiom Ax1 : F Z Z
axiom Ax2 : forall x0 . C x0\nlemma goal0 : C (T Z)\nlemma goal0'1 : F (S Z) (T Z)\n"
    );
    assert_eq!(
        last_goal("type F a = F a\naxiom C a\nauto C (F Z)")["reason"],
        "a type family below C _0 never stops reducing"
    );
}

#[test]
fn an_assumption_about_a_family_serves_whether_it_reduces_or_not() {
    let axioms = "type Note Parsed = Unit\naxiom Shows (Note p) => Shows (Expr p)\n";
    for goal in [
        "Shows (Note p) => Shows (Expr p)",
        "Shows (Note Parsed) => Shows (Expr Parsed)",
        "Shows (Note p) => Shows (Note p)",
    ] {
        assert_eq!(prove(format!("{axioms}auto {goal}")).verdict(), Verdict::Proved, "{goal}");
    }
}

#[test]
fn literals_operators_and_lists_are_distinct_constants() {
    for (written, constants) in [
        ("007 \"7\" '7'", "Nat'7 Str'7 Char'7"),
        ("\"a b\" \"a_20_b\" \"\\\"\"", "Str'a_20_b Str'a_5f_20_5f_b Str'_22_"),
        ("[] (,) (,,) (->) (:+) '[]", "List Pair Tuple3 Arrow' Op'colon_plus Nil'"),
        ("'[A, 'B] (A ': Z)", "(Cons' A (Cons' B Nil')) (Cons' A Z)"),
        ("(F A + B + C)", "(Op'plus (F A) (Op'plus B C))"),
        ("(A - B - C / D -> E)", "(Arrow' (Op'minus (Op'minus A B) (Op'slash C D)) E)"),
    ] {
        let text = stated(&format!("axiom P {written}\nauto P {written}\ninfixl 6 -\ninfixl 7 /"));
        assert_eq!(text.lines().next().unwrap(), format!("axiom Ax0 : P {constants}"));
        assert_eq!(stated(&text), text, "a statement is valid source");
    }
    let route = r#"Serves ("shop" :/ "items" :/ Fetch '[Json, Xml] 3)"#;
    assert_eq!(last_goal(format!("auto {route}"))["missing"], json!([route]));
}

#[test]
fn a_private_lemma_is_proved_and_stays_out_of_the_statement() {
    let source = fixture("problems/features/private_helper.asl");
    assert_eq!(stated(&source).matches("lemma ").count(), 1);
    assert_eq!(prove(source + "private lemma False").verdict(), Verdict::Refuted);
}

#[test]
fn the_new_words_are_keywords_only_where_they_could_not_stand_before() {
    let source = "axiom exists :=> P\naxiom inductive : Q type infixl\nauto private : P\ntype x = x\ninductive = type\ninfix a = a";
    assert!(
        prove(source)
            .text()
            .starts_with("type :: a -> a\ninductive :: a -> a\ninfix :: a -> a\nproved")
    );
}

#[test]
fn a_refutation_with_variables_says_what_it_means() {
    let axioms = "axiom Total Two One Three\naxiom Same a a\n";
    let notes = |goal| last_goal(format!("{axioms}auto {goal}"))["notes"].clone();
    assert_eq!(
        notes("Total Two One n"),
        json!([
            "this means that it does not follow by resolution for an arbitrary `n`; to ask for some value, write `exists n . …`"
        ])
    );
    assert_eq!(notes("Total Two Two Two"), json!([]));
    assert_eq!(
        notes("exists n . Same n (S n)"),
        json!([
            "an unknown would have to contain itself, and infinite terms are outside the logic"
        ])
    );
    assert_eq!(
        notes("Same (1 + 1) 2"),
        json!(["`+` is a constant like any other: arithmetic is outside the logic"])
    );
}

#[test]
fn each_misuse_of_the_new_syntax_names_its_place_and_cause() {
    let twin = "infix 4 ==\ntype F a = [a]\nclass Q a => R a\naxiom (Q x, S (x == x)) => P (F x)\nauto exists y . P y\n";
    for (from, to, expected) in [
        (
            "x == x",
            "x == x == x",
            "4:23: these operators have one precedence and do not associate; add brackets",
        ),
        ("4 ==", "10 ==", "1:7: expected a precedence from 0 to 9, found `10`"),
        ("= [a]", "= [b]", "2:13: `b` is not on the left of this equation"),
        ("(F x)", "F", "4:1: the type family `F` needs all its arguments"),
        ("class Q a", "class Q b", "3:9: `b` is not a parameter of this class"),
        (
            ". P y",
            ". Q y => P y",
            "5:1: `y` is bound by `exists`, so it cannot occur in an assumption",
        ),
        (". P y", ". forall z . P z", "5:24: a `forall` cannot stand inside `exists`"),
        (
            "(Q x,",
            "(not Q x,",
            "4:8: negation is outside the logic; define a class for the opposite case",
        ),
        (
            "(Q x,",
            "(x /= Z,",
            "4:8: disequality is outside the logic; define a class with an axiom for each pair that differs",
        ),
        (
            "(Q x,",
            "(x < 3,",
            "4:8: arithmetic is outside the logic; a literal is only a constant, so count with `Z` and `S n`",
        ),
        (
            "auto",
            "else",
            "5:1: instances that are tried in order are outside the logic; every axiom that matches is tried",
        ),
        (
            "x == x",
            "mu t . S t",
            "4:21: infinite terms are outside the logic; name the type, and give it an axiom that mentions itself",
        ),
    ] {
        assert_error(twin, from, to, expected);
    }
}
