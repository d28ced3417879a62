//! Evidence as the paper writes it.
//!
//! The search and the user both leave Gen and Inst implicit, so one elaborator serves both.

use crate::base::{Span, components};
use crate::logic::{Symbol, Term};

/// A piece of evidence in an [`Arena`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ev(u32);

/// The α of `λα` or `μα`. No binder stands inside itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binder(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// Not yet resolved. None is left after parsing.
    Name(Symbol),
    Axiom(u32),
    /// A goal or a helper lemma.
    Definition(u32),
    Variable(Binder),
    App(Ev, Ev),
    Lam(Binder, Ev),
    Mu(Binder, Ev),
    /// `(e : F)`. The first so many quantifiers of `F` stand for terms that are to be inferred.
    Annotated(Ev, Term, u32),
}

/// `name : formula = evidence`. Definition `i` is goal `i`; helper lemmas follow the goals.
#[derive(Clone, Copy)]
pub struct Definition {
    pub formula: Term,
    /// None while the goal is not proved.
    pub evidence: Option<Ev>,
}

#[derive(Default)]
pub struct Arena {
    nodes: Vec<Evidence>,
    /// The places of the first nodes, which are those that were parsed.
    spans: Vec<Span>,
    pub binders: u32,
}

impl Arena {
    pub fn add(&mut self, evidence: Evidence) -> Ev {
        self.nodes.push(evidence);
        Ev(self.nodes.len() as u32 - 1)
    }

    pub fn written(&mut self, evidence: Evidence, span: Span) -> Ev {
        self.spans.push(span);
        self.add(evidence)
    }

    pub fn widen(&mut self, written: Ev, span: Span) {
        self.spans[written.0 as usize] = span;
    }

    pub fn written_nodes(&mut self) -> impl Iterator<Item = (&mut Evidence, Span)> {
        self.nodes.iter_mut().zip(self.spans.iter().copied())
    }

    pub fn binder(&mut self) -> Binder {
        self.binders += 1;
        Binder(self.binders - 1)
    }

    pub fn get(&self, evidence: Ev) -> Evidence {
        self.nodes[evidence.0 as usize]
    }

    pub fn span(&self, evidence: Ev) -> Option<Span> {
        self.spans.get(evidence.0 as usize).copied()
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
            let node = self.get(todo.pop()?);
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
    pub fn corecursive(&self, definitions: &[Definition], first: u32) -> Vec<u32> {
        let count = definitions.len() as u32 - first;
        let cited = |from: u32| {
            let evidence = definitions[(first + from) as usize].evidence.into_iter();
            evidence.flat_map(|root| self.citations(root)).filter_map(|to| to.checked_sub(first))
        };
        let edges = (0..count).flat_map(|from| cited(from).map(move |to| (from, to)));
        let cyclic = |group: &Vec<u32>| group.len() > 1 || cited(group[0]).any(|to| to == group[0]);
        components(count as usize, edges)
            .into_iter()
            .filter(cyclic)
            .flatten()
            .map(|member| first + member)
            .collect()
    }

    /// The definitions that `root` names, with repeats.
    pub fn citations(&self, root: Ev) -> impl Iterator<Item = u32> {
        self.walk(root).filter_map(|node| match node {
            Evidence::Definition(index) => Some(index),
            _ => None,
        })
    }
}
