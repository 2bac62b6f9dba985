//! The rule is applied, and each side condition is shown the false formula that it keeps out.

use super::first_exit;
use crate::kernel::tests::{ASSUMED, FIRST, refused, yields};
use crate::parse::sequent as goal;

#[test]
fn the_run_starts_inside_and_stays_in_the_closure() {
    yields(
        first_exit(&goal("y=1 ==> [{x'<=1 & y>0}](x<1 | x>y)"), FIRST),
        &["y=1 ==> x<1 | x>y", "y=1 ==> [{x'<=1 & y>0 & (x<=1 | x>=y)}](x<1 | x>y)"],
    );
    yields(
        first_exit(&goal("[{x'=1}](x<1 | false)"), FIRST),
        &["x<1 | false", "[{x'=1 & true & (x<=1 | false)}](x<1 | false)"],
    );
}

#[test]
fn the_set_is_open() {
    for post in ["x<=1", "x=0", "!x>1", "x>1 -> x<0", "x<1 & \\forall y (y>0 -> x<y)", "x'<1"] {
        refused(first_exit(&goal(&format!("x=0, x'=0 ==> [{{x'=1}}]({post})")), FIRST));
    }
}

#[test]
fn no_term_jumps_over_the_boundary() {
    let proof = first_exit(&goal("x=-1 ==> [{x'=1}]1/x<0"), FIRST).unwrap();
    assert_eq!(proof.premises().last(), Some(&goal("x!=0")));
}

#[test]
fn it_is_for_boxes_to_prove() {
    refused(first_exit(&goal("[{x'=1}]x<1 ==>"), ASSUMED));
    refused(first_exit(&goal("<{x'=1}>x<1"), FIRST));
    refused(first_exit(&goal("[{{x'=1}^@}]x<1"), FIRST));
}
