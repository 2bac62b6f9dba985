//! The public KeYmaera X archives: with their scripts, with `auto`, and with `auto` without annotations.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use wait4::Wait4;

use crate::process::BRIDLE;

const SETS: [&str; 6] = ["basic", "nonlinear", "advanced", "games", "lfcps", "counterexample"];
const MODES: [&[&str]; 3] = [&[], &["--tactic", "auto"], &["--tactic", "auto", "--no-hints"]];

/// The reports, and the most memory that the run has taken, in megabytes.
pub fn measured(files: &[PathBuf], flags: &[&str], timeout: &str) -> (Vec<Value>, f64) {
    let mut command = Command::new(BRIDLE);
    command.arg("prove").args(files).args(["--json", "--timeout", timeout]).args(flags);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("bridle runs");
    let output = std::io::read_to_string(child.stdout.take().expect("it is piped")).expect("it prints text");
    let megabytes = child.wait4().expect("bridle ends").rusage.maxrss as f64 / 1e6;
    (output.lines().map(|line| serde_json::from_str(line).expect("a line of JSON")).collect(), megabytes)
}

fn reports(file: &Path, flags: &[&str], timeout: &str) -> Vec<Value> {
    measured(&[file.to_owned()], flags, timeout).0
}

pub fn seconds<'a>(reports: &'a [Value], status: &'a str) -> impl Iterator<Item = f64> + 'a {
    reports.iter().filter(move |report| report["status"] == status).filter_map(|report| report["seconds"].as_f64())
}

pub fn run(corpus: &Path, timeout: &str) {
    if !corpus.is_dir() {
        return println!("there is no corpus in {}", corpus.display());
    }
    println!(
        "\n| Set | With its scripts | `--tactic auto` | and `--no-hints` | Scripts that replay | With `--repair` |\n|---|---|---|---|---|---|"
    );
    let (mut times, mut scripts) = (Vec::new(), (0, 0, 0));
    for set in SETS {
        let file = corpus.join(format!("{set}.kyx"));
        let runs = MODES.map(|flags| reports(&file, flags, timeout));
        let cells = runs.each_ref().map(|run| {
            let proved: Vec<_> = seconds(run, "proved").collect();
            times.extend(&proved);
            let refuted = Some(seconds(run, "refuted").count()).filter(|count| *count > 0);
            let refuted = refuted.map_or_else(String::new, |count| format!("; {count} refuted"));
            format!("{} in {:.2} s{refuted}", proved.len(), proved.iter().fold(0.0, |sum, time| sum + time))
        });
        let own = reports(&file, &["--each-tactic"], timeout);
        let replayed = seconds(&own, "proved").count();
        let repaired = seconds(&reports(&file, &["--each-tactic", "--repair"], timeout), "proved").count();
        scripts = (scripts.0 + replayed, scripts.1 + own.len(), scripts.2 + repaired);
        println!("| {set}, {} | {} | {replayed} of {} | {repaired} |", runs[0].len(), cells.join(" | "), own.len());
    }
    times.sort_by(f64::total_cmp);
    println!(
        "\nScripts that replay: {} of {}, and {} with `--repair`. The median proof takes {:.1} ms.",
        scripts.0,
        scripts.1,
        scripts.2,
        times[times.len() / 2] * 1e3
    );
}
