//! Reads a type as GHC prints it. Nested operators are in brackets there, so no fixity is needed.

use super::syntax::{Entity, MOST_NESTED, Name, Space, Type};
use crate::base::abridge;
use crate::haskell::ghc::version::{special_syntax, unspoken_module};
use crate::haskell::source::tokens::*;
use crate::logic::spelling::Literal;

/// `text` is one type, and nothing more.
pub fn parse_type(text: &str) -> Type {
    read(&Vec::from_iter(tokens(text)))
}

/// A part that is not understood is [`Type::Unsupported`].
pub fn read(tokens: &[Token]) -> Type {
    nested(tokens, 0)
}

/// The entity that a name stands for, as GHC prints it with no module in scope.
pub fn entity(token: &str, space: Space) -> Option<Entity> {
    let Name { qualifier, text } = Name::parse(token);
    if let Some(special) =
        special_syntax(&qualifier, &text).or((token == "->").then(|| text.clone()))
    {
        return Some(Entity::built_in(
            &special,
            if special == ":" { Space::Values } else { space },
        ));
    }
    let module = if qualifier.is_empty() { unspoken_module(&text)? } else { &qualifier };
    Some(Entity { name: Name::new(module, &text), space })
}

/// The variables that `forall` binds, and what follows.
pub fn binders<'t, 'a>(tokens: &'t [Token<'a>]) -> (Vec<String>, &'t [Token<'a>]) {
    let dot = if starts_with(tokens, &["forall"]) { find(tokens, &[".", "->"]) } else { None };
    let Some(dot) = dot else {
        return (Vec::new(), tokens);
    };
    let name =
        |group: &[Token]| Some(group.iter().find(|it| it.kind == Lexeme::Variable)?.text.into());
    (groups(&tokens[1..dot]).into_iter().filter_map(name).collect(), &tokens[dot + 1..])
}

/// The arguments of an application, each with the tick or the `@` before it.
pub fn groups<'t, 'a>(mut tokens: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    let mut found = Vec::new();
    while !tokens.is_empty() {
        let marks = tokens.iter().take_while(|token| ["@", "'"].contains(&token.text)).count();
        let (group, rest) = tokens.split_at(marks + first_group(&tokens[marks..]).len());
        found.push(group);
        tokens = rest;
    }
    found
}

/// The position of an operator between two operands, and how many tokens it has.
pub fn infix(tokens: &[Token]) -> Option<(usize, usize)> {
    let is_operator =
        |token: &Token| token.kind == Lexeme::Operator && !["@", "*"].contains(&token.text);
    let (at, token) =
        outermost(tokens).find(|(_, token)| is_operator(token) || token.text == "`")?;
    let tick = usize::from(at > 0 && tokens[at - 1].text == "'");
    let length = if token.text == "`" { 3 } else { 1 };
    (at > tick && at + length < tokens.len()).then_some((at - tick, tick + length))
}

fn built_in(text: &str, space: Space, arguments: Vec<Type>) -> Type {
    Type::applied(Type::Entity(Entity::built_in(text, space)), arguments)
}

fn nested(tokens: &[Token], depth: usize) -> Type {
    if depth == MOST_NESTED {
        return Type::Unsupported(format!("a type that nests more than {MOST_NESTED} deep"));
    }
    try_nested(tokens, depth + 1).unwrap_or_else(|| {
        Type::Unsupported(format!("the type `{}`", abridge(&joined(tokens), 100)))
    })
}

fn try_nested(tokens: &[Token], depth: usize) -> Option<Type> {
    let part = |tokens| nested(tokens, depth);
    let (names, body) = binders(tokens);
    if body.len() < tokens.len() {
        return Some(Type::Forall(names, part(body).into()));
    }
    let tokens = before(tokens, &["::"]);
    if let Some(at) = find(tokens, &["=>", "->"]).filter(|&at| at > 0) {
        let left = part(&tokens[..at]);
        let right = part(&tokens[at + 1..]);
        return Some(match tokens[at].text {
            "=>" => Type::Qualified(left.into(), right.into()),
            _ => built_in("->", Space::Types, vec![left, right]),
        });
    }
    if let Some((at, length)) = infix(tokens) {
        let words = tokens[at..at + length].iter().filter(|token| token.text != "`");
        let operator = atom(&Vec::from_iter(words.copied()), Space::Types, depth)?;
        return Some(Type::applied(
            operator,
            vec![part(&tokens[..at]), part(&tokens[at + length..])],
        ));
    }
    // GHC leaves out the message.
    if tokens.len() == 2 && tokens[1].text == "..." {
        return Some(built_in("TypeError", Space::Types, Vec::new()));
    }
    let mut atoms = groups(tokens).into_iter().map(|group| atom(group, Space::Types, depth));
    Some(Type::applied(atoms.next()??, atoms.collect::<Option<_>>()?))
}

