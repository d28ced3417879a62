//! Edits of what commas part: the constraints of a context, and the classes of a clause.

use super::splices::Splices;
use super::text::{Declined, Text, within};
use crate::haskell::source::binders::Binder;
use crate::haskell::source::outline::List;
use std::ops::Range;

/// New items of a list, as Haskell.
pub struct Items {
    pub texts: Vec<String>,
    /// Whether one of them needs brackets even alone, as a quantified constraint does.
    pub needs_brackets: bool,
}

impl Items {
    /// The text of a list that has only this item.
    pub fn alone(&self) -> String {
        match &self.texts[..] {
            [only] if !self.needs_brackets => only.clone(),
            all => format!("({})", all.join(", ")),
        }
    }
}

pub fn places(text: &Text, ranges: &[Range<usize>]) -> Result<Vec<Range<usize>>, Declined> {
    ranges.iter().map(|range| text.place(range)).collect()
}

/// Removes some of `items`, each with a comma that is there whenever it is. One item has to stay.
pub fn remove(
    text: &Text,
    splices: &mut Splices,
    items: &[Range<usize>],
    positions: &[usize],
) -> Result<(), Declined> {
    let last_kept = (0..items.len()).rfind(|at| !positions.contains(at)).unwrap_or_default();
    let mut used = Vec::new();
    for (at, item) in items.iter().enumerate().filter(|(at, _)| positions.contains(at)) {
        let mut neighbours = [text.token_before(item.start), text.token_after(item.end)];
        if at < last_kept {
            neighbours.reverse();
        }
        let is_own = |token: &Range<usize>| {
            let both = token.start.min(item.start)..token.end.max(item.end);
            &text.code[token.clone()] == "," && !text.has_directive(&both) && !used.contains(token)
        };
        let Some(comma) = neighbours.into_iter().flatten().find(is_own) else {
            let reason = "CPP decides which commas this list has, so nothing can leave it".into();
            return Err(Declined { at: item.start, reason });
        };
        let whole = match comma.start > item.start {
            true => item.start..text.token_after(comma.end).map_or(comma.end, |next| next.start),
            false => text.token_before(comma.start).map_or(comma.start, |it| it.end)..item.end,
        };
        let is_line_needed = text.source[whole.clone()].contains('\n')
            && text.has_comment(&(item.end..text.line_end(item.end)));
        if text.has_comment(&whole) || text.has_directive(&whole) || is_line_needed {
            splices.delete_tokens(text, item);
            splices.delete(comma.clone());
        } else {
            splices.replace(whole, "");
        }
        used.push(comma);
    }
    Ok(())
}

/// Adds `new` at the end of `list`, and under no condition that the list is not under.
pub fn append(
    text: &Text,
    splices: &mut Splices,
    list: &List,
    new: &Items,
) -> Result<(), Declined> {
    let joined = new.texts.join(", ");
    if !list.has_brackets {
        let only = text.place(&list.range)?;
        splices.insert(only.start, "(");
        splices.insert(only.end, format!(", {joined})"));
        return Ok(());
    }
    let closing = text.place(&(list.range.end - 1..list.range.end))?.start;
    let conditions = text.conditions(closing);
    let items = Vec::from_iter(list.items.iter().filter_map(|item| text.place(item).ok()));
    match items.iter().rfind(|item| text.conditions(item.start) == conditions) {
        None if list.items.is_empty() => splices.insert(closing, joined),
        None => {
            let reason = "CPP decides whether this list has any item".into();
            return Err(Declined { at: closing, reason });
        }
        Some(last) if text.starts_line(closing) && !text.has_directive(&(last.end..closing)) => {
            for item in &new.texts {
                splices.insert(closing, format!(", {item}\n{}", text.margin(closing)));
            }
        }
        Some(last) => splices.insert(last.end, format!(", {joined}")),
    }
    Ok(())
}

/// Takes the constraints at the positions `old` out of the context of `binder`, and puts `new` in.
pub fn change_context(
    text: &Text,
    splices: &mut Splices,
    binder: &Binder,
    old: &[usize],
    new: &Items,
) -> Result<(), Declined> {
    let Some(list) = &binder.context else {
        let end = text.place(&binder.opener)?.end;
        let space = if text.source[end..].starts_with(char::is_whitespace) { "" } else { " " };
        let is_unicode = ["∷", "∀"].iter().any(|sign| text.source[..end].ends_with(sign));
        let arrow = if is_unicode { "⇒" } else { "=>" };
        splices.insert(end, format!(" {} {arrow}{space}", new.alone()));
        return Ok(());
    };
    let Some((&first, others)) = old.split_first() else { return append(text, splices, list, new) };
    let items = places(text, &list.items)?;
    if new.texts.is_empty() && old.len() < items.len() {
        return remove(text, splices, &items, old);
    }
    // The comments inside the constraint that is replaced come to stand after the new ones.
    let tokens = within(&text.tokens, &items[first]);
    let replacement = if list.has_brackets { new.texts.join(", ") } else { new.alone() };
    if text.has_comment(&items[first]) {
        splices.replace(tokens[0].clone(), replacement);
        splices.delete_tokens(text, &(tokens[0].end..items[first].end));
    } else {
        splices.replace(items[first].clone(), replacement);
    }
    remove(text, splices, &items, others)
}

/// Gives the name at `position` of a signature for several a signature of its own.
pub fn split_signature(
    text: &Text,
    splices: &mut Splices,
    binder: &Binder,
    position: usize,
) -> Result<(), Declined> {
    let whole = text.place(&binder.range)?;
    let names = places(text, &binder.names)?;
    let mut copy = text.source[names[position].clone()].to_owned();
    let mut done = names[names.len() - 1].end;
    for token in within(&text.tokens, &(done..whole.end)) {
        copy.extend([if done < token.start { " " } else { "" }, &text.source[token.clone()]]);
        done = token.end;
    }
    let line_end = text.free_line_end(whole.end);
    match text.token_after(whole.end).is_some_and(|next| next.start < line_end) {
        true => splices.insert(whole.end, format!("; {copy}")),
        false => splices.insert(line_end, format!("\n{}{copy}", text.margin(whole.start))),
    }
    remove(text, splices, &names, &[position])
}
