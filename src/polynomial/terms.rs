//! Sparse polynomials in many variables over the rationals.
//!
//! A polynomial is a sum of integer terms over one positive denominator, so that the usual case, integer coefficients,
//! costs no gcd. Terms are in descending order, none is zero, and the denominator shares no factor with all of them.
//! Equal polynomials are therefore equal as values.

use std::fmt;

use dashu::base::{BitTest, Gcd, Signed};
use dashu::integer::IBig;
use dashu::rational::RBig;

use super::size::words;
use super::{Monomial, Sign, Variable};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial {
    pub(super) terms: Vec<(Monomial, IBig)>,
    pub(super) denominator: IBig,
}

impl Default for Polynomial {
    fn default() -> Self {
        Self::zero()
    }
}

impl Polynomial {
    pub fn zero() -> Self {
        Self { terms: Vec::new(), denominator: IBig::ONE }
    }

    pub fn one() -> Self {
        Self::integer(1)
    }

    pub fn integer(value: impl Into<IBig>) -> Self {
        Self::from_integer_terms(vec![(Monomial::default(), value.into())])
    }

    pub fn constant(value: RBig) -> Self {
        Self::term(Monomial::default(), value)
    }

    pub fn variable(variable: Variable) -> Self {
        Self::monomial(Monomial::power(variable, 1))
    }

    pub fn monomial(monomial: Monomial) -> Self {
        Self { terms: vec![(monomial, IBig::ONE)], denominator: IBig::ONE }
    }

    pub fn term(monomial: Monomial, coefficient: RBig) -> Self {
        if coefficient.is_zero() {
            return Self::zero();
        }
        let (numerator, denominator) = coefficient.into_parts();
        Self { terms: vec![(monomial, numerator)], denominator: denominator.into() }
    }

