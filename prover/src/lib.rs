//! The untrusted half of corec: it finds proofs by corecursive resolution and writes certificates,
//! every one of which `corec-kernel` has accepted.
//!
//! ```
//! use corec_prover::{Options, Verdict, prove};
//!
//! let source = "axiom P (S x) => P x\nauto P Z";
//! let report = prove("climb.asl", source.as_bytes(), &Options::default())?;
//! assert_eq!(report.verdict(), Verdict::Proved);
//! assert!(report.text().contains("μ α . Ax0 α"));
//! assert!(report.certificate().is_some());
//! # Ok::<(), corec_prover::Error>(())
//! ```

mod base;
mod certify;
#[cfg(feature = "quickcheck")]
pub mod generators;
mod logic;
mod program;
mod read;
mod report;
mod search;

pub use base::{Error, ErrorKind};

use base::Source;
use certify::Solved;
use std::cell::RefCell;

/// The most bytes of a source file, a transcript or a certificate.
pub const MAX_INPUT_BYTES: usize = 1 << 30;

type Progress = Box<dyn Fn(&str) + Send + Sync>;

/// How hard to try.
#[derive(Default)]
#[non_exhaustive]
pub struct Options {
    /// The steps of search for each goal. The default grows with the input.
    pub budget: Option<u64>,
    /// Is told what is being worked on.
    pub progress: Option<Progress>,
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

/// The forms of [`Report::explain`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Plain text.
    Text,
    /// One Graphviz graph.
    Dot,
    /// One page that needs no network.
    Html,
}

/// The languages of [`export`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// For GHC, which checks the types but not the guard.
    Haskell,
    /// For Coq, which checks both.
    Coq,
}

/// The result of [`prove`] or [`import`].
pub struct Report {
    /// Printing makes terms, so it changes the store.
    solved: RefCell<Solved>,
    certificate: Option<Vec<u8>>,
}

/// Proves every goal of the source `bytes`, and type checks the program in it, if there is one.
/// `name` is the name of the file, for messages.
pub fn prove(name: &str, bytes: &[u8], options: &Options) -> Result<Report, Error> {
    let source = Source::new(name, bytes)?;
    let (mut problem, program) =
        read::asl::parse_file(&source).map_err(|fault| source.error(&fault))?;
    let elaborated =
        (!program.is_empty()).then(|| program::elaborate(&mut problem, program)).transpose();
    let elaborated = elaborated.map_err(|fault| source.error(&fault))?;
    Ok(Report::new(Solved::new(source, problem, elaborated, options)))
}

/// Checks the proofs in the output of the prototype of the paper's authors. It searches for none.
pub fn import(name: &str, bytes: &[u8], options: &Options) -> Result<Report, Error> {
    let source = Source::new(name, bytes)?;
    let problem =
        read::prototype::parse_transcript(&source).map_err(|fault| source.error(&fault))?;
    Ok(Report::new(Solved::new(source, problem, None, options)))
}

/// Source text that proves the statement of `certificate` again, with the same evidence.
pub fn show(certificate: &[u8]) -> Result<String, Error> {
    report::show(certify::Typed::open(certificate)?, report::output_limit(certificate))
}

/// The axioms and proofs of `certificate` in another language, for a second opinion.
pub fn export(certificate: &[u8], language: Language) -> Result<String, Error> {
    report::export(certify::Typed::open(certificate)?, language, report::output_limit(certificate))
}

impl Report {
    fn new(mut solved: Solved) -> Self {
        Report { certificate: solved.certified.bytes.take(), solved: RefCell::new(solved) }
    }

    /// The verdict on all goals together.
    pub fn verdict(&self) -> Verdict {
        self.solved.borrow().verdict()
    }

    /// The certificate, if there are goals and all are proved. The same input gives the same bytes.
    pub fn certificate(&self) -> Option<&[u8]> {
        self.certificate.as_deref().filter(|_| self.verdict() == Verdict::Proved)
    }

    /// Types, verdicts, lemmas and evidence, for people. What is long is abridged.
    pub fn text(&self) -> String {
        report::text(&mut self.solved.borrow_mut())
    }

    /// The same as one JSON object, which `docs/prover.md` describes.
    pub fn json(&self) -> String {
        report::json(&mut self.solved.borrow_mut())
    }

    /// What the search did for each goal, in the terms of Section 3 of the paper.
    pub fn explain(&self, format: Format) -> Result<String, Error> {
        let typed = self.certificate.as_deref().map(certify::Typed::open).transpose()?;
        Ok(report::explain(&mut self.solved.borrow_mut(), typed.as_ref(), format))
    }

    /// Up to `steps` steps of resolution beside evidence reduction, as in Section 5 of the paper.
    pub fn trace(&self, steps: usize) -> String {
        report::trace_text(&report::trace(&mut self.solved.borrow_mut(), steps))
    }

    /// The same as one JSON object.
    pub fn trace_json(&self, steps: usize) -> String {
        report::trace_json(&report::trace(&mut self.solved.borrow_mut(), steps))
    }

    /// Gives the value of each `reduce` to `output`, in source order, until that returns false.
    /// Each may take `max_steps` steps. Nothing runs unless every goal is proved.
    pub fn run(
        &self,
        max_steps: Option<u64>,
        mut output: impl FnMut(&str) -> bool,
    ) -> Result<(), Error> {
        let kind = match self.verdict() {
            Verdict::Proved => None,
            Verdict::Refuted => Some(ErrorKind::Rejected),
            Verdict::Unknown => Some(ErrorKind::Limit),
        };
        if let Some(kind) = kind {
            return Err(Error { kind, text: report::failures(&mut self.solved.borrow_mut()) });
        }
        let solved = self.solved.borrow();
        let Some(elaborated) = &solved.elaborated else { return Ok(()) };
        let certificate =
            self.certificate.as_deref().map(corec_certs::Certificate::decode).transpose();
        let certificate = certificate
            .map_err(|cause| Error::new(ErrorKind::Rejected, cause))?
            .unwrap_or_default();
        let mut machine = program::Machine::new(
            &solved.problem,
            elaborated,
            &certificate,
            max_steps.unwrap_or(program::MAX_STEPS),
        );
        for index in 0..elaborated.program.reductions.len() {
            if !output(&machine.reduce(index).map_err(|fault| solved.source.error(&fault))?) {
                break;
            }
        }
        Ok(())
    }
}
