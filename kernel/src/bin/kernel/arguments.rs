//! The command line. It is read by hand, so that the trusted binary has no more dependencies.

use corec_kernel::Limits;
use std::ffi::OsString;
use std::path::PathBuf;

pub const HELP: &str = "\
Checks proof certificates of corecursive resolution.

Usage:
  kernel check CERT... [OPTIONS]   check each certificate and report its goals
  kernel statement CERT [OPTIONS]  check, then print what was assumed and what was proved

A CERT of - is standard input. A certificate can bring any axioms, so pin its statement.

Options:
  --covers FILE     reject unless the proofs use only axioms of the statement in FILE,
                    and each lemma of that statement is a goal
  --statement FILE  reject unless FILE holds the statement, as `kernel statement` prints it
  --expect SHA256   reject unless the statement has this SHA-256
  --inductive       reject if a goal depends on a Mu
  --json            with `check`: print one JSON object a line, one for each certificate
  -h, --help        print this help, if no certificate is named
  -V, --version     print the version

Limits, where S is the size of the certificate in bytes:
  --max-bytes N     the size of a certificate        [default: 1073741824]
  --max-entries N   the entries of a table           [default: 2000000 + S/4]
  --max-work N      substitution and reduction work  [default: 10000000 + 2 S]
  --max-fuel N      weak-head steps of one theorem   [default: 1000000 + S]
  --max-print N     printed bytes                    [default: 50000000 + 2 S]

Examples:
  kernel statement proof.cert > proof.statement
  kernel check proof.cert --covers proof.statement

Exit: 0 accepted, 1 rejected, 2 usage or I/O error, 3 a limit ran out (no verdict).
";

const HELP_AND_FILE: &str = "nothing was checked: help goes with no certificate, \
    and a file that is named like an option comes after `--`";

pub enum Command {
    Help,
    Version,
    Check(Options),
    Statement(Options),
}

#[derive(Default)]
pub struct Options {
    pub certificates: Vec<PathBuf>,
    pub covers: Option<PathBuf>,
    pub statement: Option<PathBuf>,
    pub expect: Option<[u8; 32]>,
    pub inductive: bool,
    pub json: bool,
    bytes: Option<usize>,
    entries: Option<usize>,
    work: Option<usize>,
    fuel: Option<usize>,
    print: Option<usize>,
}

impl Options {
    /// Whether a limit on what checking builds or prints has been set.
    pub fn has_own_limits(&self) -> bool {
        [self.entries, self.work, self.fuel, self.print].iter().any(Option::is_some)
    }

    /// The limits for a certificate of `size` bytes.
    pub fn limits(&self, size: usize) -> Limits {
        let mut limits = Limits::for_size(size);
        limits.bytes = self.bytes.unwrap_or(limits.bytes);
        limits.entries = self.entries.unwrap_or(limits.entries);
        limits.work = self.work.unwrap_or(limits.work);
        limits.fuel = self.fuel.unwrap_or(limits.fuel);
        limits.print = self.print.unwrap_or(limits.print);
        limits
    }
}

pub fn parse(mut words: impl Iterator<Item = OsString>) -> Result<Command, String> {
    let command = words.next().ok_or("a command is missing")?;
    let statement = match command.to_str() {
        Some("check") => false,
        Some("statement") => true,
        Some("help" | "-h" | "--help") => return Ok(Command::Help),
        Some("-V" | "--version") => return Ok(Command::Version),
        _ => return Err(format!("unknown command {command:?}")),
    };
    let (mut options, mut help) = (Options::default(), None);
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        let (flag, attached) = text.split_once('=').map_or((&*text, None), |(f, v)| (f, Some(v)));
        let mut value = || {
            let value = attached.map(OsString::from).or_else(|| words.next());
            value.ok_or(format!("{flag} needs a value"))
        };
        match (flag, attached) {
            ("-h" | "--help", None) => help = Some(PathBuf::from(&word)),
            ("--covers", _) => once(flag, &mut options.covers, Some(value()?.into()))?,
            ("--inductive", None) => options.inductive = true,
            ("--json", None) if !statement => options.json = true,
            ("--statement", _) => once(flag, &mut options.statement, Some(value()?.into()))?,
            ("--expect", _) => once(flag, &mut options.expect, digest(&value()?))?,
            ("--max-bytes", _) => once(flag, &mut options.bytes, number(&value()?))?,
            ("--max-entries", _) => once(flag, &mut options.entries, number(&value()?))?,
            ("--max-work", _) => once(flag, &mut options.work, number(&value()?))?,
            ("--max-fuel", _) => once(flag, &mut options.fuel, number(&value()?))?,
            ("--max-print", _) => once(flag, &mut options.print, number(&value()?))?,
            ("--", None) => options.certificates.extend(words.by_ref().map(PathBuf::from)),
            _ if text.starts_with('-') && text != "-" => {
                return Err(format!("unknown option {word:?}"));
            }
            _ => options.certificates.push(PathBuf::from(&word)),
        }
    }
    let inputs = options.certificates.iter().chain(&options.statement).chain(&options.covers);
    let from_input = inputs.filter(|path| path.as_os_str() == "-").count();
    match options.certificates.len() {
        // Help exits with 0, which must not pass for acceptance. A `*` can bring a file `-h`.
        0 if help.as_ref().is_some_and(|word| !word.exists()) => Ok(Command::Help),
        _ if help.is_some() => Err(HELP_AND_FILE.into()),
        0 => Err("no certificate was named".into()),
        _ if from_input > 1 => Err("standard input can be read only once".into()),
        1 if statement => Ok(Command::Statement(options)),
        _ if statement => Err("`statement` takes one certificate".into()),
        _ => Ok(Command::Check(options)),
    }
}

/// A second pin must not silently replace the first.
fn once<T>(flag: &str, slot: &mut Option<T>, value: Option<T>) -> Result<(), String> {
    let wanted = if flag == "--expect" { "64 hexadecimal digits" } else { "a whole number" };
    match slot.replace(value.ok_or(format!("{flag} takes {wanted}"))?) {
        None => Ok(()),
        Some(_) => Err(format!("{flag} was given twice")),
    }
}

fn number(word: &OsString) -> Option<usize> {
    word.to_str()?.parse().ok()
}

fn digest(word: &OsString) -> Option<[u8; 32]> {
    let digits: Vec<u32> = word.to_str()?.chars().map(|c| c.to_digit(16)).collect::<Option<_>>()?;
    let byte = |pair: &[u32]| u8::try_from(pair[0] * 16 + pair.get(1)?).ok();
    digits.chunks(2).map(byte).collect::<Option<Vec<u8>>>()?.try_into().ok()
}
