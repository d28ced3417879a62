//! Random problems, as source text. The recursion here is bounded by small depths.

use crate::samples::Reader;

/// `(a, b) => `, or nothing.
fn context(premises: &[String]) -> String {
    if premises.is_empty() { String::new() } else { format!("({}) => ", premises.join(", ")) }
}

pub fn any(mut choices: Reader) -> String {
    // Without function symbols the goals are finitely many, which tests cycles and overlap most.
    let mut writer = SourceWriter {
        depth: choices.pick(&[0, 1, 2, 2]),
        nested: choices.once_in(3),
        choices,
        quantified: 0,
    };
    let mut source = String::new();
    for _ in 0..3 + writer.choices.below(7) {
        let head = writer.atom(&["x".into(), "y".into()], writer.depth.min(1));
        let variables = Vec::from_iter(
            ["x", "y"].into_iter().filter(|name| head.contains(name)).map(String::from),
        );
        let premises = Vec::from_iter(
            (0..writer.choices.pick(&[0, 1, 1, 1, 2, 2])).map(|_| writer.premise(&variables)),
        );
        source += &format!("axiom {}{head}\n", context(&premises));
    }
    let variables = Vec::from_iter(writer.choices.once_in(4).then(|| "x".to_owned()));
    let premises = Vec::from_iter(
        (0..writer.choices.below(2 * variables.len() + 1)).map(|_| writer.premise(&variables)),
    );
    source + &format!("auto {}{}\n", context(&premises), writer.atom(&variables, writer.depth))
}

struct SourceWriter<'a> {
    choices: Reader<'a>,
    depth: usize,
    nested: bool,
    quantified: usize,
}

impl SourceWriter<'_> {
    fn term(&mut self, variables: &[String], depth: usize) -> String {
        match self.choices.below(8) {
            6 if depth > 0 => format!("(F {})", self.term(variables, depth - 1)),
            7 if depth > 0 => format!(
                "(G {} {})",
                self.term(variables, depth - 1),
                self.term(variables, depth - 1)
            ),
            1.. if !variables.is_empty() => self.choices.pick(variables),
            _ => self.choices.pick(&["A", "B"]).into(),
        }
    }

    fn atom(&mut self, variables: &[String], depth: usize) -> String {
        let (name, arity) = self.choices.pick(&[("P", 1), ("P", 1), ("Q", 1), ("R", 2)]);
        (0..arity).fold(name.into(), |atom, _| format!("{atom} {}", self.term(variables, depth)))
    }

    fn premise(&mut self, variables: &[String]) -> String {
        if !self.nested || !self.choices.once_in(3) {
            return self.atom(variables, self.depth);
        }
        let mut variables = variables.to_vec();
        let mut quantifier = String::new();
        if self.choices.once_in(2) {
            self.quantified += 1;
            variables.push(format!("v{}", self.quantified));
            quantifier = format!("forall v{} . ", self.quantified);
        }
        let premises = Vec::from_iter(
            (0..self.choices.below(2) + usize::from(quantifier.is_empty()))
                .map(|_| self.premise(&variables)),
        );
        format!("{quantifier}{}{}", context(&premises), self.atom(&variables, self.depth))
    }
}

/// `k1 -> … -> kn -> *`
#[derive(Clone, PartialEq)]
struct SimpleKind {
    parameters: Vec<SimpleKind>,
}

/// A constructor or a variable that types may use.
#[derive(Clone)]
struct TypeName {
    name: String,
    kind: SimpleKind,
}

impl TypeName {
    fn new(name: impl Into<String>, kind: SimpleKind) -> Self {
        TypeName { name: name.into(), kind }
    }
}

const STAR: SimpleKind = SimpleKind { parameters: Vec::new() };

pub fn kinded(mut choices: Reader, most_classes: usize, most_parameters: usize) -> String {
    let classes = Vec::from_iter(
        (0..most_classes - choices.below(most_classes.min(3))).map(|i| format!("C{i}")),
    );
    let heads = constructors(&mut choices, most_parameters);
    // The more instances there are, the rarer a gap has to be for some goals to hold.
    let rarity = choices.pick(&[60_000, 4, 12]) * classes.len();
    let mut source = String::new();
    for class in &classes {
        source += &format!(
            "axiom {class} Int\naxiom {class} a => {class} (Box a)\naxiom {class} (f a) => \
             {class} (Wrap f a)\n"
        );
        source += &format!("axiom {class} (h Box a) => {class} (Lift h a)\n");
        for constructor in &heads[FIXED..] {
            let axiom = instance(&mut choices, class, constructor, &heads, &classes);
            if !choices.once_in(rarity.min(60_000)) {
                source += &axiom;
            }
        }
    }
    source + &kinded_goal(&mut choices, heads, &classes)
}

