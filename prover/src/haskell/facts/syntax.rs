//! What GHC says of types, classes and instances. Every name has the module that defines it.

use crate::haskell::ghc::version::is_module;
use crate::haskell::project::messages::ModulePoint;
use crate::haskell::source::tokens::{self, Lexeme};
use crate::logic::spelling::Literal;
use foldhash::HashMap;
use indexmap::IndexSet;
use std::rc::Rc;

/// The most that types may nest, through synonyms too. It bounds the recursion of this reader.
pub const MOST_NESTED: usize = 200;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Name {
    /// Empty if there is none.
    pub qualifier: String,
    pub text: String,
}

impl Name {
    pub fn new(qualifier: &str, text: &str) -> Self {
        Name { qualifier: qualifier.into(), text: text.into() }
    }

    pub fn plain(text: &str) -> Self {
        Name::new("", text)
    }

    /// Reads a name such as `Data.Map.Map` or `M..:`.
    pub fn parse(token: &str) -> Self {
        let (qualifier, text) = token.split_at(tokens::qualifier(token));
        Name::new(qualifier.trim_end_matches('.'), text)
    }

    pub fn is_operator(&self) -> bool {
        tokens::tokens(&self.text).next().is_some_and(|first| first.kind == Lexeme::Operator)
    }

    /// With its qualifier, and no brackets.
    pub fn written(&self) -> String {
        match &*self.qualifier {
            "" => self.text.clone(),
            qualifier => format!("{qualifier}.{}", self.text),
        }
    }

