//! Has GHC take the literate text and the CPP out of a module, and finds the way back to the file.

use super::component::Component;
use super::paths::{absolute, has_ending};
use super::setup::Setup;
use crate::base::{Error, ErrorKind};
use crate::haskell::ghc::{Tool, shown};
use crate::haskell::source::pragmas::{extension_flag, extensions};
use crate::haskell::source::tokens::next_column;
use indexmap::IndexSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// A module as GHC's parser gets it.
pub struct Preprocessed {
    pub text: String,
    lines: Vec<Line>,
    /// The other files that the preprocessor has read.
    pub included: Vec<PathBuf>,
}

#[derive(Clone, Copy)]
struct Line {
    start: usize,
    /// Where the line of the file starts that it came from. What was included counts as the line
    /// of its `#include`.
    origin: usize,
}

/// Where each line of `text` starts.
fn line_starts(text: &str) -> Vec<usize> {
    std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect()
}

fn line_at(text: &str, start: usize) -> &str {
    text[start..].split('\n').next().unwrap_or_default()
}

/// A file, and its decoded text.
pub struct Unprocessed<'a> {
    pub path: &'a Path,
    pub text: String,
}

impl Unprocessed<'_> {
    /// Writes the copy that GHC is to preprocess, if there is a need.
    fn copy(
        &self,
        tool: &Tool,
        number: usize,
        defaults: &[String],
    ) -> Result<Option<PathBuf>, Error> {
        let is_literate = has_ending(self.path, &["lhs", "lhs-boot"]);
        let own = extensions(&self.text);
        if !is_literate && !own.iter().chain(defaults).any(|name| name == "CPP" || name == "-F") {
            return Ok(None);
        }
        let name = format!("Input{number}.{}", if is_literate { "lhs" } else { "hs" });
        tool.write(Path::new(&name), &self.text).map(Some)
    }
}

/// Leaves the output beside each of `copies`, whose originals lie in the folder of `path`.
fn run(
    setup: &Setup,
    component: &Component,
    path: &Path,
    copies: &[&PathBuf],
) -> Result<(), Error> {
    let mut beside = OsString::from("-I");
    beside.push(absolute(path.parent().unwrap_or(path)));
    let flags = setup.extensions(component).into_iter().map(|name| extension_flag(&name));
    let flags = flags.chain(component.preprocessor_flags.iter().cloned()).map(OsString::from);
    let arguments = flags.chain([beside, "-E".into()]).chain(copies.iter().map(OsString::from));
    let output = setup.start(&[component], arguments)?.output()?;
    if output.has_succeeded {
        return Ok(());
    }
    let said = output.text.replace(&*copies[0].to_string_lossy(), &path.to_string_lossy());
    Err(Error::new(ErrorKind::Input, format!("GHC cannot preprocess {path:?}:\n{}", shown(&said))))
}

impl Preprocessed {
    /// The files lie in one folder. Starting GHC costs more than its work, so it is started once.
    pub fn all(
        setup: &Setup,
        component: &Component,
        inputs: &[Unprocessed],
    ) -> Result<Vec<Self>, Error> {
        let defaults = setup.extensions(component);
        let mut copies = Vec::new();
        for (number, input) in inputs.iter().enumerate() {
            copies.push(input.copy(&setup.tool, number, &defaults)?);
        }
        if let Some(first) = copies.iter().position(Option::is_some) {
            run(setup, component, inputs[first].path, &Vec::from_iter(copies.iter().flatten()))?;
        }
        let read = |(copy, input): (&Option<PathBuf>, &Unprocessed)| match copy {
            Some(copy) => Self::read(copy, &input.text),
            None => Ok(Self::unchanged(&input.text)),
        };
        copies.iter().zip(inputs).map(read).collect()
    }

    fn unchanged(source: &str) -> Self {
        let lines = line_starts(source).into_iter().map(|start| Line { start, origin: start });
        Preprocessed { text: source.into(), lines: lines.collect(), included: Vec::new() }
    }

    fn read(copy: &Path, source: &str) -> Result<Self, Error> {
        let path = copy.with_extension("hspp");
        let bytes = std::fs::read(&path).map_err(|cause| Error::io("read", &path, cause))?;
        let output = String::from_utf8_lossy(&bytes);
        Ok(Self::from_output(&output, &copy.to_string_lossy(), &line_starts(source)))
    }

    /// Takes out the marks `# 12 "file"`, `#line 12 "file"` and `{-# LINE 12 "file" #-}`.
    fn from_output(output: &str, file: &str, starts: &[usize]) -> Self {
        let origin = |number: usize| starts[number.min(starts.len() - 1)];
        let mut text = String::new();
        let mut lines = Vec::new();
        let mut next = 0;
        let mut is_own = true;
        let mut included = IndexSet::new();
        for line in output.lines() {
            let mark = ["# ", "#line ", "{-# LINE "]
                .iter()
                .find_map(|start| line.strip_prefix(start)?.split_once(" \""));
            if let Some((Ok(number), name)) =
                mark.map(|(number, name)| (number.parse::<usize>(), name))
            {
                is_own = name.starts_with(file.trim_end_matches(|c| c != '.'));
                if is_own {
                    next = number.saturating_sub(1);
                } else if let Some((path, _)) = name.rsplit_once('"') {
                    included.insert(PathBuf::from(path));
                }
            } else if is_own || !line.trim().is_empty() {
                lines.push(Line { start: text.len(), origin: origin(next) });
                text.extend([line, "\n"]);
                next += usize::from(is_own);
            }
        }
        lines.push(Line { start: text.len(), origin: origin(next) });
        Preprocessed { text, lines, included: Vec::from_iter(included) }
    }

    /// The offset in `text` of a line and a column, which count from 1 as GHC does.
    pub fn offset(&self, line: usize, column: usize) -> usize {
        let Some(Line { start, .. }) = self.lines.get(line.saturating_sub(1)) else {
            return self.text.len();
        };
        let letters = line_at(&self.text, *start).chars();
        let before = letters.scan(1, |here, letter| {
            (std::mem::replace(here, next_column(*here, letter)) < column).then_some(letter)
        });
        start + before.map(char::len_utf8).sum::<usize>()
    }

    /// The offset in `source`, the text of the file. Where a macro has changed a line, what comes
    /// before the change and what comes after it still have their places.
    pub fn original(&self, offset: usize, source: &str) -> usize {
        let Line { start, origin } =
            self.lines[self.lines.partition_point(|it| it.start <= offset) - 1];
        if self.text.len() == source.len() && start == origin {
            return source.floor_char_boundary(offset);
        }
        let ours = line_at(&self.text, start);
        let theirs = line_at(source, origin);
        let (before, after) = ours.split_at(ours.floor_char_boundary(offset - start));
        let column = if !theirs.starts_with(before) && theirs.trim_end().ends_with(after.trim_end())
        {
            theirs.trim_end().len() - after.trim_end().len()
        } else {
            theirs.floor_char_boundary(before.len())
        };
        origin + column
    }

    /// Where each line of `source` starts that GHC's parser sees something of.
    pub fn lines_seen(&self) -> impl Iterator<Item = usize> {
        let is_seen = |line: &&Line| !line_at(&self.text, line.start).trim().is_empty();
        self.lines.iter().filter(is_seen).map(|line| line.origin)
    }
}
