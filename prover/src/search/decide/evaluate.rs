//! Evaluates the premises of one entry against the table.
//!
//! Asking an application `h t1 … tk` is a dialogue. `h` is asked with nothing known about the `ti`,
//! and answers with demands on them. What the `ti` answer to those becomes facts, and `h` is asked
//! again, until no fact is new.

use super::question::{Asked, Demand, Fact, Question};
use super::witness::{Route, Site, Witness};
use super::{Answer, GOAL, Mode, Table};
use crate::logic::{Node, Store, Term, Terms};
use crate::search::decide::fragment::class_and_type;
use crate::search::{Deadline, Theory};
use foldhash::HashMap;
use smallvec::SmallVec;

/// Who answers for the head of an application.
#[derive(Clone, Copy)]
pub enum Callee {
    /// The whole application is in the class by this hypothesis of the goal.
    Assumed(u32),
    Parameter(u32),
    Entry(u32),
}

/// Ascending, each with the first reason found for it.
type Demands = SmallVec<[(Demand, Witness); 2]>;

/// What follows from asking a subterm of a premise.
pub struct Outcome {
    /// The demands on the parameters of the entry.
    pub parameters: Demands,
    /// The demands on the arguments that the question supplies.
    pub extras: Demands,
    pub missing: Option<(u32, Witness)>,
    pub callee: Callee,
    /// The last question put to the callee.
    pub asked: Question,
}

pub struct Evaluation {
    pub entry: u32,
    question: Question,
    /// For each variable of the instance, innermost first, which parameter it is.
    positions: SmallVec<[u32; 4]>,
    pub premises: SmallVec<[(Term, Question); 3]>,
    pub results: HashMap<(Term, Question), Outcome>,
    todo: Vec<(Term, Question)>,
}

pub enum Progress {
    Finished,
    /// This new entry is to be evaluated first.
    Needs(u32),
    OutOfBudget,
}

/// Why a subterm cannot be answered yet.
enum Delay {
    /// Its arguments have been added to `todo`.
    Arguments,
    Entry(u32),
}

impl Evaluation {
    /// The outcome of each premise, with its number. After a missing instance there are no more.
    pub fn outcomes(&self) -> impl Iterator<Item = (u32, &Outcome)> {
        (0..)
            .zip(&self.premises)
            .filter_map(|(number, premise)| Some((number, self.results.get(premise)?)))
    }

    /// The values of the instance's variables, outermost first.
    pub fn values(&self, mut parameter: impl FnMut(u32) -> Term) -> Terms {
        self.positions.iter().rev().map(|&position| parameter(position)).collect()
    }
}

fn insert(demands: &mut Demands, demand: Demand, witness: impl FnOnce() -> Witness) {
    if let Err(place) = demands.binary_search_by_key(&demand, |known| known.0) {
        demands.insert(place, (demand, witness()));
    }
}

