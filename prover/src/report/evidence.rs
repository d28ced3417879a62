//! Evidence as text that parses again.

use crate::logic::{Binder, DefinitionId, Ev, Evidence, Problem, Style, Symbol, write_name};
use foldhash::HashMap;

#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    /// `μ α . λ α1 . e`
    Paper,
    /// `mu r . \ h1 . e`, with every name in ASCII.
    Ascii,
}

/// Invents names for helper lemmas and variables, none of which is an axiom's or a goal's.
pub struct Printer {
    notation: Notation,
    lemma: String,
    hypothesis: String,
    recursion: String,
}

/// One node of evidence, or of a mixed term, with children of type `N`.
pub enum Shape<N> {
    Name(String),
    /// What needs brackets as an argument, and has no parts.
    Phrase(String),
    App(N, N),
    Lam(N),
    /// A λ whose body is a λ, so that they share their sign.
    LamOfLam(N),
    Mu(N),
    Annotated(N, String),
}

enum Piece<N> {
    Text(&'static str),
    Formula(String),
    /// Each number is that of the binders around the node.
    Whole(N, u32),
    Function(N, u32),
    Argument(N, u32),
    /// A λ whose sign has been written.
    Binder(N, u32),
}

impl Printer {
    pub fn new(problem: &Problem, notation: Notation) -> Self {
        let (hypothesis, recursion) =
            if notation == Notation::Paper { ("α", "α") } else { ("h", "r") };
        let [lemma, hypothesis, recursion] =
            ["lem", hypothesis, recursion].map(|base| problem.unused_prefix(base));
        Printer { notation, lemma, hypothesis, recursion }
    }

    pub fn definition_name(&self, problem: &Problem, id: DefinitionId) -> String {
        match problem.goals.get(id) {
            Some(goal) => self.name(problem, goal.name),
            None => format!("{}{}", self.lemma, id.index() - problem.goals.len()),
        }
    }

    pub fn name(&self, problem: &Problem, name: Symbol) -> String {
        if self.notation == Notation::Paper {
            return problem.store.show_name(name);
        }
        let mut text = String::new();
        write_name(problem.store.names.text(name), true, &mut text);
        text
    }

    /// The name of the variable that has `depth` binders outside it.
    pub fn variable(&self, depth: u32) -> String {
        format!("{}{}", self.hypothesis, depth + 1)
    }

    /// The name of a new variable inside those named `outer`. A definition's own has no number.
    pub fn binder_name(&self, outer: &[String], is_own: bool) -> String {
        let depth = outer.iter().filter(|name| **name != self.recursion).count();
        if is_own { self.recursion.clone() } else { self.variable(depth as u32) }
    }

    /// Appends the evidence of the definition `own`, as a μ if it names itself. Stops soon after
    /// `out` passes `limit`, and returns whether it all fitted.
    pub fn write(
        &self,
        problem: &Problem,
        own: Option<DefinitionId>,
        root: Ev,
        limit: usize,
        out: &mut String,
    ) -> bool {
        let arena = &problem.evidence;
        let own = own.filter(|&own| arena.citations(root).any(|cited| cited == own));
        if own.is_some() {
            out.push_str(&format!("{} {} . ", self.signs().1, self.recursion));
        }
        let mut depths = HashMap::<Binder, u32>::default();
        let shape = |evidence, depth| match arena.erased(evidence) {
            Evidence::Name(name) => Shape::Name(self.name(problem, name)),
            Evidence::Axiom(id) => Shape::Name(self.name(problem, problem.axioms[id].name)),
            Evidence::Definition(id) if Some(id) == own => Shape::Name(self.recursion.clone()),
            Evidence::Definition(id) => Shape::Name(self.definition_name(problem, id)),
            Evidence::Variable(binder) => Shape::Name(self.variable(depths[&binder])),
            Evidence::App(function, argument) => Shape::App(function, argument),
            Evidence::Lam(binder, body) => {
                depths.insert(binder, depth);
                match arena.erased(body) {
                    Evidence::Lam(..) => Shape::LamOfLam(body),
                    _ => Shape::Lam(body),
                }
            }
            Evidence::Mu(binder, body) => {
                depths.insert(binder, depth);
                Shape::Mu(body)
            }
            Evidence::Annotated(inner, formula, wildcards) => {
                let ascii = self.notation == Notation::Ascii;
                let style = Style { blanks: Some(wildcards), ascii, limit, ..Style::REPORT };
                Shape::Annotated(inner, problem.store.show_as(formula, style))
            }
            Evidence::Explicit(_) | Evidence::Abs(..) | Evidence::Gen(_) | Evidence::Inst(..) => {
                unreachable!("these are erased")
            }
        };
        self.write_tree(root, shape, limit, out)
    }

    fn signs(&self) -> (&'static str, &'static str) {
        if self.notation == Notation::Paper { ("λ", "μ") } else { ("\\", "mu") }
    }

    /// Appends a tree whose nodes `shape` shows, given the number of binders around each.
    pub fn write_tree<N: Copy>(
        &self,
        root: N,
        mut shape: impl FnMut(N, u32) -> Shape<N>,
        limit: usize,
        out: &mut String,
    ) -> bool {
        use Piece::*;
        let (lambda, mu) = self.signs();
        // The bytes of the formulas that wait in `todo`.
        let mut todo = vec![Whole(root, 0)];
        let mut waiting = 0;
        while out.len() + waiting <= limit {
            let Some(piece) = todo.pop() else { return true };
            let (node, depth) = match piece {
                Whole(node, depth)
                | Function(node, depth)
                | Argument(node, depth)
                | Binder(node, depth) => (node, depth),
                Text(text) => {
                    out.push_str(text);
                    continue;
                }
                Formula(text) => {
                    waiting -= text.len();
                    out.push_str(&text);
                    continue;
                }
            };
            let mut bind = |sign| {
                let sign = if let Binder(..) = piece { "" } else { sign };
                out.push_str(&format!("{sign} {}", self.variable(depth)));
            };
            match (shape(node, depth), &piece) {
                (Shape::Name(text), _) | (Shape::Phrase(text), Whole(..)) => out.push_str(&text),
                (Shape::Annotated(inner, text), _) => {
                    waiting += text.len();
                    todo.extend([
                        Text(")"),
                        Formula(text),
                        Text(" : "),
                        Whole(inner, depth),
                        Text("("),
                    ]);
                }
                (Shape::App(function, argument), Whole(..) | Function(..)) => {
                    todo.extend([Argument(argument, depth), Text(" "), Function(function, depth)]);
                }
                (Shape::LamOfLam(body), Whole(..) | Binder(..)) => {
                    bind(lambda);
                    todo.push(Binder(body, depth + 1));
                }
                (Shape::Lam(body), Whole(..) | Binder(..)) => {
                    bind(lambda);
                    todo.extend([Whole(body, depth + 1), Text(" . ")]);
                }
                (Shape::Mu(body), Whole(..)) => {
                    bind(mu);
                    todo.extend([Whole(body, depth + 1), Text(" . ")]);
                }
                _ => todo.extend([Text(")"), Whole(node, depth), Text("(")]),
            }
        }
        false
    }
}
