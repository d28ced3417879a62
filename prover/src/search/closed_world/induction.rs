//! Writes the lemma of each table: `∀x…. call ⇒ Answer table call`, where private facts list the
//! answers. Cases on those facts then does the unifying. An empty table concludes `False`.
//!
//! Tables that read each other are one induction. Its members are their lemmas, if each premise
//! that reads one is an instance of that call from the start. If not, there is a member for each
//! predicate, `∀x…. P x… ⇒ ∀t. Call group t (P x…) ⇒ Answer t (P x…)`, and private facts list the
//! calls too.

use super::disproof::{
    Disproof, DisproofStep, LemmaId, LemmaProof, OpenProof, applied, values_for,
};
use super::tables::{Continuation, Next, Read, StageId, TableCase, TableId, Tables, pattern};
use super::world::{CaseSource, World, is_kept};
use crate::base::{components, place_in};
use crate::logic::{AxiomId, Clause, Clauses, Node, Store, Term, Terms, Unifiable, Unifier};
use foldhash::HashMap;
use indexmap::{IndexMap, IndexSet};
use std::rc::Rc;

/// What has been written of the tables so far.
pub struct WrittenTables {
    call: Term,
    answer: Term,
    lemmas: HashMap<TableId, LemmaId>,
    /// For each table, the fact of its first answer. The others follow it.
    first_facts: HashMap<TableId, u32>,
}

impl WrittenTables {
    pub fn new(store: &mut Store) -> Self {
        WrittenTables {
            call: store.fresh_constant("Call'"),
            answer: store.fresh_constant("Answer'"),
            lemmas: HashMap::default(),
            first_facts: HashMap::default(),
        }
    }
}

/// The tables that are written together.
#[derive(Default)]
struct TableGroup {
    /// The atom of each member of the induction. There is none if a lone table does not read
    /// itself.
    atoms: Clauses<usize>,
    /// The tables that read each other, each with its member.
    members: IndexMap<TableId, usize>,
    by_predicate: Option<CallFacts>,
}

/// The facts `Call group t call`, which a group has if its members are for predicates.
#[derive(Clone, Copy)]
struct CallFacts {
    /// The constant that names the group.
    name: Term,
    /// The fact for the call of its first table. The others follow it.
    first: u32,
}

/// A private fact that Cases has to allow for, and the stage that follows from it.
#[derive(Clone, Copy)]
struct FactCase {
    fact: u32,
    stage: StageId,
}

/// Where the hypotheses of a case stand. Its kept premises come first.
struct CaseLayout {
    /// The position of each among the premises of its clause.
    premises: Vec<usize>,
    /// For each induction hypothesis, the position of its premise, and its member.
    assumed: Vec<(usize, usize)>,
}

/// A lemma to prove: the hypotheses of a case give its goal, for the reason that starts at `stage`.
struct Task {
    lemma: LemmaId,
    layout: Rc<CaseLayout>,
    stage: StageId,
}

pub struct TableAuthor<'a> {
    pub store: &'a mut Store,
    pub world: &'a World<'a>,
    pub index: &'a Unifiable<AxiomId>,
    pub tables: &'a Tables,
    pub written: &'a mut WrittenTables,
    pub disproof: &'a mut Disproof,
}

