//! Cutting lines into cells.
//!
//! The `csv` crate gets one record at a time. Left alone, it would let a stray quote swallow the rows after it.

use std::io::{Cursor, SeekFrom};

use super::formula::unguarded;
use super::number::is_numeral;
use crate::error::Error;
use crate::limits;

/// With any commas after it, this is a row whose cells are all empty, and not a gap between rows.
pub const EMPTY_ROW: &str = "\"\"";

#[derive(Clone)]
pub struct Record {
    /// The line on which it starts, from 1.
    pub line: usize,
    pub cells: Vec<String>,
    /// Whether it starts with a `#` that is not in quotes.
    pub has_hash: bool,
    /// Whether it has separators, and a space after each.
    pub is_spaced: bool,
}

/// The records that are not blank.
pub struct Records<Lines> {
    source: String,
    lines: Lines,
    lines_read: usize,
    separator: char,
    parser: csv::Reader<Cursor<String>>,
}

impl Record {
    /// A row may end before its empty cells.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn line_of(&self, column: usize) -> usize {
        self.line + self.cells.iter().take(column).map(|cell| cell.matches('\n').count()).sum::<usize>()
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// The number of cells, without the empty ones at the end.
    pub fn extent(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| is_numeral(cell))
    }
}

fn quoted(cell: &str) -> String {
    format!("\"{}\"", cell.replace('"', "\"\""))
}

impl<Lines: Iterator<Item = Result<String, Error>>> Records<Lines> {
    /// The separator is ASCII.
    pub fn new(source: &str, lines: Lines, separator: char) -> Self {
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(separator as u8).has_headers(false).flexible(true);
        let parser = builder.from_reader(Cursor::default());
        Self { source: source.to_owned(), lines, lines_read: 0, separator, parser }
    }

    /// People type `a, "b"`, and a quote counts only right after the separator.
    fn without_spaces_before_quotes(&self, text: &str) -> String {
        let parts = text.trim_start_matches(' ').split('"').enumerate().map(|(index, part)| {
            let (is_outside, trimmed) = (index % 2 == 0, part.trim_end_matches(' '));
            if is_outside && trimmed.ends_with(self.separator) { trimmed } else { part }
        });
        parts.collect::<Vec<_>>().join("\"")
    }

    fn split(&mut self, text: &str) -> Result<csv::StringRecord, Error> {
        let mut cells = csv::StringRecord::new();
        *self.parser.get_mut().get_mut() = self.without_spaces_before_quotes(text) + "\n";
        let rewound = self.parser.seek_raw(SeekFrom::Start(0), csv::Position::new());
        rewound
            .and_then(|()| self.parser.read_record(&mut cells))
            .map_err(|cause| Error::new(format!("cannot read `{}`: {cause}", self.source)))?;
        Ok(cells)
    }

    fn ends_in_quotes(&mut self, text: &str) -> Result<bool, Error> {
        Ok(text.contains('"') && self.split(text)?.iter().next_back().is_some_and(|last| last.ends_with('\n')))
    }

    fn unclosed(&self, line: usize) -> Error {
        Error::new(format!("line {line} of `{}` opens a quote that is not closed at the end of a cell", self.source))
            .help("close the quote or remove it; inside quotes, write a quote as `\"\"`")
    }

    /// The record that starts with the line `text`, unless it is blank.
    fn record(&mut self, mut text: String) -> Result<Option<Record>, Error> {
        let line = self.lines_read;
        let after_hash = text.trim_start_matches(' ').strip_prefix('#');
        let (has_hash, is_remark) = (after_hash.is_some(), after_hash.is_some_and(|rest| rest.starts_with([' ', '#'])));
        // A quote in a remark opens nothing.
        let mut is_open = !is_remark && self.ends_in_quotes(&text)?;
        while is_open {
            let next = self.lines.next().filter(|_| (text.len() as u64) < limits::FILE_BYTES);
            let next = next.ok_or_else(|| self.unclosed(line))??;
            self.lines_read += 1;
            is_open = !next.contains('"') || self.ends_in_quotes(&format!("\"{next}"))?;
            text.extend(["\n", &next]);
        }
        let (has_quotes, mut cells) = (text.contains('"'), Vec::new());
        for cell in &self.split(&text)? {
            let is_quoted = || has_quotes && text.contains(&quoted(cell));
            if !is_remark && cell.contains('\n') && !is_quoted() && !text.contains(&quoted(cell.trim_end_matches(' ')))
            {
                return Err(self.unclosed(line));
            }
            let trimmed = cell.trim();
            let keeps_spaces = trimmed != cell && !trimmed.is_empty() && is_quoted();
            cells.push(unguarded(if keeps_spaces { cell } else { trimmed }).to_owned());
        }
        let is_spaced = cells.len() > 1 && text.split(self.separator).skip(1).all(|rest| rest.starts_with(' '));
        let record = Record { line, cells, has_hash, is_spaced };
        Ok((record.filled() > 0 || text.trim_end_matches(',') == EMPTY_ROW).then_some(record))
    }
}

impl<Lines: Iterator<Item = Result<String, Error>>> Iterator for Records<Lines> {
    type Item = Result<Record, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let text = self.lines.next()?;
            self.lines_read += 1;
            if let Some(record) = text.and_then(|text| self.record(text)).transpose() {
                return Some(record);
            }
        }
    }
}
