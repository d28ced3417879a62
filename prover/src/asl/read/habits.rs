//! Messages for what people write out of habit, from Haskell or Prolog, and for what the logic
//! does not have. Each tells the spelling that works, or that there is none.

use super::{Parser, TokenKind};
use crate::base::Fault;

const NEGATION: &str = "negation is outside the logic; define a class for the opposite case";
const DISEQUALITY: &str =
    "disequality is outside the logic; define a class with an axiom for each pair that differs";
const ARITHMETIC: &str =
    "arithmetic is outside the logic; a literal is only a constant, so count with `Z` and `S n`";
const IN_ORDER: &str =
    "instances that are tried in order are outside the logic; every axiom that matches is tried";
const INFINITE: &str = "infinite terms are outside the logic; name the type, and give it an axiom \
                        that mentions itself";

impl<'a> Parser<'a> {
    fn habit(&self, message: &str) -> Fault {
        Fault::input(self.token.span, message)
    }

    /// At the start of an atom: a negation, or a relation that is written between its arguments.
    pub(super) fn refuse_foreign_atom(&mut self) -> Result<(), Fault> {
        if matches!(self.token.kind, TokenKind::Upper(_) | TokenKind::End | TokenKind::Keyword(_)) {
            return Ok(());
        }
        let second = self.ahead().next().filter(|second| !second.starts_line);
        let message = match (self.spelling(), second.map(|second| self.text_of(second))) {
            ("not" | "!" | "~" | "¬" | "\\", _) => NEGATION,
            (_, Some("::")) => "a name is followed by `:` here, not `::`",
            (_, Some("/=" | "!=" | "≠" | "/~" | "\\")) => DISEQUALITY,
            (_, Some("<" | ">" | "<=" | ">=" | "+" | "-" | "*" | "is")) => ARITHMETIC,
            (_, Some("~" | "=" | "==")) => {
                "equality is not built in; write `Same a b`, with `axiom Same a a`"
            }
            _ => return Ok(()),
        };
        Err(self.habit(message))
    }

    /// The error for a token that stands where a declaration should end or start.
    pub fn foreign_token(&self) -> Option<Fault> {
        Some(self.habit(match self.spelling() {
            "->" | "→" => {
                "an implication is written `=>`; a function type needs brackets, as in `C (a -> b)`"
            }
            ":-" | "<=" | "<-" => {
                "premises come first: `head :- a, b` is written `axiom (A, B) => Head`"
            }
            "?-" => "a query is written `auto Goal`, or `auto exists x . Goal x`",
            "::" => "a name is followed by `:` here, not `::`",
            "/=" | "!=" | "≠" => DISEQUALITY,
            "+" | "-" | "*" | "<" | ">" | ">=" => ARITHMETIC,
            "else" | "|" => IN_ORDER,
            "μ" | "µ" => INFINITE,
            "deriving" => {
                "`deriving` is read only in Haskell files: `prover prove File.hs --goal 'Eq T'`"
            }
            "." if !self.token.starts_line => "a declaration needs no full stop",
            _ if self.token.kind == TokenKind::Operator && !self.token.starts_line => {
                "an operator and its operands need brackets, as in `C (a :+ b)`"
            }
            _ => return None,
        }))
    }

    /// A line that is no declaration, and looks like a clause of Prolog or an equation of Haskell.
    pub fn foreign_declaration(&mut self) -> Option<Fault> {
        let line = Vec::from_iter(self.ahead().take_while(|token| !token.starts_line).take(200));
        let has = |text| line.iter().any(|&token| self.text_of(token) == text);
        let ends_in_stop = line.last().is_some_and(|last| last.kind == TokenKind::Mark("."));
        let message = if has(":-") || ends_in_stop {
            "this looks like Prolog: `p(X) :- q(X).` is written `axiom Q x => P x`"
        } else if self.is_word("newtype") || self.is_word("import") {
            "this looks like Haskell, which is read with a goal: `prover prove File.hs --goal 'Eq \
             T'`"
        } else if matches!(self.token.kind, TokenKind::Lower(_)) && has("=") && !has(":") {
            "a function has one equation, with variables as parameters; match with `f x = case x \
             of …`"
        } else {
            return self.foreign_token();
        };
        Some(self.foreign_token().unwrap_or(self.habit(message)))
    }

    /// `mu x . S x` in a term reads as two variables and a full stop.
    pub(super) fn refuse_infinite_term(&self, is_after_mu: bool) -> Result<(), Fault> {
        let is_mu = self.token.kind == TokenKind::Mark("μ") || is_after_mu;
        if is_mu { Err(self.habit(INFINITE)) } else { Ok(()) }
    }
}
