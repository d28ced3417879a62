//! The constraints that a module asks GHC to solve. An error names only one that lies deep below
//! them, so they are read off GHC's trace of its solver: the lines `… [WD] name {0}:: constraint`.

use crate::base::Error;
use crate::haskell::axioms::{Translation, TranslationMode, Translator};
use crate::haskell::facts::Facts;
use crate::haskell::facts::syntax::Type;
use crate::haskell::project::compile::compile;
use crate::haskell::project::{ModuleId, Project};
use crate::logic::{Term, Terms};
use indexmap::IndexSet;

/// Only the last so many are looked at. GHC stops at the one that overflows.
const MOST: usize = 400;
const LONGEST: usize = 20_000;

/// As GHC prints them, the latest first. Their variables have unique names, which tell which
/// givens belong to which.
#[derive(Default)]
pub struct Roots {
    pub wanted: Vec<String>,
    given: Vec<String>,
}

/// A constraint that GHC has to solve, and the givens that share its variables.
pub struct RootConstraint {
    pub atom: Term,
    pub givens: Terms,
}

fn latest(all: Vec<String>) -> Vec<String> {
    IndexSet::<String>::from_iter(all.into_iter().rev()).into_iter().take(MOST).collect()
}

impl Roots {
    /// The copy of `project` has been prepared.
    pub fn trace(project: &Project, module: ModuleId) -> Result<Roots, Error> {
        let mut roots = Roots::default();
        let mut flags = vec!["-ddump-cs-trace", "-dppr-cols=1000000"];
        flags.extend(project.tool().version.tick_flag());
        compile(project, &[module], &flags, |line| {
            if let Some((before, constraint)) = line.split_once(" {0}:: ")
                && line.len() < LONGEST
            {
                let side =
                    if before.contains("[G]") { &mut roots.given } else { &mut roots.wanted };
                side.push(without_marks(constraint));
            }
        })?;
        Ok(Roots { wanted: latest(roots.wanted), given: latest(roots.given) })
    }

    pub fn translate(
        &self,
        facts: &mut Facts,
        module: ModuleId,
    ) -> Result<(Translation, Vec<RootConstraint>), Error> {
        let mut read =
            |texts: &[String]| Vec::from_iter(texts.iter().map(|it| facts.read_type(module, it)));
        let wanted = read(&self.wanted);
        let given = read(&self.given);
        let mut translator = Translator::new(facts, TranslationMode::FindingLemmas);
        let mut found = Vec::new();
        for constraint in &wanted {
            let Ok(asked) = translator.constraint(constraint) else { continue };
            let is_near = |it: &&Type| {
                asked.variables.names.iter().any(|own| it.free_variables().contains(&**own))
            };
            let mut givens = Terms::new();
            for near in given.iter().filter(is_near) {
                givens.extend(translator.given(near, asked.variables.clone()).unwrap_or_default());
            }
            found.extend(
                asked.formulas.iter().map(|&atom| RootConstraint { atom, givens: givens.clone() }),
            );
        }
        let translation = translator.finish()?;
        found.retain(|root| translation.problem.store.is_atom(root.atom));
        Ok((translation, found))
    }
}

/// Takes the `[sk:1]` off each variable.
fn without_marks(constraint: &str) -> String {
    let mut text = String::new();
    let mut rest = constraint;
    while let Some((before, after)) = rest.split_once('[') {
        text += before;
        rest = match after.split_once(']') {
            Some((mark, after))
                if before.ends_with(char::is_alphanumeric) && mark.contains(':') =>
            {
                after
            }
            _ => {
                text.push('[');
                after
            }
        };
    }
    text + rest
}

#[cfg(test)]
mod tests {
    #[test]
    fn marks_of_variables_go_and_lists_stay() {
        assert_eq!(super::without_marks("Eq (f_a1[sk:1] [a_a2[tau:2]])"), "Eq (f_a1 [a_a2])");
    }
}
