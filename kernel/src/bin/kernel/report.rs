//! The verdict on one certificate, as text and as JSON.

use crate::json::{list, object, quote};
use corec_certs::DecodeError;
use corec_kernel::{Checked, Code, Error, Goal, Refuted};
use std::io;

/// The most axioms that the text names for one goal. The JSON names all of them.
const AXIOMS_SHOWN: usize = 20;

const LINE_ENDS: &str = "; its line ends were converted: put `*.cert binary` in .gitattributes, \
    and make it again";
const TEXT: &str =
    "; this is text, and if it is source, `prover prove FILE -o CERT` makes its certificate";

/// The ways in which a certificate is not accepted. With several files, an earlier one outranks
/// a later one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Rejected = 1,
    Unreadable = 2,
    Limit = 3,
}

/// Why a certificate was not accepted.
pub struct Failure {
    /// `None` if the file cannot be read.
    code: Option<Code>,
    message: String,
    theorem: Option<usize>,
    step: Option<usize>,
}

impl From<Error> for Failure {
    fn from(Error { code, message, theorem, step, .. }: Error) -> Self {
        Failure { code: Some(code), message, theorem, step }
    }
}

impl From<io::Error> for Failure {
    fn from(cause: io::Error) -> Self {
        Failure { code: None, message: cause.to_string(), theorem: None, step: None }
    }
}

impl Failure {
    pub fn too_large(limit: usize) -> Self {
        let message = format!("over the limit of {limit}");
        Failure { code: Some(Code::LimitBytes), message, theorem: None, step: None }
    }

    /// The first bytes of the file can show what has happened to it.
    pub fn undecoded(cause: DecodeError, start: &[u8]) -> Self {
        let has_crlf_in_names = start.windows(2).skip(20).any(|pair| pair == b"\r\n");
        let is_text = start.iter().all(|&byte| byte >= b' ' || byte.is_ascii_whitespace());
        let hint = match cause {
            DecodeError::Magic if start.starts_with(b"\x89COREC") => LINE_ENDS,
            DecodeError::Magic if is_text && !start.is_empty() => TEXT,
            DecodeError::Checksum if has_crlf_in_names => LINE_ENDS,
            _ => "",
        };
        let failure = Failure::from(Error::from(cause));
        Failure { message: failure.message + hint, ..failure }
    }

    pub fn verdict(&self) -> Verdict {
        match self.code {
            None => Verdict::Unreadable,
            Some(code) if code.is_limit() => Verdict::Limit,
            Some(_) => Verdict::Rejected,
        }
    }

    fn code_word(&self) -> String {
        self.code.map_or("io".into(), |code| code.to_string())
    }

    pub fn text(&self, file: &str) -> String {
        let file = printable(file);
        let message = &self.message;
        let code = self.code_word();
        match self.verdict() {
            Verdict::Rejected => format!("{file}: rejected: {message} [{code}]\n"),
            Verdict::Unreadable => format!("{file}: cannot be read: {message}\n"),
            Verdict::Limit => {
                let flag = code.replace("limit", "--max");
                format!("{file}: no verdict: {message} [{code}]; {flag} raises it\n")
            }
        }
    }

    pub fn json(&self, file: &str) -> String {
        let verdict = match self.verdict() {
            Verdict::Rejected => "rejected",
            Verdict::Unreadable => "unreadable",
            Verdict::Limit => "limit",
        };
        let index = |index: Option<usize>| index.map_or("null".into(), |index| index.to_string());
        let error = object(&[
            ("code", quote(&self.code_word())),
            ("message", quote(&self.message)),
            ("theorem", index(self.theorem)),
            ("step", index(self.step)),
        ]);
        object(&[("file", quote(file)), ("verdict", quote(verdict)), ("error", error)]) + "\n"
    }
}

/// When no certificate has been looked at.
pub fn usage_json(message: &str) -> String {
    let error = object(&[("code", quote("usage")), ("message", quote(message))]);
    object(&[("verdict", quote("error")), ("error", error)]) + "\n"
}

pub fn accepted_text(file: &str, checked: &Checked, assurance: Option<&str>) -> String {
    let mut text = format!("{}: accepted\n", printable(file));
    for goal in checked.goals() {
        let mut axioms = Vec::from_iter(axiom_names(checked, &goal).take(AXIOMS_SHOWN));
        let not_shown = goal.axioms.len() - axioms.len();
        if !goal.all_axioms_listed {
            axioms.push("... (cut short by a limit)".into());
        } else if not_shown > 0 {
            axioms.push(format!("... ({not_shown} more, which --json lists)"));
        } else if axioms.is_empty() {
            axioms.push("(none)".into());
        }
        text += &format!("  {} : {}\n", goal.name, goal.formula);
        text += &format!("    {}; axioms used: {}\n", goal.meaning.label(), axioms.join(", "));
    }
    for Refuted { name, formula, .. } in checked.refuted() {
        text += &format!("  refuted {name} : {formula}\n");
        text += "    no instance of it follows from the statement's axioms\n";
    }
    let unpinned = "no statement was pinned: the axioms could be anything (see --statement)";
    text + "  " + assurance.unwrap_or(unpinned) + "\n"
}

pub fn accepted_json(file: &str, checked: &Checked, pinned: bool) -> String {
    let goal_json = |goal: Goal| {
        object(&[
            ("name", quote(&goal.name)),
            ("formula", quote(&goal.formula)),
            ("meaning", quote(goal.meaning.label())),
            ("axioms", list(axiom_names(checked, &goal).map(|name| quote(&name)))),
            ("all_axioms_listed", goal.all_axioms_listed.to_string()),
        ])
    };
    let mut fields = vec![
        ("file", quote(file)),
        ("verdict", quote("accepted")),
        ("pinned", pinned.to_string()),
        ("goals", list(checked.goals().into_iter().map(goal_json))),
    ];
    let refuted_json = |refuted: &Refuted| {
        object(&[("name", quote(&refuted.name)), ("formula", quote(&refuted.formula))])
    };
    let refuted = checked.refuted();
    if !refuted.is_empty() {
        fields.push(("refuted", list(refuted.iter().map(refuted_json))));
    }
    object(&fields) + "\n"
}

fn axiom_names(checked: &Checked, goal: &Goal) -> impl Iterator<Item = String> {
    goal.axioms.iter().filter_map(|&axiom| checked.axiom_name(axiom))
}

/// A file's name must not be able to forge a line or drive the terminal.
pub fn printable(name: &str) -> String {
    let show = |c: char| match c {
        '\\' | '\'' | '"' => c.to_string(),
        _ => c.escape_debug().to_string(),
    };
    name.chars().map(show).collect()
}
