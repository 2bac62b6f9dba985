//! Sparse polynomials in many variables over the rationals.
//!
//! A polynomial is a sum of integer terms over one positive denominator, so that the usual case, integer coefficients,
//! costs no gcd. Terms are in descending order, none is zero, and the denominator shares no factor with all of them.
//! Equal polynomials are therefore equal as values.

use dashu::base::Gcd;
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

    /// The sum of terms given in any order, divided by a positive number.
    pub fn over(terms: Vec<(Monomial, IBig)>, denominator: IBig) -> Self {
        assert!(denominator > IBig::ZERO, "a denominator is positive");
        let is_in_order = terms.is_sorted_by(|a, b| a.0 > b.0) && !terms.iter().any(|term| term.1.is_zero());
        Self::reduced(if is_in_order { terms } else { Self::from_integer_terms(terms).terms }, denominator)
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

    pub fn scale(&self, factor: &RBig) -> Self {
        if factor.is_zero() {
            return Self::zero();
        }
        let terms = self.terms.iter().map(|(monomial, c)| (monomial.clone(), c * factor.numerator()));
        Self::reduced(terms.collect(), &self.denominator * factor.denominator())
    }
}
