//! Origins and units for the variables that bring the coefficients of each hypothesis close together.

use std::collections::BTreeMap;

use dashu::base::{BitTest, UnsignedAbs};
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;

use crate::cancel::{Cancel, Stopped};
use crate::evidence::Atom;
use crate::polynomial::{Monomial, Polynomial, Variable};

/// The units are rounded to powers of two, so a rough fit is enough.
const SWEEPS: usize = 20;
/// From 8 units away, the powers of a variable are so alike that the matrices look singular.
const FAR_BITS: f64 = 3.0;

pub fn power_of_two(exponent: i64) -> RBig {
    let power = UBig::ONE << exponent.unsigned_abs() as usize;
    if exponent < 0 { RBig::from_parts(IBig::ONE, power) } else { power.into() }
}

fn bits(number: &IBig) -> i64 {
    number.unsigned_abs().bit_len() as i64
}

/// The power of two that brings the largest coefficient near 1.
pub fn normaliser(polynomial: &Polynomial) -> RBig {
    let largest = polynomial.integer_terms().iter().map(|term| bits(&term.1)).max().unwrap_or(0);
    power_of_two(bits(polynomial.denominator()) - largest)
}

pub struct Scaling {
    /// Those that are not 0.
    origins: BTreeMap<Variable, RBig>,
    /// The binary logarithm of each variable's unit.
    units: BTreeMap<Variable, f64>,
}

/// Where the hypotheses of the lowest degree in `variable` alone are centred: the middle of a range or of a ball.
fn centre(variable: Variable, atoms: &[&Atom]) -> Option<RBig> {
    let mut centres = vec![];
    for Atom { polynomial, .. } in atoms {
        let degree = polynomial.degree(variable);
        let alone = polynomial.filtered(|monomial| monomial.degree(variable) == monomial.total_degree());
        let is_range_or_ball = degree == 2 || alone == *polynomial;
        if is_range_or_ball && degree > 0 && degree == polynomial.total_degree() && degree == alone.total_degree() {
            let coefficient = |exponent| alone.coefficient(variable, exponent).constant_term();
            centres.push((degree, -coefficient(degree - 1) / (coefficient(degree) * RBig::from(degree))));
        }
    }
    centres.sort();
    let (lowest, least) = centres.first()?;
    let (_, greatest) = centres.iter().rfind(|centre| centre.0 == *lowest)?;
    Some((least + greatest) / RBig::from(2)).filter(|centre| !centre.is_zero())
}

impl Scaling {
    /// Moving the origin fills sparse polynomials, so it must pay: by fewer terms, or by much smaller units, which
    /// show that all happens far from 0.
    pub fn new(atoms: &[&Atom], cancel: &Cancel) -> Result<Self, Stopped> {
        let (plain, plain_terms) = Self::balancing(atoms, BTreeMap::new(), cancel)?;
        let origins = plain.variables().into_iter().filter_map(|x| Some((x, centre(x, atoms)?))).collect();
        let (moved, moved_terms) = Self::balancing(atoms, origins, cancel)?;
        let is_far =
            |(x, origin): (&Variable, &RBig)| origin.to_f64().value().abs().log2() >= moved.units[x] + FAR_BITS;
        Ok(if moved_terms < plain_terms || moved.origins.iter().any(is_far) { moved } else { plain })
    }

    /// Minimises the variance of the logarithms of each atom's coefficients, one variable at a time. Also gives
    /// the number of terms.
    fn balancing(
        atoms: &[&Atom],
        origins: BTreeMap<Variable, RBig>,
        cancel: &Cancel,
    ) -> Result<(Self, usize), Stopped> {
        let units = atoms.iter().flat_map(|atom| atom.polynomial.variables()).map(|x| (x, 0.0)).collect();
        let mut scaling = Self { origins, units };
        let moved = atoms.iter().map(|atom| scaling.apply(&atom.polynomial, cancel)).collect::<Result<Vec<_>, _>>()?;
        for variable in std::iter::repeat_n(scaling.variables(), SWEEPS).flatten() {
            let (mut covariance, mut variance) = (0.0, 0.0);
            for terms in moved.iter().map(Polynomial::integer_terms) {
                cancel.spend(1 + terms.len() as u64 / 16)?;
                let mean =
                    terms.iter().map(|term| f64::from(term.0.degree(variable))).sum::<f64>() / terms.len() as f64;
                for (monomial, coefficient) in terms {
                    let deviation = f64::from(monomial.degree(variable)) - mean;
                    covariance += deviation * (bits(coefficient) as f64 + scaling.logarithm(monomial));
                    variance += deviation * deviation;
                }
            }
            if variance > 0.0 {
                scaling.units.entry(variable).and_modify(|unit| *unit -= covariance / variance);
            }
        }
        scaling.units.values_mut().for_each(|unit| *unit = unit.round());
        Ok((scaling, moved.iter().map(Polynomial::term_count).sum()))
    }

    pub fn variables(&self) -> Vec<Variable> {
        self.units.keys().copied().collect()
    }

    fn logarithm(&self, monomial: &Monomial) -> f64 {
        monomial.powers().iter().map(|(variable, exponent)| self.units[variable] * f64::from(*exponent)).sum()
    }

    /// The polynomial with its variables measured from these origins in these units.
    pub fn apply(&self, polynomial: &Polynomial, cancel: &Cancel) -> Result<Polynomial, Stopped> {
        Ok(self.converted(&self.moved(polynomial.clone(), 1, cancel)?, 1))
    }

    pub fn undo(&self, polynomial: &Polynomial, cancel: &Cancel) -> Result<Polynomial, Stopped> {
        self.moved(self.converted(polynomial, -1), -1, cancel)
    }

    fn moved(&self, polynomial: Polynomial, direction: i64, cancel: &Cancel) -> Result<Polynomial, Stopped> {
        self.origins.iter().try_fold(polynomial, |polynomial, (&variable, origin)| {
            let value = &Polynomial::variable(variable) + &Polynomial::constant(origin * RBig::from(direction));
            polynomial.substitute(variable, &value, cancel)
        })
    }

    fn converted(&self, polynomial: &Polynomial, direction: i64) -> Polynomial {
        let shift = |monomial| direction * self.logarithm(monomial) as i64;
        let terms = polynomial.integer_terms();
        let least = terms.iter().map(|term| shift(&term.0)).min().unwrap_or(0);
        let shifted = terms.iter().map(|(monomial, c)| (monomial.clone(), c << (shift(monomial) - least) as usize));
        Polynomial::from_integer_terms(shifted.collect()).scale(&(power_of_two(least) / polynomial.denominator()))
    }
}
