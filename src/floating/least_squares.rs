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

fn product(column: &Column, dense: &[f64]) -> f64 {
    column.iter().map(|&(row, entry)| entry * dense[row]).sum()
}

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
            let best = gains.map(|i| (product(&self.columns[i], &self.residual), i)).max_by(|a, b| a.0.total_cmp(&b.0));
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
        if !factor.push(active.iter().map(|&index| product(&columns[index], &dense)).collect(), dot(&dense, &dense)) {
            return Ok(());
        }
        active.push(entering);
        weights.push(0.0);
        residual.fill(0.0);
        residual[0] = 1.0;
        loop {
            let optimum = factor.solve(active.iter().map(|&index| product(&columns[index], residual)).collect());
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

/// The eigenvalues and eigenvectors of a symmetric matrix, by Jacobi's rotations.
pub fn eigenpairs(mut matrix: Vec<Vec<f64>>) -> Vec<(f64, Vec<f64>)> {
    let size = matrix.len();
    let mut vectors: Vec<Vec<f64>> = (0..size).map(|i| (0..size).map(|j| f64::from(i == j)).collect()).collect();
    let pairs = (0..size).flat_map(|q| (0..q).map(move |p| (p, q)));
    for (p, q) in std::iter::repeat_n(pairs, 5).flatten() {
        let angle = 0.5 * (2.0 * matrix[p][q] / (matrix[q][q] - matrix[p][p])).atan();
        let (sin, cos) = if angle.is_nan() { (0.0, 1.0) } else { angle.sin_cos() };
        let rotated = |a: f64, b: f64| (cos * a - sin * b, sin * a + cos * b);
        for row in &mut matrix {
            (row[p], row[q]) = rotated(row[p], row[q]);
        }
        for rows in [&mut matrix, &mut vectors] {
            let (low, high) = rows.split_at_mut(q);
            low[p].iter_mut().zip(&mut high[0]).for_each(|(a, b)| (*a, *b) = rotated(*a, *b));
        }
    }
    vectors.into_iter().enumerate().map(|(index, vector)| (matrix[index][index], vector)).collect()
}
