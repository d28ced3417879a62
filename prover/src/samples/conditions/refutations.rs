//! The form of a refutation, what it may rest on, and the tables of format version 3.

use super::{Condition, Corruption, Setting, Way, distinct, refuting};
use crate::samples::Reader;
use crate::samples::draft::{DraftTable, SampleDraft};
use corec_certs::ByCases;
use corec_kernel::Code;

/// It has two entries in each table of version 3, and a goal.
const FULL: &str = "private axiom i : Send C; private axiom j : Send D; axiom k : Bad => Show C;
    refuted b : Bad => False = cases; refuted r : Show C => False = cases b;
    goal p : Bad => Show C = k";

const fn rests(name: &'static str, rule: &'static str, ways: &'static [Way]) -> Condition {
    Condition { name, rule, code: Code::BadDependency, ways }
}

const fn form(name: &'static str, rule: &'static str, ways: &'static [Way]) -> Condition {
    Condition { name, rule, code: Code::BadRefutation, ways }
}

const fn index(name: &'static str, rule: &'static str, ways: &'static [Way]) -> Condition {
    Condition { name, rule, code: Code::BadIndex, ways }
}

const fn group(name: &'static str, rule: &'static str, ways: &'static [Way]) -> Condition {
    Condition { name, rule, code: Code::BadGroup, ways }
}

const fn named(name: &'static str, rule: &'static str, ways: &'static [Way]) -> Condition {
    Condition { name, rule, code: Code::BadName, ways }
}

const fn version(name: &'static str, rule: &'static str, ways: &'static [Way]) -> Condition {
    Condition { name, rule, code: Code::BadVersion, ways }
}

const fn damaged(text: &'static str, damage: fn(&mut SampleDraft, &mut Reader)) -> Way {
    Way { text, place: Setting::InClosedWorld, damage: Corruption::Tables(damage) }
}

