//! A tree in SVG.

use super::{Edge, Figure, Look};
use html_escape::encode_text as escape;

/// In pixels: the width of a character, the room between neighbours, and the height of a level.
const LETTER: usize = 9;
const GAP: usize = 28;
const LEVEL: usize = 68;

/// Each subtree gets a band as wide as its widest level, and its root stands in the middle.
/// Returns the width too.
pub fn drawing(figure: &Figure) -> (String, usize) {
    let nodes = &figure.nodes;
    let children = figure.children();
    let mut widths = vec![0; nodes.len()];
    let below = |widths: &[usize], node: usize| {
        children[node].iter().map(|&child| widths[child]).sum::<usize>()
    };
    for (index, node) in nodes.iter().enumerate().rev() {
        let letters = node
            .label
            .chars()
            .count()
            .max(node.edge_text().map_or(0, |edge| 2 * edge.chars().count()));
        widths[index] = below(&widths, index).max(letters * LETTER + GAP);
    }
    let mut places = vec![(widths[0] / 2, 20); nodes.len()];
    let mut lines = String::new();
    let mut labels = String::new();
    for (index, node) in nodes.iter().enumerate() {
        let (x, y) = places[index];
        let mut left = x.saturating_sub(below(&widths, index) / 2);
        for &child in &children[index] {
            places[child] = (left + widths[child] / 2, y + LEVEL);
            left += widths[child];
        }
        if let Some((from_x, from_y)) = node.parent.map(|parent| places[parent]) {
            lines += &format!(
                "<line x1=\"{from_x}\" y1=\"{}\" x2=\"{x}\" y2=\"{}\"/>\n",
                from_y + 8,
                y - 16
            );
            if let Some(Edge { clause, premise, .. }) = &node.edge {
                let raised = premise
                    .map(|i| {
                        format!(
                            "<tspan dx=\"1\" dy=\"-5\" stroke=\"none\" font-size=\"10\">{i}</tspan>"
                        )
                    })
                    .unwrap_or_default();
                let x = (from_x + x) / 2;
                let y = (from_y + y) / 2 + 1;
                labels += &format!(
                    "<text class=\"edge\" x=\"{x}\" y=\"{y}\">{}{raised}</text>\n",
                    escape(clause)
                );
            }
        }
        let class = match node.look {
            Look::Plain => "",
            Look::Critical => " class=\"critical\"",
            Look::Failing => " class=\"failing\"",
        };
        labels += &format!("<text{class} x=\"{x}\" y=\"{y}\">{}</text>\n", escape(&node.label));
    }
    let height = places.iter().map(|place| place.1).max().unwrap_or(0) + 12;
    let width = widths[0];
    (format!("<svg width=\"{width}\" height=\"{height}\">\n{lines}{labels}</svg>"), width)
}
