//! The declarations around a place that bind type variables, and so can have a context for them.

use super::outline::{List, Module};
use super::tokens::dot_of_forall;
use super::tokens::*;
use super::{applied_name, code, conclusion, layout, list, range};
use std::ops::Range;

/// Blocks that nest deeper are not looked into.
const MOST_NESTED: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BinderRole {
    Signature,
    /// The signature of a method, in its class.
    Method,
    Instance,
    Class,
    Constructor,
    /// A pattern synonym. Its first context is what a match requires.
    Pattern,
}

/// A type that may start with a `forall` and a context. Places are in the preprocessed text.
#[derive(Clone)]
pub struct Binder {
    pub role: BinderRole,
    /// What it is the type of, or the head of an instance.
    pub name: String,
    /// All of a signature, and the names that it is for.
    pub range: Range<usize>,
    pub names: Vec<Range<usize>>,
    /// Those after its `forall`, or else all that it mentions.
    pub variables: Vec<String>,
    /// The dot of its `forall`.
    pub dot: Option<Range<usize>>,
    /// The token that a context follows.
    pub opener: Range<usize>,
    pub context: Option<List>,
}

type TokenSlice<'t, 'a> = &'t [Token<'a>];

/// The variables of a type, less those of the `forall`s inside it.
fn variables(whole: TokenSlice) -> Vec<String> {
    let mut inner = Vec::new();
    for (at, _) in whole.iter().enumerate().filter(|(_, token)| token.text == "forall") {
        inner.extend(before(&whole[at..], &["."]).iter().map(|token| token.text));
    }
    let names = whole.iter().filter(|it| it.kind == Lexeme::Variable && !inner.contains(&it.text));
    indexmap::IndexSet::<_>::from_iter(names.map(|it| it.text.to_owned())).into_iter().collect()
}

impl Binder {
    /// Its type is what follows `declaration[opener]`.
    fn new(role: BinderRole, name: &str, declaration: TokenSlice, opener: usize) -> Self {
        let whole = &declaration[opener + 1..];
        let dot = dot_of_forall(whole);
        let rest = &whole[dot.map_or(0, |dot| dot + 1)..];
        let arrow = find(rest, &["=>", "->"]).filter(|&at| rest[at].text == "=>");
        let names = split(skip(&declaration[..opener], &["default"]), ",");
        Binder {
            role,
            name: name.into(),
            range: range(declaration),
            names: names.into_iter().map(range).collect(),
            variables: variables(dot.map_or(whole, |dot| &whole[1..dot])),
            dot: dot.map(|dot| range(&whole[dot..=dot])),
            opener: range(dot.map_or(&declaration[opener..=opener], |dot| &whole[dot..=dot])),
            context: arrow.map(|arrow| list(&rest[..arrow])),
        }
    }

    /// Of a `class`, an `instance` or a standalone `deriving`.
    fn of_head(declaration: TokenSlice) -> Option<Self> {
        let start = before(declaration, &["where", "|"]);
        let role =
            if starts_with(start, &["class"]) { BinderRole::Class } else { BinderRole::Instance };
        let keyword = find(start, &["instance", "class"])?;
        let has_pragma = start.get(keyword + 1)?.kind == Lexeme::Pragma;
        let opener = keyword + usize::from(has_pragma);
        let head = joined(conclusion(&start[opener + 1..]));
        Some(Binder::new(role, &head, start, opener))
    }
}

fn bare<'a>(name: &[Token<'a>]) -> Option<&'a str> {
    match inside(name, "(").unwrap_or(name) {
        [only] => Some(only.text),
        _ => None,
    }
}

/// The signature for `name` among `declarations`. A default signature is preferred.
fn signature(role: BinderRole, name: &str, declarations: &[TokenSlice]) -> Option<Binder> {
    let signs = |declaration: &&TokenSlice| {
        let names = before(declaration, &["::"]);
        let mut each = split(skip(names, &["default"]), ",").into_iter();
        names.len() < declaration.len() && each.any(|it| bare(it) == Some(name))
    };
    let found = declarations.iter().filter(signs).max_by_key(|it| starts_with(it, &["default"]))?;
    Some(Binder::new(role, name, found, find(found, &["::"])?))
}

/// The signature of the pattern synonym that `declaration` defines, if it is one.
fn pattern(declaration: TokenSlice, declarations: &[TokenSlice]) -> Option<Binder> {
    if !starts_with(declaration, &["pattern"]) {
        return None;
    }
    let left = before(declaration, &["=", "<-", "::"]);
    let patterns = declarations.iter().filter(|it| starts_with(it, &["pattern"]));
    let signatures = Vec::from_iter(patterns.map(|it| &it[1..]));
    signature(BinderRole::Pattern, applied_name(&left[1..]), &signatures)
}

/// The function that an equation defines: `f` of `f x`, ``x `f` y`` or `(x `f` y) z`.
fn defined<'a>(equation: &[Token<'a>]) -> Option<&'a str> {
    let mut left = before(equation, &["=", "|"]);
    loop {
        let is_infix = |&(at, token): &(usize, &Token)| {
            let is_tight = left.get(at + 1).is_some_and(|next| next.start == token.end);
            let is_mark = ["!", "~", "@"].contains(&token.text) && is_tight;
            token.text == "`" || (token.kind == Lexeme::Operator && !is_mark)
        };
        if let Some((at, token)) = outermost(left).find(is_infix) {
            return Some(if token.text == "`" { left.get(at + 1)?.text } else { token.text });
        } else if left.first()?.kind == Lexeme::Variable {
            return Some(left[0].text);
        }
        left = inside(first_group(left), "(")?;
    }
}

