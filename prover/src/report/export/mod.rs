//! A certificate in another language. Terms need not be well-kinded, so both languages get one
//! type of terms with an explicit application, and one family `holds` whose constructors are the
//! axioms.

mod coq;
mod haskell;
mod step_indexed;

use super::too_long;
use crate::base::{Error, ErrorKind};
use crate::certify::Typed;
use crate::logic::{Node, Symbol, Term};

/// The languages of [`export`](crate::export()).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// For GHC, which checks the types but not the guard.
    Haskell,
    /// For Coq, which checks both.
    Coq,
}

pub fn export(mut typed: Typed, language: Language, limit: usize) -> Result<String, Error> {
    if !typed.certificate.refuted.is_empty() {
        let message = "the certificate has a refutation, which cannot be exported; only proofs can";
        return Err(Error::new(ErrorKind::Input, message));
    }
    let (pieces, dialect): (Vec<Piece>, Box<dyn Dialect>) = match language {
        Language::Haskell => {
            let dialect = haskell::Haskell::new(&typed);
            (haskell::module(&typed, &dialect), Box::new(dialect))
        }
        Language::Coq => match coq::obstacle(&typed) {
            None => (coq::module(&typed), Box::new(coq::Coq)),
            Some(obstacle) => {
                (step_indexed::module(&typed, obstacle), Box::new(step_indexed::StepIndexed))
            }
        },
    };
    let mut todo = Vec::from_iter(pieces.into_iter().rev());
    let mut text = String::new();
    while let Some(piece) = todo.pop() {
        let pieces = match piece {
            Piece::Text(more) => {
                text.push_str(&more);
                Vec::new()
            }
            Piece::Later(make) => make(&mut typed),
            Piece::Term(term, depth) => term_pieces(&typed, term, depth),
            Piece::Formula(formula, place) => dialect.formula(&typed, formula, place),
            Piece::Evidence(at, place) => dialect.evidence(&typed, at, place),
        };
        todo.extend(pieces.into_iter().rev());
        if text.len() + todo.len() > limit {
            return Err(too_long(limit));
        }
    }
    Ok(text)
}

/// What is left to print.
enum Piece {
    Text(std::borrow::Cow<'static, str>),
    /// A term, with the number of quantifiers around it.
    Term(Term, u32),
    Formula(Term, Nesting),
    /// The evidence at this step.
    Evidence(usize, Nesting),
    /// What may be large, and so is not made unless all before it has fitted.
    Later(Box<Make>),
}

type Make = dyn FnOnce(&mut Typed) -> Vec<Piece>;

fn later(make: impl FnOnce(&mut Typed) -> Vec<Piece> + 'static) -> Piece {
    Piece::Later(Box::new(make))
}

/// What stands around a piece. Variables are named by these counts.
#[derive(Clone, Copy, Default)]
struct Nesting {
    quantifiers: u32,
    gens: u32,
    hypotheses: u32,
    /// The innermost variable for a depth, in the step-indexed reading.
    depth: u32,
    /// Whether the evidence is applied or instantiated.
    at_head: bool,
    /// Whether it is part of an application of an ordinary axiom, or of its formula.
    of_axiom: bool,
    /// Whether it may be the guard of a Mu or of a group, in the step-indexed reading.
    guards: bool,
    /// The first theorem of the group that is being defined.
    group: Option<u32>,
}

impl Nesting {
    /// The place of an argument or a body.
    fn inner(self) -> Nesting {
        Nesting { at_head: false, of_axiom: false, ..self }
    }

    fn under_binder(self) -> Nesting {
        Nesting { hypotheses: self.hypotheses + 1, ..self.inner() }
    }

    fn head(self) -> Nesting {
        Nesting { at_head: true, ..self }
    }

    fn hypothesis(self, index: u32) -> String {
        format!("h{}", self.hypotheses - 1 - index)
    }
}

/// Takes one layer of a formula or of evidence apart.
trait Dialect {
    fn formula(&self, typed: &Typed, formula: Term, place: Nesting) -> Vec<Piece>;
    fn evidence(&self, typed: &Typed, at: usize, place: Nesting) -> Vec<Piece>;
}

fn text(text: impl Into<std::borrow::Cow<'static, str>>) -> Piece {
    Piece::Text(text.into())
}

/// An identifier of both languages. The prefix keeps users' names from every keyword and from each
/// other's, and different names stay different.
fn identifier(prefix: &str, name: &str) -> String {
    let letter = |c: char| match c {
        '_' => "__".into(),
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        _ => format!("_{:x}_", u32::from(c)),
    };
    format!("{prefix}_{}", name.chars().map(letter).collect::<String>())
}

fn constant(typed: &Typed, name: Symbol) -> String {
    identifier("C", typed.store.names.text(name))
}

fn constants(typed: &Typed) -> impl Iterator<Item = String> {
    typed.terms.iter().filter_map(|&term| match typed.store.node(term) {
        Node::Const(name) => Some(constant(typed, name)),
        _ => None,
    })
}

fn axiom(typed: &Typed, index: usize) -> String {
    identifier("K", typed.axiom_name(index))
}

fn theorem(typed: &Typed, index: usize) -> String {
    typed.theorem_name(index).map_or(format!("lemma{index}"), |name| identifier("t", name))
}

/// Some variables in a row, as in `x3 x4 x5`.
fn variables(letter: char, first: u32, count: u32) -> String {
    (first..first + count).map(|number| format!("{letter}{number}")).collect::<Vec<_>>().join(" ")
}

fn term_pieces(typed: &Typed, term: Term, depth: u32) -> Vec<Piece> {
    match typed.store.node(term) {
        Node::Const(name) => vec![text(constant(typed, name))],
        Node::Bound(index) => vec![text(format!("x{}", depth - 1 - index))],
        Node::Eigen(level) => vec![text(format!("e{level}"))],
        Node::App(f, a) => {
            vec![text("(App "), Piece::Term(f, depth), text(" "), Piece::Term(a, depth), text(")")]
        }
        _ => unreachable!("the kernel keeps formulas out of terms"),
    }
}

/// `(e t1 … tn)` for the run of Insts at `at`, with `mark` before each term.
fn instantiation(typed: &Typed, at: usize, place: Nesting, mark: &'static str) -> Vec<Piece> {
    let length = typed.run(at);
    let terms =
        typed.witnesses(at, length).into_iter().flat_map(|term| [text(mark), Piece::Term(term, 0)]);
    [text("("), Piece::Evidence(at + length, place.head())]
        .into_iter()
        .chain(terms)
        .chain([text(")")])
        .collect()
}

/// `(e e')` for the App at `at`.
fn application(typed: &Typed, at: usize, place: Nesting) -> Vec<Piece> {
    let argument = Piece::Evidence(typed.argument(at), place.inner());
    vec![text("("), Piece::Evidence(at + 1, place.head()), text(" "), argument, text(")")]
}
