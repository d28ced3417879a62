//! `refute`, and the kernel's check of what the search refutes.

use crate::{assert_error, fixture, last_goal, prove, statement};
use corec_certs::Certificate;
use corec_prover::{ErrorKind, Format, Language, Verdict};
use corec_tests::folder::Folder;
use serde_json::json;

const SHOW: &str = "axiom int : Show Int\naxiom list : Show a => Show [a]\n\
                    axiom pair : (Show a, Show b) => Show (a, b)\n";

fn certificate(source: &str) -> Vec<u8> {
    let report = prove(source);
    report.certificate().unwrap_or_else(|| panic!("{}", report.text())).to_vec()
}

#[test]
fn a_refute_succeeds_with_the_path_to_the_missing_instance() {
    let source = format!("{SHOW}refute secret : Show ([a], [Secret b])");
    let expected = "refuted (as asked): secret : Show (Pair (List a) (List (Secret b)))
  missing: Show (Secret _0)
  Show (Pair (List _0) (List (Secret _1)))
    needs Show (List (Secret _0))  [pair, line 3]
    needs Show (Secret _0)  [list, line 2]: no values of its unknowns make it hold
  checked by the kernel\n";
    assert_eq!(prove(&source).text(), expected);
    let goal = last_goal(&source);
    assert_eq!(
        [&goal["verdict"], &goal["expected"], &goal["checked"]],
        [&json!("refuted"), &json!("refuted"), &json!(true)]
    );
    assert_eq!(prove(&source).verdict(), Verdict::Proved);
}

#[test]
fn a_refute_with_an_instance_fails_and_shows_its_proof() {
    let report = prove(format!("{SHOW}refute never : Show [(a, Int)]"));
    let expected = "proved (line 4, where it was to be refuted): never : Show (List (Pair Int Int))
    = list (pair int int)
  answer: a = Int\n";
    assert!(report.text().starts_with(expected), "{}", report.text());
    assert_eq!((report.verdict(), report.certificate()), (Verdict::Refuted, None));
    assert!(
        report
            .statement()
            .unwrap()
            .ends_with("refuted never : forall x0 . Show (List (Pair x0 Int))\n")
    );
}

#[test]
fn a_private_lemma_beside_a_refute_is_checked_and_not_stated() {
    let source =
        |proof: &str| format!("{SHOW}private proof p : Show Int = {proof}\nrefute Show Key");
    assert!(!statement(&certificate(&source("int"))).contains("lemma"));
    assert_eq!(prove(source("mu r . r")).verdict(), Verdict::Refuted);
}

#[test]
fn only_a_certificate_with_a_refutation_is_of_version_3() {
    let proved = format!("{SHOW}auto Show [Int]\n");
    let both = certificate(&format!("{proved}refute Show Secret"));
    assert_eq!([certificate(&proved)[8], both[8]], [1, 3]);
    assert!(
        statement(&both).ends_with("lemma goal0 : Show (List Int)\nrefuted goal1 : Show Secret\n")
    );
}

#[test]
fn the_statement_is_valid_source_and_has_no_private_axiom() {
    let source = "inductive Path\naxiom Edge A B\naxiom Edge B C\naxiom Edge x y => Path x y\n\
                  axiom (Edge x y, Path y z) => Path x z\nrefute acyclic : forall z x . Path x x";
    let bytes = certificate(source);
    assert!(!Certificate::decode(&bytes).unwrap().private.is_empty());
    let text = statement(&bytes);
    assert_eq!(text.lines().count(), 5);
    assert!(text.ends_with("refuted acyclic : forall x0 x1 . Path x1 x1\n"), "{text}");
    assert_eq!(statement(&certificate(&text)), text);
    assert_eq!(prove(format!("{source}\naxiom Edge C A")).verdict(), Verdict::Refuted);
}

#[test]
fn a_refute_with_a_family_states_the_atoms_that_it_became() {
    let text = statement(&certificate(&format!(
        "{SHOW}type Elem [a] = a\nrefute never : Show (Elem [Secret])"
    )));
    let expected =
        "inductive axiom never'asked : forall x0 . (Show x0, Elem (List Secret) x0) => Asked'never
refuted never : Asked'never\n";
    assert!(text.ends_with(expected), "{text}");
}

