//! Has GHC print the Core of each module, and what it knows of the module besides.

use crate::base::{Error, ErrorKind, MAX_INPUT_BYTES};
use crate::haskell::project::Project;
use crate::haskell::project::compile::{compile, prepare};
use crate::haskell::project::copy::{Changes, own_depth};

/// The desugarer's output before any optimisation is the only one that has every binding with its
/// type.
const FLAGS: [&str; 13] = [
    "-v1",
    "-j1",
    "-fforce-recomp",
    "-ddump-types",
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

#[derive(Clone, Default)]
pub struct Dump {
    pub core: String,
    /// The class instances that the type checker has listed.
    pub instances: usize,
    /// The classes and types that the module declares.
    pub declared: Vec<String>,
    section: DumpSection,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum DumpSection {
    Core,
    Types,
    Instances,
    #[default]
    Other,
}

impl Dump {
    pub fn add_line(&mut self, line: &str) {
        if line.starts_with("=====") || line.starts_with("------") {
            let is_core = line.contains("Desugar (before");
            self.section = if is_core { DumpSection::Core } else { DumpSection::Other };
        } else if self.section == DumpSection::Core {
            self.core.extend([line, "\n"]);
        } else if !line.starts_with(' ') {
            self.section = match line {
                "TYPE CONSTRUCTORS" => DumpSection::Types,
                "CLASS INSTANCES" => DumpSection::Instances,
                _ => DumpSection::Other,
            };
        } else if self.section == DumpSection::Instances {
            self.instances += usize::from(line.starts_with("  instance"));
        } else if self.section == DumpSection::Types {
            // As in `class Named{1} :: * -> Constraint`.
            let name = line.split_once('{').and_then(|(start, _)| start.rsplit(' ').next());
            self.declared.extend(name.map(str::to_owned));
        }
    }
}

/// The dump of each module, in order.
pub fn dump(project: &Project) -> Result<Vec<Dump>, Error> {
    prepare(project, |file| Changes { depth: own_depth(project, file), ..Changes::default() })?;
    let mut dumps = vec![Dump::default(); project.files.len()];
    let mut current = None;
    let mut size = 0;
    let modules = Vec::from_iter(project.files.indices());
    let complaints = compile(project, &modules, &FLAGS, |line| {
        if line.starts_with('[')
            && let Some((_, rest)) = line.split_once("] Compiling ")
        {
            current = rest.split_whitespace().next().and_then(|name| project.by_name.get(name));
        } else if size <= MAX_INPUT_BYTES
            && let Some(module) = current
        {
            size += line.len() + 1;
            dumps[module.index()].add_line(&line);
        }
    })?;
    if let Some(complaint) = complaints.first() {
        return Err(complaint.refusal(project));
    }
    if size > MAX_INPUT_BYTES {
        let message = format!("GHC's dump is over the limit of {MAX_INPUT_BYTES} bytes");
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(dumps)
}
