//! The package that a file lies in, and the files that describe it.

use super::paths::{absolute_file, relative};
use crate::base::{Error, ErrorKind};
use crate::haskell::ghc::Ghc;
use std::path::{Path, PathBuf};

pub struct Package {
    /// Absolute, as are the other paths.
    pub folder: PathBuf,
    /// The path of its `.cabal` file.
    pub description: PathBuf,
    /// Its `cabal.project` and `cabal.project.local`, if it has them.
    pub project_files: Vec<PathBuf>,
}

fn description_in(folder: &Path) -> Option<PathBuf> {
    let paths = std::fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path());
    paths.filter(|path| path.extension().is_some_and(|end| end == "cabal") && path.is_file()).min()
}

fn nearest(folder: &Path, name: &str) -> Option<PathBuf> {
    folder.ancestors().map(|folder| folder.join(name)).find(|path| path.is_file())
}

fn text_of(path: &Path) -> String {
    String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default()).into_owned()
}

impl Package {
    /// The package of `file`, if cabal is to be asked about it.
    pub fn to_ask(ghc: &Ghc, file: &Path) -> Result<Option<Self>, Error> {
        if ghc.asks_cabal && file.is_file() { Package::around(file) } else { Ok(None) }
    }

    fn around(file: &Path) -> Result<Option<Self>, Error> {
        for folder in absolute_file(file).ancestors().skip(1) {
            if let Some(description) = description_in(folder) {
                let project = nearest(folder, "cabal.project");
                let project = project.unwrap_or(folder.join("cabal.project"));
                let local = project.with_extension("project.local");
                let mut project_files = vec![project, local];
                project_files.retain(|path| path.is_file());
                return Ok(Some(Package { folder: folder.into(), description, project_files }));
            }
            let hpack = folder.join("package.yaml");
            if hpack.is_file() {
                let message = format!(
                    "{:?} describes this package, and there is no .cabal file beside it; `hpack` \
                     or `stack build --dry-run` writes one",
                    relative(&hpack)
                );
                return Err(Error::new(ErrorKind::Input, message));
            }
        }
        Ok(None)
    }

    /// The GHC that its project asks for. cabal cannot tell, as it is given a stand-in.
    pub fn compiler(&self) -> Option<PathBuf> {
        self.project_files.iter().rev().find_map(|file| {
            let text = text_of(file);
            let value = text.lines().rev().find_map(|line| line.strip_prefix("with-compiler:"))?;
            let name = value.trim().trim_matches('"');
            Some(if name.contains('/') { file.with_file_name(name) } else { name.into() })
        })
    }

    /// A note for each description that cabal does not read. It is an error if one sets flags, and
    /// the user has no project for cabal beside it.
    pub fn unread_descriptions(&self) -> Result<Vec<String>, Error> {
        let stack = nearest(&self.folder, "stack.yaml");
        if let Some(stack) = &stack
            && self.project_files.is_empty()
            && sets_flags(&text_of(stack))
        {
            let message = format!(
                "{:?} sets flags that cabal does not read; say in a cabal.project which flags \
                 hold, or pass --no-cabal",
                relative(stack)
            );
            return Err(Error::new(ErrorKind::Input, message));
        }
        let hpack = Some(self.folder.join("package.yaml")).filter(|path| path.is_file());
        let description = relative(&self.description);
        let note = |path: PathBuf| {
            format!("{:?} is not read: the flags are cabal's, for {description:?}", relative(&path))
        };
        Ok(hpack.into_iter().chain(stack).map(note).collect())
    }
}

/// Whether a `stack.yaml` has a flag of a package, a macro or an extension.
fn sets_flags(text: &str) -> bool {
    let mut key = "";
    text.lines().any(|line| {
        let mut value = line.split('#').next().unwrap_or_default();
        if value.starts_with(char::is_alphabetic) {
            (key, value) = value.split_once(':').unwrap_or_default();
        }
        match key {
            "flags" => value.contains(char::is_alphabetic),
            "ghc-options" => {
                ["-D", "-U", "-X", "-optP", "-cpp"].iter().any(|it| value.contains(it))
            }
            _ => false,
        }
    })
}

#[cfg(test)]
mod tests {
    use super::sets_flags;

    #[test]
    fn only_what_bears_on_instances_counts_as_a_flag_of_stack() {
        assert!(sets_flags("resolver: lts-22.0\nflags:\n  event:\n    tracing: true\n"));
        assert!(sets_flags("ghc-options:\n  \"$locals\": -DTRACING\n"));
        assert!(!sets_flags("flags: {} # none\npackages:\n- a\nghc-options:\n  a: -Wall\n"));
    }
}
