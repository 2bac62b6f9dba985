//! Each rule is applied, and each side condition is shown the false formula that it keeps out.

use super::{Depth, darboux, real_induction};
use crate::cancel::{Cancel, Stopped};
use crate::kernel::tests::{FIRST, refused, yields};
use crate::kernel::{Refusal, Ruling, procedure};
use crate::parse::{formula, sequent as goal, term};

fn with_cofactor(problem: &str, cofactor: &str) -> Ruling {
    darboux(&goal(problem), FIRST, &term(cofactor), &Cancel::default())
}

fn with_depths(problem: &str, depths: &[(&str, Depth)]) -> Ruling {
    let depths: Vec<_> = depths.iter().map(|(atom, depth)| (formula(atom), depth.clone())).collect();
    real_induction(&goal(problem), FIRST, &depths, &Cancel::default())
}

fn rank(cofactors: &[&str]) -> Depth {
    Depth::Rank(cofactors.iter().map(|text| term(text)).collect())
}

/// The indices of the premises that are not valid.
fn failing(ruling: Ruling) -> Vec<usize> {
    let proof = ruling.unwrap();
    let fails = |index: &usize| procedure::close(&proof.premises()[*index], &Cancel::default()).is_err();
    (0..proof.premises().len()).filter(fails).collect()
}

#[test]
fn darboux_compares_the_derivative_with_a_multiple() {
    yields(with_cofactor("x>0, c>0 ==> [{x'=x*y}]x>0", "y"), &["x>0, c>0 ==> x>0", "c>0, x>0 ==> x*y>=y*x"]);
    yields(with_cofactor("x<=0 ==> [{x'=x}]x<=0", "1"), &["x<=0 ==> x<=0", "x>0 ==> x<=1*x"]);
    yields(with_cofactor("[{x'=y,y'=x}]x>y", "-1"), &["x>y", "x-y>0 ==> y-x>=(-1)*(x-y)"]);
    assert_eq!(failing(with_cofactor("x=0 ==> [{x'=1}]x=0", "0")), [1]);
    assert_eq!(failing(with_cofactor("x!=0 ==> [{x'=1}]x!=0", "0")), [1]);
    assert_eq!(failing(with_cofactor("x>=0 ==> [{x'<=x}]x>=0", "1")), [1]);
    assert_eq!(failing(with_cofactor("x>=0 ==> [{x'>=x}]x>=0", "1")), [0; 0]);
}

#[test]
fn a_derivative_with_too_many_terms_is_refused() {
    let ruling = with_cofactor("[{x'=(1+a)^30*(1+b)^30*(1+c)^30}]x>0", "0");
    assert!(matches!(ruling, Err(Refusal::Stopped(Stopped::TooLarge))));
}

#[test]
fn a_weak_inequality_may_not_assume_itself() {
    assert_eq!(failing(with_cofactor("x^2<=0 ==> [{x'=1}]x^2<=0", "0")), [1]);
}

#[test]
fn a_cofactor_is_continuous() {
    assert_eq!(failing(with_cofactor("x>0 ==> [{x'=-1}]x>0", "-1/x")), [2]);
    refused(with_cofactor("x>0 ==> [{x'=-1}]x>0", "(x)'"));
    refused(with_cofactor("x>0 ==> [{x'=-1,y'>=0}]x>0", "y'"));
    assert_eq!(failing(with_depths("x=0 ==> [{x'=1}]x^2=0", &[("x^2=0", rank(&["2/x"]))])), [4]);
    refused(with_depths("x=0 ==> [{x'=1}]x=0", &[("x=0", rank(&["(x)'"]))]));
}

#[test]
fn only_boxes_to_prove_without_primes_are_invariants() {
    for problem in ["x>0 ==> <{x'=x & false}>x>0", "x>0 ==> [{{x'=x & false}^@}]x>0", "x'=0 ==> [{x'=1}]x'=0"] {
        refused(with_cofactor(problem, "1"));
        refused(with_depths(problem, &[]));
    }
}

