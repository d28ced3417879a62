//! Tokens, each with the column that layout needs.

use crate::base::{Fault, Span};
use crate::logic::{KEYWORDS, Names, Symbol};
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while_m_n, take_while1};
use nom::character::complete::{one_of, satisfy};
use nom::combinator::{map_opt, not, value, verify};
use nom::multi::many0_count;
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// An identifier that starts with a capital.
    Upper(Symbol),
    Lower(Symbol),
    Keyword(&'static str),
    /// Punctuation, in its ASCII spelling.
    Mark(&'static str),
    /// The text of each of these is in the source.
    Operator,
    Number,
    Text,
    Letter,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// Its column from 1, with tabs going to the next multiple of 8.
    pub column: u32,
    pub starts_line: bool,
}

#[derive(Clone)]
pub struct Lexer<'a> {
    rest: &'a str,
    /// The offset in the file at which `rest` ends.
    end: u32,
    /// The width of the current line so far.
    width: u32,
    at_line_start: bool,
}

type Parsed<'a, T> = IResult<&'a str, T, ()>;

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, part: Span) -> Self {
        let rest = &text[part.start as usize..part.end as usize];
        Lexer { rest, end: part.end, width: 0, at_line_start: true }
    }

    /// Takes back the last `bytes` of ASCII, which `text` ends with before the current place.
    pub fn step_back(&mut self, text: &'a str, bytes: u32) {
        self.rest = &text[(self.offset() - bytes) as usize..self.end as usize];
        self.width -= bytes;
    }

    fn offset(&self) -> u32 {
        self.end - self.rest.len() as u32
    }

    fn move_to(&mut self, rest: &'a str) {
        for letter in self.rest[..self.rest.len() - rest.len()].chars() {
            match letter {
                ' '..='~' => self.width = self.width.saturating_add(1),
                '\n' => {
                    self.width = 0;
                    self.at_line_start = true;
                }
                '\t' => self.width = (self.width / 8 * 8).saturating_add(8),
                _ if is_invisible(letter) => {}
                _ => self.width = self.width.saturating_add(1),
            }
        }
        self.rest = rest;
    }

    pub fn next(&mut self, names: &mut Names) -> Result<Token, Fault> {
        let after_last = self.offset();
        self.skip_blanks()?;
        let start = self.offset();
        let column = self.width.saturating_add(1);
        let starts_line = std::mem::take(&mut self.at_line_start);
        let Some(first) = self.rest.chars().next() else {
            let span = Span { start: after_last, end: after_last };
            return Ok(Token { kind: TokenKind::End, span, column: 0, starts_line: true });
        };
        let is_word = (first.is_alphabetic() && !matches!(first, 'λ' | 'μ' | 'µ'))
            || first == '_'
            || self.rest.starts_with("\\u{");
        let parsed = if is_word {
            word(self.rest, names)
        } else if matches!(first, '(' | ')' | ',') {
            mark(self.rest)
        } else if first == '\'' {
            quoted(self.rest, names)
        } else {
            alt((operator, literal, mark)).parse(self.rest)
        };
        let Ok((rest, kind)) = parsed else {
            let span = Span { start, end: start + first.len_utf8() as u32 };
            return Err(Fault::input(
                span,
                if is_word {
                    "a name here has an escape that is not a letter".into()
                } else {
                    unexpected(first)
                },
            ));
        };
        self.move_to(rest);
        Ok(Token { kind, span: Span { start, end: self.offset() }, column, starts_line })
    }

    fn skip_blanks(&mut self) -> Result<(), Fault> {
        // Most tokens follow one space or none.
        if let Some(rest) = self.rest.strip_prefix(' ') {
            self.rest = rest;
            self.width = self.width.saturating_add(1);
        }
        if self.rest.starts_with(|c: char| c.is_ascii_graphic() && c != '-' && c != '{') {
            return Ok(());
        }
        loop {
            let spaces: Parsed<_> =
                take_while(|c: char| c.is_whitespace() || is_invisible(c))(self.rest);
            self.move_to(spaces.map_or(self.rest, |(rest, _)| rest));
            if let Ok((rest, _)) = line_comment(self.rest) {
                self.move_to(rest);
            } else if self.rest.starts_with("{-") {
                let span = Span { start: self.offset(), end: self.offset() + 2 };
                let unclosed = |_| Fault::input(span, "this comment is never closed");
                let (rest, ()) = block_comment(self.rest).map_err(unclosed)?;
                self.move_to(rest);
            } else {
                return Ok(());
            }
        }
    }
}

fn unexpected(letter: char) -> String {
    match letter {
        '\u{FFFD}' => "this is not UTF-8; save the file as UTF-8".into(),
        '"' => "this string is not closed on its line, or has an unknown escape".into(),
        _ if letter.is_ascii_graphic() => format!("unexpected character `{letter}`"),
        _ => format!("unexpected character U+{:04X}", u32::from(letter)),
    }
}

/// Byte-order marks, zero-width spaces and the end-of-file mark of DOS.
fn is_invisible(letter: char) -> bool {
    matches!(letter, '\u{FEFF}' | '\u{200B}' | '\u{2060}' | '\u{1A}')
}

