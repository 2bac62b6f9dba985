//! The names that a text with a syntax error may have been meant to declare. None of them may pass for undeclared,
//! since it would then be a free variable where its author meant a definition.

use super::lexical::{Token, tokens};

const SORTS: [&str; 6] = ["Real", "Bool", "R", "B", "HP", "HG"];

#[derive(Default)]
pub struct Salvage<'a> {
    /// Those that follow a sort, outside brackets.
    pub declared: Vec<&'a str>,
    /// Those that stand where a declaration could start, which is anywhere but after an operator.
    pub doubtful: Vec<&'a str>,
}

impl<'a> Salvage<'a> {
    pub fn of(text: &'a str) -> Self {
        let count = |wanted| tokens(text).filter(|(token, _)| *token == wanted).count();
        let is_balanced = count(Token::Open) == count(Token::Close);
        let (mut found, mut depth, mut previous) = (Self::default(), 0_usize, (Token::Other, ";"));
        for (token, range) in tokens(text) {
            let piece = &text[range];
            let follows_operand = matches!(previous.0, Token::Word | Token::Number | Token::Close | Token::Text(_));
            let could_start = follows_operand || [",", ";", ".", "'"].contains(&previous.1);
            match token {
                Token::Comment(true) => continue,
                _ if piece.trim().is_empty() => continue,
                Token::Open => depth += 1,
                Token::Close => depth = depth.saturating_sub(1),
                Token::Word if ["Real", "Bool", "HP", "HG"].contains(&piece) => {}
                Token::Word if depth == 0 && SORTS.contains(&previous.1) => found.declared.push(piece),
                Token::Word if could_start && (depth == 0 || !is_balanced) => found.doubtful.push(piece),
                Token::Comment(false) | Token::Text(_) => found.doubtful.extend(words(piece)),
                _ => {}
            }
            previous = (token, piece);
        }
        if text.contains("kyx.math") {
            found.doubtful.extend(["e", "pi"]);
        }
        found
    }
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}
