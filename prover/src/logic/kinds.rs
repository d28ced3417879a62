//! Inference of simple kinds, `k ::= * | k -> k`, by union-find. A predicate is a constant
//! whose result has kind `*`, and has one kind. Another constant may be generalised, as in
//! Hindley-Milner inference, and is then used at any instance of its kind.

use super::substitution::SMALL;
use super::{Node, Store, Symbol, Term};
use crate::base::{components, define_id, place_in};
use foldhash::{HashMap, HashSet};
use index_vec::{IndexVec, index_vec};

define_id!(
    /// The index of a kind in [`Kinds`].
    KindId
);
const STAR: KindId = KindId::from_raw_unchecked(0);

/// What a formula ends in, or what a constant stands as.
#[derive(Clone, Copy, PartialEq)]
pub enum ConstantRole {
    Type,
    Predicate,
}

#[derive(Clone, Copy)]
enum KindShape {
    Unknown,
    Same(KindId),
    Star,
    Arrow(KindId, KindId),
}

/// The constant or variable that would need two different kinds, or an infinite one.
pub struct KindError {
    pub head: Term,
    pub infinite: bool,
}

impl KindError {
    pub fn describe(&self, store: &Store) -> String {
        let subject = match store.node(self.head) {
            Node::Const(_) => format!("`{}`", store.show(self.head)),
            _ => "a variable".into(),
        };
        let need = if self.infinite { "an infinite kind" } else { "two different kinds" };
        format!("{subject} would need {need}")
    }
}

pub struct Kinds {
    shapes: IndexVec<KindId, KindShape>,
    /// For each symbol, its kind in each role.
    constants: Vec<[Option<KindId>; 2]>,
    /// The constants that have a kind.
    seen: Vec<Symbol>,
    /// The constants whose kinds are generalised.
    general: HashSet<Symbol>,
    of_predicates: Vec<KindId>,
    /// Counts the changes to shapes, to tell which constants a formula says something new of.
    changes: u64,
}

impl Default for Kinds {
    fn default() -> Self {
        Kinds {
            shapes: index_vec![KindShape::Star],
            constants: Vec::new(),
            seen: Vec::new(),
            general: HashSet::default(),
            of_predicates: Vec::new(),
            changes: 0,
        }
    }
}

enum Task {
    Formula(Term),
    Term(Term, KindId),
    Unbind,
}

/// A constant or a variable, with its kind.
struct Kinded {
    head: Term,
    kind: KindId,
}

/// The state of checking one formula.
#[derive(Default)]
struct KindCheck {
    bound: Vec<KindId>,
    tasks: Vec<Task>,
    /// The constants and variables whose kinds have changed, and may have become infinite.
    changed: Vec<Kinded>,
    /// The kind of each large subterm, which may be shared, under its innermost binder.
    shared: HashMap<(Term, Option<KindId>), KindId>,
}

impl Kinds {
    /// Requires the closed `formula` to be well-kinded, with a conclusion in this role.
    pub fn check(
        &mut self,
        store: &Store,
        formula: Term,
        role: ConstantRole,
    ) -> Result<(), KindError> {
        self.constants.resize(store.names.len(), [None; 2]);
        let (variables, body) = store.strip(formula);
        let mut walk = KindCheck::default();
        walk.bound.extend((0..variables).map(|_| self.add(KindShape::Unknown)));
        let (premises, conclusion) = store.premises(body);
        walk.tasks.extend(premises.into_iter().rev().map(Task::Formula));
        walk.tasks.push(match role {
            ConstantRole::Type => Task::Term(conclusion, STAR),
            ConstantRole::Predicate => Task::Formula(conclusion),
        });
        while let Some(task) = walk.tasks.pop() {
            match task {
                Task::Unbind => drop(walk.bound.pop()),
                Task::Term(term, kind) => {
                    self.application(store, &mut walk, term, kind, ConstantRole::Type)?
                }
                Task::Formula(formula) => match store.node(formula) {
                    Node::Implies(a, b) => walk.tasks.extend([Task::Formula(b), Task::Formula(a)]),
                    Node::Forall(body) => {
                        walk.bound.push(self.add(KindShape::Unknown));
                        walk.tasks.extend([Task::Unbind, Task::Formula(body)]);
                    }
                    _ => {
                        self.application(store, &mut walk, formula, STAR, ConstantRole::Predicate)?
                    }
                },
            }
        }
        let mut finite = HashSet::default();
        for Kinded { head, kind } in walk.changed {
            if !self.is_finite(kind, &mut finite) {
                return Err(KindError { head, infinite: true });
            }
        }
        Ok(())
    }

