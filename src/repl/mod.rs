//! The prompt. A terminal and a pipe feed the same [`Shell`], and see the same text.

mod activity;
mod answers;
mod bundle;
mod commands;
mod complete;
mod course;
mod editor;
pub mod exploring;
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
mod resume;
#[cfg(test)]
mod sweep;
mod viewing;

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::Arc;

pub use bundle::{BUNDLE, unpack};
pub use course::{check_lesson, syllabus};
pub use lesson::bundled as lessons;

use crate::cancel::{Cancel, Stopped};
use crate::error::{Error, Span};
use crate::fault::contained;
use crate::parse::{Archive, Tactic};
use crate::render::output::{self, Exit, remark, say};
use crate::render::{Ink, Style};
use crate::session::{Session, Settings, explain};
use crate::syntax::Notation;
use crate::tactic::{Conventions, Failure};
use activity::Activity;
use journal::{Journal, Start};

const PROMPT: &str = "bridle> ";

/// What to do before the first prompt.
pub enum Opening {
    Nothing,
    Resume,
    /// A lesson, and perhaps the number of an exercise in it.
    Lesson(String, Option<usize>),
    /// A file, and perhaps the entry in it.
    File(PathBuf, Option<String>),
}

/// Why a line had no effect.
enum Fault {
    /// It makes no sense.
    Input(Error),
    /// It makes sense, and does not work here.
    Failed(Error),
}

type Reply = Result<(), Fault>;

struct Shell {
    style: Style,
    /// The width that `set width` chose.
    width: Option<usize>,
    /// Those that `set conventions` chose, for the problems and scripts that follow.
    conventions: Option<&'static Conventions>,
    session: Option<Session>,
    /// The file from which `entry` picks.
    archive: Option<Arc<Archive>>,
    /// While resuming, until its script has been run: how the proof began.
    resuming: Option<Start>,
    class: Option<course::Class>,
    journal: Journal,
    history: Vec<String>,
    cancel: Cancel,
    /// What the line being run has to say.
    out: String,
    /// The worst that has happened, for the exit status of a piped session.
    worst: Exit,
    has_quit: bool,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Input(error)
    }
}

impl From<Stopped> for Fault {
    fn from(stopped: Stopped) -> Self {
        Self::Failed(Error::from(stopped).help("the step that was running has changed nothing"))
    }
}

impl From<Failure> for Fault {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Mistake(error) => Self::Input(error),
            Failure::Stopped(stopped) => stopped.into(),
            other => Self::Failed(explain(other)),
        }
    }
}

impl Fault {
    fn into_error(self) -> Error {
        let (Self::Input(error) | Self::Failed(error)) = self;
        error
    }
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
    shell.conventions = conventions;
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

fn settings() -> Settings<'static> {
    Settings { print: &output::print_goal, ..Settings::default() }
}

impl Shell {
    fn new(style: Style, journal: Journal, cancel: Cancel) -> Self {
        Self {
            style,
            width: None,
            conventions: None,
            session: None,
            archive: None,
            resuming: None,
            class: None,
            journal,
            history: vec![],
            cancel,
            out: String::new(),
            worst: Exit::Success,
            has_quit: false,
        }
    }

    /// A shell that writes neither a journal nor progress, and that nothing interrupts.
    fn detached() -> Self {
        Self::new(Style::detect(false), Journal::new(false), Cancel::default())
    }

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

    /// Runs one command or tactic, which may cover several lines.
    fn execute(&mut self, text: &str) -> Reply {
        let line = Span::new("input", text.trim());
        if input::is_blank(line.text()) {
            return Ok(());
        }
        // A named tactic hides the command of that name only where the line is a tactic, so `save FILE` always works.
        let word = line.text().split(|letter: char| !letter.is_alphanumeric()).next().unwrap_or_default();
        match commands::split(&line).filter(|_| !self.has_tactic(word) || Tactic::parse(&line).is_err()) {
            Some((command, argument)) => command.call(self, &argument),
            None => proving::tactic(self, &line),
        }
    }

    /// Runs what the user entered, and shows what came of it.
    fn respond(&mut self, text: &str, activity: &Activity) -> std::io::Result<()> {
        self.style.width = self.width.unwrap_or_else(|| output::style().width);
        if !input::is_blank(text) {
            self.history.push(text.trim().to_owned());
        }
        let reply = activity.during(|| contained(|| self.execute(text))?);
        self.flush(reply)
    }

    fn flush(&mut self, reply: Reply) -> std::io::Result<()> {
        say(&std::mem::take(&mut self.out))?;
        let style = Style { colour: self.style.colour && std::io::stderr().is_terminal(), ..self.style };
        if let Some(warning) = self.journal.take_warning() {
            remark(&warning);
        }
        if let Err(fault) = reply {
            self.worst =
                self.worst.max(if matches!(fault, Fault::Input(_)) { Exit::BadInput } else { Exit::NotProved });
            remark(&style.error(&fault.into_error()));
        }
        Ok(())
    }

    /// Says a paragraph.
    fn note(&mut self, text: &str) {
        self.out += &self.style.prose(text, 0);
        self.out.push('\n');
    }

    fn warn(&mut self, warnings: &[String]) {
        warnings.iter().for_each(|warning| self.note(&format!("warning: {warning}")));
    }

    fn session(&self) -> Result<&Session, Error> {
        self.session.as_ref().ok_or_else(|| self.no_problem())
    }

    fn session_mut(&mut self) -> Result<&mut Session, Error> {
        let error = self.no_problem();
        self.session.as_mut().ok_or(error)
    }

    /// Whether the user has given a tactic this name.
    fn has_tactic(&self, name: &str) -> bool {
        self.session.iter().any(|session| session.tree().tactic_names().any(|known| known == name))
    }

    fn no_problem(&self) -> Error {
        Error::new("there is no problem to work on yet").help(match self.archive {
            Some(_) => "`entry NUMBER` picks one from the file",
            None => "`load FILE.kyx` reads a model, `prove FORMULA` states a problem, and `learn` lists the lessons",
        })
    }

    /// Whether nothing that was begun is left to do.
    fn is_finished(&self) -> bool {
        match course::active(self) {
            Some(class) => class.is_solved,
            None => self.session.as_ref().is_none_or(|session| session.theorem().is_some()),
        }
    }
}
