//! `prover fix`: edits Haskell modules until GHC accepts them.
//!
//! Each round (`rounds`) has GHC compile a copy, and goes through three steps:
//!
//! 1. `diagnose` says what each error is.
//! 2. `plan` chooses among the repairs of `repair`, which ask the solver and `print` Haskell.
//! 3. `edit` changes the text.
//!
//! Once GHC accepts, `polish` goes over the patch. In the end (`ending`) the kernel checks what the
//! repairs claim, against the instances as the user wrote them and those that the patch derives.

mod claim;
mod diagnose;
mod edit;
mod ending;
mod history;
mod patch;
mod plan;
mod polish;
mod print;
mod repair;
mod roots;
mod rounds;
mod workspace;

pub use history::Summary;
pub use patch::{Change, write};

use crate::base::{Error, Verdict, check_interrupt, printable};
use crate::certify::Solved;
use crate::haskell::ghc::Ghc;
use crate::haskell::project::load::{Boot, Loader};
use crate::haskell::project::setup::{ModuleSet, RootFile};
use crate::haskell::project::targets::targets;
use rounds::{Fixer, StuckModule};
use std::path::PathBuf;
use std::rc::Rc;
use workspace::Workspace;

/// A patch that GHC accepts, which may be empty, or no patch and what is in the way.
pub struct Fixed {
    /// Proved if GHC accepts, and refuted if an instance is missing.
    pub verdict: Verdict,
    pub changes: Vec<Change>,
    pub repairs: Vec<Summary>,
    /// The claims of the patch, or the goal that is in the way.
    pub solved: Option<Solved>,
    /// The claims that the solver could not be asked.
    pub unasked: Vec<String>,
    pub notes: Vec<String>,
}

pub fn fix(
    paths: &[PathBuf],
    ghc: &Ghc,
    budget: Option<u64>,
    progress: &dyn Fn(&str),
) -> Result<Fixed, Error> {
    let (setup, targets) = targets(ghc, paths)?;
    let mut fixer = Fixer {
        workspace: Workspace::new(Loader::with(setup)),
        session: Default::default(),
        budget,
        progress,
        rounds: 0,
        looping: Default::default(),
    };
    let mut fixed = match fixer.fix_all(targets)? {
        None => fixer.accepted()?,
        Some(stuck) => {
            let ending::Blocker { verdict, solved, notes } = fixer.explain(&stuck)?;
            Fixed {
                verdict,
                changes: Vec::new(),
                repairs: Vec::new(),
                solved,
                unasked: Vec::new(),
                notes,
            }
        }
    };
    fixed.notes.extend(fixer.workspace.loader.setup.notes.iter().cloned());
    check_interrupt().map(|()| fixed)
}

impl Fixer<'_> {
    fn fix_target(&mut self, roots: &[RootFile]) -> Result<Option<Box<StuckModule>>, Error> {
        let extensions = self.workspace.history.extensions.len();
        if let Err(stuck) = self.settle(roots)? {
            return Ok(Some(stuck));
        }
        self.make_usable(roots)?;
        self.drop_needless_extensions(roots, extensions)?;
        let project = self.workspace.loader.load_from(roots, Boot::Followed)?;
        self.workspace.check_harmless(&project).map(|()| None)
    }

    /// A patch has to suit all of each package that it touches, so those join the targets. Each
    /// target is gone through again after a change that another one has called for.
    fn fix_all(&mut self, mut targets: Vec<ModuleSet>) -> Result<Option<Box<StuckModule>>, Error> {
        let mut next = 0;
        let mut unchanged = 0;
        while unchanged < targets.len() {
            let ModuleSet { roots, optional } = targets[next].clone();
            let snapshot = self.workspace.snapshot();
            let count = self.workspace.history.summaries.len();
            let outcome = self.fix_target(&roots);
            check_interrupt()?;
            match (outcome, optional) {
                (Ok(None), _) => {}
                (outcome, None) => return outcome,
                (_, Some(name)) => {
                    self.workspace.restore(snapshot);
                    let note = format!(
                        "{} does not compile, and `fix` on its modules says why",
                        printable(&name)
                    );
                    self.workspace.history.notes.insert(note);
                }
            }
            unchanged += 1;
            if self.workspace.history.summaries.len() > count {
                unchanged = 1;
                self.add_packages(&mut targets)?;
            }
            next = (next + 1) % targets.len();
        }
        Ok(None)
    }

    fn add_packages(&mut self, targets: &mut Vec<ModuleSet>) -> Result<(), Error> {
        let changed =
            Vec::from_iter(self.workspace.changes().into_iter().map(|change| change.path));
        (self.progress)("asking cabal what else the package has");
        for whole in Rc::make_mut(&mut self.workspace.loader.setup).whole_packages_of(&changed)? {
            if !targets.iter().any(|target| target.roots == whole.roots) {
                targets.push(whole);
            }
        }
        Ok(())
    }

    fn accepted(&mut self) -> Result<Fixed, Error> {
        let (solved, unasked) = self.certify()?;
        let history = std::mem::take(&mut self.workspace.history);
        Ok(Fixed {
            verdict: Verdict::Proved,
            changes: self.workspace.changes(),
            repairs: history.summaries,
            solved,
            unasked: unasked.iter().map(|claim| printable(&print::plain(&claim.whole()))).collect(),
            notes: history.notes.into_iter().collect(),
        })
    }
}
