//! The shipped models and proofs.

use crate::common::{bridle, files};

fn statuses(flags: &[&str], files: &[String]) -> Vec<(String, String)> {
    let arguments: Vec<_> = flags.iter().copied().chain(["--json"]).chain(files.iter().map(String::as_str)).collect();
    let text = |entry: &serde_json::Value, key| entry[key].as_str().unwrap().to_owned();
    bridle(&arguments).json().iter().map(|entry| (text(entry, "file"), text(entry, "status"))).collect()
}

fn models(folder: &str) -> Vec<String> {
    files(folder, ".kyx").into_iter().filter(|file| !file.ends_with("definitions.kyx")).collect()
}

#[track_caller]
fn all_are(expected: &str, flags: &[&str], files: &[String]) {
    let found = statuses(flags, files);
    assert_eq!(found.len(), files.len());
    assert_eq!(found.into_iter().filter(|(_, status)| status != expected).collect::<Vec<_>>(), []);
}

#[test]
fn every_script_replays() {
    all_are("proved", &["replay"], &files("tactics", ".tac"));
}

#[test]
fn auto_proves_all_but_inclusion() {
    let mut automatic = [models("models/etcs"), models("models/brakes"), models("models/freight")].concat();
    automatic.retain(|file| !file.contains("inclusion"));
    all_are("proved", &["prove", "--tactic", "auto"], &automatic);
}

#[test]
fn safety_needs_no_annotation() {
    all_are("proved", &["prove", "--no-hints"], &["models/etcs/safety.kyx".to_owned()]);
}

#[test]
fn every_broken_model_is_refuted() {
    let broken = ["etcs", "brakes", "freight"].map(|study| models(&format!("models/{study}/broken")));
    all_are("refuted", &["prove"], &broken.concat());
}

#[test]
fn the_future_speed_is_unsafe_for_a_fast_train_that_slows_down() {
    let run = bridle(&["counterexample", "models/brakes/broken/future-speed.kyx"]);
    assert!(run.status == 1 && run.out.contains("checked exactly"), "{}", run.out);
    let force = run.out.lines().find_map(|line| line.trim().strip_prefix("fa:=*;")).expect(&run.out);
    assert!(run.out.contains("choose drive;") && force.trim().starts_with('-'), "{}", run.out);
}

#[test]
fn safety_follows_from_the_three_lemmas() {
    let report = &bridle(&["replay", "--json", "--trust", "tactics/safety-from-lemmas.tac"]).json()[0];
    assert_eq!(report["status"], "proved");
    assert_eq!(
        report["trust"]["lemmas"],
        serde_json::json!(["controllability.tac", "rbc-preserves.tac", "reactivity.tac"])
    );
}
