//! Runs one job on many inputs, on all cores, and hands over the results in order.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// Progress appears once the work has taken this long, and only on a terminal.
const PATIENCE: Duration = Duration::from_millis(500);

pub fn in_order<T: Sync, R: Send>(
    inputs: &[T],
    job: impl Fn(&T) -> R + Sync,
    mut deliver: impl FnMut(R) -> io::Result<()>,
) -> io::Result<()> {
    let (terminal, start) = (io::stderr().is_terminal(), Instant::now());
    let cores = thread::available_parallelism().map_or(1, usize::from);
    if !terminal && inputs.len().min(cores) == 1 {
        return inputs.iter().map(job).try_for_each(deliver);
    }
    let (taken, job) = (&AtomicUsize::new(0), &job);
    let (sender, results) = mpsc::channel();
    thread::scope(move |scope| {
        for sender in std::iter::repeat_n(sender, inputs.len().min(cores)) {
            thread::Builder::new().spawn_scoped(scope, move || {
                let next = std::iter::repeat_with(|| taken.fetch_add(1, Ordering::Relaxed));
                next.map_while(|index| Some((index, job(inputs.get(index)?))))
                    .try_for_each(|result| sender.send(result))
            })?;
        }
        let (mut waiting, mut delivered) = (BTreeMap::new(), 0);
        loop {
            let show = terminal && start.elapsed() >= PATIENCE;
            if show {
                let (total, seconds) = (inputs.len(), start.elapsed().as_secs());
                write!(io::stderr(), "checking: {delivered} of {total} done, {seconds} s")?;
            }
            let received = results.recv_timeout(PATIENCE);
            if show {
                write!(io::stderr(), "\r\x1b[K")?;
            }
            match received {
                Ok(result) => waiting.extend([result]),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
            while let Some(result) = waiting.remove(&delivered) {
                deliver(result)?;
                delivered += 1;
            }
        }
    })
}
