//! The `prover` command.

mod arguments;
mod destination;
mod failure;
mod files;
mod fuzz;
#[cfg_attr(not(feature = "haskell"), path = "without_haskell.rs")]
mod haskell;
mod product;
mod speaker;
mod terminal;
mod words;

use arguments::{
    AuditedTool, Cli, Command, ExportTarget, Form, Input, Output, Settings, TextOutput,
};
use clap::CommandFactory;
use corec_prover::{ErrorKind, Format, Language, Report, Verdict};
use destination::{Destination, Staged};
use failure::CommandFailure;
use product::Product;
use speaker::{Speaker, szs_line};
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use terminal::{Stream, with_progress};

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

fn main() -> ExitCode {
    let words = Vec::from_iter(std::env::args_os());
    let speaker = words::speaker(&words);
    let has_last_words = speaker.is_json || speaker.is_szs;
    if has_last_words {
        std::panic::set_hook(Box::new(move |panic| {
            speaker.fail(&CommandFailure::internal(&panic.to_string()));
        }));
    }
    let result = match words::parse(&words) {
        Ok(command) => execute(command, speaker),
        Err(error) if has_last_words && error.use_stderr() => Err(error.into()),
        Err(error) => error.exit(),
    };
    ExitCode::from(match result {
        Ok(exit) => exit,
        Err(_) if IS_INTERRUPTED.load(Ordering::SeqCst) => {
            speaker.fail(&CommandFailure::interrupted())
        }
        Err(failure) => speaker.fail(&failure),
    })
}

fn execute(command: Command, speaker: Speaker) -> Result<u8, CommandFailure> {
    match command {
        Command::Prove { input, output } => {
            conclude(&[&input.file], &output, speaker, || solve(&input, speaker))
        }
        Command::Fix { files, mode, output, settings } => {
            haskell::fix(&files, mode, &output, &settings, speaker)
        }
        Command::Import { szs: true, from: AuditedTool::Ghc | AuditedTool::Prototype, .. } => {
            Err(CommandFailure::usage("--szs goes with `--from tstp`"))
        }
        Command::Import { files, from, problem, output, settings, .. } => {
            let inputs = Vec::from_iter(files.iter().chain(&problem).map(PathBuf::as_path));
            let work = || import(&files, from, problem.as_deref(), &settings, speaker);
            conclude(&inputs, &output, speaker, work)
        }
        Command::Statement { input } => print(&solve(&input, speaker)?.statement()?),
        Command::Show { cert, output } => convert(&cert, &output, Product::Shown, show),
        Command::Export { cert, to, output } => {
            let language = match to {
                ExportTarget::Haskell => Language::Haskell,
                ExportTarget::Coq => Language::Coq,
            };
            let export = |bytes: &[u8]| Ok(corec_prover::export(bytes, language)?);
            convert(&cert, &output, Product::Export(to), export)
        }
        Command::Run { input, max_steps } => run(&input, max_steps, speaker),
        Command::Explain { input, format, output } => explain(&input, format, &output, speaker),
        Command::Trace { input, steps, json } => {
            let report = solve(&input, speaker)?;
            if json {
                speaker.end_with(&report.trace_json(steps.into()))?;
            } else {
                print(&report.trace(steps.into()))?;
            }
            Ok(finish(report))
        }
        Command::Fuzz(arguments) => fuzz::fuzz(&arguments, speaker),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "prover", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    }
}

/// From here on, an interrupt first stops the programs that we started and clears away their files.
fn clean_up_on_interrupt(speaker: Speaker) {
    // Without a handler, an interrupt ends the process as it always would.
    let _ = ctrlc::set_handler(move || {
        IS_INTERRUPTED.store(true, Ordering::SeqCst);
        while corec_prover::interrupt() {
            std::thread::sleep(Duration::from_millis(10));
        }
        std::process::exit(speaker.fail(&CommandFailure::interrupted()).into())
    });
}

fn print(text: &str) -> Result<u8, CommandFailure> {
    Stream::Output.write(text.as_bytes())?;
    Ok(0)
}

fn solve(input: &Input, speaker: Speaker) -> Result<Report, CommandFailure> {
    if input.is_haskell() {
        return haskell::prove(input, speaker);
    }
    let name = input.file.to_string_lossy();
    let bytes = files::read(&input.file)?;
    let report =
        with_progress(input.settings.budget, |options| corec_prover::prove(&name, &bytes, options));
    let report = report.map_err(CommandFailure::from).map_err(|failure| {
        if name.ends_with(".hs") || name.ends_with(".lhs") {
            let note = "a Haskell module is read only with a goal, as in --goal 'Eq (Tree Int)'";
            failure.with_note(note)
        } else {
            failure
        }
    })?;
    for warning in report.warnings() {
        speaker.aside(&format!("{warning}\n"))?;
    }
    Ok(report)
}

