//! The tokens of Haskell, as users write it and as GHC prints it. Any text has tokens.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lexeme {
    /// A name with a small letter, or a keyword. Like the next two, it may have a qualifier.
    Variable,
    Constructor,
    Operator,
    Number,
    Text,
    Letter,
    Open,
    Close,
    /// A comma, a semicolon, a backquote or a tick.
    Sign,
    Pragma,
    /// A line of CPP, or `#!`.
    Directive,
    QuasiQuotation,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Lexeme,
    /// In ASCII, if it is a sign of `UnicodeSyntax`.
    pub text: &'a str,
    pub start: usize,
    pub end: usize,
    /// From 1, as GHC counts.
    pub column: usize,
}

const UNICODE_SYNTAX: [(&str, &str); 5] =
    [("⇒", "=>"), ("→", "->"), ("∷", "::"), ("∀", "forall"), ("★", "*")];

/// The column that follows `letter`.
pub fn next_column(column: usize, letter: char) -> usize {
    match letter {
        '\n' => 1,
        '\t' => (column - 1) / 8 * 8 + 9,
        _ => column + 1,
    }
}

fn is_space(letter: char) -> bool {
    letter.is_whitespace() || letter == '\u{FEFF}'
}

fn is_in_name(letter: char) -> bool {
    let is_mark = unicode_ident::is_xid_continue(letter) && letter != '·';
    letter.is_alphanumeric() || letter == '\'' || is_mark
}

fn is_capital(letter: char) -> bool {
    letter.is_alphabetic() && letter.to_lowercase().ne([letter]) || letter.is_uppercase()
}

fn is_symbol(letter: char) -> bool {
    "!#$%&*+./<=>?@\\^|-~:".contains(letter)
        || !(letter.is_ascii() || is_space(letter) || is_in_name(letter))
}

fn run(text: &str, is_part: impl Fn(char) -> bool) -> usize {
    text.find(|letter| !is_part(letter)).unwrap_or(text.len())
}

/// The length of the first line of `text`.
pub fn line(text: &str) -> usize {
    run(text, |letter| letter != '\n')
}

fn block_comment(text: &str) -> usize {
    let mut depth = 0;
    let mut at = 0;
    while let Some(pair) = text.as_bytes().get(at..at + 2) {
        match pair {
            b"{-" => depth += 1,
            b"-}" if depth == 1 => return at + 2,
            b"-}" => depth -= 1,
            _ => {
                at += 1;
                continue;
            }
        }
        at += 2;
    }
    text.len()
}

/// The length of the blank or the comment at the start of `text`.
fn blank(text: &str) -> usize {
    if text.starts_with("{-") && !text.starts_with("{-#") {
        block_comment(text)
    } else if text.starts_with("--") && !text.trim_start_matches('-').starts_with(is_symbol) {
        line(text)
    } else {
        run(text, is_space)
    }
}

/// One that is not closed on its line ends there.
fn string(text: &str) -> usize {
    let mut letters = text.char_indices().skip(1);
    while let Some((at, letter)) = letters.next() {
        match letter {
            '"' => return at + 1,
            '\n' => return at,
            // A gap runs to the next backslash.
            '\\' if letters.next().is_some_and(|(_, next)| next.is_whitespace()) => {
                letters.find(|(_, next)| !next.is_whitespace());
            }
            _ => {}
        }
    }
    text.len()
}

/// `None` if the quote is a tick.
fn letter(text: &str) -> Option<usize> {
    let mut rest = text.char_indices().skip(1);
    let (_, first) = rest.next()?;
    let most = if first == '\\' && rest.next().is_some() { 8 } else { 1 };
    rest.take(most).find(|&(_, letter)| letter == '\'').map(|(at, _)| at + 1)
}

/// Where the qualifier of the name at the start of `text` ends, with its dot.
pub fn qualifier(text: &str) -> usize {
    let mut end = 0;
    while text[end..].starts_with(is_capital) {
        let dot = end + run(&text[end..], is_in_name);
        let starts_name = |next: char| next.is_alphabetic() || next == '_' || is_symbol(next);
        match text[dot..].strip_prefix('.') {
            Some(rest) if rest.starts_with(starts_name) => end = dot + 1,
            _ => break,
        }
    }
    end
}

