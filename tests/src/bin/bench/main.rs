//! The benchmark. It prints the tables of `docs/performance.md`.

mod measure;
mod peers;

use clap::{Parser, ValueEnum};
use corec_tests::families::{Family, write_diamond_proof, write_lemma_chain};
use measure::{Job, Measured, job, side_by_side};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

/// Runs corec and its peers on generated problems. A peer that is not installed is left out.
#[derive(Parser)]
struct Cli {
    /// The parts to run [default: all]
    parts: Vec<Part>,
    /// The largest size for `scaling`
    #[arg(long, default_value_t = 1_000_000)]
    largest: usize,
    /// The seconds after which a peer is stopped
    #[arg(long, default_value_t = 15)]
    timeout: u64,
    /// Keep the generated files in this folder
    #[arg(long)]
    keep: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Proving,
    Checking,
    Scaling,
}

struct Bench {
    folder: PathBuf,
    root: PathBuf,
    kernel: String,
    prover: String,
    timeout: Duration,
}

const PATIENT: Duration = Duration::from_secs(600);

fn main() -> io::Result<()> {
    let cli = Cli::parse();
    let (scratch, root) = (tempfile::tempdir()?, corec_tests::root());
    let folder = cli.keep.unwrap_or(scratch.path().into());
    std::fs::create_dir_all(&folder)?;
    if !Command::new(env!("CARGO"))
        .args(["build", "--quiet", "--release", "-p", "corec-kernel", "-p", "corec-prover"])
        .current_dir(&root)
        .status()?
        .success()
    {
        return Err(io::Error::other("the release build failed"));
    }
    let release = std::env::current_exe()?
        .ancestors()
        .nth(2)
        .map(|target| target.join("release"))
        .unwrap_or_default();
    let [kernel, prover] =
        ["kernel", "prover"].map(|name| release.join(name).to_string_lossy().into_owned());
    let bench = Bench { folder, root, kernel, prover, timeout: Duration::from_secs(cli.timeout) };
    let wanted = |part| cli.parts.is_empty() || cli.parts.contains(&part);
    wanted(Part::Proving).then(|| bench.proving()).transpose()?;
    wanted(Part::Checking).then(|| bench.checking()).transpose()?;
    wanted(Part::Scaling).then(|| bench.scaling(cli.largest)).transpose()?;
    Ok(())
}

fn row(cells: impl IntoIterator<Item = String>) {
    println!("| {} |", cells.into_iter().collect::<Vec<_>>().join(" | "));
}

fn header(names: &[&str]) {
    println!();
    row(names.iter().map(|&name| name.into()));
    row(names.iter().map(|_| "---".into()));
}

fn ratio(above: Option<f64>, below: Option<f64>) -> String {
    above.zip(below).map_or("-".into(), |(above, below)| format!("{:.1}×", above / below))
}

/// Our own wrong verdict is no figure.
fn right(measured: Measured) -> io::Result<Measured> {
    measured
        .seconds()
        .map(|_| measured)
        .ok_or_else(|| io::Error::other(format!("corec: {}", measured.cell())))
}

impl Bench {
    fn write(
        &self,
        name: &str,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut file = BufWriter::new(File::create(self.folder.join(name))?);
        contents(&mut file)?;
        file.flush()
    }

    fn prove(&self, stem: &str) -> Job {
        job(
            "prover",
            &[&self.prover, "prove", &format!("{stem}.asl"), "-o", &format!("{stem}.cert")],
            "proved",
        )
    }

    fn check(&self, stem: &str) -> Job {
        job("kernel", &[&self.kernel, "check", &format!("{stem}.cert")], "accepted")
    }

