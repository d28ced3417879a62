//! What a derived instance asks of the fields of its type. Where GHC accepts a `deriving` clause,
//! the context that it infers is equivalent to this.

use super::types::{Polarity, Variables};
use super::{Cause, RuleId, RuleSource, Translator};
use crate::haskell::facts::Distrust;
use crate::haskell::facts::syntax::{
    Constructor, DeclaredAt, Entity, ListedData, ListedInstance, Name, Type, TypeDefinition,
};
use crate::haskell::project::messages::ModulePoint;
use crate::haskell::source::outline::{Declaration, Strategy, around};
use crate::logic::{Node, Term, Terms};
use indexmap::IndexMap;
use std::rc::Rc;

/// What the stock instance of a class asks of a field.
#[derive(Clone, Copy, PartialEq)]
enum Stock {
    /// Each field has to be in the same class.
    Fields,
    /// The same class, of what holds the last parameter.
    Containers,
    Nothing,
}

const STOCK: [(&str, Stock); 14] = [
    ("GHC.Classes.Eq", Stock::Fields),
    ("GHC.Classes.Ord", Stock::Fields),
    ("GHC.Show.Show", Stock::Fields),
    ("GHC.Read.Read", Stock::Fields),
    ("GHC.Enum.Bounded", Stock::Fields),
    ("GHC.Enum.Enum", Stock::Fields),
    ("GHC.Ix.Ix", Stock::Fields),
    ("Data.Data.Data", Stock::Fields),
    ("Language.Haskell.TH.Syntax.Lift", Stock::Fields),
    ("GHC.Base.Functor", Stock::Containers),
    ("Data.Foldable.Foldable", Stock::Containers),
    ("Data.Traversable.Traversable", Stock::Containers),
    ("GHC.Generics.Generic", Stock::Nothing),
    ("GHC.Generics.Generic1", Stock::Nothing),
];

/// Whether GHC derives `class` by rules of its own.
pub fn is_stock(class: &Entity) -> bool {
    STOCK.iter().any(|(name, _)| class.is(name))
}

#[derive(Clone)]
pub struct InstancePremise {
    pub formula: Term,
    /// The field that asks for it. A premise of a written context has none.
    pub asker: Option<String>,
}

pub type InstancePremises = Vec<InstancePremise>;

impl From<Term> for InstancePremise {
    fn from(formula: Term) -> Self {
        InstancePremise { formula, asker: None }
    }
}

/// An instance that the project does not have yet. Its place is that of its type.
#[derive(Clone)]
pub struct Supposed {
    pub instance: Rc<ListedInstance>,
    /// If it has one, its premises come from its fields, and otherwise from its context.
    pub strategy: Option<Strategy>,
}

/// A context that one of the project's constructors does not have yet.
#[derive(Clone)]
pub struct Provided {
    /// The name of its constructor, with the module.
    pub constructor: Name,
    pub context: Vec<Type>,
}

/// A type whose instance is derived.
struct DerivedType {
    data: Rc<ListedData>,
    /// With a new variable for each last parameter that the instance leaves out.
    whole: Term,
    dropped: Terms,
}

impl Translator<'_, '_> {
    pub(super) fn supposed_strategy(&self, id: RuleId) -> Option<Strategy> {
        let RuleSource::Instance(instance) = &self.rules[id].source else { return None };
        self.supposed.iter().find(|it| Rc::ptr_eq(&it.instance, instance))?.strategy.clone()
    }

    /// `point` is the place of the instance.
    fn subject(
        &mut self,
        applied: Term,
        point: ModulePoint,
        variables: &mut Variables,
    ) -> Option<DerivedType> {
        let (constant, arguments) = self.builder.store.spine(applied);
        let data = match self.definition_of(constant)? {
            TypeDefinition::Data(data) => data,
            TypeDefinition::DataFamily => {
                let all = &self.facts.project.files[point.module].module.data;
                let written = around(all, point.offset, |data| &data.range)?;
                let is_written = |data: &&Rc<ListedData>| {
                    matches!(data.place, DeclaredAt::Written(own)
                        if own.module == point.module && written.range.contains(&own.offset))
                };
                let family = self.facts.listing(&self.constants.entity(constant)?.clone())?;
                family.data_instances.iter().find(is_written)?.clone()
            }
            _ => return None,
        };
        let parameters = arguments.len()..self.arguments(&data.head).len();
        let dropped = Terms::from_iter(parameters.map(|_| self.fresh(variables, "z")));
        Some(DerivedType { data, whole: self.builder.store.apply(applied, &dropped), dropped })
    }

