//! Arithmetic modulo an odd prime below 2^62, and dense polynomials over it.
//!
//! Residues are in Montgomery form. Polynomials list their coefficients from the constant up, without trailing zeros.

use std::sync::Mutex;

use dashu::integer::IBig;

use crate::polynomial::{Polynomial, Sign, Variable};

pub type Residues = Vec<u64>;

#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub prime: u64,
    /// `-1/prime` modulo 2^64.
    negated_inverse: u64,
    /// 2^128 modulo the prime.
    radix_squared: u64,
    pub one: u64,
}

impl Field {
    pub fn new(prime: u64) -> Self {
        let inverse = (0..6).fold(prime, |x, _| x.wrapping_mul(2u64.wrapping_sub(prime.wrapping_mul(x))));
        let one = ((1u128 << 64) % u128::from(prime)) as u64;
        let radix_squared = (u128::from(one) * u128::from(one) % u128::from(prime)) as u64;
        Self { prime, negated_inverse: inverse.wrapping_neg(), radix_squared, one }
    }

    /// The field of the `index`th prime below 2^62, counting down.
    pub fn large(index: usize) -> Self {
        static FOUND: Mutex<Vec<Field>> = Mutex::new(Vec::new());
        let mut found = FOUND.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        while found.len() <= index {
            let mut candidate = found.last().map_or((1 << 62) - 57, |field| field.prime - 2);
            while !Self::new(candidate).is_prime() {
                candidate -= 2;
            }
            found.push(Self::new(candidate));
        }
        found[index]
    }

    /// Miller and Rabin's test, with bases that make it exact for 64 bits.
    pub fn is_prime(self) -> bool {
        let twos = (self.prime - 1).trailing_zeros();
        [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].into_iter().all(|base| {
            let start = self.pow(self.residue(base), (self.prime - 1) >> twos);
            let mut squares = std::iter::successors(Some(start), |&x| Some(self.mul(x, x))).take(twos as usize);
            base == self.prime || start == self.one || squares.any(|x| x == self.neg(self.one))
        })
    }

