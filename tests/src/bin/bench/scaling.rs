//! Each family at three sizes, each ten times the one before.

use crate::measure::{Measured, side_by_side};
use crate::{Bench, PATIENT, growth, header, ratio, right, row};
use corec_tests::families::{Family, write_lemma_chain};
use std::io;

impl Bench {
    pub fn scaling(&self, largest: usize) -> io::Result<()> {
        header(&["problem", "prover", "growth", "kernel", "growth", "certificate", "growth"]);
        for family in Family::ALL.map(Some).into_iter().chain([None]) {
            let mut before: Option<(Measured, Measured, f64)> = None;
            for size in [largest / 100, largest / 10, largest] {
                let name = family.map_or("lemmas".into(), Family::name);
                let stem = format!("{name}{size}");
                self.write(&format!("{stem}.asl"), |out| match family {
                    Some(family) => family.write_source(size, out),
                    None => write_lemma_chain(size, out),
                })?;
                let results =
                    side_by_side(&self.folder, &[self.prove(&stem), self.check(&stem)], PATIENT)?;
                let prover = right(results[0])?;
                let kernel = right(results[1])?;
                let bytes =
                    std::fs::metadata(self.folder.join(format!("{stem}.cert")))?.len() as f64;
                let first = growth(prover, before.map(|b| b.0));
                let second = growth(kernel, before.map(|b| b.1));
                let length = format!("{:.1} MB", bytes / 1e6);
                let third = ratio(Some(bytes), before.map(|b| b.2));
                row([
                    format!("{name} {size}"),
                    prover.cell(),
                    first,
                    kernel.cell(),
                    second,
                    length,
                    third,
                ]);
                before = Some((prover, kernel, bytes));
            }
        }
        Ok(())
    }
}
