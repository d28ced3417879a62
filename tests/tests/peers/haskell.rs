//! `prover prove --goal` on Haskell modules.

use crate::{assert_says, haskell_cases};
use corec_tests::folder::{Folder, Outcome};
use corec_tests::manual::{Tools, follow};

fn ask(module: &str, goal: &str) -> Outcome {
    Folder::with(&[("M.hs", module), ("goal", goal)])
        .shell("prover prove M.hs --goal \"$(cat goal)\"")
}

#[test]
fn each_goal_of_the_fixtures_gets_its_verdict() {
    for case in haskell_cases("goals.tsv") {
        let folder = Folder::copy_of(&case);
        for row in folder.text("goals.tsv").lines() {
            let cells = Vec::from_iter(row.split('\t'));
            folder.write("goal", cells[0]);
            let outcome =
                folder.shell("prover prove Main.hs --goal \"$(cat goal)\" -o c && kernel check c");
            assert_says(outcome, i32::from(cells[1] == "refuted"), &cells[2..]);
        }
    }
}

#[test]
fn a_refutation_has_the_users_names_and_lines() {
    let module =
        "module M where\nimport qualified Data.Map as Table\n\ndata a :+ b = a :+ b deriving Eq\n";
    assert_says(
        ask(module, "Eq (Table.Map Int Bool :+ [Char])"),
        0,
        &["Table.Map Int Bool :+ [Char]"],
    );
    assert_says(ask(module, "Eq (Table.Map Int (IO ()) :+ [Char])"), 1, &["Eq (IO ())", "M.hs:4"]);
}

#[test]
fn the_branch_that_the_preprocessor_takes_is_read() {
    let module = "{-# LANGUAGE CPP #-}\nmodule M where\ndata T = T\n#if MIN_VERSION_base(99,0,0)\ninstance Eq T\n#else\ninstance Show T\n#endif\n";
    assert_eq!([ask(module, "Show T").0, ask(module, "Eq T").0], [0, 1]);
}

#[test]
fn the_most_specific_of_overlapping_instances_decides() {
    let module = "{-# LANGUAGE FlexibleInstances, FlexibleContexts #-}\nmodule M where\nclass C a\ninstance C [a]\ninstance {-# OVERLAPPING #-} Eq (IO a) => C [Maybe a]\n";
    assert_eq!(["C [Int]", "C [Maybe Int]", "C [a]"].map(|goal| ask(module, goal).0), [0, 1, 3]);
}

#[test]
fn superclasses_dependencies_and_families_are_used() {
    let module = "{-# LANGUAGE TypeFamilies, FunctionalDependencies, UndecidableInstances, FlexibleContexts #-}
module M where
class Holds c e | c -> e
instance Holds [a] a
class Good c
data Box c
instance (Holds c e, Eq e) => Good (Box c)
type family Open a
type instance Open Int = Bool
type instance Open Bool = IO ()
type family Closed a where
  Closed Int = IO ()
  Closed a = a
";
    for (holds, fails) in [
        ("Ord a => Eq [a]", "Eq a => Ord [a]"),
        ("Good (Box [Int])", "Good (Box [IO ()])"),
        ("Eq (Open Int)", "Eq (Open Bool)"),
        ("Eq (Closed Bool)", "Eq (Closed Int)"),
    ] {
        assert_eq!([ask(module, holds).0, ask(module, fails).0], [0, 1], "{holds}");
    }
}

