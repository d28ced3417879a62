//! No bytes make the decoder, the kernel or the parser panic. `tests/fuzz` does the same with
//! coverage guidance.

use crate::{check, for_all};
use corec_prover::generators::ValidProof;
use corec_prover::{Format, Language, Options};

/// A place, a length and new bytes.
type Edit = (u16, u8, Vec<u8>);

fn edited(mut bytes: Vec<u8>, edits: &[Edit], insertion: impl Fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    for (place, length, new) in edits.iter().take(1 + edits.len() % 3) {
        let start = usize::from(*place) % (bytes.len() + 1);
        bytes.splice(
            start..bytes.len().min(start + usize::from(length % 5)),
            insertion(&new[..new.len().min(4)]),
        );
    }
    bytes
}

#[test]
fn bytes_behind_a_right_checksum_get_a_verdict() {
    for_all(3000, &["bad-encoding", "accepted"], |(proof, edits): &(ValidProof, Vec<Edit>)| {
        let bytes = proof.certificate().encode();
        let mut bytes = edited(bytes[..bytes.len() - 32].to_vec(), edits, <[u8]>::to_vec);
        bytes.extend(corec_certs::sha256(&bytes));
        let verdict =
            check(&bytes).map_or_else(|error| error.code.to_string(), |_| "accepted".into());
        for language in [Language::Haskell, Language::Coq] {
            assert_eq!(corec_prover::export(&bytes, language).is_ok(), verdict == "accepted");
        }
        let listing = corec_prover::listing(&bytes);
        assert!(listing.chars().all(|letter| letter == '\n' || (' '..='~').contains(&letter)));
        assert!(verdict != "accepted" || !listing.contains("<-- error"), "{listing}");
        vec![verdict]
    });
}

#[test]
fn damaged_source_gets_a_verdict_or_an_error_with_its_place() {
    const SAMPLES: [&str; 4] = [
        include_str!("../../../fixtures/hptree.asl"),
        include_str!("../../../fixtures/evidence/rank_two.asl"),
        include_str!("../../../fixtures/programs/features.asl"),
        include_str!("../../../fixtures/transcripts/wrapped.proved.txt"),
    ];
    const WORDS: [&str; 16] = [
        "(", ")", "\n", " ", "x", "Eq ", " => ", "\\", ".", "mu ", "forall ", ",", "{-", " -> ",
        "\t", "é",
    ];
    for_all(2000, &["error", "verdict"], |(sample, edits): &(u8, Vec<Edit>)| {
        let word = |new: &[u8]| {
            new.first().map_or(Vec::new(), |&byte| {
                if byte < 200 { WORDS[usize::from(byte) % 16].into() } else { vec![byte] }
            })
        };
        let sample = usize::from(*sample) % 4;
        let mut options = Options::default();
        options.budget = Some(100_000);
        let read = if sample == 3 { corec_prover::import } else { corec_prover::prove };
        match read("case", &edited(SAMPLES[sample].into(), edits, word), &options) {
            Err(error) => {
                assert!(error.to_string().starts_with("error: case:"), "{error}");
                vec!["error".into()]
            }
            Ok(report) => {
                assert!(
                    serde_json::from_str::<serde_json::Value>(&report.json()).is_ok()
                        && !report.text().is_empty()
                );
                assert!(
                    report.explain(Format::Html).is_ok()
                        && serde_json::from_str::<serde_json::Value>(&report.trace_json(4)).is_ok()
                );
                assert!(
                    report.run(Some(10_000), |_| true).is_err()
                        || report.verdict() == corec_prover::Verdict::Proved
                );
                vec!["verdict".into()]
            }
        }
    });
}
