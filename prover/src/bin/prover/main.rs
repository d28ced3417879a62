//! The `prover` command.

mod arguments;
mod files;
#[cfg_attr(not(feature = "haskell"), path = "without_haskell.rs")]
mod haskell;
mod terminal;

use arguments::{Cli, Command, Form, Input, Output, Settings, Target, Tool};
use clap::{CommandFactory, Parser};
use corec_prover::{ErrorKind, Format, Language, Report, Verdict};
use files::Destination;
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use terminal::{Stream, with_progress};

/// The exit code after a signal, as shells give it for SIGINT.
const INTERRUPTED: u8 = 130;
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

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
        let code = if error.kind() == io::ErrorKind::FileTooLarge { 3 } else { 2 };
        Failure(code, format!("error: {error}"))
    }
}

fn usage(message: &str) -> Failure {
    Failure(2, format!("error: {message}"))
}

fn main() -> ExitCode {
    let as_json = std::env::args_os().take_while(|word| word != "--").any(|word| word == "--json");
    let result = match Cli::try_parse() {
        Ok(cli) => execute(cli.command),
        Err(error) if as_json && error.use_stderr() => {
            Err(Failure(2, error.to_string().trim_end().into()))
        }
        Err(error) => error.exit(),
    };
    ExitCode::from(result.unwrap_or_else(|Failure(code, message)| {
        // If the streams are closed too, the exit code is all that can be said.
        if as_json {
            let object = serde_json::json!({"verdict": "error", "error": message});
            let _ = Stream::Output.write(format!("{object}\n").as_bytes());
        }
        let _ = Stream::Error.say(&format!("{message}\n"));
        if IS_INTERRUPTED.load(Ordering::SeqCst) { INTERRUPTED } else { code }
    }))
}

fn execute(command: Command) -> Result<u8, Failure> {
    let print = |text: String| Ok(Stream::Output.write(text.as_bytes()).map(|()| 0)?);
    match command {
        Command::Prove { input, output } => conclude(&[&input.file], &output, || solve(&input)),
        Command::Fix { files, write, output, settings } => {
            haskell::fix(&files, write, &output, &settings)
        }
        Command::Import { files, from, problem, output, settings } => {
            let inputs = Vec::from_iter(files.iter().chain(&problem).map(PathBuf::as_path));
            conclude(&inputs, &output, || import(&files, from, problem.as_deref(), &settings))
        }
        Command::Statement { input } => print(solve(&input)?.statement()?),
        Command::Show { cert } => print(corec_prover::show(&files::read(&cert)?)?),
        Command::Export { cert, to } => {
            let language = if let Target::Haskell = to { Language::Haskell } else { Language::Coq };
            print(corec_prover::export(&files::read(&cert)?, language)?)
        }
        Command::Run { input, max_steps } => run(&input, max_steps),
        Command::Explain { input, format } => {
            let report = solve(&input)?;
            print(report.explain(match format {
                Form::Text => Format::Text,
                Form::Dot => Format::Dot,
                Form::Html => Format::Html,
            })?)?;
            Ok(finish(report))
        }
        Command::Trace { input, steps, json } => {
            let report = solve(&input)?;
            print(if json { report.trace_json(steps.into()) } else { report.trace(steps.into()) })?;
            Ok(finish(report))
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "prover", &mut script);
            print(String::from_utf8_lossy(&script).into_owned())
        }
    }
}

fn solve(input: &Input) -> Result<Report, Failure> {
    if !input.goal.is_empty() {
        return haskell::prove(input);
    }
    let (name, bytes) = (input.file.to_string_lossy(), files::read(&input.file)?);
    let report =
        with_progress(input.settings.budget, |options| corec_prover::prove(&name, &bytes, options));
    let report = report.map_err(|error| {
        let Failure(code, message) = error.into();
        let is_haskell = name.ends_with(".hs") || name.ends_with(".lhs");
        Failure(
            code,
            if is_haskell {
                message
                    + "\nnote: a Haskell module is read only with a goal, as in --goal 'Eq (Tree \
                       Int)'"
            } else {
                message
            },
        )
    })?;
    report.warnings().iter().try_for_each(|warning| Stream::Error.say(&format!("{warning}\n")))?;
    Ok(report)
}

fn import(
    files: &[PathBuf],
    from: Tool,
    problem: Option<&Path>,
    settings: &Settings,
) -> Result<Report, Failure> {
    let file = match (from, files, problem) {
        (Tool::Ghc | Tool::Prototype, _, Some(_)) => {
            return Err(usage("--problem goes with `--from tstp`"));
        }
        (Tool::Ghc, ..) => return haskell::audit(files, settings),
        (_, [file], _) => file,
        _ => return Err(usage("only `--from ghc` takes several files")),
    };
    let (name, bytes) = (file.to_string_lossy(), files::read(file)?);
    Ok(with_progress(settings.budget, |options| match problem {
        Some(problem) => corec_prover::import_tstp(&name, &bytes, problem, options),
        None => corec_prover::import(&name, &bytes, options),
    })?)
}

fn run(input: &Input, max_steps: Option<u64>) -> Result<u8, Failure> {
    let (mut written, mut count) = (Ok(()), 0);
    solve(input)?.run(max_steps, |value| {
        count += 1;
        written = io::Write::write_all(&mut io::stdout(), format!("{value}\n").as_bytes());
        written.is_ok()
    })?;
    if count == 0 {
        Stream::Error.say("warning: there is no `reduce`, so nothing was run\n")?;
    }
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(0),
    }
}

fn report_stream(destination: Option<&Destination>) -> Stream {
    if let Some(Destination::StandardOutput) = destination { Stream::Error } else { Stream::Output }
}

/// Prints the report and writes the certificate. Nothing is written unless the exit will be 0.
fn conclude(
    inputs: &[&Path],
    output: &Output,
    work: impl FnOnce() -> Result<Report, Failure>,
) -> Result<u8, Failure> {
    let destination =
        output.output.as_ref().map(|path| Destination::new(path, inputs)).transpose()?;
    let (report, stream) = (work()?, report_stream(destination.as_ref()));
    let staged = match (&destination, report.certificate()) {
        (Some(destination), Some(bytes)) => Some(destination.stage(bytes)?),
        (Some(_), None) if report.verdict() == Verdict::Proved => {
            return Err(usage("there is no goal, so there is no certificate to write"));
        }
        _ => None,
    };
    if report.goal_count() == 0 {
        Stream::Error.say("warning: there is no goal, so nothing was proved\n")?;
    }
    // An error has its own JSON object, so the report's comes when nothing else can fail.
    if !output.json {
        stream.say(&report.text())?;
    }
    staged.map(files::Staged::commit).transpose()?;
    if output.json {
        stream.write(report.json().as_bytes())?;
    }
    Ok(finish(report))
}

fn finish(report: Report) -> u8 {
    let verdict = report.verdict();
    // The process is about to end, which frees millions of terms much faster than dropping them.
    std::mem::forget(report);
    exit_code(verdict)
}

fn exit_code(verdict: Verdict) -> u8 {
    match verdict {
        Verdict::Proved => 0,
        Verdict::Refuted => 1,
        Verdict::Unknown => 3,
    }
}
