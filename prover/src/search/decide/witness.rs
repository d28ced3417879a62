//! The path from the goal to a missing instance.
//!
//! The table knows that there is one, but it may be exponentially long, among exponentially many
//! others. So each demand records the first reason found for it. These reasons form a finite
//! program, which is run here: it names one premise after another, and does no search.

use super::question::{ArgumentFact, Callee, Demand, QuestionId};
use super::{DecisionTable, EntryId, EntryInstance, GOAL};
use crate::base::define_id;
use crate::logic::{Store, Term, Terms};
use crate::search::refutation::{Failures, PathStep, Refutation};
use crate::search::sequent::Sequent;
use foldhash::HashMap;
use index_vec::IndexVec;

define_id!(
    /// A site of [`Witnesses`].
    SiteId
);
define_id!(
    /// A route of [`Witnesses`].
    RouteId
);
define_id!(
    /// A frame of the program that follows the path.
    FrameId
);

/// A reason, unless no reasons are being recorded.
pub type Witness = Option<RouteId>;

/// A demand, a fact or a missing instance, with the reason for it.
#[derive(Clone, Copy)]
pub struct Witnessed<T> {
    pub what: T,
    pub witness: Witness,
}

/// Why an entry makes a demand, or reaches the missing instance: this premise does, by this route.
#[derive(Clone, Copy)]
pub struct ByPremise {
    pub premise: u32,
    pub route: RouteId,
}

/// One round of a dialogue.
pub struct Site {
    pub callee: Callee,
    pub asked: QuestionId,
    /// How many arguments are the application's own.
    pub own: u32,
    /// What those have answered.
    pub facts: Vec<Witnessed<ArgumentFact>>,
}

#[derive(Clone, Copy)]
pub enum Route {
    /// The question at the site is the demand to be reached.
    Arrive,
    /// The callee reaches this demand, or with none the missing instance. Then, if the demand is
    /// on an argument of the application's own, that argument goes on like this.
    Through(Option<Demand>, Witness),
}

/// A site that the path has passed, with the frames that explain the facts about the parameters
/// there and about the extra arguments.
#[derive(Clone, Copy)]
struct Frame {
    site: SiteId,
    parameters: Option<FrameId>,
    extras: Option<FrameId>,
}

/// The entries and premises along a path.
struct Path {
    steps: Vec<(EntryId, u32)>,
    is_whole: bool,
}

#[derive(Default)]
pub struct Witnesses {
    sites: IndexVec<SiteId, Site>,
    routes: IndexVec<RouteId, (SiteId, Route)>,
    /// The reason for each demand of each entry. With no demand, it is for the missing instance.
    answers: HashMap<(EntryId, Option<Demand>), ByPremise>,
}

impl Witnesses {
    pub fn site(&mut self, site: Site) -> SiteId {
        self.sites.push(site)
    }

    pub fn add(&mut self, site: Option<SiteId>, route: Route) -> Witness {
        Some(self.routes.push((site?, route)))
    }

    pub fn note(&mut self, entry: EntryId, demand: Option<Demand>, premise: u32, witness: Witness) {
        if let Some(route) = witness {
            self.answers.insert((entry, demand), ByPremise { premise, route });
        }
    }

    /// The premise by which `entry` makes `demand`, or reaches the missing instance, and how.
    pub fn answer(&self, entry: EntryId, demand: Option<Demand>) -> Option<ByPremise> {
        self.answers.get(&(entry, demand)).copied()
    }

    pub fn route(&self, route: RouteId) -> (&Site, Route) {
        let (site, route) = self.routes[route];
        (&self.sites[site], route)
    }

    fn path(&self, longest: usize) -> Path {
        let mut frames = IndexVec::<FrameId, Frame>::new();
        let mut steps = Vec::new();
        // What to do on arriving: a route, and the frame for its parameters.
        let mut on_arrival = Vec::<(RouteId, Option<FrameId>)>::new();
        let mut next = self.answers[&(GOAL, None)].route;
        let mut parameters = None;
        let mut extras = None;
        // Several frames can pass between one step and the next.
        while steps.len() < longest && frames.len() < longest.saturating_mul(8) {
            let (site, route) = self.routes[next];
            let here = Some(frames.push(Frame { site, parameters, extras }));
            let Route::Through(demand, then) = route else {
                (next, parameters) = on_arrival.pop().expect("a demand is reached only on request");
                extras = here;
                continue;
            };
            on_arrival.extend(then.map(|then| (then, parameters)));
            match (self.sites[site].callee, demand) {
                (Callee::Entry(entry), _) => {
                    let Some(&ByPremise { premise, route }) = self.answers.get(&(entry, demand))
                    else {
                        return Path { steps, is_whole: true };
                    };
                    steps.push((entry, premise));
                    next = route;
                    parameters = here;
                    extras = None;
                }
                (Callee::Parameter(argument), Some(needs)) => {
                    let about = Demand { argument, question: self.sites[site].asked };
                    (next, parameters) =
                        self.reason(&frames, parameters, ArgumentFact { about, needs });
                    extras = here;
                }
                _ => unreachable!(
                    "only an entry can lack an instance, and a hypothesis demands nothing"
                ),
            }
        }
        Path { steps, is_whole: false }
    }

    /// The route by which an argument gave `fact`, and the frame for that route's parameters.
    fn reason(
        &self,
        frames: &IndexVec<FrameId, Frame>,
        parameters: Option<FrameId>,
        mut fact: ArgumentFact,
    ) -> (RouteId, Option<FrameId>) {
        let get = |frame: Option<FrameId>| frames[frame.expect("every argument came from a site")];
        let mut frame = get(parameters);
        while fact.about.argument >= self.sites[frame.site].own {
            fact.about.argument -= self.sites[frame.site].own;
            frame = get(frame.extras);
        }
        let facts = &self.sites[frame.site].facts;
        let witness = facts[facts.partition_point(|known| known.what < fact)].witness;
        (witness.expect("reasons are being recorded"), frame.parameters)
    }
}

pub fn refutation(
    table: &DecisionTable,
    store: &mut Store,
    failures: &mut Failures,
    longest: usize,
) -> Refutation {
    let path = table.witnesses.path(longest);
    let mut sequent = table.target.sequent;
    let mut steps = Vec::new();
    for (entry, premise) in path.steps {
        let EntryInstance { rule, clause } =
            table.entries[entry].instance.expect("it has premises");
        let premises = clause.resolve(store, sequent.atom).expect("the path follows resolution");
        steps.push(PathStep { sequent, axiom: rule.axiom(), premise });
        sequent = Sequent { atom: premises[premise as usize], ..sequent };
    }
    let missing = if path.is_whole { None } else { table.entries[GOAL].missing };
    failures.add_path(steps, sequent, missing.map(|entry| pattern(table, store, entry)))
}

/// The atom `C (T _ … _)` that an entry is about.
fn pattern(table: &DecisionTable, store: &mut Store, entry: EntryId) -> Term {
    let entry = &table.entries[entry];
    let asked = table.questions.get(entry.question);
    let blank = store.constant("_");
    let applied = store.apply(entry.constructor, &Terms::from_elem(blank, asked.arity as usize));
    store.apply(asked.class, &[applied])
}
