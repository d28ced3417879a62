//! Formulas as source text. Different closed formulas never print alike: constants are distinct
//! and capitalised, variables are not capitalised, and a bound one is named by its depth.

use crate::formula::Id;
use crate::names::Names;
use Piece::*;
use corec_certs::Node::{self, *};

/// The most that a report or an error shows of one formula or name.
pub const ABRIDGED: usize = 400;

/// What is left to print. A node comes with its depth: the number of quantifiers around it.
#[derive(Clone, Copy)]
enum Piece {
    Text(&'static str),
    Whole(Id, u32),
    /// What follows `forall`, or one of its variables: more variables, then the body.
    Variables(Id, u32),
    /// What follows a premise in brackets: more premises, then the conclusion.
    Premises(Id, u32),
}

pub struct Printer<'a> {
    pub names: &'a Names,
    pub nodes: &'a [Node],
}

impl Printer<'_> {
    /// Appends `formula`, and stops soon after `out` passes `limit`. Returns whether it all fitted.
    pub fn print(&self, formula: Id, out: &mut String, limit: usize) -> bool {
        let node = |id: Id| self.nodes[id as usize];
        let mut todo = vec![Whole(formula, 0)];
        // Each piece that waits will print at least a byte.
        while out.len() + todo.len() <= limit {
            let Some(piece) = todo.pop() else { return true };
            let mut then = |pieces: &[Piece]| todo.extend(pieces.iter().rev());
            match piece {
                Text(text) => out.push_str(text),
                Whole(id, depth) => match node(id) {
                    Const(name) => escape(self.names.get(name), out, limit),
                    Bound(index) => out.push_str(&format!("x{}", depth - 1 - index)),
                    Eigen(level) => out.push_str(&format!("e{level}")),
                    App(f, a) if matches!(node(a), App(..)) => {
                        then(&[Whole(f, depth), Text(" ("), Whole(a, depth), Text(")")]);
                    }
                    App(f, a) => then(&[Whole(f, depth), Text(" "), Whole(a, depth)]),
                    Implies(premise, rest) => match (node(premise), node(rest)) {
                        (Implies(..) | Forall(_), _) | (_, Implies(..)) => {
                            then(&[Text("("), Whole(premise, depth), Premises(rest, depth)]);
                        }
                        _ => then(&[Whole(premise, depth), Text(" => "), Whole(rest, depth)]),
                    },
                    Forall(_) => then(&[Text("forall"), Variables(id, depth)]),
                },
                Variables(id, depth) => match node(id) {
                    Forall(body) => {
                        out.push_str(&format!(" x{depth}"));
                        then(&[Variables(body, depth + 1)]);
                    }
                    _ => then(&[Text(" . "), Whole(id, depth)]),
                },
                Premises(id, depth) => match node(id) {
                    Implies(premise, rest) => {
                        then(&[Text(", "), Whole(premise, depth), Premises(rest, depth)]);
                    }
                    _ => then(&[Text(") => "), Whole(id, depth)]),
                },
            }
        }
        false
    }

    pub fn abridged(&self, formula: Id) -> String {
        let mut text = String::new();
        let is_whole = self.print(formula, &mut text, ABRIDGED);
        if is_whole { text } else { text + "..." }
    }

    /// For an error.
    pub fn quoted(&self, formula: Id) -> String {
        format!("`{}`", self.abridged(formula))
    }
}

/// Appends `text` as printable ASCII, and stops once `out` has passed `limit`.
pub fn escape(text: &str, out: &mut String, limit: usize) {
    for letter in text.chars() {
        if out.len() > limit {
            return;
        }
        match letter {
            ' '..='~' => out.push(letter),
            _ => out.extend(letter.escape_unicode()),
        }
    }
}

/// `text` as printable ASCII, cut short when huge.
pub fn abridge(text: &str) -> String {
    let mut out = String::new();
    escape(text, &mut out, ABRIDGED);
    if out.len() > ABRIDGED { out + "..." } else { out }
}
