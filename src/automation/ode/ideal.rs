//! Membership in a polynomial ideal, with the cofactors that show it: Buchberger's algorithm in a graded order.

use dashu::rational::RBig;

use crate::cancel::{Cancel, Stopped};
use crate::polynomial::{Monomial, Polynomial};

/// A polynomial with its cofactors, one for each generator so far.
#[derive(Clone)]
struct Combination {
    value: Polynomial,
    cofactors: Vec<Polynomial>,
}

#[derive(Clone, Default)]
pub struct Ideal {
    generators: usize,
    /// Monic members, with their leading monomials.
    basis: Vec<(Monomial, Combination)>,
    /// The pairs of members whose S-polynomials are still to be reduced, with the multiple of their leading monomials.
    pairs: Vec<(Monomial, usize, usize)>,
}

fn graded(monomial: &Monomial) -> (u32, &Monomial) {
    (monomial.total_degree(), monomial)
}

/// The work of scaling it.
fn cost(polynomial: &Polynomial) -> u64 {
    polynomial.term_count() as u64 * polynomial.coefficient_words().pow(2) / 3
}

impl Combination {
    fn add(&mut self, factor: &RBig, shift: &Monomial, other: &Self, cancel: &Cancel) -> Result<(), Stopped> {
        self.cofactors.resize(self.cofactors.len().max(other.cofactors.len()), Polynomial::zero());
        let pairs = self.cofactors.iter_mut().zip(&other.cofactors).chain([(&mut self.value, &other.value)]);
        for (ours, theirs) in pairs.filter(|pair| !pair.1.is_zero()) {
            *ours = &*ours + &theirs.times_monomial(shift).scale(factor);
            cancel.spend(1 + cost(ours))?;
        }
        Ok(())
    }
}

impl Ideal {
    pub fn of(generators: impl IntoIterator<Item = Polynomial>, cancel: &Cancel) -> Result<Self, Stopped> {
        let mut ideal = Self::default();
        generators.into_iter().try_for_each(|generator| ideal.extend(generator, cancel))?;
        Ok(ideal)
    }

    pub fn extend(&mut self, generator: Polynomial, cancel: &Cancel) -> Result<(), Stopped> {
        let mut cofactors = vec![Polynomial::zero(); self.generators];
        cofactors.push(Polynomial::one());
        self.generators += 1;
        self.admit(Combination { value: generator, cofactors }, cancel)
    }

    fn admit(&mut self, mut member: Combination, cancel: &Cancel) -> Result<(), Stopped> {
        self.reduce(&mut member, cancel)?;
        let Some((lead, coefficient)) = member.value.terms().max_by_key(|term| graded(term.0)) else { return Ok(()) };
        let (lead, scale) = (lead.clone(), RBig::ONE / coefficient);
        // Each member has a cofactor for every generator, so an endless chain of them costs its square.
        cancel.spend(member.cofactors.len() as u64 / 4)?;
        for part in member.cofactors.iter_mut().chain([&mut member.value]).filter(|part| !part.is_zero()) {
            *part = part.scale(&scale);
            cancel.spend(cost(part))?;
        }
        for (index, (other, _)) in self.basis.iter().enumerate() {
            let common = lead.gcd(other);
            let multiple = lead.times(other).divided(&common).filter(|_| !common.is_one());
            self.pairs.extend(multiple.map(|multiple| (multiple, index, self.basis.len())));
        }
        self.basis.push((lead, member));
        Ok(())
    }

    fn reduce(&self, target: &mut Combination, cancel: &Cancel) -> Result<(), Stopped> {
        loop {
            let steps = target.value.integer_terms().iter().filter_map(|(monomial, coefficient)| {
                let (shift, member) =
                    self.basis.iter().find_map(|(lead, member)| Some((monomial.divided(lead)?, member)))?;
                Some((monomial, coefficient, shift, member))
            });
            let Some((_, coefficient, shift, member)) = steps.max_by_key(|step| graded(step.0)) else { return Ok(()) };
            let factor = RBig::from_parts_signed(-coefficient, target.value.denominator().clone());
            target.add(&factor, &shift, member, cancel)?;
        }
    }

    /// Cofactors of the generators, and a remainder, by the members found so far.
    pub fn divide(&self, dividend: &Polynomial, cancel: &Cancel) -> Result<(Vec<Polynomial>, Polynomial), Stopped> {
        let mut rest = Combination { value: dividend.clone(), cofactors: vec![Polynomial::zero(); self.generators] };
        self.reduce(&mut rest, cancel)?;
        Ok((rest.cofactors.into_iter().map(|cofactor| -cofactor).collect(), rest.value))
    }

    /// The cofactors under which the generators sum to `target`, if it is a member.
    pub fn express(&mut self, target: &Polynomial, cancel: &Cancel) -> Result<Option<Vec<Polynomial>>, Stopped> {
        loop {
            let (cofactors, remainder) = self.divide(target, cancel)?;
            if remainder.is_zero() {
                return Ok(Some(cofactors));
            }
            if !self.grow(cancel)? {
                return Ok(None);
            }
        }
    }

    /// Adds a member to the basis, unless it is a Gröbner basis already.
    fn grow(&mut self, cancel: &Cancel) -> Result<bool, Stopped> {
        let size = self.basis.len();
        while self.basis.len() == size {
            cancel.spend(1 + self.pairs.len() as u64 / 16)?;
            let Some(next) = (0..self.pairs.len()).min_by_key(|&index| graded(&self.pairs[index].0)) else {
                return Ok(false);
            };
            let (multiple, first, second) = self.pairs.swap_remove(next);
            let mut difference = Combination { value: Polynomial::zero(), cofactors: vec![] };
            for (index, sign) in [(first, RBig::ONE), (second, RBig::NEG_ONE)] {
                let (lead, member) = &self.basis[index];
                difference.add(&sign, &multiple.divided(lead).unwrap_or_default(), member, cancel)?;
            }
            self.admit(difference, cancel)?;
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::term;
    use crate::polynomial::Symbols;

    #[test]
    fn a_member_comes_with_cofactors_that_sum_to_it() {
        let (cancel, mut symbols) = (Cancel::default(), Symbols::default());
        let [a, b, member, stranger] =
            ["x^2*y-1", "x*y^2-x", "y^2-1", "y-1"].map(|text| symbols.polynomial(&term(text), &cancel).unwrap());
        let mut ideal = Ideal::of([a.clone(), b.clone()], &cancel).unwrap();
        let cofactors = ideal.express(&member, &cancel).unwrap().unwrap();
        assert_eq!(&(&cofactors[0] * &a) + &(&cofactors[1] * &b), member);
        assert_eq!(ideal.express(&stranger, &cancel).unwrap(), None);
    }

    #[test]
    fn a_long_chain_of_generators_uses_up_the_budget() {
        let generators = (0..2_000).map(Polynomial::variable);
        assert!(matches!(Ideal::of(generators, &Cancel::default().with_budget(100_000)), Err(Stopped::Budget)));
    }
}
