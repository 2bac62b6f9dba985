//! The one error type, which points at a place in a text that the user wrote.

mod span;

use std::fmt;

use miette::{Diagnostic, LabeledSpan, SourceCode};

pub use span::Span;

/// What went wrong, where, and what to do about it. Render it with [`miette::Report`] to see all three.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    message: String,
    span: Option<Span>,
    label: Option<String>,
    help: Option<String>,
}

impl Span {
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(message).at(self)
    }
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details { message: message.into(), span: None, label: None, help: None }))
    }

    /// Gives it a place, unless it has one.
    pub(crate) fn at(mut self, span: &Span) -> Self {
        self.0.span.get_or_insert_with(|| span.clone());
        self
    }

    pub(crate) fn label(mut self, label: impl Into<String>) -> Self {
        self.0.label = Some(label.into());
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Asks "did you mean" if one of `candidates` is close to `word`. That replaces any other help.
    pub(crate) fn suggest<'a>(self, word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(word, candidates) {
            Some(candidate) => self.help(format!("did you mean `{candidate}`?")),
            None => self,
        }
    }

    pub(crate) fn span(&self) -> Option<&Span> {
        self.0.span.as_ref()
    }

    /// The place, the message and the help, for where there is no room for an excerpt.
    pub(crate) fn one_line(&self) -> String {
        let place = self.span().map(|span| format!("{}:{}: ", span.source_name(), span.line()));
        let help = self.0.help.as_ref().map(|help| format!(" ({help})"));
        format!("{}{self}{}", place.unwrap_or_default(), help.unwrap_or_default())
    }
}

/// The candidate that `word` is most likely a misspelling of.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lowered = word.to_lowercase();
    let tolerance = (word.chars().count() + 1) / 3;
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= tolerance + 2)
        .map(|candidate| (strsim::osa_distance(&lowered, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= tolerance)
        .min()
        .map(|(_, candidate)| candidate)
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

impl Diagnostic for Error {
    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        Some(Box::new(self.0.help.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.span()?.source())
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let label = LabeledSpan::new_primary_with_span(self.0.label.clone(), self.span()?.range());
        Some(Box::new(std::iter::once(label)))
    }
}

impl From<crate::cancel::Stopped> for Error {
    fn from(stopped: crate::cancel::Stopped) -> Self {
        Self::new(stopped.to_string())
    }
}
