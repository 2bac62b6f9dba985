//! Real root isolation by Descartes' rule of signs and bisection, for coefficients that are exact or known within a
//! radius (Collins and Akritas; Collins, Johnson and Krandick).

use dashu::base::{Abs, AbsOrd, BitTest, UnsignedAbs};
use dashu::integer::IBig;
use dashu::rational::RBig;

use super::enclosure::{Enclosure, dyadic};
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::Sign;
use crate::polynomial::size::{afford_words, words};

/// A positive multiple of a polynomial in one variable, from the constant up. `radius` is empty if it is exact.
#[derive(Clone)]
pub struct Approximation {
    pub centre: Vec<IBig>,
    pub radius: Vec<IBig>,
}

/// What root isolation came to.
pub enum Isolation {
    /// Ascending open intervals with one simple root each, and the sign at the lower end. The upper end has the other sign.
    Roots(Vec<(Enclosure, Sign)>),
    /// The polynomial is zero here, or too near zero to tell.
    Doubt(RBig),
    /// The leading coefficient is too near zero to tell.
    Imprecise,
}

fn certain_sign(centre: &IBig, radius: Option<&IBig>) -> Option<Sign> {
    radius.is_none_or(|radius| radius.is_zero() || centre.abs_cmp(radius).is_gt()).then(|| Sign::of(centre))
}

impl Approximation {
    fn degree(&self) -> usize {
        self.centre.len() - 1
    }

    fn sign(&self, index: usize) -> Option<Sign> {
        certain_sign(&self.centre[index], self.radius.get(index))
    }

    /// The sign at `numerator / 2^scale`, if it is certain.
    pub fn sign_at(&self, numerator: &IBig, scale: usize, cancel: &Cancel) -> Result<Option<Sign>, Stopped> {
        let size = words(&self.centre[0]) + (self.degree() * scale / 128) as u64;
        cancel.spend(1 + (self.centre.len() + self.radius.len()) as u64 * (20 + size * words(numerator)) / 300)?;
        let horner = |coefficients: &[IBig], at: &IBig| {
            coefficients.iter().rev().enumerate().fold(IBig::ZERO, |sum, (k, c)| sum * at + (c << (k * scale)))
        };
        Ok(certain_sign(&horner(&self.centre, numerator), Some(&horner(&self.radius, &numerator.abs()))))
    }

    /// About the machine words of all coefficients, once the largest has `more` bits and a shift has mixed them.
    fn words(&self, more: usize) -> u64 {
        let largest = self.centre.iter().map(words).max().unwrap_or(0);
        (self.centre.len() + self.radius.len()) as u64 * (3 + largest + (more + self.degree()) as u64 / 64)
    }

    /// Multiplies each coefficient by two to the given power.
    fn scale(&mut self, exponent: impl Fn(usize) -> usize) {
        for list in [&mut self.centre, &mut self.radius] {
            list.iter_mut().enumerate().for_each(|(index, c)| *c <<= exponent(index));
        }
    }

    /// Settles coefficient `index` of the Taylor shift by 1, once those below it are settled.
    fn shift_step(&mut self, index: usize, cancel: &Cancel) -> Result<(), Stopped> {
        let count = (self.centre.len() + self.radius.len()) as u64;
        cancel.spend(count * (16 + words(&self.centre[index])) / 2000)?;
        for list in [&mut self.centre, &mut self.radius] {
            for j in (index + 1..list.len()).rev() {
                let (low, high) = list.split_at_mut(j);
                low[j - 1] += &high[0];
            }
        }
        Ok(())
    }

    /// Descartes' bound on the roots between 0 and 1; 2 also stands for more, and for doubt.
    fn variations(&self, cancel: &Cancel) -> Result<usize, Stopped> {
        cancel.spend(1 + (self.centre.len().pow(2) / 200) as u64)?;
        let mut image = self.clone();
        image.centre.reverse();
        image.radius.reverse();
        let (mut count, mut last) = (0, Sign::Zero);
        for index in 0..=self.degree() {
            image.shift_step(index, cancel)?;
            let Some(sign) = image.sign(index) else { return Ok(2) };
            if sign != Sign::Zero {
                count += usize::from(sign == -last);
                last = sign;
            }
            if count == 2 {
                break;
            }
        }
        Ok(count)
    }

    /// Fujiwara's bound: every root is smaller in size than two to this power.
    fn root_bits(&self) -> usize {
        let radius = |index: usize| self.radius.get(index).cloned().unwrap_or_default();
        let lead = ((&self.centre[self.degree()]).abs() - radius(self.degree())).bit_len();
        let bits = |index: usize| ((&self.centre[index]).unsigned_abs() + radius(index)).bit_len();
        let ratios = (0..self.degree()).map(|i| (bits(i) + 1).saturating_sub(lead).div_ceil(self.degree() - i));
        ratios.max().unwrap_or(0) + 1
    }

    /// Isolates the real roots. An exact polynomial must be square-free.
    pub fn isolate(&self, cancel: &Cancel) -> Result<Isolation, Stopped> {
        let nonzero = |p: &Self, index| p.sign(index).filter(|&sign| sign != Sign::Zero);
        if nonzero(self, self.degree()).is_none() {
            return Ok(Isolation::Imprecise);
        }
        let Some(sign_at_zero) = nonzero(self, 0) else { return Ok(Isolation::Doubt(RBig::ZERO)) };
        let (bits, degree) = (self.root_bits(), self.degree());
        afford_words(2 * self.words(degree * bits))?;
        let mut roots = Vec::new();
        for negative in [true, false] {
            let mut whole = self.clone();
            whole.scale(|index| index * bits);
            if negative {
                whole.centre.iter_mut().skip(1).step_by(2).for_each(|c| *c = -&*c);
            }
            // Each entry maps (0, 1) to the interval (start, start + 1) * 2^bits / 2^depth, and ends with the
            // size of the entries below it.
            let mut pending = vec![(whole, IBig::ZERO, 0, sign_at_zero, 0)];
            while let Some((mut left, start, depth, sign, held)) = pending.pop() {
                match left.variations(cancel)? {
                    0 => continue,
                    1 => {
                        let (low, high) = (&start << bits, (start + IBig::ONE) << bits);
                        let (low, high, sign) = if negative { (-high, -low, -sign) } else { (low, high, sign) };
                        roots.push((Enclosure { low, high, scale: depth }.rescaled(depth.saturating_sub(bits)), sign));
                        continue;
                    }
                    _ => left.scale(|index| degree - index),
                }
                let size = left.words(0);
                afford_words(held + 2 * size)?;
                let mut right = left.clone();
                (0..degree).try_for_each(|index| right.shift_step(index, cancel))?;
                let middle: IBig = (&start << 1) + IBig::ONE;
                let Some(middle_sign) = nonzero(&right, 0) else {
                    return Ok(Isolation::Doubt(dyadic(if negative { -middle } else { middle } << bits, depth + 1)));
                };
                pending.push((right, middle, depth + 1, middle_sign, held));
                pending.push((left, start << 1, depth + 1, sign, held + size));
            }
            if negative {
                roots.reverse();
            }
        }
        Ok(Isolation::Roots(roots))
    }
}
