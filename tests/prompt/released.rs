//! The files of the first release still open whole.

use tempfile::TempDir;

use crate::common::{PROJECT, bridle_in, files, folder};
use crate::{at_home, feed, read, replies};

const SAMPLES: &str = "tests/released/1";

/// A scratch folder with the saved model, and the journal and the progress in its home.
fn released_home() -> TempDir {
    let sample = |name: &str| read(PROJECT, &format!("{SAMPLES}/{name}"));
    let journal = read(PROJECT, &files(&format!("{SAMPLES}/home/sessions"), ".jsonl")[0]);
    folder(&[
        ("saved.kyx", sample("saved.kyx").as_bytes()),
        (".home/progress", sample("home/progress").as_bytes()),
        (".home/sessions/aB3dE6.jsonl", journal.as_bytes()),
    ])
}

fn output(arguments: &[&str]) -> String {
    let run = bridle_in(format!("{PROJECT}/{SAMPLES}"), arguments);
    assert_eq!((run.status, &*run.err), (0, ""), "{arguments:?}");
    run.out
}

#[test]
fn a_model_a_script_and_a_lesson_are_read() {
    assert!(output(&["replay", "saved.tac"]).contains("proved"));
    assert!(output(&["learn", "--check", "squares.lesson"]).contains("ok, 2 exercises solved"));
}

#[test]
fn a_journal_and_the_progress_are_taken_up() {
    let scratch = released_home();
    let run = feed(at_home(&scratch).arg("--resume"), "script\nauto\nsave done.tac");
    assert_eq!((run.status, replies(&run)[0]), (0, "implyR(1);\nandL(-1);\ntodo\n"), "{}", run.err);
    assert_eq!(scratch.path().join(".home/sessions").read_dir().unwrap().count(), 0);
    assert!(feed(at_home(&scratch).arg("learn"), "").out.lines().next().unwrap().contains(" 1/5 "));
}

#[test]
fn csv_and_a_sheet_give_the_same_cells() {
    for name in ["run.csv", "table.csv"] {
        let written = output(&["table", "saved.kyx", "--rows", name, "--csv"]);
        // Only the apostrophes that guard against formulas are new.
        assert_eq!(written.replace('\'', ""), read(PROJECT, &format!("{SAMPLES}/{name}")));
    }
    assert!(output(&["plot", "run.csv", "--show", "x, -x, max(x, v)"]).contains("max(x, v)"));
    let row = output(&["table", "saved.kyx", "speeds.sheet", "--csv", "--rows", "speeds.csv"]);
    assert_eq!(row.replace('\'', ""), read(PROJECT, &format!("{SAMPLES}/table.csv")));
}
