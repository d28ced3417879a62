//! Edits of the pragmas at the start of a module.

use super::splices::Splices;
use super::text::{Text, within};
use std::ops::Range;

/// Those of every branch of CPP.
fn header(text: &Text) -> Vec<Range<usize>> {
    let is_pragma = |token: &&Range<usize>| text.code[token.start..].starts_with("{-#");
    text.tokens.iter().take_while(is_pragma).cloned().collect()
}

pub fn language(name: &str) -> String {
    format!("{{-# LANGUAGE {name} #-}}")
}

/// Before all code and all comments, but after a `#!`.
pub fn add_first(text: &Text, splices: &mut Splices, pragma: &str) {
    let first = text.code.len() - text.code.trim_start().len();
    if text.file.is_literate() {
        let first = if text.code.starts_with("#!") {
            text.tokens.first().map_or(0, |it| it.start)
        } else {
            first
        };
        splices.insert(text.line_start(first), format!("{}{pragma}\n", text.margin(first)));
    } else if text.source.starts_with("#!") {
        splices.insert(text.line_end(0), format!("\n{pragma}"));
    } else {
        splices.insert(0, format!("{pragma}\n"));
    }
}

/// After the last pragma that starts with `word`, in any case, and under no condition.
pub fn add_after(text: &Text, splices: &mut Splices, word: &str, pragma: &str) {
    let all = header(text);
    let is_like = |it: &&Range<usize>| {
        text.code[it.start + 3..it.end].trim_start().to_uppercase().starts_with(word)
    };
    let Some(last) = all.iter().rfind(is_like) else { return add_first(text, splices, pragma) };
    let mut end = text.free_line_end(last.end);
    for directive in within(&text.directives, &(end..usize::MAX)) {
        if !text.conditions(end).is_empty() {
            end = directive.end;
        }
    }
    if text.tokens.get(all.len()).is_some_and(|code| code.start < end) {
        return add_first(text, splices, pragma);
    }
    let margin = if text.file.is_literate() { text.margin(all[0].start) } else { String::new() };
    splices.insert(end, format!("\n{margin}{pragma}"));
}

/// Takes out a pragma that one of the two above has written, with its line.
pub fn remove(text: &Text, splices: &mut Splices, pragma: &str) {
    if let Some(ours) = header(text).into_iter().rfind(|it| text.code[it.clone()] == *pragma) {
        let end = (text.line_end(ours.end) + 1).min(text.source.len());
        splices.replace(text.line_start(ours.start)..end, "");
    }
}
