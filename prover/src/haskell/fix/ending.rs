//! How a run ends: with the certificate of a patch, or with the reason why there is no patch.

use super::claim::Claim;
use super::history::History;
use super::print::plain;
use super::repair::{Blocked, MODULE, suppose};
use super::roots::Roots;
use super::rounds::{Fixer, StuckModule};
use crate::base::{Error, ErrorKind, Location, Span, Verdict, check_interrupt, printable};
use crate::certify::Solved;
use crate::haskell::axioms::{TranslationMode, Translator};
use crate::haskell::facts::Facts;
use crate::haskell::facts::syntax::Type;
use crate::haskell::ghc::shown;
use crate::haskell::project::Project;
use crate::haskell::project::load::Boot;
use crate::haskell::project::messages::Complaint;
use crate::haskell::project::setup::RootFile;
use crate::search::{Finding, Solver};
use indexmap::{IndexMap, IndexSet};

/// The most of GHC's errors that are shown.
const SHOWN: usize = 5;
/// The most constraints that are tried as the start of a chain.
const MOST_TRIED: usize = 50;

/// What is in the way of a patch.
pub struct Blocker {
    /// Refuted if an instance is missing, and otherwise unknown.
    pub verdict: Verdict,
    pub solved: Option<Solved>,
    pub notes: Vec<String>,
}

/// A project that GHCi cannot load costs only the solver's part of a report.
fn unless_unloadable<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    check_interrupt()?;
    match result {
        Err(error) if error.kind() == ErrorKind::Input => Ok(None),
        other => other.map(Some),
    }
}

/// Whether two constraints have the same class, and the same outermost types.
fn are_alike(one: &Type, other: &Type) -> bool {
    let outermost =
        |it: &Type| Vec::from_iter(it.arguments().into_iter().map(|it| it.head().cloned()));
    one.head() == other.head() && outermost(one) == outermost(other)
}

/// Translates the instances as the user wrote them, and those that the patch derives.
fn translator<'a, 'p>(facts: &'a mut Facts<'p>, history: &History) -> Translator<'a, 'p> {
    let instances = facts.project.files.iter().flat_map(|file| &file.module.instances);
    let looked_into = instances.filter(|instance| history.by_fields.contains(&instance.head));
    let by_fields = looked_into.map(|instance| instance.extent.span).collect();
    let mut translator = Translator::new(facts, TranslationMode::Certifying);
    translator.by_fields = by_fields;
    translator.provided = history.provided.clone();
    for derived in &history.derived {
        suppose(&mut translator, &derived.claim, derived.strategy.clone());
    }
    translator
}

