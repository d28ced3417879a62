//! The tables of a small certificate, right or wrong, in a form that can be edited.

use crate::certify::{children, proofs_by_theorem};
use corec_certs::{Axiom, ByCases, Certificate, Group, Node, Step, Theorem};

/// No table here has 2^16 entries. So the low bits of an index say which entry is meant, and any
/// higher bits are a fault that editing has to keep.
const ENTRY_BITS: u32 = 0xFFFF;

#[derive(Clone, Default)]
pub struct SampleDraft {
    /// Each with its line feed, and in any order until `sort_names`.
    pub names: Vec<String>,
    pub nodes: Vec<Node>,
    pub axioms: Vec<Axiom>,
    pub theorems: Vec<Theorem>,
    /// The steps of each theorem, and then any that are left over.
    pub proofs: Vec<Vec<Step>>,
    pub goals: Vec<u32>,
    pub inductive: Vec<u32>,
    pub private: Vec<u32>,
    pub by_cases: Vec<ByCases>,
    pub refuted: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum DraftTable {
    Names,
    Nodes,
    Axioms,
    Theorems,
}

/// Where the format has an index.
#[derive(Clone, Copy, PartialEq)]
pub enum IndexSite {
    ConstantName,
    AxiomName,
    TheoremName,
    Child,
    AxiomFormula,
    TheoremFormula,
    AbsStep,
    InstStep,
    MuStep,
    AxiomStep,
    /// As inductive, or as private.
    Mark,
    TheoremStep,
    /// As proved, or as refuted.
    Goal,
    ByCases,
    Case,
    HypothesisStep,
}

impl IndexSite {
    pub fn is_declared_name(self) -> bool {
        matches!(self, IndexSite::AxiomName | IndexSite::TheoremName)
    }

    pub fn table(self) -> Option<DraftTable> {
        use IndexSite::*;
        match self {
            ConstantName | AxiomName | TheoremName => Some(DraftTable::Names),
            Child | AxiomFormula | TheoremFormula | AbsStep | InstStep | MuStep => {
                Some(DraftTable::Nodes)
            }
            AxiomStep | Mark => Some(DraftTable::Axioms),
            TheoremStep | Goal | ByCases | Case => Some(DraftTable::Theorems),
            HypothesisStep => None,
        }
    }
}

impl From<&Certificate> for SampleDraft {
    fn from(tables: &Certificate) -> Self {
        SampleDraft {
            names: tables.names.split_inclusive('\n').map(String::from).collect(),
            nodes: tables.nodes.clone(),
            axioms: tables.axioms.clone(),
            theorems: tables.theorems.clone(),
            proofs: proofs_by_theorem(tables).into_iter().map(Vec::from).collect(),
            goals: tables.goals.clone(),
            inductive: tables.inductive.clone(),
            private: tables.private.clone(),
            by_cases: tables.by_cases.clone(),
            refuted: tables.refuted.clone(),
        }
    }
}

impl SampleDraft {
    pub fn tables(&self) -> Certificate {
        let mut tables = Certificate::default();
        tables.names = self.names.concat();
        tables.nodes = self.nodes.clone();
        tables.axioms = self.axioms.clone();
        tables.steps = self.proofs.concat();
        tables.theorems = self.theorems.clone();
        tables.goals = self.goals.clone();
        tables.inductive = self.inductive.clone();
        tables.private = self.private.clone();
        tables.by_cases = self.by_cases.clone();
        tables.refuted = self.refuted.clone();
        tables
    }

    pub fn len(&self, table: DraftTable) -> u32 {
        let count = match table {
            DraftTable::Names => self.names.len(),
            DraftTable::Nodes => self.nodes.len(),
            DraftTable::Axioms => self.axioms.len(),
            DraftTable::Theorems => self.theorems.len(),
        };
        count as u32
    }

    pub fn name(&mut self, name: &str) -> u32 {
        intern(&mut self.names, format!("{name}\n"))
    }

    /// `stem` and a number, which no name is yet.
    pub fn fresh_name(&mut self, stem: &str) -> u32 {
        let mut names = (self.names.len()..).map(|number| format!("{stem}{number}\n"));
        let name = names.find(|name| !self.names.contains(name)).expect("numbers do not end");
        intern(&mut self.names, name)
    }

    pub fn node(&mut self, node: Node) -> u32 {
        intern(&mut self.nodes, node)
    }

    pub fn constant(&mut self, name: &str) -> u32 {
        let name = self.name(name);
        self.node(Node::Const(name))
    }

