//! What the kernel knows of each function, against the values that `dashu` computes.
//!
//! The points are the poles and the ends of the domains, seeded points close to those, and seeded points anywhere.

mod point;

use point::{Point, Real, agree, dyadic, long};

use super::analytic::interval::Interval;
use super::analytic::terms::{Region, World};
use super::known::KNOWN;
use crate::kernel::derivative::{Derivative, slope};
use crate::kernel::functions::define;
use crate::parse::{formula, term};
use crate::syntax::{Builtin, Formula, Sequent, Side, Term, Var, VarSet};

/// A difference quotient has the step 2^-STEP_BITS, which is far less than any point's distance from a pole.
const STEP_BITS: isize = 128;

/// The bits in which a limit must agree with the value one step away.
const LIMIT_BITS: isize = 50;

fn x() -> Var {
    Var::new("x")
}

fn at(number: &Real) -> Point {
    Point(vec![(x(), number.clone())])
}

fn numbers() -> Vec<Real> {
    let mut random = fastrand::Rng::with_seed(0);
    let quarter_turn = Point::default().value(&Builtin::Pi.of([])) / dyadic(2, 0);
    let poles = [-1, 1, 2, 3].map(|count| dyadic(count, 0) * &quarter_turn);
    let mut numbers: Vec<_> = (0..24).map(|_| dyadic(random.i64(-1 << 40..1 << 40), -37)).collect();
    for edge in [-2, -1, 0, 2].map(|halves| dyadic(halves, -1)).into_iter().chain(poles) {
        for (side, bits) in [(1, 4..16), (-1, 4..16), (1, 16..32), (-1, 16..32)] {
            numbers.push(&edge + dyadic(side * random.i32(256..512), -8 - random.isize(bits)));
        }
        numbers.push(edge);
    }
    numbers
}

/// The functions of the language with this many arguments that are not algebraic.
fn elementary(arity: usize) -> impl Iterator<Item = Builtin> {
    Builtin::NAMED.into_iter().filter(move |row| row.2 == arity && !row.0.is_algebraic()).map(|row| row.0)
}

fn unary() -> impl Iterator<Item = Builtin> {
    elementary(1).chain(KNOWN.iter().map(|known| known.function.clone()))
}

/// Values of x and y at which it is false.
fn counterexample(claim: &Formula) -> Option<[f64; 2]> {
    let (y, numbers) = (Var::new("y"), numbers());
    let seconds = [0, 4, -4, 8, 2, -7].map(|quarters| dyadic(quarters, -2));
    let seconds = &seconds[..if claim.free().contains(&y) { seconds.len() } else { 1 }];
    let mut pairs = numbers.iter().flat_map(|first| seconds.iter().map(move |second| [first, second]));
    let found = pairs.find(|[a, b]| !Point(vec![(x(), (*a).clone()), (y.clone(), (*b).clone())]).holds(claim));
    found.map(|pair| pair.map(|number| number.to_f64().value()))
}

#[test]
fn the_fact_about_each_function_is_true() {
    let arguments = [term("x"), term("y")];
    let applied = (0..=2).flat_map(elementary).map(|function| function.clone().of(&arguments[..function.arity()]));
    for applied in applied.chain(["x^y", "y^x", "x^(1/3)"].map(term)) {
        let proof = define(&Sequent::default(), &applied).unwrap();
        let fact = proof.premises()[0].get(Side::Left.at(0)).unwrap();
        assert_eq!(counterexample(fact), None, "{fact}");
    }
}

#[test]
fn the_points_refute_a_fact_that_claims_a_little_more() {
    for claim in [
        "x>=0 -> exp(ln(x))=x",
        "x>-0.0001 & x!=0 -> exp(ln(x))=x",
        "x>=0 -> x^y=exp(y*ln(x))",
        "tan(x)*cos(x)=sin(x)",
        "x^2<=1.0001 -> sin(arcsin(x))=x",
        "x^2<=1 -> arcsin(x)<2*arctan(1)",
        "0<=x & x<=2*arctan(1) -> cos(x)>0",
        "div(x,y)*y=x",
        "div(x,y)=x/y",
        "exp(1)=2.718281828459045235360287471352662497757",
    ] {
        assert!(counterexample(&formula(claim)).is_some(), "{claim}");
    }
}

