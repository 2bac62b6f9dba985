//! Surviving a kill: each input that changes the proof is appended to a file at once, for `resume` to run again.
//!
//! A journal is JSON, one value a line: a header with the inputs that state the problem, and then a string for each
//! later input. A running session holds a lock on its journal. Nothing in a journal is trusted.
//!
//! Users may keep files of their own among the journals, so only what a session made is ever deleted.

use std::fs::{File, TryLockError};
use std::io::{BufReader, Write};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::home::home;

/// Older journals are deleted.
const KEPT: usize = 50;

/// A journal's name is this many random letters and digits, and the suffix.
const NAME_LENGTH: usize = 6;
const SUFFIX: &str = ".jsonl";

/// How a proof began.
#[derive(Clone, Default)]
pub struct Start {
    /// The inputs that state the problem. The last one may run a script.
    pub inputs: Vec<String>,
    /// The text of that script, since its file may change.
    pub script: Option<String>,
    /// How many steps it had taken when it was interrupted, since the next one may never end.
    pub stopped_after: Option<usize>,
}

#[derive(Default)]
pub struct Journal {
    /// Whether the session may write anything of its own at all.
    is_wanted: bool,
    /// Whether every input so far has been written.
    is_on: bool,
    title: String,
    start: Start,
    /// It is made at the first input after the header.
    file: Option<(File, PathBuf)>,
    has_unsaved_steps: bool,
    /// Whether it holds the steps of an earlier session.
    is_inherited: bool,
    /// The journals with unsaved steps that this session's input alone has made.
    set_aside: Vec<PathBuf>,
    warning: Option<String>,
}

/// A journal that no session is writing.
pub struct Kept {
    pub path: PathBuf,
    pub title: String,
    /// The working folder of its session.
    pub folder: PathBuf,
    pub start: Start,
    pub inputs: Vec<String>,
    /// The name that its session gave the file. The first release did not record it.
    first_name: Option<String>,
}

impl Start {
    pub fn by(inputs: impl Into<Vec<String>>) -> Self {
        Self { inputs: inputs.into(), ..Self::default() }
    }
}

impl Journal {
    pub fn new(is_wanted: bool) -> Self {
        Self { is_wanted, is_on: is_wanted, ..Self::default() }
    }

    pub fn is_wanted(&self) -> bool {
        self.is_wanted
    }

    pub fn start(&self) -> &Start {
        &self.start
    }

    /// Starts the journal of another problem.
    pub fn open(&mut self, title: &str, start: Start) {
        (self.title, self.start, self.is_inherited) = (title.to_owned(), start, false);
    }

    fn header(&self, path: &Path) -> Value {
        let (folder, start) = (std::env::current_dir().unwrap_or_default(), &self.start);
        json!({
            "title": self.title,
            "folder": folder.to_string_lossy(),
            "opening": start.inputs,
            "script": start.script,
            "stopped_after": start.stopped_after,
            "file": path.file_name().map(|name| name.to_string_lossy()),
        })
    }

    pub fn record_step(&mut self, input: &str) {
        self.has_unsaved_steps = true;
        self.record(input);
    }

    pub fn record(&mut self, input: &str) {
        if self.is_on
            && let Err(cause) = self.append(input)
        {
            // A journal with a gap would resume as another proof.
            self.is_on = false;
            self.warning = Some(format!("warning: this session cannot be kept for `resume`: {}\n", cause.kind()));
        }
    }

    fn append(&mut self, input: &str) -> std::io::Result<()> {
        if self.file.is_none() {
            let folder = folder().ok_or(std::io::ErrorKind::NotFound)?;
            std::fs::create_dir_all(&folder)?;
            let (mut file, path) = tempfile::Builder::new()
                .prefix("")
                .rand_bytes(NAME_LENGTH)
                .suffix(SUFFIX)
                .tempfile_in(folder)?
                .keep()?;
            // Where files cannot be locked, a running session is merely offered for resuming too.
            let _ = file.lock();
            file.write_all(format!("{}\n", self.header(&path)).as_bytes())?;
            self.file = Some((file, path));
        }
        self.file.iter_mut().try_for_each(|(file, _)| file.write_all(format!("{}\n", json!(input)).as_bytes()))
    }

    /// Takes the place of a journal whose inputs have all been run again.
    pub fn supersede(&mut self, old: &Kept) {
        self.is_inherited = !self.set_aside.contains(&old.path);
        if self.is_on && old.is_made_by_a_session() {
            let _ = std::fs::remove_file(&old.path);
        }
    }

    pub fn mark_saved(&mut self) {
        self.has_unsaved_steps = false;
    }

    pub fn take_warning(&mut self) -> Option<String> {
        self.warning.take()
    }

    /// Ends the problem's journal, and says whether it is kept, which it is for unsaved steps.
    pub fn close(&mut self) -> bool {
        let is_needed = std::mem::take(&mut self.has_unsaved_steps);
        let Some((_, path)) = self.file.take() else { return false };
        if !is_needed {
            let _ = std::fs::remove_file(path);
        } else if !self.is_inherited {
            self.set_aside.push(path);
        }
        is_needed
    }

    /// Ends a session whose input came from a file or a program, which has the steps that it sent.
    pub fn end_piped(mut self) {
        self.close();
        self.set_aside.iter().for_each(|path| _ = std::fs::remove_file(path));
    }

    /// Ends a session that was typed, and says whether the last problem's journal is kept.
    pub fn end_typed(mut self) -> bool {
        let is_kept = self.close();
        let prunable = abandoned().filter(Kept::is_made_by_a_session);
        prunable.skip(KEPT).for_each(|old| _ = std::fs::remove_file(old.path));
        is_kept
    }
}

impl Kept {
    /// The journal at `path`, unless it is something else or a session is writing it.
    fn read(path: PathBuf) -> Option<Self> {
        // Opening a named pipe would wait for a writer.
        let file = path.is_file().then(|| File::open(&path))?.ok()?;
        if matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)) {
            return None;
        }
        // A kill may have cut the last line short.
        let mut values = serde_json::Deserializer::from_reader(BufReader::new(file)).into_iter().map_while(Result::ok);
        let header: Value = values.next()?;
        let text = |value: &Value| value.as_str().map(str::to_owned);
        let start = Start {
            inputs: header["opening"].as_array()?.iter().filter_map(text).collect(),
            script: text(&header["script"]),
            stopped_after: header["stopped_after"].as_u64().and_then(|count| count.try_into().ok()),
        };
        let (title, folder) = (text(&header["title"])?, text(&header["folder"])?.into());
        let inputs = values.map_while(|value| text(&value)).collect();
        Some(Self { path, title, folder, start, inputs, first_name: text(&header["file"]) })
    }

    /// A link to a journal, or a copy under another name, is the user's.
    fn is_made_by_a_session(&self) -> bool {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        let is_random = |stem: &str| stem.len() == NAME_LENGTH && stem.bytes().all(|byte| byte.is_ascii_alphanumeric());
        name.strip_suffix(SUFFIX).is_some_and(is_random)
            && self.first_name.as_ref().is_none_or(|first| *first == name)
            && !self.path.is_symlink()
    }
}

fn folder() -> Option<PathBuf> {
    Some(home()?.join("sessions"))
}

/// The journals that no session is writing, the latest first. Each is read only when it is asked for.
pub fn abandoned() -> impl Iterator<Item = Kept> {
    let files = folder().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
    let mut dated: Vec<_> =
        files.map(|file| (file.metadata().and_then(|data| data.modified()).ok(), file.path())).collect();
    dated.sort();
    dated.into_iter().rev().filter_map(|(_, path)| Kept::read(path))
}
