//! Types and claims as Haskell. No other file of `fix` prints one.

use super::claim::Claim;
use super::edit::{Edit, Items};
use crate::haskell::facts::Facts;
use crate::haskell::facts::session::quoted;
use crate::haskell::facts::syntax::{Entity, Name, Space, Type};
use crate::haskell::project::ModuleId;
use crate::logic::spelling::Literal;

/// The most characters of a line, unless one constraint is longer.
const WIDTH: usize = 90;

/// How tightly the surroundings of a type bind.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum TypePosition {
    Anywhere,
    BeforeArrow,
    Operand,
    Argument,
}

type Namer<'a> = &'a mut dyn FnMut(&Entity) -> Name;

/// The depth of `written` bounds the recursion.
fn text(written: &Type, position: TypePosition, name: Namer) -> String {
    let (whole, binds) = match written {
        Type::Forall(bound, body) => {
            let body = text(body, TypePosition::Anywhere, name);
            (format!("forall {}. {body}", bound.join(" ")), TypePosition::Anywhere)
        }
        Type::Qualified(context, body) => {
            let context = text(context, TypePosition::BeforeArrow, name);
            (
                format!("{context} => {}", text(body, TypePosition::Anywhere, name)),
                TypePosition::Anywhere,
            )
        }
        Type::Variable(variable) => return variable.clone(),
        Type::Literal(Literal::Number(digits)) => return digits.clone(),
        Type::Literal(Literal::Text(letters)) => return quoted(letters),
        Type::Literal(Literal::Letter(letter)) => return format!("'\\{}'", u32::from(*letter)),
        Type::Kind(_) | Type::Unsupported(_) => return "_".into(),
        Type::Entity(_) | Type::Applied(..) => application(written, name),
    };
    if position > binds { format!("({whole})") } else { whole }
}

/// With the tightest position in which it needs no brackets.
fn application(written: &Type, name: Namer) -> (String, TypePosition) {
    let head = written.function();
    let arguments = written.visible_arguments();
    let function = match head {
        Type::Entity(entity) => {
            let own = if entity.is_built_in() { entity.name.clone() } else { name(entity) };
            let tick = if entity.space == Space::Values { "'" } else { "" };
            if let Some(sugared) = sugar(entity, &own, &arguments, name) {
                return sugared;
            }
            format!("{tick}{}", own.prefix())
        }
        other => text(other, TypePosition::Argument, name),
    };
    let binds = if arguments.is_empty() { TypePosition::Argument } else { TypePosition::Operand };
    let arguments =
        arguments.iter().map(|it| format!(" {}", text(it, TypePosition::Argument, name)));
    (function + &String::from_iter(arguments), binds)
}

fn sugar(
    entity: &Entity,
    own: &Name,
    arguments: &[&Type],
    name: Namer,
) -> Option<(String, TypePosition)> {
    let tick = if entity.space == Space::Values { "'" } else { "" };
    let mut part = |written, position| text(written, position, name);
    Some(match (&*entity.name.written(), arguments) {
        ("[]", [element]) if tick.is_empty() => {
            (format!("[{}]", part(element, TypePosition::Anywhere)), TypePosition::Argument)
        }
        ("->", [from, to]) => {
            let from = part(from, TypePosition::BeforeArrow);
            (format!("{from} -> {}", part(to, TypePosition::Anywhere)), TypePosition::Anywhere)
        }
        (_, [_, _, ..]) if entity.tuple_size() == Some(arguments.len()) => {
            let parts = Vec::from_iter(arguments.iter().map(|it| part(it, TypePosition::Anywhere)));
            let space = if tick.is_empty() { "" } else { " " };
            (format!("{tick}({space}{})", parts.join(", ")), TypePosition::Argument)
        }
        (_, [left, right]) if own.is_operator() => {
            let [left, right] = [left, right].map(|it| part(it, TypePosition::Operand));
            (format!("{left} {tick}{} {right}", own.written()), TypePosition::BeforeArrow)
        }
        _ => return None,
    })
}

/// For a message: each name is bare.
pub fn plain(written: &Type) -> String {
    text(written, TypePosition::Anywhere, &mut |entity| Name::plain(&entity.name.text))
}

