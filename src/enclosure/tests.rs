use super::*;
use crate::cancel::Cancel;
use crate::parse::{defined, formula};
use crate::syntax::{FormulaKind, ProgramKind, Var};

fn at(low: i32, high: i32, text: &str) -> Option<bool> {
    let state = State::from([(Var::new("x"), Interval::new(low.into(), high.into()))]);
    truth(&formula(text), &|term| value(term, &state, &Cancel::default()))
}

#[test]
fn only_what_holds_of_the_whole_interval_is_settled() {
    assert_eq!(at(-1, 2, "x^2>=0 & x^3>=-1 & abs(x)<=2 & min(x,0)<=0 & x^0=1"), Some(true));
    for open in ["x^2>0", "x!=0", "x*x>=0", "1/x!=0", "sqrt(x)>=0", "x^(-2)>0", "max(x,1)=1"] {
        assert_eq!(at(-1, 2, open), None, "{open}");
    }
}

#[test]
fn roots_are_exact_where_they_can_be() {
    assert_eq!(at(9, 9, "sqrt(x/4)=1.5 & x^(3/2)=27"), Some(true));
    assert_eq!(at(2, 2, "1.414213<sqrt(x) & sqrt(x)<1.414214"), Some(true));
    assert_eq!(at(2, 2, "sqrt(x)^2=2"), None);
}

/// The truth of the postcondition after `duration`, from x=1 and y=0.
fn after(text: &str, duration: i32) -> Option<bool> {
    let claim = formula(text);
    let FormulaKind::Modal(_, program, post) = claim.kind() else { panic!("{text}") };
    let ProgramKind::Ode(ode) = program.kind() else { panic!("{text}") };
    let start = State::from([(Var::new("x"), Interval::ONE), (Var::new("y"), Interval::ZERO)]);
    let end = enclose(ode, &start, &duration.into(), Precision::COARSE, &Cancel::default()).unwrap()?;
    truth(post, &|term| value(term, &end, &Cancel::default()))
}

#[test]
fn enclosures_contain_the_known_solutions() {
    assert_eq!(after("[{x'=x}](2.7182<x & x<2.7183)", 1), Some(true));
    assert_eq!(after("[{x'=x}]x!=2.718281828459045235360287", 1), None);
    assert_eq!(after("[{x'=-y, y'=x}](-0.4162<x & x<-0.4161 & 0.9092<y & y<0.9094)", 2), Some(true));
    assert_eq!(after("[{x'=1/x, y'=sqrt(x^2)}](2.999<x & x<3.001 & 8.66<y & y<8.67)", 4), Some(true));
    assert_eq!(after("[{x'=-1, y'=abs(x)}](0.99<y & y<1.01)", 2), Some(true));
}

#[test]
fn the_domain_must_hold_throughout() {
    assert_eq!(after("[{x'=-y, y'=x & y>=0}]true", 3), Some(true));
    assert_eq!(after("[{x'=-y, y'=x & y>=0}]true", 7), None);
    assert_eq!(after("[{x'=x & x!=2}]true", 1), None);
}

#[test]
fn no_enclosure_outlasts_the_solution() {
    assert_eq!(after("[{x'=x^2}]true", 1), None);
    assert_eq!(after("[{x'=-1/x}]true", 1), None);
}

fn holds(definitions: &str, text: &str) -> Option<bool> {
    let claim = defined(&format!("import kyx.math.*; {definitions}"), text).unwrap();
    truth(&claim, &|term| value(term, &State::new(), &Cancel::default()))
}

/// The digits are those of the NIST Digital Library of Mathematical Functions, and of `bc -l`.
#[test]
fn functions_have_their_known_digits() {
    for (term, digits) in [
        ("pi", "3.14159265358979323846264338327950"),
        ("e", "2.71828182845904523536028747135266"),
        ("exp(-10)", "0.00004539992976248485153559151556"),
        ("ln(2)", "0.69314718055994530941723212145817"),
        ("-ln(0.1)", "2.30258509299404568401799145468436"),
        ("sin(1)", "0.84147098480789650665250232163029"),
        ("cos(100)", "0.86231887228768393410193851395084"),
        ("tan(1)", "1.55740772465490223050697480745836"),
        ("tanh(1)", "0.76159415595576488811945828260479"),
        ("arcsin(1)", "1.57079632679489661923132169163975"),
        ("arctan(2)", "1.10714871779409050301706546017853"),
        ("2^sqrt(2)", "2.66514414269022518865029724987313"),
    ] {
        assert_eq!(holds("", &format!("abs({term}-{digits})<10^-30")), Some(true), "{term}");
    }
    assert_eq!(holds("", "exp(0)=1 & ln(1)=0 & sin(0)=0 & cos(0)=1 & arctan(0)=0 & tanh(0)=0"), Some(true));
    assert_eq!(holds("", "exp(-10^9)<10^-30 & tanh(10^9)>0.999 & abs(sin(10^50))<=1"), Some(true));
}

#[test]
fn what_may_be_undefined_has_no_value() {
    for term in ["ln(0)", "ln(-1)", "tan(pi/2)", "arcsin(1.001)", "div(0, 0)", "(-2)^pi", "ln(sin(pi))", "exp(10^9)"] {
        assert_eq!(holds("", &format!("0*{term}=0")), None, "{term}");
    }
    assert_eq!(at(1, 2, "tan(x)!=0"), None);
    assert_eq!(at(1, 2, "sin(x)<1"), None);
}

#[test]
fn an_implicit_function_has_values_only_while_its_solution_lives_and_is_unique() {
    let pole = "implicit Real f(Real t) = {{f:=1;}; {f'=f^2}};";
    assert_eq!(holds(pole, "abs(f(0.5)-2)<0.0001 & abs(f(-pi)-1/(1+pi))<0.0001 & f(0)=1"), Some(true));
    assert_eq!(holds(pole, "0*f(1)=0"), None);
    assert_eq!(holds("implicit Real f(Real t) = {{f:=0;}; {f'=sqrt(abs(f))}};", "0*f(1)=0"), None);
}

#[test]
fn equations_may_have_functions() {
    assert_eq!(after("[{x'=1, y'=cos(x)}]abs(y-sin(3)+sin(1))<0.00001", 2), Some(true));
    assert_eq!(after("[{x'=exp(-x)}]abs(x-ln(exp(1)+2))<0.00001", 2), Some(true));
    assert_eq!(after("[{x'=1, y'=tan(x)}]true", 1), None);
}
