//! Cutting text into tokens, for colour and for finding brackets. It accepts anything, even half a line.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Token {
    Word,
    Number,
    Open,
    Close,
    /// A string or a comment, and whether it has its end.
    Text(bool),
    Comment(bool),
    /// A logical connective or quantifier.
    Logic,
    Other,
}

const LOGIC: [&str; 15] = ["<->", "->", "\\forall", "\\exists", "&", "|", "++", "↔", "→", "∀", "∃", "∧", "∨", "∪", "¬"];

/// The tokens, which together cover `text`.
pub fn tokens(text: &str) -> impl Iterator<Item = (Token, Range<usize>)> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let (token, length) = first(&text[start..])?;
        start += length;
        Some((token, start - length..start))
    })
}

fn first(text: &str) -> Option<(Token, usize)> {
    let letter = text.chars().next()?;
    let run = |belongs: fn(char) -> bool| text.find(|letter| !belongs(letter)).unwrap_or(text.len());
    let until = |end: Option<usize>, token: fn(bool) -> Token| (token(end.is_some()), end.unwrap_or(text.len()));
    let after = |start: usize, end: &str| text[start..].find(end).map(|at| start + at + end.len());
    Some(match letter {
        '/' if text.starts_with("/*") => until(after(2, "*/"), Token::Comment),
        '/' if text.starts_with("//") => (Token::Comment(true), run(|letter| letter != '\n')),
        '{' if text.starts_with("{`") => until(after(2, "`}"), Token::Text),
        '"' => {
            let end = text.match_indices('"').skip(1).find(|(at, _)| !text[..*at].ends_with('\\'));
            until(end.map(|(at, _)| at + 1), Token::Text)
        }
        '“' | '”' => until(text.match_indices(['"', '“', '”']).nth(1).map(|(at, end)| at + end.len()), Token::Text),
        '(' | '[' | '{' | '⟨' => (Token::Open, letter.len_utf8()),
        ')' | ']' | '}' | '⟩' => (Token::Close, letter.len_utf8()),
        '0'..='9' => (Token::Number, run(|letter| letter.is_ascii_digit() || letter == '.')),
        _ if letter.is_alphabetic() || letter == '_' => {
            (Token::Word, run(|letter| letter.is_alphanumeric() || letter == '_'))
        }
        _ => match LOGIC.iter().find(|symbol| text.starts_with(**symbol)) {
            Some(symbol) => (Token::Logic, symbol.len()),
            None => (Token::Other, letter.len_utf8()),
        },
    })
}
