//! Points and semialgebraic sets in floating point. They guide the search and decide nothing.
//!
//! A point has one coordinate for each symbol that a [`Field`] had when the point was made.

use super::field::Field;
use super::shape::positive;
use crate::cancel::Cancel;
use crate::floating::Approximate;
use crate::polynomial::Polynomial;
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
use crate::syntax::{Comparison, Connective, Formula, FormulaKind};
use crate::tactic::Failure;

pub type Point = Vec<f64>;

/// Relative to the size of its terms: a value this small counts as zero, and one this large as clearly nonzero.
const ROUNDING: f64 = 1e-10;
const CLEARANCE: f64 = 1e-6;

/// The size that a sum of terms is taken to have at least.
const LEAST_SIZE: f64 = 1e-3;

/// The value of `function`, and the size of the terms that it is the sum of.
pub fn sized(function: &Approximate, point: &[f64]) -> (f64, f64) {
    let (value, size) = function.sized(point);
    (value, LEAST_SIZE + size)
}

pub fn norm(vector: &[f64]) -> f64 {
    vector.iter().map(|entry| entry * entry).sum::<f64>().sqrt()
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

#[derive(Clone)]
pub enum Region {
    All(Vec<Region>),
    Any(Vec<Region>),
    /// A function with its partial derivatives, and how it compares with zero.
    Sign(Approximate, Vec<(usize, Approximate)>, Comparison),
}

impl Region {
    pub fn sign(polynomial: &Polynomial, comparison: Comparison) -> Self {
        let partial = |symbol| (symbol as usize, Approximate::of(&polynomial.derivative(symbol)));
        Self::Sign(Approximate::of(polynomial), polynomial.variables().into_iter().map(partial).collect(), comparison)
    }

    /// The set where `formula` holds. `None` if it has a quantifier, a modality or a predicate.
    pub fn of(formula: &Formula, field: &mut Field, cancel: &Cancel) -> Result<Option<Self>, Failure> {
        Self::of_positive(&positive(formula, cancel)?, field, cancel)
    }

    fn of_positive(formula: &Formula, field: &mut Field, cancel: &Cancel) -> Result<Option<Self>, Failure> {
        Ok(match formula.exposed() {
            FormulaKind::Constant(truth) => Some(if *truth { Self::All(vec![]) } else { Self::Any(vec![]) }),
            FormulaKind::Compare(comparison, ..) => Some(Self::sign(&field.difference(formula, cancel)?, *comparison)),
            FormulaKind::Binary(connective, left, right) => {
                let parts = Self::of_positive(left, field, cancel)?.zip(Self::of_positive(right, field, cancel)?);
                parts.map(
                    |parts| if *connective == Connective::And { Self::All } else { Self::Any }(vec![parts.0, parts.1]),
                )
            }
            _ => None,
        })
    }

    pub fn and(&self, other: Self) -> Self {
        Self::All(vec![self.clone(), other])
    }

    pub fn complement(&self) -> Self {
        match self {
            Self::All(parts) => Self::Any(parts.iter().map(Self::complement).collect()),
            Self::Any(parts) => Self::All(parts.iter().map(Self::complement).collect()),
            Self::Sign(function, gradient, comparison) => {
                Self::Sign(function.clone(), gradient.clone(), comparison.negated())
            }
        }
    }

    /// The set as far as points with so many coordinates can tell: a comparison that reads a further one is dropped.
    pub fn within(&self, dimension: usize) -> Self {
        match self {
            Self::All(parts) => Self::All(parts.iter().map(|part| part.within(dimension)).collect()),
            Self::Any(parts) => Self::Any(parts.iter().map(|part| part.within(dimension)).collect()),
            Self::Sign(_, gradient, _) if gradient.iter().any(|(symbol, _)| *symbol >= dimension) => Self::All(vec![]),
            Self::Sign(..) => self.clone(),
        }
    }

    /// Whether it is a conjunction without `!=`, so that a small step is unlikely to jump over a gap in it.
    pub fn is_solid(&self) -> bool {
        match self {
            Self::All(parts) => parts.iter().all(Self::is_solid),
            Self::Any(_) => false,
            Self::Sign(.., comparison) => *comparison != NotEqual,
        }
    }

    pub fn cost(&self) -> u64 {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().map(Self::cost).sum(),
            Self::Sign(function, ..) => function.cost(),
        }
    }

    /// How far the point is outside, relative to the size of the terms. It is negative inside.
    pub fn excess(&self, point: &[f64]) -> f64 {
        match self {
            Self::All(parts) => parts.iter().map(|part| part.excess(point)).fold(-1.0, f64::max),
            Self::Any(parts) => parts.iter().map(|part| part.excess(point)).fold(1.0, f64::min),
            Self::Sign(function, _, comparison) => {
                let (value, size) = sized(function, point);
                let value = value / size;
                match comparison {
                    Less | LessEqual => value,
                    Greater | GreaterEqual => -value,
                    Equal => value.abs(),
                    NotEqual => -value.abs(),
                }
            }
        }
    }

    /// Moves the point by one Newton step for each comparison that fails. Returns whether none did.
    pub fn attract(&self, point: &mut [f64]) -> bool {
        match self {
            Self::All(parts) => parts.iter().filter(|part| !part.attract(point)).count() == 0,
            Self::Any(parts) => {
                let nearest = parts.iter().map(|part| (part.excess(point), part)).min_by(|a, b| a.0.total_cmp(&b.0));
                nearest.is_some_and(|(_, part)| part.attract(point))
            }
            Self::Sign(function, gradient, comparison) => {
                let (value, size) = sized(function, point);
                let (holds, target) = match comparison {
                    Equal => (value.abs() <= ROUNDING * size, 0.0),
                    LessEqual => (value <= ROUNDING * size, 0.0),
                    GreaterEqual => (value >= -ROUNDING * size, 0.0),
                    Less => (value < -CLEARANCE * size, -2.0),
                    Greater => (value > CLEARANCE * size, 2.0),
                    NotEqual => (value.abs() > CLEARANCE * size, 2.0),
                };
                if !holds {
                    let slopes: smallvec::SmallVec<[f64; 8]> = gradient.iter().map(|part| part.1.at(point)).collect();
                    let step =
                        (target * CLEARANCE * size - value) / slopes.iter().map(|slope| slope * slope).sum::<f64>();
                    gradient.iter().zip(slopes).for_each(|(part, slope)| point[part.0] += step * slope);
                }
                holds
            }
        }
    }
}
