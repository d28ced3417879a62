//! Reads files, each up to a limit. A path of `-` is standard input.

use crate::report::Failure;
use corec_certs::Certificate;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// So many of the first bytes are kept, to tell what a file that does not decode may be.
const START_BYTES: u64 = 64;

/// What was made of a file, and the number of its bytes.
pub struct Whole<T> {
    pub value: T,
    pub size: usize,
}

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// `None` unless it is an ordinary file.
pub fn file_size(path: &Path) -> Option<u64> {
    let found = path.metadata().ok()?;
    (found.is_file() && !is_standard_input(path)).then_some(found.len())
}

/// Gives the file to `read`. `None` if it has more than `limit` bytes, and a file that says so is
/// not read at all.
pub fn read_at_most<T>(
    path: &Path,
    limit: usize,
    read: impl FnOnce(&mut dyn Read) -> io::Result<T>,
) -> io::Result<Option<Whole<T>>> {
    let too_many = limit.saturating_add(1) as u64;
    let source: Box<dyn Read> =
        if is_standard_input(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    if file_size(path).is_some_and(|size| size >= too_many) {
        return Ok(None);
    }
    let mut source = source.take(too_many);
    let value = read(&mut source)?;
    io::copy(&mut source, &mut io::sink())?;
    let size = usize::try_from(too_many - source.limit()).expect("`limit` is of that type");
    Ok((size <= limit).then_some(Whole { value, size }))
}

pub fn read_certificate(path: &Path, limit: usize) -> Result<Whole<Certificate>, Failure> {
    let mut start = Vec::new();
    let decode = |source: &mut dyn Read| {
        source.take(START_BYTES).read_to_end(&mut start)?;
        Certificate::read(start.chain(source))
    };
    match read_at_most(path, limit, decode)? {
        None => Err(Failure::too_large(limit)),
        Some(Whole { value: Err(cause), .. }) => Err(Failure::undecoded(cause, &start)),
        Some(Whole { value: Ok(value), size }) => Ok(Whole { value, size }),
    }
}
