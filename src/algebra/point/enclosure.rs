//! Intervals whose ends are integers over a power of two. Every rounding is outwards.

use dashu::base::BitTest;
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;

use crate::polynomial::Sign;

/// The numbers from `low / 2^scale` to `high / 2^scale`.
#[derive(Clone, Debug)]
pub struct Enclosure {
    pub low: IBig,
    pub high: IBig,
    pub scale: usize,
}

pub fn dyadic(numerator: IBig, scale: usize) -> RBig {
    RBig::from_parts(numerator, UBig::ONE << scale)
}

impl Enclosure {
    pub fn ends(&self) -> (RBig, RBig) {
        (dyadic(self.low.clone(), self.scale), dyadic(self.high.clone(), self.scale))
    }

    /// The width is at most `2^-bits`, for this number of bits.
    pub fn bits(&self) -> isize {
        self.scale as isize - (&self.high - &self.low - IBig::ONE).bit_len() as isize
    }

    /// The same numbers at another scale, rounded outwards.
    pub fn rescaled(&self, scale: usize) -> Self {
        match scale.checked_sub(self.scale) {
            Some(up) => Self { low: &self.low << up, high: &self.high << up, scale },
            None => {
                Self { low: &self.low >> (self.scale - scale), high: -(-&self.high >> (self.scale - scale)), scale }
            }
        }
    }

    /// The product, rounded outwards to this scale.
    pub fn times(&self, other: &Self) -> Self {
        let mut corners =
            [&self.low * &other.low, &self.low * &other.high, &self.high * &other.low, &self.high * &other.high];
        corners.sort();
        let [low, _, _, high] = corners;
        Self { low, high, scale: self.scale + other.scale }.rescaled(self.scale)
    }

    /// Whether all of this is at most all of `other`.
    pub fn precedes(&self, other: &Self) -> bool {
        match other.scale.checked_sub(self.scale) {
            Some(up) => &self.high << up <= other.low,
            None => self.high <= &other.low << (self.scale - other.scale),
        }
    }

    /// The sign of every number inside, if it is one and not zero.
    pub fn sign(&self) -> Option<Sign> {
        Some(Sign::of(&self.low)).filter(|&sign| sign != Sign::Zero && sign == Sign::of(&self.high))
    }
}
