//! A number with an estimate of its error, which tells a real difference from noise at any scale.

use std::cmp::Ordering;

use dashu::base::Approximation;
use dashu::rational::RBig;

use super::real::{real_power, real_quotient};

/// The relative error of one operation.
const HALF_ULP: f64 = f64::EPSILON / 2.0;

/// A difference is certain from this many times its error: errors are estimates, and no bounds.
pub const MARGIN: f64 = 16.0;

/// Below this, little more than the sign is known. `f64` loses digits from 2e-308 on.
pub const SMALLEST: f64 = 1e-305;

/// The least positive `f64`.
const LEAST: f64 = 5e-324;

/// Errors that are added up round after round grow far faster than real ones, so they are held to this part of a value.
pub const MOST_DRIFT: f64 = 1e-8;

/// A larger part than this is no drift: the value has lost its digits in a subtraction.
const CANCELLED: f64 = 1e-3;

/// What it means if a value cannot be told from another.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Grain {
    /// They are equal, like `0.1+0.2` and `0.3`.
    Sharp,
    /// Nothing. The value may have crept up to the other, like `1-2^-n` to 1.
    Blurred,
    /// The value has underflowed. It is not zero and has the right sign, and its error bounds its size.
    Faint,
}

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: f64,
    pub error: f64,
    pub grain: Grain,
}

/// How to compare numbers that are close.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    /// They are equal. A test has to go one way or the other.
    Likely,
    /// Their order is unknown, unless they are sharp and within their errors.
    Certain,
}

/// The number without the noise in its last digits, if it has only ten others.
pub fn snapped(value: f64) -> f64 {
    if value.fract() == 0.0 && value.abs() < 1e10 {
        return value + 0.0;
    }
    let places = 9.0 - value.abs().log10().floor();
    // Powers of ten are exact up to 1e22. Going through text is slow, but right beyond that too.
    let round = if (0.0..=22.0).contains(&places) {
        let scale = 10_f64.powi(places as i32);
        (value * scale).round() / scale
    } else {
        format!("{value:.9e}").parse().unwrap_or(value)
    };
    if (round - value).abs() <= 1e-12 * value.abs() { round } else { value }
}

impl Estimate {
    pub const UNSET: Self = Self::exact(f64::NAN);

    pub const fn exact(value: f64) -> Self {
        Self { value, error: 0.0, grain: Grain::Sharp }
    }

    /// The `f64` that is nearest to some number.
    pub fn rounded(value: f64) -> Self {
        Self { value, error: HALF_ULP * value.abs(), grain: Grain::Sharp }
    }

    pub fn of(number: &RBig) -> Self {
        match number.to_f64() {
            Approximation::Exact(value) => Self::exact(value),
            Approximation::Inexact(value, _) if value.is_infinite() => Self::exact(value),
            Approximation::Inexact(value, _) if value.abs() < SMALLEST => {
                Self::faint(value, if *number < RBig::ZERO { -1.0 } else { 1.0 })
            }
            Approximation::Inexact(value, _) => Self::rounded(value),
        }
    }

    /// A number that has underflowed to `value`, and has the sign of `sign`.
    pub fn faint(value: f64, sign: f64) -> Self {
        Self { value: value.abs().max(LEAST).copysign(sign), error: SMALLEST, grain: Grain::Faint }
    }

    pub fn blurred(self) -> Self {
        if self.grain == Grain::Sharp { Self { grain: Grain::Blurred, ..self } } else { self }
    }

    /// The value to print.
    pub fn shown(self) -> f64 {
        if self.grain == Grain::Faint { 0.0 } else { self.value }
    }

    pub fn is_exactly_zero(self) -> bool {
        self.value == 0.0 && self.error == 0.0
    }

    pub fn may_be_zero(self) -> bool {
        self.grain != Grain::Faint && self.value.abs() <= self.error && self.error.is_finite()
    }

    pub fn has_certain_sign(self) -> bool {
        self.grain == Grain::Faint || self.value.abs() > MARGIN * self.error
    }

    pub fn sign(self, reading: Reading) -> Option<Ordering> {
        let is_likely = reading == Reading::Likely;
        if self.may_be_zero() && (is_likely || self.grain == Grain::Sharp) {
            return Some(Ordering::Equal);
        }
        self.value.partial_cmp(&0.0).filter(|_| is_likely || self.has_certain_sign())
    }

