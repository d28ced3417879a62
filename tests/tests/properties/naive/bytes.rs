//! From bytes to tables, with neither serde nor bincode.

use super::checks::{Check, Result, Switches};
use corec_certs::{Axiom, ByCases, Certificate, Group, Node, Step, Theorem, sha256};

struct Reader<'a> {
    switches: Switches,
    rest: &'a [u8],
}

pub fn decode(bytes: &[u8], switches: Switches) -> Result<Certificate> {
    let mut reader = Reader { switches, rest: bytes };
    switches.require(Check::Magic, reader.take(8)? == b"\x89COREC\r\n")?;
    let version = reader.number()?;
    switches.require(Check::VersionIsKnown, (1..=3).contains(&version))?;

    let mut tables = Certificate::default();
    let names = reader.list(|reader| Ok(reader.take(1)?[0]))?;
    switches.require(Check::NamesAreUtf8, str::from_utf8(&names).is_ok())?;
    tables.names = names.utf8_chunks().map(|chunk| chunk.valid()).collect();
    tables.nodes = reader.list(Reader::node)?;
    tables.axioms = reader.list(Reader::axiom)?;
    tables.steps = reader.list(Reader::step)?;
    tables.theorems = reader.list(Reader::theorem)?;
    tables.goals = reader.list(Reader::number)?;
    if version != 1 && reader.rest.len() > 32 {
        tables.inductive = reader.list(Reader::number)?;
    }
    if version == 3 {
        tables.private = reader.list(Reader::number)?;
        tables.by_cases = reader.list(Reader::by_cases)?;
        tables.refuted = reader.list(Reader::number)?;
        switches.require(Check::VersionHasRefutation, !tables.refuted.is_empty())?;
    }
    switches.require(Check::VersionIsNeeded, version != 2 || !tables.inductive.is_empty())?;

    let is_sealed_after = |end: usize| bytes[end..] == sha256(&bytes[..end]);
    if !is_sealed_after(bytes.len() - reader.rest.len()) {
        let is_sealed_later = reader.rest.len() > 32 && is_sealed_after(bytes.len() - 32);
        switches.require(
            if is_sealed_later { Check::NoBytesAreLeft } else { Check::Checksum },
            false,
        )?;
    }
    Ok(tables)
}

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).ok_or(Check::CountFits)
    }

    fn number(&mut self) -> Result<u32> {
        Ok(u32::from_le_bytes(self.take(4)?.try_into().unwrap()))
    }

    fn list<T>(&mut self, entry: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let count = self.number()?;
        let high_bits = self.number()?;
        self.switches.require(Check::CountFits, high_bits == 0)?;
        (0..count).map(|_| entry(self)).collect()
    }

    /// An unknown tag is taken for the last.
    fn tag(&mut self, check: Check, last: u32) -> Result<u32> {
        let tag = self.number()?;
        self.switches.require(check, tag <= last)?;
        Ok(tag)
    }

    fn node(&mut self) -> Result<Node> {
        Ok(match self.tag(Check::TagIsKnown, 5)? {
            0 => Node::Const(self.number()?),
            1 => Node::Bound(self.number()?),
            2 => Node::Eigen(self.number()?),
            3 => Node::App(self.number()?, self.number()?),
            4 => Node::Implies(self.number()?, self.number()?),
            _ => Node::Forall(self.number()?),
        })
    }

    fn axiom(&mut self) -> Result<Axiom> {
        Ok(Axiom { name: self.number()?, formula: self.number()? })
    }

    fn by_cases(&mut self) -> Result<ByCases> {
        Ok(ByCases::new(self.number()?, self.list(Reader::number)?))
    }

    fn step(&mut self) -> Result<Step> {
        Ok(match self.tag(Check::TagIsKnown, 7)? {
            0 => Step::Axiom(self.number()?),
            1 => Step::Theorem(self.number()?),
            2 => Step::Hypothesis(self.number()?),
            3 => Step::App,
            4 => Step::Abs(self.number()?),
            5 => Step::Gen,
            6 => Step::Inst(self.number()?),
            _ => Step::Mu(self.number()?),
        })
    }

    fn theorem(&mut self) -> Result<Theorem> {
        let flag = self.take(1)?[0];
        self.switches.require(Check::NameFlagIsKnown, flag <= 1)?;
        let name = if flag == 0 { None } else { Some(self.number()?) };
        let formula = self.number()?;
        let bound = u64::from_le_bytes(self.take(8)?.try_into().unwrap());
        let group = match self.tag(Check::GroupTagIsKnown, 2)? {
            0 => Group::Alone,
            1 => Group::Opens,
            _ => Group::Joins,
        };
        Ok(Theorem { name, formula, bound, group })
    }
}
