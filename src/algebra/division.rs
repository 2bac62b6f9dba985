//! Division of polynomials: exact, with remainder, and pseudo-division in one variable.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use dashu::base::DivRem;
use dashu::integer::IBig;
use dashu::rational::RBig;

use crate::cancel::{Cancel, Stopped};
use crate::polynomial::size::{afford_terms, afford_words, words};
use crate::polynomial::{Monomial, Polynomial, Variable};

impl Polynomial {
    /// The quotient, if `divisor` is not zero and divides this polynomial over the rationals.
    pub fn divide_exactly(&self, divisor: &Self, cancel: &Cancel) -> Result<Option<Self>, Stopped> {
        let Some(((lead, lead_coefficient), tail)) = divisor.integer_terms().split_first() else { return Ok(None) };
        if let Some(constant) = divisor.as_constant() {
            return Ok(Some(self.scale(&(RBig::ONE / constant))));
        }
        if let (Some(ours), Some(theirs)) = (self.integer_terms().last(), tail.last())
            && ours.0.divided(&theirs.0).is_none()
        {
            return Ok(None);
        }
        // By Gauss's lemma the quotient by the primitive part has integer coefficients.
        let content = divisor.integer_content();
        let lead_coefficient = lead_coefficient / &content;
        let tail: Vec<_> = tail.iter().map(|(monomial, c)| (monomial, c / &content)).collect();
        let room = self.total_degree().saturating_sub(divisor.total_degree());
        let size = divisor.coefficient_words();
        let mut rest: BTreeMap<Monomial, IBig> = self.integer_terms().iter().cloned().collect();
        let mut quotient = Vec::new();
        while let Some((monomial, coefficient)) = rest.pop_last() {
            let Some(shift) = monomial.divided(lead).filter(|shift| shift.total_degree() <= room) else {
                return Ok(None);
            };
            let (factor, remainder) = coefficient.div_rem(&lead_coefficient);
            if !remainder.is_zero() {
                return Ok(None);
            }
            afford_terms(rest.len() + quotient.len(), words(&factor))?;
            cancel.spend(1 + tail.len() as u64 * (16 + size * words(&factor) / 6) / 100)?;
            for (monomial, c) in &tail {
                match rest.entry(monomial.times(&shift)) {
                    Entry::Vacant(entry) => drop(entry.insert(-(c * &factor))),
                    Entry::Occupied(mut entry) => {
                        *entry.get_mut() -= c * &factor;
                        if entry.get().is_zero() {
                            entry.remove();
                        }
                    }
                }
            }
            quotient.push((shift, factor));
        }
        let scale = RBig::from_parts_signed(divisor.denominator().clone(), content * self.denominator());
        let quotient = Self::from_integer_terms(quotient);
        Ok(Some(if scale.is_one() { quotient } else { quotient.scale(&scale) }))
    }

    /// The quotient by a known divisor.
    pub(super) fn cofactor(&self, divisor: &Self, cancel: &Cancel) -> Result<Self, Stopped> {
        Ok(self.divide_exactly(divisor, cancel)?.expect("the divisor is a factor"))
    }

    /// Quotient and remainder such that the divisor's leading monomial divides no monomial of the remainder.
    pub fn divide(&self, divisor: &Self, cancel: &Cancel) -> Result<(Self, Self), Stopped> {
        let (mut quotient, mut remainder) = (Self::zero(), self.clone());
        let Some((lead, lead_coefficient)) = divisor.terms().next() else { return Ok((quotient, remainder)) };
        loop {
            let step = remainder.terms().find_map(|(m, c)| Some(Self::term(m.divided(lead)?, c / &lead_coefficient)));
            let Some(step) = step else { return Ok((quotient, remainder)) };
            cancel.spend(1 + remainder.term_count() as u64 / 8)?;
            remainder = &remainder - &step.times(divisor, cancel)?;
            quotient = &quotient + &step;
        }
    }

    /// `(q, r)` with `c^k * self = q * divisor + r` and `r` of lower degree in `variable` than the divisor, where `c`
    /// is the divisor's leading coefficient and `k = max(0, degree(self) - degree(divisor) + 1)`.
    pub(super) fn pseudo_divide(
        &self,
        divisor: &Self,
        variable: Variable,
        cancel: &Cancel,
    ) -> Result<(Self, Self), Stopped> {
        let divisor = divisor.coefficients(variable);
        let mut remainder = self.coefficients(variable);
        let mut quotient = Vec::new();
        pseudo_reduce(&mut remainder, &divisor, |cancelled| quotient.push(cancelled), cancel)?;
        quotient.reverse();
        let mut scale = Self::one();
        for coefficient in quotient.iter_mut().skip(1) {
            scale = scale.times(&divisor[divisor.len() - 1], cancel)?;
            *coefficient = coefficient.times(&scale, cancel)?;
        }
        Ok((Self::from_coefficients(variable, &quotient), Self::from_coefficients(variable, &remainder)))
    }

    /// The remainder of [`Self::pseudo_divide`].
    pub fn pseudo_remainder(&self, divisor: &Self, variable: Variable, cancel: &Cancel) -> Result<Self, Stopped> {
        let mut remainder = self.coefficients(variable);
        pseudo_reduce(&mut remainder, &divisor.coefficients(variable), drop, cancel)?;
        Ok(Self::from_coefficients(variable, &remainder))
    }
}

/// Turns the coefficient list `rest` into its pseudo-remainder. `cancelled` gets the coefficients that go, highest first.
pub(super) fn pseudo_reduce(
    rest: &mut Vec<Polynomial>,
    divisor: &[Polynomial],
    mut cancelled: impl FnMut(Polynomial),
    cancel: &Cancel,
) -> Result<(), Stopped> {
    let (lead, tail) = divisor.split_last().expect("the divisor is not zero");
    let monic = *lead == Polynomial::one();
    while rest.len() > tail.len() {
        let top = rest.pop().unwrap_or_default();
        let shift = rest.len() - tail.len();
        for (index, coefficient) in rest.iter_mut().enumerate() {
            if !monic && !coefficient.is_zero() {
                *coefficient = coefficient.times(lead, cancel)?;
            }
            if index >= shift && !top.is_zero() {
                *coefficient = &*coefficient - &top.times(&tail[index - shift], cancel)?;
            }
        }
        cancelled(top);
        afford_words(rest.iter().map(Polynomial::words).sum())?;
        cancel.spend(rest.len() as u64 / 256)?;
    }
    while rest.last().is_some_and(Polynomial::is_zero) {
        rest.pop();
    }
    Ok(())
}
