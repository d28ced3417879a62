//! Formulas as source text. Different closed formulas never print alike: constants are distinct
//! and capitalised, variables are not capitalised, and a bound one is named by its depth.

use crate::formula::Id;
use crate::tables::Tables;
use Piece::*;
use corec_certs::Node::*;

/// The most that a report or an error shows of one formula or name.
const ABRIDGED: usize = 400;

/// What is left to print. A node comes with the number of quantifiers around it.
#[derive(Clone, Copy)]
enum Piece {
    Text(&'static str),
    Whole(Id, u32),
    /// What follows `forall`, or one of its variables: more variables, then the body.
    Variables(Id, u32),
    /// What follows a premise in brackets: more premises, then the conclusion.
    Premises(Id, u32),
}

impl Tables {
    /// Appends `formula`, and stops soon after `out` passes `limit`. Returns whether it all fitted.
    pub fn print(&self, formula: Id, out: &mut String, limit: usize) -> bool {
        let node = |id| self.formulas.node(id);
        let mut todo = vec![Whole(formula, 0)];
        // Each piece that waits will print at least a byte.
        while out.len() + todo.len() <= limit {
            let Some(piece) = todo.pop() else { return true };
            let mut then = |pieces: &[Piece]| todo.extend(pieces.iter().rev());
            match piece {
                Text(text) => out.push_str(text),
                Whole(id, d) => match node(id) {
                    Const(name) => escape(self.names.get(name), out, limit),
                    Bound(index) => out.push_str(&format!("x{}", d - 1 - index)),
                    Eigen(level) => out.push_str(&format!("e{level}")),
                    App(f, a) if matches!(node(a), App(..)) => {
                        then(&[Whole(f, d), Text(" ("), Whole(a, d), Text(")")]);
                    }
                    App(f, a) => then(&[Whole(f, d), Text(" "), Whole(a, d)]),
                    Implies(premise, rest) => match (node(premise), node(rest)) {
                        (Implies(..) | Forall(_), _) | (_, Implies(..)) => {
                            then(&[Text("("), Whole(premise, d), Premises(rest, d)]);
                        }
                        _ => then(&[Whole(premise, d), Text(" => "), Whole(rest, d)]),
                    },
                    Forall(_) => then(&[Text("forall"), Variables(id, d)]),
                },
                Variables(id, d) => match node(id) {
                    Forall(body) => {
                        out.push_str(&format!(" x{d}"));
                        then(&[Variables(body, d + 1)]);
                    }
                    _ => then(&[Text(" . "), Whole(id, d)]),
                },
                Premises(id, d) => match node(id) {
                    Implies(premise, rest) => {
                        then(&[Text(", "), Whole(premise, d), Premises(rest, d)]);
                    }
                    _ => then(&[Text(") => "), Whole(id, d)]),
                },
            }
        }
        false
    }

    pub fn abridged(&self, formula: Id) -> String {
        let mut text = String::new();
        if self.print(formula, &mut text, ABRIDGED) { text } else { text + "..." }
    }

    /// A theorem's name, or `#` and its index.
    pub fn theorem_name(&self, index: usize) -> String {
        self.theorems[index].name.map_or(format!("#{index}"), |name| abridge(self.names.get(name)))
    }
}

/// Appends `text` as printable ASCII, and stops once `out` has passed `limit`.
pub fn escape(text: &str, out: &mut String, limit: usize) {
    for letter in text.chars() {
        match letter {
            _ if out.len() > limit => return,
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