fn import(
    files: &[PathBuf],
    from: AuditedTool,
    problem: Option<&Path>,
    settings: &Settings,
    speaker: Speaker,
) -> Result<Report, CommandFailure> {
    let file = match (from, files, problem) {
        (AuditedTool::Ghc | AuditedTool::Prototype, _, Some(_)) => {
            return Err(CommandFailure::usage("--problem goes with `--from tstp`"));
        }
        (AuditedTool::Ghc, ..) => return haskell::audit(files, settings, speaker),
        (_, [file], _) => file,
        _ => return Err(CommandFailure::usage("only `--from ghc` takes several files")),
    };
    let name = file.to_string_lossy();
    let bytes = files::read(file)?;
    Ok(with_progress(settings.budget, |options| match problem {
        Some(problem) => corec_prover::import_tstp(&name, &bytes, problem, options),
        None => corec_prover::import(&name, &bytes, options),
    })?)
}

fn run(input: &Input, max_steps: Option<u64>, speaker: Speaker) -> Result<u8, CommandFailure> {
    let mut written = Ok(());
    let mut count = 0;
    solve(input, speaker)?.run(max_steps, |value| {
        count += 1;
        written = io::Write::write_all(&mut io::stdout(), format!("{value}\n").as_bytes());
        written.is_ok()
    })?;
    if count == 0 {
        speaker.aside("warning: there is no `reduce`, so nothing was run\n")?;
    }
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(0),
    }
}

fn destination(
    path: Option<&Path>,
    product: Product,
    inputs: &[&Path],
) -> io::Result<Option<Destination>> {
    path.map(|path| Destination::new(path, product, inputs)).transpose()
}

/// With no destination, it is printed.
fn deliver(text: &str, destination: Option<Destination>, files_read: &[PathBuf]) -> io::Result<()> {
    match destination {
        Some(destination) => destination.stage(text.as_bytes(), files_read)?.commit(),
        None => Stream::Output.write(text.as_bytes()),
    }
}

/// Gives a certificate as some text.
fn convert(
    certificate: &Path,
    output: &TextOutput,
    product: Product,
    to_text: impl FnOnce(&[u8]) -> Result<String, CommandFailure>,
) -> Result<u8, CommandFailure> {
    let destination = destination(output.output.as_deref(), product, &[certificate])?;
    let text = to_text(&files::read(certificate)?)?;
    deliver(&text, destination, &[])?;
    Ok(0)
}

/// A rejected certificate has no source. Its listing is printed, and never written to a file.
fn show(certificate: &[u8]) -> Result<String, CommandFailure> {
    let shown = corec_prover::show(certificate);
    if shown.as_ref().is_err_and(|error| error.kind() == ErrorKind::Rejected) {
        print(&corec_prover::listing(certificate))?;
    }
    Ok(shown?)
}

/// An explanation is written whatever the verdict, since it is wanted most when a goal fails.
fn explain(
    input: &Input,
    form: Form,
    output: &TextOutput,
    speaker: Speaker,
) -> Result<u8, CommandFailure> {
    let product = Product::Explanation(form);
    let destination = destination(output.output.as_deref(), product, &[&input.file])?;
    let report = solve(input, speaker)?;
    let text = report.explain(match form {
        Form::Text => Format::Text,
        Form::Dot => Format::Dot,
        Form::Html => Format::Html,
    })?;
    deliver(&text, destination, &report.files_read())?;
    Ok(finish(report))
}

/// Prints the report and writes the certificate. Nothing is written unless the exit will be 0.
fn conclude(
    inputs: &[&Path],
    output: &Output,
    speaker: Speaker,
    work: impl FnOnce() -> Result<Report, CommandFailure>,
) -> Result<u8, CommandFailure> {
    let destination = destination(output.output.as_deref(), Product::Certificate, inputs)?;
    let report = work()?;
    let staged = match (&destination, report.certificate()) {
        (Some(destination), Some(bytes)) => Some(destination.stage(bytes, &report.files_read())?),
        (Some(_), None) if report.verdict() == Verdict::Proved => {
            return Err(CommandFailure::usage(
                "there is no goal, so there is no certificate to write",
            ));
        }
        _ => None,
    };
    if report.goal_count() == 0 {
        speaker.aside("warning: there is no goal, so nothing was proved\n")?;
    }
    // An error has its own JSON object, so the report's comes when nothing else can fail.
    if !output.json {
        speaker.report.say(&report.text())?;
    }
    staged.map(Staged::commit).transpose()?;
    if output.json {
        speaker.end_with(&report.json())?;
    } else if speaker.is_szs {
        speaker.end_with(&szs_line(exit_code(report.verdict()), None))?;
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
