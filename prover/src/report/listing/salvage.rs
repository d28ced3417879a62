//! Reads the tables of a file that may be damaged, up to the first entry that does not decode.

use corec_certs::{Axiom, ByCases, Certificate, Group, Node, Step, Theorem, sha256};
use nom::combinator::fail;
use nom::number::complete::{le_u8, le_u32, le_u64};
use nom::{IResult, Parser};

const MAGIC: &[u8] = b"\x89COREC\r\n";
const HEADER_BYTES: usize = 12;
const CHECKSUM_BYTES: usize = 32;

type Decoded<'a, T> = IResult<&'a [u8], T, ()>;

pub struct Salvaged {
    /// Bytes of a name that are not UTF-8 have become U+FFFD.
    pub tables: Certificate,
    pub stop: Option<Damage>,
}

/// Where decoding stopped early.
pub struct Damage {
    pub table: &'static str,
    pub offset: usize,
}

/// `None` unless the magic bytes or the checksum show that this was meant as a certificate.
pub fn salvage(bytes: &[u8]) -> Option<Salvaged> {
    let (summed, checksum) = bytes.split_at(bytes.len().saturating_sub(CHECKSUM_BYTES));
    let is_intact = sha256(summed) == checksum;
    if !is_intact && !bytes.starts_with(MAGIC) {
        return None;
    }
    // A file that was cut short has tables where its checksum should be.
    let body = if is_intact { summed } else { bytes };
    let version = body.get(MAGIC.len()..).and_then(<[u8]>::first_chunk);
    let version = version.map_or(1, |&bytes| u32::from_le_bytes(bytes));
    let rest = body.get(HEADER_BYTES..).unwrap_or_default();
    let mut reader = TableReader { size: body.len(), rest };
    let mut tables = Certificate::default();
    let stop = reader.tables(&mut tables, version).err();
    Some(Salvaged { tables, stop })
}

struct TableReader<'a> {
    size: usize,
    rest: &'a [u8],
}

impl<'a> TableReader<'a> {
    fn tables(&mut self, tables: &mut Certificate, version: u32) -> Result<(), Damage> {
        let mut names = Vec::new();
        let read = self.list("names", &mut names, le_u8);
        tables.names = String::from_utf8_lossy(&names).into_owned();
        read?;
        self.list("nodes", &mut tables.nodes, node)?;
        self.list("axioms", &mut tables.axioms, axiom)?;
        self.list("steps", &mut tables.steps, step)?;
        self.list("theorems", &mut tables.theorems, theorem)?;
        self.list("goals", &mut tables.goals, le_u32)?;
        if version == 2 || version == 3 {
            self.list("inductive axioms", &mut tables.inductive, le_u32)?;
        }
        if version == 3 {
            self.list("private axioms", &mut tables.private, le_u32)?;
            for _ in 0..self.next("cases", le_u64)? {
                let mut row = ByCases::new(self.next("cases", le_u32)?, Vec::new());
                self.list("cases", &mut row.cases, le_u32)?;
                tables.by_cases.push(row);
            }
            self.list("refutations", &mut tables.refuted, le_u32)?;
        }
        Ok(())
    }

    fn list<T>(
        &mut self,
        table: &'static str,
        entries: &mut Vec<T>,
        entry: fn(&'a [u8]) -> Decoded<'a, T>,
    ) -> Result<(), Damage> {
        for _ in 0..self.next(table, le_u64)? {
            entries.push(self.next(table, entry)?);
        }
        Ok(())
    }

    fn next<T>(
        &mut self,
        table: &'static str,
        value: fn(&'a [u8]) -> Decoded<'a, T>,
    ) -> Result<T, Damage> {
        let offset = self.size - self.rest.len();
        let (rest, found) = value(self.rest).map_err(|_| Damage { table, offset })?;
        self.rest = rest;
        Ok(found)
    }
}

fn node(input: &[u8]) -> Decoded<'_, Node> {
    let (input, tag) = le_u32(input)?;
    match tag {
        0 => le_u32.map(Node::Const).parse(input),
        1 => le_u32.map(Node::Bound).parse(input),
        2 => le_u32.map(Node::Eigen).parse(input),
        3 => (le_u32, le_u32).map(|(left, right)| Node::App(left, right)).parse(input),
        4 => (le_u32, le_u32).map(|(left, right)| Node::Implies(left, right)).parse(input),
        5 => le_u32.map(Node::Forall).parse(input),
        _ => fail().parse(input),
    }
}

fn axiom(input: &[u8]) -> Decoded<'_, Axiom> {
    (le_u32, le_u32).map(|(name, formula)| Axiom { name, formula }).parse(input)
}

fn step(input: &[u8]) -> Decoded<'_, Step> {
    let (input, tag) = le_u32(input)?;
    let with_operand = match tag {
        0 => Step::Axiom,
        1 => Step::Theorem,
        2 => Step::Hypothesis,
        3 => return Ok((input, Step::App)),
        4 => Step::Abs,
        5 => return Ok((input, Step::Gen)),
        6 => Step::Inst,
        7 => Step::Mu,
        _ => return fail().parse(input),
    };
    le_u32.map(with_operand).parse(input)
}

fn theorem(input: &[u8]) -> Decoded<'_, Theorem> {
    let (input, name) = match le_u8(input)? {
        (input, 0) => (input, None),
        (input, 1) => le_u32.map(Some).parse(input)?,
        _ => return fail().parse(input),
    };
    let (input, (formula, bound, group)) = (le_u32, le_u64, le_u32).parse(input)?;
    let group = match group {
        0 => Group::Alone,
        1 => Group::Opens,
        2 => Group::Joins,
        _ => return fail().parse(input),
    };
    Ok((input, Theorem { name, formula, bound, group }))
}
