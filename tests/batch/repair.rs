//! Repairing scripts, and saving what was repaired.

use serde_json::Value;
use tempfile::TempDir;

use crate::common::{Run, bridle_in, entry, folder};

/// It sums up squares and cubes, and `auto` does not find that invariant.
const NEEDS_INVARIANT: &str = "x=0 & y=0 & z=0 -> [{x:=x+2*y+1; y:=y+1; z:=z+3*x-3*y+1;}*](y=5 -> z=125)";
const INVARIANT: &str = "loop(\"x=y^2 & z=y^3\", 1)";

fn project(problem: &str, script: &str) -> TempDir {
    folder(&[("m.kyx", entry("e", problem).as_bytes()), ("s.tac", format!("model \"m.kyx\"\n{script}").as_bytes())])
}

fn replay(folder: &TempDir, arguments: &[&str]) -> Run {
    bridle_in(folder, &[&["replay", "--json", "--jobs", "1"], arguments].concat())
}

fn remedies(result: &Value) -> Vec<&str> {
    result["repairs"].as_array().into_iter().flatten().map(|repair| repair["remedy"].as_str().unwrap()).collect()
}

fn read(folder: &TempDir, name: &str) -> String {
    std::fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn each_kind_of_fault_is_mended_and_the_saved_scripts_replay() {
    let hinted = format!("{INVARIANT}; <(QE, QE, unfold; QE)");
    for (problem, script, remedy) in [
        ("y>0 & (x>0 | x>1) -> x>0", "implyR(1); andL(-1); orL(-1); <(id, QE)", "applied to another formula"),
        (
            "x>1 -> x>0 & [x:=2;]x>1",
            "implyR(1); andR(1); <(QE, QE, assignb(1); QE)",
            "each goal got a branch that closes it",
        ),
        ("x>1 -> x>0", "implyR(1); andL(-1); QE", "left out"),
        ("x>1 -> x>0", "implyR(1); noSuchTactic; QE", "left out"),
        ("x>1 -> x>0", "implyR(1); cut(\"x>>\"); <(QE, QE)", "left out"),
        ("x>1 -> x>0", "implyR(1); hideL(-1); QE", "closed by `auto`"),
        ("x>1 -> x>0", "implyR(1)", "closed by `auto`"),
        (NEEDS_INVARIANT, &hinted, "closed by `auto` with the script's hints"),
    ] {
        let folder = project(problem, script);
        assert_ne!(replay(&folder, &["s.tac"]).statuses(), ["proved"], "{script}");
        let result = &replay(&folder, &["s.tac", "--repair", "--save", "out"]).json()[0];
        assert!(result["status"] == "proved" && result["repaired"] == true, "{script}: {result}");
        assert!(remedies(result).contains(&remedy), "{script}: {result}");
        let again = replay(&folder, &["out/e.tac", "out/e.short.tac"]);
        assert_eq!(again.statuses(), ["proved", "proved"], "{script}: {}", again.out);
    }
}

#[test]
fn the_result_says_where() {
    let folder = project("x>1 -> x>0", "implyR(1);\nandL(-1);\nQE");
    let repair = &replay(&folder, &["s.tac", "--repair"]).json()[0]["repairs"][0];
    assert_eq!((&repair["file"], &repair["line"]), (&"s.tac".into(), &3.into()));
    assert!(bridle_in(&folder, &["replay", "s.tac", "--repair"]).out.contains("s.tac, line 3: `andL` needs"));
}

#[test]
fn a_script_that_holds_is_not_called_repaired() {
    let folder = project("x>1 -> x>0", "QE");
    let result = &replay(&folder, &["s.tac", "--repair", "--save", "out"]).json()[0];
    assert!(result["status"] == "proved" && result["repaired"].is_null() && !folder.path().join("out").exists());
}

#[test]
fn a_false_problem_stays_false() {
    let folder = project("x>=0 -> [{x:=x-1;}*]x>=0", "implyR(1); loop(\"x>=0\", 1); <(id, id, assignb(1); QE)");
    assert_eq!(replay(&folder, &["s.tac", "--repair", "--save", "out"]).statuses(), ["refuted"]);
    assert!(!folder.path().join("out").exists());
}

#[test]
fn the_short_script_keeps_only_the_insight() {
    let script = format!("implyR(1); andL(-1); orL(-9); {INVARIANT}; <(QE, QE, composeb(1); unfold; QE)");
    let folder = project(NEEDS_INVARIANT, &script);
    assert_eq!(bridle_in(&folder, &["prove", "--json", "m.kyx"]).statuses(), ["open"]);
    replay(&folder, &["s.tac", "--repair", "--save", "out"]);
    let (full, short) = (read(&folder, "out/e.tac"), read(&folder, "out/e.short.tac"));
    assert!(full.contains("composeb") && !full.contains("orL"), "{full}");
    assert!(short.contains(INVARIANT) && !short.contains("composeb") && !short.contains("andL"), "{short}");
}

#[test]
fn a_repaired_lemma_is_reported_and_saved_with_its_user() {
    let archive = "Lemma \"l\" Problem x>1 -> x>0 End. Tactic \"t\" andR(1) End. End.\n\
        Theorem \"e\" Problem x>1 -> x>0 | y>0 End. Tactic \"t\" useLemma(\"l\", \"prop\") End. End.";
    let folder = folder(&[("m.kyx", archive.as_bytes())]);
    let run = bridle_in(&folder, &["prove", "m.kyx", "--entry", "e", "--json", "--repair", "--save", "out"]);
    assert_eq!(run.json()[0]["repairs"][0]["line"], 1, "{}", run.out);
    assert!(read(&folder, "out/e.tac").contains("useLemma(\"e.lemma-1.tac\""));
    assert_eq!(replay(&folder, &["out/e.tac"]).statuses(), ["proved"]);
}

#[test]
fn lemmas_in_scripts_and_in_other_folders_are_saved_too() {
    let models = entry("l", "x>1 -> x>0") + &entry("k", "x>1 -> x>0 | y>0") + &entry("e", "x>1 -> x>0 | y>0 | z>0");
    let far = "Lemma \"far\" Problem x>1 -> x>0 End. Tactic \"t\" QE End. End.";
    let near = "Theorem \"near\" Problem x>1 -> x>0 End. Tactic \"t\" orR(1); useLemma(\"far\", \"prop\") End. End.";
    let folder = folder(&[
        ("m.kyx", models.as_bytes()),
        ("sub/l.tac", b"model \"../m.kyx\" entry \"l\" andR(1)"),
        ("sub/k.tac", b"model \"../m.kyx\" entry \"k\" useLemma(\"l.tac\"); prop"),
        ("s.tac", b"model \"m.kyx\" entry \"e\" /* The point. */ useLemma(\"sub/k.tac\"); prop"),
        ("other/far.kyx", far.as_bytes()),
        ("near.kyx", near.as_bytes()),
    ]);
    assert_eq!(
        replay(&folder, &["s.tac", "--repair", "--save", "a/b"]).json()[0]["saved"].as_array().unwrap().len(),
        4
    );
    bridle_in(&folder, &["prove", "near.kyx", "other/far.kyx", "--repair", "--save", "a/b"]);
    assert_eq!(replay(&folder, &["a/b/e.tac", "a/b/near.tac"]).statuses(), ["proved", "proved"]);
    assert!(read(&folder, "a/b/e.tac").contains("/* The point. */"));
}

#[test]
fn hints_survive_slips_in_the_script() {
    for script in ["implyR(1); lop(J, 1)", "implyR(1); loop(J, 1, 1)", "implyR(1); loop(J, 1); <(QE, QE, unfold QE"] {
        let script = script.replace('J', "\"x=y^2 & z=y^3\"");
        let archive = format!("Theorem \"e\" Problem {NEEDS_INVARIANT} End. Tactic \"t\" {script} End. End.");
        let run = bridle_in(folder(&[("m.kyx", archive.as_bytes())]), &["prove", "m.kyx", "--json", "--repair"]);
        let result = &run.json()[0];
        assert!(result["status"] == "proved" && result["conventions"] == "bridle", "{script}: {result}");
        assert_ne!(result["repairs"][0]["reason"], "the script leaves a goal open");
    }
}

#[test]
fn saving_replaces_no_file() {
    let script = "model \"m.kyx\"\nandR(1)";
    let folder = folder(&[("m.kyx", entry("e", "x^2>=0").as_bytes()), ("e.tac", script.as_bytes())]);
    for _ in 0..2 {
        assert_eq!(replay(&folder, &["e.tac", "--repair", "--save", "."]).json()[0]["saved"][0], "./e.2.tac");
    }
    assert_eq!(read(&folder, "e.tac"), script);
}

#[test]
fn a_cut_that_was_a_hint_stays_in_the_short_script() {
    let problem = "x=0 & t=0 & c^2+s^2=1 & v=1 -> [{x'=v*c, c'=-x*s, s'=x*c, v'=2*t, t'=1}](t<=1 -> x<=2)";
    let folder = project(problem, "diffInvariant(\"c^2+s^2=1 :: t>=0 :: v=1+t^2 :: x<=t+t^3/3 :: nil\", 7); fail");
    let result = &replay(&folder, &["s.tac", "--repair", "--save", "out"]).json()[0];
    assert!(remedies(result).contains(&"closed by `auto` with the script's hints"), "{result}");
    assert_eq!(replay(&folder, &["out/e.tac", "out/e.short.tac"]).statuses(), ["proved", "proved"]);
}
