//! Haskell modules. `docs/haskell.md` says what is translated, and how.
//!
//! `project` finds and parses the user's modules, and `library` asks GHCi about packages. `scope`
//! gives names their meaning in both, and `translate` makes a problem of what the goals reach.

mod cabal;
mod condition;
pub mod library;
pub mod parse;
pub mod preprocess;
pub mod project;
pub mod reply;
pub mod scope;
pub mod scratch;
pub mod syntax;
pub mod tool;
pub mod translate;

use crate::base::{Error, ErrorKind, Fault, GOAL, Sources, Span};
use crate::logic::Problem;
use library::Library;
use project::{Loader, ModuleId, Project};
use scope::{Home, Scopes};
use std::path::Path;
use tool::{Ghc, Tool};
use translate::{Purpose, Translator};

/// The problem of proving `goals`, which are written as in the module of `file`.
pub fn read(file: &Path, goals: &[&str], ghc: &Ghc) -> Result<(Sources, Problem), Error> {
    if file.extension().is_some_and(|extension| extension == "asl") {
        return Err(not_haskell(file));
    }
    let tool = Tool::new(ghc)?;
    let mut library = Library::new(&tool)?;
    let mut project = Loader::new(&tool, &[file.into()]).load()?;
    if !is_haskell(&project, ModuleId::new(0)) {
        return Err(not_haskell(file));
    }
    let mut parsed = Vec::new();
    for goal in goals {
        let span = project.sources.add_text(GOAL, goal)?;
        let fault = Fault::input(span, "this is not a Haskell constraint");
        parsed.push((
            library.parser.parse_type(goal).ok_or_else(|| project.sources.error(&fault))?,
            span,
        ));
    }
    let mut scopes = Scopes::new(&project, &mut library)?;
    let mut translator = Translator::new(&mut scopes, Purpose::Proving);
    for (goal, span) in &parsed {
        if let Err(fault) = translator.ask(goal, Home::Module(ModuleId::new(0)), *span) {
            translator.scopes.library.check()?;
            return Err(project.sources.error(&fault));
        }
    }
    let mut problem = translator.finish()?.problem;
    problem.notes.extend(tool.version_warning());
    Ok((project.sources, problem))
}

/// The parser passes over what it does not understand, so any text at all would be a module that
/// imports the Prelude.
fn is_haskell(project: &Project, module: ModuleId) -> bool {
    let file = &project.files[module];
    let starts_with_any =
        |text: &str, starts: &[&str]| starts.iter().any(|start| text.starts_with(start));
    let may_splice = file.module.extensions.iter().any(|name| name == "TemplateHaskell");
    let is_of_theory = |&(span, _): &(Span, _)| {
        starts_with_any(project.sources.text(span), &["axiom ", "lemma ", "auto ", "inductive "])
    };
    if !may_splice && file.module.unread.iter().any(is_of_theory) {
        return false;
    }
    let is_named_so = file.path.extension().is_some_and(|end| end == "hs" || end == "lhs");
    let is_header = |line| starts_with_any(line, &["module ", "import ", "{-# LANGUAGE"]);
    let shebang = file.preprocessed.text.lines().next().filter(|line| line.starts_with("#!"));
    let runs_ghc =
        |line: &str| ["ghc", "haskell", "cabal", "stack"].iter().any(|tool| line.contains(tool));
    let has_header = file.preprocessed.text.lines().any(is_header);
    is_named_so || shebang.is_some_and(runs_ghc) || (has_header && file.module.unread.is_empty())
}

fn not_haskell(file: &Path) -> Error {
    let message = format!("--goal goes with a Haskell module, and {file:?} is not one");
    Error::new(ErrorKind::Input, message)
        .with_note("a theory has its goals in the file, each after `auto`")
}
