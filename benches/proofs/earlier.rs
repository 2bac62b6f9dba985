//! The shipped scripts and the SMT-LIB sets beside an earlier build of Bridle, which `$BRIDLE_EARLIER` names.

use std::path::{Path, PathBuf};

use crate::certificates::files;
use crate::process::{BRIDLE, Tool};

/// The two builds take turns on each file, so that a busy machine slows both alike.
fn row(name: &str, command: &str, turns: usize, inputs: &[PathBuf], builds: &[Tool; 2]) {
    let (mut seconds, mut answered) = ([0.0; 2], [0; 2]);
    for input in inputs.iter().filter_map(|input| input.to_str()) {
        let mut least = [f64::INFINITY; 2];
        for _ in 0..turns {
            let runs = builds.each_ref().map(|build| build.measure(&[command, input], ""));
            let has_answer = |output: &str| ["proved", "sat", "unsat"].iter().any(|word| output.starts_with(word));
            for (least, run) in least.iter_mut().zip(runs).filter(|(_, run)| has_answer(&run.output)) {
                *least = least.min(run.seconds);
            }
            if least.iter().all(|time| time.is_infinite()) {
                break;
            }
        }
        let both_answer = least.iter().all(|time| time.is_finite());
        for (build, time) in least.into_iter().enumerate() {
            answered[build] += usize::from(time.is_finite());
            seconds[build] += if both_answer { time } else { 0.0 };
        }
    }
    let ([now, before], [count_now, count_before]) = (seconds, answered);
    println!("| {name} | {count_now} in {now:.3} s | {count_before} in {before:.3} s | {:.2} |", now / before);
}

pub fn run(shared: &Path) {
    let Some(earlier) = Tool::peer("BRIDLE_EARLIER", "bridle-earlier", &[], &["--version"]) else {
        return println!("there is no earlier build to compare with");
    };
    let builds = [Tool::new("bridle", BRIDLE, &[]), earlier];
    println!("\n| Set | This build | The earlier one | Ratio |\n|---|---|---|---|");
    row("shipped scripts", "replay", 9, &files(Path::new("tactics"), &["tac"]), &builds);
    for set in ["arithmetic", "smt-lib"].into_iter().filter(|set| shared.join(set).is_dir()) {
        row(set, "smt", 3, &files(&shared.join(set), &["smt2"]), &builds);
    }
}
