//! `bridle export`: a proof as a web page, as LaTeX or as a graph.

use std::path::{Path, PathBuf};

use super::conventions::ConventionsFlag;
use super::prompt::refuse_entry_of_script;
use super::time_limit::TimeLimit;
use super::trouble::Trouble;
use crate::cancel::Cancel;
use crate::error::{Error, Span};
use crate::parse::read_file;
use crate::render::output::{Exit, complain, remark, say, warn};
use crate::render::{Document, Format};
use crate::session::{IfExists, Session, Settings, Task, explain, is_model, write_file};
use crate::tactic::Failure;

#[derive(clap::Args)]
pub struct Export {
    /// A script (.tac), or a model (.kyx) to prove with its own tactic or with `auto`
    file: PathBuf,
    /// Write this file in place of standard output. Its ending tells the format
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format, if no ending tells it [default: html]
    #[arg(long, value_enum)]
    format: Option<FormatName>,
    /// The entry of the model
    #[arg(long, value_name = "NAME")]
    entry: Option<String>,
    /// Show the steps that `auto`, `unfold` and named tactics took
    #[arg(long)]
    expand: bool,
    /// Replace the output file if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    limit: TimeLimit,
    #[command(flatten)]
    conventions: ConventionsFlag,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormatName {
    /// One self-contained web page
    Html,
    /// A LaTeX document
    #[value(alias = "tex")]
    Latex,
    /// The proof graph as a picture
    Svg,
    /// The proof graph for Graphviz
    Dot,
}

impl From<FormatName> for Format {
    fn from(name: FormatName) -> Self {
        match name {
            FormatName::Html => Self::Html,
            FormatName::Latex => Self::Latex,
            FormatName::Svg => Self::Svg,
            FormatName::Dot => Self::Dot,
        }
    }
}

impl Export {
    pub fn run(self) -> Result<Exit, Trouble> {
        refuse_entry_of_script(&self.file, self.entry.as_deref())?;
        let format = self
            .format
            .map(Format::from)
            .map_or_else(|| self.output.as_deref().map_or(Ok(Format::Html), Format::of), Ok)?;
        let (cancel, file, entry) = (self.limit.start(), self.file.clone(), self.entry.clone());
        let (task, script) = match cancel.waiting_for(move || read(&file, entry.as_deref())) {
            Ok(read) => read?,
            Err(stopped) => {
                remark(&format!("Nothing is exported: {stopped} while the file was read.\n"));
                return Ok(Exit::NotProved);
            }
        };
        let task = self.conventions.apply(task);
        let (session, ran) = prove(&task, script.as_ref(), &cancel)?;
        match ran {
            Err(Failure::Mistake(error)) => return Err(error.into()),
            Err(failure) => _ = complain(&explain(failure)),
            Ok(()) => {}
        }
        let document = Document::of(&session, script.as_ref().map(|script| script.text()), self.expand);
        let text = document.write(format);
        match &self.output {
            Some(path) if self.force => write_file(path, text.as_bytes(), IfExists::Replace)?,
            Some(path) => write_file(path, text.as_bytes(), IfExists::Refuse("`--force` replaces it"))?,
            None => say(&text)?,
        }
        warn(&task.entry().name, document.warnings());
        if session.theorem().is_some() {
            return Ok(Exit::Success);
        }
        remark("The proof is not finished; its open goals are marked.\n");
        Ok(Exit::NotProved)
    }
}

/// The task in a model or a script, and the script's text.
fn read(file: &Path, entry: Option<&str>) -> Result<(Task, Option<Span>), Error> {
    if is_model(file) {
        return Ok((Task::of_model(file, entry)?, None));
    }
    let text = read_file(file)?;
    Ok((Task::of_script_text(&text, file)?, Some(text)))
}

/// The first of the task's scripts that proves it, or else the first, as far as it gets.
fn prove(task: &Task, text: Option<&Span>, cancel: &Cancel) -> Result<(Session, Result<(), Failure>), Error> {
    let mut first = None;
    for (script, share) in task.turns(cancel) {
        let mut session = Session::new(task.clone())?;
        text.iter().for_each(|text| session.read_comments(text));
        let tactic = script.tactic.clone().map_err(Failure::from);
        let ran = tactic.and_then(|tactic| session.queue(&tactic, None, Settings::default(), &share));
        session.redo(usize::MAX);
        if session.theorem().is_some() {
            return Ok((session, ran));
        }
        first.get_or_insert((session, ran));
    }
    first.ok_or_else(|| Error::new("there is no tactic to run"))
}