fn line_comment(input: &str) -> Parsed<'_, &str> {
    preceded(tag("--"), take_till(|c| c == '\n')).parse(input)
}

fn block_comment(mut input: &str) -> Parsed<'_, ()> {
    let text = alt((take_while1(|c| c != '{' && c != '-'), tag("{"), tag("-")));
    let mut piece = alt((value(1, tag("{-")), value(-1, tag("-}")), value(0, text)));
    let mut depth = 0_i64;
    loop {
        let (rest, change) = piece.parse(input)?;
        input = rest;
        depth += change;
        if depth == 0 {
            return Ok((input, ()));
        }
    }
}

fn mark(input: &str) -> Parsed<'_, TokenKind> {
    let spelled = |mark, other| value(mark, alt((tag(mark), tag(other))));
    let plain = |mark| value(mark, tag(mark));
    alt((
        alt((plain("("), plain(")"), plain(","), plain("."), plain("["), plain("]"), plain(";"))),
        alt((spelled("=>", "⇒"), spelled("->", "→"), spelled("::", "∷"), plain(":"), plain("="))),
        // The Greek letter and the micro sign look alike.
        alt((spelled("\\", "λ"), spelled("μ", "µ"), plain("∃"))),
    ))
    .map(TokenKind::Mark)
    .or(value(TokenKind::Keyword("forall"), tag("∀")))
    .parse(input)
}

fn is_sign(letter: char) -> bool {
    b"!#$%&*+./<=>?@^|-~:".iter().any(|&sign| char::from(sign) == letter)
        || (matches!(letter, '¬' | '×' | '\u{2190}'..='\u{22FF}') && !"⇒→∷∀∃".contains(letter))
}

/// A run of signs that is no punctuation. It ends where a comment starts.
fn operator(input: &str) -> Parsed<'_, TokenKind> {
    let (_, run) = take_while1(is_sign)(input)?;
    let run = &run[..run.as_bytes().windows(2).position(|pair| pair == b"--").unwrap_or(run.len())];
    if ["", ".", ":", "::", "=", "=>", "->", "::=>"].contains(&run) {
        return Err(nom::Err::Error(()));
    }
    Ok((&input[run.len()..], TokenKind::Operator))
}

/// One character of a literal that `quote` ends.
pub fn character(input: &str, quote: char) -> Parsed<'_, char> {
    let named = alt((
        one_of("\\\"'"),
        value('\n', tag("n")),
        value('\t', tag("t")),
        value('\r', tag("r")),
        value('\0', tag("0")),
    ));
    let plain = satisfy(|c| c != quote && !matches!(c, '\\' | '\n' | '\u{FFFD}'));
    alt((code_point, preceded(tag("\\"), named), plain)).parse(input)
}

fn literal(input: &str) -> Parsed<'_, TokenKind> {
    let text = delimited(tag("\""), many0_count(|input| character(input, '"')), tag("\""));
    let number =
        terminated(take_while1(|c: char| c.is_ascii_digit()), not(satisfy(is_name_letter)));
    alt((value(TokenKind::Text, text), value(TokenKind::Number, number))).parse(input)
}

/// `'x'`, or something promoted: `'[`, `'(`, `':` or `'Just`.
fn quoted<'a>(input: &'a str, names: &mut Names) -> Parsed<'a, TokenKind> {
    let rest = &input[1..];
    let letter = value(TokenKind::Letter, (|input| character(input, '\''), tag("'")));
    let promoted = alt((value("'[", tag("[")), value("(", tag("(")))).map(TokenKind::Mark);
    let found = alt((letter, promoted, operator, value(TokenKind::Operator, tag(":")))).parse(rest);
    if found.is_err() && rest.starts_with(char::is_uppercase) { word(rest, names) } else { found }
}

fn code_point(input: &str) -> Parsed<'_, char> {
    let digits =
        delimited(tag("\\u{"), take_while_m_n(1, 6, |c: char| c.is_ascii_hexdigit()), tag("}"));
    map_opt(digits, |digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?)).parse(input)
}

fn is_name_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '\''
}

/// `\u{…}`, which is how a statement writes a letter outside ASCII.
fn escape(input: &str) -> Parsed<'_, char> {
    verify(code_point, |&letter| is_name_letter(letter)).parse(input)
}

/// A word that has an escape in it is never a keyword.
fn word<'a>(input: &'a str, names: &mut Names) -> Parsed<'a, TokenKind> {
    let (mut rest, plain) = take_while(is_name_letter)(input)?;
    let mut name = Cow::from(plain);
    while rest.starts_with("\\u{") {
        let (after, (letter, more)) = (escape, take_while(is_name_letter)).parse(rest)?;
        name.to_mut().push(letter);
        name.to_mut().push_str(more);
        rest = after;
    }
    let kind = if name.starts_with(char::is_uppercase) {
        TokenKind::Upper(names.intern(&name))
    } else if let Some(keyword) =
        KEYWORDS.iter().find(|&&keyword| keyword == plain && name == plain)
    {
        TokenKind::Keyword(keyword)
    } else if name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        TokenKind::Lower(names.intern(&name))
    } else {
        return Err(nom::Err::Error(()));
    };
    Ok((rest, kind))
}
