//! The `kernel` command: reads files, calls the library, prints what it said.

mod advice;
mod arguments;
mod input;
mod json;
mod parallel;
mod pins;
mod report;

use advice::Misfit;
use arguments::{Command, Options};
use corec_kernel::{Checked, Code};
use input::file_size;
use pins::Demand;
use report::{Failure, Verdict};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

fn main() -> ExitCode {
    let outcome = match arguments::parse(std::env::args_os().skip(1)) {
        Ok(Command::Help) => print(arguments::HELP).map(|()| 0),
        Ok(Command::Version) => {
            print(concat!("kernel ", env!("CARGO_PKG_VERSION"), "\n")).map(|()| 0)
        }
        Ok(Command::Check(options)) => check(&options),
        Ok(Command::Statement(options)) => statement(&options),
        Err(cause) => Err(io::Error::other(format!("{cause}; see `kernel --help`"))),
    };
    ExitCode::from(outcome.unwrap_or_else(|error| {
        // If the streams are closed too, the exit code is all that can be said.
        if std::env::args_os().any(|word| word == "--json") {
            let _ = print(&report::usage_json(&error.to_string()));
        }
        let _ = writeln!(io::stderr(), "kernel: {error}");
        2
    }))
}

/// What there is to say of one certificate.
struct Outcome<'a> {
    /// `None` if it is accepted.
    verdict: Option<Verdict>,
    report: String,
    misfit: Option<Misfit<'a>>,
}

fn check(options: &Options) -> io::Result<u8> {
    let demands = Demand::read_all(options)?;
    let mut verdicts = Vec::new();
    let mut first_misfit = None;
    let job = |path| check_one(PathBuf::as_path(path), options, &demands);
    parallel::in_order(&options.certificates, workers(options), job, |outcome| {
        verdicts.extend(outcome.verdict);
        first_misfit = first_misfit.take().or(outcome.misfit);
        print(&outcome.report)
    })?;
    if !options.json
        && let Some(misfit) = first_misfit
        && let Some(advice) = advice::advice(&misfit, demands, options)
    {
        let _ = writeln!(io::stderr(), "help: {advice}");
    }
    Ok(verdicts.into_iter().min().map_or(0, |verdict| verdict as u8))
}

fn check_one<'a>(path: &'a Path, options: &Options, demands: &[Demand]) -> Outcome<'a> {
    let file = path.to_string_lossy();
    match accept(path, options, demands) {
        Ok(checked) => {
            let assurance = pins::assurance(demands);
            let report = if options.quiet {
                String::new()
            } else if options.json {
                report::accepted_json(&file, &checked, assurance.is_some())
            } else {
                report::accepted_text(&file, &checked, assurance)
            };
            Outcome { verdict: None, report, misfit: None }
        }
        Err(Refusal { failure, misfit }) => {
            let report = if options.json { failure.json(&file) } else { failure.text(&file) };
            Outcome { verdict: Some(failure.verdict()), report, misfit }
        }
    }
}

/// How many files to check at once. Three small ones keep to the memory of one of 20 MB.
fn workers(options: &Options) -> usize {
    let is_small = |path: &PathBuf| file_size(path).is_some_and(|size| size <= 1_000_000);
    if options.certificates.len() == 1
        || options.has_own_limits()
        || !options.certificates.iter().all(is_small)
    {
        return 1;
    }
    std::thread::available_parallelism().map_or(1, usize::from).min(3)
}

fn statement(options: &Options) -> io::Result<u8> {
    let path = &options.certificates[0];
    let checked = accept(path, options, &Demand::read_all(options)?);
    match checked.and_then(|checked| Ok(checked.statement()?)) {
        Ok(text) => print(&text).map(|()| 0),
        Err(Refusal { failure, .. }) => {
            io::stderr().write_all(failure.text(&path.to_string_lossy()).as_bytes())?;
            Ok(failure.verdict() as u8)
        }
    }
}

struct Refusal<'a> {
    failure: Failure,
    misfit: Option<Misfit<'a>>,
}

impl<Cause: Into<Failure>> From<Cause> for Refusal<'_> {
    fn from(cause: Cause) -> Self {
        Refusal { failure: cause.into(), misfit: None }
    }
}

/// The one way in which a certificate is accepted, by both commands and on every thread.
fn accept<'a>(
    certificate: &'a Path,
    options: &Options,
    demands: &[Demand],
) -> Result<Checked, Refusal<'a>> {
    let read = input::read_certificate(certificate, options.limits(0).bytes)?;
    let checked = corec_kernel::check_decoded(read.value, options.limits(read.size))?;
    for (place, demand) in demands.iter().enumerate() {
        if let Err(error) = demand.check(&checked) {
            let misfit = (error.code == Code::OtherStatement).then(|| Misfit {
                certificate,
                demand: place,
                is_printable: checked.statement().is_ok(),
            });
            return Err(Refusal { failure: error.into(), misfit });
        }
    }
    if options.inductive {
        checked.expect_inductive()?;
    }
    Ok(checked)
}

/// If nobody reads any more, checking goes on: the exit code is still the verdict.
fn print(text: &str) -> io::Result<()> {
    let mut out = io::stdout();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}
