//! The pins that the command line names, and advice for when one does not fit.

use crate::arguments::Options;
use crate::input::read_at_most;
use corec_kernel::{Checked, Error};
use std::io;
use std::path::PathBuf;

pub struct Pins {
    statement: Option<Vec<u8>>,
    covers: Option<Vec<u8>>,
    digest: Option<[u8; 32]>,
}

impl Pins {
    pub fn read(options: &Options) -> io::Result<Self> {
        let read = |path: &PathBuf| {
            let limit = options.limits(usize::MAX).print;
            let bytes = |source: &mut dyn io::Read| {
                let mut bytes = Vec::new();
                source.read_to_end(&mut bytes).map(|_| bytes)
            };
            match read_at_most(path, limit, bytes) {
                Ok(None) => Err(io::Error::other(format!("{path:?} is larger than --max-print"))),
                Ok(Some(whole)) => Ok(whole.value),
                Err(cause) => Err(io::Error::other(format!("{path:?} cannot be read: {cause}"))),
            }
        };
        Ok(Pins {
            statement: options.statement.as_ref().map(read).transpose()?,
            covers: options.covers.as_ref().map(read).transpose()?,
            digest: options.expect,
        })
    }

    pub fn check(&self, checked: &Checked) -> Result<(), Error> {
        self.statement.iter().try_for_each(|pin| checked.expect_statement(pin))?;
        self.covers.iter().try_for_each(|pin| checked.expect_covers(pin))?;
        self.digest.iter().try_for_each(|digest| checked.expect_sha256(digest))
    }

    /// What passing them says, if there are any.
    pub fn assurance(&self) -> Option<&'static str> {
        if self.statement.is_some() || self.digest.is_some() {
            return Some("the statement is the pinned one");
        }
        self.covers.as_ref().map(|_| "it uses only pinned axioms, and proves every pinned lemma")
    }

    pub fn advice(&self) -> &'static str {
        match self.statement.as_ref().or(self.covers.as_ref()) {
            None => "help: if the change is meant, pin again: kernel statement CERT | sha256sum",
            Some(pin) if pin.starts_with(b"\x89COREC") => {
                "help: the pin is a certificate; pin its statement: kernel statement CERT > PIN"
            }
            Some(pin) if is_source(pin) => {
                "help: the pin looks like source; pin its statement: prover statement FILE > PIN"
            }
            Some(_) => {
                "help: if the change is meant, review it and pin again: kernel statement CERT > PIN"
            }
        }
    }
}

/// A statement has three keywords, names every line, and numbers its variables.
fn is_source(pin: &[u8]) -> bool {
    let is_variable = |word: &str| {
        word.starts_with(char::is_lowercase) && word != "forall" && !word.starts_with('x')
    };
    let is_foreign = |line: &str| match (line.split(' ').next(), line.split_once(" : ")) {
        (Some("axiom" | "inductive" | "lemma"), Some((_, formula))) => {
            formula.split([' ', '(']).any(is_variable)
        }
        (word, _) => matches!(
            word,
            Some("axiom" | "lemma" | "auto" | "proof" | "class" | "instance" | "data")
        ),
    };
    String::from_utf8_lossy(pin).lines().any(is_foreign)
}
