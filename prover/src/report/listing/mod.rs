//! The rows of any certificate, as far as it decodes, with the one that the kernel rejects marked.

mod formulas;
mod salvage;

use crate::certify::{StepWalk, Surroundings, ask_kernel, children, proofs_by_theorem};
use corec_certs::{Certificate, Group, Node, Step, Theorem};
use corec_kernel::{Code, Error};
use formulas::NodePrinter;
use salvage::{Damage, Salvaged, salvage};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// The most rows that are shown of one table.
const MOST_ROWS: usize = 10_000;
/// Steps that lie deeper are indented no further.
const DEEPEST: usize = 30;

struct Lister<'a> {
    tables: &'a Certificate,
    printer: NodePrinter<'a>,
    error: Option<Error>,
    text: String,
    /// The rows that have been left out since the latest line.
    omitted: usize,
}

/// The rows of `bytes`. The text is empty if they were never a certificate.
pub fn listing(bytes: &[u8]) -> String {
    let Some(Salvaged { tables, stop }) = salvage(bytes) else { return String::new() };
    let mut listing = Lister {
        tables: &tables,
        printer: NodePrinter::new(&tables),
        error: ask_kernel(bytes).err(),
        text: String::new(),
        omitted: 0,
    };
    listing.names_and_nodes();
    listing.axioms();
    listing.theorems();
    if stop.is_none() || !tables.goals.is_empty() {
        listing.numbers("goals", &tables.goals);
    }
    let by_cases = Vec::from_iter(tables.by_cases.iter().map(|row| row.theorem));
    for (table, numbers) in [
        ("inductive", &tables.inductive),
        ("private", &tables.private),
        ("by cases", &by_cases),
        ("refuted", &tables.refuted),
    ] {
        if !numbers.is_empty() {
            listing.numbers(table, numbers);
        }
    }
    if let Some(Damage { table, offset }) = stop {
        listing.line(&format!("the {table} do not decode from byte {offset} on"), true);
    }
    listing.text
}

