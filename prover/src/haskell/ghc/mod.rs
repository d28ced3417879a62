//! The one way to run GHC and cabal, for goals, `fix` and the audit alike.

pub mod errors;
mod running;
pub mod version;

pub use running::{Running, ToolOutput};

use crate::base::{Error, Scratch, abridge, check_interrupt, printable};
use std::cell::OnceCell;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use version::Version;

/// Which GHC to run, and how. It runs the Template Haskell and the preprocessors of a module.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ghc {
    /// The program. The default is `ghc`, on the search path.
    pub path: PathBuf,
    /// Passed on to every run, as in `-package text` or `-isrc`.
    pub arguments: Vec<OsString>,
    /// The most time for one run or one question. The default is five minutes.
    pub timeout: Duration,
    /// Whether the modules of a package get their flags from cabal. By default they do.
    pub asks_cabal: bool,
}

impl Default for Ghc {
    fn default() -> Self {
        Ghc {
            path: "ghc".into(),
            arguments: Vec::new(),
            timeout: Duration::from_secs(300),
            asks_cabal: true,
        }
    }
}

/// A GHC that has answered, and a scratch folder for it.
pub struct Tool {
    pub ghc: Ghc,
    pub version: Version,
    /// What `--supported-extensions` prints, once it is needed.
    extensions: OnceCell<String>,
    scratch: Scratch,
}

fn command(program: &Path, scratch: &Path) -> Command {
    let mut command = Command::new(program);
    command.env("TMPDIR", scratch).env("LC_ALL", "C.UTF-8").env("GHC_CHARENC", "UTF-8");
    command
}

fn start(ghc: &Ghc, command: Command) -> Result<Running, Error> {
    check_interrupt()?;
    Running::start("GHC", command, ghc.timeout).map_err(|cause| {
        Error::ghc(format!(
            "GHC is needed, and {:?} cannot be run: {cause}; install it, or name it with --ghc",
            ghc.path
        ))
    })
}

impl Tool {
    pub fn new(ghc: &Ghc) -> Result<Self, Error> {
        let scratch = Scratch::new()?;
        let mut command = command(&ghc.path, scratch.path());
        command.arg("--numeric-version");
        let ToolOutput { has_succeeded, text } = start(ghc, command)?.output()?;
        let version = Version::parse(text.lines().last().unwrap_or_default().trim());
        let version = if has_succeeded { version } else { None };
        let version = version.ok_or_else(|| {
            Error::ghc(format!("{:?} does not answer as GHC does: {}", ghc.path, shown(&text)))
        })?;
        Ok(Tool { ghc: ghc.clone(), version, extensions: OnceCell::new(), scratch })
    }

    pub fn has_extension(&self, name: &str) -> bool {
        let listed = self.extensions.get_or_init(|| {
            let mut command = self.command(&self.ghc.path);
            command.arg("--supported-extensions");
            let output = start(&self.ghc, command).and_then(Running::output);
            output.map(|output| output.text).unwrap_or_default()
        });
        listed.lines().any(|line| line == name)
    }

    pub fn scratch(&self) -> &Path {
        self.scratch.path()
    }

    /// Whether the file at this canonical path is a scratch file.
    pub fn holds(&self, path: &Path) -> bool {
        self.scratch().canonicalize().is_ok_and(|scratch| path.starts_with(scratch))
    }

    /// Writes a scratch file, unless it has this text already: GHC goes by its time.
    pub fn write(&self, name: &Path, text: &str) -> Result<PathBuf, Error> {
        let path = self.scratch().join(name);
        if std::fs::read(&path).ok().as_deref() != Some(text.as_bytes()) {
            let folder = path.parent().unwrap_or(self.scratch());
            let written =
                std::fs::create_dir_all(folder).and_then(|()| std::fs::write(&path, text));
            written.map_err(|cause| Error::io("write", &path, cause))?;
        }
        Ok(path)
    }

    /// A command that speaks UTF-8, and keeps its temporary files in the scratch folder.
    pub fn command(&self, program: &Path) -> Command {
        command(program, self.scratch())
    }

    /// Starts GHC in `folder`, or else in the current one. The user's arguments come after `first`,
    /// and before `last`, which therefore hold.
    pub fn start(
        &self,
        folder: Option<&Path>,
        first: Vec<OsString>,
        last: impl IntoIterator<Item = OsString>,
    ) -> Result<Running, Error> {
        let mut command = self.command(&self.ghc.path);
        command.args(first).args(&self.ghc.arguments).args(last);
        if let Some(folder) = folder {
            command.current_dir(folder);
        }
        start(&self.ghc, command)
    }
}

/// Output of GHC or cabal, made fit for a message.
pub fn shown(output: &str) -> String {
    let lines = output.trim().lines().take(60).map(|line| printable(&abridge(line, 400)));
    Vec::from_iter(lines).join("\n")
}
