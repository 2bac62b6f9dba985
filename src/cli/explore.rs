//! The commands that explore a model without proving it. Three of them take the flags of the prompt's.

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::tables;
use super::time_limit::TimeLimit;
use super::trouble::Trouble;
use crate::cancel::Cancel;
use crate::error::Error;
use crate::questions::{Answer, counterexample, discover, simulate};
use crate::render::output::{Exit, say, warn};
use crate::session::Task;

#[derive(Subcommand)]
pub enum Command {
    /// Look for a run that breaks a model, and check it exactly
    Counterexample(OnModel<counterexample::Flags>),
    /// Find the weakest condition that makes a conjecture valid, or a proved controller for a sketch
    Discover(OnModel<discover::Flags>),
    /// Run a model once, numerically, and watch its postcondition
    Simulate(OnModel<simulate::Flags>),
    /// Evaluate a model's definitions over rows of numbers
    Table(OnModel<tables::TableFlags>),
    /// Plot columns of CSV files
    Plot(tables::PlotFlags),
}

#[derive(Args)]
pub struct OnModel<F: Args> {
    /// The model (.kyx)
    #[arg(value_name = "MODEL")]
    file: PathBuf,
    /// The entry, if the file has several
    #[arg(long, value_name = "NAME")]
    entry: Option<String>,
    #[command(flatten)]
    limit: TimeLimit,
    #[command(flatten)]
    flags: F,
}

impl<F: Args> OnModel<F> {
    /// Puts a question about the entry.
    fn ask(&self, question: impl FnOnce(&F, &Task, &Cancel) -> Result<Answer, Error>) -> Result<Answer, Error> {
        let (cancel, file, entry) = (self.limit.start(), self.file.clone(), self.entry.clone());
        let no_answer = |stopped| Answer { text: format!("No answer: {stopped}.\n"), is_good: false };
        let task = match cancel.waiting_for(move || Task::of_model(&file, entry.as_deref())) {
            Ok(task) => task?,
            Err(stopped) => return Ok(no_answer(stopped)),
        };
        task.model()?;
        warn(&task.entry().name, &task.ambiguities());
        question(&self.flags, &task, &cancel).or_else(|error| cancel.check().err().map(no_answer).ok_or(error))
    }
}

impl Command {
    pub fn run(self) -> Result<Exit, Trouble> {
        let answer = match self {
            Self::Counterexample(on) => {
                on.ask(|flags, task, cancel| flags.answer(task.model()?, &task.entry().name, None, cancel))
            }
            Self::Discover(on) => on.ask(|flags, task, cancel| flags.answer(task, &task.model()?.problem, cancel)),
            Self::Simulate(on) => on.ask(|flags, task, cancel| flags.answer(task.model()?, &task.entry().name, cancel)),
            Self::Table(on) => on.ask(|flags, task, cancel| flags.answer(task.model()?, cancel)),
            Self::Plot(flags) => flags.answer(),
        }?;
        say(&answer.text)?;
        Ok(if answer.is_good { Exit::Success } else { Exit::NotProved })
    }
}
