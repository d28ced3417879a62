//! Reads what GHCi's `:info!` prints about one name.

use super::syntax::*;
use super::types::{binders, groups, infix, read};
use crate::haskell::project::Project;
use crate::haskell::project::messages::ModulePoint;
use crate::haskell::source::tokens::*;
use crate::haskell::source::{applied_name, conclusion, layout};
use std::rc::Rc;

#[derive(Default)]
pub struct Info {
    /// Where the type or the class of that name is declared, and the same for the value.
    pub type_place: Option<DeclaredAt>,
    pub value_place: Option<DeclaredAt>,
    pub definition: Option<TypeDefinition>,
    pub associates_to_the_right: bool,
    /// All the instances that mention it.
    pub instances: Vec<Rc<ListedInstance>>,
    pub equations: Vec<Rc<ListedEquation>>,
    pub data_instances: Vec<Rc<ListedData>>,
}

/// Turns `base-4.15.1.0:Data.Typeable.Internal.Typeable` into the name alone. If the project has a
/// module of the same name, that of the package is told from it by a prefix.
pub fn without_packages(line: &str, project: &Project) -> String {
    let mut plain = String::new();
    let mut rest = line;
    let mut quotes = 0;
    while let Some((before, after)) = rest.split_once(':') {
        let start =
            before.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || "-._".contains(c));
        let word = &before[start.len()..];
        quotes += before.matches('"').count() - before.matches("\\\"").count();
        let is_package = word.starts_with(char::is_alphanumeric)
            && word.ends_with(char::is_alphanumeric)
            && after.starts_with(char::is_uppercase)
            && quotes % 2 == 0;
        if is_package {
            let name = tokens(after).next().map_or("", |name| name.text);
            let module =
                if start.ends_with('‘') { name.into() } else { Name::parse(name).qualifier };
            let is_namesake = word != "main" && project.by_name.contains_key(&module);
            plain.extend([start, if is_namesake { "Packaged." } else { "" }]);
        } else {
            plain.extend([before, ":"]);
        }
        rest = after;
    }
    plain + rest
}

/// Each entry is a line and the indented ones after it.
fn entries(lines: &[String]) -> Vec<String> {
    let mut entries = Vec::<String>::new();
    for line in lines {
        if line.starts_with([' ', '\t'])
            && let Some(entry) = entries.last_mut()
        {
            entry.extend(["\n", line]);
        } else {
            entries.push(line.clone());
        }
    }
    entries
}

/// Reads `-- Defined at module3:12:5` or `-- Defined in ‘Data.Map’`.
fn place(entry: &str, project: &Project) -> DeclaredAt {
    let comment = entry.rsplit_once("-- Defined ").map_or("", |(_, comment)| comment);
    let words = comment.get("at ".len()..).unwrap_or_default();
    match ModulePoint::parse(words, project) {
        Some(point) => DeclaredAt::Written(point),
        None => DeclaredAt::Imported(words.trim_matches(['‘', '’']).into()),
    }
}

struct InfoEntry<'a> {
    text: &'a str,
    place: DeclaredAt,
}

impl Info {
    /// Reads what GHCi lists for `name`, which has no qualifier.
    pub fn parse(name: &str, lines: &[String], project: &Project) -> Info {
        let mut listing = Info::default();
        for text in entries(lines) {
            let all = Vec::from_iter(tokens(&text).filter(|token| token.kind != Lexeme::Pragma));
            listing.add(name, &InfoEntry { text: &text, place: place(&text, project) }, &all);
        }
        listing
    }

    fn add(&mut self, name: &str, entry: &InfoEntry, all: &[Token]) {
        let word = |at: usize| all.get(at).map_or("", |token| token.text);
        match (word(0), word(1)) {
            ("instance", _) => self.instances.push(entry.instance(&all[1..]).into()),
            ("type", "instance") => self.equations.push(entry.equation(&all[2..]).into()),
            ("data" | "newtype", "instance") => self.data_instances.push(entry.data(all).into()),
            ("infixr", _) => self.associates_to_the_right = true,
            ("infixl" | "infix", _) | ("type", "role") => {}
            _ => {
                let members = if word(0) == "class" { entry.members(all) } else { Vec::new() };
                for declaration in [all].into_iter().chain(members) {
                    self.define(name, entry, declaration);
                }
            }
        }
    }

