//! Sequents and errors for a terminal.

use miette::{GraphicalReportHandler, GraphicalTheme};

use crate::error::Error;
use crate::syntax::{Notation, Sequent, Side};

#[derive(Clone, Copy)]
pub struct Style {
    pub notation: Notation,
    pub width: usize,
    pub colour: bool,
}

impl Style {
    /// The style for a stream that is, or is not, a terminal.
    pub fn detect(is_terminal: bool) -> Self {
        let width =
            terminal_size::terminal_size().filter(|_| is_terminal).map_or(100, |(width, _)| usize::from(width.0));
        let is_wanted = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        Self { notation: Notation::Ascii, width, colour: is_terminal && is_wanted }
    }

    /// One numbered formula after another, with a line between assumptions and conclusions.
    pub fn sequent(self, goal: &Sequent) -> String {
        let side = |side: Side| {
            goal.on(side).map(move |(place, formula)| {
                let text = self.notation.layout(&formula.into(), self.width.saturating_sub(6).max(20));
                format!("{:>4}  {}\n", place.to_string(), text.replace('\n', "\n      "))
            })
        };
        side(Side::Left).chain(["  ==>\n".to_owned()]).chain(side(Side::Right)).collect()
    }

    pub fn error(self, error: &Error) -> String {
        let theme = if self.colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        let mut text = String::new();
        let handler = GraphicalReportHandler::new_themed(theme).with_width(self.width.max(40)).with_break_words(false);
        match handler.render_report(&mut text, error) {
            Ok(()) => text,
            Err(_) => format!("{error}\n"),
        }
    }
}
