//! The declarations of a program, and their grammar.

use crate::asl::read::{Kind, Parser, Token, Written};
use crate::base::{Fault, Span};
use crate::logic::{AxiomId, Node, Symbol};

/// An index into [`Program::expressions`].
pub type Expr = usize;
pub type Name = (Symbol, Span);

/// A pattern is an expression made of constructors, variables and applications.
pub enum Expression {
    Variable(Symbol),
    Constructor(Symbol),
    App(Expr, Expr),
    /// The parameter is a `Variable`, as in every place that binds a name.
    Lambda(Expr, Expr),
    Let(Vec<Binding>, Expr),
    /// Each alternative is a pattern and a body.
    Case(Expr, Vec<(Expr, Expr)>),
}

#[derive(Clone, Copy)]
pub struct Binding {
    pub variable: Expr,
    pub value: Expr,
}

/// `name :: type`
pub struct Signature {
    pub name: Name,
    pub written: Written,
}

/// A `data` with its constructors, or a `class` with its methods.
pub struct Block {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub members: Vec<Signature>,
}

pub struct Instance {
    pub axiom: AxiomId,
    pub written: Written,
    pub methods: Vec<Binding>,
}

#[derive(Default)]
pub struct Program {
    pub expressions: Vec<(Expression, Span)>,
    pub data: Vec<Block>,
    pub classes: Vec<Block>,
    pub instances: Vec<Instance>,
    pub signatures: Vec<Signature>,
    pub definitions: Vec<Binding>,
    pub reductions: Vec<Expr>,
}

impl Program {
    pub fn is_empty(&self) -> bool {
        self.expressions.len()
            + self.data.len()
            + self.classes.len()
            + self.instances.len()
            + self.signatures.len()
            == 0
    }

    pub fn get(&self, expr: Expr) -> &Expression {
        &self.expressions[expr].0
    }

    pub fn span(&self, expr: Expr) -> Span {
        self.expressions[expr].1
    }

    /// The name of a variable or a constructor.
    pub fn name(&self, expr: Expr) -> Name {
        match self.expressions[expr] {
            (Expression::Variable(name) | Expression::Constructor(name), span) => (name, span),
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
        self.expressions.push((expression, span));
        self.expressions.len() - 1
    }

    /// Reads one declaration.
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
            self.instances.push(Instance { axiom, written, methods });
        } else if parser.eat("reduce")? {
            let expr = self.expression(parser)?;
            self.reductions.push(expr);
        } else if !matches!(parser.token.kind, Kind::Lower(_)) || !parser.starts_definition() {
            let what = "a declaration such as `axiom`, `lemma`, `auto`, `proof` or `name =`";
            return Err(parser.foreign_declaration().unwrap_or_else(|| parser.expected(what)));
        } else if parser.second_is(Kind::Mark("::")) {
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

fn signature(parser: &mut Parser, constructor: bool) -> Result<Signature, Fault> {
    let name = if constructor {
        parser.upper("a constructor")?
    } else {
        parser.lower("a lower-case name")?
    };
    parser.expect("::")?;
    Ok(Signature { name, written: parser.signature()? })
}

/// `(S a, …) => C a… where …`, in which the superclasses may be left out.
fn class(parser: &mut Parser) -> Result<Block, Fault> {
    let margin = parser.margin;
    let mut rest = parser.ahead();
    let is_end = |token: &Token| {
        token.kind == Kind::Keyword("where") || (token.starts_line && token.column <= margin)
    };
    let stop = rest.find(|token| is_end(token) || token.kind == Kind::Mark("=>"));
    drop(rest);
    if stop.is_none_or(|stop| stop.kind != Kind::Mark("=>")) {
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
    let parameters: Vec<Name> =
        store.arguments(head).into_iter().map(parameter).collect::<Result<_, _>>()?;
    if let Some(&(name, span)) = variables.iter().find(|variable| !parameters.contains(variable)) {
        return Err(Fault::input(
            span,
            format!("`{}` is not a parameter of this class", store.show_name(name)),
        ));
    }
    parser.problem.superclasses(written.formula);
    let name = written.predicates[written.predicates.len() - 1];
    Ok(Block { name, parameters, members: block(parser, |parser| signature(parser, false))? })
}

fn signature_block(parser: &mut Parser, what: &str, constructors: bool) -> Result<Block, Fault> {
    let name = parser.upper(what)?;
    let mut parameters = Vec::new();
    while matches!(parser.token.kind, Kind::Lower(_) | Kind::Upper(_)) && !parser.is_offside() {
        parameters.push(parser.lower("a lower-case type variable, or `where`")?);
    }
    if parser.token.kind == Kind::Mark("=") {
        let message = "constructors are declared as `data T a where`, and then `K :: a -> T a` \
                       for each; a Haskell file is read with `--goal`";
        return Err(Fault::input(parser.token.span, message));
    }
    Ok(Block {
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
    let is_name = |parser: &Parser| matches!(parser.token.kind, Kind::Lower(_) | Kind::Upper(_));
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
