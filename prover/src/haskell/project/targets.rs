//! From the files, folders and packages that a user names to the sets of modules that are compiled
//! together. One project cannot hold two programs, since each has a module `Main`.

use super::component::Component;
use super::load::source_in;
use super::package::Package;
use super::paths::{absolute, absolute_file, has_ending, relative};
use super::setup::{ModuleSet, RootFile, Setup};
use crate::base::{Error, ErrorKind};
use crate::haskell::ghc::Ghc;
use crate::haskell::source::tokens::{Lexeme, tokens};
use indexmap::IndexMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Folders of built files. Hidden ones are passed over too.
const BUILT: [&str; 3] = ["dist", "dist-newstyle", "node_modules"];

/// The modules and the descriptions of packages under `folder`, in order. No link is followed.
fn files_under(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    let mut todo = vec![folder.to_owned()];
    while let Some(folder) = todo.pop() {
        let entries = std::fs::read_dir(&folder).map_err(|it| Error::io("read", &folder, it))?;
        for entry in entries.flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            if name.starts_with('.') || BUILT.contains(&&*name) {
                continue;
            } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                todo.push(entry.path());
            } else if has_ending(&entry.path(), &["hs", "lhs", "cabal"]) {
                files.push(entry.path().strip_prefix(".").map_or(entry.path(), Path::to_owned));
            }
        }
    }
    files.sort();
    Ok(files)
}

/// The folder in which an import would find this file. `None` for a program.
fn home(path: &Path) -> Option<PathBuf> {
    let text = String::from_utf8_lossy(&std::fs::read(path).ok()?).into_owned();
    let mut words =
        tokens(&text).filter(|it| ![Lexeme::Pragma, Lexeme::Directive].contains(&it.kind));
    words.find(|word| word.text == "module" && word.column <= 3)?;
    let name = words.next()?.text;
    let is_importable = name != "Main" && path.with_extension("").ends_with(name.replace('.', "/"));
    if !is_importable {
        return None;
    }
    path.ancestors().nth(name.split('.').count()).map(absolute)
}

fn roots_of(component: &Rc<Component>) -> Vec<RootFile> {
    let file = |module: &String| {
        let main = Some(component.root.join(module)).filter(|it| has_ending(it, &["hs", "lhs"]));
        let listed = component.folders.iter().find_map(|folder| source_in(folder, module));
        listed.or(main.filter(|main| main.is_file()))
    };
    let root = |path: PathBuf| RootFile { path: relative(&path), component: component.clone() };
    component.modules.iter().filter_map(file).map(root).collect()
}

/// The modules of one component go together. Outside a package, those of one folder do.
fn grouped(roots: Vec<RootFile>) -> Vec<ModuleSet> {
    let mut groups = IndexMap::<_, Vec<RootFile>>::new();
    for root in roots {
        let is_listed = root.component.lists(&absolute_file(&root.path));
        let component = root.component.is_in_package().then_some(Rc::as_ptr(&root.component));
        let place = (!is_listed).then(|| home(&root.path).unwrap_or(root.path.clone()));
        groups.entry((component, place)).or_default().push(root);
    }
    groups.into_values().map(|roots| ModuleSet { roots, optional: None }).collect()
}

/// What a user has named, and how it is compiled.
pub fn targets(ghc: &Ghc, paths: &[PathBuf]) -> Result<(Setup, Vec<ModuleSet>), Error> {
    let mut files = Vec::new();
    let mut packages = IndexMap::<PathBuf, (Package, Vec<PathBuf>)>::new();
    for path in paths {
        let is_description = has_ending(path, &["cabal"]) && path.is_file();
        if !path.is_dir() && !is_description {
            files.push((path.clone(), Package::to_ask(ghc, path)?));
            continue;
        }
        let folder = if is_description {
            relative(&absolute(&path.with_file_name("")))
        } else {
            path.clone()
        };
        for file in files_under(&Path::new(".").join(&folder))? {
            match Package::to_ask(ghc, &file)? {
                Some(package) => {
                    let entry = packages.entry(package.folder.clone());
                    let (_, folders) = entry.or_insert((package, Vec::new()));
                    folders.push(absolute(&folder));
                }
                None if has_ending(&file, &["cabal"]) || file.ends_with("Setup.hs") => {}
                None => files.push((file, None)),
            }
        }
    }
    let mut all = files.iter().filter_map(|(_, package)| package.as_ref());
    let mut setup =
        Setup::bare(ghc, all.next().or(packages.values().next().map(|(package, _)| package)))?;
    let roots = files.iter().map(|(file, package)| setup.root(file, package.as_ref()));
    let mut targets = grouped(roots.collect::<Result<_, _>>()?);
    for (package, folders) in packages.values() {
        for mut target in setup.targets_of(package)? {
            let is_named = |path: &Path| folders.iter().any(|folder| path.starts_with(folder));
            target.roots.retain(|root| is_named(&absolute_file(&root.path)));
            targets.extend(Some(target).filter(|target| !target.roots.is_empty()));
        }
    }
    if targets.is_empty() {
        return Err(Error::new(
            ErrorKind::Input,
            format!("{:?} has no Haskell module", paths.first().map_or(Path::new(""), |it| it)),
        ));
    }
    Ok((setup, targets))
}

impl Setup {
    /// One for each component, libraries first.
    fn targets_of(&mut self, package: &Package) -> Result<Vec<ModuleSet>, Error> {
        if let Some(known) = self.whole_packages.get(&package.folder) {
            return Ok(known.clone());
        }
        let cabal = self.cabal_for(package)?;
        let mut plan = cabal.plan(package)?;
        plan.targets.sort_by_key(|name| !name.contains(":lib:"));
        if plan.flags.is_empty() {
            self.notes.insert(format!(
                "the test suites of {:?} are left out, as cabal lacks their dependencies",
                relative(&package.description)
            ));
        }
        let mut targets = Vec::new();
        for name in &plan.targets {
            let is_optional = name.contains(":test:") || name.contains(":bench:");
            match cabal.ask_for(package, &plan, name) {
                Ok(answer) => targets.push(ModuleSet {
                    roots: roots_of(&self.remember(answer)),
                    optional: is_optional.then(|| name.clone()),
                }),
                Err(error) if is_optional && error.kind() == ErrorKind::Input => {
                    self.notes.insert(format!("{name} is left out, as cabal cannot set it up"));
                }
                Err(error) => return Err(error),
            }
        }
        targets.retain(|target| !target.roots.is_empty());
        self.whole_packages.insert(package.folder.clone(), targets.clone());
        Ok(targets)
    }

    /// All of each package that one of `files` lies in.
    pub fn whole_packages_of(&mut self, files: &[PathBuf]) -> Result<Vec<ModuleSet>, Error> {
        let mut packages = IndexMap::new();
        for file in files {
            let package = Package::to_ask(&self.tool.ghc, file)?;
            packages.extend(package.map(|package| (package.folder.clone(), package)));
        }
        let targets = packages.values().map(|package| self.targets_of(package));
        Ok(targets.collect::<Result<Vec<_>, _>>()?.concat())
    }
}
