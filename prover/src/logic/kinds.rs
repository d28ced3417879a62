//! Inference of simple kinds, `k ::= * | k -> k`, by union-find. A predicate is a constant
//! whose result has kind `*`, and has one kind. Another constant may be generalised, as in
//! Hindley-Milner inference, and is then used at any instance of its kind.

use super::substitution::SMALL;
use super::{Node, Store, Symbol, Term};
use crate::base::{components, define_id};
use foldhash::{HashMap, HashSet};
use index_vec::{IndexVec, index_vec};

define_id!(
    /// A kind in [`Kinds`].
    Kind
);
const STAR: Kind = Kind::from_raw_unchecked(0);

/// What a formula ends in, or what a constant stands as.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Type,
    Predicate,
}

#[derive(Clone, Copy)]
enum Shape {
    Unknown,
    Same(Kind),
    Star,
    Arrow(Kind, Kind),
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
    shapes: IndexVec<Kind, Shape>,
    /// For each symbol, its kind in each role.
    constants: Vec<[Option<Kind>; 2]>,
    /// The constants that have a kind.
    seen: Vec<Symbol>,
    /// The constants whose kinds are generalised.
    general: HashSet<Symbol>,
    of_predicates: Vec<Kind>,
    /// Counts the changes to shapes, to tell which constants a formula says something new of.
    changes: u64,
}

