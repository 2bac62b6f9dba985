//! Judging a submission. Only its tactic is taken from it; the problem is always the lecturer's.

use std::path::Path;
use std::sync::Arc;

use super::{Ending, Settings, Task, attempt};
use crate::cancel::Cancel;
use crate::error::Error;
use crate::parse::{Archive, Entry, Model, ScriptFile, read_file};

pub struct Assignment {
    task: Task,
    model: Model,
    hints: bool,
}

#[derive(Clone, Copy)]
pub enum Verdict {
    Proved,
    Open,
    /// It is about another problem, or other definitions.
    Changed,
    Timeout,
    Error,
}

pub struct Grade {
    pub verdict: Verdict,
    pub steps: usize,
    pub note: String,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        ["proved", "open", "changed", "timeout", "error"][self as usize]
    }

    fn because(self, note: impl Into<String>) -> Grade {
        Grade { verdict: self, steps: 0, note: note.into() }
    }

    fn at(self, error: &Error) -> Grade {
        self.because(error.span().map_or_else(|| error.to_string(), |span| format!("line {}: {error}", span.line())))
    }
}

impl Assignment {
    pub fn new(mut archive: Archive, entry: Option<&str>, hints: bool) -> Result<Self, Error> {
        let index = archive.find(entry)?;
        let model = archive.entries[index].model.clone()?;
        if model.has_blank() {
            return Err(archive.entries[index]
                .span
                .error("this exercise has a blank, so it states no problem to grade against"));
        }
        // Otherwise `useLemma` could hand in the lecturer's own solution, from this entry or from a copy of it.
        let is_same =
            |entry: &&mut Entry| entry.model.as_ref().is_ok_and(|other| other.problem.same_as(&model.problem));
        archive.entries.iter_mut().filter(is_same).for_each(|entry| entry.scripts.clear());
        Ok(Self { task: Task::of_entry(&Arc::new(archive), index), model, hints })
    }

    pub fn grade(&self, file: &Path, cancel: &Cancel) -> Grade {
        let task = match self.task_of(file) {
            Ok(Some(task)) => task,
            Ok(None) => return Verdict::Changed.because("its problem or a definition differs from the assignment's"),
            Err(error) => return Verdict::Error.at(&error),
        };
        match attempt(&task, Settings { hints: self.hints, ..Settings::default() }, cancel).ending {
            Ending::Proved(derivation) => {
                let lemmas: Vec<_> =
                    derivation.proof().basis().lemmas.iter().map(|name| format!("\"{name}\"")).collect();
                let note = if lemmas.is_empty() { String::new() } else { format!("uses {}", lemmas.join(", ")) };
                Grade { verdict: Verdict::Proved, steps: derivation.proof().steps(), note }
            }
            Ending::Open(derivation) => {
                let note = format!("goals left open: {}", derivation.goals().len());
                Grade { verdict: Verdict::Open, steps: derivation.proof().steps(), note }
            }
            Ending::Stuck(error, _) => Verdict::Open.at(&error),
            Ending::Faulty(error) => Verdict::Error.at(&error),
            Ending::Stopped(stopped) => Verdict::Timeout.because(stopped.to_string()),
        }
    }

    /// The lecturer's problem with the submission's tactics. `None` if the submission says that it proves something else.
    fn task_of(&self, file: &Path) -> Result<Option<Task>, Error> {
        if !file.is_file() {
            return Err(Error::new("this is not an ordinary file"));
        }
        let mut task = self.task.clone().at(file);
        // Formulas are equal only if the definitions in them have equal bodies.
        let is_same = |entry: &Entry| entry.model.as_ref().is_ok_and(|model| model.problem == self.model.problem);
        if file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("kyx")) {
            let archive = Archive::read(file)?;
            let Some(entry) =
                archive.entries.iter().filter(|entry| is_same(entry)).min_by_key(|entry| entry.scripts.is_empty())
            else {
                archive.entries.iter().try_for_each(|entry| entry.model.clone().map(drop))?;
                return if archive.entries.is_empty() {
                    Err(Error::new("it holds only definitions"))
                } else {
                    Ok(None)
                };
            };
            if entry.scripts.is_empty() {
                return Err(Error::new("it has no `Tactic` block"));
            }
            task.scripts.clone_from(&entry.scripts);
            return Ok(Some(task));
        }
        let tactic = ScriptFile::parse(&read_file(file)?)?.tactic;
        // Its `model` line usually leads to a file on the student's machine, and then says nothing.
        let is_other = Task::of_script(file).is_ok_and(|own| !is_same(own.entry()));
        Ok((!is_other).then(|| task.with_tactic(tactic)))
    }
}
