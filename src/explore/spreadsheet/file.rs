//! A whole CSV file. Its numbers are read once all rows have shown how it writes them.

use std::path::Path;

use super::heading::IsKnown;
use super::number::Flaw;
use super::record::Record;
use super::rows::{Columns, Rows};
use crate::cancel::Cancel;
use crate::error::Error;
use crate::explore::table::{Table, find_column};
use crate::parse::read_file_within;

pub struct CsvFile {
    columns: Columns,
    rows: Vec<Record>,
}

impl CsvFile {
    /// The names for which `is_known` holds help to find the header below a title.
    pub fn read(path: &Path, is_known: IsKnown, cancel: &Cancel) -> Result<Self, Error> {
        let text = read_file_within(path, cancel)?;
        let lines = text.text().lines().map(|line| Ok(cancel.spend(1).map(|()| line.to_owned())?));
        let mut reader = Rows::open(text.source_name(), lines, is_known)?;
        let rows: Vec<_> = reader.by_ref().collect::<Result<_, _>>()?;
        let columns = reader.columns;
        if rows.is_empty() {
            return Err(Error::new(format!("`{}` has no rows", columns.source))
                .help(format!("line {} names the columns, and the rows go below it", columns.header.line)));
        }
        Ok(Self { columns, rows })
    }

    pub fn names(&self) -> &[String] {
        self.columns.names()
    }

    /// Names the skipped lines that resemble rows.
    pub fn warning(&self) -> Option<String> {
        self.columns.warning()
    }

    /// The header and where it is, for a message.
    pub fn listing(&self) -> String {
        let names: Vec<_> =
            self.names().iter().filter(|name| !name.is_empty()).map(|name| format!("`{name}`")).collect();
        format!("line {} of `{}` names {}", self.columns.header.line, self.columns.source, names.join(", "))
    }

    /// The index of the column called `name`.
    pub fn column(&self, name: &str) -> Result<usize, Error> {
        // `simulate` writes its own `time` first, and the model may have a variable of that name.
        if name == "time" && self.names()[0] == name {
            return Ok(0);
        }
        let place = format!(" in line {} of `{}`", self.columns.header.line, self.columns.source);
        find_column(self.names(), name, &place, |one, other| {
            self.rows.iter().all(|row| row.cell(one) == row.cell(other))
        })
    }

    /// Where a row is, for a message.
    pub fn place(&self, row: usize) -> String {
        format!("line {} of `{}`", self.rows[row].line, self.columns.source)
    }

    /// The number in a cell, or NaN.
    pub fn value(&self, row: usize, column: usize) -> f64 {
        self.columns.decimal(&self.rows[row], column).ok().and_then(|text| text.parse().ok()).unwrap_or(f64::NAN)
    }

    /// Why a cell has no number, if it has none.
    pub fn fault(&self, row: usize, column: usize) -> Option<Error> {
        let row = &self.rows[row];
        self.columns.decimal(row, column).err().map(|flaw| self.columns.explain(flaw, row, column))
    }

    /// The numbers of a column. An empty cell and `NaN` are gaps, which are NaN.
    pub fn series(&self, column: usize) -> Result<Vec<f64>, Error> {
        let value = |(index, row): (usize, &Record)| {
            let (value, cell) = (self.value(index, column), row.cell(column));
            let is_faulty = value.is_nan() && !cell.is_empty() && !cell.parse().is_ok_and(f64::is_nan);
            is_faulty.then(|| self.fault(index, column)).flatten().map_or(Ok(value), Err)
        };
        self.rows.iter().enumerate().map(value).collect()
    }

    /// Refuses a `1.234` that is in doubt here, and that would pass for a decimal once it stands between commas.
    pub fn check_for_export(&self, names: &[String]) -> Result<(), Error> {
        if self.columns.notation.is_comma_separated() {
            return Ok(());
        }
        for column in (0..self.names().len()).filter(|column| names.contains(&self.names()[*column])) {
            let is_doubtful = |row: &&Record| {
                row.cell(column).contains('.') && self.columns.decimal(row, column) == Err(Flaw::Ambiguous)
            };
            if let Some(row) = self.rows.iter().find(is_doubtful) {
                return Err(self.columns.explain(Flaw::Ambiguous, row, column));
            }
        }
        Ok(())
    }

    /// The cells with decimal points in their numbers, and without the columns that have neither a name nor a value.
    /// The columns `used` are known to hold numbers.
    pub fn table(&self, used: &[usize], cancel: &Cancel) -> Result<Table, Error> {
        let notation = &self.columns.notation;
        let has_decimal_commas =
            !notation.is_comma_separated() || used.iter().any(|column| notation.has_decimal_commas(*column));
        let mut table = Table { header: Vec::new(), rows: vec![Vec::new(); self.rows.len()] };
        for (column, name) in self.names().iter().enumerate() {
            cancel.spend(self.rows.len() as u64)?;
            let filled = self.rows.iter().filter(|row| !row.cell(column).is_empty()).count();
            if name.is_empty() && filled == 0 {
                continue;
            }
            let decimals: Vec<_> = self.rows.iter().map(|row| self.columns.decimal(row, column).ok()).collect();
            // Among labels, `1,2` is a label too.
            let is_numeric =
                used.contains(&column) || has_decimal_commas && 2 * decimals.iter().flatten().count() > filled;
            for ((row, decimal), cells) in self.rows.iter().zip(decimals).zip(&mut table.rows) {
                let cell = row.cell(column);
                cells.push(decimal.filter(|_| is_numeric || !cell.contains(',')).unwrap_or_else(|| cell.to_owned()));
            }
            table.header.push(name.clone());
        }
        Ok(table)
    }
}
