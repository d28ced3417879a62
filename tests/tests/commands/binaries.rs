//! Exit codes, streams and files.

use crate::fixture;
use corec_tests::folder::Folder;
use std::fs;

#[test]
fn the_main_job_prints_what_the_readme_shows() {
    let folder = Folder::with(&[("in", &fixture("hptree.asl"))]);
    let readme = fixture("../README.md");
    let proved = folder.run("prover prove - -o proof.cert");
    let checked = folder.run("kernel check proof.cert");
    assert_eq!((proved.0, checked.0), (0, 0));
    assert!(readme.contains(&(proved.1 + &checked.1)));
    assert_eq!(folder.run("kernel statement proof.cert").1, fixture("golden/v1/hptree.statement"));
}

#[test]
fn the_same_input_gives_the_same_bytes() {
    for name in ["problems/paper/m_auto.asl", "problems/kinded/k001.asl", "programs/features.asl"] {
        let folder = Folder::with(&[("in", &fixture(name))]);
        assert_eq!(
            folder.run("prover prove in -o a --json"),
            folder.run("prover prove in -o b --json")
        );
        assert_eq!(folder.read("a"), folder.read("b"));
    }
}

#[test]
fn a_certificate_is_written_only_on_exit_0() {
    let climb = "axiom D n (S m) => D (S n) m\naxiom D (S m) Z => D Z m\nauto D Z Z\n";
    let cases = [
        ("axiom P\nauto P\nauto Q", 1),
        ("axiom P\nauto (P", 2),
        ("axiom P", 2),
        (climb, 3),
        (&format!("{climb}auto Q"), 1),
        ("proof p : P = p", 1),
    ];
    let earlier = fs::read(corec_tests::root().join("fixtures/golden/v1/hptree.cert")).unwrap();
    for (source, code) in cases {
        let folder = Folder::with(&[("in", source)]);
        folder.write("old", &earlier);
        assert_eq!(
            [
                folder.run("prover prove in --budget 100000 -o new").0,
                folder.run("prover prove in --budget 100000 -o old").0
            ],
            [code; 2],
            "{source}"
        );
        assert_eq!((folder.count(), folder.read("old")), (2, earlier.clone()));
    }
    let folder = Folder::with(&[("in", "axiom P\nauto P")]);
    assert_eq!((folder.run("prover prove in").0, folder.count()), (0, 1));
}

#[test]
fn a_place_that_cannot_be_written_is_an_error_and_loses_nothing() {
    let folder = Folder::with(&[("in", "axiom P\nauto P")]);
    assert_eq!(
        folder.run("prover prove in -o ./in"),
        (2, String::new(), "error: cannot write \"./in\": it is the input file\n".into())
    );
    for (line, start) in [
        ("prover prove in -o absent/out", "cannot write \"absent/out\""),
        ("prover prove in -o .", "cannot write \".\""),
        ("prover prove absent", "cannot read \"absent\""),
    ] {
        let (code, _, error) = folder.run(line);
        assert!(code == 2 && error.starts_with(&format!("error: {start}: ")), "{error}");
    }
    assert_eq!(
        (folder.count(), folder.read("in"), folder.run("prover prove").0),
        (1, b"axiom P\nauto P".to_vec(), 2)
    );
}

#[test]
fn a_file_over_the_limit_is_refused_unread() {
    let folder = Folder::with(&[]);
    fs::File::create(folder.path().join("huge")).unwrap().set_len((1 << 30) + 1).unwrap();
    assert_eq!(
        folder.run("prover prove huge"),
        (
            3,
            String::new(),
            "error: cannot read \"huge\": it is over the limit of 1073741824 bytes\n".into()
        )
    );
    assert_eq!(
        folder.run("kernel check huge").1,
        "huge: no verdict: over the limit of 1073741824 [limit-bytes]; --max-bytes raises it\n"
    );
}

#[test]
fn words_that_nothing_reads_are_a_usage_error() {
    let transcript = fixture("transcripts/wrapped.proved.txt");
    let folder = Folder::with(&[("a.asl", "axiom P\nauto P"), ("proof", &transcript)]);
    let cause = "error: the words after `--` are for GHC, which does not run here: \"-Wall\"\n";
    for command in [
        "prove a.asl",
        "statement a.asl",
        "run a.asl",
        "explain a.asl",
        "trace a.asl",
        "import proof",
    ] {
        let (code, output, error) = folder.run(&format!("prover {command} -- -Wall"));
        assert!(code == 2 && output.is_empty() && error.starts_with(cause), "{command}: {error}");
        assert_eq!(folder.run(&format!("prover {command} --")).0, 0);
    }
}

#[test]
fn a_goal_on_the_command_line_does_not_go_with_a_theory() {
    let folder = Folder::with(&[("a.asl", "axiom P\nauto P")]);
    let error = "error: --goal goes with a Haskell module, and \"a.asl\" is not one\n\
                 note: a theory has its goals in the file, each after `auto`\n";
    for command in ["prove", "statement", "run", "explain", "trace"] {
        for rest in ["a.asl --goal P", "--goal P a.asl", "--goal P a.asl Q --budget 9"] {
            let outcome = folder.run(&format!("prover {command} {rest}"));
            assert_eq!(outcome, (2, String::new(), error.into()));
        }
    }
    assert!(folder.run("prover prove --goal a.asl").2.contains("<FILE>"));
}

#[test]
fn options_come_in_any_order() {
    let folder = Folder::with(&[("a.asl", "axiom P\nauto P")]);
    let usual = folder.run("prover prove a.asl --budget 99 --json");
    for words in ["prove --budget 99 --json a.asl", "--json --budget 99 prove a.asl"] {
        assert_eq!((folder.run(&format!("prover {words}")), usual.0), (usual.clone(), 0));
    }
    assert!(folder.run("prover --version prove").1.starts_with("prover "));
}

#[test]
fn run_prints_values_and_nothing_else() {
    let data = "data N where\n Z :: N\n S :: N -> N\n";
    let run = |rest: &str| {
        let (code, output, error) = Folder::with(&[("in", &format!("{data}{rest}"))])
            .run("prover run in --max-steps 100000");
        (code, output, error.is_empty())
    };
    assert_eq!(run("lemma P => P\nreduce S Z\nreduce Z"), (0, "S Z\nZ\n".into(), true));
    assert_eq!(run(""), (0, String::new(), false));
    assert_eq!(run("lemma P\nreduce Z"), (1, String::new(), false));
    assert_eq!(run("reduce Z\nreduce case Z of S n -> n"), (2, "Z\n".into(), false));
    assert_eq!(run("n = S n\nreduce Z\nreduce n"), (3, "Z\n".into(), false));
}

#[test]
fn import_show_export_explain_and_trace_have_their_exit_codes() {
    let files = [
        ("good", fixture("transcripts/wrapped.proved.txt")),
        ("bad", fixture("transcripts/itself.rejected.txt")),
        ("no", "auto P".into()),
    ];
    let folder = Folder::with(&files.each_ref().map(|(name, text)| (*name, text.as_str())));
    let lines = [
        "import good -o c",
        "import bad -o d",
        "import no -o d",
        "show c",
        "show no",
        "export c --to coq",
        "export c --to haskell",
        "export no --to coq",
        "export c",
        "explain no",
        "trace no --steps 3",
    ];
    assert_eq!(
        lines.map(|line| folder.run(&format!("prover {line}")).0),
        [0, 1, 2, 0, 1, 0, 0, 1, 2, 1, 1]
    );
    assert_eq!((folder.run("kernel check c").0, folder.count()), (0, 4));
}
