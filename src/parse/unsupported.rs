//! What is read, and refused only where it is used.

use super::grammar::Rule;
use super::tree::Tree;
use crate::error::Error;

const TRANSCENDENTAL: [&str; 10] = ["exp", "log", "ln", "sin", "cos", "tan", "arcsin", "arccos", "arctan", "tanh"];

pub fn is_transcendental(name: &str) -> bool {
    TRANSCENDENTAL.contains(&name)
}

pub fn unsupported_function(name: &str) -> Error {
    Error::new(format!("the function `{name}` is not supported"))
        .help("model it by a differential equation, as `{s'=c, c'=-s}` does for sine and cosine")
}

pub fn unsupported_interpretation(name: &str) -> Error {
    Error::new(format!("functions that a formula defines, such as `{name}<< ... >>`, are not supported"))
}

/// Why a declared function or predicate cannot be used, if it cannot.
pub fn unsupported_declaration(declared: &Tree<'_>) -> Option<Error> {
    let name = declared.first().text();
    let mut parameters = declared.all(Rule::parameters).flat_map(|list| list.children());
    if parameters.any(|parameter| parameter.first().text().starts_with('B')) {
        return Some(Error::new(format!("parameters of sort `Bool`, as `{name}` has, are not supported")));
    }
    declared.find(Rule::interpretation).map(|_| unsupported_interpretation(name))
}
