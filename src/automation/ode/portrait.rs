//! A numerical picture of a problem: initial points, the trajectories from them, and a way to find points in a set.
//!
//! The random numbers have a fixed seed, so a search goes the same way on every run.

use std::ops::ControlFlow;

use fastrand::Rng;

use super::field::{Field, assumptions};
use super::region::{Point, Region, distance, norm};
use crate::cancel::{Cancel, Stopped};
use crate::floating::{Approximate, Demand, Step, System, integrate};
use crate::kernel::ode::Evolution;
use crate::polynomial::{Polynomial, Variable};
use crate::syntax::{Comparison, Formula};
use crate::tactic::Failure;

const STARTS: usize = 24;
const STEPS: usize = 120;

/// How far from a known point the search for another begins, in turn.
const RADII: [f64; 8] = [1.0, 0.3, 3.0, 1.0, 0.1, 10.0, 2.0, 100.0];

/// The rounds of Newton steps after which a point is given up: an initial one, and any other.
const PATIENCE_AT_START: usize = 300;
const PATIENCE: usize = 25;

/// The relative error of one step, the offset of a trajectory's shadow, and the drift at which neither is trusted.
const STEP_ERROR: f64 = 1e-8;
const SHADOW_OFFSET: f64 = 1e-7;
const DRIFT: f64 = 1e-4;

/// The time to the first point of a trajectory, and a horizon that its steps do not reach, though each may double.
const FIRST_STEP: f64 = 0.01;
const FOREVER: f64 = 1e40;

/// By how much a trajectory must miss a set, relative to the size of the terms, to be clearly outside it.
const CLEARLY: f64 = 2e-3;

/// No point is followed further out than this.
const FAR: f64 = 1e7;

/// About this many terms are evaluated in a unit of work.
pub const TERMS_PER_UNIT: u64 = 100;

#[derive(Clone)]
pub struct Portrait {
    rates: Vec<(usize, Approximate)>,
    pub initial: Region,
    /// Where the runs are known to stay.
    pub domain: Region,
    pub starts: Vec<Point>,
    pub reached: Vec<Point>,
    /// Whether the trajectories are runs of the problem itself, and not of a wider one.
    pub is_faithful: bool,
    random: Rng,
}

impl Portrait {
    /// The picture in which only `state` moves. `None` unless its rates are rational and an initial point is found.
    pub fn of(
        evolution: &Evolution<'_>,
        field: &mut Field,
        state: &[Variable],
        cancel: &Cancel,
    ) -> Result<Option<Self>, Failure> {
        let mut is_faithful = true;
        let mut compile = |facts: &[Formula], field: &mut Field| {
            let regions = facts.iter().map(|fact| Region::of(fact, field, cancel));
            let regions = regions.collect::<Result<Vec<_>, _>>()?;
            is_faithful &= regions.iter().all(Option::is_some);
            Ok::<_, Failure>(regions.into_iter().flatten().collect::<Vec<_>>())
        };
        let (initial, mut domain) = (compile(&assumptions(evolution), field)?, compile(&field.facts.clone(), field)?);
        // The symbols of the postcondition need coordinates too.
        Region::of(evolution.post, field, cancel)?;
        is_faithful &= Region::of(&evolution.ode.domain, field, cancel)?.is_some_and(|domain| domain.is_solid());
        let (mut rates, mut visited) = (Vec::new(), Vec::new());
        state.iter().try_for_each(|symbol| field.rate(*symbol, cancel).map(drop))?;
        while let Some(symbol) = field.seen.iter().copied().find(|symbol| !visited.contains(symbol)) {
            visited.push(symbol);
            if let Some(relation) = field.inverse_relation(symbol, cancel)? {
                domain.push(Region::sign(&relation, Comparison::Equal));
            } else if field.meaning(symbol).as_var().is_none_or(|var| var.is_primed()) {
                if field.changes(symbol) {
                    return Ok(None);
                }
                is_faithful = false;
            }
            if state.contains(&symbol) || (field.divisor(symbol).is_some() && field.changes(symbol)) {
                let Some(rate) = Failure::caught(field.rate(symbol, cancel))? else { return Ok(None) };
                rates.push((symbol as usize, Approximate::of(&rate)));
            }
        }
        let domain = Region::All(domain);
        let (initial, random) = (domain.and(Region::All(initial)), Rng::with_seed(1));
        let mut portrait = Self { rates, initial, domain, starts: vec![], reached: vec![], is_faithful, random };
        portrait.fill(field.seen.last().map_or(0, |last| *last as usize + 1), cancel)?;
        Ok((!portrait.starts.is_empty()).then_some(portrait))
    }

