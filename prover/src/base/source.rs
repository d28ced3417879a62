//! The files of a problem, places in them, and messages that point at a place.

use super::decode::decode;
use super::{Error, ErrorKind, Fault, Location, MAX_INPUT_BYTES, abridge, printable};
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::path::PathBuf;
use std::sync::OnceLock;

/// A range of bytes in one file. Each file has its own stretch of offsets, so a span tells its
/// file: see [`Sources::file`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

#[derive(Clone)]
pub struct Source {
    /// The name of the file, safe to print.
    pub name: String,
    /// The name of the file, as it was given.
    given_name: String,
    /// Lines end in a line feed, and what could not be decoded is U+FFFD.
    pub text: String,
    /// The offset of its first byte. It is 0 for the first file.
    first: u32,
    /// Whether it is a file. A goal from the command line is not, and has no lines to speak of.
    pub is_file: bool,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    /// The span of these bytes of the text.
    pub fn span(&self, bytes: std::ops::Range<usize>) -> Span {
        Span { start: self.first + bytes.start as u32, end: self.first + bytes.end as u32 }
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let ends = self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(ends).collect()
        })
    }

    /// The text before `span`, and the text from its start on.
    fn split(&self, span: Span) -> (&str, &str) {
        self.text.split_at(self.text.floor_char_boundary((span.start - self.first) as usize))
    }
}

#[derive(Clone, Default)]
pub struct Sources {
    files: Vec<Source>,
    /// Whether a place names its file even if there is only one.
    pub names_files: bool,
    /// The files that bear on the problem and hold no place, such as the headers of CPP.
    pub also_read: Vec<PathBuf>,
}

impl Sources {
    pub fn add(&mut self, given_name: &str, bytes: &[u8]) -> Result<&Source, Error> {
        let name = printable(given_name);
        let first = self.files.last().map_or(0, |last| last.first as usize + last.text.len() + 1);
        if bytes.len() + first > MAX_INPUT_BYTES {
            let message = format!("{name} is over the limit of {MAX_INPUT_BYTES} bytes");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        if bytes.starts_with(b"\x89COREC") {
            let advice = "`kernel check` checks it, and `prover show` prints it as source";
            return Err(Error::new(ErrorKind::Input, format!("{name} is a certificate; {advice}")));
        }
        let mut text = decode(bytes);
        if text.contains('\r') {
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        }
        self.files.push(Source {
            name,
            given_name: given_name.into(),
            text,
            first: first as u32,
            is_file: true,
            line_starts: OnceLock::new(),
        });
        Ok(&self.files[self.files.len() - 1])
    }

    /// Adds text that is no file.
    pub fn add_text(&mut self, name: &str, text: &str) -> Result<Span, Error> {
        self.add(name, text.as_bytes())?;
        let source = self.files.last_mut().expect("it was just added");
        source.is_file = false;
        Ok(source.span(0..source.text.len()))
    }

    /// The file that the user named.
    pub fn main(&self) -> &Source {
        &self.files[0]
    }

    /// Every file that was read.
    pub fn paths(&self) -> Vec<PathBuf> {
        let files = self.files.iter().filter(|file| file.is_file);
        let paths = files.map(|file| PathBuf::from(&file.given_name));
        paths.chain(self.also_read.iter().cloned()).collect()
    }

    pub fn file(&self, span: Span) -> &Source {
        &self.files[self.files.partition_point(|file| file.first <= span.start) - 1]
    }

    pub fn text(&self, span: Span) -> &str {
        let (_, rest) = self.file(span).split(span);
        &rest[..rest.floor_char_boundary((span.end - span.start) as usize)]
    }

    /// The line of `span`, from 1.
    pub fn line(&self, span: Span) -> usize {
        let file = self.file(span);
        file.line_starts().partition_point(|&start| start <= span.start - file.first)
    }

    /// The column of `span` in characters, from 1.
    pub fn column(&self, span: Span) -> usize {
        let (before, _) = self.file(span).split(span);
        before.chars().rev().take_while(|&c| c != '\n').count() + 1
    }

    /// Where `span` is, for a message: `line 3`, or `Main.hs:3`.
    pub fn place(&self, span: Span) -> String {
        if !self.file(span).is_file {
            self.file(span).name.clone()
        } else if self.names_files || self.files.len() > 1 {
            format!("{}:{}", self.file(span).name, self.line(span))
        } else {
            format!("line {}", self.line(span))
        }
    }

    /// The place of `span`, unless it is in text that is no file.
    pub fn locate(&self, span: Span) -> Option<Location> {
        let file = self.file(span);
        file.is_file.then(|| Location {
            file: file.given_name.clone(),
            line: self.line(span),
            column: self.column(span),
        })
    }

    pub fn error(&self, fault: &Fault) -> Error {
        let error = Error::new(fault.kind, &fault.message).at(self.locate(fault.span));
        error.printed_as(self.render(Level::ERROR, fault))
    }

    pub fn warning(&self, fault: &Fault) -> String {
        self.render(Level::WARNING, fault)
    }

    fn render(&self, level: Level, fault: &Fault) -> String {
        /// The most characters to show on each side of the place.
        const WINDOW: usize = 70;
        let file = self.file(fault.span);
        let span = fault.span;
        let (before, rest) = file.split(span);
        let mut before: Vec<char> =
            before.chars().rev().take_while(|&c| c != '\n').take(WINDOW).collect();
        if before.len() == WINDOW {
            before.push('…');
        }
        let before = printable(&String::from_iter(before.into_iter().rev()));
        let rest = abridge(rest.split('\n').next().unwrap_or_default(), WINDOW);
        let marked = printable(&rest[..rest.ceil_char_boundary((span.end - span.start) as usize)]);
        let line = self.line(span);
        let column = self.column(span);
        let snippet = Snippet::source(before.clone() + &printable(&rest))
            .line_start(line)
            .annotation(AnnotationKind::Primary.span(before.len()..before.len() + marked.len()));
        let title = format!("{}:{line}:{column}: {}", file.name, fault.message);
        let report = [level.primary_title(title).element(snippet)];
        Renderer::plain().term_width(200).render(&report)
    }
}
