//! Goals that ask for values: those with `exists`, and those that apply a type family.
//!
//! `H ⇒ exists y . (A, B)` becomes the goal `H ⇒ Q` and a hidden axiom `(A, B) ⇒ Q`, in which `y`
//! is an unknown. Once the search has a value, the goal becomes `H ⇒ A` about that value, and each
//! further atom a goal of its own. Only those are certified.
//!
//! A `refute` asks for values too, and hopes for none. If it has several atoms, it is `Q` that is
//! refuted, and then the statement has the axiom.

use super::families::{Families, Flattener};
use super::obstacle::Obstacle;
use crate::logic::{
    Axiom, AxiomId, DefinitionId, Goal, Listing, Problem, Reading, Style, Symbol, Term, Terms,
    Treatment,
};

/// A variable of `exists`.
#[derive(Clone, Copy)]
pub struct Unknown {
    pub name: Symbol,
    /// Its number among the variables that opening the goal gives, and among those of the axiom.
    pub level: u32,
}

/// What a reader knows of a goal with `exists`, which it writes as if that were `forall`.
#[derive(Clone, Default)]
pub struct Exists {
    pub unknowns: Vec<Unknown>,
    /// How many of its last premises are really further conclusions.
    pub more_conclusions: usize,
}

pub struct ValueQuestion {
    /// Its premises are the atoms that are asked for.
    pub axiom: AxiomId,
    /// The goal for each of those atoms. The first is the question's own.
    pub parts: Vec<DefinitionId>,
    /// The unknowns that the user named.
    pub unknowns: Vec<Unknown>,
    /// The hypotheses for a report, as in `(A, B)`, if there are any.
    pub assumptions: Option<String>,
    /// The conclusion for a report, as it was asked.
    pub text: String,
    /// For each of `unknowns`, its value, once the search has found them.
    pub answer: Terms,
}

/// Why a question cannot be asked.
pub enum Unaskable {
    Sugar(Obstacle),
    UnknownInAssumption(Symbol),
    /// A supplied proof is of one instance.
    Supplied,
}

/// A goal that has been opened. Its variables and its unknowns are eigenvariables.
struct OpenGoal {
    hypotheses: Terms,
    conclusions: Terms,
    /// The levels of the variables that are no unknowns.
    universal: Vec<u32>,
}

/// Takes families and `exists` out of a goal.
pub fn pose(
    problem: &mut Problem,
    families: &Families,
    id: DefinitionId,
    exists: &Exists,
) -> Result<(), Unaskable> {
    let mut flattener = families.flattener(0);
    let mut open = open_goal(problem, id, exists, &mut flattener)?;
    let text = as_asked(problem, id, exists, &open.conclusions);
    let assumptions = (!open.hypotheses.is_empty()).then(|| listed(problem, id, &open.hypotheses));

    let store = &mut problem.store;
    for conclusion in &mut open.conclusions {
        *conclusion = flattener.flatten(store, *conclusion).map_err(Unaskable::Sugar)?;
    }
    open.conclusions.extend(flattener.take_premises(store));

    let goal = &mut problem.goals[id];
    let names = std::mem::take(&mut goal.variables).into_iter().zip(0..);
    let universal_names = names.filter(|&(_, level)| exists.unknown_at(level).is_none());
    goal.variables = universal_names.map(|(name, _)| name).collect();
    if let [conclusion] = open.conclusions[..]
        && exists.unknowns.is_empty()
    {
        let body = store.implies(&open.hypotheses, conclusion);
        goal.formula = store.quantify(&open.universal, body);
        return Ok(());
    } else if goal.proof().is_some() {
        return Err(Unaskable::Supplied);
    }

    let axiom = ask_through_axiom(problem, id, &open, flattener.next_variable);
    let mut parts = vec![id];
    for number in 1..open.conclusions.len() {
        parts.push(add_part(problem, id, number));
    }
    let unknowns = exists.unknowns.clone();
    let question =
        ValueQuestion { axiom, parts, unknowns, assumptions, text, answer: Terms::new() };
    problem.questions.insert(id, question);
    Ok(())
}

impl Exists {
    fn unknown_at(&self, level: u32) -> Option<&Unknown> {
        self.unknowns.iter().find(|unknown| unknown.level == level)
    }
}

/// Opens a goal, and takes the families out of its hypotheses.
fn open_goal(
    problem: &mut Problem,
    id: DefinitionId,
    exists: &Exists,
    flattener: &mut Flattener,
) -> Result<OpenGoal, Unaskable> {
    let store = &mut problem.store;
    let goal = &mut problem.goals[id];
    let (mut hypotheses, last) = store.open(goal.formula, &mut flattener.next_variable);
    let first_conclusion = hypotheses.len() - exists.more_conclusions;
    let mut conclusions = Terms::from_iter(hypotheses.drain(first_conclusion..));
    conclusions.push(last);
    for hypothesis in &mut hypotheses {
        let levels = store.eigenvariables(*hypothesis);
        if let Some(unknown) =
            exists.unknowns.iter().find(|unknown| levels.contains(&unknown.level))
        {
            return Err(Unaskable::UnknownInAssumption(unknown.name));
        }
        *hypothesis = flattener.reduce(store, *hypothesis).map_err(Unaskable::Sugar)?;
    }
    if flattener.is_cut_short {
        goal.shortfall = Some("a type family in an assumption takes too many steps to reduce");
    }
    hypotheses.extend(flattener.take_premises(store));
    let levels = 0..flattener.next_variable;
    let universal = levels.filter(|&level| exists.unknown_at(level).is_none()).collect();
    Ok(OpenGoal { hypotheses, conclusions, universal })
}

/// Makes the goal `H ⇒ Q`, and adds the axiom `(A, B) ⇒ Q` about so many variables.
fn ask_through_axiom(
    problem: &mut Problem,
    id: DefinitionId,
    open: &OpenGoal,
    variable_count: u32,
) -> AxiomId {
    let store = &mut problem.store;
    let goal = &mut problem.goals[id];
    let name = store.names.text(goal.name).to_owned();
    let variables = Terms::from_iter(open.universal.iter().map(|&level| store.eigen(level)));
    let predicate = store.fresh_constant(&format!("Asked'{name}"));
    let head = store.apply(predicate, &variables);
    let asked = store.implies(&open.hypotheses, head);
    let rule = store.implies(&open.conclusions, head);
    goal.formula = store.quantify(&open.universal, asked);
    let formula = store.quantify(&Vec::from_iter(0..variable_count), rule);
    let mut listing = Listing::Never;
    if goal.denied.is_some() && open.conclusions.len() > 1 {
        goal.denied = Some(head);
        listing = Listing::Always;
    }
    let written = Axiom::written(store.names.fresh(&format!("{name}'asked")), formula, goal.span);
    problem.add_for_sugar(Axiom { reading: Reading::Inductive, listing, ..written }, "the goal")
}

/// The goal `name'1`, `name'2`, … for a further atom of a question.
fn add_part(problem: &mut Problem, id: DefinitionId, number: usize) -> DefinitionId {
    let names = &mut problem.store.names;
    let goal = &problem.goals[id];
    let name = names.fresh(&format!("{}'{number}", names.text(goal.name)));
    let variables = goal.variables.clone();
    let part = Goal { name, treatment: Treatment::PartOf(id), variables, denied: None, ..*goal };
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
        exists.unknowns.iter().take(26).map(|unknown| problem.store.show_name(unknown.name));
    match Vec::from_iter(unknowns).join(" ") {
        names if names.is_empty() || problem.goals[id].denied.is_some() => text,
        names => format!("exists {names} . {text}"),
    }
}
