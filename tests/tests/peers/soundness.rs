//! The proof in `kernel/proof`: Coq accepts it, and its checker agrees with the kernel.

use crate::{run, scale};
use corec_certs::{Certificate, Node, Step};
use corec_kernel::{Limits, check_decoded};
use corec_prover::generators::{MutatedProof, RefutationMiss, ValidProof, mutate};
use corec_tests::horn::{Program, Symbols};
use corec_tests::{fixtures, root};
use quickcheck::{Arbitrary, Gen};
use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

const ASSUMED: [&str; 2] =
    ["Classical_Prop.classic", "FunctionalExtensionality.functional_extensionality_dep"];

fn succeed(folder: &Path, words: &[&str]) -> String {
    let ran = run(folder, words);
    assert_eq!((ran.code, ran.stderr.as_str()), (0, ""), "{words:?}");
    ran.stdout
}

/// Compiles the proof and the extracted checker in `folder`. Returns the axioms that Coq lists.
fn build(folder: &Path) -> BTreeSet<String> {
    let proof = root().join("kernel/proof");
    let project = fs::read_to_string(proof.join("_CoqProject")).unwrap();
    let mut printed = String::new();
    for file in project.lines().filter(|line| line.ends_with(".v")) {
        fs::copy(proof.join(file), folder.join(file)).unwrap();
        printed += &succeed(folder, &["coqc", "-Q", ".", "Corec", "-w", "+default", file]);
    }
    fs::copy(proof.join("main.ml"), folder.join("main.ml")).unwrap();
    succeed(folder, &["ocamlopt", "-w", "-a", "-c", "checker.mli", "checker.ml"]);
    succeed(folder, &["ocamlopt", "-w", "@a-70", "checker.cmx", "main.ml", "-o", "checker"]);
    let names = printed.lines().filter(|line| !line.starts_with(' ') && *line != "Axioms:");
    names.map(|line| line.split(' ').next().unwrap().to_owned()).collect()
}

/// The input of `main.ml`.
fn numbers(tables: &Certificate) -> String {
    fn list<T>(items: &[T], item: impl Fn(&T) -> String) -> String {
        items.iter().fold(items.len().to_string(), |text, each| text + " " + &item(each))
    }
    let nodes = list(&tables.nodes, |node| match node {
        Node::Const(name) => format!("0 {name}"),
        Node::Bound(index) => format!("1 {index}"),
        Node::Eigen(level) => format!("2 {level}"),
        Node::App(a, b) => format!("3 {a} {b}"),
        Node::Implies(a, b) => format!("4 {a} {b}"),
        Node::Forall(body) => format!("5 {body}"),
    });
    let steps = list(&tables.steps, |step| match step {
        Step::Axiom(index) => format!("0 {index}"),
        Step::Theorem(index) => format!("1 {index}"),
        Step::Hypothesis(index) => format!("2 {index}"),
        Step::App => "3".into(),
        Step::Abs(formula) => format!("4 {formula}"),
        Step::Gen => "5".into(),
        Step::Inst(term) => format!("6 {term}"),
        Step::Mu(formula) => format!("7 {formula}"),
    });
    let axioms = list(&tables.axioms, |axiom| format!("{} {}", axiom.name, axiom.formula));
    let theorems = list(&tables.theorems, |theorem| {
        let name = theorem.name.map_or("0".into(), |name| format!("1 {name}"));
        // OCaml's integers have 63 bits.
        format!("{name} {} {} {}", theorem.formula, theorem.bound.min(1 << 60), theorem.group as u8)
    });
    let by_cases = list(&tables.by_cases, |row| {
        format!("{} {}", row.theorem, list(&row.cases, u32::to_string))
    });
    let [goals, inductive, private, refuted] =
        [&tables.goals, &tables.inductive, &tables.private, &tables.refuted]
            .map(|table| list(table, u32::to_string));
    let names = tables.names.lines().count();
    format!(
        "{names} {nodes} {axioms} {steps} {theorems} {goals} {inductive} {private} {by_cases} {refuted}\n"
    )
}

/// The one part of the format that the Gallina checker leaves out.
fn is_well_spelled(tables: &Certificate) -> bool {
    let names = Vec::from_iter(tables.names.split_terminator('\n'));
    let is_identifier = |name: &&str| {
        name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && name.chars().all(|c| c.is_alphanumeric() || "_'".contains(c))
    };
    let is_capitalised = |node: &Node| match *node {
        Node::Const(name) => {
            names.get(name as usize).is_none_or(|name| name.starts_with(char::is_uppercase))
        }
        _ => true,
    };
    tables.names.ends_with('\n')
        && names.iter().all(is_identifier)
        && names.is_sorted_by(|a, b| a < b)
        && tables.nodes.iter().all(is_capitalised)
}

