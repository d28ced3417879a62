//! A scratch folder in which to run the binaries as a user would.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use tempfile::TempDir;

/// Cargo gives a test only the binaries of its own package, so this asks it for the others.
/// Where there is no cargo, `COREC_BINARIES` names their folder.
pub static BINARIES: LazyLock<PathBuf> = LazyLock::new(|| {
    if let Some(folder) = std::env::var_os("COREC_BINARIES") {
        return folder.into();
    }
    let mut build = Command::new(env!("CARGO"));
    build.args(["build", "--quiet", "--workspace", "--bins"]);
    if !cfg!(debug_assertions) {
        build.arg("--release");
    }
    assert!(build.current_dir(crate::root()).status().unwrap().success());
    let test = std::env::current_exe().unwrap();
    test.parent().and_then(Path::parent).unwrap().into()
});

/// The exit code, standard output and standard error.
pub type Outcome = (i32, String, String);

/// It is removed when dropped.
pub struct Folder(TempDir);

impl Folder {
    /// Each file is a path and its text.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Folder(TempDir::new().unwrap());
        for (name, text) in files.iter() {
            folder.write(name, text);
        }
        folder
    }

    /// A copy of a folder of `fixtures/`.
    pub fn copy_of(fixture: &str) -> Self {
        let folder = Folder::with(&[]);
        for (name, bytes) in contents(&crate::root().join("fixtures").join(fixture)) {
            folder.write(name, bytes);
        }
        folder
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Runs `prover` or `kernel`. Standard input is the file `in`, if there is one.
    pub fn run(&self, line: &str) -> Outcome {
        let mut words = line.split(' ');
        let input = fs::File::open(self.path().join("in")).map_or(Stdio::null(), Stdio::from);
        self.outcome(Command::new(BINARIES.join(words.next().unwrap())).args(words).stdin(input))
    }

    /// Runs a script that can call both binaries, for at most five minutes.
    pub fn shell(&self, script: &str) -> Outcome {
        let path = format!("{}:{}", BINARIES.display(), std::env::var("PATH").unwrap());
        self.outcome(Command::new("timeout").args(["300", "sh", "-c", script]).env("PATH", path))
    }

    fn outcome(&self, command: &mut Command) -> Outcome {
        let output = command.current_dir(self.path()).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        (output.status.code().unwrap_or(-1), text(&output.stdout), text(&output.stderr))
    }

    /// Writes a file, and the folders around it.
    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// The bytes of a file.
    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path().join(name)).unwrap()
    }

    /// The text of a file.
    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// The number of its files and folders.
    pub fn count(&self) -> usize {
        fs::read_dir(self.path()).unwrap().count()
    }

    /// Every file at any depth, in order, with its bytes.
    pub fn contents(&self) -> Vec<(PathBuf, Vec<u8>)> {
        contents(self.path())
    }
}

fn contents(root: &Path) -> Vec<(PathBuf, Vec<u8>)> {
    let mut files = Vec::new();
    let mut todo = vec![root.to_owned()];
    while let Some(path) = todo.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => todo.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => {
                files.push((path.strip_prefix(root).unwrap().into(), fs::read(path).unwrap()))
            }
        }
    }
    files.sort();
    files
}