fn name(text: &str) -> (Lexeme, usize) {
    let start = qualifier(text);
    let bare = &text[start..];
    if bare.starts_with(is_symbol) {
        return (Lexeme::Operator, start + run(bare, is_symbol));
    }
    let end = start + run(bare, is_in_name);
    let kind = if bare.starts_with(is_capital) { Lexeme::Constructor } else { Lexeme::Variable };
    (kind, end + run(&text[end..], |letter| letter == '#'))
}

fn quasi_quotation(text: &str) -> Option<usize> {
    let inner = text.strip_prefix('[')?;
    let (kind, length) = name(inner);
    let is_quoter =
        kind == Lexeme::Variable && !["", "d", "e", "p", "t"].contains(&&inner[..length]);
    let is_quotation = is_quoter && inner[length..].starts_with('|');
    is_quotation.then(|| text.find("|]").map_or(text.len(), |end| end + 2))
}

fn is_directive(text: &str) -> bool {
    let rest = text.strip_prefix('#').map(|rest| rest.trim_start_matches([' ', '\t']));
    rest.is_some_and(|rest| rest.starts_with(|next: char| next.is_alphanumeric() || next == '!'))
}

/// `text` starts with `first`, which is not blank.
fn token(text: &str, first: char, column: usize) -> (Lexeme, usize) {
    match first {
        '#' if column == 1 && is_directive(text) => (Lexeme::Directive, line(text)),
        '{' if text.starts_with("{-#") => (Lexeme::Pragma, block_comment(text)),
        '(' | '[' | '{' => (Lexeme::Open, 1),
        ')' | ']' | '}' => (Lexeme::Close, 1),
        '"' => (Lexeme::Text, string(text)),
        '\'' => letter(text).map_or((Lexeme::Sign, 1), |length| (Lexeme::Letter, length)),
        '0'..='9' => {
            (Lexeme::Number, run(text, |next| next.is_ascii_alphanumeric() || next == '_'))
        }
        '∀' if run(text, is_symbol) == first.len_utf8() => (Lexeme::Variable, first.len_utf8()),
        _ if is_in_name(first) || is_symbol(first) => name(text),
        _ => (Lexeme::Sign, 1),
    }
}

pub struct Tokens<'a> {
    text: &'a str,
    at: usize,
    column: usize,
    pub has_quasi_quotes: bool,
}

pub fn tokens(text: &str) -> Tokens<'_> {
    Tokens { text, at: 0, column: 1, has_quasi_quotes: false }
}

impl<'a> Tokens<'a> {
    fn take_text(&mut self, length: usize) -> &'a str {
        let taken = &self.text[self.at..self.at + length];
        self.column = taken.chars().fold(self.column, next_column);
        self.at += length;
        taken
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        while let length @ 1.. = blank(&self.text[self.at..]) {
            self.take_text(length);
        }
        let start = self.at;
        let column = self.column;
        let rest = &self.text[start..];
        let (kind, length) = match self.has_quasi_quotes.then(|| quasi_quotation(rest)).flatten() {
            Some(length) => (Lexeme::QuasiQuotation, length),
            None => token(rest, rest.chars().next()?, column),
        };
        let written = self.take_text(length);
        let ascii = UNICODE_SYNTAX.iter().find(|(sign, _)| *sign == written);
        let text = ascii.map_or(written, |(_, ascii)| ascii);
        Some(Token { kind, text, start, end: self.at, column })
    }
}

/// The tokens that stand in no bracket, and the outermost brackets, each with its position.
pub fn outermost<'t, 'a>(tokens: &'t [Token<'a>]) -> impl Iterator<Item = (usize, &'t Token<'a>)> {
    let mut depth = 0_usize;
    tokens.iter().enumerate().filter(move |(_, token)| {
        depth = depth.saturating_sub(usize::from(token.kind == Lexeme::Close));
        let is_outermost = depth == 0;
        depth += usize::from(token.kind == Lexeme::Open);
        is_outermost
    })
}

/// The position of the first of `words` that stands in no bracket.
pub fn find(tokens: &[Token], words: &[&str]) -> Option<usize> {
    outermost(tokens).find(|(_, token)| words.contains(&token.text)).map(|(at, _)| at)
}

/// What comes before the first of `words` that stands in no bracket, or else all.
pub fn before<'t, 'a>(tokens: &'t [Token<'a>], words: &[&str]) -> &'t [Token<'a>] {
    &tokens[..find(tokens, words).unwrap_or(tokens.len())]
}