/// Prints for one module, and has it import what it lacks.
pub struct Printer<'a, 'p> {
    facts: &'a mut Facts<'p>,
    module: ModuleId,
    imports: Vec<Edit>,
    /// Why what has been printed will not do.
    obstacle: Option<String>,
}

impl<'a, 'p> Printer<'a, 'p> {
    pub fn new(facts: &'a mut Facts<'p>, module: ModuleId) -> Self {
        Printer { facts, module, imports: Vec::new(), obstacle: None }
    }

    /// `edits`, and the imports that their text needs.
    pub fn finish(mut self, edits: impl IntoIterator<Item = Edit>) -> Result<Vec<Edit>, String> {
        self.imports.extend(edits);
        self.obstacle.map_or(Ok(self.imports), Err)
    }

    pub fn name(&mut self, entity: &Entity) -> Name {
        if let Some(name) = self.facts.name_in(self.module, entity) {
            return name;
        }
        let bare = Name::plain(&entity.name.text);
        let Some(from) = self.facts.exporter(entity) else {
            self.obstacle = Some(format!("no module in sight exports `{}`", entity.name.written()));
            return bare;
        };
        let is_free = self.facts.resolve(self.module, &bare, Space::Types).is_none();
        if entity.space == Space::Types && !bare.is_operator() && is_free {
            self.imports.push(Edit::Import(format!("import {from} ({})", bare.text)));
            return bare;
        }
        self.imports.push(Edit::Import(format!("import qualified {from}")));
        Name { qualifier: from, ..bare }
    }

    pub fn written(&mut self, written: &Type) -> String {
        for part in written.parts() {
            if let Type::Unsupported(what) = part {
                self.obstacle = Some(format!("it would have {what}"));
            }
        }
        text(written, TypePosition::Anywhere, &mut |entity| self.name(entity))
    }

    pub fn items(&mut self, constraints: &[Type]) -> Items {
        let is_quantified = |it: &Type| matches!(it, Type::Forall(..) | Type::Qualified(..));
        let needs_brackets = constraints.iter().any(is_quantified);
        if needs_brackets && !self.facts.project.files[self.module].module.has_extension(QUANTIFIED)
        {
            self.imports.push(Edit::Extension(QUANTIFIED.into()));
        }
        Items { texts: constraints.iter().map(|it| self.written(it)).collect(), needs_brackets }
    }

    /// `start` and then `claim`: on one line if that fits, and otherwise with its context apart.
    pub fn declaration(&mut self, start: &str, claim: &Claim) -> String {
        laid_out(start, &self.items(&claim.context), &self.written(&claim.head))
    }
}

/// GHC's own error about such a context names another extension.
const QUANTIFIED: &str = "QuantifiedConstraints";

fn laid_out(start: &str, context: &Items, head: &str) -> String {
    let whole = context.alone();
    let line = format!("{start} {whole} => {head}");
    if context.texts.is_empty() {
        format!("{start} {head}")
    } else if line.chars().count() <= WIDTH {
        line
    } else if whole.chars().count() + 2 < WIDTH || context.texts.len() == 1 {
        format!("{start}\n  {whole}\n  => {head}")
    } else {
        format!("{start}\n  ( {}\n  ) => {head}", context.texts.join("\n  , "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::haskell::facts::types::parse_type;

    #[test]
    fn a_type_is_printed_with_the_brackets_that_it_needs() {
        for written in [
            "M.C ((a -> b) -> [f a]) (a, ())",
            "forall b. (M.D b, M.E b) => M.C (f b M.:+ ('M.Z ': '[]))",
            "M.C ((->) a) ((,) 3) \"a  b\"",
        ] {
            assert_eq!(plain(&parse_type(written)), written.replace("M.", ""));
        }
    }

    #[test]
    fn a_long_declaration_has_its_context_on_a_line_of_its_own() {
        let start = "x".repeat(80);
        let context = Items { texts: vec!["Écrire (f a)".into()], needs_brackets: false };
        let laid_out = laid_out(&start, &context, "Écrire (T f a)");
        assert_eq!(laid_out, format!("{start}\n  Écrire (f a)\n  => Écrire (T f a)"));
    }
}
