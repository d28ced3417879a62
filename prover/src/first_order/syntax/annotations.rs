//! Parses TPTP's general terms, of which annotations are made. Nothing here recurses.

use super::lexer::{Lexer, TptpKind, spelling};
use crate::base::{Fault, Span};
use std::borrow::Cow;

/// These hold a formula or a term, which no check needs.
const QUOTING: [&str; 6] = ["$cnf", "$fof", "$fot", "$tff", "$tcf", "$thf"];

struct GeneralNode<'a> {
    /// The name at its head, which for a list is `[`.
    text: Cow<'a, str>,
    arguments: Vec<usize>,
    span: Span,
}

/// A general term with all its parts, each after its arguments.
pub struct Annotation<'a> {
    entries: Vec<GeneralNode<'a>>,
}

/// A part of an [`Annotation`]. Of `a : b`, only `a` is kept.
#[derive(Clone, Copy)]
pub struct General<'a> {
    annotation: &'a Annotation<'a>,
    index: usize,
}

impl<'a> General<'a> {
    fn entry(self) -> &'a GeneralNode<'a> {
        &self.annotation.entries[self.index]
    }

    pub fn text(self) -> &'a str {
        &self.entry().text
    }

    pub fn span(self) -> Span {
        self.entry().span
    }

    pub fn is_list(self) -> bool {
        self.text() == "["
    }

    /// Those of a function, or the elements of a list.
    pub fn arguments(self) -> Vec<General<'a>> {
        self.entry().arguments.iter().map(|&index| General { index, ..self }).collect()
    }
}

/// What waits for the general term to its right.
enum Open<'a> {
    Arguments(GeneralNode<'a>),
    /// The `a` of `a : b`.
    Colon(GeneralNode<'a>),
}

impl<'a> Annotation<'a> {
    pub fn whole(&'a self) -> General<'a> {
        General { annotation: self, index: self.entries.len() - 1 }
    }

    pub fn parse(lexer: &mut Lexer<'a>) -> Result<Self, Fault> {
        let mut entries = Vec::new();
        let mut open = Vec::new();
        loop {
            let is_list = lexer.token == "[";
            if !is_list && !matches!(lexer.kind, TptpKind::Symbol | TptpKind::Variable) {
                return Err(lexer.expected("a term"));
            }
            let span = lexer.span();
            let mut done =
                GeneralNode { text: spelling(lexer.advance()), arguments: Vec::new(), span };
            if QUOTING.contains(&&*done.text) {
                skip_brackets(lexer)?;
            } else if (is_list && !lexer.eat("]")) || (!is_list && lexer.eat("(")) {
                if done.text == "fof" || done.text == "cnf" {
                    skip_to_source(lexer)?;
                }
                open.push(Open::Arguments(done));
                continue;
            }
            loop {
                if lexer.eat(":") {
                    open.push(Open::Colon(done));
                    break;
                }
                done = match open.pop() {
                    None => {
                        entries.push(done);
                        return Ok(Annotation { entries });
                    }
                    Some(Open::Colon(left)) => left,
                    Some(Open::Arguments(mut parent)) => {
                        parent.arguments.push(entries.len());
                        entries.push(done);
                        if lexer.eat(",") {
                            open.push(Open::Arguments(parent));
                            break;
                        }
                        lexer.expect(if parent.text == "[" { "]" } else { ")" })?;
                        if parent.text == "fof" || parent.text == "cnf" {
                            lexer.eat(".");
                        }
                        parent
                    }
                };
            }
        }
    }
}

fn skip_brackets(lexer: &mut Lexer) -> Result<(), Fault> {
    lexer.expect("(")?;
    skip_past(lexer, ")")
}

/// PyRes may print a whole step where its name belongs. It is taken as the inference that made it.
fn skip_to_source(lexer: &mut Lexer) -> Result<(), Fault> {
    ["name", "role", "formula"].iter().try_for_each(|_| skip_past(lexer, ","))
}

/// Goes past the next `sign` that is not in brackets.
fn skip_past(lexer: &mut Lexer, sign: &str) -> Result<(), Fault> {
    let mut open = 0_usize;
    while open > 0 || !lexer.eat(sign) {
        let is_stray = open == 0 && matches!(lexer.token, ")" | "]");
        if is_stray || matches!(lexer.kind, TptpKind::End | TptpKind::Broken(_)) {
            return Err(lexer.expected(&format!("`{sign}`")));
        }
        match lexer.advance() {
            "(" | "[" => open += 1,
            ")" | "]" => open -= 1,
            _ => {}
        }
    }
    Ok(())
}
