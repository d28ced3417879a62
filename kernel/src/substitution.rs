//! Substitution, and the comparison that mostly makes it needless.

use crate::Hasher;
use crate::error::Result;
use crate::formula::{Id, Needs};
use crate::tables::Tables;
use Substitution::*;
use corec_certs::{Node::*, Step};
use std::collections::HashMap;

/// The nodes that a comparison opens before it gives up, which also bounds its recursion.
pub const PATIENCE: u32 = 200;

/// What [`substitute`] does to variables.
#[derive(Clone, Copy)]
pub enum Substitution {
    /// Inst: the variable of the i-th removed quantifier, innermost first, becomes the term of the
    /// i-th Inst in the run that starts at this step.
    Instantiate(usize),
    /// Gen: the eigenvariables in `from..to` become the variables of as many new quantifiers.
    Generalise { from: u32, to: u32 },
}

/// A body and a run of Insts. It stands for what `Instantiate` would build of them.
#[derive(Clone, Copy)]
pub struct Instance(pub Id, pub usize);

fn term(tables: &Tables, run: usize, index: u32) -> Id {
    let Step::Inst(term) = tables.steps[run + index as usize] else { unreachable!("a run has it") };
    term
}

/// If this is true, both stand for one formula. It gives up at a quantifier.
pub fn plainly_equal(tables: &Tables, a: Instance, b: Instance, patience: &mut u32) -> bool {
    let look_up = |Instance(id, run)| match tables.formulas.node(id) {
        Bound(index) => term(tables, run, index),
        _ => id,
    };
    let (left, right, formulas) = (look_up(a), look_up(b), &tables.formulas);
    if formulas.needs(left).quantifiers == 0 && formulas.needs(right).quantifiers == 0 {
        return left == right;
    }
    match (formulas.node(left), formulas.node(right)) {
        (App(f, x), App(g, y)) | (Implies(f, x), Implies(g, y)) if *patience > 0 => {
            *patience -= 1;
            plainly_equal(tables, Instance(f, a.1), Instance(g, b.1), patience)
                && plainly_equal(tables, Instance(x, a.1), Instance(y, b.1), patience)
        }
        _ => false,
    }
}

/// Replaces variables in `root`, without recursion, and visiting a shared node once.
pub fn substitute(tables: &mut Tables, root: Id, substitution: Substitution) -> Result<Id> {
    // A task is a node, the quantifiers above it, and whether its children are in `results`.
    let (mut tasks, mut results) = (Vec::with_capacity(32), Vec::with_capacity(16));
    let (mut seen, start) = (HashMap::<(Id, u32), Id, Hasher>::default(), tables.work);
    let pop = |results: &mut Vec<Id>| results.pop().expect("each task leaves one result");
    tasks.push((root, 0, false));
    while let Some((id, depth, children_done)) = tasks.pop() {
        tables.spend()?;
        let node = tables.formulas.node(id);
        if children_done {
            let last = pop(&mut results);
            let result = tables.formulas.intern(match node {
                App(..) => App(pop(&mut results), last),
                Implies(..) => Implies(pop(&mut results), last),
                _ => Forall(last),
            })?;
            // A small formula is quicker to walk as a tree than to remember.
            if tables.work - start > 100 {
                seen.insert((id, depth), result);
            }
            results.push(result);
            continue;
        }
        let Needs { quantifiers, gens } = tables.formulas.needs(id);
        match (node, substitution) {
            (_, Instantiate(_)) if quantifiers <= depth => results.push(id),
            (_, Generalise { from, .. }) if gens <= from => results.push(id),
            (Bound(index), Instantiate(run)) => results.push(term(tables, run, index - depth)),
            (Eigen(level), Generalise { to, .. }) => {
                results.push(tables.formulas.intern(Bound(depth + (to - 1 - level)))?);
            }
            _ if seen.contains_key(&(id, depth)) => results.push(seen[&(id, depth)]),
            (App(a, b) | Implies(a, b), _) => {
                tasks.extend([(id, depth, true), (b, depth, false), (a, depth, false)]);
            }
            (Forall(body), _) => tasks.extend([(id, depth, true), (body, depth + 1, false)]),
            _ => unreachable!("any other leaf has no variable to replace"),
        }
    }
    Ok(pop(&mut results))
}
