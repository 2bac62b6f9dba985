//! `bridle [FILE]`: the arguments that start the prompt.

use std::path::{Path, PathBuf};

use super::conventions::ConventionsFlag;
use super::trouble::Trouble;
use crate::error::Error;
use crate::render::output::Exit;
use crate::repl::{self, Opening};
use crate::session::is_script;
use crate::syntax::Notation;

#[derive(clap::Args)]
pub struct Prompt {
    /// A model (.kyx) to prove at the prompt, or a script (.tac) to step through
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: Option<PathBuf>,
    /// The entry of the model
    #[arg(long, value_name = "NAME", requires = "file")]
    entry: Option<String>,
    /// Continue the last session that ended with unsaved steps
    #[arg(long, conflicts_with = "file")]
    resume: bool,
    #[command(flatten)]
    conventions: ConventionsFlag,
    #[command(flatten)]
    appearance: Appearance,
}

#[derive(clap::Args)]
pub struct Appearance {
    /// Print formulas with symbols such as ∧, → and ≤
    #[arg(long, overrides_with = "ascii")]
    unicode: bool,
    /// Print only ASCII, also in errors and rules
    #[arg(long)]
    ascii: bool,
}

impl Appearance {
    pub fn notation(&self) -> Option<Notation> {
        self.unicode.then_some(Notation::Unicode).or(self.ascii.then_some(Notation::Ascii))
    }
}

impl Prompt {
    pub fn run(self) -> Result<Exit, Trouble> {
        let opening = match self.file {
            Some(file) => {
                refuse_entry_of_script(&file, self.entry.as_deref())?;
                Opening::File(file, self.entry)
            }
            None if self.resume => Opening::Resume,
            None => Opening::Nothing,
        };
        Ok(repl::run(&opening, self.appearance.notation(), self.conventions.conventions)?)
    }
}

/// Ignoring the flag would show the proof of another entry than the one that was asked for.
pub fn refuse_entry_of_script(file: &Path, entry: Option<&str>) -> Result<(), Error> {
    if entry.is_some() && is_script(file) {
        return Err(Error::new("`--entry` is for a model; a script names its own entry"));
    }
    Ok(())
}