/// The parts between the `separator`s that stand in no bracket. None is empty.
pub fn split<'t, 'a>(mut tokens: &'t [Token<'a>], separator: &str) -> Vec<&'t [Token<'a>]> {
    let mut parts = Vec::new();
    while !tokens.is_empty() {
        let part = before(tokens, &[separator]);
        tokens = tokens.get(part.len() + 1..).unwrap_or_default();
        parts.extend(Some(part).filter(|part| !part.is_empty()));
    }
    parts
}

/// The first token, or all up to the bracket that closes it.
pub fn first_group<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let is_bracket = tokens.first().is_some_and(|first| first.kind == Lexeme::Open);
    let last = outermost(tokens).nth(usize::from(is_bracket));
    &tokens[..last.map_or(tokens.len(), |(at, _)| at + 1)]
}

/// What stands inside, if all of `tokens` is one group that starts with `bracket`.
pub fn inside<'t, 'a>(tokens: &'t [Token<'a>], bracket: &str) -> Option<&'t [Token<'a>]> {
    let [first, inner @ .., last] = tokens else { return None };
    let is_whole = last.kind == Lexeme::Close && first_group(tokens).len() == tokens.len();
    (first.text == bracket && is_whole).then_some(inner)
}

/// What follows, if the first token is one of `words`. Otherwise all.
pub fn skip<'t, 'a>(tokens: &'t [Token<'a>], words: &[&str]) -> &'t [Token<'a>] {
    &tokens[usize::from(starts_with(tokens, words))..]
}

/// The place of the `.` that ends the binders, if `tokens` start with `forall`.
pub fn dot_of_forall(tokens: &[Token]) -> Option<usize> {
    if starts_with(tokens, &["forall"]) { find(tokens, &["."]) } else { None }
}

pub fn starts_with(tokens: &[Token], words: &[&str]) -> bool {
    tokens.first().is_some_and(|first| words.contains(&first.text))
}

/// On one line, with no comment, and with a space where there was any.
pub fn joined(tokens: &[Token]) -> String {
    let mut text = String::new();
    for (at, token) in tokens.iter().enumerate() {
        let is_apart =
            at > 0 && (tokens[at - 1].end < token.start || tokens[at - 1].text == "forall");
        text.extend([if is_apart { " " } else { "" }, token.text]);
    }
    text
}

/// Where the comments stand in `text[gap]`, which lies between two tokens.
pub fn comments_in(text: &str, gap: Range<usize>) -> Vec<Range<usize>> {
    let mut comments = Vec::new();
    let mut at = gap.start;
    while let length @ 1.. = blank(&text[at..gap.end]) {
        if !text[at..].starts_with(is_space) {
            comments.push(at..at + length);
        }
        at += length;
    }
    comments
}

/// `text` with spaces for its comments, and so with the same offsets.
pub fn without_comments(text: &str) -> String {
    let blanked = |gap: &str| {
        let space = |byte| if byte == b'\n' || byte == b'\t' { char::from(byte) } else { ' ' };
        String::from_iter(gap.bytes().map(space))
    };
    let mut code = String::with_capacity(text.len());
    for token in tokens(text) {
        code += &blanked(&text[code.len()..token.start]);
        code += &text[token.start..token.end];
    }
    let rest = blanked(&text[code.len()..]);
    code + &rest
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(text: &str) -> String {
        Vec::from_iter(tokens(text).map(|token| token.text)).join(" | ")
    }

    #[test]
    fn only_comments_are_blanked() {
        let text = "a --> \"--\" '\"' {- x {- é -} -} {-# P #-} -- b\nc";
        assert_eq!(without_comments(text), "a --> \"--\" '\"'                  {-# P #-}     \nc");
    }

    #[test]
    fn names_keep_their_qualifiers_in_any_script() {
        assert_eq!(texts("Données.É₁ M..: a.b Int# ∀ e\u{301}⇒木"), {
            "Données.É₁ | M..: | a | . | b | Int# | forall | e\u{301} | => | 木"
        });
    }

    #[test]
    fn a_tick_is_told_from_a_letter() {
        assert_eq!(texts("'A' 'B '[] '\\'' x'"), "'A' | ' | B | ' | [ | ] | '\\'' | x'");
    }

    #[test]
    fn a_tab_goes_to_the_next_stop() {
        assert_eq!(Vec::from_iter(tokens("é\ta\u{A0}b").map(|it| it.column)), [1, 9, 11]);
    }
}
