//! Runs compiled code lazily and with sharing, on a stack of its own.

use super::Elaborated;
use super::compile::{At, Code, Compiled, compile};
use super::heap::{Cell, Heap, NIL, Pointer};
use crate::base::{Fault, Span};
use crate::logic::Problem;
use corec_certs::Certificate;

/// The default for the steps of one `reduce`.
pub const MAX_STEPS: u64 = 200_000_000;
/// The most live cells and stack frames, of 12 bytes each.
const MAX_CELLS: usize = 40_000_000;
/// The most bytes of one printed value.
const MAX_PRINTED: usize = 50_000_000;
const FIRST_COLLECTION: usize = 100_000;

enum Frame {
    Argument(Pointer),
    /// A thunk that waits for its value.
    Update(Pointer),
    /// A `Code::Match` that waits for its subject, with its locals.
    Match(At, Pointer),
}

/// A field that is left to print, and the number of brackets to close after it.
struct Unprinted {
    pointer: Pointer,
    closing: u32,
}

pub struct Machine<'a> {
    problem: &'a Problem,
    elaborated: &'a Elaborated,
    compiled: Compiled,
    heap: Heap,
    globals: Vec<Pointer>,
    stack: Vec<Frame>,
    unprinted: Vec<Unprinted>,
    next_collection: usize,
    /// The `reduce` that is running, and its steps.
    span: Span,
    steps: u64,
    max_steps: u64,
}

impl<'a> Machine<'a> {
    pub fn new(
        problem: &'a Problem,
        elaborated: &'a Elaborated,
        certificate: &Certificate,
        max_steps: u64,
    ) -> Self {
        let compiled = compile(problem, elaborated, certificate);
        let mut heap = Heap::new();
        let globals =
            compiled.globals.iter().map(|&code| heap.allocate(Cell::Thunk(code, NIL))).collect();
        Machine {
            problem,
            elaborated,
            compiled,
            heap,
            globals,
            stack: Vec::new(),
            unprinted: Vec::new(),
            next_collection: FIRST_COLLECTION,
            span: Span::default(),
            steps: 0,
            max_steps,
        }
    }

    /// The value of the `reduce` at `index`, fully evaluated. After a fault the machine is spent.
    pub fn reduce(&mut self, index: usize) -> Result<String, Fault> {
        let program = &self.elaborated.program;
        self.span = program.span(program.reductions[index]);
        self.steps = 0;
        let pointer = self.heap.allocate(Cell::Thunk(self.compiled.reductions[index], NIL));
        self.unprinted.push(Unprinted { pointer, closing: 0 });
        let mut text = String::new();
        while let Some(next) = self.unprinted.pop() {
            self.print_head(next, &mut text)?;
            if text.len() > MAX_PRINTED || self.unprinted.len() > MAX_CELLS {
                return Err(Fault::limit(
                    self.span,
                    format!(
                        "this value is over the limit of {MAX_PRINTED} bytes; it may be infinite"
                    ),
                ));
            }
        }
        Ok(text)
    }

    /// Evaluates a value, appends its constructor, and leaves its fields to be printed.
    fn print_head(
        &mut self,
        Unprinted { pointer, mut closing }: Unprinted,
        text: &mut String,
    ) -> Result<(), Fault> {
        let is_field = !text.is_empty();
        if is_field {
            text.push(' ');
        }
        if let Cell::Data(tag, mut fields) = self.force(pointer)? {
            if is_field && fields != NIL {
                text.push('(');
                closing += 1;
            }
            let name = self.elaborated.declarations.constructors[tag as usize].name;
            text.push_str(self.problem.store.names.text(name));
            // The last field comes first in the list, and takes over the brackets.
            while let Some((pointer, rest)) = self.heap.split(fields) {
                self.unprinted.push(Unprinted { pointer, closing: std::mem::take(&mut closing) });
                fields = rest;
            }
        } else {
            text.push_str("<function>");
        }
        text.extend(std::iter::repeat_n(')', closing as usize));
        Ok(())
    }

    fn skip(&mut self, locals: Pointer, count: u32) -> Pointer {
        self.steps += u64::from(count / 8);
        (0..count).fold(locals, |locals, _| self.heap.split(locals).map_or(NIL, |(_, rest)| rest))
    }

    fn local(&mut self, locals: Pointer, index: u32) -> Pointer {
        let locals = self.skip(locals, index);
        let (value, _) = self.heap.split(locals).expect("the compiler counts locals");
        value
    }

