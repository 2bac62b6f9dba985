//! The rule is applied, and each side condition is shown the false formula that it keeps out.

use super::define;
use crate::cancel::Cancel;
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::solution::{Solution, solve};
use crate::kernel::tests::{FIRST, refused, system, yields};
use crate::kernel::{Ruling, ode, procedure};
use crate::parse::{defined, formula, sequent as goal, term};
use crate::syntax::{
    Builtin, Comparison, Formula, FormulaKind, Modality, Problem, Rate, Sequent, Side, Term, TermKind, Var,
};

/// The variable `name` of an initial value problem, which need not be well-formed.
fn implicit(name: &str, ode: &str, starts: &[&str]) -> Builtin {
    let problem = Problem { ode: system(ode), starts: starts.iter().map(|start| term(start)).collect() };
    Builtin::Implicit(Var::new(name), problem.into())
}

/// Reads a formula in which `exp` stands for `function`, and `ln` for its life.
fn about(function: &Builtin, text: &str) -> Formula {
    let Builtin::Implicit(_, problem) = function else { panic!("{function} is not implicit") };
    let life = Builtin::Implicit(problem.ode.rates.last().unwrap().var.clone(), problem.clone());
    formula(text).replace_terms(&mut |term| match term.as_unary()? {
        (Builtin::Exp, time) => Some(function.clone().of([time.clone()])),
        (Builtin::Ln, time) => Some(life.clone().of([time.clone()])),
        _ => None,
    })
}

fn fact(applied: &Term) -> Formula {
    define(&Sequent::default(), applied).unwrap().premises()[0].get(Side::Left.at(0)).unwrap().clone()
}

fn hyperbola(name: &str) -> Builtin {
    implicit(name, "{y'=y^2,t'=1}", &["1", "0"])
}

#[test]
fn the_fact_joins_the_assumptions() {
    yields(define(&goal("x>1 ==> ln(x)>0"), &term("ln(x)")), &["x>1, x>0->exp(ln(x))=x ==> ln(x)>0"]);
}

/// Certificates rely on the very shape of each.
#[test]
fn each_function_has_its_fact() {
    for (applied, expected) in [
        (Builtin::E.of([]), "e=exp(1)"),
        (Builtin::Pi.of([]), "0<pi & cos(pi/2)=0"),
        (term("exp(2)"), "exp(0)=1"),
        (term("ln(2)"), "2>0 -> exp(ln(2))=2"),
        (term("2^3"), "2>0 -> 2^3=exp(3*ln(2))"),
        (term("div(2,3)"), "3!=0 -> div(2,3)*3=2"),
        (term("sin(2)"), "sin(0)=0 & cos(0)=1"),
        (term("cos(3)"), "0<=3 & 3<pi/2 -> cos(3)>0"),
        (term("tan(2)"), "cos(2)!=0 -> tan(2)*cos(2)=sin(2)"),
        (term("tanh(3)"), "tanh(3)*(exp(2*3)+1)=exp(2*3)-1"),
        (term("arcsin(3)"), "3*3<=1 -> sin(arcsin(3))=3 & -(pi/2)<=arcsin(3) & arcsin(3)<=pi/2"),
        (term("arctan(3)"), "sin(arctan(3))=3*cos(arctan(3)) & -(pi/2)<arctan(3) & arctan(3)<pi/2"),
    ] {
        assert_eq!(Some(fact(&applied)), defined("import kyx.math.*;", expected));
    }
}

#[test]
fn other_terms_have_no_fact() {
    let unknown = Term::new(TermKind::Apply("exp".into(), vec![term("x")]));
    let misapplied = [Builtin::Ln.of([]), Builtin::Div.of([term("x")]), Builtin::Pi.of([term("x")]), unknown];
    for other in ["x", "exp(x)+1", "sqrt(x)", "abs(x)", "x/y"].map(term).into_iter().chain(misapplied) {
        refused(define(&goal("false"), &other));
    }
}

