//! The declarations of a program, and their grammar.

use crate::asl::read::{Named, Parser, Token, TokenKind, WrittenFormula};
use crate::base::{Fault, Span};
use crate::logic::{AxiomId, Node, Symbol};

/// An index into [`Program::expressions`].
pub type Expr = usize;

/// A pattern is an expression made of constructors, variables and applications.
pub enum Expression {
    Variable(Symbol),
    Constructor(Symbol),
    App(Expr, Expr),
    /// The parameter is a `Variable`, as in every place that binds a name.
    Lambda(Expr, Expr),
    Let(Vec<Binding>, Expr),
    Case(Expr, Vec<CaseArm>),
}

#[derive(Clone, Copy)]
pub struct CaseArm {
    pub pattern: Expr,
    pub body: Expr,
}

#[derive(Clone, Copy)]
pub struct Binding {
    pub variable: Expr,
    pub value: Expr,
}

/// A declaration `name :: type`.
pub struct TypeSignature {
    pub name: Named,
    pub written: WrittenFormula,
}

/// A `data` with its constructors, or a `class` with its methods.
pub struct TypeOrClass {
    pub name: Named,
    pub parameters: Vec<Named>,
    pub members: Vec<TypeSignature>,
}

pub struct InstanceDeclaration {
    pub axiom: AxiomId,
    pub written: WrittenFormula,
    pub methods: Vec<Binding>,
}

#[derive(Default)]
pub struct Program {
    pub expressions: Vec<Expression>,
    /// For each expression, where it is written.
    pub spans: Vec<Span>,
    pub data: Vec<TypeOrClass>,
    pub classes: Vec<TypeOrClass>,
    pub instances: Vec<InstanceDeclaration>,
    pub signatures: Vec<TypeSignature>,
    pub definitions: Vec<Binding>,
    pub reductions: Vec<Expr>,
}

impl Program {
    pub fn is_empty(&self) -> bool {
        self.expressions.is_empty()
            && self.data.is_empty()
            && self.classes.is_empty()
            && self.instances.is_empty()
            && self.signatures.is_empty()
    }

    pub fn get(&self, expr: Expr) -> &Expression {
        &self.expressions[expr]
    }

    pub fn span(&self, expr: Expr) -> Span {
        self.spans[expr]
    }

    /// The name of a variable or a constructor.
    pub fn name(&self, expr: Expr) -> Named {
        match self.expressions[expr] {
            Expression::Variable(symbol) | Expression::Constructor(symbol) => {
                Named { symbol, span: self.span(expr) }
            }
            _ => unreachable!("only names are asked for theirs"),
        }
    }

    /// Splits `h e1 … en` into `h` and the `ei`.
    pub fn spine(&self, mut expr: Expr) -> (Expr, Vec<Expr>) {
        let mut arguments = Vec::new();
        while let Expression::App(function, argument) = *self.get(expr) {
            arguments.push(argument);
            expr = function;
        }
        arguments.reverse();
        (expr, arguments)
    }

    pub(super) fn add(&mut self, expression: Expression, span: Span) -> Expr {
        self.expressions.push(expression);
        self.spans.push(span);
        self.expressions.len() - 1
    }

    /// Reads one declaration of the functional language.
    pub fn parse_declaration(&mut self, parser: &mut Parser) -> Result<(), Fault> {
        let start = parser.token.span;
        if parser.eat("data")? {
            self.data.push(signature_block(parser, "the name of a type", true)?);
        } else if parser.eat("class")? {
            self.classes.push(class(parser)?);
        } else if parser.eat("instance")? {
            let written = parser.formula()?;
            let axiom = parser.named_axiom(None, &written, start);
            let axiom = parser.problem.axiom(axiom);
            parser.problem.has_methods(axiom);
            let methods = block(parser, |parser| self.binding(parser))?;
            self.instances.push(InstanceDeclaration { axiom, written, methods });
        } else if parser.eat("reduce")? {
            let expr = self.expression(parser)?;
            self.reductions.push(expr);
        } else if !matches!(parser.token.kind, TokenKind::Lower(_)) || !parser.starts_definition() {
            let what = "a declaration such as `axiom`, `lemma`, `auto`, `proof` or `name =`";
            return Err(parser.foreign_declaration().unwrap_or_else(|| parser.expected(what)));
        } else if parser.second_is(TokenKind::Mark("::")) {
            self.signatures.push(signature(parser, false)?);
        } else {
            let binding = self.binding(parser)?;
            self.definitions.push(binding);
        }
        Ok(())
    }

