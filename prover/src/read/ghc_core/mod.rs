//! The dictionaries that GHC builds, as proofs. `docs/audit.md` says what is claimed of them.
//!
//! `scan` finds the evidence in GHC's dump, and `evidence` reads it. `strength` decides which
//! instances are guards, `cycles` puts a guard at the head of each cycle, and `goals` hands the
//! result to the kernel.

mod cycles;
mod evidence;
mod goals;
mod places;
mod proof;
mod scan;
mod strength;
mod tokens;
mod types;

use super::haskell::project::{Loader, Project};
use super::haskell::scratch::{compile, copy, own_depth};
use super::haskell::tool::{Ghc, Tool};
use crate::base::{Error, ErrorKind, MAX_INPUT_BYTES, Sources};
use crate::logic::Problem;
use places::Places;
use proof::Core;
use scan::{Scanner, is_instance};
use std::path::{Path, PathBuf};
use tokens::Tokens;

/// The desugarer's output before any optimisation is the only one that has every binding with its type.
const FLAGS: [&str; 12] = [
    "-v1",
    "-j1",
    "-fforce-recomp",
    "-ddump-ds-preopt",
    "-dppr-cols=1000000",
    "-dsuppress-idinfo",
    "-dsuppress-coercions",
    "-dsuppress-ticks",
    "-dsuppress-timestamps",
    "-dno-suppress-uniques",
    "-fprint-explicit-kinds",
    "-fprint-explicit-foralls",
];
/// The nodes that inlining may make, and as many more for each token.
const FUEL: usize = 1_000_000;

pub fn read(files: &[PathBuf], ghc: &Ghc) -> Result<(Sources, Problem), Error> {
    let tool = Tool::new(ghc)?;
    let project = Loader::new(&tool, files).load()?;
    let dumps = dump(&tool, &project)?;
    let modules = project.files.indices().zip(&dumps).map(|(id, dump)| {
        (project.files[id].path.as_path(), dump.as_str(), Places::new(&project, id))
    });
    let mut problem = translate(modules.collect(), &project.sources).map_err(|error| match tool
        .version_warning()
    {
        Some(warning) => error.with_note(&warning),
        None => error,
    })?;
    problem.notes.extend(tool.version_warning());
    Ok((project.sources, problem))
}

/// The Core of each module.
fn dump(tool: &Tool, project: &Project) -> Result<Vec<String>, Error> {
    copy(tool, project, |module| own_depth(tool, &project.files[module]))?;
    let (mut dumps, mut current, mut is_core, mut size) =
        (vec![String::new(); project.files.len()], None, false, 0);
    let complaints =
        compile(tool, project, &Vec::from_iter(project.files.indices()), &FLAGS, |line| {
            if let Some((_, rest)) =
                line.split_once("] Compiling ").filter(|_| line.starts_with('['))
            {
                (current, is_core) = (
                    rest.split_whitespace().next().and_then(|name| project.by_name.get(name)),
                    false,
                );
            } else if line.starts_with("=====") || line.starts_with("------") {
                is_core = line.contains("Desugar (before");
            } else if let Some(module) = current.filter(|_| is_core && size <= MAX_INPUT_BYTES) {
                size += line.len() + 1;
                dumps[module.index()].extend([&line, "\n"]);
            }
        })?;
    if let Some(complaint) = complaints.first() {
        let message = format!("GHC does not accept the modules\n{}", complaint.show(project));
        let place = project.sources.locate(complaint.span(project));
        return Err(Error::new(ErrorKind::Input, message).at(place));
    } else if size > MAX_INPUT_BYTES {
        return Err(Error::new(
            ErrorKind::Limit,
            format!("GHC's dump is over the limit of {MAX_INPUT_BYTES} bytes"),
        ));
    }
    Ok(dumps)
}

/// One dump as it stands, with no GHC and no source.
#[cfg(feature = "fuzzing")]
pub fn read_dump(dump: &[u8]) -> Result<(Sources, Problem), Error> {
    let mut sources = Sources::default();
    let text = sources.add("dump", dump)?.text.clone();
    let problem = translate(vec![(Path::new("dump"), &text, Places::default())], &sources)?;
    Ok((sources, problem))
}

fn translate(dumps: Vec<(&Path, &str, Places)>, sources: &Sources) -> Result<Problem, Error> {
    let (mut core, mut modules) = (Core::default(), Vec::new());
    for (path, dump, places) in dumps {
        let unread = || {
            Error::new(
                ErrorKind::Limit,
                format!("GHC's dump of {path:?} is missing or not understood"),
            )
        };
        let tokens =
            Tokens::new(dump).filter(|_| dump.contains("Result size of")).ok_or_else(unread)?;
        core.fuel += FUEL + tokens.len();
        modules.push((tokens, places));
    }
    // A module may use the instances of any other, so all are declared first.
    for (tokens, places) in &modules {
        let locate = |name: &str| places.of_definition(name);
        let mut scanner = Scanner::new(&mut core, tokens, &locate, false);
        for binding in scanner.top_level().iter().filter(|binding| is_instance(binding.name)) {
            let id = scanner.declare(binding);
            let (core, head) = (&mut *scanner.core, binding.signature.clone());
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
    for (tokens, places) in &modules {
        Scanner::new(&mut core, tokens, &|name| places.of_definition(name), places.has_namesakes)
            .scan();
    }
    let own = core.bindings.len();
    core.lift();
    let (strong, obligations) = core.find_strong_instances();
    let unguarded = cycles::Turner::turn_all(&mut core).unguarded;
    let findings = goals::Findings { strong, obligations, unguarded, own, modules: modules.len() };
    goals::problem(core, &findings, sources).map_err(|fault| sources.error(&fault))
}
