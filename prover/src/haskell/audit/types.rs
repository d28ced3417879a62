//! Core's types as terms, and its constraints as formulas. A constraint `C t` is the atom
//! `Dict (C t)`, so that a constraint variable is a term. Names lose their modules, since each
//! module's dump qualifies them in its own way.

use super::tokens::{CoreTokens, PrintedBinding, unqualified};
use crate::base::place_in;
use crate::logic::spelling::{escaped, operator};
use crate::logic::{ARROW, Spelling, Store, Term, Terms};
use indexmap::IndexSet;
use std::ops::Range;

/// The most that a type or a piece of evidence may nest. It bounds the recursion of this reader.
pub const MOST_NESTED: usize = 200;

/// Why something is not understood.
pub type Unread = &'static str;
pub const TOO_DEEP: Unread = "it nests too deep";

/// Each type variable is an eigenvariable, by its name.
#[derive(Default)]
pub struct CoreVariables(IndexSet<String>);

impl CoreVariables {
    pub fn level(&mut self, name: &str) -> u32 {
        self.0.get_index_of(name).unwrap_or_else(|| place_in(&mut self.0, name.into())) as u32
    }

    /// A new variable, for a constraint that the dump does not show.
    pub fn unprinted(&mut self) -> u32 {
        self.level(&format!("#{}", self.0.len()))
    }

    pub fn is_unprinted(&self, level: u32) -> bool {
        self.0.get_index(level as usize).is_some_and(|name| name.starts_with('#'))
    }
}

/// An operand and its operator, which wait for the operand on their right.
struct LeftSection {
    left: Term,
    operator: Term,
    is_arrow: bool,
}

pub struct TypeReader<'a, 't> {
    pub tokens: &'a CoreTokens<'t>,
    pub store: &'a mut Store,
    pub variables: &'a mut CoreVariables,
}

pub fn dictionary(store: &mut Store, constraint: Term) -> Term {
    let predicate = store.constant("Dict");
    store.apply(predicate, &[constraint])
}

fn is_operator(name: &str) -> bool {
    name != "*" && !name.starts_with(|c: char| c.is_alphanumeric() || "_\"'([?".contains(c))
}

/// The constant of a type or a class.
pub fn constant(store: &mut Store, name: &str) -> Term {
    match name {
        "->" => store.constant(ARROW),
        _ if is_operator(name) => store.spelled(&operator(name), Spelling::Infix(name.into())),
        _ if name.starts_with(|c: char| c.is_ascii_uppercase())
            && name.chars().all(|c| c.is_ascii_alphanumeric()) =>
        {
            store.constant(name)
        }
        _ => store.spelled(&format!("T'{}", escaped(name)), Spelling::Prefix(name.into())),
    }
}

impl TypeReader<'_, '_> {
    pub fn formula(&mut self, range: Range<usize>) -> Result<Term, Unread> {
        self.formula_at(range, 0)
    }

    /// GHC prints `forall a. A => forall b. B` as `forall a b. A => B`. The λ that starts the value
    /// shows where the later variables belong.
    pub fn of_binding(&mut self, binding: &PrintedBinding) -> Result<Term, Unread> {
        let formula = self.formula(binding.signature.clone())?;
        let tokens = self.tokens;
        let binders = tokens.outermost(binding.value.clone()).skip(1);
        let mut binders = binders.take_while(|&at| tokens.text(at) != "->").peekable();
        let is_type = |at: &usize| tokens.text(at + 1) == "@";
        let (count, body) = self.store.strip(formula);
        if tokens.text(binding.value.start) != "\\" || count == 0 {
            return Ok(formula);
        }
        let outer = std::iter::from_fn(|| binders.next_if(is_type)).count();
        let taken = binders.take_while(|at| !is_type(at)).count();
        let levels = Vec::from_iter((0..count).map(|_| self.variables.unprinted()));
        let variables = Vec::from_iter(levels.iter().map(|&level| self.store.eigen(level)));
        let body = self.store.instantiate(body, &variables);
        let (premises, conclusion) = self.store.premises(body);
        let (Some(inner), Some((first, rest))) =
            (levels.get(outer..), premises.split_at_checked(taken))
        else {
            return Ok(formula);
        };
        if first.iter().any(|&it| self.store.eigenvariables(it).iter().any(|it| inner.contains(it)))
        {
            return Ok(formula);
        }
        let rest = self.store.implies(rest, conclusion);
        let rest = self.store.quantify(inner, rest);
        let whole = self.store.implies(first, rest);
        Ok(self.store.quantify(&levels[..outer], whole))
    }

    /// The name that the binder at `at` binds: `a`, `a.`, `{a}`, `(a :: k)`, `(@a)` or
    /// `(@(a :: k))`.
    pub fn binder(&mut self, at: usize) -> u32 {
        let name = (at..at + 5)
            .map(|at| self.tokens.text(at))
            .find(|text| !["(", "{", "@"].contains(text));
        self.variables.level(name.unwrap_or_default().trim_end_matches('.'))
    }

