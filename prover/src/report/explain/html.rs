//! An explanation as one page, with its trees drawn in SVG. It has no script and loads nothing.

use super::{Block, Figure, Look, plain};
use html_escape::encode_text as escape;

const STYLE: &str = "\
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; margin: 1.5rem auto; max-width: 60rem; padding: 0 1rem }
h1 { font-size: 1.3rem } h2 { font-size: 1.15rem; border-top: 1px solid #c9d1dc; padding-top: 1rem }
h3 { font-size: 1rem; margin: 1.2rem 0 .3rem }
pre, svg { font: 14px/1.4 ui-monospace, 'DejaVu Sans Mono', monospace }
pre, figure { margin: .3rem 0; padding: .6rem; background: #f5f7fa; border-radius: 6px; overflow-x: auto }
line { stroke: #7b8798 } text { fill: #1c2430; text-anchor: middle; white-space: pre }
.edge { fill: #1f5fae; font-size: 12px; paint-order: stroke; stroke: #f5f7fa; stroke-width: 5px }
.critical { text-decoration: underline; font-weight: bold } .failing { fill: #b3261e; font-weight: bold }";

/// In pixels: the width of a character, the room between neighbours, and the height of a level.
const LETTER: usize = 9;
const GAP: usize = 28;
const LEVEL: usize = 68;

pub fn render(file: &str, blocks: &[Block]) -> String {
    let preformatted = |lines: &[String]| format!("<pre>{}</pre>\n", escape(&lines.join("\n")));
    let block = |block: &Block| match block {
        Block::Goal(title) => format!("<h2>{}</h2>\n", escape(title)),
        Block::Heading(heading) => format!("<h3>{}</h3>\n", escape(heading)),
        Block::Lines(lines) => preformatted(lines),
        Block::Figure(figure) => {
            let body = if figure.outline {
                preformatted(&plain::outline(figure))
            } else {
                drawing(figure)
            };
            format!("<h3>{}</h3>\n{body}", escape(&figure.title))
        }
    };
    let (file, body) = (escape(file), blocks.iter().map(block).collect::<String>());
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{file}</title>\n<style>\n{STYLE}\n</style>\n</head>\n<body>\n<h1>{file}</h1>\n{body}</body>\n</html>\n"
    )
}

/// Each subtree gets a band as wide as its widest level, and its root stands in the middle.
fn drawing(figure: &Figure) -> String {
    let (nodes, children) = (&figure.nodes, figure.children());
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
    let (mut lines, mut labels) = (String::new(), String::new());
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
            if let Some((clause, premise)) = &node.edge {
                let raised = premise
                    .map(|i| {
                        format!(
                            "<tspan dx=\"1\" dy=\"-5\" stroke=\"none\" font-size=\"10\">{i}</tspan>"
                        )
                    })
                    .unwrap_or_default();
                let (x, y) = ((from_x + x) / 2, (from_y + y) / 2 + 1);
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
    format!(
        "<figure><svg width=\"{}\" height=\"{height}\">\n{lines}{labels}</svg></figure>\n",
        widths[0]
    )
}
