//! Reads the outline of a module: its imports, and the places of its declarations. That takes no
//! grammar of Haskell, only its tokens and its layout, so no new syntax stands in the way.

pub mod binders;
pub mod layout;
pub mod outline;
pub mod pragmas;
pub mod tokens;

use crate::base::Span;
use outline::*;
use pragmas::{extensions, header_pragmas, is_pragma};
use std::ops::Range;
use std::rc::Rc;
use tokens::dot_of_forall;
use tokens::*;

const OVERLAP_PRAGMAS: [&str; 4] = ["OVERLAPPING", "OVERLAPPABLE", "OVERLAPS", "INCOHERENT"];
/// What starts a declaration that has nothing to note.
const OTHER_KEYWORDS: [&str; 6] = ["foreign", "default", "pattern", "infix", "infixl", "infixr"];
/// An `=` after one of these lies inside a splice.
const IN_EXPRESSIONS: [&str; 5] = ["\\", "do", "let", "case", "if"];

struct OutlineReader<'a> {
    text: &'a str,
    /// From bytes of the text to a place in the user's file.
    locate: &'a dyn Fn(Range<usize>) -> Span,
    module: Module,
}

/// `text` has been preprocessed. `defaults` are the extensions that hold before its own.
pub fn outline(text: &str, defaults: &[String], locate: &dyn Fn(Range<usize>) -> Span) -> Module {
    let language_pragmas = header_pragmas(text).filter(|pragma| is_pragma(pragma, &["LANGUAGE"]));
    let module = Module {
        name: "Main".into(),
        extensions: [defaults, &extensions(text)].concat(),
        language_pragmas: language_pragmas.map(|pragma| locate(pragma.start..pragma.end)).collect(),
        ..Module::default()
    };
    let code = code(text, &module);
    let mut reader = OutlineReader { text, locate, module };
    let body = reader.header(&code);
    reader.module.body = reader.extent(body);
    for declaration in layout::declarations(text, body) {
        reader.top_level(declaration);
    }
    reader.import_prelude();
    reader.module
}

/// The tokens of the text of `module`, less the pragmas that do not bear on instances.
fn code<'a>(text: &'a str, module: &Module) -> Vec<Token<'a>> {
    Vec::from_iter(module.tokens(text).filter(|token| match token.kind {
        Lexeme::Pragma => is_pragma(token, &OVERLAP_PRAGMAS) || is_pragma(token, &["SOURCE"]),
        other => other != Lexeme::Directive,
    }))
}

/// The constraints of a context, or the classes of a clause.
fn list(whole: &[Token]) -> List {
    let inner = inside(whole, "(");
    let items = split(inner.unwrap_or(whole), ",").into_iter().map(range).collect();
    List { range: range(whole), items, has_brackets: inner.is_some() }
}

fn range(tokens: &[Token]) -> Range<usize> {
    tokens.first().map_or(0, |first| first.start)..tokens.last().map_or(0, |last| last.end)
}

/// What follows `forall a b.`
fn without_binders<'t, 'a>(signature: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let dot = dot_of_forall(signature);
    &signature[dot.map_or(0, |dot| dot + 1)..]
}

/// What follows the last `=>`, and any `forall`.
pub fn conclusion<'t, 'a>(signature: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let last_arrow = outermost(signature).filter(|(_, token)| token.text == "=>").last();
    without_binders(&signature[last_arrow.map_or(0, |(at, _)| at + 1)..])
}

/// The name in `T a`, `a + b`, ``a `T` b`` or `(f + g) a`.
pub fn applied_name<'a>(head: &[Token<'a>]) -> &'a str {
    let is_infix = |token: &Token| token.kind == Lexeme::Operator && token.text != "@";
    let in_brackets = inside(first_group(head), "(").unwrap_or_default();
    let name_in = |part: &[Token<'a>]| {
        let quoted = find(part, &["`"]).and_then(|at| part.get(at + 1));
        let operator = outermost(part).map(|(_, token)| token).find(|token| is_infix(token));
        let first = part.first().filter(|first| first.kind == Lexeme::Constructor);
        quoted.or(operator).or(first).map(|name| name.text)
    };
    name_in(head).or_else(|| name_in(in_brackets)).unwrap_or_default()
}

