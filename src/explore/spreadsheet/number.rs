//! Numbers with a decimal point or a decimal comma.
//!
//! Only a cell such as `1,234` or `1.234` has two readings. The other cells of its column settle it, or else those of
//! the file, or else the custom that goes with the separator.

/// What numbers that were copied from a typeset table have for `-`.
const MINUS_SIGNS: [char; 2] = ['−', '–'];

const THOUSANDS_SEPARATORS: [char; 8] = ['.', ',', ' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '’'];

#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    /// A number without decimals.
    Whole,
    /// A number with this decimal mark.
    Decimal(char),
    /// A number whose mark may as well separate thousands.
    TwoWays(char),
    /// Thousands are separated, and this would be the decimal mark.
    Grouped(Option<char>),
    Text,
}

/// Why a cell has no value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    Empty,
    NoNumber,
    Ambiguous,
    Grouped,
}

/// The decimal marks that some cells have shown beyond doubt.
#[derive(Clone, Copy, Default)]
struct Marks {
    point: bool,
    comma: bool,
}

/// How one file writes its numbers, as far as it has been read.
pub struct Notation {
    separator: char,
    in_file: Marks,
    in_column: Vec<Marks>,
}

fn plain(cell: &str) -> String {
    cell.trim().replace(MINUS_SIGNS, "-").replace(',', ".")
}

