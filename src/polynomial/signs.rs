//! Sets of signs: the relation of an atom, and what is known about a value.

use std::ops::{Add, BitAnd, BitOr, Mul, Neg, Not};

use super::{Monomial, Polynomial, Sign, Variable};
use crate::syntax::Comparison;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signs(u8);

impl Signs {
    pub const NONE: Self = Self(0);
    pub const NEGATIVE: Self = Self(1);
    pub const ZERO: Self = Self(2);
    pub const NONPOSITIVE: Self = Self(3);
    pub const POSITIVE: Self = Self(4);
    pub const NONZERO: Self = Self(5);
    pub const NONNEGATIVE: Self = Self(6);
    pub const ANY: Self = Self(7);

    pub fn contains(self, sign: Sign) -> bool {
        self & sign.into() != Self::NONE
    }

    pub fn within(self, other: Self) -> bool {
        self & other == self
    }

    pub fn iter(self) -> impl Iterator<Item = Sign> {
        Sign::ALL.into_iter().filter(move |&sign| self.contains(sign))
    }

    pub fn pow(self, exponent: u32) -> Self {
        if exponent % 2 == 1 { self } else { self.iter().fold(Self::NONE, |all, sign| all | (sign * sign).into()) }
    }

    pub fn of_monomial(monomial: &Monomial, signs_of: impl Fn(Variable) -> Self) -> Self {
        monomial.powers().iter().fold(Self::POSITIVE, |signs, &(x, k)| signs * signs_of(x).pow(k))
    }

    /// The signs that the signs of the variables allow.
    pub fn termwise(polynomial: &Polynomial, signs_of: impl Fn(Variable) -> Self) -> Self {
        let mut sum = Self::ZERO;
        for (monomial, coefficient) in polynomial.integer_terms() {
            sum = sum + Self::of_monomial(monomial, &signs_of) * Sign::of(coefficient);
            if sum == Self::ANY {
                break;
            }
        }
        sum
    }
}

impl From<Sign> for Signs {
    fn from(sign: Sign) -> Self {
        Self(1 << sign as u8)
    }
}

impl From<Comparison> for Signs {
    fn from(comparison: Comparison) -> Self {
        Sign::ALL.into_iter().filter(|sign| comparison.holds(sign.ordering())).fold(Self::NONE, |all, s| all | s.into())
    }
}

impl BitAnd for Signs {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Signs {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The complement.
impl Not for Signs {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 7)
    }
}

/// The signs of the negated values.
impl Neg for Signs {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0 >> 2 | self.0 & 2 | (self.0 & 1) << 2)
    }
}

/// The signs of sums.
impl Add for Signs {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let strict = (self | other) & Self::NONZERO;
        if self & -other & Self::NONZERO != Self::NONE { Self::ANY } else { strict | (self & other & Self::ZERO) }
    }
}

/// The signs of products.
impl Mul for Signs {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        other.iter().map(|sign| self * sign).fold(Self::NONE, Self::bitor)
    }
}

impl Mul<Sign> for Signs {
    type Output = Self;

    fn mul(self, sign: Sign) -> Self {
        match sign {
            Sign::Negative => -self,
            Sign::Zero => Self::ZERO,
            Sign::Positive => self,
        }
    }
}
