//! The files of the `prover` command: bounded reading, and writing that is all or nothing.

use corec_prover::MAX_INPUT_BYTES;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

fn about(path: &Path, doing: &str) -> impl Fn(io::Error) -> io::Error {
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
    let (most, mut bytes) = (MAX_INPUT_BYTES as u64 + 1, Vec::new());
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

/// A certificate that is ready to appear. If this is dropped, it never does.
pub enum Staged<'a> {
    /// Beside the file that it is to replace.
    File(NamedTempFile, PathBuf),
    /// For a device or a pipe, which must be written to and not replaced.
    Stream(File, &'a [u8]),
}

pub fn stage<'a>(path: &Path, source: &Path, bytes: &'a [u8]) -> io::Result<Staged<'a>> {
    let stage = || {
        if path.as_os_str() == "-" {
            return Err(io::Error::other("standard output holds the report; name a file"));
        }
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return Ok(Staged::Stream(File::options().write(true).open(path)?, bytes));
        }
        // A symbolic link stays one.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        if fs::canonicalize(source).is_ok_and(|source| source == target) {
            return Err(io::Error::other("it is the input file"));
        }
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        existing
            .map(|existing| file.as_file().set_permissions(existing.permissions()))
            .transpose()?;
        file.write_all(bytes)?;
        file.as_file().sync_data()?;
        Ok(Staged::File(file, target))
    };
    stage().map_err(about(path, "write"))
}

impl Staged<'_> {
    pub fn commit(self) -> io::Result<()> {
        match self {
            Staged::File(file, target) => file
                .persist(&target)
                .map(drop)
                .map_err(|failed| about(&target, "write")(failed.error)),
            Staged::Stream(mut stream, bytes) => stream.write_all(bytes),
        }
    }
}
