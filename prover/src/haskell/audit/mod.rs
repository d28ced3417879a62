//! The dictionaries that GHC builds, as proofs. `docs/audit.md` says what is claimed of them.
//!
//! `scan` finds the evidence in GHC's `dump`, `evidence` reads it, and `census` checks that none
//! was missed. `strength` decides which instances are guards, `cycles` puts a guard at the head of
//! each cycle, and `goals` hands the result to the kernel.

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
use std::ops::Range;
use std::path::{Path, PathBuf};
use tokens::CoreTokens;

/// The nodes that inlining may make, and as many more for each token.
const FUEL: usize = 1_000_000;

struct DumpedModule<'a> {
    path: &'a Path,
    dump: &'a Dump,
    tokens: CoreTokens<'a>,
    places: Places<'a>,
}

impl<'a> DumpedModule<'a> {
    fn new(path: &'a Path, dump: &'a Dump, places: Places<'a>) -> Result<Self, Error> {
        let tokens =
            CoreTokens::new(&dump.core).ok_or_else(|| unread(path, "its brackets do not pair"))?;
        Ok(DumpedModule { path, dump, tokens, places })
    }

    /// Gives each instance a binding, with no body yet.
    fn declare_instances(&self, core: &mut Core) {
        let locate = |name: &str| self.places.of_definition(name);
        let mut scanner = Scanner::new(core, &self.tokens, &locate, false);
        for binding in scanner.top_level().iter().filter(|binding| is_instance(binding.name)) {
            let id = scanner.declare(binding);
            let declared = &mut scanner.core.bindings[id];
            if let Some(found) =
                self.places.of_instance(&self.head_words(binding.signature.clone()))
            {
                declared.span = found.span;
                declared.instance = Some(found.text.clone());
            } else {
                declared.instance = Some(format!("the instance {}", binding.name));
            }
            scanner.core.instances.insert(binding.name.into(), id);
        }
    }

    /// The words of the type of an instance that follow its quantifiers and its context.
    fn head_words(&self, signature: Range<usize>) -> Vec<&'a str> {
        let tokens = &self.tokens;
        let ends_prefix = |&at: &usize| tokens.text(at) == "=>" || tokens.text(at).ends_with('.');
        let last = tokens.outermost(signature.clone()).filter(ends_prefix).last();
        let start = last.map_or(signature.start, |at| at + 1);
        (start..signature.end).map(|at| tokens::unqualified(tokens.text(at))).collect()
    }

    /// Reads all evidence, and checks that none was missed.
    fn scan(&self, core: &mut Core) -> Result<(), Error> {
        let locate = |name: &str| self.places.of_definition(name);
        let mut scanner = Scanner::new(core, &self.tokens, &locate, self.places.has_namesakes);
        scanner.scan();
        let top = scanner.top_level();
        census::check(self.dump, &self.tokens, &top, &scanner.seen)
            .map_err(|cause| unread(self.path, &cause))
    }
}

pub fn read(files: &[PathBuf], ghc: &Ghc) -> Result<(Sources, Problem), Error> {
    let mut ghc = ghc.clone();
    ghc.arguments.retain(|argument| !argument.to_str().is_some_and(changes_dumps));
    let project = Loader::new(&ghc, files)?.load(Boot::Followed)?;
    let dumps = dump::dump(&project)?;
    let mut modules = Vec::new();
    for (id, dump) in project.files.indices().zip(&dumps) {
        modules.push(DumpedModule::new(&project.files[id].path, dump, Places::new(&project, id)));
    }
    let warning = project.tool().version.warning();
    let mut problem = translate(modules, &project.sources).map_err(|error| match &warning {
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
    for line in sources.add("dump", bytes)?.text.lines() {
        dump.add_line(line);
    }
    let problem =
        translate([DumpedModule::new(Path::new("dump"), &dump, Places::default())], &sources)?;
    Ok((sources, problem))
}

fn unread(path: &Path, cause: &str) -> Error {
    let message = format!("GHC's dump of {path:?} is missing or not understood: {cause}");
    Error::new(ErrorKind::Limit, message)
}

fn translate<'a>(
    modules: impl IntoIterator<Item = Result<DumpedModule<'a>, Error>>,
    sources: &Sources,
) -> Result<Problem, Error> {
    let modules: Vec<DumpedModule> = modules.into_iter().collect::<Result<_, _>>()?;
    let mut core = Core::default();
    for DumpedModule { dump, tokens, .. } in &modules {
        core.fuel += FUEL + tokens.len();
        core.declared
            .extend(dump.declared.iter().map(|name| name.trim_matches(['(', ')']).to_owned()));
    }
    // A module may use the instances of any other, so all are declared first.
    for module in &modules {
        module.declare_instances(&mut core);
    }
    for module in &modules {
        module.scan(&mut core)?;
    }
    let own = core.bindings.len();
    core.lift();
    let (strong, obligations) = core.find_strong_instances();
    let unguarded = cycles::Turner::turn_all(&mut core).unguarded;
    let findings = goals::Findings { strong, obligations, unguarded, own, modules: modules.len() };
    goals::problem(core, &findings, sources).map_err(|fault| sources.error(&fault))
}
