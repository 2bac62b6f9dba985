//! Putting polynomials, numbers or other variables for the variables of a polynomial.

use dashu::base::BitTest;
use dashu::integer::IBig;
use dashu::rational::RBig;

use crate::cancel::{Cancel, Stopped};
use crate::polynomial::size::afford_terms;
use crate::polynomial::{Monomial, Polynomial, Variable};

impl Polynomial {
    /// This polynomial with `value` for `variable`.
    pub fn substitute(&self, variable: Variable, value: &Self, cancel: &Cancel) -> Result<Self, Stopped> {
        self.substitute_quotient(variable, value, &Self::one(), cancel)
    }

    /// This polynomial with numbers for the variables that `value` knows. For small numbers;
    /// [`Self::specialise_scaled`] refuses a result that is too large.
    pub fn specialise<'a>(&self, value: impl Fn(Variable) -> Option<&'a RBig>) -> Self {
        let (scaled, denominator) = self.specialise_parts(&self.degrees(), value);
        Self::over(scaled.integer_terms().to_vec(), denominator)
    }

    /// A positive multiple of [`Self::specialise`] with integer coefficients.
    pub fn specialise_scaled<'a>(&self, value: impl Fn(Variable) -> Option<&'a RBig>) -> Result<Self, Stopped> {
        let degrees = self.degrees();
        let (mut bits, mut powers) = (0, 0);
        for (number, degree) in degrees.iter().filter_map(|&(x, k)| Some((value(x)?, k as usize))) {
            bits += degree as u64 * number.numerator().bit_len().max(number.denominator().bit_len()) as u64;
            powers += degree;
        }
        afford_terms(self.integer_terms().len().max(powers), bits / 64)?;
        Ok(self.specialise_parts(&degrees, value).0)
    }

    fn specialise_parts<'a>(
        &self,
        degrees: &[(Variable, u32)],
        value: impl Fn(Variable) -> Option<&'a RBig>,
    ) -> (Self, IBig) {
        let mut denominator = self.denominator().clone();
        // For n/d in a variable of degree k, entry e of its table is n^e * d^(k-e).
        let mut tables: Vec<(Variable, Vec<IBig>)> = Vec::new();
        for &(variable, degree) in degrees {
            let Some(number) = value(variable) else { continue };
            let mut table = vec![IBig::from(number.denominator().pow(degree as usize))];
            for exponent in 0..degree as usize {
                let product = &table[exponent] * number.numerator();
                table.push(if number.is_int() { product } else { product / number.denominator() });
            }
            denominator *= &table[0];
            tables.push((variable, table));
        }
        if tables.is_empty() {
            return (Self::from_integer_terms(self.integer_terms().to_vec()), denominator);
        }
        let terms = self.integer_terms().iter().map(|(monomial, coefficient)| {
            let factors = tables.iter().map(|(variable, table)| &table[monomial.degree(*variable) as usize]);
            let product = factors.filter(|factor| !factor.is_one()).fold(coefficient.clone(), |c, factor| c * factor);
            (monomial.restricted(|variable| value(variable).is_none()), product)
        });
        (Self::from_integer_terms(terms.collect()), denominator)
    }

    /// This polynomial with each monomial replaced.
    pub fn map_monomials(&self, mut image: impl FnMut(&Monomial) -> Monomial) -> Self {
        let terms = self.integer_terms().iter().map(|(monomial, c)| (image(monomial), c.clone()));
        Self::over(terms.collect(), self.denominator().clone())
    }

    /// This polynomial under a one-to-one renaming of variables.
    pub fn renamed(&self, name: impl Fn(Variable) -> Variable) -> Self {
        self.map_monomials(|monomial| Monomial::from_powers(monomial.powers().iter().map(|&(x, k)| (name(x), k))))
    }
}
