//! `prover trace`: small-step resolution beside evidence reduction, as in Section 5 of the paper.
//!
//! Both go breadth first, and take a step round the loop only when no other step is left. Just
//! before that step, resolution is at an observational point and evidence at a corecursive point.

mod loops;
mod mixed;
mod print;

pub use print::{trace_json, trace_text};

use super::goal::Describer;
use crate::certify::{Outcome, Solved};
use crate::logic::{Clause, DefinitionId, Resolvent, Store, Term};
use crate::search::Sequent;
use foldhash::{HashMap, HashSet};
use loops::LoopKind;
use mixed::{Mixed, make, view};

/// The most steps of one trace, goals of a file, and lemmas of a goal.
const MOST_STEPS: usize = 2000;
const GOALS: usize = 50;
const LEMMAS: usize = 3;

pub struct Trace {
    title: String,
    resolution: Vec<TraceState>,
    /// Empty if the goal is not proved.
    evidence: Vec<TraceState>,
    simple: bool,
    about_loop: String,
}

struct TraceState {
    /// The arrow that led here. The first state has none.
    step: Option<Arrow>,
    text: String,
    /// At a point, the context around the loop.
    point: Option<LoopContext>,
    is_normal: bool,
}

struct LoopContext {
    term: Term,
    text: String,
}

/// The kinds of step.
#[derive(Clone, Copy, PartialEq)]
enum Arrow {
    Resolution,
    Beta,
    Mu,
    /// A lemma that is not corecursive is only a name for its evidence.
    Name,
}

/// What one outermost subterm can become.
struct Contraction {
    arrow: Arrow,
    goes_round: bool,
    new: Term,
}

/// A definition as the sequent `hypotheses ⊢ atom`.
struct OpenDefinition {
    hypotheses: Vec<Term>,
    atom: Term,
    /// The atom as a head that its instances match.
    pattern: Clause,
}

/// The next step of a reduction, and if it goes round the loop, the context around it.
struct NextStep {
    arrow: Arrow,
    result: Term,
    context: Option<Term>,
}

struct Tracer<'a> {
    describer: Describer<'a>,
    /// The definitions that lie on a cycle, so that unfolding one is a μ step.
    corecursive: HashSet<DefinitionId>,
    unfolded: HashMap<DefinitionId, Term>,
    /// The hypotheses of what is being traced, which stay as they are.
    hypotheses: Vec<Term>,
}

pub fn trace(solved: &Solved, steps: usize) -> Vec<Trace> {
    let corecursive =
        solved.problem.evidence.corecursive(solved.solver.definitions(), DefinitionId::new(0));
    let corecursive = HashSet::from_iter(corecursive);
    let mut tracer = Tracer {
        describer: Describer::new(solved),
        corecursive,
        unfolded: HashMap::default(),
        hypotheses: Vec::new(),
    };
    let mut traces = Vec::new();
    for goal in solved.goals().take(GOALS) {
        let lemmas = Vec::from_iter(
            tracer
                .describer
                .lemmas(goal)
                .filter(|&lemma| tracer.corecursive.contains(&lemma))
                .take(100),
        );
        let proved = matches!(tracer.describer.solved.outcome(goal), Outcome::Proved(_));
        for definition in [goal].into_iter().chain(lemmas.iter().copied().take(LEMMAS)) {
            traces.push(tracer.trace(definition, &lemmas, proved, steps.min(MOST_STEPS)));
        }
    }
    traces
}

