//! Source text: what it may look like, and errors in it.

use crate::{assert_error, fixture, headline, prove, statement, try_prove};

fn stated(source: impl AsRef<[u8]>) -> String {
    statement(prove(source).certificate().unwrap())
}

#[test]
fn however_a_file_is_saved_the_certificate_is_the_same() {
    for clean in [fixture("hptree.asl"), fixture("programs/bushes.asl")] {
        let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| {
            Vec::from_iter(text.encode_utf16().flat_map(unit))
        };
        let marked = format!("\u{FEFF}{}", clean.replace('\n', "\r\n"));
        let variants: [Vec<u8>; 11] = [
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&clean, u16::to_le_bytes),
            marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            clean.replace('\n', "\r").into(),
            clean.replace(" => ", "\t=>\t").into(),
            clean.replace(' ', "\u{A0}").into(),
            clean.bytes().map(|byte| if byte == b' ' { 0xA0 } else { byte }).collect(),
            clean.trim_end().into(),
            [b"-- caf\xE9 {-\n{- \xFC {- \xDF -} -}\n", clean.as_bytes()].concat(),
        ];
        let expected = prove(&clean);
        for variant in variants.iter() {
            assert_eq!(prove(variant).certificate(), expected.certificate());
        }
    }
}

#[test]
fn sugar_and_spellings_mean_the_same() {
    let plain = stated(
        "axiom (A x, B y) => C (Pair x (List y)) Unit (Tuple3 x x x)\naxiom (forall a . A a) => D\nauto D => D",
    );
    for other in [
        "module a.B where\naxiom A p => B q => C (p, [q]) () (p, p, p)\naxiom (∀ z . A z) ⇒ D\nlemma (D) ⇒ (D)",
        "  axiom forall x y . A x, B y =>\nC (x,\n[y]) ()\n     (x, x, x)\n  axiom ((forall a . A a))\n=> D\n\tauto goal0 : => D => D",
    ] {
        assert_eq!(stated(other), plain);
    }
    assert_eq!(
        prove("axiom k : A => A\nproof p : B => A = λ b . μ α . k α").certificate(),
        prove("axiom k : A => A\nproof p : B => A = \\x. mu r. (k r)").certificate()
    );
}

#[test]
fn a_statement_is_source_for_the_same_statement() {
    for name in ["names", "hptree", "rank_two"] {
        let text = fixture(&format!("golden/v1/{name}.statement"));
        assert_eq!(stated(&text), text);
    }
}

#[test]
fn an_error_shows_file_line_column_and_the_source_line() {
    let error = try_prove("axiom Eq Int\naxiom Eq a => Eq [a)\n").err().unwrap();
    assert_eq!(
        error.to_string(),
        "error: test.asl:2:20: expected `]`, found `)`\n  |\n2 | axiom Eq a => Eq [a)\n  |                    ^"
    );
}

#[test]
fn each_error_names_its_place_and_cause() {
    let twin = "axiom k : (P x, Q) => R x\nauto R A\nproof p : Q => Q = \\ h . h\n";
    assert_error(
        twin,
        "(P x",
        "(p x",
        "1:12: expected a predicate, which starts with a capital, found `p`",
    );
    assert_error(twin, " => R x", "", "1:19: expected `=>` before the next `auto`");
    assert_error(
        twin,
        "auto",
        "atuo",
        "2:1: expected a declaration such as `axiom`, `lemma`, `auto`, `proof` or `name =`, found `atuo`",
    );
    assert_error(twin, "R A", "R A)", "2:9: expected the end of the declaration, found `)`");
    assert_error(twin, "R A", "R `", "2:8: unexpected character ```");
    assert_error(twin, "R A", "R \u{1b}", "2:8: unexpected character U+001B");
    assert_error(twin, "R A", "R A\\u{20}", "2:8: a name here has an escape that is not a letter");
    assert_error(twin, "R A", "R {- A", "2:8: this comment is never closed");
    assert_error(twin, "auto", "auto k :", "2:1: the name `k` is taken");
    assert_error(twin, "proof p :", "proof", "3:7: expected a name and `:`, found `Q`");
    assert_error(twin, ". h", ". g", "3:26: `g` is not in scope");
    assert_error(twin, ". h", ".", "3:25: expected evidence, found the end of the text");
    assert_eq!(
        headline(&try_prove(b"axiom Caf\xE9").err().unwrap()),
        "1:10: this is not UTF-8; save the file as UTF-8"
    );
}

#[test]
fn an_error_cannot_drive_the_terminal_or_flood_it() {
    let source = format!("{{- \u{1b}[2J \u{202e} -}} axiom P {}?", "A ".repeat(100_000));
    let error = corec_prover::prove("a\u{1b}b", source.as_bytes(), &Default::default())
        .err()
        .unwrap()
        .to_string();
    assert!(error.len() < 400 && !error.contains('\u{1b}'), "{error}");
    assert!(
        !try_prove("{- \u{1b}[2J \u{202e} -} ?")
            .err()
            .unwrap()
            .to_string()
            .contains(['\u{1b}', '\u{202e}'])
    );
}

#[test]
fn the_statement_is_known_before_a_goal_is_proved() {
    let source = "inductive P\naxiom k : Q a => P a\nprivate lemma P b => P b\nauto g : P Z\n";
    let expected = "inductive axiom k : forall x0 . Q x0 => P x0\nlemma g : P Z\n";
    assert_eq!(prove(source).statement().unwrap(), expected);
    for path in ["paper", "features"]
        .iter()
        .flat_map(|set| corec_tests::fixtures(&format!("problems/{set}"), "asl"))
    {
        let report = prove(std::fs::read(path).unwrap());
        if let Some(certificate) = report.certificate() {
            assert_eq!(report.statement().unwrap(), statement(certificate));
        }
    }
}
