//! The manual is true: its commands print what it shows, and its links lead somewhere.
#![cfg(unix)]

use crate::{fixture, prove};
use corec_tests::manual::{Tools, blocks, desk, follow, is_as_shown, pages};
use corec_tests::root;
use std::fs;

#[test]
fn the_tutorial_prints_what_it_shows_and_its_job_fails_on_a_broken_source() {
    let folder = desk();
    assert!(follow("docs/tutorial.md", &folder, Tools::OnlyRust) > 5);
    let job = fixture("../docs/ci/proofs.yml");
    let step = job.rsplit("- run: ").next().unwrap();
    let source = folder.text("perfect.asl");
    let exit_with = |source: &str| {
        folder.write("perfect.asl", source);
        let (exit, ..) = folder.shell(step);
        exit
    };
    let unused = "axiom Eq Bool\n";
    let goal = "auto more : Eq (Int, Int)\n";
    assert_eq!(exit_with(&format!("{unused}{source}{goal}")), 0);
    assert_eq!(exit_with(&source.replace("Eq Int", "Eq Bool")), 1);
    assert_eq!(exit_with(&source.replace("Eq Int", "Eq a")), 1);
}

#[test]
fn each_command_that_needs_only_rust_prints_what_its_page_shows() {
    let commands = pages().into_iter().map(|page| follow(&page, &desk(), Tools::OnlyRust));
    assert!(commands.sum::<usize>() > 30);
}

/// `.ci/run` runs the `sh` blocks of the README, and the other two pages say that theirs take long.
#[test]
fn no_command_stands_outside_the_blocks_that_are_run() {
    let may_have_sh = ["README.md", "docs/performance.md", "docs/testing.md"];
    for page in pages() {
        let text = fs::read_to_string(root().join(&page)).unwrap();
        let has_sh = blocks(&text).any(|block| block.language == "sh" && block.label.is_none());
        assert_eq!(has_sh, may_have_sh.contains(&&*page), "{page}");
        for line in text.split("```").step_by(2).flat_map(str::lines) {
            let starts = ["    prover ", "    kernel ", "    cargo ", "    cabal ", "$ "];
            assert!(!starts.iter().any(|start| line.starts_with(start)), "{page}: {line}");
        }
    }
}

#[test]
fn only_three_dots_stand_for_other_text() {
    assert!(is_as_shown("one\ntwo\nthree", "one\n...\nthree"));
    assert!(is_as_shown("one two three", "...two..."));
    assert!(!is_as_shown("one\ntwo", "one"));
    assert!(!is_as_shown("one two three", "...three...two..."));
    assert!(!is_as_shown("one", "one...one"));
}

#[test]
fn the_source_in_the_manual_is_proved() {
    let page = fixture("../docs/prover.md");
    let unnamed =
        blocks(&page).filter(|block| block.language == "haskell" && block.label.is_none());
    let reports = Vec::from_iter(unnamed.map(|block| prove(block.text)));
    assert!(reports.len() > 3);
    for report in reports {
        assert!(report.certificate().is_some(), "{}", report.text());
    }
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    for page in pages().into_iter().map(|page| root().join(page)) {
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