    fn formula_at(&mut self, range: Range<usize>, depth: usize) -> Result<Term, Unread> {
        let tokens = self.tokens;
        if depth > MOST_NESTED {
            return Err(TOO_DEEP);
        } else if tokens.text(range.start) == "forall" {
            let last = tokens
                .outermost(range.clone())
                .find(|&at| tokens.text(at).ends_with('.'))
                .ok_or("a `forall` has no end")?;
            let binders =
                tokens.outermost(range.start + 1..last + 1).filter(|&at| tokens.text(at) != ".");
            let levels = Vec::from_iter(binders.map(|at| self.binder(at)));
            let body = self.formula_at(last + 1..range.end, depth + 1)?;
            return Ok(self.store.quantify(&levels, body));
        } else if let Some(arrow) = tokens.find(range.clone(), "=>") {
            let is_list = tokens.text(range.start) == "(" && tokens.get(range.start).after == arrow;
            let context = if is_list {
                tokens.split(tokens.inside(range.start), ",")
            } else {
                std::iter::once(range.start..arrow).collect()
            };
            let premises: Terms = context
                .into_iter()
                .map(|each| self.formula_at(each, depth + 1))
                .collect::<Result<_, _>>()?;
            let rest = self.formula_at(arrow + 1..range.end, depth + 1)?;
            return Ok(self.store.implies(&premises, rest));
        }
        let constraint = self.term_at(range, depth + 1)?;
        Ok(dictionary(self.store, constraint))
    }

    pub fn term(&mut self, range: Range<usize>) -> Result<Term, Unread> {
        self.term_at(range, 0)
    }

    /// GHC brackets all operators but `->` and `':`, which go to the right.
    fn term_at(&mut self, range: Range<usize>, depth: usize) -> Result<Term, Unread> {
        let tokens = self.tokens;
        let range = range.start..tokens.find(range.clone(), "::").unwrap_or(range.end);
        if depth > MOST_NESTED {
            return Err(TOO_DEEP);
        } else if range.is_empty() {
            return Ok(constant(self.store, "()"));
        } else if tokens
            .outermost(range.clone())
            .any(|at| ["forall", "=>"].contains(&tokens.text(at)))
        {
            return Ok(constant(self.store, "a polymorphic type"));
        }
        let mut waiting = Vec::<LeftSection>::new();
        let mut application = None;
        for at in tokens.outermost(range.clone()) {
            let text = tokens.text(at);
            let name = unqualified(text.trim_matches('`'));
            if text == "@" || (text.starts_with('%') && tokens.text(at + 1) == "->") {
                continue;
            }
            let is_infix = tokens.get(at).after == at + 1
                && at + 1 < range.end
                && (is_operator(name) || text.starts_with('`'));
            if is_infix && let Some(left) = application {
                let is_arrow = name == "->";
                let left = if is_arrow { self.reduce(&mut waiting, left) } else { left };
                waiting.push(LeftSection { left, operator: constant(self.store, name), is_arrow });
                application = None;
            } else {
                let operand = self.operand(at, depth)?;
                application = Some(
                    application.map_or(operand, |function| self.store.apply(function, &[operand])),
                );
            }
        }
        let last = application.ok_or("a type is not understood")?;
        Ok(waiting
            .into_iter()
            .rfold(last, |right, it| self.store.apply(it.operator, &[it.left, right])))
    }

    /// Before an arrow, applies the operators that bind more tightly.
    fn reduce(&mut self, waiting: &mut Vec<LeftSection>, mut right: Term) -> Term {
        while let Some(LeftSection { left, operator, .. }) = waiting.pop_if(|top| !top.is_arrow) {
            right = self.store.apply(operator, &[left, right]);
        }
        right
    }

    fn operand(&mut self, at: usize, depth: usize) -> Result<Term, Unread> {
        let tokens = self.tokens;
        let text = self.tokens.text(at);
        if tokens.get(at).after == at + 1 {
            let is_variable = text.starts_with(|c: char| c.is_lowercase() || c == '_')
                && unqualified(text) == text;
            return Ok(if is_variable {
                self.store.eigen(self.variables.level(text))
            } else {
                constant(self.store, unqualified(text))
            });
        }
        let parts = tokens.split(tokens.inside(at), ",");
        let written = parts
            .iter()
            .filter(|part| !part.is_empty())
            .map(|part| self.term_at(part.clone(), depth + 1));
        let components: Terms = written.collect::<Result<_, _>>()?;
        let head = match (text, &components[..]) {
            ("(" | "{", &[only]) if parts.len() == 1 => return Ok(only),
            ("'[", _) => return Ok(self.store.promoted_list(&components)),
            ("[", _) => self.store.spelled("List'", Spelling::List),
            _ if parts.len() == 1 => constant(self.store, "()"),
            _ => {
                self.store.spelled(&format!("Tuple'{}", parts.len()), Spelling::Tuple(parts.len()))
            }
        };
        Ok(self.store.apply(head, &components))
    }
}
