//! A proof tree for a terminal: its goals, its shape, and the positions in a goal.

use super::{Ink, Style};
use crate::session::{NodeId, ProofTree, ROOT};
use crate::syntax::{Formula, FormulaKind, Position, Sequent, Side};

/// Deeper branches are drawn no further to the right.
const DEEPEST: usize = 20;

impl Style {
    /// The current goal under its title, with what the step before it changed.
    pub fn current_goal(self, tree: &ProofTree) -> String {
        let Some(node) = tree.current().map(|id| tree.node(id)) else { return String::new() };
        let before = node.parent.map(|parent| &tree.node(parent).goal);
        format!("{}\n{}", self.title(tree, tree.focus()), self.changes(&node.goal, before))
    }

    /// The open goal with this index under its title.
    pub fn listed_goal(self, tree: &ProofTree, index: usize) -> String {
        let mark = if index == tree.focus() { self.pick(" <- here", " ← here") } else { "" };
        format!("{}{mark}\n{}", self.title(tree, index), self.sequent(&tree.node(tree.open()[index]).goal))
    }

    fn title(self, tree: &ProofTree, index: usize) -> String {
        let number = format!("goal {} of {}", index + 1, tree.open().len());
        self.paint(Ink::Strong, &number) + &trail(tree, tree.open()[index])
    }

    /// The open goal with this index on one line: its names, its case and its conclusions.
    pub fn goal_summary(self, tree: &ProofTree, index: usize) -> String {
        let node = tree.node(tree.open()[index]);
        let trail = trail(tree, tree.open()[index]);
        // Cases often differ only on the left, so it shows what the current goal does not assume.
        let is_named = node.label.as_ref().is_some_and(|label| label.name().is_some());
        let known = tree.current().filter(|_| !is_named).map(|current| &tree.node(current).goal.left);
        let new = node.goal.left.iter().filter(|formula| known.is_some_and(|known| !known.contains(formula)));
        let case = new.take(2).map(|formula| self.one_line(formula)).collect::<Vec<_>>().join(", ");
        let claims: Vec<_> = node.goal.right.iter().map(|formula| self.one_line(formula)).collect();
        self.clip(&format!("goal {}{trail}: {case} {} {}", index + 1, self.pick("==>", "⊢"), claims.join(", ")), 2)
    }

    /// The steps from top to bottom, with a branch for each goal of a split.
    pub fn tree(self, tree: &ProofTree) -> String {
        let (mut text, closed, mut goals) = (String::new(), tree.closed(), 0);
        // Each entry is a node, what to draw before its first line, and what before the later ones.
        let mut pending: Vec<(NodeId, String, String, usize)> = vec![(ROOT, String::new(), String::new(), 0)];
        while let Some((id, mut lead, rail, depth)) = pending.pop() {
            let (node, used) = (tree.node(id), 3 * depth + 8);
            let is_case = node.parent.is_some_and(|parent| tree.node(parent).children().len() > 1);
            if let Some(label) = node.label.as_ref().filter(|_| is_case) {
                let ink = if closed[id] { Ink::Faint } else { Ink::Strong };
                text += &format!("{lead}{}\n", self.paint(ink, &format!("{}:", self.clip(&label.to_string(), used))));
                lead.clone_from(&rail);
            }
            let line = match &node.step {
                Some(step) if step.children.is_empty() => {
                    format!("{} {}", self.clip(&step.text, used), self.paint(Ink::Good, self.pick("[done]", "✓")))
                }
                Some(step) => self.clip(&step.text, used),
                None => {
                    goals += 1;
                    let mark = if tree.current() == Some(id) { self.pick(" <- here", " ← here") } else { "" };
                    self.paint(Ink::Changed, &format!("goal {goals}{mark}"))
                }
            };
            text += &format!("{lead}{line}\n");
            let children = node.children();
            for child in children.clone().rev() {
                let (fork, on) = match child + 1 == children.end {
                    _ if children.len() == 1 => ("", ""),
                    true => (self.pick("`- ", "└─ "), "   "),
                    false => (self.pick("+- ", "├─ "), self.pick("|  ", "│  ")),
                };
                let on = if depth < DEEPEST { on } else { "" };
                pending.push((
                    child,
                    format!("{rail}{fork}"),
                    format!("{rail}{on}"),
                    depth + usize::from(!on.is_empty()),
                ));
            }
        }
        text
    }

    /// The subformulas at and below `top`, or of the whole goal, each with its position.
    pub fn positions(self, goal: &Sequent, top: Option<Position>) -> String {
        const MOST: usize = 200;
        let whole = || goal.on(Side::Left).chain(goal.on(Side::Right)).map(|(place, _)| place.top()).collect();
        let tops: Vec<Position> = top.map_or_else(whole, |top| vec![top]);
        let mut pending: Vec<(Position, Formula, bool)> =
            tops.into_iter().rev().filter_map(|top| Some((top.clone(), goal.at(&top)?, true))).collect();
        let mut rows = Vec::new();
        while let Some((position, formula, is_asked)) = pending.pop().filter(|_| rows.len() < MOST) {
            // A definition stays folded, unless it is the very formula asked about.
            if is_asked || !matches!(formula.kind(), FormulaKind::Defined(_)) {
                let parts = formula.subformulas().into_iter().rev();
                pending.extend(parts.map(|(path, part)| (position.inside(&path), part, false)));
            }
            rows.push((position.to_string(), formula));
        }
        let column = rows
            .iter()
            .map(|(position, _)| position.len() + usize::from(!position.starts_with('-')))
            .max()
            .unwrap_or(0)
            .min(self.width / 3);
        let row = |(position, formula): &(String, Formula)| {
            let position = format!(
                "{:column$}",
                if position.starts_with('-') { position.clone() } else { format!(" {position}") }
            );
            let formula = self.logic(&self.clip(&self.one_line(formula), position.len() + 4));
            format!("  {}  {formula}\n", self.paint(Ink::Name, &position))
        };
        let more = if rows.len() == MOST { "  and so on; `positions POSITION` shows one part\n" } else { "" };
        rows.iter().map(row).collect::<String>() + more
    }
}

fn trail(tree: &ProofTree, id: NodeId) -> String {
    let names = &tree.node(id).trail;
    if names.is_empty() { String::new() } else { format!(" ({})", names.join(" / ")) }
}
