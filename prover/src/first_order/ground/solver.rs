//! A propositional solver that learns from conflicts, and keeps how it derived each thing.
//!
//! It works as a tableau does: it looks only at the nogoods whose guard has become *relevant*, so
//! the branch that it ends on holds little besides what a search for instances should look at.

use crate::base::define_id;
use index_vec::IndexVec;
use smallvec::SmallVec;

/// After so many conflicts, what was learned lately is satisfied first.
const PATIENCE: usize = 50;
/// How many of the latest lessons that looks at.
const RECENT: usize = 200;

define_id!(
    /// A nogood of a [`GroundSolver`].
    NogoodId
);

/// A variable, or its negation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signed(u32);

impl Signed {
    pub fn variable(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_positive(self) -> bool {
        self.0.is_multiple_of(2)
    }

    pub fn complement(self) -> Signed {
        Signed(self.0 ^ 1)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

/// Literals that cannot all be true. The first two are watched.
pub type Members = SmallVec<[Signed; 4]>;

/// `literal` is true, since all members of `reason` but its complement are.
#[derive(Clone, Copy)]
pub struct Propagation {
    pub literal: Signed,
    pub reason: NogoodId,
}

/// What has been established for good.
pub enum Event {
    Fixed(Propagation),
    /// Given the members of `nogood`, `chain` makes all those of `conflict` true.
    Learned {
        nogood: NogoodId,
        chain: Vec<Propagation>,
        conflict: NogoodId,
    },
}

pub enum Pause {
    /// With no decision made, all the members of this nogood are true.
    Refuted(NogoodId),
    /// This literal is relevant for the first time, so the nogoods that it guards are wanted.
    Expand(Signed),
    /// Every relevant nogood has a false member.
    Open,
    Spent,
}

#[derive(Clone, Default)]
struct Variable {
    value: Option<bool>,
    previous_value: Option<bool>,
    level: usize,
    reason: Option<NogoodId>,
    activity: f64,
}

#[derive(Clone, Default)]
struct Occurrences {
    watching: Vec<NogoodId>,
    guarded: Vec<NogoodId>,
    is_relevant: bool,
    is_expanded: bool,
}

/// How far each list had been worked through.
#[derive(Clone, Copy, Default)]
struct Cursors {
    propagated: usize,
    expanded: usize,
    /// The agenda is gone through twice: for what needs no decision, and then for the rest.
    looked_at: usize,
    decided: usize,
}

struct BeforeDecision {
    relevant: usize,
    agenda: usize,
    progress: Cursors,
}

enum SolverState {
    Satisfied { false_member: Signed },
    Conflict,
    Unit { member: Signed },
    Undecided { best_member: Signed },
}

#[derive(Default)]
pub struct GroundSolver {
    pub nogoods: IndexVec<NogoodId, Members>,
    pub events: Vec<Event>,
    /// The true literals that something given calls for.
    pub relevant: Vec<Signed>,
    pub work: u64,
    variables: Vec<Variable>,
    occurrences: Vec<Occurrences>,
    trail: Vec<Signed>,
    /// The nogoods whose guard is relevant.
    agenda: Vec<NogoodId>,
    /// New nogoods, which the watches may not notice.
    unchecked: Vec<NogoodId>,
    lessons: Vec<NogoodId>,
    progress: Cursors,
    decisions: Vec<BeforeDecision>,
}

impl GroundSolver {
    /// The positive literal of a new variable.
    pub fn variable(&mut self) -> Signed {
        self.variables.push(Variable::default());
        self.occurrences.resize(2 * self.variables.len(), Occurrences::default());
        Signed(2 * (self.variables.len() as u32 - 1))
    }

    pub fn value(&self, literal: Signed) -> Option<bool> {
        self.variables[literal.variable()].value.map(|value| value == literal.is_positive())
    }

    /// A nogood that only propagates, until it is given a guard.
    pub fn add(&mut self, mut members: Members) -> NogoodId {
        members.sort_unstable();
        members.dedup();
        // Watch those that are not true, or else those that became true last.
        members.sort_by_key(|&member| match self.value(member) {
            Some(true) => usize::MAX - self.variables[member.variable()].level,
            _ => 0,
        });
        let id = self.nogoods.next_idx();
        if let [first, second, ..] = members[..] {
            self.occurrences[first.index()].watching.push(id);
            self.occurrences[second.index()].watching.push(id);
        }
        self.work += 4 + members.len() as u64;
        self.unchecked.push(id);
        self.nogoods.push(members)
    }

    /// Whenever `guard` is relevant, the nogood needs a false member. With none, it always does.
    pub fn guard(&mut self, nogood: NogoodId, guard: Option<Signed>) {
        if let Some(guard) = guard {
            self.occurrences[guard.index()].guarded.push(nogood);
        }
        if guard.is_none_or(|guard| self.occurrences[guard.index()].is_relevant) {
            self.agenda.push(nogood);
        }
    }

    /// Takes back every decision. The same ones are preferred next time.
    pub fn restart(&mut self) {
        self.backtrack(0);
    }

    /// Goes on until `work` passes `deadline`, at the most.
    pub fn run(&mut self, deadline: u64) -> Pause {
        while self.work <= deadline {
            let conflict = match self.propagate() {
                Some(conflict) => Some(conflict),
                None => match self.next_unexpanded() {
                    Some(literal) => return Pause::Expand(literal),
                    None if self.progress.decided == self.agenda.len() => return Pause::Open,
                    None => self.advance(),
                },
            };
            if let Some(conflict) = conflict {
                let levels = self.nogoods[conflict].iter().map(|&member| self.level(member));
                self.backtrack(levels.max().unwrap_or(0));
                if self.decisions.is_empty() {
                    return Pause::Refuted(conflict);
                }
                self.learn(conflict);
            }
        }
        Pause::Spent
    }

    fn level(&self, literal: Signed) -> usize {
        self.variables[literal.variable()].level
    }

    fn assign(&mut self, literal: Signed, reason: Option<NogoodId>) {
        let variable = &mut self.variables[literal.variable()];
        variable.value = Some(literal.is_positive());
        variable.level = self.decisions.len();
        variable.reason = reason;
        self.trail.push(literal);
        if let (Some(reason), true) = (reason, self.decisions.is_empty()) {
            self.events.push(Event::Fixed(Propagation { literal, reason }));
        }
    }

    fn state(&mut self, nogood: NogoodId) -> SolverState {
        self.work += self.nogoods[nogood].len() as u64;
        let solver = &*self;
        let members = solver.nogoods[nogood].iter().copied();
        let with = |value| members.clone().filter(move |&member| solver.value(member) == value);
        let is_old = |member: Signed| self.occurrences[member.complement().index()].is_relevant;
        if let Some(first) = with(Some(false)).next() {
            let false_member = with(Some(false)).find(|&member| is_old(member)).unwrap_or(first);
            return SolverState::Satisfied { false_member };
        }
        let rank = |member: Signed| {
            let variable = &self.variables[member.variable()];
            (variable.previous_value == Some(!member.is_positive()), variable.activity)
        };
        let best =
            with(None).reduce(|best, next| if rank(next) > rank(best) { next } else { best });
        match best {
            None => SolverState::Conflict,
            Some(member) if with(None).nth(1).is_none() => SolverState::Unit { member },
            Some(best_member) => SolverState::Undecided { best_member },
        }
    }

    /// Returns a conflict, if there is one.
    fn propagate(&mut self) -> Option<NogoodId> {
        while let Some(nogood) = self.unchecked.pop() {
            match self.state(nogood) {
                SolverState::Conflict => return Some(nogood),
                SolverState::Unit { member } => self.assign(member.complement(), Some(nogood)),
                _ => {}
            }
        }
        while let Some(&literal) = self.trail.get(self.progress.propagated) {
            self.progress.propagated += 1;
            let mut conflict = None;
            let mut watching = std::mem::take(&mut self.occurrences[literal.index()].watching);
            watching.retain(|&nogood| {
                conflict.is_some() || self.keeps_watching(nogood, literal, &mut conflict)
            });
            self.occurrences[literal.index()].watching = watching;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// `literal` has become true. The nogood moves its watch, propagates, or is the `conflict`.
    fn keeps_watching(
        &mut self,
        nogood: NogoodId,
        literal: Signed,
        conflict: &mut Option<NogoodId>,
    ) -> bool {
        self.work += 1;
        if self.nogoods[nogood][0] == literal {
            self.nogoods[nogood].swap(0, 1);
        }
        let other = self.nogoods[nogood][0];
        if self.value(other) == Some(false) {
            return true;
        }
        let rest = &self.nogoods[nogood][2..];
        let place = rest.iter().position(|&member| self.value(member) != Some(true));
        self.work += place.unwrap_or(rest.len()) as u64 / 4;
        match place {
            Some(place) => {
                self.occurrences[rest[place].index()].watching.push(nogood);
                self.nogoods[nogood].swap(1, place + 2);
                return false;
            }
            None if self.value(other).is_none() => self.assign(other.complement(), Some(nogood)),
            None => *conflict = Some(nogood),
        }
        true
    }

    fn next_unexpanded(&mut self) -> Option<Signed> {
        while let Some(&literal) = self.relevant.get(self.progress.expanded) {
            self.progress.expanded += 1;
            if !std::mem::replace(&mut self.occurrences[literal.index()].is_expanded, true) {
                return Some(literal);
            }
        }
        None
    }

    /// Takes one step through the agenda. Returns a conflict, if it meets one.
    fn advance(&mut self) -> Option<NogoodId> {
        let may_decide = self.progress.looked_at == self.agenda.len();
        let Cursors { looked_at, decided, .. } = self.progress;
        let nogood = self.agenda[if may_decide { decided } else { looked_at }];
        match self.state(nogood) {
            SolverState::Conflict => return Some(nogood),
            SolverState::Unit { member } => self.assign(member.complement(), Some(nogood)),
            SolverState::Undecided { best_member } if may_decide => self.decide(best_member),
            SolverState::Undecided { .. } => self.progress.looked_at += 1,
            SolverState::Satisfied { false_member } => {
                self.make_relevant(false_member.complement());
                *(if may_decide {
                    &mut self.progress.decided
                } else {
                    &mut self.progress.looked_at
                }) += 1;
            }
        }
        None
    }

    fn make_relevant(&mut self, literal: Signed) {
        let occurrences = &mut self.occurrences[literal.index()];
        if !std::mem::replace(&mut occurrences.is_relevant, true) {
            self.relevant.push(literal);
            self.agenda.extend(&occurrences.guarded);
        }
    }

    /// Makes `member` false, or in a hard problem a member of a recent lesson.
    fn decide(&mut self, mut member: Signed) {
        for place in (PATIENCE..self.lessons.len()).rev().take(RECENT) {
            if let SolverState::Undecided { best_member } = self.state(self.lessons[place]) {
                member = best_member;
                break;
            }
        }
        self.decisions.push(BeforeDecision {
            relevant: self.relevant.len(),
            agenda: self.agenda.len(),
            progress: self.progress,
        });
        self.assign(member.complement(), None);
    }

    fn backtrack(&mut self, level: usize) {
        let Some(decision) = self.decisions.drain(level..).next() else { return };
        self.progress = decision.progress;
        for literal in self.trail.drain(self.progress.propagated..) {
            let variable = &mut self.variables[literal.variable()];
            variable.previous_value = variable.value.take();
        }
        for literal in self.relevant.drain(decision.relevant..) {
            self.occurrences[literal.index()].is_relevant = false;
        }
        self.agenda.truncate(decision.agenda);
    }

    /// Resolves `conflict` back to the one literal of the latest level that is enough to cause it.
    fn learn(&mut self, conflict: NogoodId) {
        let level = self.decisions.len();
        let weight = (self.lessons.len() + 1) as f64;
        let mut seen = foldhash::HashSet::default();
        let mut members = Members::new();
        let mut chain = Vec::new();
        let mut unresolved = 0;
        let mut trail = self.trail.iter().rev();
        let mut reason = conflict;
        let last = loop {
            self.work += 2 * self.nogoods[reason].len() as u64;
            for &member in &self.nogoods[reason] {
                let variable = &mut self.variables[member.variable()];
                if variable.level == 0 || !seen.insert(member.variable()) {
                    continue;
                }
                variable.activity += weight * weight;
                if variable.level == level { unresolved += 1 } else { members.push(member) }
            }
            let latest = trail.find(|literal| seen.contains(&literal.variable()));
            let literal = *latest.expect("a member of this level is on the trail");
            unresolved -= 1;
            match self.variables[literal.variable()].reason {
                Some(next) if unresolved > 0 => reason = next,
                _ => break literal,
            }
            chain.push(Propagation { literal, reason });
        };
        chain.reverse();
        self.backtrack(members.iter().map(|&member| self.level(member)).max().unwrap_or(0));
        members.push(last);
        let nogood = self.add(members);
        self.lessons.push(nogood);
        self.events.push(Event::Learned { nogood, chain, conflict });
    }
}
