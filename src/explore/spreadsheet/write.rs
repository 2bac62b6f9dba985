//! Writing CSV that reads back whole, and whose text stays text in a spreadsheet.

use csv::{QuoteStyle, WriterBuilder};

use super::formula::guarded;
use super::record::EMPTY_ROW;
use crate::error::Error;
use crate::explore::table::Table;

impl Table {
    pub fn csv(&self) -> Result<String, Error> {
        let mut bytes = Vec::new();
        for line in std::iter::once(&self.header).chain(&self.rows) {
            write(line, &mut bytes).map_err(|cause| Error::new(format!("cannot write CSV: {cause}")))?;
        }
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}

/// Adds one line to `out`.
fn write(cells: &[String], out: &mut Vec<u8>) -> csv::Result<()> {
    if cells.iter().all(String::is_empty) {
        out.extend(format!("{EMPTY_ROW}{}\n", ",".repeat(cells.len().saturating_sub(1))).bytes());
        return Ok(());
    }
    // Without quotes, these would read as a comment, lose their spaces, or be cut where commas do not separate.
    let is_fragile = |cell: &String| cell.trim() != cell || cell.contains([';', '\t']);
    let needs_quotes = cells[0].starts_with('#') || cells.iter().any(is_fragile);
    let style = if needs_quotes { QuoteStyle::NonNumeric } else { QuoteStyle::Necessary };
    let mut writer = WriterBuilder::new().quote_style(style).from_writer(out);
    writer.write_record(cells.iter().map(|cell| guarded(cell)))?;
    Ok(writer.flush()?)
}
