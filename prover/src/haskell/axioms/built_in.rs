//! The classes and families that GHC solves by itself, with no instance.

use super::{Breadth, Translator};
use crate::haskell::facts::syntax::{Entity, Space};
use crate::haskell::ghc::version::is_module;
use crate::logic::{
    Axiom, AxiomId, Caption, Effect, Gap, Listing, Origin, Reading, Spelling, Term, Terms,
};

#[derive(Clone, Copy, PartialEq)]
enum BuiltInClass {
    Equality,
    Typeable,
    /// It holds of the literals whose constants start like this.
    Literals(&'static str),
    /// The class never holds.
    TypeError,
    Unmodelled,
}

/// Each with the number of its parameters, less its kinds.
const CLASSES: [(&str, usize, BuiltInClass); 11] = [
    ("~", 2, BuiltInClass::Equality),
    ("TypeError", 0, BuiltInClass::TypeError),
    ("Data.Typeable.Internal.Typeable", 1, BuiltInClass::Typeable),
    ("GHC.TypeNats.KnownNat", 1, BuiltInClass::Literals("Nat'")),
    ("GHC.TypeLits.KnownSymbol", 1, BuiltInClass::Literals("Str'")),
    ("GHC.TypeLits.KnownChar", 1, BuiltInClass::Literals("Char'")),
    ("GHC.Types.Coercible", 2, BuiltInClass::Unmodelled),
    ("GHC.Classes.IP", 2, BuiltInClass::Unmodelled),
    ("GHC.Records.HasField", 3, BuiltInClass::Unmodelled),
    ("GHC.Magic.DataToTag", 1, BuiltInClass::Unmodelled),
    ("GHC.Magic.Dict.WithDict", 2, BuiltInClass::Unmodelled),
];
/// The modules whose families compute with literals.
const ARITHMETIC: [&str; 4] =
    ["GHC.TypeNats", "GHC.TypeLits", "GHC.TypeNats.Internal", "GHC.TypeLits.Internal"];

fn class(entity: &Entity) -> Option<(usize, BuiltInClass)> {
    let found = CLASSES.iter().find(|(name, ..)| entity.is(name));
    found.map(|&(_, arity, solver)| (arity, solver))
}

pub fn arity(entity: &Entity) -> Option<usize> {
    class(entity).map(|(arity, _)| arity)
}

/// Whether GHCi has anything to list for it.
pub fn is_listed(entity: &Entity) -> bool {
    class(entity).is_none() && !entity.is("(*)")
}

/// Whether GHC may print it with no kinds, or solves it whatever they are.
pub fn hides_kinds(entity: &Entity) -> bool {
    let is_list = entity.space == Space::Values && entity.tuple_size().is_none();
    class(entity).is_some() || (entity.is_built_in() && !is_list)
}

impl Translator<'_, '_> {
    /// The predicate of a constraint that is a term: `Holds (c a)`.
    pub(super) fn holds(&mut self) -> Term {
        self.builder.store.spelled("Holds''", Spelling::Prefix("Holds".into()))
    }

    pub(super) fn variables(&mut self, count: usize) -> Terms {
        (0..count as u32).map(|level| self.builder.store.eigen(level)).collect()
    }

    /// A gap for every goal of a predicate.
    fn gap_on(&mut self, predicate: Term, arity: usize, effect: Effect, cause: String) {
        let origin = self.ghc_itself();
        let variables = self.variables(arity);
        let atom = self.builder.store.apply(predicate, &variables);
        let pattern = Some(self.builder.store.generalise(atom));
        self.builder.gap(Gap { pattern, effect, origin, cause });
    }

    pub(super) fn add_arithmetic_gap(&mut self, entity: &Entity, family: Term, arity: usize) {
        if ARITHMETIC.iter().any(|module| is_module(&entity.name.qualifier, module)) {
            let name = &entity.name.text;
            let cause =
                format!("`{name}` computes with literals, and arithmetic is outside the logic");
            self.gap_on(family, arity + 1, Effect::Overrides, cause);
        }
    }

    fn ghc_itself(&mut self) -> Origin {
        Origin::Imported(self.builder.store.names.intern("GHC.Types"))
    }

    fn rule_of_ghc(&mut self, premises: &[Term], head: Term, text: &str) -> AxiomId {
        self.listed_rule(premises, head, text, Listing::IfUsed)
    }

