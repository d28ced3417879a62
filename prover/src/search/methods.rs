//! The order in which the methods are tried on one goal, and their shares of its budget.

use super::decide::fragment::{Assumptions, Outside};
use super::decide::{Decision, Mode, Table};
use super::derivation::{Derivation, Refutation};
use super::emit::emit;
use super::lemmas::candidate::{Analysis, Unfolder};
use super::lemmas::lemma_sets::{Heads, Loop, Strategy, propose};
use super::resolution::{Answer, Extent, Reach, resolve};
use super::{Deadline, Search, Target};
use crate::logic::{Problem, Term};
use std::collections::VecDeque;
use std::ops::ControlFlow::{self, Break, Continue};

/// Plain resolution first goes only this many goals beyond the terms of the input.
const NOVEL_GOALS: usize = 500;
/// The steps for one attempt that can only make a known verdict more readable.
const POLISH: u64 = 200_000;
/// A proof with more lemmas than this is not polished: nobody will read it.
const MOST_POLISHED: usize = 300;

const HEADS: [Heads; 5] = [
    Heads::AntiUnifier { after: 1, with: 1 },
    Heads::OfAxioms,
    Heads::AntiUnifier { after: 2, with: 1 },
    Heads::AntiUnifier { after: 2, with: 2 },
    Heads::AntiUnifier { after: 4, with: 3 },
];

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Resolution,
    CandidateLemma,
    LemmaSets,
    Decision,
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Method::Resolution => "resolution with cycles",
            Method::CandidateLemma => "the paper's candidate lemma",
            Method::LemmaSets => "a set of lemmas",
            Method::Decision => "the decision procedure",
        }
    }
}

pub struct Attempt {
    pub method: Method,
    pub candidates: Vec<Term>,
    pub result: &'static str,
}

pub enum Finding {
    Proved {
        inductive: bool,
    },
    Refuted(Refutation),
    /// With whether a larger budget could help.
    Unknown {
        out_of_budget: bool,
    },
}

/// What the search did for one goal. The last attempt is the one that gave the finding.
pub struct Record {
    pub finding: Finding,
    pub outside: Option<Outside>,
    pub attempts: Vec<Attempt>,
    pub analyses: Vec<Analysis>,
    pub first_loop: Option<Loop>,
    /// The definitions that were added for it.
    pub lemmas: std::ops::Range<usize>,
}

type Step = ControlFlow<Finding>;

struct Run<'a> {
    search: &'a mut Search,
    problem: &'a mut Problem,
    goal: u32,
    target: Target,
    record: Record,
}

impl Search {
    /// If the goal is proved, it has its evidence in the library.
    pub fn prove(&mut self, problem: &mut Problem, goal: u32) -> Record {
        let target = self.target(&mut problem.store, problem.goals[goal as usize].formula);
        let (store, hypotheses) =
            (&mut problem.store, self.theory.sequents.hypotheses(target.sequent.context));
        let assumptions = Assumptions::new(store, hypotheses, &self.fragment.instances);
        let outside = self.fragment.classify(
            store,
            &problem.goals[goal as usize],
            target.sequent,
            &assumptions,
        );
        let (attempts, analyses) = Default::default();
        let record = Record {
            finding: Finding::Unknown { out_of_budget: true },
            outside,
            attempts,
            analyses,
            first_loop: None,
            lemmas: 0..0,
        };
        let first = self.library.definitions.len();
        let mut run = Run { search: self, problem, goal, target, record };
        if let Break(finding) = run.all_methods(&assumptions) {
            run.record.finding = finding;
        }
        Record { lemmas: first..run.search.library.definitions.len(), ..run.record }
    }
}

