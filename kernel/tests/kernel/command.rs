//! The `kernel` binary.

use crate::common::notation::certificate;
use crate::common::{CYCLE, FACT};
use crate::limits::{doubling_lemmas, instantiation_chain, tower_of_redexes};
use serde_json::{Value, json};
use std::fs::{self, File};
use std::process::Command;
use tempfile::TempDir;

const STATEMENT: &str = "axiom k : P\nlemma p : P\n";
const UNPINNED: &str =
    "  no statement was pinned: the axioms could be anything (see --statement)\n";

pub fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    let many = (0..22).rfold("a".to_owned(), |inner, i| format!("app k{i} {inner}"));
    let many = (0..22).rfold(format!("axiom a : A; goal p : A = {many}"), |rest, i| {
        format!("axiom k{i} : A => A; {rest}")
    });
    let texts = [
        ("fact", FACT),
        ("cycle", CYCLE),
        ("bad", "axiom k : P; goal p : Q = k"),
        ("many", &many),
        ("none", "axiom k : P; goal p : A => A = abs[A] h0"),
    ];
    for (name, text) in texts {
        fs::write(folder.path().join(name), certificate(text).encode()).unwrap()
    }
    fs::write(folder.path().join("pin"), STATEMENT).unwrap();
    folder
}

/// The exit code and both outputs. Standard input is `fact`.
pub fn run(folder: &TempDir, words: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kernel"));
    command.args(words.split(' ').filter(|word| !word.is_empty())).current_dir(folder.path());
    let output = command.stdin(File::open(folder.path().join("fact")).unwrap()).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn quiet(code: i32, output: &str) -> (i32, String, String) {
    (code, output.into(), String::new())
}

#[test]
fn check_reports_each_goal_and_whether_a_statement_was_pinned() {
    let folder = folder();
    let goal = "  p : P\n    inductive; axioms used: k\n";
    assert_eq!(run(&folder, "check fact"), quiet(0, &format!("fact: accepted\n{goal}{UNPINNED}")));
    assert_eq!(run(&folder, "check -"), quiet(0, &format!("-: accepted\n{goal}{UNPINNED}")));
    let digest =
        corec_certs::sha256(STATEMENT.as_bytes()).map(|byte| format!("{byte:02X}")).concat();
    for pin in [
        "--statement pin",
        "--statement=pin",
        &format!("--expect {digest}"),
        &format!("--expect {} --statement pin", digest.to_lowercase()),
    ] {
        assert_eq!(
            run(&folder, &format!("check {pin} -- fact")),
            quiet(0, &format!("fact: accepted\n{goal}  the statement is the pinned one\n"))
        );
        let (code, output, _) = run(&folder, &format!("check cycle {pin}"));
        assert!(code == 1 && output.ends_with("[other-statement]\n"), "{output}");
    }
    assert_eq!(
        run(&folder, &format!("check fact --statement pin --expect {}", "0".repeat(64))).0,
        1
    );
    assert_eq!(run(&folder, "check fact --inductive").0, 0);
    assert_eq!(
        run(&folder, "check cycle --inductive"),
        quiet(1, "cycle: rejected: goal p depends on a Mu [not-inductive]\n")
    );
}

#[test]
fn quiet_prints_only_what_is_not_accepted() {
    let folder = folder();
    for flags in ["--quiet", "-q", "--quiet --json", "--quiet --covers pin --inductive"] {
        assert_eq!(run(&folder, &format!("check fact fact {flags}")), quiet(0, ""));
    }
    for rest in ["bad", "bad --json", "cycle --inductive", "cycle --statement pin", "absent"] {
        let alone = run(&folder, &format!("check {rest}"));
        assert_ne!(alone.0, 0);
        assert_eq!(run(&folder, &format!("check --quiet {rest}")), alone);
    }
    assert_eq!(run(&folder, "check -q fact bad fact"), run(&folder, "check bad"));
    assert!(run(&folder, "statement fact --quiet").2.contains("unknown option \"--quiet\""));
}

#[test]
fn a_long_list_of_axioms_is_abridged() {
    let folder = folder();
    assert!(run(&folder, "check none").1.contains("axioms used: (none)\n"));
    assert!(run(&folder, "check many").1.contains("k18, k19, ... (3 more, which --json lists)\n"));
    assert!(
        run(&folder, "check many --max-print 13")
            .1
            .contains("used: k0, k1, ... (cut short by a limit)\n")
    );
}

#[test]
fn statement_prints_nothing_else_and_only_after_checking() {
    let folder = folder();
    assert_eq!(run(&folder, "statement fact"), quiet(0, STATEMENT));
    let error = "bad: rejected: theorem p: step 0 (Assump): its conclusion: expected `Q`, found `P` [mismatch]\n";
    assert_eq!(run(&folder, "statement bad"), (1, String::new(), error.into()));
    let error = "fact: no verdict: over the limit of 5 [limit-print]; --max-print raises it\n";
    assert_eq!(run(&folder, "statement fact --max-print 5"), (3, String::new(), error.into()));
}

#[test]
fn many_files_are_all_reported_in_order_and_a_rejection_outranks_the_rest() {
    let folder = folder();
    let names = ["many", "bad", "fact", "absent", "cycle"].repeat(20);
    let (code, output, _) = run(&folder, &format!("check --json {}", names.join(" ")));
    let reports =
        Vec::from_iter(output.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()));
    assert_eq!(
        (code, Vec::from_iter(reports.iter().map(|report| report["file"].as_str().unwrap()))),
        (1, names)
    );
    let message = "theorem p: step 0 (Assump): its conclusion: expected `Q`, found `P`";
    assert_eq!(
        reports[1],
        json!({"file": "bad", "verdict": "rejected", "error": {"code": "mismatch", "message": message, "theorem": 0, "step": 0}})
    );
    let goal = json!({"name": "p", "formula": "P", "meaning": "inductive", "axioms": ["k"], "all_axioms_listed": true});
    assert_eq!(
        reports[2],
        json!({"file": "fact", "verdict": "accepted", "pinned": false, "goals": [goal]})
    );
    assert_eq!(
        (&reports[3]["verdict"], &reports[3]["error"]["step"]),
        (&json!("unreadable"), &Value::Null)
    );
    assert!(output.starts_with(
        r#"{"file":"many","verdict":"accepted","pinned":false,"goals":[{"name":"p","#
    ));
    let exit = |files: &str| run(&folder, &format!("check --max-fuel 0 {files}")).0;
    assert_eq!(
        ["fact fact", "fact cycle", "cycle absent", "cycle bad absent"].map(exit),
        [0, 3, 2, 1]
    );
}

