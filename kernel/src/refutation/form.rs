//! The form `∀x…. A ⇒ M`, which both a refutation and a theorem by Cases have.

use crate::error::Result;
use crate::formula::{Formulas, Id};
use crate::limits::Work;
use corec_certs::Node;

/// The parts are as they stand under the quantifiers.
pub struct Conditional {
    pub quantifiers: usize,
    pub atom: Id,
    pub consequence: Id,
}

/// `None` if `formula` has another form.
pub fn conditional(
    formulas: &Formulas,
    work: &mut Work,
    formula: Id,
) -> Result<Option<Conditional>> {
    let (quantifiers, body) = strip(formulas, work, formula)?;
    Ok(match formulas.node(body) {
        Node::Implies(atom, consequence) if is_atom(formulas, atom) => {
            Some(Conditional { quantifiers, atom, consequence })
        }
        _ => None,
    })
}

/// The number of leading quantifiers, and what is under them.
pub fn strip(formulas: &Formulas, work: &mut Work, mut formula: Id) -> Result<(usize, Id)> {
    let mut count = 0;
    while let Node::Forall(body) = formulas.node(formula) {
        work.spend()?;
        count += 1;
        formula = body;
    }
    Ok((count, formula))
}

pub fn is_atom(formulas: &Formulas, formula: Id) -> bool {
    matches!(formulas.node(formula), Node::Const(_) | Node::App(..))
}
