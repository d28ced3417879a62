//! Terms, types and formulas.
//!
//! ```text
//! F ::= forall x… . F | G, …, G => F | G        G ::= P t… | ( F, …, F )
//! t ::= x | K | t t | ( t, …, t ) | [ t ] | t -> t
//! ```

use super::{Kind, Parser};
use crate::base::{Fault, Span};
use crate::logic::{ARROW, Node, Store, Symbol, Term, Terms};
use foldhash::HashMap;

/// A formula as it was written.
pub struct Written {
    /// Its free variables are quantified outermost, in order of first occurrence.
    pub formula: Term,
    pub span: Span,
    pub free: Vec<(Symbol, Span)>,
    /// The variables of its own quantifiers, in source order.
    pub binders: Vec<(Symbol, Span)>,
    /// Each constant that stands for a term, and each that stands for a predicate.
    pub constants: Vec<(Symbol, Span)>,
    pub predicates: Vec<(Symbol, Span)>,
}

impl Written {
    /// The variables that opening the formula turns into eigenvariables, in that order.
    pub fn variables(&self, store: &Store) -> Vec<(Symbol, Span)> {
        let mut variables = self.free.clone();
        if self.binders.is_empty() {
            return variables;
        }
        let mut names = self.free.iter().chain(&self.binders);
        variables.clear();
        let mut todo = vec![(self.formula, true)];
        while let Some((formula, outermost)) = todo.pop() {
            match store.node(formula) {
                Node::Forall(body) => {
                    variables.extend(names.next().filter(|_| outermost));
                    todo.push((body, outermost));
                }
                Node::Implies(premise, rest) => todo.extend([(rest, outermost), (premise, false)]),
                _ => {}
            }
        }
        variables
    }
}

#[derive(Default)]
struct Scope {
    free: Vec<(Symbol, Span)>,
    binders: Vec<(Symbol, Span)>,
    constants: Vec<(Symbol, Span)>,
    predicates: Vec<(Symbol, Span)>,
    /// The free variables past the first few, which are searched for in `free`.
    many_free: HashMap<Symbol, u32>,
    /// For each bound name, the depths of its binders.
    bound: HashMap<Symbol, Vec<u32>>,
    depth: u32,
}

enum Open {
    Forall(Vec<Symbol>),
    Premises(Terms),
    Bracket(Terms),
    /// Premises with commas and no brackets.
    Listed(Terms),
}

/// A term in brackets, or the outermost one.
#[derive(Default)]
struct Nest {
    closer: Option<&'static str>,
    components: Terms,
    arrows: Terms,
    application: Option<Term>,
}

