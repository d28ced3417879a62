//! Solves goals about a Haskell module, and has GHC confirm each verdict.
//!
//! Axioms with no kinds, and with fields for premises, are those that the user would recognise.
//! They are kept if GHC agrees with their verdicts, or else the axioms that GHC lists do.

use crate::base::{Error, Fault, GOAL, REFUTE, Span, Verdict, abridge, ids};
use crate::certify::{Outcome, Solved};
use crate::haskell::axioms::{
    Breadth, Caveats, Constants, ListedRule, RuleId, RuleState, TranslationMode, Translator,
};
use crate::haskell::facts::Facts;
use crate::haskell::facts::questions::{GhciQuestion, Opinion};
use crate::haskell::facts::session::Session;
use crate::haskell::facts::syntax::{Name, Space, Type};
use crate::haskell::ghc::errors::{Meaning, meaning};
use crate::haskell::ghc::{Ghc, shown};
use crate::haskell::project::load::{Boot, Loader};
use crate::haskell::project::{ModuleId, Project, recognise};
use crate::haskell::source::tokens::tokens;
use crate::logic::{AxiomId, DefinitionId, Evidence};
use crate::search::ANY;
use foldhash::HashMap;
use index_vec::IndexVec;
use indexmap::IndexSet;
use std::ops::Range;
use std::path::Path;

/// The module that the goals are written for.
const MODULE: ModuleId = ModuleId::from_raw_unchecked(0);

/// One constraint of a goal, and what GHC makes of it.
struct AskedConstraint {
    span: Span,
    meaning: Type,
    opinion: Opinion,
    is_denied: bool,
}

/// One constraint of a `--goal`, or a whole `--refute`.
struct Written {
    question: GhciQuestion,
    span: Span,
    is_denied: bool,
}

impl AskedConstraint {
    /// Whether it asks if some values of its variables make it hold. GHC says only whether all do.
    fn has_unknowns(&self) -> bool {
        self.is_denied && self.meaning.parts().iter().any(|part| part.variable().is_some())
    }
}

/// How the verdict on one constraint stands to GHC's.
#[derive(PartialEq)]
enum Comparison {
    Confirmed,
    /// One of the two has none.
    Open,
    /// With the reason to give.
    Disputed(String),
}

/// The goals, solved under one translation.
struct SolvedTranslation {
    purpose: TranslationMode,
    solved: Solved,
    /// For each constraint that was asked.
    goals: Vec<Range<DefinitionId>>,
    caveats: Caveats,
    constants: Constants,
    rules: IndexVec<RuleId, ListedRule>,
    axiom_rules: HashMap<AxiomId, RuleId>,
    /// For each constraint whose unknowns have got values, what GHC makes of that instance.
    opinions_of_instances: HashMap<usize, Opinion>,
}

struct Judge<'a> {
    facts: Facts<'a>,
    asked: Vec<AskedConstraint>,
    budget: Option<u64>,
    /// Is told what is being worked on.
    tell: &'a dyn Fn(&str),
    breadth: Breadth,
}

pub fn solve(
    file: &Path,
    goals: &[&str],
    refuted: &[&str],
    ghc: &Ghc,
    budget: Option<u64>,
    tell: &dyn Fn(&str),
) -> Result<Solved, Error> {
    tell("reading the modules, and asking GHC");
    recognise::check_name(file)?;
    let mut project = Loader::new(ghc, &[file.into()])?.load(Boot::StandsIn)?;
    recognise::check_content(&project)?;
    let constraints = constraints(&mut project, goals, refuted)?;
    let mut session = Session::default();
    let facts = Facts::new(&project, &mut session)?;
    let mut judge = Judge { facts, asked: Vec::new(), budget, tell, breadth: Breadth::Matching };
    for written in constraints {
        judge.ask_ghc(&written)?;
    }
    let solved = judge.decide_widely()?;
    session.check().map(|()| solved)
}

