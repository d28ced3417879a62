//! Asks cabal how it would compile a file. It is told to start GHCi, with a stand-in for GHC that
//! writes its arguments down. So it builds nothing, and writes only in the scratch folder.

use super::component::Component;
use super::package::Package;
use super::paths::{absolute, absolute_file, relative};
use crate::base::{Error, ErrorKind};
use crate::haskell::ghc::{Running, Tool, ToolOutput, shown};
use serde_json::Value;
use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::rc::Rc;

const STAND_IN: &str = include_str!("stand_in.sh");
const STOOD_IN_FOR: [&str; 5] = ["ghc", "ghc-pkg", "ar", "offline/curl", "offline/git"];

pub struct Cabal {
    tool: Rc<Tool>,
    /// Where it has its stand-ins, their notes and its build folder.
    folder: PathBuf,
}

pub struct CabalAnswer {
    pub component: Component,
    /// The libraries of the same project that it needs, unless an earlier answer had them.
    pub libraries: Vec<Component>,
    /// If the package does not list the file, `component` is its default one.
    pub is_listed: bool,
}

/// The components that cabal would build of one package.
pub struct BuildPlan {
    /// Such as `lib:rose` or `test:spec`.
    pub targets: Vec<String>,
    /// What has cabal make this plan.
    pub flags: &'static [&'static str],
}

/// The most that is worth trying comes first. A test suite may need what is not installed.
const OPTIONAL: [&[&str]; 3] =
    [&["--enable-tests", "--enable-benchmarks"], &["--enable-tests"], &[]];

/// The targets of one entry of `plan.json`, if that is of the package in `folder`.
fn targets_of(entry: &Value, folder: &Path) -> Option<Vec<String>> {
    let package = entry["pkg-name"].as_str()?;
    if absolute(Path::new(entry["pkg-src"]["path"].as_str()?)) != folder {
        return None;
    }
    let together = entry["components"].as_object().into_iter().flat_map(|all| all.keys());
    let names = together.map(String::as_str).chain(entry["component-name"].as_str());
    let target = |name: &str| match name {
        "lib" => format!("{package}:lib:{package}"),
        _ => format!("{package}:{name}"),
    };
    Some(names.filter(|name| *name != "setup").map(target).collect())
}

fn flag(name: &str, path: &Path) -> OsString {
    let mut flag = OsString::from(name);
    flag.push(path);
    flag
}

/// Without a configuration, cabal would write one, and call the server that it names.
fn has_configuration() -> bool {
    let folder = |name: &str| env::var_os(name).map(PathBuf::from);
    let home = folder("HOME").unwrap_or_default();
    let candidates = match (folder("CABAL_CONFIG"), folder("CABAL_DIR")) {
        (Some(file), _) => vec![file],
        (_, Some(folder)) => vec![folder.join("config")],
        _ => {
            let settings = folder("XDG_CONFIG_HOME").unwrap_or(home.join(".config"));
            vec![home.join(".cabal/config"), settings.join("cabal/config")]
        }
    };
    candidates.iter().any(|path| path.is_file())
}

/// The package tool that belongs to `ghc`: `ghc-pkg-9.6` for `ghc-9.6`.
fn package_tool(ghc: &Path) -> PathBuf {
    let name = ghc.file_name().unwrap_or_default().to_string_lossy();
    let beside = ghc.with_file_name(name.replacen("ghc", "ghc-pkg", 1));
    let is_usable = beside != ghc && (beside.is_relative() || beside.is_file());
    if is_usable { beside } else { "ghc-pkg".into() }
}

/// From cabal's list of the components that share a file, the library, or else the first.
fn preferred_component<'t>(said: &'t str, package: &str) -> Option<&'t str> {
    let (_, choices) = said.split_once("It could be:")?;
    let components = choices
        .lines()
        .filter_map(|line| line.trim().rsplit_once(':'))
        .map(|(component, _)| component);
    components.min_by_key(|name| *name != package && !name.starts_with("lib:"))
}

