//! The advice after a pin that does not fit, tested by following it.

use crate::command::{folder, run};
use std::fs;
use std::path::Path;
use std::process::Command;
use tempfile::TempDir;

const OLD: &str = "axiom k : P\nlemma p : P\n";

/// Runs a line in a shell that finds our kernel. Gives the exit code and both outputs together.
fn shell(folder: &TempDir, line: &str) -> (i32, String) {
    let bin = Path::new(env!("CARGO_BIN_EXE_kernel")).parent().unwrap();
    let path = format!("{}:{}", bin.display(), std::env::var("PATH").unwrap());
    let mut command = Command::new("sh");
    command.args(["-c", &format!("exec 2>&1; {line}")]).env("PATH", path);
    let output = command.current_dir(folder.path()).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

/// The advice that `line` gets with its rejection.
fn advice(folder: &TempDir, line: &str) -> Option<String> {
    let (code, output) = shell(folder, line);
    assert_eq!(code, 1, "{output}");
    output.lines().find_map(|line| line.strip_prefix("help: ")).map(String::from)
}

/// Runs the command that `line` is advised, and gives it.
fn follow(folder: &TempDir, line: &str) -> String {
    let advice = advice(folder, line).unwrap();
    let (_, command) = advice.split_once(": ").unwrap();
    assert_eq!(shell(folder, command), (0, String::new()));
    command.into()
}

fn write(folder: &TempDir, name: &str, text: &str) {
    fs::write(folder.path().join(name), text).unwrap();
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn a_bare_statement_is_pinned_again_in_place() {
    for flag in ["--covers", "--statement"] {
        let folder = folder();
        write(&folder, "pin", "axiom k : forall x0 . P x0\nlemma p : P\n");
        let check = format!("kernel check cycle {flag} pin --max-work 1000");
        assert_eq!(follow(&folder, &check), "kernel statement cycle --max-work 1000 > pin");
        assert_eq!(shell(&folder, &check).0, 0);
    }
}

#[test]
fn the_pin_that_did_not_fit_is_the_one_advised() {
    let folder = folder();
    write(&folder, "right", &run(&folder, "statement cycle").1);
    let check = "kernel check cycle --statement right --covers pin";
    assert_eq!(follow(&folder, check), "kernel statement cycle > pin");
}

#[test]
fn a_pin_with_more_in_it_is_never_overwritten() {
    for kept in
        [format!("-- Reviewed.\n{OLD}"), format!("Notes\n{OLD}"), "axiom k : P -- a\n".into()]
    {
        let folder = folder();
        write(&folder, "pin", &kept);
        for new in ["pin.statement", "pin.new1.statement", "pin.new2.statement"] {
            let command = follow(&folder, "kernel check cycle --covers pin");
            assert_eq!(command, format!("kernel statement cycle > {new}"));
            assert_eq!(run(&folder, &format!("check cycle --covers {new}")).0, 0);
        }
        assert_eq!(read(&folder, "pin"), kept);
    }
}

#[test]
fn a_pin_that_other_certificates_share_is_never_overwritten() {
    let folder = folder();
    let command = follow(&folder, "kernel check fact cycle none --covers pin");
    assert_eq!(command, "kernel statement cycle > pin.statement");
    assert_eq!(read(&folder, "pin"), OLD);
}

#[test]
fn a_certificate_or_a_source_is_no_pin() {
    let folder = folder();
    let command = follow(&folder, "kernel check fact --covers fact");
    assert_eq!(command, "kernel statement fact > fact.statement");
    assert_eq!(run(&folder, "check fact --covers fact.statement").0, 0);
    for (name, text) in
        [("a", "axiom P\n"), ("a", "auto p : P\n"), ("a", "axiom k : P (xs)\n"), ("a.asl", OLD)]
    {
        write(&folder, name, text);
        let expected = format!(
            "the pin looks like source; save its statement, and give that file as the pin: \
             prover statement {name} > a.statement"
        );
        assert_eq!(advice(&folder, &format!("kernel check cycle --covers {name}")), Some(expected));
    }
}

#[test]
fn a_digest_is_made_again() {
    let folder = folder();
    let advice = advice(&folder, &format!("kernel check fact --expect {}", "0".repeat(64)));
    let command = "kernel statement fact | sha256sum";
    assert_eq!(advice, Some(format!("if the change is meant, pin again: {command}")));
}

#[test]
fn names_are_quoted() {
    let folder = folder();
    fs::copy(folder.path().join("cycle"), folder.path().join("-a")).unwrap();
    write(&folder, "it's $(a) pin", OLD);
    let check = r#"kernel check --covers "it's \$(a) pin" -- -a"#;
    assert_eq!(follow(&folder, check), r"kernel statement ./-a > 'it'\''s $(a) pin'");
    assert_eq!(shell(&folder, check).0, 0);
}

#[test]
fn no_command_is_offered_that_would_fail() {
    let folder = folder();
    write(&folder, "a\u{1b}", OLD);
    for check in [
        "touch ./-; kernel check - --covers pin < cycle",
        "kernel check /dev/stdin --covers pin < cycle",
        "kernel check cycle --covers a\u{1b}",
        "kernel check none --covers pin --max-print 25",
        "kernel check cycle --covers pin --json",
        "kernel check bad --covers pin",
    ] {
        assert_eq!(advice(&folder, check), None, "{check}");
    }
    let command = follow(&folder, "kernel check cycle --covers - < pin");
    assert_eq!(command, "kernel statement cycle > new.statement");
}
