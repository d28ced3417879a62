//! Follows the goals to the classes, families and types that they mention, and on through the
//! rules that GHC lists for those. A class or a family is the *owner* of its rules.

use super::rules::{Needy, RuleSource, RuleState};
use super::{Breadth, Supposed, Translator, Variables, built_in};
use crate::haskell::facts::syntax::{Entity, Overlap, Space, Type, TypeDefinition};
use crate::logic::{Effect, Gap, Origin, Stuck, Term, Terms};
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

#[derive(Default)]
pub struct Frontier {
    pub reached: IndexSet<Term>,
    /// How many of `reached` have been looked into.
    explored: usize,
    owners: HashSet<Term>,
    /// The rules that wait for their owner to be reached, and those that wait for a type.
    by_owner: HashMap<Entity, Vec<RuleSource>>,
    by_type: HashMap<Entity, Vec<RuleSource>>,
    /// A rule is listed for each name in it, and is to be filed once.
    seen: HashSet<Vec<Type>>,
    /// The rules that are to be looked at.
    pub ready: Vec<Needy>,
    /// The other rules, by the last constant that they need.
    waiting: HashMap<Term, Vec<Needy>>,
}

fn entities(written: &Type) -> impl Iterator<Item = &Entity> {
    written.parts().into_iter().filter_map(|part| match part {
        Type::Entity(entity) => Some(entity),
        _ => None,
    })
}

/// Whether two heads of one class have the same outermost types, wherever both have one.
fn could_meet(one: &Type, other: &Type) -> bool {
    let mut pairs = one.arguments().into_iter().zip(other.arguments());
    pairs.all(|(ours, theirs)| ours.head().zip(theirs.head()).is_none_or(|(a, b)| a == b))
}

impl Translator<'_, '_> {
    pub(super) fn file_rejected(&mut self) {
        for (span, cause) in self.facts.rejected.lost.clone() {
            self.caveats.ghc_has_less = true;
            let origin = Origin::Written(span);
            self.builder.gap(Gap { pattern: None, effect: Effect::Adds, origin, cause });
        }
        for instance in self.facts.rejected.unlisted.clone() {
            // A synonym may stand for its class.
            let head = self.term(&instance.head, &mut Variables::default()).ok();
            let class = head.and_then(|head| self.constants.entity(self.builder.store.head(head)));
            if let Some(class) = class.or(instance.head.head()).cloned() {
                self.file(class, RuleSource::Instance(instance));
            }
        }
    }

    pub fn suppose(&mut self, supposed: Supposed) {
        if let Some(class) = supposed.instance.head.head().cloned() {
            self.supposed.push(supposed.clone());
            self.file(class, RuleSource::Instance(supposed.instance));
        }
    }

    pub(super) fn reach(&mut self, formula: Term) {
        self.frontier.reached.extend(self.builder.store.constants(formula));
    }

    pub(super) fn saturate(&mut self) {
        loop {
            let frontier = &mut self.frontier;
            if let Some(&constant) = frontier.reached.get_index(frontier.explored) {
                frontier.explored += 1;
                frontier.ready.extend(frontier.waiting.remove(&constant).unwrap_or_default());
                self.explore(constant);
            } else if let Some(Needy { id, mut needed }) = frontier.ready.pop() {
                needed.retain(|constant| {
                    self.breadth != Breadth::Whole && !frontier.reached.contains(constant)
                });
                match needed.last() {
                    Some(&last) => {
                        frontier.waiting.entry(last).or_default().push(Needy { id, needed })
                    }
                    None if matches!(self.rules[id].state, RuleState::Unreached) => self.accept(id),
                    None => {}
                }
            } else if !self.ask_again() {
                return;
            }
        }
    }

    /// Returns whether GHCi was asked anything.
    fn ask_again(&mut self) -> bool {
        let mut has_asked = false;
        for constant in self.frontier.reached.clone() {
            if let Some(entity) = self.constants.entity(constant).cloned()
                && self.facts.refresh(&entity)
            {
                self.file_listing(&entity, constant);
                has_asked = true;
            }
        }
        has_asked
    }