    /// The sum of terms given in any order.
    pub fn from_integer_terms(mut terms: Vec<(Monomial, IBig)>) -> Self {
        terms.sort_unstable_by(|a, b| b.0.cmp(&a.0));
        terms.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 += &later.1;
            }
            same
        });
        terms.retain(|term| !term.1.is_zero());
        Self { terms, denominator: IBig::ONE }
    }

    /// The sum of `coefficients[k] * variable^k`.
    pub fn from_coefficients(variable: Variable, coefficients: &[Self]) -> Self {
        let shifted = (0..).zip(coefficients).map(|(k, c)| c.times_monomial(&Monomial::power(variable, k)));
        shifted.fold(Self::zero(), |sum, part| &sum + &part)
    }

    /// Restores lowest terms; `terms` are already in order and nonzero.
    pub(super) fn reduced(mut terms: Vec<(Monomial, IBig)>, mut denominator: IBig) -> Self {
        let mut common = denominator.clone();
        for (_, coefficient) in &terms {
            if common.is_one() {
                break;
            }
            common = (&common).gcd(coefficient).into();
        }
        if !common.is_one() {
            terms.iter_mut().for_each(|term| term.1 /= &common);
            denominator /= common;
        }
        Self { terms, denominator }
    }

    /// The terms from the leading one down.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (&Monomial, RBig)> + ExactSizeIterator {
        self.terms.iter().map(|(monomial, numerator)| (monomial, self.rational(numerator)))
    }

    /// The terms of this polynomial times its denominator, from the leading one down.
    pub fn integer_terms(&self) -> &[(Monomial, IBig)] {
        &self.terms
    }

    /// The least positive integer that makes every coefficient an integer.
    pub fn denominator(&self) -> &IBig {
        &self.denominator
    }

    fn rational(&self, numerator: &IBig) -> RBig {
        if self.denominator.is_one() {
            return numerator.clone().into();
        }
        RBig::from_parts_signed(numerator.clone(), self.denominator.clone())
    }

    pub fn term_count(&self) -> usize {
        self.terms.len()
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn is_constant(&self) -> bool {
        self.main_variable().is_none()
    }

    pub fn as_constant(&self) -> Option<RBig> {
        self.is_constant().then(|| self.constant_term())
    }

    pub fn as_variable(&self) -> Option<Variable> {
        match self.terms.as_slice() {
            [(monomial, c)] if c.is_one() && self.denominator.is_one() && monomial.total_degree() == 1 => {
                self.main_variable()
            }
            _ => None,
        }
    }

    pub fn constant_term(&self) -> RBig {
        self.terms.last().filter(|term| term.0.is_one()).map_or(RBig::ZERO, |term| self.rational(&term.1))
    }

    /// The sign of the leading term's coefficient.
    pub fn leading_sign(&self) -> Sign {
        self.terms.first().map_or(Sign::Zero, |term| Sign::of(&term.1))
    }

    /// The highest variable that occurs.
    pub fn main_variable(&self) -> Option<Variable> {
        Some(self.terms.first()?.0.powers().first()?.0)
    }

    /// The variables that occur, ascending.
    pub fn variables(&self) -> Vec<Variable> {
        self.degrees().into_iter().map(|power| power.0).collect()
    }

    /// The variables that occur, ascending, with their degrees.
    pub fn degrees(&self) -> Vec<(Variable, u32)> {
        let mut degrees: Vec<(Variable, u32)> = Vec::new();
        for &(variable, exponent) in self.terms.iter().flat_map(|term| term.0.powers()) {
            match degrees.binary_search_by_key(&variable, |power| power.0) {
                Ok(index) => degrees[index].1 = degrees[index].1.max(exponent),
                Err(index) => degrees.insert(index, (variable, exponent)),
            }
        }
        degrees
    }

    /// The degree in `variable`; 0 for the zero polynomial.
    pub fn degree(&self, variable: Variable) -> u32 {
        self.terms.iter().map(|term| term.0.degree(variable)).max().unwrap_or(0)
    }

    pub fn total_degree(&self) -> u32 {
        self.terms.iter().map(|term| term.0.total_degree()).max().unwrap_or(0)
    }

    /// The size in machine words of the largest coefficient.
    pub fn coefficient_words(&self) -> u64 {
        self.terms.iter().map(|term| words(&term.1)).max().unwrap_or(0).max(words(&self.denominator))
    }

    /// A bound on the machine words of all terms.
    pub fn words(&self) -> u64 {
        self.terms.len() as u64 * (9 + self.coefficient_words())
    }

    /// The coefficients of `variable^0` up to the degree; empty for the zero polynomial.
    pub fn coefficients(&self, variable: Variable) -> Vec<Self> {
        let mut parts: Vec<Vec<(Monomial, IBig)>> = Vec::new();
        for (monomial, coefficient) in &self.terms {
            let exponent = monomial.degree(variable) as usize;
            if parts.len() <= exponent {
                parts.resize_with(exponent + 1, Vec::new);
            }
            parts[exponent].push((monomial.restricted(|other| other != variable), coefficient.clone()));
        }
        parts.into_iter().map(|terms| Self::reduced(terms, self.denominator.clone())).collect()
    }

    /// The coefficient of `variable^exponent`.
    pub fn coefficient(&self, variable: Variable, exponent: u32) -> Self {
        let chosen = self.terms.iter().filter(|term| term.0.degree(variable) == exponent);
        let terms = chosen.map(|(monomial, c)| (monomial.restricted(|other| other != variable), c.clone()));
        Self::reduced(terms.collect(), self.denominator.clone())
    }

    pub fn leading_coefficient(&self, variable: Variable) -> Self {
        self.coefficient(variable, self.degree(variable))
    }

    /// The sum of the terms whose monomial passes the test.
    pub fn filtered(&self, mut keep: impl FnMut(&Monomial) -> bool) -> Self {
        Self::reduced(self.terms.iter().filter(|term| keep(&term.0)).cloned().collect(), self.denominator.clone())
    }

    pub fn scale(&self, factor: &RBig) -> Self {
        if factor.is_zero() {
            return Self::zero();
        }
        let terms = self.terms.iter().map(|(monomial, c)| (monomial.clone(), c * factor.numerator()));
        Self::reduced(terms.collect(), &self.denominator * factor.denominator())
    }

    pub fn times_monomial(&self, factor: &Monomial) -> Self {
        let terms = self.terms.iter().map(|(monomial, c)| (monomial.times(factor), c.clone()));
        Self { terms: terms.collect(), denominator: self.denominator.clone() }
    }

    /// The greatest monomial that divides every term, and the quotient by it.
    pub fn split_monomial(&self) -> (Monomial, Self) {
        let mut monomials = self.terms.iter().rev().map(|term| &term.0);
        let first = monomials.next().cloned().unwrap_or_default();
        let common = monomials.fold(first, |common, next| if common.is_one() { common } else { common.gcd(next) });
        let terms = self.terms.iter().filter_map(|(monomial, c)| Some((monomial.divided(&common)?, c.clone())));
        let quotient = Self { terms: terms.collect(), denominator: self.denominator.clone() };
        (common, quotient)
    }

    /// The greatest common divisor of the integer terms.
    pub fn integer_content(&self) -> IBig {
        let mut content = IBig::ZERO;
        for (_, coefficient) in &self.terms {
            content = (&content).gcd(coefficient).into();
            if content.is_one() {
                break;
            }
        }
        content
    }

    /// The positive multiple with coprime integer coefficients.
    pub fn primitive(mut self) -> Self {
        let content = self.integer_content();
        if !content.is_one() {
            self.terms.iter_mut().for_each(|term| term.1 /= &content);
        }
        self.denominator = IBig::ONE;
        self
    }

    /// The multiple with coprime integer coefficients and a positive leading term.
    pub fn normalised(self) -> Self {
        if self.leading_sign() == Sign::Negative { -self.primitive() } else { self.primitive() }
    }

    pub fn derivative(&self, variable: Variable) -> Self {
        let unit = Monomial::power(variable, 1);
        let terms = self.terms.iter().filter_map(|(m, c)| Some((m.divided(&unit)?, c * m.degree(variable))));
        Self::reduced(terms.collect(), self.denominator.clone())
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
