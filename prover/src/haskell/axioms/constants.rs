//! The constant for each entity: its name in a certificate, and its spelling in a report.

use super::Translator;
use crate::haskell::facts::syntax::{Entity, Name, Space};
use crate::logic::spelling::{CONS, Literal, NIL, escaped, operator};
use crate::logic::{ARROW, Spelling, Store, Style, Term};
use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

#[derive(Default)]
pub struct Constants {
    by_entity: IndexMap<Entity, Term>,
    entities: HashMap<Term, Entity>,
    pub(super) literals: HashMap<Term, Literal>,
    taken: HashSet<String>,
    /// How the goals write some of them.
    pub written: HashMap<Entity, Name>,
    /// The operators that associate to the right.
    pub to_the_right: HashSet<Term>,
}

/// The most bytes of a formula for GHC. A longer one is cut, and GHC then refuses it.
const LONGEST: usize = 1 << 20;

/// A formula as GHC reads it, with the spellings that its constants have now.
fn as_haskell(store: &Store, formula: Term, variables: &[String]) -> String {
    let style =
        Style { letters: b"abcde", implicit: false, limit: LONGEST, ..Style::naming(variables) };
    store.show_as(formula, style)
}

/// A capitalised identifier for `name`.
fn identifier(entity: &Entity) -> String {
    let name = &entity.name;
    match (&*name.text, entity.tuple_size()) {
        (_, Some(0)) => "Unit".into(),
        (_, Some(size)) => format!("Tuple{size}"),
        ("[]", _) => "List".into(),
        ("(*)", _) => "Type".into(),
        (text, _) if name.is_operator() => operator(text),
        (text, _)
            if text.starts_with(char::is_uppercase)
                && text.chars().all(|c| c.is_alphanumeric() || "_'".contains(c)) =>
        {
            text.into()
        }
        (text, _) => format!("T'{}", escaped(text)),
    }
}

impl Constants {
    pub fn entity(&self, constant: Term) -> Option<&Entity> {
        self.entities.get(&constant)
    }

    pub fn get(&self, entity: &Entity) -> Option<Term> {
        self.by_entity.get(entity).copied()
    }

    fn all(&self) -> impl Iterator<Item = (&Entity, Term)> {
        self.by_entity.iter().map(|(entity, &constant)| (entity, constant))
    }

    pub fn of(&mut self, store: &mut Store, entity: &Entity) -> Term {
        if let Some(&constant) = self.by_entity.get(entity) {
            return constant;
        }
        let constant = match (&*entity.name.written(), entity.space) {
            ("->", _) => store.constant(ARROW),
            (":", _) => store.spelled(CONS, Spelling::Cons),
            ("[]", Space::Values) => store.spelled(NIL, Spelling::Nil),
            _ => {
                let short = identifier(entity);
                let long = format!("{short}'{}", escaped(&entity.name.qualifier.replace('.', "")));
                let is_reserved = self.taken.contains(&short)
                    || short.contains('\'') && !entity.name.is_operator();
                let name = self.unique(if is_reserved { long + "'" } else { short });
                store.constant(&name)
            }
        };
        self.by_entity.insert(entity.clone(), constant);
        self.entities.insert(constant, entity.clone());
        constant
    }

    /// `name`, with a number if it has been used.
    pub fn unique(&mut self, name: String) -> String {
        let name = if self.taken.contains(&name) || [ARROW, CONS, NIL].contains(&&*name) {
            format!("{name}'{}", self.taken.len())
        } else {
            name
        };
        self.taken.insert(name.clone());
        name
    }

    /// Has `constant` print as `name`.
    fn spell(&self, store: &mut Store, constant: Term, name: &Name) {
        let Some(entity) = self.entity(constant) else { return };
        let tick = if entity.space == Space::Values { "'" } else { "" };
        let spelling = match (&*name.written(), entity.tuple_size(), entity.space) {
            (":", ..) | ("[]", _, Space::Values) => return,
            ("->", ..) => Spelling::InfixRight("->".into()),
            ("[]", ..) => Spelling::List,
            ("(*)", ..) => Spelling::Prefix("*".into()),
            (_, Some(size), Space::Types) if size > 0 => Spelling::Tuple(size),
            (text, ..) if !name.is_operator() => Spelling::Prefix(format!("{tick}{text}")),
            (text, ..) if self.to_the_right.contains(&constant) => {
                Spelling::InfixRight(format!("{tick}{text}"))
            }
            (text, ..) => Spelling::Infix(format!("{tick}{text}")),
        };
        let own = store.name_of(constant).to_owned();
        store.spelled(&own, spelling);
    }

    /// `formula` as Haskell in which each name has the module that defines it.
    pub fn globally(&self, store: &mut Store, formula: Term, variables: &[String]) -> String {
        for constant in store.constants(formula) {
            if let Some(entity) = self.entity(constant) {
                self.spell(store, constant, &entity.name);
            }
        }
        as_haskell(store, formula, variables)
    }

    /// Has every constant print as the user wrote it, unless two would then look alike.
    pub fn spell_for_user(&self, store: &mut Store) {
        let name = |entity: &Entity| {
            self.written.get(entity).cloned().unwrap_or(Name::plain(&entity.name.text))
        };
        let mut counts = HashMap::<_, usize>::default();
        for (entity, _) in self.all() {
            *counts.entry((name(entity), entity.space)).or_default() += 1;
        }
        for (entity, constant) in self.all() {
            let own = name(entity);
            self.spell(
                store,
                constant,
                if counts[&(own.clone(), entity.space)] > 1 { &entity.name } else { &own },
            );
        }
    }
}

impl Translator<'_, '_> {
    pub(super) fn constant(&mut self, entity: &Entity) -> Term {
        let is_new = !self.constants.by_entity.contains_key(entity);
        let constant = self.constants.of(&mut self.builder.store, entity);
        if is_new && entity.name.is_operator() && !entity.is_built_in() {
            let listing = self.facts.listing(entity);
            if listing.is_some_and(|listing| listing.associates_to_the_right) {
                self.constants.to_the_right.insert(constant);
            }
        }
        constant
    }
}
