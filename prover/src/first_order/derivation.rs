//! The steps of a proof, and what their annotations say of where each comes from.

use super::formula::Formula;
use super::language::TstpLanguage;
use super::problem::is_conjecture;
use super::rules::{self, ClauseRule};
use super::syntax::{Annotated, General, Item, Parser};
use crate::base::{ErrorKind, Fault, Source, Span, printable};
use foldhash::HashMap;
use indexmap::IndexSet;

pub struct ProofStep {
    pub name: String,
    pub span: Span,
    pub formula: Formula,
    /// Whether its role is that of something to be proved.
    pub is_conjecture: bool,
    pub is_definition: bool,
    pub origin: StepOrigin,
}

pub enum StepOrigin {
    /// From the problem, where it may have this name.
    Leaf(String),
    Inferred(StepInferences),
}

/// All the inferences of one step. Steps are given by their places in the proof.
#[derive(Default)]
pub struct StepInferences {
    pub parents: IndexSet<usize>,
    /// The parent of the innermost inference. It is several steps if leaves share its name.
    pub first: Vec<usize>,
    /// The inferences that follow, from the innermost outwards.
    pub links: Vec<StepLink>,
    /// It takes a parent that is to be proved as false.
    pub negates: bool,
    pub splits_conjecture: bool,
    pub skolemizes: bool,
    /// It names the variable that it replaces, and so says that it does nothing else.
    pub only_skolemizes: bool,
    /// It has `introduced` for its source.
    pub is_introduced: bool,
    /// Each inference has the status `thm` or `cth`, and so says that the step follows.
    pub claims_to_follow: bool,
    /// It may be right and yet not follow, as with the status `esa`.
    pub may_not_follow: bool,
    /// The symbols that it calls new.
    pub declared: Vec<String>,
}

pub struct StepLink {
    pub rule: ClauseRule,
    pub others: Vec<usize>,
}

impl ProofStep {
    pub fn inference(&self) -> Option<&StepInferences> {
        match &self.origin {
            StepOrigin::Leaf(_) => None,
            StepOrigin::Inferred(inference) => Some(inference),
        }
    }

    pub fn parents(&self) -> impl Iterator<Item = usize> {
        self.inference().into_iter().flat_map(|inference| inference.parents.iter().copied())
    }

    pub fn fault(&self, kind: ErrorKind, what: &str) -> Fault {
        Fault::new(kind, self.span, format!("the step `{}` {what}", printable(&self.name)))
    }
}

pub fn read_steps(proof: &Source, language: &mut TstpLanguage) -> Result<Vec<ProofStep>, Fault> {
    let mut parser = Parser::for_proof(proof);
    let mut written: Vec<Annotated> = Vec::new();
    let mut places = HashMap::<String, Vec<usize>>::default();
    while let Some(item) = parser.item(language)? {
        let step = match item {
            Item::Annotated(step) => step,
            Item::Include(include) => {
                return Err(Fault::input(include.span, "a proof cannot include files"));
            }
        };
        // E repeats the name of a leaf where the problem does.
        let namesakes = places.entry(step.name.clone()).or_default();
        if namesakes.first().is_some_and(|&first| !is_leaf(&written[first]) || !is_leaf(&step)) {
            let message = format!("a step is already called `{}`", printable(&step.name));
            return Err(Fault::input(step.span, message));
        }
        namesakes.push(written.len());
        written.push(step);
    }
    let discharges = proof.text.contains("discharge");
    let mut steps = Vec::new();
    for step in written {
        let reader = AnnotationReader { step: &step, places: &places, discharges };
        let origin = reader.origin()?;
        let Annotated { name, span, formula, role, .. } = step;
        let is_definition = role == "definition";
        steps.push(ProofStep {
            name,
            span,
            formula,
            is_conjecture: is_conjecture(role),
            is_definition,
            origin,
        });
    }
    Ok(steps)
}

/// Of several sources, each is enough, so the first is taken.
fn source<'a>(step: &'a Annotated) -> Option<General<'a>> {
    let mut source = step.source.as_ref()?.whole();
    while source.is_list() {
        source = *source.arguments().first()?;
    }
    Some(source)
}

fn is_leaf(step: &Annotated) -> bool {
    source(step).is_none_or(|source| match source.text() {
        "unknown" => true,
        "file" | "creator" => !source.arguments().is_empty(),
        _ => false,
    })
}

struct AnnotationReader<'a> {
    step: &'a Annotated<'a>,
    places: &'a HashMap<String, Vec<usize>>,
    /// Whether the proof may discharge assumptions, which is not followed here.
    discharges: bool,
}

