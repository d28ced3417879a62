//! The loop: GHC compiles, its errors are diagnosed, and the repairs for them are applied.

use super::diagnose::diagnose;
use super::plan::{ModuleError, pragmas};
use super::repair::{Blocked, MODULE, Planner, depth, extension};
use super::roots::Roots;
use super::workspace::Workspace;
use crate::base::{Error, ErrorKind, check_interrupt};
use crate::haskell::facts::Facts;
use crate::haskell::facts::session::Session;
use crate::haskell::ghc::errors;
use crate::haskell::project::copy::own_depth;
use crate::haskell::project::messages::Complaint;
use crate::haskell::project::setup::RootFile;
use crate::haskell::project::{ModuleId, Project};
use indexmap::{IndexMap, IndexSet};
use std::path::{Path, PathBuf};

/// A constraint climbs one caller in each round.
const MOST_ROUNDS: usize = 1000;

pub struct Fixer<'a> {
    pub workspace: Workspace,
    pub session: Session,
    pub budget: Option<u64>,
    pub progress: &'a dyn Fn(&str),
    pub rounds: usize,
    /// The modules whose last overflow was cured by a lemma. The next one is likely to need one
    /// too.
    pub looping: IndexSet<PathBuf>,
}

/// A module with errors that no repair answers.
pub struct StuckModule {
    /// The module, and what it imports.
    pub view: Project,
    pub blocked: Blocked,
    /// What was compiled, and the errors of the module in it.
    pub project: Project,
    pub complaints: Vec<Complaint>,
}

/// What came of the errors of one module.
enum RoundResult {
    Moved,
    Blocked(Box<Project>, Blocked),
}

/// What came of planning.
pub enum Planned {
    Applied,
    /// With what is in the way.
    Nothing(Vec<Blocked>),
}

/// Whether this round has repaired a module of `view`, so that the errors of `compiled` may be
/// gone.
fn has_changed_since(view: &Project, compiled: &Project) -> bool {
    view.files.iter().any(|new| {
        let old = compiled.by_number.get(&new.number);
        old.is_some_and(|&old| compiled.files[old].bytes != new.bytes)
    })
}

/// The likeliest to be of use to the user.
fn most_telling(blocked: Vec<Blocked>) -> Blocked {
    let rank = |it: &Blocked| match it {
        Blocked::Missing { .. } => 0,
        Blocked::Unsolved(_) | Blocked::Declined(_) => 1,
        Blocked::Unrelated => 2,
    };
    blocked.into_iter().min_by_key(rank).unwrap_or(Blocked::Unrelated)
}

