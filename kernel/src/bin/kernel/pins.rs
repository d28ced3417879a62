//! The pins that the command line names.

use crate::arguments::Options;
use crate::input::read_at_most;
use corec_kernel::{Checked, Error, Pin};
use std::io;
use std::path::Path;

pub enum Demand<'a> {
    Statement(PinFile<'a>),
    Covers(PinFile<'a>),
    Digest([u8; 32]),
}

pub struct PinFile<'a> {
    pub path: &'a Path,
    /// A pin with a line that is refused rejects every certificate.
    pub pin: Result<Pin, Error>,
}

impl<'a> PinFile<'a> {
    fn read(path: &'a Path, options: &Options) -> io::Result<Self> {
        match read_at_most(path, options.largest_pin(), |source| Pin::read(source)) {
            Ok(Some(whole)) => Ok(PinFile { path, pin: whole.value }),
            Ok(None) => Err(io::Error::other(format!("{path:?} is larger than --max-print"))),
            Err(cause) => Err(io::Error::other(format!("{path:?} cannot be read: {cause}"))),
        }
    }

    fn pin(&self) -> Result<&Pin, Error> {
        self.pin.as_ref().map_err(Error::clone)
    }
}

impl<'a> Demand<'a> {
    pub fn read_all(options: &'a Options) -> io::Result<Vec<Self>> {
        let mut demands = Vec::new();
        if let Some(path) = &options.statement {
            demands.push(Demand::Statement(PinFile::read(path, options)?));
        }
        if let Some(path) = &options.covers {
            demands.push(Demand::Covers(PinFile::read(path, options)?));
        }
        demands.extend(options.expect.map(Demand::Digest));
        Ok(demands)
    }

    pub fn check(&self, checked: &Checked) -> Result<(), Error> {
        match self {
            Demand::Statement(file) => file.pin()?.expect_statement(checked),
            Demand::Covers(file) => file.pin()?.expect_covers(checked),
            Demand::Digest(digest) => checked.expect_sha256(digest),
        }
    }
}

/// What meeting all of `demands` says, if there are any.
pub fn assurance(demands: &[Demand]) -> Option<&'static str> {
    match demands {
        [] => None,
        [Demand::Covers(_)] => Some("it uses only pinned axioms, and proves every pinned lemma"),
        _ => Some("the statement is the pinned one"),
    }
}
