//! `bridle learn` and `bridle examples`: the lessons, models and proofs inside the binary.

use std::path::PathBuf;

use super::prompt::Appearance;
use super::trouble::Trouble;
use crate::render::counted;
use crate::render::output::{Exit, complain, remark, say, style};
use crate::repl::{self, BUNDLE, Opening};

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

#[derive(clap::Args)]
pub struct Examples {
    /// Where to write models/, tactics/ and repl-scripts/. Without it, the files are listed
    folder: Option<PathBuf>,
    /// Replace files that exist with other contents
    #[arg(long, requires = "folder")]
    force: bool,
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
        let exercise = self.exercise.map(|number| format!(" {number}")).unwrap_or_default();
        Ok(repl::run(&Opening::Command("learn", format!("\"{lesson}\"{exercise}")), self.appearance.notation())?)
    }
}

impl Examples {
    pub fn run(self) -> Result<Exit, Trouble> {
        let Some(folder) = self.folder else {
            say(&BUNDLE.iter().map(|(name, _)| format!("{name}\n")).collect::<String>())?;
            return Ok(Exit::Success);
        };
        let kept = repl::unpack(&folder, self.force)?;
        kept.iter().for_each(|path| {
            remark(&format!("kept your `{}`, which differs; `--force` replaces it\n", path.display()))
        });
        let (count, script) = (counted(BUNDLE.len() - kept.len(), "file"), folder.join("tactics").join("safety.tac"));
        say(&format!("{count} in `{}`. Try `bridle replay {}`.\n", folder.display(), script.display()))?;
        Ok(Exit::Success)
    }
}
