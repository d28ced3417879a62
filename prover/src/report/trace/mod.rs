//! `prover trace`: small-step resolution beside evidence reduction, as in Section 5 of the paper.
//!
//! Both go breadth first, and take a step round the loop only when no other step is left. Just
//! before that step, resolution is at an observational point and evidence at a corecursive point.

mod mixed;
mod print;

pub use print::{trace_json, trace_text};

use super::goal::Describer;
use crate::certify::{Outcome, Solved};
use crate::logic::{Clause, DefinitionId, Resolvent, Store, Term};
use crate::search::Sequent;
use foldhash::{HashMap, HashSet};
use mixed::{Mixed, make, view};

/// The most steps of one trace, goals of a file, and lemmas of a goal.
const MOST_STEPS: usize = 2000;
const GOALS: usize = 50;
const LEMMAS: usize = 3;
/// How many steps one round of a simple loop may take.
const ROUND: usize = 500;

pub struct Trace {
    title: String,
    resolution: Vec<State>,
    /// Empty if the goal is not proved.
    evidence: Vec<State>,
    simple: bool,
    about_loop: String,
}

struct State {
    /// The arrow that led here.
    step: &'static str,
    text: String,
    /// At a point, the context around the loop: as a term, and as text.
    point: Option<(Term, String)>,
    is_normal: bool,
}

/// The next step of a reduction, and if it goes round the loop, the context around it.
struct Move {
    arrow: &'static str,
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

    /// The hypotheses and the atom of a definition, and that atom as a pattern.
    fn open(&mut self, definition: DefinitionId) -> (Vec<Term>, Term, Clause) {
        let formula = self.describer.solved.solver.definitions()[definition].formula;
        let store = self.store();
        let mut count = 0;
        let (hypotheses, atom) = store.open(formula, &mut count);
        let pattern = store.quantify(&Vec::from_iter(0..count), atom);
        (hypotheses.to_vec(), atom, Clause::of(store, pattern))
    }

    fn trace(
        &mut self,
        definition: DefinitionId,
        lemmas: &[DefinitionId],
        proved: bool,
        steps: usize,
    ) -> Trace {
        let (hypotheses, atom, own) = self.open(definition);
        self.hypotheses = hypotheses;
        let (simple, about_loop, comes_back) = self.classify_loop(
            definition,
            atom,
            own,
            !lemmas.is_empty() && !lemmas.contains(&definition),
        );
        let mut loops = Vec::from_iter(lemmas.iter().map(|&lemma| self.open(lemma).2));
        loops.extend(
            (comes_back && (loops.is_empty() || self.corecursive.contains(&definition)))
                .then_some(own),
        );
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
        Trace { title, resolution, evidence, simple, about_loop }
    }

    fn run(
        &mut self,
        definition: DefinitionId,
        mut term: Term,
        steps: usize,
        next: impl Fn(&mut Self, Term) -> Option<Move>,
    ) -> Vec<State> {
        let mut states = Vec::new();
        let mut step = "";
        for _ in 0..=steps {
            let next = next(self, term);
            let point = next
                .as_ref()
                .and_then(|next| next.context)
                .map(|context| (context, print::mixed(&self.describer, definition, context)));
            states.push(State {
                step,
                text: print::mixed(&self.describer, definition, term),
                point,
                is_normal: next.is_none(),
            });
            let Some(next) = next else { break };
            step = next.arrow;
            term = next.result;
        }
        states
    }

