//! What `hint` puts first.

use crate::{replies, session};

/// The rows of `command` after `steps`, each as what to type and what is said of it.
fn hints(steps: &str, command: &str) -> Vec<(String, String)> {
    let run = session(format!("set width 1000\n{steps}\n{command}"));
    let rows = replies(&run).pop().unwrap().lines().filter_map(|line| line.strip_prefix("  ")?.split_once("  "));
    rows.map(|(text, effect)| (text.to_owned(), effect.trim().to_owned())).collect()
}

fn best(steps: &str) -> String {
    hints(steps, "hint").remove(0).0
}

#[test]
fn the_models_own_annotation_comes_ready_to_type() {
    assert_eq!(best("load models/etcs/safety.kyx"), "implyR(1); loop(\"controllable(p, v, e, d)\", 1)");
    assert_eq!(best("prove x=1 -> [{x:=x+1;}*@invariant(x>=1)]x>0\nimplyR(1)"), "loop(\"x >= 1\", 1)");
    assert_eq!(best("prove <{x:=x-1;}*@variant(x<=n)>x<=0"), "con(\"x <= n\", 1)");
    assert_eq!(best("prove x>0 & y>0 -> [{x'=x*y, y'=x^2}@invariant(x>0)]y>0\nunfold"), "dC(\"x > 0\", 1)");
}

#[test]
fn what_auto_finds_is_offered_and_leads_to_a_proof() {
    for (problem, tactic, rest) in [
        ("x=1 & y=0 -> [{y:=y+x; x:=x+1;}*]y>=0", "loop(", "doall(unfold; QE)"),
        ("x=1 & y=0 -> [{y:=y+x; x:=x+1;}*@invariant(y>=0)]y>=0", "loop(", "doall(unfold; QE)"),
        ("x>0 & y>0 & z=1 -> [{x'=x*y, y'=y^2, z'=x}]z>=1", "dC(", "doall(ODEinv(1))"),
        ("d>0 -> <{x:=x+d;}*>x>=N", "conUntil(", "doall(unfold; QE)"),
    ] {
        let start = format!("prove {problem}\nunfold");
        let step = best(&start);
        assert!(step.starts_with(tactic), "{step}");
        let run = session(format!("{start}\n{step}; {rest}"));
        assert_eq!(run.status, 0, "{}{}", run.out, run.err);
    }
}

#[test]
fn a_cut_that_the_proof_does_not_need_is_left_out() {
    let cut = best("prove x>0 & y>0 & z=1 -> [{x'=x*y, y'=y^2, z'=x}]z>=1\nunfold");
    assert!(cut.contains("x > 0") && !cut.contains("y > 0"), "{cut}");
}

#[test]
fn a_false_goal_gets_counterexample_first() {
    assert_eq!(best("prove x>0 -> x>1"), "counterexample");
    assert_eq!(best("prove x=0 -> [{x:=x+1;}*]x<2\nimplyR(1)"), "counterexample");
    assert!(hints("prove x>1 -> x>0", "hint all").iter().all(|(text, _)| text != "counterexample"));
}

#[test]
fn a_tactic_has_one_row_and_restating_ones_wait_to_be_asked_for() {
    let start = "prove a=1 & b=2 & c=3 & d=4 -> [{a'=b}]a>0\nunfold";
    let commuting = |command| hints(start, command).into_iter().filter(|(text, _)| text.starts_with("commuteEqual"));
    assert_eq!(commuting("hint").count(), 0);
    let rows: Vec<_> = commuting("hint all").collect();
    assert!(matches!(&rows[..], [(_, effect)] if effect.contains("Also at -2, -3, -4")), "{rows:?}");
}
