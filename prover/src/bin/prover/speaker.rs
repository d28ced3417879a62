//! Which stream gets the report, and what may stand beside it.

use crate::failure::CommandFailure;
use crate::terminal::Stream;
use std::io;
use std::sync::{Mutex, PoisonError};

/// A signal can end the run while its last words are being said, and they must be said once.
static HAS_ENDED: Mutex<bool> = Mutex::new(false);

/// Under `--json`, the stream of the report gets one object and nothing else.
#[derive(Clone, Copy)]
pub struct Speaker {
    /// Standard error, if the certificate takes standard output.
    pub report: Stream,
    pub is_json: bool,
    /// Whether that stream ends with a status line.
    pub is_szs: bool,
}

/// An exit code in the words of GDV, TPTP's own checker.
pub fn szs_line(exit: u8, cause: Option<&str>) -> String {
    let status = match exit {
        0 => "VerifiedGood",
        1 => "VerifiedBad",
        3 => "GaveUp",
        _ => "Unknown",
    };
    match cause.and_then(|cause| cause.lines().next()) {
        Some(cause) => format!("% SZS status {status} : {cause}\n"),
        None => format!("% SZS status {status}\n"),
    }
}

impl Speaker {
    /// Says something for people on standard error, unless that is kept for the object.
    pub fn aside(self, text: &str) -> io::Result<()> {
        if self.is_json && self.report == Stream::Error { Ok(()) } else { Stream::Error.say(text) }
    }

    /// Writes the one object, or the status line. Nothing may fail after this.
    pub fn end_with(self, object: &str) -> io::Result<()> {
        let mut has_ended = HAS_ENDED.lock().unwrap_or_else(PoisonError::into_inner);
        if !*has_ended {
            self.report.write(object.as_bytes())?;
            *has_ended = true;
        }
        Ok(())
    }

    /// Returns the exit code. If the streams are closed too, that is all that can be said.
    pub fn fail(self, failure: &CommandFailure) -> u8 {
        let mut has_ended = HAS_ENDED.lock().unwrap_or_else(PoisonError::into_inner);
        if !std::mem::replace(&mut *has_ended, true) {
            if self.is_json {
                let _ = self.report.write(format!("{}\n", failure.json()).as_bytes());
            }
            let _ = self.aside(&format!("{}\n", failure.text));
            if self.is_szs {
                let _ =
                    self.report.write(szs_line(failure.exit, Some(failure.message())).as_bytes());
            }
        }
        failure.exit
    }
}
