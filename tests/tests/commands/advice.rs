//! Each piece of advice is tested by following it.
#![cfg(unix)]

use crate::{fixture, prove, try_prove};
use corec_prover::Verdict;
use corec_tests::folder::Folder;

/// What stands in backquotes after `lead`.
#[track_caller]
fn quoted<'a>(said: &'a str, lead: &str) -> &'a str {
    let (_, rest) = said.split_once(lead).unwrap_or_else(|| panic!("no `{lead}` in {said}"));
    rest.split('`').nth(1).unwrap()
}

fn error(source: &str) -> String {
    try_prove(source).err().expect("an error").to_string()
}

#[test]
fn exists_names_every_variable() {
    let axioms = "type F C = B\naxiom Edge A B\nauto ";
    for (goal, binder) in [
        ("Edge from B", ""),
        ("Edge from to", ""),
        ("Edge from (F to)", ""),
        ("exists from . Edge from to", ""),
        ("forall from . Edge from to", "forall from ."),
    ] {
        let said = prove(format!("{axioms}{goal}")).text();
        assert_eq!(said.contains("in place of its `forall`"), !binder.is_empty(), "{said}");
        let advised = quoted(&said, "write").replace('…', goal.strip_prefix(binder).unwrap());
        assert_eq!(prove(format!("{axioms}{advised}")).verdict(), Verdict::Proved, "{advised}");
    }
    assert!(!prove(format!("{axioms}Edge _ _")).text().contains("exists"));
}

#[test]
fn a_spelling_that_is_offered_is_read() {
    let prolog = error("p(X) :- q(X).");
    let query = error("?- p(X).");
    let same = error("axiom a ~ b => P a b");
    for source in [
        quoted(&prolog, "is written").to_owned(),
        quoted(&error("axiom P :- Q"), "is written").to_owned(),
        quoted(&query, "is written").to_owned(),
        format!("axiom {} => P a b\n{}", quoted(&same, "write"), quoted(&same, "with")),
        format!("axiom {}", quoted(&error("axiom C a -> b"), "as in")),
        format!("axiom {}", quoted(&error("axiom C a :+ b"), "as in")),
    ] {
        assert!(prove(&source).warnings().is_empty(), "{source}");
    }
}

#[test]
fn a_name_that_is_offered_gives_the_verdict_that_was_meant() {
    let send = "axiom Send u8\nauto Send Rc";
    let clone = "inductive Clon\naxiom Clone A => Clone A\nauto Clone A";
    for (source, slip) in [(send, "u8"), (clone, "Clon\n")] {
        let report = prove(source);
        assert_eq!(report.verdict(), Verdict::Proved);
        let warning = &report.warnings()[0];
        let meant = slip.replace(slip.trim(), quoted(warning, "did you mean"));
        let mended = prove(source.replace(slip, &meant));
        assert_eq!((mended.verdict(), mended.warnings()), (Verdict::Refuted, vec![]));
    }
    let kept = prove(send.replace("u8", quoted(&prove(send).warnings()[0], "write")));
    assert_eq!((kept.verdict(), kept.warnings()), (Verdict::Proved, vec![]));
    let class = "axiom Eq A\nauto Eqq A";
    let mended = class.replace("Eqq", quoted(&prove(class).text(), "did you mean"));
    assert_eq!(prove(mended).verdict(), Verdict::Proved);
}

#[test]
fn a_flag_that_is_offered_raises_the_limit() {
    let program = "data N where\n Z :: N\n S :: N -> N\nf x = S x\nreduce f (f (f Z))";
    let folder = Folder::with(&[("tree", &fixture("hptree.asl")), ("program", program)]);
    assert_eq!(folder.run("prover prove tree -o cert").0, 0);
    for (command, flag) in [
        ("prover prove tree", "--budget"),
        ("prover run program", "--max-steps"),
        ("kernel check cert", "--max-work"),
        ("kernel statement cert", "--max-print"),
    ] {
        let (code, output, error) = folder.run(&format!("{command} {flag} 1"));
        assert!(code == 3 && (output + &error).contains(&format!("{flag} raises it")), "{flag}");
        assert_eq!(folder.run(&format!("{command} {flag} 1000000")).0, 0);
    }
}

