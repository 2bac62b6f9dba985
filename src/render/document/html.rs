//! One web page that needs nothing else. It folds without JavaScript; only its buttons use that.

use super::content::{Document, STYLE};
use super::escape::escape;
use super::graph;
use crate::parse::{Token, tokens};
use crate::session::NodeId;

/// Browsers give up on elements nested some hundreds deep, so deeper branches follow each other.
const DEEPEST: usize = 60;

pub fn page(document: &Document) -> String {
    let (title, status) = (escape(&document.title), document.status());
    let verdict = if document.rules.is_some() { "good" } else { "open" };
    let problem = document.tree.node(document.branches[0].nodes[0]).goal.formula();
    let statement = [document.definitions.clone(), vec![STYLE.formula(&problem, 0)]].concat().join("\n");
    let (problem, script) = (logic(&statement), script(&document.script));
    let (style, buttons) = (include_str!("page.css"), include_str!("page.js"));
    let (graph, tree) = (graph::svg(document, &[]), tree(document));
    let warning = |text: &String| format!("<p class=\"warning\"><strong>Warning:</strong> {}</p>\n", escape(text));
    let warnings: String = document.warnings.iter().map(warning).collect();
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<header><h1>{title}</h1><span class="badge {verdict}">{status}</span><button id="theme">Light / dark</button></header>
{warnings}<pre>{problem}</pre>
<h2>Graph</h2>
<figure>{graph}</figure>
<header><h2>Proof</h2><button id="expand">Expand all</button><button id="collapse">Collapse all</button></header>
<p class="comment">Each step unfolds to the goal at which it was taken. A * marks what is new in a goal.</p>
<main>
{tree}</main>
<h2>Script</h2>
<pre>{script}</pre>
<script>
{buttons}</script>
</body>
</html>
"#
    )
}

fn tree(document: &Document) -> String {
    let (mut text, mut open) = (String::new(), 0);
    for branch in &document.branches {
        if branch.depth > 0 {
            let depth = branch.depth.min(DEEPEST);
            text += &"</details>\n".repeat(open + 1 - depth);
            open = depth;
            let (class, mark) = if branch.is_closed { ("good", "✓") } else { ("open", "open") };
            let name = escape(&STYLE.clip(&branch.name(), 0));
            text += &format!(
                "<details class=\"branch\" open><summary>{name} <span class=\"badge {class}\">{mark}</span></summary>\n"
            );
        }
        text.extend(branch.nodes.iter().map(|id| node(document, *id, *id == branch.nodes[0])));
    }
    text + &"</details>\n".repeat(open)
}

/// A step with the sequent at which it was taken, or an open goal.
fn node(document: &Document, id: NodeId, is_unfolded: bool) -> String {
    let node = document.tree.node(id);
    let goal = logic(STYLE.changes(&node.goal, node.parent.map(|parent| &document.tree.node(parent).goal)).trim_end());
    match &node.step {
        Some(step) => {
            let (state, step) = (if is_unfolded { " open" } else { "" }, script(&step.text));
            format!(
                "<details class=\"step\"{state}><summary><code>{step}</code></summary><pre>{goal}</pre></details>\n"
            )
        }
        None => format!("<div class=\"goal\"><span class=\"badge open\">open goal</span><pre>{goal}</pre></div>\n"),
    }
}

fn coloured(text: &str, class: fn(Token) -> Option<&'static str>) -> String {
    let piece = |(token, range): (Token, std::ops::Range<usize>)| match class(token) {
        Some(class) => format!("<span class=\"{class}\">{}</span>", escape(&text[range])),
        None => escape(&text[range]),
    };
    tokens(text).map(piece).collect()
}

fn logic(text: &str) -> String {
    coloured(text, |token| (token == Token::Logic).then_some("logic"))
}

fn script(text: &str) -> String {
    coloured(text, |token| match token {
        Token::Comment(_) => Some("comment"),
        Token::Text(_) => Some("string"),
        _ => None,
    })
}
