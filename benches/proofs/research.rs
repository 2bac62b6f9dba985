//! Published case studies, by their own scripts and with `--repair`.

use std::path::{Path, PathBuf};

use crate::corpus::{measured, seconds};

fn models(folder: &Path) -> Vec<PathBuf> {
    let files = folder.read_dir().into_iter().flatten().flatten().map(|file| file.path());
    let mut found: Vec<_> = files.flat_map(|path| if path.is_dir() { models(&path) } else { vec![path] }).collect();
    found.sort();
    found
}

pub fn run(folder: &Path, timeout: &str) {
    let files = models(folder);
    if files.is_empty() {
        return println!("there are no case studies in {}", folder.display());
    }
    let mut unproved = Vec::new();
    println!("\n| | Proved | Median | Slowest | Memory |\n|---|---|---|---|---|");
    for (mode, flags) in [("by their own scripts", &[][..]), ("with `--repair`", &["--repair"])] {
        let (mut reports, megabytes) = measured(&files, flags, timeout);
        reports.retain(|report| report["tactic"] != "auto");
        let mut times: Vec<_> = seconds(&reports, "proved").collect();
        times.sort_by(f64::total_cmp);
        let [median, slowest] = [times.get(times.len() / 2), times.last()].map(|time| time.copied().unwrap_or(0.0));
        println!(
            "| {mode} | {} of {} | {median:.2} s | {slowest:.1} s | {megabytes:.0} MB |",
            times.len(),
            reports.len()
        );
        let open = reports.iter().filter(|report| report["status"] != "proved");
        unproved
            .extend(open.map(|report| format!("{mode}, {}: {} {}", report["status"], report["name"], report["error"])));
    }
    println!("\n{}", unproved.join("\n"));
}
