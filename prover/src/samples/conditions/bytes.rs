//! The bytes are the one encoding of some tables. Unless the fault is in the checksum, that is
//! right.

use super::{Condition, Corruption, FACT, MARKED, Setting, Way, in_bytes};
use crate::samples::Reader;
use crate::samples::draft::SampleDraft;
use corec_certs::{Node, Step, sha256};
use corec_kernel::Code;

/// It has the last tag of a node and of a step, which a `default` case would take any other for.
const LAST_TAGS: &str = "axiom k : forall A; goal p : forall A = mu[forall A] k";
/// Its last theorem is valid alone, as the first of a group, and as the last.
const ANY_GROUP: &str = "axiom k : A; opens goal o : A = k; joins goal p : A = k";

const VERSION: usize = 8;
const HEADER_BYTES: usize = 12;
const COUNT_BYTES: usize = 8;
const CHECKSUM_BYTES: usize = 32;

/// An encoded certificate, and the offset of each of its fields.
pub struct EncodedFile<'a> {
    draft: &'a SampleDraft,
    /// All that is before the checksum.
    body: Vec<u8>,
    /// What follows the body, unless that is its checksum.
    end: Option<Vec<u8>>,
    /// The length of the names, and the count of each list, the inductive axioms' last.
    counts: Vec<usize>,
    nodes: Vec<usize>,
    steps: Vec<usize>,
    theorems: Vec<usize>,
}

const fn encoding(name: &'static str, rule: &'static str, ways: &'static [Way]) -> Condition {
    Condition { name, rule, code: Code::BadEncoding, ways }
}

const fn version(name: &'static str, rule: &'static str, ways: &'static [Way]) -> Condition {
    Condition { name, rule, code: Code::BadVersion, ways }
}

