//! An explanation as text.

use super::{Block, Figure, Look};

pub fn render(blocks: &[Block]) -> String {
    let indented =
        |lines: &[String]| lines.iter().map(|line| format!("  {line}\n")).collect::<String>();
    let block = |block: &Block| match block {
        Block::Goal(title) => format!("\n== {title} ==\n"),
        Block::Heading(heading) => format!("\n{heading}\n"),
        Block::Lines(lines) => indented(lines),
        Block::Figure(figure) => format!("\n{}\n{}", figure.title, indented(&outline(figure))),
    };
    blocks.iter().map(block).collect::<String>().trim_start().to_owned()
}

/// One line for each node, joined by box-drawing characters.
pub fn outline(figure: &Figure) -> Vec<String> {
    let children = figure.children();
    let mut lines = Vec::new();
    // A node, what stands before it, and what stands before the lines below it.
    let mut todo = vec![(0, String::new(), String::new())];
    while let Some((index, before, below)) = todo.pop() {
        let node = &figure.nodes[index];
        let edge = node.edge_text().map(|edge| format!("[{edge}] ")).unwrap_or_default();
        lines.push(format!(
            "{before}{edge}{}{}",
            node.label,
            if node.look == Look::Critical { "  (critical)" } else { "" }
        ));
        for (place, &child) in children[index].iter().rev().enumerate() {
            let (branch, trunk) =
                if place == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            todo.push((child, format!("{below}{branch}"), format!("{below}{trunk}")));
        }
    }
    lines
}
