//! Searches for models that floating point guides. A model counts only after exact evaluation.

pub mod descent;
pub mod moves;

use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use crate::algebra::Real;
use crate::arithmetic::condition::{Condition, Junction};
use crate::floating::Approximate;
use crate::polynomial::{Signs, Variable};

/// A quantifier-free condition in floating point.
enum Shape {
    Atom { polynomial: Approximate, signs: Signs, variables: Vec<usize> },
    Junction(Junction, Vec<Shape>),
}

impl Shape {
    fn new(condition: &Condition, indices: &FxHashMap<Variable, usize>) -> Self {
        match condition {
            Condition::Atom(atom) => {
                let largest = atom
                    .polynomial
                    .integer_terms()
                    .iter()
                    .map(|term| term.1.to_f64().value().abs())
                    .fold(0.0, f64::max);
                let terms = atom.polynomial.integer_terms().iter().map(|(monomial, coefficient)| {
                    (
                        coefficient.to_f64().value() / largest,
                        monomial.powers().iter().map(|(x, k)| (indices[x], *k as i32)).collect(),
                    )
                });
                let variables = atom.polynomial.degrees().iter().map(|power| indices[&power.0]).collect();
                Self::Atom { polynomial: terms.collect(), signs: atom.signs, variables }
            }
            Condition::Junction(kind, parts) => {
                Self::Junction(*kind, parts.iter().map(|p| Self::new(p, indices)).collect())
            }
            _ => Self::Junction(Junction::And, Vec::new()),
        }
    }
}

/// A rational with a short numerator and denominator.
#[derive(Clone, Copy)]
struct Fraction(i64, i64);

impl Fraction {
    /// The first convergent of the continued fraction that is within the tolerance.
    fn near(target: f64, tolerance: f64) -> Option<Self> {
        let (mut previous, mut current, mut rest) = (Self(0, 1), Self(1, 0), target);
        loop {
            let digit = rest.round();
            if digit.is_nan() || (digit * current.0.abs().max(current.1.abs()) as f64).abs() > 1e12 {
                return None;
            }
            let next = Self(digit as i64 * current.0 + previous.0, digit as i64 * current.1 + previous.1);
            if (next.value() - target).abs() <= tolerance {
                return Some(next);
            }
            (previous, current, rest) = (current, next, 1.0 / (rest - digit));
        }
    }

    fn value(self) -> f64 {
        self.0 as f64 / self.1 as f64
    }

    fn exact(self) -> Real {
        Real::Rational(RBig::from_parts_signed(self.0.into(), self.1.into()))
    }
}
