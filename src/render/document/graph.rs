//! The shape of a proof: the conjecture at the bottom, a box for each branch, and the leaves at the top.

use unicode_width::UnicodeWidthStr;

use super::content::{Branch, Document, STYLE};
use super::escape::escape;
use crate::render::Style;

/// A box holds this many columns and steps.
const COLUMNS: usize = 22;
const STEPS: usize = 3;

/// The columns of the caption.
const CAPTION_COLUMNS: usize = 64;

/// In pixels.
const LETTER: f64 = 7.3;
const LINE: f64 = 16.0;
const PADDING: f64 = 8.0;
const GAP: f64 = 12.0;
const RISE: f64 = 30.0;

const COLOURS: &str = "\
.graph{font:12px ui-monospace,'DejaVu Sans Mono',Menlo,Consolas,monospace;text-anchor:middle}\
.graph text{fill:var(--ink,#1f2430)}.graph .name{font-weight:bold}\
.graph line{stroke:var(--faint,#6b7280)}.graph rect{fill:var(--panel,#f5f6f8);stroke:var(--faint,#6b7280)}\
.graph .leaf rect{fill:var(--good-panel,#e4f5e8);stroke:var(--good,#17753a)}\
.graph .open rect{fill:var(--open-panel,#fff0dc);stroke:var(--open,#a84a00);stroke-width:2;stroke-dasharray:5 3}";

/// A branch's name, and then the names of its steps.
fn lines(document: &Document, branch: &Branch) -> Vec<String> {
    let name = if branch.depth == 0 { document.title.clone() } else { branch.name() };
    let steps = branch.nodes.iter().map(|id| match &document.tree.node(*id).step {
        Some(step) => step.text.split('(').next().filter(|name| !name.is_empty()).unwrap_or(&step.text),
        None => "open goal",
    });
    let mut steps: Vec<_> = steps.filter(|step| *step != "label").map(str::to_owned).collect();
    if steps.len() > STEPS {
        steps.splice(1..steps.len() - 1, [format!("{} more", steps.len() - 2)]);
    }
    [name].iter().chain(&steps).map(|line| Style { width: COLUMNS, ..STYLE }.clip(line, 0)).collect()
}

/// The lines of the warnings, for a graph that stands alone.
pub fn caption(document: &Document) -> Vec<String> {
    let wrapped = |warning| Style { width: CAPTION_COLUMNS, ..STYLE }.prose(&format!("Warning: {warning}"), 0);
    document.warnings.iter().map(wrapped).collect::<Vec<_>>().join("\n").lines().map(str::to_owned).collect()
}

fn quoted(lines: &[String]) -> String {
    let quoted = |line: &String| {
        line.replace(char::is_control, " ").replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
    };
    lines.iter().map(quoted).collect::<Vec<_>>().join("\\n")
}

fn class(branch: &Branch) -> &'static str {
    match (branch.parts.is_empty(), branch.is_closed) {
        (false, _) => "split",
        (true, true) => "leaf",
        (true, false) => "open",
    }
}

pub fn dot(document: &Document) -> String {
    let mut text = "digraph proof {\n  rankdir=BT;\n  node [shape=box, style=\"rounded,filled\", fontname=\"monospace\"];\n  edge [arrowhead=none];\n".to_owned();
    for (index, branch) in document.branches.iter().enumerate() {
        let label = quoted(&lines(document, branch));
        let look = match class(branch) {
            "leaf" => "fillcolor=\"#e4f5e8\"",
            "open" => "fillcolor=\"#fff0dc\", style=\"rounded,filled,dashed\"",
            _ => "fillcolor=\"#f5f6f8\"",
        };
        text += &format!("  n{index} [label=\"{label}\", {look}];\n");
        text.extend(branch.parts.iter().map(|part| format!("  n{index} -> n{part};\n")));
    }
    if !document.warnings.is_empty() {
        text += &format!("  label=\"{}\";\n", quoted(&caption(document)));
    }
    text + "}\n"
}

pub fn svg(document: &Document, caption: &[String]) -> String {
    let branches = &document.branches;
    let texts: Vec<_> = branches.iter().map(|branch| lines(document, branch)).collect();
    let width =
        |index: usize| texts[index].iter().map(|line| line.width()).max().unwrap_or(0) as f64 * LETTER + 2.0 * PADDING;
    let height = |index: usize| texts[index].len() as f64 * LINE + PADDING;
    // The room that each branch needs with all above it, and the height of each row.
    let (mut room, mut rows) = (vec![0.0; branches.len()], Vec::<f64>::new());
    for (index, branch) in branches.iter().enumerate().rev() {
        room[index] = branch.parts.iter().map(|part| room[*part]).sum::<f64>().max(width(index) + GAP);
        rows.resize(rows.len().max(branch.depth + 1), 0.0);
        rows[branch.depth] = rows[branch.depth].max(height(index) + RISE);
    }
    let total = rows.iter().sum::<f64>() - RISE + GAP;
    let floors: Vec<_> =
        rows.iter().scan(total - GAP / 2.0, |floor, row| Some(std::mem::replace(floor, *floor - row))).collect();
    let (mut middle, mut edges, mut boxes) = (vec![room[0] / 2.0; branches.len()], String::new(), String::new());
    for (index, branch) in branches.iter().enumerate() {
        let (x, top) = (middle[index], floors[branch.depth] - height(index));
        let mut left = x - branch.parts.iter().map(|part| room[*part]).sum::<f64>() / 2.0;
        for &part in &branch.parts {
            middle[part] = left + room[part] / 2.0;
            left += room[part];
            edges += &format!(
                "<line x1=\"{x:.0}\" y1=\"{top:.0}\" x2=\"{:.0}\" y2=\"{:.0}\"/>\n",
                middle[part],
                floors[branch.depth + 1]
            );
        }
        let (class, goal) = (class(branch), escape(&STYLE.sequent(&document.tree.node(branch.nodes[0]).goal)));
        let (left, width, height) = (x - width(index) / 2.0, width(index), height(index));
        boxes += &format!(
            "<g class=\"{class}\"><title>{goal}</title><rect x=\"{left:.0}\" y=\"{top:.0}\" width=\"{width:.0}\" height=\"{height:.0}\" rx=\"6\"/>"
        );
        for (row, line) in texts[index].iter().enumerate() {
            let (class, y) = (if row == 0 { "name" } else { "tactic" }, top + (row + 1) as f64 * LINE);
            boxes += &format!("<text class=\"{class}\" x=\"{x:.0}\" y=\"{y:.0}\">{}</text>", escape(line));
        }
        boxes += "</g>\n";
    }
    let width = caption.iter().map(|line| line.width() as f64 * LETTER + GAP).fold(room[0], f64::max);
    for (row, line) in caption.iter().enumerate() {
        let (x, y) = (width / 2.0, total + (row + 1) as f64 * LINE);
        boxes += &format!("<text class=\"name\" x=\"{x:.0}\" y=\"{y:.0}\">{}</text>\n", escape(line));
    }
    let margin = if caption.is_empty() { 0.0 } else { PADDING };
    let (total, title) = (total + caption.len() as f64 * LINE + margin, escape(&document.title));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"graph\" role=\"img\" aria-label=\"Proof graph of {title}\" \
         width=\"{width:.0}\" height=\"{total:.0}\" viewBox=\"0 0 {width:.0} {total:.0}\">\n<style>{COLOURS}</style>\n{edges}{boxes}</svg>\n"
    )
}
