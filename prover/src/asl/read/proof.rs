//! Evidence as the paper writes it, with Gen and Inst left implicit.
//!
//! ```text
//! e ::= name | e e | \ a… . e | mu a . e | ( e ) | ( e : F )
//! ```

use super::{Kind, Parser};
use crate::base::{Fault, Span};
use crate::logic::{Binder, Ev, Evidence, Symbol};
use foldhash::HashMap;

enum Open {
    Bracket(Span),
    Lam(Symbol, Binder, Span),
    Mu(Symbol, Binder, Span),
}

impl Parser<'_> {
    /// Names that no binder explains are left as [`Evidence::Name`].
    pub fn evidence(&mut self) -> Result<Ev, Fault> {
        // Each open construct, with the application that it is an argument of.
        let mut open: Vec<(Open, Option<Ev>)> = Vec::new();
        let mut bound = HashMap::<Symbol, Vec<Binder>>::default();
        let mut application = None;
        let mut brackets = 0_u32;
        loop {
            let ended = brackets == 0 && application.is_some() && self.is_offside();
            let is_mu = self.token.kind == Kind::Mark("μ") || self.spelling() == "mu";
            let operand = match self.token.kind {
                kind if !ended && (is_mu || kind == Kind::Mark("\\")) => {
                    let start = self.advance()?;
                    let before = open.len();
                    while open.len() == before || !self.eat(".")? {
                        let (Kind::Lower(name) | Kind::Upper(name)) = self.token.kind else {
                            return Err(self.expected(if open.len() == before {
                                "a variable"
                            } else {
                                "`.`"
                            }));
                        };
                        if is_mu && open.len() > before {
                            return Err(self.expected("`.`"));
                        }
                        self.advance()?;
                        let binder = self.problem.evidence.binder();
                        bound.entry(name).or_default().push(binder);
                        let construct = if is_mu { Open::Mu } else { Open::Lam };
                        open.push((construct(name, binder, start), application.take()));
                    }
                    continue;
                }
                Kind::Lower(name) | Kind::Upper(name) if !ended => {
                    let binder = bound.get(&name).and_then(|binders| binders.last());
                    let evidence = binder.map_or(Evidence::Name(name), |&b| Evidence::Variable(b));
                    let span = self.advance()?;
                    self.problem.evidence.written(evidence, span)
                }
                Kind::Mark("(") if !ended => {
                    open.push((Open::Bracket(self.advance()?), application.take()));
                    brackets += 1;
                    continue;
                }
                _ => {
                    let inner = application.ok_or_else(|| self.expected("evidence"))?;
                    let Some((construct, outer)) = open.pop() else { return Ok(inner) };
                    application = outer;
                    let (evidence, name, start) = match construct {
                        Open::Lam(name, binder, start) => {
                            (Evidence::Lam(binder, inner), name, start)
                        }
                        Open::Mu(name, binder, start) => (Evidence::Mu(binder, inner), name, start),
                        Open::Bracket(start) => {
                            brackets -= 1;
                            let operand = self.close_bracket(inner, start)?;
                            application = Some(self.applied(application, operand));
                            continue;
                        }
                    };
                    bound.get_mut(&name).and_then(Vec::pop);
                    self.problem.evidence.written(evidence, start.to(self.last))
                }
            };
            application = Some(self.applied(application, operand));
        }
    }

    fn close_bracket(&mut self, mut inner: Ev, start: Span) -> Result<Ev, Fault> {
        if self.eat_colon()? {
            let margin = std::mem::take(&mut self.margin);
            let written = self.formula()?;
            self.margin = margin;
            let annotated = Evidence::Annotated(inner, written.formula, written.free.len() as u32);
            inner = self.problem.evidence.written(annotated, written.span);
        }
        let end = self.expect(")")?;
        self.problem.evidence.widen(inner, start.to(end));
        Ok(inner)
    }

    fn applied(&mut self, function: Option<Ev>, argument: Ev) -> Ev {
        let Some(function) = function else { return argument };
        let arena = &mut self.problem.evidence;
        let span = arena.span(function).unwrap_or(self.last).to(self.last);
        arena.written(Evidence::App(function, argument), span)
    }
}
