//! Problems with elementary, implicit and unknown functions, one entry at a time.

use std::path::{Path, PathBuf};

use crate::corpus::{measured, seconds};

pub fn run(corpus: &Path, timeout: &str) {
    let own = ["tests/functions/elementary.kyx", "tests/functions/elementary-false.kyx", "models/freight/safety.kyx"];
    let files = own.into_iter().map(PathBuf::from).chain([corpus.join("implicit.kyx")]);
    println!("\n| File | Entries | Proved | Refuted | Slowest of those | Memory |\n|---|---|---|---|---|---|");
    for file in files.filter(|file| file.is_file()) {
        let (reports, megabytes) = measured(std::slice::from_ref(&file), &["--jobs=1"], timeout);
        let [proved, refuted] = ["proved", "refuted"].map(|status| seconds(&reports, status).collect::<Vec<_>>());
        let slowest = proved.iter().chain(&refuted).copied().fold(0.0, f64::max);
        let counts = format!("{} | {} | {}", reports.len(), proved.len(), refuted.len());
        println!("| {} | {counts} | {slowest:.2} s | {megabytes:.0} MB |", file.display());
    }
}
