//! Reads the Core of one dictionary as a proof. Where two types that GHC takes as equal are printed
//! differently, as through a synonym, a cast stands between them.

use super::library::is_built_in_constructor;
use super::proof::{Assumed, BindingId, CoreProof, ProofHead, ProofShape};
use super::scan::{Scanner, is_evidence, is_instance};
use super::tokens::unqualified;
use super::types::{MOST_NESTED, TOO_DEEP, Unread, constant, dictionary};
use crate::logic::{Node, Term, Terms};
use std::ops::Range;

const NOT_EVIDENCE: Unread = "its Core has a form that is not known as evidence";

enum CoreArgument {
    Type(Term),
    Value(Range<usize>),
}

/// What a piece of evidence should prove, if that is known, and how deep it stands.
#[derive(Clone, Copy)]
struct Hint {
    formula: Option<Term>,
    depth: usize,
}

impl Hint {
    fn inner(self, formula: Option<Term>) -> Hint {
        Hint { formula, depth: self.depth + 1 }
    }
}

impl Scanner<'_, '_> {
    /// Gives a binding its body. Returns whether all of `value` has been read.
    pub(super) fn define(&mut self, id: BindingId, value: Range<usize>) -> bool {
        self.define_at(id, value, 0)
    }

    fn define_at(&mut self, id: BindingId, value: Range<usize>, depth: usize) -> bool {
        let formula = self.core.bindings[id].formula;
        let known = self.core.bindings.len();
        let seen = self.seen.len();
        let read = self.check(value.clone(), formula, depth);
        let is_read = read.is_ok();
        if !is_read {
            self.core.bindings.truncate(known);
            self.seen.truncate(seen);
        }
        self.core.bindings[id].body = read.or_else(|cause| self.built_in(id, value).ok_or(cause));
        is_read
    }

    /// It rests on all the evidence that it mentions. The value of an implicit parameter is the
    /// user's code, which may loop as a method may.
    fn built_in(&mut self, id: BindingId, value: Range<usize>) -> Option<CoreProof> {
        let binding = &self.core.bindings[id];
        let formula = binding.formula;
        let first = Some(self.tokens.text(value.start)).filter(|it| is_built_in_constructor(it));
        let by_constructor = first.and_then(|name| unqualified(name).strip_prefix("C:"));
        let class = by_constructor.or(self.core.built_in_class(&binding.name, formula))?;
        let mentioned = if class == "IP" { Vec::new() } else { self.mentioned(value).ok()? };
        Some(self.core.assume(Assumed::BuiltIn, class, mentioned, formula))
    }

    fn mentioned(&mut self, range: Range<usize>) -> Result<Vec<CoreProof>, Unread> {
        let names: indexmap::IndexMap<&str, usize> =
            range.map(|at| (self.tokens.text(at), at)).collect();
        let mut proofs = Vec::new();
        for (name, at) in names {
            if (is_evidence(name) || name.starts_with("eta_")) && self.look_up(name)?.is_some() {
                proofs.push(self.infer(at..at + 1, Hint { formula: None, depth: 0 })?);
            }
        }
        Ok(proofs)
    }

    fn check(
        &mut self,
        range: Range<usize>,
        formula: Term,
        depth: usize,
    ) -> Result<CoreProof, Unread> {
        let proof = self.infer(range, Hint { formula: Some(formula), depth: depth + 1 })?;
        Ok(self.cast(proof, formula))
    }

    fn cast(&mut self, proof: CoreProof, formula: Term) -> CoreProof {
        if proof.formula == formula {
            proof
        } else {
            self.core.assume(Assumed::Cast, "cast", vec![proof], formula)
        }
    }

    fn infer(&mut self, range: Range<usize>, hint: Hint) -> Result<CoreProof, Unread> {
        let keep = self.bound.len();
        let proof =
            if hint.depth > MOST_NESTED { Err(TOO_DEEP) } else { self.infer_in_scope(range, hint) };
        self.unbind(keep);
        proof
    }

    fn infer_in_scope(&mut self, mut range: Range<usize>, hint: Hint) -> Result<CoreProof, Unread> {
        let tokens = self.tokens;
        while ["let", "letrec"].contains(&tokens.text(range.start)) {
            let bindings = tokens.bindings(tokens.inside(range.start + 1));
            for (id, binding) in self.declare_all(&bindings).into_iter().zip(bindings) {
                if let Some(id) = id {
                    self.define_at(id, binding.value, hint.depth + 1);
                }
            }
            range.start = tokens.get(range.start + 1).after + 1;
        }
        match tokens.text(range.start) {
            _ if range.is_empty() => Err(NOT_EVIDENCE),
            "\\" => self.lambda(range.start + 1..range.end, hint),
            "case" => {
                let of = tokens.find(range.clone(), "of").ok_or(NOT_EVIDENCE)?;
                let inside = tokens.inside(tokens.find(of..range.end, "{").ok_or(NOT_EVIDENCE)?);
                if tokens.text(inside.start) != "__DEFAULT"
                    || tokens.find(inside.clone(), ";").is_some()
                {
                    return Err(NOT_EVIDENCE);
                }
                let mut arguments = self.mentioned(range.start + 1..of)?;
                let rest = self.infer(inside.start + 2..inside.end, hint.inner(hint.formula))?;
                let formula = rest.formula;
                arguments.push(rest);
                Ok(self.core.assume(Assumed::Force, "force", arguments, formula))
            }
            _ => match tokens
                .outermost(range.clone())
                .filter(|&at| tokens.text(at) == "`cast`")
                .last()
            {
                Some(cast) => {
                    let inner = self.infer(range.start..cast, hint.inner(None))?;
                    let formula = self.or_unknown(hint.formula);
                    Ok(self.cast(inner, formula))
                }
                None => self.application(range, hint),
            },
        }
    }