fn constraints(
    project: &mut Project,
    goals: &[&str],
    refuted: &[&str],
) -> Result<Vec<Written>, Error> {
    let mut constraints = Vec::new();
    for goal in goals {
        let (parts, span) = questions(project, GOAL, goal)?;
        constraints.extend(parts.into_iter().map(|question| Written {
            question,
            span,
            is_denied: false,
        }));
    }
    for text in refuted {
        let (parts, span) = questions(project, REFUTE, text)?;
        let fault = Fault::input(span, "--refute takes a constraint with no context");
        let question =
            GhciQuestion::conjunction(&parts).ok_or_else(|| project.sources.error(&fault))?;
        constraints.push(Written { question, span, is_denied: true });
    }
    Ok(constraints)
}

/// `text` was given with the option `flag`.
fn questions(
    project: &mut Project,
    flag: &str,
    text: &str,
) -> Result<(Vec<GhciQuestion>, Span), Error> {
    let span = project.sources.add_text(flag, text)?;
    let fault = Fault::input(span, "this is not a Haskell constraint");
    let parts = GhciQuestion::all_in(text).ok_or_else(|| project.sources.error(&fault))?;
    Ok((parts, span))
}

fn one_line(message: &str) -> String {
    abridge(&Vec::from_iter(message.split_whitespace()).join(" "), 300)
}

impl SolvedTranslation {
    fn verdict(&self, number: usize) -> Verdict {
        Verdict::of_all(ids(&self.goals[number]).map(|goal| self.solved.outcome(goal).verdict()))
    }

    /// Where GHCi does not have the instances that the user wrote, its answer says nothing.
    fn opinion<'a>(&'a self, number: usize, asked: &'a AskedConstraint) -> &'a Opinion {
        match self.opinions_of_instances.get(&number).unwrap_or(&asked.opinion) {
            Opinion::Solves if self.caveats.ghc_has_more => &Opinion::Overflows,
            Opinion::Fails(_) if self.caveats.ghc_has_less => &Opinion::Overflows,
            opinion => opinion,
        }
    }

    /// The instance that was found of a constraint to refute, as Haskell. A variable stands for a
    /// value that does not matter.
    fn instance(&mut self, number: usize) -> String {
        let problem = &mut self.solved.problem;
        let store = &mut problem.store;
        let any = store.constant(ANY);
        let variable = store.eigen(0);
        let is_arbitrary = |term| term == any && self.constants.entity(any).is_none();
        let found = problem.goals[self.goals[number].start].formula;
        let found = store.replace_subterms(found, |_, term| is_arbitrary(term).then_some(variable));
        let text = self.constants.globally(store, found, &["any".into()]);
        self.constants.spell_for_user(store);
        text
    }

    fn standing(&self, number: usize, asked: &AskedConstraint) -> Comparison {
        match (self.verdict(number), self.opinion(number, asked), &self.caveats.weaker) {
            (Verdict::Proved, Opinion::Solves, _) | (Verdict::Refuted, Opinion::Fails(_), _) => {
                Comparison::Confirmed
            }
            (Verdict::Proved, Opinion::Fails(message), _) => Comparison::Disputed(format!(
                "the prover and GHC disagree: it has a proof, and GHC says: {}",
                one_line(message)
            )),
            (Verdict::Refuted, _, Some(cause)) => {
                Comparison::Disputed(format!("it cannot be translated whole: {cause}"))
            }
            (Verdict::Refuted, Opinion::Solves, None) => Comparison::Disputed(
                "the prover and GHC disagree: it finds no instance, and GHC finds one".into(),
            ),
            _ => Comparison::Open,
        }
    }