#[test]
fn a_command_that_is_offered_for_the_wrong_kind_of_file_runs() {
    let folder = Folder::with(&[("tree.asl", &fixture("hptree.asl"))]);
    for wrong in ["prover show tree.asl", "kernel check tree.asl"] {
        let (_, output, error) = folder.run(wrong);
        let said = output + &error;
        let command = quoted(&said, "source").replace("FILE", "tree.asl").replace("CERT", "cert");
        assert_eq!(folder.shell(&format!("{command} && kernel check cert")).0, 0);
    }
    let said = folder.run("prover prove cert").2;
    for lead in ["certificate;", "checks it"] {
        assert_eq!(folder.run(&format!("{} cert", quoted(&said, lead))).0, 0);
    }
    let said = folder.run("kernel check cert --covers tree.asl").2;
    assert_eq!(folder.shell(said.rsplit(": ").next().unwrap()).0, 0);
    assert_eq!(folder.run("kernel check cert --covers tree.statement").0, 0);
    assert_eq!(folder.text("tree.asl"), fixture("hptree.asl"));
}

#[test]
fn an_unknown_option_is_not_sent_after_a_double_dash() {
    let folder = Folder::with(&[("a.asl", "axiom P\nauto P")]);
    let (code, _, error) = folder.run("prover prove a.asl --certificate c");
    assert!(code == 2 && error.contains("--certificate") && !error.contains("-- --"), "{error}");
    assert!(folder.run("prover prove a.asl --jsn").2.contains("'--json'"));
}

/// Two problems with their pins, and the manual's job.
fn repository() -> (Folder, String) {
    let folder = Folder::with(&[
        ("check-proofs.sh", &fixture("../docs/ci/check-proofs.sh")),
        ("it's mine.asl", "axiom P\nauto P\n"),
        ("it's mine.statement", "axiom Ax0 : P\nlemma goal0 : P\n"),
        ("other.asl", "axiom Q\nauto Q\n"),
        ("other.statement", "-- Reviewed.\naxiom Ax0 : Q\nlemma goal0 : Q\n"),
    ]);
    let job = fixture("../docs/ci/proofs.yml").rsplit("- run: ").next().unwrap().to_owned();
    assert_eq!(folder.shell(&job).0, 0);
    (folder, job)
}

/// Runs the one command that the failing job offers.
fn follow_job(folder: &Folder, job: &str) {
    let (code, _, error) = folder.shell(job);
    let offered = Vec::from_iter(error.lines().filter(|line| line.starts_with("help: ")));
    assert!(code != 0 && offered.len() == 1, "{error}");
    assert_eq!(folder.shell(offered[0].rsplit(": ").next().unwrap()).0, 0);
}

#[test]
fn the_job_tells_how_to_pin_a_changed_or_a_new_problem() {
    let (folder, job) = repository();
    for name in ["it's mine.asl", "-new.asl"] {
        folder.write(name, "axiom R\nauto R\n");
        follow_job(&folder, &job);
        assert_eq!(folder.shell(&job).0, 0);
    }
}

#[test]
fn the_job_never_has_a_pin_with_comments_overwritten() {
    let (folder, job) = repository();
    folder.write("other.asl", "axiom R\nauto R\n");
    follow_job(&folder, &job);
    assert!(folder.text("other.statement").starts_with("-- Reviewed."));
    assert_eq!(folder.shell(&format!("mv other.statement.new other.statement; {job}")).0, 0);
}

#[test]
fn the_job_fails_on_a_pin_whose_problem_is_gone() {
    let (folder, job) = repository();
    let gone = "error: the pin ./other.statement has no problem; restore that, or delete the pin\n";
    assert_eq!(folder.shell(&format!("rm other.asl; {job}")), (1, String::new(), gone.into()));
    assert_eq!(folder.shell(&format!("rm other.statement; {job}")).0, 0);
    let (code, _, error) = folder.shell(&format!("rm *.asl; {job}"));
    assert!(code == 1 && error.contains("mine.statement has no problem"), "{error}");
}
