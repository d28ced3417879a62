//! A second checker, written from `docs/format.md`: recursive, on trees with named variables, with
//! no sharing and no shortcut, and with the side condition of Gen as the paper states it.

use crate::trees::Tree::{self, *};
use corec_certs::{Certificate, Group, Node, Step};
use std::collections::BTreeSet;

#[derive(Clone)]
enum Evidence {
    Axiom,
    InductiveAxiom,
    Theorem(usize),
    Hypothesis(usize),
    Fresh,
    Apply(Box<Evidence>, Box<Evidence>),
    Lambda(usize, Box<Evidence>),
    Mu(usize, Box<Evidence>),
}

pub struct Accepted {
    pub axioms: Vec<Tree>,
    pub inductive: Vec<u32>,
    pub goals: Vec<Tree>,
    pub weak_head_steps: Vec<u64>,
}

struct Checker<'a> {
    tables: &'a Certificate,
    names: Vec<&'a str>,
    next: usize,
    visible: usize,
    /// Each is named by the position of the step that binds it.
    hypotheses: Vec<(usize, Tree)>,
    gens: u32,
}

fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}

pub fn check(tables: &Certificate) -> Option<Accepted> {
    let names = Vec::from_iter(tables.names.split_terminator('\n'));
    let letter = |(place, c): (usize, char)| {
        c.is_alphabetic() || c == '_' || (place > 0 && (c.is_numeric() || c == '\''))
    };
    require(tables.names.ends_with('\n') && names.is_sorted_by(|a, b| a < b))?;
    require(names.iter().all(|name| !name.is_empty() && name.chars().enumerate().all(letter)))?;
    let declared = Vec::from_iter(
        tables.axioms.iter().map(|a| a.name).chain(tables.theorems.iter().filter_map(|t| t.name)),
    );
    require(distinct(&declared) && declared.iter().all(|&name| (name as usize) < names.len()))?;
    require(!tables.goals.is_empty() && distinct(&tables.goals))?;
    require(tables.inductive.is_sorted_by(|a, b| a < b))?;
    require(tables.inductive.iter().all(|&axiom| (axiom as usize) < tables.axioms.len()))?;
    let mut checker =
        Checker { tables, names, next: 0, visible: 0, hypotheses: Vec::new(), gens: 0 };
    for (index, node) in tables.nodes.iter().enumerate() {
        require(!tables.nodes[..index].contains(node))?;
        let tree = checker.tree(index as u32, 0)?;
        require(is_term(&tree) || is_formula(&tree))?;
    }
    let axioms = tables
        .axioms
        .iter()
        .map(|axiom| checker.closed(axiom.formula, is_formula))
        .collect::<Option<_>>()?;
    let (mut proofs, mut weak_head_steps) = (Vec::new(), Vec::new());
    for (index, theorem) in tables.theorems.iter().enumerate() {
        let grouped = theorem.group != Group::Alone;
        require(
            theorem.group != Group::Joins || tables.theorems[..index].last()?.group != Group::Alone,
        )?;
        let later_members = tables.theorems[index + 1..]
            .iter()
            .take_while(|later| later.group == Group::Joins)
            .count();
        checker.visible = if grouped { index + 1 + later_members } else { index };
        let (evidence, found) = checker.infer()?;
        require(
            found.is_like(&checker.closed(theorem.formula, is_formula)?)
                && (!grouped || is_guarded(&evidence)),
        )?;
        proofs.push((evidence, grouped));
        weak_head_steps.push(steps_to_a_head(&proofs, index, &found));
        require(weak_head_steps[index] <= theorem.bound)?;
    }
    require(checker.next == tables.steps.len())?;
    let goal = |&goal: &u32| {
        checker.closed(
            tables.theorems.get(goal as usize).filter(|t| t.name.is_some())?.formula,
            is_formula,
        )
    };
    Some(Accepted {
        inductive: tables.inductive.clone(),
        axioms,
        goals: tables.goals.iter().map(goal).collect::<Option<_>>()?,
        weak_head_steps,
    })
}

fn distinct(numbers: &[u32]) -> bool {
    BTreeSet::from_iter(numbers).len() == numbers.len()
}

fn is_term(tree: &Tree) -> bool {
    match tree {
        App(function, argument) => is_term(function) && is_term(argument),
        _ => matches!(tree, Constant(_) | Variable(_)),
    }
}

fn is_formula(tree: &Tree) -> bool {
    match tree {
        Implies(premise, conclusion) => is_formula(premise) && is_formula(conclusion),
        Forall(_, body) => is_formula(body),
        _ => is_term(tree) && tree.is_atom(),
    }
}

fn is_guarded(evidence: &Evidence) -> bool {
    fn starts_with_axiom(evidence: &Evidence) -> bool {
        if let Evidence::Apply(function, _) = evidence {
            starts_with_axiom(function)
        } else {
            matches!(evidence, Evidence::Axiom)
        }
    }
    if let Evidence::Lambda(_, body) = evidence {
        is_guarded(body)
    } else {
        starts_with_axiom(evidence)
    }
}

