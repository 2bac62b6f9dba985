//! The shipped scripts, discoveries and refutations, and ETCS safety beside Z3 on its arithmetic alone.

use std::path::Path;

use crate::process::{BRIDLE, Measurement, Tool};
use crate::row;

const ETCS: [&str; 13] = [
    "controllability",
    "rbc-preserves",
    "rbc-characterised",
    "braking-point",
    "reactivity",
    "safety",
    "liveness",
    "pi-inclusion",
    "pi-safety",
    "disturbed-controllability",
    "disturbed-reactivity",
    "disturbed-safety",
    "two-trains",
];
const BRAKES: [&str; 3] = ["delayed-brakes", "gradual-brakes", "late-braking"];

fn files(folder: impl AsRef<Path>) -> Vec<String> {
    let found = folder.as_ref().read_dir().into_iter().flatten().flatten();
    let mut paths: Vec<_> = found.map(|file| file.path().display().to_string()).collect();
    paths.sort();
    paths
}

/// Measures one command, whose output must contain `expected`.
fn measure(name: &str, arguments: &[&str], expected: &str) -> Measurement {
    let measurement = Tool::new("bridle", BRIDLE, &[]).measure(arguments, "");
    assert!(measurement.output.contains(expected), "{name}: {}", measurement.output);
    row(name, &measurement);
    measurement
}

pub fn run(shared: &Path) {
    for script in files("tactics") {
        measure(&script, &["replay", &script], "proved");
    }
    for (name, scripts) in [("the 13 ETCS results together", &ETCS[..]), ("the 3 air-brake theorems together", &BRAKES)]
    {
        let paths: Vec<_> = scripts.iter().map(|script| format!("tactics/{script}.tac")).collect();
        let arguments: Vec<_> = ["replay", "--jobs=1"].into_iter().chain(paths.iter().map(String::as_str)).collect();
        measure(name, &arguments, &format!("in all: {} proved", scripts.len()));
    }
    for study in ["etcs", "brakes", "freight"] {
        files(format!("models/{study}/broken"))
            .iter()
            .for_each(|model| drop(measure(model, &["prove", model], "refuted")));
        files(format!("models/{study}/discovery"))
            .iter()
            .for_each(|model| drop(measure(model, &["discover", model], "=")));
    }
    let ours = measure("ETCS safety, the whole replay", &["replay", "tactics/safety.tac"], "proved").seconds;
    let obligations: Vec<_> =
        files(shared.join("arithmetic")).into_iter().filter(|file| file.contains("/etcs-05-")).collect();
    match Tool::peer("Z3", "z3", &["-smt2"], &["-version"]).filter(|_| !obligations.is_empty()) {
        Some(peer) => {
            let theirs: f64 = obligations.iter().map(|file| peer.measure(&[file], "").seconds).sum();
            println!(
                "{} on its {} obligations: {:.1} ms, {:.0} times as long",
                peer.name,
                obligations.len(),
                theirs * 1e3,
                theirs / ours
            );
        }
        None => println!("Z3 or the outside data is missing, so there is no comparison"),
    }
}
