//! What is read, and refused only where it is used.

use super::grammar::Rule;
use super::tree::Tree;
use crate::error::Error;

/// Functions that people expect, each with a way to write it.
const MISSING: [(&str, &str); 9] = [
    ("log", "ln(x)"),
    ("asin", "arcsin(x)"),
    ("atan", "arctan(x)"),
    ("acos", "2*arctan(1)-arcsin(x)"),
    ("arccos", "2*arctan(1)-arcsin(x)"),
    ("cot", "cos(x)/sin(x)"),
    ("sinh", "(exp(x)-exp(-x))/2"),
    ("cosh", "(exp(x)+exp(-x))/2"),
    ("pow", "x^y"),
];

pub fn is_missing_function(name: &str) -> bool {
    MISSING.iter().any(|row| row.0 == name)
}

pub fn unsupported_function(name: &str) -> Error {
    let error = Error::new(format!("the function `{name}` is not built in"));
    match MISSING.iter().find(|row| row.0 == name) {
        Some((_, spelling)) => error.help(format!("write `{spelling}`")),
        None => error.help("define it in `Definitions`, by a term or as `implicit`"),
    }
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

/// The end of a help text about `name`, if that may have been meant as a number.
pub fn import_advice(name: &str) -> String {
    let spelling = match name {
        "e" => "exp(1)",
        "pi" => "4*arctan(1)",
        _ => return String::new(),
    };
    format!("; for the number, write `{spelling}`, or put `import kyx.math.{name};` in `Definitions`")
}
