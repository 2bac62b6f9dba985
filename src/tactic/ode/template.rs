//! Barrier certificates from templates: a polynomial B is fitted to sample points, and its counterexamples become
//! further samples. B must be negative at the start, positive on the unsafe set, and falling wherever it is zero.
//!
//! The fit maximises a soft margin, so that the coefficients survive rounding to small integers.

use dashu::rational::RBig;

use super::field::Field;
use super::integrals::monomials;
use super::portrait::{Portrait, distance, norm};
use super::region::{Function, Point, Region};
use crate::algebra::{Polynomial, Variable};
use crate::arithmetic::{Verdict, decide};
use crate::cancel::{Cancel, Stopped};
use crate::syntax::Comparison::{Equal, GreaterEqual, Less, LessEqual};
use crate::syntax::{Comparison, Formula, Term};
use crate::tactic::{Engine, Failure};

const ROUNDS: usize = 60;

/// How many rounds in a row the samples may stay unseparated, and how many exact checks may fail.
const MOST_MISFITS: usize = 4;
const MOST_CHECKS: usize = 6;

/// The weight of the size of the coefficients against the samples' shortfall from the margin.
const RIDGE: f64 = 1e-8;

/// The counterexamples wanted of each kind in a round, and the tries at finding them.
const COUNTEREXAMPLES: (usize, usize) = (6, 48);

/// What is to be separated, exactly and as a picture.
pub struct Separation<'a> {
    pub field: &'a mut Field,
    pub portrait: &'a mut Portrait,
    pub state: &'a [Variable],
    /// The assumptions about the initial state.
    pub initial: Formula,
    pub safe: &'a Formula,
}

/// What the value and the derivative of each basis polynomial are at a point, as unit vectors.
struct Crossing {
    value: Vec<f64>,
    rate: Vec<f64>,
    /// The λ of the condition Ḃ < λ·B at this point.
    leeway: f64,
}

struct Fit {
    basis: Vec<Polynomial>,
    values: Vec<Function>,
    rates: Vec<Function>,
    /// Unit vectors whose product with the weights should be at least 1.
    sides: Vec<Vec<f64>>,
    crossings: Vec<Crossing>,
    weights: Vec<f64>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn unit(functions: &[Function], point: &[f64], sign: f64) -> Vec<f64> {
    let row: Vec<_> = functions.iter().map(|function| function.at(point)).collect();
    let length = norm(&row).max(f64::MIN_POSITIVE);
    row.into_iter().map(|entry| sign * entry / length).collect()
}

impl Separation<'_> {
    /// A barrier `B<=0` of this degree, whose three conditions the arithmetic has confirmed within `budget` each.
    pub fn barrier(&mut self, engine: &Engine<'_>, degree: u32, leeway: f64, budget: u64) -> Result<Formula, Failure> {
        let (cancel, none) = (&engine.cancel, || Failure::because("no barrier was found"));
        let bad = self.portrait.domain.and(Region::of(self.safe, self.field, cancel)?.ok_or_else(none)?.complement());
        let mut known = self.portrait.sample_near(&bad, &[], (40, 120), cancel)?;
        let mut fit = self.first_fit(degree, &known, cancel)?.ok_or_else(none)?;
        let (mut misfits, mut checks) = (0, 0);
        for _ in 0..ROUNDS {
            misfits = if fit.improve(cancel)? { 0 } else { misfits + 1 };
            let barrier = fit.rounded();
            if misfits > MOST_MISFITS || checks > MOST_CHECKS || barrier.is_constant() {
                break;
            }
            let rate = self.field.derivative(&barrier, cancel)?;
            let crossed = Region::All(vec![Region::sign(&barrier, Equal), Region::sign(&rate, GreaterEqual)]);
            let flaws = [
                self.portrait.initial.and(Region::sign(&barrier, GreaterEqual)),
                bad.and(Region::sign(&barrier, LessEqual)),
                self.portrait.domain.and(crossed),
            ];
            let mut found = Vec::new();
            for tries in [COUNTEREXAMPLES.1, 6 * COUNTEREXAMPLES.1] {
                if found.is_empty() {
                    for (kind, flaw) in flaws.iter().enumerate() {
                        let points = self.portrait.sample_near(flaw, &known, (COUNTEREXAMPLES.0, tries), cancel)?;
                        found.extend(points.into_iter().map(|point| (kind, point)));
                    }
                }
            }
            if found.is_empty() {
                checks += 1;
                match engine.limited(budget, |engine| self.exact_flaw(&barrier, &rate, &engine.cancel))? {
                    Some(Some(flaw)) => found.push(flaw),
                    Some(None) => return Ok(LessEqual.of(self.field.term(&barrier), Term::integer(0))),
                    None => break,
                }
            }
            for (kind, point) in found {
                match kind {
                    0 | 1 => fit.sides.push(unit(&fit.values, &point, if kind == 0 { -1.0 } else { 1.0 })),
                    _ => fit.cross(&point, leeway),
                }
                known.push(point);
            }
        }
        Err(none())
    }

