//! Formulas as plain trees with named variables, for the tests' own checker, models and resolution.
//! Nothing here is shared with the product.

use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tree {
    Constant(String),
    Variable(String),
    App(Box<Tree>, Box<Tree>),
    Implies(Box<Tree>, Box<Tree>),
    Forall(String, Box<Tree>),
}
use Tree::*;

pub type Substitution = BTreeMap<String, Tree>;

impl Tree {
    pub fn is_free(&self, name: &str) -> bool {
        match self {
            Constant(_) => false,
            Variable(other) => other == name,
            App(a, b) | Implies(a, b) => a.is_free(name) || b.is_free(name),
            Forall(bound, body) => bound != name && body.is_free(name),
        }
    }

    /// Simultaneous, and renames a binder that would capture.
    pub fn substitute(&self, values: &Substitution) -> Tree {
        match self {
            Constant(_) => self.clone(),
            Variable(name) => values.get(name).unwrap_or(self).clone(),
            App(a, b) => App(a.substitute(values).into(), b.substitute(values).into()),
            Implies(a, b) => Implies(a.substitute(values).into(), b.substitute(values).into()),
            Forall(bound, body) => {
                let mut fresh = bound.clone();
                let mut inner = values.clone();
                while values.values().any(|value| value.is_free(&fresh))
                    || (fresh != *bound && body.is_free(&fresh))
                {
                    fresh.push('\'');
                }
                inner.insert(bound.clone(), Variable(fresh.clone()));
                Forall(fresh, body.substitute(&inner).into())
            }
        }
    }

    pub fn with(&self, name: &str, value: Tree) -> Tree {
        self.substitute(&[(name.to_owned(), value)].into())
    }

    /// Equality up to the names of bound variables.
    pub fn is_like(&self, other: &Tree) -> bool {
        match (self, other) {
            (App(a, b), App(c, d)) | (Implies(a, b), Implies(c, d)) => a.is_like(c) && b.is_like(d),
            (Forall(x, a), Forall(y, b)) => {
                let fresh = (0..)
                    .map(|i| format!("#{i}"))
                    .find(|name| !a.is_free(name) && !b.is_free(name))
                    .unwrap();
                a.with(x, Variable(fresh.clone())).is_like(&b.with(y, Variable(fresh)))
            }
            _ => self == other,
        }
    }

    pub fn spine(&self) -> (&Tree, Vec<&Tree>) {
        let App(function, argument) = self else { return (self, Vec::new()) };
        let (head, mut arguments) = function.spine();
        arguments.push(argument);
        (head, arguments)
    }

    pub fn is_atom(&self) -> bool {
        matches!(self.spine().0, Constant(_))
    }

    pub fn size(&self) -> usize {
        match self {
            App(a, b) | Implies(a, b) => a.size() + b.size(),
            Forall(_, body) => body.size(),
            _ => 1,
        }
    }

    /// The leading variables, the premises, and what follows them.
    pub fn clause(&self) -> (Vec<&str>, Vec<&Tree>, &Tree) {
        let mut variables = Vec::new();
        let mut premises = Vec::new();
        let mut rest = self;
        while let Forall(name, body) = rest {
            variables.push(name.as_str());
            rest = body;
        }
        while let Implies(premise, conclusion) = rest {
            premises.push(&**premise);
            rest = conclusion;
        }
        (variables, premises, rest)
    }

    pub fn is_horn(&self) -> bool {
        let (_, premises, head) = self.clause();
        head.is_atom() && premises.iter().all(|premise| premise.is_atom())
    }

    /// Matches, binding those variables that `open` admits.
    pub fn matches(
        &self,
        term: &Tree,
        open: &dyn Fn(&str) -> bool,
        found: &mut Substitution,
    ) -> bool {
        match (self, term) {
            (Variable(name), _) if open(name) => {
                found.entry(name.clone()).or_insert(term.clone()) == term
            }
            (App(a, b), App(c, d)) => a.matches(c, open, found) && b.matches(d, open, found),
            _ => self == term,
        }
    }
}

/// Reads a formula as the kernel, the prover and the generators print it.
pub fn parse(text: &str) -> Tree {
    let spaced = text.replace('(', " ( ").replace(')', " ) ").replace(',', " , ");
    let mut words = Vec::from_iter(spaced.split_whitespace().rev());
    let tree = formula(&mut words);
    assert!(words.is_empty(), "{text}");
    tree
}

fn eat(words: &mut Vec<&str>, word: &str) -> bool {
    words.pop_if(|next| *next == word).is_some()
}

fn formula(words: &mut Vec<&str>) -> Tree {
    if eat(words, "forall") {
        let names = Vec::from_iter(std::iter::from_fn(|| words.pop().filter(|&word| word != ".")));
        return names
            .into_iter()
            .rfold(formula(words), |body, name| Forall(name.into(), body.into()));
    }
    let mut group = Vec::new();
    if eat(words, "(") {
        while group.is_empty() || eat(words, ",") {
            group.push(formula(words));
        }
        assert!(eat(words, ")"));
    } else {
        group.push(term(words));
    }
    if eat(words, "=>") {
        group
            .into_iter()
            .rfold(formula(words), |rest, premise| Implies(premise.into(), rest.into()))
    } else {
        group.remove(0)
    }
}

fn term(words: &mut Vec<&str>) -> Tree {
    let mut parts = Vec::new();
    while let Some(word) = words.pop_if(|word| ![")", ",", "=>"].contains(word)) {
        parts.push(match word {
            "(" => (term(words), words.pop()).0,
            _ if word.starts_with(|c: char| c.is_uppercase() || c == '\\') => Constant(word.into()),
            _ => Variable(word.into()),
        });
    }
    parts.into_iter().reduce(|function, argument| App(function.into(), argument.into())).unwrap()
}

/// The axioms and the goals of source or of a statement, with one declaration a line.
pub fn declarations(text: &str) -> (Vec<Tree>, Vec<Tree>) {
    let (axioms, goals): (Vec<&str>, Vec<&str>) =
        text.lines().partition(|line| line.starts_with("axiom"));
    let read = |line: &str| parse(line.split_once(" : ").or(line.split_once(' ')).unwrap().1);
    (axioms.into_iter().map(read).collect(), goals.into_iter().map(read).collect())
}
