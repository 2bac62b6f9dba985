//! Counterexamples, through `bridle counterexample`.

use crate::common::{files, shared};
use crate::exploring::{answer, on_problem};

const REFUTED: &str = "The problem itself is false";

fn refutation(problem: &str) -> String {
    let (status, text) = on_problem("counterexample", problem, &[]);
    assert!(status == 1 && text.starts_with(REFUTED), "{problem}\n{text}");
    text
}

#[test]
fn every_broken_model_is_refuted() {
    let broken = [files("models/etcs/broken", ".kyx"), files("models/brakes/broken", ".kyx")].concat();
    assert!(broken.len() >= 9);
    for model in broken {
        let (status, text) = answer(&["counterexample", &model]);
        assert!(status == 1 && text.starts_with(REFUTED), "{model:?}\n{text}");
    }
}

#[test]
fn false_conjectures_of_every_shape_are_refuted() {
    for problem in [
        "x>0 -> x>1",
        "[x:=0; {x:=x+1;}*]x<=200",
        "x=0 -> [{x'=1}]x!=1/3",
        "<{x'=1}>x>0 -> x>0",
        "[{x'=v}]x>0 <-> x>0",
        "x=0 -> <{x'=1 & x<=1 | x>=2}>x>=3",
        "<{x:=x+1;}*>x=3 -> x=3",
        "x=0 -> <{x:=x-1;}*>x>0",
        "\\forall y \\exists z (z>y & z<x)",
        "[{x'=2 & x'>=1}]x'=5",
        "(x*y)'=x'*y'",
        "x=0 -> [{1<=x'<=2, t'=1}](t>1 -> x<3)",
        "x=1 -> [{x'<=x}]x<=1",
        "x=0 -> <{x:=x+1; ++ x:=x-1;}^@>x>0",
        "x=0 -> [{{x:=x+1; ++ x:=x+2;}^@}*]x<3",
        "x=0 -> [{x'=1}; ?x>2; y:=*; ?y>x;](y>4 & [y:=0;]y=0)",
        "x=2 -> [y:=sqrt(x);]y>1.5",
        "HP a; End. x>0 -> [a;]x>0",
        "Bool p(Real x); End. p(x) -> [x:=x+1;]p(x)",
    ] {
        refutation(problem);
    }
    assert!(refutation("Real f(Real x); End. x=0 -> [{x'=f(x)}]x=0").contains("Taking: f(x1) = "));
}

#[test]
fn equations_without_a_polynomial_solution_are_enclosed() {
    for problem in ["x=1 -> [{x'=x}]x<=100", "x=1 & y=0 -> [{x'=-y, y'=x & y>=0}]x>-0.9", "x=y -> [{x'=x, y'=-y}]x=y"] {
        assert!(refutation(problem).contains("narrow interval"), "{problem}");
    }
}

#[test]
fn irrational_values_are_given_by_their_polynomial() {
    assert!(refutation("x^2=2 -> x>0").contains("x^2-2 near -1.414"));
    assert!(refutation("x=0 -> [{x'=1}]x^2!=2").contains("x=0"));
}

#[test]
fn a_division_by_zero_is_the_last_resort() {
    assert!(!refutation("1/x>0").contains("x=0"));
    assert!(refutation("x>=0 -> 1/x>0").contains("Taking: 1/0"));
}

#[test]
fn the_report_shows_the_choices_the_durations_and_the_states() {
    let text = refutation("x=0 & v=0 -> [{{?v<1; a:=2; ++ ?v>=1; a:=0;} t:=0; {x'=v, v'=a, t'=1 & t<=1}}*]x<3");
    for part in
        ["Initial values: v=0, x=0", "round 2", "choose ?v < 1", "evolve for 1", "Now `x < 3` is false, with x="]
    {
        assert!(text.contains(part), "{part}\n{text}");
    }
}

#[test]
fn valid_conjectures_are_not_refuted() {
    for problem in [
        "x=0 -> [{x'=1 & x<=1 | x>=2}]x<=1",
        "x=0 -> [{x'=1 & x!=1}]x<1",
        "x>0 -> [{x'=-x}]x>0",
        "<{x:=x+1;}*>x>100",
        "x=1 -> <{x'=x}>x>2",
        "x=0 & t=0 -> <{-2<=x'<=2, t'=1 & x=t^2}>t>=1",
        "x=0 -> <{x:=x+1; ++ x:=x-1;}>x>0",
        "x=0 -> [{x:=x+1; ++ x:=x-1;}^@]x>0",
        "[{x'=2}]x'=2",
        "1/x=1/x",
        "x=0 -> x^(-1)=1/x & x^0=1",
        "x=y -> sqrt(x)=y^(1/2)",
        "x>0 -> (abs(x))'=x'",
        "[{x'=1 & (x)'=2}]false",
        "[xRate:=5; {x'<=1}](xRate=5 & x'<=1)",
        "x=0 -> [{x'=1 & [y:=x;]y<=1}]x<=1",
        "Bool p(Real x); End. p(x) & x=y -> p(y)",
    ] {
        let (status, text) = on_problem("counterexample", problem, &[]);
        assert!(status == 0 && text.contains("That is no proof"), "{problem}\n{text}");
    }
}

#[test]
fn a_counterexample_plots_like_a_simulation() {
    let (_, text) = on_problem("counterexample", "x=0 & v=1 -> [{x'=v, v'=1}]x<4", &["--plot"]);
    assert!(text.contains("X violation") && text.contains("time"), "{text}");
}

#[test]
fn the_corpus_of_false_conjectures_is_refuted() {
    let Some(shared) = shared() else { return };
    let archive = shared.join("corpus/counterexample.kyx");
    let text = std::fs::read_to_string(&archive).unwrap();
    for entry in text.lines().filter_map(|line| line.strip_prefix("ArchiveEntry ")?.split('"').nth(1)) {
        let (_, text) = answer(&["counterexample", archive.to_str().unwrap(), "--entry", entry]);
        assert!(text.starts_with(REFUTED), "{entry}\n{text}");
    }
}
