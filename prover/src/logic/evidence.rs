//! Evidence as the paper writes it.
//!
//! The search and the user both leave Gen and Inst implicit, so one elaborator serves both. A
//! reader that knows every term can write them out instead.

use super::{AxiomId, DefinitionId, Symbol, Term};
use crate::base::{Span, cyclic_components, define_id};
use index_vec::IndexVec;

define_id!(
    /// A piece of evidence in an [`Arena`].
    Ev
);
define_id!(
    /// The α of `λα` or `μα`. No binder stands inside itself.
    Binder
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// Not yet resolved. None is left after parsing.
    Name(Symbol),
    Axiom(AxiomId),
    /// A goal or a helper lemma.
    Definition(DefinitionId),
    Variable(Binder),
    App(Ev, Ev),
    Lam(Binder, Ev),
    Mu(Binder, Ev),
    /// `(e : F)`. The first so many quantifiers of `F` stand for terms that are to be inferred.
    Annotated(Ev, Term, u32),
    /// The whole evidence of a definition, with nothing to infer. Only it holds the three below.
    Explicit(Ev),
    /// A λ with the formula of its variable.
    Abs(Binder, Term, Ev),
    Gen(Ev),
    Inst(Ev, Term),
}

/// `name : formula = evidence`. Definition `i` is goal `i`; helper lemmas follow the goals.
#[derive(Clone, Copy)]
pub struct Definition {
    pub formula: Term,
    /// None while the goal is not proved.
    pub evidence: Option<Ev>,
}

pub type Definitions = IndexVec<DefinitionId, Definition>;

#[derive(Default)]
pub struct Arena {
    nodes: IndexVec<Ev, Evidence>,
    /// The places of the first nodes, which are those that were parsed.
    spans: IndexVec<Ev, Span>,
    binders: usize,
}

impl Arena {
    pub fn add(&mut self, evidence: Evidence) -> Ev {
        self.nodes.push(evidence)
    }

    pub fn written(&mut self, evidence: Evidence, span: Span) -> Ev {
        self.spans.push(span);
        self.add(evidence)
    }

    pub fn widen(&mut self, written: Ev, span: Span) {
        self.spans[written] = span;
    }

    pub fn written_nodes(&mut self) -> impl Iterator<Item = (&mut Evidence, Span)> {
        self.nodes.iter_mut().zip(self.spans.iter().copied())
    }

    pub fn binder(&mut self) -> Binder {
        self.binders += 1;
        Binder::new(self.binders - 1)
    }

    pub fn binder_count(&self) -> usize {
        self.binders
    }

    pub fn get(&self, evidence: Ev) -> Evidence {
        self.nodes[evidence]
    }

    /// The node as the paper writes it, without what only explicit evidence says.
    pub fn erased(&self, mut evidence: Ev) -> Evidence {
        loop {
            evidence = match self.get(evidence) {
                Evidence::Explicit(inner) | Evidence::Gen(inner) | Evidence::Inst(inner, _) => {
                    inner
                }
                Evidence::Abs(binder, _, body) => return Evidence::Lam(binder, body),
                node => return node,
            }
        }
    }

    pub fn span(&self, evidence: Ev) -> Option<Span> {
        self.spans.get(evidence).copied()
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn apply(&mut self, head: Ev, arguments: impl IntoIterator<Item = Ev>) -> Ev {
        arguments
            .into_iter()
            .fold(head, |function, argument| self.add(Evidence::App(function, argument)))
    }

    pub fn lambdas(&mut self, binders: &[Binder], body: Ev) -> Ev {
        binders.iter().rfold(body, |body, &binder| self.add(Evidence::Lam(binder, body)))
    }

    /// Every node of `root`, in prefix order. Evidence is a tree, as it will be in the certificate.
    pub fn walk(&self, root: Ev) -> impl Iterator<Item = Evidence> {
        let mut todo = smallvec::SmallVec::<[Ev; 8]>::from_elem(root, 1);
        std::iter::from_fn(move || {
            let node = self.erased(todo.pop()?);
            match node {
                Evidence::App(function, argument) => todo.extend([argument, function]),
                Evidence::Lam(_, inner)
                | Evidence::Mu(_, inner)
                | Evidence::Annotated(inner, ..) => {
                    todo.push(inner);
                }
                _ => {}
            }
            Some(node)
        })
    }

    /// The definitions from `first` on that lie on a cycle among themselves.
    pub fn corecursive(&self, definitions: &Definitions, first: DefinitionId) -> Vec<DefinitionId> {
        // The graph numbers them from 0.
        let cited = |from: usize| {
            let citations = definitions[first + from]
                .evidence
                .into_iter()
                .flat_map(|root| self.citations(root));
            citations.filter_map(|to| to.index().checked_sub(first.index()))
        };
        let count = definitions.len() - first.index();
        let edges = (0..count).flat_map(|from| cited(from).map(move |to| (from, to)));
        cyclic_components(count, edges).into_iter().flatten().map(|member| first + member).collect()
    }

    /// The definitions that `root` names, with repeats.
    pub fn citations(&self, root: Ev) -> impl Iterator<Item = DefinitionId> {
        self.walk(root).filter_map(|node| match node {
            Evidence::Definition(index) => Some(index),
            _ => None,
        })
    }
}
