//! Verifies weak-head bounds by running the reduction, on evidence that is already well typed.
//!
//! This is a Krivine machine. Typing guarantees that every λ meets an argument, and that a theorem
//! at the head has exactly as many arguments as when it was run itself.

use crate::error::{Code, Result, ensure};
use crate::formula::Id;
use crate::limits::{Work, within};
use crate::tables::{Tables, narrow};
use corec_certs::{Group, Node, Step};
use std::cell::OnceCell;
use std::num::NonZero;

/// How a theorem's evidence, applied to fresh hypotheses, exposes a head.
#[derive(Clone, Copy)]
pub struct Exposed {
    pub steps: u64,
    head: Head,
}

#[derive(Clone, Copy)]
enum Head {
    Axiom,
    /// The fresh hypothesis that began at this place in the stack of arguments.
    Fresh {
        place: u32,
        has_arguments: bool,
    },
}

/// The innermost of the bindings that some evidence sees, counted from 1.
type Scope = Option<NonZero<u32>>;

#[derive(Clone, Copy)]
enum Closure {
    /// The fresh hypothesis that began at this place in the stack of arguments.
    Fresh { place: u32 },
    /// The evidence that starts at this step.
    Evidence { at: u32, scope: Scope },
}

/// What waits on the stack of arguments.
#[derive(Clone, Copy)]
enum Argument {
    /// A fresh hypothesis, which began at this place in the stack.
    Fresh { place: u32 },
    /// The argument of the App at this step. Most are never needed, so it has not been looked for.
    Of { app: u32, scope: Scope },
}

#[derive(Clone, Copy)]
struct Binding {
    value: Closure,
    outer: Scope,
}

/// One move of the machine.
enum Move {
    /// After so many μ and β steps, this is at the head.
    To { steps: u64, focus: Closure },
    /// After so many, an axiom is.
    ToAxiom { steps: u64 },
}

struct Machine<'a> {
    tables: &'a Tables,
    nodes: &'a [Node],
    /// For each theorem, where its evidence starts.
    starts: &'a [u32],
    /// For each step, where the evidence that it begins ends.
    ends: OnceCell<Vec<u32>>,
    work: Work,
    earlier: Vec<Exposed>,
    /// The first argument is last.
    arguments: Vec<Argument>,
    bindings: Vec<Binding>,
}

pub fn check_bounds(
    tables: &Tables,
    nodes: &[Node],
    starts: &[u32],
    work: Work,
) -> Result<Vec<Exposed>> {
    let mut machine = Machine {
        tables,
        nodes,
        starts,
        ends: OnceCell::new(),
        work,
        earlier: Vec::new(),
        arguments: Vec::new(),
        bindings: Vec::new(),
    };
    for index in 0..tables.theorems.len() {
        let exposed = machine.run(index).map_err(|error| tables.blame(index, error))?;
        machine.earlier.push(exposed);
    }
    Ok(machine.earlier)
}

