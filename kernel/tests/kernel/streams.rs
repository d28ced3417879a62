//! A certificate that arrives in pieces, or whose source fails.

use crate::workspace;
use corec_certs::{Certificate, DecodeError};
use std::fs;
use std::io::{self, ErrorKind, Read};

/// Hands out a few bytes at a time, and fails once when `left_at_failure` bytes are left.
struct Trickle<'a> {
    bytes: &'a [u8],
    piece: usize,
    left_at_failure: usize,
    failure: Option<ErrorKind>,
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(kind) = self.failure.take_if(|_| self.bytes.len() <= self.left_at_failure) {
            return Err(kind.into());
        }
        let count = self.piece.min(buffer.len());
        self.bytes.read(&mut buffer[..count])
    }
}

fn golden() -> Vec<u8> {
    fs::read(workspace("fixtures/golden/v2/family.cert")).unwrap()
}

#[test]
fn the_size_of_the_pieces_changes_nothing() {
    let whole = golden();
    let mut damaged = whole.clone();
    damaged[100] ^= 0xFF;
    for piece in [1, 7, 31, 32, 33, 1000] {
        let read = |bytes| {
            Certificate::read(Trickle { bytes, piece, left_at_failure: 0, failure: None }).unwrap()
        };
        assert_eq!(read(&whole).unwrap().encode(), whole);
        assert_eq!(read(&damaged), Err(DecodeError::Checksum));
    }
}

#[test]
fn a_failing_source_is_no_verdict_and_a_signal_is_no_failure() {
    let whole = golden();
    for left_at_failure in 0..=whole.len() {
        let read = |kind| {
            let source = Trickle { bytes: &whole, piece: 1, left_at_failure, failure: Some(kind) };
            Certificate::read(source)
        };
        assert_eq!(read(ErrorKind::TimedOut).unwrap_err().kind(), ErrorKind::TimedOut);
        assert_eq!(read(ErrorKind::Interrupted).unwrap().unwrap().encode(), whole);
    }
}

#[test]
fn damage_outranks_an_unreadable_table_that_comes_long_before_the_checksum() {
    let mut body = golden();
    body[20] = 0xFF;
    body.resize(1 << 20, 0);
    let checksum = corec_certs::sha256(&body);
    let not_utf8 = DecodeError::Tables("the names are not UTF-8".into());
    assert_eq!(Certificate::decode(&[&body, &checksum[..]].concat()), Err(not_utf8));
    assert_eq!(Certificate::decode(&[&body[..], &[0; 32]].concat()), Err(DecodeError::Checksum));
}

#[test]
fn names_that_run_past_the_end_are_cut_short() {
    let decode = |length: u64| {
        let body = [&golden()[..12], &length.to_le_bytes(), b"\xFF\n"].concat();
        Certificate::decode(&[&body, &corec_certs::sha256(&body)[..]].concat())
    };
    assert_eq!(decode(3), Err(DecodeError::Tables("they are cut short".into())));
    assert_eq!(decode(2), Err(DecodeError::Tables("the names are not UTF-8".into())));
}
