//! `prover fuzz`, with checkers that are shell scripts around the kernel.
#![cfg(target_os = "linux")]

use corec_tests::fixtures;
use corec_tests::folder::Folder;
use std::fs;
use std::time::Duration;

/// Runs a few cases with `script` as the checker, and returns the exit code and the report.
fn fuzz(folder: &Folder, options: &str, script: &str) -> (i32, String) {
    folder.write("my checker", script);
    let (exit, output, error) = folder.shell(&format!(
        "mkdir -p tmp && TMPDIR=$PWD/tmp prover fuzz {options} -- sh 'my checker'"
    ));
    assert_eq!(error, "");
    assert_eq!(fs::read_dir(folder.path().join("tmp")).unwrap().count(), 0);
    (exit, output)
}

fn after<'a>(report: &'a str, label: &str) -> &'a str {
    report.lines().find_map(|line| line.strip_prefix(label)).expect(report)
}

fn saved(folder: &Folder, report: &str) -> Vec<u8> {
    folder.read(after(report, "saved: ").split(',').next().unwrap())
}

/// A process that was killed takes a moment to end, and may then wait to be reaped.
fn is_running(process: &str) -> bool {
    (0..300).all(|_| {
        std::thread::sleep(Duration::from_millis(100));
        fs::read_to_string(format!("/proc/{process}/stat")).is_ok_and(|line| !line.contains(") Z"))
    })
}

#[test]
fn the_kernel_agrees_with_itself_and_nothing_is_saved() {
    let folder = Folder::with(&[]);
    let suite = fixtures("conformance/rejected", "cert").len();
    let runs = suite + 200;
    let report = format!(
        "the checker agrees with the kernel\n  \
         cases: {suite} of the conformance suite, and 200 from seed 5\n  \
         runs: {runs} accepted, {runs} rejected, 0 with no verdict\n"
    );

    let outcome = folder.shell("prover fuzz --seed 5 --cases 200 -- kernel check");
    assert_eq!(outcome, (0, report, String::new()));
    assert_eq!(folder.count(), 0);
}

#[test]
fn a_missing_check_is_named_and_its_witness_replays() {
    let folder = Folder::with(&[]);
    let script = "kernel check \"$1\" > /dev/null 2>&1 && exit 0
                  kernel check \"$1\" 2>&1 | grep -q 'found a redex'";
    let (exit, report) = fuzz(&folder, "--save 'found here'", script);
    let start = "\
error: the checker accepts a certificate that the kernel rejects
  broken condition: a redex is no guard, whatever it reduces to
  kernel: theorem p: step 0 (Mu): expected an axiom at the head, found a redex [unguarded]
  case: guard-is-redex-a, of the conformance suite
";
    assert_eq!(exit, 1);
    assert!(report.starts_with(start), "{report}");
    assert!(report.contains("     0  Mu h0 : A  <-- error [unguarded]\n"), "{report}");
    let replay = after(&report, "replay: ");
    assert_eq!(folder.shell(replay).0, 0);
    assert_eq!(folder.shell(&replay.replace("sh 'my checker'", "kernel check")).0, 1);
    assert_eq!(fuzz(&folder, "--save 'found here' --jobs 7", script), (1, report));
}

/// A smaller certificate has a hypothesis as its guard, and this checker accepts that too.
#[test]
fn the_condition_that_is_named_is_the_one_that_the_witness_breaks() {
    let (exit, report) = fuzz(&Folder::with(&[]), "", "exit 0");
    assert_eq!(exit, 1);
    assert_eq!(after(&report, "  broken condition: "), "a theorem is no guard");
    assert!(after(&report, "  kernel: ").ends_with("found a theorem [unguarded]"), "{report}");
}

#[test]
fn a_near_miss_that_needs_its_surroundings_is_shrunk_on_its_tables() {
    let folder = Folder::with(&[]);
    let script = "grep -q Upper \"$1\" || exec kernel check \"$1\"
                  kernel check \"$1\" 2>&1 | grep -q -e ': accepted' -e 'false-bound'";
    let (exit, report) = fuzz(&folder, "", script);
    assert_eq!(exit, 1);
    assert!(after(&report, "  kernel: ").ends_with("[false-bound]"), "{report}");
    assert!(after(&report, "  case: ").ends_with(", from seed 0"), "{report}");
    assert!(saved(&folder, &report).len() <= 400, "{report}");
}

