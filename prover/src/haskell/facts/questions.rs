//! Asks GHC what a goal means, with its kinds, and whether GHC's own search solves it.

use super::Facts;
use super::session::error_in;
use super::syntax::{MOST_NESTED, Type};
use super::types::parse_type;
use crate::haskell::ghc::errors::gives_up;
use crate::haskell::project::ModuleId;
use crate::haskell::project::copy::own_depth;
use crate::haskell::source::conclusion;
use crate::haskell::source::tokens::*;

/// A module of ours, which turns a constraint or a type of any kind into a plain type.
pub(super) const PROBE: &str = "CorecProbe";
pub(super) const PROBE_TEXT: &str = "\
{-# LANGUAGE Haskell2010, ConstraintKinds, GADTs, NoImplicitPrelude, NoRebindableSyntax, PolyKinds #-}
{-# OPTIONS_GHC -w #-}
module CorecProbe where
data Dict c = c => Dict
data Mention a
";

const FIRST_DEPTH: u32 = 10;
/// An overflow with a longer message is about types that grow too fast for more depth.
const LONGEST_OVERFLOW: usize = 20_000;

/// One constraint under its context, as text for GHCi.
#[derive(Clone)]
pub struct GhciQuestion {
    /// Any `forall` and any context, with its arrow.
    opening: String,
    conclusion: String,
}

/// What GHC's own search makes of a question.
#[derive(Clone, PartialEq)]
pub enum Opinion {
    Solves,
    /// GHC does not solve it, and says this.
    Fails(String),
    Overflows,
}

/// Whether `tokens` can stand in brackets on one line, and end no declaration there.
fn is_contained(tokens: &[Token]) -> bool {
    let mut depth = 0;
    for token in tokens {
        depth += i64::from(token.kind == Lexeme::Open) - i64::from(token.kind == Lexeme::Close);
        let is_foreign =
            matches!(token.kind, Lexeme::Pragma | Lexeme::Directive) || token.text == ";";
        if depth < 0
            || depth > MOST_NESTED as i64
            || is_foreign
            || token.text.contains(char::is_control)
        {
            return false;
        }
    }
    depth == 0 && !tokens.is_empty()
}

impl GhciQuestion {
    /// One for each component of a tuple. `None` if `text` cannot be a constraint.
    pub fn all_in(text: &str) -> Option<Vec<GhciQuestion>> {
        let mut all = Vec::from_iter(tokens(text));
        let names = Vec::from_iter((0..all.len()).map(|number| format!("w{number}'")));
        for (token, name) in all.iter_mut().zip(&names).filter(|(token, _)| token.text == "_") {
            token.text = name;
        }
        let mut questions = Vec::new();
        let mut todo = is_contained(&all).then(|| vec![(String::new(), &all[..])])?;
        while let Some((outer, whole)) = todo.pop() {
            let last = conclusion(whole);
            let opening = format!("{outer} {}", joined(&whole[..whole.len() - last.len()]));
            match inside(last, "(")
                .filter(|inner| !inner.is_empty() && find(inner, &["::"]).is_none())
            {
                Some(inner) => {
                    todo.extend(split(inner, ",").into_iter().rev().map(|it| (opening.clone(), it)))
                }
                None => questions.push(GhciQuestion { opening, conclusion: joined(last) }),
            }
        }
        Some(questions).filter(|all| all.iter().all(|question| !question.conclusion.is_empty()))
    }

    /// All of `questions` as one. `None` if one assumes something, or there is none.
    pub fn conjunction(questions: &[GhciQuestion]) -> Option<GhciQuestion> {
        let assumes = |question: &GhciQuestion| {
            tokens(&question.opening).any(|it| matches!(it.text, "=>" | "⇒"))
        };
        if questions.iter().any(assumes) {
            return None;
        }
        let conclusions = Vec::from_iter(questions.iter().map(|it| it.conclusion.as_str()));
        Some(GhciQuestion {
            opening: questions.first()?.opening.clone(),
            conclusion: conclusions.join(", "),
        })
    }

    /// The first context lets a `forall` bind only some of the variables.
    fn signature(&self) -> String {
        format!("() => {} {PROBE}.Dict ({})", self.opening, self.conclusion)
    }
}

impl Facts<'_> {
    /// The commands that have the prompt read a type as `module` would.
    fn as_in(&self, module: ModuleId, depth: u32) -> String {
        let outline = &self.project.files[module].module;
        let version = &self.project.tool().version;
        let has_poly_kinds =
            outline.is_on("PolyKinds", version) || outline.has_extension("TypeInType");
        let flag = |is_on: bool| if is_on { "-X" } else { "-XNo" };
        format!(
            "{}\nimport qualified {PROBE}\n:seti {}PolyKinds {}StarIsType -freduction-depth={depth}",
            self.inside(module),
            flag(has_poly_kinds),
            flag(outline.setting("StarIsType").unwrap_or(true)),
        )
    }

    /// A signature that is written as in `module`, as GHC understands it. Or else GHC's message.
    fn elaborate(&mut self, module: ModuleId, signature: &str) -> Result<String, String> {
        let setting = self.as_in(module, own_depth(self.project, &self.project.files[module]));
        let class = format!("class Corec'Goal where {{ corec'goal :: {signature} }}");
        if let Some(message) = error_in(&self.session.ask(&setting, &class)) {
            return Err(message);
        }
        let reply = self.ask_globally(":info Corec'Goal");
        let printed = reply.iter().find_map(|line| line.split_once("corec'goal :: "));
        printed.map(|(_, printed)| printed.into()).ok_or("GHC does not say what it means".into())
    }

    pub fn constraint(
        &mut self,
        module: ModuleId,
        question: &GhciQuestion,
    ) -> Result<Type, String> {
        let printed = self.elaborate(module, &question.signature())?;
        Ok(parse_type(&printed.replacen(&format!("{PROBE}.Dict "), "", 1)))
    }

    /// The same for a type.
    pub fn mention(&mut self, module: ModuleId, text: &str) -> Result<Type, String> {
        let whole = parse_type(&self.elaborate(module, &format!("{PROBE}.Mention ({text})"))?);
        let (_, body) = whole.unqualified();
        let argument = body.arguments().pop().cloned();
        argument.ok_or(format!("GHC's reading of `{text}` is not understood"))
    }

    /// The limit on depth is raised in small steps, since types may double at each. The question
    /// is written as in `module`, and may also have names with the modules that define them.
    pub fn opinion(&mut self, module: ModuleId, question: &GhciQuestion) -> Opinion {
        let most = own_depth(self.project, &self.project.files[module]).min(1000);
        let setting = self.as_in(module, most) + " -fimplicit-import-qualified";
        let signature = question.signature();
        let mut depth = FIRST_DEPTH.min(most);
        loop {
            let probe = format!(
                ":seti -freduction-depth={depth}\n\
                 :type let {{ corec'probe :: {signature}; corec'probe = {PROBE}.Dict }} in ()"
            );
            let reply = self.session.ask(&setting, &probe);
            let size: usize = reply.iter().map(String::len).sum();
            match error_in(&reply) {
                None => return Opinion::Solves,
                Some(message) if !gives_up(&reply.join("\n")) => return Opinion::Fails(message),
                _ if depth == most || size > LONGEST_OVERFLOW + 10 * signature.len() => {
                    return Opinion::Overflows;
                }
                _ => depth = most.min(depth + depth / 3),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::GhciQuestion;

    #[test]
    fn each_conclusion_is_asked_under_all_its_contexts() {
        let questions = GhciQuestion::all_in("A a ⇒ (B [_], forall b. C b =>\n D b) -- e").unwrap();
        let texts = questions.iter().map(|it| format!("{}|{}", it.opening.trim(), it.conclusion));
        assert_eq!(Vec::from_iter(texts), ["A a =>|B [w6']", "A a => forall b. C b =>|D b"]);
    }

    #[test]
    fn only_a_type_is_ever_sent() {
        assert!(GhciQuestion::all_in("Eq (T \"}\")").is_some());
        for text in ["", "Eq T) }", "Eq T; x", "Eq (T", "Eq a =>", "Eq \"\\\n\\\"", "#if"] {
            assert!(GhciQuestion::all_in(text).is_none(), "{text}");
        }
    }
}
