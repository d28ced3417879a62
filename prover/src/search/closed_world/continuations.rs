//! Refutes a goal whose path to the missing instance is too long to write, from the reasons that
//! the decision procedure has recorded.
//!
//! The last atom of such a path may be too deep to name, so no lemma leads from atom to atom. Each
//! says instead that a term *reaches* a demand on one of its arguments, by taking a continuation:
//!
//! ```text
//! ∀y…. C (t y…) ⇒ facts about y… ⇒ (the demanded y reaches the missing instance) ⇒ False
//! ```
//!
//! With no demand, there is no continuation. Each entry and demand of the table gets one such lemma
//! by Cases, and each route one by the other rules.

use super::disproof::{Disproof, DisproofStep, LemmaId, LemmaProof, OpenProof, applied};
use super::world::World;
use crate::logic::{AxiomId, Node, Store, Term, Terms, Unifiable, Unifier};
use crate::search::decide::{
    ArgumentFact, Callee, DecisionTable, Demand, DemandCause, EntryId, QuestionId, Route, RouteId,
    Witnessed,
};
use crate::search::unknowns::ANY;
use foldhash::HashMap;

/// What a route shows of a subterm of a premise of `entry`. The parameters of the entry are the
/// first eigenvariables.
#[derive(Clone, Copy)]
struct RouteClaim {
    entry: EntryId,
    term: Term,
    question: QuestionId,
    /// The demand on a parameter of the entry that it reaches.
    on_parameter: Option<Demand>,
    /// Or the demand on an argument that the question supplies. With neither, it reaches the
    /// missing instance.
    on_extra: Option<Demand>,
}

struct RouteAuthor<'a> {
    store: &'a mut Store,
    world: &'a World<'a>,
    index: &'a Unifiable<AxiomId>,
    table: &'a DecisionTable<'a>,
    disproof: &'a mut Disproof,
    /// What `reaches` gives for the term `Eigen(0)`.
    templates: HashMap<(QuestionId, Option<Demand>), Term>,
    entry_lemmas: HashMap<(EntryId, Option<Demand>), LemmaId>,
    route_lemmas: HashMap<RouteId, LemmaId>,
    unproved_entries: Vec<(EntryId, Option<Demand>)>,
    unproved_routes: Vec<(RouteId, RouteClaim)>,
}

/// The lemma `A ⇒ False` for the goal of `table`, which has failed in the mode `Explaining`. `None`
/// if an instance on the way overlaps a clause that the goal cannot reach, or a hypothesis.
pub fn refute(
    store: &mut Store,
    world: &World,
    index: &Unifiable<AxiomId>,
    table: &DecisionTable,
    disproof: &mut Disproof,
) -> Option<LemmaId> {
    let goal = table.reason_for_goal();
    let mut author = RouteAuthor {
        store,
        world,
        index,
        table,
        disproof,
        templates: HashMap::default(),
        entry_lemmas: HashMap::default(),
        route_lemmas: HashMap::default(),
        unproved_entries: Vec::new(),
        unproved_routes: Vec::new(),
    };
    let claim = author.claim_of_premise(goal.entry, goal.atom, None);
    let root = author.route_lemma(goal.route, claim);
    loop {
        if let Some((route, claim)) = author.unproved_routes.pop() {
            author.prove_route(route, claim);
        } else if let Some((entry, demand)) = author.unproved_entries.pop() {
            author.prove_entry(entry, demand)?;
        } else {
            return Some(root);
        }
    }
}

