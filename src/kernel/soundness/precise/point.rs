//! Terms and comparisons at one point, in floats so long that what differs by a rounding error counts as equal.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use dashu::base::Abs;
use dashu::float::FBig;
use dashu::float::round::mode::HalfEven;
use dashu::integer::IBig;
use rustc_hash::FxBuildHasher;

use crate::kernel::soundness::known::closed_form;
use crate::syntax::{Builtin, Connective, Formula, FormulaKind, Operator, Term, TermKind, Var};

pub type Real = FBig<HalfEven>;

const PRECISION: usize = 384;

/// Two numbers that agree in this many bits are equal.
const EQUAL_BITS: isize = 300;

pub fn long(number: Real) -> Real {
    number.with_precision(PRECISION).value()
}

/// `mantissa·2^exponent`
pub fn dyadic(mantissa: impl Into<IBig>, exponent: isize) -> Real {
    long(Real::from_parts(mantissa.into(), exponent))
}

/// Whether the difference is below 2^-bits, relative to `a` if that is large.
pub fn agree(a: &Real, b: &Real, bits: isize) -> bool {
    (a - b).abs() <= dyadic(1, -bits) * (dyadic(1, 0) + a.clone().abs())
}

fn order(a: &Real, b: &Real) -> Ordering {
    if agree(a, b, EQUAL_BITS) { Ordering::Equal } else { a.cmp(b) }
}

fn sign(x: &Real) -> Ordering {
    order(x, &dyadic(0, 0))
}

/// What a function is where it is undefined: noise that depends on the argument, and is continuous nowhere.
fn open_value(x: &Real) -> Real {
    let mut random = fastrand::Rng::with_seed(FxBuildHasher.hash_one((x.repr().significand(), x.repr().exponent())));
    dyadic(random.i32(-4096..4096), -8)
}

fn inverse(x: &Real) -> Real {
    if sign(x).is_eq() { open_value(&dyadic(0, 0)) } else { dyadic(1, 0) / x }
}

fn power(base: &Real, exponent: &Real) -> Real {
    if sign(&exponent.fract()).is_eq() {
        let count = exponent.to_int().value();
        let power = long(base.powi(count.clone().abs()));
        if count < IBig::ZERO { inverse(&power) } else { power }
    } else if sign(base).is_gt() {
        base.powf(exponent)
    } else {
        open_value(&(base + exponent))
    }
}

fn apply(function: &Builtin, x: &Real) -> Real {
    match function {
        Builtin::Exp => x.exp(),
        Builtin::Sin => x.sin(),
        Builtin::Cos => x.cos(),
        Builtin::Tanh => x.tanh(),
        Builtin::Arctan => x.atan(),
        Builtin::Sqrt if sign(x).is_ge() => x.clone().abs().sqrt(),
        Builtin::Ln if sign(x).is_gt() => x.ln(),
        Builtin::Tan if sign(&long(x.cos())).is_ne() => x.tan(),
        Builtin::Arcsin if x.clone().abs() <= Real::ONE => x.asin(),
        Builtin::Sqrt | Builtin::Ln | Builtin::Tan | Builtin::Arcsin => open_value(x),
        _ => {
            let (known, is_life) = closed_form(function).expect("a function with a closed form");
            let then = Point(vec![(known.time.clone(), x.clone())]);
            match then.value(&known.life) {
                life if is_life => life,
                life if sign(&life).is_gt() => then.value(&known.value),
                _ => open_value(x),
            }
        }
    }
}

#[derive(Default)]
pub struct Point(pub Vec<(Var, Real)>);

impl Point {
    pub fn value(&self, term: &Term) -> Real {
        long(match term.kind() {
            TermKind::Number(number) => dyadic(number.numerator().clone(), 0) / dyadic(number.denominator().clone(), 0),
            TermKind::Var(var) => self.0.iter().find(|entry| entry.0 == *var).expect("a value").1.clone(),
            TermKind::Neg(inner) => -self.value(inner),
            TermKind::Binary(operator, left, right) => {
                let (a, b) = (self.value(left), self.value(right));
                match operator {
                    Operator::Add => a + b,
                    Operator::Subtract => a - b,
                    Operator::Multiply => a * b,
                    Operator::Divide => a * inverse(&b),
                    Operator::Power => power(&a, &b),
                }
            }
            TermKind::Builtin(function, arguments) => {
                match (function, &arguments.iter().map(|argument| self.value(argument)).collect::<Vec<_>>()[..]) {
                    (Builtin::E, []) => Real::e(PRECISION),
                    (Builtin::Pi, []) => Real::pi(PRECISION),
                    (Builtin::Div, [a, b]) if sign(b).is_eq() => open_value(a),
                    (Builtin::Div, [a, b]) => a / b,
                    (_, values) => apply(function, &values[0]),
                }
            }
            _ => panic!("`{term}` has no value at a point"),
        })
    }

    pub fn holds(&self, formula: &Formula) -> bool {
        match formula.kind() {
            FormulaKind::Constant(truth) => *truth,
            FormulaKind::Compare(comparison, left, right) => {
                comparison.holds(order(&self.value(left), &self.value(right)))
            }
            FormulaKind::Binary(Connective::And, left, right) => self.holds(left) && self.holds(right),
            FormulaKind::Binary(Connective::Imply, left, right) => !self.holds(left) || self.holds(right),
            _ => panic!("`{formula}` has no value at a point"),
        }
    }
}