    fn without_last(&self, whole: Term, count: usize) -> Result<Term, Cause> {
        (0..count).try_fold(whole, |term, _| match self.builder.store.node(term) {
            Node::App(function, _) => Ok(function),
            _ => Err("the type has too few parameters for this class".into()),
        })
    }

    pub(super) fn derived_premises(
        &mut self,
        id: RuleId,
        doubt: Option<&Distrust>,
        variables: &mut Variables,
    ) -> Result<InstancePremises, Cause> {
        let unavailable = || Cause::from("the fields of this type are not at hand");
        let head = self.rules[id].head;
        let declaration = self.rules[id].declaration.clone();
        let written = declaration.as_ref().and_then(Declaration::strategy).cloned();
        let strategy = &written.or(self.supposed_strategy(id)).ok_or_else(unavailable)?;
        let project = self.facts.project;
        let DeclaredAt::Written(point) = self.rules[id].source.place() else {
            return Err(unavailable());
        };
        let module = point.module;
        let Node::App(class, applied) = self.builder.store.node(head) else {
            return Err("the class has no parameter".into());
        };
        let subject = self.subject(applied, *point, variables).ok_or_else(unavailable)?;
        let constant = self.builder.store.head(class);
        let entity = self.constants.entity(constant).cloned().ok_or_else(unavailable)?;
        let stock = STOCK.iter().find(|(name, _)| entity.is(name)).map(|(_, stock)| *stock);
        let is_newtype = subject.data.is_newtype
            && !project.files[module].module.has_extension("DeriveAnyClass");
        match (strategy, stock) {
            (Strategy::Via(text), _) => {
                let via = self.facts.mention(module, text)?;
                let via = self.term(&via, variables)?;
                let formula = self.builder.store.apply(class, &[via]);
                Ok(vec![InstancePremise { formula, asker: Some("the type after `via`".into()) }])
            }
            (Strategy::Stock | Strategy::Unstated, Some(Stock::Nothing)) => Ok(Vec::new()),
            (Strategy::Stock | Strategy::Unstated, Some(stock)) => {
                let last =
                    if stock == Stock::Containers { subject.dropped.last().copied() } else { None };
                let asks = |translator: &mut Self, field| translator.stock(class, field, last);
                let premises = self.by_fields(&subject, variables, asks)?;
                if entity.is("Data.Data.Data") && self.is_proving() {
                    self.check_data(subject.whole, &premises)?;
                }
                Ok(premises)
            }
            (Strategy::Newtype, _) => self.by_representation(class, &subject, variables),
            (Strategy::Unstated, _) if is_newtype => {
                self.by_representation(class, &subject, variables)
            }
            _ => {
                let has_context =
                    self.builder.store.gens(head) > 0 || doubt == Some(&Distrust::NoContext);
                if has_context && self.class(constant).is_none_or(|it| it.has_default_signatures) {
                    return Err("its context comes from the default signatures of the class".into());
                }
                Ok(Vec::new())
            }
        }
    }

    fn by_representation(
        &mut self,
        class: Term,
        subject: &DerivedType,
        variables: &mut Variables,
    ) -> Result<InstancePremises, Cause> {
        if self.class(self.builder.store.head(class)).is_some_and(|it| it.methods.is_empty()) {
            return Ok(Vec::new());
        }
        self.by_fields(subject, variables, |translator, field| {
            let representation = translator.without_last(field, subject.dropped.len())?;
            Ok(Terms::from_slice(&[translator.builder.store.apply(class, &[representation])]))
        })
    }

    /// GHC adds `Data a` for each parameter, if the kinds of all are `Type`.
    fn check_data(&mut self, whole: Term, premises: &InstancePremises) -> Result<(), Cause> {
        let store = &self.builder.store;
        let is_asked = |parameter: &Term| {
            premises
                .iter()
                .any(|premise| store.arguments(premise.formula).last() == Some(parameter))
        };
        match store.arguments(whole).iter().all(is_asked) {
            true => Ok(()),
            false => Err("the context of a derived `Data` is not only that of its fields".into()),
        }
    }

