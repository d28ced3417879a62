//! Finds the superclass fields that could be applied to their own dictionary. Such a field can loop
//! with no cycle of bindings, as in Curry's paradox.
//!
//! The premise of the field may be a subclass, a synonym, a tuple or a family. The evidence that takes
//! those apart is in the Core, so no declaration has to be read.

use super::proof::{Assumed, Core, Head, Proof};
use crate::logic::{Node, Term};
use foldhash::{HashMap, HashSet};

/// For each class, those that some evidence gets out of it, or that its fields take.
#[derive(Default)]
pub struct Reach(HashMap<Term, HashSet<Term>>);

impl Reach {
    pub fn of(core: &Core) -> Reach {
        let mut reach = Reach::default();
        let bodies = core.bindings.iter().filter_map(|binding| binding.body.as_ref().ok());
        for node in bodies.flat_map(Proof::nodes) {
            let Some(Head::Axiom(index)) = node.head() else { continue };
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
                        reach.0.entry(whole).or_default().insert(class);
                    }
                }
                _ => {}
            }
        }
        reach
    }

    fn add(&mut self, core: &Core, from: Term, to: Term) {
        if let [Some(from), Some(to)] = [from, to].map(|formula| core.class(formula)) {
            self.0.entry(from).or_default().insert(to);
        }
    }

    /// Whether a premise of `field` leads to the class of `instance`, or to a constraint variable.
    pub fn may_be_paradox(&self, core: &Core, instance: Term, field: &Proof) -> bool {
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
                todo.extend(self.0.get(&class).into_iter().flatten());
            }
        }
        false
    }
}

/// Those of a quantified constraint, under any number of quantifiers.
fn premises(core: &Core, field: &Proof) -> Vec<Term> {
    let mut premises = Vec::new();
    let mut formula = field.formula;
    loop {
        formula = match core.store.node(formula) {
            Node::Forall(body) => body,
            Node::Implies(premise, rest) => {
                premises.push(premise);
                rest
            }
            _ => return premises,
        };
    }
}
