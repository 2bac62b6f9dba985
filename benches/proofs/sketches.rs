//! Synthesis: `discover` on each sketch, with its proofs.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::certificates::files;
use crate::process::{BRIDLE, Tool};

fn row(name: &str, arguments: &[&str]) {
    let run = Tool::new("bridle", BRIDLE, &["discover", "--json"]).measure(arguments, "");
    let answer = run.output.lines().find_map(|line| serde_json::from_str::<Value>(line).ok()).unwrap_or_default();
    let (status, largest) =
        (answer["status"].as_str().unwrap_or("timeout"), if answer["largest"] == true { "yes" } else { "" });
    println!("| {name} | {status} | {largest} | {:.0} ms | {:.0} MB |", run.seconds * 1e3, run.megabytes);
}

pub fn run(corpus: &Path) {
    println!("\n| Sketch | Status | Proved largest | Time | Memory |\n|---|---|---|---|---|");
    let published = if corpus.is_dir() { files(corpus, &["kyx"]) } else { Vec::new() };
    for file in published.iter().map(PathBuf::as_path) {
        row(&file.file_stem().unwrap_or_default().to_string_lossy(), &[&file.to_string_lossy()]);
    }
    row("ETCS skeleton", &["models/etcs/discovery/sketch.kyx", "--sees=SB:v,d", "--sees=e:e0,d0", "--for=SB"]);
    row("Air brakes", &["models/brakes/discovery/sketch.kyx"]);
    let own = "tests/sketches/ordinary.kyx";
    for entry in std::fs::read_to_string(own).expect("the sketches are there").split("ArchiveEntry \"").skip(1) {
        let name = entry.split('"').next().unwrap_or_default();
        row(name, &[own, "--entry", name]);
    }
}
