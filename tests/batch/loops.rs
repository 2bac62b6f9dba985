//! Loops without annotations: the invariants that `auto` finds, and what it says when it finds none.

use serde_json::Value;

use crate::common::{bridle, bridle_in, folder, shared};
use crate::ode::{attempts, gives_up, proves};

fn unproved(file: &str, flags: &[&str]) -> Vec<String> {
    let results = bridle(&[&["prove", file, "--json"], flags].concat()).json();
    assert!(!results.is_empty());
    results.iter().filter(|result| result["status"] != "proved").map(|result| result["name"].to_string()).collect()
}

fn result(problem: &str) -> Value {
    attempts("auto", &[problem]).remove(0).1
}

#[test]
fn sampled_controllers_need_no_annotation() {
    assert_eq!(unproved("tests/loops/sampled.kyx", &[]), [""; 0]);
}

#[test]
fn the_target_loops_and_games_need_no_annotation() {
    let Some(shared) = shared() else { return };
    for file in ["targets/loops.kyx", "targets/games.kyx"] {
        assert_eq!(unproved(shared.join(file).to_str().unwrap(), &[]), [""; 0]);
    }
}

#[test]
fn the_robots_follow_from_their_annotations() {
    let Some(shared) = shared() else { return };
    let file = shared.join("corpus/research/ijrr/robix.kyx");
    let text = std::fs::read_to_string(&file).unwrap();
    for number in 5..=9 {
        let name = text.split('"').find(|quoted| quoted.starts_with(&format!("IJRR17/Theorem {number}:"))).unwrap();
        assert_eq!(unproved(file.to_str().unwrap(), &["--entry", name, "--tactic", "auto"]), [""; 0]);
    }
}

#[test]
fn a_found_invariant_works_as_an_annotation() {
    let problem = |annotation: &str| {
        format!("x=1 & v=0 -> [{{u:=-2*x-3*v; t:=0; {{x'=v, v'=u, t'=1 & t<=0.1}}}}*{annotation}]x<=3")
    };
    let found = result(&problem(""));
    let [invariant] = &found["invariants"].as_array().unwrap()[..] else { panic!("{found}") };
    let pasted = result(&problem(&format!("@invariant({})", invariant.as_str().unwrap())));
    assert_eq!((&pasted["status"], &pasted["invariants"]), (&"proved".into(), &Value::Null));
}

#[test]
fn found_cuts_are_shown_too() {
    let model =
        b"ArchiveEntry \"e\" ProgramVariables Real x, y; End. Problem x>1 & y>0 -> [{x'=y, y'=y^2}]x>0 End. End.";
    let run = bridle_in(folder(&[("m.kyx", model)]), &["prove", "m.kyx"]);
    assert!(run.out.contains("found for the evolution: @invariant(y > 0, x > 1)"), "{}", run.out);
}

#[test]
fn an_annotation_gets_what_it_lacks() {
    proves(
        "auto",
        &[
            "x=5 & u=0 -> [{if (x<=3) {u:=2;} else {if (x>=8) {u:=0;}} t:=0; {x'=u-1, t'=1 & t<=1}}*@invariant(x>=1)]x>=1",
            "x=0 & t=0 & v=1 -> [{{x'=v, v'=2, t'=1 & t<=3}}*@invariant(x=t*(v-t) & 0<=t & t<=3)]x<=12",
        ],
    );
}

#[test]
fn a_game_is_won_by_one_branch_or_at_an_equilibrium() {
    proves(
        "auto",
        &[
            "x=0 & v=2 -> [{{u:=1; ++ u:=-1;}^@ t:=0; {x'=v, v'=u, t'=1 & v>=0 & t<=1}}*]x<=2",
            "a>0 -> <x:=*; y:=*;>[{x'=x*y+a-x, y'=y^2+x*y}]x>0",
        ],
    );
}

#[test]
fn a_short_cycle_bounds_the_motion() {
    proves(
        "ODE(1)",
        &[
            "a>0 & b>=0 & c>0 & v=0 & x=0 & t=0 -> [{x'=v, v'=a-b*v^2, t'=1 & v>=0 & t<=c}]x<=a*c^2/2",
            "y^2+z^2=1 & v=2 & x=0 & t=0 -> [{x'=v*y, y'=-w*z, z'=w*y, w'=u, v'=-1, t'=1 & v>=0 & t<=1}]abs(x)<=1.5",
            "x<=1 & x>=0 & t=0 -> [{x'=1+x^2, t'=1 & t<=0.1}]x<1.5",
            "x^2+x*v+v^2<=1 & u=-x-v & t=0 -> [{x'=v, v'=u-v, t'=1 & t<=0.1}]x^2+x*v+v^2<=1",
        ],
    );
}

#[test]
fn nothing_false_comes_of_a_short_cycle_or_a_fit() {
    gives_up(
        "auto",
        &[
            "y^2+z^2=1 & v=2 & x=0 & t=0 -> [{x'=v*y, y'=-w*z, z'=w*y, v'=-1, t'=1 & v>=0 & t<=1}]abs(x)<=1.4",
            "x<=1 & x>=0 & t=0 -> [{x'=1+x^2, t'=1 & t<=0.3}]x<1.5",
            "x=1 & v=0 -> [{u:=-x; t:=0; {x'=v, v'=u, t'=1 & t<=0.5}}*]x<=2",
        ],
    );
}

#[test]
fn a_failure_names_the_candidate_and_a_round_that_breaks_it() {
    let diagnosis = &result("x=0 -> [{x:=x+2; ++ x:=x-2;}*]x!=1")["diagnosis"];
    assert_eq!((&diagnosis["finding"], &diagnosis["candidate"]), (&"no loop invariant".into(), &"x != 1".into()));
    assert!(diagnosis["counterexample"].is_object() && diagnosis["next"].as_str().unwrap().contains("discover"));
}

#[test]
fn a_false_branch_of_a_true_problem_is_called_false() {
    let open = attempts("loop(\"x>=-1\", 1); doall(auto)", &["x=0 -> [{x:=x+1;}*]x>=0"]).remove(0).1;
    assert_eq!((&open["status"], &open["diagnosis"]["finding"]), (&"open".into(), &"false".into()));
}
