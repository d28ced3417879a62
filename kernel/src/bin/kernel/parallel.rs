//! Runs one job on many inputs, some at a time, and hands over the results in order.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// Progress appears once the work has taken this long, and only on a terminal.
const PATIENCE: Duration = Duration::from_millis(500);
const ERASE_LINE: &str = "\r\x1b[K";

/// The workers take the inputs in turns. Each waits until its result is taken, so that results
/// cannot pile up behind a slow input.
pub fn in_order<'a, T: Sync, R: Send>(
    inputs: &'a [T],
    workers: usize,
    job: impl Fn(&'a T) -> R + Sync,
    mut deliver: impl FnMut(R) -> io::Result<()>,
) -> io::Result<()> {
    let is_terminal = io::stderr().is_terminal();
    if !is_terminal && workers == 1 {
        return inputs.iter().map(job).try_for_each(deliver);
    }
    let start = Instant::now();
    let job = &job;
    thread::scope(move |scope| {
        let mut results = Vec::new();
        for worker in 0..workers {
            let (sender, receiver) = mpsc::sync_channel(0);
            let mut own = inputs.iter().skip(worker).step_by(workers);
            thread::Builder::new()
                .spawn_scoped(scope, move || own.try_for_each(|input| sender.send(job(input))))?;
            results.push(receiver);
        }
        for done in 0..inputs.len() {
            let receiver = &results[done % workers];
            let result = if is_terminal {
                wait_with_progress(receiver, &format!("{done} of {} done", inputs.len()), start)?
            } else {
                receiver.recv().map_err(io::Error::other)?
            };
            deliver(result)?;
        }
        Ok(())
    })
}

/// Shows `progress` for as long as the result keeps us waiting.
fn wait_with_progress<R>(result: &Receiver<R>, progress: &str, start: Instant) -> io::Result<R> {
    let mut received = result.recv_timeout(PATIENCE);
    while let Err(RecvTimeoutError::Timeout) = received {
        write!(io::stderr(), "checking: {progress}, {} s", start.elapsed().as_secs())?;
        received = result.recv_timeout(PATIENCE);
        write!(io::stderr(), "{ERASE_LINE}")?;
    }
    received.map_err(io::Error::other)
}
