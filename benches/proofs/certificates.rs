//! How many proofs have evidence for all their arithmetic, and what writing and checking their certificates costs.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use crate::process::{BRIDLE, Tool};

/// The files with these endings, in the folder and below it.
pub fn files(folder: &Path, endings: &[&str]) -> Vec<PathBuf> {
    let mut found: Vec<_> = folder.read_dir().into_iter().flatten().flatten().map(|file| file.path()).collect();
    found.sort();
    let is_wanted =
        |path: &PathBuf| path.extension().is_some_and(|ending| endings.iter().any(|wanted| ending == *wanted));
    found
        .into_iter()
        .flat_map(|path| if path.is_dir() { files(&path, endings) } else { vec![path] })
        .filter(is_wanted)
        .collect()
}

fn row(name: &str, command: &str, inputs: &[PathBuf], timeout: &str) {
    let (folder, start) = (tempfile::tempdir().expect("there is a scratch folder"), Instant::now());
    let mut writing = Command::new(BRIDLE);
    writing.arg(command).args(inputs).args(["--timeout", timeout, "--certificates"]).arg(folder.path());
    writing.output().expect("bridle runs");
    let (seconds, written) = (start.elapsed().as_secs_f64(), files(folder.path(), &["cert"]));
    let megabytes = written.iter().map(|file| file.metadata().map_or(0, |it| it.len())).sum::<u64>() as f64 / 1e6;
    let arguments: Vec<_> = ["verify"].into_iter().chain(written.iter().filter_map(|file| file.to_str())).collect();
    let check = Tool::new("bridle", BRIDLE, &[]).measure(&arguments, "");
    let count = |status: &str| check.output.lines().filter(|line| line.starts_with(status)).count();
    assert_eq!(count("verified") + count("partial"), written.len(), "{}", check.output);
    println!(
        "| {name} | {} of {} | {seconds:.1} s | {megabytes:.2} MB | {:.2} s | {:.0} MB |",
        count("verified"),
        written.len(),
        check.seconds,
        check.megabytes
    );
}

pub fn run(corpus: &Path, timeout: &str) {
    println!(
        "\n| Set | Verified, of those proved | Proving and writing | Files | `verify` | Its memory |\n|---|---|---|---|---|---|"
    );
    row("shipped scripts", "replay", &files(Path::new("tactics"), &["tac"]), "60");
    if corpus.is_dir() {
        for set in ["basic", "nonlinear", "advanced", "games", "lfcps"] {
            row(set, "prove", &[corpus.join(format!("{set}.kyx"))], timeout);
        }
        row("research", "prove", &files(&corpus.join("research"), &["kyx", "kya"]), timeout);
    }
}
