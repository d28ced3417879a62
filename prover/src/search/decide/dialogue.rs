//! Asks one application `h t1 … tk`.
//!
//! It is a dialogue. `h` is asked with nothing known about the `ti`, and answers with demands on
//! them. What the `ti` answer to those becomes facts, and `h` is asked again, until no fact is new.

use super::evaluate::{Delay, Demands, Evaluation, Response};
use super::question::{ArgumentFact, Callee, Demand, ExactArgument, Question, QuestionId};
use super::witness::{Route, Site, SiteId, Witness, Witnessed};
use super::{DecisionMode, DecisionTable, EntryAnswer, EntryId, Readiness};
use crate::logic::{Node, Store, Term, Terms};
use crate::search::theory::Theory;

struct Dialogue {
    head: Term,
    /// Which parameter of the entry the head is, if it is one.
    parameter: Option<u32>,
    arguments: Terms,
    opening: Question,
    /// What the arguments have answered. It is sorted, but for the facts of the current round.
    facts: Vec<Witnessed<ArgumentFact>>,
    outcome: Response,
}

/// What the head says in one round.
struct Reply {
    demands: EntryAnswer,
    missing: Option<EntryId>,
}

fn insert(demands: &mut Demands, demand: Demand, witness: impl FnOnce() -> Witness) {
    if let Err(place) = demands.binary_search_by_key(&demand, |known| known.what) {
        demands.insert(place, Witnessed { what: demand, witness: witness() });
    }
}

