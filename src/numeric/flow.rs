//! A differential equation compiled for floating point, and how closely it is to be followed.

use super::estimate::{MARGIN, SMALLEST};
use super::{Condition, Layout, Quantity, Reducer};
use crate::error::Error;
use crate::syntax::Ode;

/// Solutions up to this degree are followed by the explicit method with rounding errors only.
pub const EXACT_DEGREE: usize = 4;

/// How closely equations are followed.
#[derive(Clone, Copy, PartialEq)]
pub enum Care {
    /// At every scale, and twice, to see the error.
    Close,
    /// Only as far as an exact replay could confirm a violation: to about 1e-6, with values from there to 1e100.
    Quick,
}

impl Care {
    pub fn accuracy(self) -> f64 {
        if self == Self::Close { 1e-12 } else { 1e-11 }
    }

    /// A smaller variable is followed only as closely as one of this size.
    pub fn floor(self) -> f64 {
        if self == Self::Close { SMALLEST } else { 1.0 }
    }

    /// A value this large has blown up. The integrator needs some room below the end of `f64`.
    pub fn ceiling(self) -> f64 {
        if self == Self::Close { 1e304 } else { 1e100 }
    }

    /// The least relative error of a solution that is no polynomial.
    pub fn least_error(self) -> f64 {
        if self == Self::Close { 0.0 } else { 1e-6 / MARGIN }
    }
}

pub struct Equation {
    pub slot: usize,
    pub rate: Quantity,
    /// Of the solution, as a polynomial in time. `usize::MAX` if it is none.
    pub degree: usize,
}

pub struct Flow {
    /// By ascending degree, so that a polynomial comes after those that it depends on.
    pub equations: Vec<Equation>,
    pub domain: Condition,
}

impl Flow {
    /// `ode` has equations only.
    pub fn new(ode: &Ode, layout: &mut Layout, reduce: Reducer<'_>) -> Result<Self, Error> {
        let mut equations = Vec::new();
        for rate in &ode.rates {
            let (slot, rate) = (layout.slot(&rate.var), layout.quantity(&rate.term)?);
            equations.push(Equation { slot, rate, degree: usize::MAX });
        }
        // Each pass settles the next link of a chain such as `z'=v, v'=a, a'=j`.
        for _ in 0..EXACT_DEGREE {
            for index in 0..equations.len() {
                let degree = |slot| equations.iter().find(|one| one.slot == slot).map_or(0, |one| one.degree);
                equations[index].degree = equations[index].rate.degree(&degree).saturating_add(1);
            }
        }
        equations.sort_by_key(|equation| equation.degree);
        Ok(Self { equations, domain: layout.condition(&ode.domain, reduce)? })
    }

    /// Of the variables that evolve.
    pub fn slots(&self) -> impl Iterator<Item = usize> {
        self.equations.iter().map(|equation| equation.slot)
    }
}
