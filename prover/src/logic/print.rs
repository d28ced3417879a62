//! Terms and formulas as source text, cut short past a limit.

use super::{ARROW, Node, Spelling, Store, Symbol, Term, Terms};
use crate::base::{abridge, prefix, printable};
use std::fmt::Write;

/// The most that a report shows of one formula or name.
pub const ABRIDGED: usize = 400;

/// How a term or a formula is to be printed.
#[derive(Clone, Copy)]
pub struct Style<'a> {
    /// The user's names for the first eigenvariables, or for the quantifiers that are left out.
    pub variables: &'a [String],
    /// The names to give the other variables. Later rounds get a number.
    pub letters: &'a [u8],
    /// Whether to leave out the outermost quantifiers.
    pub implicit: bool,
    /// Whether to write names as a statement does: in ASCII, and with no [`Spelling`].
    pub ascii: bool,
    /// For an annotation, the number of outermost quantifiers that stand for `_`. An eigenvariable
    /// and a large argument with no bound variable are then `_` too. An annotation needs no more,
    /// and so a term of size 2^1000 does not stop it from being printed.
    pub blanks: Option<u32>,
    pub limit: usize,
}

impl Style<'_> {
    pub const REPORT: Style<'static> = Style {
        variables: &[],
        letters: b"xyzuvw",
        implicit: true,
        ascii: false,
        blanks: None,
        limit: ABRIDGED,
    };
    pub const TYPE: Style<'static> = Style { letters: b"abcdepqr", ..Style::REPORT };

    pub fn naming(variables: &[String]) -> Style<'_> {
        Style { variables, ..Style::REPORT }
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Whole,
    /// Beside an operator, or to the left of `=>`.
    Operand,
    Argument,
}

/// What is left to write. Each number is that of the quantifiers around the term.
#[derive(Clone, Copy)]
enum Piece<'a> {
    Text(&'a str),
    At(Term, u32, Position),
    /// A predicate or a function, and its arguments, with no sugar.
    Plain(Term, u32),
    Variables(Term, u32),
    Premises(Term, u32),
    /// The rest of a type-level list.
    Elements(Term, u32),
}
use {Piece::*, Position::*};

struct TermWriter<'a> {
    store: &'a Store,
    style: Style<'a>,
    /// The number of quantifiers that are left out.
    hidden: u32,
    /// Bound variables are numbered after the eigenvariables.
    gens: u32,
    todo: Vec<Piece<'a>>,
    out: &'a mut String,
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
    pub fn show_scheme(&self, formula: Term, style: Style) -> String {
        let (count, body) = self.strip(formula);
        if count > 6 || self.size(body) > ABRIDGED {
            return self.show_as(formula, style);
        }
        let applied = self.applied_variables(body, count);
        let mut functions = b"fghkmn".iter();
        let mut others = style.letters.iter();
        let letters = (0..count).filter_map(|level| {
            if applied.contains(&level) { functions.next() } else { others.next() }
        });
        let variables = Vec::from_iter(letters.map(|&letter| char::from(letter).to_string()));
        self.show_as(formula, Style { variables: &variables, ..style })
    }

    /// The levels of the variables that are applied in `body`, which is small, and stands under
    /// `count` quantifiers.
    fn applied_variables(&self, body: Term, count: u32) -> Vec<u32> {
        let mut applied = Vec::new();
        let mut todo = vec![(body, count)];
        while let Some((term, depth)) = todo.pop() {
            match self.node(term) {
                Node::App(function, argument) => {
                    if let Node::Bound(index) = self.node(function) {
                        applied.extend(depth.checked_sub(index + 1));
                    }
                    todo.extend([(function, depth), (argument, depth)]);
                }
                Node::Implies(premise, rest) => todo.extend([(premise, depth), (rest, depth)]),
                Node::Forall(body) => todo.push((body, depth + 1)),
                _ => {}
            }
        }
        applied
    }

    pub fn show_name(&self, name: Symbol) -> String {
        let mut text = String::new();
        write_name(&abridge(self.names.text(name), ABRIDGED), false, &mut text);
        text
    }

    /// Appends `root`, and stops soon after `out` passes the limit. Returns whether it all fitted.
    pub fn write(&self, root: Term, style: Style, out: &mut String) -> bool {
        let hidden =
            style.blanks.unwrap_or(if style.implicit { self.variable_count(root) } else { 0 });
        let todo = vec![At(self.under(hidden, root), hidden, Whole)];
        let mut writer =
            TermWriter { store: self, style, hidden, gens: self.gens(root), todo, out };
        while writer.out.len() + writer.todo.len() / 4 <= style.limit {
            let Some(piece) = writer.todo.pop() else { return true };
            writer.piece(piece);
        }
        false
    }

    /// The two sides of the type `a -> b`.
    pub fn as_arrow(&self, term: Term) -> Option<(Term, Term)> {
        let Node::App(function, to) = self.node(term) else { return None };
        let Node::App(head, from) = self.node(function) else { return None };
        matches!(self.node(head), Node::Const(name) if self.names.text(name) == ARROW)
            .then_some((from, to))
    }
}

