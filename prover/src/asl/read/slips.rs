//! Warnings for slips of the pen that are valid source, and can turn a false goal true.

use super::{Named, Parser, WrittenFormula};
use crate::base::Span;
use crate::logic::{Symbol, Term};

/// A misspelt class is compared with at most this many others.
const MOST_COMPARED: usize = 2000;
/// A report shows no more warnings than this.
const MOST_WARNED: usize = 20;

/// A class that `inductive` names.
pub(super) struct InductiveMark {
    pub name: Symbol,
    pub class: Term,
    pub span: Span,
}

impl Parser<'_> {
    /// `axiom Send u8` says that everything is in `Send`. A variable that occurs once binds nothing
    /// together, so whoever gives it a whole word has probably meant a constant.
    pub(super) fn warn_of_lone_words(&mut self, axiom: &WrittenFormula) {
        for (&Named { symbol, span }, &is_repeated) in axiom.free.iter().zip(&axiom.is_repeated) {
            let name = self.problem.store.names.text(symbol);
            if is_repeated || !is_word(name, axiom.free.len()) {
                continue;
            }
            let name = self.problem.store.show_name(symbol);
            let first = name.chars().take(1).flat_map(char::to_uppercase);
            let capital = String::from_iter(first.chain(name.chars().skip(1)));
            let question = if capital.starts_with(char::is_uppercase) {
                format!("did you mean `{capital}`? If not,")
            } else {
                "a constant starts with a capital. If you mean a variable,".into()
            };
            let message = format!(
                "`{name}` is a variable, so this is about every type; {question} write `_{name}`"
            );
            self.problem.warn(span, message);
        }
    }

    /// `inductive Clon` leaves the cycles of `Clone` open. A class that is only assumed has no
    /// axiom either, but is no slip.
    pub(super) fn warn_of_idle_marks(&mut self) {
        if self.marks.is_empty() {
            return;
        }
        let concluded = self.problem.concluded_classes();
        let marks = std::mem::take(&mut self.marks);
        let is_idle = |mark: &InductiveMark| {
            !self.classes.contains(&mark.name) && !concluded.contains(&mark.class)
        };
        let idle = Vec::from_iter(marks.into_iter().filter(is_idle).take(MOST_WARNED));
        for InductiveMark { class, span, .. } in idle {
            let store = &self.problem.store;
            let name = store.show(class);
            let others = concluded.iter().take(MOST_COMPARED).map(|&other| store.show(other));
            let guess = match nearest(&name, others) {
                Some(other) => format!("; did you mean `{other}`?"),
                None => String::new(),
            };
            let message = format!("no axiom has the class `{name}`, so this marks nothing{guess}");
            self.problem.warn(span, message);
        }
    }
}

/// Whether `name` is more than a letter, as against `a`, `a'` and `_any`. Neither is `a2`, in an
/// axiom that has variables enough for that to count them.
fn is_word(name: &str, variables: usize) -> bool {
    let mut letters = name.trim_end_matches('\'').chars();
    let is_marked = letters.next() == Some('_');
    let rest = letters.as_str();
    let is_numbered = rest.parse().is_ok_and(|number: usize| number <= variables);
    !is_marked && !rest.is_empty() && !is_numbered
}

/// The one of `others` that is fewest slips from `name`, if that is at most two.
fn nearest(name: &str, others: impl Iterator<Item = String>) -> Option<String> {
    let name = name.to_lowercase();
    let comparable = others.filter(|other| other.len().abs_diff(name.len()) <= 2);
    let distances =
        comparable.map(|other| (strsim::osa_distance(&name, &other.to_lowercase()), other));
    distances.min().filter(|&(distance, _)| distance <= 2).map(|(_, other)| other)
}
