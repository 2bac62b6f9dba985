//! `bridle examples`: the models, proofs and lessons inside the binary.

use std::path::PathBuf;

use super::trouble::Trouble;
use crate::examples::{BUNDLE, unpack};
use crate::render::counted;
use crate::render::output::{Exit, remark, say};

#[derive(clap::Args)]
pub struct Examples {
    /// Where to write models/, tactics/ and repl-scripts/. Without it, the files are listed
    folder: Option<PathBuf>,
    /// Replace files that exist with other contents
    #[arg(long, requires = "folder")]
    force: bool,
}

impl Examples {
    pub fn run(self) -> Result<Exit, Trouble> {
        let Some(folder) = self.folder else {
            say(&BUNDLE.iter().map(|(name, _)| format!("{name}\n")).collect::<String>())?;
            return Ok(Exit::Success);
        };
        let kept = unpack(&folder, self.force)?;
        kept.iter().for_each(|path| {
            remark(&format!("kept your `{}`, which differs; `--force` replaces it\n", path.display()))
        });
        let (count, script) = (counted(BUNDLE.len() - kept.len(), "file"), folder.join("tactics").join("safety.tac"));
        say(&format!("{count} in `{}`. Try `bridle replay {}`.\n", folder.display(), script.display()))?;
        Ok(Exit::Success)
    }
}
