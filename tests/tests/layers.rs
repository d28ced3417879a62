//! The layout of the prover is as `docs/architecture.md` draws it: its folders import one way only,
//! no files import each other, and a type's name means one thing.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// The folders that the three products build on. Each may name those before it.
const CORE: [&str; 4] = ["base", "logic", "search", "certify"];
/// A reader knows nothing of the search.
const OF_READERS: &[&str] = &["base", "logic"];

/// Each part, and the folders that it may name beside its own. The first part that fits counts.
const LAYERS: [(&str, &[&str]); 15] = [
    ("base", &[]),
    ("logic", &["base"]),
    ("search", &["base", "logic"]),
    ("certify", &["base", "logic", "search"]),
    ("report", &CORE),
    ("asl/program", &CORE),
    ("asl", OF_READERS),
    ("haskell/goals.rs", &CORE),
    ("haskell/fix", &CORE),
    ("haskell", OF_READERS),
    ("first_order", OF_READERS),
    ("samples", &["base", "logic", "certify"]),
    ("fuzz", &["base", "certify", "report", "samples"]),
    ("generators", &["certify", "report", "samples"]),
    ("bin", &[]),
];

/// The names of roles, which a file gives to a type that has that role there. `Theory` is public in
/// `generators`, and so has to stay.
const SHARED_NAMES: [&str; 8] =
    ["Frame", "Lexer", "Open", "Parser", "Piece", "Task", "Theory", "Token"];

/// A file of the prover, without its comments and its unit tests.
struct Module {
    /// Its path below `prover/src`.
    path: PathBuf,
    /// The names that lead to it from the root of its crate, as in `search::decide`.
    names: Vec<String>,
    code: String,
}

/// For each file or folder, those beside it that it names.
type Imports = BTreeMap<String, BTreeSet<String>>;

impl Module {
    fn new(path: &Path, source: &str) -> Self {
        let stem = path.with_extension("");
        let parts = stem.iter().map(|part| part.to_str().unwrap().to_owned());
        let names = parts.filter(|part| !["mod", "lib", "main"].contains(&&**part)).collect();
        let code = source.split("#[cfg(test)]\nmod tests").next().unwrap();
        let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
        Module { path: path.into(), names, code: Vec::from_iter(lines).join("\n") }
    }

    /// Each path that starts with `crate` or `super`, from the root and up to any `{`.
    fn paths(&self) -> Vec<Vec<String>> {
        let is_apart = |letter: char| !letter.is_alphanumeric() && !"_:".contains(letter);
        let mut paths = Vec::new();
        for word in self.code.split(is_apart) {
            if !word.starts_with("crate::") && !word.starts_with("super::") {
                continue;
            }
            let mut path = self.names.clone();
            for part in word.split("::") {
                match part {
                    "crate" => path.truncate(if self.path.starts_with("bin") { 2 } else { 0 }),
                    "super" => drop(path.pop()),
                    _ => path.push(part.to_owned()),
                }
            }
            paths.push(path);
        }
        paths
    }

    /// The names of the types that it defines.
    fn types(&self) -> impl Iterator<Item = &str> {
        self.code.lines().filter_map(|line| {
            let line =
                line.strip_prefix("pub ").or(line.strip_prefix("pub(super) ")).unwrap_or(line);
            let (keyword, rest) = line.split_once(' ')?;
            let name = rest.split(|letter: char| !letter.is_alphanumeric()).next()?;
            ["struct", "enum", "type", "trait"].contains(&keyword).then_some(name)
        })
    }
}

fn modules() -> Vec<Module> {
    let root = corec_tests::root().join("prover/src");
    let mut modules = Vec::new();
    let mut todo = vec![root.clone()];
    while let Some(path) = todo.pop() {
        if path.is_dir() {
            todo.extend(fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let source = fs::read_to_string(&path).unwrap();
            modules.push(Module::new(path.strip_prefix(&root).unwrap(), &source));
        }
    }
    modules
}

fn imports(modules: &[Module]) -> Imports {
    let mut imports = Imports::new();
    for module in modules {
        for path in module.paths() {
            let shared =
                module.names.iter().zip(&path).take_while(|(own, used)| own == used).count();
            if let (Some(own), Some(used)) = (module.names.get(..=shared), path.get(..=shared)) {
                imports.entry(own.join("::")).or_default().insert(used.join("::"));
            }
        }
    }
    imports
}

/// The files and folders that come back to themselves by what they import.
fn on_cycles(imports: &Imports) -> Vec<&str> {
    let comes_back = |start: &str| {
        let mut seen = BTreeSet::new();
        let mut todo = vec![start];
        while let Some(importer) = todo.pop() {
            let used = imports.get(importer).into_iter().flatten().map(String::as_str);
            todo.extend(used.filter(|&used| seen.insert(used)));
        }
        seen.contains(start)
    };
    imports.keys().map(String::as_str).filter(|start| comes_back(start)).collect()
}

#[test]
fn a_folder_names_only_those_that_it_builds_on() {
    for module in modules().iter().filter(|module| module.path.iter().count() > 1) {
        let layer = LAYERS.iter().find(|(part, _)| module.path.starts_with(part));
        let (_, allowed) = layer.unwrap_or_else(|| panic!("{:?} is in no layer", module.path));
        for path in module.paths() {
            let is_allowed = path[0] == module.names[0] || allowed.contains(&&*path[0]);
            assert!(is_allowed, "{:?} names `{}`", module.path, path[0]);
        }
    }
}

#[test]
fn no_files_import_each_other() {
    assert_eq!(on_cycles(&imports(&modules())), [""; 0]);
}

#[test]
fn only_one_file_runs_ghc() {
    let modules = modules();
    let starters = modules.iter().filter(|module| module.code.contains("Command::new"));
    let starters = BTreeSet::from_iter(starters.map(|module| module.names.join("::")));
    assert_eq!(Vec::from_iter(starters), ["fuzz::checker", "haskell::ghc"]);
}

#[test]
fn no_two_types_have_one_name() {
    let modules = modules();
    let mut homes = BTreeMap::new();
    for module in &modules {
        for name in module.types().filter(|name| !SHARED_NAMES.contains(name)) {
            let other = homes.insert(name, &module.path);
            assert_eq!(other, None, "{:?} defines `{name}` too", module.path);
        }
    }
    assert_eq!(homes["Clause"], Path::new("logic/clause.rs"));
}

#[test]
fn every_way_to_name_another_folder_is_seen() {
    let source = "use crate::search::Solver;\nuse super::super::report;\nuse super::Own;\nuse crate::{a, b};";
    let paths = Module::new(Path::new("logic/store.rs"), source).paths();
    let paths = Vec::from_iter(paths.iter().map(|path| path.join("::")));
    assert_eq!(paths, ["search::Solver", "report", "logic::Own", ""]);
}

#[test]
fn a_cycle_through_a_file_and_a_folder_is_seen() {
    let with_last = |source: &str| {
        imports(&[
            Module::new(Path::new("top/a.rs"), "use super::b::inner::X;"),
            Module::new(Path::new("top/b/inner.rs"), "use crate::top::c::Y;"),
            Module::new(Path::new("top/c.rs"), source),
        ])
    };
    assert_eq!(on_cycles(&with_last("use super::a::Z;")), ["top::a", "top::b", "top::c"]);
    assert_eq!(on_cycles(&with_last("use super::d::Z;")), [""; 0]);
}
