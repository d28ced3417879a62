//! How a command ends: with a verdict, or with an error.

use crate::base::Span;
use std::path::Path;
use std::{fmt, io};

/// The three ways to fail, which are the exit codes 1, 2 and 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A goal is refuted, or a proof or a certificate is rejected.
    Rejected,
    /// A syntax, scope, kind or type error, or an error of a running program.
    Input,
    /// A budget or a limit ran out.
    Limit,
}

/// A failure. It prints with its place and its line of source.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    code: &'static str,
    message: String,
    location: Option<Box<Location>>,
    /// The whole of it, as it prints.
    text: String,
}

/// A place in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The name of the file, as it was given.
    pub file: String,
    /// The number of the line, from 1.
    pub line: usize,
    /// The number of the character in its line, from 1.
    pub column: usize,
}

impl Error {
    /// Which kind of failure it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// A stable word: `rejected` or `limit` for those kinds, and otherwise `io` if a file cannot be
    /// read or written, `ghc` if GHC cannot be run, and `input`.
    pub fn code(&self) -> &'static str {
        self.code
    }

    /// The cause, without the place and the line of source.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is, if it is at one place.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_deref()
    }

    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        let code = match kind {
            ErrorKind::Rejected => "rejected",
            ErrorKind::Input => "input",
            ErrorKind::Limit => "limit",
        };
        let text = format!("error: {message}");
        Error { kind, code, message: message.to_string(), location: None, text }
    }

    pub(crate) fn io(doing: &str, path: &Path, cause: io::Error) -> Self {
        let message = format!("cannot {doing} {path:?}: {cause}");
        Error { code: "io", ..Error::new(ErrorKind::Input, message) }
    }

    /// GHC is missing, or does not behave as GHC does.
    pub(crate) fn ghc(message: impl fmt::Display) -> Self {
        Error { code: "ghc", ..Error::new(ErrorKind::Input, message) }
    }

    pub(crate) fn at(self, location: Option<Location>) -> Self {
        Error { location: location.map(Box::new), ..self }
    }

    pub(crate) fn printed_as(self, text: String) -> Self {
        Error { text, ..self }
    }

    pub(crate) fn with_note(mut self, note: &str) -> Self {
        self.text += &format!("\nnote: {note}");
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for Error {}

impl From<corec_kernel::Error> for Error {
    fn from(error: corec_kernel::Error) -> Self {
        if error.code.is_limit() {
            Error::new(ErrorKind::Limit, format!("the kernel reached no verdict: {error}"))
        } else {
            Error::new(ErrorKind::Rejected, format!("the kernel rejects the certificate: {error}"))
        }
    }
}

/// A failure at a place in the source, which `Sources::error` turns into an [`Error`].
#[derive(Clone, Debug)]
pub struct Fault {
    pub kind: ErrorKind,
    pub span: Span,
    pub message: String,
}

impl Fault {
    pub fn new(kind: ErrorKind, span: Span, message: impl Into<String>) -> Self {
        Fault { kind, span, message: message.into() }
    }

    pub fn input(span: Span, message: impl Into<String>) -> Self {
        Fault::new(ErrorKind::Input, span, message)
    }

    pub fn rejected(span: Span, message: impl Into<String>) -> Self {
        Fault::new(ErrorKind::Rejected, span, message)
    }

    pub fn limit(span: Span, message: impl Into<String>) -> Self {
        Fault::new(ErrorKind::Limit, span, message)
    }
}

/// What became of the goals of a file, taken together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every goal is proved, and the kernel has checked it.
    Proved,
    /// A goal is refuted, or a supplied proof is rejected.
    Refuted,
    /// A goal is unknown, and none is refuted.
    Unknown,
}

impl Verdict {
    /// The verdict on several goals together.
    pub(crate) fn of_all(verdicts: impl Iterator<Item = Verdict>) -> Verdict {
        let mut together = Verdict::Proved;
        for verdict in verdicts {
            match verdict {
                Verdict::Refuted => return verdict,
                Verdict::Unknown => together = verdict,
                Verdict::Proved => {}
            }
        }
        together
    }
}
