//! The exact sign of a polynomial at a point.
//!
//! Signs come from intervals. When those cannot tell, a gcd over the earlier coordinates decides whether the value is
//! zero.

use std::rc::Rc;

use dashu::rational::RBig;

use super::{FIRST_BITS, Point};
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::{Polynomial, Sign, Variable};

const REMEMBERED_CHAINS: usize = 24;

/// Remainders by a coordinate's polynomial are taken only up to this degree; beyond it they swell more than they save.
const MAX_REDUCING_DEGREE: u32 = 8;

impl Point {
    /// A positive multiple of the polynomial with the rational coordinates put in.
    pub(super) fn specialised(&self, polynomial: &Polynomial, cancel: &Cancel) -> Result<Polynomial, Stopped> {
        let result = polynomial.specialise_scaled(|variable| self.value(variable)?.as_rational())?;
        cancel.spend(1 + polynomial.term_count() as u64 * (4 + result.coefficient_words()) / 24)?;
        Ok(result)
    }

    /// The sign of a polynomial all of whose variables have values.
    pub fn sign(&self, polynomial: &Polynomial, cancel: &Cancel) -> Result<Sign, Stopped> {
        let polynomial = self.specialised(polynomial, cancel)?;
        if polynomial.is_constant() {
            return Ok(polynomial.leading_sign());
        }
        if self.tower().any(|root| {
            root.polynomial.term_count() == polynomial.term_count() && root.polynomial == polynomial.clone().primitive()
        }) {
            return Ok(Sign::Zero);
        }
        let mut bits = FIRST_BITS;
        loop {
            if let Some(sign) = self.enclose(&polynomial, bits, cancel)?.sign() {
                return Ok(sign);
            }
            if bits == FIRST_BITS && self.reduced(polynomial.clone(), cancel)?.is_zero()
                || bits == 4 * FIRST_BITS && self.vanishes(&polynomial, cancel)?
            {
                return Ok(Sign::Zero);
            }
            bits *= 2;
        }
    }

    /// The sign with `value` for a variable, whatever value the point has for it.
    pub(super) fn sign_with(
        &self,
        polynomial: &Polynomial,
        variable: Variable,
        value: &RBig,
        cancel: &Cancel,
    ) -> Result<Sign, Stopped> {
        self.sign(&polynomial.specialise_scaled(|other| (other == variable).then_some(value))?, cancel)
    }

    /// The remainder by the coordinates' polynomials. At this point it is a nonzero multiple of the argument.
    pub(super) fn reduced(&self, mut polynomial: Polynomial, cancel: &Cancel) -> Result<Polynomial, Stopped> {
        for root in self.tower() {
            let degree = root.polynomial.degree(root.variable);
            if polynomial.degree(root.variable) >= degree && degree <= MAX_REDUCING_DEGREE {
                polynomial = polynomial.pseudo_remainder(&root.polynomial, root.variable, cancel)?.primitive();
            }
        }
        Ok(polynomial)
    }

    fn vanishes(&self, polynomial: &Polynomial, cancel: &Cancel) -> Result<bool, Stopped> {
        let polynomial = self.reduced(polynomial.clone(), cancel)?;
        let Some(root) = self.tower().find(|root| polynomial.degree(root.variable) > 0) else {
            return Ok(polynomial.is_zero());
        };
        let common = self.gcd(&root.polynomial, &polynomial, root.variable, cancel)?;
        let (low, high) = root.enclosure.borrow().ends();
        self.changes_sign(&common, root.variable, &low, &high, cancel)
    }

    pub(super) fn changes_sign(
        &self,
        polynomial: &Polynomial,
        variable: Variable,
        low: &RBig,
        high: &RBig,
        cancel: &Cancel,
    ) -> Result<bool, Stopped> {
        Ok(polynomial.degree(variable) > 0
            && self.sign_with(polynomial, variable, low, cancel)?
                != self.sign_with(polynomial, variable, high, cancel)?)
    }

    /// The polynomial without the leading coefficients in `variable` that vanish here.
    pub(super) fn trimmed(
        &self,
        polynomial: &Polynomial,
        variable: Variable,
        cancel: &Cancel,
    ) -> Result<Polynomial, Stopped> {
        let mut degree = polynomial.degree(variable) + 1;
        while degree > 0 && self.sign(&polynomial.coefficient(variable, degree - 1), cancel)? == Sign::Zero {
            degree -= 1;
        }
        Ok(polynomial.filtered(|monomial| monomial.degree(variable) < degree))
    }

    /// The gcd in `variable` with coefficients taken here. The leading coefficient of `a` must not vanish.
    pub(super) fn gcd(
        &self,
        a: &Polynomial,
        b: &Polynomial,
        variable: Variable,
        cancel: &Cancel,
    ) -> Result<Polynomial, Stopped> {
        if a.variables() == [variable] && b.variables() == [variable] {
            return a.gcd(b, cancel);
        }
        let b = self.trimmed(b, variable, cancel)?;
        if b.degree(variable) == 0 {
            return Ok(if b.is_zero() { a.clone() } else { Polynomial::one() });
        }
        let (a, b) = if a.degree(variable) >= b.degree(variable) { (a, &b) } else { (&b, a) };
        for candidate in self.chain(a, b, variable, cancel)?.iter().skip(1).rev() {
            if self.sign(&candidate.leading_coefficient(variable), cancel)? != Sign::Zero {
                return Ok(candidate.clone().primitive());
            }
        }
        Ok(b.clone())
    }

    fn chain(
        &self,
        a: &Polynomial,
        b: &Polynomial,
        variable: Variable,
        cancel: &Cancel,
    ) -> Result<Rc<[Polynomial]>, Stopped> {
        let mut chains = self.chains.borrow_mut();
        if let Some(known) = chains.iter().find(|chain| (&chain.0, &chain.1, chain.2) == (a, b, variable)) {
            return Ok(known.3.clone());
        }
        let chain: Rc<[_]> = a.subresultants(b, variable, cancel)?.into();
        chains.truncate(REMEMBERED_CHAINS);
        chains.push_front((a.clone(), b.clone(), variable, chain.clone()));
        Ok(chain)
    }
}
