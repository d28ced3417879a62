//! Wide problems, each of which is hard for one part of the search.

use std::io::{self, Write};

/// A way to be wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A chain whose last instance is missing, and a goal for each link. All are false.
    GoalsRefuted,
    /// A program whose instances differ only in their second parameter.
    SecondInstance,
    /// A chain whose heads differ only under an applied variable.
    AppliedVar,
    /// A chain whose heads differ only under 30 constructors.
    Deep,
    /// A chain whose heads differ only after a first argument of 24 variables.
    WideFirst,
    /// A long list of types, one of which is nested, under a class of two parameters.
    HlistNested,
    /// Reachability along a chain of edges, with the recursive premise first.
    ReachLeft,
    /// The same, with the recursive premise last.
    ReachRight,
}

impl Shape {
    /// Every shape.
    pub const ALL: [Shape; 8] = [
        Shape::GoalsRefuted,
        Shape::SecondInstance,
        Shape::AppliedVar,
        Shape::Deep,
        Shape::WideFirst,
        Shape::HlistNested,
        Shape::ReachLeft,
        Shape::ReachRight,
    ];

    /// Its name, such as `wide_first`.
    pub fn name(self) -> String {
        let letters = format!("{self:?}")
            .chars()
            .flat_map(|c| [c.is_uppercase().then_some('_'), Some(c)])
            .flatten()
            .skip(1)
            .collect::<String>();
        letters.to_lowercase()
    }

    /// What the prover has to say.
    pub fn verdict(self) -> &'static str {
        if self == Shape::GoalsRefuted { "refuted" } else { "proved" }
    }

    /// The problem as source for the prover.
    pub fn write_source(self, size: usize, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Shape::GoalsRefuted => {
                (1..size).try_for_each(|i| writeln!(out, "axiom Eq T{} => Eq T{i}", i - 1))?;
                (0..size).try_for_each(|i| writeln!(out, "auto Eq T{i}"))
            }
            Shape::SecondInstance => {
                writeln!(out, "data Int where\n  I :: Int\nclass Conv a b")?;
                for i in 0..size {
                    writeln!(out, "data T{i} where\n  C{i} :: T{i}\ninstance Conv Int T{i}")?;
                }
                writeln!(out, "auto Conv Int T0")
            }
            Shape::AppliedVar => chain(size, |i| format!("C (f T{i})"), "C (Maybe T0)", out),
            Shape::Deep => {
                let atom =
                    |leaf: &str| format!("C Int {}({leaf}){}", "(W ".repeat(30), ")".repeat(30));
                chain(size, |i| atom(&format!("T{i} a")), &atom("T0 Int"), out)
            }
            Shape::WideFirst => {
                let row: String = (0..24).map(|field| format!(" a{field}")).collect();
                let goal = format!("Has (Row{}) L0", " Int".repeat(24));
                chain(size, |i| format!("Has (Row{row}) L{i}"), &goal, out)
            }
            Shape::HlistNested => {
                writeln!(out, "axiom All c Nil\naxiom (Sat c a, All c b) => All c (Cons a b)")?;
                writeln!(out, "axiom Sat c Int\naxiom (Sat c a, Sat c b) => Sat c (a, b)")?;
                writeln!(out, "axiom (Sat c a, Sat c (Perfect (a, a))) => Sat c (Perfect a)")?;
                writeln!(
                    out,
                    "auto All Show (Cons (Perfect Int) {}Nil{}",
                    "(Cons Int ".repeat(size - 1),
                    ")".repeat(size)
                )
            }
            Shape::ReachLeft | Shape::ReachRight => {
                let premises = if self == Shape::ReachLeft {
                    "Path x y, Edge y z"
                } else {
                    "Edge x y, Path y z"
                };
                writeln!(
                    out,
                    "inductive Path\naxiom Edge x y => Path x y\naxiom ({premises}) => Path x z"
                )?;
                (0..size).try_for_each(|i| writeln!(out, "axiom Edge N{i} N{}", i + 1))?;
                writeln!(out, "auto Path N0 N{size}")
            }
        }
    }
}

/// Each atom follows from the next, and the last is a fact.
fn chain(
    size: usize,
    atom: impl Fn(usize) -> String,
    goal: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    (0..size).try_for_each(|i| writeln!(out, "axiom {} => {}", atom(i + 1), atom(i)))?;
    writeln!(out, "axiom {}\nauto {goal}", atom(size))
}
