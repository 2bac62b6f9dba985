//! A problem with the tactics that are to prove it, from an archive's entry or from a `.tac` file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Error, Span};
use crate::parse::{Archive, Entry, Script, ScriptFile, Tactic, read_file};

#[derive(Clone)]
pub struct Task {
    pub archive: Arc<Archive>,
    index: usize,
    /// They are tried in order. There is at least one.
    pub scripts: Vec<Script>,
    /// The file in which the scripts stand. Their lemmas are found relative to it.
    pub origin: PathBuf,
}

impl Task {
    /// The entry with this index and its own tactics, or `auto` if it has none.
    pub fn of_entry(archive: &Arc<Archive>, index: usize) -> Self {
        let mut scripts = archive.entries[index].scripts.clone();
        if scripts.is_empty() {
            scripts.push(Script { name: "auto".into(), tactic: Tactic::parse(&Span::new("default tactic", "auto")) });
        }
        Self { archive: Arc::clone(archive), index, scripts, origin: archive.path.clone() }
    }

    /// The `.tac` file at `path`, with the entry that it names.
    pub fn of_script(path: &Path) -> Result<Self, Error> {
        let text = read_file(path)?;
        let script = ScriptFile::parse(&text).map_err(|error| match path.extension() {
            Some(extension) if extension == "kyx" => {
                error.help("this is a model and not a script; `bridle prove` proves models")
            }
            Some(extension) if extension == "repl" => {
                error.help("this is a session; pipe it to the prompt: `bridle < FILE`")
            }
            _ => error,
        })?;
        let model = script.model.as_ref().ok_or_else(|| {
            text.slice(0..0)
                .error("this script does not say what it proves")
                .help("start it with `model \"path/to/model.kyx\"`")
        })?;
        // A script saved on Windows may separate folders by backslashes.
        let archive =
            Archive::read(&path.with_file_name(model.text().replace('\\', "/"))).map_err(|error| error.at(model))?;
        let index = archive
            .find(script.entry.as_ref().map(Span::text))
            .map_err(|error| error.at(script.entry.as_ref().unwrap_or(model)))?;
        Ok(Self { origin: path.to_owned(), ..Self::of_entry(&Arc::new(archive), index) }.with_tactic(script.tactic))
    }

    /// The same problem with another tactic.
    pub fn with_tactic(self, tactic: Tactic) -> Self {
        self.with_script(Script { name: tactic.span.source_name().to_owned(), tactic: Ok(tactic) })
    }

    pub fn with_script(self, script: Script) -> Self {
        Self { scripts: vec![script], ..self }
    }

    pub fn entry(&self) -> &Entry {
        &self.archive.entries[self.index]
    }

    /// The lemma that a script of this task calls `name`: a `.tac` file, or another entry of the archive.
    pub(super) fn lemma(&self, name: &str) -> Result<Self, Error> {
        if name.ends_with(".tac") {
            return Self::of_script(&self.origin.with_file_name(name));
        }
        Ok(Self::of_entry(&self.archive, self.archive.find(Some(name))?))
    }

    /// What tells it from other tasks, however its file was reached.
    pub(super) fn identity(&self) -> (PathBuf, usize) {
        (self.origin.canonicalize().unwrap_or_else(|_| self.origin.clone()), self.index)
    }
}