impl Lister<'_> {
    /// Lists all names and nodes if the fault may be there, and otherwise those that no row shows.
    fn names_and_nodes(&mut self) {
        let is_about_tables = |error: &Error| {
            let is_about_file = matches!(
                error.code,
                Code::BadMagic | Code::BadVersion | Code::BadChecksum | Code::BadEncoding
            );
            error.theorem.is_none() && !is_about_file
        };
        let shows_all = self.error.as_ref().is_some_and(is_about_tables);
        let used = if shows_all { Referenced::default() } else { Referenced::by(self.tables) };
        let names = (0..self.printer.names.len() as u32).filter(|name| !used.names.contains(name));
        self.table("name", names, |listing, name| listing.printer.name(name));
        let nodes = (0..self.tables.nodes.len() as u32).filter(|node| !used.nodes.contains(node));
        self.table("node", nodes, |listing, node| {
            format!("{:?} = {}", listing.tables.nodes[node as usize], listing.printer.formula(node))
        });
    }

    fn axioms(&mut self) {
        let inductive = HashSet::<&u32>::from_iter(&self.tables.inductive);
        self.table("axiom", 0..self.tables.axioms.len() as u32, |listing, index| {
            let axiom = listing.tables.axioms[index as usize];
            let name = listing.printer.name(axiom.name);
            let mark = if inductive.contains(&index) { "  (inductive)" } else { "" };
            format!("{name} : {}{mark}", listing.printer.formula(axiom.formula))
        });
    }

    /// Lists the first rows, and the one that the error names.
    fn table(
        &mut self,
        kind: &str,
        rows: impl Iterator<Item = u32>,
        text: impl Fn(&Self, u32) -> String,
    ) {
        for (count, index) in rows.enumerate() {
            let label = format!("{kind} {index}");
            let is_at_fault = self.error_names(&label);
            if count < MOST_ROWS || is_at_fault {
                self.line(&format!("{label}  {}", text(self, index)), is_at_fault);
            } else {
                self.omitted += 1;
            }
        }
    }

    /// An error about a table starts with the label of its row.
    fn error_names(&self, label: &str) -> bool {
        let rest = self.error.as_ref().and_then(|error| error.message.strip_prefix(label));
        rest.is_some_and(|rest| rest.starts_with([':', ' ']))
    }

    /// Proofs that are left over, and theorems that have none, are listed too.
    fn theorems(&mut self) {
        let proofs = proofs_by_theorem(self.tables);
        let cases = HashMap::<usize, &[u32]>::from_iter(
            self.tables.by_cases.iter().map(|row| (row.theorem as usize, &row.cases[..])),
        );
        let failed_theorem = self.error.as_ref().and_then(|error| error.theorem);
        let failed_step = self.error.as_ref().and_then(|error| error.step);
        let steps_before = |theorem| proofs.iter().take(theorem).map(|proof| proof.len()).sum();
        let focus = failed_step.or(failed_theorem.map(steps_before)).unwrap_or(0);
        let first_shown = focus.saturating_sub(MOST_ROWS / 2);
        let shown = first_shown..first_shown + MOST_ROWS;
        let mut start = 0;
        let mut shown_by_cases = 0;
        for (index, &proof) in proofs.iter().enumerate() {
            let has_failed = failed_theorem == Some(index);
            let is_named = self.error_names(&format!("theorem {index}"));
            if let Some(cases) = cases.get(&index) {
                if is_named || has_failed || shown_by_cases < MOST_ROWS {
                    let heading = self.heading(index, self.tables.theorems.get(index));
                    self.line(&heading, is_named || has_failed);
                    self.numbers("        Cases", cases);
                    shown_by_cases += 1;
                } else {
                    self.omitted += 1;
                }
                continue;
            }
            // A theorem with no steps takes up a row all the same.
            let rows = start..start + proof.len().max(1);
            if is_named || has_failed || (rows.start < shown.end && shown.start < rows.end) {
                let heading = self.heading(index, self.tables.theorems.get(index));
                self.line(&heading, is_named || (has_failed && failed_step.is_none()));
            } else {
                self.omitted += 1;
            }
            self.proof(proof, start, &shown, failed_step);
            if has_failed && failed_step == Some(self.tables.steps.len()) {
                self.line("        the steps end", true);
            }
            start = rows.end;
        }
    }

    fn heading(&self, index: usize, theorem: Option<&Theorem>) -> String {
        let Some(theorem) = theorem else { return "no theorem".into() };
        let name = theorem.name.map_or("_".into(), |name| self.printer.name(name));
        let formula = self.printer.formula(theorem.formula);
        let group = match theorem.group {
            Group::Alone => "",
            Group::Opens => ", opens a group",
            Group::Joins => ", joins the group",
        };
        format!("theorem {index}  {name} : {formula}  (bound {}{group})", theorem.bound)
    }

    fn proof(&mut self, proof: &[Step], start: usize, shown: &Range<usize>, failed: Option<usize>) {
        let mut walk = StepWalk::default();
        for (index, &step) in (start..).zip(proof) {
            let context = walk.enter(step);
            if shown.contains(&index) {
                let indent = "  ".repeat(context.rules.min(DEEPEST));
                let line = format!("{index:>6}  {indent}{}", self.step(step, context));
                let is_at_fault =
                    failed == Some(index) || self.error_names(&format!("step {index}"));
                self.line(&line, is_at_fault);
            } else {
                self.omitted += 1;
            }
        }
    }

    /// `h0` is the hypothesis of the outermost Abs or Mu.
    fn step(&self, step: Step, Surroundings { hypotheses, gens, .. }: Surroundings) -> String {
        let named = |name: Option<u32>| match name {
            Some(name) => format!(" ({})", self.printer.name(name)),
            None => String::new(),
        };
        match step {
            Step::Axiom(index) => {
                let axiom = self.tables.axioms.get(index as usize);
                format!("Axiom {index}{}", named(axiom.map(|axiom| axiom.name)))
            }
            Step::Theorem(index) => {
                let theorem = self.tables.theorems.get(index as usize);
                format!("Theorem {index}{}", named(theorem.and_then(|theorem| theorem.name)))
            }
            Step::Hypothesis(index) if (index as usize) < hypotheses => {
                format!("Hypothesis {index} (h{})", hypotheses - 1 - index as usize)
            }
            Step::Hypothesis(index) => format!("Hypothesis {index}"),
            Step::App => "App".into(),
            Step::Abs(formula) => format!("Abs h{hypotheses} : {}", self.printer.formula(formula)),
            Step::Gen => format!("Gen e{gens}"),
            Step::Inst(term) => format!("Inst {}", self.printer.formula(term)),
            Step::Mu(formula) => format!("Mu h{hypotheses} : {}", self.printer.formula(formula)),
        }
    }

    fn numbers(&mut self, table: &str, numbers: &[u32]) {
        let mut shown = Vec::from_iter(numbers.iter().take(MOST_ROWS).map(u32::to_string));
        if numbers.is_empty() {
            shown.push("none".into());
        } else if numbers.len() > MOST_ROWS {
            shown.push("...".into());
        }
        self.line(&format!("{table}  {}", shown.join(", ")), self.error_names(table));
    }

    fn line(&mut self, line: &str, is_at_fault: bool) {
        let omitted = std::mem::take(&mut self.omitted);
        if omitted > 0 {
            self.text += &format!("... {omitted} rows are left out\n");
        }
        self.text += line;
        if let Some(error) = &self.error
            && is_at_fault
        {
            self.text += &format!("  <-- error [{}]", error.code);
        }
        self.text.push('\n');
    }
}

/// The names and the nodes that some row refers to.
#[derive(Default)]
struct Referenced {
    names: HashSet<u32>,
    nodes: HashSet<u32>,
}

impl Referenced {
    fn by(tables: &Certificate) -> Self {
        let mut used = Referenced::default();
        for &node in &tables.nodes {
            used.nodes.extend(children(node));
            if let Node::Const(name) = node {
                used.names.insert(name);
            }
        }
        for axiom in &tables.axioms {
            used.names.insert(axiom.name);
            used.nodes.insert(axiom.formula);
        }
        for &step in &tables.steps {
            if let Step::Abs(node) | Step::Inst(node) | Step::Mu(node) = step {
                used.nodes.insert(node);
            }
        }
        for theorem in &tables.theorems {
            used.names.extend(theorem.name);
            used.nodes.insert(theorem.formula);
        }
        used
    }
}
