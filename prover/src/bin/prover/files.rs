//! The files of the `prover` command: bounded reading, and writing that is all or nothing.

use crate::terminal::Stream;
use corec_prover::MAX_INPUT_BYTES;
use same_file::Handle;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Write};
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

/// Where a certificate is to go.
pub enum Destination {
    StandardOutput,
    /// A device, a pipe or an open descriptor, which must be added to and not replaced.
    Stream(PathBuf),
    /// At the end of all symbolic links, which stay as they are.
    File(PathBuf),
}

/// A certificate that is ready to appear. If this is dropped, it never does.
pub struct Staged(Option<(NamedTempFile, PathBuf)>);

impl Destination {
    /// Refuses early what could lose something: one of the `inputs`, or a read-only file.
    pub fn new(path: &Path, inputs: &[&Path]) -> io::Result<Self> {
        let find = || {
            let existing = fs::metadata(path).ok();
            // Opening a named pipe to compare it would wait for its other end.
            let handle = existing
                .as_ref()
                .filter(|found| found.is_file())
                .and_then(|_| Handle::from_path(path).ok());
            let is = |other: io::Result<Handle>| {
                handle.is_some() && other.ok().as_ref() == handle.as_ref()
            };
            let is_input = |input: &&Path| {
                if input.as_os_str() == "-" {
                    is(Handle::stdin())
                } else {
                    input.is_file() && is(Handle::from_path(input))
                }
            };
            if path.as_os_str() != "-" && inputs.iter().any(is_input) {
                return Err(io::Error::other("it is the input file"));
            }
            let links = links(path)?;
            let names_output = links.iter().any(|link| {
                ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"]
                    .iter()
                    .any(|name| link == Path::new(name))
            });
            let is_descriptor =
                links.iter().any(|link| link.starts_with("/dev/fd") || link.starts_with("/proc"));
            if path.as_os_str() == "-" || names_output || is(Handle::stdout()) {
                return if io::stdout().is_terminal() {
                    Err(io::Error::other(
                        "a certificate is binary, and standard output is a terminal",
                    ))
                } else {
                    Ok(Destination::StandardOutput)
                };
            }
            match existing {
                Some(found) if found.is_dir() => Err(io::Error::other("it is a folder")),
                Some(found) if is_descriptor || !found.is_file() => {
                    Ok(Destination::Stream(path.into()))
                }
                Some(found) if found.permissions().readonly() => {
                    Err(io::Error::other("it is read-only"))
                }
                _ => Ok(Destination::File(links[links.len() - 1].clone())),
            }
        };
        find().map_err(about(path, "write"))
    }

    /// A stream gets the bytes at once.
    pub fn stage(&self, bytes: &[u8]) -> io::Result<Staged> {
        let target = match self {
            Destination::StandardOutput => {
                return Stream::Output.write(bytes).map(|()| Staged(None));
            }
            Destination::Stream(path) => {
                let written = File::options()
                    .append(true)
                    .open(path)
                    .and_then(|mut stream| stream.write_all(bytes));
                return written.map(|()| Staged(None)).map_err(about(path, "write"));
            }
            Destination::File(target) => target,
        };
        let stage = || {
            let folder = target
                .parent()
                .filter(|folder| !folder.as_os_str().is_empty())
                .unwrap_or(Path::new("."));
            let mut file =
                tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
            if let Ok(existing) = fs::metadata(target) {
                file.as_file().set_permissions(existing.permissions())?;
            }
            file.write_all(bytes)?;
            file.as_file().sync_data()?;
            Ok(Staged(Some((file, target.clone()))))
        };
        stage().map_err(about(target, "write"))
    }
}

/// `path`, and each path that it leads to by a symbolic link. The last need not exist.
fn links(path: &Path) -> io::Result<Vec<PathBuf>> {
    const MOST: usize = 40;
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let links = Vec::from_iter(std::iter::successors(Some(path.to_owned()), next).take(MOST));
    if links.len() == MOST {
        Err(io::Error::other("its symbolic links form a loop"))
    } else {
        Ok(links)
    }
}

impl Staged {
    pub fn commit(self) -> io::Result<()> {
        let Some((file, target)) = self.0 else { return Ok(()) };
        file.persist(&target).map(drop).map_err(|failed| about(&target, "write")(failed.error))
    }
}
