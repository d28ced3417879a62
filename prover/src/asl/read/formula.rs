//! Formulas.
//!
//! ```text
//! F ::= forall x… . F | G, …, G => F | G        G ::= P t… | ( F, …, F )
//! ```
//!
//! A goal may end in `exists x… . A` or `exists x… . (A, …, A)`, for atoms `A`.

use super::term::Scope;
use super::{Kind, Parser};
use crate::base::{Fault, Span};
use crate::logic::{Exists, Node, Store, Symbol, Term, Terms, Unknown};
use smallvec::SmallVec;

/// A formula as it was written.
pub struct Written {
    /// Its free variables are quantified outermost, in order of first occurrence.
    pub formula: Term,
    pub span: Span,
    pub free: Vec<(Symbol, Span)>,
    /// For each of `free`, whether it occurs more than once.
    pub(super) is_repeated: SmallVec<[bool; 16]>,
    /// The variables of its own quantifiers, in source order.
    pub binders: Vec<(Symbol, Span)>,
    /// Each constant that stands for a term, and each that stands for a predicate.
    pub constants: Vec<(Symbol, Span)>,
    pub predicates: Vec<(Symbol, Span)>,
    /// Those of `binders` that `exists` binds, and how many of its premises are conclusions.
    unknowns: Vec<Span>,
    more_conclusions: usize,
}

/// What is being read.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Formula,
    Goal,
    /// A type follows this many outermost `=>`.
    Type(u32),
}

impl Written {
    /// What `exists` asks for, if it is there.
    pub fn exists(&self, store: &Store) -> Result<Option<Exists>, Fault> {
        let Some(first) = self.unknowns.first() else { return Ok(None) };
        let mut unknowns = Vec::new();
        for ((name, span), level) in self.variables(store).into_iter().zip(0..) {
            if self.unknowns.binary_search_by_key(&span.start, |each| each.start).is_ok() {
                unknowns.push(Unknown { name, level });
            } else if span.start > first.start && level as usize >= self.free.len() {
                return Err(Fault::input(span, "a `forall` cannot stand inside `exists`"));
            }
        }
        Ok(Some(Exists { unknowns, more_conclusions: self.more_conclusions }))
    }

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

enum Open {
    Forall(Vec<Symbol>),
    Premises(Terms),
    Bracket(Terms),
    /// Premises with commas and no brackets.
    Listed(Terms),
}

impl Parser<'_> {
    pub fn formula(&mut self) -> Result<Written, Fault> {
        self.written(Form::Formula)
    }

    /// A formula that may have `exists`.
    pub(super) fn goal_formula(&mut self) -> Result<Written, Fault> {
        self.written(Form::Goal)
    }

    /// `F t… = t`, as the atom `F t… t`. Returns the family and the number of its arguments too.
    pub(super) fn equation(&mut self) -> Result<(Written, Term, usize), Fault> {
        let start = self.token.span;
        let mut scope = Scope::default();
        let (left, family, arity) = self.family_application(&mut scope)?;
        let known = scope.free.len();
        self.expect("=")?;
        let right = self.term(&mut scope, None, false)?;
        if let Some(&(name, span)) = scope.free.get(known) {
            let name = self.problem.store.show_name(name);
            return Err(Fault::input(
                span,
                format!("`{name}` is not on the left of this equation"),
            ));
        }
        let atom = self.problem.store.apply(left, &[right]);
        Ok((self.closed(scope, atom, start), family, arity))
    }

    /// The application, its family, and the number of its arguments.
    pub(super) fn family_application(
        &mut self,
        scope: &mut Scope,
    ) -> Result<(Term, Term, usize), Fault> {
        let start = self.token.span;
        let left = self.term(scope, None, false)?;
        let (family, arguments) = self.problem.store.spine(left);
        if self.token.kind == Kind::Keyword("where") {
            return Err(Fault::input(
                self.token.span,
                "equations that are tried in order are outside the logic; write each as `type F … \
                 = …`, with no overlap",
            ));
        } else if !matches!(self.problem.store.node(family), Node::Const(_)) {
            return Err(Fault::input(start, "expected a type family, which starts with a capital"));
        }
        Ok((left, family, arguments.len()))
    }