impl<'a> TermWriter<'a> {
    fn then(&mut self, pieces: &[Piece<'a>]) {
        self.todo.extend(pieces.iter().rev());
    }

    fn bracket(&mut self, term: Term, depth: u32) {
        self.then(&[Text("("), At(term, depth, Whole), Text(")")]);
    }

    fn piece(&mut self, piece: Piece<'a>) {
        let store = self.store;
        match piece {
            Text(text) => self.out.push_str(text),
            At(term, depth, position) => self.term(term, depth, position),
            Plain(term, depth) => match store.node(self.visible(term)) {
                Node::App(function, argument) => {
                    // A function that is itself `a -> b` keeps its sugar, in brackets.
                    let is_arrow = self.as_arrow(function).is_some();
                    let function = if is_arrow {
                        At(function, depth, Operand)
                    } else {
                        Plain(function, depth)
                    };
                    self.then(&[function, Text(" "), At(argument, depth, Argument)]);
                }
                _ => self.term(term, depth, Argument),
            },
            Variables(term, depth) => match store.node(term) {
                Node::Forall(body) => {
                    self.out.push(' ');
                    self.bound_variable(depth);
                    self.then(&[Variables(body, depth + 1)]);
                }
                _ => self.then(&[Text(" . "), At(term, depth, Whole)]),
            },
            Premises(term, depth) => match store.node(term) {
                Node::Implies(premise, rest) => {
                    self.then(&[Text(", "), At(premise, depth, Whole), Premises(rest, depth)]);
                }
                _ => self.then(&[Text(") => "), At(term, depth, Whole)]),
            },
            Elements(term, depth) => match self.as_cons(term) {
                Some((first, rest)) => {
                    self.then(&[Text(", "), At(first, depth, Whole), Elements(rest, depth)])
                }
                None => self.out.push(']'),
            },
        }
    }

    fn term(&mut self, term: Term, depth: u32, position: Position) {
        let term = self.visible(term);
        let store = self.store;
        let is_annotation = self.style.blanks.is_some();
        let is_large = store.quantifiers(term) == 0 && store.size(term) > 32;
        match store.node(term) {
            Node::Const(name) => self.constant(name),
            Node::Eigen(_) if is_annotation => self.out.push('_'),
            Node::Eigen(level) => self.variable(level),
            Node::Bound(index) => self.bound_variable(depth.saturating_sub(index + 1)),
            Node::Meta(meta) => write!(self.out, "_{meta}").unwrap_or_default(),
            _ if is_annotation && position == Argument && is_large => self.out.push('_'),
            Node::App(..) => self.application(term, depth, position),
            _ if position > Whole => self.bracket(term, depth),
            Node::Implies(premise, rest) => match store.node(rest) {
                Node::Implies(..) => {
                    self.then(&[Text("("), At(premise, depth, Whole), Premises(rest, depth)])
                }
                _ => {
                    self.then(&[At(premise, depth, Operand), Text(" => "), At(rest, depth, Whole)])
                }
            },
            Node::Forall(_) => self.then(&[Text("forall"), Variables(term, depth)]),
        }
    }

    fn application(&mut self, term: Term, depth: u32, position: Position) {
        let (spelling, arguments) = self.spelled(term).unzip();
        let infix = |text, left, right, position| {
            [At(left, depth, Operand), Text(" "), Text(text), Text(" "), At(right, depth, position)]
        };
        match (spelling, arguments.as_deref().unwrap_or_default()) {
            (Some(Spelling::List), &[element]) => {
                self.then(&[Text("["), At(element, depth, Whole), Text("]")])
            }
            (Some(&Spelling::Tuple(count)), all) if all.len() == count => {
                let separated = all.iter().flat_map(|&each| [Text(", "), At(each, depth, Whole)]);
                let mut pieces = vec![Text("(")];
                pieces.extend(separated.skip(1));
                pieces.push(Text(")"));
                self.then(&pieces);
            }
            (Some(Spelling::Cons), &[first, rest]) if self.is_whole_list(rest) => {
                // The space keeps `'['A']` from looking like a character.
                let is_quoted = self.starts_with_quote(first);
                self.then(&[
                    Text(if is_quoted { "'[ " } else { "'[" }),
                    At(first, depth, Whole),
                    Elements(rest, depth),
                ]);
            }
            _ if position == Argument => self.bracket(term, depth),
            (Some(Spelling::Infix(_) | Spelling::InfixRight(_) | Spelling::Cons), [_, _])
                if position == Operand =>
            {
                self.bracket(term, depth);
            }
            (Some(Spelling::Infix(text)), &[left, right]) => {
                self.then(&infix(text, left, right, Operand))
            }
            (Some(own @ (Spelling::InfixRight(_) | Spelling::Cons)), &[left, right]) => {
                let text = if let Spelling::InfixRight(text) = own { text } else { "':" };
                let is_same = self.spelled(right).is_some_and(|(other, _)| other == own);
                self.then(&infix(text, left, right, if is_same { Whole } else { Operand }));
            }
            _ => match self.as_arrow(term) {
                Some(_) if position > Whole => self.bracket(term, depth),
                Some((from, to)) => self.then(&infix("->", from, to, Whole)),
                None => self.then(&[Plain(term, depth)]),
            },
        }
    }

    /// The constant that `term` applies, if all its arguments are hidden. Otherwise `term`.
    fn visible(&self, term: Term) -> Term {
        if self.style.ascii || !self.store.hides_any_argument() {
            return term;
        }
        let (head, arguments) = self.store.spine(term);
        if arguments.len() <= self.store.hidden_arguments(head) { head } else { term }
    }

    /// The spelling of the constant that `term` applies, and the arguments that are not hidden.
    fn spelled(&self, term: Term) -> Option<(&'a Spelling, Terms)> {
        let (head, mut arguments) = self.store.spine(term);
        arguments.drain(..self.store.hidden_arguments(head).min(arguments.len()));
        let Node::Const(name) = self.store.node(head) else { return None };
        Some((self.spelling(name)?, arguments))
    }

    /// How the user writes `name`, unless the style asks for plain names.
    fn spelling(&self, name: Symbol) -> Option<&'a Spelling> {
        if self.style.ascii { None } else { self.store.names.spelling(name) }
    }