    fn fill(&mut self, dimension: usize, cancel: &Cancel) -> Result<(), Stopped> {
        for round in 0..2 * STARTS {
            let known = self.starts.get(round % self.starts.len().max(1)).cloned();
            let mut point = self.near(&known.unwrap_or_else(|| vec![0.0; dimension]), RADII[round % RADII.len()]);
            if self.starts.len() < STARTS
                && settle(&self.initial, &mut point, PATIENCE_AT_START, cancel)?
                && self.starts.iter().all(|start| distance(start, &point) > DRIFT)
            {
                self.starts.push(point);
            }
        }
        for start in self.starts.clone() {
            let trajectory = self.trajectory(&start, 1.0, cancel)?;
            self.reached.extend(trajectory);
        }
        Ok(())
    }

    /// Whether the points have a coordinate for each of its symbols. The picture takes `abs`, `min` and `max` apart,
    /// so it has none for a guess that keeps one of these as a symbol.
    pub fn shows(&self, polynomial: &Polynomial) -> bool {
        polynomial.variables().into_iter().all(|symbol| (symbol as usize) < self.dimension())
    }

    fn dimension(&self) -> usize {
        self.starts[0].len()
    }

    /// Notes that the runs stay in `region`.
    pub fn confine(&mut self, region: &Region) {
        self.domain = self.domain.and(region.within(self.dimension()));
    }

    fn near(&mut self, centre: &[f64], radius: f64) -> Point {
        centre.iter().map(|entry| entry + radius * (2.0 * self.random.f64() - 1.0)).collect()
    }

    /// Up to `wanted` points of `region`, from as many `tries`, looking around the points `near`.
    pub fn sample_near(
        &mut self,
        region: &Region,
        near: &[Point],
        (wanted, tries): (usize, usize),
        cancel: &Cancel,
    ) -> Result<Vec<Point>, Stopped> {
        let (region, mut found) = (&region.within(self.dimension()), Vec::new());
        for round in 0..tries {
            let centre = match near {
                [_, ..] if round % 3 > 0 => near[self.random.usize(..near.len())].clone(),
                _ => self.starts[self.random.usize(..self.starts.len())].clone(),
            };
            let mut point = self.near(&centre, RADII[round % RADII.len()]);
            if settle(region, &mut point, PATIENCE, cancel)? {
                found.push(point);
            }
            if found.len() == wanted {
                break;
            }
        }
        Ok(found)
    }

    /// Whether a brief search finds a point of the domain in `region`.
    pub fn meets(&mut self, region: Region, cancel: &Cancel) -> Result<bool, Stopped> {
        Ok(!self.sample_near(&self.domain.and(region), &[], (1, 24), cancel)?.is_empty())
    }

    /// Whether no trajectory clearly leaves `region`.
    pub fn stays_in(&self, region: &Region, cancel: &Cancel) -> Result<bool, Stopped> {
        let region = region.within(self.dimension());
        let outside = self.reached.iter().position(|point| region.excess(point) > CLEARLY);
        cancel.spend(1 + outside.unwrap_or(self.reached.len()) as u64 * region.cost() / TERMS_PER_UNIT)?;
        Ok(outside.is_none())
    }

