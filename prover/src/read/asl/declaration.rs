//! A file: declarations of the logic, mixed with those of the functional language.

use super::{Kind, Parser, Written};
use crate::base::{Fault, Source, Span};
use crate::logic::{Axiom, AxiomId, Builder, Goal, Problem, Store, Symbol, Task};

/// `other` reads each declaration that is not of the logic.
pub fn parse_file(
    source: &Source,
    mut other: impl FnMut(&mut Parser) -> Result<(), Fault>,
) -> Result<Problem, Fault> {
    let mut builder = Builder::default();
    let mut parser = Parser::new(&mut builder, &source.text, source.span(0..source.text.len()))?;
    parser.module_header()?;
    while parser.token.kind != Kind::End {
        parser.margin = parser.token.column;
        let private = parser.spelling() == "private" && parser.second_is(Kind::Keyword("proof"));
        if private {
            parser.advance()?;
        }
        match parser.token.kind {
            Kind::Keyword("axiom") => {
                let start = parser.advance()?;
                let (name, written) = (parser.optional_name()?, parser.formula()?);
                parser.add_axiom(name, &written, start);
            }
            Kind::Keyword(keyword @ ("lemma" | "auto" | "proof")) => {
                parser.goal(keyword, private)?
            }
            _ => other(&mut parser)?,
        }
        if !parser.token.starts_line {
            return Err(parser.expected("the end of the declaration"));
        }
    }
    builder.finish()
}

impl Parser<'_> {
    fn module_header(&mut self) -> Result<(), Fault> {
        if self.eat("module")? {
            while self.token.kind != Kind::End && !self.eat("where")? {
                match self.token.kind {
                    Kind::Lower(_) | Kind::Upper(_) | Kind::Mark(".") => self.advance()?,
                    Kind::Keyword(_) if !self.token.starts_line => self.advance()?,
                    _ => return Err(self.expected("`where`")),
                };
            }
        }
        Ok(())
    }

    /// `name :`. Even a keyword can be a name here, since any name can appear in a statement.
    fn optional_name(&mut self) -> Result<Option<Symbol>, Fault> {
        if matches!(self.token.kind, Kind::Mark(_) | Kind::End) || !self.second_is(Kind::Mark(":"))
        {
            return Ok(None);
        }
        let name = match self.token.kind {
            Kind::Lower(name) | Kind::Upper(name) => name,
            _ if self.spelling() == "∀" => return Err(self.expected("a name")),
            _ => {
                let keyword = self.spelling();
                self.problem.store.names.intern(keyword)
            }
        };
        self.advance()?;
        self.advance()?;
        Ok(Some(name))
    }

    pub fn add_axiom(&mut self, name: Option<Symbol>, written: &Written, start: Span) -> AxiomId {
        let name = name.unwrap_or_else(|| self.problem.next_axiom_name());
        self.problem.axiom(Axiom::written(name, written.formula, start.to(written.span)))
    }

    fn goal(&mut self, keyword: &str, private: bool) -> Result<(), Fault> {
        let start = self.advance()?;
        let name = self.optional_name()?;
        if keyword == "proof" && name.is_none() {
            return Err(self.expected("a name and `:`"));
        }
        let written = self.formula()?;
        let task = if keyword == "proof" {
            Task::Check(self.expect("=").and_then(|_| self.evidence())?)
        } else {
            Task::Search
        };
        let name = name.unwrap_or_else(|| self.problem.next_goal_name());
        let goal = written.goal(&self.problem.store, name, start);
        self.problem.goal(Goal { task, private, ..goal });
        Ok(())
    }
}

impl Written {
    pub fn goal(&self, store: &Store, name: Symbol, start: Span) -> Goal {
        let mut variables: Vec<Symbol> = self.variables(store).into_iter().map(|v| v.0).collect();
        // Names are for reports, where two variables must not look alike.
        let mut seen = foldhash::HashSet::default();
        variables
            .truncate(variables.iter().take(26).take_while(|&&name| seen.insert(name)).count());
        let span = start.to(self.span);
        Goal { variables, ..Goal::new(name, self.formula, span) }
    }
}
