//! `prover import --from ghc`.

use crate::assert_says;
use corec_tests::fixtures;
use corec_tests::folder::Folder;

#[test]
fn each_module_of_the_fixtures_gets_its_verdict() {
    let folder = Folder::copy_of("audit/ghc");
    for path in fixtures("audit/ghc", "hs") {
        let name = path.file_name().unwrap().to_string_lossy();
        let outcome =
            folder.shell(&format!("prover import {name} --from ghc -o c && kernel check c"));
        match name.ends_with(".accepted.hs") {
            true => assert_says(outcome, 0, &["c: accepted"]),
            false => assert_says(outcome, 1, &["[unguarded]", &format!("{name}:")]),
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
    let ghc = "#!/bin/sh\nghc \"$@\" | sed -e 's/^9.0.2$/9.99.1/' -e \"$CHANGE\"\n";
    let folder = Folder::with(&[("Main.hs", "main :: IO ()\nmain = print True\n"), ("other", ghc)]);
    let audit = |change| {
        folder.shell(&format!(
            "chmod +x other; CHANGE='{change}' prover import Main.hs --from ghc --ghc ./other"
        ))
    };
    assert_says(audit(""), 0, &["GHC.Show.$fShowBool", "this is GHC 9.99.1"]);
    assert_says(audit("s/= GHC.Show..fShowBool/= novel/"), 3, &["not known as evidence"]);
}
