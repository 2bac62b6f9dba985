//! Refutes a conjunction by propagating closed intervals with exact rational ends through its atoms.

use dashu::base::{BitTest, UnsignedAbs};
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use crate::arithmetic::condition::Condition;
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::{Polynomial, Sign, Signs, Variable};

const ROUNDS: usize = 4;
/// Roots, and ends that have grown long, are rounded outwards to this many binary places.
const PLACES: usize = 24;
/// Ends beyond two to this power are rounded outwards too, since each atom can multiply their length by its degree.
const MAX_BITS: usize = 4096;

/// A number or an infinity, in their order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum End {
    Below,
    At(RBig),
    Above,
}

impl End {
    fn sign(&self) -> Sign {
        match self {
            Self::Below => Sign::Negative,
            Self::At(value) => Sign::of_rational(value),
            Self::Above => Sign::Positive,
        }
    }

    fn times(&self, other: &Self) -> Self {
        match (self, other, self.sign() * other.sign()) {
            (Self::At(a), Self::At(b), _) => Self::At(a * b),
            (_, _, Sign::Negative) => Self::Below,
            (_, _, Sign::Zero) => Self::At(RBig::ZERO),
            (_, _, Sign::Positive) => Self::Above,
        }
    }

    fn negated(&self) -> Self {
        self.times(&Self::At(RBig::NEG_ONE))
    }

    /// At least the real root of the given index; the argument is not negative if that is even.
    fn root_above(&self, index: u32) -> Self {
        let Self::At(value) = self else { return self.clone() };
        if value.numerator().bit_len() > value.denominator().bit_len() + MAX_BITS * index as usize + 1 {
            return if self.sign() == Sign::Positive {
                Self::Above
            } else {
                Self::At(-RBig::from(UBig::ONE << MAX_BITS))
            };
        }
        if index == 1 && value.denominator().bit_len() <= 4 * PLACES {
            return self.clone();
        }
        let scaled = (value * RBig::from(UBig::ONE << (PLACES * index as usize))).ceil();
        let size = (&scaled).unsigned_abs();
        let floor = size.nth_root(index as usize);
        let exact = floor.pow(index as usize) == size;
        let root = if scaled < IBig::ZERO { -IBig::from(floor) } else { IBig::from(floor) + u8::from(!exact) };
        Self::At(RBig::from_parts(root, UBig::ONE << PLACES))
    }
}

#[derive(Clone, PartialEq)]
struct Interval(End, End);

impl Interval {
    const ALL: Self = Self(End::Below, End::Above);

    fn point(value: RBig) -> Self {
        Self(End::At(value.clone()), End::At(value))
    }

    fn times(&self, other: &Self) -> Self {
        let mut corners =
            [self.0.times(&other.0), self.0.times(&other.1), self.1.times(&other.0), self.1.times(&other.1)];
        corners.sort();
        let [low, _, _, high] = corners;
        Self(low, high)
    }

    fn pow(&self, exponent: u32) -> Self {
        let power = |end: &End| match end {
            End::At(value) => End::At(value.pow(exponent as isize)),
            _ if exponent.is_multiple_of(2) => End::Above,
            _ => end.clone(),
        };
        let (a, b) = (power(&self.0), power(&self.1));
        let crosses = exponent.is_multiple_of(2) && self.0.sign() != self.1.sign();
        Self(if crosses { End::At(RBig::ZERO) } else { a.clone().min(b.clone()) }, a.max(b))
    }

    fn inverse(&self) -> Option<Self> {
        let inverse = |end: &End| End::At(if let End::At(value) = end { value.pow(-1) } else { RBig::ZERO });
        (self.0.sign() * self.1.sign() == Sign::Positive).then(|| Self(inverse(&self.1), inverse(&self.0)))
    }

    /// The part of this interval whose power can lie in `power`.
    fn narrowed(&self, power: &Self, exponent: u32) -> Self {
        let root_below = |end: &End| end.negated().root_above(exponent).negated();
        if exponent % 2 == 1 {
            return Self(self.0.clone().max(root_below(&power.0)), self.1.clone().min(power.1.root_above(exponent)));
        }
        let zero = End::At(RBig::ZERO);
        let (inner, outer) =
            (root_below(&power.0.clone().max(zero.clone())), power.1.clone().max(zero).root_above(exponent));
        let low = if self.0 > inner.negated() { inner.clone() } else { outer.negated() };
        let high = if self.1 < inner { inner.negated() } else { outer };
        Self(self.0.clone().max(low), self.1.clone().min(high))
    }
}

#[derive(Default)]
struct Ranges(FxHashMap<Variable, Interval>);

impl Ranges {
    fn of(&self, variable: Variable) -> &Interval {
        self.0.get(&variable).unwrap_or(&Interval::ALL)
    }

    fn product<'a>(&self, coefficient: RBig, powers: impl Iterator<Item = &'a (Variable, u32)>) -> Interval {
        powers.fold(Interval::point(coefficient), |product, &(x, k)| product.times(&self.of(x).pow(k)))
    }

    /// Narrows the ranges by `polynomial >= 0`, or `> 0`. Whether any changed; `None` for a contradiction.
    fn narrow(&mut self, polynomial: &Polynomial, strict: bool) -> Option<bool> {
        let highs: Vec<_> =
            polynomial.terms().map(|(monomial, c)| self.product(c, monomial.powers().iter()).1).collect();
        let finite = |end: &End| if let End::At(value) = end { value.clone() } else { RBig::ZERO };
        let total = highs.iter().fold(RBig::ZERO, |sum, high| sum + finite(high));
        let unbounded = highs.iter().filter(|high| **high == End::Above).count();
        if unbounded == 0 && (total < RBig::ZERO || strict && total.is_zero()) {
            return None;
        }
        let mut changed = false;
        for ((monomial, coefficient), high) in polynomial.terms().zip(&highs) {
            if unbounded > usize::from(*high == End::Above) {
                continue;
            }
            let needed = Interval(End::At(finite(high) - &total), End::Above);
            for &(variable, exponent) in monomial.powers() {
                let others =
                    self.product(coefficient.clone(), monomial.powers().iter().filter(|power| power.0 != variable));
                let Some(inverse) = others.inverse() else { continue };
                let range = self.of(variable).narrowed(&needed.times(&inverse), exponent);
                if range.0 > range.1 {
                    return None;
                }
                changed |= range != *self.of(variable);
                self.0.insert(variable, range);
            }
        }
        Some(changed)
    }
}

/// Whether the atoms among the conjuncts leave some variable or atom without a value.
pub fn refutes(condition: &Condition, work: &Work) -> Result<bool, Stopped> {
    let mut ranges = Ranges::default();
    for _ in 0..ROUNDS {
        let mut changed = false;
        for atom in condition.facts().filter(|atom| atom.signs != Signs::NONZERO) {
            let polynomial = &atom.polynomial;
            work.spend(polynomial.term_count() * (1 + polynomial.total_degree() as usize).pow(2) / 3)?;
            let sides =
                atom.upward().map_or_else(|| vec![(**polynomial).clone(), -&**polynomial], |upward| vec![upward]);
            for side in sides {
                let Some(narrowed) = ranges.narrow(&side, atom.is_strict()) else { return Ok(true) };
                changed |= narrowed;
            }
        }
        if !changed {
            break;
        }
    }
    Ok(false)
}
