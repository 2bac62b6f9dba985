//! Where one input ends and the next begins.

use super::command::{Argument, Commands};
use crate::error::Span;
use crate::parse::{Token, tokens};

/// Whether it holds nothing but space and comments.
pub fn is_blank(text: &str) -> bool {
    text.trim_start().starts_with('#') && !text.trim().contains('\n')
        || tokens(text).all(|(token, range)| token == Token::Comment(true) || text[range].trim().is_empty())
}

/// Whether a bracket, a string or a comment is still open, or the text ends in a connective.
fn is_incomplete(commands: &Commands, text: &str) -> bool {
    may_go_on(commands, text) && Balance::default().is_open(text)
}

/// Whether Enter after `typed` starts a new line. Two empty lines hand in an input that will never be complete.
pub fn awaits_another_line(commands: &Commands, typed: &str) -> bool {
    is_incomplete(commands, typed) && !typed.ends_with("\n\n")
}

/// A bracket in a path or in a `#` comment opens nothing.
fn may_go_on(commands: &Commands, text: &str) -> bool {
    let command = commands.split(&Span::new("input", text.trim()));
    !is_blank(text) && command.is_none_or(|(command, _)| command.argument == Argument::Formula)
}

/// What is open in a growing text, so that each line of a long input is read once.
#[derive(Default)]
struct Balance {
    read: usize,
    depth: usize,
    last: Option<Token>,
}

impl Balance {
    fn is_open(&mut self, text: &str) -> bool {
        let rest = &text[self.read..];
        for (token, range) in tokens(rest) {
            if token != Token::Comment(true) && !rest[range.clone()].trim().is_empty() {
                self.last = Some(token);
            }
            match token {
                Token::Text(false) | Token::Comment(false) => return true,
                Token::Comment(true) if self.last == Some(Token::Comment(false)) => self.last = None,
                Token::Open => self.depth += 1,
                Token::Close if self.depth == 0 => return false,
                Token::Close => self.depth -= 1,
                _ => {}
            }
            self.read += range.len();
        }
        self.depth > 0 || self.last == Some(Token::Logic)
    }
}

/// Gathers lines into inputs.
pub struct Gatherer<'a> {
    commands: &'a Commands,
    pending: String,
    balance: Balance,
}

impl<'a> Gatherer<'a> {
    pub fn new(commands: &'a Commands) -> Self {
        Self { commands, pending: String::new(), balance: Balance::default() }
    }

    /// The inputs that `line` completes. A command ends the input before it, so that one lost bracket spoils no more.
    pub fn push(&mut self, line: &str) -> Vec<String> {
        let is_command = self.commands.split(&Span::new("input", line)).is_some();
        let is_in_comment = self.balance.last == Some(Token::Comment(false));
        let mut inputs = Vec::from_iter(if is_command && !is_in_comment { self.finish() } else { None });
        let is_alone = self.pending.is_empty() && !may_go_on(self.commands, line);
        self.pending += line;
        self.pending.push('\n');
        if is_alone || !self.balance.is_open(&self.pending) {
            inputs.extend(self.finish());
        }
        inputs
    }

    pub fn finish(&mut self) -> Option<String> {
        self.balance = Balance::default();
        Some(std::mem::take(&mut self.pending).trim().to_owned()).filter(|input| !input.is_empty())
    }
}

/// The inputs in a text of several lines. Steps that are joined by `;` stay one tactic, as in a script.
pub fn inputs(commands: &Commands, text: &str) -> Vec<String> {
    let mut gatherer = Gatherer::new(commands);
    let parts: Vec<_> = text.lines().flat_map(|line| gatherer.push(line)).collect();
    let is_tactic = |text: &str| commands.split(&Span::new("input", text)).is_none();
    let mut inputs: Vec<String> = Vec::new();
    for part in parts.into_iter().chain(gatherer.finish()).filter(|part| !is_blank(part)) {
        match inputs.last_mut() {
            Some(last) if last.ends_with(';') && is_tactic(last) && is_tactic(&part) => *last += &format!("\n{part}"),
            _ => inputs.push(part),
        }
    }
    inputs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::repl::commands::COMMANDS;

    #[test]
    fn an_input_goes_on_while_something_is_open() {
        for text in ["andR(1); <(", "cut(\"x>0", "QE |", "/* why", "prove x>0 ->", "prove [{x'=1}"] {
            assert!(is_incomplete(&COMMANDS, text), "{text}");
        }
        for text in ["QE;", "cut(\"(x\")", "QE // (", "QE)(", "load odd(name.kyx", "# (", "(QE)*"] {
            assert!(!is_incomplete(&COMMANDS, text), "{text}");
        }
    }

    #[test]
    fn pasted_text_is_cut_into_inputs() {
        let found = inputs(&COMMANDS, "prove x>0\nandR(1);\n// both\nQE\ncut(\"x>0\"\nundo\n");
        assert_eq!(found, ["prove x>0", "andR(1);\nQE", "cut(\"x>0\"", "undo"]);
    }
}