#[test]
fn refute_takes_one_atom_and_is_a_keyword_only_where_it_could_not_stand_before() {
    let twin = "refute P x";
    assert_error(twin, "P x", "Q => P x", "1:8: `refute` takes an atom, with no assumptions");
    assert_error(
        twin,
        "P x",
        "exists x . P x",
        "1:8: `refute` is about every value of its variables, so it needs no `exists`",
    );
    let text = prove("refute x = x\nrefuted = refute\naxiom refute : P\nauto P").text();
    assert!(text.starts_with("refute :: a -> a\nrefuted :: a -> a\nproved"), "{text}");
}

#[test]
fn each_kind_of_refutation_is_checked() {
    for source in [
        // Variables and hypotheses.
        format!("{SHOW}auto Show a => Show (a, b)"),
        format!("{SHOW}auto (forall b . Show b => Show (f b)) => Show (f [Secret])"),
        // A quantified premise, also on a cycle.
        format!("{SHOW}axiom (forall b . Show (f b)) => Show (Rose f)\nauto Show (Rose List)"),
        "inductive P\naxiom (forall y . P y) => P x\nauto P Z".into(),
        // Unknowns, on a cycle through an ordinary axiom.
        "axiom (P y, Next x y) => P x\naxiom Next A B\naxiom Next B C\nauto exists x . P x".into(),
        // A premise with `=>`, beside one that fails.
        "axiom (Q => Q, R) => P\nauto P".into(),
        fixture("problems/unknowns/inductive_without_base.asl"),
        fixture("problems/long_paths/triply_long_path.asl"),
    ] {
        let goal = last_goal(&source);
        assert_eq!(
            [&goal["verdict"], &goal["checked"]],
            [&json!("refuted"), &json!(true)],
            "{source}"
        );
    }
}

#[test]
fn the_hypotheses_of_one_goal_do_not_spoil_the_check_of_another() {
    let text = prove("auto P => Q\nauto Q => P\nauto R").text();
    assert_eq!(text.matches("\n  checked by the kernel").count(), 3, "{text}");
}

#[test]
fn what_the_kernel_cannot_follow_says_so_and_is_no_certified_refutation() {
    let axiom = "axiom (Q => R) => P\n";
    let goal = last_goal(format!("{axiom}auto P"));
    assert_eq!(
        [&goal["verdict"], &goal["checked"], &goal["why_unchecked"]],
        [&json!("refuted"), &json!(false), &json!("it runs through a premise with `=>`")]
    );
    assert!(
        prove(format!("{axiom}auto P")).text().contains("  not checked by the kernel: it runs")
    );
    let report = prove(format!("{axiom}refute P"));
    assert_eq!((report.verdict(), report.certificate()), (Verdict::Unknown, None));
    assert!(report.text().contains("the search refutes it, but the kernel cannot check that"));
}

#[test]
fn show_gives_source_that_refutes_again_and_export_says_that_it_cannot() {
    let source = format!("{SHOW}auto yes : Show [Int]\nrefute no : Show [Secret a]\n");
    let bytes = certificate(&source);
    let shown = corec_prover::show(&bytes).unwrap();
    assert!(
        shown.ends_with("= list int\nrefute no : forall x . Show (List (Secret x))\n"),
        "{shown}"
    );
    assert_eq!(statement(&certificate(&shown)), statement(&bytes));
    assert!(corec_prover::listing(&bytes).contains("        Cases  none\n"));
    let error = corec_prover::export(&bytes, Language::Coq).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Input);
    assert!(error.to_string().contains("has a refutation, which cannot be exported"));
    for format in [Format::Text, Format::Dot, Format::Html] {
        assert!(prove(&source).explain(format).unwrap().contains("is checked by the kernel"));
    }
}

#[test]
fn a_pinned_refutation_fails_once_the_pin_or_the_source_has_another_axiom() {
    let source = format!("{SHOW}refute secret : Show [Secret]\n");
    let folder = Folder::with(&[("a.asl", &source)]);
    let check = "prover prove a.asl -o a.cert >/dev/null && kernel check a.cert --covers pin";
    assert_eq!(folder.shell(&format!("prover statement a.asl >pin && {check}")).0, 0);
    folder.write("a.asl", format!("{source}axiom Show Bool"));
    assert_eq!(folder.shell(check).0, 0);
    folder.write("a.asl", format!("{source}axiom Show Secret"));
    assert_eq!(folder.shell(check).0, 1);
    folder.write("a.asl", source.replace("axiom int : Show Int\n", ""));
    let (exit, report, _) = folder.shell(check);
    assert_eq!(exit, 1);
    assert!(
        report.contains("the refutations leave out the axiom on line 1 of the pin"),
        "{report}"
    );
}
