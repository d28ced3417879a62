//! The stream of tokens that every grammar reads, and the offside rule.

use super::TokenKind;
use super::lexer::{Lexer, Token};
use super::operators::Fixities;
use super::slips::InductiveMark;
use crate::base::{Fault, Span, abridge, printable};
use crate::logic::{Builder, Symbol};
use foldhash::HashSet;

/// An identifier, and where it is written.
#[derive(Clone, Copy, PartialEq)]
pub struct Named {
    pub symbol: Symbol,
    pub span: Span,
}

pub struct Parser<'a> {
    pub problem: &'a mut Builder,
    pub(super) text: &'a str,
    lexer: Lexer<'a>,
    /// The next token.
    pub token: Token,
    /// Where the last token was.
    pub last: Span,
    /// A line that starts at or left of this column ends a construct that could end there.
    pub margin: u32,
    pub(super) fixities: Fixities,
    /// The classes that `inductive` has named, and those that formulas have.
    pub(super) marks: Vec<InductiveMark>,
    pub(super) classes: HashSet<Symbol>,
}

impl<'a> Parser<'a> {
    pub fn new(problem: &'a mut Builder, text: &'a str, part: Span) -> Result<Self, Fault> {
        let mut lexer = Lexer::new(text, part);
        let token = lexer.next(&mut problem.store.names)?;
        Ok(Parser {
            problem,
            text,
            lexer,
            token,
            last: token.span,
            margin: 0,
            fixities: Fixities::default(),
            marks: Vec::new(),
            classes: HashSet::default(),
        })
    }

    pub fn advance(&mut self) -> Result<Span, Fault> {
        self.last = self.token.span;
        self.token = self.lexer.next(&mut self.problem.store.names)?;
        Ok(self.last)
    }

    /// The tokens after the next one. They stop before an error, which reading on will report.
    pub fn ahead(&mut self) -> impl Iterator<Item = Token> {
        let mut lexer = self.lexer.clone();
        let names = &mut self.problem.store.names;
        std::iter::from_fn(move || {
            lexer.next(names).ok().filter(|token| token.kind != TokenKind::End)
        })
    }

    pub fn second_is(&mut self, kind: TokenKind) -> bool {
        self.ahead().next().is_some_and(|token| token.kind == kind)
    }

    pub fn spelling(&self) -> &'a str {
        self.text_of(self.token)
    }

    pub fn text_of(&self, token: Token) -> &'a str {
        &self.text[token.span.start as usize..token.span.end as usize]
    }

    /// Takes a `:`, even one that runs into the `=>` of a formula with no premises.
    pub fn eat_colon(&mut self) -> Result<bool, Fault> {
        if self.spelling() == ":=>" {
            self.lexer.step_back(self.text, 2);
            self.token.kind = TokenKind::Mark(":");
            self.token.span.end = self.token.span.start + 1;
        }
        self.eat(":")
    }

    /// Whether the next token is this word, which is a keyword only here.
    pub fn is_word(&self, word: &str) -> bool {
        matches!(self.token.kind, TokenKind::Lower(_)) && self.spelling() == word
    }

    /// Tells `name x y =` and `name ::` from a keyword.
    pub fn starts_definition(&mut self) -> bool {
        let after_names = self.ahead().find(|token| !matches!(token.kind, TokenKind::Lower(_)));
        after_names.is_some_and(|token| matches!(token.kind, TokenKind::Mark("=" | "::")))
    }

    pub fn is_offside(&self) -> bool {
        self.token.starts_line && self.token.column <= self.margin
    }

    /// Whether the block whose column is the margin goes on, after a `;` or on a new line.
    pub fn next_item(&mut self) -> Result<bool, Fault> {
        let aligned = self.token.starts_line && self.token.column == self.margin;
        let begins = matches!(
            self.token.kind,
            TokenKind::Lower(_) | TokenKind::Upper(_) | TokenKind::Mark("(")
        );
        Ok(self.eat(";")? || (aligned && begins))
    }

    /// Takes the next token if it is this punctuation or keyword.
    pub fn eat(&mut self, text: &str) -> Result<bool, Fault> {
        let found =
            matches!(self.token.kind, TokenKind::Mark(t) | TokenKind::Keyword(t) if t == text);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn expect(&mut self, text: &str) -> Result<Span, Fault> {
        if self.eat(text)? { Ok(self.last) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn lower(&mut self, what: &str) -> Result<Named, Fault> {
        let TokenKind::Lower(name) = self.token.kind else { return Err(self.expected(what)) };
        Ok(Named { symbol: name, span: self.advance()? })
    }

    pub fn upper(&mut self, what: &str) -> Result<Named, Fault> {
        let TokenKind::Upper(name) = self.token.kind else {
            return Err(self.expected(&format!("{what}, which starts with a capital")));
        };
        Ok(Named { symbol: name, span: self.advance()? })
    }

    /// What is missing at the end of a declaration is reported there, not at the next one.
    pub fn expected(&self, what: &str) -> Fault {
        let after_last = Span { start: self.last.end, end: self.last.end };
        match self.token.kind {
            TokenKind::End => {
                Fault::input(after_last, format!("expected {what}, found the end of the text"))
            }
            TokenKind::Keyword(next)
                if self.token.starts_line
                    && self.last != self.token.span
                    && self.token.column == 1 =>
            {
                Fault::input(after_last, format!("expected {what} before the next `{next}`"))
            }
            _ => {
                let found = printable(&abridge(self.spelling(), 80));
                Fault::input(self.token.span, format!("expected {what}, found `{found}`"))
            }
        }
    }
}
