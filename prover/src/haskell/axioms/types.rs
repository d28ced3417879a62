//! From Haskell's types and constraints to terms and formulas. Synonyms are expanded.

use super::{Cause, Translator, UsedSynonym, built_in};
use crate::haskell::facts::syntax::{Entity, MOST_NESTED, Space, Synonym, Type, TypeDefinition};
use crate::logic::{Term, Terms};

/// The variables in scope. One that is not bound yet becomes the next eigenvariable.
#[derive(Clone, Default)]
pub struct Variables {
    /// The variables that are in scope, innermost last.
    pub bound: Vec<(String, Term)>,
    /// The name of each eigenvariable.
    pub names: Vec<String>,
}

/// Whether a constraint is to be proved, or may be used.
#[derive(Clone, Copy, PartialEq)]
pub enum Polarity {
    Wanted,
    Given,
}

impl Variables {
    pub fn count(&self) -> u32 {
        self.names.len() as u32
    }
}

impl Translator<'_, '_> {
    pub(super) fn fresh(&mut self, variables: &mut Variables, name: &str) -> Term {
        let mut unique = name.to_owned();
        while variables.names.len() < 200 && variables.names.contains(&unique) {
            unique.push('\'');
        }
        variables.names.push(unique);
        self.builder.store.eigen(variables.count() - 1)
    }

    /// `variables`, with a new one for each of `names`.
    pub(super) fn binding(&mut self, names: &[String], mut variables: Variables) -> Variables {
        for name in names {
            let variable = self.fresh(&mut variables, name);
            variables.bound.push((name.clone(), variable));
        }
        variables
    }

