//! Reads what GHCi's `:info!` prints about one name.

use super::syntax::*;
use super::types::{binders, groups, infix, read};
use crate::haskell::project::Project;
use crate::haskell::project::messages::Point;
use crate::haskell::source::tokens::*;
use crate::haskell::source::{applied_name, conclusion, layout};
use std::rc::Rc;

#[derive(Default)]
pub struct Listing {
    /// Where the type or the class of that name is declared, and the same for the value.
    pub type_place: Option<Place>,
    pub value_place: Option<Place>,
    pub definition: Option<Definition>,
    pub associates_to_the_right: bool,
    /// All that mention it.
    pub instances: Vec<Rc<Instance>>,
    pub equations: Vec<Rc<Equation>>,
    pub data_instances: Vec<Rc<Data>>,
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
        match entries.last_mut().filter(|_| line.starts_with([' ', '\t'])) {
            Some(entry) => entry.extend(["\n", line]),
            None => entries.push(line.clone()),
        }
    }
    entries
}

/// Reads `-- Defined at module3:12:5` or `-- Defined in ‘Data.Map’`.
fn place(entry: &str, project: &Project) -> Place {
    let comment = entry.rsplit_once("-- Defined ").map_or("", |(_, comment)| comment);
    let words = comment.get("at ".len()..).unwrap_or_default();
    match Point::parse(words, project) {
        Some(point) => Place::Written(point),
        None => Place::Imported(words.trim_matches(['‘', '’']).into()),
    }
}

struct Entry<'a> {
    text: &'a str,
    place: Place,
}

impl Listing {
    /// `name` has no qualifier.
    pub fn parse(name: &str, lines: &[String], project: &Project) -> Listing {
        let mut listing = Listing::default();
        for text in entries(lines) {
            let all = Vec::from_iter(tokens(&text).filter(|token| token.kind != Kind::Pragma));
            listing.add(name, &Entry { text: &text, place: place(&text, project) }, &all);
        }
        listing
    }

    fn add(&mut self, name: &str, entry: &Entry, all: &[Token]) {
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

    fn define(&mut self, name: &str, entry: &Entry, declaration: &[Token]) {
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
            "class" => Definition::Class(entry.class(rest).into()),
            "type" if is_family => Definition::Family(entry.family(rest).into()),
            // Only its kind.
            "type" if start.len() == rest.len() => return,
            "type" => {
                let Equation { left, right, .. } = entry.equation(rest);
                Definition::Synonym(Synonym { head: left, body: right }.into())
            }
            _ if is_family => Definition::DataFamily,
            _ => Definition::Data(entry.data(declaration).into()),
        });
        self.type_place = Some(entry.place.clone());
    }
}

impl Entry<'_> {
    fn members<'t, 'a>(&self, declaration: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
        layout::members(self.text, declaration)
    }

    fn instance(&self, mut rest: &[Token]) -> Instance {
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
        Instance { place: self.place.clone(), overlap, contexts, head: head.clone() }
    }

    fn equation(&self, whole: &[Token]) -> Equation {
        let left = before(whole, &["="]);
        let right = read(skip(&whole[left.len()..], &["="]));
        Equation { place: self.place.clone(), left: read(binders(left).1), right }
    }

    fn family(&self, rest: &[Token]) -> Family {
        let closed = find(rest, &["where"]).map(|keyword| {
            // GHC 9.6 prints the injectivity of a family after its `where`.
            let line_end = rest[keyword].end + line(&self.text[rest[keyword].end..]);
            let block = &rest[rest.partition_point(|token| token.start < line_end)..];
            let equations = layout::declarations(self.text, block).into_iter();
            equations.map(|each| self.equation(each).into()).collect()
        });
        Family { head: read(before(rest, &["=", "where"])), closed }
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

    fn data(&self, declaration: &[Token]) -> Data {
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
        Data { place: self.place.clone(), contexts, head: head.clone(), is_newtype, constructors }
    }
}

fn bare_name(tokens: &[Token]) -> Option<String> {
    let name = tokens.iter().find(|token| token.kind != Kind::Open && token.kind != Kind::Sign)?;
    Some(Name::parse(name.text).text)
}

/// `name :: type`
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
                .is_some_and(|next| next.start == tokens[at].end && next.kind != Kind::Close)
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

/// The variables and the contexts at the start of a constructor, and what follows them.
fn opening<'t, 'a>(whole: &'t [Token<'a>]) -> (Vec<String>, Vec<Type>, &'t [Token<'a>]) {
    let (variables, rest) = binders(whole);
    let mut parts = split(rest, "=>");
    let last = parts.pop().unwrap_or_default();
    (variables, parts.into_iter().map(read).collect(), last)
}

fn constructor(whole: &[Token]) -> Option<Constructor> {
    let whole = lazy(whole);
    let (existentials, contexts, rest) = opening(&whole);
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
    let (_, contexts, rest) = opening(&signature);
    let mut parts = split(rest, "->");
    let result = Some(read(parts.pop()?));
    let name = bare_name(whole)?;
    Some(Constructor { name, existentials: Vec::new(), contexts, fields: fields(&parts)?, result })
}