impl AnnotationReader<'_> {
    fn origin(&self) -> Result<StepOrigin, Fault> {
        let source = source(self.step);
        let source = match source {
            Some(source) if !is_leaf(self.step) => source,
            _ => {
                let in_file = source.and_then(|file| file.arguments().get(1).copied());
                return Ok(StepOrigin::Leaf(
                    in_file.map_or(&*self.step.name, General::text).to_owned(),
                ));
            }
        };
        let mut inference = StepInferences {
            negates: self.step.role == "negated_conjecture",
            claims_to_follow: true,
            ..StepInferences::default()
        };
        // The inferences nest in their first parent.
        let mut next = Some(source);
        let mut depth = 0;
        while let Some(source) = next.take() {
            let Some((rule, parents)) = self.read(source, &mut inference)? else {
                inference.first = self.named(source)?.to_vec();
                inference.parents.extend(&inference.first);
                break;
            };
            depth += 1;
            next = parents.first().copied();
            let others = self.steps_in(parents.into_iter().skip(1).collect(), &mut inference)?;
            match rule {
                ClauseRule::Copy if others.is_empty() => {}
                ClauseRule::Unknown if others.len() > 1 => {
                    let each =
                        others.into_iter().rev().map(|it| StepLink { rule, others: vec![it] });
                    inference.links.extend(each);
                }
                _ => inference.links.push(StepLink { rule, others }),
            }
        }
        inference.links.reverse();
        inference.only_skolemizes &= depth == 1 && inference.parents.len() == 1;
        Ok(StepOrigin::Inferred(inference))
    }

    /// The steps that `sources` name, at any depth.
    fn steps_in(
        &self,
        mut sources: Vec<General>,
        inference: &mut StepInferences,
    ) -> Result<Vec<usize>, Fault> {
        let mut steps = Vec::new();
        sources.reverse();
        while let Some(source) = sources.pop() {
            match self.read(source, inference)? {
                Some((_, parents)) => sources.extend(parents.into_iter().rev()),
                None => steps.extend(self.named(source)?),
            }
        }
        inference.parents.extend(&steps);
        Ok(steps)
    }

    fn named(&self, name: General) -> Result<&[usize], Fault> {
        self.places.get(name.text()).map(Vec::as_slice).ok_or_else(|| {
            let what =
                format!("has a parent `{}` that is not in the proof", printable(name.text()));
            self.fault(ErrorKind::Rejected, name, &what)
        })
    }

    fn fault(&self, kind: ErrorKind, at: General, what: &str) -> Fault {
        Fault::new(kind, at.span(), format!("the step `{}` {what}", printable(&self.step.name)))
    }

    /// The rule and the parents of one inference, or `None` if `source` is a name.
    fn read<'a>(
        &self,
        source: General<'a>,
        inference: &mut StepInferences,
    ) -> Result<Option<(ClauseRule, Vec<General<'a>>)>, Fault> {
        let arguments = source.arguments();
        let (name, information, parents) = match (source.text(), &arguments[..]) {
            (_, []) if !source.is_list() => return Ok(None),
            ("fof" | "cnf" | "[", [inner, ..]) => {
                return Ok(Some((ClauseRule::Copy, vec![*inner])));
            }
            ("theory", _) => return Ok(Some((ClauseRule::Copy, Vec::new()))),
            ("inference", [name, information, parents]) if parents.is_list() => {
                (name.text(), information.arguments(), parents.arguments())
            }
            ("introduced", [kind, rest @ ..]) => {
                inference.is_introduced = true;
                inference.may_not_follow |= kind.text() == "assumption" && self.discharges;
                let list = |place: usize| rest.get(place).map_or(Vec::new(), |it| it.arguments());
                // Vampire puts the name of the rule where the parents belong.
                let mut parents = list(1);
                inference.skolemizes |= parents.iter().any(|it| rules::skolemizes(it.text()));
                parents.retain(|parent| self.places.contains_key(parent.text()));
                (kind.text(), list(0), parents)
            }
            (other, _) => {
                let what = format!(
                    "has the unknown source `{}`, so it is neither accepted nor rejected",
                    printable(other)
                );
                return Err(self.fault(ErrorKind::Limit, source, &what));
            }
        };
        inference.note(name, &information);
        let is_theory = |it: &General| it.text() == "theory" && !it.arguments().is_empty();
        Ok(Some((
            ClauseRule::named(name),
            parents.into_iter().filter(|it| !is_theory(it)).collect(),
        )))
    }
}

impl StepInferences {
    fn note(&mut self, rule: &str, information: &[General]) {
        self.negates |= rules::negates(rule);
        self.splits_conjecture |= rules::splits_conjecture(rule);
        self.skolemizes |= rules::skolemizes(rule);
        let mut status = None;
        let mut splits_cases = false;
        for item in information {
            match (item.text(), &item.arguments()[..]) {
                ("status", [word]) => status = Some(word.text()),
                ("skolemize", [_variable, _term]) => self.only_skolemizes = true,
                // TSTP tells of a case split, or of an assumption, under the name of the rule.
                (name, [_, ..]) if name == rule => splits_cases = true,
                ("new_symbols", [kind, symbols]) if kind.text() != "herbrand" => {
                    self.skolemizes |= rules::skolemizes(kind.text());
                    self.declared.extend(symbols.arguments().iter().map(|it| it.text().to_owned()));
                }
                _ => {}
            }
        }
        self.may_not_follow |= splits_cases && status.is_none();
        self.negates |= status == Some("cth");
        self.claims_to_follow &= matches!(status, Some("thm" | "cth"));
        self.may_not_follow |=
            !matches!(status, None | Some("thm" | "cth" | "eqv" | "tau" | "ceq"));
    }
}
