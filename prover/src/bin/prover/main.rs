//! The `prover` command.

mod files;

use clap::{Args, Parser, Subcommand, ValueEnum};
use corec_prover::{ErrorKind, Format, Language, Options, Report, Verdict};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

/// Proves Horn clause and type class goals by corecursive resolution.
#[derive(Parser)]
#[command(name = "prover", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
A FILE or CERT of - is standard input.

Exit: 0 every goal is proved; 1 a goal is refuted, or a proof is rejected;
      2 a usage, I/O, syntax, scope, kind, type or run-time error; 3 a goal is unknown, or a limit.";

#[derive(Subcommand)]
enum Command {
    /// Prove every goal, have the kernel check the result, and print verdicts and evidence
    Prove {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        output: Output,
    },
    /// Check the proofs that the prototype of the paper's authors printed, with no search
    Import {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        output: Output,
    },
    /// Prove as `prove` does, then print the value of each `reduce`
    Run {
        #[command(flatten)]
        input: Input,
        /// The most steps of one `reduce` [default: 200000000]
        #[arg(long, value_name = "N")]
        max_steps: Option<u64>,
    },
    /// Print a certificate as source with `proof` declarations
    Show {
        /// The certificate
        cert: PathBuf,
    },
    /// Print a certificate in another language, for a second opinion
    Export {
        /// The certificate
        cert: PathBuf,
        /// The language
        #[arg(long, value_name = "LANGUAGE")]
        to: Target,
    },
    /// Show what the search did: trees, critical triples, lemmas and typing derivations
    Explain {
        #[command(flatten)]
        input: Input,
        /// The form of the output
        #[arg(long, default_value = "text")]
        format: Form,
    },
    /// Show small-step resolution beside evidence reduction
    Trace {
        #[command(flatten)]
        input: Input,
        /// The steps of each
        #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u16).range(..=2000))]
        steps: u16,
        /// Print one JSON object
        #[arg(long)]
        json: bool,
    },
}

#[derive(Args)]
struct Input {
    /// The file to read
    file: PathBuf,
    /// The steps of search for each goal [default: 100000000, and more for a large input]
    #[arg(long, value_name = "N")]
    budget: Option<u64>,
}

#[derive(Args)]
struct Output {
    /// Write the certificate here, if every goal is proved
    #[arg(short, long, value_name = "CERT")]
    output: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    Haskell,
    Coq,
}

#[derive(Clone, Copy, ValueEnum)]
enum Form {
    Text,
    Dot,
    Html,
}

/// An exit code, and what to say.
struct Failure(u8, String);

impl From<corec_prover::Error> for Failure {
    fn from(error: corec_prover::Error) -> Self {
        let code = match error.kind() {
            ErrorKind::Rejected => 1,
            ErrorKind::Limit => 3,
            _ => 2,
        };
        Failure(code, error.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Failure(
            if error.kind() == io::ErrorKind::FileTooLarge { 3 } else { 2 },
            format!("error: {error}"),
        )
    }
}

fn main() -> ExitCode {
    let command = Cli::parse().command;
    let as_json = matches!(&command, Command::Prove { output, .. } | Command::Import { output, .. } if output.json)
        || matches!(command, Command::Trace { json: true, .. });
    ExitCode::from(execute(command).unwrap_or_else(|Failure(code, message)| {
        // If the streams are closed too, the exit code is all that can be said.
        if as_json {
            let _ = writeln!(
                io::stdout(),
                "{}",
                serde_json::json!({"verdict": "error", "error": message})
            );
        }
        let _ = writeln!(io::stderr(), "{message}");
        code
    }))
}

fn execute(command: Command) -> Result<u8, Failure> {
    let (report, text) = match command {
        Command::Prove { input, output } => {
            return conclude(solve(&input, corec_prover::prove)?, &input.file, &output);
        }
        Command::Import { input, output } => {
            return conclude(solve(&input, corec_prover::import)?, &input.file, &output);
        }
        Command::Show { cert } => return print(&corec_prover::show(&files::read(&cert)?)?),
        Command::Export { cert, to } => {
            let language = if let Target::Haskell = to { Language::Haskell } else { Language::Coq };
            return print(&corec_prover::export(&files::read(&cert)?, language)?);
        }
        Command::Run { input, max_steps } => {
            let mut written = Ok(0);
            solve(&input, corec_prover::prove)?.run(max_steps, |value| {
                written = print(value).and_then(|_| print("\n"));
                written.is_ok()
            })?;
            return written;
        }
        Command::Explain { input, format } => {
            let report = solve(&input, corec_prover::prove)?;
            let text = report.explain(match format {
                Form::Text => Format::Text,
                Form::Dot => Format::Dot,
                Form::Html => Format::Html,
            })?;
            (report, text)
        }
        Command::Trace { input, steps, json } => {
            let report = solve(&input, corec_prover::prove)?;
            let text =
                if json { report.trace_json(steps.into()) } else { report.trace(steps.into()) };
            (report, text)
        }
    };
    print(&text).map(|_| exit_code(report))
}

type Reader = fn(&str, &[u8], &Options) -> Result<Report, corec_prover::Error>;

/// On a terminal, work that takes over half a second shows a spinner.
fn solve(input: &Input, reader: Reader) -> Result<Report, Failure> {
    let bytes = files::read(&input.file)?;
    let mut options = Options::default();
    options.budget = input.budget;
    let spinner = io::stderr().is_terminal().then(|| {
        let spinner = ProgressBar::with_draw_target(None, ProgressDrawTarget::hidden())
            .with_message("reading");
        spinner.set_style(
            ProgressStyle::with_template("{spinner} {msg}, {elapsed}")
                .expect("the template is valid"),
        );
        let (told, delayed) = (spinner.clone(), spinner.clone());
        options.progress = Some(Box::new(move |doing| told.set_message(doing.to_owned())));
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(500));
            if !delayed.is_finished() {
                delayed.set_draw_target(ProgressDrawTarget::stderr());
                delayed.enable_steady_tick(Duration::from_millis(100));
            }
        });
        spinner
    });
    let report = reader(&input.file.to_string_lossy(), &bytes, &options);
    spinner.inspect(ProgressBar::finish_and_clear);
    Ok(report?)
}

/// Prints the report and writes the certificate. Nothing is written unless the exit will be 0.
fn conclude(report: Report, source: &Path, output: &Output) -> Result<u8, Failure> {
    let staged = match (&output.output, report.certificate()) {
        (Some(path), Some(bytes)) => Some(files::stage(path, source, bytes)?),
        (Some(_), None) if report.verdict() == Verdict::Proved => {
            return Err(Failure(
                2,
                "error: there is no goal, so there is no certificate to write".into(),
            ));
        }
        _ => None,
    };
    print(&if output.json { report.json() } else { report.text() })?;
    staged.map(files::Staged::commit).transpose()?;
    Ok(exit_code(report))
}

fn exit_code(report: Report) -> u8 {
    let verdict = report.verdict();
    // The process is about to end, which frees millions of terms much faster than dropping them.
    std::mem::forget(report);
    match verdict {
        Verdict::Proved => 0,
        Verdict::Refuted => 1,
        Verdict::Unknown => 3,
    }
}

fn print(text: &str) -> Result<u8, Failure> {
    let mut out = io::stdout();
    out.write_all(text.as_bytes()).and_then(|()| out.flush())?;
    Ok(0)
}
