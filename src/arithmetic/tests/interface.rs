//! What callers rely on: verdicts, counterexamples, answers of elimination, limits.

use crate::arithmetic::{Counterexample, Value, Verdict, decide, eliminate};
use crate::cancel::{Cancel, Stopped};
use crate::error::Span;
use crate::parse::{Archive, term};
use crate::polynomial::Symbols;
use crate::smtlib::to_smtlib;
use crate::syntax::{Formula, Var};

/// A formula that may use the function `f` and the predicate `q`.
fn formula(text: &str) -> Formula {
    if !text.contains("f(") && !text.contains("q(") {
        return crate::parse::formula(text);
    }
    let blocks = "Definitions Real f(Real x); Bool q(Real x); End. ProgramVariables Real x, y; End.";
    let archive = Archive::parse(
        &Span::new("test", format!("ArchiveEntry \"e\" {blocks} Problem {text} End. End.")),
        "test".as_ref(),
    );
    archive.unwrap().entries[0].model.clone().unwrap().problem
}

fn verdict(text: &str) -> Verdict {
    decide(&formula(text), &Cancel::default().with_budget(5_000_000))
        .unwrap_or_else(|stopped| panic!("{stopped}: {text}"))
}

fn assert_valid(goals: &[&str]) {
    goals.iter().for_each(|goal| assert!(matches!(verdict(goal), Verdict::Valid), "{goal}: {:?}", verdict(goal)));
}

fn counterexample(text: &str) -> Counterexample {
    match verdict(text) {
        Verdict::Invalid(counterexample) => counterexample,
        other => panic!("{text}: {other:?}"),
    }
}

fn answer(text: &str, assumptions: &str) -> String {
    eliminate(&formula(text), &formula(assumptions), &Cancel::default()).unwrap().unwrap().to_string().replace(' ', "")
}

#[test]
fn a_proof_holds_whatever_the_inverse_of_zero_is() {
    assert_valid(&["x!=0 -> x/x=1", "0/x=0", "x/y=x*(1/y)", "1/0=1/(x-x)", "2/0=2*(1/0)", "x^0=1", "x^(-2)=1/x^2"]);
    for goal in ["x/x=1", "1/0=0", "1/0!=7", "1/(2*x)=1/2*(1/x)", "\\forall x (1/x!=0)"] {
        assert!(counterexample(goal).relies_on_choice(), "{goal}");
    }
    assert!(!counterexample("1/x>0").relies_on_choice());
}

#[test]
fn an_even_root_of_a_negative_number_is_some_function_of_it() {
    assert_valid(&[
        "x>=0 -> sqrt(x)^2=x",
        "sqrt(x^2)=abs(x)",
        "x=y -> sqrt(x)=sqrt(y)",
        "x^(1/2)=sqrt(x)",
        "(x^(1/3))^3=x",
    ]);
    assert_valid(&["\\forall x (x>=0 -> \\exists y (y>=0 & sqrt(y)=x))", "8^(2/3)=4", "x^(3-1)=x*x"]);
    for goal in ["sqrt(x)>=0", "sqrt(-1)=sqrt(-2)", "sqrt(x)^2=x", "\\forall x (sqrt(x)^2=x)"] {
        assert!(counterexample(goal).relies_on_choice(), "{goal}");
    }
}

#[test]
fn unknown_functions_are_congruent_and_nothing_more() {
    assert_valid(&[
        "x=y -> f(x)=f(y)",
        "x=y & q(x) -> q(y)",
        "\\forall x f(x)>0 -> f(y)>0",
        "x>0 -> x^y>0",
        "(x*y)'=(x*y)'",
    ]);
    assert!(counterexample("f(x)=f(y)").relies_on_choice());
    for goal in [
        "\\forall x \\forall y f(x)=f(y)",
        "\\exists x f(x)>0 -> f(x)>0",
        "x>1 & y>0 -> x^y>1",
        "(x)'=x'",
        "[x:=1;]x>0",
    ] {
        assert!(!matches!(verdict(goal), Verdict::Valid), "{goal}");
    }
    for goal in ["x>1 & y>0 -> x^y>1", "(x)'=x'", "[x:=1;]x>0", "x^5000>=0"] {
        assert!(matches!(verdict(goal), Verdict::Unknown(_)), "{goal}");
    }
}

#[test]
fn counterexamples_are_exact_and_rational_where_they_can_be() {
    assert_eq!(counterexample("x>0 -> x^2!=2").to_string(), "x = the root of x^2-2 near 1.414214");
    assert_eq!(counterexample("3*x!=1 | y<=x | y>1/2").to_string(), "x = 1/3, y = 2/5");
    let nested = counterexample("!(x^2=2 & y^2=x & y<0 & z=y^4)");
    assert!(
        matches!(nested.get(&Var::new("y")), Some(Value::Algebraic { coefficients, index: 0, .. }) if coefficients.len() == 5)
    );
    assert_eq!(nested.get(&Var::new("z")), Some(&Value::Rational(2.into())));
}

