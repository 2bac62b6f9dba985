//! What the process tells the outside: results on standard output, errors on standard error, and the exit status.
//!
//! A stream that cannot be written never causes a panic, as it would with `println!`.

use std::io::{IsTerminal, Write};

use super::Style;
use crate::error::Error;
use crate::syntax::Sequent;

/// The worst of several is the greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Success = 0,
    NotProved = 1,
    BadInput = 2,
}

/// The style of standard output.
pub fn style() -> Style {
    Style::detect(std::io::stdout().is_terminal())
}

/// Writes to standard output at once.
pub fn say(text: &str) -> std::io::Result<()> {
    let mut out = std::io::stdout().lock();
    out.write_all(text.as_bytes()).and_then(|()| out.flush())
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub fn remark(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

pub fn complain(error: &Error) -> Exit {
    remark(&Style::detect(std::io::stderr().is_terminal()).error(error));
    Exit::BadInput
}

/// Warns about the problem called `name`.
pub fn warn(name: &str, warnings: &[String]) {
    warnings.iter().for_each(|warning| remark(&format!("warning: {name}: {warning}\n")));
}

/// Shows what the tactic `print` says.
pub fn print_goal(message: &str, goal: &Sequent) {
    remark(&format!("{message}: {goal}\n"));
}
