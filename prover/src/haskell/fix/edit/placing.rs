//! Where new declarations and imports go, and how they are laid out there.

use super::splices::Splices;
use super::text::{CppCondition, Text, within};
use std::ops::Range;

/// How new declarations stand to the one before them.
#[derive(Clone, Copy, PartialEq)]
pub enum Spacing {
    /// After the standalone derivings that follow it, with no blank line among those.
    AmongDerivings,
    /// After the instances that follow it, and a blank line.
    Apart,
    /// It starts on the next line.
    Close,
}

/// New declarations that stand together.
#[derive(Default)]
pub struct New {
    /// The lines of each, with no margin.
    pub declarations: Vec<String>,
    /// The lines of our own comment above it.
    pub remark: String,
    /// The user's comments that move with it.
    pub leading: Vec<Range<usize>>,
    pub trailing: Vec<Range<usize>>,
}

impl New {
    pub fn of(lines: String) -> Self {
        New { declarations: vec![lines], ..New::default() }
    }
}

/// The top level of a module, or another block of declarations.
pub struct Body<'t, 'a> {
    text: &'t Text<'a>,
    pub margin: String,
    column: usize,
    pub has_braces: bool,
    /// Where a standalone `deriving` has been added.
    after_derivings: Vec<usize>,
}

impl<'t, 'a> Body<'t, 'a> {
    pub fn new(text: &'t Text<'a>) -> Self {
        let first = text.original(text.file.module.body.range.start);
        let has_braces = text.code[first..].starts_with('{');
        let mut margin = text.margin(first);
        if has_braces {
            margin = if margin.starts_with('>') { "> ".into() } else { String::new() };
        }
        Body { text, margin, column: text.column(first), has_braces, after_derivings: Vec::new() }
    }

    /// The block whose declarations start as the one at `start` does, such as that of an instance.
    pub fn inner(&self, start: usize) -> Self {
        Body {
            text: self.text,
            margin: self.text.margin(start),
            column: self.text.column(start),
            has_braces: false,
            after_derivings: Vec::new(),
        }
    }