    /// Those of the arguments in `written` that become arguments of a term.
    pub(super) fn arguments<'t>(&self, written: &'t Type) -> Vec<&'t Type> {
        let has_kinds = self.has_kinds() && !written.head().is_some_and(built_in::hides_kinds);
        written
            .arguments()
            .into_iter()
            .filter(|argument| has_kinds || !argument.is_kind())
            .collect()
    }

    /// The variables that the head of a declaration binds.
    pub(super) fn parameters(&self, head: &Type) -> Vec<String> {
        self.arguments(head).iter().map(|each| each.variable().unwrap_or("_").into()).collect()
    }

    pub(super) fn term(
        &mut self,
        written: &Type,
        variables: &mut Variables,
    ) -> Result<Term, Cause> {
        if self.depth >= MOST_NESTED {
            return Err(format!("a type nests more than {MOST_NESTED} deep"));
        }
        self.depth += 1;
        let term = self.application(written, variables);
        self.depth -= 1;
        term
    }

    fn application(&mut self, written: &Type, variables: &mut Variables) -> Result<Term, Cause> {
        let own = self.arguments(written);
        let arguments = own.iter().map(|argument| self.term(argument, variables));
        let arguments = arguments.collect::<Result<Terms, _>>()?;
        let head = match written.function() {
            Type::Entity(entity) => match self.definition(entity) {
                Some(TypeDefinition::Synonym(it)) => return self.expanded(entity, &it, &arguments),
                _ => self.constant(entity),
            },
            Type::Variable(name) => self.variable(name, variables),
            Type::Literal(literal) => {
                let constant = self.builder.store.literal(literal);
                self.constants.literals.insert(constant, literal.clone());
                constant
            }
            Type::Kind(kind) => self.term(kind, variables)?,
            Type::Unsupported(what) => return Err(format!("it has {what}")),
            _ => return Err("a type has `forall` or a context inside it".into()),
        };
        self.builder.store.hide_arguments(head, own.iter().take_while(|it| it.is_kind()).count());
        Ok(self.builder.store.apply(head, &arguments))
    }

    fn variable(&mut self, name: &str, variables: &mut Variables) -> Term {
        if let Some((_, bound)) = variables.bound.iter().rfind(|(bound, _)| bound == name) {
            return *bound;
        }
        let variable = self.fresh(variables, name);
        variables.bound.insert(0, (name.into(), variable));
        variable
    }

    /// `None` for a data constructor, for what is built in, and for what GHCi cannot be asked
    /// about.
    pub(super) fn definition(&mut self, entity: &Entity) -> Option<TypeDefinition> {
        if entity.space == Space::Values || entity.is_built_in() || !built_in::is_listed(entity) {
            return None;
        }
        self.facts.listing(entity)?.definition.clone()
    }

    pub(super) fn definition_of(&mut self, constant: Term) -> Option<TypeDefinition> {
        self.definition(&self.constants.entity(constant)?.clone())
    }

    pub(super) fn is_family(&mut self, constant: Term) -> bool {
        matches!(self.definition_of(constant), Some(TypeDefinition::Family(_)))
    }

    /// `None` unless it is known to be a class or a family.
    pub(super) fn arity(&mut self, constant: Term) -> Option<usize> {
        match self.definition_of(constant) {
            Some(TypeDefinition::Class(class)) => Some(self.arguments(&class.head).len()),
            Some(TypeDefinition::Family(family)) => Some(self.arguments(&family.head).len()),
            _ => built_in::arity(self.constants.entity(constant)?),
        }
    }

    fn expanded(&mut self, name: &Entity, synonym: &Synonym, all: &[Term]) -> Result<Term, Cause> {
        // GHC always finds a call stack.
        if name.is("GHC.Stack.Types.HasCallStack") {
            return Ok(self.constant(&Entity::built_in("()", Space::Types)));
        }
        let parameters = self.parameters(&synonym.head);
        let Some((own, rest)) = all.split_at_checked(parameters.len()) else {
            return Err(format!("`{}` lacks some of its arguments", name.name.text));
        };
        if !self.synonyms.contains_key(name) {
            let body = self.synonym_body(&parameters, &synonym.body);
            self.synonyms.insert(name.clone(), body);
        }
        let expanded = self.builder.store.instantiate(self.synonyms[name].clone()?, own);
        if parameters.is_empty() {
            self.synonyms_used.push(UsedSynonym { name: name.clone(), meaning: expanded });
        }
        Ok(self.builder.store.apply(expanded, rest))
    }

    /// As it stands under a quantifier for each parameter.
    fn synonym_body(&mut self, parameters: &[String], body: &Type) -> Result<Term, Cause> {
        let mut variables = self.binding(parameters, Variables::default());
        let count = variables.count();
        let used = self.synonyms_used.len();
        let body = self.term(body, &mut variables);
        self.synonyms_used.truncate(used);
        if variables.count() > count {
            return Err("a synonym has a variable that only a kind binds".into());
        }
        let closed = self.builder.store.quantify(&Vec::from_iter(0..count), body?);
        Ok(self.builder.store.under(count, closed))
    }

    pub(super) fn contexts(
        &mut self,
        written: &[Type],
        polarity: Polarity,
        variables: &mut Variables,
    ) -> Result<Terms, Cause> {
        let mut all = Terms::new();
        for context in written {
            all.extend(self.constraints(context, polarity, variables)?);
        }
        Ok(all)
    }

    /// The formulas that a constraint stands for. The depth of `written` bounds the recursion.
    pub(super) fn constraints(
        &mut self,
        written: &Type,
        polarity: Polarity,
        variables: &mut Variables,
    ) -> Result<Terms, Cause> {
        match written {
            Type::Forall(names, body) => {
                let first = variables.count();
                *variables = self.binding(names, variables.clone());
                let levels = Vec::from_iter(first..variables.count());
                let inner = self.constraints(body, polarity, variables)?;
                variables.bound.truncate(variables.bound.len() - names.len());
                Ok(inner.into_iter().map(|each| self.quantified(&levels, each)).collect())
            }
            Type::Qualified(context, body) => {
                let opposite =
                    if polarity == Polarity::Wanted { Polarity::Given } else { Polarity::Wanted };
                let premises = self.constraints(context, opposite, variables)?;
                let conclusions = self.constraints(body, polarity, variables)?;
                let store = &mut self.builder.store;
                Ok(conclusions.into_iter().map(|each| store.implies(&premises, each)).collect())
            }
            Type::Applied(_, components)
                if written.head().and_then(Entity::tuple_size).is_some() =>
            {
                self.contexts(components, polarity, variables)
            }
            _ => {
                let whole = self.term(written, variables)?;
                self.atoms(whole, polarity)
            }
        }
    }

    /// Binds those of `levels` that occur. The others are kinds that were left out.
    fn quantified(&mut self, levels: &[u32], formula: Term) -> Term {
        let mut occurring = self.builder.store.eigenvariables(formula);
        occurring.retain(|level| levels.contains(level));
        self.builder.store.quantify(&occurring, formula)
    }

    /// Takes apart the tuples that synonyms have brought.
    fn atoms(&mut self, whole: Term, polarity: Polarity) -> Result<Terms, Cause> {
        let mut todo = vec![whole];
        let mut seen = foldhash::HashSet::default();
        let mut atoms = Terms::new();
        while let Some(term) = todo.pop() {
            let (head, arguments) = self.builder.store.spine(term);
            if !seen.insert(term) {
                continue;
            } else if self.constants.entity(head).and_then(Entity::tuple_size).is_some() {
                todo.extend(arguments.into_iter().rev());
            } else if self.constants.entity(head).is_none() || self.is_family(head) {
                if polarity == Polarity::Given {
                    self.fall_short(
                        "it assumes a constraint that a variable or a family stands for",
                    )?;
                }
                let holds = self.holds();
                atoms.push(self.builder.store.apply(holds, &[term]));
            } else if self.arity(head).is_some_and(|arity| arity != arguments.len()) {
                return Err("a class has the wrong number of arguments".into());
            } else {
                if polarity == Polarity::Given {
                    self.assume(head)?;
                }
                atoms.push(term);
            }
        }
        Ok(atoms)
    }
}