#[test]
fn an_implicit_function_follows_its_runs_both_ways_while_they_are_smooth() {
    let root = implicit("y", "{y'=1/y,t'=1}", &["2", "3"]);
    let along = |rates| format!("[y:=2;t:=3;{{{rates} & y!=0}}](exp(t)=y & ln(t)>0)");
    let expected = format!("exp(3)=2 & {} & {}", along("y'=1/y,t'=1"), along("y'=-(1/y),t'=-1"));
    assert_eq!(fact(&root.clone().of([term("x")])), about(&root, &expected));
}

#[test]
fn a_definition_gives_the_function_of_its_problem() {
    let parsed = defined("implicit Real y(Real t) = {{y:=1; t:=0;}; {y'=y^2, t'=1}};", "y(2)>0");
    assert_eq!(parsed, Some(about(&hyperbola("y"), "exp(2)>0")));
}

#[test]
fn a_problem_may_read_constants() {
    let claim = defined("Real c, d; implicit Real y(Real t) = {{y:=c; t:=0;}; {y'=d*y, t'=1}};", "y(1)>0").unwrap();
    let FormulaKind::Compare(_, applied, _) = claim.kind() else { unreachable!() };
    assert!(fact(applied).free().iter().eq(&["c", "d"].map(Var::constant)));
}

/// Both 0 and t² solve it, so that f(1) would be 0 and 1.
#[test]
fn a_problem_that_may_have_several_solutions_gives_only_its_initial_value() {
    let forked = implicit("y", "{y'=2*sqrt(abs(y)),t'=1}", &["0", "0"]);
    assert_eq!(fact(&forked.clone().of([term("1")])), about(&forked, "exp(0)=0"));
}

/// Beside each problem stands what would follow from it.
#[test]
fn an_ill_formed_problem_defines_nothing() {
    for (name, ode, starts) in [
        // `[x:=1;]f(1)=1` and `[x:=2;]f(1)=2`, though f(1) does not read x.
        ("y", "{y'=x,t'=1}", &["0", "0"][..]),
        ("y", "{y'=0,t'=1}", &["x", "0"]),
        ("y", "{y'=0,t'=1}", &["x'", "0"]),
        // `f(t)=0` for every t, and `f(1)=1`.
        ("y", "{y'=1,t'=1}", &["0", "t"]),
        ("y", "{y'=1,t'=1}", &["0"]),
        // `f(0)=0` and `f(0)=1`, at two instants of one run.
        ("y", "{y'=1,t'=0}", &["0", "0"]),
        // `f(2)=1`, and yet the slope 1.
        ("y", "{y'=1,t'=2}", &["0", "0"]),
        // `f(1)=1`, though the solution ends before.
        ("y", "{y'=1,t'=1 & t<0}", &["0", "0"]),
        // `f(1)=0` and `f(1)=1`, on two runs.
        ("y", "{y'=z,z'>=0,t'=1}", &["0", "0", "0"]),
        ("y", "{y'=1,t'>=1}", &["0", "0"]),
        // Nothing tells which values are meant, or which function.
        ("y", "{y'=1,t'=1}", &["0", "0", "0"]),
        ("z", "{y'=1,t'=1}", &["0", "0"]),
    ] {
        let meaningless = implicit(name, ode, starts).of([term("1")]);
        refused(define(&goal("false"), &meaningless));
        refused(define(&goal("false"), &term("2").pow(meaningless)));
    }
}