    /// The instances that its proofs use, as Haskell. Left out are those that GHC would not solve
    /// as they stand: one that overlaps, that holds at one kind only, or that is from fields.
    fn claims(&mut self) -> Vec<String> {
        let Solved { problem, solver, certified, .. } = &mut self.solved;
        let proofs = certified.order.iter().filter_map(|&id| solver.definitions()[id].evidence);
        let used =
            proofs.flat_map(|proof| problem.evidence.walk(proof)).filter_map(|it| match it {
                Evidence::Axiom(axiom) if !problem.exceptions.contains_key(&axiom) => Some(axiom),
                _ => None,
            });
        let rules = IndexSet::<_>::from_iter(used.filter_map(|axiom| self.axiom_rules.get(&axiom)));
        let mut claims = Vec::new();
        for rule in rules.into_iter().map(|&id| &self.rules[id]) {
            if let RuleState::Instance(premises) = &rule.state
                && premises.iter().all(|premise| premise.asker.is_none())
                && !rule.fixes_a_kind()
            {
                let context = Vec::from_iter(premises.iter().map(|premise| premise.formula));
                let store = &mut problem.store;
                let formula = store.implies(&context, rule.head);
                claims.push(self.constants.globally(store, formula, &rule.variables.names));
            }
        }
        self.constants.spell_for_user(&mut problem.store);
        claims
    }
}