#[test]
fn a_stuck_family_is_apart_from_nothing() {
    let module = "{-# LANGUAGE TypeFamilies, FlexibleInstances #-}
module M where
type family Stored a
type instance Stored Bool = Char
type family Wire a where
  Wire Int = Integer
  Wire a = String
class Render a
instance {-# OVERLAPPABLE #-} Render a
instance Show a => Render [a]
";
    let exit = |goal| ask(module, goal).0;
    assert_eq!(["Show (Wire (Stored Bool))", "Show (Wire (Stored Char))"].map(exit), [0, 1]);
    assert_eq!(["Render (Stored Bool)", "Render (Stored Char)"].map(exit), [0, 3]);
}

#[test]
fn a_goal_never_becomes_a_command() {
    let folder = Folder::with(&[("M.hs", "module M where\n")]);
    for goal in ["Eq Int\n:! touch made", ":! touch made", "Eq $(runIO (writeFile \"made\" \"\"))"]
    {
        folder.write("goal", goal);
        let (code, ..) = folder.shell("prover prove M.hs --goal=\"$(cat goal)\"");
        assert!(code >= 2 && folder.count() == 2, "{goal}");
    }
}

#[test]
fn a_ghc_that_is_missing_or_hangs_is_named_and_leaves_nothing() {
    let slow = "#!/bin/sh\necho $$ > pid\nexec sleep 600\n";
    let folder = Folder::with(&[("M.hs", "module M where\n"), ("slow", slow)]);
    let prove =
        |flags| folder.shell(&format!("TMPDIR=$PWD prover prove M.hs --goal 'Eq Int' {flags}"));
    assert_eq!(folder.shell("chmod +x slow").0, 0);
    assert_says(prove(""), 0, &["proved"]);
    assert_says(prove("--ghc ./absent"), 2, &["GHC is needed, and \"./absent\" cannot be run"]);
    assert_says(prove("--ghc ./slow --ghc-timeout 1"), 3, &["--ghc-timeout"]);
    assert_eq!((folder.shell("kill -0 $(cat pid)").0, folder.count()), (1, 3));
}

const COLOUR: &str = "module Colour where\ndata Colour = Red deriving (Eq, Ord)\n";

#[test]
fn options_work_in_any_order() {
    let folder = Folder::with(&[("Colour.hs", COLOUR)]);
    let orders = [
        "Colour.hs --goal 'Eq Colour' 'Ord Colour' -o c",
        "--goal 'Eq Colour' 'Ord Colour' Colour.hs -o c",
        "-o c --goal 'Eq Colour' Colour.hs --goal 'Ord Colour' -- -Wall",
        "--goal='Eq Colour' --goal 'Ord Colour' Colour.hs --output c",
    ];
    let runs =
        orders.map(|words| (folder.shell(&format!("prover prove {words}")), folder.read("c")));
    assert_says(runs[0].0.clone(), 0, &["goal1 : Ord Colour"]);
    assert!(runs.iter().all(|run| *run == runs[0]));
}

#[test]
fn only_haskell_takes_a_goal_from_the_command_line() {
    let theory = "module theory where\naxiom Eq Int\n";
    let exit = |name, text| {
        let folder = Folder::with(&[(name, text)]);
        let (code, _, error) = folder.shell(&format!("prover prove {name} --goal 'Eq Bool'"));
        assert_eq!(code == 2, error.contains(&format!("{name:?} is not one")), "{error}");
        code
    };
    for (name, text) in [
        ("theory", theory),
        ("Theory.hs", "axiom Eq Int\n"),
        ("Rules.hs", "axiom Eq a => Eq [a]\n"),
        ("lib.rs", "use std::fmt;\nstruct Unit;\n"),
        ("notes.txt", "x = 1\n"),
        ("empty", ""),
        ("problem.p", "cnf(a, axiom, p = q).\n"),
        ("tool.py", "import os\nprint(1)\n"),
    ] {
        assert_eq!(exit(name, text), 2, "{name}");
    }
    let script = "#!/usr/bin/env runghc\nmain = print 1\n";
    for (name, text) in [
        ("M.hs", "lemma :: Eq a => Maybe a -> Int\nlemma Nothing = 1\n"),
        ("Colour.txt", COLOUR),
        ("script", script),
    ] {
        assert_eq!(exit(name, text), 0, "{name}");
    }
}

#[test]
fn a_pin_survives_a_new_goal_before_its_own() {
    let folder = Folder::with(&[("Colour.hs", COLOUR)]);
    assert_says(folder.shell("prover statement Colour.hs --goal 'Eq [Colour]' > pin"), 0, &[]);
    let covers = |goals: &str| {
        let prove = format!("prover prove Colour.hs --goal {goals} -o c");
        folder.shell(&format!("{prove} && kernel check c --covers pin"))
    };
    assert_says(covers("'Eq Colour' 'Eq [Colour]'"), 0, &["proves every pinned lemma"]);
    assert_says(covers("'Eq Colour'"), 1, &["of the pin is not a goal"]);
}

#[test]
fn no_file_that_was_read_is_replaced() {
    let main = "{-# LANGUAGE CPP #-}\nmodule M where\n#include \"none.h\"\nimport Colour\n";
    let folder = Folder::with(&[("M.hs", main), ("Colour.hs", COLOUR), ("none.h", "")]);
    let before = folder.contents();
    for command in ["prove M.hs --goal 'Eq Colour'", "fix M.hs", "import M.hs --from ghc"] {
        let outcome = folder.shell(&format!("prover {command} -o Colour.hs"));
        assert_says(outcome, 2, &["\"Colour.hs\": it is neither empty nor a certificate"]);
    }
    for command in ["prove", "explain"] {
        let outcome = folder.shell(&format!("prover {command} M.hs --goal 'Eq Colour' -o none.h"));
        assert_says(outcome, 2, &["\"none.h\": this run has read it"]);
    }
    assert_says(folder.run("prover fix M.hs -o c"), 0, &["there is no certificate"]);
    assert_eq!(folder.contents(), before);
}

#[test]
fn an_error_of_ghc_has_its_place_in_json() {
    let folder = Folder::with(&[("M.hs", "module M where\n\nx :: Bool\nx = absent\n")]);
    for command in ["fix M.hs", "import M.hs --from ghc"] {
        let (code, output, _) = folder.run(&format!("prover {command} --json"));
        let object: serde_json::Value = serde_json::from_str(&output).unwrap();
        let field = |name: &str| object["diagnostic"][name].to_string();
        assert_eq!(
            (code, ["file", "line", "column"].map(field).join(":")),
            (2, "\"M.hs\":4:5".into())
        );
    }
}

#[test]
fn the_manual_prints_what_it_shows_and_its_job_fails_on_each_fault() {
    let folder = Folder::with(&[]);
    assert!(follow("docs/haskell.md", &folder, Tools::All) > 5);
    let job = std::fs::read_to_string(corec_tests::root().join("docs/ci/haskell.yml")).unwrap();
    let (_, step) = job.rsplit_once("- run: |").unwrap();
    let source = folder.text("shop/src/Shop.hs");
    let run_with = |more: &str| {
        folder.write("shop/src/Shop.hs", format!("{source}{more}"));
        folder.shell(&format!("set -e; cd shop; git init -q; git add src{step}"))
    };
    assert_says(run_with("data Unused = Unused deriving Show\n"), 0, &["password.cert: accepted"]);
    assert_says(
        run_with("same :: a -> Bool\nsame x = x == x\n"),
        1,
        &["+same :: Eq a => a -> Bool"],
    );
    assert_says(
        run_with("instance Show Password where show _ = \"\"\n"),
        1,
        &["where it was to be refuted"],
    );
}