impl Tracer<'_> {
    fn store(&mut self) -> &mut Store {
        self.describer.store.to_mut()
    }

    fn open(&mut self, definition: DefinitionId) -> OpenDefinition {
        let formula = self.describer.solved.solver.definitions()[definition].formula;
        let store = self.store();
        let mut count = 0;
        let (hypotheses, atom) = store.open(formula, &mut count);
        let pattern = store.quantify(&Vec::from_iter(0..count), atom);
        OpenDefinition {
            hypotheses: hypotheses.to_vec(),
            atom,
            pattern: Clause::of(store, pattern),
        }
    }

    fn trace(
        &mut self,
        definition: DefinitionId,
        lemmas: &[DefinitionId],
        proved: bool,
        steps: usize,
    ) -> Trace {
        let OpenDefinition { hypotheses, atom, pattern: own } = self.open(definition);
        self.hypotheses = hypotheses;
        let kind = self.classify_loop(atom, own);
        let has_lemmas = !lemmas.is_empty() && !lemmas.contains(&definition);
        let about_loop = self.describe_loop(definition, kind, has_lemmas);
        let mut loops = Vec::from_iter(lemmas.iter().map(|&lemma| self.open(lemma).pattern));
        let comes_back = !matches!(kind, LoopKind::NoLoop);
        if comes_back && (loops.is_empty() || self.corecursive.contains(&definition)) {
            loops.push(own);
        }
        let start = make(self.store(), Mixed::Atom(atom));
        let resolution =
            self.run(definition, start, steps, |tracer, term| tracer.resolve(term, &loops));
        let arguments = Vec::from_iter(
            self.hypotheses.clone().into_iter().map(|h| make(self.store(), Mixed::Atom(h))),
        );
        let name = make(self.store(), Mixed::Definition(definition));
        let start = self.store().apply(name, &arguments);
        let evidence =
            if proved { self.run(definition, start, steps, Self::reduce) } else { Vec::new() };
        let title =
            format!("{} : {}", self.describer.name(definition), self.describer.formula(definition));
        Trace {
            title,
            resolution,
            evidence,
            simple: matches!(kind, LoopKind::Simple(_)),
            about_loop,
        }
    }

    fn run(
        &mut self,
        definition: DefinitionId,
        mut term: Term,
        steps: usize,
        next: impl Fn(&mut Self, Term) -> Option<NextStep>,
    ) -> Vec<TraceState> {
        let mut states = Vec::new();
        let mut step = None;
        for _ in 0..=steps {
            let next = next(self, term);
            let point = next.as_ref().and_then(|next| next.context).map(|term| LoopContext {
                term,
                text: print::mixed(&self.describer, definition, term),
            });
            states.push(TraceState {
                step,
                text: print::mixed(&self.describer, definition, term),
                point,
                is_normal: next.is_none(),
            });
            let Some(next) = next else { break };
            step = Some(next.arrow);
            term = next.result;
        }
        states
    }

    /// Takes the first step that does not go round a loop, or else the first that does. `step`
    /// gives the step that a subterm can take.
    fn choose(
        &mut self,
        root: Term,
        step: impl Fn(&mut Self, Term) -> Option<Contraction>,
    ) -> Option<NextStep> {
        let outermost = mixed::outermost(self.store(), root);
        let mut first_round = None;
        let mut holes = HashSet::default();
        for (place, subterm) in outermost.iter().enumerate() {
            let Some(found) = step(self, subterm.term) else { continue };
            if !found.goes_round {
                let result = mixed::replace(self.store(), &outermost, place, found.new);
                return Some(NextStep { arrow: found.arrow, result, context: None });
            }
            holes.insert(subterm.term);
            first_round.get_or_insert((place, found));
        }
        let (place, found) = first_round?;
        let context = mixed::context(self.store(), root, &holes);
        let result = mixed::replace(self.store(), &outermost, place, found.new);
        Some(NextStep { arrow: found.arrow, result, context: Some(context) })
    }

    /// `C[σA] → C[κ σB…]`, with the first axiom that matches.
    fn resolve(&mut self, root: Term, loops: &[Clause]) -> Option<NextStep> {
        self.choose(root, |tracer, term| {
            let (store, theory) = tracer.describer.scratch();
            let Mixed::Atom(atom) = view(store, term) else { return None };
            if tracer.hypotheses.contains(&atom) {
                return None;
            }
            let sequent = Sequent { context: theory.sequents.context(&tracer.hypotheses), atom };
            let Resolvent { clause: axiom, premises } =
                theory.resolvents(store, sequent).into_iter().next()?;
            let arguments = Vec::from_iter(
                premises.into_iter().map(|premise| make(store, Mixed::Atom(premise))),
            );
            let head = make(store, Mixed::Axiom(axiom));
            let goes_round = loops.iter().any(|head| head.matches(store, atom).is_some());
            Some(Contraction {
                arrow: Arrow::Resolution,
                goes_round,
                new: store.apply(head, &arguments),
            })
        })
    }

    /// μ and β on an outermost redex.
    fn reduce(&mut self, root: Term) -> Option<NextStep> {
        self.choose(root, |tracer, term| {
            let (head, mut arguments) = mixed::spine(tracer.store(), term);
            let (arrow, new_head) = match view(tracer.store(), head) {
                Mixed::Lam(body) if !arguments.is_empty() => {
                    (Arrow::Beta, tracer.store().instantiate(body, &[arguments.remove(0)]))
                }
                Mixed::Mu(body) => (Arrow::Mu, tracer.store().instantiate(body, &[head])),
                Mixed::Definition(id) if tracer.corecursive.contains(&id) => {
                    (Arrow::Mu, tracer.unfold(id)?)
                }
                Mixed::Definition(id) => (Arrow::Name, tracer.unfold(id)?),
                _ => return None,
            };
            let new = tracer.store().apply(new_head, &arguments);
            Some(Contraction { arrow, goes_round: arrow == Arrow::Mu, new })
        })
    }

    /// The evidence of a definition as a mixed term, if it has any.
    fn unfold(&mut self, definition: DefinitionId) -> Option<Term> {
        let Solved { solver, problem, .. } = self.describer.solved;
        let evidence = solver.definitions()[definition].evidence?;
        let store = self.describer.store.to_mut();
        let known = self.unfolded.entry(definition);
        Some(*known.or_insert_with(|| mixed::of_evidence(store, &problem.evidence, evidence)))
    }
}
