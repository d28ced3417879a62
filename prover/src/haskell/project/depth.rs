//! GHC's limit on the depth of its search. Where types double at each step, GHC hangs long before
//! its own limit. So a module starts with a low one, which is raised while its types grow slowly.

use super::messages::Complaint;

const FIRST: u32 = 20;
const SECOND: u32 = 30;
/// An overflow with a longer message is about types that grow too fast for more depth.
const LONGEST_OVERFLOW: usize = 100_000;

#[derive(Clone)]
pub struct Depth {
    pub limit: u32,
    /// The size of the message that the limit before has given.
    last_size: Option<usize>,
}

impl Default for Depth {
    fn default() -> Self {
        Depth { limit: FIRST, last_size: None }
    }
}

impl Depth {
    /// After `overflow`, raises the limit to at most `most`. Returns whether that is worth a try.
    pub fn climb(&mut self, overflow: &Complaint, most: u32) -> bool {
        if self.last_size.is_none() {
            self.limit = self.limit.min(most);
        }
        let grows_slowly = self.last_size.is_none_or(|last| overflow.size < 3 * last);
        let can = self.limit < most && grows_slowly && overflow.size < LONGEST_OVERFLOW;
        if can {
            self.limit = most.min(if self.limit < SECOND { SECOND } else { 2 * self.limit });
            self.last_size = Some(overflow.size);
        }
        can
    }
}
