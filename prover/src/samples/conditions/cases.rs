//! The rule Cases has a case for each axiom whose head unifies, and each says what it has to.

use super::{Condition, Way, refuting};
use corec_kernel::Code;

const fn form(name: &'static str, rule: &'static str, ways: &'static [Way]) -> Condition {
    Condition { name, rule, code: Code::BadCases, ways }
}

const fn says(name: &'static str, rule: &'static str, ways: &'static [Way]) -> Condition {
    Condition { name, rule, code: Code::Mismatch, ways }
}

const fn scope(name: &'static str, rule: &'static str, ways: &'static [Way]) -> Condition {
    Condition { name, rule, code: Code::BadIndex, ways }
}

pub const CONDITIONS: &[Condition] = &[
    form(
        "case-is-missing",
        "each axiom whose head unifies has a case",
        &[
            refuting(
                "axiom k : Bad => Show C; axiom m : Show {D|C}; lemma b : Bad => False = cases;
                 refuted r : Show C => False = cases b",
            ),
            refuting(
                "axiom k : Bad => Show C; lemma b : Bad => False = cases;
                 refuted r : Show C => False = cases {b|}",
            ),
            refuting(
                "inductive axiom m : Show {D|C}; refuted r : Show C => False = cases",
            ),
            refuting(
                "axiom i : Show (L (L C) C); axiom j : Show (L (L D) C); axiom k : Show (L D D);
                 axiom m : Show (L (L {D|C}) D); refuted r : Show (L (L C) D) => False = cases",
            ),
        ],
    ),
    says(
        "case-is-too-special",
        "the unifier of a case is the most general one",
        &[
            refuting(
                "axiom k : forall Bad #0 => Show (L #0);
                 lemma b : {forall Bad #0|Bad C} => False = cases;
                 refuted r : forall Show #0 => False = cases b",
            ),
            refuting(
                "axiom k : forall forall Bad #1 #0 => Show #1 #0;
                 lemma b : forall {forall Bad #1|Bad #0} #0 => False = cases;
                 refuted r : forall forall Show #1 #0 => False = cases b",
            ),
            refuting(
                "axiom k : forall Bad #0 => Show C;
                 lemma b : {forall Bad #0|Bad C} => False = cases;
                 refuted r : Show C => False = cases b",
            ),
            refuting(
                "axiom k : forall forall Bad #1 #0 => Show (L #1) #1 (L #0);
                 lemma b : {forall Bad #0 #0|Bad C C} => False = cases;
                 refuted r : forall forall Show #1 #0 #1 => False = cases b",
            ),
        ],
    ),
    says(
        "induction-is-through-ordinary",
        "only the case of an inductive axiom has induction hypotheses",
        &[
            refuting(
                "{inductive|} axiom k : Show C => Show C;
                 lemma c : Show C => False => False = abs[Show C] abs[False] h0;
                 opens refuted r : Show C => False = cases c",
            ),
            refuting(
                "inductive axiom k : Send => Show C; {inductive|} axiom j : Show C => Send;
                 lemma c : Show C => False => False = abs[Show C] abs[False] h0;
                 lemma d : Send => False => False = abs[Send] abs[False] h0;
                 opens lemma s : Send => False = cases c;
                 joins refuted r : Show C => False = cases d",
            ),
        ],
    ),
    form(
        "case-of-variable-is-missing",
        "a variable in a head unifies with any term",
        &[
            refuting(
                "axiom m : forall {Send|Show} #0; refuted r : Show C => False = cases",
            ),
            refuting(
                "axiom i : Show (L C) D; axiom j : Show D C; axiom m : forall Show #0 {D|C};
                 refuted r : Show (L C) C => False = cases",
            ),
        ],
    ),
    form(
        "case-of-applied-variable-is-missing",
        "an applied variable unifies with any application",
        &[
            refuting(
                "axiom m : forall Show (#0 {D|C}); refuted r : Show (L C) => False = cases",
            ),
            refuting(
                "axiom i : Show C; axiom m : Show (L D {D|C});
                 refuted r : forall Show (#0 C) => False = cases",
            ),
        ],
    ),
    form(
        "case-behind-quantifier-is-missing",
        "the head of an axiom is its last atom, behind any inner quantifier",
        &[
            refuting(
                "axiom k : Bad => forall Show #0; lemma b : Bad => False = cases;
                 refuted r : Show C => False = cases {b|}",
            ),
            refuting(
                "axiom k : forall Bad #0 => forall Send #0 => Show #1 #0;
                 lemma b : Bad C => Send D => False = cases;
                 refuted r : Show C D => False = cases {b|}",
            ),
        ],
    ),
    form(
        "case-for-unknown-is-missing",
        "a variable of the atom unifies with any term",
        &[
            refuting(
                "axiom m : Show C {D|C}; refuted r : forall Show #0 #0 => False = cases",
            ),
            refuting(
                "axiom i : Show C D; axiom j : Show D D; axiom m : Show (L C) {D|C};
                 refuted r : forall Show #0 C => False = cases",
            ),
        ],
    ),
    form(
        "variables-are-not-apart",
        "the variables of an axiom are not those of the atom",
        &[
            refuting(
                "axiom m : forall Show #0 C;
                 refuted r : forall Show D {(L #0)|#0} => False = cases",
            ),
            refuting(
                "axiom m : forall {Send|Show} (L #0); refuted r : forall Show #0 => False = cases",
            ),
        ],
    ),
    form(
        "case-of-private-is-missing",
        "a private axiom has a case like any other",
        &[
            refuting(
                "private axiom m : Show {D|C}; refuted r : Show C => False = cases",
            ),
        ],
    ),
    form(
        "case-is-left-over",
        "each case belongs to an axiom",
        &[
            refuting(
                "axiom k : Bad => Show C; lemma b : Bad => False = cases;
                 refuted r : Show C => False = cases b {|b}",
            ),
            refuting(
                "axiom k : forall Bad => Show #0 (L #0); lemma b : Bad => False = cases;
                 refuted r : forall Show #0 #0 => False = cases {|b}",
            ),
            refuting(
                "axiom k : forall forall Bad => Show #1 #0 (L #0) (L #1);
                 lemma b : Bad => False = cases;
                 refuted r : forall forall Show #1 #0 #1 #0 => False = cases {|b}",
            ),
        ],
    ),
    says(
        "case-has-other-premise",
        "the premises of a case are those of its axiom",
        &[
            refuting(
                "axiom k : Bad => Show C; lemma c : {Bad|Send} => False = cases;
                 refuted r : Show C => False = cases c",
            ),
            refuting(
                "axiom k : Bad => Show C; lemma c : Bad => {|Send =>} False = cases;
                 refuted r : Show C => False = cases c",
            ),
            refuting(
                "axiom k : (forall Bad #0) => Show C; lemma b : Bad C => False = cases;
                 lemma c : (forall Bad #0) => False = abs[forall Bad #0] app b inst[C] h0;
                 refuted r : Show C => False = cases {c|b}",
            ),
        ],
    ),
    says(
        "case-has-other-conclusion",
        "a case concludes what its theorem does, under the unifier",
        &[
            refuting(
                "axiom k : Bad => Show C; lemma c : Bad => {False|Send} = cases;
                 refuted r : Show C => False = cases c",
            ),
            refuting(
                "axiom k : Show C; private axiom a : Send C; private axiom d : Send D;
                 lemma c : Send {C|D} = {a|d}; lemma l : forall Show #0 => Send #0 = cases c;
                 refuted r : Bad => False = cases",
            ),
        ],
    ),
    says(
        "cases-are-out-of-order",
        "cases follow their axioms, and variables their first occurrences",
        &[
            refuting(
                "axiom k : Bad => Show C; axiom j : Send => Show C;
                 lemma b : Bad => False = cases; lemma s : Send => False = cases;
                 refuted r : Show C => False = cases {b s|s b}",
            ),
            refuting(
                "axiom k : forall forall Bad #0 #1 => Show C;
                 lemma b : forall forall Bad {#1 #0|#0 #1} => False = cases;
                 refuted r : Show C => False = cases b",
            ),
            refuting(
                "axiom k : forall Bad => Show C; lemma b : Bad => False = cases;
                 lemma c : forall Bad => False = gen b; refuted r : Show C => False = cases {b|c}",
            ),
        ],
    ),
    says(
        "case-keeps-implication",
        "a premise with an implication is left out",
        &[
            refuting(
                "axiom k : (Send => Bad) => Bad => Show C; lemma b : Bad => False = cases;
                 lemma c : (Send => Bad) => Bad => False = abs[Send => Bad] b;
                 refuted r : Show C => False = cases {b|c}",
            ),
            refuting(
                "axiom k : (forall Send #0 => Bad) => Bad => Show C;
                 lemma b : Bad => False = cases;
                 lemma c : (forall Send #0 => Bad) => Bad => False = abs[forall Send #0 => Bad] b;
                 refuted r : Show C => False = cases {b|c}",
            ),
        ],
    ),
    says(
        "induction-has-no-group",
        "only a theorem in a group has induction hypotheses",
        &[
            refuting(
                "inductive axiom k : Show C => Show C;
                 lemma c : Show C => False => False = abs[Show C] abs[False] h0;
                 {opens|} refuted r : Show C => False = cases c",
            ),
        ],
    ),
    says(
        "induction-is-by-unifying",
        "an induction hypothesis is for a premise that is an instance",
        &[
            refuting(
                "inductive axiom k : forall Show #0 => Show C;
                 lemma c : forall Show #0 => False => False = gen abs[Show e0] abs[False] h0;
                 opens refuted r : {forall Show #0|Show C} => False = cases c",
            ),
        ],
    ),
    says(
        "induction-is-from-other-group",
        "an induction hypothesis comes from the same group",
        &[
            refuting(
                "inductive axiom k : Send => Show C; inductive axiom j : Show C => Send;
                 lemma c : Show C => False => False = abs[Show C] abs[False] h0;
                 lemma d : Send => False => False = abs[Send] abs[False] h0;
                 opens lemma s : Send => False = cases c;
                 {joins|opens} refuted r : Show C => False = cases d",
            ),
        ],
    ),
    says(
        "induction-has-other-hypothesis",
        "an induction hypothesis is about its premise, under the same quantifiers",
        &[
            refuting(
                "inductive axiom k : forall Show #0 => Show (L #0);
                 private axiom a : forall Send (L #0);
                 lemma c : forall Show #0 => Send {#0|(L #0)} => Send (L #0) = gen abs[Show e0] abs[Send {e0|(L e0)}] inst[e0] a;
                 opens lemma l : forall Show #0 => Send #0 = cases c;
                 refuted r : Bad => False = cases",
            ),
            refuting(
                "inductive axiom k : (forall Show #0) => Show C;
                 lemma c : (forall Show #0) => {(forall False)|False} => False = abs[forall Show #0] abs[{forall|} False] {inst[C]|} h0;
                 opens refuted r : forall Show #0 => False = cases c",
            ),
            refuting(
                "inductive axiom k : Show C => Send => Show C;
                 lemma c : Show C => {Send => False|False => Send} => False = abs[Show C] {abs[Send] abs[False] h0|abs[False] abs[Send] h1};
                 opens refuted r : Show C => False = cases c",
            ),
        ],
    ),
    scope(
        "case-is-own-conclusion",
        "a theorem is not its own case",
        &[
            refuting(
                "axiom k : {Bad|Show C} => Show C; lemma b : Bad => False = cases;
                 refuted r : Show C => False = cases {b|r}",
            ),
            refuting(
                "axiom k : {Bad|Show C} => Show C; lemma b : Bad => False = cases;
                 lemma c : {Bad|Show C} => False = {b|r}; refuted r : Show C => False = cases c",
            ),
        ],
    ),
    scope(
        "case-is-in-own-group",
        "the cases of a group are before its first theorem",
        &[
            refuting(
                "axiom k : Send => Show C; {|opens} lemma s : Send => False = cases;
                 {|joins} refuted r : Show C => False = cases s",
            ),
            refuting(
                "axiom k : Send => Show C; axiom j : {Bad|Show C} => Send;
                 lemma b : Bad => False = cases; {|opens} lemma s : Send => False = cases {b|r};
                 {|joins} refuted r : Show C => False = cases s",
            ),
        ],
    ),
    scope(
        "case-is-later",
        "a case is an earlier theorem",
        &[
            refuting(
                "axiom k : Bad => Show C; lemma b : Bad => False = cases;
                 refuted r : Show C => False = cases {b|c}; lemma c : Bad => False = b",
            ),
        ],
    ),
    form(
        "cases-has-no-atom",
        "a theorem by Cases starts with a premise that is an atom",
        &[
            refuting(
                "lemma l : {Bad =>|} False = cases; refuted r : Show C => False = cases",
            ),
            refuting(
                "lemma l : {Bad|(Bad => Bad)} => False = cases;
                 refuted r : Show C => False = cases",
            ),
            refuting(
                "lemma l : {Bad|(forall Bad)} => False = cases;
                 refuted r : Show C => False = cases",
            ),
        ],
    ),
    form(
        "cases-has-idle-variable",
        "each variable of a theorem by Cases occurs in its atom",
        &[
            refuting(
                "lemma l : forall Bad {#0|C} => Send #0 = cases;
                 refuted r : Show C => False = cases",
            ),
            refuting(
                "lemma l : forall {|forall} Bad #0 => False = cases;
                 refuted r : Show C => False = cases",
            ),
        ],
    ),
];
