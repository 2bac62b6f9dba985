//! The flags for repairing scripts, and the files that repaired scripts are saved in.

use std::path::PathBuf;

use super::stems::Stems;
use crate::error::Error;
use crate::session::{Bundle, IfExists, write_file};

#[derive(clap::Args)]
pub struct Repairing {
    /// Go on past a failing step, and close what stays open with `auto` and the script's hints
    #[arg(long)]
    pub repair: bool,
    /// Write each repaired proof there, as NAME.tac and as NAME.short.tac
    #[arg(long, value_name = "FOLDER", requires = "repair")]
    save: Option<PathBuf>,
    #[arg(skip)]
    stems: Stems,
}

impl Repairing {
    /// Writes the proof of the entry `name` if that was asked for, under the first name that replaces nothing.
    pub fn save(&self, name: &str, bundle: impl FnOnce() -> Result<Bundle, Error>) -> Result<Vec<PathBuf>, Error> {
        let Some(folder) = &self.save else { return Ok(vec![]) };
        std::fs::create_dir_all(folder)
            .map_err(|cause| Error::new(format!("cannot make `{}`: {cause}", folder.display())))?;
        let bundle = bundle()?;
        let is_there = |(path, text): &(PathBuf, String)| std::fs::read_to_string(path).is_ok_and(|old| old == *text);
        let files = loop {
            let files = bundle.files(folder, &self.stems.next(name))?;
            if files.iter().all(|file| file.0.symlink_metadata().is_err() || is_there(file)) {
                break files;
            }
        };
        for (path, text) in files.iter().filter(|file| !is_there(file)) {
            write_file(path, text.as_bytes(), IfExists::Refuse("save in another folder"))?;
        }
        Ok(files.into_iter().map(|(path, _)| path).collect())
    }
}
