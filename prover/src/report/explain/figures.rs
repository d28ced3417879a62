//! The trees of an explanation.

use super::{Figure, FigureEdge, FigureNode, Look};
use crate::base::abridge;
use crate::certify::Typed;
use crate::logic::{AxiomId, DefinitionId, Resolvent, Style, Term};
use crate::report::goal::Describer;
use crate::report::refutation::{FailingStep, NeededBy};
use crate::search::{Mark, Parent, Refutation, Sequent, Tree};
use corec_certs::Step;

/// A resolution tree is drawn this deep, with about this many nodes at most.
const DEPTH: usize = 4;
const NODES: usize = 40;
/// The most lines of a failing path or of a typing derivation.
const LINES: usize = 120;
const LABEL: usize = 100;

/// A step of a certificate that is still to get its line.
struct Subproof {
    at: usize,
    parent: Option<usize>,
    /// The names of the hypotheses around it, outermost first.
    scope: Vec<String>,
}

fn show(typed: &Typed, term: Term) -> String {
    typed.store.show_as(term, Style { implicit: false, limit: 2 * LABEL, ..Style::REPORT })
}

fn leaf(label: &str, parent: usize, edge: Option<FigureEdge>) -> FigureNode {
    FigureNode { label: label.into(), parent: Some(parent), edge, look: Look::Plain }
}

