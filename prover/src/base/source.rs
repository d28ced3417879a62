//! A file's text, however it was saved, and places in it.

use crate::base::{Error, ErrorKind, Fault};
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::cell::OnceCell;

/// A range of bytes in [`Source::text`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

pub struct Source {
    /// The name of the file, safe to print.
    pub name: String,
    /// Lines end in a line feed, and what could not be decoded is U+FFFD.
    pub text: String,
    line_starts: OnceCell<Vec<u32>>,
}

impl Source {
    pub fn new(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        let name = printable(name);
        if bytes.len() > crate::MAX_INPUT_BYTES {
            let message = format!("{name} is over the limit of {} bytes", crate::MAX_INPUT_BYTES);
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let mut text = decode(bytes);
        if text.contains('\r') {
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
        }
        Ok(Source { name, text, line_starts: OnceCell::new() })
    }

    /// The line of `span`, from 1.
    pub fn line(&self, span: Span) -> usize {
        let starts = self.line_starts.get_or_init(|| {
            let ends = self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(ends).collect()
        });
        starts.partition_point(|&start| start <= span.start)
    }

    /// The column of `span` in characters, from 1.
    pub fn column(&self, span: Span) -> usize {
        self.text[..span.start as usize].chars().rev().take_while(|&c| c != '\n').count() + 1
    }

    pub fn error(&self, fault: &Fault) -> Error {
        const WINDOW: usize = 70;
        let (before, rest) = self.text.split_at(fault.span.start as usize);
        let mut before: Vec<char> =
            before.chars().rev().take_while(|&c| c != '\n').take(WINDOW).collect();
        if before.len() == WINDOW {
            before.push('…');
        }
        let rest = crate::logic::abridge(rest.split('\n').next().unwrap_or_default(), WINDOW);
        let marked = rest
            .char_indices()
            .take_while(|&(at, _)| at < (fault.span.end - fault.span.start) as usize);
        let before = printable(&String::from_iter(before.into_iter().rev()));
        let marked = printable(&String::from_iter(marked.map(|(_, c)| c)));
        let line = before.clone() + &printable(&rest);
        let (number, column) = (self.line(fault.span), self.column(fault.span));
        let snippet = Snippet::source(line)
            .line_start(number)
            .annotation(AnnotationKind::Primary.span(before.len()..before.len() + marked.len()));
        let title = format!("{}:{number}:{column}: {}", self.name, fault.message);
        let report = [Level::ERROR.primary_title(title).element(snippet)];
        Error { kind: fault.kind, text: Renderer::plain().term_width(200).render(&report) }
    }
}

/// Replaces what could drive a terminal or reorder a line.
fn printable(text: &str) -> String {
    let unsafe_to_print = |c: char| {
        (c.is_control() && c != '\t')
            || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    text.replace(unsafe_to_print, "\u{FFFD}")
}

/// Decodes by the byte-order mark, or by where the zero bytes are, and otherwise as UTF-8.
fn decode(bytes: &[u8]) -> String {
    let start = &bytes[..bytes.len().min(256)];
    let zeros = |parity| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ if zeros(1) > start.len() / 4 => utf16(bytes, u16::from_le_bytes),
        _ if zeros(0) > start.len() / 4 => utf16(bytes, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => utf8(rest),
    }
}

/// A legacy code page is not guessed: its letters are harmless in comments and errors elsewhere.
/// They all agree on the no-break space.
fn utf8(bytes: &[u8]) -> String {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.to_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(
            chunk.invalid().iter().map(|&byte| if byte == 0xA0 { '\u{A0}' } else { '\u{FFFD}' }),
        );
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xFFFD, unit));
    char::decode_utf16(units).map(|letter| letter.unwrap_or('\u{FFFD}')).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let units = bytes.chunks(4).map(|quad| quad.try_into().map_or(0xFFFD, unit));
    units.map(|unit| char::from_u32(unit).unwrap_or('\u{FFFD}')).collect()
}
