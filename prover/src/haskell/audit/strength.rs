//! Which instances are guards. An instance is *strong* if each of its superclass fields starts with
//! a strong instance: then no chain of selections from it can be bottom, whatever its context is.
//! Only strong instances become ordinary axioms. A weak one stays a lemma that builds its fields.

use super::paradox::Reach;
use super::proof::{Assumed, BindingId, Core, Head, Proof, Shape};
use super::types::{MOST_NESTED, Unread};
use foldhash::{HashMap, HashSet};

/// A field that the kernel has to find guarded: it stands under a Mu that it does not use.
pub struct Obligation {
    pub instance: BindingId,
    pub field: Proof,
}

impl Core {
    /// Gives each binding the givens that it uses as parameters, and each use those as arguments.
    pub fn lift(&mut self) {
        let mut users = HashMap::<BindingId, Vec<BindingId>>::default();
        for (id, binding) in self.bindings.iter_mut_enumerated() {
            let Ok(body) = &binding.body else { continue };
            binding.parameters = body.free_givens().into_iter().collect();
            body.calls().for_each(|callee| users.entry(callee).or_default().push(id));
        }
        let mut todo = Vec::from_iter(self.bindings.indices());
        while let Some(callee) = todo.pop() {
            let needed = self.bindings[callee].parameters.clone();
            for &user in users.get(&callee).into_iter().flatten().filter(|_| !needed.is_empty()) {
                let binding = &mut self.bindings[user];
                let bound = binding.body.as_ref().map(Proof::bound_givens).unwrap_or_default();
                let known = binding.parameters.clone();
                binding.parameters.extend(
                    needed.iter().filter(|given| !bound.contains(given) && !known.contains(given)),
                );
                todo.extend((binding.parameters.len() > known.len()).then_some(user));
            }
        }
        self.rewrite_calls(|core, callee, arguments| {
            arguments.splice(
                ..0,
                core.bindings[callee].parameters.iter().map(|&given| core.use_given(given)),
            );
            Head::Binding(callee)
        });
    }

    fn rewrite_calls(&mut self, rewrite: impl Fn(&mut Core, BindingId, &mut Vec<Proof>) -> Head) {
        for id in self.bindings.indices() {
            let mut body = std::mem::replace(&mut self.bindings[id].body, Err(""));
            let mut todo = Vec::from_iter(body.as_mut());
            while let Some(node) = todo.pop() {
                if let Shape::Applied(head, arguments) = &mut node.shape
                    && let Head::Binding(callee) = *head
                {
                    *head = rewrite(self, callee, arguments);
                }
                todo.extend(node.children_mut());
            }
            self.bindings[id].body = body;
        }
    }

    /// Follows aliases, and casts if `through_casts`, to what `proof` starts with. It stops at an
    /// instance. The givens that it passes are left free.
    pub fn start_of(&mut self, proof: &Proof, through_casts: bool) -> Result<Proof, Unread> {
        let mut proof = proof.under_lambdas().1.clone();
        for _ in 0..10 * MOST_NESTED {
            proof = match &proof.shape {
                Shape::Applied(Head::Binding(id), _) if self.bindings[*id].instance.is_none() => {
                    let body = self.bindings[*id].body.clone()?;
                    self.inline(&proof, &body)?
                }
                Shape::Applied(_, arguments)
                    if through_casts
                        && arguments.len() == 1
                        && self.kind_of(&proof) == Some(Assumed::Cast) =>
                {
                    arguments[0].clone()
                }
                _ => break,
            };
            proof = proof.under_lambdas().1.clone();
        }
        Ok(proof)
    }

    /// The fields of an instance, and whether it is nothing but its one field.
    fn fields(&self, instance: BindingId) -> Option<(Vec<Proof>, bool)> {
        let mut inner = self.bindings[instance].body.as_ref().ok()?.under_lambdas().1;
        while self.kind_of(inner)? == Assumed::Cast
            && let [only] = inner.children()
        {
            inner = only.under_lambdas().1;
            if self.kind_of(inner).is_none() {
                return Some((vec![inner.clone()], true));
            }
        }
        (self.kind_of(inner)? == Assumed::Constructor).then(|| (inner.children().to_vec(), false))
    }

    /// Makes the strong instances axioms. Returns what the kernel is to check of that.
    pub fn find_strong_instances(&mut self) -> (HashSet<BindingId>, Vec<Obligation>) {
        let reach = Reach::of(self);
        let mut starts = indexmap::IndexMap::<BindingId, Vec<Proof>>::new();
        let mut transparent = HashMap::default();
        for instance in Vec::from_iter(self.instances.values().copied()) {
            let Some((fields, is_transparent)) = self.fields(instance) else { continue };
            let Ok(found) = fields
                .iter()
                .map(|field| self.start_of(field, true))
                .collect::<Result<Vec<_>, _>>()
            else {
                continue;
            };
            if is_transparent && let Some(Head::Binding(next)) = found[0].head() {
                transparent.insert(instance, next);
            }
            starts.insert(instance, found);
        }
        // The greatest such set, less the cycles of instances that are only each other.
        let is_circular = |start: BindingId| {
            std::iter::successors(Some(start), |each| transparent.get(each).copied())
                .nth(transparent.len() + 1)
                .is_some()
        };
        let mut strong =
            HashSet::from_iter(starts.keys().copied().filter(|&instance| !is_circular(instance)));
        loop {
            let is_strong = |start: &Proof| {
                self.is_guard(start)
                    || matches!(start.head(), Some(Head::Binding(other)) if strong.contains(&other))
            };
            let weak = Vec::from_iter(
                starts
                    .iter()
                    .filter(|(instance, fields)| {
                        strong.contains(*instance) && !fields.iter().all(is_strong)
                    })
                    .map(|each| *each.0),
            );
            if weak.is_empty() {
                break;
            }
            for instance in &weak {
                strong.remove(instance);
            }
        }
        self.rewrite_calls(|core, callee, _| match strong.contains(&callee) {
            true => core.assumption(
                Assumed::Strong,
                &core.bindings[callee].name.clone(),
                core.bindings[callee].formula,
            ),
            false => Head::Binding(callee),
        });
        let mut obligations = Vec::new();
        for instance in starts.into_keys() {
            for field in self.fields(instance).unwrap_or_default().0 {
                let own = self.bindings[instance].formula;
                if (strong.contains(&instance) || reach.may_be_paradox(self, own, &field))
                    && let Ok(field) = self.start_of(&field, true)
                {
                    obligations.push(Obligation { instance, field });
                }
            }
        }
        self.doubt_contexts(&reach);
        (strong, obligations)
    }
}
