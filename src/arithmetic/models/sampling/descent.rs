//! A search for models by Levenberg and Marquardt's method on the squared violations.
//!
//! Inequalities are asked to hold by a margin, so that nearby rationals satisfy them too. Each equation keeps one
//! variable, which is then solved for exactly and may be irrational.

use fastrand::Rng;

use super::{Approximate, Fraction, Shape};
use crate::algebra::{Point, Real};
use crate::arithmetic::condition::{Atom, Condition, Junction};
use crate::arithmetic::models::evaluate::quantifier_free_holds;
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::floating::matrix::Cholesky;
use crate::polynomial::{Sign, Signs, Variable};

const RESTARTS: usize = 10_000;
const ITERATIONS: usize = 120;
const MARGINS: [f64; 4] = [1e-2, 1e-3, 1e-1, 1e-5];
/// The dense normal equations get too dear beyond this.
const MAX_VARIABLES: usize = 400;

/// An atom that is off by `excess`, which grows with its polynomial.
struct Violation<'a> {
    excess: f64,
    polynomial: &'a Approximate,
    variables: &'a [usize],
}

impl Shape {
    /// Adds the violations, of a disjunction those of its best part, and returns the sum of their squares.
    fn violations<'a>(&'a self, values: &[f64], margin: f64, found: &mut Vec<Violation<'a>>) -> f64 {
        match self {
            Self::Atom { polynomial, signs, variables } => {
                let value = polynomial.value(values);
                let rising = signs.contains(Sign::Positive) && (value >= 0.0 || !signs.contains(Sign::Negative));
                let excess = match *signs {
                    Signs::ZERO => value,
                    _ if rising => (value - margin).min(0.0),
                    _ => (value + margin).max(0.0),
                };
                if excess != 0.0 || *signs == Signs::ZERO {
                    found.push(Violation { excess, polynomial, variables });
                }
                excess * excess
            }
            Self::Junction(Junction::And, parts) => {
                parts.iter().map(|part| part.violations(values, margin, found)).sum()
            }
            Self::Junction(Junction::Or, parts) => {
                let errors = parts.iter().map(|part| (part.violations(values, margin, &mut Vec::new()), part));
                errors.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |best| best.1.violations(values, margin, found))
            }
        }
    }
}

/// Searches a quantifier-free condition for a model.
pub fn find_model(condition: &Condition, seed: u64, work: &Work) -> Result<Option<Point>, Stopped> {
    let variables: Vec<_> = condition.free_variables().into_iter().collect();
    let shape = Shape::new(condition, &variables.iter().copied().zip(0..).collect());
    let cost = 2 + condition.size() / 30 + variables.len().pow(2) / 150 + variables.len().pow(3) / 12_000;
    let mut random = Rng::with_seed(seed);
    for restart in 0..if variables.len() <= MAX_VARIABLES { RESTARTS } else { 0 } {
        let (margin, spread) = (MARGINS[restart % MARGINS.len()], [1.0, 1.0, 4.0][restart % 3]);
        let mut values: Vec<_> = variables.iter().map(|_| spread * (2.0 * random.f64() - 1.0)).collect();
        if descend(&shape, &mut values, margin, cost, work)?
            && let Some(point) = rounded(condition, &variables, &values, margin, work)?
        {
            return Ok(Some(point));
        }
    }
    Ok(None)
}

/// Moves the values downhill, and says whether next to no violation is left.
fn descend(shape: &Shape, values: &mut Vec<f64>, margin: f64, cost: usize, work: &Work) -> Result<bool, Stopped> {
    let (mut damping, mut checkpoint) = (0.1, f64::INFINITY);
    for iteration in 0..ITERATIONS {
        work.spend(cost)?;
        let mut violations = Vec::new();
        let error = shape.violations(values, margin, &mut violations);
        if error < 1e-6 * margin * margin {
            return Ok(true);
        }
        if !error.is_finite() || iteration % 12 == 0 && error > 0.9 * std::mem::replace(&mut checkpoint, error) {
            // Stuck, but perhaps only on the margins.
            return Ok(error < margin * margin);
        }
        let (mut normal, mut slope) = (vec![vec![0.0; values.len()]; values.len()], vec![0.0; values.len()]);
        for Violation { excess, polynomial, variables } in violations {
            let gradient = polynomial.gradient(variables, values);
            for (&row, a) in variables.iter().zip(&gradient) {
                slope[row] += a * excess;
                variables.iter().zip(&gradient).for_each(|(&column, b)| normal[row][column] += a * b);
            }
        }
        let mut factor = Cholesky::default();
        let regular =
            normal.iter().enumerate().all(|(index, row)| factor.push(row[..index].to_vec(), row[index] + damping));
        let step = if regular { factor.solve(slope) } else { vec![0.0; values.len()] };
        let moved: Vec<_> = values.iter().zip(step).map(|(value, step)| value - step).collect();
        if shape.violations(&moved, margin, &mut Vec::new()) < error {
            (*values, damping) = (moved, (damping / 4.0).max(1e-10));
        } else {
            damping *= 6.0;
        }
    }
    Ok(false)
}

/// An exact model near the values, as simple as can be.
fn rounded(
    condition: &Condition,
    variables: &[Variable],
    values: &[f64],
    margin: f64,
    work: &Work,
) -> Result<Option<Point>, Stopped> {
    let indices = variables.iter().copied().zip(0..).collect();
    // Each equation that the values satisfy takes its steepest variable that no earlier one reads.
    let (mut solved, mut read): (Vec<(&Atom, usize)>, _) = (Vec::new(), vec![false; variables.len()]);
    for atom in condition.atoms().into_iter().filter(|atom| atom.signs == Signs::ZERO) {
        if let Shape::Atom { polynomial, variables: own, .. } = Shape::new(&Condition::Atom(atom.clone()), &indices)
            && polynomial.value(values).abs() < margin
        {
            let slopes = own.iter().copied().zip(polynomial.gradient(&own, values)).filter(|entry| !read[entry.0]);
            solved.extend(slopes.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).map(|best| (atom, best.0)));
            own.into_iter().for_each(|index| read[index] = true);
        }
    }
    for tolerance in [0.2, margin, margin / 16.0, margin / 1000.0] {
        let mut point = Point::default();
        for index in (0..variables.len()).filter(|&index| solved.iter().all(|entry| entry.1 != index)) {
            let Some(fraction) = Fraction::near(values[index], tolerance) else { return Ok(None) };
            point.push(variables[index], fraction.exact());
        }
        for &(atom, index) in &solved {
            let Some(target) = Fraction::near(values[index], margin / 1000.0).map(Fraction::exact) else {
                return Ok(None);
            };
            let roots = point.roots(&atom.polynomial, variables[index], &work.cancel)?.unwrap_or_default();
            point.push(variables[index], nearest(&roots, target, &point, work)?);
        }
        if quantifier_free_holds(condition, &point, work)? {
            return Ok(Some(point));
        }
    }
    Ok(None)
}

/// The root that seems nearest to the target, or the target if there is none.
fn nearest(roots: &[Real], target: Real, point: &Point, work: &Work) -> Result<Real, Stopped> {
    for pair in roots.windows(2) {
        let middle = Real::Rational(point.between(Some(&pair[0]), Some(&pair[1]), &work.cancel)?);
        if point.compare(&target, &middle, &work.cancel)?.is_lt() {
            return Ok(pair[0].clone());
        }
    }
    Ok(roots.last().cloned().unwrap_or(target))
}
