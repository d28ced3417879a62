//! Compares what was read of a dump with what GHC has counted by itself. A binding that is
//! overlooked could be the one that loops, so any difference ends the audit with no verdict.

use super::dump::Dump;
use super::scan::{LETS, is_evidence, is_instance};
use super::tokens::{CoreTokens, PrintedBinding, unqualified};
use indexmap::IndexSet;

/// `top` are the top-level bindings, and `seen` is where the signature of each piece of evidence
/// that was read starts. Returns what is amiss.
pub fn check(
    dump: &Dump,
    tokens: &CoreTokens,
    top: &[PrintedBinding],
    seen: &IndexSet<usize>,
) -> Result<(), String> {
    let groups = (0..tokens.len())
        .filter(|&at| LETS.contains(&tokens.text(at)) && tokens.text(at + 1) == "{");
    let local = Vec::from_iter(groups.flat_map(|at| tokens.bindings(tokens.inside(at + 1))));
    let instances = top.iter().filter(|binding| is_instance(binding.name));
    let sizes = dump.core.lines().filter(|line| line.starts_with("-- RHS size"));
    let counts = [
        ("top-level bindings", sizes.count(), top.len()),
        ("local bindings", local_count(&dump.core).ok_or("it has no size")?, local.len()),
        ("instances", dump.instances, instances.clone().count()),
    ];
    for (what, counted, read) in counts {
        if counted != read {
            return Err(format!("GHC counts {counted} {what}, and {read} were read"));
        }
    }
    // Without these, names would be taken for one another.
    let is_word = |name: &str| name.contains(char::is_alphabetic);
    let lacks_unique = local.iter().find(|it| is_word(it.name) && !it.name.contains('_'));
    let lacks_module = instances.clone().find(|binding| unqualified(binding.name) == binding.name);
    if let Some(binding) = lacks_unique.or(lacks_module) {
        return Err(format!("the name {:?} is not printed in full", binding.name));
    }
    let is_missed = |binding: &&PrintedBinding| {
        is_evidence(binding.name) && !seen.contains(&binding.signature.start)
    };
    match top.iter().chain(&local).find(is_missed) {
        Some(binding) => Err(format!("the binding {:?} was not reached", binding.name)),
        None => Ok(()),
    }
}

/// The last number of `Result size of … = {terms: 9, types: 8, coercions: 0, joins: 0/7}`.
fn local_count(core: &str) -> Option<usize> {
    let (_, after_title) = core.split_once("Result size of")?;
    let (size, _) = after_title.split_once('}')?;
    let (_, last) = size.rsplit_once('/')?;
    last.replace(',', "").parse().ok()
}
