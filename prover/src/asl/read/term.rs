//! Terms and types.
//!
//! ```text
//! t ::= x | K | 3 | "text" | 'c' | t t | t op t | t -> t | ( op ) | ( t, …, t ) | [ t ] | '[ t, …, t ]
//! ```

use super::lexer::character;
use super::{Named, Parser, TokenKind};
use crate::base::{Fault, Fixity, Span};
use crate::logic::spelling::Literal;
use crate::logic::{Node, Symbol, Term, Terms};
use foldhash::HashMap;
use smallvec::SmallVec;

/// The names in one formula.
#[derive(Default)]
pub(super) struct FormulaScope {
    pub free: Vec<Named>,
    /// For each of `free`, whether it has occurred more than once.
    pub is_repeated: SmallVec<[bool; 16]>,
    pub binders: Vec<Named>,
    pub constants: Vec<Named>,
    pub predicates: Vec<Named>,
    /// The free variables past the first few, which are searched for in `free`.
    many_free: HashMap<Symbol, u32>,
    /// For each bound name, the depths of its binders.
    pub bound: HashMap<Symbol, Vec<u32>>,
    pub depth: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Bracket {
    Round,
    Square,
    /// The `'[` of a type-level list.
    Promoted,
}

/// A term in brackets, or the outermost one.
#[derive(Default)]
struct Nest {
    bracket: Option<Bracket>,
    components: Terms,
    operators: Vec<LeftOperand>,
    application: Option<Term>,
}

/// An operand and its operator, which wait for the operand on their right.
#[derive(Clone, Copy)]
struct LeftOperand {
    operand: Term,
    operator: Term,
    fixity: Fixity,
}

impl Parser<'_> {
    /// The arguments of `predicate`, or without one, a type.
    pub(super) fn term(
        &mut self,
        scope: &mut FormulaScope,
        predicate: Option<Term>,
        bracketed: bool,
    ) -> Result<Term, Fault> {
        let mut nest = Nest { application: predicate, ..Nest::default() };
        let mut outer = Vec::new();
        loop {
            let ended =
                !bracketed && outer.is_empty() && nest.application.is_some() && self.is_offside();
            let operand = if ended {
                return self.complete(&mut nest);
            } else if let Some(leaf) = self.leaf(scope)? {
                leaf
            } else if let Some(bracket) = self.opener()? {
                let Some(constant) = self.bare_constant(scope, bracket)? else {
                    outer.push(std::mem::replace(
                        &mut nest,
                        Nest { bracket: Some(bracket), ..Nest::default() },
                    ));
                    continue;
                };
                constant
            } else if (nest.bracket.is_some() || predicate.is_none())
                && self.infix(scope, &mut nest)?
            {
                continue;
            } else {
                let is_mu = |free: &Named| self.problem.store.names.text(free.symbol) == "mu";
                self.refuse_infinite_term(
                    self.token.kind == TokenKind::Mark(".") && scope.free.iter().any(is_mu),
                )?;
                let term = self.complete(&mut nest)?;
                let Some(bracket) = nest.bracket else { return Ok(term) };
                nest.components.push(term);
                if self.eat(",")? {
                    continue;
                }
                self.expect(if bracket == Bracket::Round { ")" } else { "]" })?;
                let inner = std::mem::replace(&mut nest, outer.pop().unwrap_or_default());
                self.bracketed(scope, bracket, &inner.components)
            };
            let store = &mut self.problem.store;
            nest.application =
                Some(nest.application.map_or(operand, |f| store.apply(f, &[operand])));
        }
    }

    fn leaf(&mut self, scope: &mut FormulaScope) -> Result<Option<Term>, Fault> {
        let text = self.spelling();
        let span = self.token.span;
        let store = &mut self.problem.store;
        let term = match self.token.kind {
            TokenKind::Upper(name) => store.make(Node::Const(name)),
            TokenKind::Lower(name) => {
                store.make(scope.variable(name, span, store.names.text(name) == "_"))
            }
            TokenKind::Number => store.literal(&Literal::Number(text.into())),
            TokenKind::Text => store.literal(&Literal::Text(contents(text).collect())),
            TokenKind::Letter => {
                store.literal(&Literal::Letter(contents(text).next().unwrap_or_default()))
            }
            _ => return Ok(None),
        };
        self.advance()?;
        Ok(Some(self.noted(scope, term)))
    }

    /// Notes `term` among the constants of the formula, if it is one.
    fn noted(&self, scope: &mut FormulaScope, term: Term) -> Term {
        if let Node::Const(name) = self.problem.store.node(term) {
            scope.constants.push(Named { symbol: name, span: self.last });
        }
        term
    }

    fn opener(&mut self) -> Result<Option<Bracket>, Fault> {
        let bracket = match self.token.kind {
            TokenKind::Mark("(") => Bracket::Round,
            TokenKind::Mark("[") => Bracket::Square,
            TokenKind::Mark("'[") => Bracket::Promoted,
            _ => return Ok(None),
        };
        self.advance().map(|_| Some(bracket))
    }

