//! The manual is true: its commands print what it shows, and its links lead somewhere.
#![cfg(unix)]

use crate::{fixture, prove};
use corec_tests::folder::Folder;
use corec_tests::manual::{blocks, follow};
use corec_tests::root;
use std::fs;
use std::path::PathBuf;

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let docs = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    docs.chain(["README.md", "fixtures/README.md"].map(|name| root().join(name))).collect()
}

#[test]
fn the_tutorial_prints_what_it_shows_and_its_job_fails_on_a_broken_source() {
    let folder = Folder::with(&[("check-proofs.sh", &fixture("../docs/ci/check-proofs.sh"))]);
    assert!(follow("tutorial.md", &folder) > 5);
    let job = fixture("../docs/ci/proofs.yml");
    let step = job.rsplit("- run: ").next().unwrap();
    let source = folder.text("perfect.asl");
    let exit_with = |source: &str| {
        folder.write("perfect.asl", source);
        folder.shell(step).0
    };
    let unused = "axiom Eq Bool\n";
    let goal = "auto more : Eq (Int, Int)\n";
    assert_eq!(exit_with(&format!("{unused}{source}{goal}")), 0);
    assert_eq!(exit_with(&source.replace("Eq Int", "Eq Bool")), 1);
    assert_eq!(exit_with(&source.replace("Eq Int", "Eq a")), 1);
}

#[test]
fn the_worked_examples_print_what_they_show() {
    for page in ["search.md", "prover.md", "audit.md", "fuzzing.md"] {
        assert!(follow(page, &Folder::with(&[])) > 0);
    }
}

#[test]
fn the_source_in_the_manual_is_proved() {
    for page in ["prover.md", "other-tools.md", "programs.md"] {
        let text = fixture(&format!("../docs/{page}"));
        for (_, source) in blocks(&text).filter(|(kind, _)| *kind == "haskell") {
            let report = prove(source);
            assert!(report.certificate().is_some(), "{}", report.text());
        }
    }
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        for link in text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let target = fs::read(target).unwrap_or_else(|_| panic!("{page:?}: {link}"));
            let is_anchor = |line: &str| {
                let words = line.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
                line.starts_with('#') && words.replace(['`', '\'', ','], "") == anchor
            };
            let has_anchor = String::from_utf8_lossy(&target).lines().any(is_anchor);
            assert!(anchor.is_empty() || has_anchor, "{page:?}: {link}");
        }
    }
}