/// Only a certificate can have these, since no text reads as them.
#[test]
fn a_problem_over_an_ill_formed_system_defines_nothing() {
    let (y, t) = (Var::new("y"), Var::new("t"));
    for (var, rate) in [
        // `f(0)=0` and `f(0)=1`, from the two starts of one variable.
        (y.clone(), term("1")),
        // A time that starts at 1 and at 0, and both runs and stands still.
        (t.clone(), term("0")),
        // `c=1` in every state, from the start of a constant.
        (Var::constant("c"), term("0")),
        // A slope that reads `t'`, or a parameter, where the function is used.
        (Var::new("z"), Term::var(&t.primed())),
        (Var::new("z"), Term::var(&Var::parameter("k"))),
    ] {
        let mut ode = system("{y'=1,t'=1}");
        ode.rates.insert(1, Rate::equation(var, rate));
        let problem = Problem { ode, starts: ["0", "1", "0"].map(term).to_vec() };
        refused(define(&goal("false"), &Builtin::Implicit(y.clone(), problem.into()).of([term("1")])));
    }
}

fn induction(function: &Builtin, problem: &str) -> Ruling {
    ode::induction(&Sequent::goal(about(function, problem)), FIRST, false)
}

/// The slope f² is never negative, but from the time 1 on f may be anything.
#[test]
fn an_implicit_function_has_a_derivative_only_during_its_life() {
    let f = hyperbola("y");
    let expected = ["exp(x)>=1", "[x':=1;]exp(x)^2*x'>=0", "ln(x)>0"].map(|text| Sequent::goal(about(&f, text)));
    assert_eq!(induction(&f, "[{x'=1}]exp(x)>=1").unwrap().premises(), expected);
    let rate = Term::new(TermKind::Differential(f.of([term("x")])));
    refused(rewrite(&Sequent::goal(Comparison::Less.of(term("0"), rate)), &FIRST.top(), Axiom::Differentiate));
}

#[test]
fn the_slope_of_an_implicit_function_confuses_no_variable_with_its_own() {
    let bell = implicit("y", "{y'=t*y,t'=1}", &["1", "0"]);
    let step = about(&bell, "[y':=1;](y+t)*exp(y+t)*(y'+0)>=0");
    assert_eq!(induction(&bell, "[{y'=1}]exp(y+t)>=1").unwrap().premises()[1], Sequent::goal(step));
}

/// With the slope 1 of its clock, the life would never end.
#[test]
fn the_life_has_no_derivative_and_is_not_continuous() {
    let f = hyperbola("y");
    refused(induction(&f, "[{x'=1}]ln(x)>0"));
    refused(ode::ghost(&goal("[{x'=1}]x<1"), FIRST, &Var::new("z"), None, &hyperbola("t").of([term("x")])));
}

/// `y+f(x+t)-f(x)` has the right slope only during the life.
#[test]
fn no_solution_rests_on_an_implicit_function() {
    let f = hyperbola("y");
    let at = |time| f.clone().of([term(time)]);
    let mut ode = system("{x'=1,y'=0}");
    ode.rates[1].term = at("x").pow(term("2"));
    let values = vec![(Var::new("x"), term("x+t")), (Var::new("y"), term("y") + at("x+t") - at("x"))];
    let problem = Sequent::goal(Modality::Diamond.of(ode.program(), formula("x>=2")));
    refused(solve(&problem, &FIRST.top(), &Solution { time: Var::new("t"), values }, &Cancel::default()));
}

#[test]
fn a_fact_says_nothing_where_its_function_is_undefined() {
    let follows = |claim: &str, applied: &str| {
        let proof = define(&goal(claim), &term(applied)).unwrap();
        procedure::close(&proof.premises()[0], &Cancel::default()).is_ok()
    };
    for (condition, claim, applied) in [
        ("x>0", "exp(ln(x))=x", "ln(x)"),
        ("y!=0", "div(x,y)*y=x", "div(x,y)"),
        ("cos(x)!=0", "tan(x)*cos(x)=sin(x)", "tan(x)"),
        ("x^2<=1", "sin(arcsin(x))=x", "arcsin(x)"),
        ("x>0", "x^y=exp(y*ln(x))", "x^y"),
    ] {
        assert!(follows(&format!("{condition} ==> {claim}"), applied) && !follows(claim, applied), "{claim}");
    }
}
