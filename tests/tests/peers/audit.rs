//! `prover import --from ghc`.

use crate::{assert_says, ghc_series};
use corec_tests::fixtures;
use corec_tests::folder::Folder;

#[test]
fn each_module_of_the_fixtures_gets_its_verdict() {
    let folder = Folder::copy_of("audit/ghc");
    for path in fixtures("audit/ghc", "hs") {
        let name = path.file_name().unwrap().to_string_lossy();
        let outcome =
            folder.shell(&format!("prover import {name} --from ghc -o c && kernel check c"));
        if name.ends_with(".accepted.hs") {
            assert_says(outcome, 0, &["c: accepted"]);
        } else if name == "equality_cast.rejected.hs" && ghc_series() > [9, 0] {
            assert_says(outcome, 2, &["GHC does not accept the modules", "Couldn't match type"]);
        } else {
            assert_says(outcome, 1, &["[unguarded]", &format!("{name}:")]);
        }
    }
}

#[test]
fn a_loop_is_found_across_modules_and_its_instance_is_placed() {
    let whole = Folder::copy_of("audit/ghc").text("one_instance.rejected.hs");
    let (declarations, main) = whole.split_once("main ::").unwrap();
    let (pragma, declarations) = declarations.split_once('\n').unwrap();
    let library = format!("{pragma}\nmodule Library where\n{declarations}");
    let line = 1 + library.lines().position(|line| line.contains("b ~ Maybe a")).unwrap();
    let folder = Folder::with(&[
        ("Library.hs", &library),
        ("Main.hs", &format!("import Library\nmain ::{main}")),
    ]);
    assert_says(folder.shell("prover import Library.hs --from ghc"), 0, &["accepted"]);
    assert_says(
        folder.shell("prover import Main.hs --from ghc"),
        1,
        &["in main, Main.hs:2", &format!("Library.hs:{line}"), "<<loop>>"],
    );
}

#[test]
fn evidence_that_is_not_understood_is_unknown_and_another_version_is_named() {
    let ghc = "#!/bin/sh\nghc \"$@\" 2>&1 | sed -e 's/^9[.][0-9.]*$/9.99.1/' -e \"$CHANGE\"\n";
    let folder = Folder::with(&[("Main.hs", "main :: IO ()\nmain = print True\n"), ("other", ghc)]);
    let audit = |change| {
        folder.shell(&format!(
            "chmod +x other; CHANGE='{change}' prover import Main.hs --from ghc --ghc ./other"
        ))
    };
    assert_says(audit(""), 0, &[".Show.$fShowBool", "this is GHC 9.99.1"]);
    assert_says(audit("s/= GHC[.A-Za-z]*.fShowBool/= novel/"), 3, &["not known as evidence"]);
}

/// A module whose instance for `Maybe` loops if `main` uses it.
fn looping(header: &str, main: &str) -> String {
    format!(
        "{header}{{-# LANGUAGE FlexibleContexts, UndecidableInstances, TypeFamilies #-}}
class Named a where name :: a -> String
class Named a => Tagged a
instance (Tagged b, b ~ Maybe a) => Tagged (Maybe a)
tag :: Tagged a => a -> String
tag = name
{main}\n"
    )
}

const LOOPS: &str = "main = putStrLn (tag (Just ()))";
const ENDS: &str = "main = print (Just ())";

fn audit(source: &str, flags: &str) -> corec_tests::folder::Outcome {
    Folder::with(&[("Main.hs", source)]).shell(&format!("prover import Main.hs --from ghc {flags}"))
}

#[test]
fn no_flag_for_dumps_changes_a_verdict() {
    for flag in ["-dsuppress-all", "-dsuppress-type-signatures", "-dppr-debug", "-ddump-to-file"] {
        let pragma = format!("{{-# OPTIONS_GHC {flag}#-}}\n");
        assert_says(audit(&looping(&pragma, LOOPS), ""), 1, &["[unguarded]"]);
        assert_says(audit(&looping("", LOOPS), &format!("-- {flag}")), 1, &["[unguarded]"]);
        assert_says(audit(&looping(&pragma, ENDS), &format!("-- {flag}")), 0, &["accepted"]);
    }
}

