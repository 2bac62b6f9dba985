//! The names that a text with a syntax error may have been meant to declare. None of them may pass for undeclared,
//! since it would then be a free variable where its author meant a definition.

use super::lexical::{Token, tokens};

pub const HOW_TO_IMPORT: &str = "another file is imported by `import \"other.kyx\";`, before the entries";

const SORTS: [&str; 6] = ["Real", "Bool", "R", "B", "HP", "HG"];

#[derive(Default)]
pub struct Salvage<'a> {
    /// Those that follow a sort, outside brackets.
    pub declared: Vec<&'a str>,
    /// Those that stand where a declaration could start, which is anywhere but after an operator, or before a body.
    pub doubtful: Vec<&'a str>,
}

impl<'a> Salvage<'a> {
    pub fn of(text: &'a str) -> Self {
        let count = |wanted| tokens(text).filter(|(token, _)| *token == wanted).count();
        let is_balanced = count(Token::Open) == count(Token::Close);
        let (mut found, mut depth, mut previous) = (Self::default(), 0_usize, (Token::Other, ";"));
        for (token, range) in tokens(text) {
            let piece = &text[range.clone()];
            let follows_operand = matches!(previous.0, Token::Word | Token::Number | Token::Close | Token::Text(_));
            let could_start = follows_operand || [",", ";", ".", "'"].contains(&previous.1);
            match token {
                Token::Comment(true) => continue,
                _ if piece.trim().is_empty() => continue,
                Token::Open => depth += 1,
                Token::Close => depth = depth.saturating_sub(1),
                Token::Word if ["Real", "Bool", "HP", "HG", "true", "false"].contains(&piece) => {}
                Token::Word if depth == 0 && SORTS.contains(&previous.1) => found.declared.push(piece),
                Token::Word if could_start && (depth == 0 || !is_balanced) => found.doubtful.push(piece),
                Token::Word if precedes_body(&text[range.end..]) => found.doubtful.push(piece),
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

/// Whether `rest` goes on as after the name of a definition.
fn precedes_body(rest: &str) -> bool {
    /// No list of parameters is longer, and to look further would take quadratic time.
    const LONGEST_LIST: usize = 2_000;
    let rest = &rest[..rest.floor_char_boundary(LONGEST_LIST)];
    let after_list = rest.trim_start().strip_prefix('(').and_then(|list| list.split_once(')'));
    let rest = after_list.map_or(rest, |(_, after)| after).trim_start();
    ["=", "<->", "↔", "::="].iter().any(|sign| rest.starts_with(sign))
}

/// Whether the text may have been meant to import a file, which might define any name.
pub fn may_import(text: &str) -> bool {
    let text = text.to_lowercase();
    let has_verb = words(&text).any(|word| word == "import" || word == "include");
    let ends_name = |rest: &str| rest.starts_with('"') || (has_verb && !rest.starts_with(char::is_alphanumeric));
    [".kyx", ".kya"].iter().any(|ending| text.split(ending).skip(1).any(ends_name))
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}
