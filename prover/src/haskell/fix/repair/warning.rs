//! Switches off a warning that `-Werror` makes fatal, if it is about a line of the patch.

use super::Repair;
use crate::base::Span;
use crate::haskell::fix::edit::Edit;

/// These say that the patch is wrong, and not that it is out of style.
const SERIOUS: [&str; 3] = ["missing-methods", "deriving-defaults", "inaccessible-code"];

pub fn silence(name: &str, place: Span) -> Option<Repair> {
    let is_flag = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
    (is_flag && !SERIOUS.contains(&name)).then(|| Repair {
        place,
        summary: format!("switch off -W{name}, which -Werror makes fatal for a new line"),
        edits: vec![Edit::Flag(format!("-Wno-{name}"))],
        claims: Vec::new(),
    })
}
