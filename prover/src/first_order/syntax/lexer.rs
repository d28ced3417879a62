//! The tokens of TPTP, version 9.

use crate::base::{Fault, Source, Span, abridge, printable};
use std::borrow::Cow;

/// The signs of more than one character, each before those that it starts with.
const SIGNS: [&str; 8] = ["<=>", "<~>", "-->", "=>", "<=", "~|", "~&", "!="];

#[derive(Clone, Copy, PartialEq)]
pub enum TptpKind {
    /// A word in lower case, in quotes of any kind or with `$`, or a number.
    Symbol,
    Variable,
    Sign,
    /// What starts a token or a comment and does not end it, with the complaint.
    Broken(&'static str),
    End,
}

#[derive(Clone)]
pub struct Lexer<'a> {
    source: &'a Source,
    /// The next token, which starts at `start`.
    pub token: &'a str,
    pub kind: TptpKind,
    pub start: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a Source) -> Self {
        let mut lexer = Lexer { source, token: "", kind: TptpKind::End, start: 0 };
        lexer.advance();
        lexer
    }

    pub fn span(&self) -> Span {
        self.source.span(self.start..self.start + self.token.len())
    }

    /// Returns the token that it passes.
    pub fn advance(&mut self) -> &'a str {
        let passed = self.token;
        self.resume_at(self.start + passed.len());
        passed
    }

    pub fn skip_line(&mut self) {
        let rest = &self.source.text[self.start..];
        self.resume_at(self.start + rest.find('\n').unwrap_or(rest.len()));
    }

    fn resume_at(&mut self, offset: usize) {
        let rest = after_comments(&self.source.text[offset..]);
        let (kind, length) = first_token(rest);
        self.start = self.source.text.len() - rest.len();
        self.token = &rest[..length];
        self.kind = kind;
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let is_there = self.token == token;
        if is_there {
            self.advance();
        }
        is_there
    }

    pub fn expect(&mut self, token: &str) -> Result<(), Fault> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub fn expected(&self, what: &str) -> Fault {
        let message = match self.kind {
            TptpKind::Broken(complaint) => complaint.to_owned(),
            TptpKind::End => format!("expected {what}, found the end of the text"),
            _ => format!("expected {what}, found `{}`", printable(&abridge(self.token, 80))),
        };
        Fault::input(self.span(), message)
    }
}

/// The one spelling of a symbol: `'a'` is `a`, and `` `A `` is `'A'`.
pub fn spelling(token: &str) -> Cow<'_, str> {
    if let Some(word) = token.strip_prefix('`') {
        return format!("'{word}'").into();
    }
    let inner = token.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    let is_plain = |inner: &&str| {
        inner.starts_with(|first: char| first.is_ascii_lowercase())
            && inner.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
    };
    inner.filter(is_plain).unwrap_or(token).into()
}

/// `#` starts a comment too, since E writes its messages so.
fn after_comments(mut text: &str) -> &str {
    let is_blank =
        |letter: char| letter.is_whitespace() || "\u{FEFF}\u{200B}\u{1A}".contains(letter);
    loop {
        text = text.trim_start_matches(is_blank);
        if text.starts_with(['%', '#']) {
            text = &text[text.find('\n').unwrap_or(text.len())..];
        } else if let Some((_, rest)) =
            text.strip_prefix("/*").and_then(|rest| rest.split_once("*/"))
        {
            text = rest;
        } else {
            return text;
        }
    }
}

/// The kind and the length of the token that `text` starts with.
fn first_token(text: &str) -> (TptpKind, usize) {
    let Some(first) = text.chars().next() else { return (TptpKind::End, 0) };
    let is_digit = |letter: char| letter.is_ascii_digit();
    match first {
        '\'' | '"' => match quotation_length(text, first) {
            Some(length) => (TptpKind::Symbol, length),
            None => {
                (TptpKind::Broken("this quotation is not closed on its line, or is not UTF-8"), 1)
            }
        },
        '/' if text.starts_with("/*") => (TptpKind::Broken("this comment is never closed"), 2),
        '`' if text[1..].starts_with(|next: char| next.is_ascii_uppercase()) => {
            (TptpKind::Symbol, 1 + word_length(&text[1..]))
        }
        '+' | '-' if text[1..].starts_with(is_digit) => {
            (TptpKind::Symbol, 1 + number_length(&text[1..]))
        }
        '0'..='9' => (TptpKind::Symbol, number_length(text)),
        'A'..='Z' => (TptpKind::Variable, word_length(text)),
        'a'..='z' | '$' | '_' => (TptpKind::Symbol, word_length(text)),
        _ => {
            let sign = SIGNS.iter().find(|&sign| text.starts_with(sign));
            (TptpKind::Sign, sign.map_or(first.len_utf8(), |sign| sign.len()))
        }
    }
}

fn word_length(text: &str) -> usize {
    let is_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_' || letter == '$';
    text.find(|letter| !is_word(letter)).unwrap_or(text.len())
}

/// Runs of digits and letters, joined by a point, a slash or the sign of an exponent.
fn number_length(text: &str) -> usize {
    let mut length = word_length(text);
    loop {
        let (number, rest) = text.split_at(length);
        let joints: &[char] = if number.ends_with(['e', 'E']) { &['+', '-'] } else { &['.', '/'] };
        match rest.strip_prefix(joints) {
            Some(more) if more.starts_with(|next: char| next.is_ascii_digit()) => {
                length += 1 + word_length(more);
            }
            _ => return length,
        }
    }
}

fn quotation_length(text: &str, quote: char) -> Option<usize> {
    let mut is_escaped = false;
    for (at, letter) in text.char_indices().skip(1) {
        match letter {
            '\n' | '\u{FFFD}' => return None,
            _ if is_escaped => is_escaped = false,
            '\\' => is_escaped = true,
            _ if letter == quote => return Some(at + 1),
            _ => {}
        }
    }
    None
}
