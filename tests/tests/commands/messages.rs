//! What a newcomer is told after each kind of mistake.

use crate::{assert_error, fixture, prove};
use corec_tests::folder::Folder;

#[test]
fn each_mistake_gets_its_advice() {
    let folder = Folder::copy_of("mistakes");
    let cases = [
        (
            "arity",
            1,
            "note: `Eq` has 2 argument(s) here, and 1 in Ax0, line 1; are brackets missing?",
        ),
        ("arrow", 2, "2:12: an implication is written `=>`"),
        (
            "capital_variables",
            1,
            "note: `X` in Ax1, line 2 is a constant; a variable starts in lower case",
        ),
        ("dcolon", 2, "1:7: a name is followed by `:` here, not `::`"),
        ("deriving", 2, "1:10: constructors are declared as `data T a where`"),
        ("eqs", 2, "18:1: a function has one equation, with variables as parameters"),
        ("instance", 2, "a clause of the logic is written `axiom`"),
        ("listcon", 1, "proved (inductive): goal0 : Functor List\n"),
        (
            "lowertype",
            0,
            "1:10: `int` is a variable, so this is about every type; did you mean `Int`?",
        ),
        ("nogoal", 0, "warning: there is no goal, so nothing was proved\n"),
        ("prolog", 2, "=>"),
        ("sig2", 2, "4:11: type error: expected `key`, found `val`\n"),
        ("sig3", 1, "  missing: Size y\n"),
        ("sig_swap", 2, "2:7: type error: expected `b`, found `a`\n"),
        ("typo_class", 1, "note: no axiom has the class `Eqq`; did you mean `Eq`?"),
        ("typo_head", 1, "note: Ax1, line 2, has `EQ` where this has `Eq`"),
    ];
    for (name, code, advice) in cases {
        let (found, output, error) = folder.run(&format!("prover prove {name}.asl"));
        let said = output + &error;
        assert!(found == code && said.contains(advice), "{name}: exit {found}\n{said}");
    }
    assert_eq!(folder.count(), cases.len());
}

#[test]
fn a_word_that_occurs_once_in_its_axiom_is_warned_of() {
    let headlines = |source: &str| {
        let warnings = prove(source).warnings();
        Vec::from_iter(warnings.iter().map(|warning| warning.lines().next().unwrap().to_owned()))
    };
    let warning = |place: &str, word: &str, capital: &str| {
        format!(
            "warning: test.asl:{place}: `{word}` is a variable, so this is about every type; did \
             you mean `{capital}`? If not, write `_{word}`"
        )
    };
    assert_eq!(headlines("axiom Send u8"), [warning("1:12", "u8", "U8")]);
    assert_eq!(headlines("axiom Eq a => Eq (list a)"), [warning("1:19", "list", "List")]);
    assert_eq!(headlines("axiom Eq été => Eq A"), [warning("1:10", "été", "Été")]);
    assert_eq!(headlines("type Size byte = One"), [warning("1:11", "byte", "Byte")]);
    assert_eq!(headlines("class C a where\ninstance C int where"), [warning("2:12", "int", "Int")]);
    assert_eq!(headlines("axiom From u8 u16").len(), 2);
    assert_eq!(headlines("axiom Send 整数").len(), 1);
    for sound in [
        "axiom Send U8",
        "axiom Send a",
        "axiom Send a'",
        "axiom Send _u8",
        "axiom Send (Pair a1 a2)",
        "axiom Send item => Send (Vec item)",
        "axiom forall x0 . Send x0",
        "auto Send item",
    ] {
        assert!(headlines(sound).is_empty(), "{sound}");
    }
}

