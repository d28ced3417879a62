//! Inference of simple kinds, `k ::= * | k -> k`, by union-find. Each constant has one kind; a
//! predicate is a constant whose result has kind `*`.

use super::substitution::SMALL;
use super::{Node, Store, Symbol, Term};
use foldhash::{HashMap, HashSet};

type Kind = u32;
const STAR: Kind = 0;
const UNSEEN: Kind = Kind::MAX;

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
    shapes: Vec<Shape>,
    /// For each symbol, its kind as a type and its kind as a predicate.
    constants: Vec<[Kind; 2]>,
    /// What the latest `check` overwrote.
    trail: Vec<(Kind, Shape)>,
}

impl Default for Kinds {
    fn default() -> Self {
        Kinds { shapes: vec![Shape::Star], constants: Vec::new(), trail: Vec::new() }
    }
}

enum Task {
    Formula(Term),
    Term(Term, Kind),
    Unbind,
}

impl Kinds {
    /// Requires the closed `formula` to be well-kinded. With `typed`, its conclusion is a type.
    pub fn check(&mut self, store: &Store, formula: Term, typed: bool) -> Result<(), KindError> {
        self.trail.clear();
        self.constants.resize(store.names.len(), [UNSEEN; 2]);
        let (mut bound, mut tasks, mut heads) = (Vec::new(), Vec::new(), Vec::new());
        let ((variables, body), mut shared) = (store.strip(formula), HashMap::default());
        bound.extend((0..variables).map(|_| self.add(Shape::Unknown)));
        let (premises, conclusion) = store.premises(body);
        tasks.extend(premises.into_iter().rev().map(Task::Formula));
        tasks.push(if typed { Task::Term(conclusion, STAR) } else { Task::Formula(conclusion) });
        while let Some(task) = tasks.pop() {
            let (term, expected, role) = match task {
                Task::Unbind => {
                    bound.pop();
                    continue;
                }
                Task::Term(term, expected) => (term, expected, 0),
                Task::Formula(formula) => (formula, STAR, 1),
            };
            // A large subterm may be shared, and then has the kind that it had under these binders.
            if role == 0
                && store.size(term) > SMALL as usize
                && let Some(earlier) = shared.insert((term, bound.last().copied()), expected)
            {
                if !self.unify(earlier, expected) {
                    return Err(KindError { head: store.spine(term).0, infinite: false });
                }
                heads.push((store.spine(term).0, expected));
                continue;
            }
            match store.node(term) {
                Node::Implies(a, b) => tasks.extend([Task::Formula(b), Task::Formula(a)]),
                Node::Forall(body) => {
                    bound.push(self.add(Shape::Unknown));
                    tasks.extend([Task::Unbind, Task::Formula(body)]);
                }
                _ => {
                    let (head, arguments) = store.spine(term);
                    let whole = match store.node(head) {
                        Node::Bound(index) => bound[bound.len() - 1 - index as usize],
                        Node::Const(symbol) => self.of_constant(symbol, role),
                        _ => self.add(Shape::Unknown),
                    };
                    let (before, mut kind) = (self.trail.len(), whole);
                    for argument in arguments {
                        let parameter;
                        (parameter, kind) =
                            self.split(kind).ok_or(KindError { head, infinite: false })?;
                        tasks.push(Task::Term(argument, parameter));
                    }
                    if !self.unify(kind, expected) {
                        return Err(KindError { head, infinite: false });
                    }
                    heads.extend((self.trail.len() > before).then_some((head, whole)));
                }
            }
        }
        let mut finite = HashSet::default();
        match heads.into_iter().find(|&(_, kind)| !self.is_finite(kind, &mut finite)) {
            Some((head, _)) => Err(KindError { head, infinite: true }),
            None => Ok(()),
        }
    }

    /// Forgets what the latest `check` found out.
    pub fn undo(&mut self) {
        for (kind, shape) in self.trail.drain(..).rev() {
            self.shapes[kind as usize] = shape;
        }
    }

    fn add(&mut self, shape: Shape) -> Kind {
        self.shapes.push(shape);
        self.shapes.len() as Kind - 1
    }

    fn set(&mut self, kind: Kind, shape: Shape) {
        self.trail.push((kind, std::mem::replace(&mut self.shapes[kind as usize], shape)));
    }

    fn of_constant(&mut self, symbol: Symbol, role: usize) -> Kind {
        if self.constants[symbol.index()][role] == UNSEEN {
            self.constants[symbol.index()][role] = self.add(Shape::Unknown);
        }
        self.constants[symbol.index()][role]
    }

    fn find(&mut self, mut kind: Kind) -> Kind {
        while let Shape::Same(parent) = self.shapes[kind as usize] {
            if let shortcut @ Shape::Same(_) = self.shapes[parent as usize] {
                self.set(kind, shortcut);
            }
            kind = parent;
        }
        kind
    }

    /// The parameter and the result of `kind`, which has to be an arrow.
    fn split(&mut self, kind: Kind) -> Option<(Kind, Kind)> {
        let kind = self.find(kind);
        if let Shape::Unknown = self.shapes[kind as usize] {
            let arrow = Shape::Arrow(self.add(Shape::Unknown), self.add(Shape::Unknown));
            self.set(kind, arrow);
        }
        match self.shapes[kind as usize] {
            Shape::Arrow(parameter, result) => Some((parameter, result)),
            _ => None,
        }
    }

    /// Merges before it descends, so it ends on cyclic kinds too; `is_finite` finds those.
    fn unify(&mut self, a: Kind, b: Kind) -> bool {
        let mut todo = smallvec::SmallVec::from_buf([(a, b)]);
        while let Some((a, b)) = todo.pop() {
            let (a, b) = (self.find(a), self.find(b));
            match (self.shapes[a as usize], self.shapes[b as usize]) {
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
            let Shape::Arrow(parameter, result) = self.shapes[kind as usize] else { continue };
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
