//! First-order problems in TPTP: random ones, and families whose proofs grow.

use crate::horn::Dice;
use std::io::{self, Write};

/// A term over the variables `X0` and on, of which there are `variables`.
fn term(dice: &mut Dice, variables: usize, depth: usize) -> String {
    match dice.below(8) {
        0 if depth > 0 => format!("f({})", term(dice, variables, depth - 1)),
        0..=5 if variables > 0 => format!("X{}", dice.below(variables)),
        _ => format!("k{}", dice.below(2)),
    }
}

fn literal(dice: &mut Dice, variables: usize) -> String {
    let sign = ["", "~"][dice.below(2)];
    let [left, right] = [(); 2].map(|()| term(dice, variables, 2));
    match dice.below(7) {
        0 => format!("{left} {}= {right}", sign.replace('~', "!")),
        1 | 2 => format!("{sign}r({left}, {right})"),
        3 => format!("{sign}s"),
        _ => format!("{sign}p{}({left})", dice.below(2)),
    }
}

fn formula(dice: &mut Dice, variables: usize, depth: usize) -> String {
    const CONNECTIVES: [&str; 10] = ["&", "&", "|", "|", "=>", "<=", "<=>", "<~>", "~|", "~&"];
    match dice.below(10) {
        _ if depth == 0 => literal(dice, variables),
        0 => format!("~({})", formula(dice, variables, depth - 1)),
        1..=4 => {
            let quantifier = ["!", "?"][dice.below(2)];
            format!("({quantifier}[X{variables}]: ({}))", formula(dice, variables + 1, depth - 1))
        }
        _ => {
            let [left, right] = [(); 2].map(|()| formula(dice, variables, depth - 1));
            format!("({left} {} {right})", CONNECTIVES[dice.below(CONNECTIVES.len())])
        }
    }
}

/// Clauses with any number of positive literals, one to a line.
pub fn random_clauses(dice: &mut Dice) -> Vec<String> {
    let clause = |number| {
        let literals = Vec::from_iter((0..2 + dice.below(2)).map(|_| literal(dice, 3)));
        format!("cnf(c{number}, axiom, {}).\n", literals.join(" | "))
    };
    (0..14).map(clause).collect()
}

/// Some axioms and a conjecture, one to a line.
pub fn random_formulas(dice: &mut Dice) -> Vec<String> {
    let line = |(number, role)| {
        let depth = 3 + dice.below(2);
        format!("fof(f{number}, {role}, {}).\n", formula(dice, 0, depth))
    };
    ["axiom", "axiom", "axiom", "axiom", "conjecture"].into_iter().enumerate().map(line).collect()
}

/// Problems whose proofs have a number of steps in proportion to their size.
#[derive(Clone, Copy)]
pub enum Chain {
    /// Each axiom leads to one of two cases, which both lead to the next.
    Cases,
    /// Each axiom needs a Skolem function.
    Skolem,
    /// Each axiom is an equation that rewrites to the next.
    Rewriting,
}

impl Chain {
    /// In the order of the benchmark.
    pub const ALL: [Chain; 3] = [Chain::Cases, Chain::Skolem, Chain::Rewriting];

    /// What the benchmark calls it.
    pub fn name(self) -> &'static str {
        match self {
            Chain::Cases => "cases",
            Chain::Skolem => "skolem",
            Chain::Rewriting => "rewriting",
        }
    }

    /// The problem with `size` axioms.
    pub fn write_problem(self, size: usize, out: &mut dyn Write) -> io::Result<()> {
        for (i, j) in (0..size).zip(1..) {
            let formula = match self {
                Chain::Cases => format!("(p{i}(X) => (q{i}(X) | p{j}(X))) & (q{i}(X) => p{j}(X))"),
                Chain::Skolem => {
                    format!("(p{i}(X) => ?[Y]: r{i}(X, Y)) & ![Y]: (r{i}(X, Y) => p{j}(X))")
                }
                Chain::Rewriting => format!("f{i}(X) = X & (p{i}(f{i}(X)) => p{j}(X))"),
            };
            writeln!(out, "fof(a{i}, axiom, ![X]: ({formula})).")?;
        }
        writeln!(out, "fof(goal, conjecture, p0(k) => p{size}(k)).")
    }
}
