//! The problem families of the benchmark, as data types that can be written for any tool.

use std::io::{self, Write};

/// `N` types `T0 … T(N-1)`, each with an instance of `Eq`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Family {
    /// `Eq T(i+1) => Eq Ti`, the last a fact.
    Chain,
    /// `Eq (Pair T(i+1) T(i+1)) => Eq Ti`, the last a fact.
    Diamond,
    /// `(Eq Ta, Eq Tb, Eq Tc) => Eq Ti`, with `a = i+1 mod N` and `b` and `c` random.
    Mutual,
    /// `(Eq x, Eq (Ta (Pair x x)), Eq (Tb (Tc x))) => Eq (Ti x)`
    Nested,
}

/// A type: a name and its arguments.
pub struct Type(pub String, pub Vec<Type>);

impl Type {
    fn named(name: &str) -> Type {
        Type(name.into(), Vec::new())
    }

    /// `F a (G b)`, in brackets if it has arguments.
    pub fn applicative(&self) -> String {
        let arguments: String =
            self.1.iter().map(|argument| format!(" {}", argument.applicative())).collect();
        if self.1.is_empty() { self.0.clone() } else { format!("({}{arguments})", self.0) }
    }

    /// `F<a, G<b>>`, with these brackets and with `rename` applied to every name.
    pub fn bracketed(&self, [open, close]: [char; 2], rename: fn(&str) -> String) -> String {
        let arguments: Vec<String> =
            self.1.iter().map(|argument| argument.bracketed([open, close], rename)).collect();
        if self.1.is_empty() {
            rename(&self.0)
        } else {
            format!("{}{open}{}{close}", rename(&self.0), arguments.join(", "))
        }
    }
}

/// SplitMix64, so that every tool and every run gets the same problem.
pub fn random(seed: usize, below: usize) -> usize {
    let mut z = (seed as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    ((z ^ (z >> 31)) % below as u64) as usize
}

impl Family {
    /// Every family.
    pub const ALL: [Family; 4] = [Family::Chain, Family::Diamond, Family::Mutual, Family::Nested];

    /// Its name in lower case.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The type whose `Eq` is the goal.
    pub fn goal(self) -> Type {
        Type(
            "T0".into(),
            if self == Family::Nested { vec![Type::named("Int")] } else { Vec::new() },
        )
    }

    /// Each instance as its head and its premises, which are also the fields of that type.
    pub fn instances(self, size: usize) -> impl Iterator<Item = (Type, Vec<Type>)> {
        let x = || Type::named("x");
        let y = || Type::named("y");
        let pair = |a, b| Type("Pair".into(), vec![a, b]);
        let int = (self == Family::Nested).then(|| (Type::named("Int"), Vec::new()));
        let pairs = matches!(self, Family::Diamond | Family::Nested)
            .then(|| (pair(x(), y()), vec![x(), y()]));
        let instance = move |i: usize| {
            let t = |index: usize, arguments| Type(format!("T{index}"), arguments);
            let a = (i + 1) % size;
            let b = random(2 * i, size);
            let c = random(2 * i + 1, size);
            match self {
                Family::Chain | Family::Diamond if a == 0 => (t(i, vec![]), vec![]),
                Family::Chain => (t(i, vec![]), vec![t(a, vec![])]),
                Family::Diamond => (t(i, vec![]), vec![pair(t(a, vec![]), t(a, vec![]))]),
                Family::Mutual => (t(i, vec![]), [a, b, c].map(|index| t(index, vec![])).into()),
                Family::Nested => (
                    t(i, vec![x()]),
                    vec![x(), t(a, vec![pair(x(), x())]), t(b, vec![t(c, vec![x()])])],
                ),
            }
        };
        int.into_iter().chain(pairs).chain((0..size).map(instance))
    }

    /// The problem as source for the prover.
    pub fn write_source(self, size: usize, out: &mut dyn Write) -> io::Result<()> {
        self.write_axioms(size, out)?;
        writeln!(out, "auto Eq {}", self.goal().applicative())
    }

    /// The same with one more premise for the last type, which has no instance. So it is false.
    pub fn write_refuted(self, size: usize, keyword: &str, out: &mut dyn Write) -> io::Result<()> {
        let last = format!("T{}", size - 1);
        for (head, mut premises) in self.instances(size) {
            premises.extend((head.0 == last).then(|| Type::named("Opaque")));
            writeln!(out, "axiom {}Eq {}", context("Eq", &premises), head.applicative())?;
        }
        writeln!(out, "{keyword} Eq {}", self.goal().applicative())
    }

    /// Its axioms, which are named by position.
    pub fn write_axioms(self, size: usize, out: &mut dyn Write) -> io::Result<()> {
        self.instances(size).try_for_each(|(head, premises)| {
            writeln!(out, "axiom {}Eq {}", context("Eq", &premises), head.applicative())
        })
    }
}

/// `(C a, C b) => `, or nothing.
pub fn context(class: &str, premises: &[Type]) -> String {
    let constraints: Vec<String> =
        premises.iter().map(|premise| format!("{class} {}", premise.applicative())).collect();
    if premises.is_empty() { String::new() } else { format!("({}) => ", constraints.join(", ")) }
}

/// The diamond with its proof supplied, one lemma a level.
pub fn write_diamond_proof(size: usize, out: &mut dyn Write) -> io::Result<()> {
    Family::Diamond.write_axioms(size, out)?;
    writeln!(out, "private proof l{0} : Eq T{0} = Ax{size}", size - 1)?;
    for i in (0..size - 1).rev() {
        let keyword = if i == 0 { "proof" } else { "private proof" };
        writeln!(out, "{keyword} l{i} : Eq T{i} = Ax{0} (Ax0 l{0} l{0})", i + 1)?;
    }
    Ok(())
}

/// `size` goals, each defined as the one before.
pub fn write_lemma_chain(size: usize, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "axiom k : P x => P (S x)\nproof l0 : P x => P (S x) = \\ h . k h")?;
    (1..size).try_for_each(|i| writeln!(out, "proof l{i} : P x => P (S x) = \\ h . l{} h", i - 1))
}
