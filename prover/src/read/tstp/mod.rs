//! A TSTP refutation of a Horn problem. `docs/audit.md` says what is claimed of it.
//!
//! Each step becomes a private lemma, and the goal is `False`. Every axiom is inductive.

mod clauses;
mod inference;
mod problem;
mod replay;
mod syntax;

use crate::base::{Error, ErrorKind, Fault, Source, Sources, Span, components, printable};
use crate::logic::{Audit, Builder, Ev, Evidence, Goal, Problem, Task};
use clauses::{Equality, Horn, Symbols, add_axiom, identifier};
use foldhash::HashMap;
use inference::{Calculus, Parent};
use problem::Input;
use replay::{Link, Rule};
use std::path::Path;
use syntax::{Annotated, Item, Kind, Parser};

/// The default for the work of rebuilding one step.
const BUDGET: u64 = 100_000_000;

enum Origin {
    /// From the problem, perhaps under this name.
    Input(String),
    /// Inferences on the step at this place, and then on each other's results.
    Derived(usize, Vec<Link>),
}

struct Step {
    name: String,
    span: Span,
    origin: Origin,
}

struct Importer {
    builder: Builder,
    symbols: Symbols,
    equality: Equality,
    budget: u64,
    /// The clauses of the proof, and after them those of the problem, each with what proves it.
    clauses: Vec<Horn>,
    evidence: Vec<Option<Ev>>,
    inputs_by_name: HashMap<String, Vec<usize>>,
    inputs_by_clause: HashMap<Horn, usize>,
}

pub fn read(
    name: &str,
    bytes: &[u8],
    problem: &Path,
    budget: Option<u64>,
) -> Result<(Sources, Problem), Error> {
    let (mut sources, mut builder) = (Sources::default(), Builder::default());
    sources.add(name, bytes)?;
    let mut symbols = Symbols::new(&mut builder.store);
    let inputs = problem::read_problem(problem, &mut sources, &mut builder.store, &mut symbols)?;
    let mut axioms = Vec::new();
    for Input { name, clause, span } in &inputs {
        let formula = clause.formula(&mut builder.store);
        let axiom = add_axiom(&mut builder, &identifier(name), formula, *span);
        axioms.push(Some(builder.evidence.add(Evidence::Axiom(axiom))));
    }
    let equality = symbols
        .add_equality(&mut builder, inputs.first().map(|input| input.span).unwrap_or_default());
    let importer = Importer {
        builder,
        symbols,
        equality,
        budget: budget.unwrap_or(BUDGET),
        clauses: Vec::new(),
        evidence: Vec::new(),
        inputs_by_name: HashMap::default(),
        inputs_by_clause: HashMap::default(),
    };
    let problem =
        importer.import(sources.main(), inputs, axioms).map_err(|fault| sources.error(&fault))?;
    Ok((sources, problem))
}

impl Importer {
    fn import(
        mut self,
        proof: &Source,
        inputs: Vec<Input>,
        axioms: Vec<Option<Ev>>,
    ) -> Result<Problem, Fault> {
        let (steps, input_count) = (self.read_steps(proof)?, inputs.len());
        self.evidence = [vec![None; steps.len()], axioms].concat();
        for Input { name, clause, .. } in inputs {
            self.inputs_by_name.entry(name).or_default().push(self.clauses.len());
            self.inputs_by_clause.insert(clause.clone(), self.clauses.len());
            self.clauses.push(clause);
        }
        let parents = |step: &Step| match &step.origin {
            Origin::Input(_) => Vec::new(),
            Origin::Derived(first, links) => {
                links.iter().flat_map(|link| link.others.clone()).chain([*first]).collect()
            }
        };
        let edges = steps
            .iter()
            .enumerate()
            .flat_map(|(from, step)| parents(step).into_iter().map(move |to| (from, to)));
        for group in components(steps.len(), edges) {
            let (place, step) = (group[0], &steps[group[0]]);
            if group.len() > 1 || parents(step).contains(&place) {
                return Err(step.fault(ErrorKind::Rejected, "rests on itself"));
            }
            self.evidence[place] = Some(self.rebuild(place, step, steps.len())?);
        }
        let is_empty = |&place: &usize| {
            self.clauses[place].premises.is_empty()
                && self.clauses[place].head == self.symbols.falsity
        };
        let end = proof.span(proof.text.trim_end().len()..proof.text.trim_end().len());
        let last = (0..steps.len()).find(is_empty).ok_or(Fault::limit(
            end,
            "there is no refutation: no step derives `$false`; this says nothing of the problem",
        ))?;
        let name = self.builder.store.names.intern("refutation'");
        let task = Task::Check(self.evidence[last].expect("all steps are rebuilt"));
        self.builder.goal(Goal { task, ..Goal::new(name, self.symbols.falsity, steps[last].span) });
        let counts =
            vec![("clauses of the problem", input_count), ("steps of the proof", steps.len())];
        Ok(Problem { audit: Some(Audit { counts, ..Audit::default() }), ..self.builder.finish()? })
    }

    fn read_steps(&mut self, proof: &Source) -> Result<Vec<Step>, Fault> {
        let (mut parser, mut written, mut places) =
            (Parser::new(proof)?, Vec::new(), HashMap::default());
        while let Some(item) = parser.item()? {
            let step = match item {
                Item::Clause(step) => step,
                Item::Include(.., span) => {
                    return Err(Fault::input(span, "a proof cannot include files"));
                }
            };
            if places.insert(step.name, written.len()).is_some() {
                return Err(Fault::input(
                    step.span,
                    format!("a step is already called `{}`", printable(step.name)),
                ));
            }
            self.clauses.push(self.symbols.clause(&mut self.builder.store, &step)?);
            written.push(step);
        }
        written
            .iter()
            .map(|step| {
                Ok(Step { name: step.name.into(), span: step.span, origin: origin(step, &places)? })
            })
            .collect()
    }

