//! Bytes to tables: magic, version, tables, checksum.

use crate::Certificate;
use crate::checksum::Summed;
use bincode::config::{Config, standard};
use bincode::error::DecodeError as BincodeError;
use serde::de::DeserializeOwned;
use std::fmt;
use std::io::{self, BufRead, BufReader, Read};

pub const MAGIC: &[u8; 8] = b"\x89COREC\r\n";
/// The magic bytes and the version.
const HEADER_BYTES: u64 = 12;
const BUFFER_BYTES: usize = 1 << 16;
const CUT_SHORT: &str = "they are cut short";

/// Fixed-width integers have one encoding each; bincode's varints have several.
pub fn config() -> impl Config {
    standard().with_little_endian().with_fixed_int_encoding()
}

/// Why some bytes are not a certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError {
    /// They do not start with the magic bytes.
    Magic,
    /// They are of a format version that this release does not know.
    Version(u32),
    /// They are of version 2 with no inductive axiom, which is written as version 1.
    NeedlessVersion,
    /// They are of version 3 with no refutation, which is written as an earlier version.
    NoRefutation,
    /// They do not end with their own SHA-256.
    Checksum,
    /// The tables are cut short, hold an unknown tag or are followed by more bytes.
    Tables(String),
}

impl Certificate {
    /// Reads the tables, in memory proportional to `bytes`. Checks nothing about their contents.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        Self::read(bytes).expect("bytes in memory can be read")
    }

    /// The same from a stream, which is never in memory whole. The outer error is a failure of
    /// `source`, and says nothing of the certificate.
    pub fn read(mut source: impl Read) -> io::Result<Result<Self, DecodeError>> {
        let mut header = Vec::new();
        source.by_ref().take(HEADER_BYTES).read_to_end(&mut header)?;
        let version = match version(&header) {
            Ok(version) => version,
            Err(error) => return Ok(Err(error)),
        };
        let mut body = BufReader::with_capacity(BUFFER_BYTES, Summed::new(&header, source)?);
        let tables = tables(&mut body, version);
        // Whatever a damaged file seems to hold, the answer is that it is damaged.
        let is_intact = body.into_inner().finish()?;
        Ok(if is_intact { tables } else { Err(DecodeError::Checksum) })
    }
}

fn version(header: &[u8]) -> Result<u32, DecodeError> {
    let rest = header.strip_prefix(MAGIC).ok_or(DecodeError::Magic)?;
    let bytes = rest.try_into().map_err(|_| DecodeError::Checksum)?;
    match u32::from_le_bytes(bytes) {
        known @ (1..=3) => Ok(known),
        unknown => Err(DecodeError::Version(unknown)),
    }
}

fn tables(body: &mut BufReader<impl Read>, version: u32) -> Result<Certificate, DecodeError> {
    let mut certificate = Certificate {
        names: names(body)?,
        nodes: value(body)?,
        axioms: value(body)?,
        steps: value(body)?,
        theorems: value(body)?,
        goals: value(body)?,
        ..Certificate::default()
    };
    if version == 2 {
        if has_more(body)? {
            certificate.inductive = value(body)?;
        }
        if certificate.inductive.is_empty() {
            return Err(DecodeError::NeedlessVersion);
        }
    }
    if version == 3 {
        certificate.inductive = value(body)?;
        certificate.private = value(body)?;
        certificate.by_cases = value(body)?;
        certificate.refuted = value(body)?;
        if certificate.version() != 3 {
            return Err(DecodeError::NoRefutation);
        }
    }
    if has_more(body)? {
        return Err(unreadable("bytes follow the last table"));
    }
    Ok(certificate)
}

/// bincode would allocate whatever length the input claims for a `String`. This grows as it reads.
fn names(body: &mut BufReader<impl Read>) -> Result<String, DecodeError> {
    let length: u64 = value(body)?;
    let mut bytes = Vec::new();
    body.take(length).read_to_end(&mut bytes).map_err(unreadable)?;
    if (bytes.len() as u64) < length {
        return Err(unreadable(CUT_SHORT));
    }
    String::from_utf8(bytes).map_err(|_| unreadable("the names are not UTF-8"))
}

/// serde reserves at most a megabyte for a list, whatever count the input claims.
fn value<T: DeserializeOwned>(body: &mut BufReader<impl Read>) -> Result<T, DecodeError> {
    bincode::serde::decode_from_reader(Numbers(body), config()).map_err(|cause| match cause {
        BincodeError::UnexpectedEnd { .. } => unreadable(CUT_SHORT),
        _ => unreadable(cause),
    })
}

/// Hands bincode the few bytes of each number. Its own reader of streams is too large to be
/// inlined, which costs a fifth of the time of a whole check.
struct Numbers<'a, R>(&'a mut BufReader<R>);

impl<R: Read> bincode::de::read::Reader for Numbers<'_, R> {
    #[inline(always)]
    fn read(&mut self, bytes: &mut [u8]) -> Result<(), BincodeError> {
        if let Some(buffered) = self.0.buffer().get(..bytes.len()) {
            bytes.copy_from_slice(buffered);
            BufRead::consume(self.0, bytes.len());
        } else if !read_past_buffer(self.0, bytes) {
            return Err(BincodeError::UnexpectedEnd { additional: bytes.len() });
        }
        Ok(())
    }
}

/// Whether there were enough bytes.
#[cold]
#[inline(never)]
fn read_past_buffer(body: &mut impl Read, bytes: &mut [u8]) -> bool {
    body.read_exact(bytes).is_ok()
}

fn has_more(body: &mut impl BufRead) -> Result<bool, DecodeError> {
    Ok(!body.fill_buf().map_err(unreadable)?.is_empty())
}

fn unreadable(cause: impl ToString) -> DecodeError {
    DecodeError::Tables(cause.to_string())
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Magic => write!(f, "not a corec certificate: the magic bytes are missing"),
            Self::Version(n) => write!(f, "format version {n} is unknown; this reads 1 to 3"),
            Self::NeedlessVersion => write!(f, "format version 2 needs an inductive axiom"),
            Self::NoRefutation => write!(f, "format version 3 needs a refutation"),
            Self::Checksum => write!(f, "wrong checksum: the file was cut short or changed"),
            Self::Tables(cause) => write!(f, "the tables cannot be read: {cause}"),
        }
    }
}

impl std::error::Error for DecodeError {}
