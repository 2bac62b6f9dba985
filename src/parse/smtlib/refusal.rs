//! Why a command is not carried out, and where in the input that is.

use std::fmt;

use miette::Diagnostic;

use crate::error::{Error, Span};

/// A place in an input of which only the current command is kept.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    offset: usize,
    line: usize,
    column: usize,
}

impl Place {
    pub const START: Self = Self { offset: 0, line: 1, column: 1 };

    /// Where `text` ends if it starts here.
    pub(super) fn after(self, text: &str) -> Self {
        let (line, column) = match text.rsplit_once('\n') {
            Some((above, last)) => (self.line + 1 + above.matches('\n').count(), 1 + last.chars().count()),
            None => (self.line, self.column + text.chars().count()),
        };
        Self { offset: self.offset + text.len(), line, column }
    }

    /// Refuses the `length` bytes that start here.
    pub(super) fn refuse(self, length: usize, message: impl Into<String>) -> Refusal {
        Refusal { cause: Cause::Mistake, place: self, length, error: Error::new(message) }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "line {} column {}", self.line, self.column)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The command means nothing.
    Mistake,
    /// It may well have a meaning, which Bridle cannot handle.
    Unsupported,
    /// There was no time left to look at it.
    OutOfTime,
}

#[derive(Debug)]
pub struct Refusal {
    pub cause: Cause,
    pub place: Place,
    length: usize,
    error: Error,
}

impl Refusal {
    pub fn because(self, cause: Cause) -> Self {
        Self { cause, ..self }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { error: self.error.help(help), ..self }
    }

    pub fn suggest<'a>(self, word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        Self { error: self.error.suggest(word, candidates), ..self }
    }

    /// The error that shows an excerpt of `script`, which is the whole input.
    pub fn within(self, script: &Span) -> Error {
        self.error.at(&script.slice(self.place.offset..self.place.offset + self.length))
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}: {}", self.place, self.error)?;
        Diagnostic::help(&self.error).map_or(Ok(()), |help| write!(out, "; {help}"))
    }
}
