//! Substitution, and the comparison that mostly makes it needless.

use crate::Hasher;
use crate::error::Result;
use crate::formula::{Formulas, Id};
use crate::limits::Work;
use corec_certs::{Node::*, Step};
use std::collections::HashMap;

/// The nodes that a comparison opens before it gives up, which also bounds its recursion.
const PATIENCE: u32 = 200;
/// The tasks of a substitution before it starts to remember results. A small formula is quicker to
/// walk as a tree.
const SMALL: usize = 100;

/// What [`substitute`] does to variables.
#[derive(Clone, Copy)]
pub enum Substitution<'a> {
    /// Inst: the variable of the i-th removed quantifier, innermost first, becomes the term of the
    /// i-th of these Insts.
    Instantiate(&'a [Step]),
    /// Gen: the eigenvariables in `from..to` become the variables of as many new quantifiers.
    Generalise { from: u32, to: u32 },
    /// Cases: an eigenvariable that has a value here becomes that term, with the same done to it.
    /// No value may lead back to its own variable.
    Solve(&'a [Option<Id>]),
}

/// A formula that has not been built: it stands for what `Instantiate(insts)` would make of `body`.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub body: Id,
    pub insts: &'a [Step],
}

impl Instance<'_> {
    /// A formula that has no loose variable, and so needs no Inst.
    pub fn closed(formula: Id) -> Self {
        Instance { body: formula, insts: &[] }
    }

    /// The same instance of a part of the body that is under no quantifier.
    pub fn part(self, part: Id) -> Self {
        Instance { body: part, insts: self.insts }
    }

    /// The body, or if that is a variable, its term.
    fn top(self, formulas: &Formulas) -> Id {
        match formulas.node(self.body) {
            Bound(index) => term(self.insts, index),
            _ => self.body,
        }
    }
}

fn term(insts: &[Step], index: u32) -> Id {
    let Step::Inst(term) = insts[index as usize] else { unreachable!("these are all Insts") };
    term
}

/// If this is true, both stand for one formula. It gives up at a quantifier, and when they are huge.
pub fn plainly_equal(formulas: &Formulas, a: Instance, b: Instance) -> bool {
    let mut patience = PATIENCE;
    equal_within(formulas, a, b, &mut patience)
}

/// Most comparisons end at once, so that part of the work is done without a call.
#[inline(always)]
fn equal_within(formulas: &Formulas, a: Instance, b: Instance, patience: &mut u32) -> bool {
    let left = a.top(formulas);
    let right = b.top(formulas);
    if formulas.needs(left).quantifiers == 0 && formulas.needs(right).quantifiers == 0 {
        return left == right;
    }
    equal_parts(formulas, a.part(left), b.part(right), patience)
}

fn equal_parts(formulas: &Formulas, a: Instance, b: Instance, patience: &mut u32) -> bool {
    match (formulas.node(a.body), formulas.node(b.body)) {
        (App(f, x), App(g, y)) | (Implies(f, x), Implies(g, y)) if *patience > 0 => {
            *patience -= 1;
            equal_within(formulas, a.part(f), b.part(g), patience)
                && equal_within(formulas, a.part(x), b.part(y), patience)
        }
        _ => false,
    }
}

/// A node, and the number of quantifiers between the root and it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    id: Id,
    depth: u32,
}

enum Task {
    Visit(Place),
    /// The results for its children are the last ones, so the node can be built anew.
    Rebuild(Place),
}

/// Replaces variables in `root`, without recursion, and visiting a shared node once.
pub fn substitute(
    formulas: &mut Formulas,
    work: &mut Work,
    root: Id,
    substitution: Substitution,
) -> Result<Id> {
    let mut tasks = Vec::with_capacity(32);
    let mut results = Vec::with_capacity(16);
    let mut seen = HashMap::<Place, Id, Hasher>::default();
    let mut tasks_done = 0;
    tasks.push(Task::Visit(Place { id: root, depth: 0 }));
    while let Some(task) = tasks.pop() {
        work.spend()?;
        tasks_done += 1;
        match task {
            Task::Visit(place) => {
                let direct = directly(formulas, place, substitution)?;
                match direct.or_else(|| seen.get(&place).copied()) {
                    Some(result) => results.push(result),
                    None => visit_children(formulas, place, substitution, &mut tasks),
                }
            }
            Task::Rebuild(place) => {
                let result = rebuild(formulas, place.id, &mut results)?;
                if tasks_done > SMALL {
                    seen.insert(place, result);
                }
                results.push(result);
            }
        }
    }
    Ok(results[0])
}

/// The result for a variable, and for a node that has none to replace.
fn directly(
    formulas: &mut Formulas,
    Place { id, depth }: Place,
    substitution: Substitution,
) -> Result<Option<Id>> {
    use Substitution::*;
    let needs = formulas.needs(id);
    Ok(match (substitution, formulas.node(id)) {
        (Instantiate(_), _) if needs.quantifiers <= depth => Some(id),
        (Instantiate(insts), Bound(index)) => Some(term(insts, index - depth)),
        (Generalise { from, .. }, _) if needs.gens <= from => Some(id),
        (Generalise { to, .. }, Eigen(level)) => {
            Some(formulas.intern(Bound(depth + (to - 1 - level)))?)
        }
        (Solve(_), _) if needs.gens == 0 => Some(id),
        (Solve(values), Eigen(level)) if values[level as usize].is_none() => Some(id),
        _ => None,
    })
}

/// A variable that is solved has its value as its one child.
fn visit_children(
    formulas: &Formulas,
    place: Place,
    substitution: Substitution,
    tasks: &mut Vec<Task>,
) {
    let Place { id, depth } = place;
    tasks.push(Task::Rebuild(place));
    match (formulas.node(id), substitution) {
        (App(left, right) | Implies(left, right), _) => {
            tasks.push(Task::Visit(Place { id: right, depth }));
            tasks.push(Task::Visit(Place { id: left, depth }));
        }
        (Forall(body), _) => tasks.push(Task::Visit(Place { id: body, depth: depth + 1 })),
        (Eigen(level), Substitution::Solve(values)) => {
            let value = values[level as usize].expect("otherwise it has its result directly");
            tasks.push(Task::Visit(Place { id: value, depth }));
        }
        _ => unreachable!("any other leaf has its result directly"),
    }
}

fn rebuild(formulas: &mut Formulas, id: Id, results: &mut Vec<Id>) -> Result<Id> {
    let mut pop = || results.pop().expect("each child has left a result");
    let last = pop();
    match formulas.node(id) {
        App(..) => formulas.intern(App(pop(), last)),
        Implies(..) => formulas.intern(Implies(pop(), last)),
        Forall(_) => formulas.intern(Forall(last)),
        Eigen(_) => Ok(last),
        Const(_) | Bound(_) => unreachable!("these have their results directly"),
    }
}
