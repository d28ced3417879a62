//! An explanation as text.

use super::{Figure, Look, Passage};

pub fn render(blocks: &[Passage]) -> String {
    let indented =
        |lines: &[String]| lines.iter().map(|line| format!("  {line}\n")).collect::<String>();
    let block = |block: &Passage| match block {
        Passage::Goal(title) => format!("\n== {title} ==\n"),
        Passage::Heading(heading) => format!("\n{heading}\n"),
        Passage::Lines(lines) => indented(lines),
        Passage::Figure(figure) => format!("\n{}\n{}", figure.title, indented(&outline(figure))),
    };
    blocks.iter().map(block).collect::<String>().trim_start().to_owned()
}

/// A node, with what stands before it and before the lines below it.
struct Row {
    index: usize,
    before: String,
    below: String,
}

/// One line for each node, joined by box-drawing characters.
pub fn outline(figure: &Figure) -> Vec<String> {
    let children = figure.children();
    let mut lines = Vec::new();
    let mut todo = vec![Row { index: 0, before: String::new(), below: String::new() }];
    while let Some(Row { index, before, below }) = todo.pop() {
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
            let before = format!("{below}{branch}");
            todo.push(Row { index: child, before, below: format!("{below}{trunk}") });
        }
    }
    lines
}
