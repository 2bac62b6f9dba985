//! Showing where the proof stands, as most commands do when they end.

use super::reply::Reply;
use super::shell::Shell;
use super::teacher;
use crate::error::Error;
use crate::render::{Ink, counted};

/// How many other goals are named below the current one.
const OTHER_GOALS: usize = 4;

impl Shell {
    /// Shows where the proof stands.
    pub(super) fn show_state(&mut self) -> Reply {
        let (session, style) = (self.session()?, self.style);
        let tree = session.tree();
        if tree.open().is_empty() {
            let proof =
                session.theorem().ok_or_else(|| Error::new("no goal is open, yet the kernel refuses the proof"))?;
            let (name, steps) = (style.clip(&session.task().entry().name, 8), counted(tree.steps(), "step"));
            let rules = counted(proof.steps(), "rule");
            self.out += &format!("{} {name} ({steps}, {rules} of the kernel)\n", style.paint(Ink::Good, "proved:"));
            self.warn(&self.session()?.task().vacuities());
            teacher::proved(self);
            return Ok(());
        }
        let (mut text, count) = (style.current_goal(tree), tree.open().len());
        for index in (1..count).take(OTHER_GOALS).map(|offset| (tree.focus() + offset) % count) {
            text += &format!("{}\n", style.paint(Ink::Faint, &style.goal_summary(tree, index)));
        }
        if count > OTHER_GOALS + 1 {
            text += &format!("{}\n", style.paint(Ink::Faint, &format!("and {} more", count - OTHER_GOALS - 1)));
        }
        text += &self.upcoming().unwrap_or_default();
        self.out += &text;
        Ok(())
    }

    /// The script's next step, with the comment before it.
    fn upcoming(&self) -> Option<String> {
        let (step, _) = self.session.as_ref()?.ahead().next()?.cause.as_ref()?;
        if step.source_name() == "input" {
            return None;
        }
        let comment = self.session.as_ref()?.tree().comments().before(step);
        let comment = comment.map(|text| format!("{}\n", self.style.paint(Ink::Literal, &self.style.prose(text, 0))));
        let lead = format!("next, line {}: ", step.line());
        let step = self.style.paint(Ink::Name, &self.style.clip(step.text(), lead.len()));
        Some(format!("{}{lead}{step}\n", comment.unwrap_or_default()))
    }
}
