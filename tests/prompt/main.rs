//! The prompt, the course, grading, export and the bundle, through the binary.

#[path = "../common/mod.rs"]
pub mod common;
mod course;
mod export;
mod grade;
mod hints;
mod package;
mod piped;
mod released;
mod repair;
mod saving;
#[cfg(unix)]
mod terminal;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use common::Run;

/// The binary in `folder`, which also holds its journals and progress.
fn at_home(folder: impl AsRef<Path>) -> Command {
    let mut command = common::command(&folder);
    command.env("BRIDLE_HOME", folder.as_ref().join(".home"));
    command
}

fn feed(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(input.as_ref()).unwrap();
    let output = command.stdin(Stdio::from(file.reopen().unwrap())).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().expect("no signal ends it"), out: text(output.stdout), err: text(output.stderr) }
}

/// A piped session in the project's folder.
fn session(input: impl AsRef<[u8]>) -> Run {
    let home = tempfile::tempdir().unwrap();
    feed(common::command(common::PROJECT).env("BRIDLE_HOME", home.path()), input)
}

/// What each input of a piped session printed.
fn replies(run: &Run) -> Vec<&str> {
    run.out.split("bridle> ").skip(1).map(|part| part.split_once('\n').unwrap().1).collect()
}

fn read(folder: impl AsRef<Path>, name: &str) -> String {
    std::fs::read_to_string(folder.as_ref().join(name)).unwrap()
}
