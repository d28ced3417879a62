//! Runs the checker under test on one file.

use crate::base::{Error, Process, check_interrupt};
use std::ffi::OsString;
use std::io::{self, PipeReader, Read};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::{Duration, Instant};

/// So much of a checker's output is kept.
const OUTPUT_BYTES: u64 = 4096;
/// Between two looks at whether it has ended.
const SHORTEST_PAUSE: Duration = Duration::from_micros(100);
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

/// A program that checks the certificate in the file that is its last argument.
pub struct Checker {
    /// The name or the path of the program.
    pub program: OsString,
    /// The arguments before the file.
    pub arguments: Vec<OsString>,
    /// The most time for one run.
    pub timeout: Duration,
}

#[derive(Clone, Copy, PartialEq)]
pub enum CheckerAnswer {
    Accepts,
    Rejects,
    NoVerdict,
    Crashes(ExitStatus),
    Hangs,
}

pub struct CheckerRun {
    pub answer: CheckerAnswer,
    pub time: Duration,
    output: Receiver<Vec<u8>>,
}

impl Checker {
    /// Temporary files that the checker leaves in `scratch` go when that does.
    pub fn run(
        &self,
        bytes: &[u8],
        scratch: &Path,
        timeout: Duration,
    ) -> Result<CheckerRun, Error> {
        let unwritable = |cause| Error::io("write a file in", scratch, cause);
        let file = tempfile::Builder::new().prefix("case").suffix(".cert").tempfile_in(scratch);
        let mut file = file.map_err(unwritable)?;
        io::Write::write_all(&mut file, bytes).map_err(unwritable)?;
        let file = file.into_temp_path();

        let cannot_run = |cause| Error::io("run", self.program.as_ref(), cause);
        let start = Instant::now();
        let (mut process, output) = self.start(&file, scratch).map_err(cannot_run)?;
        let answer = loop {
            // An interrupt from a terminal must not pass for a crash.
            let status = process.child.try_wait().map_err(cannot_run)?;
            check_interrupt()?;
            match status {
                Some(status) => break answer(status),
                None if start.elapsed() > timeout => break CheckerAnswer::Hangs,
                None => thread::sleep((start.elapsed() / 16).clamp(SHORTEST_PAUSE, LONGEST_PAUSE)),
            }
        };
        Ok(CheckerRun { answer, time: start.elapsed(), output })
    }

    fn start(&self, file: &Path, scratch: &Path) -> io::Result<(Process, Receiver<Vec<u8>>)> {
        let (output, into_output) = io::pipe()?;
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).arg(file).env("TMPDIR", scratch);
        command.stdin(Stdio::null()).stdout(into_output.try_clone()?).stderr(into_output);
        Ok((Process::start(&mut command)?, keep_start_of(output)?))
    }
}

impl CheckerRun {
    /// The start of its standard output and standard error.
    pub fn output(&self) -> String {
        // A process that has left its group can keep the pipe open.
        let bytes = self.output.recv_timeout(Duration::from_secs(1)).unwrap_or_default();
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

fn answer(status: ExitStatus) -> CheckerAnswer {
    match status.code() {
        Some(0) => CheckerAnswer::Accepts,
        Some(1) => CheckerAnswer::Rejects,
        Some(3) => CheckerAnswer::NoVerdict,
        _ => CheckerAnswer::Crashes(status),
    }
}

/// The rest is read too, so that the checker never waits for us.
fn keep_start_of(mut output: PipeReader) -> io::Result<Receiver<Vec<u8>>> {
    let (sender, receiver) = channel();
    thread::Builder::new().spawn(move || {
        let mut start = Vec::new();
        // The output is only shown, and mostly nobody wants it.
        let _ = output.by_ref().take(OUTPUT_BYTES).read_to_end(&mut start);
        let _ = sender.send(start);
        let _ = io::copy(&mut output, &mut io::sink());
    })?;
    Ok(receiver)
}
