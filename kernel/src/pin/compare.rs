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
    /// each of the pin's lemmas and refutations as a goal. There must be one. One whose name was
    /// made up, such as `goal0`, may be a goal of any name.
    ///
    /// A refutation is the stronger for more axioms. So if the pin has one, the certificate must
    /// also have every axiom of the pin.
    pub fn expect_covers(&self, checked: &Checked) -> Result<()> {
        let in_use = checked.statement_in_use()?;
        let (goals, axioms): (Vec<_>, Vec<_>) =
            declarations(&in_use).partition(|declaration| declaration.keyword.is_of_goal());
        self.expect_goals_among(&goals)?;
        self.expect_to_permit(&axioms)?;
        if self.declarations().any(|(_, pinned)| pinned.keyword == Keyword::Refuted) {
            self.expect_axioms_in(&checked.statement()?)?;
        }
        Ok(())
    }

    fn expect_goals_among(&self, goals: &[Declaration]) -> Result<()> {
        let by_name = BTreeMap::from_iter(goals.iter().map(|goal| (goal.name, goal.line)));
        let contents = BTreeSet::from_iter(goals.iter().map(content));
        let mut has_goal = false;
        for (number, pinned) in self.declarations() {
            let kind = match pinned.keyword {
                Keyword::Lemma => "lemma",
                Keyword::Refuted => "refutation",
                Keyword::Axiom | Keyword::InductiveAxiom => continue,
            };
            let namesake = by_name.get(pinned.name).copied();
            let is_renumbered = is_made_up(pinned.name) && contents.contains(&content(&pinned));
            if namesake != Some(pinned.line) && !is_renumbered {
                let cause = format!("the {kind} on line {number} of the pin is not a goal");
                return Err(difference(&cause, Some(pinned.line), namesake));
            }
            has_goal = true;
        }
        ensure!(has_goal, OtherStatement, "the pin has no lemma");
        Ok(())
    }

    fn expect_axioms_in(&self, statement: &str) -> Result<()> {
        let contents = BTreeSet::from_iter(declarations(statement).map(|line| content(&line)));
        for (number, pinned) in self.declarations() {
            if !pinned.keyword.is_of_goal() && !contents.contains(&content(&pinned)) {
                let cause =
                    format!("the refutations leave out the axiom on line {number} of the pin");
                let namesake = declarations(statement).find(|line| line.name == pinned.name);
                return Err(difference(&cause, Some(pinned.line), namesake.map(|it| it.line)));
            }
        }
        Ok(())
    }

    fn expect_to_permit<'a>(&'a self, axioms: &[Declaration<'a>]) -> Result<()> {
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

fn declarations(statement: &str) -> impl Iterator<Item = Declaration<'_>> {
    statement.lines().map(|line| Declaration::split(line).expect("the kernel has printed it"))
}

/// What a line says, whatever its name.
fn content<'a>(declaration: &Declaration<'a>) -> (Keyword, &'a str) {
    (declaration.keyword, declaration.formula)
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