    /// Where the dump shows no type, a constraint variable stands for it.
    fn or_unknown(&mut self, formula: Option<Term>) -> Term {
        formula.unwrap_or_else(|| {
            let variable = self.core.store.eigen(self.core.variables.unprinted());
            dictionary(&mut self.core.store, variable)
        })
    }

    /// `range` is the binders that are left, the arrow and the body.
    fn lambda(&mut self, range: Range<usize>, hint: Hint) -> Result<CoreProof, Unread> {
        let tokens = self.tokens;
        let at = range.start;
        let rest = tokens.get(at).after..range.end;
        let expected = hint.formula.map(|formula| self.core.store.node(formula));
        if hint.depth > MOST_NESTED {
            Err(TOO_DEEP)
        } else if tokens.text(at) == "->" {
            self.infer(rest, hint)
        } else if tokens.text(at) == "(" && tokens.text(at + 1) == "@" {
            let level = self.types().binder(at);
            let variable = self.core.store.eigen(level);
            let inner = if let Some(Node::Forall(body)) = expected {
                Some(self.core.store.instantiate(body, &[variable]))
            } else {
                None
            };
            let body = self.lambda(rest, hint.inner(inner))?;
            Ok(CoreProof {
                formula: self.core.store.quantify(&[level], body.formula),
                shape: ProofShape::Gen(body.into()),
            })
        } else {
            let (premise, inner) = if let Some(Node::Implies(premise, inner)) = expected {
                (Some(premise), Some(inner))
            } else {
                (None, None)
            };
            let name = tokens.text(at + usize::from(tokens.text(at) == "("));
            let written = if tokens.text(at + 2) == "::" {
                Some(self.types().formula(at + 3..tokens.inside(at).end)?)
            } else {
                premise
            };
            let given = self.bind_given(name, None);
            let premise = self.or_unknown(written);
            self.core.givens[given] = Some(premise);
            let body = self.lambda(rest, hint.inner(inner))?;
            Ok(CoreProof {
                formula: self.core.store.implies(&[premise], body.formula),
                shape: ProofShape::Lambda(given, body.into()),
            })
        }
    }

    fn application(&mut self, range: Range<usize>, hint: Hint) -> Result<CoreProof, Unread> {
        let tokens = self.tokens;
        let name = self.tokens.text(range.start);
        let arguments = self.arguments(range.clone())?;
        // What is expected of the whole is known of its head only if that is the whole.
        let of_head = if arguments.is_empty() { hint.formula } else { None };
        let instance = self
            .core
            .instances
            .get(name)
            .map(|&id| (ProofHead::Binding(id), Some(self.core.bindings[id].formula)));
        let components = tokens.split(tokens.inside(range.start), ",");
        let function = if name == "(" && (components.len() > 1 || components[0].is_empty()) {
            // A tuple of constraints.
            let fields = Vec::from_iter(
                components.into_iter().filter(|each| !each.is_empty()).map(CoreArgument::Value),
            );
            let values = self.values(&fields, None, hint)?;
            let formula = self.or_unknown(hint.formula);
            self.core.assume(Assumed::Constructor, "makeTuple", values, formula)
        } else if name == "(" {
            self.infer(tokens.inside(range.start), hint.inner(of_head))?
        } else if let Some((head, formula)) = self.look_up(name)?.or(instance) {
            let formula = match (head, formula) {
                (ProofHead::Given(given), None) => {
                    let formula = self.or_unknown(of_head);
                    *self.core.givens[given].insert(formula)
                }
                _ => self.or_unknown(formula),
            };
            CoreProof::applied(head, Vec::new(), formula)
        } else {
            return self.assumed(name, &arguments, hint);
        };
        self.apply(function, &arguments, hint)
    }

    /// The arguments of the application in `range`.
    fn arguments(&mut self, range: Range<usize>) -> Result<Vec<CoreArgument>, Unread> {
        let tokens = self.tokens;
        let mut arguments = Vec::new();
        let mut parts = tokens.outermost(range).skip(1);
        while let Some(at) = parts.next() {
            if tokens.text(at) == "@" {
                let at = parts.next().ok_or(NOT_EVIDENCE)?;
                arguments.push(CoreArgument::Type(self.types().term(at..tokens.get(at).after)?));
            } else {
                arguments.push(CoreArgument::Value(at..tokens.get(at).after));
            }
        }
        Ok(arguments)
    }

