//! Behind a right checksum, any bytes get a verdict, and what is accepted can be reported and shown.
#![no_main]

use corec_kernel::{Limits, check};
use corec_prover::{Options, Verdict};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let body = &bytes[..bytes.len().saturating_sub(32)];
    let bytes = [body, &corec_certs::sha256(body)].concat();
    let mut limits = Limits::for_size(0);
    limits.work = 100_000;
    limits.print = 100_000;
    let Ok(checked) = check(&bytes, limits) else { return };
    let has_refutation = !checked.refuted().is_empty();
    assert!(has_refutation || !checked.goals().is_empty());

    let Ok(statement) = checked.statement() else { return };
    assert!(statement.is_ascii() && statement.len() <= limits.print);
    assert!(checked.expect_statement(statement.as_bytes()).is_ok());

    let Ok(source) = corec_prover::show(&bytes) else { return };
    let mut options = Options::default();
    options.budget = has_refutation.then_some(200_000);
    let report = corec_prover::prove("shown", source.as_bytes(), &options).unwrap();
    // Source has no evidence for a refutation, and the search need not find it again.
    if has_refutation && report.verdict() == Verdict::Unknown {
        return;
    }
    let again = report.certificate().unwrap_or_else(|| panic!("{source}\n{}", report.text()));
    // A refutation that is found again may take more work to check than the first one.
    let limits = if has_refutation { Limits::for_size(again.len()) } else { limits };
    let again = check(again, limits).unwrap();
    assert_eq!(again.statement(), Ok(statement), "{source}");
});