    fn explore(&mut self, constant: Term) {
        let Some(entity) = self.constants.entity(constant).cloned() else { return };
        for source in self.frontier.by_type.remove(&entity).unwrap_or_default() {
            self.file_listed(source);
        }
        if entity.space == Space::Values || !built_in::is_listed(&entity) {
            return;
        }
        match self.definition(&entity) {
            Some(TypeDefinition::Class(_)) => self.declare_superclasses(constant),
            Some(TypeDefinition::Family(family)) => {
                let arity = self.arguments(&family.head).len();
                self.builder.family(constant, arity, Stuck::Itself);
                self.add_arithmetic_gap(&entity, constant, arity);
                for equation in family.closed.iter().flatten() {
                    // Whether a later one applies depends on all before it.
                    let id = self.offer(constant, RuleSource::Equation(equation.clone()));
                    self.frontier.ready.extend(id.map(|id| Needy { id, needed: Terms::new() }));
                }
            }
            None if !entity.is_built_in() => {
                let cause = format!("no module in sight exports `{}`", entity.name.written());
                self.caveats.weaker.get_or_insert(cause);
            }
            _ => {}
        }
        self.frontier.owners.insert(constant);
        for source in self.frontier.by_owner.remove(&entity).unwrap_or_default() {
            self.offer(constant, source);
        }
        self.file_listing(&entity, constant);
    }

    /// An owner may have thousands of rules, and each would have GHC asked about its types. So
    /// one that mentions a type is left to the listing of that, unless instances may overlap.
    fn file_listing(&mut self, entity: &Entity, constant: Term) {
        let Some(listing) = self.facts.listing(entity) else { return };
        let with_pragma = listing.instances.iter().filter(|it| it.overlap != Overlap::default());
        let overlapping = Vec::from_iter(with_pragma.map(|instance| &instance.head));
        let has_dependencies = self.class(constant).is_some_and(|it| !it.dependencies.is_empty());
        let instances = listing.instances.iter().cloned().map(RuleSource::Instance);
        for source in instances.chain(listing.equations.iter().cloned().map(RuleSource::Equation)) {
            let arguments = source.head().visible_arguments();
            let mentioned = Vec::from_iter(arguments.iter().flat_map(|it| entities(it)).cloned());
            let is_bare = |argument: &&Type| entities(argument).next().is_none();
            let is_reached = |entity: &Entity| {
                self.constants.get(entity).is_some_and(|it| self.frontier.reached.contains(&it))
            };
            let is_needed_now = self.breadth != Breadth::Matching
                || source.head().head() != Some(entity)
                || overlapping.iter().any(|other| could_meet(source.head(), other))
                || has_dependencies && arguments.iter().any(is_bare)
                || mentioned.iter().any(is_reached);
            if source.head().head().is_none() && self.arity(constant).is_some() {
                self.gap_for_unread_head(constant, &source, "its head is not understood".into());
            } else if is_needed_now || mentioned.is_empty() {
                self.file_listed(source);
            } else {
                // GHCi cannot be asked about every type, so the rule is kept for these too.
                for entity in mentioned {
                    self.frontier.by_type.entry(entity).or_default().push(source.clone());
                }
            }
        }
    }

    pub(super) fn file_listed(&mut self, source: RuleSource) {
        let parts = match &source {
            RuleSource::Instance(it) => it.contexts.iter().chain([&it.head]).cloned().collect(),
            RuleSource::Equation(it) => vec![it.left.clone(), it.right.clone()],
        };
        if let Some(owner) = source.head().head().cloned()
            && self.frontier.seen.insert(parts)
        {
            self.file(owner, source);
        }
    }

    fn file(&mut self, owner: Entity, source: RuleSource) {
        match self.constants.get(&owner).filter(|it| self.frontier.owners.contains(it)) {
            Some(constant) => _ = self.offer(constant, source),
            None => self.frontier.by_owner.entry(owner).or_default().push(source),
        }
    }
}