    /// Takes the first step that does not go round a loop, or else the first that does. `step` gives
    /// the arrow for a subterm, whether it goes round, and what it becomes.
    fn choose(
        &mut self,
        root: Term,
        step: impl Fn(&mut Self, Term) -> Option<(&'static str, bool, Term)>,
    ) -> Option<Move> {
        let outermost = mixed::outermost(self.store(), root);
        let mut rounds = Vec::new();
        for (place, &(term, _)) in outermost.iter().enumerate() {
            match step(self, term) {
                Some((arrow, false, new)) => {
                    return Some(Move {
                        arrow,
                        result: mixed::replace(self.store(), &outermost, place, new),
                        context: None,
                    });
                }
                Some((arrow, true, new)) => rounds.push((arrow, place, new)),
                None => {}
            }
        }
        let &(arrow, place, new) = rounds.first()?;
        let context = mixed::context(
            self.store(),
            root,
            &rounds.iter().map(|round| outermost[round.1].0).collect(),
        );
        Some(Move {
            arrow,
            result: mixed::replace(self.store(), &outermost, place, new),
            context: Some(context),
        })
    }

    /// `C[σA] → C[κ σB…]`, with the first axiom that matches.
    fn resolve(&mut self, root: Term, loops: &[Clause]) -> Option<Move> {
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
            Some((
                "→",
                loops.iter().any(|head| head.matches(store, atom).is_some()),
                store.apply(head, &arguments),
            ))
        })
    }

    /// μ and β on an outermost redex. A lemma that is not corecursive is only a name, hence `=`.
    fn reduce(&mut self, root: Term) -> Option<Move> {
        self.choose(root, |tracer, term| {
            let (head, arguments) = mixed::spine(tracer.store(), term);
            let (arrow, new, rest) = match view(tracer.store(), head) {
                Mixed::Lam(body) => {
                    ("⇝β", tracer.store().instantiate(body, arguments.get(..1)?), &arguments[1..])
                }
                Mixed::Mu(body) => {
                    ("⇝μ", tracer.store().instantiate(body, &[head]), &arguments[..])
                }
                Mixed::Definition(definition) => {
                    let Solved { solver, problem, .. } = tracer.describer.solved;
                    let evidence = solver.definitions()[definition].evidence?;
                    let store = tracer.describer.store.to_mut();
                    let body = *tracer
                        .unfolded
                        .entry(definition)
                        .or_insert_with(|| mixed::of_evidence(store, &problem.evidence, evidence));
                    (
                        if tracer.corecursive.contains(&definition) { "⇝μ" } else { "=" },
                        body,
                        &arguments[..],
                    )
                }
                _ => return None,
            };
            Some((arrow, arrow == "⇝μ", tracer.store().apply(new, rest)))
        })
    }

    /// Resolves until only steps round `loops` are left. Returns the atoms there, each with whether
    /// it occurs more than once.
    fn normalise(&mut self, mut term: Term, loops: &[Clause]) -> Option<Vec<(Term, bool)>> {
        for _ in 0..ROUND {
            if let Some(Move { result, context: None, .. }) = self.resolve(term, loops) {
                term = result;
                continue;
            }
            // Parents are made after their children, so this order counts each parent first.
            let store = self.store();
            let mut order =
                Vec::from_iter(mixed::outermost(store, term).into_iter().map(|found| found.0));
            order.sort_unstable_by(|a, b| b.cmp(a));
            let mut counts = HashMap::from_iter([(term, 1_u8)]);
            for &parent in &order {
                for child in mixed::spine(store, parent).1 {
                    let count =
                        counts[&parent].saturating_add(counts.get(&child).copied().unwrap_or(0));
                    counts.insert(child, count);
                }
            }
            let atom = |&term: &Term| {
                if let Mixed::Atom(atom) = view(store, term) {
                    Some((atom, counts[&term] > 1))
                } else {
                    None
                }
            };
            return Some(order.iter().filter_map(atom).collect());
        }
        None
    }

    /// Whether `B →* C[σB]` is a simple loop, why, and whether `B` comes back at all.
    fn classify_loop(
        &mut self,
        definition: DefinitionId,
        atom: Term,
        own: Clause,
        has_lemmas: bool,
    ) -> (bool, String, bool) {
        let start = make(self.store(), Mixed::Atom(atom));
        let first = self.resolve(start, &[]).map_or(start, |first| first.result);
        let Some(atoms) = self.normalise(first, &[own]) else {
            let about = if has_lemmas {
                "it leads into the loops of its lemmas, which are traced below".into()
            } else {
                format!("no simple loop: other goals are still open after {ROUND} steps")
            };
            return (false, about, true);
        };
        let hypotheses = self.hypotheses.clone();
        let is_instance = |&(atom, _): &(Term, bool)| {
            first != start
                && !hypotheses.contains(&atom)
                && own.matches(self.store(), atom).is_some()
        };
        let (instances, others): (Vec<_>, Vec<_>) = atoms.into_iter().partition(is_instance);
        let instance = match instances[..] {
            [] => return (false, "no loop: resolution ends".into(), false),
            [(instance, false)] => instance,
            _ => {
                return (
                    false,
                    "the loop is not simple: it has several iteration points".into(),
                    true,
                );
            }
        };
        let sigma = own.matches(self.store(), instance).unwrap_or_default();
        for (other, _) in others {
            let value = |store: &mut Store, level: u32, _| {
                sigma.get(level as usize).copied().flatten().unwrap_or_else(|| store.eigen(level))
            };
            let moved = self.store().replace_eigenvariables(other, 0, value);
            let start = make(self.store(), Mixed::Atom(moved));
            if !self
                .normalise(start, &[])
                .is_some_and(|atoms| atoms.iter().all(|atom| atom.0 == other))
            {
                let [moved, other] =
                    [moved, other].map(|atom| self.describer.term(definition, atom));
                return (
                    false,
                    format!("the loop is not simple: {moved} does not resolve to {other} alone"),
                    true,
                );
            }
        }
        (
            true,
            format!(
                "the loop is simple: the goal comes back as {}",
                self.describer.term(definition, instance)
            ),
            true,
        )
    }
}
