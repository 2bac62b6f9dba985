//! Intervals with rational ends. A known number is an interval of width zero, and stays one.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::{Add, Mul, Neg, Sub};

use dashu::base::{Abs, BitTest, SquareRoot, UnsignedAbs};
use dashu::integer::{IBig, UBig};
use dashu::rational::{RBig, Relaxed};

use crate::syntax::{Comparison, Operator, Var};

/// The ends of a proper interval are rounded outwards to this many binary places.
pub(super) const PLACES: usize = 128;

#[derive(Clone, Debug, PartialEq)]
pub struct Interval {
    pub low: RBig,
    pub high: RBig,
}

/// Contains the true value of each variable.
pub type State = BTreeMap<Var, Interval>;

/// Whether these ends stay as they are.
fn is_short(low: &Relaxed, high: &Relaxed) -> bool {
    low.denominator().bit_len().max(high.denominator().bit_len()) <= 2 * PLACES || low == high
}

impl From<RBig> for Interval {
    fn from(value: RBig) -> Self {
        Self { low: value.clone(), high: value }
    }
}

impl Interval {
    pub const ZERO: Self = Self { low: RBig::ZERO, high: RBig::ZERO };
    pub const ONE: Self = Self { low: RBig::ONE, high: RBig::ONE };

    pub fn new(low: RBig, high: RBig) -> Self {
        if is_short(low.as_relaxed(), high.as_relaxed()) {
            Self { low, high }
        } else {
            Self::rounded(low.as_relaxed(), high.as_relaxed())
        }
    }

    /// Like [`Self::new`]. Reducing fractions takes most of the time, so it is left until the ends are rounded.
    fn unreduced(low: Relaxed, high: Relaxed) -> Self {
        if is_short(&low, &high) {
            Self { low: low.canonicalize(), high: high.canonicalize() }
        } else {
            Self::rounded(&low, &high)
        }
    }

    fn rounded(low: &Relaxed, high: &Relaxed) -> Self {
        let units = |end: &Relaxed| Relaxed::from_parts(end.numerator() << PLACES, end.denominator().clone());
        let [low, high] =
            [units(low).floor(), units(high).ceil()].map(|end| RBig::from_parts(end, UBig::ONE << PLACES));
        Self { low, high }
    }

    /// A number and a distance from it that covers the interval, both in units of the last place.
    pub(super) fn in_units(&self) -> (IBig, IBig) {
        let [low, high] = [&self.low, &self.high].map(|end| (end.numerator() << PLACES) / end.denominator());
        ((&low + &high) >> 1, ((high - low) >> 1) + 3)
    }

    pub(super) fn from_units(middle: &IBig, radius: &IBig) -> Self {
        let [low, high] = [middle - radius, middle + radius].map(|end| RBig::from_parts(end, UBig::ONE << PLACES));
        Self { low, high }
    }

    pub fn widened(&self, margin: &RBig) -> Self {
        Self::new(&self.low - margin, &self.high + margin)
    }

    pub(super) fn hull(&self, other: &Self) -> Self {
        Self::new(self.low.clone().min(other.low.clone()), self.high.clone().max(other.high.clone()))
    }

    pub fn middle(&self) -> RBig {
        (&self.low + &self.high) / RBig::from(2)
    }

    pub fn exact(&self) -> Option<&RBig> {
        (self.low == self.high).then_some(&self.low)
    }

    pub fn width(&self) -> RBig {
        &self.high - &self.low
    }

    pub fn magnitude(&self) -> RBig {
        self.low.clone().abs().max(self.high.clone().abs())
    }

    pub fn approximation(&self) -> f64 {
        self.low.to_f64().value().midpoint(self.high.to_f64().value())
    }

    pub fn contains(&self, other: &Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn inverse(&self) -> Option<Self> {
        (!self.contains(&Self::ZERO)).then(|| Self::new(RBig::ONE / &self.high, RBig::ONE / &self.low))
    }

    pub(super) fn abs(&self) -> Self {
        Self { low: self.low.clone().max(-self.high.clone()).max(RBig::ZERO), high: self.magnitude() }
    }

    pub fn sqrt(&self) -> Option<Self> {
        // The root of n/d is that of n*d, over d.
        let bounds = |value: &RBig| {
            let square = (value.numerator().unsigned_abs() * value.denominator()) << (2 * PLACES);
            let (root, unit) = (square.sqrt(), value.denominator() << PLACES);
            let above = &root + u8::from(root.sqr() != square);
            (RBig::from_parts(root.into(), unit.clone()), RBig::from_parts(above.into(), unit))
        };
        (self.low >= RBig::ZERO).then(|| Self::new(bounds(&self.low).0, bounds(&self.high).1))
    }

    pub(super) fn power(&self, exponent: &RBig) -> Option<Self> {
        if *exponent.denominator() == UBig::from(2_u8) {
            return self.sqrt()?.power(&exponent.numerator().clone().into());
        } else if *exponent < RBig::ZERO {
            return self.power(&-exponent.clone())?.inverse();
        }
        let base = if exponent.numerator().bit(0) { self.clone() } else { self.abs() };
        Some(Self::new(
            Operator::Power.apply(base.low, exponent.clone())?,
            Operator::Power.apply(base.high, exponent.clone())?,
        ))
    }

    /// Whether all of it compares so with zero, or none of it.
    pub fn compares(&self, comparison: Comparison) -> Option<bool> {
        let (low, high) = (self.low.cmp(&RBig::ZERO), self.high.cmp(&RBig::ZERO));
        let mut orders = [Ordering::Less, Ordering::Equal, Ordering::Greater]
            .into_iter()
            .filter(|order| (low..=high).contains(order));
        let first = comparison.holds(low);
        orders.all(|order| comparison.holds(order) == first).then_some(first)
    }
}

impl Add for &Interval {
    type Output = Interval;
    fn add(self, other: Self) -> Interval {
        Interval::unreduced(
            self.low.as_relaxed() + other.low.as_relaxed(),
            self.high.as_relaxed() + other.high.as_relaxed(),
        )
    }
}

impl Neg for &Interval {
    type Output = Interval;
    fn neg(self) -> Interval {
        Interval { low: -self.high.clone(), high: -self.low.clone() }
    }
}

impl Sub for &Interval {
    type Output = Interval;
    fn sub(self, other: Self) -> Interval {
        self + &-other
    }
}

impl Mul for &Interval {
    type Output = Interval;
    fn mul(self, other: Self) -> Interval {
        if let (Some(one), Some(other)) = (self.exact(), other.exact()) {
            return (one * other).into();
        }
        let corners =
            [(&self.low, &other.low), (&self.low, &other.high), (&self.high, &other.low), (&self.high, &other.high)];
        let mut products = corners.map(|(one, other)| one.as_relaxed() * other.as_relaxed());
        products.sort();
        let [low, _, _, high] = products;
        Interval::unreduced(low, high)
    }
}