pub const CONDITIONS: &[Condition] = &[
    Condition {
        name: "checksum-is-wrong",
        rule: "a file ends with the SHA-256 of all that is before it",
        code: Code::BadChecksum,
        ways: &[
            // Neither a long start of it is wrong, nor its end.
            in_bytes(FACT, |file, _| file.checksum()[23] ^= 1),
            in_bytes(FACT, |file, _| file.checksum()[CHECKSUM_BYTES - 1] ^= 1),
            in_bytes(FACT, |file, _| file.checksum()[0] ^= 0x80),
            in_bytes(FACT, |file, _| file.checksum().fill(0)),
            in_bytes(MARKED, |file, choices| file.checksum()[choices.below(CHECKSUM_BYTES)] ^= 4),
            in_bytes(FACT, |file, _| file.checksum().clear()),
            in_bytes(FACT, |file, _| file.end = Some(sha256(&file.body[HEADER_BYTES..]).into())),
        ],
    },
    version(
        "version-is-too-new",
        "the version is a released one",
        &[
            in_bytes(MARKED, |file, _| file.set(VERSION, 4)),
            in_bytes(FACT, |file, _| file.set(VERSION, 4)),
            in_bytes(FACT, |file, _| file.set(VERSION, u32::MAX)),
        ],
    ),
    version(
        "version-is-zero",
        "the version is at least 1",
        &[
            in_bytes(FACT, |file, _| file.set(VERSION, 0)),
            in_bytes(MARKED, |file, _| file.set(VERSION, 0)),
        ],
    ),
    version(
        "version-is-huge",
        "every bit of the version counts",
        &[
            in_bytes(FACT, |file, _| file.set(VERSION, 0x1_0001)),
            in_bytes(MARKED, |file, _| file.set(VERSION, 0x102)),
        ],
    ),
    encoding(
        "bytes-follow-tables",
        "the checksum follows the last table of the file's version",
        &[
            in_bytes(FACT, |file, _| file.add_marks(&[file.axiom("k")])),
            in_bytes(FACT, |file, _| file.body.push(0)),
            in_bytes(MARKED, |file, _| file.body.extend([0; 4])),
            in_bytes(FACT, |file, _| file.add_marks(&[])),
        ],
    ),
    Condition {
        name: "magic-is-wrong",
        rule: "a file starts with the magic bytes",
        code: Code::BadMagic,
        ways: &[
            in_bytes(FACT, |file, _| file.body[7] = b'\r'),
            in_bytes(FACT, |file, _| file.body[0] &= 0x7F),
            in_bytes(FACT, |file, choices| file.body[1 + choices.below(5)] ^= 0x20),
            in_bytes(FACT, |file, _| file.body[6] = b'\n'),
        ],
    },
    version(
        "version-is-needless",
        "a file of version 2 has an inductive axiom, and one of version 3 a refutation",
        &[
            in_bytes(MARKED, |file, _| {
                file.remove_marks();
                file.add_marks(&[]);
            }),
            in_bytes(MARKED, |file, _| file.remove_marks()),
            Way {
                text: "axiom k : A; goal p : A = k {; refuted r : Bad => False = cases|}",
                place: Setting::InClosedWorld,
                damage: Corruption::Bytes(|file, _| {
                    file.set(VERSION, 3);
                    for _ in 0..4 {
                        file.add_marks(&[]);
                    }
                }),
            },
        ],
    ),
    Condition {
        name: "bytes-follow-checksum",
        rule: "the file ends after its checksum",
        code: Code::BadChecksum,
        ways: &[
            in_bytes(FACT, |file, _| file.checksum().push(b'\n')),
            in_bytes(MARKED, |file, _| file.checksum().extend_from_within(..)),
        ],
    },
    encoding(
        "group-tag-is-unknown",
        "a group is 0, 1 or 2",
        &[
            in_bytes(ANY_GROUP, |file, _| file.set(file.group_tag("p"), 3)),
            in_bytes(ANY_GROUP, |file, _| file.set(file.group_tag("p"), 0x1_0002)),
            in_bytes(FACT, |file, _| file.set(file.group_tag("p"), 3)),
        ],
    ),
    encoding(
        "name-flag-is-unknown",
        "an optional name starts with the byte 0 or 1",
        &[
            in_bytes(FACT, |file, _| file.set_name_flag(true, 2)),
            in_bytes("axiom k : A; goal p : A = k; lemma _ : A = k", |file, _| {
                file.set_name_flag(false, 2);
            }),
            in_bytes(FACT, |file, _| file.set_name_flag(true, 0xFF)),
        ],
    ),
    encoding(
        "node-tag-is-unknown",
        "the tag of a node is at most 5",
        &[
            in_bytes(LAST_TAGS, |file, choices| file.set(file.forall_tag(choices), 6)),
            in_bytes(LAST_TAGS, |file, choices| file.set(file.forall_tag(choices), 0x1_0005)),
        ],
    ),
    encoding(
        "step-tag-is-unknown",
        "the tag of a step is at most 7",
        &[
            in_bytes(LAST_TAGS, |file, choices| file.set(file.mu_tag(choices), 8)),
            in_bytes(LAST_TAGS, |file, choices| file.set(file.mu_tag(choices), 0x1_0007)),
        ],
    ),
    encoding(
        "count-is-wrong",
        "a list has as many entries as all 64 bits of its count say",
        &[
            in_bytes(FACT, |file, _| file.set(file.last_count() + 4, 1)),
            in_bytes(FACT, |file, _| file.set(file.counts[0] + 4, 1)),
            in_bytes(FACT, |file, _| _ = file.body.pop()),
            in_bytes(MARKED, |file, choices| file.set(choices.pick(&file.counts) + 4, 1 << 31)),
            in_bytes(FACT, |file, _| {
                file.set(file.last_count(), file.draft.goals.len() as u32 + 1);
            }),
        ],
    ),
    encoding(
        "names-are-not-utf8",
        "the names are UTF-8",
        &[
            // In Latin-1 this is a letter.
            in_bytes(FACT, |file, _| file.extend_name("p", b"\xE9")),
            // `a`, in two bytes.
            in_bytes(FACT, |file, _| file.extend_name("p", b"\xC1\xA1")),
        ],
    ),
];

