//! The audit of E's proofs, beside E's own time to find them.

use crate::measure::{Measured, job, side_by_side};
use crate::{Bench, PATIENT, growth, header, ratio, right, row};
use corec_tests::first_order::Chain;
use corec_tests::fixtures;
use std::io;
use std::process::Command;

const SIZES: [usize; 3] = [30, 300, 3000];

impl Bench {
    pub fn auditing(&self) -> io::Result<()> {
        if Command::new("eprover").arg("--version").output().is_err() {
            return Ok(());
        }
        header(&["problem", "steps", "E", "audit", "audit ÷ E", "growth of the audit"]);
        for path in fixtures("audit/tstp", "p") {
            std::fs::copy(&path, self.folder.join("problem.p"))?;
            self.audit(&path.file_stem().unwrap_or_default().to_string_lossy(), None)?;
        }
        for chain in Chain::ALL {
            let mut before = None;
            for size in SIZES {
                self.write("problem.p", |out| chain.write_problem(size, out))?;
                before = Some(self.audit(&format!("{} {size}", chain.name()), before)?);
            }
        }
        Ok(())
    }

    /// Prints the row for `problem.p`, and returns the audit's figures.
    fn audit(&self, name: &str, before: Option<Measured>) -> io::Result<Measured> {
        // `--auto` prunes the axioms of a long chain, and calls a SAT solver that Debian's E lacks.
        let search = ["eprover", "-WSelectComplex", "--proof-object", "-s", "problem.p"];
        let proof =
            Command::new(search[0]).args(&search[1..]).current_dir(&self.folder).output()?;
        self.write("proof.tstp", |out| out.write_all(&proof.stdout))?;
        let text = String::from_utf8_lossy(&proof.stdout);
        let steps = text.lines().filter(|line| line.starts_with("cnf") || line.starts_with("fof"));
        let import =
            [&self.prover, "import", "proof.tstp", "--from", "tstp", "--problem", "problem.p"];
        let jobs = [job("E", &search, "Proof found"), job("audit", &import, "accepted")];
        let results = side_by_side(&self.folder, &jobs, PATIENT)?;
        let audit = right(results[1])?;
        row([
            name.into(),
            steps.count().to_string(),
            results[0].cell(),
            audit.cell(),
            ratio(audit.seconds(), results[0].seconds()),
            growth(audit, before),
        ]);
        Ok(audit)
    }
}