fn unsigned(cell: &str) -> &str {
    cell.trim().trim_start_matches(['+', '-']).trim_start_matches(MINUS_SIGNS)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether it is digits in threes, such as `12,345,678`.
fn is_in_threes(text: &str, separator: char) -> bool {
    text.split_once(separator).is_some_and(|(first, rest)| {
        let starts_well = is_digits(first) && first.len() <= 3 && !first.starts_with('0');
        starts_well && rest.split(separator).all(|group| is_digits(group) && group.len() == 3)
    })
}

/// Whether it is meant as a number, even if not one that can be read. `inf` may as well be a name.
pub fn is_numeral(cell: &str) -> bool {
    starts_like_numeral(cell) && Spelling::of(cell) != Spelling::Text
}

/// This also holds for `12 m` and `5%`.
pub fn starts_like_numeral(cell: &str) -> bool {
    unsigned(cell).trim_start_matches(['.', ',']).starts_with(|first: char| first.is_ascii_digit())
}

impl Spelling {
    fn of(cell: &str) -> Self {
        let digits = unsigned(cell);
        if !plain(cell).parse().is_ok_and(|value: f64| !value.is_nan()) || digits.ends_with(',') {
            return Self::grouped(digits).unwrap_or(Self::Text);
        }
        match digits.trim_end_matches('.').chars().find(|letter| ['.', ','].contains(letter)) {
            Some(mark) if is_in_threes(digits, mark) => Self::TwoWays(mark),
            Some(mark) => Self::Decimal(mark),
            None => Self::Whole,
        }
    }

    fn grouped(digits: &str) -> Option<Self> {
        let separator = digits.chars().find(|letter| THOUSANDS_SEPARATORS.contains(letter))?;
        let mark = ['.', ','].into_iter().find(|mark| *mark != separator && digits.contains(*mark));
        let (whole, decimals) = mark.and_then(|mark| digits.split_once(mark)).unwrap_or((digits, "0"));
        let implied = match separator {
            '.' => Some(','),
            ',' => Some('.'),
            _ => mark,
        };
        (is_in_threes(whole, separator) && is_digits(decimals)).then_some(Self::Grouped(implied))
    }
}

impl Marks {
    fn add(&mut self, mark: char) {
        *(if mark == ',' { &mut self.comma } else { &mut self.point }) = true;
    }

    /// Whether `mark` is the only one, if there is any.
    fn confirm(self, mark: char) -> Option<bool> {
        (self.point || self.comma).then_some(if mark == ',' { !self.point } else { !self.comma })
    }
}

impl Notation {
    pub fn new(separator: char, columns: usize) -> Self {
        Self { separator, in_file: Marks::default(), in_column: vec![Marks::default(); columns] }
    }

    pub fn is_comma_separated(&self) -> bool {
        self.separator == ','
    }

    pub fn has_decimal_commas(&self, column: usize) -> bool {
        self.in_column[column].comma
    }

    pub fn learn_from(&mut self, row: &[String]) {
        for (cell, marks) in row.iter().zip(&mut self.in_column) {
            if let Spelling::Decimal(mark) | Spelling::Grouped(Some(mark)) = Spelling::of(cell) {
                marks.add(mark);
                self.in_file.add(mark);
            }
        }
    }

    fn is_decimal_mark(&self, mark: char, column: usize) -> bool {
        let is_customary = mark == if self.separator == ';' { ',' } else { '.' };
        // Between commas, a `"1,2"` in another column is more likely a label than a number.
        let by_file = self.in_file.confirm(mark).filter(|_| !(self.is_comma_separated() && is_customary));
        self.in_column[column].confirm(mark).or(by_file).unwrap_or(is_customary)
    }

    /// The number with all its digits, spelled with `.` and `-`.
    pub fn decimal(&self, cell: &str, column: usize) -> Result<String, Flaw> {
        match Spelling::of(cell) {
            Spelling::Text if cell.is_empty() => Err(Flaw::Empty),
            Spelling::Text => Err(Flaw::NoNumber),
            Spelling::Grouped(_) => Err(Flaw::Grouped),
            Spelling::TwoWays(mark) if !self.is_decimal_mark(mark, column) => Err(Flaw::Ambiguous),
            _ => Ok(plain(cell)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reads `cell` after a row with a cell of its own column and one of another.
    fn read(separator: char, above: [&str; 2], cell: &str) -> Result<String, Flaw> {
        let mut notation = Notation::new(separator, 2);
        notation.learn_from(&above.map(str::to_owned));
        notation.decimal(cell, 0)
    }

    #[test]
    fn a_number_keeps_its_digits() {
        let long = ("0,1000000000000000000001", "0.1000000000000000000001");
        for (cell, decimal) in [("1,5E-03", "1.5E-03"), ("−2,50", "-2.50"), ("1e−3", "1e-3"), ("-inf", "-inf"), long]
        {
            assert_eq!(read('\t', ["", ""], cell).as_deref(), Ok(decimal));
        }
        for cell in ["n/a", "NaN", "1,", "1,2,3", "1.10.2024", "--1", "5%", "A–B", "-"] {
            assert_eq!(read(';', ["", ""], cell), Err(Flaw::NoNumber), "{cell}");
        }
        for cell in ["1.234,5", "-1,234.5", "1,234,567", "1\u{A0}234,5", "1'234"] {
            assert_eq!(read(';', ["", ""], cell), Err(Flaw::Grouped), "{cell}");
        }
    }

    #[test]
    fn three_decimals_are_read_only_where_they_cannot_be_thousands() {
        for (separator, above, cell) in [
            (',', ["", "1,2"], "1.234"),
            (';', ["", ""], "1,234"),
            (';', ["0.125", "1,5"], "1.234"),
            ('\t', ["", ""], "1.234"),
            ('\t', ["", "1,5"], "1,234"),
        ] {
            assert_eq!(read(separator, above, cell).as_deref(), Ok("1.234"), "{separator} {above:?}");
        }
        for (separator, above, cell) in [
            (',', ["", ""], "1,234"),
            (',', ["1,5", ""], "1.234"),
            (';', ["", ""], "1.234"),
            (';', ["", "1.5"], "-1,234"),
            ('\t', ["", ""], "1,234"),
            ('\t', ["", "1.234.567"], "1.234"),
        ] {
            assert_eq!(read(separator, above, cell), Err(Flaw::Ambiguous), "{separator} {above:?}");
        }
    }
}
