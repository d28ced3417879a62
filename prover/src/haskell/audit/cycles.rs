//! Turns each cycle of dictionaries so that a guard heads every member, as the kernel asks. Where
//! that cannot be done, the cycle is left for the kernel to reject.

use super::proof::{Assumed, BindingId, Core, CoreProof, EvidenceBinding, ProofHead, ProofShape};
use super::types::{MOST_NESTED, TOO_DEEP, Unread};
use crate::base::cyclic_components;
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

type BindingSet = IndexSet<BindingId>;

const THROUGH_A_PACKAGE: Unread = "it is made from itself through an instance from a package, \
                                   which may take its superclass from its context and so loop";

pub struct Turner<'a> {
    core: &'a mut Core,
    /// The bindings that still lie on a cycle. They are not unfolded from outside it.
    recursive: HashSet<BindingId>,
    /// For an instance that guards its own fields, the body to use from outside, which does not.
    from_outside: HashMap<BindingId, CoreProof>,
    pub unguarded: Vec<Unguarded>,
}

/// A cycle that has no guard, and the component that it spoils.
pub struct Unguarded {
    pub cycle: BindingSet,
    pub component: BindingSet,
}

fn mentions(proof: &CoreProof, members: &BindingSet) -> bool {
    proof.calls().any(|callee| members.contains(&callee))
}

impl<'a> Turner<'a> {
    /// Each component is turned after those that it uses.
    pub fn turn_all(core: &'a mut Core) -> Self {
        let all = core.bindings.indices().collect();
        let mut turner = Turner {
            core,
            recursive: HashSet::default(),
            from_outside: HashMap::default(),
            unguarded: Vec::new(),
        };
        for members in turner.cycles_among(&all) {
            if let Err(cause) = turner.turn(members.clone()) {
                for &member in &members {
                    turner.core.bindings[member].body = Err(cause);
                }
            }
        }
        turner
    }

    fn cycles_among(&self, members: &BindingSet) -> Vec<BindingSet> {
        self.cycles_by(members, |body| body.calls().collect())
    }

    /// A cycle within `members` on which no instance from a package stands.
    fn without_packages(&self, members: &BindingSet) -> Option<BindingSet> {
        let own_calls = |body: &CoreProof| {
            let mut calls = Vec::new();
            let mut todo = vec![body];
            while let Some(node) = todo.pop() {
                if let Some(ProofHead::Binding(callee)) = node.head() {
                    calls.push(callee);
                }
                if self.core.kind_of(node) != Some(Assumed::Outside) {
                    todo.extend(node.children());
                }
            }
            calls
        };
        self.cycles_by(members, own_calls).pop()
    }

    fn cycles_by(
        &self,
        members: &BindingSet,
        callees: impl Fn(&CoreProof) -> Vec<BindingId>,
    ) -> Vec<BindingSet> {
        let calls = |from: usize| {
            let body = self.core.bindings[members[from]].body.iter();
            body.flat_map(&callees).filter_map(|callee| members.get_index_of(&callee))
        };
        let edges = (0..members.len()).flat_map(|from| calls(from).map(move |to| (from, to)));
        let cyclic = cyclic_components(members.len(), edges).into_iter();
        cyclic.map(|group| group.into_iter().map(|place| members[place]).collect()).collect()
    }

    fn is_guarded(&self, member: BindingId) -> bool {
        self.core.bindings[member]
            .body
            .as_ref()
            .is_ok_and(|body| self.core.is_guard(body.under_lambdas()))
    }

    fn turn(&mut self, mut members: BindingSet) -> Result<(), Unread> {
        self.guard_own_superclasses(&members)?;
        for member in members.clone() {
            if !self.is_guarded(member) {
                let mut body = self.core.bindings[member].body.clone()?;
                self.expose(member, &mut body, &members, 0)?;
                self.split(member, body.under_lambdas_mut().children_mut(), &mut members);
                self.core.bindings[member].body = Ok(body);
            }
        }
        for component in self.cycles_among(&members) {
            let (guarded, unguarded): (BindingSet, BindingSet) =
                component.iter().partition(|&&member| self.is_guarded(member));
            if let Some(cycle) = self.cycles_among(&unguarded).pop() {
                let cycle = self.without_packages(&cycle).ok_or(THROUGH_A_PACKAGE)?;
                self.recursive.extend(&component);
                self.unguarded.push(Unguarded { cycle, component });
                continue;
            }
            for &member in &guarded {
                let mut body = self.core.bindings[member].body.clone()?;
                self.inline_all(&mut body, &unguarded, 0)?;
                self.core.bindings[member].body = Ok(body);
            }
            self.recursive.extend(guarded);
        }
        Ok(())
    }

