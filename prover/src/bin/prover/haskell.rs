//! The commands that run GHC.

use crate::arguments::{Input, Output, Settings};
use crate::files::Destination;
use crate::terminal::{Stream, print_diff, with_progress};
use crate::{Failure, exit_code, report_stream};
use corec_prover::{Ghc, Report, Verdict};
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Duration;

/// From here on, an interrupt first stops GHC and clears away its files.
fn ghc(settings: &Settings) -> Ghc {
    // Without a handler, an interrupt ends the process as it always would.
    let _ = ctrlc::set_handler(|| {
        crate::IS_INTERRUPTED.store(true, Ordering::SeqCst);
        while corec_prover::interrupt() {
            std::thread::sleep(Duration::from_millis(10));
        }
        std::process::exit(crate::INTERRUPTED.into())
    });
    let mut ghc = Ghc::default();
    (ghc.path, ghc.arguments) = (settings.ghc.clone(), settings.ghc_arguments.clone());
    ghc.timeout = Duration::from_secs(settings.ghc_timeout);
    ghc
}

pub fn prove(input: &Input) -> Result<Report, Failure> {
    let (goals, ghc) =
        (Vec::from_iter(input.goal.iter().map(String::as_str)), ghc(&input.settings));
    Ok(with_progress(input.settings.budget, |options| {
        corec_prover::prove_haskell(&input.file, &goals, &ghc, options)
    })?)
}

pub fn audit(files: &[PathBuf], settings: &Settings) -> Result<Report, Failure> {
    let ghc = ghc(settings);
    Ok(with_progress(settings.budget, |options| corec_prover::import_ghc(files, &ghc, options))?)
}

pub fn fix(
    files: &[PathBuf],
    write: bool,
    output: &Output,
    settings: &Settings,
) -> Result<u8, Failure> {
    let inputs = Vec::from_iter(files.iter().map(PathBuf::as_path));
    let destination =
        output.output.as_ref().map(|path| Destination::new(path, &inputs)).transpose()?;
    let (ghc, stream) = (ghc(settings), report_stream(destination.as_ref()));
    let patch = with_progress(settings.budget, |options| corec_prover::fix(files, &ghc, options))?;
    let diff = patch.diff();
    let staged = match (&destination, patch.certificate()) {
        (Some(destination), Some(bytes)) => Some(destination.stage(bytes)?),
        (Some(_), None) if !diff.is_empty() => {
            return Err(Failure(
                3,
                format!(
                    "error: there is no certificate, so nothing was written\n{}",
                    patch.text().trim_end()
                ),
            ));
        }
        _ => None,
    };
    if write && patch.verdict() == Verdict::Proved {
        patch.write()?;
    }
    staged.map(|staged| staged.commit()).transpose()?;
    if output.json {
        stream.write(patch.json().as_bytes())?;
        return Ok(exit_code(patch.verdict()));
    } else if !write {
        if stream == Stream::Output { print_diff(&diff)? } else { stream.write(&diff)? }
    }
    Stream::Error.say(&patch.text())?;
    Ok(exit_code(patch.verdict()))
}