    /// The fit to the trajectories from the start and into the `bad` points, in coordinates that suit them.
    fn first_fit(&mut self, degree: u32, bad: &[Point], cancel: &Cancel) -> Result<Option<Fit>, Failure> {
        let project = |point: &Point| self.state.iter().map(|symbol| point[*symbol as usize]).collect::<Vec<_>>();
        let pairs = self.portrait.starts.iter().flat_map(|start| bad.iter().map(move |bad| (start, bad)));
        let gaps = pairs.map(|(start, bad)| (distance(&project(start), &project(bad)), start, bad));
        let Some((gap, start, end)) = gaps.min_by(|a, b| a.0.total_cmp(&b.0)) else { return Ok(None) };
        let exponent = gap.clamp(0.25, 1e4).log2().round();
        let (scale, exact_scale) = (exponent.exp2(), RBig::from(2).pow(-exponent as isize));
        let mut basis: Vec<_> = monomials(self.state, degree).into_iter().map(Polynomial::monomial).collect();
        for symbol in self.state {
            let middle = ((start[*symbol as usize] + end[*symbol as usize]) / 2.0 / scale).round();
            let local = &Polynomial::variable(*symbol).scale(&exact_scale) - &Polynomial::integer(middle as i64);
            basis = basis.iter().map(|entry| entry.substitute(*symbol, &local, cancel)).collect::<Result<_, _>>()?;
        }
        let rates = basis.iter().map(|entry| Ok(Function::of(&self.field.derivative(entry, cancel)?)));
        let (rates, values) = (rates.collect::<Result<_, Failure>>()?, basis.iter().map(Function::of).collect());
        let mut fit = Fit { weights: vec![0.0; basis.len()], basis, values, rates, sides: vec![], crossings: vec![] };
        let reached = self.portrait.reached.iter().step_by(1 + self.portrait.reached.len() / 150);
        let inside = self.portrait.starts.iter().chain(reached).map(|point| unit(&fit.values, point, -1.0));
        fit.sides = inside.chain(bad.iter().map(|point| unit(&fit.values, point, 1.0))).collect();
        for point in bad.iter().take(12) {
            let doomed = self.portrait.trajectory(point, -1.0, cancel)?;
            fit.sides.extend(doomed.iter().step_by(10).map(|point| unit(&fit.values, point, 1.0)));
        }
        Ok(Some(fit))
    }

    /// The index of a condition that fails, and where.
    fn exact_flaw(
        &self,
        barrier: &Polynomial,
        rate: &Polynomial,
        cancel: &Cancel,
    ) -> Result<Option<(usize, Point)>, Failure> {
        let sign = |comparison: Comparison, p| comparison.of(self.field.term(p), Term::integer(0));
        let facts = Formula::all(self.field.facts.iter().cloned());
        let conditions = [
            self.initial.clone().implies(sign(LessEqual, barrier)),
            sign(LessEqual, barrier).implies(self.safe.clone()),
            sign(Equal, barrier).implies(sign(Less, rate)),
        ];
        for (kind, condition) in conditions.into_iter().enumerate() {
            match decide(&facts.clone().implies(condition), cancel)? {
                Verdict::Valid(_) => {}
                Verdict::Unknown(reason) => return Err(Failure::because(reason)),
                Verdict::Invalid(counterexample) => {
                    let mut point = self.portrait.starts[0].clone();
                    for (symbol, entry) in (0..).zip(&mut point) {
                        let value = self.field.meaning(symbol).as_var().and_then(|var| counterexample.get(var));
                        *entry = value.map_or(*entry, |value| value.approximate());
                    }
                    return Ok(Some((kind, point)));
                }
            }
        }
        Ok(None)
    }
}

impl Fit {
    fn cross(&mut self, point: &[f64], leeway: f64) {
        let (value, rate) = (unit(&self.values, point, 1.0), unit(&self.rates, point, 1.0));
        self.crossings.push(Crossing { value, rate, leeway });
    }

    /// Fits the weights, then gives each crossing the λ that suits them best. Returns whether all samples are right.
    fn improve(&mut self, cancel: &Cancel) -> Result<bool, Stopped> {
        let mut fits = false;
        for _ in 0..3 {
            let falling = self.crossings.iter().map(|Crossing { value, rate, leeway }| {
                value.iter().zip(rate).map(|(value, rate)| (leeway * value - rate) / leeway.hypot(1.0)).collect()
            });
            let rows: Vec<Vec<f64>> = self.sides.iter().cloned().chain(falling).collect();
            separate(&rows, &mut self.weights, cancel)?;
            fits = rows.iter().all(|row| dot(row, &self.weights) > 0.0);
            for crossing in &mut self.crossings {
                let (value, rate) = (dot(&crossing.value, &self.weights), dot(&crossing.rate, &self.weights));
                crossing.leeway = value / (-rate).max(value.abs() / 20.0).max(f64::MIN_POSITIVE);
            }
            if fits {
                break;
            }
        }
        Ok(fits)
    }

    fn rounded(&self) -> Polynomial {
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
