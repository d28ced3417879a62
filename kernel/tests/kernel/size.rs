//! The trusted code stays small enough to audit in one sitting.

use crate::workspace;
use std::fs;
use std::path::PathBuf;

fn lines_of_code(path: PathBuf) -> usize {
    fs::read_to_string(path)
        .unwrap()
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with("//"))
        .count()
}

#[test]
fn the_rules_have_at_most_400_lines_and_all_that_checking_runs_1300() {
    let files = ["certs/src", "kernel/src"]
        .into_iter()
        .flat_map(|folder| fs::read_dir(workspace(folder)).unwrap());
    let all: usize = files
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file() && !path.ends_with("builder.rs"))
        .map(lines_of_code)
        .sum();
    let rules: usize =
        ["kernel/src/rules.rs", "kernel/src/formula.rs", "kernel/src/substitution.rs"]
            .map(workspace)
            .map(lines_of_code)
            .iter()
            .sum();
    assert!(rules <= 400 && all <= 1300, "{rules} and {all}");
}
