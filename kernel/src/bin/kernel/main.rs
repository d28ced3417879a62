//! The `kernel` command: reads files, calls the library, prints what it said.

mod arguments;
mod input;
mod json;
mod parallel;
mod pins;
mod report;

use arguments::{Command, Options};
use corec_kernel::{Checked, Code};
use input::file_size;
use pins::Pins;
use report::Failure;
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

fn check(options: &Options) -> io::Result<u8> {
    let pins = Pins::read(options)?;
    let job = |path: &PathBuf| {
        let file = path.to_string_lossy();
        let assurance = pins.assurance();
        let outcome = verdict(path, options, &pins);
        let text = match (&outcome, options.json) {
            (Ok(_), _) if options.quiet => String::new(),
            (Ok(checked), false) => report::accepted_text(&file, checked, assurance),
            (Ok(checked), true) => report::accepted_json(&file, checked, assurance.is_some()),
            (Err(failure), false) => failure.text(&file),
            (Err(failure), true) => failure.json(&file),
        };
        (outcome.err(), text)
    };
    let mut verdicts = Vec::new();
    let mut needs_advice = false;
    parallel::in_order(&options.certificates, workers(options), job, |(failure, text)| {
        if let Some(failure) = failure {
            needs_advice |= failure.code == Some(Code::OtherStatement);
            verdicts.push(failure.verdict());
        }
        print(&text)
    })?;
    if needs_advice && !options.json {
        let _ = writeln!(io::stderr(), "{}", pins.advice());
    }
    Ok(verdicts.into_iter().min().map_or(0, |verdict| verdict as u8))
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
    let checked = verdict(path, options, &Pins::read(options)?);
    match checked.and_then(|checked| Ok(checked.statement()?)) {
        Ok(text) => print(&text).map(|()| 0),
        Err(failure) => {
            io::stderr().write_all(failure.text(&path.to_string_lossy()).as_bytes())?;
            Ok(failure.verdict() as u8)
        }
    }
}

/// The one way in which a certificate is accepted, by both commands and on every thread.
fn verdict(path: &Path, options: &Options, pins: &Pins) -> Result<Checked, Failure> {
    let read = input::read_certificate(path, options.limits(0).bytes)?;
    let checked = corec_kernel::check_decoded(read.value, options.limits(read.size))?;
    pins.check(&checked)?;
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
