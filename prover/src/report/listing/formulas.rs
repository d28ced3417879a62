//! Names and nodes as ASCII text, from tables that nothing has checked.

use crate::base::prefix;
use crate::certify::children;
use corec_certs::{Certificate, Node};

/// The most that is shown of one formula or name. It also ends a walk over shared nodes.
const ABRIDGED: usize = 400;

pub struct NodePrinter<'a> {
    pub names: Vec<&'a str>,
    nodes: &'a [Node],
}

/// What is left to print.
enum Piece {
    Text(&'static str),
    Node { index: u32, quantifiers: u32 },
}

/// How tightly a node holds together.
#[derive(PartialEq, PartialOrd)]
enum Tightness {
    Formula,
    Application,
    Leaf,
}

impl<'a> NodePrinter<'a> {
    pub fn new(tables: &'a Certificate) -> Self {
        NodePrinter { names: tables.names.split_terminator('\n').collect(), nodes: &tables.nodes }
    }

    /// A name that is no identifier stands in quotes.
    pub fn name(&self, index: u32) -> String {
        let Some(&whole) = self.names.get(index as usize) else {
            return format!("<no name {index}>");
        };
        let name = prefix(whole, ABRIDGED);
        let more = if name.len() < whole.len() { "..." } else { "" };
        let is_plain = |letter: char| letter.is_alphanumeric() || "_'".contains(letter);
        let escaped = name.escape_default().to_string().replace("\\'", "'");
        if !name.is_empty() && name.chars().all(is_plain) {
            format!("{escaped}{more}")
        } else {
            format!("\"{escaped}{more}\"")
        }
    }

    /// `x0` is bound by the outermost quantifier and `e0` by the outermost Gen. `#0` has no binder.
    pub fn formula(&self, index: u32) -> String {
        let mut text = String::new();
        let mut todo = vec![Piece::Node { index, quantifiers: 0 }];
        while let Some(piece) = todo.pop() {
            if text.len() > ABRIDGED || todo.len() > 4 * ABRIDGED {
                return text + "...";
            }
            match piece {
                Piece::Text(piece) => text += piece,
                Piece::Node { index, quantifiers } => {
                    text += &self.start(index, quantifiers, &mut todo);
                }
            }
        }
        text
    }

    /// The text before the children of a node. The rest of it is added to `todo`.
    fn start(&self, index: u32, quantifiers: u32, todo: &mut Vec<Piece>) -> String {
        let mut push = |index, needed, before: Option<&'static str>| {
            self.operand(index, needed, quantifiers, todo);
            todo.extend(before.map(Piece::Text));
        };
        match self.nodes.get(index as usize).copied() {
            None => format!("<no node {index}>"),
            Some(node) if children(node).any(|child| child >= index) => format!("<node {index}>"),
            Some(Node::Const(name)) => self.name(name),
            Some(Node::Bound(index)) if index < quantifiers => {
                format!("x{}", quantifiers - 1 - index)
            }
            Some(Node::Bound(index)) => format!("#{index}"),
            Some(Node::Eigen(level)) => format!("e{level}"),
            Some(Node::App(function, argument)) => {
                push(argument, Tightness::Leaf, Some(" "));
                push(function, Tightness::Application, None);
                String::new()
            }
            Some(Node::Implies(premise, conclusion)) => {
                push(conclusion, Tightness::Formula, Some(" => "));
                push(premise, Tightness::Application, None);
                String::new()
            }
            Some(Node::Forall(body)) => {
                todo.push(Piece::Node { index: body, quantifiers: quantifiers + 1 });
                format!("forall x{quantifiers} . ")
            }
        }
    }

    /// Adds a node to `todo`, in brackets if it is less tight than `needed`.
    fn operand(&self, index: u32, needed: Tightness, quantifiers: u32, todo: &mut Vec<Piece>) {
        let tightness = match self.nodes.get(index as usize) {
            Some(Node::Implies(..) | Node::Forall(_)) => Tightness::Formula,
            Some(Node::App(..)) => Tightness::Application,
            _ => Tightness::Leaf,
        };
        let node = Piece::Node { index, quantifiers };
        if tightness < needed {
            todo.extend([Piece::Text(")"), node, Piece::Text("(")]);
        } else {
            todo.push(node);
        }
    }
}
