//! The smallest parts of a certificate, and what is said when one is wrong.

use crate::cancel::Stopped;
use crate::kernel::Refusal;

/// The number of a line, from 1, and its words, of which there is at least one.
pub type Line<'a> = (usize, Vec<&'a str>);

/// A reason may quote a formula, which can be as large as the file wants.
const LONGEST_REASON: usize = 2_000;

/// Why a certificate is rejected.
#[derive(Debug)]
pub struct Fault {
    pub line: Option<usize>,
    pub reason: String,
}

impl Fault {
    pub fn new(reason: impl Into<String>) -> Self {
        Self { line: None, reason: reason.into().chars().take(LONGEST_REASON).collect() }
    }

    pub(super) fn expected(what: &str, word: &str) -> Self {
        Self::new(format!("expected {what}, but found `{}`", word.chars().take(40).collect::<String>().escape_debug()))
    }

    /// Gives it a place, unless it has one.
    pub fn at(self, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }
}

impl From<Stopped> for Fault {
    fn from(stopped: Stopped) -> Self {
        Self::new(format!("it is too large to check: {stopped}"))
    }
}

impl From<Refusal> for Fault {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Needs(shape) => Self::new(format!("this step needs {shape}")),
            Refusal::Violates(reason) => Self::new(format!("this step fails: {reason}")),
            Refusal::Stopped(stopped) => stopped.into(),
        }
    }
}

pub fn is_digits(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// The count that follows `prefix`.
pub fn count(prefix: &str, word: &str) -> Result<u32, Fault> {
    let is_count =
        |digits: &&str| is_digits(digits) && digits.len() <= 9 && (*digits == "0" || !digits.starts_with('0'));
    let number = word.strip_prefix(prefix).filter(is_count).and_then(|digits| digits.parse().ok());
    number.ok_or_else(|| Fault::expected(&format!("something like `{prefix}7`"), word))
}

pub fn named<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    table.iter().find(|row| row.0 == word).map(|row| row.1)
}
