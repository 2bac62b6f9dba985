//! The linear equations that make the identity hold: one for each monomial.

use std::collections::{BTreeMap, BTreeSet};

use dashu::rational::RBig;

use super::part::Part;
use super::shape::Shape;
use crate::cancel::{Cancel, Stopped};
use crate::floating::echelon::Row;
use crate::floating::semidefinite::cells;
use crate::polynomial::{Monomial, Polynomial};

/// The solver factors a dense matrix of this order in each step, which then takes about a tenth of a second.
const MAX_ROWS: usize = 1000;
/// Writing down this many terms of the identity takes about a tenth of a second.
const MAX_TERMS: usize = 400_000;

pub struct System {
    /// What each unknown is multiplied by: first the cells of the matrices, then the coefficients for the equations.
    pub columns: Vec<Polynomial>,
    /// How many unknowns belong to equations.
    pub free: usize,
    pub monomials: Vec<Monomial>,
    pub rows: Vec<Row>,
}

impl System {
    /// The system, after removing from `shape` what plainly cannot be used. `None` if it is hopeless or too large.
    pub fn pruned(shape: &mut Shape, cancel: &Cancel) -> Result<Option<Self>, Stopped> {
        loop {
            shape.inequalities.retain(|part| !part.basis.is_empty());
            let terms = |part: &Part| part.polynomial.term_count() * part.basis.len().pow(2) / 2;
            if !shape.inequalities.iter().any(Part::is_strict)
                || shape.inequalities.iter().map(terms).sum::<usize>() > MAX_TERMS
            {
                return Ok(None);
            }
            let system = Self::new(shape, cancel)?;
            let unusable = system.unusable(&shape.sizes(), cancel)?;
            if unusable.is_empty() {
                return Ok((system.rows.len() <= MAX_ROWS).then_some(system));
            }
            for &(block, index) in unusable.iter().rev() {
                shape.inequalities[block].basis.remove(index);
            }
        }
    }

    fn new(shape: &Shape, cancel: &Cancel) -> Result<Self, Stopped> {
        let mut columns = vec![];
        for (block, i, j) in cells(&shape.sizes()) {
            let Part { polynomial, basis, .. } = &shape.inequalities[block];
            let both_triangles = RBig::from(if i == j { 1 } else { 2 });
            columns.push(basis[i].times(&basis[j], cancel)?.scale(&both_triangles).times(polynomial, cancel)?);
        }
        let bound = columns.len();
        for Part { polynomial, basis, .. } in &shape.equations {
            for element in basis {
                columns.push(element.times(polynomial, cancel)?);
            }
        }
        let mut rows: BTreeMap<&Monomial, Row> = BTreeMap::new();
        for (index, column) in columns.iter().enumerate() {
            cancel.spend(1 + column.term_count() as u64 / 4)?;
            let denominator = column.denominator().to_f64().value();
            for (monomial, numerator) in column.integer_terms() {
                rows.entry(monomial).or_default().push((index, numerator.to_f64().value() / denominator));
            }
        }
        let (monomials, rows) = rows.into_iter().map(|(monomial, row)| (monomial.clone(), row)).unzip();
        Ok(Self { free: columns.len() - bound, columns, monomials, rows })
    }

    /// The block and index of diagonal entries that are 0 because a sum of them with positive coefficients is.
    /// For a single sum of squares, this leaves no more than half the Newton polytope.
    fn unusable(&self, sizes: &[usize], cancel: &Cancel) -> Result<BTreeSet<(usize, usize)>, Stopped> {
        let cells = cells(sizes);
        let (mut unusable, mut is_zero) = (BTreeSet::new(), vec![false; self.columns.len()]);
        let is_diagonal = |column: usize| cells.get(column).is_some_and(|&(_, i, j)| i == j);
        loop {
            let zeros_before = is_zero.clone();
            for row in &self.rows {
                cancel.spend(1 + row.len() as u64 / 200)?;
                let left: Row = row.iter().copied().filter(|entry| !is_zero[entry.0]).collect();
                if left.len() == 1 || left.iter().all(|&(column, entry)| is_diagonal(column) && entry * left[0].1 > 0.0)
                {
                    left.iter().for_each(|entry| is_zero[entry.0] = true);
                }
            }
            let zeros = (0..cells.len()).filter(|&column| is_zero[column] && is_diagonal(column));
            unusable.extend(zeros.map(|column| (cells[column].0, cells[column].1)));
            // A semidefinite matrix is 0 in the row and the column of such an entry.
            for (&(block, i, j), zero) in cells.iter().zip(&mut is_zero) {
                *zero |= unusable.contains(&(block, i)) || unusable.contains(&(block, j));
            }
            if is_zero == zeros_before {
                return Ok(unusable);
            }
        }
    }
}
