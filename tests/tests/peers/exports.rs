//! GHC and Coq check what `prover export` prints, and Graphviz reads what `explain` prints.

use crate::{run, scale};
use corec_certs::Certificate;
use corec_prover::generators::ValidProof;
use corec_prover::{Format, Language, Options, export, prove};
use corec_tests::fixtures;
use quickcheck::{Arbitrary, Gen};
use std::fs;
use tempfile::TempDir;

/// Of every fixture that is proved, of the accepted conformance files, and of generated proofs.
/// One with a refutation cannot be exported.
fn certificates() -> Vec<Vec<u8>> {
    let sources = [
        "problems/paper",
        "problems/reported",
        "problems/kinded",
        "problems/features",
        "problems/finite",
        "evidence",
        "programs",
    ]
    .into_iter()
    .flat_map(|folder| fixtures(folder, "asl"));
    let proved = sources.filter_map(|path| {
        Some(
            prove("file", &fs::read(path).unwrap(), &Options::default())
                .unwrap()
                .certificate()?
                .to_vec(),
        )
    });
    let stored = ["conformance/accepted", "golden/v1", "golden/v2"]
        .into_iter()
        .flat_map(|folder| fixtures(folder, "cert"))
        .map(|path| fs::read(path).unwrap());
    let mut random = Gen::from_size_and_seed(100, 2016);
    let scale = scale();
    let mut all =
        Vec::from_iter(proved.chain(stored).chain(
            (0..60 * scale).map(|_| ValidProof::arbitrary(&mut random).certificate().encode()),
        ));
    all.retain(|bytes| Certificate::decode(bytes).unwrap().refuted.is_empty());
    all.sort();
    all.dedup();
    all
}

/// What the tool complains of, if it does.
fn complaint(tool: &[&str], files: &[(String, String)]) -> Option<String> {
    let folder = TempDir::new().unwrap();
    for (name, text) in files.iter() {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let words =
        Vec::from_iter(tool.iter().copied().chain(files.iter().map(|file| file.0.as_str())));
    let ran = run(folder.path(), &words);
    (ran.code != 0).then_some(ran.stderr)
}

fn exported(fixture: &str, language: Language) -> String {
    let source = fs::read(corec_tests::root().join("fixtures").join(fixture)).unwrap();
    export(prove("file", &source, &Options::default()).unwrap().certificate().unwrap(), language)
        .unwrap()
}

const GHC: [&str; 3] = ["ghc", "-fno-code", "-v0"];

#[test]
fn ghc_accepts_every_export() {
    let module = |(number, bytes): (usize, &Vec<u8>)| {
        (
            format!("P{number}.hs"),
            export(bytes, Language::Haskell)
                .unwrap()
                .replace("module Proof", &format!("module P{number}")),
        )
    };
    assert_eq!(
        complaint(&GHC, &Vec::from_iter(certificates().iter().enumerate().map(module))),
        None
    );
}

#[test]
fn ghc_refuses_an_export_that_was_made_ill_typed() {
    let text = exported("hptree.asl", Language::Haskell);
    assert_eq!(complaint(&GHC, &[("Proof.hs".into(), text.clone())]), None);
    let changed =
        text.replace("K_kInt :: Holds (App C_Eq C_Int)", "K_kInt :: Holds (App C_Eq C_Mu)");
    assert!(
        complaint(&GHC, &[("Proof.hs".into(), changed)]).unwrap().contains("Couldn't match type")
    );
}

#[test]
fn coq_accepts_every_export() {
    for batch in certificates().chunks(25) {
        // Starting Coq takes longer than checking, so each export becomes a module of one file.
        let module = |(number, bytes): (usize, &Vec<u8>)| {
            format!(
                "Module P{number}.\n{}End P{number}.\n",
                export(bytes, Language::Coq).unwrap().replace("Require Import Lia.", "")
            )
        };
        let text = format!(
            "Require Import Lia.\n{}",
            String::from_iter(batch.iter().enumerate().map(module))
        );
        if let Some(complaint) = complaint(&["coqc"], &[("Proof.v".into(), text.clone())]) {
            let line: usize = complaint
                .split("line ")
                .last()
                .unwrap()
                .split(',')
                .next()
                .unwrap()
                .parse()
                .unwrap_or(1);
            panic!(
                "{complaint}\n{}",
                Vec::from_iter(text.lines().take(line).skip(line.saturating_sub(12))).join("\n")
            );
        }
    }
}

#[test]
fn coq_gets_cofix_where_it_can_and_checks_the_guard_in_both_encodings() {
    let coqc = |text: String| complaint(&["coqc"], &[("Proof.v".into(), text)]);
    let cycle = exported("problems/paper/even_odd.asl", Language::Coq);
    assert!(
        cycle.contains("CoInductive holds")
            && cycle.contains("cofix")
            && coqc(cycle.clone()).is_none()
    );
    let unguarded = format!("{cycle}Definition bad : holds C_Int := cofix h : holds C_Int := h.\n");
    assert!(coqc(unguarded).unwrap().contains("Unguarded recursive call"));
    let bush = exported("problems/paper/bush.asl", Language::Coq);
    assert!(bush.contains("step-indexed reading") && coqc(bush.clone()).is_none());
    let bad = "Definition bad (n0 : nat) : holds n0 C_Mu :=\n mu (fun n => holds n C_Mu) n0 (fun n _ (h : forall k, k < n -> holds k C_Mu) => h n ltac:(lia)).\nEnd Theory.";
    assert!(coqc(bush.replace("End Theory.", bad)).unwrap().contains("Cannot find witness"));
}

#[test]
fn graphviz_reads_every_explanation() {
    let graph = |(number, path)| {
        let report = prove("a\"b\\", &fs::read(path).unwrap(), &Options::default()).unwrap();
        (format!("{number}.dot"), report.explain(Format::Dot).unwrap())
    };
    let files = Vec::from_iter(
        ["problems/paper", "problems/reported"]
            .into_iter()
            .flat_map(|folder| fixtures(folder, "asl"))
            .enumerate()
            .map(graph),
    );
    assert_eq!(complaint(&["dot", "-Tsvg", "-O"], &files), None);
}

#[test]
fn coq_accepts_a_large_axiom_that_is_not_fully_applied() {
    let big = format!("({}P x) => P x", "P x, ".repeat(120));
    let source = format!(
        "axiom big : (Q, {}\naxiom use : (forall x . {big}) => Q\n\
         proof g : Q = mu r . use (big r)\nproof h : Q => {big} = mu r . \\ q . big q",
        &big[1..]
    );
    let report = prove("file", source.as_bytes(), &Options::default()).unwrap();
    let text = export(report.certificate().expect("it is proved"), Language::Coq).unwrap();
    assert!(text.contains("(weakK_big n"));
    assert_eq!(complaint(&["coqc"], &[("Proof.v".into(), text)]), None);
}
