//! Any bytes, as GHC's dump of Core, get a verdict or an error.
#![no_main]

use corec_prover::{Options, import_ghc_dump};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = Options::default();
    options.budget = Some(20_000);
    if let Ok(report) = import_ghc_dump(bytes, &options) {
        assert!(!report.text().is_empty() && !report.json().is_empty());
    }
});
