//! Searches for models that floating point guides. A model counts only after exact evaluation.

pub mod descent;
pub mod moves;

use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use super::condition::{Condition, Junction};
use super::signs::Signs;
use crate::algebra::{Real, Variable};

/// A polynomial in floating point with coefficients up to 1, over the indices of the variables.
pub struct Approximate(Vec<(f64, Vec<(usize, i32)>)>);

impl Approximate {
    /// The value, which is 0 if it is within rounding error of that.
    pub fn value(&self, values: &[f64]) -> f64 {
        let terms = self.0.iter().map(|(c, powers)| powers.iter().fold(*c, |p, &(x, k)| p * power(values[x], k)));
        let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term: f64| (sum + term, size + term.abs()));
        if sum.abs() <= 1e-13 * size { 0.0 } else { sum }
    }

    /// The partial derivatives by the given variables, which are all that occur, ascending.
    pub fn gradient(&self, variables: &[usize], values: &[f64]) -> Vec<f64> {
        let mut gradient = vec![0.0; variables.len()];
        for (coefficient, powers) in &self.0 {
            for &(variable, exponent) in powers {
                let lowered = powers.iter().map(|&(x, k)| power(values[x], k - i32::from(x == variable)));
                let slot = variables.binary_search(&variable).unwrap_or_default();
                gradient[slot] += coefficient * f64::from(exponent) * lowered.product::<f64>();
            }
        }
        gradient
    }

    /// The coefficients in one variable, with values for the others.
    pub fn restricted(&self, variable: usize, values: &[f64]) -> Vec<f64> {
        let mut coefficients = Vec::new();
        for (coefficient, powers) in &self.0 {
            let degree = powers.iter().find(|entry| entry.0 == variable).map_or(0, |entry| entry.1 as usize);
            coefficients.resize(coefficients.len().max(degree + 1), 0.0);
            let others = powers.iter().filter(|entry| entry.0 != variable);
            coefficients[degree] += others.fold(*coefficient, |product, &(x, k)| product * power(values[x], k));
        }
        coefficients
    }
}

fn power(base: f64, exponent: i32) -> f64 {
    (0..exponent).fold(1.0, |product, _| product * base)
}

/// A quantifier-free condition in floating point.
pub enum Shape {
    Atom { polynomial: Approximate, signs: Signs, variables: Vec<usize> },
    Junction(Junction, Vec<Shape>),
}

impl Shape {
    pub fn new(condition: &Condition, indices: &FxHashMap<Variable, usize>) -> Self {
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
                Self::Atom { polynomial: Approximate(terms.collect()), signs: atom.signs, variables }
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
pub struct Fraction(pub i64, pub i64);

impl Fraction {
    /// The first convergent of the continued fraction that is within the tolerance.
    pub fn near(target: f64, tolerance: f64) -> Option<Self> {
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

    pub fn value(self) -> f64 {
        self.0 as f64 / self.1 as f64
    }

    pub fn exact(self) -> Real {
        Real::Rational(RBig::from_parts_signed(self.0.into(), self.1.into()))
    }
}