/// What `main.ml` has to print.
fn kernel_says(tables: &Certificate) -> String {
    match check_decoded(tables.clone(), Limits::for_size(0)) {
        Ok(checked) => {
            let labels = checked.goals().into_iter().map(|goal| goal.meaning.label().to_owned());
            Vec::from_iter(labels.chain(checked.weak_head_steps().map(|n| n.to_string()))).join(" ")
        }
        Err(error) if error.code.is_limit() => panic!("{error}"),
        Err(_) => "rejected".into(),
    }
}

fn cases() -> Vec<Certificate> {
    let stored =
        ["conformance/accepted", "conformance/rejected", "golden/v1", "golden/v2", "golden/v3"];
    let stored = stored.into_iter().flat_map(|folder| fixtures(folder, "cert"));
    let mut cases = Vec::from_iter(
        stored.filter_map(|path| Certificate::decode(&fs::read(path).unwrap()).ok()),
    );
    let mut random = Gen::from_size_and_seed(100, 2016);
    let sets = fs::read_dir(root().join("fixtures/problems")).unwrap().map(|entry| entry.unwrap());
    let sets = sets
        .filter(|set| set.path().is_dir())
        .map(|set| format!("problems/{}", set.file_name().display()));
    for path in BTreeSet::from_iter(sets.chain([".".into()]).flat_map(|set| fixtures(&set, "asl")))
    {
        let report = corec_prover::prove("case", &fs::read(path).unwrap(), &Default::default());
        let Some(bytes) = report.as_ref().ok().and_then(|report| report.certificate()) else {
            continue;
        };
        let mut tables = Certificate::decode(bytes).unwrap();
        cases.push(tables.clone());
        mutate(&mut tables, &mut random);
        cases.push(tables);
    }
    for _ in 0..4000 * scale() {
        cases.push(ValidProof::arbitrary(&mut random).certificate());
        for _ in 0..3 {
            let mut tables = ValidProof::arbitrary(&mut random).certificate();
            mutate(&mut tables, &mut random);
            cases.push(tables);
        }
    }
    cases.extend((0..1000 * scale()).map(|_| MutatedProof::arbitrary(&mut random).certificate()));
    cases.extend(refutations(&mut random));
    cases.retain(is_well_spelled);
    cases
}

/// Near misses with their twins, and the prover's refutations with changes to them.
fn refutations(random: &mut Gen) -> Vec<Certificate> {
    let mut cases = Vec::new();
    for _ in 0..500 * scale() {
        let case = RefutationMiss::arbitrary(random);
        cases.extend([case.accepted(), case.rejected()].into_iter().flat_map(Certificate::decode));
    }
    for seed in 0..1000 * scale() {
        let program = Program::random(seed, Symbols::ConstantsOnly);
        let source = program.refuting(&program.goal);
        let report = corec_prover::prove("case", source.as_bytes(), &Default::default()).unwrap();
        let Some(bytes) = report.certificate() else { continue };
        let tables = Certificate::decode(bytes).unwrap();
        for _ in 0..4 {
            cases.push(tables.clone());
            mutate(cases.last_mut().unwrap(), random);
        }
        cases.push(tables);
    }
    cases
}

#[test]
fn the_proof_assumes_only_classical_logic_and_its_checker_agrees_with_the_kernel() {
    let folder = tempfile::tempdir().unwrap();
    let cases = cases();
    assert_eq!(build(folder.path()), BTreeSet::from(ASSUMED.map(String::from)));
    let input = cases.iter().fold(format!("{}\n", cases.len()), |text, case| text + &numbers(case));
    fs::write(folder.path().join("input"), input).unwrap();
    let output = succeed(folder.path(), &["sh", "-c", "./checker < input"]);
    assert!(cases.len() > 15_000 && output.lines().count() == cases.len());
    for (tables, line) in cases.iter().zip(output.lines()) {
        assert_eq!(line, kernel_says(tables), "{tables:?}");
    }
    let is_refutation =
        |(tables, line): &(&Certificate, &str)| tables.version() == 3 && *line != "rejected";
    assert!(cases.iter().zip(output.lines()).filter(is_refutation).count() > 1000);
    for word in ["rejected", "inductive", "coinductive", "step-indexed"] {
        let count = output.lines().filter(|line| line.split(' ').any(|it| it == word)).count();
        println!("{word}: {count} of {}", cases.len());
        assert!(count > 500);
    }
}
