//! Standard output and standard error: colour, progress, and pipes that close.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

const RED: &str = "1;31";
const GREEN: &str = "1;32";
const YELLOW: &str = "1;33";
const BLUE: &str = "1;34";
/// The words that are coloured at the start of a line.
const WORDS: [(&str, &str); 9] = [
    ("error:", RED),
    ("warning:", YELLOW),
    ("note:", BLUE),
    ("  note:", BLUE),
    ("  missing:", RED),
    ("proved (", GREEN),
    ("refuted (", RED),
    ("rejected (", RED),
    ("unknown (", YELLOW),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Stream {
    Output,
    Error,
}

impl Stream {
    /// A reader that has gone away is no error: it has what it wanted.
    pub fn write(self, bytes: &[u8]) -> io::Result<()> {
        let written = match self {
            Stream::Output => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
            Stream::Error => io::stderr().write_all(bytes),
        };
        written.or_else(
            |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
        )
    }

    /// On a terminal, unless `NO_COLOR` or its like says otherwise.
    fn has_colour(self) -> bool {
        let choice = match self {
            Stream::Output => anstream::AutoStream::choice(&io::stdout()),
            Stream::Error => anstream::AutoStream::choice(&io::stderr()),
        };
        choice != anstream::ColorChoice::Never
    }

    /// Writes a report or a message.
    pub fn say(self, text: &str) -> io::Result<()> {
        if self.has_colour() {
            self.write(text.split_inclusive('\n').map(coloured).collect::<String>().as_bytes())
        } else {
            self.write(text.as_bytes())
        }
    }
}

fn paint(colour: &str, text: &str) -> String {
    format!("\x1b[{colour}m{text}\x1b[0m")
}

fn coloured(line: &str) -> String {
    if let Some((word, colour)) = WORDS.iter().find(|(word, _)| line.starts_with(word)) {
        let (word, rest) = line.split_at(word.trim_end_matches([' ', '(']).len());
        return paint(colour, word) + rest;
    }
    // The margin of a line of source, and the marks under it.
    match line.split_once('|') {
        Some((margin, rest))
            if margin.ends_with(' ') && margin.trim().bytes().all(|byte| byte.is_ascii_digit()) =>
        {
            let marks = rest.trim_end();
            let rest = if margin.trim().is_empty() {
                paint(RED, marks) + &rest[marks.len()..]
            } else {
                rest.into()
            };
            paint(BLUE, &line[..=margin.len()]) + &rest
        }
        _ => line.into(),
    }
}

/// A diff keeps the bytes of its files, unless they could drive a terminal.
#[cfg(feature = "haskell")]
pub fn print_diff(diff: &[u8]) -> io::Result<()> {
    if !io::stdout().is_terminal() {
        return Stream::Output.write(diff);
    }
    let text = String::from_utf8_lossy(diff)
        .replace("\r\n", "\n")
        .replace(|c: char| c.is_control() && !"\n\t".contains(c), "\u{FFFD}");
    const COLOURS: [(&str, &str); 3] = [("+", "32"), ("-", "31"), ("@", "36")];
    let line = |line: &str| match COLOURS.iter().find(|(sign, _)| line.starts_with(sign)) {
        Some((_, colour)) if Stream::Output.has_colour() => paint(colour, line) + "\n",
        _ => format!("{line}\n"),
    };
    Stream::Output.write(text.lines().map(line).collect::<String>().as_bytes())
}

/// On a terminal, work that takes over half a second shows a spinner.
pub fn with_progress<T>(budget: Option<u64>, work: impl FnOnce(&corec_prover::Options) -> T) -> T {
    let mut options = corec_prover::Options::default();
    options.budget = budget;
    if !io::stderr().is_terminal() {
        return work(&options);
    }
    let spinner =
        ProgressBar::with_draw_target(None, ProgressDrawTarget::hidden()).with_message("reading");
    spinner.set_style(
        ProgressStyle::with_template("{spinner} {msg}, {elapsed}").expect("the template is valid"),
    );
    let told = spinner.clone();
    let delayed = spinner.clone();
    options.progress = Some(Box::new(move |doing| told.set_message(doing.to_owned())));
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(500));
        if !delayed.is_finished() {
            delayed.set_draw_target(ProgressDrawTarget::stderr());
            delayed.enable_steady_tick(Duration::from_millis(100));
        }
    });
    let result = work(&options);
    spinner.finish_and_clear();
    result
}