#[test]
fn a_mark_on_what_is_no_class_is_warned_of() {
    let warnings =
        |mark: &str| prove(format!("inductive {mark}\naxiom Copy a => Clone (Cell a)")).warnings();
    for (mark, place, name, guess) in [
        ("Clon", "1:11", "Clon", "; did you mean `Clone`?"),
        ("CLONE", "1:11", "CLONE", "; did you mean `Clone`?"),
        ("Clone, Cell", "1:18", "Cell", ""),
    ] {
        let cause = format!("no axiom has the class `{name}`, so this marks nothing{guess}");
        let [warning] = &warnings(mark)[..] else { panic!("{mark}") };
        assert_eq!(warning.lines().next().unwrap(), format!("warning: test.asl:{place}: {cause}"));
    }
    assert!(warnings("Clone, Copy").is_empty());
}

#[test]
fn a_type_error_keeps_the_users_names_and_invents_no_clashing_one() {
    let start = "data L a where\n N :: L a\nclass C a where\n m :: a -> a\n";
    let signature = format!("{start}f :: b -> a -> a\nf x y = y");
    assert_error(&signature, "= y", "= N", "6:9: type error: expected `a`, found `L b`");
    let instance = format!("{start}instance C (L item) where\n m x = x");
    assert_error(&instance, "= x", "= m", "6:8: type error: expected `L item`, found `a -> a`");
}

#[test]
fn a_dictionary_that_is_in_scope_is_certified_and_not_listed() {
    let report = prove("class C a where\n m :: a -> a\nf :: C t => t -> t\nf x = m x");
    assert_eq!(report.text(), "f :: C a => a -> a\n");
    assert_eq!(report.statement().unwrap(), "lemma constraint0 : forall x0 . C x0 => C x0\n");
}

#[test]
fn a_file_of_the_wrong_kind_is_named_as_such() {
    let folder = Folder::with(&[("source", &fixture("hptree.asl"))]);
    assert_eq!(folder.run("prover prove source -o cert").0, 0);
    let advice = "`kernel check` checks it, and `prover show` prints it as source";
    let error = format!("error: cert is a certificate; {advice}\n");
    assert_eq!(folder.run("prover prove cert"), (2, String::new(), error));
    assert!(folder.run("prover show source").2.contains("note: this is text, and if it is source"));
    let bytes = folder.read("cert");
    let lines = Vec::from_iter(bytes[8..].split(|&byte| byte == b'\n'));
    for converted in
        [[&bytes[..6], &bytes[7..]].concat(), [&bytes[..8], &lines.join(&b"\r\n"[..])].concat()]
    {
        folder.write("converted", converted);
        assert!(
            folder.run("prover show converted").2.contains("note: its line ends were converted")
        );
    }
    folder.write("cut", &bytes[..100]);
    assert!(!folder.run("prover show cut").2.contains("note:"));
}

#[cfg(unix)]
#[test]
fn colour_comes_when_asked_for_and_no_color_turns_it_off() {
    let folder = Folder::with(&[("in", "auto P")]);
    let first_line = |settings| {
        let output = folder.shell(&format!("env -u NO_COLOR {settings} prover prove in")).1;
        output.lines().next().unwrap().to_owned()
    };
    assert_eq!(first_line("CLICOLOR_FORCE=1"), "\x1b[1;31mrefuted\x1b[0m (line 1): goal0 : P");
    assert_eq!(first_line("CLICOLOR_FORCE=1 NO_COLOR=1"), "refuted (line 1): goal0 : P");
    assert_eq!(first_line("-u CLICOLOR_FORCE"), "refuted (line 1): goal0 : P");
}

#[test]
fn each_command_has_an_example_and_is_completed() {
    let folder = Folder::with(&[]);
    let help = folder.run("prover --help").1;
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let commands = Vec::from_iter(listed.map_while(|line| line.split_whitespace().next()));
    let script = folder.run("prover completions bash").1;
    assert!(commands.len() > 10);
    for command in commands.into_iter().filter(|&command| command != "help") {
        let help = folder.run(&format!("prover {command} --help")).1;
        assert!(help.split("Example").nth(1).unwrap().contains(&format!("prover {command} ")));
        assert!(script.contains(&format!("prover,{command})")), "{command}");
    }
}
