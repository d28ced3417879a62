//! The three kinds of pin.

use crate::common::cases::FACT;
use crate::{checked, outcome};
use corec_certs::sha256;

const STATEMENT: &str = "axiom k : P\nlemma p : P\n";

fn pin(bytes: impl AsRef<[u8]>) -> String {
    outcome(checked(FACT).expect_statement(bytes.as_ref()))
}

fn differs(cause: &str, pinned: &str, ours: &str, column: usize) -> String {
    let gap = " ".repeat(15 + column);
    format!("{cause}\n  pin:         {pinned}\n  certificate: {ours}\n{gap}^ [other-statement]")
}

#[test]
fn a_pin_may_differ_in_encoding_blanks_and_comments() {
    let marked = format!("\u{FEFF}{}", STATEMENT.replace('\n', "\r\n"));
    let utf16 = |unit: fn(u16) -> [u8; 2]| Vec::from_iter(marked.encode_utf16().flat_map(unit));
    for same in [
        STATEMENT.into(),
        STATEMENT.trim().into(),
        STATEMENT.replace('\n', "\r").into(),
        marked.clone().into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        "-- geprüft\t\n\naxiom k : P \t\n  --\n \nlemma p : P\n\n".into(),
        b"-- gepr\xFCft\naxiom k : P\nlemma p : P\n".to_vec(),
    ] {
        assert_eq!(pin(&same), "accepted");
        assert_eq!(outcome(checked(FACT).expect_covers(&same)), "accepted");
    }
    let half_a_unit = [utf16(u16::to_le_bytes), vec![10]].concat();
    assert_eq!(pin(half_a_unit), differs("line 3 of the pin differs", "\\u{fffd}", "", 0));
}

#[test]
fn a_mismatch_shows_both_sides_and_marks_the_place() {
    let line = |number: u32| format!("line {number} of the pin differs");
    assert_eq!(pin("\naxiom k : Q\n"), differs(&line(2), "axiom k : Q", "axiom k : P", 10));
    assert_eq!(pin("axiom k : P\n"), differs("the pin lacks a line", "", "lemma p : P", 0));
    assert_eq!(pin(format!("{STATEMENT}lemma q : Q")), differs(&line(3), "lemma q : Q", "", 0));
    assert_eq!(pin("axiom k : P -- no"), differs(&line(1), "axiom k : P -- no", "axiom k : P", 11));
    assert_eq!(pin(b"\x1b[2J\xFF"), differs(&line(1), "\\u{1b}[2J\\u{ff}", "axiom k : P", 0));
    // Of more than 100 equal bytes, the last 60 are shown.
    for (length, shown) in
        [(90, format!("axiom k : {}", "P".repeat(90))), (91, format!("...{}", "P".repeat(60)))]
    {
        let name = "P".repeat(length);
        let long = checked(&format!("axiom k : {name}; goal p : {name} = k"));
        assert_eq!(
            outcome(long.expect_statement(format!("axiom k : {name}Q").as_bytes())),
            differs(&line(1), &format!("{shown}Q"), &shown, shown.len())
        );
    }
}

#[test]
fn a_comment_cannot_hide_what_an_editor_could_show_as_a_line() {
    for letter in
        ['\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}', '\u{202e}', '\u{2066}', '\u{1b}']
    {
        let text = format!("-- a{letter}lemma q : Q\n{STATEMENT}");
        let shown = format!("-- a{}lemma q : Q", letter.escape_unicode());
        assert_eq!(pin(&text), differs("line 1 of the pin differs", &shown, "axiom k : P", 0));
        let covers = |text: &str| outcome(checked(FACT).expect_covers(text.as_bytes()));
        let cause = "line 1 of the pin is no axiom and no goal";
        assert_eq!(covers(&text), differs(cause, &shown, "", 0));
        assert!(covers(&text.replace("-- a", "axiom a : A")).starts_with(cause));
        assert_eq!(covers(&text.replace(letter, " ")), "accepted");
    }
}

#[test]
fn covers_allows_other_names_other_orders_unused_axioms_and_more_goals() {
    let tables = checked(
        "axiom unused : Z; axiom k : P; inductive axiom i : P => Q; axiom h : R; \
         lemma helper : R = h; goal p : P = k; goal q : Q = app i k",
    );
    let covers = |text: &str| outcome(tables.expect_covers(text.as_bytes()));
    let good =
        "inductive axiom j : P => Q\naxiom h : R\naxiom more : M\nlemma q : Q\naxiom k : P\n";
    assert_eq!(covers(good), "accepted");
    let with = |from, to| covers(&good.replace(from, to));
    let lacks = "a proof uses an axiom that the pin lacks";
    assert_eq!(with("k : P", "k : S"), differs(lacks, "axiom k : S", "axiom k : P", 10));
    assert_eq!(with("axiom h : R\n", ""), differs(lacks, "", "axiom h : R", 0));
    assert_eq!(with("inductive ", ""), differs(lacks, "", "inductive axiom i : P => Q", 0));
    assert_eq!(
        with("axiom h", "inductive axiom h"),
        differs(lacks, "inductive axiom h : R", "axiom h : R", 0)
    );
    let no_goal = "line 4 of the pin is no axiom and no goal";
    assert_eq!(with("q : Q", "q : P"), differs(no_goal, "lemma q : P", "lemma q : Q", 10));
    assert_eq!(with("q : Q", "r : Q"), differs(no_goal, "lemma r : Q", "", 0));
    assert_eq!(with("q : Q", "helper : R"), differs(no_goal, "lemma helper : R", "", 0));
    assert_eq!(with("q : Q", "k : P"), differs(no_goal, "lemma k : P", "axiom k : P", 0));
    assert_eq!(with("lemma q", "axiom q"), "the pin has no lemma [other-statement]");
}

#[test]
fn an_extra_axiom_that_only_a_lemma_uses_is_reported_and_breaks_the_pin() {
    let smuggled = checked("axiom k : P; axiom bad : P; lemma l : P = bad; goal p : P = l");
    assert_eq!(smuggled.goals()[0].axioms, [1]);
    assert_eq!((smuggled.axiom_name(1).as_deref(), smuggled.axiom_name(2)), (Some("bad"), None));
    let digest = sha256(b"axiom k : P\nlemma p : P\n");
    assert_eq!(outcome(checked(FACT).expect_sha256(&digest)), "accepted");
    let hex =
        sha256(smuggled.statement().unwrap().as_bytes()).map(|byte| format!("{byte:02x}")).concat();
    assert_eq!(
        outcome(smuggled.expect_sha256(&digest)),
        format!("the statement has another SHA-256: {hex} [other-statement]")
    );
}