impl Checker<'_> {
    /// Bound variables and eigenvariables are named alike, so that substitution has to rename.
    fn tree(&self, index: u32, depth: u32) -> Option<Tree> {
        let child = |child: u32, depth| {
            require(child < index).and_then(|()| self.tree(child, depth)).map(Box::new)
        };
        Some(match *self.tables.nodes.get(index as usize)? {
            Node::Const(name) => Constant(
                self.names
                    .get(name as usize)
                    .filter(|name| name.starts_with(char::is_uppercase))?
                    .to_string(),
            ),
            Node::Bound(index) if index < depth => {
                Variable(format!("v{}", self.gens + depth - 1 - index))
            }
            Node::Eigen(level) if level < self.gens => Variable(format!("v{level}")),
            Node::Bound(_) | Node::Eigen(_) => Variable("loose".into()),
            Node::App(a, b) => App(child(a, depth)?, child(b, depth)?),
            Node::Implies(a, b) => Implies(child(a, depth)?, child(b, depth)?),
            Node::Forall(body) => {
                Forall(format!("v{}", self.gens + depth), child(body, depth + 1)?)
            }
        })
    }

    fn closed(&self, index: u32, sort: fn(&Tree) -> bool) -> Option<Tree> {
        self.tree(index, 0).filter(|tree| sort(tree) && !tree.is_free("loose"))
    }

    fn infer(&mut self) -> Option<(Evidence, Tree)> {
        let here = self.next;
        self.next += 1;
        Some(match *self.tables.steps.get(here)? {
            Step::Axiom(i) => (
                if self.tables.inductive.contains(&i) {
                    Evidence::InductiveAxiom
                } else {
                    Evidence::Axiom
                },
                self.closed(self.tables.axioms.get(i as usize)?.formula, is_formula)?,
            ),
            Step::Theorem(i) => {
                let theorem = self.tables.theorems[..self.visible].get(i as usize)?;
                (Evidence::Theorem(i as usize), self.closed(theorem.formula, is_formula)?)
            }
            Step::Hypothesis(i) => {
                let (name, formula) = self.hypotheses.iter().rev().nth(i as usize)?.clone();
                (Evidence::Hypothesis(name), formula)
            }
            Step::App => {
                let ((function, Implies(premise, conclusion)), (argument, found)) =
                    (self.infer()?, self.infer()?)
                else {
                    return None;
                };
                require(premise.is_like(&found))?;
                (Evidence::Apply(function.into(), argument.into()), *conclusion)
            }
            step @ (Step::Abs(formula) | Step::Mu(formula)) => {
                let assumed = self.closed(formula, is_formula)?;
                self.hypotheses.push((here, assumed.clone()));
                let (body, found) = self.infer()?;
                self.hypotheses.pop();
                if let Step::Abs(_) = step {
                    return Some((
                        Evidence::Lambda(here, body.into()),
                        Implies(assumed.into(), found.into()),
                    ));
                }
                require(assumed.is_like(&found) && is_guarded(&body))?;
                (Evidence::Mu(here, body.into()), assumed)
            }
            Step::Gen => {
                let variable = format!("v{}", self.gens);
                self.gens += 1;
                let (evidence, body) = self.infer()?;
                self.gens -= 1;
                require(self.hypotheses.iter().all(|hypothesis| !hypothesis.1.is_free(&variable)))?;
                (evidence, Forall(variable, body.into()))
            }
            Step::Inst(term) => {
                let (term, (evidence, Forall(variable, body))) =
                    (self.closed(term, is_term)?, self.infer()?)
                else {
                    return None;
                };
                (evidence, body.with(&variable, term))
            }
        })
    }
}

/// `value` is closed, so nothing is captured.
fn replace(evidence: &Evidence, name: usize, value: &Evidence) -> Evidence {
    let inside = |inner: &Evidence| Box::new(replace(inner, name, value));
    match evidence {
        Evidence::Hypothesis(other) if *other == name => value.clone(),
        Evidence::Apply(function, argument) => Evidence::Apply(inside(function), inside(argument)),
        Evidence::Lambda(bound, body) if *bound != name => Evidence::Lambda(*bound, inside(body)),
        Evidence::Mu(bound, body) if *bound != name => Evidence::Mu(*bound, inside(body)),
        _ => evidence.clone(),
    }
}

fn steps_to_a_head(proofs: &[(Evidence, bool)], theorem: usize, mut formula: &Tree) -> u64 {
    let (mut head, mut arguments, mut steps) = (Evidence::Theorem(theorem), Vec::new(), 0);
    while let Forall(_, rest) | Implies(_, rest) = formula {
        arguments.extend(matches!(formula, Implies(..)).then_some(Evidence::Fresh));
        formula = rest;
    }
    loop {
        (head, steps) = match &head {
            Evidence::Axiom | Evidence::InductiveAxiom | Evidence::Fresh => return steps,
            Evidence::Hypothesis(_) => panic!("evidence is closed"),
            Evidence::Theorem(index) => {
                (proofs[*index].0.clone(), steps + u64::from(proofs[*index].1))
            }
            Evidence::Lambda(name, body) => {
                (replace(body, *name, &arguments.pop().unwrap()), steps + 1)
            }
            Evidence::Mu(name, body) => (replace(body, *name, &head), steps + 1),
            Evidence::Apply(function, argument) => {
                arguments.push(*argument.clone());
                (*function.clone(), steps)
            }
        };
    }
}
