//! The pragmas at the start of a module, and the extensions that they switch on.

use super::tokens::{Lexeme, Token, tokens};

/// Those before the first word of `text`. Lines of CPP are skipped.
pub fn header_pragmas(text: &str) -> impl Iterator<Item = Token<'_>> {
    let code = tokens(text).filter(|token| token.kind != Lexeme::Directive);
    code.take_while(|token| token.kind == Lexeme::Pragma)
}

/// The words of a pragma, the first of which is its name.
pub fn words<'a>(pragma: &Token<'a>) -> impl Iterator<Item = &'a str> + use<'a> {
    let inner = pragma.text.trim_start_matches("{-#").trim_end_matches("#-}");
    inner.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty())
}

/// Whether `token` is a pragma with one of these names.
pub fn is_pragma(token: &Token, names: &[&str]) -> bool {
    let is_named = |word: &str| names.iter().any(|name| word.eq_ignore_ascii_case(name));
    token.kind == Lexeme::Pragma && words(token).next().is_some_and(is_named)
}

/// The extension that a flag switches on or off. `-F` counts as one.
pub fn extension(flag: &str) -> Option<&str> {
    match flag {
        "-cpp" => Some("CPP"),
        "-F" => Some(flag),
        _ => flag.strip_prefix("-X"),
    }
}

/// The flag that turns on the extension `name`.
pub fn extension_flag(name: &str) -> String {
    if name == "-F" { name.into() } else { format!("-X{name}") }
}

/// The extensions that the pragmas of `text` switch on or off.
pub fn extensions(text: &str) -> Vec<String> {
    let mut found = Vec::new();
    for pragma in header_pragmas(text) {
        if is_pragma(&pragma, &["LANGUAGE"]) {
            let names = tokens(&pragma.text[3..]).filter(|name| name.kind == Lexeme::Constructor);
            let names = names.filter(|name| !name.text.eq_ignore_ascii_case("LANGUAGE"));
            found.extend(names.map(|name| name.text.trim_end_matches('#').to_owned()));
        } else {
            found.extend(words(&pragma).filter_map(extension).map(String::from));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    #[test]
    fn extensions_come_from_the_header_alone() {
        let text = "{-# language A,B#-}\n#if 1\n{-# OPTIONS_GHC -Wall -XC -cpp #-}\nmodule M \
                    where\n{-# LANGUAGE D #-}";
        assert_eq!(super::extensions(text), ["A", "B", "C", "CPP"]);
    }
}
