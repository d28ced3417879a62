//! The verdict on one certificate, as text and as JSON.

use corec_certs::DecodeError;
use corec_kernel::{Checked, Code, Error, Goal};
use std::io;

/// The most axioms that the text names for one goal. The JSON names all of them.
const AXIOMS_SHOWN: usize = 20;

const LINE_ENDS: &str =
    "; its line ends were converted: git needs `*.cert binary` in .gitattributes";
const TEXT: &str = "; this is text, and if it is source, `prover prove -o` makes its certificate";

/// Why a certificate was not accepted.
pub struct Failure {
    pub exit_code: u8,
    code: String,
    message: String,
    /// The theorem and the step.
    place: [Option<usize>; 2],
}

impl From<Error> for Failure {
    fn from(Error { code, message, theorem, step, .. }: Error) -> Self {
        let exit_code = if code.is_limit() { 3 } else { 1 };
        Failure { exit_code, code: code.to_string(), message, place: [theorem, step] }
    }
}

impl From<io::Error> for Failure {
    fn from(cause: io::Error) -> Self {
        Failure { exit_code: 2, code: "io".into(), message: cause.to_string(), place: [None; 2] }
    }
}

impl Failure {
    pub fn too_large(limit: usize) -> Self {
        let (code, message) = (Code::LimitBytes.to_string(), format!("over the limit of {limit}"));
        Failure { exit_code: 3, code, message, place: [None; 2] }
    }

    /// The first bytes of the file can show what has happened to it.
    pub fn undecoded(cause: DecodeError, bytes: &[u8]) -> Self {
        let start = &bytes[..bytes.len().min(64)];
        let has_crlf_in_names = start.windows(2).skip(20).any(|pair| pair == b"\r\n");
        let is_text = start.iter().all(|&byte| byte >= b' ' || byte.is_ascii_whitespace());
        let hint = match (&cause, start.starts_with(b"\x89COREC")) {
            (DecodeError::Magic, true) => LINE_ENDS,
            (DecodeError::Checksum, _) if has_crlf_in_names => LINE_ENDS,
            (DecodeError::Magic, false) if is_text && !start.is_empty() => TEXT,
            _ => "",
        };
        let failure = Failure::from(Error::from(cause));
        Failure { message: failure.message + hint, ..failure }
    }

    pub fn is_about_a_pin(&self) -> bool {
        self.code == Code::OtherStatement.to_string()
    }

    pub fn text(&self, file: &str) -> String {
        let (file, Failure { code, message, .. }) = (printable(file), self);
        let flag = code.replace("limit", "--max");
        match self.exit_code {
            1 => format!("{file}: rejected: {message} [{code}]\n"),
            2 => format!("{file}: cannot be read: {message}\n"),
            _ => format!("{file}: no verdict: {message} [{code}]; {flag} raises it\n"),
        }
    }

    pub fn json(&self, file: &str) -> String {
        let verdict = ["accepted", "rejected", "unreadable", "limit"][usize::from(self.exit_code)];
        let [theorem, step] = self.place.map(|i| i.map_or("null".into(), |i| i.to_string()));
        let (file, code, message) = (quote(file), &self.code, quote(&self.message));
        let error =
            format!(r#""code":"{code}","message":{message},"theorem":{theorem},"step":{step}"#);
        format!(r#"{{"file":{file},"verdict":"{verdict}","error":{{{error}}}}}"#) + "\n"
    }
}

/// When no certificate has been looked at.
pub fn usage_json(message: &str) -> String {
    format!(r#"{{"verdict":"error","error":{{"code":"usage","message":{}}}}}"#, quote(message))
        + "\n"
}

pub fn accepted_text(file: &str, checked: &Checked, assurance: Option<&str>) -> String {
    let mut text = format!("{}: accepted\n", printable(file));
    for goal in checked.goals() {
        let mut axioms: Vec<String> = axiom_names(checked, &goal).take(AXIOMS_SHOWN).collect();
        match goal.axioms.len() - axioms.len() {
            _ if !goal.all_axioms_listed => axioms.push("... (cut short by a limit)".into()),
            0 if axioms.is_empty() => axioms.push("(none)".into()),
            0 => {}
            more => axioms.push(format!("... ({more} more, which --json lists)")),
        }
        text += &format!("  {} : {}\n", goal.name, goal.formula);
        text += &format!("    {}; axioms used: {}\n", goal.meaning.label(), axioms.join(", "));
    }
    let unpinned = "no statement was pinned: the axioms could be anything (see --statement)";
    text + "  " + assurance.unwrap_or(unpinned) + "\n"
}

pub fn accepted_json(file: &str, checked: &Checked, pinned: bool) -> String {
    let mut text =
        format!(r#"{{"file":{},"verdict":"accepted","pinned":{pinned},"goals":["#, quote(file));
    for (place, goal) in checked.goals().into_iter().enumerate() {
        text += if place == 0 { "" } else { "," };
        text += &format!(
            r#"{{"name":{},"formula":{},"meaning":"{}","axioms":["#,
            quote(&goal.name),
            quote(&goal.formula),
            goal.meaning.label()
        );
        for (place, name) in axiom_names(checked, &goal).enumerate() {
            text += if place == 0 { "" } else { "," };
            text += &quote(&name);
        }
        text += &format!(r#"],"all_axioms_listed":{}}}"#, goal.all_axioms_listed);
    }
    text + "]}\n"
}

fn axiom_names(checked: &Checked, goal: &Goal) -> impl Iterator<Item = String> {
    goal.axioms.iter().filter_map(|&axiom| checked.axiom_name(axiom))
}

/// A file's name must not be able to forge a line or drive the terminal.
fn printable(name: &str) -> String {
    let show = |c: char| match c {
        '\\' | '\'' | '"' => c.to_string(),
        _ => c.escape_debug().to_string(),
    };
    name.chars().map(show).collect()
}

/// A JSON string in ASCII.
fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for unit in text.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ (b'"' | b'\\')) => quoted.extend(['\\', byte.into()]),
            Ok(byte @ b' '..=b'~') => quoted.push(byte.into()),
            _ => quoted += &format!("\\u{unit:04x}"),
        }
    }
    quoted + "\""
}
