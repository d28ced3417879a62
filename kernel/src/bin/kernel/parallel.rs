//! Runs one job on many inputs, some at a time, and hands over the results in order.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// Progress appears once the work has taken this long, and only on a terminal.
const PATIENCE: Duration = Duration::from_millis(500);

/// The workers take the inputs in turns. Each waits until its result is taken, so that results
/// cannot pile up behind a slow input.
pub fn in_order<T: Sync, R: Send>(
    inputs: &[T],
    workers: usize,
    job: impl Fn(&T) -> R + Sync,
    mut deliver: impl FnMut(R) -> io::Result<()>,
) -> io::Result<()> {
    let (terminal, start, job) = (io::stderr().is_terminal(), Instant::now(), &job);
    if !terminal && workers == 1 {
        return inputs.iter().map(job).try_for_each(deliver);
    }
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
            let status = || {
                terminal.then(|| {
                    format!(
                        "checking: {done} of {} done, {} s",
                        inputs.len(),
                        start.elapsed().as_secs()
                    )
                })
            };
            deliver(wait(&results[done % workers], status)?)?;
        }
        Ok(())
    })
}

/// Shows `status` for as long as the result keeps us waiting.
fn wait<R>(result: &Receiver<R>, status: impl Fn() -> Option<String>) -> io::Result<R> {
    let mut received = result.recv_timeout(PATIENCE);
    while let Err(RecvTimeoutError::Timeout) = received {
        let (text, eraser) = status().map_or((String::new(), ""), |text| (text, "\r\x1b[K"));
        write!(io::stderr(), "{text}")?;
        received = result.recv_timeout(PATIENCE);
        write!(io::stderr(), "{eraser}")?;
    }
    received.map_err(io::Error::other)
}
