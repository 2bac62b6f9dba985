//! Sparse linear equations over the rationals, and the solutions of homogeneous ones.

use std::collections::BTreeMap;

use dashu::rational::RBig;

use crate::cancel::{Cancel, Stopped};
use crate::polynomial::size::afford_terms;
use crate::polynomial::{Monomial, Polynomial};

/// `sum of coefficients[j] * x[j] = value`.
#[derive(Clone, Debug, Default)]
pub struct Equation {
    pub coefficients: BTreeMap<usize, RBig>,
    pub value: RBig,
}

impl Equation {
    pub(super) fn scale(&mut self, factor: &RBig) {
        self.coefficients.values_mut().for_each(|coefficient| *coefficient *= factor);
        self.value *= factor;
    }

    pub(super) fn subtract(&mut self, factor: &RBig, other: &Self) {
        for (&column, coefficient) in &other.coefficients {
            let entry = self.coefficients.entry(column).or_default();
            *entry -= factor * coefficient;
            if entry.is_zero() {
                self.coefficients.remove(&column);
            }
        }
        self.value -= factor * &other.value;
    }
}

/// A basis of the weights under which `parts` sum to zero.
pub fn dependencies(parts: &[Polynomial], cancel: &Cancel) -> Result<Vec<Vec<RBig>>, Stopped> {
    let mut rows: BTreeMap<&Monomial, Equation> = BTreeMap::new();
    for (column, part) in parts.iter().enumerate() {
        cancel.spend(1 + part.term_count() as u64)?;
        for (monomial, coefficient) in part.terms() {
            rows.entry(monomial).or_default().coefficients.insert(column, coefficient);
        }
    }
    Ok(null_space(rows.into_values(), parts.len(), cancel)?.into_iter().map(|(_, weights)| weights).collect())
}

/// A basis of the solutions of homogeneous equations in reduced form, by Gauss-Jordan elimination: each vector comes
/// with an unknown at which it is 1 and the others are 0. Late unknowns are preferred for that role.
pub fn null_space(
    equations: impl IntoIterator<Item = Equation>,
    unknowns: usize,
    cancel: &Cancel,
) -> Result<Vec<(usize, Vec<RBig>)>, Stopped> {
    let mut pivots: BTreeMap<usize, Equation> = BTreeMap::new();
    for mut equation in equations {
        equation.coefficients.retain(|_, coefficient| !coefficient.is_zero());
        cancel.spend(1 + pivots.len() as u64 / 4)?;
        for (column, pivot) in &pivots {
            if let Some(factor) = equation.coefficients.get(column).cloned() {
                equation.subtract(&factor, pivot);
            }
        }
        let Some((&column, lead)) = equation.coefficients.first_key_value() else { continue };
        equation.scale(&(RBig::ONE / lead));
        for pivot in pivots.values_mut() {
            if let Some(factor) = pivot.coefficients.get(&column).cloned() {
                pivot.subtract(&factor, &equation);
            }
        }
        pivots.insert(column, equation);
        if pivots.len() == unknowns {
            break;
        }
    }
    afford_terms((unknowns - pivots.len()) * unknowns, 0)?;
    let vector = |free: usize| {
        let entry = |column| match pivots.get(&column) {
            Some(pivot) => -pivot.coefficients.get(&free).cloned().unwrap_or_default(),
            None => RBig::from(u8::from(column == free)),
        };
        (free, (0..unknowns).map(entry).collect())
    };
    Ok((0..unknowns).filter(|column| !pivots.contains_key(column)).map(vector).collect())
}