    fn define(&mut self, name: &str, entry: &InfoEntry, declaration: &[Token]) {
        let is_name = |token: &Token| Name::parse(token.text).text == name;
        if !starts_with(declaration, &["type", "data", "newtype", "class"]) {
            if before(declaration, &["::"]).iter().any(is_name) {
                self.value_place = Some(entry.place.clone());
            }
            return;
        }
        let declaration =
            if starts_with(&declaration[1..], &["data"]) { &declaration[1..] } else { declaration };
        let rest = skip(&declaration[1..], &["family"]);
        let start = before(rest, &["=", "where", "|"]);
        let is_family = rest.len() + 1 < declaration.len();
        if declaration[0].text != "class" && rest[start.len()..].iter().any(is_name) {
            self.value_place.get_or_insert(entry.place.clone());
        }
        if Name::parse(applied_name(conclusion(before(start, &["::"])))).text != name {
            return;
        }
        self.definition = Some(match declaration[0].text {
            "class" => TypeDefinition::Class(entry.class(rest).into()),
            "type" if is_family => TypeDefinition::Family(entry.family(rest).into()),
            // Only its kind.
            "type" if start.len() == rest.len() => return,
            "type" => {
                let ListedEquation { left, right, .. } = entry.equation(rest);
                TypeDefinition::Synonym(Synonym { head: left, body: right }.into())
            }
            _ if is_family => TypeDefinition::DataFamily,
            _ => TypeDefinition::Data(entry.data(declaration).into()),
        });
        self.type_place = Some(entry.place.clone());
    }
}

impl InfoEntry<'_> {
    fn members<'t, 'a>(&self, declaration: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
        layout::members(self.text, declaration)
    }

    fn instance(&self, mut rest: &[Token]) -> ListedInstance {
        let mut marks = String::new();
        let is_mark = |it: &&[Token]| {
            starts_with(it, &["safe", "overlap", "overlapping", "overlappable", "incoherent"])
        };
        while let Some(mark) = inside(first_group(rest), "[").filter(is_mark) {
            marks += &joined(mark);
            rest = &rest[mark.len() + 2..];
        }
        let whole = read(rest);
        let (contexts, head) = whole.unqualified();
        let overlap = Overlap::named(&marks);
        ListedInstance { place: self.place.clone(), overlap, contexts, head: head.clone() }
    }

    fn equation(&self, whole: &[Token]) -> ListedEquation {
        let left = before(whole, &["="]);
        let right = read(skip(&whole[left.len()..], &["="]));
        let (_, left) = binders(left);
        ListedEquation { place: self.place.clone(), left: read(left), right }
    }

    fn family(&self, rest: &[Token]) -> ListedFamily {
        let closed = find(rest, &["where"]).map(|keyword| {
            // GHC 9.6 prints the injectivity of a family after its `where`.
            let line_end = rest[keyword].end + line(&self.text[rest[keyword].end..]);
            let block = &rest[rest.partition_point(|token| token.start < line_end)..];
            let equations = layout::declarations(self.text, block).into_iter();
            equations.map(|each| self.equation(each).into()).collect()
        });
        ListedFamily { head: read(before(rest, &["=", "where"])), closed }
    }

    fn class(&self, rest: &[Token]) -> Class {
        let start = before(rest, &["where"]);
        let signature = before(start, &["|"]);
        let whole = read(signature);
        let (superclasses, head) = whole.unqualified();
        let names = |side: &[Token]| Vec::from_iter(side.iter().map(|name| name.text.to_owned()));
        let dependency = |sides: &[Token]| {
            let from = before(sides, &["->"]);
            Dependency { from: names(from), to: names(skip(&sides[from.len()..], &["->"])) }
        };
        let dependencies = split(skip(&start[signature.len()..], &["|"]), ",");
        let members = self.members(rest);
        let methods = members.iter().filter(|it| !starts_with(it, &["type", "data", "default"]));
        Class {
            head: head.clone(),
            superclasses,
            dependencies: dependencies.into_iter().map(dependency).collect(),
            methods: methods.filter_map(|method| signed(method)).collect(),
            has_default_signatures: members.iter().any(|member| starts_with(member, &["default"])),
            needs_methods: self.text.contains("{-# MINIMAL"),
        }
    }

    fn data(&self, declaration: &[Token]) -> ListedData {
        let rest = skip(&declaration[1..], &["instance"]);
        let start = before(rest, &["=", "where"]);
        let whole = read(start);
        let (contexts, head) = whole.unqualified();
        let constructors = match rest[start.len()..].split_first() {
            Some((sign, all)) if sign.text == "=" => {
                split(all, "|").into_iter().map(constructor).collect()
            }
            _ => self.members(rest).into_iter().map(gadt_constructor).collect(),
        };
        let is_newtype = declaration[0].text == "newtype";
        ListedData {
            place: self.place.clone(),
            contexts,
            head: head.clone(),
            is_newtype,
            constructors,
        }
    }
}

