//! Terms and formulas as source text, cut short past a limit.

use super::{ARROW, Node, Store, Symbol, Term};
use std::fmt::Write;

/// The most that a report shows of one formula or name.
pub const ABRIDGED: usize = 400;

/// How to print.
#[derive(Clone, Copy)]
pub struct Style<'a> {
    /// The user's names for the first eigenvariables.
    pub variables: &'a [Symbol],
    /// The names to give the other variables. Later rounds get a number.
    pub letters: &'a [u8],
    /// Whether to leave out the outermost quantifiers.
    pub implicit: bool,
    /// Whether to escape letters outside ASCII.
    pub ascii: bool,
    /// Whether to write `_` for a large argument with no bound variable. An annotation needs no
    /// more, and so a term of size 2^1000 does not stop it from being printed.
    pub blanks: bool,
    pub limit: usize,
}

impl Style<'_> {
    pub const REPORT: Style<'static> = Style {
        variables: &[],
        letters: b"xyzuvw",
        implicit: true,
        ascii: false,
        blanks: false,
        limit: ABRIDGED,
    };
    pub const TYPE: Style<'static> = Style { letters: b"abcdepqr", ..Style::REPORT };

    pub fn naming(variables: &[Symbol]) -> Style<'_> {
        Style { variables, ..Style::REPORT }
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Whole,
    /// To the left of `->` or `=>`.
    Left,
    Argument,
}

#[derive(Clone, Copy)]
enum Piece {
    Text(&'static str),
    At(Term, u32, Position),
    Variables(Term, u32),
    Premises(Term, u32),
}

impl Store {
    pub fn show(&self, term: Term) -> String {
        self.show_as(term, Style::REPORT)
    }

    pub fn show_as(&self, term: Term, style: Style) -> String {
        let mut text = String::new();
        if self.write(term, style, &mut text) { text } else { text + "…" }
    }

    /// A closed formula whose outermost variables are `f`, `g`, … where they are applied, and
    /// otherwise take the letters of `style`.
    pub fn show_scheme(&mut self, formula: Term, style: Style) -> String {
        let (count, body) = self.strip(formula);
        if count > 6 || self.size(body) > ABRIDGED {
            return self.show_as(formula, style);
        }
        let values = Vec::from_iter((0..count).map(|level| self.eigen(level)));
        let opened = self.instantiate(body, &values);
        let (mut applied, mut todo) = (Vec::new(), vec![opened]);
        while let Some(term) = todo.pop() {
            match self.node(term) {
                Node::App(a, b) => {
                    applied.push(a);
                    todo.extend([a, b]);
                }
                Node::Implies(a, b) => todo.extend([a, b]),
                Node::Forall(body) => todo.push(body),
                _ => {}
            }
        }
        let (mut functions, mut others) = (b"fghkmn".iter(), style.letters.iter());
        let letters = values.iter().filter_map(|value| {
            if applied.contains(value) { functions.next() } else { others.next() }
        });
        let variables = Vec::from_iter(
            letters.map(|&letter| self.names.intern(&char::from(letter).to_string())),
        );
        self.show_as(opened, Style { variables: &variables, ..style })
    }

    pub fn show_name(&self, name: Symbol) -> String {
        let mut text = String::new();
        write_name(&abridge(self.names.text(name), ABRIDGED), false, &mut text);
        text
    }

