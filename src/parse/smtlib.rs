//! Reads SMT-LIB 2 as plain s-expressions with their places. What they mean is the arithmetic's business.

use std::ops::Range;

use pest::Parser;
use pest::error::InputLocation;

use super::grammar::{check_room, words};
use crate::error::{Error, Span};
use crate::limits;

#[derive(pest_derive::Parser)]
#[grammar = "parse/smtlib.pest"]
struct Grammar;

#[derive(Debug)]
pub struct Sexp<'a> {
    pub kind: SexpKind<'a>,
    range: Range<usize>,
    origin: &'a Span,
}

#[derive(Debug)]
pub enum SexpKind<'a> {
    /// Without its bars, if it had any.
    Symbol(&'a str),
    Number(&'a str),
    Keyword,
    /// A string, or a binary or hexadecimal literal.
    Literal,
    List(Vec<Sexp<'a>>),
}

impl<'a> Sexp<'a> {
    pub fn text(&self) -> &'a str {
        &self.origin.text()[self.range.clone()]
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.origin.slice(self.range.clone()).error(message)
    }

    pub fn symbol(&self) -> Result<&'a str, Error> {
        match self.kind {
            SexpKind::Symbol(name) => Ok(name),
            _ => Err(self.error("a name is needed here")),
        }
    }

    pub fn list(&self) -> Result<&[Self], Error> {
        match &self.kind {
            SexpKind::List(items) => Ok(items),
            _ => Err(self.error("a list in parentheses is needed here")),
        }
    }
}

/// The s-expressions of a script, in order.
pub fn read(origin: &Span) -> Result<Vec<Sexp<'_>>, Error> {
    check_room(origin, words(origin.text()))?;
    let tokens = Grammar::parse(Rule::script, origin.text()).map_err(|error| explain(&error.location, origin))?;
    let mut open: Vec<(usize, Vec<Sexp>)> = Vec::new();
    let mut items = Vec::new();
    for token in tokens {
        let (text, mut range) = (token.as_str(), token.as_span().start()..token.as_span().end());
        let error = |message: String| origin.slice(token.as_span().start()..token.as_span().end()).error(message);
        let kind = match token.as_rule() {
            Rule::open if open.len() >= limits::DEPTH => {
                return Err(error(format!("this is nested more than {} deep", limits::DEPTH)));
            }
            Rule::open => {
                open.push((range.start, std::mem::take(&mut items)));
                continue;
            }
            Rule::close => {
                let (start, outer) = open.pop().ok_or_else(|| error("this `)` closes nothing".into()))?;
                range.start = start;
                SexpKind::List(std::mem::replace(&mut items, outer))
            }
            Rule::number if text.len() > limits::DIGITS => {
                return Err(error(format!("a numeral may have at most {} digits", limits::DIGITS)));
            }
            Rule::number => SexpKind::Number(text),
            Rule::symbol => SexpKind::Symbol(text),
            Rule::quoted => SexpKind::Symbol(&text[1..text.len() - 1]),
            Rule::keyword => SexpKind::Keyword,
            Rule::EOI => continue,
            _ => SexpKind::Literal,
        };
        items.push(Sexp { kind, range, origin });
    }
    match open.first() {
        Some(&(start, _)) => Err(origin.slice(start..start + 1).error("this `(` is never closed")),
        None => Ok(items),
    }
}

fn explain(location: &InputLocation, origin: &Span) -> Error {
    let (InputLocation::Pos(start) | InputLocation::Span((start, _))) = *location;
    let found = origin.text()[start..].chars().next().unwrap_or(' ');
    let span = origin.slice(start..origin.text().len().min(start + found.len_utf8()));
    span.error(match found {
        '|' | '"' => format!("syntax error: this `{found}` is never closed"),
        '0'..='9' => "syntax error: a numeral is digits with at most one point".to_owned(),
        _ => format!("syntax error: unexpected `{}`", found.escape_debug()),
    })
}