impl Default for Kinds {
    fn default() -> Self {
        Kinds {
            shapes: index_vec![Shape::Star],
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
    Term(Term, Kind),
    Unbind,
}

/// The state of checking one formula.
#[derive(Default)]
struct Walk {
    bound: Vec<Kind>,
    tasks: Vec<Task>,
    /// The constants and variables whose kinds have changed, and may have become infinite.
    changed: Vec<(Term, Kind)>,
    /// The kind of each large subterm, which may be shared, under its innermost binder.
    shared: HashMap<(Term, Option<Kind>), Kind>,
}

impl Kinds {
    /// Requires the closed `formula` to be well-kinded, with a conclusion in this role.
    pub fn check(&mut self, store: &Store, formula: Term, role: Role) -> Result<(), KindError> {
        self.constants.resize(store.names.len(), [None; 2]);
        let ((variables, body), mut walk) = (store.strip(formula), Walk::default());
        walk.bound.extend((0..variables).map(|_| self.add(Shape::Unknown)));
        let (premises, conclusion) = store.premises(body);
        walk.tasks.extend(premises.into_iter().rev().map(Task::Formula));
        walk.tasks.push(match role {
            Role::Type => Task::Term(conclusion, STAR),
            Role::Predicate => Task::Formula(conclusion),
        });
        while let Some(task) = walk.tasks.pop() {
            match task {
                Task::Unbind => drop(walk.bound.pop()),
                Task::Term(term, kind) => {
                    self.application(store, &mut walk, term, kind, Role::Type)?
                }
                Task::Formula(formula) => match store.node(formula) {
                    Node::Implies(a, b) => walk.tasks.extend([Task::Formula(b), Task::Formula(a)]),
                    Node::Forall(body) => {
                        walk.bound.push(self.add(Shape::Unknown));
                        walk.tasks.extend([Task::Unbind, Task::Formula(body)]);
                    }
                    _ => self.application(store, &mut walk, formula, STAR, Role::Predicate)?,
                },
            }
        }
        let mut finite = HashSet::default();
        match walk.changed.into_iter().find(|&(_, kind)| !self.is_finite(kind, &mut finite)) {
            Some((head, _)) => Err(KindError { head, infinite: true }),
            None => Ok(()),
        }
    }

    fn application(
        &mut self,
        store: &Store,
        walk: &mut Walk,
        term: Term,
        expected: Kind,
        role: Role,
    ) -> Result<(), KindError> {
        let (head, arguments) = store.spine(term);
        let clash = KindError { head, infinite: false };
        if role == Role::Type
            && store.size(term) > SMALL as usize
            && let Some(earlier) = walk.shared.insert((term, walk.bound.last().copied()), expected)
        {
            walk.changed.push((head, expected));
            return if self.unify(earlier, expected) { Ok(()) } else { Err(clash) };
        }
        let whole = match store.node(head) {
            Node::Bound(index) => walk.bound[walk.bound.len() - 1 - index as usize],
            Node::Const(symbol) => self.of_constant(symbol, role),
            _ => self.add(Shape::Unknown),
        };
        let (before, mut kind) = (self.changes, whole);
        for argument in arguments {
            let Some((parameter, result)) = self.split(kind) else { return Err(clash) };
            walk.tasks.push(Task::Term(argument, parameter));
            kind = result;
        }
        if !self.unify(kind, expected) {
            return Err(clash);
        } else if self.changes > before {
            walk.changed.push((head, whole));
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
        if all.all(|&formula| self.check(store, formula, Role::Predicate).is_ok()) {
            return Ok(());
        }
        self.clear();
        let (constructors, groups) = dependency_groups(store, instances, goal);
        for group in groups {
            for &member in &group {
                if let Some(&instance) = instances.get(member) {
                    self.check(store, instance, Role::Predicate)
                        .map_err(|error| (member, error))?;
                }
            }
            let own = group.iter().filter_map(|member| member.checked_sub(instances.len()));
            self.general.extend(own.map(|place| constructors[place]));
        }
        self.check(store, goal, Role::Predicate).map_err(|error| (instances.len(), error))
    }

    fn clear(&mut self) {
        for symbol in self.seen.drain(..) {
            self.constants[symbol.index()] = [None; 2];
        }
        *self = Kinds { constants: std::mem::take(&mut self.constants), ..Kinds::default() };
    }

    /// A copy of `kind` with new unknowns, but for those in the kind of a predicate.
    fn instantiate(&mut self, kind: Kind) -> Kind {
        let mut copies = HashMap::default();
        let mut todo = self.of_predicates.clone();
        while let Some(part) = todo.pop() {
            let part = self.find(part);
            if let (None, Shape::Arrow(parameter, result)) =
                (copies.insert(part, part), self.shapes[part])
            {
                todo.extend([parameter, result]);
            }
        }
        let mut copy = |kinds: &mut Kinds, part: Kind, todo: &mut Vec<(Kind, Kind)>| {
            let part = kinds.find(part);
            *copies.entry(part).or_insert_with(|| match kinds.shapes[part] {
                Shape::Star => STAR,
                _ => {
                    let new = kinds.add(Shape::Unknown);
                    todo.push((part, new));
                    new
                }
            })
        };
        let mut unfilled = Vec::new();
        let root = copy(self, kind, &mut unfilled);
        while let Some((old, new)) = unfilled.pop() {
            if let Shape::Arrow(parameter, result) = self.shapes[old] {
                self.shapes[new] = Shape::Arrow(
                    copy(self, parameter, &mut unfilled),
                    copy(self, result, &mut unfilled),
                );
            }
        }
        root
    }

    fn add(&mut self, shape: Shape) -> Kind {
        self.shapes.push(shape)
    }

    fn set(&mut self, kind: Kind, shape: Shape) {
        self.shapes[kind] = shape;
        self.changes += 1;
    }

    fn of_constant(&mut self, symbol: Symbol, role: Role) -> Kind {
        let kind = *self.constants[symbol.index()][role as usize].get_or_insert_with(|| {
            self.seen.push(symbol);
            let kind = self.shapes.push(Shape::Unknown);
            if role == Role::Predicate {
                self.of_predicates.push(kind);
            }
            kind
        });
        if role == Role::Type && self.general.contains(&symbol) {
            self.instantiate(kind)
        } else {
            kind
        }
    }

    fn find(&mut self, mut kind: Kind) -> Kind {
        while let Shape::Same(parent) = self.shapes[kind] {
            if let shortcut @ Shape::Same(_) = self.shapes[parent] {
                self.set(kind, shortcut);
            }
            kind = parent;
        }
        kind
    }

    /// The parameter and the result of `kind`, which has to be an arrow.
    fn split(&mut self, kind: Kind) -> Option<(Kind, Kind)> {
        let kind = self.find(kind);
        if let Shape::Unknown = self.shapes[kind] {
            let arrow = Shape::Arrow(self.add(Shape::Unknown), self.add(Shape::Unknown));
            self.set(kind, arrow);
        }
        match self.shapes[kind] {
            Shape::Arrow(parameter, result) => Some((parameter, result)),
            _ => None,
        }
    }

    /// Merges before it descends, so it ends on cyclic kinds too; `is_finite` finds those.
    fn unify(&mut self, a: Kind, b: Kind) -> bool {
        let mut todo = smallvec::SmallVec::from_buf([(a, b)]);
        while let Some((a, b)) = todo.pop() {
            let (a, b) = (self.find(a), self.find(b));
            match (self.shapes[a], self.shapes[b]) {
                _ if a == b => {}
                (Shape::Unknown, _) => self.set(a, Shape::Same(b)),
                (_, Shape::Unknown) => self.set(b, Shape::Same(a)),
                (Shape::Arrow(p, r), Shape::Arrow(q, s)) => {
                    self.set(a, Shape::Same(b));
                    todo.extend([(p, q), (r, s)]);
                }
                _ => return false,
            }
        }
        true
    }

    fn is_finite(&mut self, kind: Kind, finite: &mut HashSet<Kind>) -> bool {
        let (mut todo, mut entered) = (vec![(kind, false)], HashSet::default());
        while let Some((kind, leaving)) = todo.pop() {
            let kind = self.find(kind);
            let Shape::Arrow(parameter, result) = self.shapes[kind] else { continue };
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
    let (mut constants, mut edges) = (indexmap::IndexSet::new(), Vec::new());
    for (position, &formula) in instances.iter().chain([&goal]).enumerate() {
        let constructor = store.spine(store.conclusion(formula)).1.last().map(|&t| store.head(t));
        for constant in store.constants(formula) {
            let Node::Const(symbol) = store.node(constant) else { continue };
            let vertex = instances.len() + constants.insert_full(symbol).0;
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