    #[inline]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        let product = u128::from(a).wrapping_mul(u128::from(b));
        let multiple = u128::from((product as u64).wrapping_mul(self.negated_inverse)).wrapping_mul(self.prime.into());
        let reduced = (product.wrapping_add(multiple) >> 64) as u64;
        reduced.min(reduced.wrapping_sub(self.prime))
    }

    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        let sum = a.wrapping_add(b);
        sum.min(sum.wrapping_sub(self.prime))
    }

    #[inline]
    pub fn sub(self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.prime))
    }

    pub fn neg(self, a: u64) -> u64 {
        self.sub(0, a)
    }

    pub fn pow(self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = self.one;
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
            base = self.mul(base, base);
            exponent >>= 1;
        }
        power
    }

    pub fn inverse(self, a: u64) -> u64 {
        self.pow(a, self.prime - 2)
    }

    pub fn residue(self, number: u64) -> u64 {
        self.mul(number, self.radix_squared)
    }

    pub fn reduce(self, number: &IBig) -> u64 {
        let (_, words) = number.as_sign_words();
        let shifted = |sum| self.mul(sum, self.radix_squared);
        let size = words.iter().rev().fold(0, |sum, &word| self.add(shifted(sum), self.residue(word)));
        if Sign::of(number) == Sign::Negative { self.neg(size) } else { size }
    }

    /// The least nonnegative integer with this residue.
    pub fn lift(self, a: u64) -> u64 {
        self.mul(a, 1)
    }

    pub fn reduce_all(self, coefficients: &[IBig]) -> Residues {
        trimmed(coefficients.iter().map(|c| self.reduce(c)).collect())
    }

    /// The integer terms of `polynomial` as a polynomial in `variable`, with residues for the other variables.
    pub fn image(self, polynomial: &Polynomial, variable: Variable, value: impl Fn(Variable) -> u64) -> Residues {
        let mut image = vec![0; polynomial.degree(variable) as usize + 1];
        for (monomial, coefficient) in polynomial.integer_terms() {
            let others = monomial.powers().iter().filter(|power| power.0 != variable);
            let term = others.fold(self.reduce(coefficient), |c, &(x, k)| self.mul(c, self.pow(value(x), k.into())));
            let sum = &mut image[monomial.degree(variable) as usize];
            *sum = self.add(*sum, term);
        }
        trimmed(image)
    }

    pub fn product(self, a: &[u64], b: &[u64]) -> Residues {
        let mut product = vec![0; a.len() + b.len()];
        for (i, &x) in a.iter().enumerate() {
            for (sum, &y) in product[i..].iter_mut().zip(b) {
                *sum = self.add(*sum, self.mul(x, y));
            }
        }
        trimmed(product)
    }

    pub fn difference(self, a: &[u64], b: &[u64]) -> Residues {
        let at = |list: &[u64], index| list.get(index).copied().unwrap_or(0);
        trimmed((0..a.len().max(b.len())).map(|index| self.sub(at(a, index), at(b, index))).collect())
    }

    pub fn scaled(self, a: &[u64], factor: u64) -> Residues {
        a.iter().map(|&c| self.mul(c, factor)).collect()
    }

    pub fn monic(self, a: &[u64]) -> Residues {
        a.last().map_or_else(Vec::new, |&lead| self.scaled(a, self.inverse(lead)))
    }

    pub fn derivative(self, a: &[u64]) -> Residues {
        trimmed((0..).zip(a).skip(1).map(|(k, &c)| self.mul(c, self.residue(k))).collect())
    }

    /// Quotient and remainder by a nonzero divisor.
    pub fn divide(self, a: &[u64], divisor: &[u64]) -> (Residues, Residues) {
        let (&lead, tail) = divisor.split_last().expect("the divisor is not zero");
        let inverse = if lead == self.one { lead } else { self.inverse(lead) };
        let mut rest = a.to_vec();
        let mut quotient = vec![0; a.len().saturating_sub(tail.len())];
        for shift in (0..quotient.len()).rev() {
            let factor = self.mul(rest[shift + tail.len()], inverse);
            for (target, &c) in rest[shift..].iter_mut().zip(tail) {
                *target = self.sub(*target, self.mul(factor, c));
            }
            quotient[shift] = factor;
        }
        rest.truncate(tail.len());
        (quotient, trimmed(rest))
    }

    /// Replaces `a` by its remainder times a power of the divisor's leading coefficient, whose exponent is returned.
    fn pseudo_reduce(self, a: &mut Residues, divisor: &[u64]) -> u64 {
        let (&lead, tail) = divisor.split_last().expect("the divisor is not zero");
        let mut steps = 0;
        while a.len() > tail.len() {
            let top = a.pop().unwrap_or(0);
            let shift = a.len() - tail.len();
            a[..shift].iter_mut().for_each(|c| *c = self.mul(*c, lead));
            for (target, &c) in a[shift..].iter_mut().zip(tail) {
                *target = self.sub(self.mul(*target, lead), self.mul(top, c));
            }
            steps += 1;
        }
        *a = trimmed(std::mem::take(a));
        steps
    }

    /// The monic greatest common divisor.
    pub fn gcd(self, a: &[u64], b: &[u64]) -> Residues {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while !b.is_empty() {
            self.pseudo_reduce(&mut a, &b);
            std::mem::swap(&mut a, &mut b);
        }
        if a.len() == 1 { vec![self.one] } else { self.monic(&a) }
    }

    /// The inverse of `a` modulo `modulus`, to which it is coprime.
    pub fn invert_modulo(self, a: &[u64], modulus: &[u64]) -> Residues {
        let (mut previous, mut current) = ((modulus.to_vec(), Vec::new()), (self.divide(a, modulus).1, vec![self.one]));
        while current.0.len() > 1 {
            let (quotient, remainder) = self.divide(&previous.0, &current.0);
            let next = (remainder, self.difference(&previous.1, &self.product(&quotient, &current.1)));
            previous = std::mem::replace(&mut current, next);
        }
        self.scaled(&current.1, self.inverse(current.0[0]))
    }

    /// The resultant of two nonzero polynomials, by Euclid's algorithm with a single inversion.
    pub fn resultant(self, mut a: Residues, mut b: Residues) -> u64 {
        let (mut numerator, mut denominator) = (self.one, self.one);
        while b.len() > 1 {
            let (m, n, lead) = (a.len() as u64 - 1, b.len() as u64 - 1, b[b.len() - 1]);
            let steps = self.pseudo_reduce(&mut a, &b);
            if a.is_empty() {
                return 0;
            }
            if m * n % 2 == 1 {
                numerator = self.neg(numerator);
            }
            numerator = self.mul(numerator, self.pow(lead, m - (a.len() as u64 - 1)));
            denominator = self.mul(denominator, self.pow(lead, steps * n));
            std::mem::swap(&mut a, &mut b);
        }
        self.mul(self.mul(numerator, self.pow(b[0], a.len() as u64 - 1)), self.inverse(denominator))
    }
}

pub fn trimmed(mut coefficients: Residues) -> Residues {
    while coefficients.last() == Some(&0) {
        coefficients.pop();
    }
    coefficients
}

/// Integers known modulo a growing product of primes, by the Chinese remainder theorem.
pub struct Reconstruction {
    /// The representatives of least absolute value.
    pub values: Vec<IBig>,
    pub modulus: IBig,
}

impl Reconstruction {
    pub fn new(length: usize) -> Self {
        Self { values: vec![IBig::ZERO; length], modulus: IBig::ONE }
    }

    /// Takes in the residues modulo a new prime, and says whether any value changed.
    pub fn include(&mut self, field: Field, residues: &[u64]) -> bool {
        let inverse = field.inverse(field.reduce(&self.modulus));
        let mut changed = false;
        for (value, &residue) in self.values.iter_mut().zip(residues) {
            let digit = field.lift(field.mul(field.sub(residue, field.reduce(value)), inverse)) as i64;
            if digit != 0 {
                let prime = field.prime as i64;
                *value += &self.modulus * if digit > prime / 2 { digit - prime } else { digit };
                changed = true;
            }
        }
        self.modulus *= field.prime;
        changed
    }
}
