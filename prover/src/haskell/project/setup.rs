//! Settles how the modules are compiled: by which GHC, where, and with which flags.

use super::cabal::{Cabal, CabalAnswer};
use super::component::Component;
use super::package::Package;
use super::paths::{absolute, absolute_file, relative, with_absolute_folders};
use crate::base::Error;
use crate::haskell::ghc::{Ghc, Running, Tool};
use foldhash::HashMap;
use indexmap::IndexSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// A file that the user has named, or that an import has led to.
#[derive(Clone, PartialEq)]
pub struct RootFile {
    pub path: PathBuf,
    pub component: Rc<Component>,
}

/// Modules that are compiled together.
#[derive(Clone)]
pub struct ModuleSet {
    pub roots: Vec<RootFile>,
    /// cabal's name for it, if it is a test suite or a benchmark, which `cabal build` leaves out.
    pub optional: Option<String>,
}

#[derive(Clone)]
pub struct Setup {
    pub tool: Rc<Tool>,
    pub roots: Vec<RootFile>,
    /// What the user's own arguments for GHC say.
    pub command_line: Rc<Component>,
    /// Those that cabal has told of.
    pub components: Vec<Rc<Component>>,
    /// Each component of some packages, by the folder of the package.
    pub(super) whole_packages: HashMap<PathBuf, Vec<ModuleSet>>,
    /// The files that cabal has read.
    pub descriptions: IndexSet<PathBuf>,
    pub notes: IndexSet<String>,
}

impl Setup {
    /// With no root yet. `package` is the first that the user's files lie in.
    pub(super) fn bare(ghc: &Ghc, package: Option<&Package>) -> Result<Self, Error> {
        let tool = Tool::new(&package.map_or(ghc.clone(), |package| for_package(ghc, package)))?;
        let words = ghc.arguments.iter().filter_map(|argument| argument.to_str());
        Ok(Setup {
            roots: Vec::new(),
            command_line: Component::new(&absolute(Path::new("")), words).into(),
            components: Vec::new(),
            whole_packages: HashMap::default(),
            descriptions: IndexSet::new(),
            notes: IndexSet::from_iter(tool.version.warning()),
            tool: tool.into(),
        })
    }

    pub fn new(ghc: &Ghc, files: &[PathBuf]) -> Result<Self, Error> {
        let packages = files.iter().map(|file| Package::to_ask(ghc, file));
        let packages = packages.collect::<Result<Vec<_>, _>>()?;
        let mut setup = Setup::bare(ghc, packages.iter().flatten().next())?;
        for (file, package) in files.iter().zip(&packages) {
            let root = setup.root(file, package.as_ref())?;
            setup.roots.push(root);
        }
        Ok(setup)
    }

    pub(super) fn root(
        &mut self,
        file: &Path,
        package: Option<&Package>,
    ) -> Result<RootFile, Error> {
        let component = package.map(|package| self.component_of(file, package)).transpose()?;
        Ok(RootFile { path: file.into(), component: component.unwrap_or_default() })
    }

    /// Notes what describes `package`, before cabal is asked about it.
    pub(super) fn cabal_for(&mut self, package: &Package) -> Result<Cabal, Error> {
        self.notes.extend(package.unread_descriptions()?);
        self.descriptions.insert(package.description.clone());
        self.descriptions.extend(package.project_files.iter().cloned());
        Cabal::new(self.tool.clone())
    }

    pub(super) fn remember(&mut self, answer: CabalAnswer) -> Rc<Component> {
        let mut keep = |component: Component| {
            let known = self.components.iter().find(|known| ***known == component).cloned();
            known.unwrap_or_else(|| self.components.push_mut(component.into()).clone())
        };
        let component = keep(answer.component);
        for library in answer.libraries {
            keep(library);
        }
        component
    }

    fn component_of(&mut self, file: &Path, package: &Package) -> Result<Rc<Component>, Error> {
        let whole = absolute_file(file);
        if let Some(known) = self.components.iter().find(|component| component.lists(&whole)) {
            return Ok(known.clone());
        }
        let answer = self.cabal_for(package)?.ask(package, file)?;
        if !answer.is_listed {
            self.notes.insert(format!(
                "{:?} does not list {file:?}, which gets the flags of its default component",
                relative(&package.description)
            ));
        }
        Ok(self.remember(answer))
    }

    /// The packages of `components`. The project's own libraries are read from their source.
    pub fn package_flags(&self, components: &[&Component]) -> Vec<OsString> {
        let is_own = |unit: &str| self.components.iter().any(|it| it.unit.as_deref() == Some(unit));
        let all = components.iter().flat_map(|component| &component.package_flags);
        let mut flags = Vec::new();
        for flag in IndexSet::<_>::from_iter(all.filter(|flag| !flag.unit().is_some_and(is_own))) {
            flags.push(flag.name.clone().into());
            flags.extend(flag.value.clone().map(OsString::from));
        }
        if !flags.is_empty() {
            flags.insert(0, "-package-env=-".into());
        }
        flags
    }

    /// Starts GHC for modules of `components`, in the folder of the first: a splice may read the
    /// files of its package.
    pub fn start(
        &self,
        components: &[&Component],
        arguments: impl IntoIterator<Item = OsString>,
    ) -> Result<Running, Error> {
        let folder = components.iter().find(|it| it.is_in_package()).map(|it| it.root.as_path());
        self.tool.start(folder, self.package_flags(components), arguments)
    }

    /// The extensions that hold in a module of `component` without a pragma.
    pub fn extensions(&self, component: &Component) -> Vec<String> {
        [&component.extensions[..], &self.command_line.extensions].concat()
    }

    /// The components that others depend on.
    pub fn libraries(&self) -> impl Iterator<Item = &Rc<Component>> {
        let flags = self.components.iter().flat_map(|component| &component.package_flags);
        let needed = foldhash::HashSet::from_iter(flags.filter_map(|flag| flag.unit()));
        let is_needed = move |unit: &str| needed.contains(unit);
        self.components.iter().filter(move |it| it.unit.as_deref().is_some_and(&is_needed))
    }
}

/// The same GHC for a run in the folder of `package`, or the one that its project asks for.
fn for_package(ghc: &Ghc, package: &Package) -> Ghc {
    let mut changed = ghc.clone();
    changed.arguments = with_absolute_folders(&ghc.arguments);
    if ghc.path == Ghc::default().path {
        changed.path = package.compiler().unwrap_or(changed.path);
    } else if ghc.path.components().count() > 1 {
        changed.path = absolute_file(&ghc.path);
    }
    changed
}
