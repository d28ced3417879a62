//! A certificate on which a checker and the kernel disagree: saving it, and saying so.

use super::checker::{Checker, CheckerAnswer, CheckerRun};
use crate::base::{abridge, printable};
use crate::certify::ask_kernel;
use crate::report::listing;
use crate::samples::{Case, PairSide};
use corec_certs::sha256;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// So much of what the checker printed is shown.
const OUTPUT_LINES: usize = 20;
const LINE_LETTERS: usize = 200;

#[derive(Clone)]
pub struct Disagreement {
    pub bytes: Vec<u8>,
    pub side: PairSide,
    pub answer: CheckerAnswer,
    /// What the checker printed.
    pub output: String,
    /// What has to hold, and does not in a near miss.
    pub rule: &'static str,
    name: String,
    /// `None` for a case of the suite.
    seed: Option<u64>,
    first_size: usize,
}

impl Disagreement {
    pub fn new(case: &Case, seed: Option<u64>, side: PairSide, run: &CheckerRun) -> Self {
        let bytes = case.pair.side(side).to_vec();
        Disagreement {
            first_size: bytes.len(),
            bytes,
            side,
            answer: run.answer,
            output: run.output(),
            name: case.name.clone(),
            rule: case.rule,
            seed,
        }
    }

    /// A disagreement is reported even if it cannot be saved.
    pub fn save_and_report(&self, checker: &Checker, folder: &Path) -> String {
        let mut text = format!("error: {}\n", self.headline(checker));
        match ask_kernel(&self.bytes) {
            Ok(_) => text += "  broken condition: none\n",
            Err(error) => {
                text += &format!("  broken condition: {}\n  kernel: {error}\n", self.rule)
            }
        }
        let twin = if self.side == PairSide::Twin { "the twin of " } else { "" };
        text += &match self.seed {
            Some(seed) => format!("  case: {twin}{}, from seed {seed}\n", self.name),
            None => format!("  case: {twin}{}, of the conformance suite\n", self.name),
        };
        for line in self.output.trim_end().lines().take(OUTPUT_LINES) {
            text += &format!("  checker: {}\n", printable(&abridge(line, LINE_LETTERS)));
        }
        text += &format!("\n{}\n", listing(&self.bytes));
        match self.save(folder) {
            Ok(path) => {
                text += &format!("saved: {}, {}\n", quoted(path.as_ref()), self.sizes());
                text += &format!("replay: {}\n", command(checker, &path));
            }
            Err(cause) => text += &format!("error: cannot save it in {folder:?}: {cause}\n"),
        }
        text
    }

    fn headline(&self, checker: &Checker) -> String {
        let certificate = match self.side {
            PairSide::Twin => "a certificate that the kernel accepts",
            PairSide::Miss => "a certificate that the kernel rejects",
        };
        match self.answer {
            CheckerAnswer::Accepts => format!("the checker accepts {certificate}"),
            CheckerAnswer::Rejects => format!("the checker rejects {certificate}"),
            CheckerAnswer::NoVerdict => format!("the checker has no verdict on {certificate}"),
            CheckerAnswer::Crashes(status) => {
                format!("the checker crashes ({status}) on {certificate}")
            }
            CheckerAnswer::Hangs => format!(
                "the checker passes its time limit of {} s on {certificate}; --timeout raises it",
                checker.timeout.as_secs_f64()
            ),
        }
    }

    fn sizes(&self) -> String {
        match self.bytes.len() {
            size if size < self.first_size => {
                format!("{size} bytes, shrunk from {}", self.first_size)
            }
            size => format!("{size} bytes"),
        }
    }

    /// The file is named after its bytes, and replaces no other.
    fn save(&self, folder: &Path) -> io::Result<PathBuf> {
        let digits: String =
            sha256(&self.bytes)[..6].iter().map(|byte| format!("{byte:02x}")).collect();
        let path = folder.join(format!("fuzz-{digits}.cert"));
        if path.is_file() && fs::read(&path)? == self.bytes {
            return Ok(path);
        }
        fs::create_dir_all(folder)?;
        let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        file.write_all(&self.bytes)?;
        file.persist_noclobber(&path)?;
        Ok(path)
    }
}

/// As a POSIX shell reads it.
fn command(checker: &Checker, file: &Path) -> String {
    let arguments = checker.arguments.iter().map(AsRef::as_ref);
    let words = [checker.program.as_ref()].into_iter().chain(arguments).chain([file.as_ref()]);
    Vec::from_iter(words.map(quoted)).join(" ")
}

/// A script keeps its lines. Whatever else could drive a terminal is replaced.
fn quoted(word: &OsStr) -> String {
    let text = Vec::from_iter(word.to_string_lossy().split('\n').map(printable)).join("\n");
    shlex::try_quote(&text).expect("no zero byte is printable").into_owned()
}