    /// Adds an axiom, and returns the step that cites it.
    pub fn assume(&mut self, formula: u32) -> Step {
        let name = self.fresh_name("w");
        self.axioms.push(Axiom { name, formula });
        Step::Axiom(self.len(DraftTable::Axioms) - 1)
    }

    /// Adds a theorem that has no name, and returns its index.
    pub fn claim(&mut self, formula: u32, bound: u64, proof: Vec<Step>) -> u32 {
        self.theorems.push(Theorem { name: None, formula, bound, group: Group::Alone });
        self.proofs.push(proof);
        self.len(DraftTable::Theorems) - 1
    }

    /// `None` if the theorem is not by Cases.
    pub fn cases(&self, theorem: u32) -> Option<&[u32]> {
        self.by_cases.iter().find(|row| row.theorem == theorem).map(|row| &row.cases[..])
    }

    pub fn make_goal(&mut self, theorem: u32) {
        if self.theorems[theorem as usize].name.is_none() {
            self.theorems[theorem as usize].name = Some(self.fresh_name("p"));
        }
        self.goals.push(theorem);
    }

    /// Every index that stands at `site`.
    pub fn indices_at(&mut self, site: IndexSite) -> Vec<&mut u32> {
        let at_site = self.indices().into_iter().filter(|&(own, _)| own == site);
        at_site.map(|(_, index)| index).collect()
    }

    /// Every index, with where it stands.
    pub fn indices(&mut self) -> Vec<(IndexSite, &mut u32)> {
        let mut found = Vec::new();
        for node in &mut self.nodes {
            match node {
                Node::Const(name) => found.push((IndexSite::ConstantName, name)),
                Node::Bound(_) | Node::Eigen(_) => {}
                Node::App(left, right) | Node::Implies(left, right) => {
                    found.extend([(IndexSite::Child, left), (IndexSite::Child, right)]);
                }
                Node::Forall(body) => found.push((IndexSite::Child, body)),
            }
        }
        for Axiom { name, formula } in &mut self.axioms {
            found.extend([(IndexSite::AxiomName, name), (IndexSite::AxiomFormula, formula)]);
        }
        for step in self.proofs.iter_mut().flatten() {
            match step {
                Step::Axiom(index) => found.push((IndexSite::AxiomStep, index)),
                Step::Theorem(index) => found.push((IndexSite::TheoremStep, index)),
                Step::Hypothesis(index) => found.push((IndexSite::HypothesisStep, index)),
                Step::Abs(formula) => found.push((IndexSite::AbsStep, formula)),
                Step::Inst(term) => found.push((IndexSite::InstStep, term)),
                Step::Mu(formula) => found.push((IndexSite::MuStep, formula)),
                Step::App | Step::Gen => {}
            }
        }
        for Theorem { name, formula, .. } in &mut self.theorems {
            found.extend(name.as_mut().map(|name| (IndexSite::TheoremName, name)));
            found.push((IndexSite::TheoremFormula, formula));
        }
        for ByCases { theorem, cases, .. } in &mut self.by_cases {
            found.push((IndexSite::ByCases, theorem));
            found.extend(cases.iter_mut().map(|case| (IndexSite::Case, case)));
        }
        let goals = self.goals.iter_mut().chain(&mut self.refuted);
        found.extend(goals.map(|goal| (IndexSite::Goal, goal)));
        let marks = self.inductive.iter_mut().chain(&mut self.private);
        found.extend(marks.map(|axiom| (IndexSite::Mark, axiom)));
        found
    }

    /// Makes every index of an entry `i` of `table` that of the entry `new(i)`.
    pub fn renumber(&mut self, table: DraftTable, new: impl Fn(u32) -> u32) {
        for (site, index) in self.indices() {
            if site.table() == Some(table) {
                *index = (*index & !ENTRY_BITS) | new(*index & ENTRY_BITS);
            }
        }
    }

    /// Keeps these entries of `table`, in this order. The others stop being goals, and lose their
    /// marks.
    pub fn arrange(&mut self, table: DraftTable, order: &[u32]) {
        let old_count = self.len(table);
        let mut places = vec![None; old_count as usize];
        for (place, &entry) in (0..).zip(order) {
            places[entry as usize] = Some(place);
        }
        let stays = |index: &u32| places.get((index & ENTRY_BITS) as usize) != Some(&None);
        match table {
            DraftTable::Names => self.names = selected(&self.names, order),
            DraftTable::Nodes => self.nodes = selected(&self.nodes, order),
            DraftTable::Axioms => {
                self.axioms = selected(&self.axioms, order);
                self.inductive.retain(stays);
                self.private.retain(stays);
            }
            DraftTable::Theorems => {
                let left_over = self.proofs.split_off(old_count as usize);
                self.proofs = [selected(&self.proofs, order), left_over].concat();
                self.theorems = selected(&self.theorems, order);
                self.goals.retain(stays);
                self.refuted.retain(stays);
                self.by_cases.retain(|row| stays(&row.theorem));
            }
        }
        // An index that points at nothing stays as far past the end.
        let past_the_end = |entry: u32| order.len() as u32 + entry.saturating_sub(old_count);
        let place = |entry: u32| places.get(entry as usize).copied().flatten();
        self.renumber(table, |entry| place(entry).unwrap_or(past_the_end(entry)));
    }

