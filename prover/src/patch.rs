//! The public face of `prover fix`.

use crate::base::{Error, Verdict};
use crate::haskell::fix::{Fixed, Summary};
use crate::{Ghc, Options, report};
use serde_json::{Value, json};
use std::path::PathBuf;

/// The result of [`fix`].
pub struct Patch(Fixed);

/// Works out the repairs that make GHC accept the modules of `files`, and those that they import. A
/// folder or a `.cabal` file stands for its modules. It changes no file. An error that it does not
/// cure is an [`Error`].
pub fn fix(files: &[PathBuf], ghc: &Ghc, options: &Options) -> Result<Patch, Error> {
    crate::haskell::fix::fix(files, ghc, options.budget, &|doing| options.tell(doing)).map(Patch)
}

impl Patch {
    /// Proved if GHC accepts the modules with the patch, and refuted if an instance is missing.
    pub fn verdict(&self) -> Verdict {
        self.0.verdict
    }

    /// Whether the kernel has checked all that the patch claims. `None` if it claims nothing, as a
    /// patch of pragmas and imports does, or if there is no patch.
    pub fn is_certified(&self) -> Option<bool> {
        let Fixed { verdict, solved, unasked, .. } = &self.0;
        let has_claims = *verdict == Verdict::Proved && (solved.is_some() || !unasked.is_empty());
        let is_proved = solved.as_ref().is_some_and(|it| it.verdict() == Verdict::Proved);
        has_claims.then_some(is_proved && unasked.is_empty())
    }

    /// A unified diff, which is empty if there is nothing to do or nothing can be done.
    pub fn diff(&self) -> Vec<u8> {
        self.0.changes.iter().flat_map(|change| change.diff()).collect()
    }

    /// Applies it: to all its files, or to none.
    pub fn write(&self) -> Result<(), Error> {
        crate::haskell::fix::write(&self.0.changes)
    }

    /// The certificate of its claims, if there are any and the kernel accepts them all.
    pub fn certificate(&self) -> Option<&[u8]> {
        if self.is_certified() != Some(true) {
            return None;
        }
        let solved = self.0.solved.as_ref()?;
        solved.certified.bytes.as_deref()
    }

    /// The files that its certificate rests on.
    pub fn files_read(&self) -> Vec<PathBuf> {
        self.0.solved.as_ref().map_or(Vec::new(), |solved| solved.sources.paths())
    }

    /// The first line of the report.
    fn headline(&self) -> String {
        let claims = self.0.solved.as_ref().map_or(0, |solved| solved.problem.goals.len());
        match (self.verdict(), self.is_certified()) {
            (Verdict::Refuted, _) => "an instance is missing, so nothing was changed:".into(),
            (Verdict::Unknown, _) => "no lemma was found, so nothing was changed:".into(),
            (_, Some(true)) => {
                format!("GHC accepts the patch, and the kernel its {claims} claim(s)")
            }
            (_, Some(false)) => {
                "GHC accepts the patch, but the kernel has not checked all of it".into()
            }
            _ if self.0.changes.is_empty() => {
                "nothing to fix: GHC accepts the modules as they are".into()
            }
            _ => "GHC accepts the patch, which claims nothing for the kernel to check".into(),
        }
    }

    fn notes(&self) -> impl Iterator<Item = String> {
        let unasked = self.0.unasked.iter().map(|claim| format!("not checked: {claim}"));
        unasked.chain(self.0.notes.iter().cloned())
    }

    /// What was found, for people.
    pub fn text(&self) -> String {
        let mut lines = vec![self.headline()];
        lines.extend(self.0.repairs.iter().map(|repair| format!("  {repair}")));
        lines.extend(self.0.solved.iter().map(report::failures).filter(|it| !it.is_empty()));
        lines.extend(self.notes().map(|note| format!("note: {note}")));
        lines.join("\n") + "\n"
    }

    /// The same, and the edits, as one JSON object, which `docs/fix.md` describes.
    pub fn json(&self) -> String {
        let mut edits = Vec::new();
        for change in &self.0.changes {
            let file = change.path.to_string_lossy();
            edits.extend(change.edits().into_iter().map(|(lines, text)| {
                let line = lines.start + 1;
                json!({"file": file, "line": line, "remove": lines.len(), "insert": text})
            }));
        }
        let repair = |it: &Summary| {
            let file = it.path.to_string_lossy();
            json!({"file": file, "line": it.line, "text": it.text})
        };
        let verdict = match self.verdict() {
            Verdict::Proved if self.0.changes.is_empty() => "unchanged",
            Verdict::Proved => "fixed",
            Verdict::Refuted => "missing",
            Verdict::Unknown => "unknown",
        };
        let goals = self.0.solved.as_ref().map(|solved| report::json(solved, &[])["goals"].take());
        let warning = (self.is_certified() == Some(false)).then(|| self.headline());
        let report = json!({
            "verdict": verdict,
            "certified": self.is_certified(),
            "edits": edits,
            "repairs": Value::from_iter(self.0.repairs.iter().map(repair)),
            "goals": goals.unwrap_or(json!([])),
            "notes": Value::from_iter(warning.into_iter().chain(self.notes())),
        });
        report.to_string() + "\n"
    }
}