    /// Evaluates to a weak head normal form: a `Function` or a `Data`.
    fn force(&mut self, pointer: Pointer) -> Result<Cell, Fault> {
        // What is in hand: a thunk to run, or a value to give to the top frame.
        let mut focus = self.enter(pointer)?;
        loop {
            self.steps += 1;
            if self.steps > self.max_steps {
                let message = format!(
                    "evaluation passed the limit of {} steps; --max-steps raises it",
                    self.max_steps
                );
                return Err(Fault::limit(self.span, message));
            }
            if self.heap.cells.len() + self.stack.len() > self.next_collection {
                focus = self.collect(focus)?;
            }
            focus = if let Cell::Thunk(code, locals) = focus {
                self.execute(code, locals)?
            } else {
                match (self.stack.pop(), focus) {
                    (None, _) => return Ok(focus),
                    (Some(Frame::Update(thunk)), _) => {
                        self.heap.set(thunk, focus);
                        focus
                    }
                    (Some(Frame::Argument(argument)), Cell::Function(body, locals)) => {
                        Cell::Thunk(body, self.heap.allocate(Cell::Link(argument, locals)))
                    }
                    (Some(Frame::Match(code, locals)), Cell::Data(found, fields)) => {
                        self.select(code, locals, found, fields)
                    }
                    _ => unreachable!("the program is well typed"),
                }
            };
        }
    }

    fn enter(&mut self, pointer: Pointer) -> Result<Cell, Fault> {
        let cell = self.heap.get(pointer);
        match cell {
            Cell::Running => {
                return Err(Fault::limit(self.span, "evaluation never ends: a value needs itself"));
            }
            Cell::Thunk(..) => {
                self.heap.set(pointer, Cell::Running);
                self.stack.push(Frame::Update(pointer));
            }
            _ => {}
        }
        Ok(cell)
    }

    fn execute(&mut self, at: At, mut locals: Pointer) -> Result<Cell, Fault> {
        Ok(match self.compiled.code[at as usize] {
            Code::Local(_) | Code::Global(_) => {
                let pointer = self.delay(at, locals);
                self.enter(pointer)?
            }
            Code::Lambda(body) => Cell::Function(body, locals),
            Code::Construct(tag) => Cell::Data(tag, locals),
            Code::Drop(count, next) => Cell::Thunk(next, self.skip(locals, count)),
            Code::App(function, argument) => {
                let argument = self.delay(argument, locals);
                self.stack.push(Frame::Argument(argument));
                Cell::Thunk(function, locals)
            }
            Code::Let(count, first) => {
                self.steps += u64::from(count);
                // Each value is followed by its link, so the last link is known beforehand.
                let inner = self.heap.cells.len() as Pointer + 2 * count - 1;
                for value in first..first + count {
                    let thunk = self.heap.allocate(Cell::Thunk(value, inner));
                    locals = self.heap.allocate(Cell::Link(thunk, locals));
                }
                Cell::Thunk(first + count, locals)
            }
            Code::Match { local, .. } => {
                let subject = self.local(locals, local);
                if let Cell::Data(found, fields) = self.heap.get(subject) {
                    return Ok(self.select(at, locals, found, fields));
                }
                self.stack.push(Frame::Match(at, locals));
                self.enter(subject)?
            }
            Code::NoAlternative(span) => {
                return Err(Fault::input(span, "no alternative of this `case` matches"));
            }
            Code::BareAxiom(index) => {
                let axiom = &self.problem.axioms[index];
                let name = self.problem.store.show_name(axiom.name);
                return Err(Fault::input(
                    axiom.span(),
                    format!(
                        "the program runs `{name}`, but a bare axiom has no methods: write an \
                         `instance`"
                    ),
                ));
            }
        })
    }

    /// A pointer to the value of the code at `at`, which does not run yet.
    fn delay(&mut self, at: At, locals: Pointer) -> Pointer {
        match self.compiled.code[at as usize] {
            Code::Local(index) => self.local(locals, index),
            Code::Global(index) => self.globals[index as usize],
            _ => self.heap.allocate(Cell::Thunk(at, locals)),
        }
    }

    fn select(&mut self, at: At, mut locals: Pointer, found: u32, mut fields: Pointer) -> Cell {
        let Code::Match { tag, then, .. } = self.compiled.code[at as usize] else {
            unreachable!("only a match selects")
        };
        if found != tag {
            return Cell::Thunk(then + 1, locals);
        }
        while let Some((field, rest)) = self.heap.split(fields) {
            locals = self.heap.allocate(Cell::Link(field, locals));
            fields = rest;
            self.steps += 1;
        }
        Cell::Thunk(then, locals)
    }

    fn collect(&mut self, focus: Cell) -> Result<Cell, Fault> {
        let mut held = self.heap.allocate(focus);
        let frames = self.stack.iter_mut().map(
            |(Frame::Argument(pointer) | Frame::Update(pointer) | Frame::Match(_, pointer))| {
                pointer
            },
        );
        let unprinted = self.unprinted.iter_mut().map(|field| &mut field.pointer);
        self.heap.collect(frames.chain(unprinted).chain(&mut self.globals).chain([&mut held]));
        let live = self.heap.cells.len() + self.stack.len();
        if live > MAX_CELLS {
            return Err(Fault::limit(
                self.span,
                format!("evaluation passed the limit of {MAX_CELLS} cells of memory"),
            ));
        }
        self.next_collection =
            (3 * (live + self.unprinted.len())).clamp(FIRST_COLLECTION, MAX_CELLS + MAX_CELLS / 4);
        Ok(self.heap.get(held))
    }
}