impl Fixer<'_> {
    /// Repairs the modules of `roots` until GHC accepts them.
    pub fn settle(
        &mut self,
        roots: &[RootFile],
    ) -> Result<Result<Project, Box<StuckModule>>, Error> {
        loop {
            self.rounds += 1;
            if self.rounds > MOST_ROUNDS {
                let message = format!("GHC still has errors after {MOST_ROUNDS} rounds of repairs");
                return Err(Error::new(ErrorKind::Limit, message));
            }
            (self.progress)(&format!("round {}: GHC is compiling", self.rounds));
            let (project, complaints) = self.workspace.compile(roots)?;
            if complaints.is_empty() && !self.write_depths(&project)? {
                return Ok(Ok(project));
            }
            (self.progress)(&format!(
                "round {}: working on {} error(s)",
                self.rounds,
                complaints.len()
            ));
            let mut by_module = IndexMap::<ModuleId, Vec<Complaint>>::new();
            for complaint in complaints {
                by_module.entry(complaint.point.module).or_default().push(complaint);
            }
            let mut has_moved = by_module.is_empty();
            let mut first = None;
            for (module, complaints) in by_module {
                match self.answer(&project, module, &complaints)? {
                    RoundResult::Moved => has_moved = true,
                    RoundResult::Blocked(view, blocked) => {
                        _ = first.get_or_insert((*view, blocked, complaints))
                    }
                }
            }
            if !has_moved && let Some((view, blocked, complaints)) = first {
                return Ok(Err(StuckModule { view, blocked, project, complaints }.into()));
            }
        }
    }

    /// Returns whether a module has needed more depth than it has.
    fn write_depths(&mut self, project: &Project) -> Result<bool, Error> {
        let depth_of = |file| self.workspace.depth(project, file);
        let deep = project.files.iter().filter(|file| depth_of(file) > own_depth(project, file));
        let repairs = Vec::from_iter(deep.map(|file| depth::raise(file, depth_of(file))));
        self.workspace.apply(project, &repairs).map(|()| !repairs.is_empty())
    }

    /// Returns whether the next round has more depth, which is at most `most`.
    fn go_deeper(&mut self, path: &Path, overflow: &Complaint, most: u32) -> bool {
        self.workspace.depths.entry(path.into()).or_default().climb(overflow, most)
    }

    /// Tries the cheapest answers to the errors of `module` first.
    fn answer(
        &mut self,
        project: &Project,
        module: ModuleId,
        complaints: &[Complaint],
    ) -> Result<RoundResult, Error> {
        let file = &project.files[module];
        let view = self.workspace.view(&file.root())?;
        if has_changed_since(&view, project) {
            return Ok(RoundResult::Moved);
        }
        // GHC starts with less depth than the module has, since a loop can be costly at full depth.
        let overflow = complaints.iter().find(|complaint| complaint.is_overflow());
        if let Some(overflow) = overflow
            && !self.looping.contains(&file.path)
            && self.go_deeper(&file.path, overflow, own_depth(project, file))
        {
            return Ok(RoundResult::Moved);
        }
        let findings = Vec::from_iter(complaints.iter().map(|complaint| ModuleError {
            diagnosis: diagnose(&view, complaint),
            offset: complaint.point.offset,
            is_ours: self.workspace.line_before(project, complaint.span(project)).is_err(),
        }));
        let repairs = pragmas(&view, &findings);
        if !repairs.is_empty() {
            return self.workspace.apply(&view, &repairs).map(|()| RoundResult::Moved);
        }
        // A missing extension may cause the other errors too.
        let guesses_first = findings.iter().any(|it| it.diagnosis.suggests_extension());
        if guesses_first && self.guess_extension(&view, complaints)? {
            return Ok(RoundResult::Moved);
        }
        let outcome = if findings.iter().any(|it| it.diagnosis.is_for_planner()) {
            let roots = || Roots::trace(project, module);
            self.repair(&view, |planner| planner.plan(&findings, roots))?
        } else {
            Planned::Nothing(vec![Blocked::Unrelated])
        };
        let Planned::Nothing(blocked) = outcome else {
            if overflow.is_some() {
                self.workspace.depths.remove(&file.path);
                self.looping.insert(file.path.clone());
            }
            return Ok(RoundResult::Moved);
        };
        let has_moved = match overflow {
            Some(_) if !blocked.is_empty() => false,
            Some(overflow) => {
                self.looping.swap_remove(&file.path)
                    || self.go_deeper(&file.path, overflow, depth::DEEPEST)
            }
            None => !guesses_first && self.guess_extension(&view, complaints)?,
        };
        Ok(if has_moved {
            RoundResult::Moved
        } else {
            RoundResult::Blocked(view.into(), most_telling(blocked))
        })
    }

    /// Applies what `plan` finds for the root of `view`.
    pub fn repair(
        &mut self,
        view: &Project,
        plan: impl FnOnce(&mut Planner) -> Result<(), Error>,
    ) -> Result<Planned, Error> {
        let facts = match Facts::new(view, &mut self.session) {
            // GHC's errors say why.
            Err(error) if error.kind() == ErrorKind::Input => {
                return Ok(Planned::Nothing(vec![Blocked::Unrelated]));
            }
            facts => facts?,
        };
        let mut planner = Planner {
            project: view,
            facts,
            history: &mut self.workspace.history,
            budget: self.budget,
            repairs: Vec::new(),
            blocked: Vec::new(),
        };
        plan(&mut planner)?;
        let Planner { repairs, blocked, .. } = planner;
        self.session.check()?;
        self.workspace.apply(view, &repairs)?;
        Ok(if repairs.is_empty() { Planned::Nothing(blocked) } else { Planned::Applied })
    }

    /// Keeps an extension that GHC has not named only if it cures the module of all `complaints`,
    /// or of some and brings no other.
    fn guess_extension(&mut self, view: &Project, complaints: &[Complaint]) -> Result<bool, Error> {
        let file = &view.files[MODULE];
        let cause = |complaint: &Complaint| errors::cause(&complaint.text);
        let old = IndexSet::<String>::from_iter(complaints.iter().map(cause));
        for name in extension::guesses(file) {
            if file.module.is_on(name, &view.tool().version) {
                continue;
            }
            (self.progress)(&format!("round {}: trying {name}", self.rounds));
            let snapshot = self.workspace.snapshot();
            let applied = self.workspace.apply(view, &[extension::switch_on(file, name)]);
            let left = match applied.and_then(|()| self.workspace.compile(&[file.root()])) {
                Ok((_, left)) => Some(left),
                Err(_) => check_interrupt().map(|()| None)?,
            };
            let is_cure = |left: Vec<Complaint>| {
                left.is_empty()
                    || left.len() < complaints.len()
                        && left.iter().all(|it| old.contains(&cause(it)))
            };
            if left.is_some_and(is_cure) {
                return Ok(true);
            }
            self.workspace.restore(snapshot);
        }
        Ok(false)
    }
}
