//! The conformance suite and the golden files in `fixtures/`.

use crate::common::{notation::certificate, suite};
use crate::{check, workspace};
use corec_certs::{Builder, Certificate, Group, Step};
use std::fs;

#[test]
fn each_case_is_rejected_with_its_exact_error_and_its_twin_is_accepted_with_its_labels() {
    for rows in suite::rows().chunks(2) {
        let [twin, case] = rows else { panic!("a case has no twin") };
        assert_eq!(twin.file.replace("accepted/", "rejected/"), case.file);

        let checked = check(&twin.bytes).expect(&twin.file);
        let proved =
            checked.goals().into_iter().map(|it| format!("{}: {}", it.name, it.meaning.label()));
        let labels = proved.chain(checked.refuted().into_iter().map(|it| it.name + ": refuted"));
        assert_eq!(Vec::from_iter(labels).join(", "), twin.message, "{}", twin.file);

        let error = check(&case.bytes).err().expect(&case.file);
        assert_eq!(error.code.to_string(), case.code, "{}", case.file);
        assert_eq!(error.message, case.message, "{}", case.file);
        assert!(!error.code.is_limit(), "{}", case.file);
    }
}

/// These files are never written again: every later release has to open them.
#[test]
fn golden_certificates_keep_their_bytes_and_their_statements() {
    let folders = ["fixtures/golden/v1", "fixtures/golden/v2", "fixtures/golden/v3"]
        .map(workspace)
        .into_iter();
    let paths =
        folders.flat_map(|folder| fs::read_dir(folder).unwrap()).map(|entry| entry.unwrap().path());
    let certificates = Vec::from_iter(paths.filter(|path| path.extension().unwrap() == "cert"));
    assert!(certificates.len() >= 14);
    for path in certificates {
        let bytes = fs::read(&path).unwrap();
        assert_eq!(Certificate::decode(&bytes).unwrap().encode(), bytes, "{path:?}");
        assert_eq!(
            check(&bytes).unwrap().statement().unwrap(),
            fs::read_to_string(path.with_extension("statement")).unwrap()
        );
    }
}

#[test]
fn the_certificate_that_the_format_page_annotates_is_the_golden_one() {
    let page = fs::read_to_string(workspace("docs/format.md")).unwrap();
    let listing = page.split("```bytes").nth(1).unwrap().split("```").next().unwrap();
    let digits =
        listing.lines().flat_map(|line| line.split('#').next().unwrap().split_whitespace());
    let bytes = Vec::from_iter(digits.map(|pair| u8::from_str_radix(pair, 16).unwrap()));
    assert_eq!(bytes, fs::read(workspace("fixtures/golden/v1/cycle.cert")).unwrap());
}

#[test]
fn every_truncation_and_every_changed_byte_is_rejected() {
    let bytes = fs::read(workspace("fixtures/golden/v1/hptree.cert")).unwrap();
    let code = |bytes: &[u8]| check(bytes).err().unwrap().code.to_string();
    for place in 0..bytes.len() {
        assert_eq!(code(&bytes[..place]), if place < 8 { "bad-magic" } else { "bad-checksum" });
        for flip in [0x01, 0x10, 0x80, 0xFF] {
            let mut changed = bytes.clone();
            changed[place] ^= flip;
            assert_eq!(
                code(&changed),
                ["bad-magic", "bad-magic", "bad-version"]
                    .get(place / 4)
                    .copied()
                    .unwrap_or("bad-checksum")
            );
        }
    }
}

#[test]
fn behind_the_checksum_a_changed_byte_is_rejected_or_proves_the_pinned_statement() {
    let bytes = fs::read(workspace("fixtures/golden/v1/hptree.cert")).unwrap();
    let original = Certificate::decode(&bytes).unwrap();
    let statement = check(&bytes).unwrap().statement().unwrap();
    for (place, flip) in
        (0..bytes.len() - 32).flat_map(|place| [1, 2, 0x80].map(|flip| (place, flip)))
    {
        let mut changed = bytes[..bytes.len() - 32].to_vec();
        changed[place] ^= flip;
        changed.extend(corec_certs::sha256(&changed));
        if check(&changed)
            .and_then(|checked| checked.expect_statement(statement.as_bytes()))
            .is_ok()
        {
            let tables = Certificate::decode(&changed).unwrap();
            assert_eq!(tables.encode(), changed, "one encoding for each value");
            assert_eq!(
                (tables.nodes, tables.steps),
                (original.nodes.clone(), original.steps.clone()),
                "only a bound or a group may differ"
            );
        }
    }
}

#[test]
fn the_builder_makes_a_group_of_the_latest_theorems() {
    let mut builder = Builder::default();
    let p = builder.constant("P");
    let k = builder.axiom("k", p);
    let theorems = ["c", "b", "a"].map(|name| builder.theorem(name, p, 1, &[Step::Axiom(k)]));
    builder.group(theorems[1]);
    let built = builder.finish(&theorems);
    assert_eq!(
        Vec::from_iter(built.theorems.iter().map(|theorem| theorem.group)),
        [Group::Alone, Group::Opens, Group::Joins]
    );
    assert_eq!(
        built,
        certificate(
            "axiom k : P; goal c : P = k within 1; opens goal b : P = k within 1; joins goal a : P = k within 1"
        )
    );
}
