//! Edits to a module. Each changes the spans that it means to, and every other byte stays. What
//! moves keeps its comments and its condition of CPP. Where that cannot be done, it is declined.

mod clauses;
mod lists;
mod placing;
mod pragmas;
mod splices;
mod text;

pub use clauses::Addition;
pub use lists::Items;

use crate::base::{Error, ErrorKind, Fault, Span};
use crate::haskell::project::{ModuleId, Project};
use crate::haskell::source::binders::Binder;
use crate::haskell::source::outline::DataDeclaration;
use indexmap::{IndexMap, IndexSet};
use placing::{Body, New, Spacing};
use splices::Splices;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;
use text::{Declined, Text};

/// Ranges are in the preprocessed text.
pub enum Edit {
    /// Takes the constraints at the positions `old` out of a context, and puts `new` in.
    Context {
        binder: Binder,
        old: Vec<usize>,
        new: Items,
    },
    /// Gives one of the names of a signature a copy of its own.
    SplitSignature {
        binder: Binder,
        position: usize,
    },
    /// A class leaves its clause, and becomes this standalone declaration.
    MoveClass {
        data: Rc<DataDeclaration>,
        clause: usize,
        class: usize,
        instance: String,
    },
    AddClass {
        data: Rc<DataDeclaration>,
        addition: Addition,
    },
    /// After the declaration `anchor`, and under its condition.
    Declare {
        anchor: Span,
        remark: String,
        declarations: Vec<String>,
    },
    InsertAfter {
        token: Range<usize>,
        text: String,
    },
    InsertBefore {
        token: Range<usize>,
        text: String,
    },
    Import(String),
    Extension(String),
    /// Takes back an [`Edit::Extension`].
    NoExtension(String),
    Flag(String),
}

/// The bytes of the file of `module`, after `edits`.
pub fn apply(project: &Project, module: ModuleId, edits: &[&Edit]) -> Result<Vec<u8>, Error> {
    let text = Text::new(project, module);
    let edited = match project.is_generated(module) {
        true => Err(Declined { at: 0, reason: "cabal makes it from another source".into() }),
        false => splices(&text, edits).and_then(|splices| splices.apply(&text)),
    };
    edited.map_err(|Declined { at, reason }| {
        let start = text.file.span.start + at as u32;
        let message = format!("the repair would have to be made by hand: {reason}");
        project.sources.error(&Fault::new(ErrorKind::Limit, Span { start, end: start }, message))
    })
}

fn splices(text: &Text, edits: &[&Edit]) -> Result<Splices, Declined> {
    let mut splices = Splices::default();
    let mut body = Body::new(text);
    edit_header(text, &mut splices, &mut body, edits);
    edit_clauses(text, &mut splices, &mut body, edits)?;
    for edit in edits {
        match edit {
            Edit::Context { binder, old, new } => {
                lists::change_context(text, &mut splices, binder, old, new)?;
            }
            Edit::SplitSignature { binder, position } => {
                lists::split_signature(text, &mut splices, binder, *position)?;
            }
            Edit::Declare { anchor, remark, declarations } => {
                let start = text.offset(anchor.start);
                let end = text.offset(anchor.end);
                let new = New {
                    remark: remark.clone(),
                    declarations: declarations.clone(),
                    ..New::default()
                };
                body.add(&mut splices, end, &text.conditions(start), &new, Spacing::Apart);
            }
            Edit::InsertAfter { token, text: new } => splices.insert(text.place(token)?.end, new),
            Edit::InsertBefore { token, text: new } => {
                splices.insert(text.place(token)?.start, new)
            }
            _ => {}
        }
    }
    Ok(splices)
}

/// Several repairs may want the same line.
fn edit_header(text: &Text, splices: &mut Splices, body: &mut Body, edits: &[&Edit]) {
    let mut seen = IndexSet::new();
    let mut imports = IndexSet::new();
    for edit in edits {
        match edit {
            Edit::Extension(name) if name == "CPP" => {
                pragmas::add_first(text, splices, &pragmas::language(name));
            }
            Edit::Extension(name) if seen.insert(name) => {
                pragmas::add_after(text, splices, "LANGUAGE", &pragmas::language(name));
            }
            Edit::NoExtension(name) => pragmas::remove(text, splices, &pragmas::language(name)),
            Edit::Flag(flag) if seen.insert(flag) => {
                pragmas::add_after(text, splices, "", &format!("{{-# OPTIONS_GHC {flag} #-}}"));
            }
            Edit::Import(line) => _ = imports.insert(line),
            _ => {}
        }
    }
    for line in imports {
        body.add_import(splices, line);
    }
}

/// The edits of one clause are made together, as they share its commas.
fn edit_clauses(
    text: &Text,
    splices: &mut Splices,
    body: &mut Body,
    edits: &[&Edit],
) -> Result<(), Declined> {
    let mut moves = BTreeMap::new();
    let mut additions = IndexMap::new();
    for edit in edits {
        match edit {
            Edit::MoveClass { data, clause, class, instance } => {
                let entry = moves.entry((data.range.start, *clause));
                let (_, instances) = entry.or_insert((data, BTreeMap::new()));
                instances.insert(*class, instance.as_str());
            }
            Edit::AddClass { data, addition } => {
                let entry = additions.entry((data.range.start, addition.strategy.word()));
                let (_, classes) = entry.or_insert((data, Vec::new()));
                classes.push(addition);
            }
            _ => {}
        }
    }
    for ((_, clause), (data, instances)) in moves {
        clauses::move_classes(text, splices, body, data, &data.clauses[clause], &instances)?;
    }
    let mut groups = additions.into_values();
    groups.try_for_each(|(data, classes)| clauses::add_classes(text, splices, body, data, &classes))
}

/// The comments and the lines of CPP of a module, and the code that those hide. No patch may lose
/// one. Each is given by its words, since a comment that moves may get other line ends.
pub fn precious(project: &Project, module: ModuleId) -> Vec<String> {
    let text = Text::new(project, module);
    let all = text.comments.iter().chain(&text.directives).cloned().chain(text.hidden());
    all.map(|range| Vec::from_iter(text.source[range].split_whitespace()).join(" ")).collect()
}