    /// Without noise, if it is sharp and close to a short decimal.
    pub fn tidied(self) -> Self {
        match self.grain {
            Grain::Sharp if self.may_be_zero() => Self::exact(0.0),
            Grain::Sharp => {
                let round = snapped(self.value);
                if (round - self.value).abs() <= self.error { Self { value: round, ..self } } else { self }
            }
            Grain::Blurred | Grain::Faint => self,
        }
    }

    /// Blurred, if it has hardly moved from `earlier`. A sequence that converges does so before it seems to arrive.
    pub fn moved_from(self, earlier: f64) -> Self {
        let creep = (1e-9 * self.value.abs()).max(1e3 * self.error);
        if (self.value - earlier).abs() <= creep { self.blurred() } else { self }
    }

    /// What a variable holds once this is assigned to it.
    pub fn replacing(self, old: Self) -> Self {
        if self.value == old.value { self } else { self.tidied().moved_from(old.value) }
    }

    /// With an error that does not feed on itself. `earlier` is the same variable a round ago.
    pub fn restrained(self, earlier: Self) -> Self {
        let is_cancelled = |number: Self| number.error > CANCELLED * number.value.abs();
        let most = match self.grain {
            Grain::Faint => return self,
            _ if !is_cancelled(self) => MOST_DRIFT * self.value.abs(),
            _ if is_cancelled(earlier) && CANCELLED * self.value.abs() < earlier.error => earlier.error,
            _ => return self,
        };
        Self { error: self.error.min(most), ..self }
    }

    /// The grain of a result that is not faint.
    pub(super) fn joint_grain(self, other: Self) -> Grain {
        if self.grain == Grain::Sharp && other.grain == Grain::Sharp { Grain::Sharp } else { Grain::Blurred }
    }

    pub(super) fn sum(self, other: Self) -> Self {
        if self.is_exactly_zero() || other.is_exactly_zero() {
            return if self.is_exactly_zero() { other } else { self };
        }
        let value = self.value + other.value;
        // An overflow keeps its sign.
        let error = if value.is_infinite() { 0.0 } else { self.error + other.error + HALF_ULP * value.abs() };
        let grain = match (self.grain, other.grain) {
            (Grain::Faint, Grain::Faint) if self.value.signum() == other.value.signum() => Grain::Faint,
            _ if self.value.abs().min(other.value.abs()) <= MARGIN * error => Grain::Blurred,
            _ => self.joint_grain(other),
        };
        Self { value, error, grain }
    }

    /// A product, a quotient or a power of `self` and `other`, any of which may underflow.
    fn scaled(self, other: Self, value: f64, error: f64) -> Self {
        let has_sign = self.has_certain_sign() && other.has_certain_sign();
        let is_faint = value.abs() < SMALLEST || self.grain == Grain::Faint || other.grain == Grain::Faint;
        if value.is_nan() || (value.is_infinite() && has_sign && !is_faint) {
            Self::exact(value)
        } else if self.is_exactly_zero() || (other.is_exactly_zero() && value == 0.0) {
            Self::exact(value + 0.0)
        } else if is_faint && has_sign {
            Self { error: error.max(SMALLEST), ..Self::faint(value, value) }
        } else {
            let error = if error.is_nan() { f64::INFINITY } else { error + HALF_ULP * value.abs() };
            Self { value, error, grain: self.joint_grain(other) }
        }
    }

    pub(super) fn product(self, other: Self) -> Self {
        let error = self.value.abs() * other.error + (other.value.abs() + other.error) * self.error;
        self.scaled(other, self.value * other.value, error)
    }

    pub(super) fn quotient(self, other: Self) -> Self {
        let value = real_quotient(self.value, other.value);
        self.scaled(other, value, (self.error + value.abs() * other.error) / (other.value.abs() - other.error).max(0.0))
    }

    pub(super) fn power(self, exponent: Self) -> Self {
        let (size, times) = (self.value.abs(), exponent.value);
        if times == 2.0 {
            return self.product(self);
        } else if exponent.is_exactly_zero() {
            return Self::exact(1.0);
        }
        let value = match real_power(self.value, times) {
            value if value.is_nan() && self.value < 0.0 && !self.has_certain_sign() => real_power(0.0, times),
            value => value,
        };
        let error = if self.error < CANCELLED * size {
            value.abs() * (times.abs() * self.error / size + size.ln().abs() * exponent.error + HALF_ULP)
        } else if times > 0.0 {
            (size + self.error).powf(times)
        } else {
            f64::INFINITY
        };
        self.scaled(exponent, value, error)
    }
}