fn atom(group: &[Token], space: Space, depth: usize) -> Option<Type> {
    let (first, rest) = group.split_first()?;
    match first.kind {
        _ if first.text == "@" => {
            Some(Type::Kind(nested(inside(rest, "{").unwrap_or(rest), depth).into()))
        }
        _ if first.text == "'" && space == Space::Types => atom(rest, Space::Values, depth),
        Lexeme::Open if first.text == "(" => parenthesised(inside(group, "(")?, space, depth),
        Lexeme::Open => bracketed(inside(group, "[")?, space, depth),
        Lexeme::Variable => Some(Type::Variable(first.text.into())),
        Lexeme::Constructor | Lexeme::Operator => entity(first.text, space).map(Type::Entity),
        _ => literal(first).map(Type::Literal),
    }
}

fn parenthesised(inner: &[Token], space: Space, depth: usize) -> Option<Type> {
    let commas = outermost(inner).filter(|(_, token)| token.text == ",").count();
    if starts_with(inner, &["#"]) || inner.first().is_some_and(|it| it.text.starts_with("#|")) {
        let what = Type::Unsupported("an unboxed tuple or sum".into());
        Some(built_in("(#)", space, vec![what]))
    } else if commas > 0 || inner.is_empty() {
        let components = split(inner, ",").into_iter().map(|each| nested(each, depth));
        Some(built_in(&format!("({})", ",".repeat(commas)), space, components.collect()))
    } else if let [only] = inner {
        atom(&[*only], space, depth)
    } else {
        Some(nested(inner, depth))
    }
}

fn bracketed(inner: &[Token], space: Space, depth: usize) -> Option<Type> {
    let elements = split(inner, ",");
    let is_type = space == Space::Types && elements.len() < 2;
    if depth + elements.len() > MOST_NESTED {
        return None;
    }
    let elements = elements.into_iter().map(|each| nested(each, depth));
    if is_type {
        return Some(built_in("[]", Space::Types, elements.collect()));
    }
    let cons = |rest, element| built_in(":", Space::Values, vec![element, rest]);
    Some(elements.rfold(built_in("[]", Space::Values, Vec::new()), cons))
}

fn literal(token: &Token) -> Option<Literal> {
    let inner = || unescaped(token.text.get(1..token.text.len() - 1)?);
    match token.kind {
        Lexeme::Number if token.text.bytes().all(|byte| byte.is_ascii_digit()) => {
            Some(Literal::Number(token.text.into()))
        }
        Lexeme::Text => inner().map(Literal::Text),
        Lexeme::Letter => inner()?.chars().next().map(Literal::Letter),
        _ => None,
    }
}

/// `None` for the escape of a rare control character.
fn unescaped(mut text: &str) -> Option<String> {
    let mut plain = String::new();
    while let Some((before, escape)) = text.split_once('\\') {
        let digits = escape.bytes().take_while(u8::is_ascii_digit).count();
        plain += before;
        match escape.chars().next()? {
            '0'..='9' => plain.push(char::from_u32(escape[..digits].parse().ok()?)?),
            'n' => plain.push('\n'),
            't' => plain.push('\t'),
            same @ ('\\' | '"' | '\'') => plain.push(same),
            '&' => {}
            _ => return None,
        }
        text = &escape[digits.max(1)..];
    }
    Some(plain + text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spellings_of_one_type_are_read_alike() {
        for [one, other] in [
            ["[a]", "GHC.Types.List a"],
            ["(a, ())", "GHC.Tuple.Tuple2 a GHC.Tuple.Unit"],
            ["M.P @(*) a", "M.P @{Type} (a :: GHC.Types.Type)"],
            ["a -> b -> c", "(->) a ((->) b c)"],
            ["'[a, 'M.B]", "(':) a ('M.B ': '[])"],
            ["a M.:+ (b `M.T` 1)", "(M.:+) a (M.T b 1)"],
            ["\"\\233\\&1\"", "\"é1\""],
        ] {
            let read = parse_type(one);
            assert!(read.parts().iter().all(|part| !matches!(part, Type::Unsupported(_))), "{one}");
            assert_eq!(read, parse_type(other));
        }
    }

    #[test]
    fn a_users_type_is_not_taken_for_ghcs_of_the_same_name() {
        assert_ne!(parse_type("M.List a"), parse_type("[a]"));
    }

    #[test]
    fn a_type_that_nests_too_deep_is_cut_off() {
        let deep = parse_type(&format!("{}a{}", "[".repeat(5000), "]".repeat(5000)));
        assert!(matches!(deep.parts().last(), Some(Type::Unsupported(_))));
    }
}