/// `words` lie between `deriving` and the classes, or follow the classes.
fn strategy(words: &[Token]) -> Strategy {
    match words.first().map(|first| first.text) {
        Some("stock") => Strategy::Stock,
        Some("newtype") => Strategy::Newtype,
        Some("anyclass") => Strategy::Anyclass,
        Some("via") => Strategy::Via(joined(&words[1..])),
        _ => Strategy::Unstated,
    }
}

impl OutlineReader<'_> {
    fn extent(&self, tokens: &[Token]) -> SourceExtent {
        SourceExtent { span: (self.locate)(range(tokens)), range: range(tokens) }
    }

    /// Reads the header of the module, and returns what follows it.
    fn header<'t, 'a>(&mut self, code: &'t [Token<'a>]) -> &'t [Token<'a>] {
        if !starts_with(code, &["module"]) {
            return code;
        }
        let Some(end) = find(code, &["where"]) else {
            return code;
        };
        self.module.header = Some(self.extent(&code[..=end]).span);
        if code[1].kind == Lexeme::Constructor {
            self.module.name = code[1].text.into();
        }
        &code[end + 1..]
    }

    fn top_level(&mut self, declaration: &[Token]) {
        let extent = self.extent(declaration);
        match declaration[0].text {
            "import" => self.import(declaration, extent),
            "instance" | "deriving" => self.instance(declaration, extent),
            "data" | "newtype" | "type" | "class" => {
                self.member(declaration, extent.span);
                self.module.types.push(extent);
            }
            _ => self.module.signatures.extend(Self::signature(declaration)),
        }
        self.right_side(declaration);
        if starts_with(declaration, &["class", "instance"]) {
            for member in layout::members(self.text, declaration) {
                self.member(member, self.extent(declaration).span);
                self.right_side(member);
            }
        }
    }

    fn import(&mut self, declaration: &[Token], extent: SourceExtent) {
        let words = before(declaration, &["("]);
        let mut names = words.iter().filter(|word| word.kind == Lexeme::Constructor);
        let Some(module) = names.next() else { return };
        let package = words.iter().find(|word| word.kind == Lexeme::Text);
        self.module.imports.push(Import {
            extent,
            module: module.text.into(),
            alias: names.next().unwrap_or(module).text.into(),
            package: package.map(|quoted| quoted.text.trim_matches('"').into()),
            is_source: words.iter().any(|word| word.kind == Lexeme::Pragma),
        });
    }

    fn import_prelude(&mut self) {
        let module = &mut self.module;
        let is_implicit = module.setting("ImplicitPrelude") != Some(false)
            && !module.has_extension("RebindableSyntax")
            && module.name != "Prelude"
            && module.imports.iter().all(|import| import.module != "Prelude");
        if is_implicit {
            module.imports.push(Import {
                extent: SourceExtent { span: (self.locate)(0..0), range: 0..0 },
                module: "Prelude".into(),
                alias: "Prelude".into(),
                package: None,
                is_source: false,
            });
        }
    }

    fn signature(declaration: &[Token]) -> Option<Signature> {
        let colons = find(declaration, &["::", "=", "|"])?;
        let is_one = declaration[colons].text == "::" && !starts_with(declaration, &OTHER_KEYWORDS);
        let names = split(&declaration[..colons], ",").into_iter().map(joined).collect();
        is_one.then(|| Signature { range: range(declaration), names })
    }

    fn right_side(&mut self, declaration: &[Token]) {
        let keywords = ["import", "instance", "deriving", "data", "newtype", "type", "class"];
        let left = before(declaration, &["=", "|"]);
        let is_equation = left.len() < declaration.len()
            && !starts_with(left, &keywords)
            && !starts_with(left, &OTHER_KEYWORDS)
            && find(left, &IN_EXPRESSIONS).is_none();
        if is_equation {
            self.module.right_sides.push(range(&declaration[left.len()..]));
        }
    }

    fn instance(&mut self, declaration: &[Token], extent: SourceExtent) {
        let Some(keyword) = find(declaration, &["instance"]) else { return };
        let rest = before(&declaration[keyword + 1..], &["where"]);
        let pragma = rest.first().filter(|first| first.kind == Lexeme::Pragma);
        let signature = &rest[usize::from(pragma.is_some())..];
        let qualified = without_binders(signature);
        let head = conclusion(signature);
        let is_type = |member: &&[Token]| starts_with(member, &["type", "data", "newtype"]);
        self.module.instances.push(Rc::new(WrittenInstance {
            extent,
            derived: (keyword > 0).then(|| strategy(&declaration[1..keyword])),
            keyword: declaration[keyword].start,
            pragma: pragma.map_or("", |pragma| pragma.text).into(),
            signature: self.extent(signature),
            has_wildcard: starts_with(qualified, &["_"]),
            head: joined(head),
            declares_types: layout::members(self.text, declaration).iter().any(is_type),
        }));
    }

    /// Notes `declaration` if it has constructors. It lies in the top-level one at `span`.
    fn member(&mut self, declaration: &[Token], span: Span) {
        if !starts_with(declaration, &["data", "newtype"]) {
            return;
        }
        let rest = skip(&declaration[1..], &["instance", "family"]);
        let head = conclusion(before(rest, &["=", "::", "where", "deriving"]));
        let starts = outermost(declaration).filter(|(_, token)| token.text == "deriving");
        let clauses = starts.map(|(at, _)| {
            let length = before(&declaration[at + 1..], &["deriving"]).len();
            self.deriving_clause(&declaration[at..=at + length])
        });
        let data = Rc::new(DataDeclaration {
            span,
            range: range(declaration),
            name: applied_name(head).into(),
            is_newtype: starts_with(declaration, &["newtype"]),
            has_parameters: head.iter().any(|token| token.kind == Lexeme::Variable)
                || starts_with(&rest[before(rest, &["=", "::", "where"]).len()..], &["::"]),
            clauses: clauses.collect(),
        });
        for (clause, each) in data.clauses.iter().enumerate() {
            let declare = |class| Declaration::Clause { data: data.clone(), clause, class };
            self.module.derived_classes.extend((0..each.classes.len()).map(declare));
        }
        self.module.data.push(data);
    }

    fn deriving_clause(&self, clause: &[Token]) -> DerivingClause {
        let rest = skip(&clause[1..], &["stock", "newtype", "anyclass"]);
        let group = first_group(rest);
        let classes = split(inside(group, "(").unwrap_or(group), ",");
        let after = &rest[group.len()..];
        DerivingClause {
            extent: self.extent(clause),
            list: list(group),
            strategy: strategy(if after.is_empty() { &clause[1..] } else { after }),
            classes: classes.into_iter().map(|class| self.extent(class)).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Module {
        outline(text, &[], &|range| Span { start: range.start as u32, end: range.end as u32 })
    }

    #[test]
    fn each_class_of_each_clause_has_its_place_and_its_strategy() {
        let text = "instance C T where\n\tnewtype a :+ T = N a\n\t  deriving (Eq, K (a, b))\n\t  \
                    deriving Ord via (V a)\n\tf x | x = 1";
        let module = read(text);
        let found = module.derived_classes.iter();
        let found = found.map(|it| (&text[it.extent().range.clone()], it.strategy().cloned()));
        let plain = Some(Strategy::Unstated);
        let via = Some(Strategy::Via("(V a)".into()));
        assert_eq!(
            Vec::from_iter(found),
            [("Eq", plain.clone()), ("K (a, b)", plain), ("Ord", via)]
        );
        assert_eq!(module.data[0].name, ":+");
        assert_eq!(
            Vec::from_iter(module.right_sides.iter().map(|it| &text[it.clone()])),
            ["| x = 1"]
        );
    }

    #[test]
    fn what_is_quoted_declares_nothing() {
        let quoted = "{-# LANGUAGE QuasiQuotes #-}\nx = [text|\ninstance A\n|]\n\
                      f [d| instance B |]\ng $ do let y = 1\ninstance ∀ a. A a ⇒ C a";
        let module = read(quoted);
        assert_eq!(Vec::from_iter(module.instances.iter().map(|it| &it.head)), ["C a"]);
        assert_eq!(module.right_sides.len(), 1);
    }

    #[test]
    fn an_import_has_its_package_and_its_qualifier() {
        let text = "module A.B (c) where\nimport {-# SOURCE #-} safe \"p\" C.D qualified as E (F)";
        let module = read(text);
        let Import { module: name, alias, package, is_source, .. } = &module.imports[0];
        assert_eq!(
            [&module.name, name, alias, package.as_ref().unwrap()],
            ["A.B", "C.D", "E", "p"]
        );
        assert!(is_source);
    }
}
