//! Imports the constructors of a type, which GHC needs in scope to derive for it or to coerce it.

use super::{Blocked, MODULE, Planner};
use crate::haskell::facts::syntax::{Constructor, Entity, Name, Space, TypeDefinition};
use crate::haskell::fix::edit::Edit;
use crate::haskell::source::outline::Import;
use crate::haskell::source::tokens::{Token, find, inside, split, tokens};
use std::ops::Range;

/// The constructors of `subject`, as entities.
pub fn entities(subject: &Entity, constructors: &[Constructor]) -> Vec<Entity> {
    let name = |constructor: &Constructor| Name::new(&subject.name.qualifier, &constructor.name);
    constructors.iter().map(|it| Entity { name: name(it), space: Space::Values }).collect()
}

/// Where the list of `import` has `name` alone.
fn listed(text: &str, import: &Import, name: &str) -> Option<Range<usize>> {
    let start = import.extent.range.start;
    let all = Vec::from_iter(tokens(&text[import.extent.range.clone()]));
    let list = inside(&all[find(&all, &["(", "hiding"])?..], "(")?;
    let is_it = |item: &&[Token]| item.len() == 1 && item[0].text == name;
    let found = split(list, ",").into_iter().find(is_it)?[0];
    Some(start + found.start..start + found.end)
}

impl Planner<'_, '_> {
    /// `printed` is the name of the type, as GHC's message has it.
    pub fn import_constructors(&mut self, printed: &str) {
        let found = self.facts.read_type(MODULE, printed).head().cloned();
        let edit = found.as_ref().and_then(|subject| self.constructor_import(subject));
        let file = &self.project.files[MODULE];
        match (found, edit) {
            (Some(subject), Some(edit)) => {
                let summary = format!("import the constructors of {}", subject.name.text);
                self.propose(file.span, summary, Ok(vec![edit]), Vec::new());
            }
            _ => self.blocked.push(Blocked::Unrelated),
        }
    }

    /// `None` if no module exports them: a type that is abstract stays so.
    fn constructor_import(&mut self, subject: &Entity) -> Option<Edit> {
        let Some(TypeDefinition::Data(data)) = self.facts.listing(subject)?.definition.clone()
        else {
            return None;
        };
        let constructors = data.constructors.as_ref()?;
        let all = entities(subject, constructors);
        let hidden = all.iter().find(|it| self.facts.name_in(MODULE, it).is_none())?;
        let file = &self.project.files[MODULE];
        let text = &file.preprocessed.text;
        let fields = constructors.iter().flat_map(|it| &it.fields).map(|field| &field.label);
        let mut names = Vec::from_iter(fields.filter(|label| label.parse::<usize>().is_err()));
        names.extend(all.iter().map(|it| &it.name.text).filter(|it| **it != subject.name.text));
        let may_clash = tokens(text).any(|token| names.iter().any(|name| *name == token.text))
            || self.facts.resolve(MODULE, &Name::plain(&hidden.name.text), Space::Values).is_some();
        if !may_clash {
            for import in &file.module.imports {
                if let Some(token) = listed(text, import, &subject.name.text)
                    && self.facts.is_exported(&Name::new(&import.module, &hidden.name.text), hidden)
                {
                    return Some(Edit::InsertAfter { token, text: " (..)".into() });
                }
            }
        }
        let from = self.facts.exporter(hidden)?;
        let bare = Name::plain(&subject.name.text).prefix();
        Some(Edit::Import(format!("import qualified {from} ({bare} (..))")))
    }
}
