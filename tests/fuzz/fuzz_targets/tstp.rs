//! Any bytes, as a TPTP problem, a `~~~` and a proof, get an error or a certificate: the kernel
//! rejects no step that the importer has rebuilt.
#![no_main]

use corec_prover::{Options, Verdict, import_tstp};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (problem, proof) = text.split_once("~~~").unwrap_or((text, text));
    // An include could name any file of the machine.
    if problem.contains("include") {
        return;
    }
    let (file, mut options) = (tempfile::NamedTempFile::new().unwrap(), Options::default());
    std::fs::write(&file, problem).unwrap();
    options.budget = Some(20_000);
    if let Ok(report) = import_tstp("fuzz", proof.as_bytes(), file.path(), &options) {
        assert_ne!(report.verdict(), Verdict::Refuted, "{}", report.text());
    }
});
