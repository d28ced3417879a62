//! Has GHC check a copy of the project, as the user has written it.

use super::copy::{self, Changes};
use super::messages::{Complaint, Messages};
use super::{ModuleFile, ModuleId, Project};
use crate::base::Error;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const FOLDER: &str = "source";
const FLAGS: [&str; 8] = [
    "-fno-code",
    "-fwrite-interface",
    "-fkeep-going",
    // Not `-w`: GHC loads some instances only on its way to a warning, and misses them without.
    "-Wwarn",
    "-fno-diagnostics-show-caret",
    "-fno-error-spans",
    "-fdiagnostics-color=never",
    "-i",
];

/// The arguments for GHC to check the copy in `folder`, and to write only there. It searches for no
/// module, since the folder may still have those of another project.
pub fn arguments(project: &Project, folder: &str) -> Vec<OsString> {
    let output = project.tool().scratch().join(folder).join("output");
    FLAGS.iter().map(OsString::from).chain(["-outputdir".into(), output.into()]).collect()
}

/// Where GHC keeps the interface of `copy`, which lies in `folder`.
pub fn interface(project: &Project, folder: &str, copy: &Path) -> PathBuf {
    let folder = project.tool().scratch().join(folder);
    folder.join("output").join(copy.strip_prefix(&folder).unwrap_or(copy)).with_extension("hi")
}

/// Writes the copy of each module.
pub fn prepare(project: &Project, changes: impl Fn(&ModuleFile) -> Changes) -> Result<(), Error> {
    let mut files = project.files.iter_enumerated();
    files.try_for_each(|(id, file)| copy::write(project, FOLDER, id, changes(file)))
}

/// Compiles `modules` of the copy, and what they import. Interfaces are kept, so that a module is
/// compiled again only if it has to be. `other` gets each line that is no part of a message.
pub fn compile(
    project: &Project,
    modules: &[ModuleId],
    flags: &[&str],
    mut other: impl FnMut(String),
) -> Result<Vec<Complaint>, Error> {
    let mut all = arguments(project, FOLDER);
    all.extend(["--make"].iter().chain(flags).map(OsString::from));
    let modules = project.below(modules.iter().copied());
    all.extend(modules.iter().map(|&id| copy::path(project, FOLDER, id).into()));
    let mut messages = Messages::default();
    let has_succeeded = project.start(all)?.finish(|line| {
        if !messages.add_line(&line, project) {
            other(line);
        }
    })?;
    if !has_succeeded && messages.errors.is_empty() {
        return Err(messages.failure(project, FOLDER));
    }
    Ok(messages.errors)
}