#[test]
fn small_files_share_the_cores_and_keep_their_order() {
    let folder = folder();
    let names = ["many", "bad", "fact"].repeat(10);
    let one_by_one = names.iter().map(|name| run(&folder, &format!("check {name}")).1);
    let expected = quiet(1, &one_by_one.collect::<String>());
    assert_eq!(run(&folder, &format!("check {}", names.join(" "))), expected);
}

#[cfg(target_os = "linux")]
#[test]
fn a_closed_pipe_keeps_the_verdict_and_a_full_disk_is_an_error() {
    let folder = folder();
    let exit = |output: std::process::Stdio| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_kernel"));
        command.args(["check", "fact", "bad"]).current_dir(folder.path()).stdout(output);
        let ran = command.output().unwrap();
        (ran.status.code(), ran.stderr.is_empty())
    };
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(exit(writer.into()), (Some(1), true));
    assert_eq!(exit(File::create("/dev/full").unwrap().into()), (Some(2), false));
}

#[test]
fn each_limit_has_a_flag() {
    let folder = folder();
    for limit in ["bytes", "entries", "work", "fuel"] {
        let (code, output, _) = run(&folder, &format!("check cycle --max-{limit} 0"));
        assert!(
            code == 3
                && output.ends_with(&format!(
                    "over the limit of 0 [limit-{limit}]; --max-{limit} raises it\n"
                )),
            "{output}"
        );
        assert_eq!(run(&folder, &format!("check cycle --max-{limit} 1000")).0, 0);
    }
    assert!(run(&folder, "check - --max-bytes 9 --json").1.contains(r#""verdict":"limit""#));
    assert_eq!(
        [24, 23].map(|limit| run(
            &folder,
            &format!("check fact --statement pin --max-print {limit}")
        )
        .0),
        [0, 2]
    );
}

#[test]
fn a_usage_error_names_its_cause() {
    let folder = folder();
    for (words, cause) in [
        ("", "a command is missing"),
        ("verify fact", "unknown command \"verify\""),
        ("check", "no certificate was named"),
        ("check fact --statment pin", "unknown option \"--statment\""),
        ("check fact --inductive=no", "unknown option \"--inductive=no\""),
        ("check fact --statement", "--statement needs a value"),
        ("check fact --statement pin --statement pin", "--statement was given twice"),
        ("check fact --expect abc", "--expect takes 64 hexadecimal digits"),
        ("check fact --max-work -1", "--max-work takes a whole number"),
        ("check - -", "standard input can be read only once"),
        ("statement fact fact", "`statement` takes one certificate"),
        ("check - --statement -", "standard input can be read only once"),
        ("check fact --covers - --statement -", "standard input can be read only once"),
    ] {
        assert_eq!(
            run(&folder, words),
            (2, String::new(), format!("kernel: {cause}; see `kernel --help`\n"))
        );
    }
    assert!(
        run(&folder, "check fact --statement absent")
            .2
            .starts_with("kernel: \"absent\" cannot be read: ")
    );
    assert!(run(&folder, "check absent").1.starts_with("absent: cannot be read: "));
    for help in ["--help", "check -h"] {
        assert!(run(&folder, help).1.contains("Usage:"));
    }
    assert_eq!(
        run(&folder, "--version"),
        quiet(0, concat!("kernel ", env!("CARGO_PKG_VERSION"), "\n"))
    );
}

#[test]
fn a_usage_error_under_json_is_one_object() {
    let (code, output, _) = run(&folder(), "check --json");
    let message = "no certificate was named; see `kernel --help`";
    let expected = json!({"verdict": "error", "error": {"code": "usage", "message": message}});
    assert_eq!((code, serde_json::from_str::<Value>(&output).unwrap()), (2, expected));
    assert!(run(&folder(), "statement fact --json").2.contains("unknown option \"--json\""));
}

#[test]
fn help_never_passes_for_acceptance() {
    let folder = folder();
    let harmless =
        ["check -h", "help", "help check", "--help statement", "check --json -h", "-V", "-V check"];
    for words in harmless {
        assert_eq!(run(&folder, words).0, 0, "{words}");
    }
    let nothing_checked = |words: &str| {
        let (code, output, error) = run(&folder, words);
        assert!(code == 2 && output.is_empty() && error.contains("nothing was checked"), "{words}");
    };
    for request in ["help", "-h", "--help", "-V", "--version"] {
        for rest in ["bad", "check bad", "statement bad", "check -", "check -- bad", "check check"]
        {
            nothing_checked(&format!("{request} {rest}"));
        }
    }
    for words in ["check bad -h", "check --help fact", "statement bad -h", "check --covers bad -h"]
    {
        nothing_checked(words);
    }
    fs::copy(folder.path().join("bad"), folder.path().join("-h")).unwrap();
    for words in ["check -h", "check -h --help", "--help check -h"] {
        nothing_checked(words);
    }
    assert_eq!(run(&folder, "check -- -h").0, 1);
}

#[test]
fn covers_says_what_it_has_shown() {
    let folder = folder();
    assert!(run(&folder, "check fact --covers pin").1.ends_with("proves every pinned lemma\n"));
    let both = run(&folder, "check fact --covers pin --statement pin");
    assert!(both.1.ends_with("the statement is the pinned one\n"));
}

#[test]
fn a_refused_pin_rejects_each_certificate() {
    let folder = folder();
    fs::write(folder.path().join("hidden"), format!("{STATEMENT}{{-")).unwrap();
    let rejection = "fact: rejected: line 3 of the pin is refused: it has `{-`, and a comment \
        must be a whole line that starts `--`\n  {- [other-statement]\n";
    for flags in ["--covers hidden", "--statement hidden", "--statement pin --covers hidden"] {
        let (code, output, _) = run(&folder, &format!("check fact fact {flags}"));
        assert_eq!((code, output), (1, rejection.repeat(2)));
    }
}

#[test]
fn text_and_converted_line_ends_are_named() {
    let folder = folder();
    assert!(run(&folder, "check pin").1.contains("missing; this is text, and if it is source"));
    let bytes = fs::read(folder.path().join("fact")).unwrap();
    let lines = Vec::from_iter(bytes[8..].split(|&byte| byte == b'\n'));
    let to_crlf = [&bytes[..8], &lines.join(&b"\r\n"[..])].concat();
    let to_lf = [&bytes[..6], &bytes[7..]].concat();
    let cut = bytes[..bytes.len() - 1].to_vec();
    for (damaged, converted) in [(to_crlf, true), (to_lf, true), (cut, false), (vec![0], false)] {
        fs::write(folder.path().join("damaged"), damaged).unwrap();
        let (code, output, _) = run(&folder, "check damaged");
        assert_eq!((code, output.contains("`*.cert binary`")), (1, converted), "{output}");
        assert!(!output.contains("text"));
    }
}

#[cfg(unix)]
#[test]
fn the_name_of_a_file_stays_text() {
    let folder = folder();
    let name = "a\"\\\n\u{1b}é😀";
    fs::copy(folder.path().join("bad"), folder.path().join(name)).unwrap();
    assert!(run(&folder, &format!("check {name}")).1.starts_with("a\"\\\\n\\u{1b}é😀: rejected"));
    assert_eq!(
        serde_json::from_str::<Value>(&run(&folder, &format!("check --json {name}")).1).unwrap()["file"],
        name
    );
}

/// The exit code of checking three copies of `tables`, with this much address space.
#[cfg(target_os = "linux")]
fn exit_within(kibibytes: u32, tables: &corec_certs::Certificate) -> Option<i32> {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("huge"), tables.encode()).unwrap();
    let script = format!("ulimit -v {kibibytes} && exec \"$0\" check huge huge huge");
    let mut command = Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_kernel")]).current_dir(folder.path());
    command.output().unwrap().status.code()
}

#[cfg(target_os = "linux")]
#[test]
fn huge_work_is_refused_within_the_stated_memory() {
    for tables in [doubling_lemmas(1000), tower_of_redexes(50), instantiation_chain(5000)] {
        assert_eq!(exit_within(1 << 20, &tables), Some(3));
    }
    // A long name that nothing uses raises every limit.
    let mut tables = tower_of_redexes(50);
    tables.names += &format!("{}\n", "z".repeat(19_900_000));
    assert_eq!(exit_within(2 << 20, &tables), Some(3));
}

#[cfg(target_os = "linux")]
#[test]
fn a_pin_takes_about_its_size_in_memory() {
    let folder = folder();
    let line = format!("axiom a : {}\n", "A".repeat(1000));
    fs::write(folder.path().join("large"), line.repeat(16_000) + STATEMENT).unwrap();
    // The pin has 16 MB.
    let script = "ulimit -d 22000 && exec \"$0\" check fact --covers large";
    let mut command = Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_kernel")]).current_dir(folder.path());
    assert_eq!(command.output().unwrap().status.code(), Some(0));
}
