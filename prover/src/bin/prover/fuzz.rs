//! The command `fuzz`.

use crate::arguments::Fuzz;
use crate::failure::CommandFailure;
use crate::speaker::Speaker;
use crate::terminal::Stream;
use crate::{clean_up_on_interrupt, exit_code};
use corec_prover::fuzz::{Checker, Plan, Progress, test_checker, write_corpus};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::thread::available_parallelism;
use std::time::Duration;

pub fn fuzz(arguments: &Fuzz, speaker: Speaker) -> Result<u8, CommandFailure> {
    clean_up_on_interrupt(speaker);
    let bar = progress_bar();
    let progress = |progress| match progress {
        Progress::Case { total } => {
            bar.set_length(total as u64);
            bar.inc(1);
        }
        Progress::Shrinking { bytes } => {
            bar.set_message(format!("shrinking a disagreement, now {bytes} bytes"));
        }
    };
    let cores = available_parallelism().map_or(1, usize::from);
    let plan = Plan {
        has_suite: arguments.suite || arguments.out.is_none(),
        seed: arguments.seed,
        cases: if arguments.suite { 0 } else { arguments.cases as usize },
        format: arguments.format,
        jobs: arguments.jobs.map_or(cores, usize::from),
        progress: &progress,
    };
    if let Some(folder) = &arguments.out {
        let count = write_corpus(&plan, folder)?;
        bar.finish_and_clear();
        Stream::Output.say(&format!(
            "wrote {count} cases, each rejected file with its twin, to {folder:?}\n"
        ))?;
        return Ok(0);
    }
    let (program, rest) = arguments.checker.split_first().expect("clap demands it without --out");
    let checker =
        Checker { program: program.clone(), arguments: rest.into(), timeout: arguments.timeout };
    let outcome = test_checker(&plan, &checker, &arguments.save)?;
    bar.finish_and_clear();
    Stream::Output.say(&outcome.text)?;
    Ok(exit_code(outcome.verdict))
}

/// It is drawn only on a terminal.
fn progress_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {pos} of {len} cases, {elapsed} {msg}");
    let bar = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
    bar.set_style(style.expect("the template is valid"));
    bar.enable_steady_tick(Duration::from_millis(200));
    bar
}