impl Fixer<'_> {
    fn solve(&mut self, mut project: Project, claims: &[Claim]) -> Result<Solved, Error> {
        (self.progress)("proving, and checking the certificate");
        let mut spans = Vec::new();
        for claim in claims {
            spans.push(project.sources.add_text("needed", &plain(&claim.whole()))?);
        }
        let mut facts = Facts::new(&project, &mut self.session)?;
        let mut translator = translator(&mut facts, &self.workspace.history);
        for (claim, span) in claims.iter().zip(spans) {
            translator.ask(&claim.whole(), span);
        }
        let problem = translator.finish()?.problem;
        Ok(Solved::new(project.sources, problem, self.budget, self.progress))
    }

    /// Proves the claims of the patch. Also returns those that could not be asked: one project
    /// cannot hold two modules of one name.
    pub fn certify(&mut self) -> Result<(Option<Solved>, Vec<Claim>), Error> {
        let history = &self.workspace.history;
        let derived = history.derived.iter().map(|it| (it.claim.clone(), it.home.clone()));
        let all = IndexMap::<Claim, RootFile>::from_iter(derived.chain(history.claims.clone()));
        let mut roots = Vec::<RootFile>::new();
        let mut project = None;
        let mut asked = Vec::new();
        let mut left_out = Vec::new();
        for (claim, home) in all {
            if roots.iter().all(|root| root.path != home.path) {
                roots.push(home);
                let Some(wider) =
                    unless_unloadable(self.workspace.load_originals(&roots, Boot::Followed))?
                else {
                    roots.pop();
                    left_out.push(claim);
                    continue;
                };
                project = Some(wider);
            }
            asked.push(claim);
        }
        let solved = project.map(|project| unless_unloadable(self.solve(project, &asked)));
        let solved = solved.transpose()?.flatten();
        if solved.is_none() {
            left_out.extend(asked);
        }
        Ok((solved, left_out))
    }

    /// The first of `askers` that fails for lack of `leaf`, under the context that it needs.
    /// `traced` come after them, the largest first, and are as GHC has printed them.
    fn chain(
        &mut self,
        project: &Project,
        leaf: &Type,
        askers: Vec<Type>,
        traced: &[String],
    ) -> Result<Option<Claim>, Error> {
        let mut facts = Facts::new(project, &mut self.session)?;
        let mut roots = Vec::from_iter(traced.iter().map(|it| facts.read_type(MODULE, it)));
        roots.retain(|root| {
            root.head() != leaf.head()
                || root.parts().len() >= leaf.parts().len()
                || root.free_variables().is_empty()
        });
        roots.sort_by_key(|root| {
            (root.head() != leaf.head(), std::cmp::Reverse(root.parts().len()))
        });
        roots.truncate(MOST_TRIED);
        let mut translator = translator(&mut facts, &self.workspace.history);
        let all = askers.iter().chain(&roots).chain([leaf]);
        let asked = Vec::from_iter(all.filter_map(|asker| translator.constraint(asker).ok()));
        let mut translation = translator.finish()?;
        let mut solver = Solver::new(&mut translation.problem, self.budget);
        for atom in asked.iter().flat_map(|asked| asked.formulas.iter().copied()) {
            let mut context = solver.dead_ends(&mut translation.problem.store, &[], atom);
            context.retain(|end| translation.is_open(*end));
            context.truncate(SHOWN);
            let names = translation.letters(&context, atom);
            if let Finding::Refuted(refutation) = translation.finding(&mut solver, &context, atom)
                && refutation
                    .missing
                    .iter()
                    .any(|&it| are_alike(&translation.written(it, &names), leaf))
            {
                return Ok(Some(translation.claim(&context, atom, &names)));
            }
        }
        Ok(None)
    }

    fn missing(
        &mut self,
        stuck: &StuckModule,
        leaf: &Type,
        asker: Option<Type>,
        place: Span,
    ) -> Result<Blocker, Error> {
        let module = stuck.complaints[0].point.module;
        let mut askers =
            Vec::from_iter(self.workspace.history.derived.iter().map(|it| it.asked.clone()));
        let traced = match asker {
            Some(_) => Roots::default(),
            None => {
                let (project, _) = self.workspace.compile(&[stuck.project.files[module].root()])?;
                Roots::trace(&project, MODULE)?
            }
        };
        askers.extend(asker);
        let project =
            self.workspace.load_originals(&[stuck.view.files[MODULE].root()], Boot::StandsIn)?;
        let claim =
            unless_unloadable(self.chain(&project, leaf, askers, &traced.wanted))?.flatten();
        let solved = claim.map(|claim| self.solve(project, &[claim])).transpose()?;
        let solved = solved.filter(|solved| solved.verdict() == Verdict::Refuted);
        let line = stuck.view.sources.line(place);
        let complaint =
            stuck.complaints.iter().find(|it| it.line == line).unwrap_or(&stuck.complaints[0]);
        let mut notes = Vec::new();
        if solved.is_none() {
            notes.push(format!("missing: {}", printable(&plain(leaf))));
        }
        if !complaint.is_overflow() {
            notes.push(format!("GHC asks for it at {}", self.show(&stuck.project, complaint)));
        }
        notes.extend(self.tried());
        Ok(Blocker { verdict: Verdict::Refuted, solved, notes })
    }

    /// The last repairs before the run got stuck.
    fn tried(&self) -> Option<String> {
        let all = &self.workspace.history.summaries;
        let last = all[all.len().saturating_sub(2 * SHOWN)..].iter().map(|it| format!("\n  {it}"));
        (!all.is_empty()).then(|| {
            format!("that was after these repairs, which are not kept:{}", String::from_iter(last))
        })
    }

    /// An error of GHC, with the line that it has in the user's file.
    fn show(&self, project: &Project, complaint: &Complaint) -> String {
        let span = complaint.span(project);
        match self.workspace.line_before(project, span) {
            Ok(line) => Complaint { line, ..complaint.clone() }.show(project),
            Err(near) => {
                let source = project.sources.file(span);
                let text = source.text.lines().nth(complaint.line - 1).unwrap_or_default();
                let tried = printable(text.trim());
                format!(
                    "{}:{near}: with `{tried}`, GHC says:\n    {}",
                    source.name,
                    shown(&complaint.text)
                )
            }
        }
    }

    /// An error, unless an instance is missing or the solver has no verdict.
    pub fn explain(&mut self, stuck: &StuckModule) -> Result<Blocker, Error> {
        let StuckModule { project, complaints, .. } = stuck;
        let version = &project.tool().version;
        let (kind, finding) = match &stuck.blocked {
            Blocked::Missing { leaf, asker, place } => {
                return self.missing(stuck, leaf, asker.clone(), *place);
            }
            Blocked::Unsolved(claim) => {
                let roots = [stuck.view.files[MODULE].root()];
                let original = self.workspace.load_originals(&roots, Boot::StandsIn)?;
                let solved = Some(self.solve(original, std::slice::from_ref(claim))?);
                return Ok(Blocker {
                    verdict: Verdict::Unknown,
                    solved,
                    notes: Vec::from_iter(self.tried()),
                });
            }
            Blocked::Declined(reason) => {
                (ErrorKind::Limit, format!("no repair was found, because {reason}"))
            }
            Blocked::Unrelated if complaints.iter().all(Complaint::is_overflow) => (
                ErrorKind::Limit,
                format!("GHC {version} overflows, and no instance that would cure it was found"),
            ),
            Blocked::Unrelated => (
                ErrorKind::Input,
                format!("GHC {version} reports an error that `fix` has no repair for"),
            ),
        };
        let shown = complaints.iter().take(SHOWN).map(|complaint| self.show(project, complaint));
        let shown = Vec::from_iter(IndexSet::<String>::from_iter(shown)).join("\n");
        let span = complaints[0].span(project);
        let line = self.workspace.line_before(project, span).unwrap_or_else(|near| near);
        let place = project.sources.locate(span).map(|location| Location { line, ..location });
        let error = Error::new(kind, format!("{finding}\n{shown}")).at(place);
        Err(self.tried().iter().fold(error, |error, note| error.with_note(note)))
    }
}
