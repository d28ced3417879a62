//! Compares a certificate's statement with a pin. Formulas are compared as text, and never parsed.

use super::Pin;
use crate::Checked;
use crate::error::{Code, Error, Result, ensure};
use crate::print::abridge;
use crate::statement::{Declaration, Keyword};
use corec_certs::Step;
use std::collections::{BTreeMap, BTreeSet};

/// How provers start the name that they make up for a goal.
const MADE_UP: [&str; 4] = ["goal", "constraint", "goalLem", "genLemm"];

impl Checked {
    /// [`Pin::expect_statement`], for a pin that serves only this certificate.
    pub fn expect_statement(&self, pinned: &[u8]) -> Result<()> {
        Pin::from_bytes(pinned)?.expect_statement(self)
    }

    /// [`Pin::expect_covers`], for a pin that serves only this certificate.
    pub fn expect_covers(&self, pinned: &[u8]) -> Result<()> {
        Pin::from_bytes(pinned)?.expect_covers(self)
    }

    /// Rejects the certificate unless `digest` is the SHA-256 of its statement.
    pub fn expect_sha256(&self, digest: &[u8; 32]) -> Result<()> {
        let found = corec_certs::sha256(self.statement()?.as_bytes());
        let hex = found.map(|byte| format!("{byte:02x}")).concat();
        ensure!(found == *digest, OtherStatement, "the statement has another SHA-256: {hex}");
        Ok(())
    }

    /// The statement, less the axioms that no theorem cites.
    fn statement_in_use(&self) -> Result<String> {
        let mut is_used = vec![false; self.tables.axioms.len()];
        for step in &self.tables.steps {
            if let &Step::Axiom(axiom) = step {
                is_used[axiom as usize] = true;
            }
        }
        self.statement_with(|axiom| is_used[axiom])
    }
}

impl Pin {
    /// Rejects the certificate unless this is its statement. Line ends, a byte-order mark, empty
    /// lines, trailing blanks and comments do not count.
    pub fn expect_statement(&self, checked: &Checked) -> Result<()> {
        let statement = checked.statement()?;
        let mut lines = statement.lines();
        for (number, pinned) in self.declarations() {
            let line = lines.next();
            if line != Some(pinned.line) {
                let cause = format!("line {number} of the pin differs");
                return Err(difference(&cause, Some(pinned.line), line));
            }
        }
        match lines.next() {
            None => Ok(()),
            Some(line) => Err(difference("the pin lacks a line", None, Some(line))),
        }
    }

    /// Rejects the certificate unless it assumes at most the pin's axioms, under any names, and has
    /// each of the pin's lemmas as a goal. There must be one. A lemma whose name was made up, such
    /// as `goal0`, may be a goal of any name.
    pub fn expect_covers(&self, checked: &Checked) -> Result<()> {
        let statement = checked.statement_in_use()?;
        let split = |line| Declaration::split(line).expect("the kernel has printed it");
        let declarations = statement.lines().map(split);
        let (goals, axioms): (Vec<_>, Vec<_>) =
            declarations.partition(|declaration| declaration.keyword == Keyword::Lemma);
        self.expect_lemmas_among(&goals)?;
        self.expect_to_permit(&axioms)
    }

    fn expect_lemmas_among(&self, goals: &[Declaration]) -> Result<()> {
        let by_name = BTreeMap::from_iter(goals.iter().map(|goal| (goal.name, goal.line)));
        let formulas = BTreeSet::from_iter(goals.iter().map(|goal| goal.formula));
        let mut has_lemma = false;
        for (number, pinned) in self.declarations() {
            if pinned.keyword != Keyword::Lemma {
                continue;
            }
            let namesake = by_name.get(pinned.name).copied();
            let is_renumbered = is_made_up(pinned.name) && formulas.contains(pinned.formula);
            if namesake != Some(pinned.line) && !is_renumbered {
                let cause = format!("the lemma on line {number} of the pin is not a goal");
                return Err(difference(&cause, Some(pinned.line), namesake));
            }
            has_lemma = true;
        }
        ensure!(has_lemma, OtherStatement, "the pin has no lemma");
        Ok(())
    }

    fn expect_to_permit<'a>(&'a self, axioms: &[Declaration<'a>]) -> Result<()> {
        let content = |declaration: &Declaration<'a>| (declaration.keyword, declaration.formula);
        let mut unpinned = BTreeSet::from_iter(axioms.iter().map(content));
        for (_, pinned) in self.declarations() {
            unpinned.remove(&content(&pinned));
        }
        let Some(axiom) = axioms.iter().find(|axiom| unpinned.contains(&content(axiom))) else {
            return Ok(());
        };
        let namesake = self.declarations().find(|(_, pinned)| pinned.name == axiom.name);
        let pinned = namesake.map(|(_, pinned)| pinned.line);
        Err(difference("a proof uses an axiom that the pin lacks", pinned, Some(axiom.line)))
    }
}

/// Whether `name` is a prefix and a number, which may have primes in it: `goal0`, or `goal0'1`.
fn is_made_up(name: &str) -> bool {
    let prefix = name.trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == '\'');
    MADE_UP.contains(&prefix) && name.contains(|letter: char| letter.is_ascii_digit())
}

/// Shows both lines from a little before their first difference. A missing one is left empty.
fn difference(cause: &str, pinned: Option<&str>, certified: Option<&str>) -> Error {
    let pinned = pinned.unwrap_or_default();
    let certified = certified.unwrap_or_default();
    let common = pinned.bytes().zip(certified.bytes()).take_while(|(a, b)| a == b).count();
    let skipped = if common > 100 { common - 60 } else { 0 };
    let dots = if skipped > 0 { "..." } else { "" };
    let column = "  certificate: ".len() + dots.len() + common - skipped;
    let lines = [
        cause.to_owned(),
        format!("  pin:         {dots}{}", abridge(&pinned[skipped..])),
        format!("  certificate: {dots}{}", abridge(&certified[skipped..])),
        " ".repeat(column) + "^",
    ];
    Code::OtherStatement.because(lines.join("\n"))
}
