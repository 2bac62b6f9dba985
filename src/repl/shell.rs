//! The state of the prompt, on which every command works.

use std::io::IsTerminal;
use std::sync::Arc;

use super::class::Class;
use super::journal::{Journal, Start};
use super::reply::{Fault, Reply};
use crate::cancel::Cancel;
use crate::error::Error;
use crate::parse::Archive;
use crate::render::Style;
use crate::render::output::{self, Exit, remark, say};
use crate::session::{Doing, Session, Settings};
use crate::tactic::Conventions;

pub const PROMPT: &str = "bridle> ";

pub struct Shell {
    pub style: Style,
    /// The width that `set width` chose.
    pub width: Option<usize>,
    /// Those that `set conventions` chose, for the problems and scripts that follow.
    pub conventions: Option<&'static Conventions>,
    pub session: Option<Session>,
    /// The file from which `entry` picks.
    pub archive: Option<Arc<Archive>>,
    /// While resuming, until its script has been run: how the proof began.
    pub resuming: Option<Start>,
    pub class: Option<Class>,
    pub journal: Journal,
    pub history: Vec<String>,
    pub cancel: Cancel,
    pub doing: Doing,
    /// What the line being run has to say.
    pub out: String,
    /// The worst that has happened, for the exit status of a piped session.
    pub worst: Exit,
    pub has_quit: bool,
}

pub fn settings() -> Settings<'static> {
    Settings { print: &output::print_goal, ..Settings::default() }
}

impl Shell {
    pub fn new(style: Style, journal: Journal, cancel: Cancel) -> Self {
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
            doing: Doing::default(),
            out: String::new(),
            worst: Exit::Success,
            has_quit: false,
        }
    }

    /// A shell that writes neither a journal nor progress, and that nothing interrupts.
    pub fn detached() -> Self {
        Self::new(Style::detect(false), Journal::new(false), Cancel::default())
    }

    /// Leaves the problem at hand for another, or for none.
    pub fn begin(&mut self, mut session: Option<Session>, mut start: Start) {
        if let (Some(conventions), Some(session)) = (self.conventions, &mut session) {
            session.start_under(conventions);
            start.inputs.retain(|input| !input.starts_with("set conventions"));
            start.inputs.insert(start.inputs.len().min(1), format!("set conventions {}", conventions.name));
        }
        let is_given_up = |old: &Session| {
            old.tree().steps() > 0 && session.as_ref().is_none_or(|new| new.model().problem != old.model().problem)
        };
        if self.session.as_ref().is_some_and(is_given_up) && !self.is_finished() {
            self.worst = self.worst.max(Exit::NotProved);
        }
        if self.active_class().is_some_and(|class| class.is_solved) {
            self.journal.mark_saved();
        }
        if self.journal.close() {
            self.note("The proof before has unsaved steps; `resume` brings it back.");
        }
        self.class.iter_mut().for_each(|class| class.is_active = false);
        self.journal.open(session.as_ref().map_or("", |session| &session.task().entry().name), start);
        self.warn(&session.as_ref().map(|session| session.task().ambiguities()).unwrap_or_default());
        self.session = session;
    }

    pub fn flush(&mut self, reply: Reply) -> std::io::Result<()> {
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
    pub fn note(&mut self, text: &str) {
        self.out += &self.style.prose(text, 0);
        self.out.push('\n');
    }

    pub fn warn(&mut self, warnings: &[String]) {
        warnings.iter().for_each(|warning| self.note(&format!("warning: {warning}")));
    }

    pub fn session(&self) -> Result<&Session, Error> {
        self.session.as_ref().ok_or_else(|| self.no_problem())
    }

    pub fn session_mut(&mut self) -> Result<&mut Session, Error> {
        let error = self.no_problem();
        self.session.as_mut().ok_or(error)
    }

    /// Whether the user has given a tactic this name.
    pub fn has_tactic(&self, name: &str) -> bool {
        self.session.iter().any(|session| session.tree().tactic_names().any(|known| known == name))
    }

    fn no_problem(&self) -> Error {
        Error::new("there is no problem to work on yet").help(match self.archive {
            Some(_) => "`entry NUMBER` picks one from the file",
            None => "`load FILE.kyx` reads a model, `prove FORMULA` states a problem, and `learn` lists the lessons",
        })
    }

    /// The lesson, while the problem at hand is its exercise.
    pub fn active_class(&self) -> Option<&Class> {
        self.class.as_ref().filter(|class| class.is_active)
    }

    /// Whether nothing that was begun is left to do.
    pub fn is_finished(&self) -> bool {
        match self.active_class() {
            Some(class) => class.is_solved,
            None => self.session.as_ref().is_none_or(|session| session.theorem().is_some()),
        }
    }
}
