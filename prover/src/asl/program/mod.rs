//! The functional language of the paper's appendix: type class programs whose dictionaries are
//! checked evidence.
//!
//! `declare` checks data types, classes and instances. `resolve` binds names, and `infer` finds
//! types; `constraints` turns what that needs into goals. Once those are proved, `compile` joins
//! the program with the evidence in the certificate, and `machine` runs it.

mod compile;
mod constraints;
mod declare;
mod expression;
mod heap;
mod infer;
mod machine;
mod resolve;
mod rigid;
mod syntax;

pub use machine::{MAX_STEPS, Machine};

use crate::asl::read::parse_file;
use crate::base::{Fault, Source};
use crate::logic::{Problem, Typing};
use syntax::Program;

/// A program that is well typed if its goals are proved.
pub struct Elaborated {
    pub program: Program,
    declarations: declare::Declarations,
    names: resolve::Resolved,
    dictionaries: constraints::Dictionaries,
    /// The type of each top-level definition.
    pub types: Vec<Typing>,
}

/// Reads a file of the logic, which may have a program in it.
pub fn read(source: &Source) -> Result<(Problem, Option<Elaborated>), Fault> {
    let mut program = Program::default();
    let mut problem = parse_file(source, |parser| program.parse_declaration(parser))?;
    let elaborated = (!program.is_empty()).then(|| elaborate(&mut problem, program)).transpose()?;
    Ok((problem, elaborated))
}

/// Type checks `program`, and adds a goal to `problem` for each of its constraints.
fn elaborate(problem: &mut Problem, program: Program) -> Result<Elaborated, Fault> {
    let declarations = declare::declare(problem, &program)?;
    let names = resolve::resolve(&problem.store, &program, &declarations)?;
    let (types, dictionaries) = infer::infer(problem, &program, &declarations, &names)?;
    Ok(Elaborated { program, declarations, names, dictionaries, types })
}
