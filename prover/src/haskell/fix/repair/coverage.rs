//! An instance such as `MonadState s (T m)` breaks the dependency of its class, unless its context
//! determines `s`. GHC names no constraint then, so it is given the usual one, `MonadState s m`.

use super::{Blocked, MODULE, Planner};
use crate::base::Error;
use crate::haskell::facts::syntax::Type;
use indexmap::IndexSet;

/// `C s m` for `C s (T m)`.
fn for_inner_type(head: &Type) -> Option<Type> {
    let (class, mut arguments) = head.spine();
    let inner = *arguments.pop()?.arguments().last()?;
    inner.variable()?;
    arguments.push(inner);
    Some(Type::applied(class.clone(), arguments.into_iter().cloned().collect()))
}

impl Planner<'_, '_> {
    /// For the instance at `offset`.
    pub fn cover(&mut self, offset: usize) -> Result<(), Error> {
        if let Some(binder) = self.binders(MODULE).around(offset).binders.first() {
            let head = self.facts.read_type(MODULE, &binder.name).without_kinds();
            let needed = Vec::from_iter(for_inner_type(&head));
            if self.extend_context(MODULE, binder, &needed, &IndexSet::new())? {
                return Ok(());
            }
        }
        self.blocked.push(Blocked::Unrelated);
        Ok(())
    }
}
