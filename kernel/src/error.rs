//! Why a certificate was not accepted.

use corec_certs::DecodeError;
use std::fmt;

pub type Result<T> = std::result::Result<T, Error>;

/// The kind of a fault. It prints as a stable word: `BadName` as `bad-name`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Code {
    /// The magic bytes are missing.
    BadMagic,
    /// The format version is unknown.
    BadVersion,
    /// The checksum is wrong.
    BadChecksum,
    /// The tables cannot be read, or evidence is cut short or left over.
    BadEncoding,
    /// A name is no identifier, a constant is not capitalised, or a goal has no name.
    BadName,
    /// A name, a node or a goal appears twice, or a table is out of order.
    Duplicate,
    /// An index points at nothing, or at something that cannot be seen from there.
    BadIndex,
    /// A term stands for a formula, or a formula for a term.
    BadSort,
    /// A variable has no binder.
    Unbound,
    /// A theorem joins a group that nothing opened, or only some of a group are by Cases.
    BadGroup,
    /// There is no goal.
    NoGoal,
    /// A rule found another formula than it expected.
    Mismatch,
    /// The body of a Mu is not in head normal form.
    Unguarded,
    /// Evidence takes more steps than its bound to expose a head.
    FalseBound,
    /// The statement is not the pinned one.
    OtherStatement,
    /// A goal depends on Mu, which the caller ruled out.
    NotInductive,
    /// No verdict: [`Limits::bytes`](crate::Limits::bytes) ran out.
    LimitBytes,
    /// No verdict: [`Limits::entries`](crate::Limits::entries) ran out.
    LimitEntries,
    /// No verdict: [`Limits::work`](crate::Limits::work) ran out.
    LimitWork,
    /// No verdict: [`Limits::fuel`](crate::Limits::fuel) ran out.
    LimitFuel,
    /// No verdict: [`Limits::print`](crate::Limits::print) ran out.
    LimitPrint,
    /// A theorem by Cases has the wrong form, or too few or too many cases.
    BadCases,
    /// A refutation does not end in a constant that heads no axiom.
    BadRefutation,
    /// A case or a refutation rests on a Mu, or a proved goal on Cases or on a private axiom.
    BadDependency,
}

/// A rejection, or a limit that left no verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The kind of the fault.
    pub code: Code,
    /// The place and the cause, in words.
    pub message: String,
    /// The index of the theorem at fault.
    pub theorem: Option<usize>,
    /// The index of the step at fault.
    pub step: Option<usize>,
}

impl Code {
    /// Whether a limit ran out, so that nothing is known about the proof.
    pub fn is_limit(self) -> bool {
        use Code::*;
        matches!(self, LimitBytes | LimitEntries | LimitWork | LimitFuel | LimitPrint)
    }

    #[cold]
    pub(crate) fn because(self, cause: impl ToString) -> Error {
        Error { code: self, message: cause.to_string(), theorem: None, step: None }
    }
}

impl Error {
    /// Puts the place before the cause.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        Error { message: format!("{place}: {}", self.message), ..self }
    }
}

/// One check: unless `condition` holds, returns the error with this code and message.
macro_rules! ensure {
    ($condition:expr, $code:ident, $($message:tt)+) => {
        if !$condition {
            return Err($crate::Code::$code.because(format_args!($($message)+)));
        }
    };
}
pub(crate) use ensure;

impl From<DecodeError> for Error {
    fn from(error: DecodeError) -> Self {
        match error {
            DecodeError::Magic => Code::BadMagic.because(error),
            DecodeError::Version(_) | DecodeError::NeedlessVersion | DecodeError::NoRefutation => {
                Code::BadVersion.because(error)
            }
            DecodeError::Checksum => Code::BadChecksum.because(error),
            _ => Code::BadEncoding.because(error),
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (place, letter) in format!("{self:?}").char_indices() {
            if place > 0 && letter.is_uppercase() {
                write!(f, "-")?;
            }
            write!(f, "{}", letter.to_lowercase())?;
        }
        Ok(())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} [{}]", self.message, self.code)
    }
}

impl std::error::Error for Error {}
