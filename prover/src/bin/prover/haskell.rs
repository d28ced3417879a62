//! The commands that run GHC.

use crate::arguments::{FixMode, Input, Output, Settings};
use crate::destination::{Destination, Staged};
use crate::failure::CommandFailure;
use crate::product::Product;
use crate::speaker::Speaker;
use crate::terminal::{Stream, print_diff, with_progress};
use crate::{clean_up_on_interrupt, destination, exit_code};
use corec_prover::{Ghc, Patch, Report, Verdict};
use std::path::PathBuf;
use std::time::Duration;

fn ghc(settings: &Settings, speaker: Speaker) -> Ghc {
    clean_up_on_interrupt(speaker);
    let mut ghc = Ghc::default();
    ghc.path = settings.ghc.clone();
    ghc.arguments = settings.ghc_arguments.clone();
    ghc.timeout = Duration::from_secs(settings.ghc_timeout);
    ghc.asks_cabal = !settings.no_cabal;
    ghc
}

pub fn prove(input: &Input, speaker: Speaker) -> Result<Report, CommandFailure> {
    let goals = Vec::from_iter(input.goal.iter().map(String::as_str));
    let refuted = Vec::from_iter(input.refute.iter().map(String::as_str));
    let ghc = ghc(&input.settings, speaker);
    Ok(with_progress(input.settings.budget, |options| {
        corec_prover::prove_and_refute_haskell(&input.file, &goals, &refuted, &ghc, options)
    })?)
}

pub fn audit(
    files: &[PathBuf],
    settings: &Settings,
    speaker: Speaker,
) -> Result<Report, CommandFailure> {
    let ghc = ghc(settings, speaker);
    Ok(with_progress(settings.budget, |options| corec_prover::import_ghc(files, &ghc, options))?)
}

pub fn fix(
    files: &[PathBuf],
    FixMode { write, check }: FixMode,
    output: &Output,
    settings: &Settings,
    speaker: Speaker,
) -> Result<u8, CommandFailure> {
    let inputs = Vec::from_iter(files.iter().map(PathBuf::as_path));
    let destination = destination(output.output.as_deref(), Product::Certificate, &inputs)?;
    let ghc = ghc(settings, speaker);
    let patch = with_progress(settings.budget, |options| corec_prover::fix(files, &ghc, options))?;
    let staged = match &destination {
        Some(destination) => stage(&patch, destination)?,
        None => None,
    };
    let lacks_certificate = destination.is_some() && staged.is_none();
    if write && patch.verdict() == Verdict::Proved {
        patch.write()?;
    }
    staged.map(Staged::commit).transpose()?;
    let fails_check = check && !patch.diff().is_empty();
    let exit = exit_code(if fails_check { Verdict::Refuted } else { patch.verdict() });
    if output.json {
        speaker.end_with(&patch.json())?;
        return Ok(exit);
    }
    match (write, speaker.report) {
        (true, _) => {}
        (false, Stream::Output) => print_diff(&patch.diff())?,
        (false, Stream::Error) => Stream::Error.write(&patch.diff())?,
    }
    speaker.aside(&patch.text())?;
    if lacks_certificate && patch.verdict() == Verdict::Proved {
        speaker
            .aside("note: with nothing claimed there is no certificate, so none was written\n")?;
    }
    Ok(exit)
}

/// `None` if there is no claim to certify.
fn stage(patch: &Patch, destination: &Destination) -> Result<Option<Staged>, CommandFailure> {
    match patch.certificate() {
        Some(bytes) => Ok(Some(destination.stage(bytes, &patch.files_read())?)),
        None if patch.is_certified().is_none() => Ok(None),
        None => Err(CommandFailure::limit(&format!(
            "there is no certificate, so nothing was written\n{}",
            patch.text().trim_end()
        ))),
    }
}
