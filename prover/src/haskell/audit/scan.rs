//! Finds the bindings of evidence in the Core of one module, and what is in scope at each. Of the
//! code around them it follows only the brackets and the binders.

use super::proof::{BindingId, Core, EvidenceBinding, GivenId, ProofHead};
use super::tokens::{self, CoreTokens, unqualified};
use super::types::{TypeReader, Unread};
use crate::base::Span;
use crate::logic::Term;
use foldhash::HashMap;
use std::ops::Range;

/// The words that stand before a group of local bindings.
pub const LETS: [&str; 4] = ["let", "letrec", "join", "joinrec"];

/// What a name stands for. The type of a λ's variable is read only if evidence uses it.
#[derive(Clone)]
pub enum ScopedName {
    Binding(BindingId),
    Given(GivenId, Option<Range<usize>>),
}

pub struct Scanner<'a, 't> {
    pub core: &'a mut Core,
    pub tokens: &'a CoreTokens<'t>,
    /// The place of a top-level definition, by its name.
    locate: &'a dyn Fn(&str) -> Span,
    /// Whether the user has a variable called `df` or `irred`, as GHC calls some evidence.
    has_namesakes: bool,
    /// The top-level definition that is being read, once the scan has started.
    inside: Option<&'t str>,
    scope: HashMap<&'t str, Vec<ScopedName>>,
    /// The names in `scope`, in order.
    pub bound: Vec<&'t str>,
    /// Where the signature of each binding that was declared starts.
    pub seen: indexmap::IndexSet<usize>,
}

enum Task<'t> {
    Walk(Range<usize>),
    Pattern(Range<usize>),
    Define(tokens::PrintedBinding<'t>, Option<BindingId>),
    Unbind(usize),
}

/// Whether GHC's name for a variable says that it is evidence. `$dm…` is a default method.
pub fn is_evidence(name: &str) -> bool {
    let is_dictionary =
        name.strip_prefix("$d").is_some_and(|class| !class.starts_with(char::is_lowercase));
    is_dictionary
        || ["$cp", "df_", "irred_"].iter().any(|start| {
            name.strip_prefix(start)
                .is_some_and(|rest| *start != "$cp" || rest.starts_with(char::is_numeric))
        })
}

pub fn is_instance(name: &str) -> bool {
    unqualified(name).starts_with("$f")
}

impl<'a, 't> Scanner<'a, 't> {
    pub fn new(
        core: &'a mut Core,
        tokens: &'a CoreTokens<'t>,
        locate: &'a dyn Fn(&str) -> Span,
        has_namesakes: bool,
    ) -> Self {
        Scanner {
            core,
            tokens,
            locate,
            has_namesakes,
            inside: None,
            scope: HashMap::default(),
            bound: Vec::new(),
            seen: Default::default(),
        }
    }

    pub fn types(&mut self) -> TypeReader<'_, 't> {
        TypeReader {
            tokens: self.tokens,
            store: &mut self.core.store,
            variables: &mut self.core.variables,
        }
    }

