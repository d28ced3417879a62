//! The prover's folders import one way only, as `docs/architecture.md` lays out.

use std::fs;
use std::path::{Path, PathBuf};

/// Each folder, and the others that it may name.
const LAYERS: [(&str, &[&str]); 11] = [
    ("base", &[]),
    ("logic", &["base"]),
    ("search", &["base", "logic"]),
    ("certify", &["base", "logic", "search"]),
    ("first_order", &["base", "logic"]),
    ("asl", &["base", "logic", "search", "certify"]),
    ("haskell", &["base", "logic", "search", "certify", "Options"]),
    ("report", &["base", "logic", "search", "certify"]),
    ("samples", &["base", "logic", "certify"]),
    ("fuzz", &["base", "certify", "report", "samples"]),
    ("generators", &["certify", "report", "samples"]),
];

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// The word after each `crate::`, and after each `super::` that leaves a folder `depth` deep.
fn imports(source: &str, depth: usize) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests").next().unwrap();
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    let paths = lines.map(|line| line.replace(&"super::".repeat(depth), "crate::"));
    let word = |rest: &str| rest.chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect();
    paths.flat_map(|line| Vec::from_iter(line.split("crate::").skip(1).map(word))).collect()
}

#[test]
fn a_folder_names_only_those_above_it() {
    let root = corec_tests::root().join("prover/src");
    for folder in entries(&root).into_iter().filter(|path| path.is_dir() && !path.ends_with("bin"))
    {
        let (name, allowed) =
            LAYERS.iter().find(|layer| folder.ends_with(layer.0)).expect("a layer");
        let mut todo = vec![folder.clone()];
        while let Some(path) = todo.pop() {
            if path.is_dir() {
                todo.extend(entries(&path));
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let depth = path.strip_prefix(&root).unwrap().iter().count()
                    - usize::from(path.ends_with("mod.rs"));
                for used in imports(&fs::read_to_string(&path).unwrap(), depth) {
                    assert!(used == *name || allowed.contains(&&*used), "{path:?} names `{used}`");
                }
            }
        }
    }
}

#[test]
fn every_way_to_name_another_folder_is_seen() {
    let source = "use crate::search::Solver;\nuse super::super::report;\nuse super::Own;\nuse crate::{a, b};";
    assert_eq!(imports(source, 2), ["search", "report", ""]);
}
