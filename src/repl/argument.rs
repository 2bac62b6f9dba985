//! Reading the argument of a command.

use crate::error::{Error, Span};

/// An argument without the quotes that may surround it.
pub fn unquoted(argument: &Span) -> Span {
    let text = argument.text();
    let inside = |(open, close): (&str, &str)| {
        let length = text.strip_prefix(open)?.strip_suffix(close)?.len();
        Some(argument.slice(open.len()..open.len() + length))
    };
    let quotes = [("\"", "\""), ("'", "'"), ("“", "”"), ("‘", "’"), ("{`", "`}")];
    quotes.into_iter().find_map(inside).unwrap_or_else(|| argument.clone())
}

/// An argument that counts from 1 to `most`, as an index.
pub fn index(argument: &Span, most: usize, noun: &str) -> Result<usize, Error> {
    let number = argument.text().parse::<usize>().ok().filter(|number| (1..=most).contains(number));
    let missing = || argument.error(format!("there is no {noun} {}", argument.text())).help(numbering(most));
    number.map(|number| number - 1).ok_or_else(missing)
}

/// Which numbers there are.
pub fn numbering(most: usize) -> String {
    match most {
        0 => "there is none at all".to_owned(),
        1 => "there is only number 1".to_owned(),
        _ => format!("the numbers go from 1 to {most}"),
    }
}