    /// Appends `root`, and stops soon after `out` passes the limit. Returns whether it all fitted.
    pub fn write(&self, root: Term, style: Style, out: &mut String) -> bool {
        use {Piece::*, Position::*};
        // Bound variables are numbered after the eigenvariables.
        let first_bound = self.gens(root);
        let (hidden, body) = if style.implicit { self.strip(root) } else { (0, root) };
        let mut todo = vec![At(body, hidden, Whole)];
        while out.len() + todo.len() / 4 <= style.limit {
            let Some(piece) = todo.pop() else { return true };
            let mut then = |pieces: &[Piece]| todo.extend(pieces.iter().rev());
            match piece {
                Text(text) => out.push_str(text),
                At(term, d, position) => match (self.node(term), self.as_arrow(term)) {
                    (Node::Const(name), _) => {
                        let room = style.limit.saturating_sub(out.len()).saturating_add(1);
                        write_name(prefix(self.names.text(name), room), style.ascii, out);
                    }
                    (Node::Eigen(level), _) => match style.variables.get(level as usize) {
                        Some(&name) => out.push_str(&self.show_name(name)),
                        None => self.write_variable(level, style, out),
                    },
                    (Node::Bound(index), _) => {
                        let number = first_bound.max(style.variables.len() as u32) + d;
                        self.write_variable(number.saturating_sub(index + 1), style, out);
                    }
                    (Node::Meta(meta), _) => write!(out, "_{meta}").unwrap_or_default(),
                    _ if style.blanks
                        && position == Argument
                        && self.quantifiers(term) == 0
                        && self.size(term) > 32 =>
                    {
                        out.push('_')
                    }
                    (Node::App(function, argument), None) if position < Argument => {
                        // A function that is itself `a -> b` needs brackets, as on the left.
                        then(&[At(function, d, Left), Text(" "), At(argument, d, Argument)]);
                    }
                    _ if position > Whole => then(&[Text("("), At(term, d, Whole), Text(")")]),
                    (_, Some((from, to))) => {
                        then(&[At(from, d, Left), Text(" -> "), At(to, d, Whole)])
                    }
                    (Node::Implies(premise, rest), _) => match self.node(rest) {
                        Node::Implies(..) => {
                            then(&[Text("("), At(premise, d, Whole), Premises(rest, d)])
                        }
                        _ => then(&[At(premise, d, Left), Text(" => "), At(rest, d, Whole)]),
                    },
                    _ => then(&[Text("forall"), Variables(term, d)]),
                },
                Variables(term, d) => match self.node(term) {
                    Node::Forall(body) => {
                        out.push(' ');
                        self.write_variable(
                            first_bound.max(style.variables.len() as u32) + d,
                            style,
                            out,
                        );
                        then(&[Variables(body, d + 1)]);
                    }
                    _ => then(&[Text(" . "), At(term, d, Whole)]),
                },
                Premises(term, d) => match self.node(term) {
                    Node::Implies(premise, rest) => {
                        then(&[Text(", "), At(premise, d, Whole), Premises(rest, d)]);
                    }
                    _ => then(&[Text(") => "), At(term, d, Whole)]),
                },
            }
        }
        false
    }

    /// Distinct numbers get distinct names, none of them the user's.
    fn write_variable(&self, number: u32, style: Style, out: &mut String) {
        let (count, start) = (style.letters.len(), out.len());
        out.push(style.letters[number as usize % count].into());
        if number as usize >= count {
            write!(out, "{}", number as usize / count).unwrap_or_default();
        }
        while style.variables.iter().any(|&name| self.names.text(name) == &out[start..]) {
            out.push('\'');
        }
    }

    /// The two sides of the type `a -> b`.
    pub fn as_arrow(&self, term: Term) -> Option<(Term, Term)> {
        let Node::App(function, to) = self.node(term) else { return None };
        let Node::App(head, from) = self.node(function) else { return None };
        matches!(self.node(head), Node::Const(name) if self.names.text(name) == ARROW)
            .then_some((from, to))
    }
}

fn prefix(text: &str, letters: usize) -> &str {
    text.char_indices().nth(letters).map_or(text, |(end, _)| &text[..end])
}

/// The first `letters` characters of `text`, and an ellipsis if there were more.
pub fn abridge(text: &str, letters: usize) -> String {
    let start = prefix(text, letters);
    if start.len() < text.len() { format!("{start}…") } else { text.to_owned() }
}

/// The words that no name in source text can be without an escape.
pub const KEYWORDS: [&str; 15] = [
    "axiom", "lemma", "auto", "proof", "module", "data", "class", "instance", "reduce", "where",
    "forall", "let", "in", "case", "of",
];

/// Appends `name` so that it reads back as the same identifier.
pub fn write_name(name: &str, ascii: bool, out: &mut String) {
    let reserved = name == "mu" || KEYWORDS.contains(&name) || name.starts_with(['λ', 'μ', 'µ']);
    for (place, letter) in name.chars().enumerate() {
        if (place == 0 && reserved) || (ascii && !letter.is_ascii()) {
            out.extend(letter.escape_unicode());
        } else {
            out.push(letter);
        }
    }
}
