//! A file: declarations of the logic, mixed with those of the functional language.

use super::{Kind, Parser, Written, scope};
use crate::base::{Fault, Source, Span};
use crate::logic::{Axiom, Clause, Goal, Problem, Symbol};
use crate::program::Program;

pub fn parse_file(source: &Source) -> Result<(Problem, Program), Fault> {
    let (mut problem, mut program) = (Problem::default(), Program::default());
    let whole = Span { start: 0, end: source.text.len() as u32 };
    let mut parser = Parser::new(&mut problem, &source.text, whole)?;
    // The first axiom that quantifies, explicitly, a variable of its premises alone.
    let mut unsearchable = None;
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
                unsearchable = unsearchable.or(parser.add_axiom(name, &written, start)?);
            }
            Kind::Keyword(keyword @ ("lemma" | "auto" | "proof")) => {
                parser.goal(keyword, private)?
            }
            _ => unsearchable = unsearchable.or(program.parse_declaration(&mut parser)?),
        }
        if !parser.token.starts_line {
            return Err(parser.expected("the end of the declaration"));
        }
    }
    if let Some(fault) = unsearchable
        && (!program.is_empty() || problem.goals.iter().any(|goal| goal.proof.is_none()))
    {
        return Err(fault);
    }
    scope::resolve_names(&mut problem)?;
    Ok((problem, program))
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

    /// Resolution by matching cannot use an axiom with a variable of its premises alone. That is
    /// an error, unless the variable is quantified explicitly: then the fault is returned, to be
    /// raised if the file asks for a search.
    pub fn add_axiom(
        &mut self,
        name: Option<Symbol>,
        written: &Written,
        start: Span,
    ) -> Result<Option<Fault>, Fault> {
        let Problem { store, axioms, .. } = self.problem;
        let name = name.unwrap_or_else(|| store.names.intern(&format!("Ax{}", axioms.len())));
        axioms.push(Axiom { name, formula: written.formula, span: start.to(written.span) });
        let Some(index) = Clause::of(store, written.formula).existential_variable(store) else {
            return Ok(None);
        };
        let (variable, span) = written.variables(store)[index as usize];
        let message =
            format!("the variable `{}` occurs only in a premise", store.show_name(variable));
        let fault = Fault::input(span, message);
        if (index as usize) < written.free.len() { Err(fault) } else { Ok(Some(fault)) }
    }

    fn goal(&mut self, keyword: &str, private: bool) -> Result<(), Fault> {
        let start = self.advance()?;
        let name = self.optional_name()?;
        if keyword == "proof" && name.is_none() {
            return Err(self.expected("a name and `:`"));
        }
        let written = self.formula()?;
        let proof = if keyword == "proof" {
            Some(self.expect("=").and_then(|_| self.evidence())?)
        } else {
            None
        };
        let Problem { store, goals, .. } = self.problem;
        let name = name.unwrap_or_else(|| store.names.intern(&format!("goal{}", goals.len())));
        goals.push(Goal { proof, private, ..written.goal(store, name, start) });
        Ok(())
    }
}

impl Written {
    pub fn goal(&self, store: &crate::logic::Store, name: Symbol, start: Span) -> Goal {
        let mut variables: Vec<Symbol> = self.variables(store).into_iter().map(|v| v.0).collect();
        // Names are for reports, where two variables must not look alike.
        let mut seen = foldhash::HashSet::default();
        variables
            .truncate(variables.iter().take(26).take_while(|&&name| seen.insert(name)).count());
        let span = start.to(self.span);
        Goal { name, formula: self.formula, variables, span, proof: None, private: false }
    }
}
