//! Goals: those that the user asks, and the instances that `fix` asks about.

use super::rules::{RuleId, RuleSource};
use super::types::{Polarity, Variables};
use super::{Cause, Translator, UsedSynonym};
use crate::base::Span;
use crate::haskell::facts::syntax::{Entity, Name, Space, Type};
use crate::haskell::project::ModuleId;
use crate::haskell::source::applied_name;
use crate::haskell::source::outline::Declaration;
use crate::haskell::source::tokens::tokens;
use crate::logic::{DefinitionId, Goal, Spelling, Term, Terms, Treatment};
use std::ops::Range;

pub struct Pending {
    /// Or why it is unknown.
    formula: Result<Term, String>,
    names: Vec<String>,
    span: Span,
    is_denied: bool,
}

/// A constraint, about the eigenvariables that `variables` names.
pub struct OpenConstraint {
    pub formulas: Terms,
    pub variables: Variables,
}

/// The type of a method, less its own class.
pub struct MethodType {
    pub name: String,
    pub contexts: Terms,
    pub result: Term,
    pub names: Vec<String>,
    pub synonyms: Vec<UsedSynonym>,
}

fn untranslated(cause: Cause) -> String {
    format!("it cannot be translated: {cause}")
}

impl Translator<'_, '_> {
    /// Translates a constraint, and reaches what it mentions.
    pub fn constraint(&mut self, mut written: &Type) -> Result<OpenConstraint, Cause> {
        let mut variables = Variables::default();
        let mut premises = Terms::new();
        loop {
            match written {
                Type::Forall(names, _) => variables = self.binding(names, variables),
                Type::Qualified(context, _) => {
                    premises.extend(self.constraints(context, Polarity::Given, &mut variables)?);
                }
                _ => break,
            }
            if let Type::Forall(_, body) | Type::Qualified(_, body) = written {
                written = body;
            }
        }
        let mut formulas = self.constraints(written, Polarity::Wanted, &mut variables)?;
        for formula in &mut formulas {
            *formula = self.builder.store.implies(&premises, *formula);
            self.reach(*formula);
        }
        Ok(OpenConstraint { formulas, variables })
    }

    /// Those of `constraints`, so that each can be [`Translator::given`] with the same.
    pub fn variables_of(&mut self, constraints: &[Type]) -> Variables {
        let names = constraints.iter().flat_map(Type::free_variables).map(String::from);
        let names = Vec::from_iter(indexmap::IndexSet::<String>::from_iter(names));
        self.binding(&names, Variables::default())
    }

    /// A constraint that GHC has printed as given, if it has no other variables than these.
    pub fn given(&mut self, written: &Type, mut variables: Variables) -> Result<Terms, Cause> {
        let own = variables.count();
        let mut formulas = self.constraints(written, Polarity::Given, &mut variables)?;
        formulas.retain(|formula| self.builder.store.gens(*formula) <= own);
        for &formula in formulas.iter() {
            self.reach(formula);
        }
        Ok(formulas)
    }

    /// The instance that GHC lists for a declaration in `module`.
    pub fn listed(&mut self, module: ModuleId, declaration: &Declaration) -> Option<RuleSource> {
        let text = match declaration {
            Declaration::Instance(instance) => &instance.head,
            clause => {
                &self.facts.project.files[module].preprocessed.text[clause.extent().range.clone()]
            }
        };
        let name = Name::parse(applied_name(&Vec::from_iter(tokens(text))));
        let class = self.facts.resolve(module, &name, Space::Types)?;
        let listing = self.facts.listing(&class)?;
        let all = listing.instances.iter().chain(&self.facts.rejected.unlisted);
        let is_there = |found: Declaration| found.extent().span == declaration.extent().span;
        all.cloned().map(RuleSource::Instance).find(|it| self.declaration(it).is_some_and(is_there))
    }

    /// The rule of an instance, with all that it reaches.
    pub fn rule(&mut self, source: &RuleSource) -> Result<RuleId, Cause> {
        let head = self.term(source.head(), &mut Variables::default())?;
        self.reach(head);
        self.saturate();
        let found = self.rules.position(|rule| rule.source.head() == source.head());
        found.ok_or("this is no instance of a class".into())
    }