#[test]
fn a_barrier_is_strict() {
    let barrier = |problem, atom| failing(with_depths(problem, &[(atom, Depth::Order(1))]));
    assert_eq!(barrier("x>=0 ==> [{x'=1-x}]x>=0", "x>=0"), [0; 0]);
    assert_eq!(barrier("x>0 ==> [{x'>=1-x}]x>0", "x>0"), [0; 0]);
    assert_eq!(barrier("x=0 ==> [{x'=1}]x^2<=0", "x^2<=0"), [1]);
    assert_eq!(barrier("x<0 ==> [{x'=1}]x^3<0", "x^3<0"), [2]);
    assert_eq!(barrier("x<0 ==> [{x'=1}]x!=0", "x!=0"), [2]);
}

#[test]
fn the_terms_of_an_invariant_are_continuous() {
    assert_eq!(failing(with_depths("x>0 ==> [{x'=-1}]1/x>0", &[("1/x>0", Depth::Order(0))])).last(), Some(&3));
    assert_eq!(failing(with_depths("k^x>0 ==> [{x'=1}]k^x>0", &[("k^x>0", Depth::Order(1))])).last(), Some(&3));
    assert_eq!(failing(with_depths("x<0 ==> [{x'=1}]\\exists y x+y^2<0", &[])), [1, 2]);
}

#[test]
fn higher_derivatives_need_smooth_equations() {
    let second = [("x>=0", Depth::Order(2))];
    refused(with_depths("x>=0 ==> [{x'>=0}]x>=0", &second));
    refused(with_depths("x>=0 ==> [{x'=abs(x)}]x>=0", &second));
    assert_eq!(failing(with_depths("x>=0 ==> [{x'=y^2,y'=1}]x>=0", &second)), [1]);
    assert_eq!(failing(with_depths("x>=0 ==> [{x'=y^2,y'=1}]x>=0", &[("x>=0", Depth::Order(3))])), [0; 0]);
}

#[test]
fn a_rank_is_checked() {
    let rest = "x=0, y=0 ==> [{x'=y,y'=-x}](x=0 & y=0)";
    assert_eq!(failing(with_depths(rest, &[("x=0", rank(&["-1", "0"])), ("y=0", rank(&["-1", "0"]))])), [0; 0]);
    assert_eq!(failing(with_depths("x=0 ==> [{x'=1}]x=0", &[("x=0", rank(&["0"]))])), [3]);
    assert_eq!(failing(with_depths("x=0 ==> [{x'=1}]x=0", &[("x=0", rank(&[]))])), [2, 3]);
}

#[test]
fn a_run_that_leaves_the_domain_at_once_does_not_count() {
    let depths = [("x<=1", Depth::Order(1)), ("2*x<=2", Depth::Order(1)), ("x>=1", Depth::Order(1))];
    assert_eq!(failing(with_depths("x=0 ==> [{x'=1 & 2*x<=2}]x<=1", &depths)), [0; 0]);
    assert_eq!(failing(with_depths("x=1 ==> [{x'=1 & x>=1}]x<=1", &depths)), [1]);
}

#[test]
fn each_connective_has_its_progress() {
    let depths = [("x>0", Depth::Order(1)), ("x>1", Depth::Order(1))];
    for (post, holds) in [
        ("x>0 -> x>1", false),
        ("x>1 -> x>0", true),
        ("x>0 <-> x>1", false),
        ("x>0 <-> x>0", true),
        ("!(x>0 & x>1)", false),
        ("x>0 | x>1", true),
        ("!x>0", false),
        ("!(x>1 -> false)", true),
        ("!(x>1 & !x>0)", true),
    ] {
        let failed = failing(with_depths(&format!("{post} ==> [{{x'=1}}]({post})"), &depths));
        assert_eq!(failed.is_empty(), holds, "{post}");
    }
}
