//! Writing a proof tree as a script that people can read and that replays.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;

use super::paths::{named_files, relative};
use super::tree::{NodeId, ProofTree, ROOT};
use crate::automation::TACTICS;
use crate::parse::beside;
use crate::tactic::{BRIDLE, Conventions, Label};

/// Deeper branches are indented no further, so that the text stays proportional to the proof.
const DEEPEST_INDENT: usize = 24;

/// A case that is longer than this is not worth a comment.
const LONGEST_COMMENT: usize = 70;

struct Writer<'a> {
    tree: &'a ProofTree,
    destination: Option<&'a Path>,
    /// How many definitions are in force. `None` if each name has one meaning, so that all stand at the top.
    in_force: Option<usize>,
    conventions: &'static Conventions,
    text: String,
}

impl ProofTree {
    /// The steps, with `todo` for each open goal. Lemmas are named relative to the file `destination`.
    pub fn script(&self, destination: Option<&Path>) -> String {
        let names: BTreeSet<_> = self.tactic_names().filter(|name| TACTICS.find(name).is_none()).collect();
        let in_force = (names.len() < self.named.len()).then_some(0);
        let mut writer = Writer { tree: self, destination, in_force, conventions: &BRIDLE, text: String::new() };
        if in_force.is_none() && !self.named.is_empty() {
            writer.definitions(self.named.len(), 0);
            writer.line(0);
        }
        writer.branch(ROOT, 0);
        writer.text + "\n"
    }
}

impl Writer<'_> {
    fn line(&mut self, depth: usize) {
        self.text.push('\n');
        self.text.push_str(&"  ".repeat(depth.min(DEEPEST_INDENT)));
    }

    fn tactic(&mut self, text: &str, origin: &Path) {
        let mut written = 0;
        if let Some(destination) = self.destination {
            for range in named_files(text, ".tac") {
                self.text += &text[written..range.start];
                self.text += &relative(&beside(origin, &text[range.clone()]), destination);
                written = range.end;
            }
        }
        self.text += &text[written..];
    }

    fn comment(&mut self, comment: Option<&str>, depth: usize) {
        if let Some(comment) = comment {
            self.text += &commented(comment);
            self.line(depth);
        }
    }

    fn definitions(&mut self, count: usize, depth: usize) {
        for (definition, origin) in self.tree.named.iter().take(count) {
            self.comment(self.tree.comments.before(&definition.span), depth);
            self.tactic(definition.span.text(), origin);
            self.text.push(';');
            self.line(depth);
        }
    }

    fn branch(&mut self, mut id: NodeId, depth: usize) {
        loop {
            let Some(step) = &self.tree.node(id).step else { return self.text.push_str("todo") };
            if self.in_force.is_some_and(|count| count != step.named) {
                self.in_force = Some(step.named);
                self.definitions(step.named, depth);
            }
            if std::mem::replace(&mut self.conventions, step.conventions) != step.conventions {
                self.text += &format!("conventions(\"{}\");", step.conventions.name);
                self.line(depth);
            }
            self.comment(step.comment.as_deref(), depth);
            self.tactic(&step.text, &step.origin);
            match step.children.len() {
                0 => return,
                1 => id = step.children.start,
                _ => return self.split(step.children.clone(), depth),
            }
            self.text.push(';');
            self.line(depth);
        }
    }

    fn split(&mut self, children: Range<NodeId>, depth: usize) {
        let label = |child: NodeId| self.tree.node(child).label.as_ref();
        let is_plain = |name: &str| {
            name.starts_with(char::is_alphabetic)
                && name.chars().all(|letter| letter.is_alphanumeric() || letter == ' ')
        };
        // One branch without a name could be taken by another's, so either all have names or none.
        let are_named = children
            .clone()
            .all(|child| label(child).and_then(Label::name).is_some_and(|name| is_plain(name) && name == name.trim()));
        self.text += "; <(";
        for child in children.clone() {
            self.line(depth + 1);
            let title = self.tree.node(child).label.as_ref().map(Label::to_string);
            let is_explained = self.tree.node(child).step.as_ref().is_some_and(|step| step.comment.is_some());
            match title {
                Some(name) if are_named => {
                    self.text += &format!("\"{name}\":");
                    if self.tree.node(child).children().is_empty() && !is_explained {
                        self.text.push(' ');
                    } else {
                        self.line(depth + 2);
                    }
                }
                Some(case) if case.len() <= LONGEST_COMMENT && !is_explained => self.comment(Some(&case), depth + 1),
                _ => {}
            }
            self.branch(child, depth + 1 + usize::from(are_named));
            if child + 1 < children.end {
                self.text.push(',');
            }
        }
        self.line(depth);
        self.text.push(')');
    }
}

pub(super) fn commented(text: &str) -> String {
    format!("/* {} */", text.replace("*/", "* /"))
}

/// `text` as a string of the tactic language.
pub(super) fn quoted(text: &str) -> String {
    if text.replace("\\\"", "").contains('"') || text.ends_with('\\') {
        format!("{{`{text}`}}")
    } else {
        format!("\"{text}\"")
    }
}
