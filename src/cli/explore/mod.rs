//! The commands that explore a model without proving it. Three of them also work at the prompt, with the same flags.

mod counterexample;
mod discover;
mod picture;
mod simulate;
mod tables;

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::output::{Exit, TimeLimit, Trouble, say};
use crate::cancel::Cancel;
use crate::error::{Error, Span};
use crate::parse::{Archive, Model};
use crate::syntax::{Sequent, Var, VarSet};

#[derive(Subcommand)]
pub enum Command {
    /// Look for a run that breaks a model, and check it exactly
    Counterexample(OnModel<counterexample::Flags>),
    /// Find the weakest condition that makes a conjecture valid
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

/// What a command prints, and whether that is good news.
pub struct Answer {
    text: String,
    is_good: bool,
}

impl<F: Args> OnModel<F> {
    /// Puts a question about the model and its name.
    fn ask(&self, question: impl FnOnce(&F, &Model, &str, &Cancel) -> Result<Answer, Error>) -> Result<Answer, Error> {
        let archive = Archive::read(&self.file)?;
        let entry = &archive.entries[archive.find(self.entry.as_deref())?];
        let (model, cancel) = (entry.model.clone()?, self.limit.start());
        if model.has_blank() {
            return Err(entry.span.error("this exercise still has blanks to fill in"));
        }
        question(&self.flags, &model, &entry.name, &cancel).or_else(|error| match cancel.check() {
            Ok(()) => Err(error),
            Err(stopped) => Ok(Answer { text: format!("No answer: {stopped}.\n"), is_good: false }),
        })
    }
}

impl Command {
    pub fn run(self) -> Result<Exit, Trouble> {
        let answer = match self {
            Self::Counterexample(on) => on.ask(|flags, model, name, cancel| flags.answer(model, name, None, cancel)),
            Self::Discover(on) => on.ask(|flags, model, _, cancel| flags.answer(model, &model.problem, cancel)),
            Self::Simulate(on) => on.ask(simulate::Flags::answer),
            Self::Table(on) => on.ask(|flags, model, _, cancel| flags.answer(model, cancel)),
            Self::Plot(flags) => flags.answer(),
        }?;
        say(&answer.text)?;
        Ok(if answer.is_good { Exit::Success } else { Exit::NotProved })
    }
}

/// The variable or constant among `known` that `name` names.
fn variable(known: &VarSet, name: &Span) -> Result<Var, Error> {
    let wanted = name.text().trim();
    known.iter().find(|var| var.to_string() == wanted).cloned().ok_or_else(|| {
        let names = known.iter().filter(|var| !var.is_primed()).map(Var::name);
        name.error(format!("there is no variable or open constant `{wanted}` here"))
            .help(format!("there are {}", names.clone().collect::<Vec<_>>().join(", ")))
            .suggest(wanted, names.filter(|name| name.len() > 1))
    })
}

/// Reads the `arguments` of the prompt's command `name` as a shell would, and answers it.
fn at_prompt<F: Args>(
    name: &'static str,
    arguments: &str,
    answer: impl FnOnce(F) -> Result<Answer, Error>,
) -> Result<String, Error> {
    let words = shlex::split(arguments)
        .ok_or_else(|| Error::new("a quote is not closed").help("put text with a prime in double quotes"))?;
    let command = F::augment_args(clap::Command::new(name).no_binary_name(true));
    match command.try_get_matches_from(words).and_then(|matches| F::from_arg_matches(&matches)) {
        Ok(flags) => Ok(answer(flags)?.text),
        Err(fault) if !fault.use_stderr() => Ok(fault.to_string()),
        Err(fault) => {
            let text = fault.to_string();
            let message = text.lines().next().unwrap_or_default().trim_start_matches("error: ");
            Err(Error::new(message).help(format!("`{name} --help` lists the flags")))
        }
    }
}

/// `counterexample` at the prompt: to the problem, or else to the current `goal`.
pub fn counterexample(
    model: &Model,
    goal: Option<&Sequent>,
    arguments: &str,
    cancel: &Cancel,
) -> Result<String, Error> {
    at_prompt("counterexample", arguments, |flags: counterexample::Flags| {
        flags.answer(model, "Counterexample", goal, cancel)
    })
}

/// `discover` at the prompt: on the current `goal`, or else on the problem.
pub fn discover(model: &Model, goal: Option<&Sequent>, arguments: &str, cancel: &Cancel) -> Result<String, Error> {
    let conjecture = goal.map_or_else(|| model.problem.clone(), Sequent::formula);
    at_prompt("discover", arguments, |flags: discover::Flags| flags.answer(model, &conjecture, cancel))
}

/// `simulate` at the prompt.
pub fn simulate(model: &Model, arguments: &str, cancel: &Cancel) -> Result<String, Error> {
    at_prompt("simulate", arguments, |flags: simulate::Flags| flags.answer(model, "Simulation", cancel))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::{formula, sequent};

    fn model(problem: &str) -> Model {
        Model { scope: std::sync::Arc::default(), problem: formula(problem) }
    }

    #[test]
    fn a_false_goal_is_told_from_a_false_problem() {
        let (goal, cancel) = (sequent("x>=-1 ==> [x:=2*x;]x>=-1"), Cancel::default());
        let answer = |problem| counterexample(&model(problem), Some(&goal), "", &cancel).unwrap();
        assert!(answer("x>=0 -> [x:=2*x;]x>=-1").starts_with("This goal is false"));
        assert!(answer("x>=-1 -> [{x:=2*x;}*]x>=-1").starts_with("The problem itself is false"));
    }

    #[test]
    fn flags_are_read_as_in_a_shell() {
        let answer = |arguments| simulate(&model("[{x'=v}]true"), arguments, &Cancel::default());
        assert!(answer("--set 'x=1, v=2' --time 3 --csv -").unwrap().ends_with("\n3,7\n"));
        assert!(answer("--help").unwrap().contains("--seed"));
        assert!(answer("--set 'x=1").is_err() && answer("--bogus").is_err());
    }
}
