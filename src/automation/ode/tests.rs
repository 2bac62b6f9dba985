//! The goals that the tactics leave under KeYmaera X's conventions, where scripts quote them.

use super::closure::CLOSURE_CUT;
use super::compatible::ODE_UNIFY;
use super::liveness::{DV, K_DOMAIN};
use crate::automation::engine;
use crate::cancel::Cancel;
use crate::parse::{Scope, formula, sequent};
use crate::syntax::Side;
use crate::tactic::{Conventions, Declaration, Engine, Value};

/// The first conclusion of each goal is as `expected`, and the assumptions stay.
#[track_caller]
fn leaves(tactic: &Declaration, values: &[Value], problem: &str, expected: &[&str]) {
    let (scope, goal) = (Scope::default(), sequent(problem));
    let conventions = Conventions::named("keymaera-x-5").unwrap();
    let engine = Engine { conventions, ..engine(&scope, &Cancel::default()) };
    let derivation = engine.run(tactic, values, &goal, None).unwrap();
    let first = Side::Right.at(0);
    let expected: Vec<_> = expected.iter().map(|claim| goal.replaced(first, formula(claim))).collect();
    assert_eq!(derivation.goals(), expected);
}

#[test]
fn a_missing_domain_stays_as_true() {
    leaves(&ODE_UNIFY, &[], "[{x'=x}]x>0 ==> [{t'=1,x'=x}]x>=0, y>0", &["[{t'=1,x'=x & true&x>0}]x>=0"]);
    leaves(
        &CLOSURE_CUT,
        &[],
        "[{x'=x}](x^2<=c & x>0), y>0",
        &["c-x^2>0 & x>0", "[{x'=x & true&c-x^2>=0&x>=0}](c-x^2>0 & x>0)"],
    );
}

#[test]
fn a_waypoint_is_avoided_under_the_assumed_boxes() {
    leaves(
        &K_DOMAIN,
        &[Value::Formula(formula("x>2"))],
        "[{x'=x}]!x>1, [{x'=x}]x>0 ==> <{x'=x}>x>1, y>0",
        &["<{x'=x}>x>2", "[{x'=x & (true&!x>1)&x>0}]!x>2"],
    );
}

#[test]
fn progress_is_left_open_unless_it_is_quickly_proved() {
    leaves(&DV, &[], "[{x'=x}]x>1 ==> <{x'=x}>x>=c", &[]);
    leaves(&DV, &[], "<{x'=v,v'=1}>x>=c", &[]);
    leaves(&DV, &[], "<{x'=-x}>x>=0", &["\\exists eps (eps>0 & \\forall x (true&x<0 -> -x>=eps))"]);
    leaves(
        &DV,
        &[],
        "[{y'=-y}]y>0 ==> <{x'=y,y'=-y}>c*x^2/2+y<eps",
        &["\\exists eps_0 (eps_0>0 & \\forall x \\forall y ((true&eps-(c*x^2/2+y)<=0)&y>0 -> y-c*(2*x*y)*2/4>=eps_0))"],
    );
}