    /// A constructor is a guard for a call that is a whole field: selecting it takes one step and
    /// gives another constructor. The kernel cannot tell such a call from others, so this does.
    fn guard_own_superclasses(&mut self, members: &BindingSet) -> Result<(), Unread> {
        let mut guarded = Vec::new();
        for &member in members {
            if self.core.bindings[member].instance.is_none() {
                continue;
            }
            let mut body = self.core.bindings[member].body.clone()?;
            let constructor = body.under_lambdas_mut();
            if self.core.kind_of(constructor) != Some(Assumed::Constructor) {
                return Ok(());
            }
            for field in
                constructor.children_mut().iter_mut().filter(|field| mentions(field, members))
            {
                let start = self.core.start_of(field, true)?;
                let is_instance = match start.head() {
                    Some(ProofHead::Binding(id)) => self.core.bindings[id].instance.is_some(),
                    _ => false,
                };
                if !(is_instance || self.core.is_guard(&start))
                    || (is_instance
                        && start.children().iter().any(|argument| mentions(argument, members)))
                {
                    return Ok(());
                }
            }
            guarded.push((member, body));
        }
        for (member, mut body) in guarded {
            self.from_outside.insert(member, body.clone());
            if let ProofShape::Applied(head, _) = &mut body.under_lambdas_mut().shape
                && let ProofHead::Axiom(index) = *head
            {
                let constructor = self.core.assumptions[index].clone();
                *head = self.core.assumption(
                    Assumed::OwnSuperclass,
                    &constructor.name,
                    constructor.formula,
                );
            }
            self.core.bindings[member].body = Ok(body);
        }
        Ok(())
    }

    /// Unfolds what is applied to a member, to see what it does with that. A weak instance may use
    /// an argument only in its methods, or only under a guard.
    fn expose(
        &mut self,
        owner: BindingId,
        proof: &mut CoreProof,
        members: &BindingSet,
        depth: usize,
    ) -> Result<(), Unread> {
        if depth > MOST_NESTED {
            return Err(TOO_DEEP);
        }
        let mut unfolded = Vec::new();
        while let Some(ProofHead::Binding(callee)) = proof.head()
            && !members.contains(&callee)
            && proof.children().iter().any(|argument| mentions(argument, members))
        {
            let is_first_layer = self.core.bindings[owner].inlined.insert(callee);
            let body = match self.from_outside.get(&callee) {
                Some(body) if is_first_layer => body.clone(),
                _ if self.recursive.contains(&callee) || unfolded.contains(&callee) => break,
                _ => self.core.bindings[callee].body.clone()?,
            };
            unfolded.push(callee);
            *proof = self.core.inline(proof, &body)?;
        }
        if self.core.is_guard(proof) {
            return Ok(());
        }
        for child in proof.children_mut() {
            self.expose(owner, child, members, depth + 1)?;
        }
        Ok(())
    }

    /// Makes a member of each outermost guard that stands over a member.
    fn split(&mut self, owner: BindingId, proofs: &mut [CoreProof], members: &mut BindingSet) {
        for proof in proofs {
            if !self.core.is_guard(proof) {
                self.split(owner, proof.children_mut(), members);
            } else if mentions(proof, members) {
                let parameters = Vec::from_iter(proof.free_givens());
                let outer = &self.core.bindings[owner];
                let arguments =
                    parameters.iter().map(|&given| self.core.use_given(given)).collect();
                let call = CoreProof::applied(
                    ProofHead::Binding(self.core.bindings.next_idx()),
                    arguments,
                    proof.formula,
                );
                let name = outer.name.clone();
                let inside = outer.inside.clone();
                let formula = proof.formula;
                let part = EvidenceBinding {
                    name,
                    inside,
                    span: outer.span,
                    formula,
                    body: Ok(std::mem::replace(proof, call)),
                    parameters,
                    instance: None,
                    inlined: IndexSet::new(),
                };
                members.insert(self.core.bindings.push(part));
            }
        }
    }

    /// Inlines each use of one of `unguarded`. They have no cycle, so this ends.
    fn inline_all(
        &mut self,
        proof: &mut CoreProof,
        unguarded: &BindingSet,
        depth: usize,
    ) -> Result<(), Unread> {
        while let Some(ProofHead::Binding(callee)) = proof.head()
            && unguarded.contains(&callee)
        {
            let body = self.core.bindings[callee].body.clone()?;
            *proof = self.core.inline(proof, &body)?;
        }
        if depth > MOST_NESTED {
            return Err(TOO_DEEP);
        }
        for child in proof.children_mut() {
            self.inline_all(child, unguarded, depth + 1)?;
        }
        Ok(())
    }
}
