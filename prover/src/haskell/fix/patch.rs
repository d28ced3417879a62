//! The changed files: as a diff, as edits, and on the disk.

use crate::base::{Error, ErrorKind, InUse, check_interrupt};
use similar::{Algorithm, DiffOp, DiffTag, capture_diff_slices, group_diff_ops};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};
use tempfile::NamedTempFile;

pub struct Change {
    pub path: PathBuf,
    pub before: Vec<u8>,
    pub after: Vec<u8>,
}

fn lines(bytes: &[u8]) -> Vec<&[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n').collect()
}

impl Change {
    fn operations(&self) -> Vec<DiffOp> {
        capture_diff_slices(Algorithm::Patience, &lines(&self.before), &lines(&self.after))
    }

    /// Each run of lines that changes, from 0, and the text that takes its place.
    pub fn edits(&self) -> Vec<(std::ops::Range<usize>, String)> {
        let after = lines(&self.after);
        let changed = self.operations().into_iter().filter(|each| each.tag() != DiffTag::Equal);
        changed
            .map(|each| {
                (
                    each.old_range(),
                    String::from_utf8_lossy(&after[each.new_range()].concat()).into_owned(),
                )
            })
            .collect()
    }

    /// The line, from 1, that `line` of the new text was. If it is new, `Err` has one near it.
    pub fn line_before(&self, line: usize) -> Result<usize, usize> {
        let mut operations = self.operations().into_iter();
        let Some(found) = operations.find(|each| each.new_range().contains(&(line - 1))) else {
            return Ok(lines(&self.before).len() + 1);
        };
        let old = found.old_range();
        if found.tag() == DiffTag::Equal {
            return Ok(line - found.new_range().start + old.start);
        }
        // Of the lines that were replaced, an edited one still starts most like it.
        let before = lines(&self.before);
        let edited = lines(&self.after)[line - 1];
        let likeness =
            |&at: &usize| before[at].iter().zip(edited).take_while(|(was, is)| was == is).count();
        Err(old.clone().rev().max_by_key(likeness).map_or(old.start.max(1), |at| at + 1))
    }

    /// A unified diff, as `git apply` and `patch -p1` take it.
    pub fn diff(&self) -> Vec<u8> {
        let before = lines(&self.before);
        let after = lines(&self.after);
        let mut diff = format!("--- {}\n+++ {}\n", self.name("a"), self.name("b")).into_bytes();
        for hunk in group_diff_ops(self.operations(), 3) {
            let lengths = |range: fn(&DiffOp) -> std::ops::Range<usize>| {
                let length: usize = hunk.iter().map(|each| range(each).len()).sum();
                format!("{},{length}", range(&hunk[0]).start + usize::from(length > 0))
            };
            diff.extend(
                format!("@@ -{} +{} @@\n", lengths(DiffOp::old_range), lengths(DiffOp::new_range))
                    .as_bytes(),
            );
            for operation in &hunk {
                let old = &before[operation.old_range()];
                let new = &after[operation.new_range()];
                let sides = if operation.tag() == DiffTag::Equal {
                    [(b' ', old), (b'+', &[][..])]
                } else {
                    [(b'-', old), (b'+', new)]
                };
                for (sign, line) in sides
                    .into_iter()
                    .flat_map(|(sign, lines)| lines.iter().map(move |line| (sign, line)))
                {
                    diff.push(sign);
                    diff.extend(*line);
                    if !line.ends_with(b"\n") {
                        diff.extend(b"\n\\ No newline at end of file\n");
                    }
                }
            }
        }
        diff
    }

    /// The path from the current folder, quoted as git does.
    fn name(&self, side: &str) -> String {
        let inside = std::env::current_dir().ok().and_then(|here| {
            Some(std::fs::canonicalize(&self.path).ok()?.strip_prefix(here).ok()?.to_owned())
        });
        let parts = inside
            .as_ref()
            .unwrap_or(&self.path)
            .components()
            .filter(|part| !matches!(part, Component::CurDir | Component::RootDir));
        let mut name = Vec::from(side);
        for part in parts {
            name.extend([b"/", part.as_os_str().as_encoded_bytes()].concat());
        }
        let is_plain = |byte: &u8| byte.is_ascii_graphic() && !b"\"\\".contains(byte);
        let letter = |byte: &u8| {
            if is_plain(byte) || *byte == b' ' {
                char::from(*byte).to_string()
            } else {
                format!("\\{byte:03o}")
            }
        };
        let text: String = name.iter().map(letter).collect();
        if name.iter().all(is_plain) { text } else { format!("\"{text}\"") }
    }
}

/// A file with `bytes` beside `target`, which has its permissions.
fn stage(target: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let permissions = std::fs::metadata(target)?.permissions();
    if permissions.readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let mut file = tempfile::Builder::new()
        .prefix(".corec")
        .tempfile_in(target.parent().unwrap_or(Path::new(".")))?;
    file.as_file().set_permissions(permissions)?;
    file.write_all(bytes)?;
    file.as_file().sync_data()?;
    Ok(file)
}

/// Changes all the files or none. Both versions of each are on the disk before the first changes.
pub fn write(changes: &[Change]) -> Result<(), Error> {
    let _in_use = InUse::start();
    let mut staged = Vec::new();
    for Change { path, before, after } in changes {
        let failed = |cause| Error::io("write", path, cause);
        let target = std::fs::canonicalize(path).map_err(failed)?;
        if std::fs::read(&target).map_err(failed)? != *before {
            return Err(Error::new(
                ErrorKind::Input,
                format!("{path:?} has changed meanwhile, so nothing was written"),
            ));
        }
        staged.push((
            stage(&target, after).map_err(failed)?,
            stage(&target, before).map_err(failed)?,
            target,
        ));
    }
    check_interrupt()?;
    let mut done: Vec<(NamedTempFile, PathBuf)> = Vec::new();
    for (new, old, target) in staged {
        if let Err(failed) = new.persist(&target) {
            // It could be replaced a moment ago, so it can be put back.
            for (old, target) in done {
                let _ = old.persist(target);
            }
            return Err(Error::io("write", &target, failed.error));
        }
        done.push((old, target));
    }
    Ok(())
}