    fn closed(&mut self, scope: Scope, body: Term, start: Span) -> Written {
        let Scope { free, is_repeated, binders, constants, predicates, .. } = scope;
        let formula = self.problem.store.quantify(&Vec::from_iter(0..free.len() as u32), body);
        let span = start.to(self.last);
        Written {
            formula,
            span,
            free,
            is_repeated,
            binders,
            constants,
            predicates,
            unknowns: Vec::new(),
            more_conclusions: 0,
        }
    }

    /// A type with an optional context, as the formula `C1 ⇒ … ⇒ Cn ⇒ t`.
    pub fn signature(&mut self) -> Result<Written, Fault> {
        let margin = self.margin;
        let first = self.token;
        let mut depth = 0_i64;
        let mut contexts = 0;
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
        self.written(Form::Type(contexts))
    }

    fn written(&mut self, mut form: Form) -> Result<Written, Fault> {
        let start = self.token.span;
        let mut scope = Scope::default();
        let mut open = Vec::new();
        let mut brackets = 0_u32;
        let mut unknowns = Vec::new();
        let mut more_conclusions = 0;
        let body = 'operand: loop {
            let mut group = Terms::new();
            if self.eat("forall")? {
                open.push(Open::Forall(self.quantified_variables(&mut scope)?));
                continue;
            } else if self.starts_exists(form, brackets)? {
                let first = scope.binders.len();
                open.push(Open::Forall(self.quantified_variables(&mut scope)?));
                unknowns.extend(scope.binders[first..].iter().map(|binder| binder.1));
                continue;
            } else if form == Form::Type(0) {
                group.push(self.term(&mut scope, None, false)?);
            } else if self.eat("(")? {
                if !self.eat(")")? {
                    open.push(Open::Bracket(group));
                    brackets += 1;
                    continue;
                }
            } else if self.token.span != start || self.token.kind != Kind::Mark("=>") {
                self.refuse_foreign_atom()?;
                let (name, span) = self.upper("a predicate")?;
                scope.predicates.push((name, span));
                self.classes.insert(name);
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
                if brackets == 0 && form != Form::Type(0) && self.eat(",")? {
                    open.push(Open::Listed(group));
                    continue 'operand;
                } else if form != Form::Type(0) && self.eat("=>")? {
                    if let (Form::Type(contexts), 0) = (&mut form, brackets) {
                        *contexts -= 1;
                    }
                    open.push(Open::Premises(group));
                    continue 'operand;
                }
                if brackets == 0 && !unknowns.is_empty() {
                    more_conclusions = self.conjoin(&mut group, start)?;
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
        Ok(Written { unknowns, more_conclusions, ..self.closed(scope, body, start) })
    }

    /// Takes `exists`, which is a keyword only where a formula starts.
    fn starts_exists(&mut self, form: Form, brackets: u32) -> Result<bool, Fault> {
        if matches!(form, Form::Type(_))
            || !(self.is_word("exists") || self.token.kind == Kind::Mark("∃"))
        {
            return Ok(false);
        } else if form != Form::Goal || brackets > 0 {
            let message = "`exists` can stand only before the conclusion of a goal; a variable \
                           that occurs only in the premises of an axiom needs none";
            return Err(Fault::input(self.token.span, message));
        }
        self.advance().map(|_| true)
    }

    /// Makes one formula of the conclusions of `exists`. Returns how many stand as its premises.
    fn conjoin(&mut self, group: &mut Terms, start: Span) -> Result<usize, Fault> {
        let last = group.pop().ok_or_else(|| self.expected("`=>`"))?;
        let store = &mut self.problem.store;
        if !group.iter().chain([&last]).all(|&each| store.is_atom(each)) {
            return Err(Fault::input(start.to(self.last), "`exists` can ask only for atoms"));
        }
        let more = std::mem::take(group);
        group.push(store.implies(&more, last));
        Ok(more.len())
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
}
