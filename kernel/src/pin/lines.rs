//! The lines that a pin may have. Each must mean to a reviewer, and as source, what it means here.

use super::encoding::letters;
use crate::names::{continues_identifier, starts_identifier};
use crate::statement::{Declaration, SEPARATOR};

/// No script puts more marks than this on one letter. A tall stack covers the lines around it.
const MOST_MARKS: usize = 8;

/// Whether `line` declares something, as against a comment or an empty line. Any other line is
/// refused, with the cause.
pub fn is_declaration(line: &[u8]) -> Result<bool, String> {
    if line.is_empty() {
        return Ok(false);
    }
    if line.contains(&b'\r') {
        return Err("it has a carriage return, and other lines end in a line feed".into());
    }
    if letters(line).skip_while(|letter| letter.is_whitespace()).take(2).eq(['-', '-']) {
        check_comment(line)?;
        return Ok(false);
    }
    check_declaration(line)?;
    Ok(true)
}

/// The form that the kernel prints. The formula is not parsed: one that the kernel would not print
/// equals none of a certificate's, and here it only has to leave the other lines alone.
fn check_declaration(line: &[u8]) -> Result<(), String> {
    if let Some(letter) = letters(line).find(|letter| !matches!(letter, ' '..='~')) {
        return Err(format!("it has U+{:04X}, which is not printable ASCII", u32::from(letter)));
    }
    let line = str::from_utf8(line).expect("it is ASCII");
    if let Some(mark) = ["--", "{-", "-}"].into_iter().find(|&mark| line.contains(mark)) {
        return Err(format!(
            "it has `{mark}`, and a comment must be a whole line that starts `--`"
        ));
    }
    let Some(declaration) = Declaration::split(line) else {
        return Err(
            "it is not `axiom`, `inductive axiom`, `lemma` or `refuted`, then `NAME : FORMULA`"
                .into(),
        );
    };
    if !is_printed_identifier(declaration.name) {
        return Err("its name is not an identifier".into());
    }
    if declaration.formula.contains(SEPARATOR) {
        return Err("it has a second ` : `".into());
    }
    Ok(())
}

fn is_printed_identifier(name: &str) -> bool {
    let mut rest = name;
    let mut fits: fn(char) -> bool = starts_identifier;
    while let Some((letter, after)) = first_letter(rest) {
        if !fits(letter) {
            return false;
        }
        rest = after;
        fits = continues_identifier;
    }
    rest.is_empty() && !name.is_empty()
}

/// The first letter of a printed name, and what follows it. An escape must be spelt as
/// [`escape`](crate::print::escape) spells it.
fn first_letter(printed: &str) -> Option<(char, &str)> {
    let Some(escaped) = printed.strip_prefix("\\u{") else {
        let mut letters = printed.chars();
        return Some((letters.next()?, letters.as_str()));
    };
    let (digits, _) = escaped.split_once('}')?;
    let letter = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
    let rest = printed.strip_prefix(&letter.escape_unicode().to_string())?;
    (!letter.is_ascii()).then_some((letter, rest))
}

/// A comment may be in any script, but may not hide, reorder or overwrite text.
fn check_comment(line: &[u8]) -> Result<(), String> {
    let mut marks = 0;
    for letter in letters(line) {
        if let Some(effect) = effect_on_text(letter) {
            return Err(format!("it has U+{:04X}, which {effect}", u32::from(letter)));
        }
        marks = if is_mark(letter) { marks + 1 } else { 0 };
        if marks > MOST_MARKS {
            return Err(format!("it has more than {MOST_MARKS} marks of no width in a row"));
        }
    }
    // An editor may put the `--` of such a line at its far end, so that it reads as a demand.
    let has = |word: &str| line.windows(word.len()).any(|part| part == word.as_bytes());
    if starts_right_to_left(line) && (has("lemma ") || has("refuted ")) && has(SEPARATOR) {
        return Err("it runs from right to left, and would read as a lemma".into());
    }
    Ok(())
}

/// What `letter` can do to the text around it.
fn effect_on_text(letter: char) -> Option<&'static str> {
    match letter {
        '\t' => None,
        '\u{B}' | '\u{C}' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some("can break the line"),
        '\0'..='\u{1F}' | '\u{7F}'..='\u{9F}' => Some("can drive a terminal"),
        // Unicode's Bidi_Control, and the deprecated controls that follow it.
        '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{206F}' => {
            Some("can reorder text")
        }
        // Interlinear annotations, and tags.
        '\u{FFF9}'..='\u{FFFB}' | '\u{E0000}'..='\u{E007F}' => Some("can hide text"),
        '\u{FFFD}' => Some("stands for bytes that could not be decoded"),
        _ => None,
    }
}

/// Whether `letter` has no glyph of its own, as an accent or a joiner. The standard library knows
/// them as those that it escapes.
fn is_mark(letter: char) -> bool {
    !letter.is_ascii() && !letter.is_whitespace() && letter.escape_debug().len() > 1
}

/// The first letter that has a direction gives it to the line.
fn starts_right_to_left(line: &[u8]) -> bool {
    let is_right_to_left = |letter: char| {
        matches!(letter, '\u{590}'..='\u{8FF}' | '\u{FB1D}'..='\u{FDFF}' | '\u{FE70}'..='\u{FEFC}')
            || matches!(letter, '\u{10800}'..='\u{10FFF}' | '\u{1E800}'..='\u{1EFFF}')
    };
    let first = letters(line).find(|&letter| is_right_to_left(letter) || letter.is_alphabetic());
    first.is_some_and(is_right_to_left)
}
