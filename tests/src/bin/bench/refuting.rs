//! A false problem beside its true twin.

use crate::measure::{Job, Measured, side_by_side};
use crate::{Bench, PATIENT, growth, header, ratio, right, row};
use corec_tests::families::Family;
use std::io;

/// One family at one size, asked in three ways.
struct ThreeWays {
    /// The true problem.
    proved: Measured,
    /// The false one.
    refuted: Measured,
    /// The false one with `refute`, which also writes a certificate.
    certified: Measured,
}

impl Bench {
    pub fn refuting(&self) -> io::Result<()> {
        header(&["problem", "refuted", "growth", "÷ proved", "`refute`", "÷ proved"]);
        for family in [Family::Chain, Family::Diamond, Family::Mutual] {
            let small = self.three_ways(family, 10_000)?;
            let ThreeWays { proved, refuted, certified } = self.three_ways(family, 100_000)?;
            row([
                format!("{} 100000", family.name()),
                refuted.cell(),
                growth(refuted, Some(small.refuted)),
                ratio(refuted.seconds(), proved.seconds()),
                certified.cell(),
                ratio(certified.seconds(), proved.seconds()),
            ]);
        }
        Ok(())
    }

    fn three_ways(&self, family: Family, size: usize) -> io::Result<ThreeWays> {
        self.write("true.asl", |out| family.write_source(size, out))?;
        self.write("false.asl", |out| family.write_refuted(size, "auto", out))?;
        self.write("denied.asl", |out| family.write_refuted(size, "refute", out))?;
        let jobs = [
            self.prove("true"),
            Job { says: "refuted", ..self.prove("false") },
            Job { says: "refuted (as asked)", ..self.prove("denied") },
        ];
        let results = side_by_side(&self.folder, &jobs, PATIENT)?;
        Ok(ThreeWays {
            proved: right(results[0])?,
            refuted: right(results[1])?,
            certified: right(results[2])?,
        })
    }
}
