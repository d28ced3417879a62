//! A pin: a statement that someone has reviewed, with comments.

mod compare;
mod encoding;
mod lines;

use crate::error::{Code, Error, Result};
use crate::print::{ABRIDGED, abridge};
use crate::statement::Declaration;
use std::io::{self, Read};

/// A pinned statement, read once for any number of certificates. It takes no more memory than its
/// declarations do as text.
///
/// ```
/// # let mut builder = corec_certs::Builder::default();
/// # let p = builder.constant("P");
/// # let k = builder.axiom("k", p);
/// # let goal = builder.theorem("p", p, 0, &[corec_certs::Step::Axiom(k)]);
/// # let bytes = builder.finish(&[goal]).encode();
/// use corec_kernel::{Limits, Pin, check};
///
/// let pin = Pin::read("-- Reviewed.\naxiom k : P\nlemma p : P\n".as_bytes())??;
/// pin.expect_covers(&check(&bytes, Limits::for_size(bytes.len()))?)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pin {
    /// The lines of the file, with each comment left empty.
    text: String,
}

impl Pin {
    /// Reads `source` to its end. The outer error is the source's own. The inner one names a line
    /// that is not empty, a whole-line `--` comment, or of the form that the kernel prints.
    pub fn read(source: impl Read) -> io::Result<std::result::Result<Pin, Error>> {
        encoding::read(source).map(Pin::from_file)
    }

    fn from_bytes(pinned: &[u8]) -> Result<Pin> {
        Pin::read(pinned).expect("reading a slice cannot fail")
    }

    /// Moves each declaration up over the comments before it, so that nothing is held twice.
    fn from_file(mut file: Vec<u8>) -> Result<Pin> {
        let line_end = if file.contains(&b'\n') { b'\n' } else { b'\r' };
        file.reserve_exact(1);
        file.push(line_end);
        let mut start = 0;
        let mut kept = 0;
        let mut number = 0_usize;
        while let Some(length) = file[start..].iter().position(|&byte| byte == line_end) {
            number += 1;
            let line = without_trailing_blanks(&file[start..start + length]);
            if lines::is_declaration(line).map_err(|cause| refusal(number, line, &cause))? {
                let declaration = start..start + line.len();
                file.copy_within(declaration.clone(), kept);
                kept += declaration.len();
            }
            file[kept] = b'\n';
            kept += 1;
            start += length + 1;
        }
        file.truncate(kept);
        file.shrink_to_fit();
        Ok(Pin { text: String::from_utf8(file).expect("declarations are ASCII") })
    }

    /// Each with the number of its line.
    fn declarations(&self) -> impl Iterator<Item = (usize, Declaration<'_>)> {
        let numbered = (1..).zip(self.text.lines());
        numbered.filter_map(|(number, line)| Some((number, Declaration::split(line)?)))
    }
}

/// Carriage returns belong to the line's end only if they come last.
fn without_trailing_blanks(mut line: &[u8]) -> &[u8] {
    while let [rest @ .., b'\r'] = line {
        line = rest;
    }
    while let [rest @ .., b' ' | b'\t'] = line {
        line = rest;
    }
    line
}

fn refusal(number: usize, line: &[u8], cause: &str) -> Error {
    let start = String::from_iter(encoding::letters(line).take(2 * ABRIDGED));
    let shown = abridge(&start);
    Code::OtherStatement.because(format!("line {number} of the pin is refused: {cause}\n  {shown}"))
}