impl Cabal {
    pub fn new(tool: Rc<Tool>) -> Result<Self, Error> {
        for name in STOOD_IN_FOR {
            let path = tool.write(&Path::new("cabal").join(name), STAND_IN)?;
            #[cfg(unix)]
            std::fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o700))
                .map_err(|cause| Error::io("write", &path, cause))?;
        }
        tool.write(Path::new("cabal/home/config"), "")?;
        Ok(Cabal { folder: absolute(&tool.scratch().join("cabal")), tool })
    }

    pub fn ask(&self, package: &Package, file: &Path) -> Result<CabalAnswer, Error> {
        let file = absolute_file(file);
        let target = file.strip_prefix(&package.folder).unwrap_or(&file).to_string_lossy();
        let name = package.description.file_stem().unwrap_or_default().to_string_lossy();
        let mut arguments = vec![target.to_string()];
        let mut output = self.repl(package, &arguments)?;
        if let Some(component) = preferred_component(&output.text, &name) {
            arguments = vec![format!("{component}:{target}")];
            output = self.repl(package, &arguments)?;
        }
        // The solver leaves out tests and benchmarks, unless it is told.
        let words = Vec::from_iter(output.text.split_whitespace()).join(" ");
        for (what, flag) in [("test suite", "--enable-tests"), ("benchmark", "--enable-benchmarks")]
        {
            if words.contains(&format!("Cannot open a repl for the {what}")) {
                arguments.push(flag.into());
                output = self.repl(package, &arguments)?;
            }
        }
        let refusals = ["Unknown target", "Unrecognised target", "script block"];
        let is_listed = !refusals.iter().any(|refusal| words.contains(refusal));
        if !is_listed {
            output = self.repl(package, &[])?;
        }
        let (component, libraries) = self.take_calls();
        let component = component.ok_or_else(|| failure(package, &output))?;
        Ok(CabalAnswer { component, libraries, is_listed })
    }

    pub fn plan(&self, package: &Package) -> Result<BuildPlan, Error> {
        let mut output = ToolOutput { has_succeeded: false, text: String::new() };
        for flags in OPTIONAL {
            let arguments = ["--dry-run"].iter().chain(flags).map(|flag| flag.to_string());
            output = self.run("v2-build", package, &Vec::from_iter(arguments))?;
            let bytes = std::fs::read(self.folder.join("build/cache/plan.json"));
            let plan = bytes.ok().and_then(|bytes| serde_json::from_slice::<Value>(&bytes).ok());
            if output.has_succeeded
                && let Some(plan) = plan
            {
                let entries = plan["install-plan"].as_array().into_iter().flatten();
                let targets = entries.filter_map(|entry| targets_of(entry, &package.folder));
                return Ok(BuildPlan { targets: targets.flatten().collect(), flags });
            }
        }
        Err(failure(package, &output))
    }

    pub fn ask_for(
        &self,
        package: &Package,
        plan: &BuildPlan,
        target: &str,
    ) -> Result<CabalAnswer, Error> {
        let arguments = [target].into_iter().chain(plan.flags.iter().copied()).map(String::from);
        let output = self.repl(package, &Vec::from_iter(arguments))?;
        let (component, libraries) = self.take_calls();
        let component = component.ok_or_else(|| failure(package, &output))?;
        Ok(CabalAnswer { component, libraries, is_listed: true })
    }

    fn repl(&self, package: &Package, arguments: &[String]) -> Result<ToolOutput, Error> {
        self.run("v2-repl", package, arguments)
    }

    fn run(
        &self,
        verb: &str,
        package: &Package,
        arguments: &[String],
    ) -> Result<ToolOutput, Error> {
        let calls = self.folder.join("calls");
        std::fs::create_dir_all(&calls).map_err(|cause| Error::io("make", &calls, cause))?;
        let mut command = self.command(verb);
        command.current_dir(&package.folder).args(arguments);
        let running = Running::start("cabal", command, self.tool.ghc.timeout).map_err(|cause| {
            Error::ghc(format!(
                "cabal is needed for the flags of {:?}, and cannot be run: {cause}; install it, or \
                 pass --no-cabal and give the flags after `--`",
                relative(&package.description)
            ))
        });
        running?.output()
    }

    fn command(&self, verb: &str) -> Command {
        let ghc = &self.tool.ghc;
        let mut command = self.tool.command(Path::new("cabal"));
        command.args(["--http-transport=curl", verb, "--offline"]).args([
            "--write-ghc-environment-files=never".into(),
            flag("--builddir=", &self.folder.join("build")),
            flag("--with-compiler=", &self.folder.join("ghc")),
            flag("--with-hc-pkg=", &self.folder.join("ghc-pkg")),
            flag("--with-ar=", &self.folder.join("ar")),
        ]);
        // `stack exec` sets this variable, and cabal refuses it.
        let listed = env::var_os("GHC_PACKAGE_PATH").unwrap_or_default();
        let mut databases = Vec::from_iter(env::split_paths(&listed).filter(|it| it.is_dir()));
        databases.reverse();
        let pairs = ghc.arguments.windows(2).filter(|pair| pair[0] == "-package-db");
        databases.extend(pairs.map(|pair| PathBuf::from(&pair[1])));
        command.args(databases.iter().map(|database| flag("--package-db=", database)));
        let mut search_path = OsString::from(self.folder.join("offline:"));
        search_path.push(env::var_os("PATH").unwrap_or_default());
        command
            .env_remove("GHC_PACKAGE_PATH")
            .env_remove("GHC_ENVIRONMENT")
            .env("PATH", search_path)
            .env("COREC_GHC", &ghc.path)
            .env("COREC_GHC_PKG", package_tool(&ghc.path))
            .env("COREC_BUILD", self.folder.join("build"))
            .env("COREC_CALLS", self.folder.join("calls"));
        if !has_configuration() {
            command.env_remove("CABAL_CONFIG").env("CABAL_DIR", self.folder.join("home"));
        }
        command
    }

    /// The component that GHCi was to load, and those that GHC was to build before.
    fn take_calls(&self) -> (Option<Component>, Vec<Component>) {
        let mut loaded = None;
        let mut built = Vec::<Component>::new();
        for entry in std::fs::read_dir(self.folder.join("calls")).into_iter().flatten().flatten() {
            let call = std::fs::read_to_string(entry.path()).unwrap_or_default();
            let _ = std::fs::remove_file(entry.path());
            let (root, arguments) = call.split_once('\n').unwrap_or_default();
            let component = Component::new(Path::new(root), arguments.lines());
            if arguments.lines().any(|argument| argument == "--interactive") {
                loaded = Some(component);
            } else if component.unit.is_some() {
                built.push(component);
            }
        }
        built.sort_by(|a, b| a.unit.cmp(&b.unit));
        built.dedup_by(|a, b| a.unit == b.unit);
        (loaded, built)
    }
}

fn failure(package: &Package, output: &ToolOutput) -> Error {
    let message = format!(
        "cabal does not give the flags of {:?}\n{}",
        relative(&package.description),
        shown(&output.text)
    );
    Error::new(ErrorKind::Input, message).with_note(
        "`cabal build --only-dependencies` builds what is missing. With --no-cabal, the flags are \
         only those after `--`",
    )
}
