//! Syntax from text, for tests.

use std::path::Path;

use super::{Archive, Scope, Undeclared};
use crate::error::Span;
use crate::syntax::{Formula, Sequent, Term};

/// Parses a formula whose names need no declaration.
pub fn formula(text: &str) -> Formula {
    Scope::default().formula(&Span::new("test", text), Undeclared::Accept).unwrap()
}

/// Parses a term whose names need no declaration.
pub fn term(text: &str) -> Term {
    Scope::default().term(&Span::new("test", text), Undeclared::Accept).unwrap()
}

/// Parses `p, q ==> r, s`, in which names need no declaration and commas are followed by a space.
pub fn sequent(text: &str) -> Sequent {
    let (left, right) = text.split_once("==>").unwrap_or(("", text));
    let side = |text: &str| text.split(", ").filter(|part| !part.trim().is_empty()).map(formula).collect::<Vec<_>>();
    Sequent::new(side(left), side(right))
}

/// The problem of an entry with these definitions.
pub fn defined(definitions: &str, problem: &str) -> Option<Formula> {
    let text = format!("ArchiveEntry \"e\" Definitions {definitions} End. Problem {problem} End. End.");
    let archive = Archive::parse(&Span::new("test", &text), Path::new("test")).unwrap();
    archive.entries[0].model.as_ref().ok().map(|model| model.problem.clone())
}