    fn application(
        &mut self,
        store: &Store,
        walk: &mut KindCheck,
        term: Term,
        expected: KindId,
        role: ConstantRole,
    ) -> Result<(), KindError> {
        let (head, arguments) = store.spine(term);
        let clash = KindError { head, infinite: false };
        if role == ConstantRole::Type
            && store.size(term) > SMALL as usize
            && let Some(earlier) = walk.shared.insert((term, walk.bound.last().copied()), expected)
        {
            walk.changed.push(Kinded { head, kind: expected });
            return if self.unify(earlier, expected) { Ok(()) } else { Err(clash) };
        }
        let whole = match store.node(head) {
            Node::Bound(index) => walk.bound[walk.bound.len() - 1 - index as usize],
            Node::Const(symbol) => self.of_constant(symbol, role),
            _ => self.add(KindShape::Unknown),
        };
        let before = self.changes;
        let mut kind = whole;
        for argument in arguments {
            let Some((parameter, result)) = self.split(kind) else { return Err(clash) };
            walk.tasks.push(Task::Term(argument, parameter));
            kind = result;
        }
        if !self.unify(kind, expected) {
            return Err(clash);
        } else if self.changes > before {
            walk.changed.push(Kinded { head, kind: whole });
        }
        Ok(())
    }

    /// Starts afresh, and requires `instances`, whose heads are like `C (T a…)`, and then `goal` to
    /// be well-kinded. An error comes with the position of its formula, the goal being the last.
    pub fn check_instances(
        &mut self,
        store: &mut Store,
        instances: &[Term],
        goal: Term,
    ) -> Result<(), (usize, KindError)> {
        // Most problems need no polymorphism, and are quicker to check without.
        self.clear();
        let mut all = instances.iter().chain([&goal]);
        if all.all(|&formula| self.check(store, formula, ConstantRole::Predicate).is_ok()) {
            return Ok(());
        }
        self.clear();
        let (constructors, groups) = dependency_groups(store, instances, goal);
        for group in groups {
            for &member in &group {
                if let Some(&instance) = instances.get(member) {
                    self.check(store, instance, ConstantRole::Predicate)
                        .map_err(|error| (member, error))?;
                }
            }
            let own = group.iter().filter_map(|member| member.checked_sub(instances.len()));
            self.general.extend(own.map(|place| constructors[place]));
        }
        self.check(store, goal, ConstantRole::Predicate).map_err(|error| (instances.len(), error))
    }

    fn clear(&mut self) {
        for symbol in self.seen.drain(..) {
            self.constants[symbol.index()] = [None; 2];
        }
        *self = Kinds { constants: std::mem::take(&mut self.constants), ..Kinds::default() };
    }

    /// A copy of `kind` with new unknowns, but for those in the kind of a predicate.
    fn instantiate(&mut self, kind: KindId) -> KindId {
        let mut copies = self.parts_of_predicates();
        let mut copy = |kinds: &mut Kinds, part: KindId, todo: &mut Vec<(KindId, KindId)>| {
            let part = kinds.find(part);
            *copies.entry(part).or_insert_with(|| match kinds.shapes[part] {
                KindShape::Star => STAR,
                _ => {
                    let new = kinds.add(KindShape::Unknown);
                    todo.push((part, new));
                    new
                }
            })
        };
        let mut unfilled = Vec::new();
        let root = copy(self, kind, &mut unfilled);
        while let Some((old, new)) = unfilled.pop() {
            if let KindShape::Arrow(parameter, result) = self.shapes[old] {
                self.shapes[new] = KindShape::Arrow(
                    copy(self, parameter, &mut unfilled),
                    copy(self, result, &mut unfilled),
                );
            }
        }
        root
    }

    /// Each part of the kind of a predicate, as its own copy.
    fn parts_of_predicates(&mut self) -> HashMap<KindId, KindId> {
        let mut copies = HashMap::default();
        let mut todo = self.of_predicates.clone();
        while let Some(part) = todo.pop() {
            let part = self.find(part);
            let is_new = copies.insert(part, part).is_none();
            if is_new && let KindShape::Arrow(parameter, result) = self.shapes[part] {
                todo.extend([parameter, result]);
            }
        }
        copies
    }

    fn add(&mut self, shape: KindShape) -> KindId {
        self.shapes.push(shape)
    }

    fn set(&mut self, kind: KindId, shape: KindShape) {
        self.shapes[kind] = shape;
        self.changes += 1;
    }

    fn of_constant(&mut self, symbol: Symbol, role: ConstantRole) -> KindId {
        let kind = *self.constants[symbol.index()][role as usize].get_or_insert_with(|| {
            self.seen.push(symbol);
            let kind = self.shapes.push(KindShape::Unknown);
            if role == ConstantRole::Predicate {
                self.of_predicates.push(kind);
            }
            kind
        });
        if role == ConstantRole::Type && self.general.contains(&symbol) {
            self.instantiate(kind)
        } else {
            kind
        }
    }

