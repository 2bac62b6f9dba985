//! The parts of a polynomial that the searches look at, and that no check of a proof needs.

use std::fmt;

use dashu::base::{BitTest, Gcd, Signed};
use dashu::integer::IBig;
use dashu::rational::RBig;
use smallvec::SmallVec;

use crate::polynomial::{Monomial, Polynomial, Sign, Signs, Variable};
use crate::syntax::Comparison;

impl Polynomial {
    /// The sum of `coefficients[k] * variable^k`.
    pub fn from_coefficients(variable: Variable, coefficients: &[Self]) -> Self {
        let shifted = (0..).zip(coefficients).map(|(k, c)| c.times_monomial(&Monomial::power(variable, k)));
        shifted.fold(Self::zero(), |sum, part| &sum + &part)
    }

    pub fn as_variable(&self) -> Option<Variable> {
        match self.integer_terms() {
            [(monomial, c)] if c.is_one() && self.denominator().is_one() && monomial.total_degree() == 1 => {
                self.main_variable()
            }
            _ => None,
        }
    }

    /// The variables that occur, ascending.
    pub fn variables(&self) -> Vec<Variable> {
        self.degrees().into_iter().map(|power| power.0).collect()
    }

    /// The variables that occur, ascending, with their degrees.
    pub fn degrees(&self) -> Vec<(Variable, u32)> {
        let mut degrees: Vec<(Variable, u32)> = Vec::new();
        for &(variable, exponent) in self.integer_terms().iter().flat_map(|term| term.0.powers()) {
            match degrees.binary_search_by_key(&variable, |power| power.0) {
                Ok(index) => degrees[index].1 = degrees[index].1.max(exponent),
                Err(index) => degrees.insert(index, (variable, exponent)),
            }
        }
        degrees
    }

    /// The degree in `variable`; 0 for the zero polynomial.
    pub fn degree(&self, variable: Variable) -> u32 {
        self.integer_terms().iter().map(|term| term.0.degree(variable)).max().unwrap_or(0)
    }

    /// The coefficient of `variable^exponent`.
    pub fn coefficient(&self, variable: Variable, exponent: u32) -> Self {
        let chosen = self.integer_terms().iter().filter(|term| term.0.degree(variable) == exponent);
        let terms = chosen.map(|(monomial, c)| (monomial.restricted(|other| other != variable), c.clone()));
        Self::over(terms.collect(), self.denominator().clone())
    }

    pub fn leading_coefficient(&self, variable: Variable) -> Self {
        self.coefficient(variable, self.degree(variable))
    }

    /// The sum of the terms whose monomial passes the test.
    pub fn filtered(&self, mut keep: impl FnMut(&Monomial) -> bool) -> Self {
        Self::over(
            self.integer_terms().iter().filter(|term| keep(&term.0)).cloned().collect(),
            self.denominator().clone(),
        )
    }

    pub fn times_monomial(&self, factor: &Monomial) -> Self {
        let terms = self.integer_terms().iter().map(|(monomial, c)| (monomial.times(factor), c.clone()));
        Self::over(terms.collect(), self.denominator().clone())
    }

    /// The greatest monomial that divides every term, and the quotient by it.
    pub fn split_monomial(&self) -> (Monomial, Self) {
        let mut monomials = self.integer_terms().iter().rev().map(|term| &term.0);
        let first = monomials.next().cloned().unwrap_or_default();
        let common = monomials.fold(first, |common, next| if common.is_one() { common } else { common.gcd(next) });
        let terms =
            self.integer_terms().iter().filter_map(|(monomial, c)| Some((monomial.divided(&common)?, c.clone())));
        let quotient = Self::over(terms.collect(), self.denominator().clone());
        (common, quotient)
    }

    /// The greatest common divisor of the integer terms.
    pub fn integer_content(&self) -> IBig {
        let mut content = IBig::ZERO;
        for (_, coefficient) in self.integer_terms() {
            content = (&content).gcd(coefficient).into();
            if content.is_one() {
                break;
            }
        }
        content
    }

