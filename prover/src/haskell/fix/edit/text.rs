//! A module as its user wrote it: with its comments, its lines of CPP, and what those hide.

use crate::haskell::project::{ModuleFile, ModuleId, Project};
use crate::haskell::source::tokens::{Lexeme, comments_in, line, next_column};
use std::ops::Range;

/// Why an edit cannot be made without harm, at an offset of the text.
pub struct Declined {
    pub at: usize,
    pub reason: String,
}

/// The lines of one `#if`, up to the branch that a place lies in.
pub type CppCondition = Vec<Range<usize>>;

/// Offsets are in the decoded text, whose lines end in a line feed.
pub struct Text<'a> {
    pub file: &'a ModuleFile,
    pub source: &'a str,
    /// The source, with spaces for literate prose, bird tracks and lines of CPP.
    pub code: String,
    /// Those of every branch of CPP, like the comments.
    pub tokens: Vec<Range<usize>>,
    pub comments: Vec<Range<usize>>,
    pub directives: Vec<Range<usize>>,
}

/// The code of `source`, and its lines of CPP.
fn separated(source: &str, is_literate: bool, has_cpp: bool) -> (String, Vec<Range<usize>>) {
    let mut code = String::with_capacity(source.len());
    let mut directives = Vec::<Range<usize>>::new();
    let mut is_code = !is_literate;
    let mut is_continued = false;
    for whole in source.split_inclusive('\n') {
        let line = whole.trim_end_matches('\n');
        let range = code.len()..code.len() + line.len();
        let is_directive =
            is_continued || (has_cpp && line.starts_with('#') && !line.starts_with("#!"));
        is_code &= !(is_literate && line.starts_with("\\end{code}"));
        match directives.last_mut() {
            Some(last) if is_continued => last.end = range.end,
            _ if is_directive => directives.push(range),
            _ => {}
        }
        let kept = match line.strip_prefix('>') {
            _ if is_directive => "",
            _ if is_code => line,
            Some(rest) => rest,
            None => "",
        };
        code.extend([&" ".repeat(line.len() - kept.len()), kept, &whole[line.len()..]]);
        is_code |= line.starts_with("\\begin{code}");
        is_continued = is_directive && line.ends_with('\\');
    }
    (code, directives)
}

/// Those of `sorted` that start in `range`.
pub fn within<'s>(sorted: &'s [Range<usize>], range: &Range<usize>) -> &'s [Range<usize>] {
    let first = sorted.partition_point(|each| each.start < range.start);
    let length = sorted[first..].partition_point(|each| each.start < range.end);
    &sorted[first..first + length]
}

impl<'a> Text<'a> {
    pub fn new(project: &'a Project, module: ModuleId) -> Self {
        let file = &project.files[module];
        let source = project.sources.text(file.span);
        let (code, directives) =
            separated(source, file.is_literate(), file.module.has_extension("CPP"));
        let mut ranges = Vec::new();
        let mut comments = Vec::new();
        let mut done = 0;
        for token in file.module.tokens(&code) {
            comments.extend(comments_in(&code, done..token.start));
            if token.kind != Lexeme::Directive {
                ranges.push(token.start..token.end);
            }
            done = token.end;
        }
        comments.extend(comments_in(&code, done..code.len()));
        Text { file, source, code, tokens: ranges, comments, directives }
    }

    /// From an end of a span.
    pub fn offset(&self, at: u32) -> usize {
        (at - self.file.span.start) as usize
    }

    /// From an offset of the preprocessed text.
    pub fn original(&self, offset: usize) -> usize {
        self.file.preprocessed.original(offset, self.source)
    }

    /// Where a part of the preprocessed text stands, if it was written just so.
    pub fn place(&self, range: &Range<usize>) -> Result<Range<usize>, Declined> {
        let start = self.original(range.start);
        let place = start..self.original(range.end).max(start);
        let seen = self.file.preprocessed.text[range.clone()].split_whitespace();
        match self.code.get(place.clone()).is_some_and(|it| it.split_whitespace().eq(seen)) {
            true => Ok(place),
            false => Err(Declined { at: start, reason: "a preprocessor writes this text".into() }),
        }
    }

    pub fn line_start(&self, at: usize) -> usize {
        self.source[..at].rfind('\n').map_or(0, |end| end + 1)
    }

    pub fn line_end(&self, at: usize) -> usize {
        at + line(&self.source[at..])
    }

    /// The first end of a line, from `at` on, that lies in no comment and no token.
    pub fn free_line_end(&self, at: usize) -> usize {
        let mut end = self.line_end(at);
        let over = |sorted: &[Range<usize>], end| {
            within(sorted, &(0..end)).last().filter(|last| last.end > end).cloned()
        };
        while let Some(open) = over(&self.comments, end).or(over(&self.tokens, end)) {
            end = self.line_end(open.end);
        }
        end
    }

    /// From 1, as GHC counts.
    pub fn column(&self, at: usize) -> usize {
        self.source[self.line_start(at)..at].chars().fold(1, next_column)
    }

    pub fn starts_line(&self, at: usize) -> bool {
        self.code[self.line_start(at)..at].trim().is_empty()
    }

    /// What a new line starts with, for its code to stand in the column of `at`.
    pub fn margin(&self, at: usize) -> String {
        let start = self.line_start(at);
        if self.starts_line(at) {
            return self.source[start..at].into();
        }
        let track =
            if self.source[start..].starts_with('>') && self.file.is_literate() { ">" } else { "" };
        format!("{track}{}", " ".repeat(self.column(at) - 1 - track.len()))
    }

    pub fn token_after(&self, at: usize) -> Option<Range<usize>> {
        within(&self.tokens, &(at..usize::MAX)).first().cloned()
    }

    pub fn token_before(&self, at: usize) -> Option<Range<usize>> {
        within(&self.tokens, &(0..at)).last().cloned()
    }

    pub fn has_directive(&self, range: &Range<usize>) -> bool {
        !within(&self.directives, range).is_empty()
    }

    pub fn has_comment(&self, range: &Range<usize>) -> bool {
        !within(&self.comments, range).is_empty()
    }

    /// Whether it is Haddock for what comes before it.
    pub fn points_back(&self, comment: &Range<usize>) -> bool {
        self.code[comment.start + 2..comment.end].trim_start_matches(' ').starts_with('^')
    }

    /// The `#if`s that the offset `at` lies in, outermost first.
    pub fn conditions(&self, at: usize) -> Vec<CppCondition> {
        let mut open = Vec::<CppCondition>::new();
        for directive in within(&self.directives, &(0..at)) {
            let word = self.source[directive.start + 1..].trim_start();
            if word.starts_with("if") {
                open.push(vec![directive.clone()]);
            } else if word.starts_with("endif") {
                open.pop();
            } else if word.starts_with("el")
                && let Some(last) = open.last_mut()
            {
                last.push(directive.clone());
            }
        }
        open
    }

    /// The stretches between two lines of CPP that have code which GHC has not seen.
    pub fn hidden(&self) -> Vec<Range<usize>> {
        let seen = foldhash::HashSet::from_iter(self.file.preprocessed.lines_seen());
        let branches = self.directives.windows(2).map(|pair| pair[0].end..pair[1].start);
        let is_hidden = |branch: &Range<usize>| {
            let first = within(&self.tokens, branch).first();
            first.is_some_and(|token| !seen.contains(&self.line_start(token.start)))
        };
        branches.filter(is_hidden).collect()
    }
}
