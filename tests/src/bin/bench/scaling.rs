//! Each family at three sizes, each ten times the one before.

use crate::measure::{Measured, side_by_side};
use crate::{Bench, PATIENT, growth, header, ratio, right, row};
use corec_tests::families::{Family, write_lemma_chain};
use std::io::{self, Write};

/// What one problem costs.
#[derive(Clone, Copy)]
struct Cost {
    prover: Measured,
    kernel: Measured,
    certificate_bytes: f64,
}

impl Bench {
    pub fn scaling(&self, largest: usize) -> io::Result<()> {
        header(&["problem", "prover", "growth", "kernel", "growth", "certificate", "growth"]);
        for family in Family::ALL {
            self.at_three_sizes(&family.name(), largest, |size, out| {
                family.write_source(size, out)
            })?;
        }
        self.at_three_sizes("lemmas", largest, write_lemma_chain)
    }

    fn at_three_sizes(
        &self,
        name: &str,
        largest: usize,
        write_source: impl Fn(usize, &mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut smaller: Option<Cost> = None;
        for size in [largest / 100, largest / 10, largest] {
            let stem = format!("{name}{size}");
            self.write(&format!("{stem}.asl"), |out| write_source(size, out))?;
            let cost = self.cost(&stem)?;
            row([
                format!("{name} {size}"),
                cost.prover.cell(),
                growth(cost.prover, smaller.map(|smaller| smaller.prover)),
                cost.kernel.cell(),
                growth(cost.kernel, smaller.map(|smaller| smaller.kernel)),
                format!("{:.1} MB", cost.certificate_bytes / 1e6),
                ratio(
                    Some(cost.certificate_bytes),
                    smaller.map(|smaller| smaller.certificate_bytes),
                ),
            ]);
            smaller = Some(cost);
        }
        Ok(())
    }

    fn cost(&self, stem: &str) -> io::Result<Cost> {
        let results = side_by_side(&self.folder, &[self.prove(stem), self.check(stem)], PATIENT)?;
        let prover = right(results[0])?;
        let kernel = right(results[1])?;
        let certificate = std::fs::metadata(self.folder.join(format!("{stem}.cert")))?;
        Ok(Cost { prover, kernel, certificate_bytes: certificate.len() as f64 })
    }
}