    pub fn sort_names(&mut self) {
        let mut order = Vec::from_iter(0..self.len(DraftTable::Names));
        order.sort_by_key(|&name| self.names[name as usize].trim_end_matches('\n'));
        self.arrange(DraftTable::Names, &order);
    }

    /// The entries of `table` that nothing refers to. A mark does not count.
    pub fn unused(&mut self, table: DraftTable) -> Vec<u32> {
        let mut is_used = vec![false; self.len(table) as usize];
        for (site, index) in self.indices() {
            if site.table() == Some(table)
                && site != IndexSite::Mark
                && let Some(slot) = is_used.get_mut((*index & ENTRY_BITS) as usize)
            {
                *slot = true;
            }
        }
        (0..self.len(table)).filter(|&entry| !is_used[entry as usize]).collect()
    }

    pub fn remove(&mut self, table: DraftTable, entries: &[u32]) {
        let order = Vec::from_iter((0..self.len(table)).filter(|entry| !entries.contains(entry)));
        self.arrange(table, &order);
    }

    /// Removes the entries of `table` that nothing needs.
    pub fn sweep(&mut self, table: DraftTable) {
        let unused =
            if table == DraftTable::Nodes { self.unreachable_nodes() } else { self.unused(table) };
        self.remove(table, &unused);
    }

    fn unreachable_nodes(&mut self) -> Vec<u32> {
        let mut todo = Vec::new();
        for (site, index) in self.indices() {
            if site.table() == Some(DraftTable::Nodes) && site != IndexSite::Child {
                todo.push(*index);
            }
        }
        let mut is_reached = vec![false; self.nodes.len()];
        while let Some(index) = todo.pop() {
            let entry = (index & ENTRY_BITS) as usize;
            if is_reached.get(entry) == Some(&false) {
                is_reached[entry] = true;
                todo.extend(children(self.nodes[entry]));
            }
        }
        (0..self.len(DraftTable::Nodes)).filter(|&node| !is_reached[node as usize]).collect()
    }

    /// Adds all of `other` at the end of each table. Names and nodes that both have are shared.
    pub fn append(&mut self, mut other: SampleDraft) {
        let names = Vec::from_iter(other.names.drain(..).map(|name| intern(&mut self.names, name)));
        other.renumber(DraftTable::Names, |name| names[name as usize]);
        let nodes = self.intern_nodes(&other.nodes);
        other.renumber(DraftTable::Nodes, |node| nodes[node as usize]);
        for table in [DraftTable::Axioms, DraftTable::Theorems] {
            other.renumber(table, |entry| entry + self.len(table));
        }
        self.axioms.extend(other.axioms);
        self.theorems.extend(other.theorems);
        self.proofs.extend(other.proofs);
        self.goals.extend(other.goals);
        self.inductive.extend(other.inductive);
        self.private.extend(other.private);
        self.by_cases.extend(other.by_cases);
        self.refuted.extend(other.refuted);
    }

    /// For each node of another table, its index here.
    pub fn intern_nodes(&mut self, nodes: &[Node]) -> Vec<u32> {
        let mut places = Vec::new();
        for &node in nodes {
            let place = |child: u32| places.get(child as usize).copied().unwrap_or(child);
            let copy = match node {
                Node::App(left, right) => Node::App(place(left), place(right)),
                Node::Implies(left, right) => Node::Implies(place(left), place(right)),
                Node::Forall(body) => Node::Forall(place(body)),
                leaf => leaf,
            };
            places.push(self.node(copy));
        }
        places
    }
}

fn intern<T: PartialEq>(table: &mut Vec<T>, entry: T) -> u32 {
    let place = table.iter().position(|other| *other == entry).unwrap_or_else(|| {
        table.push(entry);
        table.len() - 1
    });
    place as u32
}

fn selected<T: Clone>(table: &[T], order: &[u32]) -> Vec<T> {
    order.iter().map(|&entry| table[entry as usize].clone()).collect()
}
