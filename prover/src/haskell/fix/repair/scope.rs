//! Finds the signature, the instance or the constructor that binds the variables of a constraint.

use super::{MODULE, Planner, WantedConstraint};
use crate::haskell::facts::syntax::{Class, DeclaredAt, Name, Space, Type, TypeDefinition};
use crate::haskell::project::ModuleId;
use crate::haskell::source::applied_name;
use crate::haskell::source::binders::{Binder, BinderRole, Binders};
use crate::haskell::source::tokens::tokens;
use foldhash::HashMap;
use std::rc::Rc;

/// Where a constraint belongs.
pub struct ContextSite {
    pub module: ModuleId,
    pub binder: Binder,
    /// With the names that its variables have there.
    pub constraint: Type,
    /// Those that a functional dependency determines, and that the binder does not have yet.
    pub new_variables: Vec<String>,
}

/// A variable of a binder.
struct BinderVariable {
    /// The position of its binder, from the outside.
    binder: usize,
    name: String,
    /// GHC adds a number to a name that is already taken further out.
    printed: String,
    /// Whether inner signatures can mention it.
    is_scoped: bool,
}

fn stem(name: &str) -> &str {
    name.trim_end_matches(|letter: char| letter.is_ascii_digit())
}

/// `name`, or else its stem with the least number that is not taken.
fn unused(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (1..).map(|number| format!("{}{number}", stem(name)));
    [name.to_owned()].into_iter().chain(numbered).find(|it| !is_taken(it)).unwrap_or_default()
}

/// A binder, and the module that it is written in.
#[derive(Clone)]
struct HomedBinder {
    module: ModuleId,
    binder: Binder,
}

fn bound_by(binders: &[HomedBinder], has_scoping: bool) -> Vec<BinderVariable> {
    let mut all = Vec::<BinderVariable>::new();
    for (position, HomedBinder { binder, .. }) in binders.iter().enumerate() {
        let is_head = matches!(binder.role, BinderRole::Instance | BinderRole::Class);
        for name in &binder.variables {
            let is_inherited = |outer: &BinderVariable| match binder.role {
                BinderRole::Method => binders[0].binder.role == BinderRole::Class,
                _ => outer.is_scoped && binder.dot.is_none(),
            };
            if all.iter().any(|outer| outer.name == *name && is_inherited(outer)) {
                continue;
            }
            all.push(BinderVariable {
                binder: position,
                name: name.clone(),
                printed: unused(name, |name| all.iter().any(|it| it.printed == name)),
                is_scoped: has_scoping
                    && binder.role != BinderRole::Method
                    && (is_head || binder.dot.is_some()),
            });
        }
    }
    all
}

impl Planner<'_, '_> {
    pub(super) fn class_of(&mut self, constraint: &Type) -> Option<Rc<Class>> {
        match self.facts.listing(constraint.head()?)?.definition.clone()? {
            TypeDefinition::Class(class) => Some(class),
            _ => None,
        }
    }

