//! The copy of a project that GHC is given. It has been preprocessed, each module has its flags in
//! a pragma, and calls itself by its number. Every token keeps its line and its column.

use super::{ModuleFile, ModuleId, Project};
use crate::base::Error;
use crate::haskell::source::pragmas::{header_pragmas, is_pragma, words};
use crate::haskell::source::tokens::{Lexeme, Token, next_column};
use std::ops::Range;
use std::path::{Path, PathBuf};

pub const DEPTH_FLAG: &str = "-freduction-depth=";
/// GHC's own limit on the depth of its search.
const DEFAULT_DEPTH: u32 = 200;

#[derive(Clone)]
pub struct CopyEdit {
    /// What is replaced, in the preprocessed text.
    pub range: Range<usize>,
    /// What takes its place. It is one line.
    pub text: String,
}

/// How the copy of one module is to differ from it.
#[derive(Default)]
pub struct Changes {
    pub depth: u32,
    pub flags: String,
    /// Whether it keeps its warnings, so that they are fatal under its `-Werror`.
    pub is_strict: bool,
    /// One that starts inside another is left out.
    pub replacements: Vec<CopyEdit>,
}

/// The limit on depth that the user compiles `file` with.
pub fn own_depth(project: &Project, file: &ModuleFile) -> u32 {
    let given = [&file.component.checker_flags, &project.setup.command_line.checker_flags];
    let own = header_pragmas(&file.preprocessed.text).flat_map(|pragma| words(&pragma));
    let flags = given.into_iter().flatten().map(String::as_str).chain(own);
    match flags.filter_map(|flag| flag.strip_prefix(DEPTH_FLAG)?.parse().ok()).last() {
        Some(0) => 100_000,
        depth => depth.unwrap_or(DEFAULT_DEPTH),
    }
}

/// Whether the flag changes what GHC dumps, or how it prints that.
pub fn changes_dumps(flag: &str) -> bool {
    let starts = [
        "-dsuppress-",
        "-dno-suppress-",
        "-dppr-",
        "-ddump-",
        "-dverbose-",
        "-fprint-",
        "-fno-print-",
    ];
    starts.iter().any(|start| flag.starts_with(start)) || flag == "-dno-debug-output"
}

/// Whether it is a `#!` or a mark of a line. Any other line of CPP is an error, and has to stay
/// one.
fn is_for_ghc(token: &Token) -> bool {
    let rest = token.text.trim_start_matches(['#', ' ']);
    token.kind == Lexeme::Directive
        && (rest.starts_with("line")
            || rest.starts_with(|next: char| next == '!' || next.is_ascii_digit()))
}

/// What would change GHC's idea of places, its output, or have it preprocess again.
fn removals(file: &ModuleFile) -> Vec<CopyEdit> {
    let all = file.module.tokens(&file.preprocessed.text);
    let is_unwanted = |flag: &str| flag == "-F" || changes_dumps(flag);
    let removal = all.filter_map(|token| {
        let text = if is_for_ghc(&token) || is_pragma(&token, &["LINE", "COLUMN"]) {
            String::new()
        } else if token.kind == Lexeme::Pragma && words(&token).any(is_unwanted) {
            let kept = Vec::from_iter(words(&token).filter(|word| !is_unwanted(word)));
            format!("{{-# {} #-}}", kept.join(" "))
        } else {
            return None;
        };
        Some(CopyEdit { range: token.start..token.end, text })
    });
    removal.collect()
}

fn column_at(text: &str, offset: usize) -> usize {
    text[..offset].rsplit('\n').next().unwrap_or_default().chars().fold(1, next_column)
}

/// The `part` of `text`, with the `replacements` that lie in it.
fn replaced(text: &str, part: Range<usize>, replacements: &[CopyEdit]) -> String {
    let mut result = String::new();
    let mut done = part.start;
    for CopyEdit { range, text: new } in replacements {
        if range.start < done || range.end > part.end {
            continue;
        }
        result.extend([&text[done..range.start], new]);
        done = range.end;
        let lines = text[range.clone()].matches('\n').count();
        result += &"\n".repeat(lines);
        if lines > 0 {
            result += &" ".repeat(column_at(text, done) - 1);
        } else if new.is_empty() {
            result += &" ".repeat(column_at(text, done) - column_at(text, range.start));
        } else if !text[done..].starts_with('\n') {
            result += &format!("{{-# COLUMN {} #-}}", column_at(text, done));
        }
    }
    result + &text[done..part.end]
}

/// The flags that the package and the command line give `file`.
fn given_flags(project: &Project, file: &ModuleFile, is_strict: bool) -> String {
    let extensions = project.setup.extensions(&file.component);
    let extensions = extensions.iter().filter(|name| *name != "-F").map(|name| format!("-X{name}"));
    let mut others = file.component.checker_flags.clone();
    if is_strict {
        others.extend_from_slice(&file.component.warning_flags);
        others.extend_from_slice(&project.setup.command_line.warning_flags);
    }
    let others = others.iter().map(|flag| format!("{flag:?}"));
    Vec::from_iter(extensions.chain(others)).join(" ")
}

pub fn path(project: &Project, folder: &str, module: ModuleId) -> PathBuf {
    let name = project.files[module].module.name.replace('.', "/") + ".hs";
    project.tool().scratch().join(Path::new(folder).join(name))
}

/// Writes one module into `folder` of the scratch folder. Our flags follow the module's own.
pub fn write(project: &Project, folder: &str, id: ModuleId, changes: Changes) -> Result<(), Error> {
    let file = &project.files[id];
    let text = &file.preprocessed.text;
    let Changes { depth, flags, is_strict, mut replacements } = changes;
    replacements.extend(removals(file));
    replacements.sort_by_key(|each| (each.range.start, std::cmp::Reverse(each.range.end)));
    let given = format!("{{-# OPTIONS_GHC {} #-}}\n", given_flags(project, file, is_strict));
    let leniency = if is_strict { "" } else { "-Wwarn" };
    let name = format!("module{}", file.number);
    let end = header_pragmas(text).last().map_or(0, |pragma| pragma.end);
    let line = text[..end].matches('\n').count() + 1;
    let parts = [
        given.clone(),
        format!("{{-# LINE 1 {name:?} #-}}\n"),
        replaced(text, 0..end, &replacements),
        format!("\n{{-# OPTIONS_GHC -XNoCPP {leniency} {DEPTH_FLAG}{depth} {flags} #-}}\n"),
        format!("{{-# LINE {line} {name:?} #-}}\n"),
        " ".repeat(column_at(text, end) - 1),
        replaced(text, end..text.len(), &replacements),
    ];
    let path = path(project, folder, id);
    project.tool().write(&path, &parts.concat())?;
    if let Some(boot) = &file.boot {
        let ours = "{-# OPTIONS_GHC -XNoCPP -Wwarn #-}\n";
        project
            .tool()
            .write(&path.with_extension("hs-boot"), &[&given, ours, &boot.text].concat())?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_follows_a_replacement_keeps_its_line_and_its_column() {
        let text = "a = 1; b\t= (\n  2); c";
        let changes = [2..5, 9..17].map(|range| CopyEdit { range, text: "= x".into() });
        let changed = replaced(text, 0..text.len(), &changes);
        assert_eq!(changed, "a = x{-# COLUMN 6 #-}; b\t= x\n    ; c");
    }
}
