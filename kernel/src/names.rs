//! The names of a certificate, which are distinct identifiers.

use crate::error::{Code, Result, ensure};
use crate::limits::within;

pub struct Names {
    /// Each name, ended by a line feed.
    text: String,
    /// Where each name starts in `text`, and last where the text ends.
    starts: Vec<u32>,
}

impl Names {
    /// Ascending order makes the names distinct, with no hashing.
    pub fn new(text: String) -> Result<Self> {
        within(text.len(), u32::MAX as usize, Code::LimitBytes)?;
        let mut starts = vec![0];
        let mut before = None;
        for (index, line) in text.split_inclusive(['\n']).enumerate() {
            let name = line.strip_suffix('\n');
            let is_valid = name.is_some_and(is_identifier);
            ensure!(is_valid, BadName, "name {index} is not an identifier and a line feed");
            ensure!(before < name, Duplicate, "name {index} is not after the one before it");
            let length = u32::try_from(line.len()).expect("the whole text fits");
            starts.push(starts[index] + length);
            before = name;
        }
        Ok(Names { text, starts })
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn get(&self, name: u32) -> &str {
        let start = self.starts[name as usize] as usize;
        let next = self.starts[name as usize + 1] as usize;
        &self.text[start..next - 1]
    }
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(starts_identifier) && name.chars().all(continues_identifier)
}

pub fn starts_identifier(letter: char) -> bool {
    letter.is_alphabetic() || letter == '_'
}

pub fn continues_identifier(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '\''
}