impl DecisionTable<'_> {
    pub(super) fn ask(
        &mut self,
        store: &mut Store,
        theory: &Theory,
        evaluation: &mut Evaluation,
        (term, question): (Term, QuestionId),
    ) -> Result<Response, Delay> {
        let (head, arguments) = store.spine(term);
        let opening = self.opening(store, evaluation, &arguments, question);
        let outcome = |callee| Response {
            parameters: Demands::new(),
            extras: Demands::new(),
            missing: None,
            callee,
            asked: question,
        };
        if let Some(hypothesis) = self.assumed(store, head, &opening) {
            return Ok(outcome(Callee::Assumed(hypothesis)));
        }
        let parameter = match store.node(head) {
            Node::Bound(variable) => Some(evaluation.positions[variable as usize]),
            _ => None,
        };
        // Each round says who the callee is.
        let outcome = outcome(Callee::Entry(evaluation.entry));
        let mut dialogue =
            Dialogue { head, parameter, arguments, opening, facts: Vec::new(), outcome };
        self.answers(evaluation.entry, question);
        loop {
            let known = dialogue.facts.len();
            let waiting = evaluation.todo.len();
            self.round(store, theory, evaluation, &mut dialogue)?;
            if dialogue.outcome.missing.is_some() {
                evaluation.todo.truncate(waiting);
                return Ok(dialogue.outcome);
            } else if evaluation.todo.len() > waiting {
                return Err(Delay::Arguments);
            } else if dialogue.facts.len() == known {
                return Ok(dialogue.outcome);
            }
            dialogue.facts.sort_unstable_by_key(|fact| fact.what);
        }
    }

    /// Asks the head with the facts so far, and passes its demands on.
    fn round(
        &mut self,
        store: &mut Store,
        theory: &Theory,
        evaluation: &mut Evaluation,
        dialogue: &mut Dialogue,
    ) -> Result<(), Delay> {
        let own = dialogue.arguments.len() as u32;
        let known = dialogue.facts.len();
        store.work += 8 + u64::from(own) + (known + dialogue.opening.facts.len()) as u64 / 4;
        let reply = self.call(theory, evaluation, dialogue)?;
        let Response { callee, asked, .. } = dialogue.outcome;
        let site = (self.mode == DecisionMode::Explaining).then(|| {
            self.witnesses.site(Site { callee, asked, own, facts: dialogue.facts.clone() })
        });
        if let Some(missing) = reply.missing {
            let witness = self.witnesses.add(site, Route::Through(None, None));
            dialogue.outcome.missing = Some(Witnessed { what: missing, witness });
            return Ok(());
        }
        if let Callee::Parameter(argument) = callee {
            let demand = Demand { argument, question: asked };
            insert(&mut dialogue.outcome.parameters, demand, || {
                self.witnesses.add(site, Route::Arrive)
            });
        }
        for about in reply.demands {
            store.work += 1;
            let Some(&argument) = dialogue.arguments.get(about.argument as usize) else {
                let extra = Demand { argument: about.argument - own, ..about };
                let witness = || self.witnesses.add(site, Route::Through(Some(about), None));
                insert(&mut dialogue.outcome.extras, extra, witness);
                continue;
            };
            let Some(inner) = evaluation.results.get(&(argument, about.question)) else {
                evaluation.todo.push((argument, about.question));
                continue;
            };
            store.work += (inner.parameters.len() + inner.extras.len()) as u64 / 2;
            self.hear(dialogue, site, known, about, inner);
            if dialogue.outcome.missing.is_some() {
                break;
            }
        }
        Ok(())
    }

    /// Takes in what an argument answers to the demand `about`. The first `known` facts are sorted.
    fn hear(
        &mut self,
        dialogue: &mut Dialogue,
        site: Option<SiteId>,
        known: usize,
        about: Demand,
        inner: &Response,
    ) {
        let mut through = |witness| self.witnesses.add(site, Route::Through(Some(about), witness));
        if let Some(missing) = inner.missing {
            dialogue.outcome.missing =
                Some(Witnessed { witness: through(missing.witness), ..missing });
            return;
        }
        for &Witnessed { what: demand, witness } in &inner.parameters {
            insert(&mut dialogue.outcome.parameters, demand, || through(witness));
        }
        for &Witnessed { what: needs, witness } in &inner.extras {
            let fact = ArgumentFact { about, needs };
            if dialogue.facts[..known].binary_search_by_key(&fact, |known| known.what).is_err() {
                dialogue.facts.push(Witnessed { what: fact, witness });
            }
        }
    }

    /// Puts the question to the head, and notes in the outcome who was asked what.
    fn call(
        &mut self,
        theory: &Theory,
        evaluation: &Evaluation,
        dialogue: &mut Dialogue,
    ) -> Result<Reply, Delay> {
        let Dialogue { head, parameter, opening, facts, outcome, .. } = dialogue;
        let facts =
            facts.iter().map(|fact| fact.what).chain(opening.facts.iter().copied()).collect();
        let asked = Question { facts, exact: opening.exact.clone(), ..*opening };
        outcome.asked = self.question(evaluation.entry, *head, *parameter, asked);
        if let Some(argument) = *parameter {
            outcome.callee = Callee::Parameter(argument);
            let demand = Demand { argument, question: outcome.asked };
            let demands = self.questions.get(evaluation.question).needs(demand).collect();
            return Ok(Reply { demands, missing: None });
        }
        let (id, readiness) = self.entry(theory, *head, outcome.asked);
        if readiness == Readiness::EvaluateFirst {
            return Err(Delay::Entry(id));
        }
        outcome.callee = Callee::Entry(id);
        let entry = &mut self.entries[id];
        if entry.readers.last() != Some(&evaluation.entry) {
            entry.readers.push(evaluation.entry);
        }
        Ok(Reply { demands: entry.answer.clone(), missing: entry.missing })
    }

    /// The subterm of the goal's hypotheses that `pattern` is, if it is one.
    fn exact(&self, store: &mut Store, evaluation: &Evaluation, pattern: Term) -> Option<Term> {
        let own = self.questions.get(evaluation.question);
        let unknown = store.make(Node::Meta(0));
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
        question: QuestionId,
    ) -> Question {
        let outer = self.questions.get(question);
        let own = arguments.len() as u32;
        let mut exact = Vec::new();
        if !self.assumptions.subterms.is_empty() {
            for (&pattern, argument) in arguments.iter().zip(0..) {
                if let Some(term) = self.exact(store, evaluation, pattern) {
                    exact.push(ExactArgument { argument, term });
                }
            }
            for &extra in &outer.exact {
                exact.push(ExactArgument { argument: own + extra.argument, ..extra });
            }
        }
        let shift = |fact: &ArgumentFact| ArgumentFact {
            about: Demand { argument: own + fact.about.argument, ..fact.about },
            ..*fact
        };
        Question {
            class: outer.class,
            arity: own + outer.arity,
            exact,
            facts: outer.facts.iter().map(shift).collect(),
        }
    }

    /// The hypothesis of the goal that says just this of `head`.
    fn assumed(&self, store: &mut Store, head: Term, asked: &Question) -> Option<u32> {
        if self.assumptions.atoms.is_empty() || asked.exact.len() as u32 != asked.arity {
            return None;
        }
        let whole =
            store.apply(head, &Terms::from_iter(asked.exact.iter().map(|exact| exact.term)));
        self.assumptions.atoms.get(&store.apply(asked.class, &[whole])).copied()
    }
}