impl Machine<'_> {
    fn run(&mut self, index: usize) -> Result<Exposed> {
        // Like an axiom, it has no evidence to unfold.
        if self.tables.is_by_cases[index] {
            return Ok(Exposed { steps: 0, head: Head::Axiom });
        }
        let theorem = self.tables.theorems[index];
        self.bindings.clear();
        self.apply_to_fresh_hypotheses(theorem.formula)?;
        // Entering a group is a μ step.
        let entering = u64::from(theorem.group != Group::Alone);
        let mut next = Move::To { steps: entering, focus: self.evidence_of(index) };
        let mut total = 0;
        loop {
            let (Move::To { steps, .. } | Move::ToAxiom { steps }) = next;
            total = self.add_steps(total, steps, theorem.bound)?;
            next = match next {
                Move::To { focus: Closure::Evidence { at, scope }, .. } => {
                    self.advance(at, scope)?
                }
                Move::To { focus: Closure::Fresh { place }, .. } => {
                    let has_arguments = !self.arguments.is_empty();
                    return Ok(Exposed {
                        steps: total,
                        head: Head::Fresh { place, has_arguments },
                    });
                }
                Move::ToAxiom { .. } => return Ok(Exposed { steps: total, head: Head::Axiom }),
            };
        }
    }

    /// The sum, which has to be within the bound and the fuel.
    fn add_steps(&self, before: u64, more: u64, bound: u64) -> Result<u64> {
        let Some(total) = before.checked_add(more) else {
            return Err(Code::FalseBound.because("it takes 2^64 steps or more"));
        };
        ensure!(total <= bound, FalseBound, "no head is exposed within its bound of {bound}");
        let fuel = usize::try_from(total).unwrap_or(usize::MAX);
        within(fuel, self.tables.limits.fuel, Code::LimitFuel)?;
        Ok(total)
    }

    fn evidence_of(&self, theorem: usize) -> Closure {
        Closure::Evidence { at: self.starts[theorem], scope: None }
    }

    fn apply_to_fresh_hypotheses(&mut self, mut formula: Id) -> Result<()> {
        self.arguments.clear();
        loop {
            self.work.spend()?;
            formula = match self.nodes[formula as usize] {
                Node::Forall(body) => body,
                Node::Implies(_, conclusion) => {
                    self.arguments.push(Argument::Fresh { place: count(&self.arguments)? });
                    conclusion
                }
                _ => return Ok(()),
            };
        }
    }

    fn advance(&mut self, at: u32, scope: Scope) -> Result<Move> {
        self.work.spend()?;
        let here = Closure::Evidence { at, scope };
        match self.tables.steps[at as usize] {
            Step::Axiom(_) => Ok(Move::ToAxiom { steps: 0 }),
            Step::Theorem(index) => self.unfold(index as usize),
            Step::Hypothesis(_) | Step::Gen | Step::Inst(_) => {
                Ok(Move::To { steps: 0, focus: self.resolve(here)? })
            }
            Step::App => {
                self.arguments.push(Argument::Of { app: at, scope });
                Ok(Move::To { steps: 0, focus: Closure::Evidence { at: at + 1, scope } })
            }
            // β: (λα. e) e' ⇝ [e'/α]e
            Step::Abs(_) => {
                let argument = self.arguments.pop().expect("typing gives every λ an argument");
                self.enter_binder(at, Binding { value: self.closure(argument), outer: scope })
            }
            // μ: μα. e ⇝ [μα. e/α]e
            Step::Mu(_) => self.enter_binder(at, Binding { value: here, outer: scope }),
        }
    }

    fn closure(&self, argument: Argument) -> Closure {
        match argument {
            Argument::Fresh { place } => Closure::Fresh { place },
            Argument::Of { app, scope } => {
                let ends = self.ends.get_or_init(|| evidence_ends(&self.tables.steps));
                let function = app as usize + 1;
                Closure::Evidence { at: ends[function], scope }
            }
        }
    }

    fn enter_binder(&mut self, binder: u32, binding: Binding) -> Result<Move> {
        self.bindings.push(binding);
        let scope = NonZero::new(count(&self.bindings)?);
        Ok(Move::To { steps: 1, focus: Closure::Evidence { at: binder + 1, scope } })
    }

    /// An earlier theorem takes the same steps as before, whatever its arguments, until one of
    /// them is the head. Skipping those steps keeps a chain of lemmas linear. That is possible
    /// unless reduction goes on and needs the arguments that the theorem gave to that head.
    fn unfold(&mut self, index: usize) -> Result<Move> {
        let Exposed { steps, head } = self.earlier[index];
        let Head::Fresh { place, has_arguments } = head else {
            return Ok(Move::ToAxiom { steps });
        };
        let focus = self.resolve(self.closure(self.arguments[place as usize]))?;
        if !has_arguments {
            self.arguments.clear();
        } else if let Closure::Evidence { .. } = focus {
            return Ok(Move::To { steps: 0, focus: self.evidence_of(index) });
        }
        Ok(Move::To { steps, focus })
    }

    /// Erases Gen and Inst, and looks up hypotheses.
    fn resolve(&mut self, mut closure: Closure) -> Result<Closure> {
        while let Closure::Evidence { at, scope } = closure {
            closure = match self.tables.steps[at as usize] {
                Step::Gen | Step::Inst(_) => Closure::Evidence { at: at + 1, scope },
                Step::Hypothesis(index) => self.look_up(index, scope)?,
                _ => break,
            };
            self.work.spend()?;
        }
        Ok(closure)
    }

    fn look_up(&mut self, index: u32, scope: Scope) -> Result<Closure> {
        let mut binding = self.innermost(scope)?;
        for _ in 0..index {
            binding = self.innermost(binding.outer)?;
        }
        Ok(binding.value)
    }

    fn innermost(&mut self, scope: Scope) -> Result<Binding> {
        self.work.spend()?;
        let number = scope.expect("typing gives every hypothesis a binder").get();
        Ok(self.bindings[number as usize - 1])
    }
}

fn count<T>(stack: &[T]) -> Result<u32> {
    stack.len().try_into().map_err(|_| Code::LimitFuel.because("over 2^32 steps"))
}

/// For each step, where the evidence that it begins ends.
fn evidence_ends(steps: &[Step]) -> Vec<u32> {
    let mut ends = vec![0; steps.len()];
    for (at, step) in steps.iter().enumerate().rev() {
        let next = at + 1;
        ends[at] = match step {
            Step::Axiom(_) | Step::Theorem(_) | Step::Hypothesis(_) => narrow(next),
            Step::Abs(_) | Step::Gen | Step::Inst(_) | Step::Mu(_) => ends[next],
            Step::App => ends[ends[next] as usize],
        };
    }
    ends
}
