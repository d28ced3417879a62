//! Reads the words of the command line, where clap alone would misread them.

use crate::arguments::{AuditedTool, Cli, Command};
use crate::destination::is_standard_output;
use crate::speaker::Speaker;
use crate::terminal::Stream;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, Parser};
use std::ffi::{OsStr, OsString};
use std::path::Path;

pub fn parse(words: &[OsString]) -> Result<Command, clap::Error> {
    let words = &with_command_first(words);
    let cli = Cli::try_parse_from(words).or_else(|error| match with_file_first(words) {
        Some(reordered) if error.kind() == ErrorKind::MissingRequiredArgument => {
            Cli::try_parse_from(reordered)
        }
        _ => Err(without_double_dash_tip(error)),
    })?;
    if let Some(word) = unread_words(&cli.command).first() {
        let message =
            format!("the words after `--` are for GHC, which does not run here: {word:?}\n");
        return Err(clap::Error::raw(ErrorKind::UnknownArgument, message));
    }
    Ok(cli.command)
}

/// How to answer. This cannot wait for clap, since a usage error is answered so too.
pub fn speaker(words: &[OsString]) -> Speaker {
    let words = own(words);
    let is_json = words.iter().any(|word| word == "--json");
    let is_szs = !is_json && words.iter().any(|word| word == "--szs");
    let is_taken = output(words).is_some_and(|path| is_standard_output(Path::new(path)));
    Speaker { report: if is_taken { Stream::Error } else { Stream::Output }, is_json, is_szs }
}

/// The words before `--`.
fn own(words: &[OsString]) -> &[OsString] {
    &words[..words.iter().position(|word| word == "--").unwrap_or(words.len())]
}

/// The value of `-o`.
fn output(words: &[OsString]) -> Option<&OsStr> {
    for (place, word) in words.iter().enumerate() {
        if word == "-o" || word == "--output" {
            return words.get(place + 1).map(OsString::as_os_str);
        }
        let attached = |start| word.to_str()?.strip_prefix(start);
        if let Some(value) = ["--output=", "-o=", "-o"].into_iter().find_map(attached) {
            return Some(value.as_ref());
        }
    }
    None
}

/// Options may stand before the command too. Those that ask for help or the version stay there.
fn with_command_first(words: &[OsString]) -> Vec<OsString> {
    let is_own_option =
        |word: &OsString| ["-h", "--help", "-V", "--version"].iter().any(|own| word == own);
    let mut reordered = words.to_vec();
    if let [_, first, ..] = own(words)
        && is_option(first)
        && !is_own_option(first)
        && let cli = Cli::command()
        && let Some(place) =
            own(words)[1..].iter().position(|word| cli.find_subcommand(word).is_some())
    {
        reordered[1..][..=place].rotate_right(1);
    }
    reordered
}

fn is_option(word: &OsStr) -> bool {
    word.as_encoded_bytes().starts_with(b"-") && word != "-"
}

fn takes_constraints(option: &OsStr) -> bool {
    option == "--goal" || option == "--refute"
}

/// `--goal` and `--refute` take all the words that follow, and so also the file. This moves the
/// likeliest of them to the front.
fn with_file_first(words: &[OsString]) -> Option<Vec<OsString>> {
    let mut candidates = Vec::new();
    let mut latest_option = None;
    for (place, word) in own(words).iter().enumerate() {
        if is_option(word) {
            latest_option = Some(place);
        } else if latest_option.is_some_and(|at| takes_constraints(&words[at]) && place > at + 1) {
            candidates.push(place);
        }
    }
    let likelihood = |&place: &usize| {
        let path = Path::new(&words[place]);
        let is_module = path.extension().is_some_and(|end| end == "hs" || end == "lhs");
        (is_module, path.is_file())
    };
    let file = candidates.into_iter().max_by_key(likelihood)?;
    let mut reordered = words.to_vec();
    let file = reordered.remove(file);
    reordered.insert(["prover", "COMMAND"].len(), file);
    Some(reordered)
}

/// clap advises putting an unknown option after `--`, where it would go to GHC.
fn without_double_dash_tip(mut error: clap::Error) -> clap::Error {
    if let Some(ContextValue::StyledStrs(mut tips)) = error.remove(ContextKind::Suggested) {
        tips.retain(|tip| !tip.to_string().contains("'-- "));
        if !tips.is_empty() {
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(tips));
        }
    }
    error
}

/// The words after `--`, if this command runs no GHC.
fn unread_words(command: &Command) -> &[OsString] {
    match command {
        Command::Prove { input, .. }
        | Command::Statement { input }
        | Command::Run { input, .. }
        | Command::Explain { input, .. }
        | Command::Trace { input, .. }
            if !input.is_haskell() =>
        {
            &input.settings.ghc_arguments
        }
        Command::Import { from: AuditedTool::Prototype | AuditedTool::Tstp, settings, .. } => {
            &settings.ghc_arguments
        }
        _ => &[],
    }
}
