//! Exact values, as they leave the arithmetic.

use std::fmt;

use dashu::integer::IBig;
use dashu::rational::RBig;

use crate::algebra::{Point, Real};
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::Variable;
use crate::syntax::Var;

/// A real number that can be written down.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Rational(RBig),
    /// This multiple of π, which is not zero.
    TimesPi(RBig),
    /// An irrational root of an irreducible polynomial.
    Algebraic {
        /// From the constant up.
        coefficients: Vec<IBig>,
        /// How many real roots are smaller.
        index: usize,
        approximation: f64,
    },
}

impl Value {
    /// A coordinate of the point on its own; 0 if the point leaves it open.
    pub fn of(point: &Point, variable: Variable, work: &Work) -> Result<Option<Self>, Stopped> {
        let root = match point.value(variable) {
            None => return Ok(Some(Self::Rational(RBig::ZERO))),
            Some(Real::Rational(value)) => return Ok(Some(Self::Rational(value.clone()))),
            Some(Real::Root(root)) => root,
        };
        Ok(point.standalone(root, &work.cancel)?.map(|(minimal, index, near)| {
            let coefficients: Vec<_> =
                minimal.coefficients(variable).iter().map(|c| c.constant_term().trunc()).collect();
            match coefficients.as_slice() {
                [constant, slope] => Self::Rational(RBig::from_parts_signed(-constant, slope.clone())),
                _ => Self::Algebraic { coefficients, index, approximation: near.to_f64().value() },
            }
        }))
    }

    pub fn as_rational(&self) -> Option<&RBig> {
        match self {
            Self::Rational(value) => Some(value),
            Self::TimesPi(_) | Self::Algebraic { .. } => None,
        }
    }

    pub fn approximate(&self) -> f64 {
        match self {
            Self::Rational(value) => value.to_f64().value(),
            Self::TimesPi(factor) => factor.to_f64().value() * std::f64::consts::PI,
            Self::Algebraic { approximation, .. } => *approximation,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let coefficients = match self {
            Self::Rational(value) => return write!(f, "{value}"),
            Self::TimesPi(factor) => {
                match i8::try_from(factor.numerator()) {
                    Ok(1) => f.write_str("pi")?,
                    Ok(-1) => f.write_str("-pi")?,
                    _ => write!(f, "{}*pi", factor.numerator())?,
                }
                return if factor.is_int() { Ok(()) } else { write!(f, "/{}", factor.denominator()) };
            }
            Self::Algebraic { coefficients, .. } => coefficients,
        };
        f.write_str("the root of ")?;
        for (degree, coefficient) in coefficients.iter().enumerate().rev().filter(|term| !term.1.is_zero()) {
            let negative = *coefficient < IBig::ZERO;
            let size = if negative { -coefficient } else { coefficient.clone() };
            f.write_str(if negative {
                "-"
            } else if degree + 1 < coefficients.len() {
                "+"
            } else {
                ""
            })?;
            match (degree, size.is_one()) {
                (0, _) => write!(f, "{size}")?,
                (_, true) => f.write_str("x")?,
                (_, false) => write!(f, "{size}*x")?,
            }
            if degree > 1 {
                write!(f, "^{degree}")?;
            }
        }
        write!(f, " near {:.6}", self.approximate())
    }
}

/// A state in which a formula is false, checked by exact evaluation.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Counterexample {
    /// A value for each free variable, ordered by name.
    pub values: Vec<(Var, Value)>,
    /// What it takes for the terms whose value the semantics leave open, such as `1/0`, `sqrt(-1)` or `f(x)`. Empty
    /// if it relies on none.
    pub choices: Vec<String>,
}

impl Counterexample {
    pub fn get(&self, var: &Var) -> Option<&Value> {
        self.values.iter().find(|entry| entry.0 == *var).map(|entry| &entry.1)
    }

    pub fn relies_on_choice(&self) -> bool {
        !self.choices.is_empty()
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let values: Vec<_> = self.values.iter().map(|(var, value)| format!("{var} = {value}")).collect();
        f.write_str(&if values.is_empty() { "any state".into() } else { values.join(", ") })?;
        if self.relies_on_choice() {
            write!(f, ", taking {}", self.choices.join(", "))?;
        }
        Ok(())
    }
}
