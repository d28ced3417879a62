//! The grammar of expressions, with layout.
//!
//! ```text
//! e ::= x | K | e e | ( e ) | \ x… . e | let x y… = e; … in e | case e of p -> e; …
//! p ::= x | _ | K p… | ( p )
//! ```

use super::syntax::{Binding, CaseArm, Expr, Expression, Program};
use crate::asl::read::{Named, Parser, TokenKind};
use crate::base::{Fault, Span};

/// A construct that waits for an expression.
enum Open {
    Bracket,
    Lambda(Vec<Expr>),
    Scrutinee,
    Alternative { scrutinee: Expr, done: Vec<CaseArm>, pattern: Expr },
    Value { done: Vec<Binding>, variable: Expr, parameters: Vec<Expr> },
    Body(Vec<Binding>),
}

struct Frame {
    open: Open,
    start: Span,
    /// The application that the construct is an argument of, and the margin around it.
    function: Option<Expr>,
    margin: u32,
}

impl Program {
    pub(super) fn expression(&mut self, parser: &mut Parser) -> Result<Expr, Fault> {
        let mut frames = Vec::<Frame>::new();
        let mut application = None;
        let outermost = parser.margin;
        // After a λ, a `let` or a `case`, nothing more can be applied.
        let mut closed = false;
        loop {
            let start = parser.token.span;
            let margin = parser.margin;
            if !closed && (application.is_none() || !parser.is_offside()) {
                if let Some(name) = self.name_expression(parser)? {
                    application = Some(self.applied(application, name, start));
                    continue;
                } else if let Some(open) = self.open(parser)? {
                    frames.push(Frame { open, start, function: application.take(), margin });
                    continue;
                }
            }
            let inner = application.take().ok_or_else(|| parser.expected("an expression"))?;
            let Some(mut frame) = frames.pop() else {
                if closed && parser.token.starts_line && parser.token.column > outermost {
                    return Err(Fault::input(
                        start,
                        "this line does not start in the column of its block",
                    ));
                }
                return Ok(inner);
            };
            closed = !matches!(frame.open, Open::Bracket);
            match self.resume(parser, &mut frame, inner, outermost)? {
                Some(whole) => {
                    parser.margin = frame.margin;
                    if closed {
                        self.spans[whole] = frame.start.to(parser.last);
                    }
                    application = Some(self.applied(frame.function, whole, parser.last));
                }
                None => {
                    closed = false;
                    frames.push(frame);
                }
            }
        }
    }

    fn open(&mut self, parser: &mut Parser) -> Result<Option<Open>, Fault> {
        Ok(Some(if parser.eat("(")? {
            parser.margin = 0;
            Open::Bracket
        } else if parser.eat("\\")? {
            let mut parameters = vec![self.variable(parser, "a variable")?];
            while !parser.eat(".")? && !parser.eat("->")? {
                parameters.push(self.variable(parser, "a variable or `.`")?);
            }
            Open::Lambda(parameters)
        } else if parser.eat("case")? {
            Open::Scrutinee
        } else if parser.eat("let")? {
            parser.margin = parser.token.column;
            let (variable, parameters) = self.left_hand_side(parser)?;
            Open::Value { done: Vec::new(), variable, parameters }
        } else {
            return Ok(None);
        }))
    }

    /// Gives `inner` to the construct. Returns it if that finishes it.
    fn resume(
        &mut self,
        parser: &mut Parser,
        frame: &mut Frame,
        inner: Expr,
        outermost: u32,
    ) -> Result<Option<Expr>, Fault> {
        frame.open = match std::mem::replace(&mut frame.open, Open::Bracket) {
            Open::Bracket => return parser.expect(")").map(|_| Some(inner)),
            Open::Lambda(parameters) => return Ok(Some(self.lambdas(&parameters, inner))),
            Open::Body(bindings) => {
                return Ok(Some(self.add(Expression::Let(bindings, inner), frame.start)));
            }
            Open::Scrutinee => {
                parser.expect("of")?;
                if parser.token.starts_line && parser.token.column <= outermost {
                    return Err(parser.expected("an indented alternative"));
                }
                parser.margin = parser.token.column;
                Open::Alternative {
                    scrutinee: inner,
                    done: Vec::new(),
                    pattern: self.pattern(parser)?,
                }
            }
            Open::Alternative { scrutinee, mut done, pattern } => {
                done.push(CaseArm { pattern, body: inner });
                if !parser.next_item()? {
                    return Ok(Some(self.add(Expression::Case(scrutinee, done), frame.start)));
                }
                Open::Alternative { scrutinee, done, pattern: self.pattern(parser)? }
            }
            Open::Value { mut done, variable, parameters } => {
                done.push(Binding { variable, value: self.lambdas(&parameters, inner) });
                if parser.next_item()? {
                    let (variable, parameters) = self.left_hand_side(parser)?;
                    Open::Value { done, variable, parameters }
                } else {
                    parser.expect("in")?;
                    parser.margin = frame.margin;
                    Open::Body(done)
                }
            }
        };
        Ok(None)
    }

    /// Reads a pattern and its `->`.
    fn pattern(&mut self, parser: &mut Parser) -> Result<Expr, Fault> {
        let mut outer = Vec::new();
        let mut application = None;
        loop {
            let operand = if let Some(name) = self.name_expression(parser)? {
                name
            } else if parser.eat("(")? {
                outer.push(application.take());
                continue;
            } else {
                let pattern = application.ok_or_else(|| parser.expected("a pattern"))?;
                let Some(function) = outer.pop() else {
                    return parser.expect("->").map(|_| pattern);
                };
                parser.expect(")")?;
                application = function;
                pattern
            };
            if let Some(function) =
                application.filter(|&f| matches!(self.get(f), Expression::Variable(_)))
            {
                return Err(Fault::input(
                    self.span(function),
                    "expected a constructor, which starts with a capital",
                ));
            }
            application = Some(self.applied(application, operand, parser.last));
        }
    }

    /// Reads `name x… =`, and returns the name and the parameters.
    pub(super) fn left_hand_side(
        &mut self,
        parser: &mut Parser,
    ) -> Result<(Expr, Vec<Expr>), Fault> {
        let variable = self.variable(parser, "a lower-case name")?;
        let mut parameters = Vec::new();
        while !parser.eat("=")? {
            parameters.push(self.variable(parser, "`=`")?);
        }
        Ok((variable, parameters))
    }

    fn variable(&mut self, parser: &mut Parser, what: &str) -> Result<Expr, Fault> {
        let Named { symbol: name, span } = parser.lower(what)?;
        Ok(self.add(Expression::Variable(name), span))
    }

    fn name_expression(&mut self, parser: &mut Parser) -> Result<Option<Expr>, Fault> {
        let expression = match parser.token.kind {
            TokenKind::Lower(name) => Expression::Variable(name),
            TokenKind::Upper(name) => Expression::Constructor(name),
            _ => return Ok(None),
        };
        Ok(Some(self.add(expression, parser.advance()?)))
    }

    fn applied(&mut self, function: Option<Expr>, argument: Expr, end: Span) -> Expr {
        function.map_or(argument, |f| self.add(Expression::App(f, argument), self.span(f).to(end)))
    }

    pub(super) fn lambdas(&mut self, parameters: &[Expr], body: Expr) -> Expr {
        parameters.iter().rfold(body, |body, &parameter| {
            self.add(Expression::Lambda(parameter, body), self.span(parameter).to(self.span(body)))
        })
    }
}