    pub(super) fn binders(&self, module: ModuleId) -> Binders<'_> {
        let file = &self.project.files[module];
        Binders::new(&file.preprocessed.text, &file.module)
    }

    /// The signature that the class of `instance` has for `method`, if the class is the user's.
    fn method_of(&mut self, instance: &Binder, method: &str) -> Option<HomedBinder> {
        let name = Name::parse(applied_name(&Vec::from_iter(tokens(&instance.name))));
        let entity = self.facts.resolve(MODULE, &name, Space::Types)?;
        let DeclaredAt::Written(point) = self.facts.listing(&entity)?.type_place.clone()? else {
            return None;
        };
        let class = self.class_of(&Type::Entity(entity))?;
        let mut binder = self.binders(point.module).method(point.offset, method)?;
        binder.variables.retain(|name| !class.head.free_variables().contains(&**name));
        Some(HomedBinder { module: point.module, binder })
    }

    /// The binders around an offset of the module, outermost first.
    fn binders_around(&mut self, offset: usize) -> Vec<HomedBinder> {
        let found = self.binders(MODULE).around(offset);
        let method = found.method.and_then(|method| self.method_of(&found.binders[0], &method));
        let mut all = Vec::from_iter(
            found.binders.into_iter().map(|binder| HomedBinder { module: MODULE, binder }),
        );
        if let Some(method) = method {
            all.insert(1, method);
        }
        all
    }

    fn constructor_site(&mut self, name: &str, constraint: &Type) -> Option<ContextSite> {
        let name = Name::parse(name);
        let entity = self.facts.resolve(MODULE, &name, Space::Values)?;
        let DeclaredAt::Written(point) = self.facts.listing(&entity)?.value_place.clone()? else {
            return None;
        };
        let binder = self.binders(point.module).constructor(point.offset, &name.text)?;
        let mut names = HashMap::default();
        for printed in constraint.free_variables() {
            let own = [printed, stem(printed)]
                .into_iter()
                .find(|it| binder.variables.iter().any(|own| own == it))?;
            names.insert(printed.into(), own.into());
        }
        let constraint = constraint.renamed(&names);
        Some(ContextSite { module: point.module, binder, constraint, new_variables: Vec::new() })
    }

    /// Whether the functional dependencies of its class give `variable` a value from the `known`.
    fn is_determined(
        &mut self,
        constraint: &Type,
        variable: &str,
        known: &HashMap<String, String>,
    ) -> bool {
        let Some(class) = self.class_of(constraint) else { return false };
        let parameters = class.head.visible_arguments();
        let arguments = constraint.arguments();
        let variables_at = |names: &[String]| {
            let is_named = |it: &Type| names.iter().any(|name| it.variable() == Some(name));
            let pairs =
                parameters.iter().zip(&arguments).filter(|(parameter, _)| is_named(parameter));
            Vec::from_iter(pairs.flat_map(|(_, argument)| argument.free_variables()))
        };
        class.dependencies.iter().any(|dependency| {
            variables_at(&dependency.from).iter().all(|name| known.contains_key(*name))
                && variables_at(&dependency.to).contains(&variable)
        })
    }

    pub(super) fn site(&mut self, wanted: &WantedConstraint) -> Option<ContextSite> {
        let mut constructors = wanted.unsolved.constructors.iter();
        self.surrounding_site(wanted).or_else(|| {
            constructors.find_map(|name| self.constructor_site(name, &wanted.constraint))
        })
    }

    /// The innermost binder of a variable of `wanted`, if all the others are in scope there.
    fn surrounding_site(&mut self, wanted: &WantedConstraint) -> Option<ContextSite> {
        let binders = self.binders_around(wanted.offset);
        let file = &self.project.files[MODULE];
        let has_scoping = file.module.is_on("ScopedTypeVariables", &self.project.tool().version);
        let bound = bound_by(&binders, has_scoping);
        let variables = wanted.constraint.free_variables();
        let used = Vec::from_iter(bound.iter().filter(|it| variables.contains(&*it.printed)));
        let mut position = used.iter().map(|variable| variable.binder).max()?;
        let is_in_class = binders[0].binder.role == BinderRole::Class;
        // A superclass would ask more of every instance, and a method only of its callers.
        if is_in_class && position == 0 && binders.len() > 1 {
            position = 1;
        }
        let HomedBinder { module, binder } = binders[position].clone();
        let is_visible = |it: &&BinderVariable| {
            it.binder == position
                || if binder.role == BinderRole::Method { is_in_class } else { it.is_scoped }
        };
        if !used.iter().all(is_visible) {
            return None;
        }
        let known = HashMap::from_iter(used.iter().map(|it| (it.printed.clone(), it.name.clone())));
        let mut names = known.clone();
        let mut new_variables = Vec::new();
        for variable in variables.iter().filter(|variable| !known.contains_key(**variable)) {
            if !self.is_determined(&wanted.constraint, variable, &known) {
                return None;
            }
            let is_taken = |name: &str| {
                bound.iter().any(|it| it.name == name) || names.values().any(|it| it == name)
            };
            let name = unused(stem(variable), is_taken);
            names.insert((*variable).into(), name.clone());
            new_variables.push(name);
        }
        Some(ContextSite {
            module,
            binder,
            constraint: wanted.constraint.renamed(&names),
            new_variables,
        })
    }
}