impl RouteAuthor<'_> {
    fn eigenvariables(&mut self, levels: std::ops::Range<u32>) -> Terms {
        levels.map(|level| self.store.eigen(level)).collect()
    }

    /// The formula that is drawn at the top of this file. It recurses as deep as questions nest.
    fn reaches(&mut self, term: Term, question: QuestionId, demand: Option<Demand>) -> Term {
        let template = self.templates.get(&(question, demand)).copied().unwrap_or_else(|| {
            let asked = self.table.asked(question);
            let head = self.store.eigen(0);
            let arguments = self.eigenvariables(1..asked.arity + 1);
            let applied = self.store.apply(head, &arguments);
            let mut premises = vec![self.store.apply(asked.class, &[applied])];
            premises.extend(self.assumptions(&arguments, question, demand));
            let body = self.store.implies(&premises, self.disproof.falsity);
            let template = self.store.quantify(&Vec::from_iter(1..asked.arity + 1), body);
            self.templates.insert((question, demand), template);
            template
        });
        self.store.replace_eigenvariables(template, 0, |_, _, _| term)
    }

    /// The facts of `question` about `arguments`, and then the continuation for `demand`.
    fn assumptions(
        &mut self,
        arguments: &[Term],
        question: QuestionId,
        demand: Option<Demand>,
    ) -> Terms {
        let table = self.table;
        let mut assumed = Terms::new();
        for &ArgumentFact { about, needs } in &table.asked(question).facts {
            let argument = arguments[about.argument as usize];
            assumed.push(self.reaches(argument, about.question, Some(needs)));
        }
        if let Some(about) = demand {
            assumed.push(self.reaches(arguments[about.argument as usize], about.question, None));
        }
        assumed
    }

    fn parameters(&mut self, entry: EntryId) -> Terms {
        self.eigenvariables(0..self.table.asked(self.table.question_of(entry)).arity)
    }

    fn claim_of_premise(
        &self,
        entry: EntryId,
        premise: Term,
        on_parameter: Option<Demand>,
    ) -> RouteClaim {
        let Node::App(class, term) = self.store.node(premise) else {
            unreachable!("in the fragment a class has one parameter");
        };
        RouteClaim {
            entry,
            term,
            question: self.table.plain_question(class),
            on_parameter,
            on_extra: None,
        }
    }

    fn entry_lemma(&mut self, entry: EntryId, demand: Option<Demand>) -> LemmaId {
        if let Some(&lemma) = self.entry_lemmas.get(&(entry, demand)) {
            return lemma;
        }
        let formula =
            self.reaches(self.table.constructor(entry), self.table.question_of(entry), demand);
        let lemma = self.disproof.claim(formula);
        self.entry_lemmas.insert((entry, demand), lemma);
        self.unproved_entries.push((entry, demand));
        lemma
    }

    /// The lemma of a route is about any parameters of the entry, given what the entry assumes of
    /// them.
    fn route_lemma(&mut self, route: RouteId, claim: RouteClaim) -> LemmaId {
        if let Some(&lemma) = self.route_lemmas.get(&route) {
            return lemma;
        }
        let parameters = self.parameters(claim.entry);
        let assumed =
            self.assumptions(&parameters, self.table.question_of(claim.entry), claim.on_parameter);
        let reached = self.reaches(claim.term, claim.question, claim.on_extra);
        let body = self.store.implies(&assumed, reached);
        let lemma = self
            .disproof
            .claim(self.store.quantify(&Vec::from_iter(0..parameters.len() as u32), body));
        self.route_lemmas.insert(route, lemma);
        self.unproved_routes.push((route, claim));
        lemma
    }

    fn prove_entry(&mut self, entry: EntryId, demand: Option<Demand>) -> Option<()> {
        let question = self.table.question_of(entry);
        let parameters = self.parameters(entry);
        let applied_constructor = self.store.apply(self.table.constructor(entry), &parameters);
        let atom = self.store.apply(self.table.asked(question).class, &[applied_constructor]);
        let reason = self.table.cause(entry, demand);
        if self.count_cases(atom)? != usize::from(reason.is_some()) {
            return None;
        }
        let lemma = self.entry_lemmas[&(entry, demand)];
        let Some(DemandCause { instance, premise: failing, route }) = reason else {
            self.disproof.lemmas[lemma].proof = LemmaProof::Cases(Default::default());
            return Some(());
        };
        let premises = instance.resolve(self.store, atom).expect("it is the entry's instance");
        let assumed = self.assumptions(&parameters, question, demand);
        let body = self.store.implies(&[&premises[..], &assumed].concat(), self.disproof.falsity);
        let levels = self.store.eigenvariables(body);
        let case = self.disproof.claim(self.store.quantify(&levels, body));
        self.disproof.lemmas[lemma].proof = LemmaProof::Cases([case].into_iter().collect());
        // The case has its own order of variables, and none for a parameter that it does not
        // mention.
        let mut values = Terms::from_elem(self.store.constant(ANY), parameters.len());
        for (&parameter, level) in levels.iter().zip(0..) {
            values[parameter as usize] = self.store.eigen(level);
        }
        let claim = self.claim_of_premise(entry, premises[failing], demand);
        let route = self.route_lemma(route, claim);
        let writer = self.disproof.start(self.store, case);
        let passed = (premises.len()..writer.hypotheses.len()).chain([failing]);
        self.disproof.begin_application(&values, assumed.len() + 1);
        self.disproof.steps.push(DisproofStep::Lemma(route));
        self.disproof.steps.extend(passed.map(|position| writer.hypothesis(position)));
        self.disproof.finish(writer);
        Some(())
    }

    /// The clauses whose heads unify with `atom`, for any parameters. `None` if a gap could.
    fn count_cases(&mut self, atom: Term) -> Option<usize> {
        let call = Unifier::default().loosen(self.store, atom);
        let mut sources = self.world.candidates(self.store, self.index, call);
        sources.retain(|&source| self.world.clause(source).could_match(self.store, call));
        (!self.world.has_gap(self.store, call)).then_some(sources.len())
    }

    /// The head of the term has a lemma or a hypothesis, which this applies.
    fn prove_route(&mut self, id: RouteId, claim: RouteClaim) {
        let (site, route) = self.table.route(id);
        let writer = self.disproof.start(self.store, self.route_lemmas[&id]);
        let entry_question = self.table.asked(self.table.question_of(claim.entry));
        // The hypotheses are the entry's facts, its continuation, the atom, and the same again for
        // the arguments that the question supplies.
        let continuation = entry_question.facts.len();
        let atom = continuation + usize::from(claim.on_parameter.is_some());
        let callee = match (route, site.callee) {
            (Route::Arrive, _) => writer.hypothesis(continuation),
            (Route::Through(demand, _), Callee::Entry(entry)) => {
                DisproofStep::Lemma(self.entry_lemma(entry, demand))
            }
            (Route::Through(Some(needs), _), Callee::Parameter(argument)) => {
                let fact = ArgumentFact { about: Demand { argument, question: site.asked }, needs };
                writer
                    .hypothesis(entry_question.facts.binary_search(&fact).expect("it was told so"))
            }
            _ => {
                unreachable!("only an entry can lack an instance, and a hypothesis demands nothing")
            }
        };
        let mut values = self.store.arguments(claim.term);
        let of_argument = |about: Demand| RouteClaim {
            term: values[about.argument as usize],
            question: about.question,
            on_extra: None,
            ..claim
        };
        let mut arguments = vec![vec![writer.hypothesis(atom)]];
        for &Witnessed { what: ArgumentFact { about, needs }, witness } in &site.facts {
            let claim =
                RouteClaim { on_parameter: None, on_extra: Some(needs), ..of_argument(about) };
            arguments.push(self.cite_route(&writer, witness.expect("reasons are recorded"), claim));
        }
        arguments.extend((atom + 1..writer.hypotheses.len()).map(|at| vec![writer.hypothesis(at)]));
        if let Route::Through(Some(about), Some(then)) = route {
            arguments.push(self.cite_route(&writer, then, of_argument(about)));
        }
        values.extend(self.eigenvariables(entry_question.arity..writer.gens));
        let arguments = Vec::from_iter(arguments.iter().map(Vec::as_slice));
        self.disproof.steps.extend(applied(&values, &[callee], &arguments));
        self.disproof.finish(writer);
    }

    /// Evidence for what `route` reaches, within the proof of another route of its entry.
    fn cite_route(
        &mut self,
        writer: &OpenProof,
        route: RouteId,
        claim: RouteClaim,
    ) -> Vec<DisproofStep> {
        let facts = self.table.asked(self.table.question_of(claim.entry)).facts.len();
        let assumed = facts + usize::from(claim.on_parameter.is_some());
        let hypotheses = Vec::from_iter((0..assumed).map(|position| writer.hypothesis(position)));
        let lemma = DisproofStep::Lemma(self.route_lemma(route, claim));
        applied(&self.parameters(claim.entry), &[lemma], &Vec::from_iter(hypotheses.chunks(1)))
    }
}