    /// The methods of the class of a rule, at the types of its head.
    pub fn methods(&mut self, rule: RuleId) -> Result<Vec<MethodType>, Cause> {
        let (class, arguments) = self.builder.store.spine(self.rules[rule].head);
        let class = self.class(class).ok_or("GHC does not say what its class is")?;
        let mut methods = Vec::new();
        for method in &class.methods {
            let mut variables = Variables {
                bound: self.parameters(&class.head).into_iter().zip(arguments.clone()).collect(),
                names: self.rules[rule].variables.names.clone(),
            };
            let (contexts, rest) = method.content.unqualified();
            self.synonyms_used.clear();
            methods.push(MethodType {
                name: method.label.clone(),
                contexts: self.contexts(&contexts, Polarity::Wanted, &mut variables)?,
                result: self.term(rest, &mut variables)?,
                names: variables.names,
                synonyms: std::mem::take(&mut self.synonyms_used),
            });
        }
        Ok(methods)
    }

    /// Has reports call `entity` as the user has.
    pub fn call(&mut self, entity: Entity, name: Name) {
        self.constants.written.entry(entity).or_insert(name);
    }

    /// Adds a goal for each constraint that `written` stands for.
    pub fn ask(&mut self, written: &Type, span: Span) -> Range<DefinitionId> {
        let first = DefinitionId::new(self.goals.len());
        match self.constraint(written) {
            Ok(OpenConstraint { formulas, variables }) => {
                let pending = |it| Pending {
                    formula: Ok(it),
                    names: variables.names.clone(),
                    span,
                    is_denied: false,
                };
                self.goals.extend(formulas.into_iter().map(pending));
            }
            Err(cause) => return self.leave_unknown(untranslated(cause), span),
        }
        first..DefinitionId::new(self.goals.len())
    }

    /// Adds a goal to refute: that all the constraints of `written` hold for some values.
    pub fn deny(&mut self, written: &Type, span: Span) -> Range<DefinitionId> {
        let OpenConstraint { mut formulas, variables } = match self.constraint(written) {
            Ok(asked) => asked,
            Err(cause) => return self.leave_unknown(untranslated(cause), span),
        };
        let are_atoms = formulas.iter().all(|&formula| self.builder.store.is_atom(formula));
        let last = if are_atoms { formulas.pop() } else { None };
        let Some(last) = last else {
            let reason = "only a constraint with a class, and no context, can be refuted";
            return self.leave_unknown(reason.into(), span);
        };
        let formula = Ok(self.builder.store.implies(&formulas, last));
        let id = DefinitionId::new(self.goals.len());
        self.goals.push(Pending { formula, names: variables.names, span, is_denied: true });
        id..id + 1
    }

    /// Adds a goal that is not to be tried.
    pub fn leave_unknown(&mut self, reason: String, span: Span) -> Range<DefinitionId> {
        let id = DefinitionId::new(self.goals.len());
        self.goals.push(Pending {
            formula: Err(reason),
            names: Vec::new(),
            span,
            is_denied: false,
        });
        id..id + 1
    }

    pub(super) fn add_goals(&mut self) {
        for Pending { formula, names, span, is_denied } in std::mem::take(&mut self.goals) {
            let goal = formula.and_then(|formula| self.goal(formula, &names, span));
            let goal = goal.unwrap_or_else(|reason| {
                let name = self.builder.next_goal_name();
                let text = Spelling::Prefix(self.facts.project.sources.text(span).into());
                let formula = self.builder.store.spelled(&format!("?{}", span.start), text);
                Goal {
                    treatment: Treatment::Untranslated(reason.into()),
                    ..Goal::new(name, formula, span)
                }
            });
            if is_denied && matches!(goal.treatment, Treatment::Search) {
                self.builder.refute(goal);
            } else {
                self.builder.goal(goal);
            }
        }
    }

    fn goal(&mut self, open: Term, names: &[String], span: Span) -> Result<Goal, String> {
        let store = &mut self.builder.store;
        let levels = store.eigenvariables(open);
        let variables = levels.iter().map(|&it| store.names.intern(&names[it as usize])).collect();
        let formula = store.quantify(&levels, open);
        match self.builder.obstacle(formula) {
            Some(obstacle) => Err(untranslated(obstacle.at(&self.builder.store, span).message)),
            None => {
                Ok(Goal { variables, ..Goal::new(self.builder.next_goal_name(), formula, span) })
            }
        }
    }
}
