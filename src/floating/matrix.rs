//! Dense matrices in floating point.

use std::ops::{Index, IndexMut};

/// A square matrix. Indexing gives a row.
#[derive(Clone)]
pub struct Square {
    pub size: usize,
    entries: Vec<f64>,
}

impl Index<usize> for Square {
    type Output = [f64];

    fn index(&self, row: usize) -> &[f64] {
        &self.entries[row * self.size..][..self.size]
    }
}

impl IndexMut<usize> for Square {
    fn index_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[row * self.size..][..self.size]
    }
}

impl Square {
    pub fn diagonal(size: usize, value: f64) -> Self {
        let mut matrix = Self { size, entries: vec![0.0; size * size] };
        (0..size).for_each(|i| matrix[i][i] = value);
        matrix
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: f64, other: &Self) -> Self {
        let mut sum = self.clone();
        add_multiple(&mut sum.entries, factor, &other.entries);
        sum
    }

    /// The transpose of this matrix times `other`. Zeros in this matrix save work.
    pub fn transposed_times(&self, other: &Self) -> Self {
        let mut product = Self::diagonal(self.size, 0.0);
        for k in 0..self.size {
            for (i, &entry) in self[k].iter().enumerate().filter(|(_, entry)| **entry != 0.0) {
                add_multiple(&mut product[i], entry, &other[k]);
            }
        }
        product
    }

    /// The mean of this matrix and its transpose.
    pub fn symmetric(&self) -> Self {
        let row = |i| (0..self.size).map(move |j| 0.5 * (self[i][j] + self[j][i]));
        Self { size: self.size, entries: (0..self.size).flat_map(row).collect() }
    }

    /// The sum of the products of corresponding entries.
    pub fn dot(&self, other: &Self) -> f64 {
        dot(&self.entries, &other.entries)
    }
}

pub fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

/// The Cholesky factor of the Gram matrix of some columns, row by row.
#[derive(Default)]
pub struct Cholesky(Vec<Vec<f64>>);

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; 4];
    let length = a.len().min(b.len());
    let (left, right) = (a[..length].chunks_exact(4), b[..length].chunks_exact(4));
    let tail: f64 = left.remainder().iter().zip(right.remainder()).map(|(x, y)| x * y).sum();
    left.zip(right).for_each(|(x, y)| (0..4).for_each(|lane| sums[lane] += x[lane] * y[lane]));
    sums.iter().sum::<f64>() + tail
}

impl Cholesky {
    /// The factor of a positive definite matrix, of which only the lower triangle is read.
    pub fn of(matrix: &Square) -> Option<Self> {
        let mut factor = Self::default();
        let is_definite = (0..matrix.size).all(|i| factor.push_above(matrix[i][..i].to_vec(), matrix[i][i], 0.0));
        is_definite.then_some(factor)
    }

    pub fn rows(&self) -> &[Vec<f64>] {
        &self.0
    }

    pub fn inverse(&self) -> Square {
        let size = self.0.len();
        let entries = (0..size).flat_map(|i| self.solve((0..size).map(|j| f64::from(i == j)).collect()));
        Square { size, entries: entries.collect() }
    }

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
    pub fn push(&mut self, products: Vec<f64>, square: f64) -> bool {
        self.push_above(products, square, 1e-11)
    }

    /// As `push`, but a column that depends on the others is added too, in such a way that solutions are 0 there.
    pub(super) fn push_or_ignore(&mut self, products: Vec<f64>, square: f64) {
        if !self.push_above(products, square, 4.0 * f64::EPSILON * square) {
            self.0.push([vec![0.0; self.0.len()], vec![f64::INFINITY]].concat());
        }
    }

    fn push_above(&mut self, mut products: Vec<f64>, square: f64, least_pivot: f64) -> bool {
        self.forward(&mut products);
        let rest = square - dot(&products, &products);
        if rest > least_pivot {
            products.push(rest.sqrt());
            self.0.push(products);
        }
        rest > least_pivot
    }

    /// Removes a column, and restores the triangle by Givens rotations.
    pub(super) fn remove(&mut self, index: usize) {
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
