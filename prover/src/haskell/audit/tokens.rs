//! The tokens of GHC's dump of Core, with each bracket paired.

use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    /// The column, from 0, if it starts its line.
    pub indent: Option<u32>,
    /// The token after it, or after the bracket that closes it.
    pub after: usize,
}

pub struct CoreTokens<'a>(Vec<Token<'a>>);

const OPENERS: [&str; 5] = ["(", "[", "{", "'(", "'["];

/// The length of the token at the start of `rest`.
fn length(rest: &str) -> usize {
    let bytes = rest.as_bytes();
    let quoted = |quote| {
        let mut at = 1;
        while at < bytes.len() && bytes[at] != quote {
            // After a line break, a string goes on past a gap that has a backslash at each end.
            let gap = bytes[at + 1..].iter().take_while(|it| it.is_ascii_whitespace());
            at += if bytes[at] == b'\\' { 2 + gap.count() } else { 1 };
        }
        rest.ceil_char_boundary(at + 1)
    };
    match bytes {
        [b'"', ..] => quoted(b'"'),
        [b'\'', b'\\', ..] | [b'\'', _, b'\'', ..] => quoted(b'\''),
        [b'\'', b'(' | b'[', ..] => 2,
        [b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b';', ..] => 1,
        [b'@', next, ..] if *next != b' ' => 1,
        _ => word(rest),
    }
}

/// A name that GHC made up may have brackets in it: `$fEq[]`, `$d(%,%)_a1`, `GHC.Tuple.()`.
fn word(rest: &str) -> usize {
    let mut end = 0;
    loop {
        end += rest[end..]
            .find(|c: char| c.is_whitespace() || "()[]{},;".contains(c))
            .unwrap_or(rest.len() - end);
        let (so_far, after) = rest.split_at(end);
        let takes_brackets = so_far.contains('$')
            || so_far.ends_with("C:")
            || (so_far.ends_with('.') && so_far.contains(char::is_uppercase));
        let inner = after.get(1..).unwrap_or_default();
        let filling = inner.len() - inner.trim_start_matches([',', '%', '#', '|']).len();
        match (after.chars().next(), inner[filling..].chars().next()) {
            (Some('('), Some(')')) | (Some('['), Some(']')) if takes_brackets => end += filling + 2,
            _ => return end,
        }
    }
}

impl<'a> CoreTokens<'a> {
    /// `None` if the brackets do not pair.
    pub fn new(dump: &'a str) -> Option<Self> {
        let mut tokens = Vec::<Token>::new();
        let mut open = Vec::new();
        let mut unread = dump;
        loop {
            let rest = unread.trim_start();
            let space = &unread[..unread.len() - rest.len()];
            let line_start = space.rfind('\n').map(|at| at + 1).or(tokens.is_empty().then_some(0));
            let indent = line_start.map(|start| (space.len() - start) as u32);
            if rest.is_empty() {
                break;
            } else if indent.is_some() && rest.starts_with("-- RHS size") {
                unread = &rest[rest.find('\n').unwrap_or(rest.len())..];
                continue;
            }
            let text = &rest[..length(rest)];
            tokens.push(Token { text, indent, after: tokens.len() + 1 });
            if OPENERS.contains(&text) {
                open.push(tokens.len() - 1);
            } else if [")", "]", "}"].contains(&text) {
                let opener = open.pop()?;
                tokens[opener].after = tokens.len();
            }
            unread = &rest[text.len()..];
        }
        open.is_empty().then_some(CoreTokens(tokens))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Past the end there are empty tokens.
    pub fn get(&self, at: usize) -> Token<'a> {
        self.0.get(at).copied().unwrap_or(Token { text: "", indent: Some(0), after: at + 1 })
    }

