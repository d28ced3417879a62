//! The conformance suite: cases that were written one by one, and each near miss with nothing
//! around it.

mod written;

use super::{Case, NEWEST_FORMAT, Pair, Recipe, conditions};
use corec_kernel::Code;
use std::collections::HashSet;

/// Those cases that have no file of a newer version. The near misses come first, since a checker
/// that fails one is told more exactly what it lacks.
pub fn suite(newest_format: u32) -> Vec<Case> {
    let written = Vec::from_iter(written::all().into_iter().map(|case| Case {
        name: case.name.into(),
        rule: general_rule(case.code),
        code: case.code,
        pair: Pair { accepted: case.accepted, rejected: case.rejected },
        recipe: None,
    }));
    let mut seen =
        HashSet::<Vec<u8>>::from_iter(written.iter().map(|case| case.pair.rejected.clone()));
    let mut cases = Vec::new();
    for condition in conditions::all() {
        for (way, letter) in condition.ways.iter().zip('a'..) {
            let name = format!("{}-{letter}", condition.name);
            let case = Case::new(name, Recipe::bare(condition, way));
            if seen.insert(case.pair.rejected.clone()) {
                cases.push(case);
            }
        }
    }
    cases.extend(written);
    // A version that is newer than all is a fault in any format.
    let is_too_new = |bytes: &[u8]| {
        (newest_format + 1..=NEWEST_FORMAT)
            .any(|version| bytes.get(8..12) == Some(&version.to_le_bytes()))
    };
    cases.retain(|case| !is_too_new(&case.pair.accepted) && !is_too_new(&case.pair.rejected));
    cases
}

/// What has to hold for the kernel not to give this code.
pub fn general_rule(code: Code) -> &'static str {
    match code {
        Code::BadMagic => "a file starts with the magic bytes",
        Code::BadVersion => "a file has the version that its tables need",
        Code::BadChecksum => "a file ends with the SHA-256 of all that is before it",
        Code::BadEncoding => "the tables decode, and the steps are those of the theorems",
        Code::BadName => "names are identifiers, constants have capitals, and goals have names",
        Code::Duplicate => "entries are distinct, and names and inductive axioms ascend",
        Code::BadIndex => "an index points at something that can be seen from there",
        Code::BadSort => "terms and formulas do not stand for each other",
        Code::Unbound => "axioms, theorems, hypotheses and instantiations are closed",
        Code::BadGroup => "a theorem that joins follows one that opens or joins",
        Code::NoGoal => "there is at least one goal",
        Code::Mismatch => "each rule finds the formula that it expects",
        Code::Unguarded => "the body of a Mu, and each theorem of a group, is guarded",
        Code::FalseBound => "no reduction takes more steps than its bound",
        Code::BadCases => "a theorem by Cases has its form, and a case for each axiom that unifies",
        Code::BadRefutation => "a refutation concludes a constant that heads no axiom",
        Code::BadDependency => "refutations rest on no Mu, and proved goals on no closed world",
        _ => "a certificate is as the format says",
    }
}
