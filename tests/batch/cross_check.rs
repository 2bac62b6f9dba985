//! `--cross-check` with solvers that agree, disagree, fail and hang.

#![cfg(unix)]

use std::io::{BufRead, BufReader, Read};

use serde_json::{Value, json};

use crate::common::{PROJECT, Run, bridle, command, folder};

const ONE_LEAF: [&str; 4] = ["replay", "tactics/separation.tac", "--json", "--cross-check"];

fn check(solver: &str) -> Run {
    bridle(&[&ONE_LEAF[..], &[solver]].concat())
}

fn by_script(script: &str) -> (i32, Value) {
    let run = check(&format!("sh -c '{script}'"));
    (run.status, run.json()[0]["cross_check"].clone())
}

#[test]
fn a_solver_that_disagrees_fails_the_proof() {
    assert_eq!(check(&format!("'{}' smt", env!("CARGO_BIN_EXE_bridle"))).json()[0]["cross_check"]["confirmed"], 1);
    let runs = ["sh -c 'echo sat'", "sh -c 'echo unknown'", "true", "no-such-solver"].map(check);
    assert_eq!(runs.map(|run| run.status), [1, 0, 2, 2]);
    assert!(check("sh -c 'echo no licence >&2; exit 3'").err.contains("no licence"));
}

#[test]
fn only_a_clean_unsat_confirms() {
    for clean in ["echo unsat", "echo success; echo \"; a note\"; echo unsat"] {
        assert_eq!(by_script(clean), (0, json!({ "confirmed": 1, "undecided": 0, "contradicted": 0 })), "{clean}");
    }
    for (script, complaint) in [
        ("echo \"(error line 3: bad)\"; echo unsat; exit 1", "line 3: bad"),
        ("echo unsat; echo \"(error late)\"", "late"),
        ("echo \"(error skipped)\"; echo sat", "skipped"),
        ("echo \"(error no quantifiers)\"", "no quantifiers"),
        ("echo unsupported; echo unsat", "unsupported"),
        ("echo unsat; echo sat", "sat"),
        ("echo unsat; echo Parse Error >&2", "Parse Error"),
        ("echo unsat; echo licence expired >&2", "licence expired"),
        ("echo unsat; exit 4", "4"),
        ("echo unsat; kill -9 $$", "signal"),
    ] {
        let (status, counts) = by_script(script);
        assert_eq!((status, &counts["confirmed"], &counts["undecided"]), (0, &json!(0), &json!(1)), "{script}");
        assert!(counts["complaints"][0].as_str().unwrap().contains(complaint), "{script}: {counts}");
    }
}

/// The solver's child holds a pipe open for ever, so the test ends only if that child does.
#[test]
fn no_child_outlives_the_answer_the_time_limit_or_bridle() {
    let mut cases = vec![("echo unsat", "600", false), ("wait", "3", false), ("wait", "600", true)];
    if ["pgrep", "timeout"].iter().all(|tool| std::process::Command::new(tool).arg("--version").output().is_ok()) {
        cases.push(("timeout 100000 sleep 100000; echo late", "3", false));
    }
    for (rest, timeout, kills_bridle) in cases {
        let folder = folder(&[]);
        let pipe = folder.path().join("alive");
        assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        let solver =
            format!("sh -c 'exec 3>\"{}\"; sleep 100000 & sleep 0.2; echo started >&3; {rest}'", pipe.display());
        let mut bridle = command(PROJECT);
        bridle.args(ONE_LEAF).args([&solver, "--timeout", timeout]).stdout(std::process::Stdio::piped());
        let mut bridle = bridle.spawn().unwrap();
        let mut alive = BufReader::new(std::fs::File::open(&pipe).unwrap());
        alive.read_line(&mut String::new()).unwrap();
        if kills_bridle {
            bridle.kill().unwrap();
        }
        assert_eq!(alive.read_to_end(&mut Vec::new()).unwrap(), 0);
        let out = String::from_utf8(bridle.wait_with_output().unwrap().stdout).unwrap();
        assert_eq!(out.contains("\"undecided\":1"), timeout == "3", "{out}");
    }
}
