//! Whether a file is Haskell at all. Any text has an outline, and GHC's own error about a theory
//! or a program in another language would not help.

use super::paths::has_ending;
use super::{ModuleFile, Project};
use crate::base::{Error, ErrorKind};
use crate::haskell::source::tokens::without_comments;
use std::path::Path;

const THEORY_KEYWORDS: [&str; 4] = ["axiom ", "lemma ", "auto ", "inductive "];
const INTERPRETERS: [&str; 4] = ["ghc", "haskell", "cabal", "stack"];

/// Refuses a file whose name shows that it is no module. This needs no GHC.
pub fn check_name(path: &Path) -> Result<(), Error> {
    if has_ending(path, &["asl"]) { Err(not_haskell(path)) } else { Ok(()) }
}

/// Checks the file that the user named.
pub fn check_content(project: &Project) -> Result<(), Error> {
    let file = &project.files[0];
    let is_haskell = has_ending(&file.path, &["hs", "lhs"]) || is_script(file) || has_header(file);
    if is_haskell && !is_theory(file) { Ok(()) } else { Err(not_haskell(&file.path)) }
}

fn is_script(file: &ModuleFile) -> bool {
    let Some(first) = file.preprocessed.text.lines().next() else { return false };
    first.starts_with("#!") && INTERPRETERS.iter().any(|tool| first.contains(tool))
}

fn has_header(file: &ModuleFile) -> bool {
    let module = &file.module;
    let has_import = module.imports.iter().any(|import| !import.extent.range.is_empty());
    module.header.is_some() || has_import || !module.language_pragmas.is_empty()
}

/// Whether it has a theory's declaration that is no Haskell function of the same name.
fn is_theory(file: &ModuleFile) -> bool {
    let is_quoting = |name: &String| name.starts_with("TemplateHaskell") || name == "QuasiQuotes";
    let code = without_comments(&file.preprocessed.text);
    let is_defined = |keyword: &str| {
        let lines = code.lines().filter(|line| line.starts_with(keyword));
        lines.flat_map(str::split_whitespace).any(|word| word == "=" || word == "::")
    };
    let is_declared = |keyword: &&str| code.lines().any(|line| line.starts_with(keyword));
    !file.module.extensions.iter().any(is_quoting)
        && THEORY_KEYWORDS.into_iter().filter(is_declared).any(|keyword| !is_defined(keyword))
}

fn not_haskell(path: &Path) -> Error {
    let message = format!("--goal goes with a Haskell module, and {path:?} is not one");
    Error::new(ErrorKind::Input, message)
        .with_note("a theory has its goals in the file, each after `auto`")
}
