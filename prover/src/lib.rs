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
// Some cases of the logic arise only from Haskell.
#![cfg_attr(not(feature = "haskell"), allow(dead_code))]

mod asl;
mod base;
mod certify;
mod first_order;
#[doc(hidden)]
pub mod fuzz;
#[cfg(feature = "quickcheck")]
pub mod generators;
#[cfg(feature = "haskell")]
mod haskell;
mod logic;
#[cfg(feature = "haskell")]
mod patch;
mod report;
mod samples;
mod search;

pub use base::{Error, ErrorKind, Location, MAX_INPUT_BYTES, Verdict, interrupt};
#[cfg(feature = "haskell")]
pub use haskell::ghc::Ghc;
#[cfg(feature = "haskell")]
pub use patch::{Patch, fix};
pub use report::{Format, Language};

use asl::program::{self, Elaborated};
use base::Sources;
use certify::Solved;
use corec_certs::Certificate;
use logic::{Problem, Typing};

type OnProgress = Box<dyn Fn(&str) + Send + Sync>;

/// How hard the prover is to try, and whom it tells of its progress.
#[derive(Default)]
#[non_exhaustive]
pub struct Options {
    /// The steps of search for each goal. The default grows with the input.
    pub budget: Option<u64>,
    /// Is told what is being worked on.
    pub progress: Option<OnProgress>,
}

impl Options {
    fn tell(&self, doing: &str) {
        if let Some(progress) = &self.progress {
            progress(doing);
        }
    }
}

/// The result of [`prove`] or [`import`].
pub struct Report {
    solved: Solved,
    program: Option<Elaborated>,
}

/// Proves every goal of the source `bytes`, and type checks the program in it, if there is one.
/// `name` is the name of the file, for messages.
pub fn prove(name: &str, bytes: &[u8], options: &Options) -> Result<Report, Error> {
    let mut sources = Sources::default();
    let read = program::read(sources.add(name, bytes)?);
    let (problem, program) = read.map_err(|fault| sources.error(&fault))?;
    Ok(Report { program, ..Report::new(sources, problem, options) })
}

/// Proves constraints, written as in the Haskell module of `file`, from its instances and those
/// that it imports.
#[cfg(feature = "haskell")]
pub fn prove_haskell(
    file: &std::path::Path,
    goals: &[&str],
    ghc: &Ghc,
    options: &Options,
) -> Result<Report, Error> {
    prove_and_refute_haskell(file, goals, &[], ghc, options)
}

/// As [`prove_haskell`], and certifies that each of `refuted` holds for no values of its variables.
#[cfg(feature = "haskell")]
pub fn prove_and_refute_haskell(
    file: &std::path::Path,
    goals: &[&str],
    refuted: &[&str],
    ghc: &Ghc,
    options: &Options,
) -> Result<Report, Error> {
    let tell = |doing: &str| options.tell(doing);
    let solved = haskell::goals::solve(file, goals, refuted, ghc, options.budget, &tell)?;
    Ok(Report { solved, program: None })
}

/// Checks the proofs in the output of the prototype of the paper's authors. It searches for none.
pub fn import(name: &str, bytes: &[u8], options: &Options) -> Result<Report, Error> {
    let mut sources = Sources::default();
    let read = asl::prototype::parse_transcript(sources.add(name, bytes)?);
    let problem = read.map_err(|fault| sources.error(&fault))?;
    Ok(Report::new(sources, problem, options))
}

/// Has GHC compile the modules of `files`, and the kernel check the dictionaries that it builds.
#[cfg(feature = "haskell")]
pub fn import_ghc(
    files: &[std::path::PathBuf],
    ghc: &Ghc,
    options: &Options,
) -> Result<Report, Error> {
    options.tell("GHC is compiling");
    let (sources, problem) = haskell::audit::read(files, ghc)?;
    Ok(Report::new(sources, problem, options))
}

#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub fn import_ghc_dump(dump: &[u8], options: &Options) -> Result<Report, Error> {
    let (sources, problem) = haskell::audit::read_dump(dump)?;
    Ok(Report::new(sources, problem, options))
}

/// Checks a TSTP proof of the `cnf` or `fof` problem in the TPTP file `problem`. A wrong step is an
/// error of the kind [`ErrorKind::Rejected`], and one that is left undecided of
/// [`ErrorKind::Limit`].
pub fn import_tstp(
    name: &str,
    bytes: &[u8],
    problem: &std::path::Path,
    options: &Options,
) -> Result<Report, Error> {
    let tell = |doing: &str| options.tell(doing);
    let (sources, problem) = first_order::read(name, bytes, problem, options.budget, &tell)?;
    Ok(Report::new(sources, problem, options))
}

/// Source text that proves the statement of `certificate` again, with the same evidence. Source has
/// no evidence for a refutation, so each is a `refute`, to be found again.
pub fn show(certificate: &[u8]) -> Result<String, Error> {
    report::show(certify::Typed::open(certificate)?, report::output_limit(certificate))
}

