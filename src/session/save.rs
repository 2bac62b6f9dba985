//! Saving a session as a script, with a model for it if the problem was typed. A save that fails leaves no file.

use std::path::{Path, PathBuf};

use super::paths::{is_model, real, relative};
use super::script::{commented, quoted};
use super::write::{Draft, IfExists, is_special, write_file};
use super::{ProofTree, Session, Task};
use crate::error::Error;
use crate::parse::split_imports;

impl Session {
    /// Writes the steps to `file`. If the problem stands in no file, it returns the one that it wrote that to.
    pub fn save(&self, file: &Path, if_exists: IfExists) -> Result<Option<PathBuf>, Error> {
        let (task, name) = (self.task(), file.display());
        if is_model(file) || (task.has_file() && real(file) == real(&task.archive.path)) {
            return Err(Error::new(format!("`{name}` names a model, and the steps are a script"))
                .help("give it a name of its own that ends in `.tac`"));
        }
        if task.has_file() {
            let script = script_file(task, self.tree(), file, &task.archive.path)?;
            return write_file(file, script.as_bytes(), if_exists).map(|()| None);
        }
        if is_special(file) {
            return Err(Error::new(format!("cannot write `{name}`: it is not an ordinary file"))
                .help("a typed problem is saved in a file beside its script"));
        }
        let (model, problem) = (file.with_extension("kyx"), self.model_file());
        let script = Draft::new(file, script_file(task, self.tree(), file, &model)?.as_bytes(), if_exists)?;
        if !(model.is_file() && std::fs::read_to_string(&model).is_ok_and(|text| text == problem)) {
            let advice = "the problem is saved under the script's name, so choose another name";
            write_file(&model, problem.as_bytes(), IfExists::Refuse(advice))?;
        }
        script.commit().map(|()| Some(model))
    }

    /// A typed problem as a `.kyx` file.
    fn model_file(&self) -> String {
        let entry = self.task().entry();
        let (imports, problem) = split_imports(entry.span.text().trim());
        let definitions =
            if imports.is_empty() { String::new() } else { format!("Definitions\n  {imports}\nEnd.\n\n") };
        format!("ArchiveEntry {}\n\n{definitions}Problem\n  {}\nEnd.\n\nEnd.\n", quoted(&entry.name), problem.trim())
    }
}

/// The steps as a `.tac` file that is to stand at `path`, about the model at `model`.
pub(super) fn script_file(task: &Task, tree: &ProofTree, path: &Path, model: &Path) -> Result<String, Error> {
    let heading = tree.comments.heading.as_deref().map(|text| commented(text) + "\n");
    let mut header = format!("{}model {}\n", heading.unwrap_or_default(), quoted(&relative(model, path)));
    if task.archive.entries.len() > 1 {
        // The script would be replayed on the earlier entry.
        if !task.is_found_by_name() {
            let error = task.entry().span.error("an earlier entry has this name, so no script can name this one");
            return Err(error.help("rename it and `load` the file again; `resume` then brings the steps back"));
        }
        header += &format!("entry {}\n", quoted(&task.entry().name));
    }
    Ok(format!("{header}\n{}", tree.script(Some(path))))
}
