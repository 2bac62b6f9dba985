//! From text to trees: dL, archives and tactics. Names are resolved while parsing, so every error has its span.

mod archive;
mod declarations;
mod expression;
mod file;
mod grammar;
mod lexical;
#[cfg(test)]
mod mutations;
mod names;
mod program;
mod scope;
pub mod smtlib;
mod syntax_error;
mod tactic;
#[cfg(test)]
mod tests;

pub use archive::{Archive, Entry, Model, Script};
pub use expression::MARK;
pub use file::{beside, decode, read_file};
pub use lexical::{Token, tokens};
pub use scope::{Scope, Symbol, Undeclared};
pub use tactic::{Argument, Branch, Locator, ScriptFile, Tactic, TacticKind, Target};

/// Parses a formula whose names need no declaration.
#[cfg(test)]
pub fn formula(text: &str) -> crate::syntax::Formula {
    Scope::default().formula(&crate::error::Span::new("test", text), Undeclared::Accept).unwrap()
}

/// Parses a term whose names need no declaration.
#[cfg(test)]
pub fn term(text: &str) -> crate::syntax::Term {
    Scope::default().term(&crate::error::Span::new("test", text), Undeclared::Accept).unwrap()
}

/// Parses `p, q ==> r, s`, in which names need no declaration and commas are followed by a space.
#[cfg(test)]
pub fn sequent(text: &str) -> crate::syntax::Sequent {
    let (left, right) = text.split_once("==>").unwrap_or(("", text));
    let side = |text: &str| text.split(", ").filter(|part| !part.trim().is_empty()).map(formula).collect::<Vec<_>>();
    crate::syntax::Sequent::new(side(left), side(right))
}