    /// What follows the opening bracket of `()`, `(,)`, `(->)`, `(:+)`, `[]` or `'[]`.
    fn bare_constant(
        &mut self,
        scope: &mut FormulaScope,
        bracket: Bracket,
    ) -> Result<Option<Term>, Fault> {
        let constant = match (bracket, self.token.kind) {
            (Bracket::Square, TokenKind::Mark("]")) => self.problem.store.constant("List"),
            (Bracket::Promoted, TokenKind::Mark("]")) => self.problem.store.promoted_list(&[]),
            (Bracket::Round, TokenKind::Mark(")")) => self.problem.store.constant("Unit"),
            (Bracket::Round, TokenKind::Mark(",")) => {
                let mut components = 1;
                while self.eat(",")? {
                    components += 1;
                }
                self.problem.store.constant(&tuple(components))
            }
            (Bracket::Round, TokenKind::Mark("->" | ":") | TokenKind::Operator)
                if self.second_is(TokenKind::Mark(")")) =>
            {
                let (constant, _) = self.operator().expect("it is one");
                self.advance()?;
                constant
            }
            _ => return Ok(None),
        };
        self.expect(if bracket == Bracket::Round { ")" } else { "]" })?;
        Ok(Some(self.noted(scope, constant)))
    }

    /// Takes an operator, if one is next, after applying those that bind more tightly.
    fn infix(&mut self, scope: &mut FormulaScope, nest: &mut Nest) -> Result<bool, Fault> {
        let Some((operator, fixity)) = self.operator() else { return Ok(false) };
        let mut left = nest.application.take().ok_or_else(|| self.expected("a term"))?;
        while let Some(&earlier) = nest.operators.last() {
            let clash = "these operators have one precedence and do not associate; add brackets";
            if !earlier.fixity.binds_before(fixity).ok_or(Fault::input(self.token.span, clash))? {
                break;
            }
            nest.operators.pop();
            left = self.problem.store.apply(earlier.operator, &[earlier.operand, left]);
        }
        self.advance()?;
        nest.operators.push(LeftOperand {
            operand: left,
            operator: self.noted(scope, operator),
            fixity,
        });
        Ok(true)
    }

    /// Applies the operators that still wait.
    fn complete(&mut self, nest: &mut Nest) -> Result<Term, Fault> {
        let last = nest.application.take().ok_or_else(|| self.expected("a term"))?;
        let apply = |right, left: LeftOperand| {
            self.problem.store.apply(left.operator, &[left.operand, right])
        };
        Ok(nest.operators.drain(..).rfold(last, apply))
    }

    fn bracketed(
        &mut self,
        scope: &mut FormulaScope,
        bracket: Bracket,
        components: &[Term],
    ) -> Term {
        let store = &mut self.problem.store;
        let whole = match (bracket, components) {
            (Bracket::Round, &[only]) => return only,
            (Bracket::Round, _) | (Bracket::Square, [_]) => {
                let name =
                    if bracket == Bracket::Round { tuple(components.len()) } else { "List".into() };
                let head = store.constant(&name);
                store.apply(head, components)
            }
            _ => store.promoted_list(components),
        };
        self.noted(scope, self.problem.store.head(whole));
        whole
    }
}

fn tuple(components: usize) -> String {
    if components == 2 { "Pair".into() } else { format!("Tuple{components}") }
}

/// The characters of a literal that the lexer has accepted.
fn contents(literal: &str) -> impl Iterator<Item = char> {
    let quote = char::from(literal.as_bytes()[0]);
    let mut rest = &literal[1..];
    std::iter::from_fn(move || {
        let letter;
        (rest, letter) = character(rest, quote).ok()?;
        Some(letter)
    })
}

impl FormulaScope {
    /// Each `_` is a variable of its own.
    fn variable(&mut self, name: Symbol, span: Span, anonymous: bool) -> Node {
        const FEW: usize = 8;
        if let Some(depth) = self.bound.get(&name).and_then(|depths| depths.last()) {
            return Node::Bound(self.depth - 1 - depth);
        }
        let among_few = self.free.iter().take(FEW).position(|free| free.symbol == name);
        let known = among_few.map(|place| place as u32).or(self.many_free.get(&name).copied());
        if !anonymous && let Some(level) = known {
            self.is_repeated[level as usize] = true;
            return Node::Eigen(level);
        }
        let level = self.free.len() as u32;
        self.free.push(Named { symbol: name, span });
        self.is_repeated.push(false);
        if self.free.len() > FEW {
            self.many_free.insert(name, level);
        }
        Node::Eigen(level)
    }

    pub fn unbind(&mut self, names: &[Symbol]) {
        for name in names {
            self.bound.get_mut(name).and_then(Vec::pop);
            self.depth -= 1;
        }
    }
}
