//! The tests that need other tools: GHC, cabal, Coq, E, SWI-Prolog, Graphviz and Chromium.
//! `COREC_SCALE` multiplies the number of generated cases.

mod exports;
mod prolog;

use std::path::Path;
use std::process::Command;

struct Ran {
    code: i32,
    stdout: String,
    stderr: String,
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
