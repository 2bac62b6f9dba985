//! The commands of the prompt, each declared once. Help and completion come from here.

use super::{Reply, Shell, course, exploring, files, help, loading, proving, resume, viewing};
use crate::error::{Error, Span};
use crate::parse::{Token, tokens};

pub struct Command {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    /// What follows the name. It is optional if it stands in brackets.
    pub usage: &'static str,
    pub argument: Argument,
    pub help: &'static str,
    run: fn(&mut Shell, &Span) -> Reply,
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

macro_rules! commands {
    ($($name:literal $(| $alias:literal)* , $usage:literal, $argument:expr, $help:literal => $run:expr;)*) => {
        &[$(Command { name: $name, aliases: &[$($alias),*], usage: $usage, argument: $argument, help: $help, run: $run }),*]
    };
}

use Argument::{Entry, Formula, Lesson, Name, OneOf, Other, Path, Position, Topic};

pub static GROUPS: &[(&str, &[Command])] = &[
    (
        "Problems and scripts",
        commands! {
            "load" | "model", "FILE", Path, "Reads a model and starts to prove it." => loading::load;
            "entry", "[NAME|NUMBER]", Entry, "Lists the entries of the file, or starts on one." => loading::entry;
            "prove", "FORMULA", Formula, "States a problem and starts to prove it." => loading::prove;
            "replay", "[FILE]", Path, "Runs a script, or else the last one or the entry's own, and stays where it ends." => loading::replay;
            "repair", "[FILE]", Path, "Like `replay`, but goes on past a failing step, and closes the rest with `auto`." => loading::repair;
            "shorten", "", Other, "Keeps only the steps of a finished proof that `auto` cannot find." => proving::shorten;
            "walk", "[FILE]", Path, "Opens a script to step through with `next` and `back`." => loading::walk;
            "save", "FILE", Path, "Writes the steps as a script. `save!` replaces an existing file." => files::save;
            "save!", "FILE", Path, "" => files::save_over;
            "export", "FILE", Path, "Writes the proof as .html, .tex, .svg or .dot. `export!` replaces." => files::export;
            "export!", "FILE", Path, "" => files::export_over;
            "resume", "[list|NUMBER]", OneOf(&["list"]), "Continues a session that ended with unsaved steps." => resume::resume;
        },
    ),
    (
        "Moving",
        commands! {
            "undo" | "back", "[COUNT|all]", OneOf(&["all"]), "Takes steps back." => proving::undo;
            "redo", "[COUNT|all]", OneOf(&["all"]), "Takes them again." => proving::redo;
            "next", "[COUNT|all]", OneOf(&["all"]), "Takes a script's next step, or goes to a lesson's next exercise." => proving::next;
            "goal", "[NUMBER|LABEL]", Other, "Shows the current goal, or switches to another." => proving::goal;
        },
    ),
    (
        "Looking",
        commands! {
            "goals", "", Other, "Shows every open goal." => viewing::goals;
            "tree", "", Other, "Shows the steps as a tree." => viewing::tree;
            "script", "", Other, "Shows the steps as a script." => viewing::script;
            "steps", "", Other, "Shows the smaller steps that the last one, such as `auto`, took." => viewing::steps;
            "positions", "[POSITION]", Position, "Shows the positions inside the goal, or inside one formula." => viewing::positions;
            "show", "[NAME]", Name, "Shows a definition, or the problem and the names of all." => viewing::show;
            "hint", "[all]", OneOf(&["all"]), "Lists the tactics that apply here, best first. In a lesson, gives its hints first." => viewing::hint;
        },
    ),
    (
        "Exploring",
        commands! {
            "counterexample" | "cex", "[FLAGS]", Other, "Looks for a run that refutes the goal or the problem." => exploring::counterexample;
            "discover", "[--for NAME]", Formula, "Finds the condition that the goal is missing." => exploring::discover;
            "simulate", "[FLAGS]", Formula, "Runs the model. `simulate --help` lists the flags." => exploring::simulate;
        },
    ),
    (
        "Learning",
        commands! {
            "learn", "[LESSON [EXERCISE]]", Lesson, "Lists the lessons, or starts one." => course::learn;
            "exercise", "[NUMBER]", Other, "Starts the exercise afresh, or goes to another." => course::exercise;
            "answer", "TEXT", Formula, "Answers an exercise that asks for a formula, a term or values." => course::answer;
            "solution", "", Other, "Shows the exercise's solution." => course::solution;
        },
    ),
    (
        "The prompt",
        commands! {
            "help" | "?", "[TOPIC]", Topic, "Explains a command or a tactic. `help tactics` lists the tactics." => help::help;
            "history", "", Other, "Lists what was entered in this session." => viewing::history;
            "set", "SETTING", OneOf(&["unicode", "ascii", "width", "conventions"]), "Chooses `unicode` or `ascii` output, a `width`, or another prover's `conventions`." => viewing::set;
            "quit" | "exit", "", Other, "Leaves." => |shell, _| {
                shell.has_quit = true;
                Ok(())
            };
        },
    ),
];

fn all() -> impl Iterator<Item = &'static Command> {
    GROUPS.iter().flat_map(|(_, group)| group.iter())
}