    /// About the largest value of `polynomial` at the start, if there is one.
    pub fn initial_maximum(&mut self, polynomial: &Polynomial, cancel: &Cancel) -> Result<Option<f64>, Stopped> {
        let function = Approximate::of(polynomial);
        let best = self.starts.iter().max_by(|a, b| function.at(a).total_cmp(&function.at(b)));
        let (mut best, mut stride) = (best.cloned().unwrap_or_default(), 0.1);
        let gradient: Vec<_> =
            polynomial.variables().into_iter().map(|v| (v, Approximate::of(&polynomial.derivative(v)))).collect();
        for _ in 0..60 {
            let slopes: Vec<_> = gradient.iter().map(|(_, slope)| slope.at(&best)).collect();
            let mut next = best.clone();
            for ((symbol, _), slope) in gradient.iter().zip(&slopes) {
                next[*symbol as usize] += stride * slope / norm(&slopes);
            }
            if settle(&self.initial, &mut next, PATIENCE, cancel)? && function.at(&next) > function.at(&best) + 1e-9 {
                (best, stride) = (next, stride * 2.0);
            } else {
                stride /= 2.0;
            }
        }
        Ok((norm(&best) < FAR / 1e3).then(|| function.at(&best)))
    }

    /// Points along the flow in a `direction` of time, for as long as they are in the domain and can be trusted.
    pub fn trajectory(&mut self, start: &[f64], direction: f64, cancel: &Cancel) -> Result<Vec<Point>, Stopped> {
        let cost = 16 * self.rates.iter().map(|(_, rate)| rate.cost() + 2).sum::<u64>() + self.domain.cost();
        let shadow = self.near(start, SHADOW_OFFSET * (1.0 + norm(start)));
        let (mut points, mut steps) = (vec![start.to_vec()], Vec::new());
        let (mut time, mut stride, mut tries) = (0.0, FIRST_STEP, 0);
        let demand = Demand { accuracy: STEP_ERROR, floor: 1.0, first_step: FIRST_STEP, horizon: FOREVER };
        integrate(&Shadowed { rates: &self.rates, direction }, &[start, &shadow].concat(), demand, |step| {
            let longest = step.length();
            steps.push(step);
            stride = stride.min(longest);
            while let Some(step) = Step::covering(&steps, time + stride) {
                if tries == STEPS {
                    return ControlFlow::Break(());
                }
                tries += 1;
                let mut next: Point = step.at(time + stride).collect();
                let (shadow, here) = (next.split_off(start.len()), &points[points.len() - 1]);
                let (size, advance) = (1.0 + norm(here), distance(&next, here));
                if !(advance < size / 8.0 && self.domain.excess(&next) < DRIFT / 100.0) {
                    stride /= 3.0;
                } else if distance(&shadow, &next) < DRIFT * size && size < FAR && advance > STEP_ERROR {
                    (time, stride) = (time + stride, longest.min(2.0 * stride));
                    points.push(next);
                } else {
                    return ControlFlow::Break(());
                }
            }
            ControlFlow::Continue(())
        });
        cancel.spend(tries as u64 * (1 + cost / TERMS_PER_UNIT))?;
        Ok(points)
    }
}

/// The flow of a point and of its shadow, whose coordinates follow the point's.
struct Shadowed<'a> {
    rates: &'a [(usize, Approximate)],
    direction: f64,
}

impl System for Shadowed<'_> {
    fn rates(&self, values: &[f64], rates: &mut [f64]) {
        rates.fill(0.0);
        let dimension = values.len() / 2;
        for offset in [0, dimension] {
            for (index, rate) in self.rates {
                rates[offset + index] = self.direction * rate.at(&values[offset..offset + dimension]);
            }
        }
    }
}

/// Moves the point into the region, and says whether that worked.
fn settle(region: &Region, point: &mut [f64], patience: usize, cancel: &Cancel) -> Result<bool, Stopped> {
    let rounds = (1..=patience).find(|_| region.attract(point));
    cancel.spend(1 + 2 * rounds.unwrap_or(patience) as u64 * region.cost() / TERMS_PER_UNIT)?;
    Ok(rounds.is_some() && norm(point) < FAR)
}