impl Describer<'_> {
    fn edge(&self, axiom: AxiomId, premise: Option<u32>) -> Option<FigureEdge> {
        let premise = premise.map(|premise| premise + 1);
        Some(FigureEdge { axiom: Some(axiom), clause: self.axiom_name(axiom), premise })
    }

    /// The top of the tree. Where clauses overlap, it shows the premises of each.
    pub(super) fn resolution_tree(&mut self, goal: DefinitionId) -> Figure {
        let formula = self.problem.goals[goal].formula;
        let (store, theory) = self.scratch();
        let sequent = theory.target(store, formula).sequent;
        let critical = self.critical_atoms(goal);
        let mut nodes = vec![FigureNode { parent: None, ..leaf("…", 0, None) }];
        // For each node, its goal if it has one.
        let mut goals = vec![Some(sequent.atom)];
        let mut next = 0;
        while let Some(&slot) = goals.get(next) {
            let here = next;
            next += 1;
            let Some(atom) = slot else { continue };
            nodes[here].label = abridge(&self.term(goal, atom), LABEL);
            let above = Vec::from_iter(std::iter::successors(nodes[here].parent, |&node| {
                nodes[node].parent
            }));
            let (store, theory) = self.scratch();
            let assumed = theory.sequents.hypotheses(sequent.context).contains(&atom);
            let matches = theory.resolvents(store, Sequent { atom, ..sequent });
            let remark = if assumed {
                Some(" (assumed)")
            } else if above.iter().any(|&node| goals[node] == slot) {
                Some(" (a cycle)")
            } else if !store.is_atom(atom) {
                Some(" (by Lam)")
            } else if matches.is_empty() {
                Some(" (no axiom matches)")
            } else {
                None
            };
            nodes[here].look = if critical.contains(&atom) { Look::Critical } else { Look::Plain };
            if let Some(remark) = remark {
                nodes[here].label += remark;
                continue;
            }
            for Resolvent { clause: axiom, premises } in matches.into_iter().take(NODES) {
                if premises.is_empty() {
                    nodes.push(leaf("□", here, self.edge(axiom, None)));
                    goals.push(None);
                }
                // A finite tree that is small is drawn whole.
                let cut = nodes.len() >= NODES
                    || (!critical.is_empty() && above.len() + 1 >= DEPTH)
                    || above.len() >= 2 * DEPTH;
                for (premise, number) in premises.into_iter().zip(0..).take(NODES) {
                    nodes.push(leaf("…", here, self.edge(axiom, Some(number))));
                    goals.push((!cut).then_some(premise));
                }
            }
        }
        Figure { title: "Resolution tree".into(), nodes, outline: false }
    }

    /// The roots and the leaves of the critical triples of `goal`.
    fn critical_atoms(&self, goal: DefinitionId) -> Vec<Term> {
        let mut atoms = Vec::new();
        for analysis in self.record(goal).into_iter().flat_map(|record| &record.analyses) {
            let tree = &analysis.closed_subtree;
            atoms.push(tree[0].atom);
            atoms.extend(analysis.critical_triples.iter().map(|triple| tree[triple.leaf].atom));
        }
        atoms
    }

    pub(super) fn tree(&self, goal: DefinitionId, title: &str, tree: &Tree) -> Figure {
        let mut nodes = Vec::new();
        for node in tree {
            let edge = node.parent.and_then(|Parent { node, premise }| match tree[node].mark {
                Mark::Resolved(axiom) => self.edge(axiom, Some(premise)),
                _ => None,
            });
            let look = if node.mark == Mark::Critical || node.parent.is_none() {
                Look::Critical
            } else {
                Look::Plain
            };
            nodes.push(FigureNode {
                label: abridge(&self.term(goal, node.atom), LABEL),
                parent: node.parent.map(|parent| parent.node),
                edge,
                look,
            });
        }
        for (index, node) in tree.iter().enumerate() {
            if let Mark::Resolved(axiom) = node.mark
                && self.theory.axioms.get(axiom).is_fact()
            {
                nodes.push(leaf("□", index, self.edge(axiom, None)));
            }
        }
        Figure { title: title.into(), nodes, outline: false }
    }

    /// A long path is cut, and keeps its last step.
    pub(super) fn failing_path(&self, goal: DefinitionId, refutation: &Refutation) -> Figure {
        let steps = self.steps(refutation);
        let vertex = |&step: &FailingStep| {
            let failing = abridge(&self.failing_goal(goal, &steps, step), LABEL);
            let remark = self.remark(refutation, step);
            let is_end = step.repeated || self.failure(step.failure).branches.is_empty();
            let edge = step.from.map(|NeededBy { branch, .. }| FigureEdge {
                axiom: branch.axiom,
                clause: branch.axiom.map_or("a hypothesis".into(), |axiom| self.axiom_name(axiom)),
                premise: Some(branch.premise + 1),
            });
            let label = remark.map_or(failing.clone(), |remark| format!("{failing} ({remark})"));
            FigureNode {
                label,
                parent: step.from.map(|from| from.above),
                edge,
                look: if is_end { Look::Failing } else { Look::Plain },
            }
        };
        let mut nodes = Vec::from_iter(steps.iter().take(NODES).map(vertex));
        if steps.len() > NODES
            && let Some(last) = steps.last()
        {
            nodes.push(leaf(&format!("… {} more steps", steps.len() - NODES - 1), NODES - 1, None));
            nodes.push(FigureNode { parent: Some(NODES), ..vertex(last) });
        }
        Figure { title: "Failing path".into(), nodes, outline: false }
    }

    /// The rule of the step `at`, for its line. If it binds a name, that is added to `scope`.
    fn rule_at(&self, typed: &Typed, at: usize, is_root: bool, scope: &mut Vec<String>) -> String {
        let order = &self.solved.certified.order;
        match typed.step(at) {
            Step::Axiom(axiom) => format!("Assump {}", typed.axiom_name(axiom as usize)),
            Step::Theorem(other) => format!("Assump {}", self.name(order[other as usize])),
            Step::Hypothesis(index) => {
                format!("Assump {}", scope[scope.len() - 1 - index as usize])
            }
            Step::App => "App".into(),
            Step::Gen => "Gen".into(),
            Step::Inst(_) => {
                let terms = typed.witnesses(at, typed.run(at)).into_iter().take(8);
                format!("Inst {}", Vec::from_iter(terms.map(|term| show(typed, term))).join(", "))
            }
            step @ (Step::Abs(_) | Step::Mu(_)) => {
                let is_mu = matches!(step, Step::Mu(_));
                let name = self.printer.binder_name(scope, is_mu && is_root);
                scope.push(name.clone());
                format!("{} {name}", if is_mu { "Mu" } else { "Abs" })
            }
        }
    }

    /// The derivation that the kernel checked. A run of Gens or of Insts is one line.
    pub(super) fn typing_derivation(
        &self,
        typed: &Typed,
        definition: DefinitionId,
    ) -> Option<Figure> {
        let order = &self.solved.certified.order;
        let theorem = order.iter().position(|&other| other == definition)?;
        let mut nodes = Vec::new();
        let mut todo =
            vec![Subproof { at: typed.starts[theorem], parent: None, scope: Vec::new() }];
        while let Some(Subproof { at, parent, mut scope }) = todo.pop() {
            if nodes.len() >= LINES {
                nodes.push(FigureNode {
                    label: "…".into(), parent, edge: None, look: Look::Plain
                });
                break;
            }
            let rule = self.rule_at(typed, at, parent.is_none(), &mut scope);
            let subproofs = match typed.step(at) {
                Step::Axiom(_) | Step::Theorem(_) | Step::Hypothesis(_) => vec![],
                Step::App => vec![typed.argument(at), at + 1],
                Step::Gen | Step::Inst(_) => vec![at + typed.run(at)],
                Step::Abs(_) | Step::Mu(_) => vec![at + 1],
            };
            for at in subproofs {
                todo.push(Subproof { at, parent: Some(nodes.len()), scope: scope.clone() });
            }
            nodes.push(FigureNode {
                label: format!("{}  [{rule}]", show(typed, typed.formula(at))),
                parent,
                edge: None,
                look: Look::Plain,
            });
        }
        Some(Figure {
            title: format!("Typing derivation of {}", self.name(definition)),
            nodes,
            outline: true,
        })
    }
}