fn holding<'t, 'a>(
    declarations: &[TokenSlice<'t, 'a>],
    offset: usize,
) -> Option<TokenSlice<'t, 'a>> {
    declarations.iter().copied().find(|declaration| range(declaration).contains(&offset))
}

/// The outermost block of declarations in `declaration` that holds `offset`.
fn inner_block<'t, 'a>(
    text: &str,
    declaration: TokenSlice<'t, 'a>,
    offset: usize,
) -> Option<TokenSlice<'t, 'a>> {
    let mut at = 0;
    while let Some(token) = declaration.get(at).filter(|token| token.start < offset) {
        at += 1;
        if token.text == "where" || token.text == "let" {
            let block = layout::block(text, &declaration[at..]);
            if range(block).contains(&offset) {
                return Some(block);
            }
            at += block.len();
        }
    }
    None
}

/// The code of one module.
pub struct Binders<'a> {
    text: &'a str,
    body: Vec<Token<'a>>,
}

/// What stands around a place.
#[derive(Default)]
pub struct BindersAround {
    /// The binders around the place, outermost first.
    pub binders: Vec<Binder>,
    /// If it lies in an instance, the method that is being defined.
    pub method: Option<String>,
}

impl<'a> Binders<'a> {
    /// `text` is that of `module`, after preprocessing.
    pub fn new(text: &'a str, module: &Module) -> Self {
        let mut body = code(text, module);
        body.retain(|token| module.body.range.contains(&token.start));
        Binders { text, body }
    }

    pub fn around(&self, offset: usize) -> BindersAround {
        let mut found = BindersAround::default();
        let mut block = &self.body[..];
        for depth in 0..MOST_NESTED {
            let declarations = layout::declarations(self.text, block);
            let Some(declaration) = holding(&declarations, offset) else { break };
            let owner =
                if depth == 1 { found.binders.first().map(|first| first.role) } else { None };
            if starts_with(declaration, &["class", "instance", "deriving"]) {
                found.binders.extend(Binder::of_head(declaration));
            } else if let Some(binder) = pattern(declaration, &declarations) {
                found.binders.push(binder);
            } else if let Some(name) = defined(before(declaration, &["::", ","])) {
                let role = if owner == Some(BinderRole::Class) {
                    BinderRole::Method
                } else {
                    BinderRole::Signature
                };
                found.binders.extend(signature(role, name, &declarations));
                if owner == Some(BinderRole::Instance) {
                    found.method = Some(name.into());
                }
            }
            let Some(inner) = inner_block(self.text, declaration, offset) else { break };
            block = inner;
        }
        found
    }

    /// The signature of a method, in the class that is declared at `offset`.
    pub fn method(&self, offset: usize, name: &str) -> Option<Binder> {
        let class = holding(&layout::declarations(self.text, &self.body), offset)?;
        let mut members = layout::members(self.text, class);
        members.retain(|member| !starts_with(member, &["default"]));
        signature(BinderRole::Method, name, &members)
    }

    /// A constructor with variables of its own, of the type that is declared at `offset`.
    pub fn constructor(&self, offset: usize, name: &str) -> Option<Binder> {
        let data = holding(&layout::declarations(self.text, &self.body), offset)?;
        let data = before(data, &["deriving"]);
        let mut signs = outermost(data).filter(|(_, it)| it.text == "=" || it.text == "|");
        let existential = signs.find_map(|(at, _)| {
            let whole = &data[at..=at + before(&data[at + 1..], &["|"]).len()];
            let is_it = outermost(conclusion(&whole[1..])).any(|(_, token)| token.text == name);
            is_it.then(|| Binder::new(BinderRole::Constructor, name, whole, 0))
        });
        existential
            .or_else(|| signature(BinderRole::Constructor, name, &layout::members(self.text, data)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Span;

    /// The names and the variables of the binders around `HERE`.
    fn around(text: &str) -> Vec<String> {
        let module = super::super::outline(text, &[], &|_| Span::default());
        let found = Binders::new(text, &module).around(text.find("HERE").unwrap());
        found.binders.iter().map(|it| format!("{} {}", it.name, it.variables.join(""))).collect()
    }

    #[test]
    fn each_signature_on_the_way_to_a_place_is_found() {
        let text = "f, (<+>) :: a -> (forall r. r) -> b\n!x <+> y = let g :: c; g = 1 in h\n  where\n    \
                    h :: forall d. d -> a\n    h !z = HERE\n";
        assert_eq!(around(text), ["<+> ab", "h d"]);
    }

    #[test]
    fn a_default_method_has_its_class_and_its_default_signature() {
        let text = "class C a where\n  m :: a -> b\n  default m :: a -> c\n  x `m` y = HERE";
        assert_eq!(around(text), ["C a a", "m ac"]);
    }
}