    fn binding(&mut self, parser: &mut Parser) -> Result<Binding, Fault> {
        let (variable, parameters) = self.left_hand_side(parser)?;
        let body = self.expression(parser)?;
        Ok(Binding { variable, value: self.lambdas(&parameters, body) })
    }
}

fn signature(parser: &mut Parser, constructor: bool) -> Result<TypeSignature, Fault> {
    let name = if constructor {
        parser.upper("a constructor")?
    } else {
        parser.lower("a lower-case name")?
    };
    parser.expect("::")?;
    Ok(TypeSignature { name, written: parser.signature()? })
}

/// `(S a, …) => C a… where …`, in which the superclasses may be left out.
fn class(parser: &mut Parser) -> Result<TypeOrClass, Fault> {
    let margin = parser.margin;
    let mut rest = parser.ahead();
    let is_end = |token: &Token| {
        token.kind == TokenKind::Keyword("where") || (token.starts_line && token.column <= margin)
    };
    let stop = rest.find(|token| is_end(token) || token.kind == TokenKind::Mark("=>"));
    drop(rest);
    if stop.is_none_or(|stop| stop.kind != TokenKind::Mark("=>")) {
        return signature_block(parser, "the name of a class", false);
    }
    let written = parser.formula()?;
    let store = &mut parser.problem.store;
    let variables = written.variables(store);
    let (_, head) = store.open(written.formula, &mut 0);
    let parameter = |argument| match store.node(argument) {
        Node::Eigen(level) => Ok(variables[level as usize]),
        _ => Err(Fault::input(written.span, "the parameters of a class are variables")),
    };
    let parameters: Vec<Named> =
        store.arguments(head).into_iter().map(parameter).collect::<Result<_, _>>()?;
    if let Some(&Named { symbol: name, span }) =
        variables.iter().find(|variable| !parameters.contains(variable))
    {
        return Err(Fault::input(
            span,
            format!("`{}` is not a parameter of this class", store.show_name(name)),
        ));
    }
    parser.problem.superclasses(written.formula);
    let name = written.predicates[written.predicates.len() - 1];
    Ok(TypeOrClass { name, parameters, members: block(parser, |parser| signature(parser, false))? })
}

fn signature_block(
    parser: &mut Parser,
    what: &str,
    constructors: bool,
) -> Result<TypeOrClass, Fault> {
    let name = parser.upper(what)?;
    let mut parameters = Vec::new();
    while matches!(parser.token.kind, TokenKind::Lower(_) | TokenKind::Upper(_))
        && !parser.is_offside()
    {
        parameters.push(parser.lower("a lower-case type variable, or `where`")?);
    }
    if parser.token.kind == TokenKind::Mark("=") {
        let message = "constructors are declared as `data T a where`, and then `K :: a -> T a` \
                       for each; a Haskell file is read with `--goal`";
        return Err(Fault::input(parser.token.span, message));
    }
    Ok(TypeOrClass {
        name,
        parameters,
        members: block(parser, |parser| signature(parser, constructors))?,
    })
}

/// An optional `where`, and then items that all start in the column of the first.
fn block<T>(
    parser: &mut Parser,
    mut item: impl FnMut(&mut Parser) -> Result<T, Fault>,
) -> Result<Vec<T>, Fault> {
    let mut items = Vec::new();
    let is_name =
        |parser: &Parser| matches!(parser.token.kind, TokenKind::Lower(_) | TokenKind::Upper(_));
    if !parser.eat("where")? || parser.is_offside() {
        return if parser.token.starts_line { Ok(items) } else { Err(parser.expected("`where`")) };
    }
    let outer = std::mem::replace(&mut parser.margin, parser.token.column);
    while is_name(parser) {
        items.push(item(parser)?);
        if !parser.next_item()? {
            break;
        }
    }
    parser.margin = outer;
    if is_name(parser) && !parser.is_offside() {
        return Err(Fault::input(
            parser.token.span,
            "this line does not start in the column of its block",
        ));
    }
    Ok(items)
}
