//! The three kinds of pin.

use crate::common::FACT;
use crate::{checked, outcome};
use corec_certs::sha256;
use corec_kernel::Pin;
use std::io::{self, Read};

const STATEMENT: &str = "axiom k : P\nlemma p : P\n";

fn pin(bytes: impl AsRef<[u8]>) -> String {
    outcome(checked(FACT).expect_statement(bytes.as_ref()))
}

fn differs(cause: &str, pinned: &str, ours: &str, column: usize) -> String {
    let gap = " ".repeat(15 + column);
    format!("{cause}\n  pin:         {pinned}\n  certificate: {ours}\n{gap}^ [other-statement]")
}

fn covers(bytes: impl AsRef<[u8]>) -> String {
    outcome(checked(FACT).expect_covers(bytes.as_ref()))
}

/// Both kinds of pin agree on which lines a file may have.
fn read(bytes: impl AsRef<[u8]>) -> String {
    let read = outcome(Pin::read(bytes.as_ref()).unwrap());
    if read != "accepted" {
        assert_eq!([pin(&bytes), covers(&bytes)], [read.as_str(); 2]);
    }
    read
}

fn refused(number: usize, cause: &str, line: &str) -> String {
    let show = |letter: char| match letter {
        ' '..='~' => letter.to_string(),
        _ => letter.escape_unicode().to_string(),
    };
    let shown = String::from_iter(line.chars().map(show));
    format!("line {number} of the pin is refused: {cause}\n  {shown} [other-statement]")
}

/// The line is refused wherever it stands, although no proof uses it.
#[track_caller]
fn assert_refused(line: &str, cause: &str) {
    assert_eq!(read(format!("{line}\n{STATEMENT}")), refused(1, cause, line));
    assert_eq!(read(format!("-- a\n\n{STATEMENT}{line}")), refused(5, cause, line));
}

#[track_caller]
fn assert_harmless(line: &str) {
    assert_eq!(covers(format!("{line}\n{STATEMENT}")), "accepted");
}

#[test]
fn a_pin_may_differ_in_encoding_blanks_and_comments() {
    let marked = format!("\u{FEFF}{}", STATEMENT.replace('\n', "\r\n"));
    let utf16 = |unit: fn(u16) -> [u8; 2]| Vec::from_iter(marked.encode_utf16().flat_map(unit));
    for same in [
        STATEMENT.into(),
        STATEMENT.trim().into(),
        STATEMENT.replace('\n', "\r").into(),
        STATEMENT.replace('\n', " \r\r\n").into(),
        "axiom k : P\r\nlemma p : P\n".into(),
        "-- a\r\raxiom k : P\rlemma p : P".into(),
        marked.clone().into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        "-- geprüft\t\n\naxiom k : P \t\n  --\n \nlemma p : P\n\n".into(),
        b"-- gepr\xFCft\naxiom k : P\nlemma p : P\n".to_vec(),
    ] {
        assert_eq!(pin(&same), "accepted");
        assert_eq!(covers(&same), "accepted");
    }
    let half_a_unit = [utf16(u16::to_le_bytes), vec![10]].concat();
    let not_ascii = "it has U+FFFD, which is not printable ASCII";
    assert_eq!(read(half_a_unit), refused(3, not_ascii, "\u{fffd}"));
    let half_a_pair = [utf16(u16::to_le_bytes), b"-\0-\0\0\xD8".to_vec()].concat();
    let undecoded = "it has U+FFFD, which stands for bytes that could not be decoded";
    assert_eq!(read(half_a_pair), refused(3, undecoded, "--\u{fffd}"));
}

#[test]
fn a_source_that_fails_gives_no_pin() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("broken"))
        }
    }
    for start in [&b""[..], STATEMENT.as_bytes(), b"\xFF\xFE-\0-\0", b"\xFE\xFF\0-\0"] {
        assert_eq!(Pin::read(start.chain(Broken)).unwrap_err().to_string(), "broken");
    }
}

