//! Judging a submission. Only its tactic is taken from it; the problem is always the lecturer's.
//!
//! Naming someone else's proof, as a lemma or by a link, earns nothing.

use std::path::{Path, PathBuf};

use super::paths::{is_model, real};
use super::{Ending, Settings, Task, attempt};
use crate::cancel::Cancel;
use crate::certificate::Basis;
use crate::error::Error;
use crate::parse::{Archive, Entry, ScriptFile, read_file};
use crate::syntax::Formula;

pub struct Assignment {
    task: Task,
    problem: Formula,
    hints: bool,
    /// The files and folders whose lemmas everyone may use.
    given: Vec<PathBuf>,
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
    /// Submissions may use the other entries of the task's archive as lemmas, and the scripts at the paths `lemmas`.
    pub fn new(task: Task, hints: bool, lemmas: &[PathBuf]) -> Result<Self, Error> {
        let problem = task.model()?.problem.clone();
        let found = |path: &PathBuf| {
            path.canonicalize().map_err(|cause| Error::new(format!("cannot read `{}`: {cause}", path.display())))
        };
        let given = lemmas.iter().chain([&task.archive.path]).map(found).collect::<Result<_, _>>()?;
        Ok(Self { task, problem, hints, given })
    }

    /// `file` lies in `folder`, or is it. Each folder directly in there belongs to one student.
    pub fn grade(&self, folder: &Path, file: &Path, cancel: &Cancel) -> Grade {
        let own =
            real(folder).join(file.strip_prefix(folder).ok().and_then(|way| way.iter().next()).unwrap_or_default());
        if !real(file).starts_with(&own) {
            return Verdict::Error.because("this is a link that leads out of the submission");
        }
        let objection = &|lemma: &Task| self.objection(lemma, &own);
        let task = match self.task_of(file) {
            Ok(Some(task)) => task,
            Ok(None) => return Verdict::Changed.because("its problem or a definition differs from the assignment's"),
            Err(error) => return Verdict::Error.at(&error),
        };
        match attempt(&task, Settings { hints: self.hints, objection, ..Settings::default() }, cancel).ending {
            Ending::Proved(derivation) => {
                let lemmas: Vec<_> =
                    Basis::of(derivation.proof()).lemmas.iter().map(|name| format!("\"{name}\"")).collect();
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

    /// Why the student whose files are at `own` may not use `lemma`.
    fn objection(&self, lemma: &Task, own: &Path) -> Option<&'static str> {
        if lemma.model().is_ok_and(|model| model.problem.same_as(&self.problem)) {
            return Some("is the problem itself");
        }
        let file = real(&lemma.origin);
        let is_allowed = file.starts_with(own) || self.given.iter().any(|given| file.starts_with(given));
        (!is_allowed).then_some("is not in the submission's own folder, nor under `--lemmas`")
    }

    /// The lecturer's problem with the submission's tactics. `None` if the submission says that it proves something else.
    fn task_of(&self, file: &Path) -> Result<Option<Task>, Error> {
        if !file.is_file() {
            return Err(Error::new("this is not an ordinary file"));
        }
        let mut task = self.task.clone().at(file);
        // Formulas are equal only if the definitions in them have equal bodies.
        let is_same = |entry: &Entry| entry.model.as_ref().is_ok_and(|model| model.problem == self.problem);
        if is_model(file) {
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
            (task.scripts, task.conventions) = (entry.scripts.clone(), None);
            return Ok(Some(task));
        }
        let text = read_file(file)?;
        let tactic = ScriptFile::parse(&text)?.tactic;
        // Its `model` line usually leads to a file on the student's machine, and then says nothing.
        let is_other = Task::of_script_text(&text, file).is_ok_and(|own| !is_same(own.entry()));
        Ok((!is_other).then(|| task.with_tactic(tactic)))
    }
}