/// The rows of `certificate` as far as it decodes, for people. If the kernel rejects it, the row
/// at fault is marked. The text is empty for bytes that were never a certificate.
pub fn listing(certificate: &[u8]) -> String {
    report::listing(certificate)
}

/// Whether `source` is, byte for byte, as [`show`] prints it, and so holds nobody's own text.
pub fn is_shown(source: &[u8]) -> bool {
    let mut sources = Sources::default();
    let Ok(file) = sources.add("", source) else { return false };
    program::read(file).is_ok_and(|(problem, _)| report::is_shown(&problem, source))
}

/// The axioms and proofs of `certificate` in another language, for a second opinion. It is an error
/// if it has a refutation.
pub fn export(certificate: &[u8], language: Language) -> Result<String, Error> {
    report::export(certify::Typed::open(certificate)?, language, report::output_limit(certificate))
}

impl Report {
    fn new(sources: Sources, problem: Problem, options: &Options) -> Self {
        let solved = Solved::new(sources, problem, options.budget, &|doing| options.tell(doing));
        Report { solved, program: None }
    }

    fn types(&self) -> &[Typing] {
        self.program.as_ref().map_or(&[], |program| &program.types)
    }

    /// The verdict on all goals together. A `refute` counts as proved if the kernel has accepted
    /// its refutation, and as refuted if it has an instance.
    pub fn verdict(&self) -> Verdict {
        self.solved.verdict()
    }

    /// The certificate, if there are goals and all are proved. The same input gives the same bytes.
    pub fn certificate(&self) -> Option<&[u8]> {
        if self.verdict() == Verdict::Proved { self.solved.certificate() } else { None }
    }

    /// The statement that the certificate has, or would have if every goal were proved. It is an
    /// error if that depends on a goal that is not: one with `exists`, or one about a Haskell
    /// module.
    pub fn statement(&self) -> Result<String, Error> {
        if let Some(bytes) = self.certificate() {
            return Ok(certify::ask_kernel(bytes)?.statement()?);
        }
        report::statement(&self.solved).unwrap_or_else(|| {
            Err(self.failure("the statement depends on proofs, and a goal is not proved"))
        })
    }

    fn failure(&self, what: &str) -> Error {
        let kind =
            if self.verdict() == Verdict::Refuted { ErrorKind::Rejected } else { ErrorKind::Limit };
        Error::new(kind, format!("{what}\n{}", report::failures(&self.solved)))
    }

    /// Types, verdicts, lemmas and evidence, for people. What is long is abridged.
    pub fn text(&self) -> String {
        report::text(&self.solved, self.types())
    }

    /// What [`Report::text`] says, as one JSON object, which `docs/prover.md` describes.
    pub fn json(&self) -> String {
        report::json(&self.solved, self.types()).to_string() + "\n"
    }

    /// Messages about what is allowed and probably not meant, each with its line of source.
    pub fn warnings(&self) -> Vec<String> {
        report::warnings(&self.solved)
    }

    /// The files that it rests on, with those that they import or include.
    pub fn files_read(&self) -> Vec<std::path::PathBuf> {
        self.solved.sources.paths()
    }

    /// The number of goals.
    pub fn goal_count(&self) -> usize {
        self.solved.problem.goals.len()
    }

    /// What the search did for each goal, in the terms of Section 3 of the paper.
    pub fn explain(&self, format: Format) -> Result<String, Error> {
        let typed = self.solved.certified.bytes.as_deref().map(certify::Typed::open).transpose()?;
        Ok(report::explain(&self.solved, self.types(), typed.as_ref(), format))
    }

    /// Up to `steps` steps of resolution beside evidence reduction, as in Section 5 of the paper.
    pub fn trace(&self, steps: usize) -> String {
        report::trace_text(&report::trace(&self.solved, steps))
    }

    /// What [`Report::trace`] says, as one JSON object.
    pub fn trace_json(&self, steps: usize) -> String {
        report::trace_json(&report::trace(&self.solved, steps))
    }

    /// Gives the value of each `reduce` to `output`, in source order, until that returns false.
    /// Each may take `max_steps` steps. Nothing runs unless every goal is proved.
    pub fn run(
        &self,
        max_steps: Option<u64>,
        mut output: impl FnMut(&str) -> bool,
    ) -> Result<(), Error> {
        if self.verdict() != Verdict::Proved {
            return Err(self.failure("the program does not run, because a goal is not proved"));
        }
        let solved = &self.solved;
        let Some(elaborated) = &self.program else { return Ok(()) };
        let certificate = match &solved.certified.bytes {
            Some(bytes) => Certificate::decode(bytes),
            None => Ok(Certificate::default()),
        };
        let certificate = certificate.map_err(|cause| Error::new(ErrorKind::Rejected, cause))?;
        let mut machine = program::Machine::new(
            &solved.problem,
            elaborated,
            &certificate,
            max_steps.unwrap_or(program::MAX_STEPS),
        );
        for index in 0..elaborated.program.reductions.len() {
            if !output(&machine.reduce(index).map_err(|fault| solved.sources.error(&fault))?) {
                break;
            }
        }
        Ok(())
    }
}
