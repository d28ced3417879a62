//! Formulas.
//!
//! ```text
//! F ::= forall x… . F | G, …, G => F | G        G ::= P t… | ( F, …, F )
//! ```
//!
//! A goal may end in `exists x… . A` or `exists x… . (A, …, A)`, for atoms `A`.

use super::term::FormulaScope;
use super::{Named, Parser, TokenKind};
use crate::base::{Fault, Span};
use crate::logic::{Exists, Node, Store, Symbol, Term, Terms, Unknown};
use smallvec::SmallVec;

/// A formula as it was written.
pub struct WrittenFormula {
    /// Its free variables are quantified outermost, in order of first occurrence.
    pub formula: Term,
    pub span: Span,
    pub free: Vec<Named>,
    /// For each of `free`, whether it occurs more than once.
    pub(super) is_repeated: SmallVec<[bool; 16]>,
    /// The variables of its own quantifiers, in source order.
    pub binders: Vec<Named>,
    /// Each constant that stands for a term, and each that stands for a predicate.
    pub constants: Vec<Named>,
    pub predicates: Vec<Named>,
    /// Those of `binders` that `exists` binds, and how many of its premises are conclusions.
    unknowns: Vec<Span>,
    more_conclusions: usize,
}

/// Which sort of formula is being read.
#[derive(Clone, Copy, PartialEq)]
enum FormulaSort {
    Formula,
    Goal,
    /// A type follows this many outermost `=>`.
    Type(u32),
}

impl WrittenFormula {
    /// What `exists` asks for, if it is there.
    pub fn exists(&self, store: &Store) -> Result<Option<Exists>, Fault> {
        let Some(first) = self.unknowns.first() else { return Ok(None) };
        let mut unknowns = Vec::new();
        for (Named { symbol: name, span }, level) in self.variables(store).into_iter().zip(0..) {
            if self.unknowns.binary_search_by_key(&span.start, |each| each.start).is_ok() {
                unknowns.push(Unknown { name, level });
            } else if span.start > first.start && level as usize >= self.free.len() {
                return Err(Fault::input(span, "a `forall` cannot stand inside `exists`"));
            }
        }
        Ok(Some(Exists { unknowns, more_conclusions: self.more_conclusions }))
    }

