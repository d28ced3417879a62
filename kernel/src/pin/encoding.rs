//! The letters of a pin, however the file was saved.

use std::io::{self, BufReader, Read};

/// Reads a whole file, less its byte-order mark. Windows shells redirect output as UTF-16, which
/// becomes UTF-8 as it is read.
pub fn read(mut source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.by_ref().take(2).read_to_end(&mut bytes)?;
    match bytes[..] {
        [0xFF, 0xFE] => read_utf16(source, u16::from_le_bytes),
        [0xFE, 0xFF] => read_utf16(source, u16::from_be_bytes),
        _ => {
            source.read_to_end(&mut bytes)?;
            if bytes.starts_with(b"\xEF\xBB\xBF") {
                bytes.drain(..3);
            }
            Ok(bytes)
        }
    }
}

/// What cannot be decoded becomes U+FFFD, which no line may hold.
fn read_utf16(source: impl Read, unit: fn([u8; 2]) -> u16) -> io::Result<Vec<u8>> {
    let mut failure = None;
    let mut bytes = BufReader::new(source)
        .bytes()
        .map_while(|byte| byte.map_err(|cause| failure = Some(cause)).ok())
        .fuse();
    let units = std::iter::from_fn(|| {
        let first = bytes.next()?;
        Some(bytes.next().map_or(0xFFFD, |second| unit([first, second])))
    });
    let letters = char::decode_utf16(units).map(|letter| letter.unwrap_or('\u{FFFD}'));
    let text = String::from_iter(letters);
    match failure {
        None => Ok(text.into_bytes()),
        Some(cause) => Err(cause),
    }
}

/// A byte that is no part of UTF-8 is Latin-1.
pub fn letters(line: &[u8]) -> impl Iterator<Item = char> {
    line.utf8_chunks().flat_map(|chunk| {
        let stray = chunk.invalid().iter().copied().map(char::from);
        chunk.valid().chars().chain(stray)
    })
}
