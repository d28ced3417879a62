//! Where `-o` writes: all or nothing, and never over something that would be lost.

use crate::files::about;
use crate::product::Product;
use crate::terminal::Stream;
use same_file::Handle;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

pub struct Destination {
    /// As the user named it.
    path: PathBuf,
    product: Product,
    way: Delivery,
}

enum Delivery {
    StandardOutput,
    /// A device, a pipe or an open descriptor, which must be added to and not replaced.
    Append,
    /// The file at the end of all symbolic links, which stay as they are.
    Replace(PathBuf),
}

/// An output that is ready to appear. If this is dropped, it never does.
pub enum Staged {
    /// A stream has it already.
    Sent,
    Waiting {
        file: NamedTempFile,
        target: PathBuf,
    },
}

impl Destination {
    /// Refuses before any work is done what could lose something.
    pub fn new(path: &Path, product: Product, inputs: &[&Path]) -> io::Result<Self> {
        let find = || {
            if is_among(path, inputs) {
                return Err(io::Error::other("it is the input file"));
            }
            let destination = Destination { path: path.into(), product, way: way(path, product)? };
            destination.check_content()?;
            Ok(destination)
        };
        find().map_err(about(path, "write"))
    }

    /// A stream gets the bytes at once. `files_read` are all those that the run has read.
    pub fn stage(&self, bytes: &[u8], files_read: &[PathBuf]) -> io::Result<Staged> {
        let stage = || {
            if is_among(&self.path, files_read) {
                return Err(io::Error::other("this run has read it"));
            }
            // The work may have taken long, and the file may have come meanwhile.
            self.check_content()?;
            match &self.way {
                Delivery::StandardOutput => Stream::Output.write(bytes)?,
                Delivery::Append => {
                    File::options().append(true).open(&self.path)?.write_all(bytes)?
                }
                Delivery::Replace(target) => return write_beside(target, bytes),
            }
            Ok(Staged::Sent)
        };
        stage().map_err(about(&self.path, "write"))
    }

    fn check_content(&self) -> io::Result<()> {
        let Delivery::Replace(target) = &self.way else { return Ok(()) };
        if !target.exists() || self.product.may_replace(File::open(target)?)? {
            return Ok(());
        }
        let kind = self.product.description();
        Err(io::Error::other(format!("it is neither empty nor {kind}; choose another name")))
    }
}

impl Staged {
    pub fn commit(self) -> io::Result<()> {
        let Staged::Waiting { file, target } = self else { return Ok(()) };
        file.persist(&target).map(drop).map_err(|failed| about(&target, "write")(failed.error))
    }
}

pub fn is_standard_output(path: &Path) -> bool {
    let names_it = |link: &PathBuf| {
        ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|name| link == Path::new(name))
    };
    path.as_os_str() == "-"
        || links(path).is_ok_and(|links| links.iter().any(names_it))
        || handle(path).is_some_and(|own| Handle::stdout().is_ok_and(|output| output == own))
}

fn way(path: &Path, product: Product) -> io::Result<Delivery> {
    if is_standard_output(path) {
        if product == Product::Certificate && io::stdout().is_terminal() {
            let cause = "a certificate is binary, and standard output is a terminal";
            return Err(io::Error::other(cause));
        }
        return Ok(Delivery::StandardOutput);
    }
    let mut links = links(path)?;
    let is_descriptor =
        links.iter().any(|link| link.starts_with("/dev/fd") || link.starts_with("/proc"));
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => Err(io::Error::other("it is a folder")),
        Ok(found) if is_descriptor || !found.is_file() => Ok(Delivery::Append),
        Ok(found) if found.permissions().readonly() => Err(io::Error::other("it is read-only")),
        _ => Ok(Delivery::Replace(links.pop().expect("the path itself is among them"))),
    }
}

fn is_among(output: &Path, inputs: &[impl AsRef<Path>]) -> bool {
    if output.as_os_str() == "-" {
        return false;
    }
    let Some(output) = handle(output) else { return false };
    let open =
        |input: &Path| if input.as_os_str() == "-" { Handle::stdin().ok() } else { handle(input) };
    inputs.iter().filter_map(|input| open(input.as_ref())).any(|input| input == output)
}

/// Only an ordinary file has one: opening a named pipe would wait for its other end.
fn handle(path: &Path) -> Option<Handle> {
    if path.is_file() { Handle::from_path(path).ok() } else { None }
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

fn write_beside(target: &Path, bytes: &[u8]) -> io::Result<Staged> {
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    if let Ok(existing) = fs::metadata(target) {
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_data()?;
    Ok(Staged::Waiting { file, target: target.into() })
}
