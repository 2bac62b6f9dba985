//! Surviving a kill: each input that changes the proof is appended to a file at once, and `resume` runs them again.
//!
//! A journal is JSON, one value a line: a header with the inputs that state the problem, and then a string for each
//! later input. A running session holds a lock on its journal. Nothing in a journal is trusted.

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;
use std::time::SystemTime;

use serde_json::{Value, json};

use super::commands::index;
use super::{Fault, Reply, Shell};
use crate::error::{Error, Span};
use crate::render::counted;

/// Older journals are deleted.
const KEPT: usize = 50;

/// Where journals, the history and the course's progress are kept.
pub fn home() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let state = || {
        variable("XDG_STATE_HOME")
            .or_else(|| variable("LOCALAPPDATA"))
            .or_else(|| Some(std::env::home_dir()?.join(".local/state")))
    };
    std::path::absolute(variable("BRIDLE_HOME").or_else(|| Some(state()?.join("bridle")))?).ok()
}

pub struct Journal {
    /// Whether the session may write anything of its own at all.
    is_wanted: bool,
    is_on: bool,
    header: Value,
    /// It is made at the first input after the header.
    file: Option<(File, PathBuf)>,
    has_unsaved_steps: bool,
    warning: Option<String>,
}

impl Journal {
    pub fn new(is_wanted: bool) -> Self {
        Self { is_wanted, is_on: is_wanted, header: Value::Null, file: None, has_unsaved_steps: false, warning: None }
    }

    pub fn is_wanted(&self) -> bool {
        self.is_wanted
    }

    /// Starts the journal of a problem, which `opening` states. `script` is the text of the script that it reads.
    pub fn open(&mut self, title: &str, opening: &[String], script: Option<&str>) {
        let folder = std::env::current_dir().unwrap_or_default();
        self.header =
            json!({ "title": title, "folder": folder.to_string_lossy(), "opening": opening, "script": script });
    }

    /// The inputs that state the problem, without any script.
    pub fn opening_of_problem(&self) -> Vec<String> {
        let is_script = |input: &&str| input.starts_with("walk") || input.starts_with("replay");
        opening(&self.header).filter(|input| !is_script(input)).map(str::to_owned).collect()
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
            let folder = home().ok_or(std::io::ErrorKind::NotFound)?.join("sessions");
            std::fs::create_dir_all(&folder)?;
            abandoned().into_iter().skip(KEPT).for_each(|old| _ = std::fs::remove_file(old));
            let (mut file, path) = tempfile::Builder::new().prefix("").suffix(".jsonl").tempfile_in(folder)?.keep()?;
            // Where files cannot be locked, a running session is merely offered for resuming too.
            let _ = file.lock();
            file.write_all(format!("{}\n", self.header).as_bytes())?;
            self.file = Some((file, path));
        }
        self.file.iter_mut().try_for_each(|(file, _)| file.write_all(format!("{}\n", json!(input)).as_bytes()))
    }

    pub fn mark_saved(&mut self) {
        self.has_unsaved_steps = false;
    }

    pub fn take_warning(&mut self) -> Option<String> {
        self.warning.take()
    }

    /// Ends the journal, and says whether it is kept, which it is for unsaved steps.
    pub fn close(&mut self) -> bool {
        if !self.has_unsaved_steps {
            self.discard();
        }
        self.has_unsaved_steps = false;
        self.file.take().is_some()
    }

    pub fn discard(&mut self) {
        self.has_unsaved_steps = false;
        if let Some((_, path)) = self.file.take() {
            let _ = std::fs::remove_file(path);
        }
    }
}

fn opening(header: &Value) -> impl Iterator<Item = &str> {
    header["opening"].as_array().into_iter().flatten().filter_map(Value::as_str)
}

/// The journals that no session is writing, the latest first.
pub fn abandoned() -> Vec<PathBuf> {
    let files = home().and_then(|home| home.join("sessions").read_dir().ok()).into_iter().flatten().flatten();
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

struct Kept {
    path: PathBuf,
    header: Value,
    inputs: Vec<String>,
}

impl Kept {
    fn read(path: PathBuf) -> Option<Self> {
        let bytes = std::fs::read(&path).ok()?;
        let mut lines = bytes.split(|byte| *byte == b'\n');
        let header: Value = serde_json::from_slice(lines.next()?).ok()?;
        // A kill may have cut the last line short.
        let inputs = lines.map_while(|line| serde_json::from_slice(line).ok()).collect();
        header.is_object().then_some(Self { path, header, inputs })
    }

    fn field(&self, name: &str) -> &str {
        self.header[name].as_str().unwrap_or_default()
    }
}

pub fn resume(shell: &mut Shell, argument: &Span) -> Reply {
    let mut kept: Vec<_> = abandoned().into_iter().filter_map(Kept::read).collect();
    let here = std::env::current_dir().unwrap_or_default();
    kept.sort_by_key(|journal| *journal.field("folder") != here);
    let chosen = match argument.text() {
        _ if kept.is_empty() => return Err(Error::new("there is no session to resume").into()),
        "" => &kept[0],
        "list" => {
            for (index, journal) in kept.iter().enumerate() {
                let inputs = counted(journal.inputs.len(), "input");
                let row = format!("{} ({inputs}, in {})", journal.field("title"), journal.field("folder"));
                shell.out += &format!("{:>4}  {}\n", index + 1, shell.style.clip(&row, 6));
            }
            return Ok(());
        }
        _ => &kept[index(argument, kept.len(), "session")?],
    };
    let (said, worst) = (std::mem::take(&mut shell.out), shell.worst);
    let result = rerun(shell, chosen);
    (shell.out, shell.worst, shell.remembered) = (said, worst, None);
    if std::env::current_dir().is_ok_and(|folder| folder != here) {
        shell.note(&format!("The working folder is now `{}`.", chosen.field("folder")));
    }
    if result.is_ok() {
        if shell.journal.is_on {
            let _ = std::fs::remove_file(&chosen.path);
        }
        shell.note(&format!("Resumed {}.", chosen.field("title")));
    } else {
        shell.note(&format!("The session cannot be resumed in full. Its inputs stay in `{}`.", chosen.path.display()));
    }
    if shell.session.is_some() {
        shell.show_state()?;
    }
    result
}

fn rerun(shell: &mut Shell, journal: &Kept) -> Reply {
    // If the folder is gone, the files may still be found from here.
    let _ = std::env::set_current_dir(journal.field("folder"));
    shell.remembered = journal.header["script"].as_str().map(str::to_owned);
    for input in opening(&journal.header) {
        match shell.execute(input) {
            // A script that failed half way did so the first time too.
            Err(_) if shell.script.as_ref().is_some_and(|script| script.text() == journal.field("script")) => {}
            Err(Fault::Failed(_)) => {}
            other => other?,
        }
    }
    journal.inputs.iter().try_for_each(|input| shell.execute(input))
}
