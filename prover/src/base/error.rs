//! How a command ends: with a verdict, or with an error.

use crate::base::Span;
use std::fmt;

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
    pub(crate) kind: ErrorKind,
    pub(crate) text: String,
}

impl Error {
    /// Which kind of failure it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Error { kind, text: format!("error: {message}") }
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

/// A failure at a place in the source, which `Source::error` turns into an [`Error`].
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
