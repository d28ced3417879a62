//! Follows the pages of the manual. `docs/testing.md` says what each kind of block means.

use crate::folder::Folder;
use crate::root;
use std::fs;
use std::path::PathBuf;

/// Stands in for the home folder of cabal. Its configuration names no repository, so nothing is
/// downloaded.
const CABAL_DIR: &str = ".cabal";

/// What a reader of the manual has installed, beside corec.
#[derive(Clone, Copy, PartialEq)]
pub enum Tools {
    /// The blocks that are marked `console tools` are left out.
    OnlyRust,
    /// Every block is run.
    All,
}

/// A fenced block.
pub struct Block<'a> {
    /// The first word after the fence.
    pub language: &'a str,
    /// The second word, which is the name of a file or `tools`.
    pub label: Option<&'a str>,
    /// The lines between the fences.
    pub text: &'a str,
}

/// The path of each page from the root of the checkout, in order.
pub fn pages() -> Vec<String> {
    let entries = fs::read_dir(root().join("docs")).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut pages = Vec::from_iter(names.map(|name| format!("docs/{name}")));
    pages.retain(|page| page.ends_with(".md"));
    pages.extend(["README.md".into(), "fixtures/README.md".into()]);
    pages.sort();
    pages
}

/// The fenced blocks of a page.
pub fn blocks(page: &str) -> impl Iterator<Item = Block<'_>> {
    page.split("```").skip(1).step_by(2).map(|block| {
        let (heading, text) = block.split_once('\n').unwrap();
        let mut words = heading.split(' ');
        Block { language: words.next().unwrap(), label: words.next(), text }
    })
}

/// Whether `printed` is as `shown`, in which each `...` stands for any text.
pub fn is_as_shown(printed: &str, shown: &str) -> bool {
    let Some((start, more)) = shown.split_once("...") else { return printed == shown };
    let (middle, end) = more.rsplit_once("...").unwrap_or(("", more));
    let between = printed.strip_prefix(start).and_then(|rest| rest.strip_suffix(end));
    let Some(mut rest) = between else { return false };
    for part in middle.split("...") {
        let Some((_, after)) = rest.split_once(part) else { return false };
        rest = after;
    }
    true
}

/// A folder with what a reader has at hand: the fixtures, and the script of the tutorial.
#[cfg(unix)]
pub fn desk() -> Folder {
    let folder = Folder::with(&[]);
    folder.write("check-proofs.sh", fs::read(root().join("docs/ci/check-proofs.sh")).unwrap());
    std::os::unix::fs::symlink(root().join("fixtures"), folder.path().join("fixtures")).unwrap();
    folder
}

/// Saves the files of `page` in `folder`, and runs its commands. Returns their number, after each
/// has printed what the page shows.
pub fn follow(page: &str, folder: &Folder, tools: Tools) -> usize {
    let text = fs::read_to_string(root().join(page)).unwrap();
    let mut current = PathBuf::from(".");
    let mut commands = 0;
    folder.write(format!("{CABAL_DIR}/config"), "");
    for block in blocks(&text) {
        match (block.language, block.label) {
            ("console", Some("tools")) if tools == Tools::OnlyRust => {}
            ("console", _) => commands += run(block.text, folder, &mut current),
            (_, Some(name)) => folder.write(name, block.text),
            (_, None) => {}
        }
    }
    commands
}

/// Runs the commands of one block. `current` is where in `folder` the last `cd` has led.
fn run(session: &str, folder: &Folder, current: &mut PathBuf) -> usize {
    let session = format!("\n{session}");
    let exchanges = Vec::from_iter(session.split("\n$ ").skip(1));
    for exchange in &exchanges {
        let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let setup = format!("exec 2>&1; export CABAL_DIR=\"$PWD/{CABAL_DIR}\"");
        let script = format!("{setup}; cd '{}' && {{ {command}\n}}", current.display());
        let (_, printed, _) = folder.shell(&script);
        assert!(is_as_shown(printed.trim_end(), shown.trim_end()), "$ {command}\n{printed}");
        if let Some(next) = command.strip_prefix("cd ") {
            current.push(next);
        }
    }
    exchanges.len()
}
