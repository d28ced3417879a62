//! The `kernel` command: reads files, calls the library, prints what it said.

mod arguments;
mod parallel;
mod report;

use arguments::{Command, Options};
use corec_kernel::Checked;
use report::Failure;
use std::fs::File;
use std::io::{self, Read, Write};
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
        // If standard error is closed too, the exit code is all that can be said.
        let _ = writeln!(io::stderr(), "kernel: {error}");
        2
    }))
}

fn check(options: &Options) -> io::Result<u8> {
    let pin = read_pin(options)?;
    let pinned = pin.is_some() || options.expect.is_some();
    let job = |path: &PathBuf| {
        let file = path.to_string_lossy();
        match (verdict(path, options, pin.as_deref()), options.json) {
            (Ok(checked), false) => (0, report::accepted_text(&file, &checked, pinned)),
            (Ok(checked), true) => (0, report::accepted_json(&file, &checked, pinned)),
            (Err(failure), false) => (failure.exit_code, failure.text(&file)),
            (Err(failure), true) => (failure.exit_code, failure.json(&file)),
        }
    };
    let mut codes = Vec::new();
    parallel::in_order(&options.certificates, job, |(code, text)| {
        codes.push(code);
        print(&text)
    })?;
    // A rejection outranks an unreadable file, and that a limit.
    Ok(codes.into_iter().filter(|&code| code != 0).min().unwrap_or(0))
}

fn statement(options: &Options) -> io::Result<u8> {
    let path = &options.certificates[0];
    let checked = verdict(path, options, read_pin(options)?.as_deref());
    match checked.and_then(|checked| Ok(checked.statement()?)) {
        Ok(text) => print(&text).map(|()| 0),
        Err(failure) => {
            io::stderr().write_all(failure.text(&path.to_string_lossy()).as_bytes())?;
            Ok(failure.exit_code)
        }
    }
}

/// The one way in which a certificate is accepted, by both commands and on every thread.
fn verdict(path: &Path, options: &Options, pin: Option<&[u8]>) -> Result<Checked, Failure> {
    let limit = options.limits(0).bytes;
    let bytes = read(path, limit)?.ok_or_else(|| Failure::too_large(limit))?;
    let checked = corec_kernel::check(&bytes, options.limits(bytes.len()))?;
    pin.map_or(Ok(()), |text| checked.expect_statement(text))?;
    options.expect.map_or(Ok(()), |digest| checked.expect_sha256(&digest))?;
    if options.inductive {
        checked.expect_inductive()?;
    }
    Ok(checked)
}

fn read_pin(options: &Options) -> io::Result<Option<Vec<u8>>> {
    let Some(path) = &options.statement else { return Ok(None) };
    match read(path, options.limits(usize::MAX).print) {
        Ok(None) => Err(io::Error::other(format!("{path:?} is larger than --max-print"))),
        Err(cause) => Err(io::Error::other(format!("{path:?} cannot be read: {cause}"))),
        text => text,
    }
}

/// `None` if there are more than `limit` bytes. A file that says so is not read at all.
fn read(path: &Path, limit: usize) -> io::Result<Option<Vec<u8>>> {
    let (most, mut bytes) = (limit.saturating_add(1) as u64, Vec::new());
    if path.as_os_str() == "-" {
        io::stdin().take(most).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        let size = usize::try_from(file.metadata()?.len()).unwrap_or(usize::MAX);
        if size > limit {
            return Ok(None);
        }
        bytes.try_reserve_exact(size)?;
        file.take(most).read_to_end(&mut bytes)?;
    }
    Ok(Some(bytes).filter(|bytes| bytes.len() <= limit))
}

fn print(text: &str) -> io::Result<()> {
    let mut out = io::stdout();
    out.write_all(text.as_bytes()).and_then(|()| out.flush())
}
