//! Where things stand in the source. Core has no lines, so they are found again by their names.

use super::tokens::{unqualified, without_unique};
use crate::base::Span;
use crate::haskell::project::{ModuleId, Project};
use crate::haskell::source::applied_name;
use crate::haskell::source::tokens::{Lexeme, Token, tokens};
use foldhash::HashMap;

#[derive(Default)]
pub struct Places<'a> {
    /// Whether the user has a variable called `df` or `irred`, as GHC calls some evidence.
    pub has_namesakes: bool,
    start: Span,
    /// The first line that each word starts.
    definitions: HashMap<&'a str, Span>,
    /// The instances that are written or derived, by their classes.
    instances: HashMap<&'a str, Vec<PlacedInstance<'a>>>,
}

pub struct PlacedInstance<'a> {
    /// The names in its head.
    names: Vec<&'a str>,
    pub span: Span,
    /// What a message calls it.
    pub text: String,
}

/// The names of types in `head`, and the brackets of its lists and tuples.
fn names<'a>(head: &[Token<'a>]) -> Vec<&'a str> {
    let name = |token: &Token<'a>| match token.kind {
        Lexeme::Constructor | Lexeme::Operator => Some(unqualified(token.text)),
        _ if token.text == "[" => Some("["),
        _ => (token.text == ",").then_some("("),
    };
    head.iter().filter_map(name).collect()
}

impl<'a> Places<'a> {
    pub fn new(project: &'a Project, module: ModuleId) -> Self {
        let file = &project.files[module];
        let mut definitions = HashMap::default();
        let at = |offset: usize| Span {
            start: file.span.start + offset as u32,
            end: file.span.start + offset as u32,
        };
        let mut offset = 0;
        for line in project.sources.text(file.span).split_inclusive('\n') {
            let word = line
                .strip_prefix("> ")
                .unwrap_or(line)
                .split([' ', ',', '\n'])
                .next()
                .unwrap_or_default();
            definitions.entry(word.trim_matches(['(', ')'])).or_insert(at(offset));
            offset += line.len();
        }
        let mut instances = HashMap::<_, Vec<_>>::default();
        let mut add = |head: &'a str, subject: Option<&'a str>, span: Span, text: String| {
            let head = Vec::from_iter(tokens(head));
            let names = names(&head).into_iter().chain(subject).collect();
            let class = unqualified(applied_name(&head));
            instances.entry(class).or_default().push(PlacedInstance { names, span, text });
        };
        let text = |span| {
            crate::base::abridge(
                &Vec::from_iter(project.sources.text(span).split_whitespace()).join(" "),
                200,
            )
        };
        for instance in &file.module.instances {
            let written = format!("instance {}", text(instance.signature.span));
            add(&instance.head, None, instance.extent.span, written);
        }
        for data in &file.module.data {
            for class in data.clauses.iter().flat_map(|clause| &clause.classes) {
                let written = format!("deriving {} of {}", text(class.span), data.name);
                let name = &file.preprocessed.text[class.range.clone()];
                add(name, Some(&data.name), class.span, written);
            }
        }
        let mut words = file.preprocessed.text.split(|c: char| !c.is_alphanumeric() && c != '_');
        let has_namesakes =
            words.any(|word| ["df", "irred"].contains(&word.split('_').next().unwrap_or_default()));
        Places { has_namesakes, start: at(0), definitions, instances }
    }

    /// The place of a top-level definition, or if that is not found, the start of the file.
    pub fn of_definition(&self, name: &str) -> Span {
        let name = unqualified(name);
        let found =
            self.definitions.get(name).or_else(|| self.definitions.get(without_unique(name)?));
        found.copied().unwrap_or(self.start)
    }

    /// The instance whose head has most in common with these words of Core.
    pub fn of_instance(&self, words: &[&str]) -> Option<&PlacedInstance<'a>> {
        let candidates = words.iter().find_map(|&word| self.instances.get(word))?;
        let likeness = |names: &[&str]| {
            names.iter().map(|name| if words.contains(name) { 2 } else { -1 }).sum::<i64>()
        };
        candidates.iter().rev().max_by_key(|candidate| likeness(&candidate.names))
    }
}
