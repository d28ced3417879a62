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
pub use formula::WrittenFormula;
pub use lexer::{Lexer, Token, TokenKind};
pub use parser::{Named, Parser};