    /// The top-level bindings, which may stand in `Rec { … end Rec }`.
    pub fn top_level(&self) -> Vec<tokens::PrintedBinding<'t>> {
        let tokens = self.tokens;
        let whole = 0..self.tokens.len();
        let groups = tokens
            .outermost(whole.clone())
            .filter(|&at| tokens.text(at) == "Rec" && tokens.get(at).indent == Some(0));
        groups
            .map(|at| tokens.inside(at + 1))
            .chain([whole])
            .flat_map(|range| tokens.bindings(range))
            .collect()
    }

    /// A binding that has no body yet.
    pub fn declare(&mut self, binding: &tokens::PrintedBinding) -> BindingId {
        self.seen.insert(binding.signature.start);
        let formula = self.types().of_binding(binding);
        let inside = self.inside.unwrap_or(binding.name);
        let body = Err(formula.err().unwrap_or("it was not reached"));
        let formula = formula.unwrap_or_else(|_| self.core.store.constant("Unread"));
        let name = binding.name.into();
        let span = (self.locate)(inside);
        self.core.bindings.push(EvidenceBinding {
            name,
            inside: inside.into(),
            span,
            formula,
            body,
            parameters: Vec::new(),
            instance: None,
            inlined: Default::default(),
        })
    }

    pub fn bind(&mut self, name: &'t str, meaning: ScopedName) {
        self.scope.entry(name).or_default().push(meaning);
        self.bound.push(name);
    }

    pub fn unbind(&mut self, keep: usize) {
        for name in self.bound.drain(keep..) {
            self.scope.get_mut(name).and_then(Vec::pop);
        }
    }

    pub fn bind_given(&mut self, name: &'t str, signature: Option<Range<usize>>) -> GivenId {
        let given = self.core.givens.push(None);
        self.bind(name, ScopedName::Given(given, signature));
        given
    }

    /// What `name` is, and its formula if that is known.
    pub fn look_up(&mut self, name: &str) -> Result<Option<(ProofHead, Option<Term>)>, Unread> {
        Ok(match self.scope.get(name).and_then(|meanings| meanings.last()).cloned() {
            None => None,
            Some(ScopedName::Binding(id)) => {
                Some((ProofHead::Binding(id), Some(self.core.bindings[id].formula)))
            }
            Some(ScopedName::Given(given, signature)) => {
                if let (None, Some(signature)) = (self.core.givens[given], signature) {
                    self.core.givens[given] = Some(self.types().formula(signature)?);
                }
                Some((ProofHead::Given(given), self.core.givens[given]))
            }
        })
    }

    /// Brings the evidence among `bindings` into scope.
    pub fn declare_all(
        &mut self,
        bindings: &[tokens::PrintedBinding<'t>],
    ) -> Vec<Option<BindingId>> {
        let mut declare = |binding: &tokens::PrintedBinding<'t>| {
            let id = is_evidence(binding.name).then(|| self.declare(binding))?;
            self.bind(binding.name, ScopedName::Binding(id));
            Some(id)
        };
        bindings.iter().map(&mut declare).collect()
    }

    pub fn scan(&mut self) {
        let top = self.top_level();
        let first = self.core.bindings.next_idx();
        let ids = self.declare_all(&top);
        self.place_at_users(&top, &ids);
        for (binding, id) in top.into_iter().zip(ids) {
            self.inside = Some(binding.name);
            let id = id.or(self.core.instances.get(binding.name).copied());
            let mut tasks = vec![Task::Unbind(self.bound.len()), Task::Define(binding, id)];
            while let Some(task) = tasks.pop() {
                match task {
                    Task::Unbind(keep) => self.unbind(keep),
                    Task::Define(binding, Some(id)) if self.define(id, binding.value.clone()) => {}
                    Task::Define(binding, _) => {
                        tasks.extend([Task::Unbind(self.bound.len()), Task::Walk(binding.value)])
                    }
                    Task::Pattern(range) => {
                        let tokens = self.tokens;
                        for name in range.map(|at| tokens.text(at)).filter(|name| is_evidence(name))
                        {
                            self.bind_given(name, None);
                        }
                    }
                    Task::Walk(range) => self.walk(range, &mut tasks),
                }
            }
        }
        if self.has_namesakes {
            self.drop_namesakes(first);
        }
    }

    /// GHC floats evidence to the top level. Its place is that of a definition that leads to it.
    fn place_at_users(&mut self, top: &[tokens::PrintedBinding<'t>], ids: &[Option<BindingId>]) {
        let floated =
            top.iter().zip(ids).filter_map(|(binding, id)| Some((binding.name, (binding, (*id)?))));
        let mut unplaced = HashMap::from_iter(floated);
        for user in
            top.iter().filter(|binding| !is_evidence(binding.name) && !binding.name.contains('$'))
        {
            let mut todo = vec![user];
            while let Some(binding) = todo.pop() {
                for (used, id) in
                    binding.value.clone().filter_map(|at| unplaced.remove(self.tokens.text(at)))
                {
                    self.core.bindings[id].inside = user.name.into();
                    self.core.bindings[id].span = (self.locate)(user.name);
                    todo.push(used);
                }
            }
        }
    }

    /// Goes on up to the next bracket, and leaves tasks for what is in it and after it.
    fn walk(&mut self, range: Range<usize>, tasks: &mut Vec<Task<'t>>) {
        let tokens = self.tokens;
        let Some(at) = (range.start..range.end).find(|&at| tokens.get(at).after > at + 1) else {
            return;
        };
        let inside = tokens.inside(at);
        let before = tokens.text(at.wrapping_sub(1).min(tokens.len()));
        tasks.push(Task::Walk(tokens.get(at).after..range.end));
        if tokens.text(at) == "{" && LETS.contains(&before) {
            let bindings = tokens.bindings(inside);
            let ids = self.declare_all(&bindings);
            tasks.extend(
                bindings.into_iter().zip(ids).rev().map(|(binding, id)| Task::Define(binding, id)),
            );
        } else if tokens.text(at) == "(" && tokens.text(at + 2) == "::" {
            self.bind_given(tokens.text(at + 1), Some(at + 3..inside.end));
        } else if tokens.text(at) == "{" {
            // The alternatives of a `case`. Each starts with its pattern.
            for alternative in tokens.split(inside, ";").into_iter().rev() {
                let arrow = tokens.find(alternative.clone(), "->").unwrap_or(alternative.start);
                tasks.extend([
                    Task::Unbind(self.bound.len()),
                    Task::Walk(arrow..alternative.end),
                    Task::Pattern(alternative.start..arrow),
                ]);
            }
        } else if before != "@" {
            tasks.extend([Task::Unbind(self.bound.len()), Task::Walk(inside)]);
        }
    }

    /// Keeps a `df` or an `irred` only if it is for a class, or a dictionary leads to it.
    fn drop_namesakes(&mut self, first: BindingId) {
        let core = &*self.core;
        let own = crate::base::ids(&(first..core.bindings.next_idx()));
        let dictionaries = core.bindings.iter().filter(|binding| binding.name.contains('$'));
        let classes = foldhash::HashSet::from_iter(dictionaries.map(|it| core.class(it.formula)));
        let is_for_class =
            |&id: &BindingId| classes.contains(&core.class(core.bindings[id].formula));
        let mut todo = Vec::from_iter(own.clone().filter(is_for_class));
        let mut kept = foldhash::HashSet::default();
        while let Some(id) = todo.pop() {
            if kept.insert(id) {
                todo.extend(self.core.bindings[id].body.iter().flat_map(|body| body.calls()));
            }
        }
        for id in own.filter(|id| !kept.contains(id)) {
            self.core.bindings[id].body = Err(NO_EVIDENCE);
        }
    }
}

/// The body of a binding that has turned out to be the user's own.
pub const NO_EVIDENCE: Unread = "it is no evidence";
