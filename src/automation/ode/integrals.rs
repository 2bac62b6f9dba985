//! First integrals and Darboux polynomials, by exact linear algebra.

use std::collections::BTreeMap;

use dashu::rational::RBig;

use super::field::Field;
use crate::algebra::dependencies;
use crate::cancel::Cancel;
use crate::polynomial::{Monomial, Polynomial, Variable};
use crate::tactic::Failure;

/// No first integral of a higher degree is sought.
const HIGHEST_DEGREE: u32 = 8;

/// The monomials up to a degree, lowest degree first.
pub fn monomials(symbols: &[Variable], degree: u32) -> Vec<Monomial> {
    let mut all = vec![Monomial::default()];
    for symbol in symbols {
        let raised = |monomial: &Monomial| {
            let (monomial, room) = (monomial.clone(), degree - monomial.total_degree());
            (0..=room).map(move |exponent| monomial.times(&Monomial::power(*symbol, exponent)))
        };
        all = all.iter().flat_map(raised).collect();
    }
    all.sort_by_key(Monomial::total_degree);
    all
}

/// The highest degree, up to `cap`, at which there are at most `most` monomials in this many symbols.
pub fn affordable_degree(symbols: usize, most: usize, cap: u32) -> u32 {
    let counts = (1..=cap as usize).scan(1_usize, |count, degree| {
        *count = count.saturating_mul(symbols + degree) / degree;
        Some(*count)
    });
    counts.take_while(|count| *count <= most).count() as u32
}

/// Polynomials with unknown coefficients in the variables of a state and in the constants of their rates.
pub struct Ansatz {
    state: Vec<Variable>,
    /// Monomials with their Lie derivatives.
    basis: Vec<(Polynomial, Polynomial)>,
}

impl Ansatz {
    /// The highest degree that has at most `most` monomials.
    pub fn new(field: &mut Field, state: &[Variable], most: usize, cancel: &Cancel) -> Result<Self, Failure> {
        let mut symbols = state.to_vec();
        for symbol in state {
            let read = field.rate(*symbol, cancel)?.variables();
            symbols.extend(read.into_iter().filter(|other| !field.changes(*other)));
        }
        symbols.sort_unstable();
        symbols.dedup();
        let mut basis = Vec::new();
        for monomial in monomials(&symbols, affordable_degree(symbols.len(), most, HIGHEST_DEGREE).max(1)) {
            let monomial = Polynomial::monomial(monomial);
            basis.push((monomial.clone(), field.derivative(&monomial, cancel)?));
        }
        Ok(Self { state: state.to_vec(), basis })
    }

    /// The nonconstant p with ṗ = `cofactor`·p.
    pub fn with_cofactor(&self, cofactor: &Polynomial, cancel: &Cancel) -> Result<Vec<Polynomial>, Failure> {
        let defects: Vec<_> = self.basis.iter().map(|(monomial, rate)| rate - &(monomial * cofactor)).collect();
        let combined = dependencies(&defects, cancel)?.into_iter().map(|weights| {
            let used = self.basis.iter().zip(weights).filter(|(_, weight)| !weight.is_zero());
            used.fold(Polynomial::zero(), |sum, ((monomial, _), weight)| &sum + &monomial.scale(&weight)).normalised()
        });
        Ok(combined.filter(|found| self.state.iter().any(|symbol| found.degree(*symbol) > 0)).collect())
    }

    /// First integrals of which none is a function of the others, lowest degree first.
    pub fn first_integrals(&self, cancel: &Cancel) -> Result<Vec<Polynomial>, Failure> {
        let (mut found, mut gradients) = (Vec::new(), Gradients::default());
        for integral in self.with_cofactor(&Polynomial::zero(), cancel)? {
            found.extend(gradients.admits(&integral, &self.state, cancel)?.then_some(integral));
        }
        Ok(found)
    }
}

/// The gradients of some polynomials at a point with no special properties, as linear forms.
#[derive(Default)]
pub struct Gradients(Vec<Polynomial>);

impl Gradients {
    /// Adds that of `polynomial`, unless in the `state` symbols it is a function of those before.
    pub fn admits(&mut self, polynomial: &Polynomial, state: &[Variable], cancel: &Cancel) -> Result<bool, Failure> {
        let point: BTreeMap<_, _> =
            polynomial.variables().into_iter().map(|v| (v, RBig::from(7 * v * v + 3))).collect();
        self.0.push(state.iter().fold(Polynomial::zero(), |form, symbol| {
            &form + &(&polynomial.derivative(*symbol).specialise(|v| point.get(&v)) * &Polynomial::variable(*symbol))
        }));
        let is_independent = dependencies(&self.0, cancel)?.is_empty();
        self.0.truncate(self.0.len() - usize::from(!is_independent));
        Ok(is_independent)
    }
}

