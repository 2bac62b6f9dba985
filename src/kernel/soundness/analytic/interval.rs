//! Closed intervals of reals, with ends that may be infinite. An end is rounded outwards unless it is exact.

use std::cmp::Ordering;
use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::{Add, Mul, Neg, Sub};

/// The relative error allowed to the platform's functions: some 45 units in the last place.
const LIBRARY_ERROR: f64 = 1e-14;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

/// Around `rounded + error`. An error that is not finite may have either sign.
fn corrected(rounded: f64, error: f64) -> Interval {
    Interval {
        low: if error.is_finite() && error >= 0.0 { rounded } else { rounded.next_down() },
        high: if error.is_finite() && error <= 0.0 { rounded } else { rounded.next_up() },
    }
}

/// By Knuth's TwoSum.
fn sum(a: f64, b: f64) -> Interval {
    let rounded = a + b;
    let share = rounded - a;
    corrected(rounded, (a - (rounded - share)) + (b - share))
}

fn product(a: f64, b: f64) -> Interval {
    let rounded = a * b;
    if a == 0.0 || b == 0.0 {
        return Interval::point(0.0);
    }
    // The error of a tiny product may underflow.
    corrected(rounded, if rounded.abs() < 1e-200 { f64::NAN } else { a.mul_add(b, -rounded) })
}

fn reciprocal(a: f64) -> Interval {
    let is_exact = a.is_infinite() || product(1.0 / a, a) == Interval::point(1.0);
    corrected(1.0 / a, if is_exact { 0.0 } else { f64::NAN })
}

/// For the functions in use here, the values 0 and 1 at 0 and 1 are exact.
fn library(function: fn(f64) -> f64, x: f64) -> Interval {
    let y = function(x);
    if [x, y].iter().all(|number| [0.0, 1.0].contains(number)) {
        return Interval::point(y);
    }
    let (low, high) = (y.min(1e300), y.max(-1e300));
    let slack = |end: f64| end.abs() * LIBRARY_ERROR + 1e-300;
    Interval { low: low - slack(low), high: high + slack(high) }
}

impl Interval {
    pub const ANY: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    pub fn point(number: f64) -> Self {
        Self { low: number, high: number }
    }

    /// Around the real that `number` is the nearest float to.
    pub fn near(number: f64) -> Self {
        corrected(number, f64::NAN)
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn is_bounded(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    pub fn signs(self) -> impl Iterator<Item = Ordering> + Clone {
        let possible = [self.low < 0.0, self.low <= 0.0 && self.high >= 0.0, self.high > 0.0];
        [Ordering::Less, Ordering::Equal, Ordering::Greater].into_iter().zip(possible).filter(|it| it.1).map(|it| it.0)
    }

    /// A plain number within it.
    pub fn middle(self) -> f64 {
        match (self.low.is_finite(), self.high.is_finite()) {
            (true, true) => self.low.midpoint(self.high),
            (true, false) => self.low + self.low.abs().max(1.0),
            (false, true) => self.high - self.high.abs().max(1.0),
            (false, false) => 0.0,
        }
    }

    /// Nothing if it may be zero.
    pub fn inverse(self) -> Option<Self> {
        (self.low > 0.0 || self.high < 0.0).then(|| reciprocal(self.low).hull(reciprocal(self.high)))
    }

    pub fn abs(self) -> Self {
        Self { low: self.low.max(-self.high).max(0.0), high: self.high.max(-self.low) }
    }

    pub fn power(self, exponent: u32) -> Self {
        let base = if exponent.is_multiple_of(2) { self.abs() } else { self };
        (0..exponent).fold(Self::point(1.0), |power, _| power * base)
    }

    /// The image under a function that rises on all of it.
    pub fn rising(self, function: fn(f64) -> f64) -> Self {
        Self { low: library(function, self.low).low, high: library(function, self.high).high }
    }

    pub fn exp(self) -> Self {
        let image = self.rising(f64::exp);
        Self { low: image.low.max(0.0), ..image }
    }

    /// Whether it may hold `offset` plus a multiple of `period`.
    fn may_meet(self, offset: f64, period: f64) -> bool {
        let turns = |end: f64| (end - offset) / period;
        self.abs().high > 1e4 || (turns(self.low) - 1e-9).ceil() <= turns(self.high) + 1e-9
    }

    fn wave(self, function: fn(f64) -> f64, crest: f64) -> Self {
        let ends = || library(function, self.low).hull(library(function, self.high));
        Self {
            low: if self.may_meet(crest + PI, TAU) { -1.0 } else { ends().low.max(-1.0) },
            high: if self.may_meet(crest, TAU) { 1.0 } else { ends().high.min(1.0) },
        }
    }

    pub fn sin(self) -> Self {
        self.wave(f64::sin, FRAC_PI_2)
    }

    pub fn cos(self) -> Self {
        self.wave(f64::cos, 0.0)
    }

    /// Nothing if it may hold a pole.
    pub fn tan(self) -> Option<Self> {
        (!self.may_meet(FRAC_PI_2, PI)).then(|| self.rising(f64::tan))
    }
}

impl Neg for Interval {
    type Output = Self;
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Add for Interval {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { low: sum(self.low, other.low).low, high: sum(self.high, other.high).high }
    }
}

impl Sub for Interval {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let by = |end| product(end, other.low).hull(product(end, other.high));
        by(self.low).hull(by(self.high))
    }
}
