//! Polynomials on a box, by the coefficients that the rule for boxes computes. Halving a box only adds integers.

use dashu::base::{BitTest, Signed};
use dashu::integer::IBig;
use dashu::rational::RBig;

use crate::cancel::{Cancel, Stopped};
use crate::polynomial::{Polynomial, Sign, Signs, Variable};

/// The degree in each variable, which all polynomials of one search are given. The first variable varies fastest.
pub struct Shape(pub Vec<usize>);

/// Those of a polynomial in variables t that go from 0 to ∞ as the box is crossed.
#[derive(Clone)]
pub struct Coefficients(Vec<IBig>);

/// How the t of a part of a range depends on that of the whole.
#[derive(Clone, Copy)]
pub enum Part {
    /// t = 1+2t'
    Far,
    /// t = t'/(2+t'), the near half of a finite range.
    Near,
    /// t = t'/(1+t'), the finite part of an infinite range.
    Finite,
}

impl Shape {
    pub fn size(&self) -> usize {
        self.0.iter().fold(1, |size, degree| size.saturating_mul(degree + 1))
    }

    fn stride(&self, axis: usize) -> usize {
        self.0[..axis].iter().map(|degree| degree + 1).product()
    }

    /// The integer terms of a polynomial in these variables.
    pub fn coefficients(&self, polynomial: &Polynomial, variables: &[Variable]) -> Coefficients {
        let mut coefficients = vec![IBig::ZERO; self.size()];
        for (monomial, value) in polynomial.integer_terms() {
            let offsets =
                variables.iter().enumerate().map(|(axis, &x)| monomial.degree(x) as usize * self.stride(axis));
            coefficients[offsets.sum::<usize>()] = value.clone();
        }
        Coefficients(coefficients)
    }

    fn along(
        &self,
        axis: usize,
        whole: &mut Coefficients,
        cancel: &Cancel,
        change: impl Fn(&mut [IBig]),
    ) -> Result<(), Stopped> {
        let (stride, length) = (self.stride(axis), self.0[axis] + 1);
        let words = whole.0.iter().map(|value| value.bit_len()).max().unwrap_or(0) / 64;
        cancel.spend((1 + whole.0.len() * (4 + length) * (4 + words) / 400) as u64)?;
        let mut line = vec![IBig::ZERO; length];
        for start in (0..whole.0.len()).filter(|index| index / stride % length == 0) {
            let mut exchange = |line: &mut [IBig]| {
                line.iter_mut()
                    .enumerate()
                    .for_each(|(k, value)| std::mem::swap(value, &mut whole.0[start + k * stride]));
            };
            exchange(&mut line);
            change(&mut line);
            exchange(&mut line);
        }
        Ok(())
    }

    /// Puts `start + width·t`, or `start + width·t/(1+t)` if `is_finite`, for a variable.
    pub fn enter(
        &self,
        axis: usize,
        whole: &mut Coefficients,
        (start, width): (&RBig, &RBig),
        is_finite: bool,
        cancel: &Cancel,
    ) -> Result<(), Stopped> {
        let denominator = IBig::from(start.denominator() * width.denominator());
        let scaled = |value: &RBig| (value * RBig::from(denominator.clone())).into_parts().0;
        let (start, width) = (scaled(start), scaled(width));
        self.along(axis, whole, cancel, |line| {
            line.iter_mut().rev().enumerate().for_each(|(k, value)| *value *= denominator.pow(k));
            shift(line, |value| value * &start);
            line.iter_mut().enumerate().for_each(|(k, value)| *value *= width.pow(k));
            if is_finite {
                Part::Finite.apply(line);
            }
        })
    }

    pub fn part(
        &self,
        axis: usize,
        whole: &Coefficients,
        part: Part,
        cancel: &Cancel,
    ) -> Result<Coefficients, Stopped> {
        let mut coefficients = whole.clone();
        self.along(axis, &mut coefficients, cancel, |line| part.apply(line))?;
        Ok(coefficients)
    }

    /// The indices of the terms that are positive, and not only nonnegative, given which of the t are positive.
    pub fn strict_terms(&self, is_positive: &[bool]) -> Vec<usize> {
        (0..self.0.len()).filter(|&axis| is_positive[axis]).fold(vec![0], |indices, axis| {
            indices.iter().flat_map(|index| (0..=self.0[axis]).map(move |k| index + k * self.stride(axis))).collect()
        })
    }
}

impl Part {
    fn apply(self, line: &mut [IBig]) {
        let is_reversed = !matches!(self, Self::Far);
        if is_reversed {
            line.reverse();
        }
        shift(line, IBig::clone);
        if !matches!(self, Self::Finite) {
            line.iter_mut().enumerate().for_each(|(k, value)| *value <<= k);
        }
        if is_reversed {
            line.reverse();
        }
    }
}

/// Taylor's shift, by the number that `times` multiplies with.
fn shift(line: &mut [IBig], times: impl Fn(&IBig) -> IBig) {
    for low in 0..line.len() {
        for k in (low + 1..line.len()).rev() {
            line[k - 1] += times(&line[k]);
        }
    }
}

impl Coefficients {
    /// The signs that the polynomial can have on the box.
    pub fn signs(&self, strict_terms: &[usize]) -> Signs {
        let (above, below) = (self.0.iter().any(|value| *value > IBig::ZERO), self.0.iter().any(Signed::is_negative));
        let is_strict = strict_terms.iter().any(|&index| !self.0[index].is_zero());
        let zero = if is_strict && above != below { Signs::NONE } else { Signs::ZERO };
        [(above, Sign::Positive), (below, Sign::Negative)]
            .into_iter()
            .filter(|it| it.0)
            .fold(zero, |all, it| all | it.1.into())
    }

    /// The open range of the λ for which no coefficient of `self + λ·other` is positive, unless it is empty.
    pub fn weights(&self, other: &Self) -> Option<(f64, f64)> {
        let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
        for (own, added) in self.0.iter().zip(&other.0) {
            // Both may be beyond the range of a float, though their quotient is not.
            let excess = own.bit_len().max(added.bit_len()).saturating_sub(900);
            let limit = -(own >> excess).to_f64().value() / (added >> excess).to_f64().value();
            match Sign::of(added) {
                Sign::Positive => high = high.min(limit),
                Sign::Negative => low = low.max(limit),
                Sign::Zero if *own > IBig::ZERO => return None,
                Sign::Zero => {}
            }
            if low >= high {
                return None;
            }
        }
        Some((low, high))
    }

    pub fn negated(&self) -> Self {
        Self(self.0.iter().map(|value| -value).collect())
    }
}
