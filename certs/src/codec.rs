//! Bytes to tables: magic, version, tables, checksum.

use crate::Certificate;
use bincode::config::{Config, standard};
use serde::Deserialize;
use sha2::{Digest, Sha256};
use std::fmt;

pub const MAGIC: &[u8; 8] = b"\x89COREC\r\n";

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
    /// They do not end with their own SHA-256.
    Checksum,
    /// The tables are cut short, hold an unknown tag or are followed by more bytes.
    Tables(String),
}

impl Certificate {
    /// Reads the tables, in memory proportional to `bytes`. Checks nothing about their contents.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let rest = bytes.strip_prefix(MAGIC).ok_or(DecodeError::Magic)?;
        let (version, rest) = rest.split_first_chunk().ok_or(DecodeError::Checksum)?;
        let version = u32::from_le_bytes(*version);
        if version != 1 && version != 2 {
            return Err(DecodeError::Version(version));
        }
        let (mut rest, checksum) = rest.split_last_chunk().ok_or(DecodeError::Checksum)?;
        if sha256(&bytes[..bytes.len() - checksum.len()]) != *checksum {
            return Err(DecodeError::Checksum);
        }
        // Decoding a `String` would allocate whatever length the input claims. Borrowing cannot.
        let names = read::<&str>(&mut rest)?.to_owned();
        let (nodes, axioms, steps, theorems, goals) = read(&mut rest)?;
        let inductive = if version == 1 || rest.is_empty() { Vec::new() } else { read(&mut rest)? };
        if version == 2 && inductive.is_empty() {
            return Err(DecodeError::NeedlessVersion);
        } else if !rest.is_empty() {
            return Err(DecodeError::Tables("bytes follow the last table".into()));
        }
        Ok(Certificate { names, nodes, axioms, steps, theorems, goals, inductive })
    }
}

fn read<'a, T: Deserialize<'a>>(bytes: &mut &'a [u8]) -> Result<T, DecodeError> {
    let decoded = bincode::serde::borrow_decode_from_slice(bytes, config());
    let (value, length) = decoded.map_err(|cause| DecodeError::Tables(cause.to_string()))?;
    *bytes = &bytes[length..];
    Ok(value)
}

/// The SHA-256 of `bytes`.
pub fn sha256(bytes: &[u8]) -> [u8; 32] {
    Sha256::digest(bytes).into()
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Magic => write!(f, "not a corec certificate: the magic bytes are missing"),
            Self::Version(n) => write!(f, "format version {n} is unknown; this reads 1 and 2"),
            Self::NeedlessVersion => write!(f, "format version 2 needs an inductive axiom"),
            Self::Checksum => write!(f, "wrong checksum: the file was cut short or changed"),
            Self::Tables(cause) => write!(f, "the tables cannot be read: {cause}"),
        }
    }
}

impl std::error::Error for DecodeError {}
