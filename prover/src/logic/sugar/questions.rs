//! Goals that ask for values: those with `exists`, and those that apply a type family.
//!
//! `H ⇒ exists y . (A, B)` becomes the goal `H ⇒ Q` and a hidden axiom `(A, B) ⇒ Q`, in which `y` is
//! an unknown. Once the search has a value, the goal becomes `H ⇒ A` about that value, and each
//! further atom a goal of its own. Only those are certified.
//!
//! A `refute` asks for values too, and hopes for none. If it has several atoms, it is `Q` that is
//! refuted, and then the statement has the axiom.

use super::families::Families;
use super::superclasses::Obstacle;
use crate::logic::{
    Axiom, AxiomId, DefinitionId, Goal, Listing, Problem, Reading, Style, Symbol, Task, Term, Terms,
};

/// What a reader knows of a goal with `exists`, which it writes as if that were `forall`.
#[derive(Clone, Default)]
pub struct Exists {
    /// The unknowns, by their numbers among the variables that opening the formula gives.
    pub unknowns: Vec<(u32, Symbol)>,
    /// How many of its last premises are really further conclusions.
    pub more_conclusions: usize,
}

pub struct Question {
    /// Its premises are the atoms that are asked for.
    pub axiom: AxiomId,
    /// The goal for each of those atoms. The first is the question's own.
    pub parts: Vec<DefinitionId>,
    /// Each unknown that the user named, and its place among the variables of the axiom.
    pub unknowns: Vec<(Symbol, u32)>,
    /// `(A, B) => `, or nothing, and the conclusion as it was asked.
    pub assumptions: String,
    pub text: String,
    /// For each of `unknowns`, its value, once the search has found them.
    pub answer: Terms,
}

/// Why a question cannot be asked.
pub enum Misfit {
    Sugar(Obstacle),
    UnknownInAssumption(Symbol),
    /// A supplied proof is of one instance.
    Supplied,
}

/// Takes families and `exists` out of a goal.
pub fn pose(
    problem: &mut Problem,
    families: &Families,
    id: DefinitionId,
    exists: &Exists,
) -> Result<(), Misfit> {
    let (store, goal) = (&mut problem.store, &mut problem.goals[id]);
    let mut flattener = families.flattener(0);
    let (mut hypotheses, last) = store.open(goal.formula, &mut flattener.next_variable);
    let mut conclusions =
        Terms::from_iter(hypotheses.drain(hypotheses.len() - exists.more_conclusions..));
    conclusions.push(last);
    for hypothesis in &mut hypotheses {
        let levels = store.eigenvariables(*hypothesis);
        if let Some(unknown) = exists.unknowns.iter().find(|unknown| levels.contains(&unknown.0)) {
            return Err(Misfit::UnknownInAssumption(unknown.1));
        }
        *hypothesis = flattener.reduce(store, *hypothesis).map_err(Misfit::Sugar)?;
    }
    if flattener.is_cut_short {
        goal.shortfall = Some("a type family in an assumption takes too many steps to reduce");
    }
    hypotheses.extend(flattener.take_premises(store));
    let is_universal = |level: &u32| exists.unknowns.iter().all(|unknown| unknown.0 != *level);
    let universal = Vec::from_iter((0..flattener.next_variable).filter(is_universal));
    let text = as_asked(problem, id, exists, &conclusions);
    let assumptions = if hypotheses.is_empty() {
        String::new()
    } else {
        listed(problem, id, &hypotheses) + " => "
    };
    let (store, goal) = (&mut problem.store, &mut problem.goals[id]);
    for conclusion in &mut conclusions {
        *conclusion = flattener.flatten(store, *conclusion).map_err(Misfit::Sugar)?;
    }
    conclusions.extend(flattener.take_premises(store));
    let names = std::mem::take(&mut goal.variables).into_iter().zip(0..);
    goal.variables = names.filter(|(_, level)| is_universal(level)).map(|named| named.0).collect();
    if let ([conclusion], []) = (&conclusions[..], &exists.unknowns[..]) {
        let body = store.implies(&hypotheses, *conclusion);
        goal.formula = store.quantify(&universal, body);
        return Ok(());
    } else if goal.proof().is_some() {
        return Err(Misfit::Supplied);
    }
    let name = store.names.text(goal.name).to_owned();
    let variables = Terms::from_iter(universal.iter().map(|&level| store.eigen(level)));
    let predicate = store.fresh_constant(&format!("Asked'{name}"));
    let head = store.apply(predicate, &variables);
    let [asked, rule] = [&hypotheses, &conclusions].map(|premises| store.implies(premises, head));
    goal.formula = store.quantify(&universal, asked);
    let formula = store.quantify(&Vec::from_iter(0..flattener.next_variable), rule);
    let mut listing = Listing::Never;
    if goal.denied.is_some() && conclusions.len() > 1 {
        goal.denied = Some(head);
        listing = Listing::Always;
    }
    let axiom = Axiom::written(store.names.fresh(&format!("{name}'asked")), formula, goal.span);
    let axiom = Axiom { reading: Reading::Inductive, listing, ..axiom };
    let axiom = problem.add_for_sugar(axiom, "the goal");
    let parts = std::iter::once(id)
        .chain((1..conclusions.len()).map(|number| add_part(problem, id, number)))
        .collect();
    let unknowns = exists.unknowns.iter().map(|&(level, name)| (name, level)).collect();
    problem
        .questions
        .insert(id, Question { axiom, parts, unknowns, assumptions, text, answer: Terms::new() });
    Ok(())
}

/// The goal `name'1`, `name'2`, … for a further atom of a question.
fn add_part(problem: &mut Problem, id: DefinitionId, number: usize) -> DefinitionId {
    let (names, goal) = (&mut problem.store.names, &problem.goals[id]);
    let name = names.fresh(&format!("{}'{number}", names.text(goal.name)));
    let variables = goal.variables.clone();
    let part = Goal { name, task: Task::PartOf(id), variables, denied: None, ..*goal };
    problem.goals.push(part)
}

fn listed(problem: &Problem, id: DefinitionId, formulas: &[Term]) -> String {
    let variables = problem.variable_names(id);
    let style = Style { implicit: false, ..Style::naming(&variables) };
    let text =
        Vec::from_iter(formulas.iter().take(20).map(|&each| problem.store.show_as(each, style)))
            .join(", ");
    if matches!(formulas, &[atom] if problem.store.is_atom(atom)) {
        text
    } else {
        format!("({text})")
    }
}

fn as_asked(problem: &Problem, id: DefinitionId, exists: &Exists, conclusions: &[Term]) -> String {
    let text = listed(problem, id, conclusions);
    let unknowns =
        exists.unknowns.iter().take(26).map(|unknown| problem.store.show_name(unknown.1));
    match Vec::from_iter(unknowns).join(" ") {
        names if names.is_empty() || problem.goals[id].denied.is_some() => text,
        names => format!("exists {names} . {text}"),
    }
}
