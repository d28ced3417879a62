//! From bytes to a `Problem`. Tokens are read with nom. Nested constructs are parsed with explicit
//! stacks, so input a million brackets deep is ordinary.

mod declaration;
mod formula;
mod habits;
mod lexer;
mod operators;
mod parser;
mod proof;
mod slips;
mod term;

pub use declaration::parse_file;
pub use formula::Written;
pub use lexer::{Kind, Lexer, Token};
pub use parser::Parser;