/// The number of constructors that every problem has: one of each kind.
const FIXED: usize = 4;

/// The fixed constructors, and then some others.
fn constructors(choices: &mut Reader, most_parameters: usize) -> Vec<TypeName> {
    let functor = SimpleKind { parameters: vec![STAR] };
    let transformer = SimpleKind { parameters: vec![functor.clone(), STAR] };
    let third = SimpleKind { parameters: vec![transformer.clone(), STAR] };
    let kinds = [
        STAR,
        STAR,
        STAR,
        STAR,
        functor.clone(),
        functor.clone(),
        functor.clone(),
        transformer.clone(),
        transformer.clone(),
        third.clone(),
    ];
    let mut heads = vec![
        TypeName::new("Int", STAR),
        TypeName::new("Box", functor),
        TypeName::new("Wrap", transformer),
        TypeName::new("Lift", third),
    ];
    for index in 0..1 + choices.below(5) {
        let chosen = (0..choices.below(most_parameters)).map(|_| choices.pick(&kinds));
        let parameters = chosen.chain([STAR]).collect();
        heads.push(TypeName::new(format!("T{index}"), SimpleKind { parameters }));
    }
    heads
}

/// An axiom that puts `constructor` in `class`, under a few premises about its parameters.
fn instance(
    choices: &mut Reader,
    class: &str,
    constructor: &TypeName,
    heads: &[TypeName],
    classes: &[String],
) -> String {
    let mut head = constructor.name.clone();
    let mut parameters = Vec::new();
    for (index, kind) in constructor.kind.parameters.iter().enumerate() {
        head += &format!(" p{index}");
        parameters.push(TypeName::new(format!("p{index}"), kind.clone()));
    }
    let scope = [heads, &parameters, &parameters].concat();
    let mut premises = Vec::new();
    for _ in 0..=choices.below(3) {
        let class = choices.pick(classes);
        premises.push(format!("{class} {}", typed(choices, &scope, &STAR, 2)));
    }
    format!("axiom {}{class} ({head})\n", context(&premises))
}

fn kinded_goal(choices: &mut Reader, mut scope: Vec<TypeName>, classes: &[String]) -> String {
    let TypeName { name, kind } = choices.pick(&scope[FIXED..]);
    let mut hypotheses = Vec::new();
    if choices.once_in(3) {
        scope.push(TypeName::new("a", STAR));
        scope.push(TypeName::new("f", SimpleKind { parameters: vec![STAR] }));
        for class in classes {
            let forms = [
                format!("{class} a"),
                format!("forall y . {class} y => {class} (f y)"),
                format!("{class} (f a)"),
                format!("{class} {}", typed(choices, &scope, &STAR, 1)),
            ];
            for form in forms {
                if !choices.once_in(3) {
                    hypotheses.push(form);
                }
            }
        }
    } else if choices.once_in(3) {
        scope.push(TypeName::new("Opaque", STAR));
    }
    let mut goal = name;
    for parameter in &kind.parameters {
        goal += &format!(" {}", typed(choices, &scope, parameter, 1));
    }
    format!("auto {}{} ({goal})\n", context(&hypotheses), classes[0])
}

/// A type of `kind`. The scope has a name of each kind, so at depth 0 there is one.
fn typed(choices: &mut Reader, scope: &[TypeName], kind: &SimpleKind, depth: usize) -> String {
    let fits = |head: &&TypeName| {
        head.kind == *kind || (depth > 0 && head.kind.parameters.ends_with(&kind.parameters))
    };
    let TypeName { name, kind: whole } = choices.pick(&Vec::from_iter(scope.iter().filter(fits)));
    let arguments: String = whole.parameters[..whole.parameters.len() - kind.parameters.len()]
        .iter()
        .map(|kind| format!(" {}", typed(choices, scope, kind, depth - 1)))
        .collect();
    if arguments.is_empty() { name.clone() } else { format!("({name}{arguments})") }
}