impl Judge<'_> {
    fn ask_ghc(&mut self, written: &Written) -> Result<(), Error> {
        let &Written { ref question, span, is_denied } = written;
        let meaning = self.facts.constraint(MODULE, question);
        self.facts.session.check()?;
        let meaning = meaning.map_err(|message| {
            let message = format!("GHC does not accept this constraint:\n{}", shown(&message));
            self.facts.project.sources.error(&Fault::input(span, message))
        })?;
        let opinion = self.facts.opinion(MODULE, question);
        self.asked.push(AskedConstraint { span, meaning, opinion, is_denied });
        Ok(())
    }

    /// `disputes` has a reason for each constraint that is to be left unknown.
    fn attempt(
        &mut self,
        purpose: TranslationMode,
        disputes: &HashMap<usize, String>,
    ) -> Result<SolvedTranslation, Error> {
        let project = self.facts.project;
        let mut translator = Translator::new(&mut self.facts, purpose);
        translator.breadth = self.breadth;
        let mut goals = Vec::new();
        for (number, AskedConstraint { span, meaning, is_denied, .. }) in
            self.asked.iter().enumerate()
        {
            let names = tokens(project.sources.text(*span)).map(|token| Name::parse(token.text));
            for name in names.filter(|name| !name.qualifier.is_empty()) {
                if let Some(entity) = translator.facts.resolve(MODULE, &name, Space::Types) {
                    translator.call(entity, name);
                }
            }
            goals.push(match disputes.get(&number) {
                Some(reason) => translator.leave_unknown(reason.clone(), *span),
                None if *is_denied => translator.deny(meaning, *span),
                None => translator.ask(meaning, *span),
            });
        }
        let translation = translator.finish()?;

        let mut attempt = SolvedTranslation {
            purpose,
            solved: Solved::new(
                project.sources.clone(),
                translation.problem,
                self.budget,
                self.tell,
            ),
            goals,
            caveats: translation.caveats,
            constants: translation.constants,
            rules: translation.rules,
            axiom_rules: translation.axiom_rules,
            opinions_of_instances: HashMap::default(),
        };
        for number in 0..self.asked.len() {
            if self.asked[number].has_unknowns() && attempt.verdict(number) == Verdict::Proved {
                let opinion = self.opinion_of_own(&attempt.instance(number));
                attempt.opinions_of_instances.insert(number, opinion);
            }
        }
        Ok(attempt)
    }

    /// What GHC makes of a constraint that the prover has printed. It has no opinion after any
    /// other error than a missing instance, such as one about a name that the prompt cannot reach.
    fn opinion_of_own(&mut self, constraint: &str) -> Opinion {
        let questions = GhciQuestion::all_in(constraint);
        let Some([question]) = questions.as_deref() else {
            return Opinion::Overflows;
        };
        match self.facts.opinion(MODULE, question) {
            Opinion::Fails(message) if !matches!(meaning(&message), Meaning::Unsolved(_)) => {
                Opinion::Overflows
            }
            opinion => opinion,
        }
    }

    /// A class may have thousands of instances. So those for types that the goals do not mention
    /// are translated only if an unknown turns out to need them.
    fn decide_widely(&mut self) -> Result<Solved, Error> {
        if !self.asked.iter().any(AskedConstraint::has_unknowns) {
            return self.decide();
        }
        self.breadth = Breadth::WithGaps;
        let solved = self.decide()?;
        let is_open = |goal: DefinitionId| {
            solved.problem.goals[goal].denied.is_some()
                && matches!(solved.outcome(goal), Outcome::Unknown(_) | Outcome::Uncertified(_))
        };
        if !solved.goals().any(is_open) {
            return Ok(solved);
        }
        self.breadth = Breadth::Whole;
        self.decide()
    }

    fn decide(&mut self) -> Result<Solved, Error> {
        let mut disputes = HashMap::default();
        let plain = self.attempt(TranslationMode::Proving, &disputes).ok();
        let plain = plain.filter(|plain| !plain.caveats.needs_kinds);
        let unconfirmed = Vec::from_iter((0..self.asked.len()).filter(|&number| {
            let standing = plain.as_ref().map(|plain| plain.standing(number, &self.asked[number]));
            standing != Some(Comparison::Confirmed)
        }));
        let plain = match plain {
            Some(plain) if unconfirmed.is_empty() => return Ok(self.with_notes(plain)),
            other => other,
        };
        let mut exact = self.attempt(TranslationMode::ProvingWithKinds, &disputes)?;
        self.dispute_axioms(&mut exact, &mut disputes);
        let agrees = |plain: &SolvedTranslation| {
            unconfirmed.iter().all(|&it| plain.verdict(it) == exact.verdict(it))
        };
        let mut chosen = plain.filter(agrees).unwrap_or(exact);
        for (number, asked) in self.asked.iter().enumerate() {
            if let Comparison::Disputed(reason) = chosen.standing(number, asked) {
                disputes.insert(number, reason);
            }
        }
        if !disputes.is_empty() {
            chosen = self.attempt(chosen.purpose, &disputes)?;
        }
        Ok(self.with_notes(chosen))
    }

    /// Where GHC cannot reach a proved goal, it is asked about each instance that the proofs use.
    fn dispute_axioms(
        &mut self,
        attempt: &mut SolvedTranslation,
        disputes: &mut HashMap<usize, String>,
    ) {
        let unreached = Vec::from_iter((0..self.asked.len()).filter(|&number| {
            attempt.verdict(number) == Verdict::Proved
                && attempt.standing(number, &self.asked[number]) == Comparison::Open
        }));
        if unreached.is_empty() || attempt.caveats.ghc_has_less {
            return;
        }
        for claim in attempt.claims() {
            if let Opinion::Fails(_) = self.opinion_of_own(&claim) {
                let reason =
                    format!("the prover and GHC disagree on the instance {}", one_line(&claim));
                return disputes.extend(unreached.iter().map(|&number| (number, reason.clone())));
            }
        }
    }

    fn with_notes(&self, attempt: SolvedTranslation) -> Solved {
        let mut notes = self.facts.project.setup.notes.clone();
        if attempt.solved.problem.store.hides_any_argument() {
            notes.insert("kinds matter here: the statement has them as further arguments".into());
        }
        for (number, asked) in self.asked.iter().enumerate() {
            let finding = match attempt.opinion(number, asked) {
                Opinion::Solves => "solves",
                Opinion::Fails(_) if asked.has_unknowns() => continue,
                Opinion::Fails(_) => "fails on",
                Opinion::Overflows => continue,
            };
            if attempt.verdict(number) == Verdict::Unknown {
                let goal = attempt.goals[number].start.index();
                notes.insert(format!("GHC's own search {finding} goal{goal}"));
            }
        }
        let mut solved = attempt.solved;
        solved.problem.notes.extend(notes);
        solved
    }
}
