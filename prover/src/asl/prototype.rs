//! What the prototype of the paper's authors prints for a file of axioms and lemmas.
//!
//! Under `Program Definitions` each axiom and lemma has `name :: formula` and `= evidence`, wrapped
//! anywhere. Only the lists under `Axioms` and `Lemmas` say which is which: a lemma that is defined
//! as itself must not pass for an axiom.

use super::read::{Lexer, Parser, TokenKind, WrittenFormula};
use crate::base::{Fault, Source, Span};
use crate::logic::{Axiom, Builder, Ev, Evidence, Goal, Problem, Store, Symbol, Treatment};
use foldhash::HashMap;

const HEADINGS: [&str; 5] = ["Program Definitions", "Datas", "Axioms", "Lemmas", "To be reduce"];

/// The places among `HEADINGS` of the sections that are read.
const DEFINITIONS: usize = 0;
const AXIOMS: usize = 2;
const LEMMAS: usize = 3;

struct TranscriptEntry {
    name: Symbol,
    span: Span,
    written: WrittenFormula,
    evidence: Option<Ev>,
}

pub fn parse_transcript(source: &Source) -> Result<Problem, Fault> {
    let mut problem = Builder::default();
    let sections = sections(&source.text);
    let mut entries = |section: usize| {
        let end = source.text.trim_end().len() as u32;
        let message = format!(
            "the heading `{}` is missing: is this the prototype's whole output?",
            HEADINGS[section]
        );
        let part = sections[section].ok_or(Fault::input(Span { start: end, end }, message))?;
        entries(&mut problem, &source.text, part, section == DEFINITIONS)
    };
    let definitions = entries(DEFINITIONS)?;
    let mut axioms = entries(AXIOMS)?;
    let mut lemmas = entries(LEMMAS)?;
    let mut defined = HashMap::default();
    for entry in definitions {
        if let Some(earlier) = defined.insert(entry.name, entry) {
            return Err(earlier.fault(&problem.store, "is defined twice"));
        }
    }
    let mut definition =
        |store: &Store, listed: &TranscriptEntry| match defined.remove(&listed.name) {
            Some(found) if found.written.formula == listed.written.formula => Ok(found),
            Some(_) => Err(listed.fault(store, "has another formula than in its definition")),
            None => Err(listed.fault(store, "has no definition, or is listed twice")),
        };
    // The prototype numbers names in source order.
    axioms.sort_by_key(|entry| number(&problem.store, entry.name));
    lemmas.sort_by_key(|entry| number(&problem.store, entry.name));
    for listed in &axioms {
        let TranscriptEntry { name, span, written, evidence } = definition(&problem.store, listed)?;
        if evidence.map(|evidence| problem.evidence.get(evidence)) != Some(Evidence::Name(name)) {
            return Err(
                listed.fault(&problem.store, "is an axiom, so its evidence must be its own name")
            );
        }
        problem.axiom(Axiom::written(name, written.formula, span));
    }
    for listed in &lemmas {
        let TranscriptEntry { name, span, written, evidence } = definition(&problem.store, listed)?;
        let treatment = evidence.map_or(Treatment::Search, Treatment::Check);
        problem.goal(Goal { treatment, ..written.goal(&problem.store, name, span) });
    }
    if let Some(extra) = defined.values().min_by_key(|entry| entry.span.start) {
        return Err(extra.fault(&problem.store, "is listed neither as an axiom nor as a lemma"));
    }
    problem.finish()
}

impl TranscriptEntry {
    fn fault(&self, store: &Store, cause: &str) -> Fault {
        Fault::input(self.span, format!("`{}` {cause}", store.show_name(self.name)))
    }
}

fn number(store: &Store, name: Symbol) -> Option<u64> {
    store.names.text(name).trim_start_matches(|c: char| !c.is_ascii_digit()).parse().ok()
}

/// The text under each heading. Headings come in order, and start a line.
fn sections(text: &str) -> [Option<Span>; 5] {
    let mut sections = [None::<Span>; 5];
    let mut current = None::<usize>;
    let mut offset = 0;
    for line in text.split_inclusive('\n') {
        let found = |heading: usize| Some((heading, after_heading(line, HEADINGS[heading])?));
        if let Some((heading, rest)) =
            (current.map_or(0, |last| last + 1)..HEADINGS.len()).find_map(found)
        {
            let start = offset + (line.len() - rest.len()) as u32;
            sections[heading] = Some(Span { start, end: start });
            current = Some(heading);
        }
        offset += line.len() as u32;
        if let Some(section) = current.and_then(|current| sections[current].as_mut()) {
            section.end = offset;
        }
    }
    sections
}

/// The rest of `line`, if it starts with the words of `heading`, whatever spaces are between them.
fn after_heading<'a>(line: &'a str, heading: &str) -> Option<&'a str> {
    let line = line.trim_start_matches('\u{FEFF}');
    let rest =
        heading.split(' ').try_fold(line, |rest, word| rest.trim_start().strip_prefix(word))?;
    (!line.starts_with(char::is_whitespace) && !rest.starts_with(char::is_alphanumeric))
        .then_some(rest)
}

/// An entry starts at a name that `::` follows, and runs to the next such name.
fn entries(
    problem: &mut Builder,
    text: &str,
    part: Span,
    defined: bool,
) -> Result<Vec<TranscriptEntry>, Fault> {
    let mut lexer = Lexer::new(text, part);
    let mut starts = Vec::new();
    let mut before = None;
    loop {
        let token = lexer.next(&mut problem.store.names)?;
        match (token.kind, before) {
            (TokenKind::End, _) => break,
            (_, None) => starts.push(token.span.start),
            (TokenKind::Mark("::"), Some(start)) if starts.last() != Some(&start) => {
                starts.push(start)
            }
            _ => {}
        }
        before = Some(token.span.start);
    }
    starts.push(part.end);
    let entry = |bounds: &[u32]| {
        let mut parser = Parser::new(problem, text, Span { start: bounds[0], end: bounds[1] })?;
        let (TokenKind::Lower(name) | TokenKind::Upper(name)) = parser.token.kind else {
            return Err(parser.expected("a name"));
        };
        let span = parser.advance()?;
        parser.expect("::")?;
        let written = parser.formula()?;
        let evidence =
            if defined { Some(parser.expect("=").and_then(|_| parser.evidence())?) } else { None };
        if parser.token.kind != TokenKind::End {
            return Err(parser.expected("the next definition"));
        }
        Ok(TranscriptEntry { name, span, written, evidence })
    };
    starts.windows(2).map(entry).collect()
}