    pub fn text(&self, at: usize) -> &'a str {
        self.get(at).text
    }

    /// What stands between the bracket at `at` and its partner.
    pub fn inside(&self, at: usize) -> Range<usize> {
        at + 1..(self.get(at).after - 1).max(at + 1)
    }

    /// The tokens of `range` that are in no bracket within it.
    pub fn outermost(&self, range: Range<usize>) -> impl Iterator<Item = usize> + Clone {
        std::iter::successors(Some(range.start), |&at| Some(self.get(at).after))
            .take_while(move |&at| at < range.end)
    }

    pub fn find(&self, range: Range<usize>, text: &str) -> Option<usize> {
        self.outermost(range).find(|&at| self.text(at) == text)
    }

    pub fn split(&self, range: Range<usize>, separator: &str) -> Vec<Range<usize>> {
        let mut parts = Vec::new();
        let mut start = range.start;
        for at in self.outermost(range.clone()).filter(|&at| self.text(at) == separator) {
            parts.push(std::mem::replace(&mut start, at + 1)..at);
        }
        parts.push(start..range.end);
        parts
    }

    /// The bindings `name :: type name = value` of the top level or of a `let`.
    pub fn bindings(&self, range: Range<usize>) -> Vec<PrintedBinding<'a>> {
        let mut found: Vec<PrintedBinding> = Vec::new();
        for at in self.outermost(range.clone()) {
            let token = self.get(at);
            // An operator stands in brackets.
            let name = if token.text == "(" { self.text(at + 1) } else { token.text };
            let next = token.after;
            if token.indent.is_some() && self.text(next) == "::" {
                if let Some(last) = found.last_mut() {
                    last.value.end = last.value.end.min(at);
                }
                found.push(PrintedBinding { name, signature: next + 1..next + 1, value: at..at });
            } else if let Some(last) = found.last_mut() {
                if last.signature.is_empty() && token.indent.is_some() && name == last.name {
                    // A join point has its parameters before the `=`.
                    last.signature.end = at;
                    last.value = next + usize::from(self.text(next) == "=")..range.end;
                } else if token.text == ";" || token.indent == Some(0) {
                    last.value.end = last.value.end.min(at);
                }
            }
        }
        found
    }
}

#[derive(Clone)]
pub struct PrintedBinding<'a> {
    pub name: &'a str,
    pub signature: Range<usize>,
    pub value: Range<usize>,
}

/// Whether the token is a string or a character.
pub fn is_literal(text: &str) -> bool {
    matches!(text.as_bytes(), [b'"', ..] | [b'\'', b'\\', ..] | [b'\'', _, b'\''])
}

/// `name` without the `_a1b` that makes it unique, if it has one.
pub fn without_unique(name: &str) -> Option<&str> {
    name.rsplit_once('_').map(|(stem, _)| stem)
}

/// `name` without its package and its module.
pub fn unqualified(name: &str) -> &str {
    if is_literal(name) {
        return name;
    }
    let mut rest = name.trim_start_matches('\'');
    if let Some((package, after)) = rest.split_once(':')
        && package.starts_with(char::is_alphanumeric)
        && package.chars().all(|c| c.is_alphanumeric() || "-._".contains(c))
        && (package.contains('-') || package.starts_with(char::is_lowercase))
        && after.starts_with(char::is_uppercase)
    {
        rest = after;
    }
    while let Some((module, after)) = rest.split_once('.')
        && module.starts_with(char::is_uppercase)
        && !module.contains([':', '$'])
        && !after.is_empty()
    {
        rest = after;
    }
    rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn made_up_names_and_literals_are_single_tokens() {
        let tokens = CoreTokens::new("(M.$p2(%,%) @[a] $fEq[] '('# \"a)\\\"\"#)").unwrap();
        let texts = Vec::from_iter((0..tokens.len()).map(|at| tokens.text(at)));
        assert_eq!(
            texts,
            ["(", "M.$p2(%,%)", "@", "[", "a", "]", "$fEq[]", "'('", "#", "\"a)\\\"\"", "#", ")"]
        );
        assert_eq!(["base-4.1:A.B.C:Eq", "A.$fEq.:."].map(unqualified), ["C:Eq", "$fEq.:."]);
        assert_eq!(["base:A.$fEq", "'+'"].map(unqualified), ["$fEq", "'+'"]);
    }

    #[test]
    fn a_string_is_one_token_across_its_gaps() {
        let string = "\"a\\n\\\n   \\\\\") -- RHS size\\n\\\n   \\\"";
        let dump = format!("f {string}# '('\ng");
        let tokens = CoreTokens::new(&dump).unwrap();
        let texts = Vec::from_iter((0..tokens.len()).map(|at| tokens.text(at)));
        assert_eq!(texts, ["f", string, "#", "'('", "g"]);
    }
}
