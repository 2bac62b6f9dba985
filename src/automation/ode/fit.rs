//! Fits a polynomial B to points in floating point: negative inside, positive outside, and falling at crossings.
//!
//! The fit maximises a soft margin, so that the coefficients survive rounding to small integers.

use super::region::norm;
use crate::cancel::{Cancel, Stopped};
use crate::floating::Approximate;
use crate::polynomial::Polynomial;

/// The weight of the size of the coefficients against the samples' shortfall from the margin.
const RIDGE: f64 = 1e-8;

/// What the value and the derivative of each basis polynomial are at a point, as unit vectors.
struct Crossing {
    value: Vec<f64>,
    rate: Vec<f64>,
    /// The λ of the condition Ḃ < λ·B at this point.
    leeway: f64,
    /// Below this λ, the condition would let a whole step leave.
    least_leeway: f64,
}

pub struct Fit {
    basis: Vec<Polynomial>,
    values: Vec<Approximate>,
    rates: Vec<Approximate>,
    /// Unit vectors whose product with the weights should be at least 1.
    sides: Vec<Vec<f64>>,
    crossings: Vec<Crossing>,
    weights: Vec<f64>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn unit(functions: &[Approximate], point: &[f64], sign: f64) -> Vec<f64> {
    let row: Vec<_> = functions.iter().map(|function| function.at(point)).collect();
    let length = norm(&row).max(f64::MIN_POSITIVE);
    row.into_iter().map(|entry| sign * entry / length).collect()
}

impl Fit {
    /// `rates` are the derivatives of the `basis`.
    pub fn new(basis: Vec<Polynomial>, rates: &[Polynomial]) -> Self {
        let [values, rates] = [&basis[..], rates].map(|polynomials| polynomials.iter().map(Approximate::of).collect());
        Self { weights: vec![0.0; basis.len()], basis, values, rates, sides: vec![], crossings: vec![] }
    }

    pub fn inside(&mut self, point: &[f64]) {
        self.sides.push(unit(&self.values, point, -1.0));
    }

    pub fn outside(&mut self, point: &[f64]) {
        self.sides.push(unit(&self.values, point, 1.0));
    }

    pub fn cross(&mut self, point: &[f64], leeway: f64) {
        let (value, rate) = (unit(&self.values, point, 1.0), unit(&self.rates, point, 1.0));
        self.crossings.push(Crossing { value, rate, leeway, least_leeway: f64::NEG_INFINITY });
    }

    /// Like [`Self::cross`], for a step between two points in place of a derivative.
    pub fn step(&mut self, from: &[f64], to: &[f64], leeway: f64) {
        let before: Vec<_> = self.values.iter().map(|function| function.at(from)).collect();
        let change: Vec<_> = self.values.iter().zip(&before).map(|(function, old)| function.at(to) - old).collect();
        let length = norm(&change).max(f64::MIN_POSITIVE);
        let (rate, least_leeway) = (change.iter().map(|entry| entry / length).collect(), -norm(&before) / length);
        let (value, leeway) = (unit(&self.values, from, 1.0), leeway.max(least_leeway));
        self.crossings.push(Crossing { value, rate, leeway, least_leeway });
    }

    /// Fits the weights, then gives each crossing the λ that suits them best. Returns whether all samples are right.
    pub fn improve(&mut self, cancel: &Cancel) -> Result<bool, Stopped> {
        let mut fits = false;
        for _ in 0..3 {
            let falling = self.crossings.iter().map(|Crossing { value, rate, leeway, .. }| {
                value.iter().zip(rate).map(|(value, rate)| (leeway * value - rate) / leeway.hypot(1.0)).collect()
            });
            let rows: Vec<Vec<f64>> = self.sides.iter().cloned().chain(falling).collect();
            separate(&rows, &mut self.weights, cancel)?;
            fits = rows.iter().all(|row| dot(row, &self.weights) > 0.0);
            for crossing in &mut self.crossings {
                let (value, rate) = (dot(&crossing.value, &self.weights), dot(&crossing.rate, &self.weights));
                let best = value / (-rate).max(value.abs() / 20.0).max(f64::MIN_POSITIVE);
                crossing.leeway = best.max(crossing.least_leeway);
            }
            if fits {
                break;
            }
        }
        Ok(fits)
    }

    pub fn rounded(&self) -> Polynomial {
        let parts = self
            .basis
            .iter()
            .zip(&self.weights)
            .map(|(entry, weight)| entry.scale(&((weight * 4.0).round() as i64).into()));
        parts.fold(Polynomial::zero(), |sum, part| &sum + &part).primitive()
    }
}

/// Minimises the squared shortfalls of `row·weights` from 1, with a ridge, by Newton's method.
fn separate(rows: &[Vec<f64>], weights: &mut Vec<f64>, cancel: &Cancel) -> Result<(), Stopped> {
    let size = weights.len();
    let loss = |weights: &[f64]| {
        RIDGE * dot(weights, weights) + rows.iter().map(|row| (1.0 - dot(row, weights)).max(0.0).powi(2)).sum::<f64>()
    };
    for _ in 0..40 {
        let short: Vec<_> = rows.iter().filter(|row| dot(row, weights) < 1.0).collect();
        cancel.spend(1 + ((short.len() + size) * size * size + 8 * rows.len() * size) as u64 / 1000)?;
        let mut system = vec![vec![0.0; size + 1]; size];
        for (index, equation) in system.iter_mut().enumerate() {
            equation[index] = RIDGE;
            for row in &short {
                equation.iter_mut().zip(row.iter()).for_each(|(sum, entry)| *sum += row[index] * entry);
                equation[size] += row[index];
            }
        }
        let (goal, before) = (solve_definite(system), loss(weights));
        let towards = |halvings| {
            weights.iter().zip(&goal).map(|(old, new)| old + (new - old) * 0.5_f64.powi(halvings)).collect::<Vec<_>>()
        };
        let Some(better) = (0..20).map(towards).find(|next| loss(next) < before * (1.0 - 1e-9)) else { break };
        *weights = better;
    }
    Ok(())
}

/// Solves a positive definite system, given with its right side as the last column.
fn solve_definite(mut system: Vec<Vec<f64>>) -> Vec<f64> {
    for index in 0..system.len() {
        let pivot = system[index].clone();
        for (_, equation) in system.iter_mut().enumerate().filter(|(other, _)| *other != index) {
            let factor = equation[index] / pivot[index];
            equation.iter_mut().zip(&pivot).skip(index).for_each(|(entry, above)| *entry -= factor * above);
        }
    }
    system.iter().enumerate().map(|(index, equation)| equation[system.len()] / equation[index]).collect()
}
