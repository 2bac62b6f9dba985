//! The sign of a real number.

use std::cmp::Ordering;
use std::ops::{Mul, Neg};

use dashu::base::Signed;
use dashu::integer::IBig;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sign {
    Negative,
    Zero,
    Positive,
}

impl Sign {
    pub const ALL: [Self; 3] = [Self::Negative, Self::Zero, Self::Positive];

    pub fn of(number: &IBig) -> Self {
        if number.is_zero() {
            Self::Zero
        } else if number.is_positive() {
            Self::Positive
        } else {
            Self::Negative
        }
    }

    /// How a number of this sign compares with zero.
    pub fn ordering(self) -> Ordering {
        self.cmp(&Self::Zero)
    }
}

impl Neg for Sign {
    type Output = Self;

    fn neg(self) -> Self {
        self * Self::Negative
    }
}

impl Mul for Sign {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        match (self, other) {
            (Self::Zero, _) | (_, Self::Zero) => Self::Zero,
            _ if self == other => Self::Positive,
            _ => Self::Negative,
        }
    }
}
