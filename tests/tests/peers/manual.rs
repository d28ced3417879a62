//! The pages of the manual, with the commands that need other tools.
#![cfg(unix)]

use corec_tests::manual::{Tools, desk, follow, pages};

/// These are followed where their topics are tested.
const ELSEWHERE: [&str; 4] = ["docs/audit.md", "docs/fix.md", "docs/haskell.md", "docs/library.md"];

#[test]
fn each_command_prints_what_its_page_shows() {
    let pages = pages().into_iter().filter(|page| !ELSEWHERE.contains(&&**page));
    let commands = pages.map(|page| follow(&page, &desk(), Tools::All));
    assert!(commands.sum::<usize>() > 30);
}
