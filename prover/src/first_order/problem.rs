//! The problem file and its includes, which alone say what is assumed and what is to be proved.

use super::formula::Formula;
use super::language::TstpLanguage;
use super::syntax::{Annotated, Include, Item, Parser};
use crate::base::{Error, Fault, MAX_INPUT_BYTES, Source, Sources, Span, printable};
use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};

const ASSUMED_ROLES: [&str; 9] = [
    "axiom",
    "hypothesis",
    "definition",
    "assumption",
    "lemma",
    "theorem",
    "corollary",
    "negated_conjecture",
    "plain",
];

pub fn is_conjecture(role: &str) -> bool {
    role == "conjecture" || role == "question"
}

/// A formula of the problem.
pub struct InputFormula {
    pub name: String,
    pub is_conjecture: bool,
    pub is_cnf: bool,
    pub formula: Formula,
    pub formula_span: Span,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct ProblemFile {
    path: PathBuf,
    /// The names of the formulas to take, if not all.
    selection: Option<BTreeSet<String>>,
}

/// The formulas of a file come before those that it includes.
pub fn read_problem(
    path: &Path,
    sources: &mut Sources,
    language: &mut TstpLanguage,
) -> Result<Vec<InputFormula>, Error> {
    let mut inputs = Vec::new();
    let mut files =
        indexmap::IndexSet::from([ProblemFile { path: path.to_owned(), selection: None }]);
    let mut next = 0;
    while let Some(file) = files.get_index(next).cloned() {
        next += 1;
        let bytes = read(&file.path).map_err(|cause| Error::io("read", &file.path, cause))?;
        let source = sources.add(&file.path.to_string_lossy(), &bytes)?;
        let included = file.read_items(source, language, &mut inputs);
        files.extend(included.map_err(|fault| sources.error(&fault))?);
    }
    Ok(inputs)
}

fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(MAX_INPUT_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl ProblemFile {
    fn selects(&self, name: &str) -> bool {
        self.selection.as_ref().is_none_or(|names| names.contains(name))
    }

    /// Adds its formulas to `inputs`, and returns the files that it includes.
    fn read_items(
        &self,
        source: &Source,
        language: &mut TstpLanguage,
        inputs: &mut Vec<InputFormula>,
    ) -> Result<Vec<ProblemFile>, Fault> {
        let mut included = Vec::new();
        let mut parser = Parser::for_problem(source);
        while let Some(item) = parser.item(language)? {
            match item {
                Item::Annotated(written) if self.selects(&written.name) => {
                    inputs.push(input(written)?);
                }
                Item::Annotated(_) => {}
                Item::Include(include) => included.push(self.included(include)?),
            }
        }
        Ok(included)
    }

    /// It is looked for beside this file, under `$TPTP`, and at the root of a tree laid out as
    /// TPTP's.
    fn included(&self, include: Include) -> Result<ProblemFile, Fault> {
        let beside = self.path.parent().unwrap_or(Path::new(""));
        let mut folders = vec![beside.to_owned()];
        folders.extend(std::env::var_os("TPTP").map(PathBuf::from));
        folders.extend([beside.join(".."), beside.join("../.."), PathBuf::new()]);
        let mut paths = folders.iter().map(|folder| folder.join(&include.file));
        let Some(path) = paths.find(|path| path.is_file()) else {
            let message = "this file is not found, beside the problem or under $TPTP";
            return Err(Fault::input(include.span, message));
        };
        let selection = match include.selection {
            Some(names) => Some(names.into_iter().filter(|name| self.selects(name)).collect()),
            None => self.selection.clone(),
        };
        Ok(ProblemFile { path: path.canonicalize().unwrap_or(path), selection })
    }
}

fn input(written: Annotated) -> Result<InputFormula, Fault> {
    let Annotated { name, role, is_cnf, formula, formula_span, .. } = written;
    if !is_conjecture(role) && !ASSUMED_ROLES.contains(&role) {
        let message = format!(
            "`{}` has the role `{}`, so it is neither assumed nor to be proved",
            printable(&name),
            printable(role)
        );
        return Err(Fault::input(written.span, message));
    }
    Ok(InputFormula { name, is_conjecture: is_conjecture(role), is_cnf, formula, formula_span })
}
