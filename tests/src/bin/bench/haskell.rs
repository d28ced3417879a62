//! What a goal about a Haskell package costs, beside GHC's own type check of its modules.

use crate::measure::{job, side_by_side};
use crate::{Bench, PATIENT, header, ratio, right, row};
use std::io::{self, Write};

/// The types of each module.
const TYPES: usize = 10;

/// Its types hold those of the module before, so a goal about the last reaches all.
fn write_module(number: usize, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "module M{number} where\nimport Data.Map (Map)")?;
    let mut inner = String::from("Maybe");
    if let Some(before) = number.checked_sub(1) {
        writeln!(out, "import M{before}")?;
        inner = format!("T{before}'{}", TYPES - 1);
    }
    for position in 0..TYPES {
        let name = format!("T{number}'{position}");
        writeln!(out, "data {name} a = {name} a (Map Int ({inner} a)) deriving (Eq, Ord, Show)")?;
        writeln!(out, "first{name} :: Show a => {name} a -> String")?;
        writeln!(out, "first{name} ({name} a rest) = show a ++ concatMap show rest")?;
        inner = name;
    }
    Ok(())
}

impl Bench {
    pub fn haskell(&self) -> io::Result<()> {
        header(&["modules", "GHC", "one goal", "goal ÷ GHC"]);
        for count in [1, 10, 50] {
            let names = Vec::from_iter((0..count).map(|number| format!("M{number}")));
            for (number, name) in names.iter().enumerate() {
                self.write(&format!("{name}.hs"), |out| write_module(number, out))?;
            }
            self.write("chain.cabal", |out| {
                writeln!(out, "cabal-version: 2.4\nname: chain\nversion: 1\nlibrary")?;
                writeln!(out, "  exposed-modules: {}", names.join(", "))?;
                writeln!(out, "  build-depends: base, containers")
            })?;
            let last = format!("M{}.hs", count - 1);
            let goal = format!("Ord (T{}'{} Int)", count - 1, TYPES - 1);
            let jobs = [
                job("GHC", &["ghc", "-fno-code", &last], "Compiling"),
                job("prover", &[&self.prover, "prove", &last, "--goal", &goal], "proved"),
            ];
            let results = side_by_side(&self.folder, &jobs, PATIENT)?;
            let Some(ghc) = results[0].seconds() else { return Ok(()) };
            let own = right(results[1])?;
            row([
                count.to_string(),
                results[0].cell(),
                own.cell(),
                ratio(own.seconds(), Some(ghc)),
            ]);
        }
        std::fs::remove_file(self.folder.join("chain.cabal"))
    }
}
