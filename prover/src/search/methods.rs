//! The order in which the methods are tried on one goal, and their shares of its budget.

use super::axioms::Doubt;
use super::budget::{self, Deadline, default_budget};
use super::decide::{Decision, DecisionMode, DecisionTable};
use super::derivation::{Derivation, Recursion};
use super::emit::emit;
use super::lemmas::{GuessStrategy, HeadChoice, PremiseChoice, Proposal, Unfolder, propose};
use super::probe::probe;
use super::record::{Attempt, Finding, Method, Reason, Record};
use super::refutation::{Branch, Failure, Refutation};
use super::resolution::{DoubtfulGoal, Extent, Reach, Settlement, resolve};
use super::scope::Scope;
use super::theory::{Target, Theory};
use super::{Solver, closed_world, questions};
use crate::logic::{AxiomId, DefinitionId, GapId, Problem, Store, Term, Terms};
use foldhash::HashSet;
use std::collections::VecDeque;
use std::ops::ControlFlow::{self, Break, Continue};

/// A share of the budget, as what it is divided by. The decision procedure alone gets all of it,
/// since only it is sure to end. The others have small shares so that unknown comes quickly.
#[derive(Clone, Copy)]
struct Share(u64);

/// Plain resolution stops by itself at `NOVEL_GOALS`, so only a large finite graph takes this much.
const FIRST_RESOLUTION: Share = Share(4);
/// This is enough for almost every problem that people write, and for any that is first order.
const FIRST_DECISION: Share = Share(50);
/// The merged table is far smaller than the exact one, so it goes before that is finished.
const MERGED_DECISION: Share = Share(2);
/// Outside the fragment the procedure can still refute, but need not end.
const DECISION_OUTSIDE: Share = Share(25);
/// Each step of the probe makes new terms, so this also bounds the memory.
const PROBE: Share = Share(10);
const LAST_RESOLUTION: Share = Share(12);
/// Tables of answers that never end take all of this, so it also bounds their memory.
const COMPLETE_TABLES: Share = Share(25);
/// Horn lemmas are the most often right, and a set may have one for each axiom.
const HORN_LEMMAS: Share = Share(20);
/// Any other guess is right early or not at all.
const GUESS: Share = Share(50);
/// The most nodes of evidence.
const EVIDENCE: Share = Share(4);

/// Plain resolution first goes only this many goals beyond the terms of the input.
const NOVEL_GOALS: usize = 500;
/// The steps for one small attempt, such as one that can only make a known proof more readable.
const POLISH: u64 = 200_000;
/// A large goal or axiom is taken apart before its loops show, at about this many steps a subterm.
const PER_SUBTERM: u64 = 300;
/// A proof with more lemmas than this is not polished: nobody will read it.
const MOST_POLISHED: usize = 300;

const HEADS: [HeadChoice; 5] = [
    HeadChoice::AntiUnifier { after: 1, with: 1 },
    HeadChoice::OfAxioms,
    HeadChoice::AntiUnifier { after: 2, with: 1 },
    HeadChoice::AntiUnifier { after: 2, with: 2 },
    HeadChoice::AntiUnifier { after: 4, with: 3 },
];

/// A method breaks off the search with a finding, or lets the next one try.
type Flow = ControlFlow<Finding>;

/// The search for one goal.
struct GoalSearch<'a> {
    solver: &'a mut Solver,
    problem: &'a mut Problem,
    goal: DefinitionId,
    target: Target,
    budget: u64,
    /// The steps that each guess gets on top of its share, for the size of what the goal reaches.
    allowance: u64,
    /// A gap that the goal was seen to depend on.
    gap: Option<GapId>,
    /// Whether the goal was seen to depend on an unknown with more values than were looked for.
    lacks_answers: bool,
    record: Record,
}

