//! Finds the superclass fields that could be applied to their own dictionary. Such a field can loop
//! with no cycle of bindings, as in Curry's paradox.
//!
//! The premise of the field may be a subclass, a synonym, a tuple or a family. The evidence that
//! takes those apart is in the Core, so no declaration has to be read.

use super::proof::{Assumed, Core, CoreProof, ProofHead, ProofShape};
use super::types::Unread;
use crate::logic::{Node, Term};
use foldhash::{HashMap, HashSet};

const TO_ITSELF: Unread = "it gives an instance from a package a function of that very dictionary, \
                           which would loop if it were applied to it";

/// For each class, those that some evidence gets out of it, or that its fields take.
#[derive(Default)]
pub struct ClassReach {
    by_class: HashMap<Term, HashSet<Term>>,
}

impl ClassReach {
    pub fn of(core: &Core) -> ClassReach {
        let mut reach = ClassReach::default();
        let bodies = core.bindings.iter().filter_map(|binding| binding.body.as_ref().ok());
        for node in bodies.flat_map(CoreProof::nodes) {
            let Some(ProofHead::Axiom(index)) = node.head() else { continue };
            let assumption = &core.assumptions[index];
            let is_constructor = assumption.name.starts_with("make");
            match (assumption.kind, node.children()) {
                (_, fields) if is_constructor => {
                    for premise in fields.iter().flat_map(|field| premises(core, field)) {
                        reach.add(core, node.formula, premise);
                    }
                }
                (Assumed::Selector | Assumed::Cast, [whole, ..]) => {
                    reach.add(core, whole.formula, node.formula);
                    // The class of the selector may be printed as a synonym in the type of `whole`.
                    if let (Some(whole), Some(&class)) =
                        (core.class(whole.formula), core.selected.get(&assumption.name))
                    {
                        reach.by_class.entry(whole).or_default().insert(class);
                    }
                }
                _ => {}
            }
        }
        reach
    }

    fn add(&mut self, core: &Core, from: Term, to: Term) {
        if let [Some(from), Some(to)] = [from, to].map(|formula| core.class(formula)) {
            self.by_class.entry(from).or_default().insert(to);
        }
    }

    /// Whether a premise of `field` leads to the class of `instance`, or to a constraint variable.
    pub fn may_be_paradox(&self, core: &Core, instance: Term, field: &CoreProof) -> bool {
        let mut todo =
            Vec::from_iter(premises(core, field).into_iter().filter_map(|it| core.class(it)));
        let mut seen = HashSet::default();
        while let Some(class) = todo.pop() {
            let is_variable = match core.store.node(class) {
                Node::Const(_) => false,
                Node::Eigen(level) => !core.variables.is_unprinted(level),
                _ => true,
            };
            if is_variable || Some(class) == core.class(instance) {
                return true;
            }
            if seen.insert(class) {
                todo.extend(self.by_class.get(&class).into_iter().flatten());
            }
        }
        false
    }
}

impl Core {
    /// An instance from a package may make a field of what its context gives it. So a binding is
    /// left undecided if it gives one a function that takes the instance's class and selects from
    /// something.
    pub fn doubt_contexts(&mut self, reach: &ClassReach) {
        for id in self.bindings.indices() {
            let nodes = self.bindings[id].body.iter().flat_map(CoreProof::nodes);
            let mut doubtful = Vec::new();
            for node in nodes.filter(|node| self.kind_of(node) == Some(Assumed::Outside)) {
                let context = node.children().iter();
                doubtful.extend(
                    context.filter(|it| reach.may_be_paradox(self, node.formula, it)).cloned(),
                );
            }
            let selects = |function: &CoreProof| match self.start_of(function, true) {
                Ok(start) => {
                    matches!(self.kind_of(&start), Some(Assumed::Selector | Assumed::Cast))
                }
                Err(_) => true,
            };
            if doubtful.iter().any(selects) {
                self.bindings[id].body = Err(TO_ITSELF);
            }
        }
    }
}

/// What `field` takes. Its type may be a synonym, so this also follows it to the λs that it starts
/// with.
fn premises(core: &Core, field: &CoreProof) -> Vec<Term> {
    let mut premises = Vec::new();
    let mut seen = HashSet::default();
    // The arguments that wait for a λ.
    let mut waiting = 0;
    let mut next = Some(field);
    while let Some(node) = next {
        if waiting == 0 {
            premises.extend(core.store.all_premises(node.formula));
        }
        next = match (&node.shape, core.kind_of(node)) {
            (ProofShape::Gen(body), _) => Some(body),
            (ProofShape::Lambda(_, body), _) => {
                waiting = usize::saturating_sub(waiting, 1);
                Some(body)
            }
            (ProofShape::Applied(ProofHead::Binding(id), arguments), _) => {
                let binding = &core.bindings[*id];
                waiting += arguments.len().saturating_sub(binding.parameters.len());
                let is_new_alias = binding.instance.is_none() && seen.insert(*id);
                if is_new_alias { binding.body.as_ref().ok() } else { None }
            }
            (ProofShape::Applied(_, parts), Some(Assumed::Cast)) => {
                waiting += parts.len().saturating_sub(1);
                parts.first()
            }
            (ProofShape::Applied(_, parts), Some(Assumed::Force)) => parts.last(),
            (ProofShape::Applied(..), _) => None,
        };
    }
    premises
}
