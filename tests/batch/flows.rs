//! Assumed boxes, boundaries, ghosts and global existence, from a problem's text to the verdict of `bridle prove`.

use crate::ode::{gives_up, proves};

#[test]
fn a_compatible_cut_reaches_the_domain() {
    let script = r#"compatCut("x>=1", 1); <(
        "Use": odeUnify(1); dW(1=="[{x'=x & x>=1}]x>0"); QE,
        "Show": hideR(1); ODE(1=="[{x'=x}]x>=1"))"#;
    proves(script, &["x=1 -> [{x'=x}]x>0"]);
    gives_up(script, &["x=0 -> [{x'=x}]x>0"]);
}

#[test]
fn only_compatible_boxes_are_used() {
    let compatible = [
        "[{x'=x*y^2-y, y'=x^3}]x<c -> [{y'=x^3, z'=x, x'=x*y^2-y}]x<=c",
        "[{x'=x^3-a & x>0}]x<c -> [{x'=x^3-a & x>1}]x<=c",
        "[{x'=x^3-a}]x>b & [{x'=x^3-a & x>=b}]x<c -> [{x'=x^3-a}]x<=c",
    ];
    let incompatible = [
        "[{x'=-x}]x<c -> [{x'=x}]x<=c",
        "[{x'=x & x<1}]x<c -> [{x'=x}]x<=c",
        "[{x'=-x}]y<c -> [{x'=-x, y'=1}]y<=c",
        "[{x'=y*x}]x<c -> [{x'=y*x, y'=1}]x<=c",
        "[{x'=x, y'=y^2}]x<c -> [{x'=x}]x<=c",
        "<{x'=x}>x<c -> [{x'=x}]x<=c",
    ];
    for tactic in ["odeUnify(1); dW(1); QE", "ODE(1)", "auto"] {
        proves(tactic, &compatible);
        gives_up(tactic, &incompatible);
    }
    proves("ODE(1)", &["[{x'=x^3-a & x>=b}]x<c & [{x'=x^3-a}]x>b -> [{x'=x^3-a}]x<=c"]);
}

#[test]
fn an_assumed_box_is_never_in_the_way() {
    proves("ODE(1)", &["x=1 & v=0 & [{x'=v, v'=-x-v}]x'=v -> [{x'=v, v'=-x-v}]x>-1/2"]);
}

#[test]
fn an_open_set_may_assume_its_closure() {
    let script = r#"dCClosure(1); <(
        "Show": QE using "x^2<c :: c-x^2>0 :: nil",
        "Use": ODE(1=="[{x'=x*(x^2-c) & c-x^2>=0}]c-x^2>0"))"#;
    proves(script, &["x^2<c -> [{x'=x*(x^2-c)}]x^2<c"]);
    let by_induction = "dCClosure(1); <(QE, dI(1))";
    proves(by_induction, &["x>0 & y<1 -> [{x'=x^3, y'=-x}](x>=0 & (!y>=1 | false))"]);
    gives_up("dCClosure(1); <(QE, ODE(1))", &["x=0 -> [{x'=-1}]x>=0", "x=1 -> [{x'=-1}]x>=0", "x=-1 -> [{x'=1}]1/x<0"]);
}

#[test]
fn a_closed_domain_is_kept_by_staying_in_its_interior() {
    let script = r#"closedRef("true", 1); <(dV(1), QE, dW(1); QE)"#;
    proves(script, &["x=0 -> <{x'=1 & x<=1}>x>=1"]);
    gives_up(script, &["x=0 -> <{x'=1 & x<1}>x>=1", "x=0 -> <{x'=1 & x<=1}>x>1", "x=2 -> <{x'=1 & x<=1}>x>=1"]);
}

#[test]
fn solutions_exist_for_all_time() {
    proves(
        "gEx(1)",
        &[
            "<{x'=v, v'=-x+t^2, t'=1}>t>c",
            "<{x'=-x^5, t'=1}>t>=c",
            "<{x'=-x^3, y'=x^2*y, t'=1}>t>c",
            "x>=0 -> <{x'=x*(1-x), t'=1}>t>c",
            "[{x'=x*y, y'=-x^2+a}]x^2+y^2<b -> <{x'=x*y, y'=-x^2+a, t'=1}>t>c",
        ],
    );
    gives_up("gEx(1)", &["<{x'=x^3, t'=1}>t>c", "<{x'=x*(1-x), t'=1}>t>c", "<{x'=-x^3, y'=y^2+x, t'=1}>t>c"]);
}

