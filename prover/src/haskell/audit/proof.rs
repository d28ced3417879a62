//! Dictionaries as proofs, each node with its formula, and the inlining that cycles need.

use super::types::{CoreVariables, MOST_NESTED, TOO_DEEP, Unread};
use crate::base::{Span, define_id, place_in};
use crate::logic::{Reading, Store, Term, Terms, Unifier};
use foldhash::HashMap;
use index_vec::IndexVec;
use indexmap::{IndexMap, IndexSet};

define_id!(
    /// A dictionary that a λ or a pattern binds.
    GivenId
);
define_id!(
    /// A binding of evidence.
    BindingId
);

/// What an axiom of the statement stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Assumed {
    /// An instance from a module that has no dump, at the types of one use.
    Outside,
    /// The same, where those types show that it takes no superclass from its context.
    OutsideGuard,
    /// An instance whose superclass fields all start with such instances.
    Strong,
    /// The constructor of a dictionary whose fields reach the instance only as a whole.
    OwnSuperclass,
    Constructor,
    Selector,
    /// A coercion, or two ways to print one type.
    Cast,
    /// Evaluating an equality, before going on with the last premise.
    Force,
    BuiltIn,
}

impl Assumed {
    pub fn reading(self) -> Reading {
        match self {
            Assumed::OutsideGuard | Assumed::Strong | Assumed::OwnSuperclass => Reading::Ordinary,
            _ => Reading::Inductive,
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Assumption {
    pub kind: Assumed,
    pub name: String,
    /// The formula of its axiom, which is closed.
    pub formula: Term,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ProofHead {
    Given(GivenId),
    /// A position in [`Core::assumptions`].
    Axiom(usize),
    Binding(BindingId),
}

#[derive(Clone)]
pub enum ProofShape {
    Applied(ProofHead, Vec<CoreProof>),
    Lambda(GivenId, Box<CoreProof>),
    /// The λ of a type.
    Gen(Box<CoreProof>),
}

#[derive(Clone)]
pub struct CoreProof {
    pub shape: ProofShape,
    pub formula: Term,
}

pub struct EvidenceBinding {
    pub name: String,
    /// The top-level definition that it stands in, and the place of that.
    pub inside: String,
    pub span: Span,
    pub formula: Term,
    pub body: Result<CoreProof, Unread>,
    /// The givens from around it that it uses. Once they are known, each use passes them first.
    pub parameters: Vec<GivenId>,
    /// For an instance, what it is called in a message.
    pub instance: Option<String>,
    /// The instances that have been inlined into it.
    pub inlined: IndexSet<BindingId>,
}

/// The evidence of all modules.
#[derive(Default)]
pub struct Core {
    pub store: Store,
    pub variables: CoreVariables,
    /// A pattern does not show its type, so that comes from the first use.
    pub givens: IndexVec<GivenId, Option<Term>>,
    pub bindings: IndexVec<BindingId, EvidenceBinding>,
    /// The instances, by their names with module.
    pub instances: IndexMap<String, BindingId>,
    pub assumptions: IndexSet<Assumption>,
    /// The names of the classes and types that the modules declare.
    pub declared: foldhash::HashSet<String>,
    /// The class of each selector, by its name.
    pub selected: HashMap<String, Term>,
    /// The classes with instances here whose dictionary is their one method.
    pub one_method_classes: IndexSet<String>,
    /// The nodes that inlining may still make.
    pub fuel: usize,
}

impl CoreProof {
    pub fn applied(head: ProofHead, arguments: Vec<CoreProof>, formula: Term) -> CoreProof {
        CoreProof { shape: ProofShape::Applied(head, arguments), formula }
    }

    pub fn children(&self) -> &[CoreProof] {
        match &self.shape {
            ProofShape::Applied(_, arguments) => arguments,
            ProofShape::Lambda(_, body) | ProofShape::Gen(body) => std::slice::from_ref(body),
        }
    }

    pub fn children_mut(&mut self) -> &mut [CoreProof] {
        match &mut self.shape {
            ProofShape::Applied(_, arguments) => arguments,
            ProofShape::Lambda(_, body) | ProofShape::Gen(body) => std::slice::from_mut(body),
        }
    }

    pub fn nodes(&self) -> impl Iterator<Item = &CoreProof> {
        let mut todo = vec![self];
        std::iter::from_fn(move || {
            todo.pop().inspect(|node| todo.extend(node.children().iter().rev()))
        })
    }

    pub fn head(&self) -> Option<ProofHead> {
        if let ProofShape::Applied(head, _) = self.shape { Some(head) } else { None }
    }

    pub fn calls(&self) -> impl Iterator<Item = BindingId> {
        self.nodes().filter_map(|node| {
            if let Some(ProofHead::Binding(id)) = node.head() { Some(id) } else { None }
        })
    }

    /// What stands under its leading λs.
    pub fn under_lambdas(&self) -> &CoreProof {
        let mut inner = self;
        while inner.head().is_none() {
            inner = &inner.children()[0];
        }
        inner
    }

    pub fn under_lambdas_mut(&mut self) -> &mut CoreProof {
        let mut inner = self;
        while inner.head().is_none() {
            inner = &mut inner.children_mut()[0];
        }
        inner
    }

    pub fn bound_givens(&self) -> foldhash::HashSet<GivenId> {
        self.nodes()
            .filter_map(|node| {
                if let ProofShape::Lambda(given, _) = node.shape { Some(given) } else { None }
            })
            .collect()
    }

    pub fn free_givens(&self) -> IndexSet<GivenId> {
        let bound = self.bound_givens();
        let used = self.nodes().filter_map(|node| {
            if let Some(ProofHead::Given(given)) = node.head() { Some(given) } else { None }
        });
        used.filter(|given| !bound.contains(given)).collect()
    }
}

/// What to put for the givens and the type variables of a proof.
#[derive(Default)]
struct Substitution {
    givens: HashMap<GivenId, CoreProof>,
    types: HashMap<u32, Term>,
}

impl Core {
    pub fn given(&self, given: GivenId) -> Term {
        self.givens[given].expect("it has been used, or has a signature")
    }

    pub fn use_given(&self, given: GivenId) -> CoreProof {
        CoreProof::applied(ProofHead::Given(given), Vec::new(), self.given(given))
    }

    pub fn assumption(&mut self, kind: Assumed, name: &str, formula: Term) -> ProofHead {
        let formula = self.store.generalise(formula);
        ProofHead::Axiom(place_in(
            &mut self.assumptions,
            Assumption { kind, name: name.into(), formula },
        ))
    }

    /// Assumes that `formula` follows from the formulas of `arguments`.
    pub fn assume(
        &mut self,
        kind: Assumed,
        name: &str,
        arguments: Vec<CoreProof>,
        formula: Term,
    ) -> CoreProof {
        let whole = self
            .store
            .implies(&Terms::from_iter(arguments.iter().map(|each| each.formula)), formula);
        CoreProof::applied(self.assumption(kind, name, whole), arguments, formula)
    }

    pub fn kind_of(&self, proof: &CoreProof) -> Option<Assumed> {
        if let ProofHead::Axiom(index) = proof.head()? {
            Some(self.assumptions[index].kind)
        } else {
            None
        }
    }

    pub fn is_guard(&self, proof: &CoreProof) -> bool {
        self.kind_of(proof).is_some_and(|kind| kind.reading() == Reading::Ordinary)
    }

    /// The body of the binding that `call` applies, with its arguments put in.
    pub fn inline(&mut self, call: &CoreProof, body: &CoreProof) -> Result<CoreProof, Unread> {
        let ProofShape::Applied(ProofHead::Binding(id), arguments) = &call.shape else {
            return Ok(call.clone());
        };
        let parameters = self.bindings[*id].parameters.clone();
        self.beta(&parameters, body, arguments, call.formula, 0)
    }

    /// `λ parameters. function`, applied to `arguments`, where the result has `formula`.
    fn beta(
        &mut self,
        parameters: &[GivenId],
        mut function: &CoreProof,
        arguments: &[CoreProof],
        formula: Term,
        depth: usize,
    ) -> Result<CoreProof, Unread> {
        let mut parameters = parameters.to_vec();
        loop {
            let has_more = parameters.len() < arguments.len();
            match &function.shape {
                ProofShape::Lambda(given, _) if has_more => parameters.push(*given),
                ProofShape::Gen(_)
                    if has_more
                        || self.store.variable_count(function.formula)
                            > self.store.variable_count(formula) => {}
                _ => break,
            }
            function = &function.children()[0];
        }
        let (taken, rest) = arguments.split_at(parameters.len());
        let mut substitution = Substitution {
            givens: parameters.iter().copied().zip(taken.iter().cloned()).collect(),
            ..Substitution::default()
        };
        let mut pairs = Vec::from_iter(
            parameters
                .iter()
                .zip(taken)
                .map(|(&given, argument)| (self.given(given), argument.formula)),
        );
        if rest.is_empty()
            && self.store.variable_count(function.formula) == self.store.variable_count(formula)
        {
            pairs.push((function.formula, formula));
        }
        substitution.types = self.matching(&pairs);
        let inner = self.substitute(function, &mut substitution, depth)?;
        self.apply(inner, rest.to_vec(), formula, depth)
    }

    /// Values for the eigenvariables on the left of `pairs`. A wrong one would only make the kernel
    /// find a mismatch.
    fn matching(&mut self, pairs: &[(Term, Term)]) -> HashMap<u32, Term> {
        let mut unifier = Unifier::default();
        let mut metas = HashMap::default();
        for &(pattern, target) in pairs {
            let loose = self.store.replace_eigenvariables(pattern, 0, |store, level, _| {
                *metas.entry(level).or_insert_with(|| unifier.fresh(store, 0))
            });
            let _ = unifier.unify(&mut self.store, loose, target);
        }
        let solved = Vec::from_iter(
            metas.into_iter().map(|(level, meta)| (level, unifier.solved(&mut self.store, meta))),
        );
        solved.into_iter().filter(|&(_, value)| !self.store.has_meta(value)).collect()
    }

    fn apply(
        &mut self,
        function: CoreProof,
        more: Vec<CoreProof>,
        formula: Term,
        depth: usize,
    ) -> Result<CoreProof, Unread> {
        match function.shape {
            ProofShape::Applied(head, arguments) => {
                Ok(CoreProof::applied(head, [arguments, more].concat(), formula))
            }
            _ if more.is_empty() => Ok(function),
            _ => self.beta(&[], &function, &more, formula, depth + 1),
        }
    }

    fn substitute(
        &mut self,
        proof: &CoreProof,
        substitution: &mut Substitution,
        depth: usize,
    ) -> Result<CoreProof, Unread> {
        self.fuel = self.fuel.checked_sub(1).ok_or("unfolding its cycle takes too long")?;
        if depth > MOST_NESTED {
            return Err(TOO_DEEP);
        }
        let instance = |store: &mut Store, types: &HashMap<u32, Term>, formula| {
            store.replace_eigenvariables(formula, 0, |store, level, _| {
                types.get(&level).copied().unwrap_or_else(|| store.eigen(level))
            })
        };
        let formula = instance(&mut self.store, &substitution.types, proof.formula);
        let shape = match &proof.shape {
            ProofShape::Gen(body) => {
                ProofShape::Gen(self.substitute(body, substitution, depth + 1)?.into())
            }
            ProofShape::Lambda(given, body) => {
                let assumed = self.given(*given);
                let fresh =
                    self.givens.push(Some(instance(&mut self.store, &substitution.types, assumed)));
                substitution.givens.insert(*given, self.use_given(fresh));
                ProofShape::Lambda(fresh, self.substitute(body, substitution, depth + 1)?.into())
            }
            ProofShape::Applied(head, arguments) => {
                let arguments = arguments
                    .iter()
                    .map(|each| self.substitute(each, substitution, depth + 1))
                    .collect::<Result<_, _>>()?;
                if let ProofHead::Given(given) = head
                    && let Some(value) = substitution.givens.get(given)
                {
                    // A copy with binders of its own, which counts against the limits.
                    let value =
                        self.substitute(&value.clone(), &mut Substitution::default(), depth)?;
                    return self.apply(value, arguments, formula, depth);
                }
                ProofShape::Applied(*head, arguments)
            }
        };
        Ok(CoreProof { shape, formula })
    }
}
