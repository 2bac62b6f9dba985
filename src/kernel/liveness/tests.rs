//! The rule is applied, and each side condition is shown the false formula that it keeps out.

use super::{Variant, variant};
use crate::cancel::Cancel;
use crate::kernel::tests::{FIRST, refused, yields};
use crate::kernel::{Ruling, procedure};
use crate::parse::{sequent as goal, term};

const PLAIN: Variant<'_> = Variant { slope: None, order: 1, from_above: false };

fn apply(problem: &str, choices: &Variant<'_>) -> Ruling {
    variant(&goal(problem), FIRST, choices, &Cancel::default())
}

/// Whether the arithmetic premises hold.
fn progresses(problem: &str, choices: &Variant<'_>) -> bool {
    let proof = apply(problem, choices).unwrap();
    proof.premises()[..4].iter().all(|premise| procedure::close(premise, &Cancel::default()).is_ok())
}

#[test]
fn the_domain_holds_at_the_start_and_on_the_way() {
    yields(
        apply("<{x'=2 & x<5}>x>=0", &PLAIN),
        &["x<5", "true", "\\exists e_ (e_>0 & \\forall x (x<5 & x<0 -> 2>=e_))", "true", "[{x'=2 & x<=0}]x<5"],
    );
    assert_eq!(apply("x=0 ==> <{x'=1 & x<=0}>x>0", &PLAIN).unwrap().premises()[4], goal("x=0 ==> [{x'=1}]x<=0"));
}

#[test]
fn progress_is_bounded_away_from_zero() {
    assert!(progresses("<{x'=1-x}>x>=0", &PLAIN));
    assert!(!progresses("<{x'=-x}>x>=0", &PLAIN));
    assert!(!progresses("<{x'=0}>x>=0", &Variant { slope: Some(&term("0")), ..PLAIN }));
    assert!(!progresses("x<0 ==> <{x'=-x}>x>=0", &Variant { slope: Some(&term("-x")), ..PLAIN }));
    assert!(progresses("<{x'=v,v'=1}>x>=0", &Variant { order: 2, ..PLAIN }));
    refused(apply("<{x'=0 & x=-1}>-x<=0", &Variant { order: 0, ..PLAIN }));
}

#[test]
fn an_equation_is_approached_from_the_right_side() {
    assert!(progresses("x<=0 ==> <{x'=1}>x=0", &PLAIN));
    assert!(!progresses("x>0 ==> <{x'=1}>x=0", &PLAIN));
    assert!(progresses("x>0 ==> <{x'=-1}>x=0", &Variant { from_above: true, ..PLAIN }));
    refused(apply("<{x'=1}>x!=0", &PLAIN));
}

#[test]
fn the_solution_lasts() {
    for rates in ["x'=x^2", "x'=x*x", "x'=x*y,y'=x", "x'=y,y'=z,z'=x^2", "x'=max(x^2,1)", "x'=y,y'=y^2"] {
        assert!(!progresses(&format!("<{{t'=1,{rates}}}>t>=5"), &PLAIN), "{rates}");
    }
    for rates in ["x'=t^2*x+y,y'=-x", "x'=y^2,y'=y", "x'=abs(x)/c", "x'=x^2 & x^2<=4", "x'=x^2,y'=x*y & x^2<=4"] {
        assert!(progresses(&format!("x=0 ==> <{{t'=1,{rates}}}>t>=5"), &PLAIN), "{rates}");
    }
    for rates in ["x'=x^2,y'=y^2 & x=y", "x'=x^2,y'=-x*y & x^2*y^2<=1", "x'=-x^3,y'=x+y^2 & x^2<=1"] {
        assert!(!progresses(&format!("x=1, y=1 ==> <{{t'=1,{rates}}}>t>=5"), &PLAIN), "{rates}");
    }
}

#[test]
fn a_denominator_is_nowhere_zero() {
    assert!(progresses("<{t'=1,x'=x/(1+t^2)}>t>=5", &PLAIN));
    assert!(progresses("c>0 ==> <{t'=1,x'=1/(c+t^2)}>t>=5", &PLAIN));
    for problem in [
        "c=0, t=-1 ==> <{t'=1,x'=1/(c+t^2)}>t>=5",
        "t=-1 ==> <{t'=1,x'=1/t}>t>=5",
        "<{t'=1,x'=t^t}>t>=5",
        "x<0 ==> <{x'=1}>-1/x=0",
        "t=0, x=1 ==> <{t'=1,x'=-1/x & x>0 & x<=1}>t>=5",
        "t=0, x=1 ==> <{t'=1,x'=x^4/(1+x^2)}>t>=5",
    ] {
        assert!(!progresses(problem, &PLAIN), "{problem}");
    }
}

#[test]
fn only_plain_diamonds_to_prove_have_variants() {
    for problem in [
        "[{x'=1}]x>=0",
        "<{{x'=1}^@}>x>=0",
        "<{t'=1,x'>=1,x'<=0}>t>=0",
        "x'=0 ==> <{x'=1 & x'=0}>x>=0",
        "x'=0 ==> <{x'=1}>x'<=0",
    ] {
        refused(apply(problem, &PLAIN));
    }
    refused(variant(&goal("<{x'=1}>x>=0 ==>"), crate::kernel::tests::ASSUMED, &PLAIN, &Cancel::default()));
}
