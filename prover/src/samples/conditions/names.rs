//! Names are identifiers, in order, and no two declarations share one.

use super::{Condition, FACT, Way, at_top, distinct, in_tables, unused_axiom};
use crate::samples::draft::{DraftTable, SampleDraft};
use corec_kernel::Code;

const fn spelling(name: &'static str, rule: &'static str, ways: &'static [Way]) -> Condition {
    Condition { name, rule, code: Code::BadName, ways }
}

/// A way with this name more, which nothing uses.
macro_rules! unused_name {
    ($name:literal) => {
        in_tables(FACT, |draft, _| {
            draft.name($name);
            draft.sort_names();
        })
    };
}

pub const CONDITIONS: &[Condition] = &[
    distinct(
        "axioms-share-name",
        "no two axioms have the same name",
        &[
            at_top("axiom k : A; axiom j : N; axiom {l|k} : B; goal p : A = k"),
            at_top("axiom k : A; axiom {l|k} : A; goal p : A = k"),
        ],
    ),
    distinct(
        "names-descend",
        "names are in ascending order of their bytes",
        &[
            in_tables(FACT, |draft, choices| {
                swap_with_next(draft, choices.below(draft.names.len() - 1));
            }),
            in_tables(FACT, |draft, _| swap_with_next(draft, 0)),
            in_tables(FACT, |draft, _| swap_with_next(draft, draft.names.len() - 2)),
        ],
    ),
    spelling(
        "name-has-other-character",
        "a name has only letters, numbers, `_` and `'`",
        &[
            // Unicode's own identifiers may have this dot.
            unused_name!("n\u{B7}"),
            at_top("axiom k : A; goal p{|:} : A = k"),
            unused_name!("n n"),
            unused_name!("n\r"),
            unused_name!("n\u{202E}"),
            unused_axiom!("P C{|.}D"),
            unused_name!("n\0"),
            unused_name!("n\u{301}"),
            unused_name!("n\u{2028}l"),
            unused_name!("n-"),
        ],
    ),
    spelling(
        "constant-has-no-capital",
        "the name of a constant starts with a capital",
        &[
            unused_axiom!("P {X0|x0}"),
            unused_axiom!("{|_}P"),
            unused_axiom!("P {\u{1C4}|\u{1C5}}"),
            unused_axiom!("P {C|\u{4E2D}}"),
            unused_axiom!("P {\u{C9}|\u{E9}}"),
            in_tables(FACT, |draft, _| _ = draft.constant("k")),
        ],
    ),
    spelling(
        "goal-has-no-name",
        "each goal has a name",
        &[in_tables(FACT, |draft, choices| {
            let goal = choices.pick(&draft.goals);
            draft.theorems[goal as usize].name = None;
        })],
    ),
    distinct(
        "theorem-has-name-of-axiom",
        "no theorem has the name of an axiom",
        &[
            at_top("axiom k : A; axiom j : B; goal p : A = k; lemma {l|j} : A = k"),
            at_top("axiom k : A; axiom j : B; goal {p|j} : A = k"),
        ],
    ),
    distinct(
        "theorems-share-name",
        "no two theorems have the same name",
        &[
            at_top("axiom k : A; lemma {l|p} : A = k; goal q : A = k; goal p : A = k"),
            at_top("axiom k : A; goal p : A = k; goal {q|p} : A = k"),
        ],
    ),
    distinct(
        "name-repeats",
        "no name is there twice",
        &[in_tables(FACT, |draft, choices| {
            draft.names.push(choices.pick(&draft.names));
            draft.sort_names();
        })],
    ),
    spelling(
        "name-starts-wrongly",
        "a name starts with a letter or `_`",
        &[
            unused_name!("0n"),
            unused_name!("'n"),
            unused_name!("\u{B2}n"),
            unused_name!("\u{FEFF}n"),
        ],
    ),
    spelling("name-is-empty", "no name is empty", &[unused_name!("")]),
    spelling(
        "name-has-no-line-feed",
        "each name ends in a line feed",
        &[
            in_tables(FACT, |draft, _| {
                let last = draft.names[draft.names.len() - 1].replace('\n', "zz");
                draft.names.push(last);
            }),
            in_tables(FACT, |draft, _| _ = draft.names.last_mut().and_then(String::pop)),
        ],
    ),
];

fn swap_with_next(draft: &mut SampleDraft, name: usize) {
    let mut order = Vec::from_iter(0..draft.len(DraftTable::Names));
    order.swap(name, name + 1);
    draft.arrange(DraftTable::Names, &order);
}
