//! The user's modules with the patch so far. It is kept in memory, and GHC compiles a copy.

use super::edit::{self, Edit};
use super::history::{AddedExtension, History, Summary};
use super::patch::Change;
use super::repair::Repair;
use crate::base::{Error, ErrorKind, Span, abridge, printable};
use crate::haskell::project::compile::{compile, prepare};
use crate::haskell::project::copy::{Changes, own_depth};
use crate::haskell::project::depth::Depth;
use crate::haskell::project::load::{Boot, Loader};
use crate::haskell::project::messages::Complaint;
use crate::haskell::project::setup::RootFile;
use crate::haskell::project::{ModuleFile, ModuleId, Project};
use foldhash::HashMap;
use indexmap::IndexMap;
use std::path::PathBuf;

pub struct Workspace {
    pub loader: Loader,
    pub history: History,
    /// The bytes that each changed file has on the disk.
    originals: HashMap<PathBuf, Vec<u8>>,
    pub depths: HashMap<PathBuf, Depth>,
}

/// A state to go back to.
pub struct Checkpoint {
    changed: HashMap<PathBuf, Vec<u8>>,
    history: History,
}

impl Workspace {
    pub fn new(loader: Loader) -> Self {
        Workspace {
            loader,
            history: History::default(),
            originals: HashMap::default(),
            depths: HashMap::default(),
        }
    }

    pub fn snapshot(&self) -> Checkpoint {
        Checkpoint { changed: self.loader.changed.clone(), history: self.history.clone() }
    }

    pub fn restore(&mut self, snapshot: Checkpoint) {
        self.loader.changed = snapshot.changed;
        self.history = snapshot.history;
    }

    /// One module with what it imports, which is what a repair is planned on.
    pub fn view(&mut self, root: &RootFile) -> Result<Project, Error> {
        self.loader.load_from(std::slice::from_ref(root), Boot::StandsIn)
    }

    /// As the user wrote them.
    pub fn load_originals(&mut self, roots: &[RootFile], boot: Boot) -> Result<Project, Error> {
        let changed = std::mem::replace(&mut self.loader.changed, self.originals.clone());
        let project = self.loader.load_from(roots, boot);
        self.loader.changed = changed;
        project
    }

    pub fn depth(&self, project: &Project, file: &ModuleFile) -> u32 {
        let first = Depth::default().limit.min(own_depth(project, file));
        self.depths.get(&file.path).map_or(first, |depth| depth.limit)
    }

    pub fn compile(&mut self, roots: &[RootFile]) -> Result<(Project, Vec<Complaint>), Error> {
        let project = self.loader.load_from(roots, Boot::Followed)?;
        prepare(&project, |file| Changes {
            depth: self.depth(&project, file),
            is_strict: true,
            ..Changes::default()
        })?;
        let mut flags = vec!["-dppr-cols=200"];
        flags.extend(project.tool().version.tick_flag());
        let complaints = compile(&project, &Vec::from_iter(project.files.indices()), &flags, drop)?;
        Ok((project, complaints))
    }

    pub fn change_of(&self, path: &PathBuf) -> Option<Change> {
        let after = self.loader.changed.get(path)?.clone();
        let before = self.originals.get(path).filter(|before| **before != after)?.clone();
        Some(Change { path: path.clone(), before, after })
    }

    pub fn changes(&self) -> Vec<Change> {
        let mut changes =
            Vec::from_iter(self.loader.changed.keys().filter_map(|it| self.change_of(it)));
        changes.sort_by(|a, b| a.path.cmp(&b.path));
        changes
    }

    /// The line that `span` has in the user's file. `Err` has a line near it, if the patch wrote
    /// it.
    pub fn line_before(&self, project: &Project, span: Span) -> Result<usize, usize> {
        let line = project.sources.line(span);
        let file = project.module_at(span).map(|module| &project.files[module]);
        file.and_then(|file| self.change_of(&file.path)).map_or(Ok(line), |it| it.line_before(line))
    }

    /// `project` has the present text of its modules.
    pub fn apply(&mut self, project: &Project, repairs: &[Repair]) -> Result<(), Error> {
        let mut edits = IndexMap::<ModuleId, Vec<&Edit>>::new();
        for repair in repairs {
            let Some(module) = project.module_at(repair.place) else { continue };
            let root = project.files[module].root();
            let line = self.line_before(project, repair.place).unwrap_or_else(|near| near);
            let summary = Summary { path: root.path.clone(), line, text: repair.summary.clone() };
            self.history.summaries.push(summary);
            self.history.claims.extend(repair.claims.iter().map(|it| (it.clone(), root.clone())));
            for edit in &repair.edits {
                if let Edit::Extension(name) = edit {
                    let added = AddedExtension { home: root.clone(), name: name.clone() };
                    self.history.extensions.push(added);
                }
            }
            edits.entry(module).or_default().extend(&repair.edits);
        }
        edits.into_iter().try_for_each(|(module, edits)| self.edit(project, module, &edits))
    }

    pub fn edit(
        &mut self,
        project: &Project,
        module: ModuleId,
        edits: &[&Edit],
    ) -> Result<(), Error> {
        let file = &project.files[module];
        let bytes = edit::apply(project, module, edits)?;
        self.originals.entry(file.path.clone()).or_insert_with(|| file.bytes.clone());
        self.loader.changed.insert(file.path.clone(), bytes);
        Ok(())
    }

    /// A last guard, which no edit is known to trip: each changed file still has all its comments
    /// and hidden text, and each instance that was moved is code.
    pub fn check_harmless(&mut self, project: &Project) -> Result<(), Error> {
        for (module, file) in project.files.iter_enumerated() {
            if self.change_of(&file.path).is_none() {
                continue;
            }
            let original = self.load_originals(&[file.root()], Boot::Followed)?;
            let mut kept = edit::precious(project, module);
            let mut lost = edit::precious(&original, ModuleId::new(0));
            lost.retain(|part| {
                kept.iter().position(|it| it == part).map(|at| kept.swap_remove(at)).is_none()
            });
            let moved = self.history.standalone.iter().filter(|it| it.home.path == file.path);
            let is_gone = |head: &String| file.module.instances.iter().all(|it| it.head != *head);
            lost.extend(moved.map(|standalone| standalone.written.clone()).filter(is_gone));
            // With CPP newly on, other text counts as a comment or as hidden.
            let has_new_cpp =
                file.module.has_extension("CPP") != original.files[0].module.has_extension("CPP");
            if !has_new_cpp && let Some(part) = lost.first() {
                let part = printable(&abridge(part, 100));
                let message = format!(
                    "the patch would cost {:?} the text `{part}`, so there is none",
                    file.path
                );
                return Err(Error::new(ErrorKind::Limit, message));
            }
        }
        Ok(())
    }
}
