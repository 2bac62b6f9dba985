//! Nonnegative least squares in floating point (Lawson and Hanson). It only guesses which columns an exact solution
//! uses; nothing rests on it.

use crate::cancel::{Cancel, Stopped};

/// Rows with their entries.
pub type Column = Vec<(usize, f64)>;

/// A squared residual below this counts as zero.
const SOLVED: f64 = 1e-17;
/// A squared residual below this is worth an exact try when no more progress can be made.
const NEARLY_SOLVED: f64 = 1e-10;

/// The Cholesky factor of the Gram matrix of some columns, row by row.
#[derive(Default)]
pub struct Cholesky(Vec<Vec<f64>>);

fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; 4];
    let length = a.len().min(b.len());
    let (left, right) = (a[..length].chunks_exact(4), b[..length].chunks_exact(4));
    let tail: f64 = left.remainder().iter().zip(right.remainder()).map(|(x, y)| x * y).sum();
    left.zip(right).for_each(|(x, y)| (0..4).for_each(|lane| sums[lane] += x[lane] * y[lane]));
    sums.iter().sum::<f64>() + tail
}

impl Cholesky {
    fn forward(&self, values: &mut [f64]) {
        for (index, row) in self.0.iter().enumerate() {
            values[index] = (values[index] - dot(&row[..index], values)) / row[index];
        }
    }

    pub fn solve(&self, mut values: Vec<f64>) -> Vec<f64> {
        self.forward(&mut values);
        for (index, row) in self.0.iter().enumerate().rev() {
            let value = values[index] / row[index];
            values[index] = value;
            values[..index].iter_mut().zip(row).for_each(|(target, entry)| *target -= entry * value);
        }
        values
    }

    /// Adds a column, given its products with the others and with itself. False if it depends on them.
    pub fn push(&mut self, mut products: Vec<f64>, square: f64) -> bool {
        self.forward(&mut products);
        let rest = square - dot(&products, &products);
        if rest > 1e-11 {
            products.push(rest.sqrt());
            self.0.push(products);
        }
        rest > 1e-11
    }

    /// Removes a column, and restores the triangle by Givens rotations.
    fn remove(&mut self, index: usize) {
        self.0.remove(index);
        for pivot in index..self.0.len() {
            let (a, b) = (self.0[pivot][pivot], self.0[pivot][pivot + 1]);
            let length = (a * a + b * b).sqrt();
            let (cos, sin) = (a / length, b / length);
            for row in &mut self.0[pivot..] {
                (row[pivot], row[pivot + 1]) =
                    (cos * row[pivot] + sin * row[pivot + 1], cos * row[pivot + 1] - sin * row[pivot]);
            }
            self.0[pivot].pop();
        }
    }
}

/// The columns of a nonnegative combination that seems to be 1 in row 0 and 0 in the others.
pub fn support(columns: &[Column], rows: usize, cancel: &Cancel) -> Result<Option<Vec<usize>>, Stopped> {
    let product = |column: &Column, dense: &[f64]| column.iter().map(|&(row, entry)| entry * dense[row]).sum::<f64>();
    let entries: usize = columns.iter().map(Vec::len).sum();
    let mut target = vec![0.0; rows];
    target[0] = 1.0;
    let (mut active, mut weights, mut factor) = (Vec::<usize>::new(), Vec::<f64>::new(), Cholesky::default());
    let mut barred = vec![false; columns.len()];
    let mut residual = target.clone();
    for _ in 0..6 * rows + 20 {
        cancel.spend(1 + (entries / 700 + active.len().pow(2) / 900) as u64)?;
        let error = dot(&residual, &residual);
        let gains = (0..columns.len()).filter(|&index| !barred[index]).map(|i| (product(&columns[i], &residual), i));
        let best = gains.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 > 1e-14 + 1e-7 * error.sqrt());
        let Some((_, entering)) = best.filter(|_| error > SOLVED) else { break };
        barred[entering] = true;
        let mut dense = vec![0.0; rows];
        columns[entering].iter().for_each(|&(row, entry)| dense[row] = entry);
        if !factor.push(active.iter().map(|&i| product(&columns[i], &dense)).collect(), dot(&dense, &dense)) {
            continue;
        }
        active.push(entering);
        weights.push(0.0);
        loop {
            let optimum = factor.solve(active.iter().map(|&index| product(&columns[index], &target)).collect());
            let blocking =
                (0..active.len()).filter(|&i| optimum[i] <= 0.0).map(|i| (weights[i] / (weights[i] - optimum[i]), i));
            let Some((step, leaving)) = blocking.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                weights = optimum;
                break;
            };
            cancel.spend(1 + active.len().pow(2) as u64 / 700)?;
            weights.iter_mut().zip(optimum).for_each(|(weight, goal)| *weight += step * (goal - *weight));
            weights.remove(leaving);
            factor.remove(leaving);
            let left = active.remove(leaving);
            barred[left] = left == entering;
        }
        residual.clone_from(&target);
        for (&index, weight) in active.iter().zip(&weights) {
            columns[index].iter().for_each(|&(row, entry)| residual[row] -= weight * entry);
        }
    }
    let largest = weights.iter().copied().fold(0.0, f64::max);
    let used = active.into_iter().zip(weights).filter(|entry| entry.1 > 1e-10 * largest).map(|entry| entry.0);
    Ok((dot(&residual, &residual) < NEARLY_SOLVED).then(|| used.collect()))
}
