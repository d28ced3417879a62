//! Any bytes, as source or as a transcript, get a verdict or an error, and what the search finds
//! the kernel accepts.
#![no_main]

use corec_prover::{Format, Options, import, prove};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = Options::default();
    options.budget = Some(20_000);
    for report in [prove, import].into_iter().flat_map(|read| read("fuzz", bytes, &options)) {
        let text = report.text();
        let supplies_proofs =
            bytes.contains(&0) || bytes.windows(5).any(|w| w == b"proof" || w == b"Lemma");
        assert!(supplies_proofs || !text.contains("\nerror: "), "{text}");
        assert!(!report.json().is_empty() && report.explain(Format::Html).is_ok());
        drop((report.trace(2), report.run(Some(10_000), |_| true)));
    }
});
