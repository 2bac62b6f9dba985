//! The elementary functions in floating point, with NaN where they are undefined.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::syntax::Builtin;

/// A smooth function of one argument.
pub trait Smooth {
    fn at(&self, x: f64) -> f64;

    /// About its least and its greatest value between two arguments. They are NaN if it may have none there.
    fn range(&self, low: f64, high: f64) -> (f64, f64);

    /// The error of a value, relative to its size.
    fn accuracy(&self) -> f64;

    fn builtin(&self) -> Option<&Builtin>;
}

/// Whether some `first + k*period` lies between the two.
fn passes(low: f64, high: f64, first: f64, period: f64) -> bool {
    ((low - first) / period).ceil() <= (high - first) / period
}

impl Smooth for Builtin {
    fn at(&self, x: f64) -> f64 {
        match self {
            Self::Exp => x.exp(),
            Self::Ln if x > 0.0 => x.ln(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan if x.cos().abs() > f64::EPSILON * x.abs() => x.tan(),
            Self::Tanh => x.tanh(),
            Self::Arcsin => x.asin(),
            Self::Arctan => x.atan(),
            _ => f64::NAN,
        }
    }

    fn range(&self, low: f64, high: f64) -> (f64, f64) {
        let (first, last) = (self.at(low), self.at(high));
        let crest = match self {
            Self::Sin => FRAC_PI_2,
            Self::Cos => 0.0,
            Self::Tan if passes(low, high, FRAC_PI_2, PI) => return (f64::NAN, f64::NAN),
            _ => return (first, last),
        };
        let least = if passes(low, high, crest + PI, 2.0 * PI) { -1.0 } else { first.min(last) };
        (least, if passes(low, high, crest, 2.0 * PI) { 1.0 } else { first.max(last) })
    }

    fn accuracy(&self) -> f64 {
        f64::EPSILON
    }

    fn builtin(&self) -> Option<&Builtin> {
        Some(self)
    }
}
