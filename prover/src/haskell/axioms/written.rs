//! The way back, from terms and formulas to Haskell's types.

use super::Translation;
use crate::haskell::facts::syntax::{MOST_NESTED, Type};
use crate::logic::{Node, Term};

/// The most leaves of a type. A term is a DAG, and its type a tree.
const LARGEST: usize = 5000;

impl Translation {
    /// `names` are those of its eigenvariables.
    pub fn written(&mut self, formula: Term, names: &[String]) -> Type {
        if self.problem.store.size(formula) > LARGEST {
            return Type::Unsupported(format!("a type of more than {LARGEST} parts"));
        }
        self.nested(formula, &mut names.to_vec(), 0)
    }

    fn nested(&mut self, formula: Term, names: &mut Vec<String>, depth: usize) -> Type {
        if depth == MOST_NESTED {
            return Type::Unsupported(format!("a type that nests more than {MOST_NESTED} deep"));
        }
        match self.problem.store.node(formula) {
            Node::Forall(_) | Node::Implies(..) => self.quantified(formula, names, depth + 1),
            _ => self.applied(formula, names, depth + 1),
        }
    }

    fn quantified(&mut self, formula: Term, names: &mut Vec<String>, depth: usize) -> Type {
        let outer = names.len();
        let mut next = outer as u32;
        let (premises, atom) = self.problem.store.open(formula, &mut next);
        let letters = ('b'..='e').map(String::from).chain((0..).map(|it| format!("b{it}")));
        let unused = letters.filter(|letter| !names.contains(letter));
        let bound = Vec::from_iter(unused.take(next as usize - outer));
        names.extend_from_slice(&bound);
        let context = Vec::from_iter(premises.iter().map(|&it| self.nested(it, names, depth)));
        let mut whole = self.nested(atom, names, depth);
        names.truncate(outer);
        if !context.is_empty() {
            whole = Type::Qualified(Type::tuple(context).into(), whole.into());
        }
        if bound.is_empty() { whole } else { Type::Forall(bound, whole.into()) }
    }

    fn applied(&mut self, term: Term, names: &mut Vec<String>, depth: usize) -> Type {
        let (head, arguments) = self.problem.store.spine(term);
        let mut arguments =
            Vec::from_iter(arguments.iter().map(|&it| self.nested(it, names, depth)));
        let function = if let Some(entity) = self.constants.entity(head) {
            Type::Entity(entity.clone())
        } else if let Some(literal) = self.constants.literals.get(&head) {
            Type::Literal(literal.clone())
        } else if let Node::Eigen(level) = self.problem.store.node(head)
            && let Some(name) = names.get(level as usize)
        {
            Type::Variable(name.clone())
        } else if let (Node::Const(_), 1) = (self.problem.store.node(head), arguments.len()) {
            // It says that a constraint holds.
            return arguments.remove(0);
        } else {
            Type::Unsupported("a type that is not known yet".into())
        };
        Type::applied(function, arguments)
    }
}
