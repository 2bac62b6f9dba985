//! The rows of a table, one at a time. Only the first lines are read ahead, so a stream may be of any length.

use std::iter::Chain;

use super::comment::{Contents, is_row, resembles_row};
use super::heading::{Heading, IsKnown, SAMPLE_LINES};
use super::number::{Flaw, Notation};
use super::record::{Record, Records};
use crate::error::Error;
use crate::explore::abbreviation::abbreviated;

/// The most characters of a cell that a message shows.
const SHOWN: usize = 40;

/// Comments and empty lines are read ahead only this far.
const SAMPLE_BYTES: usize = 1 << 20;

/// The most lines that a warning lists.
const MOST_DOUBTS: usize = 10;

type ReadAhead = std::vec::IntoIter<Result<String, Error>>;

pub struct Rows<Lines> {
    records: Records<Chain<ReadAhead, Lines>>,
    contents: Contents,
    /// Whether a line so far has named a column: the header, or that of a table above it.
    has_met_header: bool,
    pub columns: Columns,
}

/// What it takes to make sense of a row.
pub struct Columns {
    /// What messages call the file.
    pub source: String,
    pub header: Record,
    pub notation: Notation,
    /// The first lines that were skipped although they resemble rows.
    doubts: Vec<usize>,
}

impl<Lines: Iterator<Item = Result<String, Error>>> Rows<Lines> {
    /// `lines` are decoded, and without their ends.
    pub fn open(source: &str, mut lines: Lines, is_known: IsKnown) -> Result<Self, Error> {
        let (mut ahead, mut counted, mut bytes) = (Vec::new(), 0, 0);
        while counted < SAMPLE_LINES
            && bytes < SAMPLE_BYTES
            && let Some(line) = lines.next().transpose()?
        {
            counted += usize::from(!line.starts_with('#') && line.contains(char::is_alphanumeric));
            bytes += line.len() + 1;
            ahead.push(line);
        }
        let heading = Heading::find(&ahead, is_known);
        let lines = ahead.into_iter().map(Ok).collect::<Vec<_>>().into_iter().chain(lines);
        let Some(Heading { separator, header, contents }) = heading else {
            let fault = Records::new(source, lines.take(SAMPLE_LINES), ',').find_map(Result::err);
            let none = || Error::new(format!("`{source}` has no rows")).help("the first line names the columns");
            return Err(fault.unwrap_or_else(none));
        };
        let notation = Notation::new(separator, header.cells.len());
        let columns = Columns { source: source.to_owned(), header, notation, doubts: vec![] };
        Ok(Self { records: Records::new(source, lines, separator), contents, has_met_header: false, columns })
    }
}

impl<Lines: Iterator<Item = Result<String, Error>>> Iterator for Rows<Lines> {
    type Item = Result<Record, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let Columns { header, doubts, .. } = &mut self.columns;
        let mut skips = |record: &Record| {
            let is_skipped = record.line <= header.line || record.has_hash && !is_row(record, header, self.contents);
            if is_skipped && record.line != header.line && doubts.len() <= MOST_DOUBTS {
                doubts.extend(resembles_row(record, header, self.has_met_header).then_some(record.line));
            }
            self.has_met_header = self.has_met_header
                || record.line == header.line
                || record.cells.iter().any(|cell| !cell.is_empty() && header.cells.contains(cell));
            is_skipped
        };
        let row = self.records.find(|record| !record.as_ref().is_ok_and(&mut skips))?;
        Some(row.and_then(|row| self.columns.admit(row)))
    }
}

impl Columns {
    pub fn names(&self) -> &[String] {
        &self.header.cells
    }

    /// Names the skipped lines that resemble rows.
    pub fn warning(&self) -> Option<String> {
        let listed: Vec<_> = self.doubts.iter().take(MOST_DOUBTS).map(usize::to_string).collect();
        let more = if self.doubts.len() > MOST_DOUBTS { " and more" } else { "" };
        let lines = match &listed[..] {
            [] => return None,
            [line] => format!("line {line} looks like a row, but is"),
            _ => format!("lines {}{more} look like rows, but are", listed.join(", ")),
        };
        let header = self.header.line;
        Some(format!("{lines} skipped; the rows are below the header in line {header}, and `# ` starts a comment"))
    }

    fn admit(&mut self, row: Record) -> Result<Record, Error> {
        if let Some(column) = (self.names().len()..row.cells.len()).find(|column| !row.cell(*column).is_empty()) {
            let (place, cell) = (self.place(&row, column), abbreviated(&row.cell(column), SHOWN));
            return Err(Error::new(format!("{place}: `{cell}` lies beyond the header of line {}", self.header.line))
                .help("name its column, or put quotes around a cell that holds the separator, such as `\"1,5\"`"));
        }
        self.notation.learn_from(&row.cells);
        Ok(row)
    }

    fn place(&self, row: &Record, column: usize) -> String {
        let name = Some(self.header.cell(column)).filter(|name| !name.is_empty());
        let name = name.map(|name| format!(" (`{}`)", abbreviated(&name, SHOWN))).unwrap_or_default();
        format!("line {}, column {}{name} of `{}`", row.line_of(column), column + 1, self.source)
    }

    /// The exact number in a cell, spelled with `.` and `-`.
    pub fn decimal(&self, row: &Record, column: usize) -> Result<String, Flaw> {
        self.notation.decimal(row.cell(column), column)
    }

    pub fn explain(&self, flaw: Flaw, row: &Record, column: usize) -> Error {
        let cell = abbreviated(&row.cell(column).trim().replace(char::is_control, " "), SHOWN);
        let error = |what: &str| Error::new(format!("{}: {what}", self.place(row, column)));
        let help = if row.has_hash {
            "this line has the shape of a row; a comment starts with `# ` and has a space after each separator"
        } else {
            "write a number there, such as `-1.5` or `2e3`, or make the line a comment"
        };
        match flaw {
            Flaw::Empty => error("the cell is empty").help(help),
            Flaw::NoNumber => error(&format!("`{cell}` is not a number")).help(help),
            Flaw::Grouped => error(&format!("`{cell}` has a thousands separator"))
                .help("save the numbers without thousands separators"),
            Flaw::Ambiguous => error(&format!("`{cell}` is ambiguous"))
                .help(format!("write `{}` for thousands, or `{cell}0` for a decimal", cell.replace(['.', ','], ""))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_stream_yields_rows_with_their_lines() {
        for label in ["run", "#"] {
            let head = ["Log", "", "case;v"].map(str::to_owned).into_iter();
            let lines = head.chain((0..).map(|count| format!("{label}{count};{count},5"))).map(Ok);
            let mut rows = Rows::open("log", lines, &|name| name == "v").unwrap();
            let row = rows.nth(1_000).unwrap().unwrap();
            assert_eq!((row.line, rows.columns.decimal(&row, 1).as_deref()), (1_004, Ok("1000.5")));
        }
    }
}
