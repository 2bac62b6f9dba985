//! Other people's archives. Each test does nothing where the outside data is absent.

use crate::common::{Run, bridle_in, shared};

fn on_corpus(arguments: &[&str]) -> Option<Run> {
    Some(bridle_in(shared()?.join("corpus"), arguments))
}

fn count(run: &Run, status: &str) -> usize {
    run.statuses().iter().filter(|found| *found == status).count()
}

#[test]
fn every_entry_parses() {
    let sets = [
        "basic.kyx",
        "nonlinear.kyx",
        "advanced.kyx",
        "games.kyx",
        "lfcps.kyx",
        "counterexample.kyx",
        "legacy/basic.kyx",
    ];
    let Some(run) = on_corpus(&[&["check"], &sets[..]].concat()) else { return };
    assert_eq!((run.status, run.err.as_str()), (0, ""));
}

#[test]
fn no_false_conjecture_is_proved() {
    for flags in [&[][..], &["--tactic", "auto"], &["--tactic", "auto", "--no-hints"]] {
        let Some(run) = on_corpus(&[&["prove", "counterexample.kyx", "--json", "--timeout", "60"], flags].concat())
        else {
            return;
        };
        assert!(count(&run, "proved") == 0 && count(&run, "refuted") >= 17, "{}", run.out);
    }
}

#[test]
fn the_small_sets_are_proved() {
    // The older copy of the time-triggered car's progress lacks `v>=0`, and is false.
    let sets = [
        ("basic.kyx", 60, 0),
        ("legacy/basic.kyx", 59, 1),
        ("games.kyx", 3, 0),
        ("lfcps.kyx", 23, 0),
        ("../reports.kyx", 8, 0),
    ];
    for (set, least, refuted) in sets {
        let Some(run) = on_corpus(&["prove", set, "--json", "--timeout", "60"]) else { return };
        assert!(count(&run, "proved") >= least && count(&run, "refuted") == refuted, "{set}: {}", run.out);
    }
}

#[test]
fn published_case_studies_replay_by_their_own_scripts() {
    for (file, least) in [
        ("research/acasx/acasx.kyx", 3),
        ("research/ijrr/robix.kyx", 21),
        ("research/games/games.kya", 4),
        ("research/stability/switchedsystems.kyx", 4),
    ] {
        let Some(run) = on_corpus(&["prove", file, "--json", "--each-tactic"]) else { return };
        assert!(count(&run, "proved") >= least, "{file}: {}", run.out);
    }
}