pub const CONDITIONS: &[Condition] = &[
    rests(
        "refutation-rests-on-mu",
        "a refutation rests on no Mu",
        &[
            refuting(
                "axiom g : Send => Send; axiom s : Send; lemma b : Bad => False = cases;
                 refuted r : Bad => False = app abs[Send] b {s|mu[Send] app g h0}",
            ),
            refuting(
                "axiom g : Send => Send; axiom s : Send; lemma b : Bad => False = cases;
                 lemma l : Send = {s|mu[Send] app g h0};
                 refuted r : Bad => False = app abs[Send] b l",
            ),
            refuting(
                "axiom g : Send => Send; axiom s : Send; lemma b : Bad => False = cases;
                 {|opens} lemma l : Send = s; refuted r : Bad => False = app abs[Send] b l",
            ),
        ],
    ),
    rests(
        "case-rests-on-mu",
        "a case rests on no Mu",
        &[
            refuting(
                "axiom k : Bad => Show C; axiom g : Send => Send; axiom s : Send;
                 lemma b : Bad => False = cases;
                 lemma c : Bad => False = app abs[Send] b {s|mu[Send] app g h0};
                 refuted r : Show C => False = cases c",
            ),
            refuting(
                "axiom k : Bad => Show C; axiom g : Send => Send; axiom s : Send;
                 lemma b : Bad => False = cases; lemma l : Send = {s|mu[Send] app g h0};
                 lemma c : Bad => False = app abs[Send] b l;
                 refuted r : Show C => False = cases c",
            ),
            refuting(
                "axiom g : Send => Send; axiom s : Send; axiom k : Show D;
                 {|opens} lemma c : Send = s; lemma l : Show D => Send = cases c;
                 refuted r : Show C => False = cases",
            ),
        ],
    ),
    form(
        "false-heads-an-axiom",
        "the constant that a refutation concludes heads no axiom",
        &[
            refuting("axiom m : {Send|False}; refuted r : Show C => False = cases"),
            refuting("axiom m : Bad => forall {Send|False}; refuted r : Show C => False = cases"),
            refuting("private axiom m : {False C|False}; refuted r : Show C => False = cases"),
        ],
    ),
    rests(
        "goal-rests-on-cases",
        "a proved goal does not rest on Cases",
        &[
            refuting(
                "axiom k : Send; lemma b : Bad => False = cases;
                 goal p : Send = {|app abs[Bad => False]} k {|b};
                 refuted r : Show C => False = cases",
            ),
            refuting("{lemma|goal} p : Bad => Send = cases; refuted r : Show C => False = cases"),
            refuting(
                "lemma b : Bad => False = cases; lemma l : Bad => False = b;
                 {lemma|goal} p : Bad => False = l; refuted r : Show C => False = cases",
            ),
        ],
    ),
    rests(
        "goal-rests-on-private",
        "a proved goal rests on no private axiom",
        &[
            refuting(
                "{|private} axiom k : Send; goal p : Send = k;
                 refuted r : Show C => False = cases",
            ),
            refuting(
                "{|private} axiom k : Send; lemma l : Send = k; goal p : Send = l;
                 refuted r : Show C => False = cases",
            ),
            refuting(
                "{|private} axiom k : Send; axiom s : Send; opens goal p : Send = s;
                 joins lemma l : Send = k; refuted r : Show C => False = cases",
            ),
        ],
    ),
    form(
        "refutation-concludes-no-constant",
        "a refutation concludes a constant",
        &[
            refuting("refuted r : Bad => False {|C} = cases"),
            refuting("refuted r : Bad => {|Send =>} False = cases"),
            refuting("refuted r : Bad => {|forall} False = cases"),
        ],
    ),
    form(
        "refutation-has-no-atom",
        "the premise of a refutation is an atom",
        &[
            refuting(
                "lemma b : Bad => False = cases;
                 refuted r : {Bad|(forall Bad)} => False = abs[{|forall} Bad] app b {|inst[C]} h0",
            ),
            refuting(
                "axiom s : Send; lemma b : Bad => False = cases;
                 refuted r : {Bad => False = b|Send = s}",
            ),
        ],
    ),
    group(
        "group-is-mixed",
        "all of a group are by Cases, or none",
        &[
            refuting(
                "axiom s : Send; opens lemma l : Send = s;
                 {opens|joins} lemma b : Bad => False = cases;
                 refuted r : Show C => False = cases",
            ),
            refuting(
                "axiom s : Send; opens lemma b : Bad => False = cases;
                 {opens|joins} lemma l : Send = s; refuted r : Show C => False = cases",
            ),
        ],
    ),
    version(
        "version-has-no-refutation",
        "a file of version 3 has a refutation",
        &[
            damaged(
                "axiom k : Send; goal p : Send = k; refuted r : Bad => False = cases",
                |draft, _| draft.refuted.clear(),
            ),
            damaged(
                "private axiom j : Show C; axiom k : Send; goal p : Send = k;
                 refuted r : False => False = abs[False] h0",
                |draft, _| draft.refuted.clear(),
            ),
        ],
    ),
    distinct(
        "private-is-out-of-order",
        "private axioms ascend",
        &[damaged(FULL, |draft, _| draft.private.reverse())],
    ),
    distinct(
        "private-repeats",
        "no axiom is private twice",
        &[damaged(FULL, |draft, _| draft.private.push(draft.private[1]))],
    ),
    distinct(
        "by-cases-is-out-of-order",
        "theorems by Cases ascend",
        &[damaged(FULL, |draft, _| draft.by_cases.reverse())],
    ),
    distinct(
        "by-cases-repeats",
        "no theorem is by Cases twice",
        &[damaged(FULL, |draft, _| draft.by_cases.push(draft.by_cases[1].clone()))],
    ),
    distinct(
        "refuted-repeats",
        "no theorem is listed twice, as proved or as refuted",
        &[
            damaged(FULL, |draft, _| draft.refuted.push(draft.refuted[0])),
            damaged("refuted r : False => False = abs[False] h0", |draft, _| {
                draft.goals.push(draft.refuted[0])
            }),
        ],
    ),
    named(
        "refuted-has-no-name",
        "a refutation has a name",
        &[damaged(FULL, |draft, _| draft.theorems[draft.refuted[1] as usize].name = None)],
    ),
    index(
        "private-is-no-axiom",
        "a private axiom exists",
        &[damaged(FULL, |draft, _| draft.private[1] |= 1 << 16)],
    ),
    index(
        "by-cases-is-no-theorem",
        "a theorem by Cases exists",
        &[damaged(FULL, |draft, _| {
            draft.by_cases.push(ByCases::new(draft.len(DraftTable::Theorems), Vec::new()));
        })],
    ),
    index(
        "case-is-no-theorem",
        "a case exists",
        &[damaged(FULL, |draft, _| draft.by_cases[1].cases[0] |= 1 << 16)],
    ),
    index(
        "refuted-is-no-theorem",
        "a refuted theorem exists",
        &[damaged(FULL, |draft, _| draft.refuted[1] |= 1 << 16)],
    ),
];