/// Asserts that `derivative` is that of `function`, from both sides, wherever the conditions hold.
#[track_caller]
fn assert_derivative(function: &Term, derivative: &Term, conditions: &[Formula]) {
    let mut numbers = numbers();
    numbers.retain(|number| conditions.iter().all(|condition| at(number).holds(condition)));
    assert!(numbers.len() >= 10, "the conditions for `{function}` hardly ever hold");
    for number in numbers {
        let (value, expected) = (at(&number).value(function), at(&number).value(derivative));
        for step in [1, -1].map(|side| dyadic(side, -STEP_BITS)) {
            let quotient = (at(&(&number + &step)).value(function) - &value) / step;
            let near = number.to_f64().value();
            assert!(agree(&expected, &quotient, LIMIT_BITS), "`{derivative}` is no slope of `{function}` at {near}");
        }
    }
}

#[test]
fn each_slope_is_the_derivative_where_its_condition_holds() {
    for function in unary() {
        let (derivative, condition) = slope(&function, &term("x")).unwrap();
        assert_derivative(&function.of([term("x")]), &derivative, condition.as_slice());
    }
}

/// Terms in x that need the chain rule, or that have no row in `slope`.
fn compounds() -> impl Iterator<Item = Term> {
    let others = ["div(1,x)", "div(x,x-1)", "div(sin(x),2)", "x^x", "2^x", "(x+1)^ln(3)", "x^0.5", "ln(cos(x))"];
    unary().map(|function| function.of([term("-x")])).chain(others.map(term))
}

#[test]
fn derivatives_of_compound_terms_are_right_where_their_conditions_hold() {
    for compound in compounds() {
        let mut by_x = Derivative::new(VarSet::of(&x()), &|_| Some(Term::integer(1)));
        let derivative = by_x.of(&compound).unwrap();
        assert_derivative(&compound, &derivative, &by_x.conditions);
    }
}

#[test]
fn a_divisor_that_is_always_zero_fails_the_conditions() {
    let (quotient, rate) = (term("div(x,0)"), &|_: &Var| Some(Term::integer(1)));
    let [mut smooth, mut continuous] = [(); 2].map(|()| Derivative::new(VarSet::of(&x()), rate));
    smooth.of(&quotient).unwrap();
    continuous.continuous(&quotient).unwrap();
    for conditions in [smooth.conditions, continuous.conditions] {
        assert!(!at(&dyadic(1, 0)).holds(&Formula::all(conditions)));
    }
}

#[test]
fn terms_are_continuous_where_their_conditions_hold() {
    for compound in compounds().chain([term("sqrt(x)")]) {
        let mut by_x = Derivative::new(VarSet::of(&x()), &|_| None);
        by_x.continuous(&compound).unwrap();
        let conditions = Formula::all(by_x.conditions);
        let mut pairs: Vec<_> = numbers().into_iter().flat_map(|number| [(number.clone(), 1), (number, -1)]).collect();
        let beside = |number: &Real, side: i32| at(&(number + dyadic(side, -STEP_BITS)));
        pairs.retain(|(number, side)| at(number).holds(&conditions) && beside(number, *side).holds(&conditions));
        assert!(pairs.len() >= 20, "the conditions for `{compound}` hardly ever hold");
        for (number, side) in pairs {
            let (value, near) = (at(&number).value(&compound), number.to_f64().value());
            assert!(agree(&value, &beside(&number, side).value(&compound), LIMIT_BITS), "`{compound}` jumps at {near}");
        }
    }
}

/// The semantics on intervals trusts the platform's functions to be nearly right.
#[test]
fn the_intervals_hold_the_precise_values() {
    let (mut random, world) = (fastrand::Rng::with_seed(1), World::new(0.0, 0.0));
    let exact = |number: f64| long(Real::try_from(number).unwrap());
    let total = ["exp(x)", "sin(x)", "cos(x)", "tan(x)", "tanh(x)", "arctan(x)", "x*x*x-x/3+0.1", "(x^2+1)^x"];
    for text in total.into_iter().chain(["ln(x^2+0.001)", "sqrt(x^2)", "arcsin(x/16)"]) {
        let (function, mut bounded) = (term(text), 0);
        for number in numbers().iter().map(|number| number.to_f64().value()) {
            let width = [0.0, 1e-9, 2.0][random.usize(..3)];
            let range = Interval { low: number - width * random.f64(), high: number + width * random.f64() };
            let image = world.value(&function, &Region::default().with(&x(), range));
            if image.is_bounded() {
                let value = at(&exact(number)).value(&function);
                assert!(exact(image.low) <= value && value <= exact(image.high), "`{text}` at {number} in {range:?}");
                bounded += 1;
            }
        }
        assert!(bounded >= 20, "`{text}` is hardly ever bounded");
    }
}
