//! Evidence as text that parses again.

use crate::logic::{Binder, Ev, Evidence, Problem, Store, Style, Symbol, Term, write_name};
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

enum Piece {
    Text(&'static str),
    /// With the number of binders around it, and whether it needs brackets unless it is a name.
    At(Ev, u32, bool),
    Formula(Term, u32),
}

impl Printer {
    pub fn new(problem: &Problem, notation: Notation) -> Self {
        let (hypothesis, recursion) =
            if notation == Notation::Paper { ("α", "α") } else { ("h", "r") };
        let [lemma, hypothesis, recursion] =
            ["lem", hypothesis, recursion].map(|base| problem.unused_prefix(base));
        Printer { notation, lemma, hypothesis, recursion }
    }

    pub fn definition_name(&self, problem: &Problem, index: u32) -> String {
        match problem.goals.get(index as usize) {
            Some(goal) => self.name(problem, goal.name),
            None => format!("{}{}", self.lemma, index as usize - problem.goals.len()),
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
        problem: &mut Problem,
        own: Option<u32>,
        root: Ev,
        limit: usize,
        out: &mut String,
    ) -> bool {
        use Piece::*;
        let (lambda, mu) =
            if self.notation == Notation::Paper { ("λ", "μ") } else { ("\\", "mu") };
        let own = own.filter(|&own| problem.evidence.citations(root).any(|cited| cited == own));
        if own.is_some() {
            out.push_str(&format!("{mu} {} . ", self.recursion));
        }
        let mut depths = HashMap::<Binder, u32>::default();
        let mut todo = vec![At(root, 0, false)];
        while out.len() <= limit {
            let (evidence, mut depth, bracketed) = match todo.pop() {
                None => return true,
                Some(At(evidence, depth, bracketed)) => (evidence, depth, bracketed),
                Some(Text(text)) => {
                    out.push_str(text);
                    continue;
                }
                Some(Formula(formula, wildcards)) => {
                    self.write_annotation(&mut problem.store, formula, wildcards, limit, out);
                    continue;
                }
            };
            let arena = &problem.evidence;
            match arena.get(evidence) {
                Evidence::Name(name) => out.push_str(&self.name(problem, name)),
                Evidence::Axiom(i) => {
                    out.push_str(&self.name(problem, problem.axioms[i as usize].name))
                }
                Evidence::Definition(i) if Some(i) == own => out.push_str(&self.recursion),
                Evidence::Definition(i) => out.push_str(&self.definition_name(problem, i)),
                Evidence::Variable(binder) => out.push_str(&self.variable(depths[&binder])),
                Evidence::Annotated(inner, formula, wildcards) => {
                    let formula = Formula(formula, wildcards);
                    todo.extend([
                        Text(")"),
                        formula,
                        Text(" : "),
                        At(inner, depth, false),
                        Text("("),
                    ]);
                }
                _ if bracketed => todo.extend([Text(")"), At(evidence, depth, false), Text("(")]),
                Evidence::App(function, argument) => {
                    let binds = !matches!(arena.get(function), Evidence::App(..));
                    todo.extend([At(argument, depth, true), Text(" "), At(function, depth, binds)]);
                }
                first @ (Evidence::Lam(binder, mut body) | Evidence::Mu(binder, mut body)) => {
                    let is_lambda = matches!(first, Evidence::Lam(..));
                    out.push_str(if is_lambda { lambda } else { mu });
                    let mut next = Some(binder);
                    while let Some(binder) = next.take().filter(|_| out.len() <= limit) {
                        out.push_str(&format!(" {}", self.variable(depth)));
                        depths.insert(binder, depth);
                        depth += 1;
                        if let (Evidence::Lam(binder, inner), true) = (arena.get(body), is_lambda) {
                            (next, body) = (Some(binder), inner);
                        }
                    }
                    todo.extend([At(body, depth, false), Text(" . ")]);
                }
            }
        }
        false
    }

    fn write_annotation(
        &self,
        store: &mut Store,
        formula: Term,
        wildcards: u32,
        limit: usize,
        out: &mut String,
    ) {
        let blank = store.constant("_");
        let body =
            store.instantiate(store.under(wildcards, formula), &vec![blank; wildcards as usize]);
        let ascii = self.notation == Notation::Ascii;
        store.write(
            body,
            Style { implicit: false, blanks: true, ascii, limit, ..Style::REPORT },
            out,
        );
    }
}
