//! The commands of the prompt, each declared once. Help and completion come from here.

use super::command::Argument::{Entry, Formula, Lesson, Name, OneOf, Other, Path, Position, Topic};
use super::command::{Command, Commands};
use super::reply::Reply;
use super::shell::Shell;
use super::{course, exploring, files, help, input, loading, proving, resume, viewing};
use crate::error::Span;
use crate::parse::Tactic;

macro_rules! commands {
    ($($name:literal $(| $alias:literal)* , $usage:literal, $argument:expr, $help:literal => $run:expr;)*) => {
        &[$(Command { name: $name, aliases: &[$($alias),*], usage: $usage, argument: $argument, help: $help, run: $run }),*]
    };
}

pub static COMMANDS: Commands = Commands { groups: GROUPS };

const GROUPS: &[(&str, &[Command])] = &[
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
            "resume", "[list|NUMBER]", OneOf(&["list"]), "Continues a session that ended with unsaved steps." => |shell, argument| resume::resume(shell, argument, Shell::execute);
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
            "discover", "[FLAGS]", Formula, "Finds the condition that the goal is missing, or the guards of a sketch." => exploring::discover;
            "simulate", "[FLAGS]", Formula, "Runs the model. `simulate --help` lists the flags." => exploring::simulate;
        },
    ),
    (
        "Learning",
        commands! {
            "learn", "[LESSON [EXERCISE]]", Lesson, "Lists the lessons, or starts one." => course::learn;
            "exercise", "[NUMBER]", Other, "Starts the exercise afresh, or goes to another." => course::exercise;
            "answer", "TEXT", Formula, "Answers an exercise that asks for a formula, a term or values." => course::answer;
            "solution", "", Other, "Shows the exercise's solution." => |shell, _| course::solution(&COMMANDS, shell);
        },
    ),
    (
        "The prompt",
        commands! {
            "help" | "?", "[TOPIC]", Topic, "Explains a command or a tactic. `help tactics` lists the tactics." => |shell, topic| help::help(&COMMANDS, shell, topic);
            "history", "", Other, "Lists what was entered in this session." => viewing::history;
            "set", "SETTING", OneOf(&["unicode", "ascii", "width", "conventions"]), "Chooses `unicode` or `ascii` output, a `width`, or another prover's `conventions`." => viewing::set;
            "quit" | "exit", "", Other, "Leaves." => |shell, _| {
                shell.has_quit = true;
                Ok(())
            };
        },
    ),
];

impl Shell {
    /// Runs one command or tactic, which may cover several lines.
    pub fn execute(&mut self, text: &str) -> Reply {
        let line = Span::new("input", text.trim());
        if input::is_blank(line.text()) {
            return Ok(());
        }
        // A named tactic hides the command of that name only where the line is a tactic, so `save FILE` always works.
        let word = line.text().split(|letter: char| !letter.is_alphanumeric()).next().unwrap_or_default();
        match COMMANDS.split(&line).filter(|_| !self.has_tactic(word) || Tactic::parse(&line).is_err()) {
            Some((command, argument)) => command.call(self, &argument),
            None => proving::tactic(&COMMANDS, self, &line),
        }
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
            assert_eq!(super::COMMANDS.split(&super::Span::new("input", line)).unwrap().1.text(), argument);
        }
    }

    #[test]
    fn no_command_hides_a_tactic() {
        assert_eq!(super::COMMANDS.names().find(|name| crate::automation::TACTICS.find(name).is_some()), None);
    }
}
