//! TPTP's files, in the languages `cnf` and `fof`.

mod annotations;
mod formulas;
mod lexer;

pub use annotations::{Annotation, General};

use super::formula::Formula;
use super::language::TstpLanguage;
use crate::base::{Fault, Source, Span};
use lexer::{Lexer, TptpKind, spelling};
use std::ops::Range;

/// A formula as a file has it: `fof(name, role, formula, source)`.
pub struct Annotated<'a> {
    pub is_cnf: bool,
    pub name: String,
    /// Its role, without any subrole.
    pub role: &'a str,
    pub formula: Formula,
    pub source: Option<Annotation<'a>>,
    /// The span of its first word.
    pub span: Span,
    pub formula_span: Span,
}

pub struct Include {
    pub file: String,
    /// The names of the formulas to take, if not all.
    pub selection: Option<Vec<String>>,
    pub span: Span,
}

pub enum Item<'a> {
    Annotated(Annotated<'a>),
    Include(Include),
}

pub struct Parser<'a> {
    lexer: Lexer<'a>,
    /// Outside these bytes, a line that starts no item is a prover's message.
    strict: Range<usize>,
}

impl<'a> Parser<'a> {
    pub fn for_problem(source: &'a Source) -> Self {
        Parser { lexer: Lexer::new(source), strict: 0..source.text.len() }
    }

    /// Some provers print messages around a proof with no sign of a comment. Those are skipped if
    /// the proof stands between the usual two lines.
    pub fn for_proof(source: &'a Source) -> Self {
        let text = &source.text;
        let start = text.find("SZS output start").and_then(|at| Some(at + text[at..].find('\n')?));
        let end = text.rfind("SZS output end").and_then(|at| text[..at].rfind('\n'));
        let strict = start.unwrap_or(0)..end.unwrap_or(text.len());
        Parser { lexer: Lexer::new(source), strict }
    }

    pub fn item(&mut self, language: &mut TstpLanguage) -> Result<Option<Item<'a>>, Fault> {
        let item = loop {
            match self.lexer.token {
                "" => return Ok(None),
                "cnf" | "fof" => break Item::Annotated(self.annotated(language)?),
                "include" => break Item::Include(self.include()?),
                other @ ("tff" | "tcf" | "thf" | "tpi") => {
                    let message = format!(
                        "`{other}` formulas are not read, only `cnf` and `fof`; this says nothing \
                         of the proof"
                    );
                    return Err(Fault::limit(self.lexer.span(), message));
                }
                _ if !self.strict.contains(&self.lexer.start) => self.lexer.skip_line(),
                _ => return Err(self.lexer.expected("`cnf`, `fof` or `include`")),
            }
        };
        self.lexer.expect(")")?;
        self.lexer.expect(".")?;
        Ok(Some(item))
    }

    fn word(&mut self, what: &str) -> Result<&'a str, Fault> {
        match self.lexer.kind {
            TptpKind::Symbol | TptpKind::Variable => Ok(self.lexer.advance()),
            _ => Err(self.lexer.expected(what)),
        }
    }

    fn annotation_after(&mut self, sign: &str) -> Result<Option<Annotation<'a>>, Fault> {
        self.lexer.eat(sign).then(|| Annotation::parse(&mut self.lexer)).transpose()
    }

    fn annotated(&mut self, language: &mut TstpLanguage) -> Result<Annotated<'a>, Fault> {
        let span = self.lexer.span();
        let is_cnf = self.lexer.advance() == "cnf";
        self.lexer.expect("(")?;
        let name = spelling(self.word("a name")?).into_owned();
        self.lexer.expect(",")?;
        let role = self.word("a role")?;
        let _subrole = self.annotation_after("-")?;
        // A subrole that is a number is one token with its `-`.
        if self.lexer.token.starts_with('-') {
            self.lexer.advance();
        }
        self.lexer.expect(",")?;
        let start = self.lexer.span().start;
        let formula = formulas::formula(&mut self.lexer, language)?;
        let formula_span = Span { start, end: self.lexer.span().start };
        let source = self.annotation_after(",")?;
        let _useful_info = self.annotation_after(",")?;
        Ok(Annotated { is_cnf, name, role, formula, source, span, formula_span })
    }

    fn include(&mut self) -> Result<Include, Fault> {
        let span = self.lexer.span();
        self.lexer.advance();
        self.lexer.expect("(")?;
        let file = unquoted(self.word("a file")?);
        let mut selection = None;
        if self.lexer.eat(",") && !self.lexer.eat("*") {
            if self.lexer.token != "[" {
                return Err(self.lexer.expected("`*` or a list of names"));
            }
            let names = Annotation::parse(&mut self.lexer)?;
            let names = names.whole().arguments();
            selection = Some(names.iter().map(|name| name.text().to_owned()).collect());
        }
        if self.lexer.eat(",") {
            let message =
                "an include into a name space is not read; this says nothing of the proof";
            return Err(Fault::limit(self.lexer.span(), message));
        }
        Ok(Include { file, selection, span })
    }
}

/// The text that a word in single quotes stands for.
fn unquoted(token: &str) -> String {
    let inner = token.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(token);
    let pieces = Vec::from_iter(inner.split(r"\\").map(|piece| piece.replace(r"\'", "'")));
    pieces.join(r"\")
}
