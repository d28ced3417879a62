//! The user's modules: those that were named, and all that they import from the same project.

mod cabal;
pub mod compile;
mod component;
pub mod copy;
pub mod depth;
pub mod load;
pub mod messages;
mod package;
mod paths;
pub mod preprocess;
pub mod recognise;
pub mod setup;
pub mod targets;

use crate::base::{Error, Sources, Span, define_id};
use crate::haskell::ghc::{Running, Tool};
use crate::haskell::source::outline::{Import, Module};
use component::Component;
use foldhash::HashMap;
use index_vec::IndexVec;
use indexmap::IndexSet;
use preprocess::Preprocessed;
use setup::{RootFile, Setup};
use std::ffi::OsString;
use std::path::PathBuf;
use std::rc::Rc;

define_id!(
    /// A module of a [`Project`].
    ModuleId
);

pub struct ModuleFile {
    pub path: PathBuf,
    /// What its copy calls itself. A [`load::Loader`] always gives one file the same number.
    pub number: usize,
    pub bytes: Vec<u8>,
    /// The span of all its text.
    pub span: Span,
    pub preprocessed: Rc<Preprocessed>,
    /// Its `.hs-boot` file, if it has one.
    pub boot: Option<Rc<Preprocessed>>,
    /// The component that it belongs to, which is empty outside a package.
    pub component: Rc<Component>,
    pub module: Rc<Module>,
}

/// Its roots come first, in their order.
pub struct Project {
    pub setup: Rc<Setup>,
    pub sources: Sources,
    pub files: IndexVec<ModuleId, ModuleFile>,
    pub root_count: usize,
    pub by_name: HashMap<String, ModuleId>,
    pub by_number: HashMap<usize, ModuleId>,
}

fn closure(
    start: impl IntoIterator<Item = ModuleId>,
    step: impl Fn(ModuleId) -> Vec<ModuleId>,
) -> IndexSet<ModuleId> {
    let mut found = IndexSet::from_iter(start);
    let mut next = 0;
    while let Some(&module) = found.get_index(next) {
        next += 1;
        found.extend(step(module));
    }
    found
}

impl ModuleFile {
    pub fn root(&self) -> RootFile {
        RootFile { path: self.path.clone(), component: self.component.clone() }
    }

    pub fn is_literate(&self) -> bool {
        paths::has_ending(&self.path, &["lhs"])
    }

    /// Whether it is a boot file, which stands for a module that nothing imports whole.
    pub fn is_boot(&self) -> bool {
        self.path.extension().is_some_and(|end| end.to_string_lossy().ends_with("-boot"))
    }
}

impl Project {
    /// The module that `import` takes, unless that is of an installed package.
    pub fn imported(&self, import: &Import) -> Option<ModuleId> {
        let found = self.by_name.get(&import.module).copied();
        found.filter(|&id| load::may_take(import, &self.files[id].component))
    }

    pub fn tool(&self) -> &Tool {
        &self.setup.tool
    }

    pub fn components(&self) -> Vec<&Component> {
        let mut components = Vec::from_iter(self.files.iter().map(|file| &*file.component));
        components.dedup_by(|a, b| std::ptr::eq(*a, *b));
        components
    }

    pub fn start(&self, arguments: impl IntoIterator<Item = OsString>) -> Result<Running, Error> {
        self.setup.start(&self.components(), arguments)
    }

    /// Whether cabal has made the module, from a source that is not Haskell.
    pub fn is_generated(&self, module: ModuleId) -> bool {
        self.files[module].path.canonicalize().is_ok_and(|path| self.tool().holds(&path))
    }

    /// The module that `span` lies in.
    pub fn module_at(&self, span: Span) -> Option<ModuleId> {
        self.files.position(|file| (file.span.start..=file.span.end).contains(&span.start))
    }

    fn imports_of(&self, module: ModuleId) -> impl Iterator<Item = ModuleId> {
        self.files[module].module.imports.iter().filter_map(|import| self.imported(import))
    }

    /// `modules`, and all that they import of the project, directly or not.
    pub fn below(&self, modules: impl IntoIterator<Item = ModuleId>) -> IndexSet<ModuleId> {
        closure(modules, |module| self.imports_of(module).collect())
    }

    /// `modules`, and all that import one of them, directly or not.
    pub fn above(&self, modules: impl IntoIterator<Item = ModuleId>) -> IndexSet<ModuleId> {
        let mut importers = IndexVec::<ModuleId, Vec<_>>::from(vec![Vec::new(); self.files.len()]);
        for importer in self.files.indices() {
            for imported in self.imports_of(importer) {
                importers[imported].push(importer);
            }
        }
        closure(modules, |module| importers[module].clone())
    }
}
