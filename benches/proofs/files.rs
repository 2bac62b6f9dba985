//! Small files of problems, one entry at a time.

use std::path::{Path, PathBuf};

use crate::corpus::{measured, seconds};

/// Problems with elementary, implicit and unknown functions.
pub fn functions(corpus: &Path, timeout: &str) {
    let own = ["tests/functions/elementary.kyx", "tests/functions/elementary-false.kyx", "models/freight/safety.kyx"];
    table(own.into_iter().map(PathBuf::from).chain([corpus.join("implicit.kyx")]), &[], timeout);
}

/// Loops and games that `auto` must find the invariants for.
pub fn loops(shared: &Path, timeout: &str) {
    let own = ["tests/loops/sampled.kyx", "models/etcs/liveness.kyx", "models/brakes/gradual.kyx"].map(PathBuf::from);
    let outside =
        ["targets/loops.kyx", "targets/games.kyx", "corpus/research/ijrr/robix.kyx"].map(|it| shared.join(it));
    table(own.into_iter().chain(outside), &["--tactic=auto"], timeout);
}

fn table(files: impl Iterator<Item = PathBuf>, flags: &[&str], timeout: &str) {
    println!("\n| File | Entries | Proved | Refuted | Slowest of those | Memory |\n|---|---|---|---|---|---|");
    for file in files.filter(|file| file.is_file()) {
        let (reports, megabytes) = measured(std::slice::from_ref(&file), &[flags, &["--jobs=1"]].concat(), timeout);
        let [proved, refuted] = ["proved", "refuted"].map(|status| seconds(&reports, status).collect::<Vec<_>>());
        let slowest = proved.iter().chain(&refuted).copied().fold(0.0, f64::max);
        let counts = format!("{} | {} | {}", reports.len(), proved.len(), refuted.len());
        println!("| {} | {counts} | {slowest:.2} s | {megabytes:.0} MB |", file.display());
    }
}
