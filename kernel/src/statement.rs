//! The statement: what was assumed and what was proved, as one canonical text, and its pinning.

use crate::Checked;
use crate::error::{Code, Result, ensure};
use crate::print::{abridge, escape};

impl Checked {
    /// Every axiom and then every goal, one a line, as valid source. It does not depend on the
    /// proof, and two different statements never print alike.
    pub fn statement(&self) -> Result<String> {
        let (tables, limit) = (&self.tables, self.tables.limits.print);
        let axioms = tables.axioms.iter().zip(&tables.inductive).map(|(axiom, &inductive)| {
            (if inductive { "inductive axiom " } else { "axiom " }, Some(axiom.name), axiom.formula)
        });
        let goals = tables.goals.iter().map(|&goal| tables.theorems[goal as usize]);
        let mut text = String::new();
        for (keyword, name, formula) in axioms.chain(goals.map(|g| ("lemma ", g.name, g.formula))) {
            text.push_str(keyword);
            escape(tables.name(name.expect("goals have names")), &mut text, limit);
            text.push_str(" : ");
            let whole = tables.print(formula, &mut text, limit);
            text.push('\n');
            ensure!(whole && text.len() <= limit, LimitPrint, "over the limit of {limit}");
        }
        Ok(text)
    }

    /// The name of the axiom at `index`, in ASCII and abridged when huge.
    pub fn axiom_name(&self, index: u32) -> Option<String> {
        self.tables.axioms.get(index as usize).map(|axiom| abridge(self.tables.name(axiom.name)))
    }

    /// Rejects the certificate unless its statement is `pinned`, line ends and a byte-order mark
    /// aside. The text is compared and never parsed.
    pub fn expect_statement(&self, pinned: &[u8]) -> Result<()> {
        let pinned = text_of(pinned).replace("\r\n", "\n").replace('\r', "\n");
        let statement = self.statement()?;
        let (mut pinned, mut ours) = (pinned.trim_end_matches('\n').lines(), statement.lines());
        let show =
            |line: Option<&str>| line.map_or("no line".into(), |l| format!("`{}`", abridge(l)));
        for line in 1_usize.. {
            match (pinned.next(), ours.next()) {
                (None, None) => break,
                (expected, found) if expected == found => {}
                (expected, found) => {
                    let cause = format!("expected {}, found {}", show(expected), show(found));
                    return Err(Code::OtherStatement
                        .because(cause)
                        .at(format!("statement line {line}")));
                }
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

/// Decodes by the byte-order mark; Windows shells redirect output as UTF-16. What cannot be
/// decoded becomes U+FFFD, which no statement contains.
fn text_of(bytes: &[u8]) -> String {
    let utf16 = |units: &[u8], decode: fn([u8; 2]) -> u16| {
        let unit = |pair: &[u8]| pair.try_into().map_or(0xFFFD, decode);
        String::from_utf16_lossy(&units.chunks(2).map(unit).collect::<Vec<_>>())
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => String::from_utf8_lossy(rest).into_owned(),
    }
}
