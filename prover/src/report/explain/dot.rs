//! An explanation as one Graphviz graph: a cluster for each tree, and a note for the text between.

use super::{Block, Figure, Look};

pub fn render(blocks: &[Block]) -> String {
    let mut dot = String::from(
        "digraph explanation {\n  node [shape=plaintext];\n  edge [arrowhead=none];\n",
    );
    let is_text = |block: &Block| !matches!(block, Block::Figure(_));
    for (number, run) in blocks.chunk_by(|a, b| is_text(a) && is_text(b)).enumerate() {
        let mut note = String::new();
        for block in run {
            match block {
                Block::Goal(line) | Block::Heading(line) => note += &format!("{}\\l", escape(line)),
                Block::Lines(lines) => {
                    note.extend(lines.iter().map(|line| format!("    {}\\l", escape(line))))
                }
                Block::Figure(figure) => dot += &cluster(number, figure),
            }
        }
        dot.extend(
            (!note.is_empty()).then(|| format!("  note{number} [shape=note, label=\"{note}\"];\n")),
        );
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
        dot.extend(node.parent.map(|parent| {
            format!("    n{number}_{parent} -> n{number}_{index} [label=\" {label}\"];\n")
        }));
    }
    dot + "  }\n"
}

/// Graphviz reads backslash escapes and HTML entities in a label.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
