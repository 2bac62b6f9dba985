//! Finding the separator and the header in the first lines of a file.
//!
//! Shape alone cannot tell `Trials, March` from a header of two columns, so the names that the caller knows count first.

use std::cmp::Reverse;

use super::comment::{Contents, is_prose, may_be_header};
use super::number::{is_numeral, starts_like_numeral};
use super::record::{Record, Records};

/// The first of equals is taken. So a single column with commas reads as one between tabs, which favour neither mark.
const SEPARATORS: [char; 3] = [',', '\t', ';'];

/// The lines that are looked at, comments aside: a long preamble, and enough rows to show their shape.
pub const SAMPLE_LINES: usize = 200;

/// Says whether the caller has a use for a column of this name.
pub type IsKnown<'a> = &'a dyn Fn(&str) -> bool;

pub struct Heading {
    pub separator: char,
    pub header: Record,
    pub contents: Contents,
}

/// How much like a table the lines look with one separator. Earlier fields weigh more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    known_columns: usize,
    has_columns: bool,
    ragged_rows: Reverse<usize>,
    numbers: usize,
}

impl Heading {
    pub fn find(lines: &[String], is_known: IsKnown) -> Option<Self> {
        let declared = lines.iter().enumerate().find(|(_, line)| !line.trim().is_empty());
        let declared = declared.and_then(|(index, line)| Some((index + 1, declared_separator(line)?)));
        let (skipped, separators) = declared.map_or((0, SEPARATORS.to_vec()), |(line, only)| (line, vec![only]));
        let readings = separators.into_iter().filter_map(|separator| {
            // A fault is reported when the rows are read.
            let records = Records::new("", lines.iter().cloned().map(Ok), separator).map_while(Result::ok);
            let sample = without_comments(records.filter(|record| record.line > skipped).collect(), is_known);
            Self::of(&sample, separator, is_known)
        });
        readings.rev().max_by(|(_, one), (_, other)| one.cmp(other)).map(|(heading, _)| heading)
    }

    fn of(sample: &[Record], separator: char, is_known: IsKnown) -> Option<(Self, Likeness)> {
        let (index, known_columns) = header_by_names(sample, is_known).unwrap_or_else(|| (header_by_shape(sample), 0));
        let (header, rows) = sample[index..].split_first()?;
        let (even, ragged): (Vec<_>, Vec<_>) =
            rows.iter().partition(|row| row.cells.len() >= header.extent() && row.extent() <= header.cells.len());
        let has_columns = header.cells.len() > 1;
        let likeness = Likeness {
            known_columns,
            has_columns,
            ragged_rows: Reverse(if has_columns { ragged.len() } else { 0 }),
            numbers: even.iter().flat_map(|row| &row.cells).filter(|cell| is_numeral(cell)).count(),
        };
        let contents = if rows.iter().any(Record::has_number) { Contents::SomeNumbers } else { Contents::OnlyText };
        let header = Record { cells: names(header, is_known), ..header.clone() };
        Some((Self { separator, header, contents }, likeness))
    }
}

/// Reads Excel's `sep=;`, which may have been saved again in quotes or padded.
fn declared_separator(line: &str) -> Option<char> {
    let (key, rest) = line.trim_start_matches([' ', '"']).split_once('=')?;
    let separator =
        rest.chars().next().filter(|first| first.is_ascii() && !first.is_alphanumeric() && *first != '"')?;
    let is_padding = |letter: char| [separator, '"', ' '].contains(&letter) || SEPARATORS.contains(&letter);
    (key.eq_ignore_ascii_case("sep") && rest.chars().all(is_padding)).then_some(separator)
}

/// A header such as `# time,v` only marks itself as no row with its `#`, unlike `#,v` and `# of cars,v`.
fn names(header: &Record, is_known: IsKnown) -> Vec<String> {
    let mut names: Vec<_> = header.cells.iter().map(|cell| cell.trim().to_owned()).collect();
    let bare = names[0].trim_start_matches(['#', ' ']);
    if header.has_hash && !is_known(&names[0]) && is_known(bare) {
        names[0] = bare.to_owned();
    }
    names
}

fn is_hashed_row(record: &Record) -> bool {
    record.has_hash && record.has_number()
}

/// Of the lines that start with `#`, this keeps those that may be the header, and rows with numbers after them.
fn without_comments(records: Vec<Record>, is_known: IsKnown) -> Vec<Record> {
    let mut next = records.iter().rfind(|record| is_hashed_row(record));
    let mut kept = Vec::new();
    for record in records.iter().rev() {
        let is_header_above = |next: &Record| {
            let names_a_column = || next.has_number() && names(record, is_known).iter().any(|name| is_known(name));
            may_be_header(record, next) && (!is_prose(record, next) || names_a_column())
        };
        if !record.has_hash || is_hashed_row(record) || next.is_some_and(is_header_above) {
            kept.push(record);
        }
        if !record.has_hash {
            next = Some(record);
        }
    }
    kept.into_iter().rev().skip_while(|record| is_hashed_row(record)).take(SAMPLE_LINES).cloned().collect()
}

/// The filled cells. The first counts in any case, since a column of labels often has no name.
fn width(record: &Record) -> usize {
    record.filled() + usize::from(record.cell(0).is_empty())
}

fn is_wider_than(record: &Record, above: &[Record]) -> bool {
    above.iter().all(|title| width(title) < width(record))
}

/// The record with the most known names above numbers, and their count.
fn header_by_names(sample: &[Record], is_known: IsKnown) -> Option<(usize, usize)> {
    let candidates = sample.iter().enumerate().filter(|(index, record)| {
        !is_hashed_row(record) && (!record.has_number() || is_wider_than(record, &sample[..*index]))
    });
    let ranks = candidates.map(|(index, record)| {
        let has_numbers = |column| sample[index + 1..].iter().any(|row| starts_like_numeral(row.cell(column)));
        let names = names(record, is_known);
        let known = names.iter().enumerate().filter(|(column, name)| is_known(name) && has_numbers(*column)).count();
        (known, !record.has_number(), !record.has_hash, width(record), Reverse(index))
    });
    ranks.max().map(|(known, .., Reverse(index))| (index, known)).filter(|(_, known)| *known > 0)
}

/// The first record, unless it and those after it are too narrow for the table.
fn header_by_shape(sample: &[Record]) -> usize {
    let is_below_titles = |index: &usize| {
        let (above, record, rows) = (&sample[..*index], &sample[*index], &sample[index + 1..]);
        let is_set_off = above.last().is_some_and(|last| last.line_of(last.cells.len()) + 1 < record.line);
        let is_title = |title: &Record| is_set_off || title.filled() == 1 || title.cells.len() < record.cells.len();
        let wide_rows = rows.iter().filter(|row| is_wider_than(row, above)).count();
        let heads_the_rows = !record.has_number() && is_wider_than(record, above) && 2 * wide_rows > rows.len();
        heads_the_rows && above.iter().all(is_title)
    };
    (1..sample.len()).find(is_below_titles).unwrap_or(0)
}
