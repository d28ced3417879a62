//! Evidence as the paper writes it, with Gen and Inst left implicit.
//!
//! ```text
//! e ::= name | e e | \ a… . e | mu a . e | ( e ) | ( e : F )
//! ```

use super::{Parser, TokenKind};
use crate::base::{Fault, Span};
use crate::logic::{Binder, Ev, Evidence, Symbol};
use foldhash::HashMap;

/// A construct that waits for the evidence inside it.
struct Frame {
    open: Open,
    start: Span,
    /// The application that it is an argument of.
    function: Option<Ev>,
}

enum Open {
    Bracket,
    Lam(Symbol, Binder),
    Mu(Symbol, Binder),
}

/// Evidence that has been read in part.
#[derive(Default)]
struct PartialEvidence {
    frames: Vec<Frame>,
    /// How many of `frames` are brackets.
    brackets: u32,
    /// For each name, its binders, innermost last.
    bound: HashMap<Symbol, Vec<Binder>>,
    /// What has been read inside the innermost frame.
    application: Option<Ev>,
}

impl PartialEvidence {
    fn enter(&mut self, open: Open, start: Span) {
        self.frames.push(Frame { open, start, function: self.application.take() });
    }
}

impl Parser<'_> {
    /// Names that no binder explains are left as [`Evidence::Name`].
    pub fn evidence(&mut self) -> Result<Ev, Fault> {
        let mut state = PartialEvidence::default();
        loop {
            let has_ended = state.brackets == 0 && state.application.is_some() && self.is_offside();
            if !has_ended && self.evidence_operand(&mut state)? {
                continue;
            }
            let inner = state.application.ok_or_else(|| self.expected("evidence"))?;
            let Some(frame) = state.frames.pop() else { return Ok(inner) };
            let operand = self.close_frame(&mut state, &frame, inner)?;
            state.application = Some(self.applied(frame.function, operand));
        }
    }

    /// Reads a name, or what opens a construct. Returns whether one was next.
    fn evidence_operand(&mut self, state: &mut PartialEvidence) -> Result<bool, Fault> {
        if self.token.kind == TokenKind::Mark("μ") || self.spelling() == "mu" {
            let start = self.advance()?;
            self.bind_variable(state, Open::Mu, start, "a variable")?;
            self.expect(".")?;
        } else if self.token.kind == TokenKind::Mark("\\") {
            let start = self.advance()?;
            self.bind_variable(state, Open::Lam, start, "a variable")?;
            while !self.eat(".")? {
                self.bind_variable(state, Open::Lam, start, "`.`")?;
            }
        } else if let TokenKind::Lower(name) | TokenKind::Upper(name) = self.token.kind {
            let binder = state.bound.get(&name).and_then(|binders| binders.last());
            let evidence = binder.map_or(Evidence::Name(name), |&it| Evidence::Variable(it));
            let span = self.advance()?;
            let operand = self.problem.evidence.written(evidence, span);
            state.application = Some(self.applied(state.application, operand));
        } else if self.token.kind == TokenKind::Mark("(") {
            state.enter(Open::Bracket, self.advance()?);
            state.brackets += 1;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Reads a variable of the λ or the μ at `start`. If none is next, `what` was expected.
    fn bind_variable(
        &mut self,
        state: &mut PartialEvidence,
        construct: fn(Symbol, Binder) -> Open,
        start: Span,
        what: &str,
    ) -> Result<(), Fault> {
        let (TokenKind::Lower(name) | TokenKind::Upper(name)) = self.token.kind else {
            return Err(self.expected(what));
        };
        self.advance()?;
        let binder = self.problem.evidence.binder();
        state.bound.entry(name).or_default().push(binder);
        state.enter(construct(name, binder), start);
        Ok(())
    }

    fn close_frame(
        &mut self,
        state: &mut PartialEvidence,
        frame: &Frame,
        inner: Ev,
    ) -> Result<Ev, Fault> {
        let (evidence, name) = match frame.open {
            Open::Lam(name, binder) => (Evidence::Lam(binder, inner), name),
            Open::Mu(name, binder) => (Evidence::Mu(binder, inner), name),
            Open::Bracket => {
                state.brackets -= 1;
                return self.close_bracket(inner, frame.start);
            }
        };
        state.bound.get_mut(&name).and_then(Vec::pop);
        Ok(self.problem.evidence.written(evidence, frame.start.to(self.last)))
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
