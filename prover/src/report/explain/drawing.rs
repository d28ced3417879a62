//! A tree in SVG.

use super::{Figure, FigureEdge, FigureNode, Look};
use html_escape::encode_text as escape;

/// In pixels: the width of a character, the room between neighbours, and the height of a level.
const LETTER: usize = 9;
const GAP: usize = 28;
const LEVEL: usize = 68;

pub struct Drawing {
    pub svg: String,
    pub width: usize,
}

#[derive(Clone, Copy)]
struct Point {
    x: usize,
    y: usize,
}

pub fn drawing(figure: &Figure) -> Drawing {
    let children = figure.children();
    let widths = widths(figure, &children);
    let places = places(&children, &widths);
    let mut lines = String::new();
    let mut labels = String::new();
    for (node, &place) in figure.nodes.iter().zip(&places) {
        if let Some(parent) = node.parent {
            lines += &line(places[parent], place);
            if let Some(edge) = &node.edge {
                labels += &edge_label(edge, places[parent], place);
            }
        }
        labels += &node_label(node, place);
    }
    let height = places.iter().map(|place| place.y).max().unwrap_or(0) + 12;
    let width = widths[0];
    let svg = format!("<svg width=\"{width}\" height=\"{height}\">\n{lines}{labels}</svg>");
    Drawing { svg, width }
}

/// Each subtree gets a band as wide as its widest level.
fn widths(figure: &Figure, children: &[Vec<usize>]) -> Vec<usize> {
    let mut widths = vec![0; figure.nodes.len()];
    for (index, node) in figure.nodes.iter().enumerate().rev() {
        let of_edge = node.edge_text().map_or(0, |edge| 2 * edge.chars().count());
        let letters = node.label.chars().count().max(of_edge);
        widths[index] = total(&children[index], &widths).max(letters * LETTER + GAP);
    }
    widths
}

fn total(nodes: &[usize], widths: &[usize]) -> usize {
    nodes.iter().map(|&node| widths[node]).sum()
}

/// The root of each subtree stands in the middle of its band.
fn places(children: &[Vec<usize>], widths: &[usize]) -> Vec<Point> {
    let mut places = vec![Point { x: widths[0] / 2, y: 20 }; widths.len()];
    for (index, children) in children.iter().enumerate() {
        let Point { x, y } = places[index];
        let mut left = x.saturating_sub(total(children, widths) / 2);
        for &child in children {
            places[child] = Point { x: left + widths[child] / 2, y: y + LEVEL };
            left += widths[child];
        }
    }
    places
}

fn line(from: Point, to: Point) -> String {
    let top = from.y + 8;
    let bottom = to.y - 16;
    format!("<line x1=\"{}\" y1=\"{top}\" x2=\"{}\" y2=\"{bottom}\"/>\n", from.x, to.x)
}

fn edge_label(edge: &FigureEdge, from: Point, to: Point) -> String {
    let raise = |premise| {
        format!("<tspan dx=\"1\" dy=\"-5\" stroke=\"none\" font-size=\"10\">{premise}</tspan>")
    };
    let raised = edge.premise.map(raise).unwrap_or_default();
    let x = (from.x + to.x) / 2;
    let y = (from.y + to.y) / 2 + 1;
    format!("<text class=\"edge\" x=\"{x}\" y=\"{y}\">{}{raised}</text>\n", escape(&edge.clause))
}

fn node_label(node: &FigureNode, Point { x, y }: Point) -> String {
    let class = match node.look {
        Look::Plain => "",
        Look::Critical => " class=\"critical\"",
        Look::Failing => " class=\"failing\"",
    };
    format!("<text{class} x=\"{x}\" y=\"{y}\">{}</text>\n", escape(&node.label))
}
