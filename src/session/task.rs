//! A problem with the tactics that are to prove it, from an archive's entry or from a `.tac` file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::paths::{has_ending, is_model, real};
use crate::error::{Error, Span};
use crate::parse::{Archive, Entry, Model, Script, ScriptFile, Tactic, beside, read_file};
use crate::tactic::{BRIDLE, Conventions};

#[derive(Clone)]
pub struct Task {
    pub archive: Arc<Archive>,
    index: usize,
    /// They are tried in order. There is at least one.
    pub scripts: Vec<Script>,
    /// Without any, each script is tried under all.
    pub conventions: Option<&'static Conventions>,
    /// The file in which the scripts stand. Their lemmas are found relative to it.
    pub origin: PathBuf,
}

impl Task {
    /// The entry with this index and its own tactics, or `auto` if it has none.
    pub fn of_entry(archive: &Arc<Archive>, index: usize) -> Self {
        let mut scripts = archive.entries[index].scripts.clone();
        let conventions = scripts.is_empty().then_some(&BRIDLE);
        if scripts.is_empty() {
            let span = Span::new("default tactic", "auto");
            scripts.push(Script { name: "auto".into(), tactic: Tactic::parse(&span), span });
        }
        Self { archive: Arc::clone(archive), index, scripts, conventions, origin: archive.path.clone() }
    }

    /// The named entry of the `.kyx` file at `path`, or its only one.
    pub fn of_model(path: &Path, entry: Option<&str>) -> Result<Self, Error> {
        let archive = Arc::new(Archive::read(path)?);
        Ok(Self::of_entry(&archive, archive.find(entry)?))
    }

    /// A problem that stands in no file.
    pub fn of_problem(name: &str, span: &Span, model: Model) -> Self {
        let entry = Entry { name: name.to_owned(), span: span.clone(), model: Ok(model), scripts: vec![] };
        Self::of_entry(&Arc::new(Archive { path: PathBuf::new(), entries: vec![entry] }), 0)
    }

    /// The `.tac` file at `path`, with the entry that it names.
    pub fn of_script(path: &Path) -> Result<Self, Error> {
        Self::of_script_text(&read_file(path)?, path)
    }

    /// The same, for a script that has been read.
    pub fn of_script_text(text: &Span, path: &Path) -> Result<Self, Error> {
        let script = ScriptFile::parse(text).map_err(|error| match path {
            _ if is_model(path) => error.help("this is a model and not a script; `bridle prove` proves models"),
            _ if has_ending(path, "repl") => error.help("this is a session; pipe it to the prompt: `bridle < FILE`"),
            _ => error,
        })?;
        let model = script.model.as_ref().ok_or_else(|| {
            text.slice(0..0)
                .error("this script does not say what it proves")
                .help("start it with `model \"path/to/model.kyx\"`")
        })?;
        let archive = Archive::read(&beside(path, model.text())).map_err(|error| error.at(model))?;
        let index = archive
            .find(script.entry.as_ref().map(Span::text))
            .map_err(|error| error.at(script.entry.as_ref().unwrap_or(model)))?;
        Ok(Self::of_entry(&Arc::new(archive), index).at(path).with_tactic(script.tactic))
    }

    /// The same problem with another tactic.
    pub fn with_tactic(self, tactic: Tactic) -> Self {
        self.with_script(Script {
            name: tactic.span.source_name().to_owned(),
            span: tactic.span.clone(),
            tactic: Ok(tactic),
        })
        .under(Some(&BRIDLE))
    }

    /// The same, under `conventions` if there are some.
    pub fn under(self, conventions: Option<&'static Conventions>) -> Self {
        Self { conventions: conventions.or(self.conventions), ..self }
    }

    pub fn with_script(self, script: Script) -> Self {
        Self { scripts: vec![script], ..self }
    }

    /// The same problem, for a script that stands at `origin`.
    pub fn at(mut self, origin: &Path) -> Self {
        self.origin = origin.to_owned();
        self
    }

    pub fn has_file(&self) -> bool {
        !self.archive.path.as_os_str().is_empty()
    }

    pub fn index(&self) -> usize {
        self.index
    }

    /// Whether the entry's name leads to it, which it does not if an earlier entry has that name too.
    pub fn is_found_by_name(&self) -> bool {
        self.archive.find(Some(&self.entry().name)).is_ok_and(|found| found == self.index)
    }

    /// The problem, unless it is faulty or an exercise with a blank.
    pub fn model(&self) -> Result<&Model, Error> {
        let model = self.entry().model.as_ref().map_err(Error::clone)?;
        if model.has_blank() {
            return Err(self.entry().span.error("this exercise still has a blank to fill in"));
        }
        Ok(model)
    }

    pub fn entry(&self) -> &Entry {
        &self.archive.entries[self.index]
    }

    /// What tells it from other tasks, however its file was reached.
    pub(super) fn identity(&self) -> (PathBuf, usize) {
        // Only the folder is resolved: a link to a script finds its model and its lemmas beside the link.
        (real(&beside(&self.origin, ".")).join(self.origin.file_name().unwrap_or_default()), self.index)
    }
}
