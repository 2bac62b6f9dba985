//! `bridle check`: syntax and declarations, without proving.

use std::path::{Path, PathBuf};

use super::trouble::Trouble;
use crate::automation::TACTICS;
use crate::error::Error;
use crate::parse::Archive;
use crate::render::output::{Exit, complain, say, warn};
use crate::session::{Task, is_script};

#[derive(clap::Args)]
pub struct Check {
    /// Models (.kyx) and scripts (.tac)
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Check {
    pub fn run(self) -> Result<Exit, Trouble> {
        let mut exit = Exit::Success;
        for file in &self.files {
            match check(file) {
                Ok(summary) => say(&format!("{}: ok, {summary}\n", file.display()))?,
                Err(errors) => exit = errors.iter().map(complain).fold(exit, Exit::max),
            }
        }
        Ok(exit)
    }
}

fn check(file: &Path) -> Result<String, Vec<Error>> {
    let (errors, summary): (Vec<_>, _) = if is_script(file) {
        let task = Task::of_script(file).map_err(|error| vec![error])?;
        warn(&task.entry().name, &task.ambiguities());
        let names = task
            .scripts
            .iter()
            .flat_map(|script| &script.tactic)
            .filter_map(|tactic| TACTICS.check_names(tactic).err());
        (
            task.entry().model.clone().err().into_iter().chain(names).collect(),
            format!("a script for \"{}\"", task.entry().name),
        )
    } else {
        let entries = Archive::read(file).map_err(|error| vec![error])?.entries;
        for (entry, model) in entries.iter().filter_map(|entry| Some((entry, entry.model.as_ref().ok()?))) {
            warn(&entry.name, &model.ambiguities.warnings().collect::<Vec<_>>());
        }
        let faults = entries.iter().flat_map(|entry| {
            entry
                .model
                .as_ref()
                .err()
                .into_iter()
                .chain(entry.scripts.iter().filter_map(|script| script.tactic.as_ref().err()))
        });
        (
            faults.cloned().collect(),
            format!("{} {}", entries.len(), if entries.len() == 1 { "entry" } else { "entries" }),
        )
    };
    if errors.is_empty() { Ok(summary) } else { Err(errors) }
}
