//! Compares the statement with a pin. Formulas are compared as text, and never parsed.

use crate::Checked;
use crate::error::{Code, Result, ensure};
use crate::print::abridge;
use corec_certs::Step;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

impl Checked {
    /// Rejects the certificate unless its statement is `pinned`. Line ends, a byte-order mark,
    /// blank lines, trailing blanks and whole-line `--` comments do not count.
    pub fn expect_statement(&self, pinned: &[u8]) -> Result<()> {
        let (pinned, statement) = (text_of(pinned), self.statement()?);
        let mut ours = statement.lines();
        for (number, line) in lines(&pinned) {
            let found = ours.next().unwrap_or("");
            same(format_args!("line {number} of the pin differs"), line, found)?;
        }
        same("the pin lacks a line", "", ours.next().unwrap_or(""))
    }

    /// Rejects the certificate unless it assumes at most the axioms of the statement `pinned`,
    /// under any names, and has each of its lemmas as a goal. There must be one.
    pub fn expect_covers(&self, pinned: &[u8]) -> Result<()> {
        let (pinned, mut used) = (text_of(pinned), vec![false; self.tables.axioms.len()]);
        for step in &self.tables.steps {
            if let &Step::Axiom(i) = step {
                used[i as usize] = true;
            }
        }
        let ours = self.statement_with(|axiom| used[axiom])?;
        let named = BTreeMap::from_iter(ours.lines().map(|line| (parts(line).1, line)));
        let (mut allowed, mut has_lemma) = (BTreeSet::new(), false);
        for (number, line) in lines(&pinned) {
            let (keyword, name, formula) = parts(line);
            if matches!(keyword, "axiom" | "inductive axiom") && !line.contains(may_deceive) {
                allowed.insert((keyword, formula));
                continue;
            }
            let goal = named.get(name).unwrap_or(&"");
            same(format_args!("line {number} of the pin is no axiom and no goal"), line, goal)?;
            has_lemma = true;
        }
        ensure!(has_lemma, OtherStatement, "the pin has no lemma");
        for (line, (keyword, name, formula)) in ours.lines().map(|line| (line, parts(line))) {
            if keyword != "lemma" && !allowed.contains(&(keyword, formula)) {
                let namesake = lines(&pinned).map(|it| it.1).find(|line| parts(line).1 == name);
                same("a proof uses an axiom that the pin lacks", namesake.unwrap_or(""), line)?;
            }
        }
        Ok(())
    }

    /// Rejects the certificate unless `digest` is the SHA-256 of its statement.
    pub fn expect_sha256(&self, digest: &[u8; 32]) -> Result<()> {
        let found = corec_certs::sha256(self.statement()?.as_bytes());
        let hex = found.map(|byte| format!("{byte:02x}")).concat();
        ensure!(found == *digest, OtherStatement, "the statement has another SHA-256: {hex}");
        Ok(())
    }
}

/// The keyword, the name and the formula of `KEYWORD NAME : FORMULA`, or empty texts.
fn parts(line: &str) -> (&str, &str, &str) {
    let (start, formula) = line.split_once(" : ").unwrap_or_default();
    let (keyword, name) = start.rsplit_once(' ').unwrap_or_default();
    (keyword, name, formula)
}

/// Whether an editor might break the line here, or turn its direction.
fn may_deceive(letter: char) -> bool {
    let is_layout = matches!(letter, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    is_layout || letter == '\u{FFFD}' || (letter.is_control() && letter != '\t')
}

/// The lines that count, with their numbers.
fn lines(pin: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_comment =
        |line: &str| line.trim_start().starts_with("--") && !line.contains(may_deceive);
    let trimmed = pin.split('\n').map(|line| line.trim_end_matches([' ', '\t']));
    (1..).zip(trimmed).filter(move |(_, line)| !line.is_empty() && !is_comment(line))
}

/// Unless the lines are equal, shows both from a little before their first difference.
fn same(cause: impl Display, pinned: &str, ours: &str) -> Result<()> {
    if pinned == ours {
        return Ok(());
    }
    let common = pinned.bytes().zip(ours.bytes()).take_while(|(a, b)| a == b).count();
    let (skipped, dots) = if common > 100 { (common - 60, "...") } else { (0, "") };
    let [pinned, ours] = [pinned, ours].map(|line| abridge(&line[skipped..]));
    let gap = " ".repeat("  certificate: ".len() + dots.len() + common - skipped);
    let lines = format!("  pin:         {dots}{pinned}\n  certificate: {dots}{ours}\n{gap}^");
    Err(Code::OtherStatement.because(format!("{cause}\n{lines}")))
}

/// Decodes by the byte-order mark, since Windows shells redirect output as UTF-16. What is not
/// UTF-8 either is Latin-1. Every line end becomes a line feed.
fn text_of(bytes: &[u8]) -> String {
    let utf16 = |units: &[u8], decode: fn([u8; 2]) -> u16| {
        let unit = |pair: &[u8]| pair.try_into().map_or(0xFFFD, decode);
        String::from_utf16_lossy(&units.chunks(2).map(unit).collect::<Vec<_>>())
    };
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => str::from_utf8(rest)
            .map_or_else(|_| rest.iter().map(|&byte| char::from(byte)).collect(), String::from),
    };
    text.replace("\r\n", "\n").replace('\r', "\n")
}