    /// As it stands before its arguments.
    pub fn prefix(&self) -> String {
        if self.is_operator() { format!("({})", self.written()) } else { self.written() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space {
    Types,
    /// The names of data constructors and of methods.
    Values,
}

/// One thing, however it is imported. The qualifier of its name is the module that defines it.
/// These have none: `[]`, the tuples, `->`, `:`, `~`, `(*)` for `Type`, and `TypeError`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Entity {
    pub name: Name,
    pub space: Space,
}

impl Entity {
    pub fn built_in(text: &str, space: Space) -> Self {
        Entity { name: Name::plain(text), space }
    }

    pub fn is_built_in(&self) -> bool {
        self.name.qualifier.is_empty()
    }

    /// The number of components, if it is `()`, `(,)`, `(,,)`, …
    pub fn tuple_size(&self) -> Option<usize> {
        let commas = self.name.text.strip_prefix('(')?.strip_suffix(')')?;
        let size = commas.len() + usize::from(!commas.is_empty());
        commas.bytes().all(|byte| byte == b',').then_some(size)
    }

    /// Whether it is the type or the class that GHC 9.0 prints as `whole`.
    pub fn is(&self, whole: &str) -> bool {
        let Name { qualifier, text } = Name::parse(whole);
        self.space == Space::Types
            && self.name.text == text
            && is_module(&self.name.qualifier, &qualifier)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Entity(Entity),
    Variable(String),
    Literal(Literal),
    Applied(Box<Type>, Vec<Type>),
    /// An argument that users leave out, as in `Proxy @Type Int`.
    Kind(Box<Type>),
    Forall(Vec<String>, Box<Type>),
    /// A type under a context: `context => type`.
    Qualified(Box<Type>, Box<Type>),
    /// What it is, in words.
    Unsupported(String),
}

impl Type {
    pub fn applied(function: Type, arguments: Vec<Type>) -> Type {
        if arguments.is_empty() { function } else { Type::Applied(function.into(), arguments) }
    }

    /// `(A, B)`, or the one component.
    pub fn tuple(mut components: Vec<Type>) -> Type {
        if components.len() == 1 {
            return components.remove(0);
        }
        let name = format!("({})", ",".repeat(components.len().saturating_sub(1)));
        Type::applied(Type::Entity(Entity::built_in(&name, Space::Types)), components)
    }

    /// The components of a tuple, or else itself.
    pub fn components(&self) -> Vec<&Type> {
        if self.head().and_then(Entity::tuple_size).is_some() {
            self.arguments()
        } else {
            vec![self]
        }
    }

    /// Those that it does not bind itself, in the order of [`Type::parts`].
    pub fn free_variables(&self) -> IndexSet<&str> {
        let parts = self.parts();
        let mut names = IndexSet::from_iter(parts.iter().filter_map(|part| match part {
            Type::Variable(name) => Some(name.as_str()),
            _ => None,
        }));
        for part in parts {
            if let Type::Forall(bound, _) = part {
                names.retain(|name| !bound.iter().any(|it| it == name));
            }
        }
        names
    }

    pub fn without_kinds(&self) -> Type {
        self.renamed(&HashMap::default())
    }

    /// With no kinds, and with these names for those of its variables.
    pub fn renamed(&self, names: &HashMap<String, String>) -> Type {
        match self {
            Type::Variable(name) => Type::Variable(names.get(name).unwrap_or(name).clone()),
            Type::Applied(function, arguments) => {
                let visible = arguments.iter().filter(|argument| !argument.is_kind());
                Type::applied(
                    function.renamed(names),
                    visible.map(|it| it.renamed(names)).collect(),
                )
            }
            Type::Forall(bound, body) => Type::Forall(bound.clone(), body.renamed(names).into()),
            Type::Qualified(context, body) => {
                Type::Qualified(context.renamed(names).into(), body.renamed(names).into())
            }
            other => other.clone(),
        }
    }

    /// What is applied, and its arguments.
    pub fn spine(&self) -> (&Type, Vec<&Type>) {
        let Type::Applied(function, more) = self else { return (self, Vec::new()) };
        let (head, mut arguments) = function.spine();
        arguments.extend(more);
        (head, arguments)
    }

    /// What this type applies, or the type itself if it is no application.
    pub fn function(&self) -> &Type {
        let (function, _) = self.spine();
        function
    }

    /// What the head of this type is applied to.
    pub fn arguments(&self) -> Vec<&Type> {
        let (_, arguments) = self.spine();
        arguments
    }

    /// Its arguments, less the kinds.
    pub fn visible_arguments(&self) -> Vec<&Type> {
        self.arguments().into_iter().filter(|argument| !argument.is_kind()).collect()
    }

    /// The type constructor or the class that is applied.
    pub fn head(&self) -> Option<&Entity> {
        match self.function() {
            Type::Entity(entity) => Some(entity),
            _ => None,
        }
    }

    pub fn is_kind(&self) -> bool {
        matches!(self, Type::Kind(_))
    }

    pub fn variable(&self) -> Option<&str> {
        match self {
            Type::Variable(name) => Some(name),
            Type::Kind(inner) => inner.variable(),
            _ => None,
        }
    }

    /// The contexts of `forall a. C => t`, and `t`.
    pub fn unqualified(&self) -> (Vec<Type>, &Type) {
        let mut contexts = Vec::new();
        let mut rest = self;
        loop {
            match rest {
                Type::Forall(_, body) => rest = body,
                Type::Qualified(context, body) => {
                    contexts.push((**context).clone());
                    rest = body;
                }
                _ => return (contexts, rest),
            }
        }
    }

    /// Itself and all its parts, but for those of kinds.
    pub fn parts(&self) -> Vec<&Type> {
        let mut all = vec![self];
        let mut next = 0;
        while let Some(&part) = all.get(next) {
            next += 1;
            match part {
                Type::Applied(function, arguments) => {
                    all.extend([&**function].into_iter().chain(arguments))
                }
                Type::Forall(_, inner) => all.push(inner),
                Type::Qualified(context, body) => all.extend([&**context, body]),
                _ => {}
            }
        }
        all
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Overlap {
    pub overlappable: bool,
    pub overlapping: bool,
    pub incoherent: bool,
}

impl Overlap {
    /// From a pragma, or GHCi's mark.
    pub fn named(text: &str) -> Self {
        let text = text.to_lowercase();
        let incoherent = text.contains("incoherent");
        let both = incoherent || text.contains("overlaps") || text.contains("overlap ok");
        Overlap {
            overlappable: both || text.contains("overlappable"),
            overlapping: both || text.contains("overlapping"),
            incoherent,
        }
    }
}

/// Where a declaration stands.
#[derive(Clone, Debug)]
pub enum DeclaredAt {
    Written(ModulePoint),
    /// In this module of a package.
    Imported(String),
}

#[derive(Clone)]
pub struct Field {
    /// Its name, or its number from 1.
    pub label: String,
    pub content: Type,
}

#[derive(Clone)]
pub struct Constructor {
    pub name: String,
    /// Its own variables, unless it has a `result`: then all are its own.
    pub existentials: Vec<String>,
    pub contexts: Vec<Type>,
    pub fields: Vec<Field>,
    /// In the syntax of GADTs.
    pub result: Option<Type>,
}

/// A `data` or a `newtype`, or an instance of a data family.
pub struct ListedData {
    pub place: DeclaredAt,
    pub contexts: Vec<Type>,
    pub head: Type,
    pub is_newtype: bool,
    /// `None` if one is not understood.
    pub constructors: Option<Vec<Constructor>>,
}

pub struct Synonym {
    pub head: Type,
    pub body: Type,
}

pub struct ListedEquation {
    pub place: DeclaredAt,
    pub left: Type,
    pub right: Type,
}

pub struct ListedFamily {
    pub head: Type,
    /// Its equations, if it is closed.
    pub closed: Option<Vec<Rc<ListedEquation>>>,
}

/// A functional dependency, between the names of parameters.
pub struct Dependency {
    pub from: Vec<String>,
    pub to: Vec<String>,
}

pub struct Class {
    pub head: Type,
    pub superclasses: Vec<Type>,
    pub dependencies: Vec<Dependency>,
    pub methods: Vec<Field>,
    pub has_default_signatures: bool,
    /// Whether an instance has to define some method.
    pub needs_methods: bool,
}

pub struct ListedInstance {
    pub place: DeclaredAt,
    pub overlap: Overlap,
    pub contexts: Vec<Type>,
    pub head: Type,
}

/// What a name of a type means.
#[derive(Clone)]
pub enum TypeDefinition {
    Data(Rc<ListedData>),
    DataFamily,
    Synonym(Rc<Synonym>),
    Family(Rc<ListedFamily>),
    Class(Rc<Class>),
}
