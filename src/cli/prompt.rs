//! `bridle [FILE]`: the arguments that start the prompt.

use super::trouble::Trouble;
use crate::render::output::Exit;
use crate::repl::{self, Opening};
use crate::syntax::Notation;

#[derive(clap::Args)]
pub struct Prompt {
    /// A model (.kyx) to prove at the prompt, or a script (.tac) to step through
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: Option<String>,
    /// The entry of the model
    #[arg(long, value_name = "NAME", requires = "file")]
    entry: Option<String>,
    /// Continue the last session that ended with unsaved steps
    #[arg(long, conflicts_with = "file")]
    resume: bool,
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
    /// `commands` are the subcommands, for which a missing file may be a slip.
    pub fn run(self, commands: &clap::Command) -> Result<Exit, Trouble> {
        let opening = match self.file {
            Some(word) if !word.contains(['.', '/', '\\']) && !std::path::Path::new(&word).exists() => {
                let error = crate::error::Error::new(format!("`{word}` is no command and no file"))
                    .help("`bridle --help` lists the commands");
                return Err(error.suggest(&word, commands.get_subcommands().map(clap::Command::get_name)).into());
            }
            Some(file) => Opening::File(file, self.entry),
            None if self.resume => Opening::Command("resume", String::new()),
            None => Opening::Nothing,
        };
        Ok(repl::run(&opening, self.appearance.notation())?)
    }
}
