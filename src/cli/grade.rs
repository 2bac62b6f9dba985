//! `bridle grade`: a row for each file in a folder of submissions.
//!
//! Each file is judged in a process of its own, so that nothing in it can stop the others.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::time_limit::TimeLimit;
use super::trouble::Trouble;
use crate::cancel::Cancel;
use crate::error::Error;
use crate::render::output::{Exit, say, warn};
use crate::session::{Assignment, Grade, Task, Verdict};

const DEFAULT_LIMIT: Duration = Duration::from_secs(30);

/// How long after its time limit a process that has not answered is ended.
const GRACE: Duration = Duration::from_secs(1);

const COLUMNS: [&str; 5] = ["name", "status", "seconds", "steps", "note"];

#[derive(clap::Args)]
#[command(mut_arg("timeout", |flag| flag.help("Give up on a submission after this long [default: 30]")))]
pub struct Grading {
    /// Your own model (.kyx). Only its problem counts
    model: PathBuf,
    /// The submissions: scripts (.tac) and models with a tactic (.kyx), in this folder or below it
    folder: PathBuf,
    /// The entry of the model
    #[arg(long, value_name = "NAME")]
    entry: Option<String>,
    #[command(flatten)]
    limit: TimeLimit,
    /// Do not let `auto` read the model's @invariant annotations
    #[arg(long)]
    no_hints: bool,
    /// Let every submission use the scripts in this folder, or this script, as lemmas
    #[arg(long, value_name = "PATH")]
    lemmas: Vec<PathBuf>,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Print CSV for a spreadsheet
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Judge this file in this process
    #[arg(long, hide = true)]
    only: Option<PathBuf>,
}

impl Grading {
    pub fn run(self) -> Result<Exit, Trouble> {
        let task = Task::of_model(&self.model, self.entry.as_deref())?;
        let assignment = Assignment::new(task.clone(), !self.no_hints, &self.lemmas)?;
        if let Some(file) = &self.only {
            let Grade { verdict, steps, note } =
                assignment.grade(&self.folder, file, &Cancel::default().with_timeout(self.time_limit()));
            say(&json!([verdict.name(), steps, note]).to_string())?;
            return Ok(Exit::Success);
        }
        warn(&task.entry().name, &[task.ambiguities(), task.vacuities()].concat());
        let (files, mut passed) = (self.submissions()?, 0);
        let name = |file: &PathBuf| {
            file.strip_prefix(&self.folder).ok().filter(|name| *name != "").unwrap_or(file).display().to_string()
        };
        let width = files.iter().map(|file| printable(&name(file)).width()).max().unwrap_or(0).clamp(4, 48);
        if !self.json {
            say(&self.line(&COLUMNS.map(Value::from), width)?)?;
        }
        for file in &files {
            let start = Instant::now();
            let [status, steps, note] = self.judge(file)?;
            passed += usize::from(status == Verdict::Proved.name());
            say(&self.line(
                &[name(file).into(), status, (start.elapsed().as_millis() as f64 / 1e3).into(), steps, note],
                width,
            )?)?;
        }
        if !self.json && !self.csv {
            say(&format!("{passed} of {} proved\n", files.len()))?;
        }
        Ok(if passed == files.len() { Exit::Success } else { Exit::NotProved })
    }

    fn time_limit(&self) -> Duration {
        self.limit.timeout.unwrap_or(DEFAULT_LIMIT)
    }

    /// Every file but the hidden ones and the model itself, so that one with a wrong ending is not overlooked.
    fn submissions(&self) -> Result<Vec<PathBuf>, Error> {
        if !self.folder.is_file() {
            self.folder
                .read_dir()
                .map_err(|cause| Error::new(format!("cannot read `{}`: {cause}", self.folder.display())))?;
        }
        let (mut pending, mut files, own) = (vec![self.folder.clone()], Vec::new(), self.model.canonicalize().ok());
        while let Some(path) = pending.pop() {
            match path.read_dir().ok().filter(|_| path == self.folder || !path.is_symlink()) {
                Some(entries) => {
                    let is_meant = |entry: &std::fs::DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
                    pending.extend(entries.flatten().filter(is_meant).map(|entry| entry.path()));
                }
                None if path.canonicalize().ok() == own => {}
                None => files.push(path),
            }
        }
        files.sort();
        if files.is_empty() {
            Err(Error::new(format!("`{}` holds no submission", self.folder.display())))
        } else {
            Ok(files)
        }
    }

    /// The status, the steps and a note.
    fn judge(&self, file: &Path) -> std::io::Result<[Value; 3]> {
        let mut only = std::ffi::OsString::from("--only=");
        only.push(file);
        let mut command = Command::new(std::env::current_exe()?);
        command.arg("grade").arg(only).args(std::env::args_os().skip(2));
        let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let ((sender, receiver), mut output) = (mpsc::channel(), child.stdout.take());
        std::thread::Builder::new().spawn(move || {
            let mut answer = Vec::new();
            output.iter_mut().for_each(|output| _ = output.read_to_end(&mut answer));
            let _ = sender.send(answer);
        })?;
        let answer = receiver.recv_timeout(self.time_limit().saturating_add(GRACE));
        let _ = child.kill();
        child.wait()?;
        let failed = |verdict: Verdict, note: &str| [verdict.name().into(), 0.into(), note.into()];
        Ok(match answer {
            Ok(answer) => serde_json::from_slice(&answer)
                .unwrap_or_else(|_| failed(Verdict::Error, "the check ended without a result")),
            Err(_) => failed(Verdict::Timeout, "the time limit ran out"),
        })
    }

    fn line(&self, cells: &[Value; 5], width: usize) -> std::io::Result<String> {
        if self.json {
            return Ok(format!("{}\n", Value::from_iter(COLUMNS.into_iter().zip(cells.clone()))));
        }
        let [name, status, seconds, steps, note] =
            cells.each_ref().map(|cell| cell.as_str().map_or_else(|| cell.to_string(), printable));
        if !self.csv {
            let gap = " ".repeat(width.saturating_sub(name.width()));
            return Ok(format!("{}\n", format!("{name}{gap}  {status:<8} {seconds:>7} {steps:>6}  {note}").trim_end()));
        }
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record([as_text(name), status, seconds, steps, as_text(note)])?;
        writer.flush()?;
        Ok(String::from_utf8_lossy(writer.get_ref()).into_owned())
    }
}

/// A submission's name and errors must not steer the terminal or start a row of their own.
fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{FFFD}")
}

/// A spreadsheet reads a cell as a formula or a number unless an apostrophe comes first.
fn as_text(cell: String) -> String {
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let is_number = cell.starts_with(|letter: char| letter.is_ascii_digit())
        && !cell.contains(|letter: char| letter.is_alphabetic() && !"eE".contains(letter));
    if is_formula || is_number { format!("'{cell}") } else { cell }
}
