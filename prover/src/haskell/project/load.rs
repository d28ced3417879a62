//! Finds the files of a project by following imports, and reads them.

use super::component::Component;
use super::paths::{absolute_file, relative};
use super::preprocess::{Preprocessed, Unprocessed};
use super::setup::{RootFile, Setup};
use super::{ModuleFile, Project};
use crate::base::{Error, ErrorKind, MAX_INPUT_BYTES, Sources};
use crate::haskell::ghc::Ghc;
use crate::haskell::source::outline;
use crate::haskell::source::outline::Import;
use foldhash::{HashMap, HashSet};
use indexmap::{IndexMap, IndexSet};
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// A file with its bytes at one time.
#[derive(PartialEq, Eq, Hash)]
struct FileState {
    path: PathBuf,
    bytes: Vec<u8>,
}

/// Can load a project again, with some files changed.
pub struct Loader {
    pub setup: Rc<Setup>,
    /// What to read in place of a file.
    pub changed: HashMap<PathBuf, Vec<u8>>,
    preprocessed: HashMap<FileState, Rc<Preprocessed>>,
    /// Each file that has been met, by its absolute path, with the path that it goes by.
    numbers: IndexMap<PathBuf, PathBuf>,
    /// Where modules are looked for that no component has.
    folders: IndexSet<PathBuf>,
}

/// What a module is to those that import it with `{-# SOURCE #-}`.
#[derive(Clone, Copy, PartialEq)]
pub enum Boot {
    /// It is part of the project, as it is in a build.
    Followed,
    /// Unless it is also imported whole, its boot file stands for it.
    StandsIn,
}

fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(MAX_INPUT_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.map(|_| bytes).map_err(|cause| Error::io("read", path, cause))
}

pub(super) fn source_in(folder: &Path, module: &str) -> Option<PathBuf> {
    let stem = module.replace('.', "/");
    ["hs", "lhs"]
        .map(|end| folder.join(format!("{stem}.{end}")))
        .into_iter()
        .find(|it| it.is_file())
}

fn boot_file(path: &Path) -> Option<PathBuf> {
    ["hs-boot", "lhs-boot"].map(|end| path.with_extension(end)).into_iter().find(|it| it.is_file())
}

/// Whether the package that `import` names, if any, is that of `component`.
pub(super) fn may_take(import: &Import, component: &Component) -> bool {
    import.package.as_ref().is_none_or(|name| name == "this" || component.belongs_to(name))
}

impl Loader {
    pub fn new(ghc: &Ghc, files: &[PathBuf]) -> Result<Self, Error> {
        Ok(Loader::with(Setup::new(ghc, files)?))
    }

    pub fn with(setup: Setup) -> Self {
        Loader {
            setup: setup.into(),
            changed: HashMap::default(),
            preprocessed: HashMap::default(),
            numbers: IndexMap::new(),
            folders: IndexSet::new(),
        }
    }

    /// From the files that were named.
    pub fn load(&mut self, boot: Boot) -> Result<Project, Error> {
        self.load_from(&self.setup.roots.clone(), boot)
    }

    /// One file has one path, however it was reached.
    fn settled(&mut self, found: &RootFile) -> RootFile {
        let path = self.numbers.entry(absolute_file(&found.path)).or_insert(found.path.clone());
        RootFile { path: path.clone(), component: found.component.clone() }
    }

    pub fn load_from(&mut self, roots: &[RootFile], boot: Boot) -> Result<Project, Error> {
        let mut project = Project {
            setup: self.setup.clone(),
            sources: Sources::default(),
            files: Default::default(),
            root_count: 0,
            by_name: HashMap::default(),
            by_number: HashMap::default(),
        };
        project.sources.names_files = true;
        project.sources.also_read.extend(self.setup.descriptions.iter().map(|it| relative(it)));
        let mut seen = HashSet::default();
        let mut roots = roots.to_vec();
        roots.retain(|root| seen.insert(absolute_file(&root.path)));
        self.add_all(&roots, &mut project)?;
        project.root_count = project.files.len();
        self.folders.extend(self.folders_outside_cabal(&project));
        let mut followed = 0;
        let mut boot_files = Vec::new();
        while followed < project.files.len() {
            let mut wave = Vec::new();
            for file in &project.files.raw[followed..] {
                let imports = file.module.imports.iter();
                for import in imports.filter(|it| !project.by_name.contains_key(&it.module)) {
                    let Some(found) = self.find(import, &file.component) else {
                        continue;
                    };
                    if import.is_source
                        && boot == Boot::StandsIn
                        && let Some(path) = boot_file(&found.path)
                    {
                        boot_files.push((import.module.clone(), RootFile { path, ..found }));
                    } else {
                        wave.push(found);
                    }
                }
            }
            followed = project.files.len();
            wave.retain(|found| seen.insert(absolute_file(&found.path)));
            if wave.is_empty() {
                boot_files.retain(|(name, _)| !project.by_name.contains_key(name));
                wave.extend(boot_files.pop().map(|(_, found)| found));
            }
            self.add_all(&wave, &mut project)?;
        }
        Ok(project)
    }

