//! Running the binary as a user would.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn json(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The status of each entry in the JSON.
    pub fn statuses(&self) -> Vec<String> {
        self.json().iter().map(|entry| entry["status"].as_str().unwrap().to_owned()).collect()
    }
}

pub fn command(folder: impl AsRef<Path>) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bridle"));
    command.current_dir(folder).env("BRIDLE_HOME", env!("CARGO_TARGET_TMPDIR"));
    command
}

pub fn bridle_in(folder: impl AsRef<Path>, arguments: &[&str]) -> Run {
    let output = command(&folder).args(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().expect("no signal ends it"), out: text(output.stdout), err: text(output.stderr) }
}

pub fn bridle(arguments: &[&str]) -> Run {
    bridle_in(PROJECT, arguments)
}

/// A scratch folder with these files in it.
pub fn folder(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, contents) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }
    folder
}

/// An entry whose variables need no declaration. The problem may start with definitions, which end in `End.`
pub fn entry(name: &str, problem: &str) -> String {
    let (definitions, problem) = problem.split_once("End.").unwrap_or(("", problem));
    format!("ArchiveEntry \"{name}\"\nDefinitions {definitions} End.\nProblem\n{problem}\nEnd.\nEnd.\n")
}

/// Runs `bridle prove --json` on one problem with one tactic.
pub fn prove(problem: &str, tactic: &str) -> Run {
    let script = format!("model \"m.kyx\"\n{tactic}");
    let folder = folder(&[("m.kyx", entry("test", problem).as_bytes()), ("s.tac", script.as_bytes())]);
    bridle_in(&folder, &["replay", "--json", "s.tac"])
}

/// The files in a folder of the project that have this extension, relative to the project.
pub fn files(folder: &str, extension: &str) -> Vec<String> {
    let names = Path::new(PROJECT)
        .join(folder)
        .read_dir()
        .unwrap()
        .map(|file| file.unwrap().file_name().into_string().unwrap());
    let mut found: Vec<_> =
        names.filter(|name| name.ends_with(extension)).map(|name| format!("{folder}/{name}")).collect();
    found.sort();
    assert!(!found.is_empty());
    found
}

/// The outside data, if it is there.
pub fn shared() -> Option<PathBuf> {
    let folder = std::env::var_os("BRIDLE_SHARED").map_or_else(|| Path::new(PROJECT).join("../shared"), PathBuf::from);
    folder.join("corpus").is_dir().then_some(folder)
}
