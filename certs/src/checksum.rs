//! A stream of bytes that ends with its own SHA-256.

use sha2::{Digest, Sha256};
use std::io::{self, Read};

const DIGEST_BYTES: u64 = 32;

/// The SHA-256 of `bytes`.
pub fn sha256(bytes: &[u8]) -> [u8; 32] {
    Sha256::digest(bytes).into()
}

/// Reads as its source does, less the last 32 bytes, and hashes all that it hands out.
pub struct Summed<R> {
    source: R,
    hasher: Sha256,
    /// The latest bytes of the source. They are the checksum if no more follow.
    held: Vec<u8>,
    /// Why the source failed. The stream then just ends, so that no failure of a disk or a pipe
    /// is taken for a fault of the certificate.
    failure: Option<io::Error>,
}

impl<R: Read> Summed<R> {
    /// The checksum also covers `header`, which has been read from `source` already.
    pub fn new(header: &[u8], mut source: R) -> io::Result<Self> {
        let mut held = Vec::new();
        source.by_ref().take(DIGEST_BYTES).read_to_end(&mut held)?;
        Ok(Summed { source, hasher: Sha256::new_with_prefix(header), held, failure: None })
    }

    /// Reads to the end, and returns whether the checksum is right.
    pub fn finish(mut self) -> io::Result<bool> {
        io::copy(&mut self, &mut io::sink())?;
        match self.failure {
            Some(failure) => Err(failure),
            None => Ok(self.hasher.finalize()[..] == self.held),
        }
    }

    fn fetch(&mut self, buffer: &mut [u8]) -> usize {
        while self.failure.is_none() {
            match self.source.read(buffer) {
                Ok(count) => return count,
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => self.failure = Some(cause),
            }
        }
        0
    }
}

impl<R: Read> Read for Summed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fetch(buffer);
        // As many bytes leave the queue as have joined it.
        let buffer = &mut buffer[..count];
        self.held.extend_from_slice(buffer);
        buffer.copy_from_slice(&self.held[..count]);
        self.held.drain(..count);
        self.hasher.update(buffer);
        Ok(count)
    }
}