/// No certificate of the suite has the name `Upper`, and some generated ones do.
#[test]
fn a_generated_certificate_that_is_wrongly_rejected_is_shrunk_to_its_cause() {
    let folder = Folder::with(&[]);
    let script = "grep -q Upper \"$1\" || exec kernel check \"$1\"; echo bad name; exit 1";
    let (exit, report) = fuzz(&folder, "--seed 3", script);
    let start = "error: the checker rejects a certificate that the kernel accepts\n  \
                 broken condition: none\n  case: the twin of 0000";
    assert_eq!(exit, 1);
    assert!(report.starts_with(start), "{report}");
    assert!(report.contains(", from seed 3\n  checker: bad name\n"), "{report}");
    assert!(report.contains(" bytes, shrunk from "), "{report}");
    let tables = corec_certs::Certificate::decode(&saved(&folder, &report)).unwrap();
    assert!(tables.names.contains("Upper\n") && tables.names.lines().count() <= 4, "{report}");
    assert_eq!([tables.theorems.len(), tables.steps.len(), tables.nodes.len()], [1, 1, 1]);
}

#[test]
fn any_other_exit_is_a_crash_and_its_output_is_shown_safely() {
    let folder = Folder::with(&[]);
    let (exit, report) = fuzz(&folder, "", "printf 'no \\033[2Jsuch flag' >&2; exit 2");
    assert_eq!(exit, 1);
    let headline = "the checker crashes (exit status: 2) on a certificate that the kernel accepts";
    assert_eq!(after(&report, "error: "), headline);
    assert_eq!(after(&report, "  checker: "), "no \u{FFFD}[2Jsuch flag");

    let (exit, report) = fuzz(&folder, "", "kernel check \"$1\" || kill -KILL $$");
    assert_eq!(exit, 1);
    let headline =
        "the checker crashes (signal: 9 (SIGKILL)) on a certificate that the kernel rejects";
    assert_eq!(after(&report, "error: "), headline);
}

#[test]
fn no_verdict_is_no_disagreement_unless_nothing_is_decided() {
    let folder = Folder::with(&[]);
    let (exit, report) = fuzz(&folder, "--cases 0", "exec kernel check --max-fuel 2 \"$1\"");
    assert_eq!((exit, report.lines().next()), (0, Some("the checker agrees with the kernel")));
    assert!(!report.contains(" 0 with no verdict"), "{report}");

    let (exit, report) = fuzz(&folder, "--cases 0", "exit 3");
    assert_eq!((exit, report.lines().next()), (3, Some("unknown (the checker accepts nothing)")));
}

#[test]
fn a_hang_is_stopped_with_its_children_and_its_files() {
    let folder = Folder::with(&[]);
    let script = "touch \"$TMPDIR/litter\"; sleep 1000 & echo $! > child; yes";
    let (exit, report) = fuzz(&folder, "--timeout 2 --jobs 1", script);
    assert_eq!(exit, 1);
    let headline = "the checker passes its time limit of 2 s on a certificate that the kernel \
                    accepts; --timeout raises it";
    assert_eq!(after(&report, "error: "), headline);
    assert!(!is_running(folder.text("child").trim()));
}

#[test]
fn an_interrupt_leaves_no_process_and_no_file() {
    let folder = Folder::with(&[("hang", "echo $$ > checker; exec sleep 1000")]);
    let script = "mkdir tmp; TMPDIR=$PWD/tmp prover fuzz --timeout 1000 --jobs 1 -- sh hang &
                  until [ -s checker ]; do sleep 0.1; done; kill $!; wait $!; echo $?; ls tmp";
    assert_eq!(folder.shell(script), (0, "130\n".into(), "error: interrupted\n".into()));
    assert!(!is_running(folder.text("checker").trim()));

    let script = "prover fuzz --cases 100000000 --out corpus &
                  until [ -d corpus ]; do sleep 0.1; done; kill $!; wait $!; echo $?; ls -A";
    assert_eq!(folder.shell(script).1, "130\nchecker\nhang\ntmp\n");
}