#[test]
fn alternation_degree_and_nullification_are_decided() {
    assert_valid(&[
        "\\forall a \\forall b \\exists x x^5+a*x+b=0",
        "\\forall e (e>0 -> \\exists d (d>0 & \\forall x (abs(x-a)<d -> abs(x^2-a^2)<e)))",
        "!\\exists d (d>0 & \\forall a \\forall x (abs(x-a)<d -> abs(x^2-a^2)<1))",
        "x^4*y^2+x^2*y^4-3*x^2*y^2+1>=0",
        "\\exists w (x*w^3+y*w^2+z=0) | x=0",
        "\\forall x (x>0 -> \\exists x x<0) & min(x,y)+max(x,y)=x+y",
    ]);
    counterexample("\\exists w (x*w^3+y*w^2+z*w+x*y-z+1=0)");
}

#[test]
fn products_and_squares_give_certificates() {
    let braking = "b>0 & v>=0 & A>=0 & -b<=a & a<=A & 0<=t & t<=ep & e-p>=v^2/(2*b)+(A/b+1)*(A/2*ep^2+ep*v) \
                   -> (v+a*t)^2<=2*b*(e-p-v*t-a/2*t^2)";
    assert_valid(&[braking, "x^6-3*x+3>0"]);
    assert_valid(&["a^2+b^2+c^2+d^2+e^2+g^2+h^2<=1 -> a*b+b*c+c*d+d*e+e*g+g*h+a+h<3"]);
}

#[test]
fn a_spent_budget_is_never_an_answer() {
    let goal = formula("x^4*y^2+x^2*y^4+z^6-3*x^2*y^2*z^2+x*y*z+1>=0");
    let full = decide(&goal, &Cancel::default()).unwrap();
    assert_eq!(decide(&goal, &Cancel::default().with_budget(1)), Err(Stopped::Budget));
    for budget in (0..14).map(|bits| 1 << bits) {
        let verdict = decide(&goal, &Cancel::default().with_budget(budget));
        assert!(verdict == Err(Stopped::Budget) || verdict.as_ref() == Ok(&full));
    }
}

#[test]
fn what_outgrows_the_ceilings_is_unknown() {
    for goal in ["x=10^9999 -> x^900<x+1", "x>10^9999 -> x^500<x^499+x^3+7"] {
        let verdict = decide(&formula(goal), &Cancel::default());
        assert!(
            matches!(&verdict, Ok(Verdict::Unknown(reason)) if reason.contains("too large")),
            "{goal}: {verdict:?}"
        );
    }
}

#[test]
fn elimination_gives_the_textbook_answers() {
    assert_eq!(answer("\\exists x (a*x^2+b*x+c=0)", "true"), "(a!=0|b!=0|c=0)&b^2>=4*a*c");
    assert_eq!(answer("\\exists x (a*x^2+b*x+c=0)", "a>0"), "b^2>=4*a*c");
    assert_eq!(answer("\\exists x (x^3+p*x+r=0 & x>0)", "true"), "p<0&4*p^3+27*r^2<=0|r<0");
    let braking = "\\forall t (t>=0 & \\forall s (0<=s & s<=t -> v-b*s>=0) & p+v*t-b/2*t^2>=e -> v-b*t<=d)";
    assert_eq!(answer(braking, "v>=0 & d>=0 & b>0 & p<=e"), "v^2-d^2<=2*b*(e-p)");
}

#[test]
fn elimination_simplifies_and_keeps_what_it_cannot_see_into() {
    assert_eq!(answer("x/b>=1 & x>0 | x>2*b", "b>0"), "x>=b");
    assert_eq!(answer("\\exists y (y=abs(x) & y<f(x) & q(x))", "true"), "q(x)&f(x)>abs(x)");
    assert_eq!(answer("x/y>1", "true"), "x/y>1");
    assert!(eliminate(&formula("\\exists x f(x)>y"), &formula("true"), &Cancel::default()).unwrap().is_err());
}

#[test]
fn symbols_expand_terms_without_cancelling_quotients() {
    for (given, expected) in
        [("(x+1)*(x-1)", "x^2-1"), ("t*(a/m)/2", "t/m*a/2"), ("y*(1/y)", "y/y"), ("abs(x)-x+x", "abs(x)")]
    {
        let mut symbols = Symbols::default();
        let polynomial = symbols.polynomial(&term(given), &Cancel::default()).unwrap();
        assert_eq!(symbols.term(&polynomial), term(expected));
    }
}

#[test]
fn export_names_what_smtlib_cannot_say() {
    assert!(to_smtlib(&formula("x^y>0")).unwrap_err().contains("power"));
    assert!(to_smtlib(&formula("x'/y>0")).unwrap().contains("(over! |x'| y)"));
}