    /// The two sides of `a -> b`, unless the style asks for plain names.
    fn as_arrow(&self, term: Term) -> Option<(Term, Term)> {
        if self.style.ascii { None } else { self.store.as_arrow(term) }
    }

    fn as_cons(&self, term: Term) -> Option<(Term, Term)> {
        match self.spelled(term)? {
            (Spelling::Cons, parts) if parts.len() == 2 => Some((parts[0], parts[1])),
            _ => None,
        }
    }

    /// Whether `list` ends in `'[]`, and soon enough to be shown.
    fn is_whole_list(&self, list: Term) -> bool {
        let tails =
            std::iter::successors(Some(list), |&list| self.as_cons(list).map(|(_, rest)| rest));
        let last = tails.take(ABRIDGED).last().and_then(|last| self.spelled(last));
        matches!(last, Some((Spelling::Nil, arguments)) if arguments.is_empty())
    }

    fn starts_with_quote(&self, term: Term) -> bool {
        match self.spelled(term) {
            Some((Spelling::Prefix(text), _)) => text.starts_with('\''),
            other => matches!(other, Some((Spelling::Nil | Spelling::Cons, _))),
        }
    }

    fn constant(&mut self, name: Symbol) {
        let names = &self.store.names;
        let spelling = self.spelling(name);
        let out = &mut *self.out;
        let room = self.style.limit.saturating_sub(out.len()).saturating_add(1);
        match spelling {
            None => write_name(prefix(names.text(name), room), self.style.ascii, out),
            Some(Spelling::Prefix(text)) => *out += &printable(prefix(text, room)),
            Some(Spelling::Infix(text) | Spelling::InfixRight(text)) => {
                *out += &format!("({})", prefix(text, room))
            }
            Some(Spelling::List) => *out += "[]",
            Some(Spelling::Tuple(count)) => {
                *out += &format!("({})", ",".repeat(count.saturating_sub(1)))
            }
            Some(Spelling::Nil) => *out += "'[]",
            Some(Spelling::Cons) => *out += "'(:)",
        }
    }

    /// The variable of the quantifier that has `outer` others around it.
    fn bound_variable(&mut self, outer: u32) {
        let named = self.style.variables.len() as u32;
        match outer.checked_sub(self.hidden) {
            None if self.style.blanks.is_some() => self.out.push('_'),
            Some(inner) if self.style.blanks.is_some() => self.variable(inner),
            None if self.gens == 0 => self.variable(outer),
            Some(inner) if self.gens == 0 => self.variable(named.max(self.hidden) + inner),
            _ => self.variable(named.max(self.gens) + outer),
        }
    }

    /// Distinct numbers get distinct names: the user's first, and then others.
    fn variable(&mut self, number: u32) {
        let Style { variables, letters, .. } = self.style;
        let out = &mut *self.out;
        if let Some(name) = variables.get(number as usize) {
            return out.push_str(name);
        }
        let count = letters.len();
        let start = out.len();
        out.push(letters[number as usize % count].into());
        if number as usize >= count {
            write!(out, "{}", number as usize / count).unwrap_or_default();
        }
        while variables.iter().any(|name| *name == out[start..]) {
            out.push('\'');
        }
    }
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
