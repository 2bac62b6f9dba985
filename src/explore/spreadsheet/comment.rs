//! Telling a comment from a row or a header that starts with `#`.

use super::number::is_numeral;
use super::record::Record;

/// What the rows of a table hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Contents {
    SomeNumbers,
    OnlyText,
}

/// Whether the `#` starts a word, as in `#1` and `#N/A`.
fn is_attached(line: &Record) -> bool {
    !line.cell(0).strip_prefix('#').is_some_and(|rest| rest.starts_with([' ', '#']))
}

/// What a spreadsheet shows, and saves, for a value that does not fit its column.
fn is_overflow(cell: &str) -> bool {
    cell.len() >= 3 && cell.bytes().all(|byte| byte == b'#')
}

/// `#N/A`, `#DIV/0!`, `#NAME?` and their like.
fn is_error_value(cell: &str) -> bool {
    let is_code = |code: &str| code == "N/A" || code.ends_with(['!', '?']) && !code.contains(char::is_lowercase);
    cell.strip_prefix('#').is_some_and(is_code)
}

/// Whether a comment or a title holds a value, and may have been meant as a row. Above every header, only a line of the
/// full width counts, since a preamble often has numbers.
pub fn resembles_row(line: &Record, header: &Record, is_below_a_header: bool) -> bool {
    let is_value = |cell: &str| is_numeral(cell.trim_start_matches(['#', ' ']));
    let (first, columns) = (line.cell(0), header.extent());
    if is_error_value(first) || is_overflow(first) && line.cells.len() >= columns {
        return true;
    }
    let is_sentence = is_prose(line, header) && !is_value(first);
    let least_width = if is_below_a_header { columns.min(2) } else { columns.max(2) };
    !is_sentence && line.extent() >= least_width && line.cells.iter().any(|cell| is_value(cell))
}

/// Whether its separators read as punctuation, beside a line of the table.
pub fn is_prose(line: &Record, other: &Record) -> bool {
    line.is_spaced && !other.is_spaced
}

/// Whether a line that starts with `#` has the shape of a row under `header`.
pub fn is_row(line: &Record, header: &Record, contents: Contents) -> bool {
    if header.cells.len() == 1 {
        // Every line has one cell, so only its text can tell.
        let text = &line.cell(0)[1..];
        let is_word = contents == Contents::SomeNumbers && text.chars().all(char::is_alphabetic);
        return is_attached(line) && !text.contains(' ') && !is_word;
    }
    let fits = line.cells.len() >= header.extent() && line.extent() <= header.cells.len();
    if is_overflow(line.cell(0)) {
        fits && line.filled() > 1
    } else if is_prose(line, header) {
        is_attached(line) && fits && line.has_number()
    } else if is_attached(line) {
        fits || line.has_number()
    } else {
        fits && (line.has_number() || contents == Contents::OnlyText && line.filled() > 1)
    }
}

/// Whether a line that starts with `#` could name the columns, if `next` is the first line after it that does not.
pub fn may_be_header(line: &Record, next: &Record) -> bool {
    let fits = !line.has_number() && line.cells.len() >= next.extent() && line.extent() <= next.cells.len();
    fits && (next.has_number() || is_attached(line) && line.filled() > 1)
}
