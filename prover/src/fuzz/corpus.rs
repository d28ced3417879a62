//! Writes cases to a folder: `accepted/`, `rejected/`, and `manifest.tsv`, which lists them.

use super::parallel::{batches, try_map};
use super::{Cases, Plan, Verdicts, confirm};
use crate::base::{Error, InUse, check_interrupt};
use crate::certify::ask_kernel;
use corec_kernel::Checked;
use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

const ACCEPTED: &str = "accepted";
const REJECTED: &str = "rejected";
const MANIFEST: &str = "manifest.tsv";
/// The manifest is last, so that it appears when its files are there.
const ENTRIES: [&str; 3] = [ACCEPTED, REJECTED, MANIFEST];
const HEADER: &str = "file\tverdict\tcode\tmessage\n";
/// No row and no certificate that we write is larger.
const LARGEST: u64 = 1 << 20;

/// Returns the number of cases. The folder has to be new, empty, or just as this function left it.
/// If anything fails, it stays as it was.
pub fn write_corpus(plan: &Plan, folder: &Path) -> Result<usize, Error> {
    let _in_use = InUse::start();
    let unwritable = |cause| Error::io("write", folder, cause);
    let is_new = !folder.exists();
    if !is_new && !may_replace(folder).map_err(unwritable)? {
        let cause =
            "it is neither empty nor a corpus as `prover fuzz` wrote it; choose another name";
        return Err(unwritable(io::Error::other(cause)));
    }
    fs::create_dir_all(folder).map_err(unwritable)?;
    let written = fill(plan, folder);
    if written.is_err() && is_new {
        // This removes only an empty folder, and the first error is the one to report.
        let _ = fs::remove_dir(folder);
    }
    written
}

fn fill(plan: &Plan, folder: &Path) -> Result<usize, Error> {
    let unwritable = |cause| Error::io("write", folder, cause);
    let staging = tempfile::tempdir_in(folder).map_err(unwritable)?;
    let staging = staging.path();
    fs::create_dir(staging.join(ACCEPTED)).map_err(unwritable)?;
    fs::create_dir(staging.join(REJECTED)).map_err(unwritable)?;
    let mut manifest = File::create_new(staging.join(MANIFEST)).map_err(unwritable)?;
    manifest.write_all(HEADER.as_bytes()).map_err(unwritable)?;

    let cases = Cases::new(plan);
    let write_case = |index| {
        check_interrupt()?;
        let case = cases.get(index);
        let Verdicts { accepted, rejected } = confirm(&case)?;
        let twin = format!("{ACCEPTED}/{}.cert", case.name);
        let miss = format!("{REJECTED}/{}.cert", case.name);
        fs::write(staging.join(&twin), &case.pair.accepted).map_err(unwritable)?;
        fs::write(staging.join(&miss), &case.pair.rejected).map_err(unwritable)?;
        cases.count_one();
        Ok::<_, Error>(row(&twin, &Ok(accepted)) + &row(&miss, &Err(rejected)))
    };
    for batch in batches(cases.len()) {
        let rows = try_map(batch, plan.jobs, write_case)?;
        manifest.write_all(rows.concat().as_bytes()).map_err(unwritable)?;
    }
    drop(manifest);
    publish(staging, folder).map_err(unwritable)?;
    Ok(cases.len())
}

/// An earlier corpus moves into `staging`, and goes when that does.
fn publish(staging: &Path, folder: &Path) -> io::Result<()> {
    for entry in ENTRIES.into_iter().rev() {
        if folder.join(entry).exists() {
            fs::rename(folder.join(entry), staging.join(format!("earlier-{entry}")))?;
        }
    }
    ENTRIES.into_iter().try_for_each(|entry| fs::rename(staging.join(entry), folder.join(entry)))
}

/// The message of an accepted file has each goal's label.
fn row(file: &str, verdict: &Result<Checked, corec_kernel::Error>) -> String {
    match verdict {
        Ok(checked) => {
            let goals = checked.goals().into_iter();
            let labels = goals.map(|goal| format!("{}: {}", goal.name, goal.meaning.label()));
            let labels = labels
                .chain(checked.refuted().into_iter().map(|it| format!("{}: refuted", it.name)));
            format!("{file}\t{ACCEPTED}\t-\t{}\n", Vec::from_iter(labels).join(", "))
        }
        Err(error) => format!("{file}\t{REJECTED}\t{}\t{}\n", error.code, error.message),
    }
}

/// Whether it is empty, or has only a manifest and its files, each with the row that we would
/// write.
fn may_replace(folder: &Path) -> io::Result<bool> {
    let count = |folder: &Path| fs::read_dir(folder).map(Iterator::count);
    let has_layout = folder.join(ACCEPTED).is_dir()
        && folder.join(REJECTED).is_dir()
        && folder.join(MANIFEST).is_file();
    if !has_layout || count(folder)? != ENTRIES.len() {
        return Ok(count(folder)? == 0);
    }
    let mut manifest = BufReader::new(File::open(folder.join(MANIFEST))?);
    let mut next_line = || {
        let mut line = Vec::new();
        manifest.by_ref().take(LARGEST).read_until(b'\n', &mut line)?;
        io::Result::Ok(String::from_utf8_lossy(&line).into_owned())
    };
    if next_line()? != HEADER {
        return Ok(false);
    }
    let mut unlisted = HashSet::new();
    for verdict in [ACCEPTED, REJECTED] {
        for entry in fs::read_dir(folder.join(verdict))? {
            let entry = entry?;
            if !entry.file_type()?.is_file() || entry.metadata()?.len() > LARGEST {
                return Ok(false);
            }
            unlisted.insert(format!("{verdict}/{}", entry.file_name().display()));
        }
    }
    loop {
        let line = next_line()?;
        let Some((file, _)) = line.split_once('\t') else {
            return Ok(line.is_empty() && unlisted.is_empty());
        };
        if !unlisted.remove(file) || row(file, &ask_kernel(&fs::read(folder.join(file))?)) != line {
            return Ok(false);
        }
    }
}
