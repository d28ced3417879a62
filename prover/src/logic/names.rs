//! Interned identifiers.

use hashbrown::HashTable;
use std::hash::BuildHasher;
use std::num::NonZeroU64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(u32);

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How a reader's users write a constant whose name in a certificate has to be an identifier.
#[derive(Clone, Debug, PartialEq)]
pub enum Spelling {
    Prefix(String),
    Infix(String),
    /// An operator that needs no brackets around another of itself on its right.
    InfixRight(String),
    /// The list type, as in `[a]`.
    List,
    /// A tuple type with this many components, as in `(a, b)`.
    Tuple(usize),
    /// `'[]` and `':`, which together make `'[a, b]`.
    Nil,
    Cons,
}

#[derive(Clone, Default)]
pub struct Names {
    spellings: foldhash::HashMap<Symbol, Spelling>,
    /// For some constants, how many of their first arguments a report leaves out.
    pub(super) hidden: foldhash::HashMap<Symbol, usize>,
    text: String,
    ends: Vec<usize>,
    table: HashTable<Hashed>,
    hasher: foldhash::fast::RandomState,
}

/// A symbol with its hash and its `short` form, so that the table seldom has to read its text.
#[derive(Clone, Copy)]
struct Hashed {
    symbol: Symbol,
    hash: u32,
    short: ShortName,
}

/// The length of a name and then its bytes, if all that fits in a word.
type ShortName = Option<NonZeroU64>;

fn short(name: &str) -> ShortName {
    let mut bytes = [0; 8];
    bytes.get_mut(1..=name.len())?.copy_from_slice(name.as_bytes());
    bytes[0] = name.len() as u8;
    NonZeroU64::new(u64::from_le_bytes(bytes))
}

impl Names {
    pub fn intern(&mut self, name: &str) -> Symbol {
        let hash = self.hasher.hash_one(name) as u32;
        self.find(name, hash).unwrap_or_else(|| {
            let symbol = Symbol(self.ends.len() as u32);
            self.text.push_str(name);
            self.ends.push(self.text.len());
            let entry = Hashed { symbol, hash, short: short(name) };
            self.table.insert_unique(widen(hash), entry, |entry| widen(entry.hash));
            symbol
        })
    }

    pub fn has(&self, name: &str) -> bool {
        self.find(name, self.hasher.hash_one(name) as u32).is_some()
    }

    /// `name`, with primes added until it is new.
    pub fn fresh(&mut self, name: &str) -> Symbol {
        let mut name = name.to_owned();
        while self.has(&name) {
            name.push('\'');
        }
        self.intern(&name)
    }

    fn find(&self, name: &str, hash: u32) -> Option<Symbol> {
        let short = short(name);
        let same = |entry: &Hashed| {
            entry.hash == hash
                && entry.short == short
                && (short.is_some() || self.text(entry.symbol) == name)
        };
        self.table.find(widen(hash), same).map(|entry| entry.symbol)
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        let start = symbol.index().checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[symbol.index()]]
    }

    pub fn spell(&mut self, symbol: Symbol, spelling: Spelling) {
        self.spellings.insert(symbol, spelling);
    }

    pub fn spelling(&self, symbol: Symbol) -> Option<&Spelling> {
        self.spellings.get(&symbol)
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }
}

/// The table reads both ends of a 64-bit hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_told_apart_at_every_length() {
        let mut names = Names::default();
        let texts = ["", "\0", "a", "a\0", "abcdefg", "abcdefh", "abcdefgh", "abcdefgi", "é"];
        let symbols = texts.map(|text| names.intern(text));
        assert_eq!(names.len(), texts.len());
        assert_eq!(texts.map(|text| names.intern(text)), symbols);
        assert_eq!(symbols.map(|symbol| names.text(symbol)), texts);
    }
}
