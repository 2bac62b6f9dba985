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
mod input;
mod journal;
mod lesson;
mod proving;
mod viewing;

use std::io::IsTerminal;
use std::sync::Arc;

pub use bundle::{BUNDLE, unpack};
pub use course::{check_lesson, syllabus};
pub use lesson::bundled as lessons;

use crate::cancel::{Cancel, Stopped};
use crate::error::{Error, Span};
use crate::parse::Archive;
use crate::render::output::{self, Exit, remark, say};
use crate::render::{Ink, Style};
use crate::session::Session;
use crate::syntax::Notation;
use crate::tactic::Failure;
use activity::Activity;
use journal::Journal;

const PROMPT: &str = "bridle> ";

/// What to do before the first prompt.
pub enum Opening {
    Nothing,
    /// A command with its argument.
    Command(&'static str, String),
    /// A file, and perhaps the entry in it.
    File(String, Option<String>),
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
    session: Option<Session>,
    /// The file from which `entry` picks.
    archive: Option<Arc<Archive>>,
    /// The text of the script that `walk` or `replay` ran.
    script: Option<Span>,
    /// While resuming: the script as it was when the session read it.
    remembered: Option<String>,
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
        Self::Failed(Error::new(stopped.to_string()).help("the step that was running has changed nothing"))
    }
}

impl From<Failure> for Fault {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Mistake(error) => Self::Input(error),
            Failure::Stopped(stopped) => stopped.into(),
            other => Self::Failed(crate::session::explain(other)),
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
pub fn run(opening: &Opening, notation: Option<Notation>) -> std::io::Result<Exit> {
    let is_interactive = std::io::stdin().is_terminal() && std::io::stdout().is_terminal();
    let activity = Activity::new(is_interactive);
    let style = notation.into_iter().fold(output::style(), Style::asked_for);
    let mut shell = Shell::new(style, Journal::new(true), activity.cancel());
    shell.style.colour &= is_interactive;
    if is_interactive {
        shell.greet(opening);
    }
    let opened = activity.during(|| shell.open(opening));
    let is_bad = matches!(opened, Err(Fault::Input(_)));
    shell.flush(opened)?;
    if is_bad && shell.session.is_none() {
        return Ok(Exit::BadInput);
    }
    if is_interactive {
        let ended = editor::converse(&mut shell, &activity);
        if shell.journal.close() {
            say("The steps are not saved; `bridle --resume` brings them back.\n")?;
        }
        return ended.map(|()| Exit::Success);
    }
    input::consume(&mut shell, &activity)?;
    // A person at a terminal whose output is redirected has no other copy of the steps.
    if std::io::stdin().is_terminal() {
        shell.journal.close();
    } else {
        shell.journal.discard();
    }
    Ok(shell.worst.max(if shell.is_finished() { Exit::Success } else { Exit::NotProved }))
}

impl Shell {
    fn new(style: Style, journal: Journal, cancel: Cancel) -> Self {
        Self {
            style,
            width: None,
            session: None,
            archive: None,
            script: None,
            remembered: None,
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
        if matches!(opening, Opening::Nothing | Opening::File(..)) && !journal::abandoned().is_empty() {
            self.note("An earlier session has unsaved steps; `resume` continues it.");
        }
    }

    fn open(&mut self, opening: &Opening) -> Reply {
        match opening {
            Opening::Nothing => Ok(()),
            Opening::Command(name, argument) => self.execute(&format!("{name} {argument}")),
            Opening::File(file, entry) => proving::open(self, file, entry.as_deref()),
        }
    }

    /// Runs one command or tactic, which may cover several lines.
    fn execute(&mut self, text: &str) -> Reply {
        let line = Span::new("input", text.trim());
        if input::is_blank(line.text()) {
            return Ok(());
        }
        let is_shadowed =
            |name: &str| self.session.iter().any(|session| session.tree().tactic_names().any(|known| known == name));
        match commands::split(&line).filter(|(command, _)| !is_shadowed(command.name)) {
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
        let reply = activity.during(|| self.execute(text));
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

    fn session(&self) -> Result<&Session, Error> {
        self.session.as_ref().ok_or_else(|| self.no_problem())
    }

    fn session_mut(&mut self) -> Result<&mut Session, Error> {
        let error = self.no_problem();
        self.session.as_mut().ok_or(error)
    }

    fn no_problem(&self) -> Error {
        Error::new("there is no problem to work on yet").help(match self.archive {
            Some(_) => "`entry NUMBER` picks one from the file",
            None => "`load FILE.kyx` reads a model, `prove FORMULA` states a problem, and `learn` lists the lessons",
        })
    }

    /// Whether nothing that was begun is left to do.
    fn is_finished(&self) -> bool {
        match &self.class {
            Some(class) if class.is_active => class.is_solved,
            _ => self.session.as_ref().is_none_or(|session| session.theorem().is_some()),
        }
    }
}
