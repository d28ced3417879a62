//! Reads the files that the command line names, each up to a limit.

use corec_prover::MAX_INPUT_BYTES;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub fn about(path: &Path, doing: &str) -> impl Fn(io::Error) -> io::Error {
    move |cause| io::Error::new(cause.kind(), format!("cannot {doing} {path:?}: {cause}"))
}

fn too_large() -> io::Error {
    io::Error::new(
        io::ErrorKind::FileTooLarge,
        format!("it is over the limit of {MAX_INPUT_BYTES} bytes"),
    )
}

/// A file that says that it is over the limit is not read at all.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let most = MAX_INPUT_BYTES as u64 + 1;
    let mut bytes = Vec::new();
    let read = if path.as_os_str() == "-" {
        io::stdin().take(most).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| {
            let size = file.metadata()?.len();
            if size >= most {
                return Err(too_large());
            }
            bytes.try_reserve_exact(size as usize)?;
            file.take(most).read_to_end(&mut bytes)
        })
    };
    read.and_then(|size| if size <= MAX_INPUT_BYTES { Ok(bytes) } else { Err(too_large()) })
        .map_err(about(path, "read"))
}
