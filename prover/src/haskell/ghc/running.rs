//! A run of GHC or cabal: always under a time limit, and so that no process is left behind.

use crate::base::{Error, ErrorKind, Process, check_interrupt};
use std::io::{self, BufRead, BufReader, PipeReader, Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

/// A longer line of output is split.
const LONGEST_LINE: u64 = 1 << 26;
/// The most bytes of an [`ToolOutput`].
const LONGEST_OUTPUT: usize = 1 << 20;

/// The run ends when this is dropped.
pub struct Running {
    /// What to call the program.
    name: &'static str,
    process: Process,
    /// Its standard output and standard error, in one.
    lines: Receiver<String>,
    timeout: Duration,
    deadline: Instant,
}

pub struct ToolOutput {
    pub has_succeeded: bool,
    pub text: String,
}

fn forward_lines(output: PipeReader, sender: &SyncSender<String>) {
    let mut output = BufReader::new(output);
    loop {
        let mut line = Vec::new();
        let read = output.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line);
        let text = String::from_utf8_lossy(line.trim_ascii_end()).into_owned();
        if !matches!(read, Ok(1..)) || sender.send(text).is_err() {
            return;
        }
    }
}

impl Running {
    pub fn start(name: &'static str, mut command: Command, timeout: Duration) -> io::Result<Self> {
        let (output, into_output) = io::pipe()?;
        command.stdin(Stdio::piped()).stdout(into_output.try_clone()?).stderr(into_output);
        let process = Process::start(&mut command)?;
        let (sender, lines) = sync_channel(1000);
        std::thread::Builder::new().spawn(move || forward_lines(output, &sender))?;
        let timeout = timeout.min(Duration::from_secs(u32::MAX.into()));
        Ok(Running { name, process, lines, timeout, deadline: Instant::now() + timeout })
    }

    /// Writes to its standard input, and gives it the whole time limit again.
    pub fn send(&mut self, text: &str) {
        self.deadline = Instant::now() + self.timeout;
        // If it has ended, reading will say so.
        let _ = self.process.child.stdin.as_mut().map(|input| input.write_all(text.as_bytes()));
    }

    /// `None` at the end of the output.
    pub fn line(&mut self) -> Result<Option<String>, Error> {
        loop {
            self.check_time()?;
            match self.lines.recv_timeout(Duration::from_millis(50)) {
                Ok(line) => return Ok(Some(line)),
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    /// Gives each line of output to `each`. Returns whether the program succeeded.
    pub fn finish(mut self, mut each: impl FnMut(String)) -> Result<bool, Error> {
        drop(self.process.child.stdin.take());
        while let Some(line) = self.line()? {
            each(line);
        }
        loop {
            match self.process.child.try_wait() {
                Ok(None) => self.check_time()?,
                Ok(Some(status)) => return Ok(status.success()),
                Err(_) => return Ok(false),
            }
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    pub fn output(self) -> Result<ToolOutput, Error> {
        let mut text = String::new();
        let has_succeeded = self.finish(|line| {
            if text.len() < LONGEST_OUTPUT {
                text.extend([&line, "\n"]);
            }
        })?;
        Ok(ToolOutput { has_succeeded, text })
    }

    fn check_time(&self) -> Result<(), Error> {
        if Instant::now() > self.deadline {
            let message = format!(
                "{} passed its time limit of {} s; --ghc-timeout raises it",
                self.name,
                self.timeout.as_secs()
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        check_interrupt()
    }
}
