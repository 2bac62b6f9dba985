//! `bridle learn`: listing, taking and checking lessons.

use super::prompt::Appearance;
use super::trouble::Trouble;
use crate::render::output::{Exit, complain, say, style};
use crate::repl::{self, Opening};

#[derive(clap::Args)]
pub struct Learn {
    /// A lesson's number or name, a lesson file, or `next` for the first unfinished one
    lesson: Option<String>,
    /// The exercise to start at [default: the first unsolved one]
    #[arg(conflicts_with = "check")]
    exercise: Option<usize>,
    /// Check that the lesson's solutions work and its wrong answers do not; without a lesson, check all
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    appearance: Appearance,
}

impl Learn {
    pub fn run(self) -> Result<Exit, Trouble> {
        if self.check {
            let names = self
                .lesson
                .as_deref()
                .map_or_else(|| repl::lessons().map(|(name, _)| name).collect(), |name| vec![name]);
            let mut exit = Exit::Success;
            for name in names {
                match repl::check_lesson(name) {
                    Ok(summary) => say(&summary)?,
                    Err(error) => exit = complain(&error),
                }
            }
            return Ok(exit);
        }
        let Some(lesson) = self.lesson else {
            say(&repl::syllabus(style(), "bridle learn")?)?;
            return Ok(Exit::Success);
        };
        Ok(repl::run(&Opening::Lesson(lesson, self.exercise), self.appearance.notation(), None)?)
    }
}
