//! Edits of `deriving` clauses. A class that leaves one takes its comments and its condition along.

use super::lists::{self, Items, places};
use super::placing::{Body, New, Spacing};
use super::splices::Splices;
use super::text::{CppCondition, Declined, Text, within};
use crate::haskell::source::outline::{DataDeclaration, DerivingClause, Strategy};
use std::collections::BTreeMap;
use std::ops::Range;

/// A class for a type to derive, in each form that it may take.
pub struct Addition {
    pub class: String,
    pub strategy: Strategy,
    /// For a type whose clauses CPP decides.
    pub standalone: String,
}

/// The comments of a clause, each with the position of the class that it is about. One that is
/// about the whole clause has none.
fn comments(
    text: &Text,
    clause: &DerivingClause,
    classes: &[Range<usize>],
) -> Vec<(Range<usize>, Option<usize>)> {
    let mut whole =
        text.original(clause.extent.range.start)..text.original(clause.extent.range.end);
    let mut list = text.original(clause.list.range.start)..text.original(clause.list.range.end);
    let after = within(&text.comments, &(whole.end..text.line_end(whole.end))).first();
    if let Some(haddock) = after.filter(|it| !clause.list.has_brackets && text.points_back(it)) {
        whole.end = haddock.end;
        list.end = haddock.end;
    }
    let mut found = Vec::<(Range<usize>, Option<usize>)>::new();
    for comment in within(&text.comments, &whole) {
        let next = classes.partition_point(|class| class.start < comment.start);
        let is_on_line = |from: usize, to: usize| text.line_end(from) >= to;
        let goes_on = found.last().is_some_and(|(above, _)| {
            text.points_back(above) && text.token_after(above.end) == text.token_after(comment.end)
        });
        let is_after = next > 0
            && (next == classes.len()
                || text.points_back(comment)
                || goes_on
                || text
                    .token_before(comment.start)
                    .is_some_and(|it| it.start < classes[next - 1].end)
                    && is_on_line(classes[next - 1].end, comment.start)
                || is_on_line(classes[next - 1].end, comment.start)
                    && !is_on_line(comment.end, classes[next].start));
        let owner = list.contains(&comment.start).then(|| next - usize::from(is_after));
        found.push((comment.clone(), owner));
    }
    found
}

/// `instances` has the declaration that each class becomes, by its position in `clause`.
pub fn move_classes(
    text: &Text,
    splices: &mut Splices,
    body: &mut Body,
    data: &DataDeclaration,
    clause: &DerivingClause,
    instances: &BTreeMap<usize, &str>,
) -> Result<(), Declined> {
    let classes = places(text, &clause.list.items)?;
    let whole = text.original(clause.extent.range.start)..text.original(clause.extent.range.end);
    let is_emptied = instances.len() == classes.len() && !text.has_directive(&whole);
    if is_emptied {
        splices.delete_tokens(text, &text.place(&clause.extent.range)?);
    } else {
        lists::remove(text, splices, &classes, &Vec::from_iter(instances.keys().copied()))?;
    }
    if let Strategy::Via(_) = clause.strategy {
        text.place(&(clause.list.range.end..clause.extent.range.end))?;
    }
    let comments = comments(text, clause, &classes);
    for (&position, &instance) in instances {
        let mut new = New::of(instance.into());
        for (comment, owner) in &comments {
            if owner.or(is_emptied.then_some(0)) == Some(position) {
                let is_after = owner.is_some() && comment.start > classes[position].start;
                if is_after { &mut new.trailing } else { &mut new.leading }.push(comment.clone());
                splices.delete(comment.clone());
            }
        }
        let end = text.offset(data.span.end);
        let wanted = text.conditions(classes[position].start);
        body.add(splices, end, &wanted, &new, Spacing::AmongDerivings);
    }
    Ok(())
}

/// Another branch of CPP may have the instance, and would then have it twice. `whole` is the
/// declaration of `data`, and the new instance holds under `conditions`.
fn check_hidden(
    text: &Text,
    data: &DataDeclaration,
    whole: &Range<usize>,
    conditions: &[CppCondition],
    class: &str,
) -> Result<(), Declined> {
    let is_alternative = |branch: &Range<usize>| {
        let mut pairs = conditions.iter().zip(text.conditions(branch.start));
        pairs.any(|(ours, theirs)| ours[0] == theirs[0] && *ours != theirs)
    };
    let bare = |name: &str| name.rsplit('.').next().unwrap_or_default().to_owned();
    let class = bare(class.split(' ').next().unwrap_or_default());
    for branch in text.hidden().into_iter().filter(|branch| !is_alternative(branch)) {
        let words = within(&text.tokens, &branch).iter().map(|it| bare(&text.code[it.clone()]));
        let words = Vec::from_iter(words);
        if words.contains(&class) && (whole.contains(&branch.start) || words.contains(&data.name)) {
            let reason = format!("CPP hides text here that may have `{class}` for `{}`", data.name);
            return Err(Declined { at: branch.start + 1, reason });
        }
    }
    Ok(())
}

/// All of `additions` have one strategy.
pub fn add_classes(
    text: &Text,
    splices: &mut Splices,
    body: &mut Body,
    data: &DataDeclaration,
    additions: &[&Addition],
) -> Result<(), Declined> {
    let start = text.original(data.range.start);
    let seen = text.original(data.range.end);
    let conditions = text.conditions(start);
    let is_member = start != text.offset(data.span.start);
    let block = if is_member { &body.inner(start) } else { &*body };
    let end = block.end_of(seen, &conditions);
    let margin = block.margin.clone();
    let strategy = &additions[0].strategy;
    let texts = additions.iter().map(|addition| addition.class.clone()).collect();
    let items = Items { texts, needs_brackets: true };
    let conditions_of =
        |clause: &DerivingClause| text.conditions(text.original(clause.list.range.end));
    let alike = data.clauses.iter().rev().filter(|clause| clause.strategy == *strategy);
    let usable = alike.min_by_key(|clause| conditions_of(clause).len());
    let holding = usable.map_or(conditions.clone(), conditions_of);
    for addition in additions {
        check_hidden(text, data, &(start..end), &holding, &addition.class)?;
    }
    let clause = ["deriving", strategy.word(), &items.alone()].join(" ").replace("  ", " ");
    if let Some(usable) = usable {
        lists::append(text, splices, &usable.list, &items)?;
    } else if text.has_directive(&(start..end)) {
        for addition in additions {
            let new = New::of(addition.standalone.clone());
            body.add(splices, seen, &conditions, &new, Spacing::AmongDerivings);
        }
    } else if text.token_after(seen).is_some_and(|next| next.start < text.line_end(end)) {
        splices.insert(text.place(&data.range)?.end, format!(" {clause}"));
    } else {
        splices.insert(end, format!("\n{margin}  {clause}"));
    }
    Ok(())
}