impl TableAuthor<'_> {
    /// The lemma of `root`, after those of the tables that it needs.
    pub fn write(&mut self, root: TableId) -> LemmaId {
        let mut needed = IndexSet::new();
        let mut edges = Vec::new();
        if !self.written.lemmas.contains_key(&root) {
            needed.insert(root);
        }
        let mut next = 0;
        while let Some(&table) = needed.get_index(next) {
            let cases = self.tables.tables[table].cases.iter();
            for read in cases.flat_map(|case| self.tables.reads(case.first_stage)) {
                if !self.written.lemmas.contains_key(&read.table) {
                    edges.push((next, place_in(&mut needed, read.table)));
                }
            }
            next += 1;
        }
        for members in components(needed.len(), edges) {
            self.write_group(&IndexSet::from_iter(
                members.into_iter().map(|member| needed[member]),
            ));
        }
        self.written.lemmas[&root]
    }

    fn write_group(&mut self, tables: &IndexSet<TableId>) {
        for &table in tables {
            self.written.first_facts.insert(table, self.disproof.facts.len() as u32);
            for &answer in &self.tables.tables[table].answers {
                let fact = self.answered(table, answer);
                self.disproof.add_fact(self.store.close(fact));
            }
        }
        let mut is_induction = false;
        let mut is_direct = true;
        for &table in tables {
            for case in &self.tables.tables[table].cases {
                let first = case.first_stage;
                for read in self.tables.reads(first).filter(|read| tables.contains(&read.table)) {
                    let premise = self.tables.stages[first].premises[read.position];
                    let call = pattern(self.store, self.tables.tables[read.table].call);
                    is_induction = true;
                    is_direct &=
                        self.store.is_atom(premise) && call.matches(self.store, premise).is_some();
                }
            }
        }
        if is_direct {
            self.write_directly(tables, is_induction);
        } else {
            self.write_by_predicate(tables);
        }
    }

    fn write_directly(&mut self, tables: &IndexSet<TableId>, is_induction: bool) {
        let mut group = TableGroup::default();
        let first = self.disproof.lemmas.next_idx();
        for &table in tables {
            let lemma = self.claim_lemma_of(table);
            if is_induction {
                let atom = self.store.close(self.tables.tables[table].call);
                group.members.insert(table, group.atoms.add(self.store, atom));
                self.disproof.lemmas[lemma].group = Some(first..first + tables.len());
            }
        }
        let mut tasks = Vec::new();
        for table in tables {
            let member = self.written.lemmas[table];
            let mut cases = Vec::new();
            for &TableCase { source, first_stage: stage } in &self.tables.tables[*table].cases {
                let (lemma, layout) =
                    self.claim_case(&group, member, source).expect("it unified before");
                cases.push(lemma);
                tasks.push(Task { lemma, layout, stage });
            }
            self.disproof.lemmas[member].proof = LemmaProof::Cases(cases.into());
        }
        self.prove_all(&group, tasks);
    }

    fn write_by_predicate(&mut self, tables: &IndexSet<TableId>) {
        let name = self.tag(tables[0]);
        let facts = CallFacts { name, first: self.disproof.facts.len() as u32 };
        let mut group = TableGroup { by_predicate: Some(facts), ..TableGroup::default() };
        let mut atoms = IndexSet::new();
        // For each clause, the tables that have a case of it.
        let mut stages = IndexMap::<CaseSource, Vec<FactCase>>::new();
        for &table in tables {
            let call = self.tables.tables[table].call;
            let tag = self.tag(table);
            let fact = self.store.apply(self.written.call, &[name, tag, call]);
            for &TableCase { source, first_stage: stage } in &self.tables.tables[table].cases {
                let fact = self.disproof.facts.len() as u32;
                stages.entry(source).or_default().push(FactCase { fact, stage });
            }
            self.disproof.add_fact(self.store.close(fact));
            group.members.insert(table, place_in(&mut atoms, most_general(self.store, call)));
        }
        let first = self.disproof.lemmas.next_idx();
        for &atom in &atoms {
            let member = self.claim_member(&mut group, atom);
            self.disproof.lemmas[member].group = Some(first..first + atoms.len());
        }
        let mut tasks = Vec::new();
        for (number, &atom) in atoms.iter().enumerate() {
            let mut cases = Vec::new();
            for source in self.world.candidates(self.store, self.index, atom) {
                let Some((case, layout)) = self.claim_case(&group, first + number, source) else {
                    continue;
                };
                cases.push(case);
                // The last hypothesis says which table asks.
                let writer = self.disproof.start(self.store, case);
                let (&asked, others) = writer.hypotheses.split_last().expect("it has that one");
                let own = stages.get(&source).map_or(&[][..], Vec::as_slice);
                let split = self.split(asked, others, writer.goal, own);
                tasks.extend(split.tasks(&layout));
                self.use_split(&split, &writer, &[writer.hypothesis(others.len())]);
                self.disproof.finish(writer);
            }
            self.disproof.lemmas[first + number].proof = LemmaProof::Cases(cases.into());
        }
        self.prove_all(&group, tasks);
        for (&table, &member) in &group.members {
            self.derive_lemma_of(&group, table, first + member);
        }
    }

    /// `∀x…. atom ⇒ ∀t. Call group t atom ⇒ Answer t atom`
    fn claim_member(&mut self, group: &mut TableGroup, atom: Term) -> LemmaId {
        let atom = self.store.renumber(atom, &mut HashMap::default());
        let closed = self.store.generalise(atom);
        let member = group.atoms.add(self.store, closed);
        let consequence = self.consequence(group, member, atom);
        let formula = self.store.implies(&[atom], consequence);
        self.disproof.claim(self.store.generalise(formula))
    }

    /// Proves the lemma of `table` from the member for its predicate.
    fn derive_lemma_of(&mut self, group: &TableGroup, table: TableId, member: LemmaId) {
        let lemma = self.claim_lemma_of(table);
        let writer = self.disproof.start(self.store, lemma);
        let atom = writer.hypotheses[0];
        let values = values_for(self.store, self.disproof.lemmas[member].formula, atom);
        let instance = applied(&values, &[DisproofStep::Lemma(member)], &[&[writer.hypothesis(0)]]);
        let evidence = self.ask_member(group, table, atom, &instance);
        let answered = self.answered(table, atom);
        if answered == writer.goal {
            self.disproof.steps.extend(evidence);
        } else {
            let split = self.split(answered, &[], writer.goal, &[]);
            self.use_split(&split, &writer, &evidence);
        }
        self.disproof.finish(writer);
    }

    /// Evidence of `Answer table atom`, from that of what its member says of `atom`.
    fn ask_member(
        &mut self,
        group: &TableGroup,
        table: TableId,
        atom: Term,
        member: &[DisproofStep],
    ) -> Vec<DisproofStep> {
        let CallFacts { name, first: first_fact } =
            group.by_predicate.expect("only such a member is asked");
        let fact =
            first_fact + group.members.get_index_of(&table).expect("it is in the group") as u32;
        let tag = self.tag(table);
        let called = self.store.apply(self.written.call, &[name, tag, atom]);
        applied(&[tag], member, &[&self.instance_of_fact(fact, called)])
    }

    fn instance_of_fact(&mut self, fact: u32, atom: Term) -> Vec<DisproofStep> {
        let values = values_for(self.store, self.disproof.facts[fact as usize], atom);
        applied(&values, &[DisproofStep::Fact(fact)], &[])
    }

    fn tag(&mut self, table: TableId) -> Term {
        self.store.constant(&format!("Table'{}", table.index()))
    }

    fn answered(&mut self, table: TableId, atom: Term) -> Term {
        let tag = self.tag(table);
        self.store.apply(self.written.answer, &[tag, atom])
    }

    /// What the lemma of `table` says of an instance of its call.
    fn conclusion(&mut self, table: TableId, atom: Term) -> Term {
        if self.tables.tables[table].answers.is_empty() {
            return self.disproof.falsity;
        }
        self.answered(table, atom)
    }

    /// What a member of `group` says of an instance of its atom.
    fn consequence(&mut self, group: &TableGroup, member: usize, atom: Term) -> Term {
        let Some(CallFacts { name, .. }) = group.by_predicate else {
            let (&table, _) = group.members.get_index(member).expect("each table is a member");
            return self.conclusion(table, atom);
        };
        let level = self.store.gens(atom);
        let tag = self.store.eigen(level);
        let called = self.store.apply(self.written.call, &[name, tag, atom]);
        let answered = self.store.apply(self.written.answer, &[tag, atom]);
        let body = self.store.implies(&[called], answered);
        self.store.quantify(&[level], body)
    }

    fn claim_lemma_of(&mut self, table: TableId) -> LemmaId {
        let call = self.tables.tables[table].call;
        let conclusion = self.conclusion(table, call);
        let formula = self.store.implies(&[call], conclusion);
        let lemma = self.disproof.claim(self.store.close(formula));
        self.written.lemmas.insert(table, lemma);
        lemma
    }

    /// Claims what the kernel will ask of the case of `source`, if `member` has one.
    fn claim_case(
        &mut self,
        group: &TableGroup,
        member: LemmaId,
        source: CaseSource,
    ) -> Option<(LemmaId, Rc<CaseLayout>)> {
        let formula = self.disproof.lemmas[member].formula;
        let (premises, consequence) = unified(self.store, formula, self.world.clause(source))?;
        let kept = (0..premises.len()).filter(|&position| is_kept(self.store, premises[position]));
        let mut layout = CaseLayout { premises: kept.collect(), assumed: Vec::new() };
        let mut hypotheses = Terms::from_iter(layout.premises.iter().map(|&at| premises[at]));
        if self.world.is_inductive(source) {
            for &position in &layout.premises {
                let first = self.store.gens(premises[position]);
                let mut next = first;
                let (_, atom) = self.store.open(premises[position], &mut next);
                for found in group.atoms.resolve(self.store, atom) {
                    let assumed = self.consequence(group, found.clause, atom);
                    hypotheses.push(self.store.quantify(&Vec::from_iter(first..next), assumed));
                    layout.assumed.push((position, found.clause));
                }
            }
        }
        let case = self.store.implies(&hypotheses, consequence);
        Some((self.disproof.claim(self.store.generalise(case)), layout.into()))
    }

    fn prove_all(&mut self, group: &TableGroup, mut tasks: Vec<Task>) {
        while let Some(Task { lemma, layout, stage }) = tasks.pop() {
            let writer = self.disproof.start(self.store, lemma);
            let stage = &self.tables.stages[self.tables.skip_idle(stage)];
            match &stage.next {
                Next::Nothing => unreachable!("a table that says nothing has no lemma"),
                &Next::Answer(place) => {
                    let fact = self.written.first_facts[&stage.owner] + place as u32;
                    let evidence = self.instance_of_fact(fact, writer.goal);
                    self.disproof.steps.extend(evidence);
                }
                Next::Read(read) => {
                    let (learnt, evidence) = self.read(group, &layout, &writer, read);
                    if learnt == writer.goal {
                        self.disproof.steps.extend(evidence);
                    } else {
                        let first = self.written.first_facts[&read.table];
                        let fact = |&Continuation { answer, stage }| FactCase {
                            fact: first + answer as u32,
                            stage,
                        };
                        let branches = Vec::from_iter(read.branches.iter().map(fact));
                        let split = self.split(learnt, &writer.hypotheses, writer.goal, &branches);
                        tasks.extend(split.tasks(&layout));
                        self.use_split(&split, &writer, &evidence);
                    }
                }
            }
            self.disproof.finish(writer);
        }
    }

    /// What its table says of the premise that is read, and the evidence for that.
    fn read(
        &mut self,
        group: &TableGroup,
        layout: &CaseLayout,
        writer: &OpenProof,
        read: &Read,
    ) -> (Term, Vec<DisproofStep>) {
        let place = layout.premises.binary_search(&read.position).expect("it is kept");
        let has_variable = |store: &Store, term| store.gens(term) > 0;
        let instance = self.store.arbitrary_instance_with(writer.hypotheses[place], has_variable);
        let instance = instance.expect("it is kept");
        let Some(&member) = group.members.get(&read.table) else {
            let lemma = self.written.lemmas[&read.table];
            let values = values_for(self.store, self.disproof.lemmas[lemma].formula, instance.atom);
            let premise = applied(&instance.values, &[writer.hypothesis(place)], &[]);
            let evidence = applied(&values, &[DisproofStep::Lemma(lemma)], &[&premise]);
            return (self.conclusion(read.table, instance.atom), evidence);
        };
        let assumed = layout.assumed.binary_search(&(read.position, member));
        let place = layout.premises.len() + assumed.expect("the premise is an instance of it");
        let hypothesis = applied(&instance.values, &[writer.hypothesis(place)], &[]);
        if group.by_predicate.is_none() {
            return (self.conclusion(read.table, instance.atom), hypothesis);
        }
        let evidence = self.ask_member(group, read.table, instance.atom, &hypothesis);
        (self.answered(read.table, instance.atom), evidence)
    }

    /// Proves `∀x…. atom ⇒ ∀y…. hypotheses ⇒ goal` by Cases, where `x…` are the variables of
    /// `atom`. `branches` has each private fact that unifies with it, and the stage that follows.
    fn split(
        &mut self,
        atom: Term,
        hypotheses: &[Term],
        goal: Term,
        branches: &[FactCase],
    ) -> Split {
        let hypotheses = if branches.is_empty() { &[] } else { hypotheses };
        let own = self.store.eigenvariables(atom);
        let rest = self.store.implies(hypotheses, goal);
        let mut others = self.store.eigenvariables(rest);
        others.retain(|level| !own.contains(level));
        let rest = self.store.quantify(&others, rest);
        let formula = self.store.implies(&[atom], rest);
        let formula = self.store.quantify(&own, formula);
        let mut cases = Vec::new();
        for &FactCase { fact, stage } in branches {
            let fact = Clause::of(self.store, self.disproof.facts[fact as usize]);
            let (_, case) = unified(self.store, formula, fact).expect("it unified before");
            cases.push((self.disproof.claim(self.store.generalise(case)), stage));
        }
        let lemma = self.disproof.by_cases(formula, cases.iter().map(|&(lemma, _)| lemma));
        let own = own.into_iter().map(|level| self.store.eigen(level)).collect();
        let others = others.into_iter().map(|level| self.store.eigen(level)).collect();
        Split { lemma, own, others, hypotheses: hypotheses.len(), cases }
    }

    /// Ends the proof in hand, given `evidence` for the atom of `split`.
    fn use_split(&mut self, split: &Split, writer: &OpenProof, evidence: &[DisproofStep]) {
        self.disproof.begin_application(&split.others, split.hypotheses);
        self.disproof.steps.extend(applied(
            &split.own,
            &[DisproofStep::Lemma(split.lemma)],
            &[evidence],
        ));
        self.disproof
            .steps
            .extend((0..split.hypotheses).map(|position| writer.hypothesis(position)));
    }
}

