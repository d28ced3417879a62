//! The command line. It is read by hand, so that the trusted binary has no more dependencies.

use crate::input::is_standard_input;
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
                    and each lemma and refutation of that statement is a goal;
                    a refutation also has to allow for every axiom of FILE
  --statement FILE  reject unless FILE holds the statement, as `kernel statement` prints it
  --expect SHA256   reject unless the statement has this SHA-256
  --inductive       reject if a goal depends on a Mu
  --json            with `check`: print one JSON object a line, one for each certificate
  -q, --quiet       with `check`: print nothing for a certificate that is accepted
  -h, --help        print this help, if no file is named
  -V, --version     print the version, if no file is named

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

const NOTHING_CHECKED: &str = "nothing was checked: help and the version go with no file, \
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
    pub quiet: bool,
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

    /// The most that the statement of any certificate can take.
    pub fn largest_pin(&self) -> usize {
        self.limits(usize::MAX).print
    }

    /// The limits that have been set, as they are written, each after a blank.
    pub fn limit_flags(&self) -> String {
        let limits = [
            ("bytes", self.bytes),
            ("entries", self.entries),
            ("work", self.work),
            ("fuel", self.fuel),
            ("print", self.print),
        ];
        let flag = |(name, value): (&str, Option<usize>)| Some(format!(" --max-{name} {}", value?));
        limits.into_iter().filter_map(flag).collect()
    }

    fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.certificates.iter().chain(&self.statement).chain(&self.covers)
    }

    /// Takes an option that has a value. `word` is how it was written.
    fn set(&mut self, word: &OsString, flag: &str, value: Option<OsString>) -> Result<(), String> {
        let value = || value.as_ref().ok_or(format!("{flag} needs a value"));
        let number = || {
            let number = value()?.to_str().and_then(|digits| digits.parse().ok());
            number.ok_or(format!("{flag} takes a whole number"))
        };
        match flag {
            "--covers" => once(flag, &mut self.covers, value()?.into()),
            "--statement" => once(flag, &mut self.statement, value()?.into()),
            "--expect" => {
                let digest = digest(value()?).ok_or("--expect takes 64 hexadecimal digits")?;
                once(flag, &mut self.expect, digest)
            }
            "--max-bytes" => once(flag, &mut self.bytes, number()?),
            "--max-entries" => once(flag, &mut self.entries, number()?),
            "--max-work" => once(flag, &mut self.work, number()?),
            "--max-fuel" => once(flag, &mut self.fuel, number()?),
            "--max-print" => once(flag, &mut self.print, number()?),
            _ => Err(format!("unknown option {word:?}")),
        }
    }
}

pub fn parse(mut words: impl Iterator<Item = OsString>) -> Result<Command, String> {
    let first = words.next().ok_or("a command is missing")?;
    match first.to_str() {
        Some("check") => Line::read(words, Verb::Check)?.command(Verb::Check),
        Some("statement") => Line::read(words, Verb::Statement)?.command(Verb::Statement),
        Some("help" | "-h" | "--help") => with_no_file(Command::Help, words),
        Some("-V" | "--version") => with_no_file(Command::Version, words),
        _ => Err(format!("unknown command {first:?}")),
    }
}

/// Help and the version exit with 0, which must not pass for acceptance. So no word may follow
/// that could be meant as a file.
fn with_no_file(
    command: Command,
    words: impl Iterator<Item = OsString>,
) -> Result<Command, String> {
    let mut words = words.peekable();
    words.next_if(|word| word == "check" || word == "statement");
    if Line::read(words, Verb::Check)?.names_a_file() {
        return Err(NOTHING_CHECKED.into());
    }
    Ok(command)
}

#[derive(Clone, Copy, PartialEq)]
enum Verb {
    Check,
    Statement,
}

/// The words after the command.
#[derive(Default)]
struct Line {
    options: Options,
    /// The words that ask for help.
    help: Vec<PathBuf>,
}

impl Line {
    fn read(mut words: impl Iterator<Item = OsString>, verb: Verb) -> Result<Self, String> {
        let mut line = Line::default();
        while let Some(word) = words.next() {
            let options = &mut line.options;
            match &*word.to_string_lossy() {
                "-h" | "--help" => line.help.push(word.into()),
                "--inductive" => options.inductive = true,
                "--json" if verb == Verb::Check => options.json = true,
                "-q" | "--quiet" if verb == Verb::Check => options.quiet = true,
                "--" => options.certificates.extend(words.by_ref().map(PathBuf::from)),
                text if text == "-" || !text.starts_with('-') => {
                    options.certificates.push(word.into());
                }
                text => {
                    let (flag, value) = match text.split_once('=') {
                        Some((flag, attached)) => (flag, Some(attached.into())),
                        None => (text, words.next()),
                    };
                    options.set(&word, flag, value)?;
                }
            }
        }
        Ok(line)
    }

    /// A `*` can bring a file that is called `-h`.
    fn names_a_file(&self) -> bool {
        self.options.files().next().is_some() || self.help.iter().any(|word| word.exists())
    }

    fn command(self, verb: Verb) -> Result<Command, String> {
        if !self.help.is_empty() {
            return if self.names_a_file() {
                Err(NOTHING_CHECKED.into())
            } else {
                Ok(Command::Help)
            };
        }
        let options = self.options;
        if options.certificates.is_empty() {
            return Err("no certificate was named".into());
        }
        if options.files().filter(|path| is_standard_input(path)).count() > 1 {
            return Err("standard input can be read only once".into());
        }
        match verb {
            Verb::Check => Ok(Command::Check(options)),
            Verb::Statement if options.certificates.len() == 1 => Ok(Command::Statement(options)),
            Verb::Statement => Err("`statement` takes one certificate".into()),
        }
    }
}

/// A second pin must not silently replace the first.
fn once<T>(flag: &str, slot: &mut Option<T>, value: T) -> Result<(), String> {
    match slot.replace(value) {
        None => Ok(()),
        Some(_) => Err(format!("{flag} was given twice")),
    }
}

fn digest(word: &OsString) -> Option<[u8; 32]> {
    let digits = word.to_str()?;
    if digits.len() != 64 || !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return None;
    }
    let mut digest = [0; 32];
    for (place, byte) in digest.iter_mut().enumerate() {
        *byte = u8::from_str_radix(&digits[2 * place..][..2], 16).ok()?;
    }
    Some(digest)
}
