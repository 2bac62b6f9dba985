//! Changes of the variables' signs that leave the hypotheses as they are. The mean of an identity over them is again
//! one, so it may as well be symmetric, and its matrices fall into smaller ones (Gatermann and Parrilo).

use std::collections::BTreeMap;

use super::part::Part;
use crate::polynomial::{Monomial, Polynomial, Signs};

/// A basis of the parities of the monomials that no symmetry changes.
pub struct Symmetry(Vec<u64>);

/// A bit for each odd exponent. Variables that share a bit only hide a symmetry.
fn parity(monomial: &Monomial) -> u64 {
    monomial.powers().iter().fold(0, |bits, &(variable, exponent)| bits ^ u64::from(exponent % 2).rotate_left(variable))
}

impl Symmetry {
    pub fn of(hypotheses: &[Part]) -> Self {
        let mut symmetry = Self(vec![]);
        for Part { polynomial, signs, .. } in hypotheses {
            for (monomial, _) in polynomial.integer_terms() {
                // An equation may change its sign.
                let allowed = if *signs == Signs::ZERO { symmetry.class(polynomial) } else { 0 };
                let news = symmetry.reduced(parity(monomial) ^ allowed);
                symmetry.0.extend((news != 0).then_some(news));
            }
        }
        symmetry
    }

    fn reduced(&self, parity: u64) -> u64 {
        self.0.iter().fold(parity, |rest, fixed| rest.min(rest ^ fixed))
    }

    /// Equal for polynomials whose signs change alike.
    fn class(&self, polynomial: &Polynomial) -> u64 {
        polynomial.integer_terms().first().map_or(0, |term| self.reduced(parity(&term.0)))
    }

    /// Keeps the multipliers that make an equation symmetric.
    pub fn restrict(&self, equation: &mut Part) {
        equation.basis.retain(|element| self.class(element) == self.class(&equation.polynomial));
    }

    /// One part for each class in the basis.
    pub fn split(&self, inequality: &Part) -> Vec<Part> {
        let mut classes: BTreeMap<u64, Vec<Polynomial>> = BTreeMap::new();
        inequality
            .basis
            .iter()
            .for_each(|element| classes.entry(self.class(element)).or_default().push(element.clone()));
        classes.into_values().map(|basis| Part { basis, ..inequality.clone() }).collect()
    }
}