    fn proving(&self) -> io::Result<()> {
        // Past rustup's proxy, whose start-up is not the compiler's.
        let sysroot = Command::new("rustc").args(["--print", "sysroot"]).output()?.stdout;
        let rustc = format!("{}/bin/rustc", String::from_utf8_lossy(&sysroot).trim());
        header(&["problem", "prover", "GHC", "rustc", "SWI-Prolog", "fastest peer ÷ prover"]);
        let problems = [
            (Family::Chain, 1000),
            (Family::Diamond, 1000),
            (Family::Mutual, 1000),
            (Family::Mutual, 10_000),
            (Family::Nested, 3),
            (Family::Nested, 1000),
        ];
        for (family, size) in problems {
            self.write("problem.asl", |out| family.write_source(size, out))?;
            self.write("Problem.hs", |out| peers::haskell(family, size, out))?;
            self.write("problem.rs", |out| peers::rust(family, size, out))?;
            self.write("problem.pl", |out| peers::prolog(family, size, out))?;
            let jobs = [
                self.prove("problem"),
                job("GHC", &["ghc", "-fno-code", "-freduction-depth=0", "Problem.hs"], "Compiling"),
                job("rustc", &[&rustc, "--crate-type=lib", "--emit=metadata", "problem.rs"], ""),
                job(
                    "SWI-Prolog",
                    &["swipl", "-q", "-g", "main", "-t", "halt", "problem.pl"],
                    "proved",
                ),
            ];
            let results = side_by_side(&self.folder, &jobs, self.timeout)?;
            let fastest =
                results[1..].iter().filter_map(|peer| peer.seconds()).min_by(f64::total_cmp);
            let name = [format!("{} {size}", family.name())].into_iter();
            row(name
                .chain(results.iter().map(|result| result.cell()))
                .chain([ratio(fastest, right(results[0])?.seconds())]));
        }
        Ok(())
    }

    fn checking(&self) -> io::Result<()> {
        let peer = self.root.join("tests/metamath-peer");
        Command::new(env!("CARGO"))
            .args(["build", "--quiet", "--release", "--target-dir", "target"])
            .current_dir(&peer)
            .status()?;
        let metamath_rs = peer.join("target/release/metamath-peer").to_string_lossy().into_owned();
        header(&["diamond", "checker", "time, peak memory", "÷ kernel"]);
        for size in [10_000, 100_000] {
            self.write("diamond.asl", |out| write_diamond_proof(size, out))?;
            self.write("diamond.mm", |out| peers::metamath(size, out))?;
            self.write("Diamond.v", |out| peers::coq(size, out))?;
            right(side_by_side(&self.folder, &[self.prove("diamond")], PATIENT)?[0])?;
            let jobs = [
                self.check("diamond"),
                job("sha256sum", &["sha256sum", "diamond.cert"], "diamond.cert"),
                job("metamath-rs", &[&metamath_rs, "diamond.mm"], "verified"),
                job(
                    "metamath",
                    &["metamath", "read diamond.mm", "verify proof *", "exit"],
                    "All proofs in the database were verified",
                ),
                job("coqc", &["coqc", "Diamond.v"], ""),
            ];
            let results = side_by_side(&self.folder, &jobs, self.timeout)?;
            for (job, result) in jobs.iter().zip(&results) {
                row([
                    size.to_string(),
                    job.name.into(),
                    result.cell(),
                    ratio(result.seconds(), right(results[0])?.seconds()),
                ]);
            }
        }
        Ok(())
    }

    fn scaling(&self, largest: usize) -> io::Result<()> {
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
                let (prover, kernel) = (right(results[0])?, right(results[1])?);
                let bytes =
                    std::fs::metadata(self.folder.join(format!("{stem}.cert")))?.len() as f64;
                let growth = |now: Measured, then: Option<Measured>| match then {
                    Some(then) => format!(
                        "{}, {}",
                        ratio(now.seconds(), then.seconds()),
                        ratio(now.megabytes(), then.megabytes())
                    ),
                    None => "-".into(),
                };
                let (first, second) =
                    (growth(prover, before.map(|b| b.0)), growth(kernel, before.map(|b| b.1)));
                let (length, third) =
                    (format!("{:.1} MB", bytes / 1e6), ratio(Some(bytes), before.map(|b| b.2)));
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
