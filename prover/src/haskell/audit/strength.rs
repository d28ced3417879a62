//! Which instances are guards. An instance is *strong* if each of its superclass fields starts with
//! a strong instance: then no chain of selections from it can be bottom, whatever its context is.
//! Only strong instances become ordinary axioms. A weak one stays a lemma that builds its fields.

use super::paradox::ClassReach;
use super::proof::{Assumed, BindingId, Core, CoreProof, ProofHead, ProofShape};
use super::types::{MOST_NESTED, Unread};
use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

/// A field that the kernel has to find guarded: it stands under a Mu that it does not use.
pub struct Obligation {
    pub instance: BindingId,
    pub field: CoreProof,
}

/// The superclass fields of an instance, or what each of them starts with.
#[derive(Default)]
struct Fields {
    proofs: Vec<CoreProof>,
    /// Whether the instance is nothing but its one field.
    is_transparent: bool,
}

/// For each instance whose fields could be read, what those start with.
type Starts = IndexMap<BindingId, Fields>;

impl Core {
    /// Gives each binding the givens that it uses as parameters, and each use those as arguments.
    pub fn lift(&mut self) {
        let mut users = HashMap::<BindingId, Vec<BindingId>>::default();
        for (id, binding) in self.bindings.iter_mut_enumerated() {
            let Ok(body) = &binding.body else { continue };
            binding.parameters = body.free_givens().into_iter().collect();
            for callee in body.calls() {
                users.entry(callee).or_default().push(id);
            }
        }
        let mut todo = Vec::from_iter(self.bindings.indices());
        while let Some(callee) = todo.pop() {
            let needed = self.bindings[callee].parameters.clone();
            if needed.is_empty() {
                continue;
            }
            for &user in users.get(&callee).into_iter().flatten() {
                let binding = &mut self.bindings[user];
                let bound = binding.body.as_ref().map(CoreProof::bound_givens).unwrap_or_default();
                let known = binding.parameters.clone();
                binding.parameters.extend(
                    needed.iter().filter(|given| !bound.contains(given) && !known.contains(given)),
                );
                if binding.parameters.len() > known.len() {
                    todo.push(user);
                }
            }
        }
        self.rewrite_calls(|core, callee, arguments| {
            arguments.splice(
                ..0,
                core.bindings[callee].parameters.iter().map(|&given| core.use_given(given)),
            );
            ProofHead::Binding(callee)
        });
    }

    fn rewrite_calls(
        &mut self,
        rewrite: impl Fn(&mut Core, BindingId, &mut Vec<CoreProof>) -> ProofHead,
    ) {
        for id in self.bindings.indices() {
            let mut body =
                std::mem::replace(&mut self.bindings[id].body, Err("it is being rewritten"));
            let mut todo = Vec::from_iter(body.as_mut());
            while let Some(node) = todo.pop() {
                if let ProofShape::Applied(head, arguments) = &mut node.shape
                    && let ProofHead::Binding(callee) = *head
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
    pub fn start_of(
        &mut self,
        proof: &CoreProof,
        through_casts: bool,
    ) -> Result<CoreProof, Unread> {
        let mut proof = proof.under_lambdas().clone();
        for _ in 0..10 * MOST_NESTED {
            proof = match &proof.shape {
                ProofShape::Applied(ProofHead::Binding(id), _)
                    if self.bindings[*id].instance.is_none() =>
                {
                    let body = self.bindings[*id].body.clone()?;
                    self.inline(&proof, &body)?
                }
                ProofShape::Applied(_, arguments)
                    if through_casts
                        && arguments.len() == 1
                        && self.kind_of(&proof) == Some(Assumed::Cast) =>
                {
                    arguments[0].clone()
                }
                _ => break,
            };
            proof = proof.under_lambdas().clone();
        }
        Ok(proof)
    }

    fn fields(&self, instance: BindingId) -> Option<Fields> {
        let mut inner = self.bindings[instance].body.as_ref().ok()?.under_lambdas();
        while self.kind_of(inner)? == Assumed::Cast
            && let [only] = inner.children()
        {
            inner = only.under_lambdas();
            if self.kind_of(inner).is_none() {
                return Some(Fields { proofs: vec![inner.clone()], is_transparent: true });
            }
        }
        (self.kind_of(inner)? == Assumed::Constructor)
            .then(|| Fields { proofs: inner.children().to_vec(), is_transparent: false })
    }

    /// Makes the strong instances axioms. Returns what the kernel is to check of that.
    pub fn find_strong_instances(&mut self) -> (HashSet<BindingId>, Vec<Obligation>) {
        let reach = ClassReach::of(self);
        let starts = self.starts();
        let strong = self.strong_among(&starts);
        self.rewrite_calls(|core, callee, _| {
            if !strong.contains(&callee) {
                return ProofHead::Binding(callee);
            }
            let name = core.bindings[callee].name.clone();
            core.assumption(Assumed::Strong, &name, core.bindings[callee].formula)
        });
        let mut obligations = Vec::new();
        for instance in starts.into_keys() {
            for field in self.fields(instance).unwrap_or_default().proofs {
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

    fn starts(&mut self) -> Starts {
        let mut starts = Starts::new();
        for instance in Vec::from_iter(self.instances.values().copied()) {
            let Some(fields) = self.fields(instance) else { continue };
            let found = fields.proofs.iter().map(|field| self.start_of(field, true));
            if let Ok(proofs) = found.collect() {
                starts.insert(instance, Fields { proofs, ..fields });
            }
        }
        starts
    }

    /// The greatest set of strong instances, less the cycles of instances that are only each other.
    fn strong_among(&self, starts: &Starts) -> HashSet<BindingId> {
        let mut aliases = HashMap::default();
        for (&instance, fields) in starts {
            if fields.is_transparent
                && let Some(ProofHead::Binding(next)) = fields.proofs[0].head()
            {
                aliases.insert(instance, next);
            }
        }
        let is_circular = |start: BindingId| {
            let mut chain = std::iter::successors(Some(start), |each| aliases.get(each).copied());
            chain.nth(aliases.len() + 1).is_some()
        };
        let mut strong =
            HashSet::from_iter(starts.keys().copied().filter(|&instance| !is_circular(instance)));
        loop {
            let is_strong = |start: &CoreProof| match start.head() {
                Some(ProofHead::Binding(other)) => strong.contains(&other),
                _ => self.is_guard(start),
            };
            let is_weak = |instance: &BindingId| !starts[instance].proofs.iter().all(is_strong);
            let weak = Vec::from_iter(strong.iter().copied().filter(is_weak));
            if weak.is_empty() {
                return strong;
            }
            for instance in &weak {
                strong.remove(instance);
            }
        }
    }
}
