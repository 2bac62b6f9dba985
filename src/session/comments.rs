//! The comments of a script, by the step that they stand before. They are shown while stepping, and kept by `save`.

use rustc_hash::FxHashMap;

use crate::error::Span;
use crate::parse::{Token, tokens};

#[derive(Default)]
pub struct Comments {
    source: String,
    /// What stands before the `model` line.
    pub(super) heading: Option<String>,
    by_start: FxHashMap<usize, String>,
}

impl Comments {
    pub(super) fn of(script: &Span) -> Self {
        let (text, mut pending) = (script.text(), Vec::new());
        let mut comments = Self { source: script.source_name().to_owned(), ..Self::default() };
        for (token, range) in tokens(text) {
            let (start, part) = (range.start, &text[range]);
            match token {
                Token::Comment(_) => pending.push(part.trim_matches(['/', '*']).trim()),
                _ if pending.is_empty() => {}
                Token::Word if part == "model" => comments.heading = Some(std::mem::take(&mut pending).join("\n")),
                // Labels and punctuation may stand between a comment and its step.
                Token::Word | Token::Open | Token::Other if !part.trim().is_empty() => {
                    comments.by_start.insert(start, pending.join("\n"));
                    if token == Token::Word && !["doall", "onAll"].contains(&part) {
                        pending.clear();
                    }
                }
                Token::Close => pending.clear(),
                _ => {}
            }
        }
        comments
    }

    pub fn before(&self, step: &Span) -> Option<&str> {
        self.by_start.get(&step.range().start).filter(|_| step.source_name() == self.source).map(String::as_str)
    }
}
