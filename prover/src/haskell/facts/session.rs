//! One GHCi, which answers every question about a project.

use super::loading_plan::LoadingPlan;
use crate::base::Error;
use crate::haskell::ghc::{Running, shown};
use crate::haskell::project::{Project, compile};
use foldhash::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;

/// Where its copy of the project lies, in the scratch folder.
pub const FOLDER: &str = "facts";
/// GHCi answers this with a line that starts the same way, which marks the end of a reply.
const END: &str = "\"corec: end of reply\"";

const FLAGS: [&str; 7] = [
    "--interactive",
    "-v0",
    "-ignore-dot-ghci",
    "-fno-ghci-history",
    "-fprint-explicit-kinds",
    "-fprint-explicit-foralls",
    "-dppr-cols=100000000",
];
/// The prompt takes any type, and runs no code.
const PROMPT: &str = ":seti -XHaskell2010 -XNoImplicitPrelude -XNoRebindableSyntax \
    -XNoOverloadedStrings -XNoTemplateHaskell -XNoTemplateHaskellQuotes -XNoQuasiQuotes \
    -XNoExtendedDefaultRules -XAllowAmbiguousTypes -XConstraintKinds -XDataKinds -XFlexibleContexts \
    -XGADTs -XKindSignatures -XMagicHash -XMultiParamTypeClasses -XQuantifiedConstraints \
    -XRankNTypes -XTypeApplications -XTypeOperators -XUndecidableInstances -XImplicitParams \
    -fno-defer-type-errors -dno-typeable-binds -w";

#[derive(Default)]
pub struct Session {
    /// It is started when it is first needed.
    running: Option<Running>,
    /// The flags for packages that it was started with.
    packages: Vec<OsString>,
    /// After a failure every reply is empty, so whoever asks has to look here in the end.
    failure: Option<Error>,
    /// The commands that have last set the scope of the prompt, and its flags.
    setting: String,
    /// The files that it has been told to load.
    loaded: Vec<PathBuf>,
    /// What it took to load each module, by its name.
    pub(super) treatments: HashMap<String, LoadingPlan>,
}

/// The text of the first error in a reply, less its place and the code around it.
pub fn error_in(reply: &[String]) -> Option<String> {
    let heading =
        reply.iter().position(|line| !line.starts_with(' ') && line.contains(": error"))?;
    let (_, after_place) = reply[heading].split_once(": error")?;
    let first = after_place.trim_start_matches(':');
    let rest = reply[heading + 1..].iter().take_while(|line| line.starts_with(' '));
    let lines = [first].into_iter().chain(rest.map(String::as_str));
    let lines = lines.map(|line| line.trim().trim_start_matches("• "));
    let is_cause = |line: &&str| !line.starts_with("In ") && !line.starts_with("When checking");
    let is_code = |line: &str| line.starts_with("[GHC-") && line.ends_with(']');
    let lines = lines.take_while(is_cause).filter(|line| !line.is_empty() && !is_code(line));
    Some(Vec::from_iter(lines).join("\n"))
}

/// `text` as a string of Haskell.
pub fn quoted(text: &str) -> String {
    let escaped = |letter: char| match letter {
        ' '..='~' if letter != '"' && letter != '\\' => letter.to_string(),
        _ => format!("\\{}\\&", u32::from(letter)),
    };
    format!("\"{}\"", String::from_iter(text.chars().map(escaped)))
}

impl Session {
    pub fn check(&self) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Gives each line of the reply to `each`.
    fn ask_for_each(&mut self, commands: &str, mut each: impl FnMut(String)) {
        if self.failure.is_some() {
            return;
        }
        let Some(running) = self.running.as_mut() else {
            return;
        };
        running.send(&format!("{commands}\n:type {END}\n"));
        let mut last = String::new();
        self.failure = loop {
            match running.line() {
                Ok(Some(line)) if line.contains(END) => break None,
                Ok(Some(line)) if line.is_empty() => {}
                Ok(Some(line)) => {
                    last = shown(&line);
                    each(line);
                }
                Ok(None) => break Some(Error::ghc(format!("GHCi ended early:\n{last}"))),
                Err(error) => break Some(error),
            }
        };
    }

    /// `setting` is sent first, unless it was the last one.
    pub fn ask(&mut self, setting: &str, command: &str) -> Vec<String> {
        if self.setting != setting {
            self.ask_for_each(setting, drop);
            self.setting = setting.into();
        }
        let mut lines = Vec::new();
        self.ask_for_each(command, |line| lines.push(line));
        lines
    }

    /// The commands that make `files` its targets. What it has loaded stays in memory.
    fn retarget(&mut self, project: &Project, files: &[PathBuf]) -> String {
        let old = std::mem::replace(&mut self.loaded, files.to_vec());
        let gone = Vec::from_iter(old.iter().filter(|file| !files.contains(file)));
        let new = Vec::from_iter(files.iter().filter(|file| !old.contains(file)));
        for file in &new {
            // GHCi would take an old interface, which does not say what the module has in scope.
            let _ = std::fs::remove_file(compile::interface(project, FOLDER, file));
        }
        let command = |verb: &str, mark: &str, files: &[&PathBuf]| {
            let targets = files.iter().map(|file| quoted(&format!("{mark}{}", file.display())));
            format!("{verb} {}\n", Vec::from_iter(targets).join(" "))
        };
        // With a star, the prompt can have the whole scope of a module.
        match (gone.is_empty(), new.is_empty()) {
            (true, true) => ":reload".into(),
            (true, false) => command(":add", "*", &new),
            (false, true) => command(":unadd", "", &gone),
            (false, false) => command(":unadd", "", &gone) + &command(":add", "*", &new),
        }
    }

    /// Loads `files` of the copy, or those of them again that have changed.
    pub(super) fn load(
        &mut self,
        project: &Project,
        files: &[PathBuf],
        each: impl FnMut(String),
    ) -> Result<(), Error> {
        let mut commands = String::new();
        let packages = project.setup.package_flags(&project.components());
        if self.running.is_none() || packages.iter().any(|flag| !self.packages.contains(flag)) {
            self.packages = packages;
            self.loaded.clear();
            let version = &project.tool().version;
            let flags =
                FLAGS.iter().chain(version.package_flags()).copied().chain(version.tick_flag());
            let arguments = compile::arguments(project, FOLDER).into_iter();
            self.running = Some(project.start(arguments.chain(flags.map(Into::into)))?);
            commands = format!("{PROMPT}\n");
        }
        commands += &self.retarget(project, files);
        self.setting.clear();
        self.ask_for_each(&commands, each);
        self.check()
    }
}
