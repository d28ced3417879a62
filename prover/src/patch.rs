//! The public face of `prover fix`.

use crate::base::{Error, Verdict};
use crate::fix::Fixed;
use crate::{Ghc, Options, report};
use serde_json::{Value, json};
use std::path::PathBuf;

/// The result of [`fix`].
pub struct Patch(Fixed);

/// Works out the contexts and the instances that make GHC accept the modules of `files`, and those
/// that they import. It changes no file. An error that it does not cure is an [`Error`].
pub fn fix(files: &[PathBuf], ghc: &Ghc, options: &Options) -> Result<Patch, Error> {
    crate::fix::fix(files, ghc, options.budget, &|doing| options.tell(doing)).map(Patch)
}

impl Patch {
    /// Proved if GHC accepts the modules with the patch, and refuted if an instance is missing.
    pub fn verdict(&self) -> Verdict {
        match &self.0.solved {
            Some(solved) if !self.0.is_accepted => solved.verdict(),
            _ => Verdict::Proved,
        }
    }

    /// A unified diff, which is empty if there is nothing to do or nothing can be done.
    pub fn diff(&self) -> Vec<u8> {
        self.0.changes.iter().flat_map(|change| change.diff()).collect()
    }

    /// Applies it: to all its files, or to none.
    pub fn write(&self) -> Result<(), Error> {
        crate::fix::write(&self.0.changes)
    }

    /// The certificate of its contexts and lemmas, if there are any and the kernel accepts them all.
    pub fn certificate(&self) -> Option<&[u8]> {
        let solved = self.0.solved.as_ref().filter(|solved| solved.verdict() == Verdict::Proved)?;
        solved.certified.bytes.as_deref()
    }

    /// The files that its certificate rests on.
    pub fn files_read(&self) -> Vec<PathBuf> {
        self.0.solved.as_ref().map_or(Vec::new(), |solved| solved.sources.paths())
    }

    /// What was found, for people.
    pub fn text(&self) -> String {
        let summary = match (&self.0.solved, self.verdict()) {
            (None, _) => "nothing to fix: GHC accepts the modules as they are".into(),
            (Some(solved), Verdict::Proved) if solved.verdict() == Verdict::Proved => {
                format!(
                    "GHC accepts the patch, and the kernel its {} context(s) and lemma(s)",
                    solved.problem.goals.len()
                )
            }
            (Some(solved), Verdict::Proved) => format!(
                "GHC accepts the patch, but the kernel has not checked all of it:\n{}",
                report::failures(solved)
            ),
            (Some(solved), Verdict::Refuted) => format!(
                "an instance is missing, so nothing was changed:\n{}",
                report::failures(solved)
            ),
            (Some(solved), Verdict::Unknown) => {
                format!("no lemma was found, so nothing was changed:\n{}", report::failures(solved))
            }
        };
        self.0.notes.iter().fold(summary + "\n", |text, note| text + "note: " + note + "\n")
    }

    /// The same, and the edits, as one JSON object, which `docs/haskell.md` describes.
    pub fn json(&self) -> String {
        let edits = self.0.changes.iter().flat_map(|change| {
            let file = change.path.to_string_lossy();
            change.edits().into_iter().map(move |(lines, text)| {
                let (line, remove) = (lines.start + 1, lines.len());
                json!({"file": file, "line": line, "remove": remove, "insert": text})
            })
        });
        let verdict = match self.verdict() {
            Verdict::Proved if self.0.changes.is_empty() => "unchanged",
            Verdict::Proved => "fixed",
            Verdict::Refuted => "missing",
            Verdict::Unknown => "unknown",
        };
        let goals = self
            .0
            .solved
            .as_ref()
            .map_or(json!([]), |solved| report::json(solved, &[])["goals"].take());
        json!({"verdict": verdict, "edits": Value::from_iter(edits), "goals": goals, "notes": self.0.notes}).to_string() + "\n"
    }
}
