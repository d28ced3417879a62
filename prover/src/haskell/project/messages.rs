//! Reads GHC's errors and warnings about a copy of the project.

use super::{ModuleId, Project};
use crate::base::{Error, ErrorKind, Span, abridge, prefix};
use crate::haskell::ghc::errors::{Meaning, meaning};
use crate::haskell::ghc::shown;
use std::collections::VecDeque;

/// Where something stands in the preprocessed text of a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModulePoint {
    pub module: ModuleId,
    pub offset: usize,
}

impl ModulePoint {
    /// Reads a place in a message of GHC, such as `module3:12:5`.
    pub fn parse(text: &str, project: &Project) -> Option<ModulePoint> {
        let mut numbers = text.strip_prefix("module")?.split(':').map(|it| it.parse::<u32>().ok());
        let module = *project.by_number.get(&(numbers.next()?? as usize))?;
        let line = numbers.next()?? as usize;
        let column = numbers.next()?? as usize;
        Some(ModulePoint {
            module,
            offset: project.files.get(module)?.preprocessed.offset(line, column),
        })
    }

    pub fn span(self, project: &Project) -> Span {
        let file = &project.files[self.module];
        let offset = file.preprocessed.original(self.offset, project.sources.text(file.span));
        let at = file.span.start + offset as u32;
        Span { start: at, end: at }
    }

    /// The same place in the user's file, as in `Main.hs:12:5`.
    fn show(self, project: &Project) -> String {
        let span = self.span(project);
        let sources = &project.sources;
        format!("{}:{}:{}", sources.file(span).name, sources.line(span), sources.column(span))
    }
}

/// Turns each `module3:12:5` or `module3:(12,5)-(13,1)` into a place in the user's file.
fn with_file_names(line: &str, project: &Project) -> String {
    let named = |word: &str| {
        let start = word.split('-').next()?.replace(['(', ')'], "").replace(',', ":");
        let point = ModulePoint::parse(start.trim_end_matches([':', '.']), project)?;
        let after = word.trim_end_matches([')', ',', '.']).len() + usize::from(word.contains('('));
        Some(point.show(project) + word.get(after..)?)
    };
    Vec::from_iter(line.split(' ').map(|word| named(word).unwrap_or(word.into()))).join(" ")
}

/// An error that GHC has reported.
#[derive(Clone)]
pub struct Complaint {
    pub point: ModulePoint,
    /// In the user's file, from 1.
    pub line: usize,
    /// What follows the place, with long lines cut.
    pub text: String,
    /// The bytes that it had before they were.
    pub size: usize,
}

impl Complaint {
    pub fn span(&self, project: &Project) -> Span {
        self.point.span(project)
    }

    pub fn meaning(&self) -> Meaning {
        meaning(&self.text)
    }

    pub fn is_overflow(&self) -> bool {
        self.meaning() == Meaning::Overflow
    }

    pub fn show(&self, project: &Project) -> String {
        let span = self.span(project);
        let file = &project.sources.file(span).name;
        let column = project.sources.column(span);
        format!("{file}:{}:{column}: error:\n    {}", self.line, shown(&self.text))
    }

    /// The input error that it is.
    pub fn refusal(&self, project: &Project) -> Error {
        let message = format!("GHC does not accept the modules\n{}", self.show(project));
        let span = self.span(project);
        let error = Error::new(ErrorKind::Input, message).at(project.sources.locate(span));
        let imports = &project.files[self.point.module].module.imports;
        match imports.iter().any(|it| it.extent.range.contains(&self.point.offset)) {
            true => error.with_note("outside a package, pass `-- -iFOLDER` or `-- -package NAME`"),
            false => error,
        }
    }

    fn add_line(&mut self, line: &str, project: &Project) {
        self.size += line.len();
        self.text += &with_file_names(prefix(line, 2000), project);
        self.text.push('\n');
    }
}

/// The message that an indented line belongs to.
#[derive(Default, PartialEq)]
enum Inside {
    Error,
    Warning,
    #[default]
    Nothing,
}

#[derive(Default)]
pub struct Messages {
    pub errors: Vec<Complaint>,
    /// The errors of types that GHC was told to pass over.
    pub deferred: Vec<ModulePoint>,
    /// Whether there was an error with no place in a module.
    pub has_other_error: bool,
    last_lines: VecDeque<String>,
    inside: Inside,
}

impl Messages {
    /// Returns whether the line is part of a message.
    pub fn add_line(&mut self, line: &str, project: &Project) -> bool {
        let heading = |word| line.split_once(word).filter(|(place, _)| !place.contains('"'));
        let is_indented = line.starts_with(' ');
        if is_indented && self.inside != Inside::Nothing {
            if self.inside == Inside::Error
                && let Some(last) = self.errors.last_mut()
            {
                last.add_line(line, project);
            }
        } else if !is_indented && let Some((place, rest)) = heading(": warning") {
            self.inside = Inside::Warning;
            let is_deferred = rest.contains("-Wdeferred-type-errors");
            if is_deferred {
                self.deferred.extend(ModulePoint::parse(place, project));
            }
        } else if let Some((place, rest)) = heading(": error")
            && let Some(point) = ModulePoint::parse(place, project)
        {
            self.inside = Inside::Error;
            let line = project.sources.line(point.span(project));
            let mut complaint = Complaint { point, line, text: String::new(), size: 0 };
            let rest = rest.trim_start_matches(':').trim();
            if !rest.is_empty() {
                complaint.add_line(rest, project);
            }
            self.errors.push(complaint);
        } else {
            self.inside = Inside::Nothing;
            self.has_other_error |= heading(": error").is_some() && !is_indented;
            self.last_lines.push_back(abridge(line, 400));
            self.last_lines.drain(..self.last_lines.len().saturating_sub(30));
        }
        self.inside != Inside::Nothing
    }

    /// For a failure that none of `errors` explains. The copy lies in `folder`.
    pub fn failure(&self, project: &Project, folder: &str) -> Error {
        let tool = project.tool();
        let scratch = format!("{}/", tool.scratch().join(folder).display());
        let said = Vec::from_iter(self.last_lines.iter().map(|line| line.replace(&scratch, "")));
        let message = format!(
            "GHC {} fails, with a message that is not understood:\n{}",
            tool.version,
            shown(&said.join("\n"))
        );
        Error::new(ErrorKind::Input, message)
    }
}
