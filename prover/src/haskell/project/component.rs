//! A library, an executable or a test suite, known by the arguments that it is compiled with.

use super::paths::absolute;
use crate::haskell::source::pragmas::extension;
use std::path::{Path, PathBuf};

/// The flags that say which packages there are. Each of these is followed by its value.
const PACKAGE_FLAGS: [&str; 7] = [
    "-package-id",
    "-package-db",
    "-package",
    "-hide-package",
    "-plugin-package",
    "-plugin-package-id",
    "-trust",
];
const PACKAGE_SWITCHES: [&str; 6] = [
    "-hide-all-packages",
    "-clear-package-db",
    "-global-package-db",
    "-user-package-db",
    "-no-user-package-db",
    "-fpackage-trust",
];
/// How the flags start that bear on preprocessing, and those that bear on type checking.
const PREPROCESSOR_FLAGS: [&str; 9] =
    ["-I", "-D", "-U", "-optP", "-pgmP", "-optF", "-pgmF", "-optL", "-pgmL"];
const CHECKER_FLAGS: [&str; 4] =
    ["-fplugin", "-freduction-depth", "-fconstraint-solver-iterations", "-fglasgow-exts"];
/// And those that bear on warnings, besides `-w`.
const WARNING_FLAGS: [&str; 3] = ["-W", "-fwarn-", "-fno-warn-"];

/// A flag that names a package, such as `-package-id base-4.18.2.1`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PackageFlag {
    pub name: String,
    pub value: Option<String>,
}

impl PackageFlag {
    /// The unit that it exposes, less the modules that a mixin lists.
    pub fn unit(&self) -> Option<&str> {
        if self.name != "-package-id" {
            return None;
        }
        self.value.as_ref()?.split(' ').next()
    }
}

/// The flags that only bear on code are left out.
#[derive(Debug, Default, PartialEq)]
pub struct Component {
    /// The folder that it is compiled in.
    pub root: PathBuf,
    /// The name by which other components depend on it.
    pub unit: Option<String>,
    /// The names of its modules, and the path of its main file.
    pub modules: Vec<String>,
    pub folders: Vec<PathBuf>,
    /// The language, and then the extensions. `-F` counts as one.
    pub extensions: Vec<String>,
    pub preprocessor_flags: Vec<String>,
    pub checker_flags: Vec<String>,
    pub warning_flags: Vec<String>,
    pub package_flags: Vec<PackageFlag>,
}

impl Component {
    /// `arguments` are those of GHC, when it runs in `root`.
    pub fn new<'a>(root: &Path, arguments: impl IntoIterator<Item = &'a str>) -> Self {
        let mut component = Component { root: root.into(), ..Component::default() };
        let mut arguments = arguments.into_iter();
        while let Some(argument) = arguments.next() {
            component.add(argument, &mut || arguments.next().unwrap_or_default().to_owned());
        }
        component
    }

    /// `next` takes the argument that follows.
    fn add(&mut self, argument: &str, next: &mut dyn FnMut() -> String) {
        let name = argument.split('=').next().unwrap_or_default();
        let starts_with_any = |starts: &[&str]| starts.iter().any(|it| argument.starts_with(it));
        if PACKAGE_FLAGS.contains(&name) {
            let value = argument.get(name.len() + 1..).map_or_else(next, String::from);
            self.package_flags.push(PackageFlag { name: name.into(), value: Some(value) });
        } else if PACKAGE_SWITCHES.contains(&argument) {
            self.package_flags.push(PackageFlag { name: argument.into(), value: None });
        } else if argument == "-this-unit-id" {
            self.unit = Some(next());
        } else if argument == "-main-is" || argument == "-fplugin" {
            self.checker_flags.extend([argument.into(), next()]);
        } else if starts_with_any(&CHECKER_FLAGS) {
            self.checker_flags.push(argument.into());
        } else if starts_with_any(&WARNING_FLAGS) || argument == "-w" {
            self.warning_flags.push(argument.into());
        } else if let Some(list) = argument.strip_prefix("-i") {
            let folders = list.split(':').filter(|folder| !folder.is_empty());
            self.folders.extend(folders.map(|folder| absolute(&self.root.join(folder))));
        } else if let Some(extension) = extension(argument) {
            self.extensions.push(extension.into());
        } else if let Some(folder) = argument.strip_prefix("-I") {
            self.preprocessor_flags.push(format!("-I{}", self.root.join(folder).display()));
        } else if PREPROCESSOR_FLAGS.contains(&argument) {
            self.preprocessor_flags.extend([argument.into(), next()]);
        } else if starts_with_any(&PREPROCESSOR_FLAGS) {
            self.preprocessor_flags.push(argument.into());
        } else if !argument.starts_with('-') {
            self.modules.push(argument.into());
        }
    }

    pub fn is_in_package(&self) -> bool {
        self.root.is_absolute()
    }

    /// Whether it is a library of the package of this name.
    pub fn belongs_to(&self, package: &str) -> bool {
        let version =
            self.unit.as_ref().and_then(|unit| unit.strip_prefix(package)?.strip_prefix('-'));
        version.is_some_and(|version| version.starts_with(|c: char| c.is_ascii_digit()))
    }

    /// Whether the file at this absolute path is one of its modules.
    pub fn lists(&self, path: &Path) -> bool {
        let stems = self.folders.iter().filter_map(|folder| path.strip_prefix(folder).ok());
        let mut names =
            stems.map(|stem| stem.with_extension("").to_string_lossy().replace('/', "."));
        names.any(|name| self.modules.contains(&name))
            || self.modules.iter().any(|main| self.root.join(main) == path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_flag_goes_where_it_bears() {
        let arguments = "--make|-O|-i|-isrc|-optP-DA|-Iinclude|-package-id|text-2 (Data.Text as T)|\
                         -XGADTs|-cpp|-Werror|-pgmF|tool|-freduction-depth=9|Data.Rose|app/Main.hs";
        let component = Component::new(Path::new("/p"), arguments.split('|'));
        assert_eq!(component.folders, [Path::new("/p/src")]);
        assert_eq!(component.extensions, ["GADTs", "CPP"]);
        assert_eq!(component.preprocessor_flags, ["-optP-DA", "-I/p/include", "-pgmF", "tool"]);
        assert_eq!(component.checker_flags, ["-freduction-depth=9"]);
        assert_eq!(component.warning_flags, ["-Werror"]);
        assert_eq!(component.package_flags[0].unit(), Some("text-2"));
        let paths = ["/p/src/Data/Rose.lhs", "/p/app/Main.hs", "/p/src/Data/Tree.hs"];
        assert_eq!(paths.map(|path| component.lists(Path::new(path))), [true, true, false]);
    }
}
