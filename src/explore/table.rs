//! Tables of text, printed in aligned columns or as CSV.

use std::path::Path;

use unicode_width::UnicodeWidthStr;

use crate::error::Error;
use crate::parse::read_file;

#[derive(Clone, Default)]
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

/// A number to `digits` significant digits, without trailing zeros. No value is the empty text.
pub fn significant(value: f64, digits: usize) -> String {
    let Some(round) = format!("{value:.*e}", digits - 1).parse::<f64>().ok().filter(|round| !round.is_nan()) else {
        return String::new();
    };
    match round.abs() {
        0.0 => "0".to_owned(),
        size if !(1e-5..1e12).contains(&size) => format!("{round:e}"),
        size if size >= 10_f64.powi(digits as i32) => format!("{value:.0}"),
        _ => round.to_string(),
    }
}

/// A number that was copied from a typeset table may have another minus sign.
fn with_plain_minus(cell: &str) -> String {
    Some(cell.replace(['−', '–'], "-")).filter(|plain| plain.parse::<f64>().is_ok()).unwrap_or_else(|| cell.to_owned())
}

impl Table {
    /// Reads a CSV file with a header. Lines that start with `#` are comments.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let text = read_file(path)?;
        let fault = |error: csv::Error| Error::new(format!("`{}` is not a table: {error}", path.display()));
        let mut reader =
            csv::ReaderBuilder::new().comment(Some(b'#')).trim(csv::Trim::All).from_reader(text.text().as_bytes());
        let cells = |record: &csv::StringRecord| record.iter().map(with_plain_minus).collect::<Vec<_>>();
        let header = cells(reader.headers().map_err(fault)?);
        if matches!(&header[..], [only] if only.contains([';', '\t'])) {
            let error = Error::new(format!("the columns of `{}` are not separated by commas", path.display()));
            return Err(error.help("save it as CSV with commas between the cells, and points in the decimals"));
        }
        let rows: Vec<_> =
            reader.records().map(|record| Ok(cells(&record?))).collect::<Result<_, _>>().map_err(fault)?;
        if rows.is_empty() {
            return Err(
                Error::new(format!("`{}` has no rows", path.display())).help("the first line names the columns")
            );
        }
        Ok(Self { header, rows })
    }

    /// The index of the column called `name`.
    pub fn column(&self, name: &str) -> Result<usize, Error> {
        self.header.iter().position(|known| known == name).ok_or_else(|| {
            Error::new(format!("there is no column `{name}`"))
                .help(format!("the columns are: {}", self.header.join(", ")))
                .suggest(name, self.header.iter().map(String::as_str))
        })
    }

    /// The table with only the named columns, in that order.
    pub fn select(&self, names: &[String]) -> Result<Self, Error> {
        let columns = names.iter().map(|name| self.column(name)).collect::<Result<Vec<_>, _>>()?;
        let rows = self.rows.iter().map(|row| columns.iter().map(|column| row[*column].clone()).collect()).collect();
        Ok(Self { header: names.to_vec(), rows })
    }

    /// Columns of numbers are aligned to the right, and columns of words to the left.
    pub fn text(&self) -> String {
        let lines = || std::iter::once(&self.header).chain(&self.rows);
        let is_number =
            |cell: &str| cell.chars().next().is_none_or(|first| first.is_ascii_digit() || "-~".contains(first));
        let format = |column: usize| {
            let width = lines().map(|line| line[column].width()).max().unwrap_or(0);
            (width, self.rows.iter().all(|row| is_number(&row[column])))
        };
        let formats: Vec<_> = (0..self.header.len()).map(format).collect();
        let line = |cells: &Vec<String>| {
            let padded = cells.iter().zip(&formats).map(|(cell, (width, to_right))| {
                let padding = " ".repeat(width - cell.width());
                if *to_right { padding + cell } else { cell.clone() + &padding }
            });
            padded.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
        };
        lines().map(line).collect()
    }

    pub fn csv(&self) -> Result<String, Error> {
        let fault = |error: &dyn std::fmt::Display| Error::new(format!("cannot write CSV: {error}"));
        let mut writer = csv::Writer::from_writer(Vec::new());
        for line in std::iter::once(&self.header).chain(&self.rows) {
            writer.write_record(line).map_err(|error| fault(&error))?;
        }
        Ok(String::from_utf8_lossy(&writer.into_inner().map_err(|error| fault(&error))?).into_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_typeset_minus_is_read_and_another_separator_is_named() {
        let read = |text: &str| {
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, text).unwrap();
            Table::read(file.path())
        };
        assert_eq!(read("v,line\n−1.5,A–B\n").unwrap().rows, [["-1.5", "A–B"]]);
        assert!(read("v;d\n1,5;2\n").err().unwrap().to_string().contains("not separated by commas"));
    }

    #[test]
    fn numbers_keep_their_significant_digits() {
        let cases = [(1.0 / 3.0, "0.3333"), (-0.0, "0"), (123_456.7, "123457"), (2.5e-9, "2.5e-9"), (f64::NAN, "")];
        for (value, text) in cases {
            assert_eq!(significant(value, 4), text);
        }
    }
}