    /// The positive multiple with coprime integer coefficients.
    pub fn primitive(self) -> Self {
        let content = self.integer_content();
        if self.is_zero() || content.is_one() && self.denominator().is_one() {
            return self;
        }
        Self::from_integer_terms(
            self.integer_terms().iter().map(|(monomial, c)| (monomial.clone(), c / &content)).collect(),
        )
    }

    /// The multiple with coprime integer coefficients and a positive leading term.
    pub fn normalised(self) -> Self {
        if self.leading_sign() == Sign::Negative { -self.primitive() } else { self.primitive() }
    }

    pub fn derivative(&self, variable: Variable) -> Self {
        let unit = Monomial::power(variable, 1);
        let terms = self.integer_terms().iter().filter_map(|(m, c)| Some((m.divided(&unit)?, c * m.degree(variable))));
        Self::over(terms.collect(), self.denominator().clone())
    }

    /// The integer terms of a polynomial in at most one variable, from the constant up.
    pub fn dense(&self) -> Vec<IBig> {
        let mut dense = vec![IBig::ZERO; self.total_degree() as usize + 1];
        for (monomial, coefficient) in self.integer_terms() {
            dense[monomial.total_degree() as usize] = coefficient.clone();
        }
        dense
    }

    pub fn from_dense(variable: Variable, coefficients: impl IntoIterator<Item = IBig>) -> Self {
        Self::from_integer_terms((0..).zip(coefficients).map(|(k, c)| (Monomial::power(variable, k), c)).collect())
    }

    /// The number of bits of the largest integer term.
    pub fn height_bits(&self) -> usize {
        self.integer_terms().iter().map(|term| term.1.bit_len() + 1).max().unwrap_or(0)
    }
}

impl fmt::Debug for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.is_zero() {
            return f.write_str("0");
        }
        for (index, (monomial, coefficient)) in self.terms().enumerate() {
            write!(f, "{}{coefficient}", if index > 0 && coefficient.is_positive() { "+" } else { "" })?;
            for &(variable, exponent) in monomial.powers() {
                if exponent == 1 { write!(f, "*x{variable}")? } else { write!(f, "*x{variable}^{exponent}")? }
            }
        }
        Ok(())
    }
}

impl Monomial {
    /// The quotient, if `divisor` divides this.
    pub fn divided(&self, divisor: &Self) -> Option<Self> {
        let mut rest = divisor.powers();
        let mut quotient = SmallVec::<[_; 4]>::new();
        for &(variable, mut exponent) in self.powers() {
            match rest.first() {
                Some(&(other, _)) if other > variable => return None,
                Some(&(other, taken)) if other == variable => {
                    exponent = exponent.checked_sub(taken)?;
                    rest = &rest[1..];
                }
                _ => {}
            }
            if exponent > 0 {
                quotient.push((variable, exponent));
            }
        }
        rest.is_empty().then(|| Self::from_powers(quotient))
    }

    pub fn gcd(&self, other: &Self) -> Self {
        let common = self.powers().iter().map(|&(variable, exponent)| (variable, exponent.min(other.degree(variable))));
        Self::from_powers(common)
    }
}

impl Signs {
    /// The sign, if this is just `NEGATIVE` or just `POSITIVE`.
    pub fn strict(self) -> Option<Sign> {
        self.direction().filter(|_| !self.contains(Sign::Zero))
    }

    /// The one sign other than zero, if there is exactly one.
    pub fn direction(self) -> Option<Sign> {
        match self & Self::NONZERO {
            Self::NEGATIVE => Some(Sign::Negative),
            Self::POSITIVE => Some(Sign::Positive),
            _ => None,
        }
    }

    /// The comparison with zero that allows just these signs; none for `NONE` and `ANY`.
    pub fn comparison(self) -> Option<Comparison> {
        use Comparison::*;
        [Less, LessEqual, Equal, NotEqual, GreaterEqual, Greater].into_iter().find(|it| Self::from(*it) == self)
    }
}

impl Sign {
    pub fn of_rational(number: &RBig) -> Self {
        Self::of(number.numerator())
    }
}