    fn apply(
        &mut self,
        mut function: CoreProof,
        arguments: &[CoreArgument],
        hint: Hint,
    ) -> Result<CoreProof, Unread> {
        for (done, argument) in arguments.iter().enumerate() {
            match (&mut function.shape, self.core.store.node(function.formula), argument) {
                (ProofShape::Applied(..), Node::Forall(body), CoreArgument::Type(value)) => {
                    function.formula = self.core.store.instantiate(body, &[*value])
                }
                (
                    ProofShape::Applied(_, own),
                    Node::Implies(premise, rest),
                    CoreArgument::Value(value),
                ) => {
                    own.push(self.check(value.clone(), premise, hint.depth)?);
                    function.formula = rest;
                }
                _ => {
                    let all =
                        [vec![function], self.values(&arguments[done..], None, hint)?].concat();
                    let formula = self.or_unknown(hint.formula);
                    return Ok(self.core.assume(Assumed::Cast, "cast", all, formula));
                }
            }
        }
        Ok(function)
    }

    /// The proofs among `arguments`. `first` is what the first of them should prove.
    fn values(
        &mut self,
        arguments: &[CoreArgument],
        mut first: Option<Term>,
        hint: Hint,
    ) -> Result<Vec<CoreProof>, Unread> {
        let ranges = arguments.iter().filter_map(|each| {
            if let CoreArgument::Value(range) = each { Some(range.clone()) } else { None }
        });
        ranges.map(|range| self.infer(range, hint.inner(first.take()))).collect()
    }

    /// An instance from outside, a selector, or the constructor of a dictionary.
    fn assumed(
        &mut self,
        name: &str,
        arguments: &[CoreArgument],
        hint: Hint,
    ) -> Result<CoreProof, Unread> {
        let bare = unqualified(name);
        let formula = self.or_unknown(hint.formula);
        let (kind, values) = if is_instance(name) {
            let context = self.values(arguments, None, hint)?;
            let is_guard = self.core.is_outside_guard(&context, formula);
            (if is_guard { Assumed::OutsideGuard } else { Assumed::Outside }, context)
        } else if let Some(rest) = bare.strip_prefix("$p")
            && rest.starts_with(char::is_numeric)
        {
            let whole =
                self.selected_from(name, rest.trim_start_matches(char::is_numeric), arguments);
            (Assumed::Selector, self.values(arguments, Some(whole), hint)?)
        } else if let Some(class) = bare.strip_prefix("C:")
            && !is_built_in_constructor(name)
        {
            return self.constructed(class, arguments, formula, hint);
        } else if bare.starts_with("(%") || name == "GHC.Classes.CUnit" {
            (Assumed::Constructor, self.values(arguments, None, hint)?)
        } else {
            return Err(NOT_EVIDENCE);
        };
        Ok(self.core.assume(kind, name, values, formula))
    }

    /// The formula of the dictionary that a selector of `class` takes apart.
    fn selected_from(&mut self, selector: &str, class: &str, arguments: &[CoreArgument]) -> Term {
        let types = arguments.iter().map_while(|each| match each {
            CoreArgument::Type(value) => Some(*value),
            CoreArgument::Value(_) => None,
        });
        let class = constant(&mut self.core.store, class);
        self.core.selected.insert(selector.into(), class);
        let constraint = self.core.store.apply(class, &Terms::from_iter(types));
        dictionary(&mut self.core.store, constraint)
    }

    /// The constructor of a dictionary of `class`, applied to its superclass fields.
    fn constructed(
        &mut self,
        class: &str,
        arguments: &[CoreArgument],
        formula: Term,
        hint: Hint,
    ) -> Result<CoreProof, Unread> {
        let mut methods = 0;
        let mut fields = Vec::new();
        for argument in arguments {
            match argument {
                CoreArgument::Value(range) if self.is_method(range) => methods += 1,
                CoreArgument::Value(range) => fields.push(CoreArgument::Value(range.clone())),
                CoreArgument::Type(_) => {}
            }
        }
        let values = self.values(&fields, None, hint)?;
        if methods == 1 && values.is_empty() {
            self.core.one_method_classes.insert(class.into());
        }
        // A class with one field and nothing else has no constructor at run time.
        let kind =
            if methods == 0 && values.len() == 1 { Assumed::Cast } else { Assumed::Constructor };
        Ok(self.core.assume(kind, &format!("make{class}"), values, formula))
    }

    fn is_method(&self, range: &Range<usize>) -> bool {
        let name = (range.start..range.end)
            .map(|at| self.tokens.text(at))
            .find(|&text| text != "(")
            .unwrap_or_default();
        name.starts_with("$c") && !is_evidence(name)
    }
}