impl<'a> EncodedFile<'a> {
    pub fn new(draft: &'a SampleDraft, mut body: Vec<u8>) -> Self {
        body.truncate(body.len() - CHECKSUM_BYTES);
        let mut counts = Vec::new();
        let mut next = HEADER_BYTES;
        let mut list = |sizes: &mut dyn Iterator<Item = usize>| {
            counts.push(next);
            next += COUNT_BYTES;
            let mut offsets = Vec::new();
            for size in sizes {
                offsets.push(next);
                next += size;
            }
            offsets
        };
        list(&mut draft.names.iter().map(String::len));
        let nodes = list(&mut draft.nodes.iter().map(|node| match node {
            Node::App(..) | Node::Implies(..) => 12,
            _ => 8,
        }));
        list(&mut draft.axioms.iter().map(|_| 8));
        let steps = list(&mut draft.proofs.iter().flatten().map(|step| match step {
            Step::App | Step::Gen => 4,
            _ => 8,
        }));
        let theorems = list(&mut draft.theorems.iter().map(|theorem| match theorem.name {
            Some(_) => 21,
            None => 17,
        }));
        list(&mut draft.goals.iter().map(|_| 4));
        if !draft.inductive.is_empty() {
            counts.push(next);
        }
        EncodedFile { draft, body, end: None, counts, nodes, steps, theorems }
    }

    pub fn finish(mut self) -> Vec<u8> {
        let end = std::mem::take(self.checksum());
        [self.body, end].concat()
    }

    /// From now on it does not follow the body.
    fn checksum(&mut self) -> &mut Vec<u8> {
        self.end.get_or_insert_with(|| sha256(&self.body).into())
    }

    fn set(&mut self, offset: usize, number: u32) {
        self.body[offset..][..4].copy_from_slice(&number.to_le_bytes());
    }

    fn last_count(&self) -> usize {
        self.counts[self.counts.len() - 1]
    }

    fn add_marks(&mut self, axioms: &[u32]) {
        self.body.extend((axioms.len() as u64).to_le_bytes());
        self.body.extend(axioms.iter().flat_map(|axiom| axiom.to_le_bytes()));
    }

    fn remove_marks(&mut self) {
        self.body.truncate(self.last_count());
    }

    fn name(&self, name: &str) -> u32 {
        let mut names = self.draft.names.iter();
        names.position(|line| line.trim_end() == name).expect(name) as u32
    }

    fn axiom(&self, name: &str) -> u32 {
        let mut axioms = self.draft.axioms.iter();
        axioms.position(|axiom| axiom.name == self.name(name)).expect(name) as u32
    }

    /// The offset of the group of the theorem of this name.
    fn group_tag(&self, name: &str) -> usize {
        let mut theorems = self.draft.theorems.iter();
        let theorem = theorems.position(|theorem| theorem.name == Some(self.name(name)));
        self.theorems[theorem.expect(name)] + 17
    }

    /// Of the first theorem that has a name, or that has none.
    fn set_name_flag(&mut self, has_name: bool, flag: u8) {
        let mut theorems = self.draft.theorems.iter();
        let theorem = theorems.position(|theorem| theorem.name.is_some() == has_name);
        self.body[self.theorems[theorem.expect("the text has one")]] = flag;
    }

    fn forall_tag(&self, choices: &mut Reader) -> usize {
        let nodes = self.draft.nodes.iter().zip(&self.nodes);
        let quantifiers = Vec::from_iter(nodes.filter(|(node, _)| matches!(node, Node::Forall(_))));
        let (_, &offset) = choices.pick(&quantifiers);
        offset
    }

    fn mu_tag(&self, choices: &mut Reader) -> usize {
        let steps = self.draft.proofs.iter().flatten().zip(&self.steps);
        let mus = Vec::from_iter(steps.filter(|(step, _)| matches!(step, Step::Mu(_))));
        let (_, &offset) = choices.pick(&mus);
        offset
    }

    /// Puts `bytes` before the line feed of a name.
    fn extend_name(&mut self, name: &str, bytes: &[u8]) {
        let names = &self.draft.names;
        let line_feed = names[..=self.name(name) as usize].concat().len() - 1;
        let offset = self.counts[0] + COUNT_BYTES + line_feed;
        self.body.splice(offset..offset, bytes.iter().copied());
        self.set(self.counts[0], (names.concat().len() + bytes.len()) as u32);
    }
}
