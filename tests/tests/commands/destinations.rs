//! `-o` loses nothing, and pipes behave.
#![cfg(unix)]

use corec_tests::folder::Folder;

const SOURCE: &str = "axiom P\nauto P\n";

fn folder() -> (Folder, Vec<u8>) {
    let folder = Folder::with(&[("a.asl", SOURCE), ("log", "kept\n")]);
    assert_eq!(folder.run("prover prove a.asl -o plain").0, 0);
    let certificate = folder.read("plain");
    (folder, certificate)
}

#[test]
fn a_dash_is_a_pipe_and_the_report_goes_to_standard_error() {
    let (code, output, error) = folder().0.shell("prover prove a.asl -o - | kernel check -");
    assert!(code == 0 && output.starts_with("-: accepted\n") && error.starts_with("proved"));
}

#[test]
fn a_log_is_added_to() {
    for script in ["-o /dev/stdout >> log", "-o /dev/fd/3 3>> log", "-o log >> log"] {
        let (folder, certificate) = folder();
        assert_eq!(folder.shell(&format!("prover prove a.asl {script}")).0, 0);
        assert_eq!(folder.read("log"), [b"kept\n".to_vec(), certificate].concat(), "{script}");
    }
}

#[test]
fn a_dangling_link_stays_and_its_target_is_made() {
    let (folder, certificate) = folder();
    assert_eq!(
        folder.shell("ln -s target link && prover prove a.asl -o link && test -L link").0,
        0
    );
    assert_eq!(folder.read("target"), certificate);
}

#[test]
fn a_read_only_file_and_the_input_are_refused() {
    let (folder, _) = folder();
    let refused =
        |name, cause| (2, String::new(), format!("error: cannot write \"{name}\": {cause}\n"));
    assert_eq!(
        folder.shell("chmod 444 log; prover prove a.asl -o log"),
        refused("log", "it is read-only")
    );
    assert_eq!(
        folder.shell("prover prove - -o a.asl < a.asl"),
        refused("a.asl", "it is the input file")
    );
    assert_eq!([folder.text("log"), folder.text("a.asl")], ["kept\n", SOURCE]);
}

#[test]
fn an_output_replaces_only_an_empty_file_or_one_of_its_kind() {
    let (folder, _) = folder();
    folder.write("b.asl", crate::fixture("hptree.asl"));
    assert_eq!(folder.shell("cp plain a.cert; prover prove b.asl -o b.cert").0, 0);
    let kinds = [
        ("prove X.asl", "a certificate"),
        ("explain X.asl", "a text that `prover explain` wrote"),
        ("explain X.asl --format dot", "a graph that `prover explain` wrote"),
        ("explain X.asl --format html", "a page that `prover explain` wrote"),
        ("export X.cert --to haskell", "Haskell that `prover export` wrote"),
        ("export X.cert --to coq", "Coq that `prover export` wrote"),
        ("show X.cert", "source as `prover show` wrote it"),
    ];
    let made = |command: &str, stem| {
        folder.shell(&format!("prover {} -o - > made", command.replace('X', stem)));
        folder.read("made")
    };
    let earlier = kinds.map(|(command, _)| made(command, "b"));
    let peoples = [
        SOURCE,
        "\n",
        "axiom Ax0 : P\nlemma goal0 : P\n",
        "axiom k : P\n",
        "axiom k : P\nproof p : P = k -- mine\n",
        "module Proof where\n-- Exported by corec.\n",
        "<!DOCTYPE html>\n<h1>Mine</h1>\n",
        "digraph explanation {}\n",
    ];
    for (own, (command, kind)) in kinds.into_iter().enumerate() {
        let new = made(command, "a");
        let line = format!("prover {} -o out", command.replace('X', "a"));
        let others = peoples.iter().map(|text| text.as_bytes());
        for (place, old) in earlier.iter().map(Vec::as_slice).chain(others).enumerate() {
            if place != own {
                folder.write("out", old);
                let cause = format!("it is neither empty nor {kind}; choose another name");
                let error = format!("error: cannot write \"out\": {cause}\n");
                assert_eq!(folder.run(&line), (2, String::new(), error));
                assert_eq!(folder.read("out"), old);
            }
        }
        for old in [&earlier[own][..], b""] {
            folder.write("out", old);
            assert_eq!((folder.run(&line).0, folder.read("out")), (0, new.clone()), "{line}");
        }
    }
}

#[test]
fn a_text_is_written_as_it_would_be_printed() {
    let (folder, _) = folder();
    folder.write("no.asl", "auto Q\n");
    for (command, code) in [("explain no.asl", 1), ("export plain --to coq", 0), ("show plain", 0)]
    {
        let printed = folder.run(&format!("prover {command}"));
        let written = folder.shell(&format!("rm -f out; prover {command} -o out"));
        assert_eq!(written, (code, String::new(), String::new()));
        assert_eq!(folder.text("out"), printed.1);
    }
    assert_eq!(folder.shell("rm out; prover show a.asl -o out").0, 1);
    assert!(!folder.path().join("out").exists());
}

#[test]
fn all_that_show_prints_is_known_again() {
    let sets = ["problems/paper", "problems/kinded", "problems/features", "programs"];
    let sources = sets.into_iter().flat_map(|set| corec_tests::fixtures(set, "asl"));
    let reports = sources.filter_map(|path| {
        let mut options = corec_prover::Options::default();
        options.budget = Some(100_000);
        corec_prover::prove("", &std::fs::read(path).unwrap(), &options).ok()
    });
    let proved = reports.filter_map(|report| report.certificate().map(Vec::from));
    let stored = corec_tests::fixtures("conformance/accepted", "cert");
    let stored = stored.into_iter().map(|path| std::fs::read(path).unwrap());
    let texts = Vec::from_iter(proved.chain(stored).flat_map(|bytes| corec_prover::show(&bytes)));
    assert!(texts.len() > 200);
    for text in texts {
        // Axioms and a `refute` alone could be what the user wrote.
        let has_proof = text.contains(" = ");
        assert_eq!(corec_prover::is_shown(text.as_bytes()), has_proof, "{text}");
        assert!(!corec_prover::is_shown(text.replacen(" = ", "  = ", 1).as_bytes()));
    }
}

#[test]
fn an_included_file_is_refused_although_it_is_empty() {
    let clauses = "cnf(a, axiom, p).\ncnf(b, negated_conjecture, ~p).\n";
    let step = "cnf(c, plain, $false, inference(sr, [status(thm)], [a, b])).\n";
    let folder = Folder::with(&[
        ("a.p", &format!("include('none.ax').\n{clauses}")),
        ("proof", &format!("{clauses}{step}")),
        ("none.ax", ""),
        ("spare.ax", ""),
    ]);
    let import =
        |name| folder.run(&format!("prover import proof --from tstp --problem a.p -o {name}"));
    let error = "error: cannot write \"none.ax\": this run has read it\n";
    assert_eq!(import("none.ax"), (2, String::new(), error.into()));
    assert_eq!((import("spare.ax").0, folder.text("none.ax")), (0, String::new()));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (folder, _) = folder();
    folder.write(
        "many.asl",
        String::from_iter((0..20_000).map(|i| format!("axiom P{i}\nauto P{i}\n"))),
    );
    for command in [
        "prover prove many.asl --json -o c",
        "prover show c",
        "kernel check c",
        "kernel statement c",
    ] {
        let (_, _, error) = folder.shell(&format!("({command}; echo $? >&2) | head -c 1"));
        assert_eq!(error, "0\n", "{command}");
    }
}
