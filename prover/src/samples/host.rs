//! A valid proof for a near miss to stand beside. It has the things that the format allows and a
//! producer seldom writes, so that a checker that is too strict rejects it.

use super::draft::{DraftTable, SampleDraft};
use super::weak_head::least_bound;
use super::{Reader, proofs};
use corec_certs::{Axiom, Certificate, Group, Node, Step};

/// `Ⅰ` is upper case and no letter of category Lu. In UTF-16, `𝐀` comes before `Ａ`.
const CONSTANT_NAMES: [&str; 8] = ["Éq", "Ω", "Ⅰ", "T_1'", "Zz", "T²", "𝐀", "Ａ"];
const OTHER_NAMES: [&str; 9] = ["_", "_0", "k'", "λ", "证明", "x0", "forall", "Upper", "n٣"];
/// A reader that drops the high bits of one of these, or takes it as signed, finds it too small.
const LARGE_BOUNDS: [u64; 4] = [1 << 16, 1 << 32, 1 << 63, u64::MAX];
/// More than an index of one byte can reach.
const MANY: usize = 260;

pub fn host(proof: Reader, choices: &mut Reader) -> Certificate {
    let mut draft = SampleDraft::from(&proofs::certificate(proof));
    for theorem in 0..draft.theorems.len() {
        let least = least_bound(&draft, theorem).expect("a valid proof exposes a head");
        let large = choices.pick(&LARGE_BOUNDS);
        draft.theorems[theorem].bound = if choices.once_in(4) { large } else { least };
    }
    if choices.once_in(2) {
        draft.goals.reverse();
    }
    if choices.once_in(2) {
        rename(&mut draft, choices);
    }
    if choices.once_in(3) {
        add_unused(&mut draft, choices);
    }
    if choices.once_in(16) {
        draft = after_many_others(draft);
    }
    draft.sort_names();
    draft.tables()
}

fn rename(draft: &mut SampleDraft, choices: &mut Reader) {
    let constant = draft.names.iter().position(|name| name.starts_with(char::is_uppercase));
    for name in 0..draft.names.len() {
        let is_constant = draft.names[name].starts_with(char::is_uppercase);
        let unusual = if is_constant { &CONSTANT_NAMES[..] } else { &OTHER_NAMES[..] };
        let new = format!("{}\n", choices.pick(unusual));
        if choices.once_in(2) && !draft.names.contains(&new) {
            draft.names[name] = new;
        }
    }
    // One declaration may have the name of a constant.
    if let Some(constant) = constant.map(|name| name as u32) {
        match (choices.below(4), draft.axioms.first_mut()) {
            (2, Some(axiom)) => axiom.name = constant,
            (3, _) => draft.theorems[0].name = Some(constant),
            _ => {}
        }
    }
}

/// Names and nodes that nothing uses, and the nodes need not be closed.
fn add_unused(draft: &mut SampleDraft, choices: &mut Reader) {
    draft.name("𝐀");
    draft.name("Ａ");
    let number = choices.pick(&[0, 3, 1 << 16, u32::MAX]);
    let variable = draft.node(choices.pick(&[Node::Bound(number), Node::Eigen(number)]));
    let predicate = draft.constant("P");
    let atom = draft.apply(predicate, &[variable]);
    draft.node(Node::Forall(atom));
    draft.apply(variable, &[predicate]);
}

fn after_many_others(draft: SampleDraft) -> SampleDraft {
    let mut large = SampleDraft::default();
    for number in 0..MANY {
        let fact = large.constant(&format!("A{number}"));
        let name = large.name(&format!("a{number}"));
        large.axioms.push(Axiom { name, formula: fact });
        large.claim(fact, 0, vec![Step::Axiom(number as u32)]);
    }
    large.append(draft);
    large
}

/// Puts the theorems of `guest` between two groups of `host`, and its axioms among the host's.
pub fn lodge(mut host: SampleDraft, mut guest: SampleDraft, choices: &mut Reader) -> SampleDraft {
    yield_names(&mut host, &mut guest);
    let own_axioms = host.len(DraftTable::Axioms);
    let own_theorems = host.len(DraftTable::Theorems);
    host.append(guest);

    let is_gap = |&place: &u32| host.theorems[place as usize].group != Group::Joins;
    let gap = choices.pick(&Vec::from_iter((0..=own_theorems).rev().take(8).filter(is_gap)));
    let guests = own_theorems..host.len(DraftTable::Theorems);
    let order = Vec::from_iter((0..gap).chain(guests).chain(gap..own_theorems));
    host.arrange(DraftTable::Theorems, &order);

    let mut order = Vec::from_iter(0..own_axioms);
    let mut place = choices.below(order.len() + 1);
    for axiom in own_axioms..host.len(DraftTable::Axioms) {
        order.insert(place, axiom);
        place = order.len().min(place + 1 + choices.below(2));
    }
    host.arrange(DraftTable::Axioms, &order);
    host.inductive.sort();
    host
}

/// Renames the declarations of `host` whose names `guest` declares too.
fn yield_names(host: &mut SampleDraft, guest: &mut SampleDraft) {
    let declared = guest.indices().into_iter().filter(|(site, _)| site.is_declared_name());
    for name in Vec::from_iter(declared.map(|(_, name)| *name as usize)) {
        if let Some(taken) = host.names.iter().position(|own| *own == guest.names[name]) {
            let fresh = host.fresh_name("own");
            host.renumber(
                DraftTable::Names,
                |name| if name == taken as u32 { fresh } else { name },
            );
        }
    }
}
