//! Times whole processes.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};
use wait4::Wait4;

/// A command line, and what its output must contain for its verdict to be the right one.
pub struct Job {
    pub name: &'static str,
    pub words: Vec<String>,
    pub says: &'static str,
}

pub fn job(name: &'static str, words: &[&str], says: &'static str) -> Job {
    Job { name, words: words.iter().map(|&word| word.into()).collect(), says }
}

#[derive(Clone, Copy)]
pub enum Measured {
    /// The median time, and the peak memory.
    Right {
        seconds: f64,
        megabytes: f64,
    },
    TimedOut,
    /// It ended, and did not give the right verdict.
    Failed,
    NotInstalled,
}

impl Measured {
    pub fn seconds(self) -> Option<f64> {
        if let Measured::Right { seconds, .. } = self { Some(seconds) } else { None }
    }

    pub fn megabytes(self) -> Option<f64> {
        if let Measured::Right { megabytes, .. } = self { Some(megabytes) } else { None }
    }

    pub fn cell(self) -> String {
        match self {
            Measured::Right { seconds, megabytes } if seconds < 1.0 => {
                format!("{:.1} ms, {megabytes:.0} MiB", seconds * 1e3)
            }
            Measured::Right { seconds, megabytes } => format!("{seconds:.2} s, {megabytes:.0} MiB"),
            Measured::TimedOut => "timed out".into(),
            Measured::Failed => "no verdict".into(),
            Measured::NotInstalled => "not installed".into(),
        }
    }
}

/// Runs the jobs in turns, so that they meet the same conditions: up to 11 times each, and at least
/// 3 times, unless one gives no right verdict.
pub fn side_by_side(folder: &Path, jobs: &[Job], limit: Duration) -> io::Result<Vec<Measured>> {
    let mut runs: Vec<Vec<Measured>> = vec![Vec::new(); jobs.len()];
    for round in 0..11 {
        for (job, runs) in jobs.iter().zip(&mut runs) {
            let spent: Option<f64> = runs.iter().map(|run| run.seconds()).sum();
            if spent.is_some_and(|spent| round < 3 || spent < 4.0) {
                runs.push(once(folder, job, limit)?);
            }
        }
    }
    let median = |mut runs: Vec<Measured>| {
        let failure = runs.iter().copied().find(|run| run.seconds().is_none());
        runs.sort_by(|a, b| a.seconds().unwrap_or(0.0).total_cmp(&b.seconds().unwrap_or(0.0)));
        failure.unwrap_or(runs[runs.len() / 2])
    };
    Ok(runs.into_iter().map(median).collect())
}

fn once(folder: &Path, job: &Job, limit: Duration) -> io::Result<Measured> {
    let log = folder.join("output.txt");
    let output = File::create(&log)?;
    let mut command = Command::new(&job.words[0]);
    command
        .args(&job.words[1..])
        .current_dir(folder)
        .stdin(Stdio::null())
        .stdout(output.try_clone()?)
        .stderr(output);
    let start = Instant::now();
    let child = match command.spawn() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Measured::NotInstalled),
        other => other?,
    };
    let (ended, watch) = mpsc::channel::<()>();
    let id = child.id();
    let watchdog = std::thread::spawn(move || {
        let late = watch.recv_timeout(limit) == Err(mpsc::RecvTimeoutError::Timeout);
        late && Command::new("sh").args(["-c", &format!("kill -9 {id}")]).status().is_ok()
    });
    let usage = child.wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    drop(ended);
    if watchdog.join().unwrap_or(true) {
        return Ok(Measured::TimedOut);
    }
    let mut text = String::new();
    io::Read::read_to_string(&mut io::Read::take(fs::File::open(log)?, 1 << 16), &mut text)
        .unwrap_or_default();
    // The prover exits with 1 when it refutes.
    let expected = if job.says == "refuted" { 1 } else { 0 };
    let right = usage.status.code() == Some(expected)
        && text.contains(job.says)
        && !text.contains("?Error");
    Ok(if right {
        Measured::Right { seconds, megabytes: usage.rusage.maxrss as f64 / 1048576.0 }
    } else {
        Measured::Failed
    })
}
