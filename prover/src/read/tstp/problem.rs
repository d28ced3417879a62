//! The problem file and its includes, which alone give the axioms.

use super::clauses::{Horn, Symbols};
use super::syntax::{Item, Parser};
use crate::base::{Error, Fault, MAX_INPUT_BYTES, Sources, Span};
use crate::logic::Store;
use std::io::Read;
use std::path::{Path, PathBuf};

pub struct Input {
    pub name: String,
    pub clause: Horn,
    pub span: Span,
}

fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?
        .take(MAX_INPUT_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map(|_| bytes)
}

/// Beside the file that includes it, under `$TPTP`, or at the root of a tree laid out as TPTP's.
fn find(name: &str, from: &Path) -> Option<PathBuf> {
    let beside = from.parent().unwrap_or(Path::new(""));
    let folders = [beside.to_owned()]
        .into_iter()
        .chain(std::env::var_os("TPTP").map(PathBuf::from))
        .chain([beside.join(".."), beside.join("../.."), PathBuf::new()]);
    folders.map(|folder| folder.join(name)).find(|path| path.is_file())
}

/// The clauses of a file come before those that it includes.
pub fn read_problem(
    path: &Path,
    sources: &mut Sources,
    store: &mut Store,
    symbols: &mut Symbols,
) -> Result<Vec<Input>, Error> {
    let (mut inputs, mut files) =
        (Vec::new(), indexmap::IndexSet::from([(path.to_owned(), None::<Vec<String>>)]));
    let mut next = 0;
    while let Some((path, selection)) = files.get_index(next).cloned() {
        next += 1;
        let bytes = read(&path).map_err(|cause| Error::io("read", &path, cause))?;
        let source = sources.add(&path.to_string_lossy(), &bytes)?;
        let selected: Option<foldhash::HashSet<&str>> =
            selection.as_ref().map(|names| names.iter().map(String::as_str).collect());
        let is_selected = |name: &str| selected.as_ref().is_none_or(|names| names.contains(name));
        let mut read_items = || {
            let mut parser = Parser::new(source)?;
            while let Some(item) = parser.item()? {
                match item {
                    Item::Clause(written) if is_selected(written.name) => inputs.push(Input {
                        name: written.name.into(),
                        clause: symbols.clause(store, &written)?,
                        span: written.span,
                    }),
                    Item::Clause(_) => {}
                    Item::Include(name, own, span) => {
                        let found = find(&name, &path).ok_or_else(|| {
                            Fault::input(
                                span,
                                "this file is not found, beside the problem or under $TPTP",
                            )
                        })?;
                        let narrowed = own
                            .map(|names| {
                                names.into_iter().filter(|name| is_selected(name)).collect()
                            })
                            .or(selection.clone());
                        files.insert((found.canonicalize().unwrap_or(found), narrowed));
                    }
                }
            }
            Ok(())
        };
        read_items().map_err(|fault: Fault| sources.error(&fault))?;
    }
    Ok(inputs)
}
