//! The flags for repairing scripts, and the files that repaired scripts are saved in.

use std::path::{Path, PathBuf};

use super::stems::Stems;
use crate::cancel::Cancel;
use crate::error::Error;
use crate::session::{Lemma, ProofTree, Session, Settings, Task, explain, replace_file, script_file, shortened};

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
    /// Writes a proof of `task`, and the repaired `lemmas` that it uses, if that was asked for. Returns its own files.
    pub fn save(
        &self,
        task: &Task,
        tree: impl FnOnce() -> Result<ProofTree, Error>,
        lemmas: &[Lemma],
        settings: Settings<'_>,
        cancel: &Cancel,
    ) -> Result<Vec<PathBuf>, Error> {
        let Some(folder) = &self.save else { return Ok(vec![]) };
        std::fs::create_dir_all(folder)
            .map_err(|cause| Error::new(format!("cannot make `{}`: {cause}", folder.display())))?;
        let tree = &tree()?;
        let stem = self.stems.next(&task.entry().name);
        let lemma_file = |index: usize| format!("{stem}.lemma-{}.tac", index + 1);
        let write = |task: &Task, tree: &ProofTree, path: &Path| {
            if task.origin.canonicalize().is_ok_and(|origin| path.canonicalize().is_ok_and(|path| path == origin)) {
                return Err(Error::new(format!("`{}` is the script that was repaired", path.display()))
                    .help("save in another folder"));
            }
            let script = lemmas.iter().enumerate().fold(
                script_file(task, tree, path, &task.archive.path)?,
                |script, (index, lemma)| {
                    let uses = ["useLemma(", "useLemmaAt(", "useLemmaAfter(", "byUS("].into_iter();
                    uses.fold(script, |script, call| {
                        script
                            .replace(&format!("{call}\"{}\"", lemma.name), &format!("{call}\"{}\"", lemma_file(index)))
                    })
                },
            );
            replace_file(path, script.as_bytes())
        };
        for (index, lemma) in lemmas.iter().enumerate() {
            lemma
                .repaired
                .iter()
                .try_for_each(|repaired| write(&lemma.task, &repaired.tree, &folder.join(lemma_file(index))))?;
        }
        let (full, short) = (folder.join(format!("{stem}.tac")), folder.join(format!("{stem}.short.tac")));
        write(task, tree, &full)?;
        write(task, shortened(task, tree, settings, cancel).as_ref().unwrap_or(tree), &short)?;
        Ok(vec![full, short])
    }
}

/// The steps of the task's script called `name`, which needs no repair itself.
pub fn steps_of(task: &Task, name: &str, settings: Settings<'_>, cancel: &Cancel) -> Result<ProofTree, Error> {
    let script = task.scripts.iter().find(|script| script.name == name).unwrap_or(&task.scripts[0]);
    let mut session = Session::new(task.clone().with_script(script.clone()))?;
    session.apply_script(settings, cancel).map_err(explain)?;
    Ok(session.tree().clone())
}
