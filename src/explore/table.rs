//! Tables of text, printed in aligned columns.

use unicode_width::UnicodeWidthStr;

use crate::error::Error;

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

/// The index of the column called `name`. Several may be, if they are alike. `place` says where the header is.
pub fn find_column(
    header: &[String],
    name: &str,
    place: &str,
    are_alike: impl Fn(usize, usize) -> bool,
) -> Result<usize, Error> {
    let mut found = (0..header.len()).filter(|column| header[*column] == name);
    let first = found.next().ok_or_else(|| {
        let names = header.iter().map(String::as_str).filter(|name| !name.is_empty());
        Error::new(format!("there is no column `{name}`{place}"))
            .help(format!("the columns are: {}", names.clone().collect::<Vec<_>>().join(", ")))
            .suggest(name, names.filter(|known| known.len() > 2 || known.eq_ignore_ascii_case(name)))
    })?;
    match found.find(|other| !are_alike(first, *other)) {
        Some(other) => Err(Error::new(format!("two columns are called `{name}`{place}")).help(format!(
            "rename column {} or column {}",
            first + 1,
            other + 1
        ))),
        None => Ok(first),
    }
}

impl Table {
    /// The table with only the named columns, in that order.
    pub fn select(&self, names: &[String]) -> Result<Self, Error> {
        let are_alike = |one: usize, other: usize| self.rows.iter().all(|row| row[one] == row[other]);
        let columns =
            names.iter().map(|name| find_column(&self.header, name, "", are_alike)).collect::<Result<Vec<_>, _>>()?;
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
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_significant_digits() {
        let cases = [(1.0 / 3.0, "0.3333"), (-0.0, "0"), (123_456.7, "123457"), (2.5e-9, "2.5e-9"), (f64::NAN, "")];
        for (value, text) in cases {
            assert_eq!(significant(value, 4), text);
        }
    }
}