    /// What a stock class asks of one field. `last` is the parameter that `Functor` maps over.
    fn stock(&mut self, class: Term, field: Term, last: Option<Term>) -> Result<Terms, Cause> {
        let Some(Node::Eigen(last)) = last.map(|last| self.builder.store.node(last)) else {
            let is_unlifted = self
                .constants
                .entity(field)
                .is_some_and(|entity| entity.name.qualifier == "GHC.Prim");
            return Ok((!is_unlifted)
                .then(|| self.builder.store.apply(class, &[field]))
                .into_iter()
                .collect());
        };
        let mut todo = vec![field];
        let mut premises = Terms::new();
        let mut seen = foldhash::HashSet::default();
        while let Some(term) = todo.pop() {
            let store = &mut self.builder.store;
            let Node::App(function, argument) = store.node(term) else { continue };
            let (head, arguments) = store.spine(term);
            let entity = self.constants.entity(head);
            if !seen.insert(term) || !store.eigenvariables(term).contains(&last) {
                continue;
            } else if entity.is_some_and(|it| it.is("->") || it.tuple_size().is_some()) {
                todo.extend(arguments);
            } else if store.eigenvariables(function).contains(&last) {
                return Err("the last parameter is not the last argument of a field".into());
            } else {
                premises.push(store.apply(class, &[function]));
                todo.push(argument);
            }
        }
        Ok(premises)
    }

    /// For each field, what `asks` says, under what its constructor binds and provides.
    fn by_fields(
        &mut self,
        subject: &DerivedType,
        variables: &Variables,
        asks: impl Fn(&mut Self, Term) -> Result<Terms, Cause>,
    ) -> Result<InstancePremises, Cause> {
        let data = &subject.data;
        let mut askers = IndexMap::new();
        let mut own = self.scope(subject, None, variables);
        for formula in self.contexts(&data.contexts, Polarity::Wanted, &mut own)? {
            askers.insert(formula, "the context of the type".into());
        }
        for constructor in data.constructors.as_ref().ok_or("a constructor is not understood")? {
            let mut own = self.scope(subject, Some(constructor), variables);
            let givens =
                self.contexts(&self.provided_by(data, constructor), Polarity::Given, &mut own)?;
            for field in &constructor.fields {
                let content = self.term(&field.content, &mut own)?;
                for wanted in asks(self, content)?.into_iter().filter(|it| !givens.contains(it)) {
                    let store = &mut self.builder.store;
                    let givens = if store.gens(wanted) == 0 { &[] } else { &givens[..] };
                    let formula = store.implies(givens, wanted);
                    let mut levels = store.eigenvariables(formula);
                    levels.retain(|&level| level >= variables.count());
                    let asker = || format!("field {} of {}", field.label, constructor.name);
                    askers.entry(store.quantify(&levels, formula)).or_insert_with(asker);
                }
            }
        }
        let premise = |(formula, asker)| InstancePremise { formula, asker: Some(asker) };
        Ok(askers.into_iter().map(premise).collect())
    }

    /// The constraints that a match on `constructor` brings.
    fn provided_by(&self, data: &ListedData, constructor: &Constructor) -> Vec<Type> {
        let mut contexts = constructor.contexts.clone();
        if let DeclaredAt::Written(point) = data.place {
            let module = &self.facts.project.files[point.module].module;
            let name = Name::new(&module.name, &constructor.name);
            let added = self.provided.iter().filter(|it| it.constructor == name);
            contexts.extend(added.flat_map(|it| it.context.clone()));
        }
        contexts
    }

    /// The variables of the declaration of `subject`, or of one of its constructors.
    fn scope(
        &mut self,
        subject: &DerivedType,
        constructor: Option<&Constructor>,
        outer: &Variables,
    ) -> Variables {
        let mut own = Variables { bound: Vec::new(), names: outer.names.clone() };
        let result = constructor.and_then(|constructor| constructor.result.as_ref());
        let mut todo = vec![(result.unwrap_or(&subject.data.head), subject.whole)];
        while let Some((pattern, term)) = todo.pop() {
            let (head, arguments) = self.builder.store.spine(term);
            if let Some(name) = pattern.variable() {
                own.bound.push((name.into(), term));
            } else if pattern.head().is_some() && pattern.head() == self.constants.entity(head) {
                todo.extend(self.arguments(pattern).into_iter().zip(arguments));
            }
        }
        self.binding(constructor.map_or(&[], |it| &it.existentials), own)
    }
}
