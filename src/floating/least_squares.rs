//! Nonnegative least squares in floating point (Lawson and Hanson). It only guesses which columns an exact solution
//! uses; nothing rests on it.

use super::echelon::value;
use super::matrix::{Cholesky, dot};
use crate::cancel::{Cancel, Stopped};

/// Rows with their entries.
pub type Column = Vec<(usize, f64)>;

/// A squared residual below this counts as zero.
const SOLVED: f64 = 1e-17;
/// A squared residual below this is worth an exact try when no more progress can be made.
const NEARLY_SOLVED: f64 = 1e-10;

/// The search for a nonnegative combination of columns that is 1 in row 0 and 0 in the others.
pub struct Fit {
    columns: Vec<Column>,
    /// Columns that are in use, or that proved useless.
    barred: Vec<bool>,
    active: Vec<usize>,
    weights: Vec<f64>,
    factor: Cholesky,
    /// A column helps if its product with this is positive.
    pub residual: Vec<f64>,
}

impl Fit {
    pub fn new(rows: usize) -> Self {
        let (columns, barred, active, weights, factor) = Default::default();
        Self { columns, barred, active, weights, factor, residual: (0..rows).map(|row| f64::from(row == 0)).collect() }
    }

    /// Adds a column of about unit length.
    pub fn add(&mut self, column: Column) {
        self.columns.push(column);
        self.barred.push(false);
    }

    pub fn error(&self) -> f64 {
        dot(&self.residual, &self.residual)
    }

    /// The columns in use, if they seem to fit exactly.
    pub fn support(&self) -> Option<Vec<usize>> {
        let largest = self.weights.iter().copied().fold(0.0, f64::max);
        let used = self.active.iter().zip(&self.weights).filter(|entry| *entry.1 > 1e-10 * largest);
        (self.error() < NEARLY_SOLVED).then(|| used.map(|entry| *entry.0).collect())
    }

    /// Finds the best fit with the columns so far.
    pub fn improve(&mut self, cancel: &Cancel) -> Result<(), Stopped> {
        let entries: usize = self.columns.iter().map(Vec::len).sum();
        for _ in 0..6 * self.residual.len() + 20 {
            cancel.spend(1 + (entries / 700 + self.active.len().pow(2) / 900) as u64)?;
            let error = self.error();
            let gains = (0..self.columns.len()).filter(|&index| !self.barred[index]);
            let best = gains.map(|i| (value(&self.columns[i], &self.residual), i)).max_by(|a, b| a.0.total_cmp(&b.0));
            match best {
                Some((gain, entering)) if error > SOLVED && gain > 1e-14 + 1e-7 * error.sqrt() => {
                    self.enter(entering, cancel)?
                }
                _ => break,
            }
        }
        Ok(())
    }

    fn enter(&mut self, entering: usize, cancel: &Cancel) -> Result<(), Stopped> {
        let Self { columns, barred, active, weights, factor, residual } = self;
        barred[entering] = true;
        let mut dense = vec![0.0; residual.len()];
        columns[entering].iter().for_each(|&(row, entry)| dense[row] = entry);
        if !factor.push(active.iter().map(|&index| value(&columns[index], &dense)).collect(), dot(&dense, &dense)) {
            return Ok(());
        }
        active.push(entering);
        weights.push(0.0);
        residual.fill(0.0);
        residual[0] = 1.0;
        loop {
            let optimum = factor.solve(active.iter().map(|&index| value(&columns[index], residual)).collect());
            let blocking =
                (0..active.len()).filter(|&i| optimum[i] <= 0.0).map(|i| (weights[i] / (weights[i] - optimum[i]), i));
            let Some((step, leaving)) = blocking.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                *weights = optimum;
                break;
            };
            cancel.spend(1 + active.len().pow(2) as u64 / 700)?;
            weights.iter_mut().zip(optimum).for_each(|(weight, goal)| *weight += step * (goal - *weight));
            weights.remove(leaving);
            factor.remove(leaving);
            let left = active.remove(leaving);
            barred[left] = left == entering;
        }
        for (&index, weight) in active.iter().zip(weights) {
            columns[index].iter().for_each(|&(row, entry)| residual[row] -= *weight * entry);
        }
        Ok(())
    }
}
