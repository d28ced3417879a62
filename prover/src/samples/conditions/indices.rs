//! An index points at an entry. Each wrong one here is right for a checker that drops bits, wraps
//! round, or clamps.

use super::{Condition, MARKED, Way, in_tables};
use crate::certify::children;
use crate::samples::Reader;
use crate::samples::draft::{DraftTable, IndexSite, SampleDraft};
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
    /// The index is the length of its table.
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
        &[$(in_tables($text, |draft, choices| spoil(draft, IndexSite::$site, Wrong::$wrong, choices))),+]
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

fn spoil(draft: &mut SampleDraft, site: IndexSite, wrong: Wrong, choices: &mut Reader) {
    if let Some(table) = site.table() {
        move_a_target_to_the_end(draft, site, table, choices);
    }
    let length = site.table().map_or(HYPOTHESES, |table| draft.len(table));
    let mut indices = draft.indices_at(site);
    let any = choices.below(indices.len());
    let last = indices.iter().position(|index| **index == length - 1);
    let index = &mut *indices[last.unwrap_or(any)];
    *index = match wrong {
        Wrong::HighBits => *index + (length << 16),
        Wrong::JustPast => length,
        Wrong::Negative => index.wrapping_sub(length),
        Wrong::SecondByte => *index + length.next_multiple_of(1 << 8),
        Wrong::SignBit => *index + (1 << 31),
    };
}

/// If its entry is the last, an index that is too large is right for a checker that clamps, too.
fn move_a_target_to_the_end(
    draft: &mut SampleDraft,
    site: IndexSite,
    table: DraftTable,
    choices: &mut Reader,
) {
    let at_site = draft.indices_at(site).into_iter();
    let mut targets = Vec::from_iter(at_site.map(|index| *index));
    targets.retain(|&target| can_be_last(draft, table, target));
    if !targets.is_empty() {
        let mut order = Vec::from_iter(0..draft.len(table));
        order[choices.pick(&targets) as usize..].rotate_left(1);
        draft.arrange(table, &order);
        draft.inductive.sort();
    }
}

fn can_be_last(draft: &SampleDraft, table: DraftTable, entry: u32) -> bool {
    match table {
        DraftTable::Names => false,
        DraftTable::Nodes => {
            !draft.nodes.iter().any(|&node| children(node).any(|child| child == entry))
        }
        DraftTable::Axioms => true,
        DraftTable::Theorems => {
            let mut this_and_next = draft.theorems[entry as usize..].iter().take(2);
            let mut later_steps = draft.proofs[entry as usize + 1..].iter().flatten();
            this_and_next.all(|theorem| theorem.group != Group::Joins)
                && later_steps.all(|&step| step != Step::Theorem(entry))
        }
    }
}