impl Parser<'_> {
    pub fn formula(&mut self) -> Result<Written, Fault> {
        self.written(None)
    }

    /// A type with an optional context, as the formula `C1 ⇒ … ⇒ Cn ⇒ t`.
    pub fn signature(&mut self) -> Result<Written, Fault> {
        let (margin, first) = (self.margin, self.token);
        let (mut depth, mut contexts) = (0_i64, 0);
        let inside = |token: &super::lexer::Token| !(token.starts_line && token.column <= margin);
        for token in std::iter::once(first).chain(self.ahead().take_while(inside)) {
            match token.kind {
                Kind::Mark("(") => depth += 1,
                Kind::Mark(")") => depth -= 1,
                Kind::Mark("=>") if depth == 0 => contexts += 1,
                Kind::Mark(";" | "=" | "::") => break,
                _ => {}
            }
        }
        self.written(Some(contexts))
    }

    /// With `contexts`, a type follows that many outermost `=>`.
    fn written(&mut self, mut contexts: Option<u32>) -> Result<Written, Fault> {
        let (start, mut scope) = (self.token.span, Scope::default());
        let (mut open, mut brackets) = (Vec::new(), 0_u32);
        let body = 'operand: loop {
            let mut group = Terms::new();
            if self.eat("forall")? {
                open.push(Open::Forall(self.quantified_variables(&mut scope)?));
                continue;
            } else if contexts == Some(0) {
                group.push(self.term(&mut scope, None, false)?);
            } else if self.eat("(")? {
                if !self.eat(")")? {
                    open.push(Open::Bracket(group));
                    brackets += 1;
                    continue;
                }
            } else if self.token.span != start || self.token.kind != Kind::Mark("=>") {
                let (name, span) = self.upper("a predicate")?;
                scope.predicates.push((name, span));
                let predicate = self.problem.store.make(Node::Const(name));
                group.push(self.term(&mut scope, Some(predicate), brackets > 0)?);
            }
            loop {
                if let Some(Open::Listed(mut all)) =
                    open.pop_if(|top| matches!(top, Open::Listed(_)))
                {
                    all.extend(group);
                    group = all;
                }
                if brackets == 0 && contexts != Some(0) && self.eat(",")? {
                    open.push(Open::Listed(group));
                    continue 'operand;
                } else if contexts != Some(0) && self.eat("=>")? {
                    contexts = contexts.map(|count| count - u32::from(brackets == 0));
                    open.push(Open::Premises(group));
                    continue 'operand;
                }
                let [mut formula] = group[..] else { return Err(self.expected("`=>`")) };
                group = loop {
                    match open.pop() {
                        None => break 'operand formula,
                        Some(Open::Listed(_)) => return Err(self.expected("`=>`")),
                        Some(Open::Premises(all)) => {
                            formula = self.problem.store.implies(&all, formula)
                        }
                        Some(Open::Forall(names)) => {
                            formula = self.problem.store.forall(names.len() as u32, formula);
                            scope.unbind(&names);
                        }
                        Some(Open::Bracket(mut all)) => {
                            all.push(formula);
                            if self.eat(",")? {
                                open.push(Open::Bracket(all));
                                continue 'operand;
                            }
                            self.expect(")")?;
                            brackets -= 1;
                            break all;
                        }
                    }
                };
            }
        };
        let Scope { free, binders, constants, predicates, .. } = scope;
        let formula = self.problem.store.quantify(&Vec::from_iter(0..free.len() as u32), body);
        Ok(Written { formula, span: start.to(self.last), free, binders, constants, predicates })
    }

    fn quantified_variables(&mut self, scope: &mut Scope) -> Result<Vec<Symbol>, Fault> {
        let mut names = Vec::new();
        while names.is_empty() || !self.eat(".")? {
            let (name, span) =
                self.lower(if names.is_empty() { "a variable" } else { "a variable or `.`" })?;
            scope.bound.entry(name).or_default().push(scope.depth);
            scope.binders.push((name, span));
            scope.depth += 1;
            names.push(name);
        }
        Ok(names)
    }

    /// The arguments of `predicate`, or without one, a type.
    fn term(
        &mut self,
        scope: &mut Scope,
        predicate: Option<Term>,
        bracketed: bool,
    ) -> Result<Term, Fault> {
        let (mut nest, mut outer) =
            (Nest { application: predicate, ..Nest::default() }, Vec::new());
        loop {
            let ended =
                !bracketed && outer.is_empty() && nest.application.is_some() && self.is_offside();
            let operand = match self.token.kind {
                Kind::Upper(name) if !ended => {
                    scope.constants.push((name, self.advance()?));
                    self.problem.store.make(Node::Const(name))
                }
                Kind::Lower(name) if !ended => {
                    let span = self.advance()?;
                    let anonymous = self.problem.store.names.text(name) == "_";
                    self.problem.store.make(scope.variable(name, span, anonymous))
                }
                Kind::Mark(opener @ ("(" | "[")) if !ended => {
                    self.advance()?;
                    if opener == "(" && self.eat(")")? {
                        self.sugar(scope, "Unit", &[])
                    } else {
                        let closer = Some(if opener == "(" { ")" } else { "]" });
                        outer
                            .push(std::mem::replace(&mut nest, Nest { closer, ..Nest::default() }));
                        continue;
                    }
                }
                _ => {
                    let mut term =
                        nest.application.take().ok_or_else(|| self.expected("a term"))?;
                    if (predicate.is_none() || nest.closer.is_some()) && self.eat("->")? {
                        nest.arrows.push(term);
                        continue;
                    }
                    while let Some(from) = nest.arrows.pop() {
                        term = self.sugar(scope, ARROW, &[from, term]);
                    }
                    let Some(closer) = nest.closer else { return Ok(term) };
                    nest.components.push(term);
                    if closer == ")" && self.eat(",")? {
                        continue;
                    }
                    self.expect(closer)?;
                    let components =
                        std::mem::replace(&mut nest, outer.pop().unwrap_or_default()).components;
                    match components.len() {
                        _ if closer == "]" => self.sugar(scope, "List", &components),
                        1 => term,
                        2 => self.sugar(scope, "Pair", &components),
                        count => self.sugar(scope, &format!("Tuple{count}"), &components),
                    }
                }
            };
            let store = &mut self.problem.store;
            nest.application =
                Some(nest.application.map_or(operand, |f| store.apply(f, &[operand])));
        }
    }

    fn sugar(&mut self, scope: &mut Scope, name: &str, arguments: &[Term]) -> Term {
        let store = &mut self.problem.store;
        scope.constants.push((store.names.intern(name), self.last));
        let head = store.constant(name);
        store.apply(head, arguments)
    }
}

impl Scope {
    /// Each `_` is a variable of its own.
    fn variable(&mut self, name: Symbol, span: Span, anonymous: bool) -> Node {
        const FEW: usize = 8;
        if let Some(depth) = self.bound.get(&name).and_then(|depths| depths.last()) {
            return Node::Bound(self.depth - 1 - depth);
        }
        let among_few = self.free.iter().take(FEW).position(|free| free.0 == name);
        let known = among_few.map(|place| place as u32).or(self.many_free.get(&name).copied());
        Node::Eigen(known.filter(|_| !anonymous).unwrap_or_else(|| {
            let level = self.free.len() as u32;
            self.free.push((name, span));
            self.many_free.extend((self.free.len() > FEW).then_some((name, level)));
            level
        }))
    }

    fn unbind(&mut self, names: &[Symbol]) {
        for name in names {
            self.bound.get_mut(name).and_then(Vec::pop);
            self.depth -= 1;
        }
    }
}