/// First integrals `[p, q]` for p/q, lowest degree first. By Darboux's method: among `polynomials`, a product of powers of
/// Darboux polynomials is constant if their cofactors cancel.
pub fn rational_integrals(
    field: &mut Field,
    polynomials: &[Polynomial],
    cancel: &Cancel,
) -> Result<Vec<[Polynomial; 2]>, Failure> {
    let (mut darboux, mut cofactors) = (Vec::new(), Vec::new());
    for polynomial in polynomials {
        if let Some(cofactor) = field.derivative(polynomial, cancel)?.divide_exactly(polynomial, cancel)? {
            darboux.push(polynomial);
            cofactors.push(cofactor);
        }
    }
    let mut found = Vec::new();
    for weights in dependencies(&cofactors, cancel)? {
        let Some(sides) = quotient(&darboux, weights, cancel)? else { continue };
        if !found.contains(&sides)
            && sides.iter().all(|side| side.variables().into_iter().any(|symbol| field.changes(symbol)))
        {
            found.push(sides);
        }
    }
    found.sort_by_key(|sides| sides.iter().map(Polynomial::total_degree).max());
    Ok(found)
}

/// The product of the `factors` to whole multiples of these `exponents`, in lowest terms, unless its degree is too high.
fn quotient(
    factors: &[&Polynomial],
    mut exponents: Vec<RBig>,
    cancel: &Cancel,
) -> Result<Option<[Polynomial; 2]>, Failure> {
    while let Some(scale) =
        exponents.iter().find(|exponent| !exponent.is_int()).map(|exponent| RBig::from(exponent.denominator().clone()))
    {
        exponents.iter_mut().for_each(|exponent| *exponent *= &scale);
    }
    let mut sides = [Polynomial::one(), Polynomial::one()];
    for (factor, exponent) in factors.iter().zip(exponents) {
        let Ok(exponent) = i8::try_from(exponent.numerator()) else { return Ok(None) };
        let (side, count) = (&mut sides[usize::from(exponent < 0)], u32::from(exponent.unsigned_abs()));
        if side.total_degree() + count * factor.total_degree() > HIGHEST_DEGREE {
            return Ok(None);
        }
        *side = side.times(&factor.pow(count, cancel)?, cancel)?;
    }
    let common = sides[0].gcd(&sides[1], cancel)?;
    let lowest = sides[0].divide_exactly(&common, cancel)?.zip(sides[1].divide_exactly(&common, cancel)?);
    Ok(lowest.map(Into::into))
}

/// Cofactors that Darboux polynomials often have: the divergence, and small multiples of the rates of linear decay.
pub fn likely_cofactors(field: &mut Field, state: &[Variable], cancel: &Cancel) -> Result<Vec<Polynomial>, Failure> {
    let (mut divergence, mut decays) = (Polynomial::zero(), vec![Polynomial::one(), -Polynomial::one()]);
    for symbol in state {
        let slope = field.rate(*symbol, cancel)?.derivative(*symbol);
        decays.push(slope.filtered(|monomial| state.iter().all(|other| monomial.degree(*other) == 0)));
        divergence = &divergence + &slope;
    }
    let multiples = decays.iter().flat_map(|decay| (1..=4).map(|factor| decay.scale(&RBig::from(factor))));
    let mut cofactors: Vec<_> = multiples.chain([divergence]).filter(|cofactor| !cofactor.is_zero()).collect();
    cofactors.sort();
    cofactors.dedup();
    Ok(cofactors)
}

/// Polynomials among which are all the irreducible Darboux polynomials up to `degree`, unless there are infinitely
/// many: the factors of the extactic polynomial, which is the Wronskian of the monomials.
pub fn extactic_factors(
    field: &mut Field,
    state: &[Variable],
    degree: u32,
    cancel: &Cancel,
) -> Result<Vec<Polynomial>, Failure> {
    let mut row: Vec<_> = monomials(state, degree).into_iter().skip(1).map(Polynomial::monomial).collect();
    let mut rows = Vec::new();
    for _ in 0..row.len() {
        row = row.iter().map(|entry| field.derivative(entry, cancel)).collect::<Result<_, _>>()?;
        rows.push(row.clone());
    }
    // Bareiss's elimination. If it runs out of pivots, the last one is a largest minor, which serves as well.
    let mut minor = Polynomial::one();
    while let Some((index, column)) =
        rows.iter().enumerate().find_map(|(index, row)| Some((index, row.iter().position(|entry| !entry.is_zero())?)))
    {
        let pivots = rows.remove(index);
        for row in &mut rows {
            let lead = row[column].clone();
            for (entry, above) in row.iter_mut().zip(&pivots) {
                let cross = &entry.times(&pivots[column], cancel)? - &lead.times(above, cancel)?;
                *entry = cross.divide_exactly(&minor, cancel)?.unwrap_or(cross);
            }
        }
        minor = pivots[column].clone();
    }
    let factors = if minor.is_constant() { vec![] } else { minor.factors(cancel)? };
    Ok(factors.into_iter().map(|(factor, _)| factor).filter(|factor| factor.total_degree() <= 2 * degree + 2).collect())
}
