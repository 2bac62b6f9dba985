//! Facial reduction: where every solution is singular, the basis shrinks to what the solutions use.

use std::ops::RangeInclusive;

use dashu::rational::RBig;

use super::shape::Shape;
use crate::cancel::{Cancel, Stopped};
use crate::floating::matrix::{Square, add_multiple};
use crate::floating::semidefinite::Solution;
use crate::polynomial::Polynomial;

/// The margin of a singular solution shows the solver's error. Eigenvalues that tend to 0 lag about this far behind it.
const NOISE_FACTOR: f64 = 300.0;
/// Where the line between zero and positive eigenvalues may be drawn: between the usual error and its square root.
const ZERO: RangeInclusive<f64> = 1e-7..=1e-4;
/// The solver's error at best.
const ACCURACY: f64 = 1e-13;
/// With a larger error, even fractions with one digit cannot be told apart.
const MAX_TOLERANCE: f64 = 1e-2;
/// Every number is within 1/q² of fractions p/q, but seldom within this share of that.
const MAX_CHANCE: f64 = 0.01;

/// Changes the bases so that the next solution is further from singular. False if there is nothing to change.
pub fn reduce(shape: &mut Shape, solution: &Solution, cancel: &Cancel) -> Result<bool, Stopped> {
    let zero = (NOISE_FACTOR * solution.margin.abs()).clamp(*ZERO.start(), *ZERO.end());
    let mut has_changed = false;
    // Unused elements go first: that needs no guess, and sharpens the kernel that is left.
    for (part, matrix) in shape.inequalities.iter_mut().zip(&solution.blocks) {
        let used = part.basis.iter().enumerate().filter(|&(i, _)| matrix[i][i] > zero);
        part.basis = used.map(|(_, element)| element.clone()).collect();
        has_changed |= part.basis.len() < matrix.size;
    }
    if has_changed {
        return Ok(true);
    }
    for (part, matrix) in shape.inequalities.iter_mut().zip(&solution.blocks) {
        cancel.spend(1 + matrix.size.pow(3) as u64 / 1000 + matrix.size.pow(2) as u64)?;
        if let Some(basis) = range(matrix, &part.basis, zero) {
            (part.basis, has_changed) = (basis, true);
        }
    }
    Ok(has_changed)
}

/// Combinations of `basis` that span the range of a singular `matrix`. `None` if it is not singular.
fn range(matrix: &Square, basis: &[Polynomial], zero: f64) -> Option<Vec<Polynomial>> {
    // Gauss-Jordan elimination on the largest diagonal entry gives rows that depend on the range alone.
    let (mut matrix, mut rest, mut pivots) = (matrix.clone(), Vec::from_iter(0..basis.len()), vec![]);
    let (mut least_pivot, mut noise) = (f64::INFINITY, 0.0);
    while let Some(pivot) = rest.iter().copied().max_by(|&i, &j| matrix[i][i].total_cmp(&matrix[j][j])) {
        let lead = matrix[pivot][pivot];
        if lead <= zero {
            noise = lead.abs().max(ACCURACY);
            break;
        }
        let row: Vec<f64> = matrix[pivot].iter().map(|entry| entry / lead).collect();
        for other in 0..basis.len() {
            let factor = -matrix[other][pivot];
            add_multiple(&mut matrix[other], factor, &row);
        }
        matrix[pivot].copy_from_slice(&row);
        rest.retain(|&index| index != pivot);
        pivots.push(pivot);
        least_pivot = lead;
    }
    if rest.is_empty() {
        return None;
    }
    // An error ε in the eigenvalues allows an error of some √ε in the eigenvectors.
    let tolerance = (10.0 * (noise / least_pivot).sqrt()).min(MAX_TOLERANCE);
    let combination = |&pivot: &usize| {
        rest.iter().try_fold(basis[pivot].clone(), |sum, &other| {
            Some(&sum + &basis[other].scale(&recognised(matrix[pivot][other], tolerance)?))
        })
    };
    // A combination that is not recognised is left out, which is safe, and often no loss.
    Some(pivots.iter().filter_map(combination).collect())
}

/// The fraction within `tolerance` that is closest for the size of its denominator, unless chance would explain it.
fn recognised(value: f64, tolerance: f64) -> Option<RBig> {
    let within = |digits| {
        let radius = tolerance / 10_f64.powi(digits);
        let fraction = RBig::simplest_in((value - radius).try_into().ok()?, (value + radius).try_into().ok()?);
        let error = (fraction.to_f64().value() - value).abs().max(ACCURACY);
        Some((error * fraction.denominator().to_f64().value().powi(2), fraction))
    };
    // The error is often as small as the square of the tolerance.
    let (chance, fraction) = (0..7).filter_map(within).min_by(|a, b| a.0.total_cmp(&b.0))?;
    (chance < MAX_CHANCE).then_some(fraction)
}
