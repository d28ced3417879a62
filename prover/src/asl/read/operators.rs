//! Operators, and the declarations that say how tightly they bind.

use super::{Parser, TokenKind};
use crate::base::{Associativity, Fault, Fixity};
use crate::logic::spelling::{CONS, operator};
use crate::logic::{ARROW, Spelling, Term};
use foldhash::HashMap;

pub type Fixities = HashMap<String, Fixity>;

impl Parser<'_> {
    /// A declaration holds in the whole file, so they are all read first.
    pub(super) fn find_fixities(&mut self) -> Result<(), Fault> {
        if !self.text.contains("infix") {
            return Ok(());
        }
        let whole = crate::base::Span { start: 0, end: self.text.len() as u32 };
        let mut scout = Parser::new(self.problem, self.text, whole)?;
        while scout.token.kind != TokenKind::End {
            if scout.token.starts_line && scout.starts_fixity() {
                scout.fixity(&mut self.fixities)?;
            } else if scout.advance().is_err() {
                // Reading on will meet it in its place.
                break;
            }
        }
        Ok(())
    }

    pub(super) fn starts_fixity(&mut self) -> bool {
        let is_keyword = ["infixl", "infixr", "infix"].iter().any(|word| self.is_word(word));
        is_keyword && (self.second_is(TokenKind::Number) || self.second_is(TokenKind::Operator))
    }

    /// Reads a declaration such as `infixl 6 :+, :-`.
    pub(super) fn fixity(&mut self, fixities: &mut Fixities) -> Result<(), Fault> {
        let keyword = self.spelling();
        let mut precedence = 9;
        self.advance()?;
        if self.token.kind == TokenKind::Number {
            let digit = self.spelling().parse().ok().filter(|&digit| digit <= 9);
            precedence = digit.ok_or_else(|| self.expected("a precedence from 0 to 9"))?;
            self.advance()?;
        }
        let fixity = Fixity::declared(keyword, precedence).expect("it starts a fixity");
        loop {
            if self.token.kind != TokenKind::Operator {
                return Err(self.expected("an operator"));
            } else if fixities.insert(self.spelling().into(), fixity).is_some() {
                return Err(Fault::input(self.token.span, "this operator has a fixity already"));
            }
            self.advance()?;
            if !self.eat(",")? {
                return Ok(());
            }
        }
    }

    /// The constant and the fixity of the next token, if it is `->`, `:` or an operator.
    pub(super) fn operator(&mut self) -> Option<(Term, Fixity)> {
        let text = self.spelling().trim_start_matches('\'');
        let store = &mut self.problem.store;
        Some(match self.token.kind {
            TokenKind::Mark("->") => (store.constant(ARROW), Fixity::ARROW),
            TokenKind::Mark(":") | TokenKind::Operator if text == ":" => {
                (store.spelled(CONS, Spelling::Cons), Fixity::CONS)
            }
            TokenKind::Operator => {
                let fixity = self.fixities.get(text).copied().unwrap_or(Fixity::right(9));
                let is_right = fixity.associativity == Associativity::Right;
                let spelling = if is_right { Spelling::InfixRight } else { Spelling::Infix };
                (store.spelled(&operator(text), spelling(text.into())), fixity)
            }
            _ => return None,
        })
    }
}