    fn calculus(&mut self) -> (Calculus<'_>, &[Horn], &[Option<Ev>]) {
        let (Builder { store, evidence: arena, .. }, budget) = (&mut self.builder, self.budget);
        let deadline = store.work.saturating_add(budget);
        (
            Calculus { store, arena, symbols: &self.symbols, equality: &self.equality, deadline },
            &self.clauses,
            &self.evidence,
        )
    }

    /// A private lemma for `clause`, and the evidence that cites it.
    fn lemma(&mut self, step: &Step, clause: &Horn, evidence: Option<Ev>) -> Result<Ev, Fault> {
        let task = Task::Check(evidence.ok_or_else(|| {
            step.fault(ErrorKind::Rejected, "uses equality, which the problem does not have")
        })?);
        let store = &mut self.builder.store;
        let (formula, name) =
            (clause.formula(store), format!("{}''{}", identifier(&step.name), store.names.len()));
        let goal = Goal {
            task,
            private: true,
            ..Goal::new(store.names.intern(&name), formula, step.span)
        };
        let id = self.builder.goal(goal);
        Ok(self.builder.evidence.add(Evidence::Definition(id)))
    }

    /// The problem's clauses are those from `first_input` on.
    fn rebuild(&mut self, place: usize, step: &Step, first_input: usize) -> Result<Ev, Fault> {
        let stated = self.clauses[place].clone();
        let (starts, links, complaint) = match &step.origin {
            Origin::Derived(first, links) => {
                (vec![*first], &links[..], "does not follow from its parents")
            }
            Origin::Input(name) => {
                let known = self
                    .inputs_by_clause
                    .get(&stated)
                    .into_iter()
                    .chain(self.inputs_by_name.get(name).into_iter().flatten());
                (known.copied().collect(), &[][..], "is not a clause of the problem")
            }
        };
        let others =
            if let Origin::Input(_) = step.origin { first_input..self.clauses.len() } else { 0..0 };
        let (mut calculus, clauses, _) = self.calculus();
        let found = starts.into_iter().chain(others).find_map(|start| {
            Some((start, calculus.replay(&clauses[start], links, clauses, &stated)?))
        });
        let Some((start, path)) = found else {
            let spent = "could not be rebuilt within the limits, which says nothing of it; \
                         --budget raises one";
            return Err(if calculus.is_spent() {
                step.fault(ErrorKind::Limit, spent)
            } else {
                step.fault(ErrorKind::Rejected, complaint)
            });
        };
        let (mut clause, mut proof) = (self.clauses[start].clone(), self.evidence[start]);
        for made in path {
            let (mut calculus, clauses, evidence) = self.calculus();
            let other = made
                .other
                .map(|other| Parent { clause: &clauses[other], evidence: evidence[other] });
            let [main, side] = made.parents(Parent { clause: &clause, evidence: proof }, other);
            let (next, evidence, _) =
                calculus.make(made.step, main, side, made.is_matching).expect("it was made before");
            (proof, clause) = (Some(self.lemma(step, &next, evidence)?), next);
        }
        match proof.filter(|_| clause == stated) {
            Some(proof) => Ok(proof),
            None => {
                let evidence = self
                    .calculus()
                    .0
                    .subsumes(Parent { clause: &clause, evidence: proof }, &stated)
                    .flatten();
                self.lemma(step, &stated, evidence)
            }
        }
    }
}

impl Step {
    fn fault(&self, kind: ErrorKind, what: &str) -> Fault {
        Fault::new(kind, self.span, format!("the step `{}` {what}", printable(&self.name)))
    }
}

/// Reads the annotation of a step. Inferences nest in their first parent.
fn origin(step: &Annotated, places: &HashMap<&str, usize>) -> Result<Origin, Fault> {
    let (trees, name) = (&step.trees, printable(step.name));
    let Some(mut at) = step.source else { return Ok(Origin::Input(step.name.into())) };
    let unknown = |at: usize, what: &str| {
        Fault::limit(
            trees[at].span,
            format!("the step `{name}` has {what}, so it is neither accepted nor rejected"),
        )
    };
    let parent = |at: usize| match (trees[at].kind, &trees[at].children[..]) {
        (Kind::Symbol, []) => places.get(trees[at].text).copied().ok_or_else(|| {
            Fault::rejected(
                trees[at].span,
                format!(
                    "the step `{name}` has a parent `{}` that is not in the proof",
                    printable(trees[at].text)
                ),
            )
        }),
        _ => {
            Err(unknown(at, &format!("the unknown rule or source `{}`", printable(trees[at].text))))
        }
    };
    if trees[at].text == "file"
        && let Some(&last) = trees[at].children.last()
    {
        return Ok(Origin::Input(trees[last].text.into()));
    }
    let mut links = Vec::new();
    while let ("inference", &[rule, _, parents]) = (trees[at].text, &trees[at].children[..]) {
        let known = Rule::named(trees[rule].text).ok_or_else(|| {
            unknown(rule, &format!("the unknown rule `{}`", printable(trees[rule].text)))
        })?;
        let mut parents =
            trees[parents].children.iter().copied().filter(|&each| trees[each].text != "theory");
        at = parents.next().ok_or_else(|| {
            Fault::rejected(step.span, format!("the step `{name}` has an inference with no parent"))
        })?;
        links.push(Link { rule: known, others: parents.map(parent).collect::<Result<_, _>>()? });
    }
    links.reverse();
    Ok(Origin::Derived(parent(at)?, links))
}