#[test]
fn a_dump_that_differs_from_what_ghc_has_counted_gets_no_verdict() {
    // Warnings go through `sed` too, or they could overtake the dump and land inside it.
    let ghc = "#!/bin/sh\nghc \"$@\" $MORE 2>&1 | sed -e \"$CHANGE\"\n";
    let source = looping("", &format!("{ENDS}\nf x = show [x]"));
    let folder = Folder::with(&[("Main.hs", &source), ("other", ghc)]);
    let audit = |setting| {
        folder.shell(&format!(
            "chmod +x other; {setting} prover import Main.hs --from ghc --ghc ./other"
        ))
    };
    assert_says(audit(""), 0, &["accepted"]);
    let cases = [
        ("MORE=-dsuppress-all", "bindings, and 0 were read"),
        ("MORE=-dsuppress-module-prefixes", "the name \"$fTaggedMaybe\" is not printed in full"),
        ("MORE=-ddump-to-file", "it has no size"),
        ("CHANGE='/^  *.dShow.* ::/d'", "local bindings, and"),
        ("CHANGE='s/.fTagged/tagged/'", "GHC counts 1 instances, and 0 were read"),
    ];
    for (setting, cause) in cases {
        assert_says(audit(setting), 3, &["is missing or not understood: ", cause]);
    }
}

#[test]
fn no_literal_and_no_operator_hides_a_loop() {
    let text = r#""a)\n\"b\n===== Desugar\n$dEq :: [\n" ++ ['(', '"'] ++ "#;
    for (value, exit, said) in [("tag", 1, "[unguarded]"), ("show", 0, "accepted")] {
        let main = format!("x <+> y = {text} {value} (Just x) ++ y\nmain = putStrLn (() <+> \"\")");
        assert_says(audit(&looping("", &main), ""), exit, &[said]);
    }
}

#[test]
fn a_class_with_one_method_is_named_as_not_covered() {
    assert_says(
        audit(
            "class Sized a where size :: a -> Int\ninstance Sized () where size _ = 0\nmain = pure ()",
            "",
        ),
        0,
        &["not covered, classes with one method: 1\n  Sized"],
    );
}

#[test]
fn an_instance_from_a_package_is_a_guard_only_if_its_types_show_it() {
    let more = "newtype Knot f = Knot (f (Knot f))
instance Eq (f (Knot f)) => Eq (Knot f) where _ == _ = True
class (Claim a => Named a) => Claim a
instance (Claim [a] => Named [a]) => Claim [a]
swear :: Claim a => a -> String
swear = name";
    let extensions = "{-# LANGUAGE QuantifiedConstraints, UndecidableSuperClasses #-} ";
    let library = looping(extensions, more).replacen('\n', "\nmodule Tags where\n", 1);
    let folder = Folder::with(&[
        ("lib/Tags.hs", &library),
        ("Loops.hs", &format!("import Tags\n{LOOPS}\n")),
        ("Curry.hs", "import Tags\nmain = putStrLn (swear [()])\n"),
        ("Ends.hs", "import Tags\nmain = print (Knot Nothing == Knot Nothing)\n"),
    ]);
    let install = r#"ghc -v0 -this-unit-id tags -outputdir out -c lib/Tags.hs && ghc-pkg init db &&
        printf 'name: tags\nversion: 1\nid: tags\nkey: tags\nexposed-modules: Tags\nimport-dirs: %s\n' "$PWD/out" |
        ghc-pkg -v0 --package-db db register --force -"#;
    assert_eq!(folder.shell(install).0, 0);
    let audit = |file| {
        folder.shell(&format!(
            "prover import {file} --from ghc -- -package-db \"$PWD/db\" -package tags"
        ))
    };
    assert_says(audit("Ends.hs"), 0, &["accepted", "Tags.$fEqKnot"]);
    assert_says(audit("Loops.hs"), 3, &["made from itself through an instance from a package"]);
    assert_says(audit("Curry.hs"), 3, &["a function of that very dictionary"]);
}

#[test]
#[cfg(unix)]
fn the_manual_prints_what_it_shows() {
    use corec_tests::manual::{Tools, desk, follow};
    assert!(follow("docs/audit.md", &desk(), Tools::All) > 3);
}