fn bare_name(tokens: &[Token]) -> Option<String> {
    let name =
        tokens.iter().find(|token| token.kind != Lexeme::Open && token.kind != Lexeme::Sign)?;
    Some(Name::parse(name.text).text)
}

/// Reads a field or a method that is listed as `name :: type`.
fn signed(tokens: &[Token]) -> Option<Field> {
    let colons = find(tokens, &["::"])?;
    Some(Field { label: bare_name(tokens)?, content: read(&tokens[colons + 1..]) })
}

/// With no mark of strictness.
fn lazy<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let is_mark = |at: usize| {
        ["!", "~"].contains(&tokens[at].text)
            && tokens
                .get(at + 1)
                .is_some_and(|next| next.start == tokens[at].end && next.kind != Lexeme::Close)
    };
    (0..tokens.len()).filter(|&at| !is_mark(at)).map(|at| tokens[at]).collect()
}

/// `groups` are the fields one by one, or one record.
fn fields(groups: &[&[Token]]) -> Option<Vec<Field>> {
    if let Some(record) = groups.first().and_then(|first| inside(first, "{")) {
        return split(record, ",").into_iter().map(signed).collect();
    }
    let field = |(group, number): (&&[Token], usize)| Field {
        label: number.to_string(),
        content: read(group),
    };
    Some(groups.iter().zip(1..).map(field).collect())
}

/// `forall variables. contexts => rest`, where each of the first two may be missing.
struct Opening<'t, 'a> {
    variables: Vec<String>,
    contexts: Vec<Type>,
    rest: &'t [Token<'a>],
}

/// The variables and the contexts at the start of a constructor, and what follows them.
fn opening<'t, 'a>(whole: &'t [Token<'a>]) -> Opening<'t, 'a> {
    let (variables, rest) = binders(whole);
    let mut parts = split(rest, "=>");
    let last = parts.pop().unwrap_or_default();
    Opening { variables, contexts: parts.into_iter().map(read).collect(), rest: last }
}

fn constructor(whole: &[Token]) -> Option<Constructor> {
    let whole = lazy(whole);
    let Opening { variables: existentials, contexts, rest } = opening(&whole);
    let (name, fields) = match infix(rest) {
        Some((at, length)) => {
            (bare_name(&rest[at..])?, fields(&[&rest[..at], &rest[at + length..]])?)
        }
        None => (bare_name(rest)?, fields(&groups(rest)[1..])?),
    };
    Some(Constructor { name, existentials, contexts, fields, result: None })
}

fn gadt_constructor(whole: &[Token]) -> Option<Constructor> {
    let signature = lazy(&whole[find(whole, &["::"])? + 1..]);
    let Opening { contexts, rest, .. } = opening(&signature);
    let mut parts = split(rest, "->");
    let result = Some(read(parts.pop()?));
    let name = bare_name(whole)?;
    Some(Constructor { name, existentials: Vec::new(), contexts, fields: fields(&parts)?, result })
}
