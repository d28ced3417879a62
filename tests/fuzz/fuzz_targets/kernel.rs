//! Behind a right checksum, any bytes get a verdict, and what is accepted can be reported and shown.
#![no_main]

use corec_kernel::{Limits, check};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let body = &bytes[..bytes.len().saturating_sub(32)];
    let (bytes, mut limits) = ([body, &corec_certs::sha256(body)].concat(), Limits::for_size(0));
    (limits.work, limits.print) = (100_000, 100_000);
    let Ok(checked) = check(&bytes, limits) else { return };
    assert!(!checked.goals().is_empty());
    if let Ok(statement) = checked.statement() {
        assert!(statement.is_ascii() && statement.len() <= limits.print);
        assert!(checked.expect_statement(statement.as_bytes()).is_ok());
        let Ok(source) = corec_prover::show(&bytes) else { return };
        let report = corec_prover::prove("shown", source.as_bytes(), &Default::default()).unwrap();
        let again = check(report.certificate().unwrap(), limits).unwrap();
        assert_eq!(again.statement(), Ok(statement));
    }
});