    fn find(&mut self, mut kind: KindId) -> KindId {
        while let KindShape::Same(parent) = self.shapes[kind] {
            if let shortcut @ KindShape::Same(_) = self.shapes[parent] {
                self.set(kind, shortcut);
            }
            kind = parent;
        }
        kind
    }

    /// The parameter and the result of `kind`, which has to be an arrow.
    fn split(&mut self, kind: KindId) -> Option<(KindId, KindId)> {
        let kind = self.find(kind);
        if let KindShape::Unknown = self.shapes[kind] {
            let arrow =
                KindShape::Arrow(self.add(KindShape::Unknown), self.add(KindShape::Unknown));
            self.set(kind, arrow);
        }
        match self.shapes[kind] {
            KindShape::Arrow(parameter, result) => Some((parameter, result)),
            _ => None,
        }
    }

    /// Unification merges before it descends, so it ends on cyclic kinds too; `is_finite` finds
    /// those.
    fn unify(&mut self, a: KindId, b: KindId) -> bool {
        let mut todo = smallvec::SmallVec::from_buf([(a, b)]);
        while let Some((a, b)) = todo.pop() {
            let a = self.find(a);
            let b = self.find(b);
            match (self.shapes[a], self.shapes[b]) {
                _ if a == b => {}
                (KindShape::Unknown, _) => self.set(a, KindShape::Same(b)),
                (_, KindShape::Unknown) => self.set(b, KindShape::Same(a)),
                (KindShape::Arrow(p, r), KindShape::Arrow(q, s)) => {
                    self.set(a, KindShape::Same(b));
                    todo.extend([(p, q), (r, s)]);
                }
                _ => return false,
            }
        }
        true
    }

    fn is_finite(&mut self, kind: KindId, finite: &mut HashSet<KindId>) -> bool {
        let mut todo = vec![(kind, false)];
        let mut entered = HashSet::default();
        while let Some((kind, leaving)) = todo.pop() {
            let kind = self.find(kind);
            let KindShape::Arrow(parameter, result) = self.shapes[kind] else { continue };
            if leaving || finite.contains(&kind) {
                finite.insert(kind);
            } else if entered.insert(kind) {
                todo.extend([(kind, true), (parameter, false), (result, false)]);
            } else {
                return false;
            }
        }
        true
    }
}

/// The constants, and groups of what depends on each other, each after those that it uses. An
/// instance is its position, and after the instances come the constants.
fn dependency_groups(
    store: &mut Store,
    instances: &[Term],
    goal: Term,
) -> (Vec<Symbol>, Vec<Vec<usize>>) {
    let mut constants = indexmap::IndexSet::new();
    let mut edges = Vec::new();
    for (position, &formula) in instances.iter().chain([&goal]).enumerate() {
        let constructor = store.arguments(store.conclusion(formula)).last().map(|&t| store.head(t));
        for constant in store.constants(formula) {
            let Node::Const(symbol) = store.node(constant) else { continue };
            let vertex = instances.len() + place_in(&mut constants, symbol);
            if position < instances.len() {
                edges.push((position, vertex));
                if constructor == Some(constant) {
                    edges.push((vertex, position));
                }
            }
        }
    }
    let groups = components(instances.len() + constants.len(), edges);
    (constants.into_iter().collect(), groups)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::testing::closed;

    fn complaint(instances: &[&str], goal: &str) -> Option<(usize, String)> {
        let mut store = Store::default();
        let instances = Vec::from_iter(instances.iter().map(|each| closed(&mut store, each)));
        let goal = closed(&mut store, goal);
        let (at, error) = Kinds::default().check_instances(&mut store, &instances, goal).err()?;
        Some((at, error.describe(&store)))
    }

    #[test]
    fn kinds_of_higher_order_are_inferred() {
        assert_eq!(
            complaint(&["C (h (Mu h) a) => C (Mu h a)", "C (f a) => C (T f a)"], "C (Mu T A)"),
            None
        );
    }

    #[test]
    fn a_constant_may_be_used_at_two_kinds() {
        let instances =
            ["C (Proxy a)", "C a => C (Box a)", "C A", "C (Proxy Box) => C (Proxy A) => C T"];
        assert_eq!(complaint(&instances, "C T"), None);
    }

    #[test]
    fn a_variable_may_not_be_applied_to_itself() {
        assert_eq!(complaint(&["C (f A) => C (T f)"], "C A"), None);
        assert_eq!(
            complaint(&["C (f f) => C (T f)"], "C A"),
            Some((0, "`T` would need an infinite kind".into()))
        );
    }
}
