//! Classes: their superclasses, and their functional dependencies.

use super::types::{Polarity, Variables};
use super::{Cause, Translator};
use crate::haskell::facts::syntax::{Class, Dependency, MOST_NESTED, Type, TypeDefinition};
use crate::logic::{Term, Terms};
use std::rc::Rc;

/// The superclasses of one class, about its parameters as the first eigenvariables.
#[derive(Clone, Default)]
pub struct Parents {
    formulas: Terms,
    /// Why assuming the class would give GHC more than it gives us.
    loss: Option<Cause>,
}

/// The arguments at some positions determine those at others.
pub struct PositionDependency {
    pub from: Vec<usize>,
    to: Vec<usize>,
}

impl Parents {
    fn lost(cause: &str) -> Self {
        Parents { formulas: Terms::new(), loss: Some(cause.into()) }
    }
}

impl Translator<'_, '_> {
    pub(super) fn class(&mut self, constant: Term) -> Option<Rc<Class>> {
        match self.definition_of(constant)? {
            TypeDefinition::Class(class) => Some(class),
            _ => None,
        }
    }

    /// One that cannot be translated is left out: a valid instance has it anyway.
    fn parents(&mut self, constant: Term) -> Parents {
        if let Some(known) = self.parents.get(&constant) {
            return known.clone();
        }
        let Some(class) = self.class(constant) else { return Parents::default() };
        if self.depth >= MOST_NESTED {
            return Parents::lost("its superclasses nest too deep");
        }
        self.parents.insert(constant, Parents::lost("its superclasses form a cycle"));
        let mut parents = Parents::default();
        let outer = self.caveats.weaker.take();
        self.depth += 1;
        for superclass in class.superclasses.iter().flat_map(Type::components) {
            match self.parent(&class, superclass) {
                Ok(formulas) => parents.formulas.extend(formulas),
                Err(cause) => parents.loss = Some(cause),
            }
        }
        self.depth -= 1;
        self.caveats.weaker = outer;
        self.parents.insert(constant, parents.clone());
        parents
    }

    fn parent(&mut self, class: &Class, superclass: &Type) -> Result<Terms, Cause> {
        let mut variables = self.binding(&self.parameters(&class.head), Variables::default());
        let own = variables.count();
        let formulas = self.constraints(superclass, Polarity::Given, &mut variables);
        if let Some(cause) = self.caveats.weaker.take() {
            return Err(cause);
        }
        let formulas = formulas?;
        match formulas.iter().all(|&formula| self.builder.store.gens(formula) <= own) {
            true => Ok(formulas),
            false => Err("a superclass has a variable of its own".into()),
        }
    }

    /// GHC draws more from some givens than resolution can.
    pub(super) fn assume(&mut self, class: Term) -> Result<(), Cause> {
        let Some(entity) = self.constants.entity(class).cloned() else { return Ok(()) };
        let loss = if entity.is("~") {
            Some("it assumes an equality of types".into())
        } else if entity.is("GHC.TypeError.Unsatisfiable") {
            Some("it assumes `Unsatisfiable`, from which GHC gets anything".into())
        } else if self.arity(class).is_none() {
            Some(format!("no module in sight exports `{}`", entity.name.written()))
        } else {
            self.parents(class).loss
        };
        loss.map_or(Ok(()), |cause| self.fall_short(&cause))
    }

    pub(super) fn declare_superclasses(&mut self, class: Term) {
        let formulas = self.parents(class).formulas;
        let Some(arity) = self.arity(class) else { return };
        if formulas.is_empty() {
            return;
        }
        let variables = self.variables(arity);
        let store = &mut self.builder.store;
        let head = store.apply(class, &variables);
        let formula = store.implies(&formulas, head);
        let formula = store.quantify(&Vec::from_iter(0..arity as u32), formula);
        self.builder.superclasses(formula);
        self.reach(formula);
    }

    pub(super) fn dependencies(&mut self, class: Term) -> Vec<PositionDependency> {
        let Some(class) = self.class(class) else { return Vec::new() };
        let parameters = self.parameters(&class.head);
        let positions = |names: &[String]| {
            Vec::from_iter((0..parameters.len()).filter(|&at| names.contains(&parameters[at])))
        };
        let link = |Dependency { from, to }: &_| PositionDependency {
            from: positions(from),
            to: positions(to),
        };
        class.dependencies.iter().map(link).collect()
    }

    /// Each side of an equality determines the other, and types determine their kinds.
    fn links(&mut self, class: Term, arity: usize) -> Vec<PositionDependency> {
        if self.constants.entity(class).is_some_and(|entity| entity.is("~")) {
            return vec![
                PositionDependency { from: vec![0], to: vec![1] },
                PositionDependency { from: vec![1], to: vec![0] },
            ];
        }
        let kinds = self.builder.store.hidden_arguments(class).min(arity);
        let mut links = self.dependencies(class);
        links.push(PositionDependency { from: (kinds..arity).collect(), to: (0..kinds).collect() });
        links
    }

    /// Whether `head` and those links give every variable of `premises` a value.
    pub(super) fn is_determined(&mut self, premises: &[Term], head: Term) -> bool {
        let mut known = self.builder.store.eigenvariables(head);
        let mut steps = Vec::new();
        for &premise in premises {
            let (class, arguments) = self.builder.store.spine(premise);
            for PositionDependency { from, to } in self.links(class, arguments.len()) {
                steps.push([from, to].map(|positions| {
                    let terms = positions.into_iter().filter_map(|at| arguments.get(at));
                    Vec::from_iter(terms.flat_map(|&it| self.builder.store.eigenvariables(it)))
                }));
            }
        }
        let are_known = |levels: &[u32], known: &[u32]| levels.iter().all(|it| known.contains(it));
        while let Some(at) = steps.iter().position(|[from, _]| are_known(from, &known)) {
            let [_, to] = steps.swap_remove(at);
            known.extend(to);
        }
        premises.iter().all(|&it| are_known(&self.builder.store.eigenvariables(it), &known))
    }
}
