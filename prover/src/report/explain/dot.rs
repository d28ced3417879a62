//! An explanation as one Graphviz graph: a cluster for each tree, and a note for the text between.

use super::{Figure, Look, Passage};

pub fn render(blocks: &[Passage]) -> String {
    let mut dot = String::from(
        "digraph explanation {\n  node [shape=plaintext];\n  edge [arrowhead=none];\n",
    );
    let is_text = |block: &Passage| !matches!(block, Passage::Figure(_));
    for (number, run) in blocks.chunk_by(|a, b| is_text(a) && is_text(b)).enumerate() {
        let mut note = String::new();
        for block in run {
            match block {
                Passage::Goal(line) | Passage::Heading(line) => {
                    note += &format!("{}\\l", escape(line))
                }
                Passage::Lines(lines) => {
                    note.extend(lines.iter().map(|line| format!("    {}\\l", escape(line))))
                }
                Passage::Figure(figure) => dot += &cluster(number, figure),
            }
        }
        if !note.is_empty() {
            dot += &format!("  note{number} [shape=note, label=\"{note}\"];\n");
        }
    }
    dot + "}\n"
}

fn cluster(number: usize, figure: &Figure) -> String {
    let mut dot =
        format!("  subgraph cluster{number} {{\n    label=\"{}\";\n", escape(&figure.title));
    for (index, node) in figure.nodes.iter().enumerate() {
        let look = match node.look {
            Look::Plain => "",
            Look::Critical => ", shape=underline",
            Look::Failing => ", shape=box, color=red",
        };
        dot += &format!("    n{number}_{index} [label=\"{}\"{look}];\n", escape(&node.label));
        let label = escape(&node.edge_text().unwrap_or_default());
        if let Some(parent) = node.parent {
            dot += &format!("    n{number}_{parent} -> n{number}_{index} [label=\" {label}\"];\n");
        }
    }
    dot + "  }\n"
}

/// Graphviz reads backslash escapes and HTML entities in a label.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
