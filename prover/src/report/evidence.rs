//! Evidence as text that parses again.

use crate::logic::{Binder, DefinitionId, Ev, Evidence, Problem, Style, Symbol, write_name};
use foldhash::HashMap;

#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    /// Evidence reads as in the paper: `μ α . λ α1 . e`.
    Paper,
    /// `mu r . \ h1 . e`, with every name in ASCII.
    Ascii,
}

impl Notation {
    fn lambda(self) -> &'static str {
        if self == Notation::Paper { "λ" } else { "\\" }
    }

    fn mu(self) -> &'static str {
        if self == Notation::Paper { "μ" } else { "mu" }
    }
}

/// Invents names for helper lemmas and variables, none of which is an axiom's or a goal's.
pub struct EvidencePrinter {
    notation: Notation,
    lemma: String,
    hypothesis: String,
    recursion: String,
}

/// One node of evidence, or of a mixed term, with children of type `N`.
pub enum EvidenceShape<N> {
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
    /// A node, which has `depth` binders around it.
    Node {
        node: N,
        depth: u32,
        slot: Slot,
    },
}

/// Where a node stands, which decides whether it needs brackets.
#[derive(Clone, Copy, PartialEq)]
enum Slot {
    Whole,
    Function,
    Argument,
    /// It is a λ whose sign has been written.
    AfterLambda,
}

impl EvidencePrinter {
    pub fn new(problem: &Problem, notation: Notation) -> Self {
        let (hypothesis, recursion) = match notation {
            Notation::Paper => ("α", "α"),
            Notation::Ascii => ("h", "r"),
        };
        EvidencePrinter {
            notation,
            lemma: problem.unused_prefix("lem"),
            hypothesis: problem.unused_prefix(hypothesis),
            recursion: problem.unused_prefix(recursion),
        }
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
            out.push_str(&format!("{} {} . ", self.notation.mu(), self.recursion));
        }
        let mut depths = HashMap::<Binder, u32>::default();
        let shape = |evidence, depth| match arena.erased(evidence) {
            Evidence::Name(name) => EvidenceShape::Name(self.name(problem, name)),
            Evidence::Axiom(id) => EvidenceShape::Name(self.name(problem, problem.axioms[id].name)),
            Evidence::Definition(id) if Some(id) == own => {
                EvidenceShape::Name(self.recursion.clone())
            }
            Evidence::Definition(id) => EvidenceShape::Name(self.definition_name(problem, id)),
            Evidence::Variable(binder) => EvidenceShape::Name(self.variable(depths[&binder])),
            Evidence::App(function, argument) => EvidenceShape::App(function, argument),
            Evidence::Lam(binder, body) => {
                depths.insert(binder, depth);
                match arena.erased(body) {
                    Evidence::Lam(..) => EvidenceShape::LamOfLam(body),
                    _ => EvidenceShape::Lam(body),
                }
            }
            Evidence::Mu(binder, body) => {
                depths.insert(binder, depth);
                EvidenceShape::Mu(body)
            }
            Evidence::Annotated(inner, formula, wildcards) => {
                let ascii = self.notation == Notation::Ascii;
                let style = Style { blanks: Some(wildcards), ascii, limit, ..Style::REPORT };
                EvidenceShape::Annotated(inner, problem.store.show_as(formula, style))
            }
            Evidence::Explicit(_) | Evidence::Abs(..) | Evidence::Gen(_) | Evidence::Inst(..) => {
                unreachable!("these are erased")
            }
        };
        self.write_tree(root, shape, limit, out)
    }

    /// Appends a tree whose nodes `shape` shows, given the number of binders around each.
    pub fn write_tree<N: Copy>(
        &self,
        root: N,
        mut shape: impl FnMut(N, u32) -> EvidenceShape<N>,
        limit: usize,
        out: &mut String,
    ) -> bool {
        let mut todo = vec![Piece::Node { node: root, depth: 0, slot: Slot::Whole }];
        // The bytes of the formulas that wait in `todo`.
        let mut waiting = 0;
        while out.len() + waiting <= limit {
            match todo.pop() {
                None => return true,
                Some(Piece::Text(text)) => out.push_str(text),
                Some(Piece::Formula(text)) => {
                    waiting -= text.len();
                    out.push_str(&text);
                }
                Some(Piece::Node { node, depth, slot }) => {
                    let shape = shape(node, depth);
                    if let EvidenceShape::Annotated(_, formula) = &shape {
                        waiting += formula.len();
                    }
                    if shape.needs_brackets(slot) {
                        let inside = Piece::Node { node, depth, slot: Slot::Whole };
                        todo.extend([Piece::Text(")"), inside, Piece::Text("(")]);
                    } else {
                        self.start(shape, depth, slot, &mut todo, out);
                    }
                }
            }
        }
        false
    }

    /// Appends the start of a node, and leaves the rest of it in `todo`.
    fn start<N>(
        &self,
        shape: EvidenceShape<N>,
        depth: u32,
        slot: Slot,
        todo: &mut Vec<Piece<N>>,
        out: &mut String,
    ) {
        let part = |node, slot| Piece::Node { node, depth, slot };
        let body = |node, slot| Piece::Node { node, depth: depth + 1, slot };
        let mut bind = |sign| {
            let sign = if slot == Slot::AfterLambda { "" } else { sign };
            out.push_str(&format!("{sign} {}", self.variable(depth)));
        };
        match shape {
            EvidenceShape::Name(text) | EvidenceShape::Phrase(text) => out.push_str(&text),
            EvidenceShape::Annotated(inner, formula) => {
                todo.extend([Piece::Text(")"), Piece::Formula(formula), Piece::Text(" : ")]);
                todo.extend([part(inner, Slot::Whole), Piece::Text("(")]);
            }
            EvidenceShape::App(function, argument) => {
                todo.push(part(argument, Slot::Argument));
                todo.extend([Piece::Text(" "), part(function, Slot::Function)]);
            }
            EvidenceShape::LamOfLam(inner) => {
                bind(self.notation.lambda());
                todo.push(body(inner, Slot::AfterLambda));
            }
            EvidenceShape::Lam(inner) => {
                bind(self.notation.lambda());
                todo.extend([body(inner, Slot::Whole), Piece::Text(" . ")]);
            }
            EvidenceShape::Mu(inner) => {
                bind(self.notation.mu());
                todo.extend([body(inner, Slot::Whole), Piece::Text(" . ")]);
            }
        }
    }
}

impl<N> EvidenceShape<N> {
    fn needs_brackets(&self, slot: Slot) -> bool {
        match self {
            EvidenceShape::Name(_) | EvidenceShape::Annotated(..) => false,
            EvidenceShape::App(..) => !matches!(slot, Slot::Whole | Slot::Function),
            EvidenceShape::Lam(_) | EvidenceShape::LamOfLam(_) => {
                !matches!(slot, Slot::Whole | Slot::AfterLambda)
            }
            EvidenceShape::Phrase(_) | EvidenceShape::Mu(_) => slot != Slot::Whole,
        }
    }
}
