//! The dictionaries that GHC builds, as proofs. `docs/audit.md` says what is claimed of them.
//!
//! `scan` finds the evidence in GHC's `dump`, `evidence` reads it, and `census` checks that none was
//! missed. `strength` decides which instances are guards, `cycles` puts a guard at the head of each
//! cycle, and `goals` hands the result to the kernel.

mod census;
mod cycles;
mod dump;
mod evidence;
mod goals;
mod library;
mod paradox;
mod places;
mod proof;
mod scan;
mod strength;
mod tokens;
mod types;

use crate::base::{Error, ErrorKind, Sources};
use crate::haskell::ghc::Ghc;
use crate::haskell::project::copy::changes_dumps;
use crate::haskell::project::load::{Boot, Loader};
use crate::logic::Problem;
use dump::Dump;
use places::Places;
use proof::Core;
use scan::{Scanner, is_instance};
use std::path::{Path, PathBuf};
use tokens::Tokens;

/// The nodes that inlining may make, and as many more for each token.
const FUEL: usize = 1_000_000;

struct Module<'a> {
    path: &'a Path,
    dump: &'a Dump,
    tokens: Tokens<'a>,
    places: Places<'a>,
}

pub fn read(files: &[PathBuf], ghc: &Ghc) -> Result<(Sources, Problem), Error> {
    let mut ghc = ghc.clone();
    ghc.arguments.retain(|argument| !argument.to_str().is_some_and(changes_dumps));
    let project = Loader::new(&ghc, files)?.load(Boot::Followed)?;
    let dumps = dump::dump(&project)?;
    let modules = project
        .files
        .indices()
        .zip(&dumps)
        .map(|(id, dump)| (project.files[id].path.as_path(), dump, Places::new(&project, id)));
    let warning = project.tool().version.warning();
    let mut problem =
        translate(modules.collect(), &project.sources).map_err(|error| match &warning {
            Some(warning) => error.with_note(warning),
            None => error,
        })?;
    problem.notes.extend(project.setup.notes.iter().cloned());
    Ok((project.sources, problem))
}

/// One dump as it stands, with no GHC and no source.
#[cfg(feature = "fuzzing")]
pub fn read_dump(bytes: &[u8]) -> Result<(Sources, Problem), Error> {
    let mut sources = Sources::default();
    let mut dump = Dump::default();
    sources.add("dump", bytes)?.text.lines().for_each(|line| dump.add_line(line));
    let problem = translate(vec![(Path::new("dump"), &dump, Places::default())], &sources)?;
    Ok((sources, problem))
}

fn unread(path: &Path, cause: &str) -> Error {
    let message = format!("GHC's dump of {path:?} is missing or not understood: {cause}");
    Error::new(ErrorKind::Limit, message)
}

fn translate(dumps: Vec<(&Path, &Dump, Places)>, sources: &Sources) -> Result<Problem, Error> {
    let mut core = Core::default();
    let mut modules = Vec::new();
    for (path, dump, places) in dumps {
        let tokens =
            Tokens::new(&dump.core).ok_or_else(|| unread(path, "its brackets do not pair"))?;
        core.fuel += FUEL + tokens.len();
        core.declared
            .extend(dump.declared.iter().map(|name| name.trim_matches(['(', ')']).to_owned()));
        modules.push(Module { path, dump, tokens, places });
    }
    // A module may use the instances of any other, so all are declared first.
    for Module { tokens, places, .. } in &modules {
        let locate = |name: &str| places.of_definition(name);
        let mut scanner = Scanner::new(&mut core, tokens, &locate, false);
        for binding in scanner.top_level().iter().filter(|binding| is_instance(binding.name)) {
            let id = scanner.declare(binding);
            let core = &mut *scanner.core;
            let head = binding.signature.clone();
            let start = tokens
                .outermost(head.clone())
                .filter(|&at| tokens.text(at) == "=>" || tokens.text(at).ends_with('.'))
                .last();
            let words = Vec::from_iter(
                (start.map_or(head.start, |at| at + 1)..head.end)
                    .map(|at| tokens::unqualified(tokens.text(at))),
            );
            (core.bindings[id].span, core.bindings[id].instance) =
                places.of_instance(&words).map_or(
                    (core.bindings[id].span, Some(format!("the instance {}", binding.name))),
                    |found| (found.0, Some(found.1)),
                );
            core.instances.insert(binding.name.into(), id);
        }
    }
    for Module { path, dump, tokens, places } in &modules {
        let locate = |name: &str| places.of_definition(name);
        let mut scanner = Scanner::new(&mut core, tokens, &locate, places.has_namesakes);
        scanner.scan();
        let top = scanner.top_level();
        census::check(dump, tokens, &top, &scanner.seen).map_err(|cause| unread(path, &cause))?;
    }
    let own = core.bindings.len();
    core.lift();
    let (strong, obligations) = core.find_strong_instances();
    let unguarded = cycles::Turner::turn_all(&mut core).unguarded;
    let findings = goals::Findings { strong, obligations, unguarded, own, modules: modules.len() };
    goals::problem(core, &findings, sources).map_err(|fault| sources.error(&fault))
}
