//! Surviving a kill: each input that changes the proof is appended to a file at once, for `resume` to run again.
//!
//! A journal is JSON, one value a line: a header with the inputs that state the problem, and then a string for each
//! later input. A running session holds a lock on its journal. Nothing in a journal is trusted.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde_json::{Value, json};

use super::home::home;

/// Older journals are deleted.
const KEPT: usize = 50;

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

    fn header(&self) -> Value {
        let (folder, start) = (std::env::current_dir().unwrap_or_default(), &self.start);
        json!({
            "title": self.title,
            "folder": folder.to_string_lossy(),
            "opening": start.inputs,
            "script": start.script,
            "stopped_after": start.stopped_after,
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
            let (mut file, path) = tempfile::Builder::new().prefix("").suffix(".jsonl").tempfile_in(folder)?.keep()?;
            // Where files cannot be locked, a running session is merely offered for resuming too.
            let _ = file.lock();
            file.write_all(format!("{}\n", self.header()).as_bytes())?;
            self.file = Some((file, path));
        }
        self.file.iter_mut().try_for_each(|(file, _)| file.write_all(format!("{}\n", json!(input)).as_bytes()))
    }

    /// Takes the place of the journal at `path`, whose inputs have all been run again.
    pub fn supersede(&mut self, path: &Path) {
        self.is_inherited = !self.set_aside.iter().any(|own| own == path);
        if self.is_on {
            let _ = std::fs::remove_file(path);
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
        abandoned().into_iter().skip(KEPT).for_each(|old| _ = std::fs::remove_file(old));
        is_kept
    }
}

impl Kept {
    pub fn read(path: PathBuf) -> Option<Self> {
        let bytes = std::fs::read(&path).ok()?;
        let mut lines = bytes.split(|byte| *byte == b'\n');
        let header: Value = serde_json::from_slice(lines.next()?).ok()?;
        let text = |value: &Value| value.as_str().map(str::to_owned);
        let start = Start {
            inputs: header["opening"].as_array()?.iter().filter_map(text).collect(),
            script: text(&header["script"]),
            stopped_after: header["stopped_after"].as_u64().and_then(|count| count.try_into().ok()),
        };
        // A kill may have cut the last line short.
        let inputs = lines.map_while(|line| serde_json::from_slice(line).ok()).collect();
        Some(Self { path, title: text(&header["title"])?, folder: text(&header["folder"])?.into(), start, inputs })
    }
}

fn folder() -> Option<PathBuf> {
    Some(home()?.join("sessions"))
}

/// The journals that no session is writing, the latest first.
pub fn abandoned() -> Vec<PathBuf> {
    let files = folder().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
    let dated = |file: std::fs::DirEntry| {
        let is_free = !matches!(File::open(file.path()).ok()?.try_lock(), Err(std::fs::TryLockError::WouldBlock));
        is_free.then_some((
            file.metadata().and_then(|data| data.modified()).unwrap_or(SystemTime::UNIX_EPOCH),
            file.path(),
        ))
    };
    let mut found: Vec<_> = files.filter_map(dated).collect();
    found.sort();
    found.into_iter().rev().map(|(_, path)| path).collect()
}
