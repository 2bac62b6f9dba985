//! What an installed binary can do away from the project, and the library.

use std::time::Duration;

use bridle::Proof;

use crate::common::{PROJECT, bridle, bridle_in, entry, folder};
use crate::read;

#[test]
fn the_bundle_is_written_out_and_replays() {
    let scratch = folder(&[("tactics/liveness.tac", b"mine")]);
    let run = bridle_in(&scratch, &["examples", "."]);
    assert!(run.status == 0 && run.err.contains("liveness.tac"));
    assert_eq!(read(&scratch, "tactics/liveness.tac"), "mine");
    assert_eq!(bridle_in(&scratch, &["replay", "tactics/safety.tac"]).status, 0);
    bridle_in(&scratch, &["examples", ".", "--force"]);
    for name in bridle(&["examples"]).out.lines() {
        assert_eq!(read(&scratch, name), read(PROJECT, name));
    }
}

#[test]
fn completions_know_the_commands_and_a_slip_gets_a_suggestion() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let run = bridle(&["completions", shell]);
        assert!(run.status == 0 && run.out.contains("grade") && run.out.contains("watch"), "{shell}");
    }
    let run = bridle(&["repaly"]);
    assert!(run.status == 2 && run.err.contains("did you mean `replay`?"));
}

#[test]
fn the_library_replays_and_keeps_to_a_time_limit() {
    assert!(Proof::replay(format!("{PROJECT}/tactics/safety.tac")).unwrap().is_proved());
    let mut proof = Proof::of_model(format!("{PROJECT}/models/etcs/safety.kyx"), None).unwrap();
    proof.set_time_limit(Some(Duration::from_millis(20)));
    assert_eq!(proof.apply("((?andR(1))*100000)*100000").unwrap_err().to_string(), "the time limit ran out");
    assert_eq!((proof.is_proved(), &*proof.script()), (false, "todo\n"));
}

#[test]
fn the_library_finds_a_scripts_lemmas_beside_it() {
    let script = b"model \"m.kyx\" useLemma(\"l.tac\" /* once \"old.tac\" */)";
    let scratch =
        folder(&[("m.kyx", entry("square", "x^2>=0").as_bytes()), ("l.tac", b"model \"m.kyx\" QE"), ("s.tac", script)]);
    assert!(Proof::replay(scratch.path().join("s.tac")).unwrap().is_proved());
}

#[test]
fn the_library_needs_no_large_stack() {
    let proof = Proof::of_formula(&format!("{}0>=0", "x+".repeat(15_000))).unwrap();
    assert_eq!(proof.goals().len(), 1);
}
