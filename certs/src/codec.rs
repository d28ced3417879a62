//! Bytes to tables and back: magic, version, tables, checksum. Only this module knows bincode.

use crate::Certificate;
use bincode::config::{Config, standard};
use sha2::{Digest, Sha256};
use std::fmt;

const MAGIC: &[u8; 8] = b"\x89COREC\r\n";
const VERSION: u32 = 1;

/// Fixed-width integers have one encoding each; bincode's varints have several.
fn config() -> impl Config {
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
    /// They do not end with their own SHA-256.
    Checksum,
    /// The tables are cut short, hold an unknown tag or are followed by more bytes.
    Tables(String),
}

impl Certificate {
    /// The one encoding of these tables.
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = [MAGIC.as_slice(), &VERSION.to_le_bytes()].concat();
        bincode::serde::encode_into_std_write(self, &mut bytes, config())
            .expect("writing to a vector cannot fail");
        bytes.extend(sha256(&bytes));
        bytes
    }

    /// Reads the tables, in memory proportional to `bytes`. Checks nothing about their contents.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let rest = bytes.strip_prefix(MAGIC).ok_or(DecodeError::Magic)?;
        let (version, rest) = rest.split_first_chunk().ok_or(DecodeError::Checksum)?;
        if *version != VERSION.to_le_bytes() {
            return Err(DecodeError::Version(u32::from_le_bytes(*version)));
        }
        let (tables, checksum) = rest.split_last_chunk().ok_or(DecodeError::Checksum)?;
        if sha256(&bytes[..bytes.len() - checksum.len()]) != *checksum {
            return Err(DecodeError::Checksum);
        }
        match bincode::serde::borrow_decode_from_slice(tables, config()) {
            Ok((certificate, read)) if read == tables.len() => Ok(certificate),
            Ok(_) => Err(DecodeError::Tables("bytes follow the last table".into())),
            Err(cause) => Err(DecodeError::Tables(cause.to_string())),
        }
    }
}

/// The SHA-256 of `bytes`.
pub fn sha256(bytes: &[u8]) -> [u8; 32] {
    Sha256::digest(bytes).into()
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Magic => write!(f, "not a corec certificate: the magic bytes are missing"),
            Self::Version(n) => write!(f, "format version {n} is unknown; this reads {VERSION}"),
            Self::Checksum => write!(f, "wrong checksum: the file was cut short or changed"),
            Self::Tables(cause) => write!(f, "the tables cannot be read: {cause}"),
        }
    }
}

impl std::error::Error for DecodeError {}
