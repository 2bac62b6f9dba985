//! Completion that knows where the cursor is: at a command, a tactic, a position, a name or a path.

use std::sync::Arc;

use rustyline::completion::Pair;

use super::command::Argument;
use super::commands::COMMANDS;
use super::shell::Shell;
use super::{files, help, lesson};
use crate::automation::TACTICS;
use crate::error::Span;
use crate::parse::{Archive, Scope, Token, tokens};
use crate::render::Style;
use crate::syntax::{Formula, Position, Sequent};

const KEYWORDS: [&str; 6] = ["tactic", "as", "doall", "onAll", "using", "nil"];

/// What can be named in the present state of the session.
pub struct Vocabulary {
    style: Style,
    goal: Option<Sequent>,
    scope: Option<Arc<Scope>>,
    archive: Option<Arc<Archive>>,
    named_tactics: Vec<String>,
}

impl Vocabulary {
    pub(super) fn of(shell: &Shell) -> Self {
        let session = shell.session.as_ref();
        Self {
            style: shell.style,
            goal: session.and_then(|session| session.goal().cloned()),
            scope: session.map(|session| session.model().scope.clone()),
            archive: shell.archive.clone(),
            named_tactics: session
                .iter()
                .flat_map(|session| session.tree().tactic_names())
                .map(str::to_owned)
                .collect(),
        }
    }

    pub fn is_tactic(&self, word: &str) -> bool {
        TACTICS.find(word).is_some() || KEYWORDS.contains(&word) || self.named_tactics.iter().any(|name| name == word)
    }

    /// Where the completed text starts in `line`, which ends at the cursor, and what it may become.
    pub fn complete(&self, line: &str) -> (usize, Vec<Pair>) {
        let tail = |belongs: fn(char) -> bool| &line[line.trim_end_matches(belongs).len()..];
        let word = tail(|letter| letter.is_alphanumeric() || letter == '_');
        let position = tail(|letter| letter.is_ascii_alphanumeric() || "-.'".contains(letter));
        let command =
            line.trim_start().split_once(' ').filter(|(name, _)| COMMANDS.split(&Span::new("input", *name)).is_some());
        let (typed, mut found) = match command
            .and_then(|(name, rest)| Some((COMMANDS.find(name.trim_start_matches(':'))?.argument, rest.trim_start())))
        {
            Some((Argument::Path, rest)) => paths(rest.trim_start_matches('"')),
            Some((Argument::Formula, _)) => (word, words(self.names())),
            Some((Argument::Name, _)) => (word, words(self.scope.iter().flat_map(|scope| scope.definitions()))),
            Some((Argument::Position, _)) => (position, self.positions(position)),
            Some((Argument::Topic, _)) => (word, words(COMMANDS.names().chain(TACTICS.names()).chain(help::TOPICS))),
            Some((Argument::Entry, rest)) => {
                (rest, words(self.archive.iter().flat_map(|archive| &archive.entries).map(|entry| &entry.name)))
            }
            Some((Argument::Lesson, rest)) => (rest, words(lesson::bundled().map(|(name, _)| name).chain(["next"]))),
            Some((Argument::OneOf(options), rest)) => (rest, words(options.iter())),
            Some((Argument::Other, _)) => (word, vec![]),
            None => match (tokens(line).last(), innermost_call(line)) {
                (Some((Token::Text(false), range)), Some(call)) if call.starts_with("useLemma") => {
                    paths(line[range].trim_start_matches('"'))
                }
                (Some((Token::Text(false), _)), _) => (word, words(self.names())),
                (_, Some(_)) => (position, self.positions(position)),
                _ => {
                    let commands = COMMANDS.names().filter(|_| line.trim_start() == word);
                    (
                        word,
                        [words(commands.chain(TACTICS.names()).chain(KEYWORDS)), words(&self.named_tactics)].concat(),
                    )
                }
            },
        };
        found.retain(|pair| pair.replacement.starts_with(typed));
        found.sort_by(|one, other| one.replacement.cmp(&other.replacement));
        found.dedup_by(|one, other| one.replacement == other.replacement);
        (line.len() - typed.len(), found)
    }

    fn names(&self) -> Vec<String> {
        let variables = self.goal.as_ref().map(Sequent::mentioned).unwrap_or_default();
        let declared = self.scope.iter().flat_map(|scope| scope.names()).map(str::to_owned);
        declared.chain(variables.iter().map(|var| var.name().to_string())).collect()
    }

    /// The positions one level below the last dot in `typed`, each shown with its formula.
    fn positions(&self, typed: &str) -> Vec<Pair> {
        if typed.starts_with('\'') {
            return words(["'L", "'R", "'Llast", "'Rlast"]);
        }
        let mut pending: Vec<(Position, Formula)> =
            self.goal.iter().flat_map(Sequent::iter).map(|(place, formula)| (place.top(), formula.clone())).collect();
        let mut found = Vec::new();
        while let Some((position, formula)) = pending.pop() {
            if typed.starts_with(&format!("{position}.")) {
                pending.extend(formula.subformulas().into_iter().map(|(path, part)| (position.inside(&path), part)));
            }
            let display =
                format!("{position}  {}", self.style.clip(&self.style.one_line(&formula), self.style.width / 2));
            found.push(Pair { display, replacement: position.to_string() });
        }
        found
    }
}

fn words(words: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<Pair> {
    words.into_iter().map(|word| Pair { display: word.as_ref().into(), replacement: word.as_ref().into() }).collect()
}

/// The last part of `typed`, and the files in the folder before it.
fn paths(typed: &str) -> (&str, Vec<Pair>) {
    let (folder, name) = typed.split_at(typed.rfind(['/', std::path::MAIN_SEPARATOR]).map_or(0, |at| at + 1));
    let files = files::path(&Span::new("input", format!("{folder}."))).read_dir().into_iter().flatten().flatten();
    let names =
        files.map(|file| format!("{}{}", file.file_name().display(), if file.path().is_dir() { "/" } else { "" }));
    (name, words(names.filter(|found| name.starts_with('.') || !found.starts_with('.'))))
}

/// The tactic among whose arguments `line` ends.
fn innermost_call(line: &str) -> Option<&str> {
    let (mut open, mut before) = (Vec::new(), "");
    for (token, range) in tokens(line) {
        match token {
            Token::Open => open.push(before),
            Token::Close => drop(open.pop()),
            _ => {}
        }
        before = &line[range];
    }
    open.pop().filter(|name| TACTICS.find(name).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn completion_follows_the_context() {
        let mut shell = Shell::detached();
        assert!(shell.execute("load models/etcs/safety.kyx").is_ok());
        let complete = |line: &str| {
            let (start, found) = Vocabulary::of(&shell).complete(line);
            found.iter().map(|pair| format!("{}{}", &line[..start], pair.replacement)).collect::<Vec<_>>()
        };
        assert_eq!(complete("und"), ["undo"]);
        assert_eq!(complete("QE; und"), [""; 0]);
        assert_eq!(complete("<(QE, choiceb"), ["<(QE, choiceb"]);
        assert_eq!(complete("andR(1."), ["andR(1.0", "andR(1.1"]);
        assert_eq!(complete("andL('Ll"), ["andL('Llast"]);
        assert_eq!(complete("loop(\"x>0 & contr"), ["loop(\"x>0 & controllable"]);
        assert_eq!(complete("load mod"), ["load models/"]);
        assert_eq!(complete("load models/etcs/safety.k"), ["load models/etcs/safety.kyx"]);
        assert_eq!(complete("show brakingP"), ["show brakingPoint"]);
    }
}
