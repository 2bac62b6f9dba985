//! What a script is told, and how it ends.

use crate::parse::smtlib::Refusal;

/// What a command that was not refused comes to.
pub enum Reply {
    Success,
    Unsupported,
    Text(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Channel {
    Stdout,
    Stderr,
}

impl Channel {
    /// As a string of SMT-LIB.
    pub(super) fn name(self) -> &'static str {
        if self == Self::Stdout { "\"stdout\"" } else { "\"stderr\"" }
    }
}

pub struct Response {
    pub text: String,
    pub channel: Channel,
    /// For an error, what may be shown at more length on standard error.
    pub diagnostic: Option<Refusal>,
}

/// How a script went. The worst of several is the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Decided,
    /// An answer was `unknown`, or the time ran out.
    Undecided,
    /// A response was an error.
    Faulty,
}

/// A string of SMT-LIB on one line.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\"").replace(char::is_control, " "))
}
