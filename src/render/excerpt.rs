//! An error whose source lines are too long to show, with only the stretch around the fault.

use std::fmt;

use miette::{Diagnostic, LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use crate::error::Error;

/// An error that covers more lines than this is shown by its first.
const MOST_LINES: usize = 12;

#[derive(Debug, thiserror::Error)]
#[error("{error}")]
pub struct Excerpt<'a> {
    error: &'a Error,
    name: String,
    text: String,
    fault: std::ops::Range<usize>,
    line: usize,
    column: usize,
}

impl<'a> Excerpt<'a> {
    /// `None` if the error has no place, or its lines fit in `width` columns.
    pub fn of(error: &'a Error, width: usize) -> Option<Self> {
        let (span, source) = (error.span()?, error.source_code()?);
        let context = source.read_span(&span.range().into(), 1, 1).ok()?;
        let lines = std::str::from_utf8(context.data()).ok()?;
        if lines.lines().count() <= MOST_LINES && lines.lines().all(|line| line.chars().count() <= width) {
            return None;
        }
        let (before, rest) = lines.split_at_checked(span.range().start.checked_sub(context.span().offset())?)?;
        let (before, rest) = (before.rsplit('\n').next()?, rest.split('\n').next()?);
        let column = before.chars().count();
        let lead = column.min(width.saturating_sub(rest.chars().count()).max(width / 3));
        let mut text = if lead < column { "…".to_owned() } else { String::new() };
        text.extend(before.chars().skip(column - lead));
        let shown: String = rest.chars().take(width - lead).collect();
        let fault = text.len()..text.len() + span.range().len().min(shown.len());
        text += &shown;
        if shown.len() < rest.len() {
            text.push('…');
        }
        Some(Self { error, name: span.source_name().to_owned(), text, fault, line: span.line() - 1, column })
    }
}

impl SourceCode for Excerpt<'_> {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let (name, all) = (self.name.clone(), (0..self.text.len()).into());
        Ok(Box::new(MietteSpanContents::new_named(name, self.text.as_bytes(), all, self.line, self.column, 1)))
    }
}

impl Diagnostic for Excerpt<'_> {
    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        Diagnostic::help(self.error)
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let label = self.error.labels()?.next()?.label().map(str::to_owned);
        Some(Box::new(std::iter::once(LabeledSpan::new_primary_with_span(label, self.fault.clone()))))
    }
}