impl Table<'_> {
    pub(super) fn start(&mut self, store: &mut Store, index: u32) -> Evaluation {
        let entry = &mut self.entries[index as usize];
        entry.stale = false;
        let (mut positions, mut atoms) =
            (SmallVec::new(), Terms::from_elem(self.target.sequent.atom, 1));
        if let Some((_, clause)) = entry.instance.filter(|_| index != GOAL) {
            atoms = store.premises(clause.body).0;
            positions.resize(clause.variables as usize, 0);
            let parameters = class_and_type(store, clause.head)
                .map(|(_, t)| store.spine(t).1)
                .unwrap_or_default();
            for (parameter, position) in parameters.into_iter().zip(0..) {
                if let Node::Bound(variable) = store.node(parameter) {
                    positions[variable as usize] = position;
                }
            }
        }
        let premise =
            |atom| class_and_type(store, atom).map(|(class, t)| (t, self.questions.plain(class)));
        let premises: SmallVec<[_; 3]> = atoms.into_iter().filter_map(premise).collect();
        let todo = premises.iter().rev().copied().collect();
        let question = entry.question;
        self.answers(index, question);
        Evaluation {
            entry: index,
            question,
            positions,
            premises,
            results: HashMap::default(),
            todo,
        }
    }

    pub(super) fn advance(
        &mut self,
        store: &mut Store,
        theory: &Theory,
        evaluation: &mut Evaluation,
        deadline: Deadline,
    ) -> Progress {
        while let Some(&task) = evaluation.todo.last() {
            if deadline.has_passed(store) {
                return Progress::OutOfBudget;
            }
            if !evaluation.results.contains_key(&task) {
                match self.ask(store, theory, evaluation, task) {
                    Ok(outcome) => drop(evaluation.results.insert(task, outcome)),
                    Err(Delay::Arguments) => continue,
                    Err(Delay::Entry(entry)) => return Progress::Needs(entry),
                }
            }
            evaluation.todo.pop();
            if evaluation.results[&task].missing.is_some() && evaluation.premises.contains(&task) {
                evaluation.todo.clear();
            }
        }
        Progress::Finished
    }

    /// The subterm of the goal's hypotheses that `pattern` is, if it is one.
    fn exact(&self, store: &mut Store, evaluation: &Evaluation, pattern: Term) -> Option<Term> {
        let (own, unknown) = (self.questions.get(evaluation.question), store.make(Node::Meta(0)));
        let term = store.instantiate(
            pattern,
            &evaluation.values(|position| own.exact(position).unwrap_or(unknown)),
        );
        self.assumptions.subterms.contains(&term).then_some(term)
    }

    /// The question for the head of `arguments`, before any fact about them is known.
    fn opening(
        &self,
        store: &mut Store,
        evaluation: &Evaluation,
        arguments: &[Term],
        question: Question,
    ) -> Asked {
        let (outer, own) = (self.questions.get(question), arguments.len() as u32);
        let mut exact = Vec::new();
        if !self.assumptions.subterms.is_empty() {
            exact.extend(
                (0..)
                    .zip(arguments)
                    .filter_map(|(i, &t)| Some((i, self.exact(store, evaluation, t)?))),
            );
            exact.extend(outer.exact.iter().map(|&(i, term)| (own + i, term)));
        }
        let shift = |fact: &Fact| Fact {
            about: Demand { argument: own + fact.about.argument, ..fact.about },
            ..*fact
        };
        Asked {
            class: outer.class,
            arity: own + outer.arity,
            exact,
            facts: outer.facts.iter().map(shift).collect(),
        }
    }

    /// The hypothesis of the goal that says just this of `head`.
    fn assumed(&self, store: &mut Store, head: Term, asked: &Asked) -> Option<u32> {
        if self.assumptions.atoms.is_empty() || asked.exact.len() as u32 != asked.arity {
            return None;
        }
        let whole = store.apply(head, &Terms::from_iter(asked.exact.iter().map(|exact| exact.1)));
        self.assumptions.atoms.get(&store.apply(asked.class, &[whole])).copied()
    }

    fn ask(
        &mut self,
        store: &mut Store,
        theory: &Theory,
        evaluation: &mut Evaluation,
        (term, question): (Term, Question),
    ) -> Result<Outcome, Delay> {
        let (head, arguments) = store.spine(term);
        let own = arguments.len() as u32;
        let opening = self.opening(store, evaluation, &arguments, question);
        let (parameters, extras) = Default::default();
        let mut outcome = Outcome {
            parameters,
            extras,
            missing: None,
            callee: Callee::Parameter(0),
            asked: question,
        };
        if let Some(hypothesis) = self.assumed(store, head, &opening) {
            return Ok(Outcome { callee: Callee::Assumed(hypothesis), ..outcome });
        }
        let mut facts = Vec::<(Fact, Witness)>::new();
        let parameter = match store.node(head) {
            Node::Bound(variable) => Some(evaluation.positions[variable as usize]),
            _ => None,
        };
        self.answers(evaluation.entry, question);
        loop {
            store.work += 8 + u64::from(own) + (facts.len() + opening.facts.len()) as u64 / 4;
            let all =
                facts.iter().map(|fact| fact.0).chain(opening.facts.iter().copied()).collect();
            let asked = Asked { facts: all, exact: opening.exact.clone(), ..opening };
            outcome.asked = self.question(evaluation.entry, head, parameter, asked);
            let (callee, answer, missing) =
                self.call(theory, evaluation, head, parameter, outcome.asked)?;
            outcome.callee = callee;
            let site = (self.mode == Mode::Explaining).then(|| {
                self.witnesses.site(Site {
                    callee,
                    asked: outcome.asked,
                    own,
                    facts: facts.clone(),
                })
            });
            let mut because = |route| self.witnesses.add(site, route);
            if let Some(missing) = missing {
                return Ok(Outcome {
                    missing: Some((missing, because(Route::Through(None, None)))),
                    ..outcome
                });
            }
            if let Callee::Parameter(argument) = callee {
                insert(
                    &mut outcome.parameters,
                    Demand { argument, question: outcome.asked },
                    || because(Route::Arrive),
                );
            }
            let (known, waiting) = (facts.len(), evaluation.todo.len());
            for about in answer {
                store.work += 1;
                let Some(&argument) = arguments.get(about.argument as usize) else {
                    let extra = Demand { argument: about.argument - own, ..about };
                    insert(&mut outcome.extras, extra, || {
                        because(Route::Through(Some(about), None))
                    });
                    continue;
                };
                let Some(inner) = evaluation.results.get(&(argument, about.question)) else {
                    evaluation.todo.push((argument, about.question));
                    continue;
                };
                let mut through = |witness| because(Route::Through(Some(about), Some(witness)));
                if let Some((missing, witness)) = inner.missing {
                    evaluation.todo.truncate(waiting);
                    return Ok(Outcome { missing: Some((missing, through(witness))), ..outcome });
                }
                store.work += (inner.parameters.len() + inner.extras.len()) as u64 / 2;
                for &(demand, witness) in &inner.parameters {
                    insert(&mut outcome.parameters, demand, || through(witness));
                }
                let new =
                    inner.extras.iter().map(|&(needs, witness)| (Fact { about, needs }, witness));
                let new: SmallVec<[_; 4]> = new
                    .filter(|fact| facts[..known].binary_search_by_key(&fact.0, |f| f.0).is_err())
                    .collect();
                facts.extend(new);
            }
            if evaluation.todo.len() > waiting {
                return Err(Delay::Arguments);
            } else if facts.len() == known {
                return Ok(outcome);
            }
            facts.sort_unstable_by_key(|fact| fact.0);
        }
    }

    /// Asks `head`: who it is, its answer so far, and the missing instance that it leads to.
    fn call(
        &mut self,
        theory: &Theory,
        evaluation: &Evaluation,
        head: Term,
        parameter: Option<u32>,
        asked: Question,
    ) -> Result<(Callee, Answer, Option<u32>), Delay> {
        if let Some(argument) = parameter {
            let answer =
                self.questions.get(evaluation.question).needs(Demand { argument, question: asked });
            return Ok((Callee::Parameter(argument), answer.collect(), None));
        }
        let (index, is_new) = self.entry(theory, head, asked);
        if is_new {
            return Err(Delay::Entry(index));
        }
        let entry = &mut self.entries[index as usize];
        if entry.readers.last() != Some(&evaluation.entry) {
            entry.readers.push(evaluation.entry);
        }
        Ok((Callee::Entry(index), entry.answer.clone(), entry.missing))
    }
}
