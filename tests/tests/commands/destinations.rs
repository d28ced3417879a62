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
fn json_is_one_object_whatever_fails() {
    let (folder, _) = folder();
    for words in
        ["a.asl -o absent/out", "a.asl -o /dev/full", "absent", "a.asl --budget x", "a.asl --no"]
    {
        let (code, output, _) = folder.run(&format!("prover prove {words} --json"));
        let object: serde_json::Value = serde_json::from_str(&output).expect(words);
        assert_eq!((code, &object["verdict"]), (2, &"error".into()), "{words}");
    }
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
