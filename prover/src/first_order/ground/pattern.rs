//! What would have to be true for an instance of a quantified denial to be false.

use crate::first_order::formula::SignedAtom;
use crate::first_order::language::TstpLanguage;
use crate::logic::{Node, Term};
use foldhash::HashMap;

/// The metavariable for a variable of an inner quantifier, whose value can be chosen later.
pub const WILD: u32 = u32::MAX - 1;
/// The same, where the value will be a new witness.
pub const FRESH: u32 = u32::MAX;

/// Children come before their parents, and the whole is the last.
pub enum Want {
    /// With the numbers of the denial's own variables in it.
    Literal {
        literal: SignedAtom,
        variables: Vec<usize>,
    },
    All(Vec<usize>),
    Any(Vec<usize>),
}

/// The denial's own variables are the metavariables from 0 on.
pub struct Pattern {
    pub variable_count: usize,
    pub wants: Vec<Want>,
}

/// A formula that is no negation, and the value that it should have.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Aim {
    formula: Term,
    value: bool,
}

impl Aim {
    fn new(language: &TstpLanguage, mut formula: Term, mut value: bool) -> Aim {
        while let Some(inner) = language.negated(formula) {
            formula = inner;
            value = !value;
        }
        Aim { formula, value }
    }
}

impl Pattern {
    pub fn of(language: &mut TstpLanguage, denial: Term) -> Pattern {
        let count = language.store.variable_count(denial);
        let own = Vec::from_iter((0..count).map(|number| language.variable(number)));
        let whole = Aim { formula: denial, value: false };
        let mut wants = Vec::new();
        let mut places = HashMap::<Aim, usize>::default();
        // An aim comes a second time with its children, when those are done.
        let mut todo: Vec<(Aim, Option<Vec<Aim>>)> = vec![(whole, None)];
        while let Some((aim, children)) = todo.pop() {
            let want = match (children, language.denial(aim.formula)) {
                _ if places.contains_key(&aim) => continue,
                (_, None) => leaf(language, aim),
                (Some(children), _) => {
                    let children = children.iter().map(|child| places[child]).collect();
                    if aim.value { Want::Any(children) } else { Want::All(children) }
                }
                (None, Some(inner)) => {
                    let unknown = language.variable(if aim.value { FRESH } else { WILD });
                    let unknowns = vec![unknown; inner.variables as usize];
                    let values = if aim == whole { &own } else { &unknowns };
                    let instance = language.instance(aim.formula, values);
                    let denied = language.denied(&instance);
                    let children = denied.iter().map(|&it| Aim::new(language, it, !aim.value));
                    let children = Vec::from_iter(children);
                    todo.push((aim, Some(children.clone())));
                    todo.extend(children.into_iter().rev().map(|child| (child, None)));
                    continue;
                }
            };
            places.insert(aim, wants.len());
            wants.push(want);
        }
        Pattern { variable_count: own.len(), wants }
    }

    /// Its literals, each with its variables.
    pub fn literals(&self) -> impl Iterator<Item = (SignedAtom, &[usize])> {
        self.wants.iter().filter_map(|want| match want {
            Want::Literal { literal, variables } => Some((*literal, &variables[..])),
            _ => None,
        })
    }
}

fn leaf(language: &mut TstpLanguage, aim: Aim) -> Want {
    let metas = language.variables(aim.formula);
    let own = metas.into_iter().filter_map(|meta| match language.store.node(meta) {
        Node::Meta(number) if number < WILD => Some(number as usize),
        _ => None,
    });
    let literal = SignedAtom { is_positive: aim.value, atom: aim.formula };
    Want::Literal { literal, variables: own.collect() }
}
