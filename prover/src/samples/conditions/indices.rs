//! An index points at an entry. Each wrong one here is right for a checker that drops bits, wraps
//! round, or clamps.

use super::{Condition, MARKED, Way, in_tables};
use crate::certify::children;
use crate::samples::Reader;
use crate::samples::draft::{Draft, Site, Table};
use corec_certs::{Group, Step};
use corec_kernel::Code;

/// It has an index of each kind but `Inductive`, to an entry that can be the last of its table.
const EVERY_INDEX: &str = "axiom x : X; axiom y : Y; axiom k : forall Y => Z;
    opens goal p : Z = app inst[D] k app abs[Z] y p;
    goal q : X = app abs[X] h0 mu[X] x";
/// The name of its constant comes after any other.
const LAST_NAME: &str = "axiom k : 𝐙; goal p : 𝐙 = k";

/// Any number of hypotheses up to 8 divides it.
const HYPOTHESES: u32 = 840;

#[derive(Clone, Copy)]
enum Wrong {
    /// It is right in its low 16 bits, and modulo the length of its table.
    HighBits,
    /// It is the length.
    JustPast,
    /// It is right as a signed number that counts from the end.
    Negative,
    /// It is right in its low 8 bits, and fits in 16.
    SecondByte,
    /// It is right but for its highest bit.
    SignBit,
}

/// A way for each pair of a site and a wrong index.
macro_rules! ways {
    ($text:expr, $($site:ident $wrong:ident),+) => {
        &[$(in_tables($text, |draft, choices| spoil(draft, Site::$site, Wrong::$wrong, choices))),+]
    };
}

const fn exists(name: &'static str, rule: &'static str, ways: &'static [Way]) -> Condition {
    Condition { name, rule, code: Code::BadIndex, ways }
}

pub const CONDITIONS: &[Condition] = &[
    exists(
        "axiom-index",
        "the axiom of a step exists",
        ways!(EVERY_INDEX, AxiomStep HighBits, AxiomStep JustPast, AxiomStep Negative,
            AxiomStep SecondByte, AxiomStep SignBit),
    ),
    exists(
        "hypothesis-index",
        "the hypothesis of a step exists",
        ways!(EVERY_INDEX, HypothesisStep HighBits, HypothesisStep SecondByte,
            HypothesisStep SignBit),
    ),
    exists(
        "theorem-index",
        "the theorem of a step exists",
        ways!(EVERY_INDEX, TheoremStep HighBits, TheoremStep Negative, TheoremStep SecondByte,
            TheoremStep SignBit),
    ),
    exists(
        "operand-index",
        "the formula or the term of a step exists",
        ways!(EVERY_INDEX, InstStep HighBits, AbsStep HighBits, MuStep HighBits, AbsStep Negative,
            InstStep SecondByte, MuStep JustPast),
    ),
    exists(
        "formula-index",
        "the formula of an axiom or a theorem exists",
        ways!(EVERY_INDEX, AxiomFormula HighBits, TheoremFormula HighBits, AxiomFormula Negative,
            TheoremFormula JustPast),
    ),
    exists(
        "child-index",
        "the children of a node exist",
        ways!(EVERY_INDEX, Child HighBits, Child Negative, Child SecondByte, Child SignBit),
    ),
    exists(
        "name-index",
        "the name of an axiom or a theorem exists",
        ways!(EVERY_INDEX, AxiomName JustPast, TheoremName HighBits, AxiomName HighBits,
            TheoremName JustPast),
    ),
    exists(
        "constant-index",
        "the name of a constant exists",
        ways!(LAST_NAME, ConstantName HighBits, ConstantName JustPast, ConstantName Negative),
    ),
    exists(
        "goal-index",
        "each goal is a theorem",
        ways!(EVERY_INDEX, Goal HighBits, Goal JustPast, Goal Negative),
    ),
    exists(
        "mark-index",
        "each inductive axiom exists",
        ways!(MARKED, Mark JustPast, Mark HighBits),
    ),
];

fn spoil(draft: &mut Draft, site: Site, wrong: Wrong, choices: &mut Reader) {
    if let Some(table) = site.table() {
        move_a_target_to_the_end(draft, site, table, choices);
    }
    let length = site.table().map_or(HYPOTHESES, |table| draft.len(table));
    let mut indices = draft.indices();
    indices.retain(|found| found.0 == site);
    let any = choices.below(indices.len());
    let last = indices.iter().position(|found| *found.1 == length - 1);
    let index = &mut *indices[last.unwrap_or(any)].1;
    *index = match wrong {
        Wrong::HighBits => *index + (length << 16),
        Wrong::JustPast => length,
        Wrong::Negative => index.wrapping_sub(length),
        Wrong::SecondByte => *index + length.next_multiple_of(1 << 8),
        Wrong::SignBit => *index + (1 << 31),
    };
}

/// If its entry is the last, an index that is too large is right for a checker that clamps, too.
fn move_a_target_to_the_end(draft: &mut Draft, site: Site, table: Table, choices: &mut Reader) {
    let at_site = draft.indices().into_iter().filter(|found| found.0 == site);
    let mut targets = Vec::from_iter(at_site.map(|(_, index)| *index));
    targets.retain(|&target| can_be_last(draft, table, target));
    if !targets.is_empty() {
        let mut order = Vec::from_iter(0..draft.len(table));
        order[choices.pick(&targets) as usize..].rotate_left(1);
        draft.arrange(table, &order);
        draft.inductive.sort();
    }
}

fn can_be_last(draft: &Draft, table: Table, entry: u32) -> bool {
    match table {
        Table::Names => false,
        Table::Nodes => !draft.nodes.iter().any(|&node| children(node).any(|child| child == entry)),
        Table::Axioms => true,
        Table::Theorems => {
            let mut this_and_next = draft.theorems[entry as usize..].iter().take(2);
            let mut later_steps = draft.proofs[entry as usize + 1..].iter().flatten();
            this_and_next.all(|theorem| theorem.group != Group::Joins)
                && later_steps.all(|&step| step != Step::Theorem(entry))
        }
    }
}
