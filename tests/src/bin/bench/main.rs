//! The benchmark. It prints the tables of `docs/performance.md`.

mod auditing;
mod fuzzing;
mod haskell;
mod measure;
mod peers;
mod refuting;
mod scaling;

use clap::{Parser, ValueEnum};
use corec_tests::families::{Family, write_diamond_proof};
use corec_tests::shapes::Shape;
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
    Refuting,
    Shapes,
    Haskell,
    Auditing,
    Fuzzing,
}

struct Bench {
    folder: PathBuf,
    root: PathBuf,
    kernel: String,
    prover: String,
    timeout: Duration,
}

/// Where Debian's `metamath-databases` puts it.
const QUANTUM_LOGIC: &str = "/usr/share/metamath/databases/ql.mm";

const PATIENT: Duration = Duration::from_secs(600);

fn main() -> io::Result<()> {
    let cli = Cli::parse();
    let scratch = tempfile::tempdir()?;
    let root = corec_tests::root();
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
    if wanted(Part::Proving) {
        bench.proving()?;
    }
    if wanted(Part::Checking) {
        bench.checking()?;
    }
    if wanted(Part::Scaling) {
        bench.scaling(cli.largest)?;
    }
    if wanted(Part::Refuting) {
        bench.refuting()?;
    }
    if wanted(Part::Shapes) {
        bench.shapes()?;
    }
    if wanted(Part::Haskell) {
        bench.haskell()?;
    }
    if wanted(Part::Auditing) {
        bench.auditing()?;
    }
    if wanted(Part::Fuzzing) {
        bench.fuzzing()?;
    }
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

/// That of time, then that of memory.
fn growth(now: Measured, before: Option<Measured>) -> String {
    let Some(before) = before else { return "-".into() };
    format!(
        "{}, {}",
        ratio(now.seconds(), before.seconds()),
        ratio(now.megabytes(), before.megabytes())
    )
}

fn prolog(file: &str) -> Job {
    job("SWI-Prolog", &["swipl", "-q", "-g", "main", "-t", "halt", file], "proved")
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
        job("kernel", &[&self.kernel, "check", "--quiet", &format!("{stem}.cert")], "")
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
                prolog("problem.pl"),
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
        header(&["proof", "checker", "time, peak memory", "÷ kernel"]);
        self.write("diamond.asl", |out| write_diamond_proof(100_000, out))?;
        self.write("diamond.mm", |out| peers::metamath(100_000, out))?;
        right(side_by_side(&self.folder, &[self.prove("diamond")], PATIENT)?[0])?;
        self.checkers("diamond", &metamath_rs)?;
        if let Ok(source) = std::fs::read_to_string(QUANTUM_LOGIC) {
            let certificate = corec_tests::metamath::certificate(&source).encode();
            self.write("ql.mm", |out| out.write_all(source.as_bytes()))?;
            self.write("ql.cert", |out| out.write_all(&certificate))?;
            self.checkers("ql", &metamath_rs)?;
        }
        Ok(())
    }

    fn checkers(&self, stem: &str, metamath_rs: &str) -> io::Result<()> {
        let database = format!("{stem}.mm");
        let verified = "All proofs in the database were verified";
        let jobs = [
            self.check(stem),
            job("metamath-rs", &[metamath_rs, &database], "verified"),
            job(
                "metamath",
                &["metamath", &format!("read {database}"), "verify proof *", "exit"],
                verified,
            ),
        ];
        let results = side_by_side(&self.folder, &jobs, self.timeout)?;
        for (job, result) in jobs.iter().zip(&results) {
            let slower = ratio(result.seconds(), right(results[0])?.seconds());
            row([stem.into(), job.name.into(), result.cell(), slower]);
        }
        Ok(())
    }

    fn shapes(&self) -> io::Result<()> {
        header(&["shape", "size", "prover", "growth from a tenth of it", "SWI-Prolog"]);
        for shape in Shape::ALL {
            let is_reach = matches!(shape, Shape::ReachLeft | Shape::ReachRight);
            let size = if is_reach { 100_000 } else { 30_000 };
            self.write("small.asl", |out| shape.write_source(size / 10, out))?;
            self.write("large.asl", |out| shape.write_source(size, out))?;
            let prove = |stem| Job { says: shape.verdict(), ..self.prove(stem) };
            let mut jobs = vec![prove("small"), prove("large")];
            if is_reach {
                self.write("large.pl", |out| peers::tabled(shape, size, out))?;
                jobs.push(prolog("large.pl"));
            }
            let results = side_by_side(&self.folder, &jobs, PATIENT)?;
            let small = right(results[0])?;
            let large = right(results[1])?;
            let peer = results.get(2).map_or("-".into(), |peer| peer.cell());
            row([shape.name(), size.to_string(), large.cell(), growth(large, Some(small)), peer]);
        }
        Ok(())
    }
}