impl Solver {
    /// If the definition `goal` is proved, it has its evidence in the library. `others` are goals
    /// that may serve as lemmas if they are proved along with it.
    pub(super) fn prove(
        &mut self,
        problem: &mut Problem,
        goal: DefinitionId,
        others: &[Term],
    ) -> Record {
        let formula = self.library.definitions[goal].formula;
        let budget = self.budget.unwrap_or(default_budget(problem.store.len()));
        let first = self.library.definitions.next_idx();
        let mut run = GoalSearch {
            target: self.theory.target(&mut problem.store, formula),
            allowance: 0,
            solver: self,
            problem,
            goal,
            budget,
            gap: None,
            lacks_answers: false,
            record: Record {
                finding: Finding::Unknown(Reason::NoLemma),
                outside: None,
                attempts: Vec::new(),
                analyses: Vec::new(),
                first_loop: None,
                instance: Terms::new(),
                met_occurs_check: false,
                lemmas: first..first,
            },
        };
        run.solver.theory.tables.met_occurs_check = false;
        let finding = match run.all_methods(others) {
            Break(Finding::Refuted(refutation)) => {
                Finding::Refuted(run.without_question(refutation))
            }
            Break(finding) => finding,
            Continue(()) => Finding::Unknown(run.reason()),
        };
        if let Finding::Refuted(refutation) = &finding {
            run.doubt_added_cycle(refutation);
        }
        let met_occurs_check = run.solver.theory.tables.met_occurs_check;
        Record {
            finding,
            met_occurs_check,
            lemmas: first..run.solver.library.definitions.next_idx(),
            ..run.record
        }
    }
}

