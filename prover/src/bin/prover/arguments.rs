//! The command line.

use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};
use corec_prover::fuzz::NEWEST_FORMAT;
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

/// Proves Horn clause and type class goals by corecursive resolution.
#[derive(Parser)]
#[command(name = "prover", version, after_help = AFTER_HELP)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

const AFTER_HELP: &str = "\
A FILE or CERT of - is standard input, unless it is a Haskell module.

Exit: 0 done; 1 a goal comes out the other way, a proof is rejected, or an instance is missing;
      2 a usage or input error, or a missing tool; 3 a goal is unknown, or a limit ran out.";

const FUZZ_HELP: &str = "\
The checker gets a file as its last argument, and exits with 0 to accept, 1 to reject and 3 for no
verdict. Anything else is a crash.

Exit: 0 it agrees with the kernel; 1 it disagrees, crashes or hangs; 2 it cannot be run;
      3 it accepts nothing or rejects nothing, and has no verdict on the rest.

Examples:
  prover fuzz -- python3 check.py
  prover fuzz --seed 7 --cases 10000 --out corpus";

#[derive(Subcommand)]
pub enum Command {
    /// Prove every goal, have the kernel check the result, and print verdicts and evidence
    #[command(
        after_help = "Examples:\n  prover prove theory.asl -o proof.cert\n  prover prove Main.hs --goal 'Eq (Tree Int)' -o proof.cert\n  prover prove Main.hs --refute 'Show (Secret a)'"
    )]
    Prove {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        output: Output,
    },
    /// Print a patch that repairs the instance errors of Haskell modules
    #[command(
        after_help = "Examples:\n  prover fix Main.hs\n  prover fix src/Syntax.hs --write -- -package text\n  prover fix . --check"
    )]
    Fix {
        /// The modules to fix, along with those that they import; a folder or a .cabal file stands
        /// for its modules
        #[arg(required = true)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        mode: FixMode,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        settings: Settings,
    },
    /// Have the kernel check the proofs of another tool
    #[command(
        after_help = "Examples:\n  prover import Main.hs --from ghc\n  prover import proof.tstp --from tstp --problem problem.p -o proof.cert"
    )]
    Import {
        /// The proof to check, or with `--from ghc` the modules whose dictionaries to check
        #[arg(required = true)]
        files: Vec<PathBuf>,
        /// Name the tool that made the proofs
        #[arg(long, value_name = "TOOL", default_value = "prototype")]
        from: AuditedTool,
        /// With `--from tstp`, read the axioms from this TPTP problem
        #[arg(long, value_name = "FILE", required_if_eq("from", "tstp"))]
        problem: Option<PathBuf>,
        /// With `--from tstp`, end with a line `% SZS status …`
        #[arg(long, conflicts_with = "json")]
        szs: bool,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        settings: Settings,
    },
    /// Print the statement that `prove` would certify, to review and pin
    #[command(after_help = "Example:\n  prover statement theory.asl > theory.statement")]
    Statement {
        #[command(flatten)]
        input: Input,
    },
    /// Prove as `prove` does, then print the value of each `reduce`
    #[command(after_help = "Example:\n  prover run program.asl")]
    Run {
        #[command(flatten)]
        input: Input,
        /// Stop a `reduce` after this many steps [default: 200000000]
        #[arg(long, value_name = "N")]
        max_steps: Option<u64>,
    },
    /// Print a certificate as source, or a rejected one step by step with its fault marked
    #[command(after_help = "Example:\n  prover show proof.cert")]
    Show {
        /// The certificate to print
        cert: PathBuf,
        #[command(flatten)]
        output: TextOutput,
    },
    /// Print a certificate in another language, for a second opinion
    #[command(after_help = "Example:\n  prover export proof.cert --to coq -o Proof.v")]
    Export {
        /// The certificate to print
        cert: PathBuf,
        /// Print it in this language
        #[arg(long, value_name = "LANGUAGE")]
        to: ExportTarget,
        #[command(flatten)]
        output: TextOutput,
    },
    /// Show what the search did: trees, critical triples, lemmas and typing derivations
    #[command(after_help = "Example:\n  prover explain theory.asl --format html -o theory.html")]
    Explain {
        #[command(flatten)]
        input: Input,
        /// Print plain text, a Graphviz graph or a web page
        #[arg(long, default_value = "text")]
        format: Form,
        #[command(flatten)]
        output: TextOutput,
    },
    /// Show small-step resolution beside evidence reduction
    #[command(after_help = "Example:\n  prover trace theory.asl --steps 6")]
    Trace {
        #[command(flatten)]
        input: Input,
        /// Take this many steps on each side, at most 2000
        #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u16).range(..=2000))]
        steps: u16,
        /// Print one JSON object instead of text
        #[arg(long)]
        json: bool,
    },
    /// Test another checker of certificates against the kernel, or write certificates to test one
    /// with
    #[command(
        override_usage = "prover fuzz [OPTIONS] -- <CHECKER> [ARGUMENT]...\n       prover fuzz [OPTIONS] --out <DIR>",
        after_help = FUZZ_HELP
    )]
    Fuzz(Fuzz),
    /// Print a script that completes this command line in a shell
    #[command(after_help = "Example:\n  source <(prover completions bash)")]
    Completions {
        /// The shell to print it for
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Input {
    /// The source file to read, or with `--goal` or `--refute` a Haskell module
    pub file: PathBuf,
    /// Prove these constraints, which are written as in the Haskell module FILE
    #[arg(long, value_name = "CONSTRAINT", num_args = 1..)]
    pub goal: Vec<String>,
    /// Certify that these constraints hold for no values of their variables
    #[arg(long, value_name = "CONSTRAINT", num_args = 1..)]
    pub refute: Vec<String>,
    #[command(flatten)]
    pub settings: Settings,
}

impl Input {
    pub fn is_haskell(&self) -> bool {
        !self.goal.is_empty() || !self.refute.is_empty()
    }
}

#[derive(Args)]
pub struct Settings {
    /// Allow this many steps of search or checking for each goal [default: 100000000, and more for
    /// a large input]
    #[arg(long, value_name = "N")]
    pub budget: Option<u64>,
    /// Run this GHC for Haskell modules
    #[arg(long, value_name = "PATH", default_value = "ghc")]
    pub ghc: PathBuf,
    /// Stop any one run of GHC after this many seconds
    #[arg(long, value_name = "SECONDS", default_value_t = 300)]
    pub ghc_timeout: u64,
    /// Do not ask cabal for the flags of a module in a package
    #[arg(long)]
    pub no_cabal: bool,
    /// For a Haskell module, whatever follows `--` is passed on to GHC
    #[arg(last = true, value_name = "GHC_ARGUMENTS")]
    pub ghc_arguments: Vec<OsString>,
}

#[derive(Args, Clone, Copy)]
pub struct FixMode {
    /// Change the files instead of printing the patch: all of them, or none
    #[arg(long)]
    pub write: bool,
    /// Change nothing, and exit with 1 if there is something to fix
    #[arg(long, conflicts_with_all = ["write", "output"])]
    pub check: bool,
}

#[derive(Args)]
pub struct Output {
    /// Write the certificate here, only on exit 0; with -, to standard output, and the report to
    /// standard error
    #[arg(short, long, value_name = "CERT")]
    pub output: Option<PathBuf>,
    /// Print one JSON object instead of text
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct TextOutput {
    /// Write it here, in place of nothing but an empty file or an earlier output of the same kind
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
#[command(group(ArgGroup::new("target").args(["out", "checker"]).required(true)))]
pub struct Fuzz {
    /// Generate the cases from this seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Generate this many cases, each a near miss and its valid twin
    #[arg(long, value_name = "N", default_value_t = 1000)]
    pub cases: u32,
    /// Use no format version that is newer than this
    #[arg(long, value_name = "N", default_value_t = NEWEST_FORMAT, value_parser = clap::value_parser!(u32).range(1..=i64::from(NEWEST_FORMAT)))]
    pub format: u32,
    /// Work on this many cases at once [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// Stop any one run of the checker after this many seconds
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds, conflicts_with = "out")]
    pub timeout: Duration,
    /// Save a certificate on which the checker disagrees in this folder
    #[arg(long, value_name = "DIR", default_value = ".", conflicts_with = "out")]
    pub save: PathBuf,
    /// Run no checker, and write the cases to this folder, in place of nothing but an earlier
    /// corpus
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// With `--out`, write the conformance suite and no generated case
    #[arg(long, conflicts_with_all = ["checker", "seed", "cases"])]
    pub suite: bool,
    /// The checker to test, and its arguments
    #[arg(last = true)]
    pub checker: Vec<OsString>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|number| Duration::try_from_secs_f64(number).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("it is not a positive number of seconds")
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum AuditedTool {
    /// The output of the prototype of the paper's authors
    Prototype,
    /// The dictionaries that GHC builds for Haskell modules
    Ghc,
    /// A TSTP proof in cnf or fof, as E, Vampire, Metis and PyRes print it
    Tstp,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum ExportTarget {
    Haskell,
    Coq,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Form {
    Text,
    Dot,
    Html,
}
