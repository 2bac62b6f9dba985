//! Runs the binary for the tests of exploration.

use crate::common::{bridle, entry, folder};

/// The exit status of `bridle` with these arguments, and all that it printed.
pub fn answer(arguments: &[&str]) -> (i32, String) {
    let run = bridle(arguments);
    (run.status, run.out + &run.err)
}

/// Runs `command` on a model with this problem.
pub fn on_problem(command: &str, problem: &str, flags: &[&str]) -> (i32, String) {
    let folder = folder(&[("m.kyx", entry("test", problem).as_bytes())]);
    answer(&[&[command, folder.path().join("m.kyx").to_str().unwrap()], flags].concat())
}
