//! A pin means to the kernel what it means as source.

use crate::{check, for_all};
use corec_certs::Step;
use corec_prover::Options;
use corec_prover::generators::ValidProof;
use quickcheck::{Arbitrary, Gen};
use std::collections::BTreeSet;

/// What can change how a line is read, and some things that cannot.
const FRAGMENTS: [&str; 30] = [
    "\n",
    "\r",
    "\r\n",
    " ",
    "\t",
    "--",
    "-- ",
    " -- ",
    "{-",
    "-}",
    " : ",
    ":A--",
    "\t:\tA\t--",
    "(",
    "\"",
    "'",
    " =>",
    "\\u{e9}",
    "é",
    "\u{c}",
    "\u{1a}",
    "\u{85}",
    "\u{a0}",
    "\u{200b}",
    "\u{2028}",
    "\u{feff}",
    "inductive ",
    "axiom spare : A\n",
    "axiom open : A =>\n",
    "-- a comment\n",
];

/// Places are taken modulo what there is.
#[derive(Clone, Debug)]
enum Edit {
    Insert {
        line: usize,
        word: usize,
        at_end: bool,
        fragment: &'static str,
    },
    DeleteLetter(usize),
    MoveLine {
        from: usize,
        to: usize,
    },
    /// Puts a line between two new axioms, which end in these.
    Surround {
        line: usize,
        before: &'static str,
        after: &'static str,
    },
    EndLinesWith(&'static str),
}

impl Arbitrary for Edit {
    fn arbitrary(random: &mut Gen) -> Self {
        let line = usize::arbitrary(random);
        let other = usize::arbitrary(random);
        let fragment = *random.choose(&FRAGMENTS).unwrap();
        match u8::arbitrary(random) % 10 {
            0 => Edit::DeleteLetter(other),
            1 => Edit::MoveLine { from: line, to: other },
            2 => Edit::EndLinesWith(random.choose(&["\r", "\r\n"]).unwrap()),
            3 => {
                let pairs = [("{-", "-}"), ("(", ")"), ("\"", "\""), ("=>", ""), ("A", "A")];
                let &(before, after) = random.choose(&pairs).unwrap();
                Edit::Surround { line, before, after }
            }
            _ => Edit::Insert { line, word: other % 4, at_end: bool::arbitrary(random), fragment },
        }
    }
}

impl Edit {
    fn apply(&self, pin: &str) -> String {
        let mut lines = Vec::from_iter(pin.split_inclusive('\n').map(String::from));
        let count = lines.len();
        match *self {
            Edit::Insert { line, word, at_end, fragment } => {
                let mut words = Vec::from_iter(lines[line % count].split(' ').map(String::from));
                let last = words.len() - 1;
                let word = &mut words[if word == 3 { last } else { word.min(last) }];
                let place = if at_end { word.trim_end_matches('\n').len() } else { 0 };
                word.insert_str(place, fragment);
                lines[line % count] = words.join(" ");
            }
            Edit::DeleteLetter(place) => {
                let mut letters = Vec::from_iter(pin.chars());
                letters.remove(place % letters.len());
                return String::from_iter(letters);
            }
            Edit::MoveLine { from, to } => lines.swap(from % count, to % count),
            Edit::Surround { line, before, after } => {
                let line = &mut lines[line % count];
                *line = format!("axiom before : A {before}\n{line}axiom after : A {after}\n");
            }
            Edit::EndLinesWith(end) => return pin.replace('\n', end),
        }
        lines.concat()
    }
}

#[derive(Clone, Debug)]
struct Edits(Vec<Edit>);

impl Arbitrary for Edits {
    fn arbitrary(random: &mut Gen) -> Self {
        let count = 1 + usize::arbitrary(random) % 3;
        Edits((0..count).map(|_| Edit::arbitrary(random)).collect())
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Edits))
    }
}

/// An axiom's line of a statement, less its name.
fn content(line: &str) -> Option<(bool, String)> {
    let (start, formula) = line.split_once(" : ")?;
    (!start.starts_with("lemma ")).then(|| (start.starts_with("inductive "), formula.into()))
}

/// The axioms that the prover finds in `source`, unless it refuses that.
fn axioms_read(source: &str) -> Option<BTreeSet<(bool, String)>> {
    let mut options = Options::default();
    options.budget = Some(1);
    let statement =
        corec_prover::prove("pin", source.as_bytes(), &options).ok()?.statement().ok()?;
    Some(statement.lines().filter_map(content).collect())
}

#[test]
fn whatever_axiom_a_pin_permits_it_declares_as_source() {
    let expected = ["rejected", "accepted", "accepted with a faulty spare line"];
    for_all(4000, &expected, |(proof, edits): &(ValidProof, Edits)| {
        let tables = proof.certificate();
        let checked = check(&tables.encode()).unwrap();
        let statement = checked.statement().unwrap();
        let pin = edits.0.iter().fold(statement.clone(), |pin, edit| edit.apply(&pin));
        if checked.expect_covers(pin.as_bytes()).is_err() {
            assert!(checked.expect_statement(pin.as_bytes()).is_err(), "{pin:?}");
            return vec!["rejected".into()];
        }
        // The kernel parses no formula, so a line that nothing uses may be no source. Then the
        // prover says so, and each line has to stand alone.
        let (found, label) = match axioms_read(&pin) {
            Some(found) => (found, "accepted"),
            None => {
                let found = pin.split(['\n', '\r']).filter_map(axioms_read).flatten();
                (found.collect(), "accepted with a faulty spare line")
            }
        };
        let lines = Vec::from_iter(statement.lines());
        for step in &tables.steps {
            if let &Step::Axiom(axiom) = step {
                let line = lines[axiom as usize];
                assert!(found.contains(&content(line).unwrap()), "{line} is not in {pin:?}");
            }
        }
        vec![label.into()]
    });
}
