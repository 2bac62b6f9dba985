//! Texts that the user wrote, and places in them.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use miette::{MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

/// A stretch of a file or of a typed line.
#[derive(Clone)]
pub struct Span {
    source: Arc<Source>,
    range: Range<usize>,
}

impl Span {
    /// All of `text`, which error messages will call `name`.
    pub fn new(name: &str, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { range: 0..text.len(), source: Arc::new(Source { name: name.into(), text, line_ends: OnceLock::new() }) }
    }

    pub fn text(&self) -> &str {
        &self.source.text[self.range.clone()]
    }

    pub fn source_name(&self) -> &str {
        &self.source.name
    }

    /// All of the text that it is a stretch of.
    pub fn whole(&self) -> Self {
        Self { source: Arc::clone(&self.source), range: 0..self.source.text.len() }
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
        self.source.line_at(self.range.start) + 1
    }

    pub(super) fn source(&self) -> &dyn SourceCode {
        &*self.source
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}", self.source_name(), self.line())
    }
}

struct Source {
    name: String,
    text: String,
    /// Without them, each of an archive's many errors would count the lines from the start.
    line_ends: OnceLock<Vec<usize>>,
}

impl Source {
    fn line_ends(&self) -> &[usize] {
        self.line_ends.get_or_init(|| self.text.match_indices('\n').map(|(at, _)| at).collect())
    }

    /// Counted from 0.
    fn line_at(&self, offset: usize) -> usize {
        self.line_ends().partition_point(|end| *end < offset)
    }
}

impl SourceCode for Source {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        before: usize,
        after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let skipped = self.line_at(span.offset()).saturating_sub(before + 1);
        let start = skipped.checked_sub(1).map_or(0, |last| self.line_ends()[last] + 1);
        let found = self.text[start..].read_span(&(span.offset() - start, span.len()).into(), before, after)?;
        let place = (found.span().offset() + start, found.span().len()).into();
        let (line, count) = (found.line() + skipped, found.line_count() + skipped);
        Ok(Box::new(MietteSpanContents::new_named(self.name.clone(), found.data(), place, line, found.column(), count)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_excerpt_is_the_one_that_reading_from_the_start_gives() {
        let text = "one\n\ntwo é\nthree\n\n\nfour\nfive\n";
        let whole = Span::new("test", text);
        let fields = |found: Box<dyn SpanContents<'_> + '_>| {
            (found.data().to_vec(), *found.span(), found.line(), found.column(), found.line_count())
        };
        for start in (0..=text.len()).filter(|at| text.is_char_boundary(*at)) {
            assert_eq!(whole.slice(start..start).line(), text[..start].matches('\n').count() + 1);
            for (length, context) in [(0, 0), (0, 1), (1, 0), (3, 1), (9, 2)] {
                let span = (start, length).into();
                let ours = whole.source().read_span(&span, context, context).ok().map(fields);
                assert_eq!(ours, text.read_span(&span, context, context).ok().map(fields), "{span:?}");
            }
        }
    }
}
