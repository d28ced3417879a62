//! Verifies weak-head bounds by running the reduction, on evidence that is already well typed.
//!
//! This is a Krivine machine. Typing guarantees that every λ meets an argument, and that a theorem
//! at the head has exactly as many arguments as when it was run itself.

use crate::error::{Code, Result, ensure};
use crate::limits::within;
use crate::tables::Tables;
use corec_certs::{Group, Node, Step};

/// How a theorem's evidence, applied to fresh hypotheses, exposes a head.
#[derive(Clone, Copy)]
pub struct Exposed {
    pub steps: u64,
    /// The head, unless it is an axiom: which hypothesis, and whether it has no arguments.
    hypothesis: Option<(u32, bool)>,
}

/// The innermost of the bindings that some evidence sees, counted from 1. With 0 it sees none.
type Scope = u32;

#[derive(Clone, Copy)]
enum Closure {
    /// The fresh hypothesis that began at this place in the stack of arguments.
    Fresh(u32),
    /// The evidence at a step.
    Evidence(u32, Scope),
}

struct Machine<'a> {
    tables: &'a mut Tables,
    earlier: Vec<Exposed>,
    /// The first argument is last.
    arguments: Vec<Closure>,
    /// Each is a value, and the next binding outward.
    bindings: Vec<(Closure, Scope)>,
}

pub fn check_bounds(tables: &mut Tables) -> Result<Vec<Exposed>> {
    let mut machine = Machine { tables, earlier: vec![], arguments: vec![], bindings: vec![] };
    for index in 0..machine.tables.theorems.len() {
        let exposed = machine.run(index).map_err(|error| machine.tables.blame(index, error))?;
        machine.earlier.push(exposed);
    }
    Ok(machine.earlier)
}

impl Machine<'_> {
    fn run(&mut self, index: usize) -> Result<Exposed> {
        let theorem = self.tables.theorems[index];
        self.bindings.clear();
        self.apply_to_fresh_hypotheses(theorem.formula)?;
        // Entering a group is a μ step.
        let mut steps = u64::from(theorem.group != Group::Alone);
        let mut focus = Some(Closure::Evidence(self.tables.starts[index], 0));
        loop {
            let bound = theorem.bound;
            ensure!(steps <= bound, FalseBound, "no head is exposed within its bound of {bound}");
            let fuel = usize::try_from(steps).unwrap_or(usize::MAX);
            within(fuel, self.tables.limits.fuel, Code::LimitFuel)?;
            let (cost, next) = match focus {
                None => return Ok(Exposed { steps, hypothesis: None }),
                Some(Closure::Fresh(place)) => {
                    let hypothesis = Some((place, self.arguments.is_empty()));
                    return Ok(Exposed { steps, hypothesis });
                }
                Some(Closure::Evidence(at, scope)) => self.advance(at, scope)?,
            };
            let total = steps.checked_add(cost);
            steps = total.ok_or_else(|| Code::FalseBound.because("it takes 2^64 steps or more"))?;
            focus = next;
        }
    }

    fn apply_to_fresh_hypotheses(&mut self, mut formula: u32) -> Result<()> {
        self.arguments.clear();
        loop {
            self.tables.spend()?;
            formula = match self.tables.formulas.node(formula) {
                Node::Forall(body) => body,
                Node::Implies(_, conclusion) => {
                    self.arguments.push(Closure::Fresh(count(&self.arguments)?));
                    conclusion
                }
                _ => return Ok(()),
            };
        }
    }

    /// One move: the μ and β steps that it stands for, and what is then at the head, unless that
    /// is an axiom.
    fn advance(&mut self, at: u32, scope: Scope) -> Result<(u64, Option<Closure>)> {
        self.tables.spend()?;
        let here = Closure::Evidence(at, scope);
        let value = match self.tables.steps[at as usize] {
            Step::Axiom(_) => return Ok((0, None)),
            Step::Theorem(index) => return self.unfold(index as usize),
            Step::Hypothesis(_) | Step::Gen | Step::Inst(_) => {
                return Ok((0, Some(self.resolve(here)?)));
            }
            Step::App => {
                self.arguments.push(Closure::Evidence(self.tables.ends[at as usize + 1], scope));
                return Ok((0, Some(Closure::Evidence(at + 1, scope))));
            }
            // β: (λα. e) e' ⇝ [e'/α]e
            Step::Abs(_) => self.arguments.pop().expect("typing gives every λ an argument"),
            // μ: μα. e ⇝ [μα. e/α]e
            Step::Mu(_) => here,
        };
        self.bindings.push((value, scope));
        Ok((1, Some(Closure::Evidence(at + 1, count(&self.bindings)?))))
    }

    /// An earlier theorem takes the same steps as before, whatever its arguments, until one of
    /// them is the head. Skipping those steps keeps a chain of lemmas linear. That is possible
    /// unless reduction goes on and needs the arguments that the theorem gave to that head.
    fn unfold(&mut self, index: usize) -> Result<(u64, Option<Closure>)> {
        let Exposed { steps, hypothesis } = self.earlier[index];
        let Some((place, has_no_arguments)) = hypothesis else { return Ok((steps, None)) };
        let head = self.resolve(self.arguments[place as usize])?;
        if has_no_arguments {
            self.arguments.clear();
        } else if !matches!(head, Closure::Fresh(_)) {
            return Ok((0, Some(Closure::Evidence(self.tables.starts[index], 0))));
        }
        Ok((steps, Some(head)))
    }

    /// Erases Gen and Inst, and looks up hypotheses.
    fn resolve(&mut self, mut closure: Closure) -> Result<Closure> {
        while let Closure::Evidence(at, mut scope) = closure {
            match self.tables.steps[at as usize] {
                Step::Gen | Step::Inst(_) => closure = Closure::Evidence(at + 1, scope),
                Step::Hypothesis(index) => {
                    for _ in 0..=index {
                        self.tables.spend()?;
                        (closure, scope) = self.bindings[scope as usize - 1];
                    }
                }
                _ => break,
            }
            self.tables.spend()?;
        }
        Ok(closure)
    }
}

fn count<T>(stack: &[T]) -> Result<u32> {
    stack.len().try_into().map_err(|_| Code::LimitFuel.because("over 2^32 steps"))
}