    /// The variables that opening the formula turns into eigenvariables, in that order.
    pub fn variables(&self, store: &Store) -> Vec<Named> {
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
                    let name = names.next();
                    if outermost {
                        variables.extend(name);
                    }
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

/// A formula that has been read in part.
struct Unfinished {
    form: FormulaSort,
    start: Span,
    scope: FormulaScope,
    /// What waits for the rest, innermost last.
    open: Vec<Open>,
    /// How many of `open` are brackets.
    brackets: u32,
    unknowns: Vec<Span>,
    more_conclusions: usize,
}

/// What follows from a formula that has ended.
enum Sequel {
    /// Another formula has to come.
    Operand,
    /// It was the last in a pair of brackets, which hold these.
    Group(Terms),
    /// It was the whole.
    Whole(Term),
}

/// `F t…`, where `F` is a type family.
pub(super) struct FamilyApplication {
    pub term: Term,
    pub family: Term,
    pub arity: usize,
}

impl Parser<'_> {
    pub fn formula(&mut self) -> Result<WrittenFormula, Fault> {
        self.written(FormulaSort::Formula)
    }

    /// A formula that may have `exists`.
    pub(super) fn goal_formula(&mut self) -> Result<WrittenFormula, Fault> {
        self.written(FormulaSort::Goal)
    }

    /// `F t… = t`, as the atom `F t… t`. Returns its left side too.
    pub(super) fn equation(&mut self) -> Result<(WrittenFormula, FamilyApplication), Fault> {
        let start = self.token.span;
        let mut scope = FormulaScope::default();
        let left = self.family_application(&mut scope)?;
        let known = scope.free.len();
        self.expect("=")?;
        let right = self.term(&mut scope, None, false)?;
        if let Some(&Named { symbol: name, span }) = scope.free.get(known) {
            let name = self.problem.store.show_name(name);
            return Err(Fault::input(
                span,
                format!("`{name}` is not on the left of this equation"),
            ));
        }
        let atom = self.problem.store.apply(left.term, &[right]);
        Ok((self.closed(scope, atom, start), left))
    }

    pub(super) fn family_application(
        &mut self,
        scope: &mut FormulaScope,
    ) -> Result<FamilyApplication, Fault> {
        let start = self.token.span;
        let left = self.term(scope, None, false)?;
        let (family, arguments) = self.problem.store.spine(left);
        if self.token.kind == TokenKind::Keyword("where") {
            return Err(Fault::input(
                self.token.span,
                "equations that are tried in order are outside the logic; write each as `type F … \
                 = …`, with no overlap",
            ));
        } else if !matches!(self.problem.store.node(family), Node::Const(_)) {
            return Err(Fault::input(start, "expected a type family, which starts with a capital"));
        }
        Ok(FamilyApplication { term: left, family, arity: arguments.len() })
    }

    fn closed(&mut self, scope: FormulaScope, body: Term, start: Span) -> WrittenFormula {
        let FormulaScope { free, is_repeated, binders, constants, predicates, .. } = scope;
        let formula = self.problem.store.quantify(&Vec::from_iter(0..free.len() as u32), body);
        let span = start.to(self.last);
        WrittenFormula {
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
    pub fn signature(&mut self) -> Result<WrittenFormula, Fault> {
        let margin = self.margin;
        let first = self.token;
        let mut depth = 0_i64;
        let mut contexts = 0;
        let inside = |token: &super::lexer::Token| !(token.starts_line && token.column <= margin);
        for token in std::iter::once(first).chain(self.ahead().take_while(inside)) {
            match token.kind {
                TokenKind::Mark("(") => depth += 1,
                TokenKind::Mark(")") => depth -= 1,
                TokenKind::Mark("=>") if depth == 0 => contexts += 1,
                TokenKind::Mark(";" | "=" | "::") => break,
                _ => {}
            }
        }
        self.written(FormulaSort::Type(contexts))
    }

    fn written(&mut self, form: FormulaSort) -> Result<WrittenFormula, Fault> {
        let mut state = Unfinished {
            form,
            start: self.token.span,
            scope: FormulaScope::default(),
            open: Vec::new(),
            brackets: 0,
            unknowns: Vec::new(),
            more_conclusions: 0,
        };
        let mut sequel = Sequel::Operand;
        let body = loop {
            sequel = match sequel {
                Sequel::Operand => self.operand(&mut state)?,
                Sequel::Group(group) => self.after_group(&mut state, group)?,
                Sequel::Whole(body) => break body,
            };
        };
        let Unfinished { scope, start, unknowns, more_conclusions, .. } = state;
        Ok(WrittenFormula { unknowns, more_conclusions, ..self.closed(scope, body, start) })
    }

    /// Reads an atom, or what opens a larger formula.
    fn operand(&mut self, state: &mut Unfinished) -> Result<Sequel, Fault> {
        let scope = &mut state.scope;
        let mut group = Terms::new();
        if self.eat("forall")? {
            state.open.push(Open::Forall(self.quantified_variables(scope)?));
            return Ok(Sequel::Operand);
        } else if self.starts_exists(state.form, state.brackets)? {
            let first = scope.binders.len();
            state.open.push(Open::Forall(self.quantified_variables(scope)?));
            state.unknowns.extend(scope.binders[first..].iter().map(|binder| binder.span));
            return Ok(Sequel::Operand);
        } else if state.form == FormulaSort::Type(0) {
            group.push(self.term(scope, None, false)?);
        } else if self.eat("(")? {
            if !self.eat(")")? {
                state.open.push(Open::Bracket(group));
                state.brackets += 1;
                return Ok(Sequel::Operand);
            }
        } else if self.token.span != state.start || self.token.kind != TokenKind::Mark("=>") {
            group.push(self.atom(scope, state.brackets > 0)?);
        }
        Ok(Sequel::Group(group))
    }

    fn atom(&mut self, scope: &mut FormulaScope, is_bracketed: bool) -> Result<Term, Fault> {
        self.refuse_foreign_atom()?;
        let name = self.upper("a predicate")?;
        scope.predicates.push(name);
        self.classes.insert(name.symbol);
        let predicate = self.problem.store.make(Node::Const(name.symbol));
        self.term(scope, Some(predicate), is_bracketed)
    }

    /// Takes the `,` or the `=>` after an atom or a pair of brackets. With neither, a formula ends.
    fn after_group(&mut self, state: &mut Unfinished, mut group: Terms) -> Result<Sequel, Fault> {
        if let Some(Open::Listed(mut all)) = state.open.pop_if(|top| matches!(top, Open::Listed(_)))
        {
            all.extend(group);
            group = all;
        }
        let is_outermost = state.brackets == 0;
        if state.form != FormulaSort::Type(0) {
            if is_outermost && self.eat(",")? {
                state.open.push(Open::Listed(group));
                return Ok(Sequel::Operand);
            } else if self.eat("=>")? {
                if is_outermost && let FormulaSort::Type(contexts) = &mut state.form {
                    *contexts -= 1;
                }
                state.open.push(Open::Premises(group));
                return Ok(Sequel::Operand);
            }
        }
        if is_outermost && !state.unknowns.is_empty() {
            state.more_conclusions = self.conjoin(&mut group, state.start)?;
        }
        let [formula] = group[..] else { return Err(self.expected("`=>`")) };
        self.close(state, formula)
    }

    /// Gives `formula` to what waits for it, up to the innermost bracket.
    fn close(&mut self, state: &mut Unfinished, mut formula: Term) -> Result<Sequel, Fault> {
        while let Some(open) = state.open.pop() {
            match open {
                Open::Listed(_) => return Err(self.expected("`=>`")),
                Open::Premises(all) => formula = self.problem.store.implies(&all, formula),
                Open::Forall(names) => {
                    formula = self.problem.store.forall(names.len() as u32, formula);
                    state.scope.unbind(&names);
                }
                Open::Bracket(mut all) => {
                    all.push(formula);
                    if self.eat(",")? {
                        state.open.push(Open::Bracket(all));
                        return Ok(Sequel::Operand);
                    }
                    self.expect(")")?;
                    state.brackets -= 1;
                    return Ok(Sequel::Group(all));
                }
            }
        }
        Ok(Sequel::Whole(formula))
    }

    /// Takes `exists`, which is a keyword only where a formula starts.
    fn starts_exists(&mut self, form: FormulaSort, brackets: u32) -> Result<bool, Fault> {
        if matches!(form, FormulaSort::Type(_))
            || !(self.is_word("exists") || self.token.kind == TokenKind::Mark("∃"))
        {
            return Ok(false);
        } else if form != FormulaSort::Goal || brackets > 0 {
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

    fn quantified_variables(&mut self, scope: &mut FormulaScope) -> Result<Vec<Symbol>, Fault> {
        let mut names = Vec::new();
        while names.is_empty() || !self.eat(".")? {
            let Named { symbol: name, span } =
                self.lower(if names.is_empty() { "a variable" } else { "a variable or `.`" })?;
            scope.bound.entry(name).or_default().push(scope.depth);
            scope.binders.push(Named { symbol: name, span });
            scope.depth += 1;
            names.push(name);
        }
        Ok(names)
    }
}
