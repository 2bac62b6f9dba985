//! The prompt. A terminal and a pipe feed the same [`Shell`], and see the same text.

mod activity;
mod answers;
mod argument;
mod bundle;
mod class;
mod command;
mod commands;
mod complete;
mod course;
mod editor;
mod exploring;
mod files;
mod help;
mod home;
mod input;
mod journal;
mod lesson;
mod loading;
mod pipe;
mod plain_terminal;
mod progress;
mod proving;
mod rehearsal;
mod reply;
mod respond;
mod resume;
mod shell;
mod standing;
#[cfg(test)]
mod sweep;
mod teacher;
mod viewing;

use std::io::IsTerminal;
use std::path::PathBuf;

pub use course::syllabus;
pub use lesson::bundled as lessons;
pub use rehearsal::check_lesson;

use self::activity::Activity;
use self::journal::Journal;
use self::reply::{Fault, Reply};
use self::shell::Shell;
use crate::fault::contained;
use crate::render::output::{self, Exit, remark};
use crate::render::{Ink, Style};
use crate::syntax::Notation;
use crate::tactic::Conventions;

/// What to do before the first prompt.
pub enum Opening {
    Nothing,
    Resume,
    /// A lesson, and perhaps the number of an exercise in it.
    Lesson(String, Option<usize>),
    /// A file, and perhaps the entry in it.
    File(PathBuf, Option<String>),
}

/// Runs a session on standard input.
pub fn run(
    opening: &Opening,
    notation: Option<Notation>,
    conventions: Option<&'static Conventions>,
) -> std::io::Result<Exit> {
    let is_interactive = std::io::stdin().is_terminal() && std::io::stdout().is_terminal();
    let activity = Activity::new(is_interactive);
    let style = notation.into_iter().fold(output::style(), Style::asked_for);
    let mut shell = Shell::new(style, Journal::new(true), activity.cancel());
    (shell.conventions, shell.doing) = (conventions, activity.doing.clone());
    shell.style.colour &= is_interactive;
    if is_interactive {
        shell.greet(opening);
    }
    let opened = activity.during(|| contained(|| shell.open(opening))?);
    let is_bad = matches!(opened, Err(Fault::Input(_)));
    shell.flush(opened)?;
    if is_bad && shell.session.is_none() {
        return Ok(Exit::BadInput);
    }
    let ended =
        if is_interactive { editor::converse(&mut shell, &activity) } else { pipe::consume(&mut shell, &activity) };
    let exit = match is_interactive {
        true => Exit::Success,
        false if shell.is_finished() => shell.worst,
        false => shell.worst.max(Exit::NotProved),
    };
    if !std::io::stdin().is_terminal() {
        shell.journal.end_piped();
    } else if shell.journal.end_typed() {
        remark("The steps are not saved; `bridle --resume` brings them back.\n");
    }
    ended.map(|()| exit)
}

impl Shell {
    fn greet(&mut self, opening: &Opening) {
        let name = self.style.paint(Ink::Strong, concat!("Bridle ", env!("CARGO_PKG_VERSION")));
        self.out += &format!("{name}\n");
        self.note("`help` lists the commands, `learn` the lessons. Tab completes; Ctrl-D leaves.");
        if matches!(opening, Opening::Nothing | Opening::File(..)) && journal::abandoned().next().is_some() {
            self.note("An earlier session has unsaved steps; `resume` continues it.");
        }
    }

    fn open(&mut self, opening: &Opening) -> Reply {
        match opening {
            Opening::Nothing => Ok(()),
            Opening::Resume => self.execute("resume"),
            Opening::Lesson(name, number) => course::take_lesson(self, name, *number),
            Opening::File(file, entry) => loading::open(self, file, entry.as_deref()),
        }
    }
}