#[test]
fn a_hint_is_proved_before_it_bounds_a_solution() {
    proves(
        r#"gEx("x*x<=c^2", 1)"#,
        &["[{x'=x*(a*x^2+b), t'=1}]x^2<c^2 -> <{x'=x*(a*x^2+b), t'=1}>t>z", "x=c -> <{x'=-x^3, y'=x, t'=1}>t>z"],
    );
    proves(r#"gEx("x*x<=y^2", 1)"#, &["[{x'=a*x^2, y'=y}]x^2<=y^2 -> <{x'=a*x^2, y'=y, t'=1}>t>z"]);
    gives_up(r#"gEx("x*x<=c^2", 1)"#, &["x=c -> <{x'=x^3, t'=1}>t>z", "x=c -> <{x'=-x^3, y'=y^2, t'=1}>t>z"]);
    gives_up(r#"gEx("x*x<=x^2", 1)"#, &["<{x'=x^3, t'=1}>t>z"]);
}

#[test]
fn a_variant_admits_denominators_that_are_never_zero() {
    let reached = ["<{x'=2+x^2/(1+x^2)}>x>=40", "c>0 -> <{x'=2+1/(c+y^2), y'=-y}>x>z"];
    proves(r#"dV("2", 1)"#, &reached);
    proves("auto", &reached);
    gives_up("dV(1)", &["t=-1 -> <{t'=1, x'=1/t}>t>=1", "x=1 & t=0 -> <{t'=1, x'=x^4/(1+x^2)}>t>=5"]);
}

#[test]
fn a_variant_uses_assumed_boxes() {
    let reached = ["c>0 & [{y'=y*a}]y>=c -> <{x'=y, y'=y*a}>x>=z", "[{y'=a*y^2}]y^2<=c -> <{x'=1+y^2, y'=a*y^2}>x>=z"];
    proves("dV(1)", &reached);
    proves("auto", &reached);
    gives_up("dV(1)", &["[{y'=-y}]y>0 -> <{x'=y, y'=-y}>x>=z", "[{y'=-y & y>=1}]y>=1 -> <{x'=y, y'=-y}>x>=z"]);
}

#[test]
fn a_variant_needs_no_bound_on_what_is_linear() {
    proves("dV(1)", &["<{x'=1+x^2, y'=x*y}>x>=5", "x>=1 & c>0 -> <{x'=(1+x)^2*(1-x)}>x<1+c"]);
    proves(r#"odeReduce(1); solve(1=="<{t'=1}>t>c"); QE"#, &["<{x'=v, t'=1, v'=-x*t}>t>c"]);
    proves(r#"odeReduce(1); dI(1=="[{t'=1}]t>c")"#, &["t>c -> [{x'=x^2, t'=1}]t>c"]);
    gives_up("odeReduce(1); solve(1); QE", &["<{x'=x^2, t'=1}>t>c", "t=-1 -> <{x'=1/t, t'=1}>t>c"]);
}

#[test]
fn a_variant_within_a_region_leaves_three_boxes() {
    let script = r#"DV("x<=1", "x-1", "1", 1); <(dW(1); QE, dW(1); QE, dW(1); QE)"#;
    proves(script, &["x=0 -> <{x'=2-x & x<3}>x^2=1", "<{x'=2-x}>x>=1"]);
    gives_up(script, &["x=2 -> <{x'=2-x}>x=1", "x=0 -> <{x'=1-x}>x=1", "x=0 & y=5 -> <{x'=1, y'=y^2}>x=1"]);
    gives_up(r#"DV("x<=1", "x-1", "0", 1); doall(ODE(1))"#, &["x=0 -> <{x'=1-x}>x=1"]);
}

#[test]
fn a_waypoint_has_labelled_goals() {
    proves(r#"kDomainDiamond("x=1", 1); <("Show": ODE(1), "Use": dV(1))"#, &["x=0 -> <{x'=2-x & x<3}>x^2=1"]);
}

#[test]
fn ghosts_in_front_must_last() {
    proves(r#"vDG("y'=z, z'=-y", 1); ODE(1=="[{y'=z, z'=-y, x'=x}]x>0")"#, &["x>0 -> [{x'=x}]x>0"]);
    proves(r#"vDG("t'=1", 1); dV(1=="<{t'=1, x'=2}>x>0")"#, &["<{x'=2}>x>0"]);
    proves(r#"bDG("y'=-y^3", "1", 1); <(ODE(1=="[{y'=-y^3, x'=x}]y*y<=1"), ODE(1))"#, &["x>0 & y=1 -> [{x'=x}]x>0"]);
    // The ghost blows up at time 1, so with it the claim would be true.
    let outlived = ["x=0 & y=1 -> [{x'=1}]x<1"];
    let with_ghost = r#"dC("y*(1-x)=1 & y>0", 1); doall(ODE(1))"#;
    proves(with_ghost, &["x=0 & y=1 -> [{y'=y^2, x'=1}]x<1"]);
    gives_up(&format!(r#"vDG("y'=y^2", 1); {with_ghost}"#), &outlived);
    gives_up(&format!(r#"bDG("y'=y^2", "1/(1-x)^2", 1); doall({with_ghost})"#), &outlived);
    gives_up(r#"vDG("y'=1", 1); dV(1)"#, &["x=0 & y=0 -> <{x'=1}>y>0"]);
}

#[test]
fn an_auxiliary_invariant_stands_alone() {
    for step in [r#"DA("y'=y/2", "x*y^2=1", 1)"#, r#"DA4("x*y^2=1", "y", "1/2", "0", 1)"#] {
        let script = format!("{step}; <(QE, implyR(1); dI(1))");
        proves(&script, &["x>1 -> [{x'=-x}]x>0"]);
        gives_up(&script, &["x>1 -> [{x'=-x}]x>1", "x>=0 -> [{x'=-x}]x>0"]);
    }
}

#[test]
fn special_forms_of_invariants() {
    let split = r#"splitWeakInequality(1); <(dbx(1=="[{x'=-x}]x>0"), dbx(1=="[{x'=-x}]x=0"))"#;
    proves(split, &["x>=0 -> [{x'=-x}]x>=0"]);
    gives_up(split, &["x>=-1 -> [{x'=-x}]x>=0"]);
    proves("dFP(1); dW(1); QE", &["x=1 & y=0 -> [{x'=y*x, y'=x^2-1}]x>y"]);
    gives_up("dFP(1); dW(1); QE", &["x=1 & y=-1 -> [{x'=y*x, y'=x^2-1}]x>0.5"]);
    proves("domainStuck(1)", &["x=0 & y=1 -> [{x'=1, y'=-y & x<=0}]y=1"]);
    gives_up("dIClosed(1)", &["x=0 -> [{x'=-1}]x>=0"]);
}

#[test]
fn a_denominator_that_keeps_its_sign_is_multiplied_out() {
    let invariants = [
        "t>=0 & x^2+y^2<=c/(1+t+t^2/2) -> [{x'=-x/2-y, y'=x-y/2, t'=1}](t>=0 & x^2+y^2<=c/(1+t+t^2/2))",
        "t=0 & x^2<=c -> [{x'=-x, t'=1}]x^2<=c/(1+2*t+t^2/4)",
        "t=0 & x^2<=c -> [{x'=-x, t'=1}]c/(-1-2*t)<=-x^2",
        "u=1 & t=0 & x^2<=c -> [{x'=-x, y'=y, t'=1}](u=1 & x^2<=c/(1+t) | u=2 & y^2<=c/(1+t))",
    ];
    for tactic in ["ODE(1)", "ODEinv(1)", "dbx(1)", "barrier(1)"] {
        proves(tactic, &invariants);
    }
    gives_up("ODEinv(1)", &["t=0 & x=0 -> [{x'=-x, t'=1}]x<=1/(1-t)", "t=0 & x=1 -> [{x'=-x, t'=1}]x<=1/(1+2*t)"]);
}
