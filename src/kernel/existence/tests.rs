//! The rule is applied, and each side condition is shown the false formula that it keeps out.

use super::ghosts;
use crate::kernel::Ruling;
use crate::kernel::tests::{ASSUMED, FIRST, refused, system, yields};
use crate::parse::{sequent as goal, term};

fn haunt(problem: &str, added: &str, bound: Option<&str>) -> Ruling {
    ghosts(&goal(problem), FIRST, &system(added).rates, bound.map(term).as_ref())
}

#[test]
fn linear_ghosts_need_no_bound() {
    yields(haunt("y=1 ==> [{x'<=1}]x<1", "{y'=x^2*z,z'=-y}", None), &["y=1 ==> [{y'=x^2*z,z'=-y,x'<=1}]x<1"]);
    for added in ["{y'=y^2}", "{y'=y*z,z'=y}", "{y'=1,z'=y*z^2}"] {
        refused(haunt("x=0, y=1, z=1 ==> [{x'=1}]x<9", added, None));
    }
}

#[test]
fn a_bounded_function_counts_as_linear_and_no_other_does() {
    for added in ["{y'=sin(y^2)}", "{y'=y+x*cos(exp(y))}", "{y'=tanh(y)-arctan(y*y)}", "{y'=exp(x)*y}"] {
        assert_eq!(haunt("[{x'=1}]x<9", added, None).unwrap().premises().len(), 1);
    }
    for added in ["{y'=exp(y)}", "{y'=2^y}", "{y'=tan(y)}", "{y'=y^2*(2+sin(y))}", "{y'=div(y^3,y)}"] {
        refused(haunt("x=0, y=1 ==> [{x'=1}]x<9", added, None));
    }
}

#[test]
fn other_ghosts_stay_below_a_bound_that_does_not_read_them() {
    yields(haunt("[{x'=1}]x<1", "{y'=y^2}", Some("x")), &["[{y'=y^2,x'=1}]y*y<=x", "[{y'=y^2,x'=1}]x<1"]);
    refused(haunt("x=0, y=1 ==> [{x'=1}]x<1", "{y'=y^2}", Some("y^2")));
    refused(haunt("x=0, y=1 ==> [{x'=1}]x<1", "{y'=y^2}", Some("y'")));
}

#[test]
fn a_ghost_at_zero_hides_no_other() {
    let proof = haunt("y=1, z=0 ==> [{x'=1}]x<1", "{y'=y^2,z'=0}", Some("1")).unwrap();
    assert_eq!(proof.premises()[0], goal("y=1, z=0 ==> [{y'=y^2,z'=0,x'=1}]y*y+z*z<=1"));
}

#[test]
fn the_ghosts_and_the_bound_are_continuous() {
    for (added, bound, condition) in [
        ("{y'=y/(1-x)}", None, "1-x!=0"),
        ("{y'=y^2}", Some("1/(1-x)^2"), "(1-x)^2!=0"),
        ("{y'=-1/y}", Some("1"), "y!=0"),
        ("{y'=arctan(1/(1-x))}", None, "1-x!=0"),
        ("{y'=tan(2*x)}", None, "cos(2*x)!=0"),
        ("{y'=div(1,1-x)}", None, "1-x!=0"),
        ("{y'=ln(1-2*x)}", None, "1-2*x>0"),
        ("{y'=arcsin(2*x)}", None, "1-(2*x)^2>0"),
    ] {
        let proof = haunt("x=0, y=1 ==> [{x'=1}]x<1", added, bound).unwrap();
        assert_eq!(proof.premises().last(), Some(&goal(condition)));
    }
}

#[test]
fn the_bound_reads_no_rate() {
    // A rate that is only bounded below bounds nothing.
    refused(haunt("x=0, y=1 ==> [{x'>=0}]x<1", "{y'=y^2}", Some("x'")));
}

#[test]
fn the_ghosts_are_new_and_have_equations() {
    for problem in ["y=0 ==> [{x'=y}]x<1", "y=0 ==> [{x'=1 & y<=0}]x<1", "[{x'=1}]y'=1", "[{y'=2}]false"] {
        refused(haunt(problem, "{y'=1}", None));
    }
    refused(haunt("[{x'=1}]false", "{y'>=1,y'<=0}", Some("1")));
    refused(ghosts(&goal("[{x'=1}]x<1"), FIRST, &[], None));
}

#[test]
fn it_is_for_boxes_to_prove() {
    refused(haunt("<{x'=1}>x<1", "{y'=1}", None));
    refused(haunt("[{{x'=1}^@}]x<1", "{y'=1}", None));
    refused(ghosts(&goal("[{x'=1}]x<1 ==>"), ASSUMED, &system("{y'=1}").rates, None));
}
