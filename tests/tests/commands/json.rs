//! `--json` gives one object on one stream, whatever happens.
#![cfg(unix)]

use corec_tests::folder::Folder;
use serde_json::{Value, json};

fn folder() -> Folder {
    Folder::with(&[
        ("good.asl", "axiom P\nauto P\n"),
        ("warned.asl", "axiom P u8\nauto P A\n"),
        ("refuted.asl", "auto P\n"),
        ("idle.asl", "axiom P\n"),
        ("bro\"ken\n.asl", "axiom P\n\naxiom  p\n"),
        ("problem.p", "cnf(a, axiom, p).\ncnf(b, negated_conjecture, ~q).\n"),
        ("wrong.tstp", "cnf(c, plain, $false, inference(sr, [status(thm)], [a, b])).\n"),
    ])
}

fn parsed(text: &str) -> Value {
    serde_json::from_str(text).unwrap_or_else(|_| panic!("this is not one object: {text}"))
}

#[test]
fn an_error_keeps_its_text_and_has_a_diagnostic() {
    let (code, output, error) = folder().shell("prover prove bro*.asl --json");
    let diagnostic = json!({
        "code": "input",
        "message": "expected a predicate, which starts with a capital, found `p`",
        "file": "bro\"ken\n.asl",
        "line": 3,
        "column": 8,
    });
    let expected = json!({"verdict": "error", "error": error.trim_end(), "diagnostic": diagnostic});
    assert_eq!((code, parsed(&output)), (2, expected));
}

#[test]
fn each_kind_of_error_has_its_code() {
    let folder = folder();
    folder.shell("truncate -s 1073741825 huge; touch M.hs");
    for (words, exit, code) in [
        ("prove", 2, "usage"),
        ("prove good.asl --no", 2, "usage"),
        ("prove good.asl --budget x", 2, "usage"),
        ("prove idle.asl -o out", 2, "usage"),
        ("show good.asl", 2, "usage"),
        ("prove absent", 2, "io"),
        ("trace absent", 2, "io"),
        ("prove good.asl -o absent/out", 2, "io"),
        ("prove good.asl -o /dev/full", 2, "io"),
        ("import wrong.tstp --from tstp --problem absent", 2, "io"),
        ("prove good.asl --goal P", 2, "input"),
        ("prove M.hs --goal P --ghc absent", 2, "ghc"),
        ("import wrong.tstp --from tstp --problem problem.p", 1, "rejected"),
        ("prove huge", 3, "limit"),
    ] {
        let (found, output, _) = folder.run(&format!("prover {words} --json"));
        let object = parsed(&output);
        assert_eq!(object["verdict"], "error", "{words}");
        let diagnostic = &object["diagnostic"];
        assert_eq!((found, &diagnostic["code"]), (exit, &json!(code)), "{words}");
        let message = diagnostic["message"].as_str().unwrap();
        assert!(!message.is_empty() && !message.starts_with("error") && !message.contains('\n'));
        assert_eq!(diagnostic.get("line").is_some(), code == "rejected", "{words}");
    }
}

#[test]
fn beside_a_certificate_on_standard_output_standard_error_has_only_the_object() {
    let folder = folder();
    for output in ["-o -", "-o-", "--output -", "--output=-", "-o /dev/stdout", "-o piped"] {
        for (input, exit, verdict) in [
            ("good.asl", 0, "proved"),
            ("warned.asl", 0, "proved"),
            ("refuted.asl", 1, "refuted"),
            ("idle.asl", 2, "error"),
            ("bro*.asl", 2, "error"),
            ("absent", 2, "error"),
            ("--no", 2, "error"),
        ] {
            let line = format!("prover prove {input} --json {output} > piped");
            let (found, _, error) = folder.shell(&line);
            assert_eq!((found, &parsed(&error)["verdict"]), (exit, &json!(verdict)), "{line}");
            assert_eq!(parsed(&error).get("warnings").is_some(), input == "warned.asl");
            if exit == 0 {
                assert_eq!(folder.run("kernel check piped").0, 0);
            } else {
                assert!(folder.read("piped").is_empty(), "{line}");
            }
        }
    }
}

#[test]
fn an_interrupted_run_says_so_once() {
    let folder = folder();
    folder.write("M.hs", "");
    // It stands in for GHC, and signals the prover.
    folder.write("ghc", "#!/bin/sh\nkill -TERM $PPID\nexec sleep 60\n");
    let line = "chmod +x ghc; prover prove M.hs --goal P --ghc ./ghc --json";
    let (exit, output, _) = folder.shell(line);
    assert_eq!((exit, &parsed(&output)["diagnostic"]["code"]), (130, &json!("interrupted")));
}
