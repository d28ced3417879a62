//! The functional language.

use crate::{assert_error, fixture, headline, prove};
use corec_prover::{Error, ErrorKind, Verdict};
use corec_tests::fixtures;

fn run(source: &str, max_steps: Option<u64>) -> Result<Vec<String>, Error> {
    let mut values = Vec::new();
    prove(source).run(max_steps, |value| {
        values.push(value.to_owned());
        true
    })?;
    Ok(values)
}

const BASE: &str = "\
data N where
  Z :: N
  S :: N -> N
data L a where
  Nil :: L a
  Cons :: a -> L a -> L a
class Size a where
  size :: a -> N
instance Size N where
  size = \\ n . n
instance Size a => Size (L a) where
  size = \\ l . case l of
    Nil -> Z
    Cons x rest -> S (size x)
";

#[test]
fn each_program_prints_the_values_in_its_comments() {
    for path in fixtures("programs", "asl") {
        let source = std::fs::read_to_string(&path).unwrap();
        let expected = source
            .lines()
            .filter(|line| line.starts_with("reduce"))
            .map(|line| line.rsplit("-- ").next().unwrap());
        assert_eq!(run(&source, None).unwrap(), Vec::from_iter(expected), "{path:?}");
    }
}

#[test]
fn types_are_inferred_and_constraints_reduced() {
    let text = prove(fixture("programs/features.asl")).text();
    for line in [
        "evens :: Same a => a -> List a -> Bool",
        "singleton :: Same a => a -> List a -> Bool",
        "head :: List a -> a",
    ] {
        assert!(text.lines().any(|found| found == line), "{text}");
    }
    let report = prove(fixture("programs/bushes.asl") + "check x = same (sprout x bare) bare\n");
    assert!(
        report.json().contains(r#"{"name":"check","type":"Same a => a -> Bool"}"#)
            && report.text().contains("unroll :: Mu f a -> f (Mu f) a\n")
    );
}

#[test]
fn a_tab_goes_to_the_next_multiple_of_eight() {
    let source = format!(
        "{BASE}f n = case n of\n        Z -> case n of\n\t\tZ -> S Z\n  \t        S m -> Z\n\tS m -> m\nreduce f (S Z)\nreduce f Z"
    );
    assert_eq!(run(&source, None).unwrap(), ["Z", "S Z"]);
}

#[test]
fn a_local_binding_takes_its_own_dictionaries_and_sees_outer_ones() {
    let source = format!(
        "{BASE}f x = let g y = Cons (size x) (Cons (size y) Nil)\n          h = g\n      in Cons (h Z) (Cons (g (Cons x Nil)) Nil)\nreduce f (S Z)"
    );
    assert_eq!(
        run(&source, None).unwrap(),
        ["Cons (Cons (S Z) (Cons Z Nil)) (Cons (Cons (S Z) (Cons (S (S Z)) Nil)) Nil)"]
    );
}

#[test]
fn each_error_names_its_place_and_cause() {
    let twin = format!("{BASE}f = \\ x . size (Cons x Nil)\nreduce f (S Z)\n");
    let error = |from, to, expected| assert_error(&twin, from, to, expected);
    error("(S Z)\n", "(S Nil)\n", "16:13: type error: expected `N`, found `L a`");
    error(
        "(S Z)\n",
        "(S Z Z)\n",
        "16:15: type error: one argument too many for a value of type `N`",
    );
    error(
        "Cons x Nil)",
        "Cons x x)",
        "15:24: type error: expected `L a`, found `a`, which would be an infinite type (the occurs check)",
    );
    error("n . n", "n . Nil", "10:16: type error: expected `N`, found `L a`");
    error("S (size x)", "S x", "14:22: type error: expected `N`, found `a`");
    error(
        "f (S Z)",
        "f Nil",
        "16:8: ambiguous constraint `Size a`: nothing says which instance is meant",
    );
    error(
        "(Cons x Nil)",
        "Nil",
        "15:11: ambiguous constraint `Size a`: nothing says which instance is meant",
    );
    error("reduce f", "reduce g", "16:8: `g` is not in scope");
    error("reduce f", "f = Z\nreduce f", "16:1: `f` is defined twice");
    error("Cons x rest", "Cons x", "14:5: `Cons` has 2 field(s), and this pattern has 1");
    error("Cons x rest", "Cons x x", "14:12: `x` is defined twice");
    error(
        "    Cons x rest",
        "   Cons x rest",
        "14:4: this line does not start in the column of its block",
    );
    error(
        "  Z :: N",
        "  z :: N",
        "2:3: expected a constructor, which starts with a capital, found `z`",
    );
    error("S :: N", "S :: M", "3:8: the type `M` is not in scope");
    error("S :: N", "S :: L", "3:8: kind error: `L` would need two different kinds");
    error("S :: N", "S :: b", "3:8: the type variable `b` is not in the result");
    error("Nil :: L a", "Nil :: N", "5:10: a constructor of `L` must return that type");
    error(
        "instance Size N",
        "instance Size L",
        "9:10: kind error: `L` would need two different kinds",
    );
    error("instance Size N", "instance Big N", "9:10: the class `Big` is not in scope");
    error(
        "instance Size N",
        "instance Size (L N)",
        "11:1: overlapping instances: this and the earlier `Size (L N)`",
    );
    error(
        "reduce",
        "axiom Size a\nreduce",
        "16:1: overlapping instances: this and the earlier `Size N`",
    );
    error("  size = \\ n . n\n", "", "9:10: this instance does not define `size`");
    error("size = \\ n", "width = \\ n", "10:3: `width` is not a method of `Size`");
}

#[test]
fn a_constraint_with_no_instance_is_refuted_at_its_use() {
    let report = prove(format!("{BASE}data U where\n U :: U\nreduce size (Cons U Nil)"));
    assert!(
        report.verdict() == Verdict::Refuted
            && report
                .text()
                .contains("refuted (line 17): constraint1 : Size (L U)\n  missing: Size U\n")
    );
}

#[test]
fn a_run_that_cannot_finish_says_why() {
    let failure = |rest: &str, steps| {
        run(&format!("{BASE}{rest}"), steps)
            .map_err(|error| (error.kind(), headline(&error)))
            .unwrap_err()
    };
    let bare = "data U where\n U :: U\naxiom Size U\nreduce size (Cons U Nil)";
    assert_eq!(
        failure(bare, None),
        (
            ErrorKind::Input,
            "17:1: the program runs `Ax2`, but a bare axiom has no methods: write an `instance`"
                .into()
        )
    );
    assert_eq!(
        failure("reduce S (case Z of S n -> n)", None),
        (ErrorKind::Input, "15:11: no alternative of this `case` matches".into())
    );
    assert_eq!(
        failure("f x = f x\nreduce f Z", Some(1000)),
        (
            ErrorKind::Limit,
            "16:8: evaluation passed the limit of 1000 steps; --max-steps raises it".into()
        )
    );
    assert_eq!(
        failure("x = x\nreduce S x", None),
        (ErrorKind::Limit, "16:8: evaluation never ends: a value needs itself".into())
    );
    assert_eq!(
        failure("x = Cons Z x\nreduce x", None),
        (
            ErrorKind::Limit,
            "16:8: this value is over the limit of 50000000 bytes; it may be infinite".into()
        )
    );
}

#[test]
fn evaluation_is_lazy_and_shares() {
    let lazy = "data U where\n U :: U\naxiom Size U\nloop = loop\nfirst l = case l of Cons x _ -> x\nreduce first (Cons Z loop)\nreduce size (first (Cons Nil (Cons (Cons U Nil) Nil)))";
    assert_eq!(run(&format!("{BASE}{lazy}"), None).unwrap(), ["Z", "Z"]);
    let doubling =
        format!("both x = case x of Z -> x\nreduce {}Z{}", "both (".repeat(200), ")".repeat(200));
    assert_eq!(run(&format!("{BASE}{doubling}"), Some(10_000)).unwrap(), ["Z"]);
}

#[test]
fn a_list_of_a_million_elements_is_folded_and_printed() {
    let million = "ten f x = f (f (f (f (f (f (f (f (f (f x)))))))))\nlist = ten (ten (ten (ten (ten (ten (Cons Z)))))) Nil
last l = case l of Nil -> Z; Cons _ rest -> case last rest of Z -> Z\nreduce last list\nreduce list";
    let values = run(&format!("{BASE}{million}"), None).unwrap();
    assert_eq!(
        (values[0].as_str(), values[1].matches("Cons").count(), values[1].matches(')').count()),
        ("Z", 1_000_000, 999_999)
    );
}
