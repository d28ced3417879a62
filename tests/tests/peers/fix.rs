//! `prover fix`, with GHC running what it wrote.

use crate::{assert_says, haskell_cases};
use corec_tests::folder::Folder;
use corec_tests::manual::{Tools, follow};
use serde_json::Value;

const FIX: &str = "newtype Fix f = In (f (Fix f)) deriving (Eq, Show)\n";
const MAIN: &str = "main :: IO ()\nmain = print (In Nothing)\n";

#[test]
fn git_applies_the_patch_and_the_program_then_runs() {
    for case in haskell_cases("expected.out") {
        let folder = Folder::copy_of(&case);
        let script =
            "prover fix Main.hs -o c > patch && git apply --allow-empty patch && runghc Main.hs";
        let (code, output, error) = folder.shell(script);
        assert_eq!((code, output), (0, folder.text("expected.out")), "{case}\n{error}");
        let claims_nothing = error.contains("with nothing claimed there is no certificate");
        assert_eq!(folder.run("kernel check c").0, if claims_nothing { 2 } else { 0 }, "{case}");
        let before = folder.contents();
        assert_says(folder.shell("prover fix Main.hs --write"), 0, &["nothing to fix"]);
        assert_eq!(folder.contents(), before);
    }
}

#[test]
fn a_missing_instance_is_named_and_nothing_changes() {
    for case in haskell_cases("expected.missing") {
        let folder = Folder::copy_of(&case);
        let before = folder.contents();
        let missing = folder.text("expected.missing");
        assert_says(folder.shell("prover fix Main.hs --write -o c"), 1, &[missing.trim()]);
        assert_eq!(folder.contents(), before);
    }
}

#[test]
fn an_unrelated_error_is_ghcs_message() {
    let folder = Folder::with(&[("Main.hs", &format!("{FIX}{MAIN}wrong = not 'x'\n"))]);
    let before = folder.contents();
    assert_says(folder.shell("prover fix Main.hs --write"), 2, &["Main.hs:4:13", "Couldn't match"]);
    assert_eq!(folder.contents(), before);
}

#[test]
fn line_ends_and_bytes_that_are_not_utf_8_are_kept() {
    let folder = Folder::with(&[]);
    let comment = b"-- caf\xE9\r\n";
    folder.write(
        "Main.hs",
        [comment, format!("{FIX}{MAIN}").replace('\n', "\r\n").as_bytes()].concat(),
    );
    assert_says(folder.shell("prover fix Main.hs --write && runghc Main.hs"), 0, &["In Nothing"]);
    let fixed = folder.read("Main.hs");
    let lines = Vec::from_iter(fixed.split_inclusive(|&byte| byte == b'\n'));
    assert!(lines.contains(&&comment[..]) && lines.iter().all(|line| line.ends_with(b"\r\n")));
    assert_eq!(folder.count(), 1);
}

#[test]
fn the_edits_of_the_json_give_what_write_gives() {
    let folder = Folder::with(&[("Main.hs", &format!("{FIX}{MAIN}"))]);
    let report: Value = serde_json::from_str(&folder.shell("prover fix Main.hs --json").1).unwrap();
    let mut lines = Vec::from_iter(folder.text("Main.hs").split_inclusive('\n').map(String::from));
    for edit in report["edits"].as_array().unwrap().iter().rev() {
        let [line, remove] = ["line", "remove"].map(|key| edit[key].as_u64().unwrap() as usize);
        lines.splice(line - 1..line - 1 + remove, [edit["insert"].as_str().unwrap().into()]);
    }
    assert_eq!(
        (report["verdict"].as_str(), folder.shell("prover fix Main.hs --write").0),
        (Some("fixed"), 0)
    );
    assert_eq!(lines.concat(), folder.text("Main.hs"));
}

#[test]
fn an_interrupt_changes_nothing_and_leaves_nothing() {
    let ghc = "#!/bin/sh\ncase \"$*\" in *--make*) kill -TERM $PPID; exec sleep 600;; esac\nexec ghc \"$@\"\n";
    let folder = Folder::with(&[("Main.hs", &format!("{FIX}{MAIN}")), ("stop", ghc)]);
    let before = folder.contents();
    let outcome =
        folder.shell("chmod +x stop; TMPDIR=$PWD prover fix Main.hs --write --ghc ./stop");
    assert_eq!((outcome.0, folder.contents(), folder.count()), (130, before, 2));
}

#[test]
fn a_cabal_project_is_fixed_and_audited() {
    let description = "cabal-version: 2.4\nname: trees\nversion: 0\nlibrary\n  hs-source-dirs: src\n  exposed-modules: Data.Rose, Data.Leaf\n  other-modules: Paths_trees\n  autogen-modules: Paths_trees\n  build-depends: base, containers, data-fix\n  default-language: Haskell2010\n  default-extensions: LambdaCase\n";
    let rose = "module Data.Rose where\nimport Data.Fix (Fix)\nimport Data.Leaf\nimport Data.Map (Map)\ndata Rose f = Rose Leaf (Fix Maybe) (Map Int (f (Rose f))) deriving Eq\nleaf = \\case Rose it _ _ -> it\n";
    let leaf =
        "module Data.Leaf where\nimport Paths_trees\ndata Leaf = Leaf deriving Eq\nown = version\n";
    let folder = Folder::with(&[
        ("trees.cabal", description),
        ("src/Data/Rose.hs", rose),
        ("src/Data/Leaf.hs", leaf),
        ("home/config", ""),
    ]);
    let cabal = |line: &str| folder.shell(&format!("CABAL_DIR=$PWD/home cabal {line}"));
    assert_says(folder.run("prover fix src/Data/Rose.hs"), 0, &["+++ b/src/Data/Rose.hs"]);
    assert_says(cabal("build --offline"), 1, &["Rose.hs:5"]);
    assert_says(
        cabal("exec -- prover fix src/Data/Rose.hs --write"),
        0,
        &["GHC accepts the patch"],
    );
    assert_eq!(cabal("build --offline").0, 0);
    assert!(!folder.text("src/Data/Rose.hs").contains("LambdaCase"));
    assert_says(cabal("exec -- prover import src/Data/Rose.hs --from ghc"), 0, &["modules: 3"]);
}

#[test]
fn a_place_inside_ghcs_message_has_the_users_file() {
    let folder = Folder::with(&[("M.hs", "module M where\nf :: a -> b\nf x = x\n")]);
    assert_says(folder.run("prover fix M.hs"), 2, &["M.hs:3:7: error", "at M.hs:2:1"]);
}

#[test]
fn an_endless_context_names_the_users_type_and_not_the_list_around_it() {
    let module = "module M where\ndata T f a = T a [Maybe (T f (f a))] deriving Eq\n\
                  same :: T [] Int -> Bool\nsame t = t == t\n";
    let context = "+deriving instance (Eq a, Eq (T f (f a))) => Eq (T f a)\n";
    assert_says(Folder::with(&[("M.hs", module)]).run("prover fix M.hs"), 0, &[context]);
}

#[test]
fn a_comment_in_a_clause_stays_and_no_line_of_blanks_is_left() {
    let folder = Folder::copy_of("haskell/commented_clause");
    assert_eq!(folder.run("prover fix Main.hs --write").0, 0);
    let text = folder.text("Main.hs");
    assert!(text.contains("-- ordered\n") && !text.contains(" \n"), "{text}");
}

#[test]
fn the_manual_prints_what_it_shows() {
    assert!(follow("docs/fix.md", &Folder::with(&[]), Tools::All) > 0);
}