    /// An axiom that takes no sugar and is no guard.
    pub(super) fn listed_rule(
        &mut self,
        premises: &[Term],
        head: Term,
        text: &str,
        listing: Listing,
    ) -> AxiomId {
        let origin = self.ghc_itself();
        let name = self.axiom_name(head);
        let formula = self.builder.store.implies(premises, head);
        let formula = self.builder.store.generalise(formula);
        let axiom = self.builder.plain_axiom(Axiom {
            name,
            formula,
            origin,
            reading: Reading::Inductive,
            listing,
        });
        self.builder.caption(axiom, Caption { text: text.into(), premises: Vec::new() });
        axiom
    }

    /// Adds the rules of the built-in classes that were reached, for the constants that were.
    pub(super) fn add_built_in_rules(&mut self) {
        let reached = Vec::from_iter(self.frontier.reached.iter().copied());
        for &constant in &reached {
            let Some(entity) = self.constants.entity(constant).cloned() else { continue };
            let name = &entity.name.text;
            if let Some((_, BuiltInClass::Typeable | BuiltInClass::Literals(_))) = class(&entity) {
                self.gap_for_other_constants(constant);
            }
            match class(&entity) {
                Some((_, BuiltInClass::Equality)) => {
                    let variable = self.builder.store.eigen(0);
                    let head = self.builder.store.apply(constant, &[variable, variable]);
                    self.rule_of_ghc(&[], head, "equality");
                }
                Some((_, BuiltInClass::Typeable)) => self.add_typeable_rules(constant, &reached),
                Some((_, BuiltInClass::Literals(start))) => {
                    let mut literals = reached.clone();
                    literals.retain(|&each| {
                        self.constants.entity(each).is_none()
                            && self.builder.store.name_of(each).starts_with(start)
                    });
                    self.add_facts(constant, name, &literals);
                }
                Some((arity, BuiltInClass::Unmodelled)) => {
                    self.gap_on(
                        constant,
                        arity,
                        Effect::Overrides,
                        format!("GHC solves `{name}` by rules of its own"),
                    );
                }
                Some((_, BuiltInClass::TypeError)) | None => {}
            }
        }
        let holds = self.holds();
        if reached.contains(&holds) {
            self.gap_for_other_constants(holds);
            for constant in reached {
                self.add_holds_rule(holds, constant);
            }
        }
    }

    /// The rules of `class` are made only for the constants that were reached.
    fn gap_for_other_constants(&mut self, class: Term) {
        if self.breadth != Breadth::Matching {
            let name = self.builder.store.show(class);
            self.gap_on(
                class,
                1,
                Effect::Adds,
                format!("GHC solves `{name}` for endlessly many types"),
            );
        }
    }

    fn add_facts(&mut self, class: Term, name: &str, members: &[Term]) {
        for &member in members {
            let head = self.builder.store.apply(class, &[member]);
            self.rule_of_ghc(&[], head, &format!("the built-in {name}"));
        }
    }

    fn add_typeable_rules(&mut self, typeable: Term, reached: &[Term]) {
        let store = &mut self.builder.store;
        let [f, a] = [0, 1].map(|level| store.eigen(level));
        let applied = store.apply(f, &[a]);
        let [function, argument, whole] = [f, a, applied].map(|it| store.apply(typeable, &[it]));
        self.rule_of_ghc(&[function, argument], whole, "Typeable of an application");
        let mut constructors = reached.to_vec();
        constructors.retain(|&constant| !self.is_family(constant));
        self.add_facts(typeable, "Typeable", &constructors);
        for &constant in reached {
            if let Some((_, BuiltInClass::Literals(_))) =
                self.constants.entity(constant).and_then(class)
            {
                let known = self.builder.store.apply(constant, &[f]);
                self.rule_of_ghc(&[known], function, "Typeable of a known literal");
            }
        }
    }

    /// A class holds as a term if it does as a predicate, and a tuple if its components do.
    fn add_holds_rule(&mut self, holds: Term, constant: Term) {
        let size = self.constants.entity(constant).and_then(Entity::tuple_size);
        let Some(arity) = size.or(self.arity(constant)) else { return };
        if self.is_family(constant) {
            return;
        }
        let variables = self.variables(arity);
        let store = &mut self.builder.store;
        let term = store.apply(constant, &variables);
        let premises = match size {
            Some(_) => variables.iter().map(|&each| store.apply(holds, &[each])).collect(),
            None => vec![term],
        };
        let head = store.apply(holds, &[term]);
        self.rule_of_ghc(&premises, head, "a constraint as a type");
    }
}