impl Run<'_> {
    fn all_methods(&mut self, assumptions: &Assumptions) -> Step {
        let budget = self.search.budget;
        self.resolve(Method::Resolution, &[], budget / 4, Reach::NovelGoals(NOVEL_GOALS))?;
        if let Some(derivation) = self.decide(assumptions)? {
            self.polish(&derivation)?;
        }
        self.candidate_lemma(budget / 50)?;
        self.lemma_sets(false, budget / 20)?;
        self.lemma_sets(true, budget / 50)?;
        self.resolve(Method::Resolution, &[], budget / 12, Reach::Everything)
    }

    fn after(&self, steps: u64) -> Deadline {
        Deadline::after(&self.problem.store, steps)
    }

    fn note(&mut self, method: Method, candidates: &[Term], result: &'static str) {
        self.record.attempts.push(Attempt { method, candidates: candidates.to_vec(), result });
    }

    fn emit(&mut self, derivation: &Derivation) -> bool {
        let Search { theory, library, wanted, budget, .. } = self.search;
        let limit = usize::try_from(*budget / 4).unwrap_or(usize::MAX).min(1 << 30);
        emit(derivation, self.goal, self.problem, &theory.sequents, library, wanted, limit)
    }

    fn resolve(&mut self, method: Method, candidates: &[Term], steps: u64, reach: Reach) -> Step {
        let extent = Extent { deadline: self.after(steps), reach };
        let (terms, contexts) = (self.problem.store.len(), self.search.theory.sequents.len());
        let (result, step) = match resolve(
            &mut self.problem.store,
            &mut self.search.theory,
            self.target,
            candidates,
            extent,
        ) {
            Answer::Proved(derivation, inductive) if self.emit(&derivation) => {
                ("proved", Break(Finding::Proved { inductive }))
            }
            Answer::Proved(..) => ("the evidence is too large", Continue(())),
            Answer::Refuted(refutation) => ("refuted", Break(Finding::Refuted(refutation))),
            Answer::Open(true) => (
                "a variable that only a premise mentions has no known value",
                Break(Finding::Unknown { out_of_budget: false }),
            ),
            Answer::Open(false) if candidates.is_empty() => ("new goals kept coming", Continue(())),
            Answer::Open(false) => ("no proof came of it", Continue(())),
        };
        // Otherwise each unknown goal of a file would keep its whole budget's worth of memory.
        if step.is_continue() {
            self.problem.store.truncate(terms);
            self.search.theory.sequents.truncate(contexts);
        }
        self.note(method, candidates, result);
        step
    }

    /// Refutes the goal, or returns its derivation, or passes.
    fn decide(&mut self, assumptions: &Assumptions) -> ControlFlow<Finding, Option<Derivation>> {
        let (store, Search { theory, fragment, budget, .. }) =
            (&mut self.problem.store, &mut *self.search);
        let table = |store: &_, mode| {
            Table::new(store, &fragment.instances, assumptions, self.target, mode)
        };
        let Some(mut exact) = table(store, Mode::Exact) else { return Continue(None) };
        let mut decision = exact.decide(store, theory, Deadline::after(store, *budget / 50));
        if let (Decision::OutOfBudget, true, Some(mut merged)) = (
            &decision,
            exact.is_higher_order() && self.record.outside.is_none(),
            table(store, Mode::Merged),
        ) && let Decision::Holds =
            merged.decide(store, theory, Deadline::after(store, *budget / 2))
        {
            (exact, decision) = (merged, Decision::Holds);
        }
        if let Decision::OutOfBudget = decision {
            let share = if self.record.outside.is_none() { *budget } else { *budget / 25 };
            decision = exact.decide(store, theory, Deadline::after(store, share));
        }
        let (result, step) = match decision {
            Decision::Holds => ("the goal holds", Continue(Some(exact.derivation(store, theory)))),
            Decision::Outside => ("it does not apply", Continue(None)),
            Decision::OutOfBudget => ("it ran out of budget", Continue(None)),
            Decision::Fails => {
                drop(exact);
                let mut explaining = table(store, Mode::Explaining).expect("the goal is the same");
                explaining.decide(store, theory, Deadline::NEVER);
                let longest = 100_000 + theory.input_terms;
                ("refuted", Break(Finding::Refuted(explaining.refutation(store, longest))))
            }
        };
        self.note(Method::Decision, &[], result);
        step
    }

    /// The decision procedure has a lemma for every constructor, with a quantified premise for
    /// every constructor argument. People would rather read Horn lemmas, and only for the loops.
    fn polish(&mut self, derivation: &Derivation) -> Step {
        let first = self.search.library.definitions.len();
        if !self.emit(derivation) {
            return Continue(());
        }
        let definitions = &self.search.library.definitions;
        let recursive = self.problem.evidence.corecursive(definitions, first as u32).into_iter();
        let recursive = Vec::from_iter(recursive.map(|lemma| definitions[lemma as usize].formula));
        let finding = Finding::Proved { inductive: recursive.is_empty() };
        if self.search.library.definitions.len() - first <= MOST_POLISHED {
            self.search.library.truncate(first);
            self.search.library.definitions[self.goal as usize].evidence = None;
            self.candidate_lemma(POLISH)?;
            self.lemma_sets(false, 2 * POLISH)?;
            self.resolve(Method::Decision, &recursive, POLISH, Reach::Everything)?;
            self.emit(derivation);
        }
        self.note(Method::Decision, &[], "proved");
        Break(finding)
    }

    fn candidate_lemma(&mut self, steps: u64) -> Step {
        let deadline = self.after(steps);
        let mut unfolder = Unfolder {
            store: &mut self.problem.store,
            theory: &self.search.theory,
            target: self.target,
        };
        self.record.analyses = unfolder.analyse_loops(deadline);
        let candidates = Vec::from_iter(self.record.analyses.iter().map(|analysis| analysis.lemma));
        if candidates.is_empty() {
            self.note(Method::CandidateLemma, &[], "the resolution tree has no closed subtree");
            return Continue(());
        }
        self.resolve(
            Method::CandidateLemma,
            &candidates,
            steps,
            Reach::NovelGoals(20 * NOVEL_GOALS),
        )
    }

    /// Where axioms compete with the lemmas, the proof needs fewest of them, but the graph may grow
    /// too fast. So that gets `few` steps, and only for a set that people might read.
    fn prove_set(&mut self, lemmas: &[Term], few: u64, many: u64) -> Step {
        if lemmas.len() > MOST_POLISHED {
            return self.resolve(Method::LemmaSets, lemmas, many, Reach::UpToCandidates);
        }
        self.resolve(Method::LemmaSets, lemmas, few, Reach::Everything)?;
        // The two runs are one attempt.
        self.record.attempts.pop();
        self.resolve(Method::LemmaSets, lemmas, few, Reach::UpToCandidates)
    }

    /// Tries each kind of head. Where clauses overlap, it tries again without those that it used on
    /// a variable, and then without any one that it chose.
    fn lemma_sets(&mut self, quantify: bool, steps: u64) -> Step {
        let (deadline, noted) = (self.after(steps), self.record.attempts.len());
        let (mut bans, mut seen) = (VecDeque::from([Vec::new()]), foldhash::HashSet::default());
        while let Some(banned) = bans.pop_front() {
            for heads in HEADS {
                if deadline.has_passed(&self.problem.store) {
                    bans.clear();
                    break;
                }
                // The heads of the axioms take linear work, so only they are worth a large share.
                let share = if heads == Heads::OfAxioms && banned.is_empty() {
                    steps / 2
                } else {
                    (steps / 8).min(POLISH)
                };
                let (until, strategy) = (self.after(share), Strategy { heads, quantify });
                let proposal = propose(
                    &mut self.problem.store,
                    &mut self.search.theory,
                    self.target,
                    strategy,
                    &banned,
                    until,
                );
                self.record.first_loop = self.record.first_loop.or(proposal.first_loop);
                let is_new = self
                    .record
                    .attempts
                    .iter()
                    .all(|attempt| attempt.candidates != proposal.lemmas);
                if is_new && !proposal.lemmas.is_empty() {
                    self.prove_set(&proposal.lemmas, share.min(4 * POLISH), steps)?;
                }
                let mut with = |axioms: &[u32]| {
                    let mut more = [&banned[..], axioms].concat();
                    more.sort_unstable();
                    (!axioms.is_empty() && seen.insert(more.clone())).then_some(more)
                };
                if let Some(more) = with(&proposal.blankets) {
                    bans.push_front(more);
                }
                bans.extend(proposal.choices.chunks(1).filter_map(with));
            }
        }
        if self.record.attempts.len() == noted && !quantify {
            self.note(Method::LemmaSets, &[], "no new set was found");
        }
        Continue(())
    }
}
