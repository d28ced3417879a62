//! The tests that need other tools: GHC, cabal, Coq, E, SWI-Prolog, Graphviz, Chromium and cargo.
//! `COREC_SCALE` multiplies the number of generated cases.

mod audit;
mod cabal;
mod dependent;
mod eprover;
mod exports;
mod fix;
mod harm;
mod haskell;
mod manual;
mod page;
mod prolog;
mod refute;
mod repairs;
mod soundness;
mod verdicts;

use corec_tests::folder::Outcome;
use std::path::Path;
use std::process::Command;

struct Ran {
    code: i32,
    stdout: String,
    stderr: String,
}

/// The folders of `fixtures/haskell` that have a file of this name.
fn haskell_cases(with: &str) -> Vec<String> {
    let entries = std::fs::read_dir(corec_tests::root().join("fixtures/haskell")).unwrap();
    let folders =
        entries.map(|entry| entry.unwrap()).filter(|entry| entry.path().join(with).exists());
    let names =
        Vec::from_iter(folders.map(|entry| format!("haskell/{}", entry.file_name().display())));
    assert!(!names.is_empty());
    names
}

/// The exit code is this, and each of `parts` has been printed.
#[track_caller]
fn assert_says((found, output, error): Outcome, code: i32, parts: &[&str]) {
    let said = output + &error;
    assert!(found == code && parts.iter().all(|part| said.contains(part)), "exit {found}\n{said}");
}

/// The first two numbers of GHC's version.
fn ghc_series() -> [u32; 2] {
    let version = run(Path::new("."), &["ghc", "--numeric-version"]).stdout;
    let mut numbers = version.split('.').map(|number| number.parse().unwrap());
    [numbers.next().unwrap(), numbers.next().unwrap()]
}

fn scale() -> u64 {
    std::env::var("COREC_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// Runs a command in `folder`, for at most five minutes.
fn run(folder: &Path, words: &[&str]) -> Ran {
    let output =
        Command::new("timeout").arg("300").args(words).current_dir(folder).output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Ran { code: output.status.code().unwrap_or(-1), stdout, stderr }
}
