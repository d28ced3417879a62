//! Splits a block into its declarations, by indentation or by braces and semicolons.

use super::tokens::{Lexeme, Token, find, first_group, starts_with};

/// After one of these, a semicolon may belong to an inner block.
const OPENERS: [&str; 6] = ["where", "let", "do", "mdo", "of", "case"];
/// These end any inner block.
const TOP_LEVEL: [&str; 4] = ["import", "class", "instance", "deriving"];

/// The declarations after the `where` of `declaration`.
pub fn members<'t, 'a>(text: &str, declaration: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    let block = find(declaration, &["where"]).map(|at| &declaration[at + 1..]);
    declarations(text, block.unwrap_or_default())
}

/// The block that starts with the first of `rest`. It ends where a line starts further left, at
/// a bracket that it has not opened, or at the `in` of its `let`.
pub fn block<'t, 'a>(text: &str, rest: &'t [Token<'a>]) -> &'t [Token<'a>] {
    if starts_with(rest, &["{"]) {
        return first_group(rest);
    }
    let mut brackets = 0;
    let mut lets = 0;
    for (at, token) in rest.iter().enumerate() {
        brackets += i64::from(token.kind == Lexeme::Open) - i64::from(token.kind == Lexeme::Close);
        lets += i64::from(token.text == "let") - i64::from(token.text == "in");
        let starts_line = at > 0 && text[rest[at - 1].end..token.start].contains('\n');
        if brackets < 0 || lets < 0 || (starts_line && token.column < rest[0].column) {
            return &rest[..at];
        }
    }
    rest
}

/// `block` is what follows a `where`, in `text`. No declaration is empty.
pub fn declarations<'t, 'a>(text: &str, mut block: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    let mut margin = block.first().map_or(0, |first| first.column);
    if starts_with(block, &["{"]) {
        let group = first_group(block);
        block = group.get(1..group.len() - 1).unwrap_or_default();
        margin = 0;
    }
    let mut found = Vec::new();
    let mut start = 0;
    let mut open = Vec::new();
    let mut has_inner_block = false;
    for (at, token) in block.iter().enumerate() {
        let starts_line = at > 0 && text[block[at - 1].end..token.start].contains('\n');
        let continues = token.kind == Lexeme::Close || token.text == "where";
        let is_at_margin = starts_line && token.column <= margin && !continues;
        let is_separator = token.text == ";"
            && open.is_empty()
            && (!has_inner_block || starts_line || starts_with(&block[at + 1..], &TOP_LEVEL));
        if is_separator || (is_at_margin && open.last() != Some(&"{")) {
            found.push(&block[start..at]);
            start = at + usize::from(is_separator);
            open.clear();
            has_inner_block = false;
        }
        match token.kind {
            Lexeme::Open => open.push(token.text),
            Lexeme::Close => drop(open.pop()),
            _ if open.is_empty() && OPENERS.contains(&token.text) => {
                has_inner_block = !starts_with(&block[at + 1..], &["{"]);
            }
            _ => {}
        }
    }
    found.push(&block[start..]);
    found.retain(|declaration| !declaration.is_empty());
    found
}

#[cfg(test)]
mod tests {
    use super::super::tokens::{joined, tokens};

    fn split(text: &str) -> Vec<String> {
        let block = Vec::from_iter(tokens(text));
        super::declarations(text, &block).into_iter().map(joined).collect()
    }

    #[test]
    fn a_declaration_starts_at_the_margin_unless_a_brace_is_open() {
        assert_eq!(split("\tdata A = A {\n        a :: B }\n        b = 1"), {
            ["data A = A { a :: B }", "b = 1"]
        });
    }

    #[test]
    fn a_semicolon_parts_declarations_unless_an_inner_block_has_it() {
        assert_eq!(split("a = 1; b = do c; d; instance C"), ["a = 1", "b = do c; d", "instance C"]);
        assert_eq!(split("{ a = do b\n; c = 1\n+ 2 }"), ["a = do b", "c = 1 + 2"]);
    }
}
