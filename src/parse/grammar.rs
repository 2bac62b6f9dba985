//! The parser that pest generates from the grammars.

use pest::Parser;

#[derive(pest_derive::Parser)]
#[grammar = "parse/tokens.pest"]
#[grammar = "parse/dl.pest"]
#[grammar = "parse/archive.pest"]
#[grammar = "parse/tactic.pest"]
pub struct Grammar;

/// Whether all of `text` is one name.
pub fn is_name(text: &str) -> bool {
    Grammar::parse(Rule::name, text).is_ok_and(|parsed| parsed.as_str() == text)
}