impl GoalSearch<'_> {
    fn all_methods(&mut self, others: &[Term]) -> Flow {
        let first = self.resolve(
            Method::Resolution,
            &[],
            self.share(FIRST_RESOLUTION),
            Reach::NovelGoals(NOVEL_GOALS),
        );
        let is_expected_to_fail = self.is_expected_to_fail();
        // What is in doubt about one premise does not matter if another has no answer. And where
        // resolution only finds that an unknown has no value, the tables have the path.
        let is_question = self.problem.questions.contains_key(&self.goal);
        match first {
            Break(Finding::Unknown(_)) if is_expected_to_fail => {
                self.general_calls(self.share(PROBE))?
            }
            Break(Finding::Refuted(_)) if is_expected_to_fail && is_question => {
                self.general_calls(POLISH)?
            }
            _ => {}
        }
        if first.is_break() && !self.solver.has_time_to_classify() {
            return first;
        }
        let scope = self.solver.scope(self.problem, self.target);
        self.record.outside = scope.outside.clone();
        first?;
        self.budget = self.solver.budget.unwrap_or(default_budget(scope.terms));
        self.allowance = (PER_SUBTERM * scope.terms as u64).min(self.budget / 4);
        if let Some(derivation) = self.decide(&scope)? {
            self.polish(&scope, &derivation)?;
        }
        if is_expected_to_fail {
            self.general_calls(self.share(PROBE))?;
        }
        self.guess_lemmas(&scope, others)?;
        self.probe(self.share(GUESS))?;
        if !is_expected_to_fail {
            self.general_calls(self.share(GUESS))?;
        }
        self.resolve(Method::Resolution, &[], self.share(LAST_RESOLUTION), Reach::Everything)?;
        self.complete_tables()
    }

    /// Resolves once more if an unknown has lacked answers, with time to complete its tables.
    fn complete_tables(&mut self) -> Flow {
        if !self.lacks_answers {
            return Continue(());
        }
        // This run and the one before it are one attempt.
        self.record.attempts.pop();
        self.resolve(Method::Resolution, &[], self.share(COMPLETE_TABLES), Reach::CompleteTables)
    }

    /// Tries each way to guess lemmas, the likeliest first.
    fn guess_lemmas(&mut self, scope: &Scope, others: &[Term]) -> Flow {
        self.candidate_lemma(self.share(GUESS))?;
        self.lemma_sets(scope, PremiseChoice::Atoms, self.share(HORN_LEMMAS))?;
        if others.iter().any(|&other| other != self.target.formula) {
            self.prove_set(Method::OtherGoals, others, 4 * POLISH, self.share(HORN_LEMMAS))?;
        }
        for premises in
            [PremiseChoice::Preserving, PremiseChoice::OverAccumulators, PremiseChoice::InTurn]
        {
            self.lemma_sets(scope, premises, self.share(GUESS))?;
        }
        Continue(())
    }

    /// Whether the goal is a `refute`.
    fn is_expected_to_fail(&self) -> bool {
        self.problem.goals.get(self.goal).is_some_and(|goal| goal.denied.is_some())
    }

    /// A cycle through an assumption may be one that only a superclass premise has closed.
    fn doubt_added_cycle(&mut self, refutation: &Refutation) {
        let is_cycle = |failure: &Failure| {
            failure.circular && failure.branches.iter().any(|branch| branch.axiom.is_none())
        };
        if self.problem.assumptions_ask_more
            && self.solver.theory.failures.below(refutation.root).any(is_cycle)
            && let Some(goal) = self.problem.goals.get_mut(self.goal)
        {
            goal.shortfall = Some("an assumption needs itself, maybe only by way of a superclass");
        }
    }

    /// A `refute` of one atom is asked through an axiom, whose step would only repeat that atom.
    fn without_question(&self, refutation: Refutation) -> Refutation {
        let is_one_atom =
            self.problem.questions.get(&self.goal).is_some_and(|it| it.parts.len() == 1);
        let failures = &self.solver.theory.failures;
        match failures.get(refutation.root).branches[..] {
            [Branch { next, .. }] if self.is_expected_to_fail() && is_one_atom => {
                Refutation { root: next, ..refutation }
            }
            _ => refutation,
        }
    }

    /// Why every method has failed.
    fn reason(&self) -> Reason {
        let has_loop = self.record.first_loop.is_some() || !self.record.analyses.is_empty();
        // From the default budget on, the guesses end by their own limits.
        let is_guessed_out = self.record.outside.is_some() && self.budget >= budget::BASE;
        match self.gap {
            Some(gap) => Reason::Gap(gap),
            None if has_loop && is_guessed_out => Reason::NoLemma,
            None => Reason::Budget(self.budget),
        }
    }

    fn share(&self, share: Share) -> u64 {
        self.budget / share.0
    }

    fn after(&self, steps: u64) -> Deadline {
        Deadline::after(&self.problem.store, steps)
    }

    fn note(&mut self, method: Method, candidates: &[Term], result: &'static str) {
        self.record.attempts.push(Attempt { method, candidates: candidates.to_vec(), result });
    }

    fn emit(&mut self, derivation: &Derivation) -> Option<()> {
        let axiom = derivation.inferences[Derivation::GOAL].rule.axiom();
        if axiom.is_some_and(|axiom| self.solver.theory.axioms.is_question(axiom)) {
            self.record.instance = questions::instance(derivation, &self.solver.theory.sequents);
            return Some(());
        }
        let limit = usize::try_from(self.share(EVIDENCE)).unwrap_or(usize::MAX).min(1 << 30);
        let Solver { theory, library, .. } = self.solver;
        emit(derivation, self.goal, self.problem, &theory.sequents, library, limit)
    }

    fn resolve(&mut self, method: Method, candidates: &[Term], steps: u64, reach: Reach) -> Flow {
        let extent = Extent { deadline: self.after(steps), reach };
        let store = &mut self.problem.store;
        let theory = &mut self.solver.theory;
        let snapshot = theory.snapshot(store);
        let (result, step) = match resolve(store, theory, self.target, candidates, extent) {
            Settlement::Proved(derivation, recursion) => match self.emit(&derivation) {
                Some(()) => ("proved", Break(Finding::Proved(recursion))),
                None => ("the evidence is too large", Continue(())),
            },
            Settlement::Refuted(refutation) => ("refuted", Break(Finding::Refuted(refutation))),
            Settlement::Stuck(obstacle) if candidates.is_empty() => {
                let reason = match obstacle {
                    DoubtfulGoal { doubt: Doubt::Gap(gap), .. } => Reason::Gap(gap),
                    _ => Reason::Stuck(obstacle),
                };
                ("it ended with a goal in doubt", Break(Finding::Unknown(reason)))
            }
            Settlement::Unfinished(doubt) if candidates.is_empty() => {
                if let Some(Doubt::Gap(gap)) = doubt {
                    self.gap = Some(gap);
                }
                self.lacks_answers |= doubt == Some(Doubt::MoreAnswers);
                ("new goals kept coming", Continue(()))
            }
            Settlement::Stuck(_) | Settlement::Unfinished(_) => {
                ("no proof came of it", Continue(()))
            }
        };
        // Otherwise each unknown goal of a file would keep its whole budget's worth of memory.
        if step.is_continue() {
            self.solver.theory.restore(&mut self.problem.store, snapshot);
        }
        self.note(method, candidates, result);
        step
    }

    fn probe(&mut self, steps: u64) -> Flow {
        self.try_to_refute(Method::Probe, probe, steps)
    }

    fn general_calls(&mut self, steps: u64) -> Flow {
        self.try_to_refute(Method::GeneralCalls, closed_world::refute, steps + self.allowance)
    }

    /// Runs a method that cannot prove.
    fn try_to_refute(
        &mut self,
        method: Method,
        refute: fn(&mut Store, &mut Theory, Target, Deadline) -> Option<Refutation>,
        steps: u64,
    ) -> Flow {
        let deadline = self.after(steps);
        let store = &mut self.problem.store;
        let theory = &mut self.solver.theory;
        let snapshot = theory.snapshot(store);
        let Some(refutation) = refute(store, theory, self.target, deadline) else {
            theory.restore(store, snapshot);
            return Continue(());
        };
        self.note(method, &[], "refuted");
        Break(Finding::Refuted(refutation))
    }

    fn table<'s>(&self, scope: &'s Scope, mode: DecisionMode) -> Option<DecisionTable<'s>> {
        DecisionTable::new(
            &self.problem.store,
            &scope.instances,
            &scope.assumptions,
            self.target,
            mode,
        )
    }

    fn run_table(&mut self, table: &mut DecisionTable, steps: u64) -> Decision {
        let deadline = self.after(steps);
        table.decide(&mut self.problem.store, &self.solver.theory, deadline)
    }

    /// Refutes the goal, or returns its derivation, or passes.
    fn decide(&mut self, scope: &Scope) -> ControlFlow<Finding, Option<Derivation>> {
        let Some(mut table) = self.table(scope, DecisionMode::Exact) else { return Continue(None) };
        let mut decision = self.run_table(&mut table, self.share(FIRST_DECISION));
        if decision == Decision::OutOfBudget && table.is_higher_order() && table.is_inside() {
            let mut merged = self.table(scope, DecisionMode::Merged).expect("the goal is the same");
            if self.run_table(&mut merged, self.share(MERGED_DECISION)) == Decision::Holds {
                table = merged;
                decision = Decision::Holds;
            } else {
                drop(merged);
                self.probe(self.share(PROBE))?;
            }
        }
        if decision == Decision::OutOfBudget {
            let is_inside =
                scope.outside.is_none() || (table.is_inside() && table.is_higher_order());
            let steps = if is_inside { self.budget } else { self.share(DECISION_OUTSIDE) };
            decision = self.run_table(&mut table, steps);
        }
        let (result, step) = match decision {
            Decision::Holds => {
                let derivation = table.derivation(&mut self.problem.store, &mut self.solver.theory);
                ("the goal holds", Continue(Some(derivation)))
            }
            Decision::Outside => ("it does not apply", Continue(None)),
            Decision::OutOfBudget => ("it ran out of budget", Continue(None)),
            Decision::Fails => {
                let gap = table.gap_at_missing(&mut self.problem.store, &self.solver.theory);
                drop(table);
                match gap {
                    Some(gap) => ("it met a gap", Break(Finding::Unknown(Reason::Gap(gap)))),
                    None => ("refuted", Break(Finding::Refuted(self.explain_failure(scope)))),
                }
            }
        };
        self.note(Method::Decision, &[], result);
        step
    }

    /// Runs the decision procedure again, this time with its reasons.
    fn explain_failure(&mut self, scope: &Scope) -> Refutation {
        let mut table = self.table(scope, DecisionMode::Explaining).expect("the goal is the same");
        self.run_table(&mut table, u64::MAX);
        // A path through each axiom once is followed to its end.
        let longest = 100_000 + scope.terms;
        table.refutation(&mut self.problem.store, &mut self.solver.theory, longest)
    }

    /// The decision procedure has a lemma for every constructor, with a quantified premise for
    /// every constructor argument. People would rather read Horn lemmas, and only for the loops.
    fn polish(&mut self, scope: &Scope, derivation: &Derivation) -> Flow {
        let first = self.solver.library.definitions.next_idx();
        if self.emit(derivation).is_none() {
            return Continue(());
        }
        let definitions = &self.solver.library.definitions;
        let recursive = self.problem.evidence.corecursive(definitions, first).into_iter();
        let recursive = Vec::from_iter(recursive.map(|lemma| definitions[lemma].formula));
        if definitions.len() - first.index() <= MOST_POLISHED {
            self.solver.library.truncate(first);
            self.solver.library.definitions[self.goal].evidence = None;
            self.candidate_lemma(POLISH)?;
            self.lemma_sets(scope, PremiseChoice::Atoms, 2 * POLISH)?;
            self.resolve(Method::Decision, &recursive, POLISH, Reach::Everything)?;
            self.emit(derivation);
        }
        self.note(Method::Decision, &[], "proved");
        let recursion =
            if recursive.is_empty() { Recursion::Finite } else { Recursion::Corecursive };
        Break(Finding::Proved(recursion))
    }

    fn candidate_lemma(&mut self, steps: u64) -> Flow {
        let deadline = self.after(steps);
        let mut unfolder = Unfolder {
            store: &mut self.problem.store,
            theory: &mut self.solver.theory,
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
    fn prove_set(&mut self, method: Method, lemmas: &[Term], few: u64, many: u64) -> Flow {
        if lemmas.len() > MOST_POLISHED {
            return self.resolve(method, lemmas, many + self.allowance, Reach::UpToCandidates);
        }
        let few = few.min(many);
        self.resolve(method, lemmas, few, Reach::Everything)?;
        // The two runs are one attempt.
        self.record.attempts.pop();
        let steps = (few * lemmas.len().div_ceil(8) as u64).min(many);
        self.resolve(method, lemmas, steps + self.allowance, Reach::UpToCandidates)
    }

    /// Tries each kind of head. Where clauses overlap, it tries again without those that it used on
    /// a variable, and then without any one that it chose.
    fn lemma_sets(&mut self, scope: &Scope, premises: PremiseChoice, steps: u64) -> Flow {
        let deadline = self.after(steps + self.allowance * HEADS.len() as u64);
        let mut bans = Bans::new();
        let noted = self.record.attempts.len();
        'bans: while let Some(banned) = bans.queue.pop_front() {
            for heads in HEADS {
                if deadline.has_passed(&self.problem.store) {
                    break 'bans;
                }
                // The heads of the axioms take linear work, so only they are worth a large share.
                let is_linear = heads == HeadChoice::OfAxioms && banned.is_empty();
                let share = if is_linear { steps / 2 } else { (steps / 8).min(POLISH) };
                let strategy =
                    GuessStrategy { heads, premises, banned: &banned, reached: &scope.axioms };
                let until = self.after(share + self.allowance);
                let store = &mut self.problem.store;
                let theory = &mut self.solver.theory;
                let proposal = propose(store, theory, self.target, strategy, until);
                self.record.first_loop = self.record.first_loop.or(proposal.first_loop);
                let is_new =
                    self.record.attempts.iter().all(|old| old.candidates != proposal.lemmas);
                if is_new && !proposal.lemmas.is_empty() {
                    self.prove_set(
                        Method::LemmaSets,
                        &proposal.lemmas,
                        share.min(4 * POLISH),
                        steps,
                    )?;
                }
                bans.extend(&banned, &proposal);
            }
        }
        if self.record.attempts.len() == noted && premises == PremiseChoice::Atoms {
            self.note(Method::LemmaSets, &[], "no new set was found");
        }
        Continue(())
    }
}

/// The sets of axioms that are still to be tried without.
struct Bans {
    queue: VecDeque<Vec<AxiomId>>,
    seen: HashSet<Vec<AxiomId>>,
}

impl Bans {
    fn new() -> Self {
        Bans { queue: VecDeque::from([Vec::new()]), seen: HashSet::default() }
    }

    fn extend(&mut self, banned: &[AxiomId], proposal: &Proposal) {
        let mut with = |axioms: &[AxiomId]| {
            let mut more = [banned, axioms].concat();
            more.sort_unstable();
            (!axioms.is_empty() && self.seen.insert(more.clone())).then_some(more)
        };
        if let Some(more) = with(&proposal.blankets) {
            self.queue.push_front(more);
        }
        self.queue.extend(proposal.choices.chunks(1).filter_map(with));
    }
}
