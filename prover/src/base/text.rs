//! Makes users' text fit to show.

/// Replaces what could drive a terminal or reorder a line.
pub fn printable(text: &str) -> String {
    let unsafe_to_print = |c: char| {
        (c.is_control() && c != '\t')
            || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    text.replace(unsafe_to_print, "\u{FFFD}")
}

/// The first `letters` characters of `text`.
pub fn prefix(text: &str, letters: usize) -> &str {
    text.char_indices().nth(letters).map_or(text, |(end, _)| &text[..end])
}

/// The first `letters` characters of `text`, and an ellipsis if there were more.
pub fn abridge(text: &str, letters: usize) -> String {
    let start = prefix(text, letters);
    if start.len() < text.len() { format!("{start}…") } else { text.to_owned() }
}