/// Every name and alias.
pub fn names() -> impl Iterator<Item = &'static str> {
    all().flat_map(|command| [&command.name].into_iter().chain(command.aliases).copied())
}

pub fn find(name: &str) -> Option<&'static Command> {
    all().find(|command| command.name == name || command.aliases.contains(&name))
}

/// The command with which `line` starts, and its argument. As at other prompts, a `:` may come first.
pub fn split(line: &Span) -> Option<(&'static Command, Span)> {
    let text = uncommented(line.text());
    let word = &text[..text.find(|letter: char| letter.is_whitespace() || letter == ';').unwrap_or(text.len())];
    let command = find(word.strip_prefix(':').unwrap_or(word))?;
    let rest = text[word.len()..].trim_start();
    // `? QE` is a tactic that may fail.
    if word == "?" && !rest.is_empty() {
        return None;
    }
    let start = text.len() - rest.len();
    Some((command, line.slice(start..start + rest.trim_end_matches(';').len())))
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

    pub(super) fn call(&self, shell: &mut Shell, argument: &Span) -> Reply {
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

/// An argument without the quotes that may surround it.
pub fn unquoted(argument: &Span) -> Span {
    let text = argument.text();
    let inside = |(open, close): (&str, &str)| {
        let length = text.strip_prefix(open)?.strip_suffix(close)?.len();
        Some(argument.slice(open.len()..open.len() + length))
    };
    let quotes = [("\"", "\""), ("'", "'"), ("“", "”"), ("‘", "’"), ("{`", "`}")];
    quotes.into_iter().find_map(inside).unwrap_or_else(|| argument.clone())
}

/// An argument that counts from 1 to `most`, as an index.
pub fn index(argument: &Span, most: usize, noun: &str) -> Result<usize, Error> {
    let number = argument.text().parse::<usize>().ok().filter(|number| (1..=most).contains(number));
    let missing = || argument.error(format!("there is no {noun} {}", argument.text())).help(numbering(most));
    number.map(|number| number - 1).ok_or_else(missing)
}

/// Which numbers there are.
pub fn numbering(most: usize) -> String {
    match most {
        0 => "there is none at all".to_owned(),
        1 => "there is only number 1".to_owned(),
        _ => format!("the numbers go from 1 to {most}"),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_comment_after_a_command_is_not_its_argument() {
        for (line, argument) in [
            ("undo // oops", ""),
            ("save a.tac /* one */ // two", "a.tac"),
            ("load models//m.kyx", "models//m.kyx"),
            ("load \"a // b.kyx\" // quoted", "\"a // b.kyx\""),
            ("simulate --title 'a // b' --plot", "--title 'a // b' --plot"),
            ("prove [{x'=1}]x>0 // why", "[{x'=1}]x>0"),
        ] {
            assert_eq!(super::split(&super::Span::new("input", line)).unwrap().1.text(), argument);
        }
    }

    #[test]
    fn no_command_hides_a_tactic() {
        assert_eq!(super::names().find(|name| crate::automation::TACTICS.find(name).is_some()), None);
    }
}
