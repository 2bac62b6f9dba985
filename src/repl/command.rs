//! What declares a command, and finding the one that a line starts with.

use super::reply::Reply;
use super::shell::Shell;
use crate::error::{Error, Span};
use crate::parse::{Token, tokens};

pub struct Command {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    /// What follows the name. It is optional if it stands in brackets.
    pub usage: &'static str,
    pub argument: Argument,
    pub help: &'static str,
    pub run: fn(&mut Shell, &Span) -> Reply,
}

/// What a command's argument is completed as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Argument {
    Other,
    Path,
    Formula,
    Name,
    Position,
    Topic,
    Entry,
    Lesson,
    OneOf(&'static [&'static str]),
}

pub struct Commands {
    /// Each with its title in `help`.
    pub groups: &'static [(&'static str, &'static [Command])],
}

impl Commands {
    fn all(&self) -> impl Iterator<Item = &'static Command> {
        self.groups.iter().flat_map(|(_, group)| group.iter())
    }

    /// Every name and alias.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.all().flat_map(|command| [&command.name].into_iter().chain(command.aliases).copied())
    }

    pub fn find(&self, name: &str) -> Option<&'static Command> {
        self.all().find(|command| command.name == name || command.aliases.contains(&name))
    }

    /// The command with which `line` starts, and its argument. As at other prompts, a `:` may come first.
    pub fn split(&self, line: &Span) -> Option<(&'static Command, Span)> {
        let text = uncommented(line.text());
        let word = &text[..text.find(|letter: char| letter.is_whitespace() || letter == ';').unwrap_or(text.len())];
        let command = self.find(word.strip_prefix(':').unwrap_or(word))?;
        let rest = text[word.len()..].trim_start();
        // `? QE` is a tactic that may fail.
        if word == "?" && !rest.is_empty() {
            return None;
        }
        let start = text.len() - rest.len();
        Some((command, line.slice(start..start + rest.trim_end_matches(';').len())))
    }
}

/// `text` without the comments at its end. One starts only after a space, since paths hold slashes too.
fn uncommented(text: &str) -> &str {
    let mut end = 0;
    for (token, range) in tokens(text) {
        let before = &text[..range.start];
        // Flags may be quoted with `'`, which as a prime never follows a space.
        let is_quoted = || before.contains(" '") && before.matches('\'').count() % 2 == 1;
        let is_comment = token == Token::Comment(true) && before.ends_with(char::is_whitespace) && !is_quoted();
        if !is_comment && !text[range.clone()].trim().is_empty() {
            end = range.end;
        }
    }
    text[..end].trim_end()
}

impl Command {
    pub fn synopsis(&self) -> String {
        format!("{} {}", self.name, self.usage).trim_end().to_owned()
    }

    pub fn call(&self, shell: &mut Shell, argument: &Span) -> Reply {
        match (self.usage, argument.text()) {
            ("", "") => {}
            ("", _) => return Err(argument.error(format!("`{}` takes no argument", self.name)).into()),
            (usage, "") if !usage.starts_with('[') => {
                let error = Error::new(format!("`{}` needs an argument", self.name));
                return Err(error.help(format!("it is used as `{}`", self.synopsis())).into());
            }
            _ => {}
        }
        (self.run)(shell, argument)
    }
}
