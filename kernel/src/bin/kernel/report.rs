//! The verdict on one certificate, as text and as JSON.

use corec_kernel::{Checked, Code, Error, Goal};
use std::io;

/// The most axioms that the text names for one goal. The JSON names all of them.
const AXIOMS_SHOWN: usize = 20;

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

pub fn accepted_text(file: &str, checked: &Checked, pinned: bool) -> String {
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
    let unpinned = "  no statement was pinned: the axioms could be anything (see --statement)\n";
    text + if pinned { "  the statement is the pinned one\n" } else { unpinned }
}

pub fn accepted_json(file: &str, checked: &Checked, pinned: bool) -> String {
    let goal = |goal: &Goal| {
        let axioms: Vec<String> = axiom_names(checked, goal).map(|name| quote(&name)).collect();
        format!(
            r#"{{"name":{},"formula":{},"meaning":"{}","axioms":[{}],"all_axioms_listed":{}}}"#,
            quote(&goal.name),
            quote(&goal.formula),
            goal.meaning.label(),
            axioms.join(","),
            goal.all_axioms_listed
        )
    };
    let (file, goals) =
        (quote(file), checked.goals().iter().map(goal).collect::<Vec<_>>().join(","));
    format!(r#"{{"file":{file},"verdict":"accepted","pinned":{pinned},"goals":[{goals}]}}"#) + "\n"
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