#[test]
fn a_mismatch_shows_both_sides_and_marks_the_place() {
    let line = |number: u32| format!("line {number} of the pin differs");
    assert_eq!(pin("\naxiom k : Q\n"), differs(&line(2), "axiom k : Q", "axiom k : P", 10));
    assert_eq!(pin("axiom k : P\n"), differs("the pin lacks a line", "", "lemma p : P", 0));
    assert_eq!(pin(format!("{STATEMENT}lemma q : Q")), differs(&line(3), "lemma q : Q", "", 0));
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
fn a_declaration_has_the_form_that_the_kernel_prints() {
    let no_form =
        "it is not `axiom`, `inductive axiom`, `lemma` or `refuted`, then `NAME : FORMULA`";
    for line in [
        "axiom Q",
        "axiom a: Q",
        "axiom a :Q",
        "axiom a :",
        " axiom a : Q",
        "axioms a : Q",
        "inductive a : Q",
        "inductive  axiom a : Q",
        "private lemma a : Q",
        "auto a : Q",
        "- a",
    ] {
        assert_refused(line, no_form);
    }
    assert_refused("axiom a : Q      lemma b : R", "it has a second ` : `");
    for line in
        ["axiom a : Q", "inductive axiom a : Q", "axiom a : Q [a] (b :+ c) ~", "axiom a : -"]
    {
        assert_harmless(line);
    }
}

#[test]
fn a_name_is_an_identifier_as_the_kernel_prints_it() {
    for name in [
        "",
        " a",
        "a ",
        "a b",
        "a:Q=>R",
        "1a",
        "'a",
        "a.b",
        r"a\",
        r"a\u{e8",
        r"a\u{}",
        r"a\u{E8}",
        r"a\u{0e8}",
        r"a\u{+e8}",
        r"a\u{61}",
        r"a\u{202e}",
        r"a\u{d800}",
        r"\u{663}",
    ] {
        assert_refused(&format!("axiom {name} : Q"), "its name is not an identifier");
    }
    for name in ["a", "A", "_", "a1'_", "lemma", r"a\u{e8}", r"\u{5d0}\u{663}b"] {
        assert_harmless(&format!("axiom {name} : Q"));
    }
}

#[test]
fn a_declaration_is_printable_ascii() {
    for letter in ['\t', '\0', '\u{1b}', '\u{7f}', '\u{a0}', 'è', '\u{200f}'] {
        let cause = format!("it has U+{:04X}, which is not printable ASCII", u32::from(letter));
        assert_refused(&format!("axiom a{letter}b : Q"), &cause);
        assert_refused(&format!("axiom a : Q{letter}R"), &cause);
    }
    assert_harmless("axiom a_b : Q R");
    let long = format!("axiom a : {}", "Q".repeat(900));
    let cause = "it has U+00FF, which is not printable ASCII";
    let shown = format!("{}...", &long[..401]);
    assert_eq!(read([long.as_bytes(), b"\xFF"].concat()), refused(1, cause, &shown));
}

#[test]
fn a_declaration_neither_starts_nor_ends_a_comment() {
    for mark in ["--", "{-", "-}"] {
        let cause = format!("it has `{mark}`, and a comment must be a whole line that starts `--`");
        assert_refused(&format!("axiom a : Q {mark}"), &cause);
        assert_refused(&format!("axiom a{mark}b : Q"), &cause);
        assert_refused(&format!("axiom k : P {mark} reviewed"), &cause);
        assert_harmless(&format!("-- axiom a : Q {mark}"));
    }
}

#[test]
fn a_lone_carriage_return_ends_all_lines_or_none() {
    let cause = "it has a carriage return, and other lines end in a line feed";
    for line in ["-- withdrawn:\raxiom a : Q", "axiom a : Q\r-- nothing", "\raxiom a : Q"] {
        assert_refused(line, cause);
        assert_harmless(&line.replace('\r', "\r\n"));
    }
    let blanked = format!("axiom a : Q\r{}\n{STATEMENT}", " ".repeat(11));
    assert_eq!(read(blanked), refused(1, cause, "axiom a : Q\r"));
}

#[test]
fn a_comment_cannot_hide_reorder_or_overwrite_text() {
    let kinds = [
        ("can break the line", "\u{b}\u{c}\u{85}\u{2028}\u{2029}"),
        ("can drive a terminal", "\0\u{8}\u{1b}\u{1f}\u{7f}\u{9b}\u{9f}"),
        ("can reorder text", "\u{61c}\u{200e}\u{200f}\u{202a}\u{202e}\u{2066}\u{2069}\u{206f}"),
        ("can hide text", "\u{fff9}\u{fffb}\u{e0001}\u{e0041}\u{e007f}"),
    ];
    for (effect, letters) in kinds {
        for letter in letters.chars() {
            let cause = format!("it has U+{:04X}, which {effect}", u32::from(letter));
            assert_refused(&format!("-- a{letter}lemma q : Q"), &cause);
        }
    }
    assert_harmless("-- a lemma q : Q");
    assert_refused("\u{c}-- a", "it has U+000C, which can break the line");
    let latin_1 = refused(1, "it has U+009B, which can drive a terminal", "-- \u{9b}2K");
    assert_eq!(read(b"-- \x9B2K"), latin_1);
    let stacked = |count| format!("-- a{}", "\u{30d}".repeat(count));
    assert_refused(&stacked(9), "it has more than 8 marks of no width in a row");
    assert_harmless(&stacked(8).repeat(2));
}

#[test]
fn a_comment_may_be_in_any_script() {
    for comment in [
        "-- נבדק על ידי הצוות",
        "-- راجعه الفريق : ١٢٣",
        "-- می\u{200c}خواهم",
        "-- समीक्षा क्\u{200d}ष",
        "-- ตรวจ\u{200b}แล้ว",
        "\u{3000}-- 確認済み、公理は一つだけです。",
        "-- 👩\u{200d}💻 ✔\u{fe0f}",
    ] {
        assert_harmless(comment);
    }
    for letter in ["\t", "'", "\u{a0}"] {
        assert_harmless(&format!("--{}!", letter.repeat(9)));
    }
}

#[test]
fn a_comment_from_right_to_left_cannot_pose_as_a_lemma() {
    let cause = "it runs from right to left, and would read as a lemma";
    for first in ['\u{5f3}', 'א', 'ع', '\u{fb1d}', '\u{fe70}', '\u{10800}', '\u{1e900}'] {
        assert_refused(&format!("-- 1 {first} lemma q : Q"), cause);
        assert_harmless(&format!("-- a {first} lemma q : Q"));
        assert_harmless(&format!("-- 1 {first} lemma q"));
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
    let no_goal = "the lemma on line 4 of the pin is not a goal";
    assert_eq!(with("q : Q", "q : P"), differs(no_goal, "lemma q : P", "lemma q : Q", 10));
    assert_eq!(with("q : Q", "r : Q"), differs(no_goal, "lemma r : Q", "", 0));
    assert_eq!(with("q : Q", "helper : R"), differs(no_goal, "lemma helper : R", "", 0));
    assert_eq!(with("q : Q", "k : P"), differs(no_goal, "lemma k : P", "", 0));
    assert_eq!(with("lemma q", "axiom q"), "the pin has no lemma [other-statement]");
}

#[test]
fn a_goal_that_nobody_named_is_found_by_its_formula() {
    let tables = checked(
        "axiom k : P; axiom h : Q; axiom r : R; lemma l : R = r; goal goal0 : Q = h; \
         goal goal1 : P = k",
    );
    let axioms = "axiom k : P\naxiom h : Q\naxiom r : R\n";
    let covers = |lemma: &str| outcome(tables.expect_covers(format!("{axioms}{lemma}").as_bytes()));
    for name in
        ["goal0", "goal27", "goal0'1", "constraint3", "constraint'3", "goalLem4", "genLemm5"]
    {
        assert_eq!(covers(&format!("lemma {name} : P")), "accepted");
    }
    let no_goal = "the lemma on line 4 of the pin is not a goal";
    assert_eq!(
        covers("lemma goal0 : R"),
        differs(no_goal, "lemma goal0 : R", "lemma goal0 : Q", 14)
    );
    for name in ["goal", "goal'", "goals1", "goal1a", "mygoal1", "p1"] {
        let line = format!("lemma {name} : P");
        assert_eq!(covers(&line), differs(no_goal, &line, "", 0));
    }
    let renumbered = format!("{axioms}lemma goal1 : Q\nlemma goal2 : P");
    assert_eq!(
        outcome(tables.expect_statement(renumbered.as_bytes())),
        differs("line 4 of the pin differs", "lemma goal1 : Q", "lemma goal0 : Q", 10)
    );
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
