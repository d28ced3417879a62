//! An explanation as one page. It has no script and loads nothing.
//!
//! A tree is drawn where the window has room for it. Elsewhere it is an outline that wraps and
//! folds.

use super::drawing::{Drawing, drawing};
use super::{Figure, FigureEdge, FigureNode, Look, Passage};
use html_escape::encode_text as escape;

/// The widths in pixels that drawings are sorted by. The page has room for the last.
const WIDTHS: [usize; 5] = [300, 450, 600, 750, 930];
/// What the margins and a scroll bar take of the window.
const MARGINS: usize = 70;
/// An outline indents this often at most, so that a narrow window has room for text.
const INDENTS: usize = 10;

const LEGEND: &str = r#"<details>
<summary>Legend</summary>
<dl>
<dt><span class="edge">Ax2<sup>1</sup></span></dt><dd>The goal below is premise 1 of the axiom Ax2.</dd>
<dt><span class="failing">Eq Fun</span></dt><dd>The search fails here.</dd>
<dt><span class="critical">Eq (T a)</span></dt><dd>A goal that comes back larger, which suggests a lemma.</dd>
<dt>□</dt><dd>An axiom with no premises: this branch is done.</dd>
<dt>…</dt><dd>The tree goes on.</dd>
<dt>↳</dt><dd>The only goal below the line before.</dd>
<dt>μ α . e</dt><dd>A proof that uses itself, under the name α.</dd>
<dt>λ α1 . e</dt><dd>A proof from an assumption, named α1.</dd>
</dl>
</details>
"#;

/// `verdicts` has the word for each goal, and `report` is what `prover prove` prints.
pub fn render(file: &str, verdicts: &[&str], report: &str, blocks: &[Passage]) -> String {
    let block = |block: &Passage| match block {
        Passage::Goal(title) => format!("<h2>{}</h2>\n", escape(title)),
        Passage::Heading(heading) => format!("<h3>{}</h3>\n", escape(heading)),
        Passage::Lines(lines) => format!("<pre>{}</pre>\n", escape(&lines.join("\n"))),
        Passage::Figure(tree) => format!("<h3>{}</h3>\n{}", escape(&tree.title), figure(tree)),
    };
    let file = escape(file);
    let body = String::from_iter(blocks.iter().map(block));
    let style = style();
    let summary = summary(verdicts);
    let report = escape(report);
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{file}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>{file}</h1>\n\
         <p class=\"verdict\">{summary}</p>\n{LEGEND}\
         <details>\n<summary>The report of <code>prover prove</code></summary>\n\
         <pre>{report}</pre>\n</details>\n{body}</body>\n</html>\n"
    )
}

fn style() -> String {
    WIDTHS.iter().fold(include_str!("page.css").to_owned(), |style, width| {
        let rules =
            format!(".w{width} svg {{ display: block }} .w{width} .outline {{ display: none }}");
        style + &format!("@media (min-width: {}px) {{ {rules} }}\n", width + MARGINS)
    })
}

/// The verdicts in short, as in `1 goal refuted, 2 goals proved`.
fn summary(verdicts: &[&str]) -> String {
    let words = ["refuted", "rejected", "unknown", "proved"];
    let parts = Vec::from_iter(words.into_iter().filter_map(|word| {
        let count = verdicts.iter().filter(|&&verdict| verdict == word).count();
        let goals = if count == 1 { "goal" } else { "goals" };
        (count > 0).then(|| format!("<span class=\"{word}\">{count} {goals} {word}</span>"))
    }));
    if parts.is_empty() { "There is no goal.".into() } else { parts.join(", ") }
}

fn figure(tree: &Figure) -> String {
    let Drawing { svg, width } = drawing(tree);
    match WIDTHS.iter().find(|&&most| width <= most && !tree.outline) {
        Some(most) => format!("<figure class=\"w{most}\">{svg}\n{}</figure>\n", outline(tree)),
        None => format!("<figure>{}</figure>\n", outline(tree)),
    }
}

/// Only a node with several children indents them, and can fold.
fn outline(tree: &Figure) -> String {
    enum Task {
        Node { index: usize, indents: usize },
        Close,
    }
    let children = tree.children();
    let mut html = String::from("<div class=\"outline\">\n");
    let mut todo = vec![Task::Node { index: 0, indents: 0 }];
    while let Some(task) = todo.pop() {
        let Task::Node { index, mut indents } = task else {
            html += "</div></details>\n";
            continue;
        };
        let node = &tree.nodes[index];
        let is_only_child = node.parent.is_some_and(|parent| children[parent].len() == 1);
        let class = if is_only_child { " class=\"then\"" } else { "" };
        let line = line(node);
        if children[index].len() > 1 {
            let flat = if indents < INDENTS { "" } else { " flat" };
            html += &format!(
                "<details open><summary{class}>{line}</summary><div class=\"below{flat}\">\n"
            );
            todo.push(Task::Close);
            indents += 1;
        } else {
            html += &format!("<p{class}>{line}</p>\n");
        }
        todo.extend(children[index].iter().rev().map(|&index| Task::Node { index, indents }));
    }
    html + "</div>"
}

fn line(node: &FigureNode) -> String {
    let edge = node.edge.as_ref().map(|FigureEdge { clause, premise, .. }| {
        let raised = premise.map(|premise| format!("<sup>{premise}</sup>")).unwrap_or_default();
        format!("<span class=\"edge\">{}{raised}</span> ", escape(clause))
    });
    let class = match node.look {
        Look::Plain => "goal",
        Look::Critical => "goal critical",
        Look::Failing => "goal failing",
    };
    format!("{}<span class=\"{class}\">{}</span>", edge.unwrap_or_default(), escape(&node.label))
}
