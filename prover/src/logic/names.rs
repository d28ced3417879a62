//! Interned identifiers.

use hashbrown::HashTable;
use std::hash::BuildHasher;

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

/// A symbol with its hash, so that growing the table does not read the text again.
#[derive(Clone, Copy)]
struct Hashed {
    symbol: Symbol,
    hash: u32,
}

impl Names {
    pub fn intern(&mut self, name: &str) -> Symbol {
        let hash = self.hasher.hash_one(name) as u32;
        self.find(name, hash).unwrap_or_else(|| {
            let symbol = Symbol(self.ends.len() as u32);
            self.text.push_str(name);
            self.ends.push(self.text.len());
            self.table
                .insert_unique(widen(hash), Hashed { symbol, hash }, |entry| widen(entry.hash));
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
        let same = |entry: &Hashed| entry.hash == hash && self.text(entry.symbol) == name;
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
