//! How a command ends without a verdict.

use corec_prover::{ErrorKind, Location};
use serde_json::{Value, json};
use std::io;

/// The exit code after a signal, as shells give it for SIGINT.
const INTERRUPTED: u8 = 130;
/// The exit code of a panic.
const INTERNAL: u8 = 101;

pub struct CommandFailure {
    pub exit: u8,
    /// The whole of it, for people.
    pub text: String,
    code: &'static str,
    message: String,
    location: Option<Location>,
}

impl CommandFailure {
    fn new(exit: u8, code: &'static str, message: &str) -> Self {
        let text = format!("error: {message}");
        CommandFailure { exit, text, code, message: message.into(), location: None }
    }

    pub fn usage(message: &str) -> Self {
        CommandFailure::new(2, "usage", message)
    }

    pub fn limit(message: &str) -> Self {
        CommandFailure::new(3, "limit", message)
    }

    pub fn interrupted() -> Self {
        CommandFailure::new(INTERRUPTED, "interrupted", "interrupted")
    }

    pub fn internal(cause: &str) -> Self {
        CommandFailure::new(
            INTERNAL,
            "internal",
            &format!("internal error; please report it: {cause}"),
        )
    }

    pub fn with_note(mut self, note: &str) -> Self {
        self.text += &format!("\nnote: {note}");
        self
    }

    /// The cause, without its place and its line of source.
    pub fn message(&self) -> &str {
        &self.message
    }

    pub fn json(&self) -> Value {
        let mut diagnostic = json!({"code": self.code, "message": self.message});
        if let Some(location) = &self.location {
            diagnostic["file"] = location.file.as_str().into();
            diagnostic["line"] = location.line.into();
            diagnostic["column"] = location.column.into();
        }
        json!({"verdict": "error", "error": self.text, "diagnostic": diagnostic})
    }
}

impl From<corec_prover::Error> for CommandFailure {
    fn from(error: corec_prover::Error) -> Self {
        let exit = match error.kind() {
            ErrorKind::Rejected => 1,
            ErrorKind::Limit => 3,
            _ => 2,
        };
        CommandFailure {
            exit,
            text: error.to_string(),
            code: error.code(),
            message: error.message().into(),
            location: error.location().cloned(),
        }
    }
}

impl From<io::Error> for CommandFailure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::FileTooLarge => CommandFailure::limit(&error.to_string()),
            _ => CommandFailure::new(2, "io", &error.to_string()),
        }
    }
}

impl From<clap::Error> for CommandFailure {
    /// The cause is clap's first paragraph. Tips and the usage follow it.
    fn from(error: clap::Error) -> Self {
        let text = error.to_string().trim_end().to_owned();
        let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        let message = Vec::from_iter(cause.lines().map(str::trim)).join(" ");
        CommandFailure { text, ..CommandFailure::usage(&message) }
    }
}
