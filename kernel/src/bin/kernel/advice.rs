//! What to do about a pin that does not fit. No verdict depends on this file.
//!
//! A command that is offered works as it stands, and overwrites nothing but a bare statement.

use crate::arguments::Options;
use crate::input::file_size;
use crate::pins::{Demand, PinFile};
use crate::report::printable;
use std::fs;
use std::path::{Path, PathBuf};

/// A certificate that is valid, but does not meet a demand.
pub struct Misfit<'a> {
    pub certificate: &'a Path,
    /// The demand's place among all of them.
    pub demand: usize,
    /// False if `kernel statement` would reach a limit.
    pub is_printable: bool,
}

/// What the file holds that was given as a pin.
enum Content {
    /// Just what `kernel statement` prints.
    Statement,
    Certificate,
    Source,
    /// Comments, refused lines, or a stream that cannot be read again.
    Other,
}

pub fn advice(misfit: &Misfit, mut demands: Vec<Demand>, options: &Options) -> Option<String> {
    let PinFile { path, pin } = match demands.swap_remove(misfit.demand) {
        Demand::Statement(file) | Demand::Covers(file) => file,
        Demand::Digest(_) => {
            let command = own_statement(misfit, options)?;
            return Some(format!("if the change is meant, pin again: {command} | sha256sum"));
        }
    };
    let is_refused = pin.is_err();
    // The file is read again, and must not be in memory twice.
    drop((pin, demands));
    let content = content(path, is_refused);
    let new = shell_word(&unused_path(path))?;
    let instead = "and give that file as the pin";
    Some(match content {
        Content::Certificate => {
            let command = format!("kernel statement {}", shell_word(path)?);
            format!("the pin is a certificate; save its statement, {instead}: {command} > {new}")
        }
        Content::Source => {
            let command = format!("prover statement {}", shell_word(path)?);
            format!("the pin looks like source; save its statement, {instead}: {command} > {new}")
        }
        Content::Statement if options.certificates.len() == 1 => {
            let command = own_statement(misfit, options)?;
            let pin = shell_word(path)?;
            format!("if the change is meant, pin again and review it: {command} > {pin}")
        }
        Content::Statement | Content::Other => {
            let command = own_statement(misfit, options)?;
            format!("to bring the pin up to date, compare it with a new one: {command} > {new}")
        }
    })
}

/// The command that prints the certificate's statement, if there is one.
fn own_statement(misfit: &Misfit, options: &Options) -> Option<String> {
    if !misfit.is_printable || !can_be_read_again(misfit.certificate) {
        return None;
    }
    Some(format!("kernel statement {}{}", shell_word(misfit.certificate)?, options.limit_flags()))
}

fn can_be_read_again(path: &Path) -> bool {
    file_size(path).is_some() && !path.starts_with("/dev") && !path.starts_with("/proc")
}

fn content(path: &Path, is_refused: bool) -> Content {
    if !can_be_read_again(path) {
        return Content::Other;
    }
    let Ok(bytes) = fs::read(path) else { return Content::Other };
    let is_named_source = path.extension().is_some_and(|extension| extension == "asl");
    if bytes.starts_with(b"\x89COREC") {
        Content::Certificate
    } else if is_named_source || bytes.split(|&byte| byte == b'\n').any(is_only_source) {
        Content::Source
    } else if is_refused || bytes.contains(&b'-') {
        Content::Other
    } else {
        Content::Statement
    }
}

/// A statement has few keywords, names every line, and numbers its variables.
fn is_only_source(line: &[u8]) -> bool {
    let is_named_variable = |word: &str| {
        let is_numbered = word.strip_prefix('x').is_some_and(|n| n.starts_with(char::is_numeric));
        word.starts_with(char::is_lowercase) && word != "forall" && !is_numbered
    };
    let Ok(line) = str::from_utf8(line) else { return false };
    let code = line.split_once("--").map_or(line, |(code, _)| code);
    match code.split(' ').next() {
        Some("axiom" | "inductive" | "lemma" | "refuted") => match code.split_once(':') {
            Some((_, formula)) => formula.split([' ', '(']).any(is_named_variable),
            None => true,
        },
        word => matches!(word, Some("auto" | "refute" | "proof" | "class" | "instance" | "data")),
    }
}

/// A name for a new pin beside `pin`, which no file has.
fn unused_path(pin: &Path) -> PathBuf {
    let pin = if can_be_read_again(pin) { pin } else { Path::new("new") };
    let mut path = pin.with_extension("statement");
    let mut number = 1;
    while path.symlink_metadata().is_ok() {
        path = pin.with_extension(format!("new{number}.statement"));
        number += 1;
    }
    path
}

/// `path` as one word of a POSIX shell. `None` if a terminal cannot show it.
fn shell_word(path: &Path) -> Option<String> {
    let name = path.to_str()?;
    if printable(name) != name {
        return None;
    }
    let name = if name.starts_with('-') { format!("./{name}") } else { name.to_owned() };
    if name.chars().all(|letter| letter.is_alphanumeric() || "_-./+".contains(letter)) {
        return Some(name);
    }
    Some(format!("'{}'", name.replace('\'', r"'\''")))
}