    /// The comment on the line after `end`, if it is about what stands before.
    fn own_comment(&self, end: usize) -> Option<&'t Range<usize>> {
        let text = self.text;
        let next = within(&text.comments, &(end..usize::MAX)).first()?;
        let is_below = text.line_start(next.start) == end + 1 && text.starts_line(next.start);
        let above = within(&text.comments, &(text.line_start(end)..end)).first();
        let goes_on = above.is_some_and(|above| text.starts_line(above.start));
        let is_own = text.column(next.start) > self.column || text.points_back(next) || goes_on;
        (is_below && is_own).then_some(next)
    }

    /// Where a declaration that GHC has seen up to `seen` is over in every branch of CPP, and no
    /// other condition holds than some of `wanted`.
    pub fn end_of(&self, seen: usize, wanted: &[CppCondition]) -> usize {
        let text = self.text;
        let mut end = text.free_line_end(seen);
        if self.has_braces && text.token_after(seen).is_some_and(|next| next.start < end) {
            return seen;
        }
        loop {
            let is_indented = |next: &Range<usize>| text.column(next.start) > self.column;
            let rest = text.token_after(end).filter(|it| !self.has_braces && is_indented(it));
            let directive = within(&text.directives, &(end..usize::MAX)).first();
            if let Some(part) = self.own_comment(end).or(rest.as_ref()) {
                end = text.free_line_end(part.end);
            } else if let Some(next) = directive
                && !wanted.starts_with(&text.conditions(end))
            {
                end = next.end;
            } else {
                return end;
            }
        }
    }

    /// Passes the instances that directly follow `seen`. Returns where the last ends, and whether
    /// that is a plain standalone `deriving`.
    fn past_instances(&self, mut seen: usize, spacing: Spacing) -> (usize, bool) {
        let text = self.text;
        let mut is_deriving = false;
        for instance in &text.file.module.instances {
            let start = text.original(instance.extent.range.start);
            let end = text.original(instance.extent.range.end);
            let is_passed = spacing == Spacing::Apart
                || (spacing == Spacing::AmongDerivings && instance.derived.is_some());
            let follows = text.token_after(seen).is_some_and(|next| next.start == start)
                && !text.has_directive(&(seen..end));
            if end == seen || (is_passed && follows) {
                seen = end;
                is_deriving = instance.derived.is_some() && instance.pragma.is_empty();
            }
        }
        (seen, is_deriving)
    }

    /// Each of its lines comes after a line feed.
    fn laid_out(&self, new: &New) -> String {
        let Body { text, margin, .. } = self;
        let mut whole = String::new();
        for comment in &new.leading {
            whole += &format!("\n{margin}{}", &text.source[comment.clone()]);
        }
        whole.extend(new.remark.lines().map(|line| format!("\n{margin}{line}")));
        for (number, line) in new.declarations.iter().flat_map(|lines| lines.lines().enumerate()) {
            let start = if number == 0 { "; " } else { "  " };
            whole += &format!("\n{margin}{}{line}", if self.has_braces { start } else { "" });
        }
        for (number, comment) in new.trailing.iter().enumerate() {
            // Haddock takes such a comment for a declaration only at the margin.
            let is_beside = number == 0 && !text.points_back(comment);
            let gap = if is_beside { " ".into() } else { format!("\n{margin}") };
            whole.extend([&gap, &text.source[comment.clone()]]);
        }
        whole
    }

    /// Adds `new` after the declaration that ends at `seen`, to hold under the conditions `wanted`.
    pub fn add(
        &mut self,
        splices: &mut Splices,
        seen: usize,
        wanted: &[CppCondition],
        new: &New,
        spacing: Spacing,
    ) {
        let text = self.text;
        let (seen, is_deriving) = self.past_instances(seen, spacing);
        let end = self.end_of(seen, wanted);
        let is_close = match spacing {
            Spacing::AmongDerivings => is_deriving || self.after_derivings.contains(&end),
            _ => spacing == Spacing::Close,
        };
        let mut whole = String::from(if is_close { "" } else { "\n" });
        let lacking = wanted.get(text.conditions(end).len()..).unwrap_or_default();
        for directive in lacking.iter().flatten() {
            whole.extend(["\n", &text.source[directive.clone()]]);
        }
        whole += &self.laid_out(new);
        whole += &"\n#endif".repeat(lacking.len());
        if end < text.line_end(end) {
            whole.extend(["\n", &self.margin]);
        }
        if spacing == Spacing::AmongDerivings {
            self.after_derivings.push(end);
        }
        splices.insert(end, whole);
    }

    /// After the last import that always holds, or else before the first declaration.
    pub fn add_import(&mut self, splices: &mut Splices, line: &str) {
        let text = self.text;
        let module = &text.file.module;
        let written = module.imports.iter().filter(|import| !import.extent.range.is_empty());
        let ends = Vec::from_iter(written.map(|import| text.original(import.extent.range.end)));
        let last = ends.iter().rfind(|&&end| text.conditions(end).is_empty()).or(ends.last());
        let first = text.original(module.body.range.start);
        let new = New::of(line.into());
        if let Some(&end) = last {
            self.add(splices, end, &[], &new, Spacing::Close);
        } else if self.has_braces {
            splices.insert(first + 1, format!(" {line};"));
        } else {
            match text.token_before(first) {
                None => {
                    splices.insert(text.line_start(first), format!("{}{line}\n\n", self.margin))
                }
                Some(before) if text.free_line_end(before.end) > first => {
                    splices.insert(first, format!("{line}\n{}", self.margin));
                }
                Some(before) => {
                    let end = self.end_of(before.end, &[]);
                    splices.insert(end, format!("\n{}", self.laid_out(&new)));
                }
            }
        }
    }
}