/// A lemma that is proved by Cases on private facts.
struct Split {
    lemma: LemmaId,
    /// Its variables `x…` and `y…`.
    own: Terms,
    others: Terms,
    /// How many of the first hypotheses it passes on.
    hypotheses: usize,
    cases: Vec<(LemmaId, StageId)>,
}

impl Split {
    fn tasks(&self, layout: &Rc<CaseLayout>) -> impl Iterator<Item = Task> {
        self.cases.iter().map(|&(lemma, stage)| Task { lemma, layout: Rc::clone(layout), stage })
    }
}

/// `P x…`, for an atom of the predicate `P`.
fn most_general(store: &mut Store, atom: Term) -> Term {
    let (predicate, arguments) = store.spine(atom);
    let unknowns =
        Terms::from_iter((0..arguments.len() as u32).map(|number| store.make(Node::Meta(number))));
    store.apply(predicate, &unknowns)
}

/// `B1θ … Bnθ` and `Mθ`, about eigenvariables, for the lemma `∀x…. A ⇒ M` and a clause whose head
/// unifies with `A`.
fn unified(store: &mut Store, lemma: Term, clause: Clause) -> Option<(Terms, Term)> {
    let mut unifier = Unifier::default();
    let (count, body) = store.strip(lemma);
    let lemma = unifier.fresh_instance(store, count, body);
    let Node::Implies(atom, consequence) = store.node(lemma) else {
        unreachable!("it has a premise")
    };
    let clause = unifier.fresh_instance(store, clause.variables, clause.body);
    let (premises, head) = store.premises(clause);
    unifier.unify(store, head, atom).ok()?;
    let mut numbers = HashMap::default();
    let mut solve = |formula| {
        let solved = unifier.solved(store, formula);
        if store.has_meta(solved) { store.renumber(solved, &mut numbers) } else { solved }
    };
    Some((premises.into_iter().map(&mut solve).collect(), solve(consequence)))
}
