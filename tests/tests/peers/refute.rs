//! `--refute`, on Haskell modules.

use corec_tests::folder::Folder;
use serde_json::Value;

const MODULE: &str = "{-# LANGUAGE MultiParamTypeClasses, FlexibleInstances, FlexibleContexts #-}
{-# LANGUAGE TypeFamilies, UndecidableInstances #-}
module M where
import GHC.TypeLits
newtype Secret a = Secret a
data Public = Public Int deriving (Eq, Show)
class Convert a b
instance Convert (Secret Int) Double
class Marker a
instance {-# OVERLAPPABLE #-} Marker a
instance {-# OVERLAPPING #-} Show (Secret a) => Marker (Secret a)
type family Elem c
type instance Elem [a] = a
";

/// The exit, and the first goal of the report.
fn refute(constraint: &str) -> (i32, Value) {
    let folder = Folder::with(&[("M.hs", MODULE)]);
    let (exit, report, _) =
        folder.shell(&format!("prover prove M.hs --json --refute '{constraint}'"));
    (exit, serde_json::from_str::<Value>(&report).unwrap()["goals"][0].take())
}

#[test]
fn a_constraint_with_no_instance_is_certified() {
    for constraint in [
        "Show (Secret a)",
        "Show ([a], [Secret b])",
        "(Show Public, Ord Public)",
        "Show (Elem [Secret a])",
    ] {
        let (exit, goal) = refute(constraint);
        assert_eq!((exit, &goal["checked"]), (0, &Value::Bool(true)), "{goal}");
    }
}

#[test]
fn a_variable_may_be_a_type_that_the_constraint_does_not_mention() {
    let (exit, goal) = refute("Convert (Secret a) b");
    assert_eq!((exit, &goal["answer"]["b"]), (1, &Value::from("Double")), "{goal}");
    assert_eq!(refute("Convert Public b").0, 0);
}

#[test]
fn what_the_axioms_leave_out_or_the_kernel_cannot_follow_is_unknown() {
    for (constraint, reason) in [
        ("KnownNat n", "GHC solves `KnownNat` for endlessly many types"),
        ("Marker (Secret Int)", "it needs one instance or equation to yield to another"),
    ] {
        let (exit, goal) = refute(constraint);
        assert!(exit == 3 && goal["reason"].as_str().unwrap().ends_with(reason), "{goal}");
    }
}

#[test]
fn a_context_is_an_input_error() {
    let folder = Folder::with(&[("M.hs", MODULE)]);
    let (exit, _, error) = folder.shell("prover prove M.hs --refute 'Eq a => Eq (Secret a)'");
    assert_eq!(exit, 2);
    assert!(error.starts_with("error: --refute:1:1: --refute takes a constraint with no context"));
}

#[test]
fn it_stands_beside_a_goal_and_its_pin_holds_until_an_instance_is_added() {
    let folder = Folder::with(&[("M.hs", MODULE)]);
    let asked = "--refute 'Show [Secret Int]' --goal 'Eq Public' M.hs";
    let check = format!("prover prove {asked} -o M.cert && kernel check M.cert --covers pin");
    assert_eq!(folder.shell(&format!("prover statement {asked} >pin && {check}")).0, 0);
    let pin = folder.text("pin");
    assert!(
        pin.contains("axiom Show'List : ") && pin.contains("\nlemma goal0 : Eq Public\n"),
        "{pin}"
    );
    assert!(pin.ends_with("refuted goal1 : Show (List (Secret Int))\n"), "{pin}");
    folder.write("M.hs", format!("{MODULE}instance Show (Secret a)\n"));
    assert_eq!(folder.shell(&check).0, 1);
}
