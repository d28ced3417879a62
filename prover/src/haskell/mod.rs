//! Haskell modules. `docs/haskell.md` says what is translated, and how. The steps are:
//!
//! 1. `project` asks cabal for the flags, and finds the user's modules.
//! 2. `source` reads where their declarations stand.
//! 3. `facts` has GHCi load them, and asks it about types, classes and instances.
//! 4. `axioms` makes a problem of the facts that the goals reach.
//!
//! `goals` solves that problem, and `fix` edits the modules until GHC accepts them. `audit` reads
//! the dictionaries that GHC builds. For all of them, `ghc` is the one way to run GHC and cabal.

pub mod audit;
pub mod axioms;
pub mod facts;
pub mod fix;
pub mod ghc;
pub mod goals;
pub mod project;
pub mod source;
