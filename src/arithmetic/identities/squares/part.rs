//! One summand of an identity, before its multiplier is known.

use dashu::rational::RBig;

use super::scale::normaliser;
use crate::cancel::{Cancel, Stopped};
use crate::evidence::Product;
use crate::polynomial::{Polynomial, Signs};

/// A product of hypotheses, and the polynomials from which its multiplier is made.
#[derive(Clone)]
pub struct Part {
    pub factors: Product<usize>,
    /// `polynomial` is the product times this positive number.
    pub weight: RBig,
    pub polynomial: Polynomial,
    pub signs: Signs,
    pub basis: Vec<Polynomial>,
}

impl Part {
    pub fn new(factors: Product<usize>, weight: RBig, polynomial: &Polynomial, signs: Signs) -> Self {
        let normaliser = normaliser(polynomial);
        Self {
            factors,
            polynomial: polynomial.scale(&normaliser),
            weight: weight * normaliser,
            signs,
            basis: vec![Polynomial::one()],
        }
    }

    /// Whether a positive multiplier makes the identity a contradiction.
    pub fn is_strict(&self) -> bool {
        self.signs == Signs::POSITIVE && matches!(&self.basis[..], [only] if only.is_constant())
    }

    pub fn times(&self, other: &Self, cancel: &Cancel) -> Result<Self, Stopped> {
        let product = self.polynomial.times(&other.polynomial, cancel)?;
        let factors = [&self.factors[..], &other.factors].concat();
        Ok(Self::new(factors, &self.weight * &other.weight, &product, self.signs * other.signs))
    }
}
