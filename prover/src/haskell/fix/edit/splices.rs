//! Insertions and deletions in a module's text. Every other byte stays, whatever its encoding.

use super::text::{Declined, Text, within};
use std::ops::Range;

/// A block whose first token follows one of these on its line takes its column from that token.
const OPENERS: [&str; 6] = ["where", "let", "do", "mdo", "of", "case"];

struct Splice {
    range: Range<usize>,
    text: String,
}

#[derive(Default)]
pub struct Splices {
    exact: Vec<Splice>,
    /// These also take the blanks that they would leave behind.
    deleted: Vec<Range<usize>>,
}

/// `range`, with the blanks on one side of it, or with its whole line if nothing else is there.
fn with_blanks(text: &Text, range: Range<usize>) -> Range<usize> {
    let line_end = text.line_end(range.end);
    let start = text.source[..range.start].trim_end_matches([' ', '\t']).len();
    let end = line_end - text.source[range.end..line_end].trim_start().len();
    match (text.starts_line(range.start), end == line_end) {
        (true, true) => text.line_start(range.start).saturating_sub(1)..line_end,
        (true, false) => range.start..end,
        (false, true) => start..end,
        (false, false) if start == range.start => start..end,
        (false, false) if end > range.end || text.source[end..].starts_with([')', ',']) => {
            start..range.end
        }
        (false, false) => range,
    }
}

/// The first token of a block that starts after `at` on its line, and goes on below.
fn aligned_block(text: &Text, at: usize) -> Option<usize> {
    let line_end = text.line_end(at);
    let rest = within(&text.tokens, &(at..line_end));
    let is_opener = |pair: &&[Range<usize>]| OPENERS.contains(&&text.code[pair[0].clone()]);
    let first = rest.windows(2).find(is_opener)?[1].start;
    (text.column(text.token_after(line_end)?.start) >= text.column(first)).then_some(first)
}

impl Splices {
    pub fn replace(&mut self, range: Range<usize>, text: impl Into<String>) {
        self.exact.push(Splice { range, text: text.into() });
    }

    pub fn insert(&mut self, at: usize, text: impl Into<String>) {
        self.replace(at..at, text);
    }

    pub fn delete(&mut self, range: Range<usize>) {
        self.deleted.push(range);
    }

    /// Its comments and its lines of CPP stay.
    pub fn delete_tokens(&mut self, text: &Text, range: &Range<usize>) {
        self.deleted.extend_from_slice(within(&text.tokens, range));
    }

    fn tidy_deletions(&mut self, text: &Text) {
        self.deleted.sort_by_key(|range| range.start);
        let mut merged = Vec::<Range<usize>>::new();
        for range in std::mem::take(&mut self.deleted) {
            let adjoins = |last: &&mut Range<usize>| {
                let gap = &text.source[last.end.min(range.start)..range.start];
                gap.trim_matches([' ', '\t']).is_empty()
            };
            match merged.last_mut().filter(adjoins) {
                Some(last) => last.end = last.end.max(range.end),
                None => merged.push(range),
            }
        }
        for range in merged {
            self.replace(with_blanks(text, range), "");
        }
    }

    /// A block that an edit would shift gets a line of its own, and so keeps its column.
    fn keep_columns(&mut self, text: &Text) {
        let shifted = self.exact.iter().filter_map(|splice| aligned_block(text, splice.range.end));
        for first in indexmap::IndexSet::<usize>::from_iter(shifted) {
            let blanks = text.source[..first].trim_end_matches([' ', '\t']).len();
            self.replace(blanks..first, format!("\n{}", text.margin(first)));
        }
    }

    /// The bytes of the file, edited. New lines end as its first does.
    pub fn apply(mut self, text: &Text) -> Result<Vec<u8>, Declined> {
        self.tidy_deletions(text);
        self.keep_columns(text);
        self.exact.sort_by_key(|splice| (splice.range.start, splice.range.end));
        let bytes = &text.file.bytes;
        let offsets = raw_offsets(bytes);
        if offsets.len() != text.source.len() + 1 {
            let reason = "it is not saved as GHC reads it: in UTF-8, with line feeds".into();
            return Err(Declined { at: 0, reason });
        }
        let first_line = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let line_end = if first_line.ends_with(b"\r") { "\r\n" } else { "\n" };
        let mut edited = Vec::new();
        let mut done = 0;
        for Splice { range, text } in &self.exact {
            edited.extend(&bytes[done..offsets[range.start].max(done)]);
            edited.extend(text.replace('\n', line_end).as_bytes());
            done = offsets[range.end].max(done);
        }
        edited.extend(&bytes[done..]);
        Ok(edited)
    }
}

/// For each offset of the decoded text, that in `bytes`.
fn raw_offsets(bytes: &[u8]) -> Vec<usize> {
    let mut at = if bytes.starts_with(b"\xEF\xBB\xBF") { 3 } else { 0 };
    let mut offsets = Vec::new();
    for chunk in bytes[at..].utf8_chunks() {
        for _ in chunk.valid().bytes() {
            // A line end starts at its first carriage return.
            if !(at > 0
                && bytes[at - 1] == b'\r'
                && (bytes[at] == b'\n' || bytes[at..].starts_with(b"\r\n")))
            {
                offsets.push(at);
            }
            at += 1;
        }
        for &byte in chunk.invalid() {
            offsets.extend(std::iter::repeat_n(at, if byte == 0xA0 { 2 } else { 3 }));
            at += 1;
        }
    }
    offsets.push(at);
    offsets
}