#[test]
fn a_checker_that_cannot_be_run_is_an_error_and_no_finding() {
    let folder = Folder::with(&[]);
    let error = "error: cannot run \"./none\": No such file or directory (os error 2)\n";
    assert_eq!(folder.run("prover fuzz -- ./none"), (2, String::new(), error.into()));
    for options in ["", " --out c -- true", " --format 4 --out c", " --timeout 0 -- true"] {
        assert_eq!(folder.run(&format!("prover fuzz{options}")).0, 2, "{options}");
    }
    assert_eq!(folder.count(), 0);
}

#[test]
fn the_suite_of_the_binary_is_the_one_in_the_fixtures() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.run("prover fuzz --suite --out .").0, 0);
    let stored = Folder::copy_of("conformance");
    assert_eq!(folder.text("manifest.tsv"), stored.text("manifest.tsv"));
    assert!(folder.contents() == stored.contents());
}

#[test]
fn a_corpus_has_the_verdicts_of_its_manifest_and_depends_only_on_its_seed() {
    let corpus = |options: &str| {
        let folder = Folder::with(&[]);
        assert_eq!(folder.run(&format!("prover fuzz {options} --out .")).0, 0);
        folder
    };
    let long = corpus("--seed 1 --cases 300");
    let manifest = long.text("manifest.tsv");
    assert_eq!(manifest.lines().count(), 601);
    for line in manifest.lines().skip(1) {
        let [file, verdict, code, _] = Vec::from_iter(line.split('\t'))[..] else { panic!() };
        match corec_kernel::check(&long.read(file), corec_kernel::Limits::for_size(0)) {
            Ok(_) => assert_eq!([verdict, code], ["accepted", "-"]),
            Err(error) => assert_eq!([verdict, code], ["rejected", &error.code.to_string()]),
        }
    }
    assert!(corpus("--seed 1 --cases 300 --jobs 1").contents() == long.contents());
    assert!(manifest.starts_with(&corpus("--seed 1 --cases 50").text("manifest.tsv")));
    assert!(!manifest.starts_with(&corpus("--seed 2 --cases 50").text("manifest.tsv")));
}

#[test]
fn format_1_has_no_file_of_version_2() {
    let has_version_2 = |options: &str| {
        let folder = Folder::with(&[]);
        assert_eq!(folder.run(&format!("prover fuzz {options} --out c")).0, 0);
        folder.contents().iter().any(|(_, bytes)| bytes.get(8..12) == Some(&[2, 0, 0, 0]))
    };
    assert!(has_version_2("--suite") && has_version_2("--cases 10"));
    assert!(!has_version_2("--suite --format 1") && !has_version_2("--format 1"));
}

#[test]
fn a_corpus_replaces_an_earlier_one_and_nothing_else() {
    let error = "error: cannot write \"c\": it is neither empty nor a corpus as `prover fuzz` \
                 wrote it; choose another name\n";
    let changes = [
        "echo mine > c/notes",
        "echo mine > c/rejected/mine.cert",
        "echo mine >> c/manifest.tsv",
        "echo mine > c/accepted/000000-guard-is-theorem.cert",
        "rm -r c/*; echo mine > c/manifest.tsv",
    ];
    for change in changes {
        let folder = Folder::with(&[]);
        assert_eq!(folder.run("prover fuzz --cases 9 --out c").0, 0);
        assert_eq!(folder.run("prover fuzz --cases 2 --seed 1 --out c").0, 0);
        assert_eq!(folder.contents().len(), 5);

        assert_eq!(folder.shell(change).0, 0);
        let before = folder.contents();
        assert_eq!(folder.run("prover fuzz --cases 9 --out c"), (2, String::new(), error.into()));
        assert_eq!(folder.contents(), before);
    }
}