    /// Those after `-i`, those that the named files lie in, and the current one.
    fn folders_outside_cabal(&self, roots: &Project) -> IndexSet<PathBuf> {
        let given = self.setup.command_line.folders.iter();
        let mut folders = IndexSet::from_iter(given.map(|folder| relative(folder)));
        for file in
            roots.files.iter().filter(|file| !file.component.lists(&absolute_file(&file.path)))
        {
            let depth = file.module.name.split('.').count();
            folders.extend(file.path.ancestors().nth(depth).map(Path::to_owned));
        }
        if self.setup.components.is_empty() {
            folders.insert(PathBuf::new());
        }
        folders
    }

    /// The source of an imported module, unless it belongs to an installed package.
    fn find(&self, import: &Import, importer: &Rc<Component>) -> Option<RootFile> {
        let name = &import.module;
        let libraries = self.setup.libraries().filter(|library| library.modules.contains(name));
        for component in [importer].into_iter().chain(libraries).filter(|it| may_take(import, it)) {
            if let Some(path) = component.folders.iter().find_map(|it| source_in(it, name)) {
                return Some(RootFile { path: relative(&path), component: component.clone() });
            }
        }
        let path = self.folders.iter().find_map(|folder| source_in(folder, name))?;
        may_take(import, importer).then(|| RootFile { path, component: importer.clone() })
    }

    fn bytes(&self, path: &Path) -> Result<Vec<u8>, Error> {
        self.changed.get(path).cloned().map_or_else(|| read(path), Ok)
    }

    fn add_all(&mut self, wave: &[RootFile], project: &mut Project) -> Result<(), Error> {
        let wave = Vec::from_iter(wave.iter().map(|found| self.settled(found)));
        let mut batches = IndexMap::<_, Vec<&RootFile>>::new();
        for found in &wave {
            let key = (found.path.parent(), Rc::as_ptr(&found.component));
            batches.entry(key).or_default().push(found);
        }
        for batch in batches.values().filter(|batch| batch.len() > 1) {
            // What fails is tried again alone, so that the error names its file.
            let _ = self.preprocess(batch);
        }
        wave.iter().try_for_each(|found| self.add(found, project))
    }

    /// Fills the cache for files of one folder and one component.
    fn preprocess(&mut self, batch: &[&RootFile]) -> Result<(), Error> {
        let mut keys = Vec::new();
        let mut inputs = Vec::new();
        for RootFile { path, .. } in batch {
            let key = FileState { path: path.clone(), bytes: self.bytes(path)? };
            if !self.preprocessed.contains_key(&key) {
                let text =
                    Sources::default().add(&path.to_string_lossy(), &key.bytes)?.text.clone();
                inputs.push(Unprocessed { path, text });
                keys.push(key);
            }
        }
        let made = Preprocessed::all(&self.setup, &batch[0].component, &inputs)?;
        self.preprocessed.extend(keys.into_iter().zip(made.into_iter().map(Rc::new)));
        Ok(())
    }

    fn preprocessed(&mut self, found: &RootFile) -> Result<Rc<Preprocessed>, Error> {
        self.preprocess(&[found])?;
        let key = FileState { path: found.path.clone(), bytes: self.bytes(&found.path)? };
        let changed =
            || Error::new(ErrorKind::Input, format!("{:?} changed as it was read", key.path));
        self.preprocessed.get(&key).cloned().ok_or_else(changed)
    }

    fn add(&mut self, found: &RootFile, project: &mut Project) -> Result<(), Error> {
        let RootFile { path, component } = found.clone();
        let bytes = self.bytes(&path)?;
        let source = project.sources.add(&path.to_string_lossy(), &bytes)?;
        let preprocessed = self.preprocessed(found)?;
        let locate = |range: Range<usize>| {
            let start = preprocessed.original(range.start, &source.text);
            let end = preprocessed.original(range.end, &source.text);
            source.span(start..end.max(start))
        };
        let module = outline(&preprocessed.text, &self.setup.extensions(&component), &locate);
        let span = source.span(0..source.text.len());
        let boot = boot_file(&path).map(|path| RootFile { path, component: component.clone() });
        project.sources.also_read.extend(boot.as_ref().map(|boot| boot.path.clone()));
        let boot = boot.map(|boot| self.preprocessed(&boot)).transpose()?;
        project.sources.also_read.extend(preprocessed.included.iter().cloned());
        if let Some(other) = project.by_name.insert(module.name.clone(), project.files.next_idx()) {
            let message = format!(
                "{:?} and {path:?} are both the module {}; name one at a time",
                project.files[other].path, module.name
            );
            return Err(Error::new(ErrorKind::Input, message));
        }
        let module = module.into();
        let number = self.numbers.get_index_of(&absolute_file(&path)).unwrap_or_default();
        let file = ModuleFile { path, number, bytes, span, preprocessed, boot, component, module };
        project.by_number.insert(number, project.files.push(file));
        Ok(())
    }
}
