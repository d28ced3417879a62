//! The path from the goal to a missing instance.
//!
//! The table knows that there is one, but it may be exponentially long, among exponentially many
//! others. So each demand records the first reason found for it. These reasons form a finite
//! program, which is run here: it names one premise after another, and does no search.

use super::evaluate::Callee;
use super::question::{Demand, Fact, Question};
use super::{GOAL, Table};
use crate::logic::{Store, Term, Terms};
use crate::search::derivation::{Branch, Failure, Refutation};
use crate::search::sequent::Sequent;
use foldhash::HashMap;

/// An index into [`Witnesses::routes`], unless no reasons are being recorded.
pub type Witness = u32;
const UNRECORDED: Witness = u32::MAX;

/// One round of a dialogue.
pub struct Site {
    pub callee: Callee,
    pub asked: Question,
    /// How many arguments are the application's own, and the reasons for the facts about them.
    pub own: u32,
    pub facts: Vec<(Fact, Witness)>,
}

#[derive(Clone, Copy)]
pub enum Route {
    /// The question at the site is the demand to be reached.
    Arrive,
    /// The callee reaches this demand, or with none the missing instance. Then, if the demand is
    /// on an argument of the application's own, that argument goes on like this.
    Through(Option<Demand>, Option<Witness>),
}

#[derive(Default)]
pub struct Witnesses {
    sites: Vec<Site>,
    routes: Vec<(usize, Route)>,
    /// For each entry and demand in its answer: the premise that makes it, and how.
    answers: HashMap<(u32, Option<Demand>), (u32, Witness)>,
}

impl Witnesses {
    pub fn site(&mut self, site: Site) -> usize {
        self.sites.push(site);
        self.sites.len() - 1
    }

    pub fn add(&mut self, site: Option<usize>, route: Route) -> Witness {
        let Some(site) = site else { return UNRECORDED };
        self.routes.push((site, route));
        self.routes.len() as Witness - 1
    }

    pub fn note(&mut self, entry: u32, demand: Option<Demand>, premise: u32, witness: Witness) {
        if witness != UNRECORDED {
            self.answers.insert((entry, demand), (premise, witness));
        }
    }

    /// The entries and premises along the path, and whether it was followed to its end.
    fn path(&self, longest: usize) -> (Vec<(u32, u32)>, bool) {
        const NONE: usize = usize::MAX;
        // A frame is a site that was passed, with the frames that explain the facts about the
        // parameters there and about the extra arguments.
        let mut frames = Vec::<(usize, usize, usize)>::new();
        // What to do on arriving: a witness, and the frame for its parameters.
        let mut on_arrival = Vec::<(Witness, usize)>::new();
        let (mut witness, mut parameters, mut extras) = (self.answers[&(GOAL, None)].1, NONE, NONE);
        let mut path = Vec::new();
        while path.len() < longest && frames.len() < longest.saturating_mul(8) {
            let (site, route) = self.routes[witness as usize];
            frames.push((site, parameters, extras));
            let (here, Site { callee, asked, .. }) = (frames.len() - 1, &self.sites[site]);
            let Route::Through(demand, then) = route else {
                (witness, parameters) =
                    on_arrival.pop().expect("a demand is reached only on request");
                extras = here;
                continue;
            };
            on_arrival.extend(then.map(|then| (then, parameters)));
            match (*callee, demand) {
                (Callee::Entry(entry), _) => {
                    let Some(&(premise, next)) = self.answers.get(&(entry, demand)) else {
                        return (path, true);
                    };
                    path.push((entry, premise));
                    (witness, parameters, extras) = (next, here, NONE);
                }
                (Callee::Parameter(argument), Some(needs)) => {
                    let mut fact = Fact { about: Demand { argument, question: *asked }, needs };
                    let mut frame = frames[parameters];
                    while fact.about.argument >= self.sites[frame.0].own {
                        fact.about.argument -= self.sites[frame.0].own;
                        frame = frames[frame.2];
                    }
                    let facts = &self.sites[frame.0].facts;
                    let reason = facts[facts.partition_point(|known| known.0 < fact)].1;
                    (witness, parameters, extras) = (reason, frame.1, here);
                }
                _ => unreachable!(
                    "only an entry can lack an instance, and a hypothesis demands nothing"
                ),
            }
        }
        (path, false)
    }
}

pub fn refutation(table: &Table, store: &mut Store, longest: usize) -> Refutation {
    let (path, complete) = table.witnesses.path(longest);
    let (mut sequent, mut failures) = (table.target.sequent, Vec::new());
    for (entry, premise) in path {
        let (rule, clause) = table.entries[entry as usize].instance.expect("it has premises");
        let bindings = clause.matches(store, sequent.atom).expect("the path follows resolution");
        let atom = clause.premises(store, &bindings, sequent.atom)[premise as usize];
        let branches = vec![Branch { rule, premise, next: failures.len() as u32 + 1 }];
        failures.push(Failure { sequent, branches, circular: false });
        sequent = Sequent { atom, ..sequent };
    }
    failures.push(Failure { sequent, branches: Vec::new(), circular: false });
    let missing = table.entries[GOAL as usize].missing.filter(|_| !complete);
    Refutation { failures, distant_end: missing.map(|entry| pattern(table, store, entry)) }
}

/// `C (T _ … _)`
fn pattern(table: &Table, store: &mut Store, entry: u32) -> Term {
    let entry = &table.entries[entry as usize];
    let (asked, blank) = (table.questions.get(entry.question), store.constant("_"));
    let applied = store.apply(entry.constructor, &Terms::from_elem(blank, asked.arity as usize));
    store.apply(asked.class, &[applied])
}
