//! Texts that the user wrote, places in them, and the one error type that points at such a place.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use miette::{Diagnostic, LabeledSpan, NamedSource, SourceCode};

/// A stretch of a file or of a typed line.
#[derive(Clone)]
pub struct Span {
    source: Arc<NamedSource<String>>,
    range: Range<usize>,
}

impl Span {
    /// All of `text`, which error messages will call `name`.
    pub fn new(name: &str, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { range: 0..text.len(), source: Arc::new(NamedSource::new(name, text)) }
    }

    pub fn text(&self) -> &str {
        &self.source.inner()[self.range.clone()]
    }

    pub fn source_name(&self) -> &str {
        self.source.name()
    }

    /// Where it lies in its source, in bytes.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// A part of it, in bytes from its start.
    pub fn slice(&self, part: Range<usize>) -> Self {
        Self { source: Arc::clone(&self.source), range: self.range.start + part.start..self.range.start + part.end }
    }

    /// The parts before and after the first `separator`.
    pub fn split_once(&self, separator: &str) -> Option<(Self, Self)> {
        let at = self.text().find(separator)?;
        Some((self.slice(0..at), self.slice(at + separator.len()..self.range.len())))
    }

    /// From the start of this span to the end of a later one.
    pub fn through(&self, later: &Self) -> Self {
        Self { source: Arc::clone(&self.source), range: self.range.start..later.range.end }
    }

    /// The line on which it starts, from 1.
    pub fn line(&self) -> usize {
        self.source.inner()[..self.range.start].matches('\n').count() + 1
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(message).at(self)
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}", self.source_name(), self.line())
    }
}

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
        Some(&*self.span()?.source)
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
