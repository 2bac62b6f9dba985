//! Draws a value for `x:=*` that the tests ahead allow.
//!
//! The zeros of those tests cut the line into points and intervals. One that passes is picked, and a round number in it.

use fastrand::Rng;

use super::machine::{Label, Machine};
use crate::cancel::{Cancel, Stopped};

/// How far from a bound, or from the old value, a draw lands when nothing else limits it.
const OFFSETS: [f64; 10] = [0.5, 1.0, 1.0, 1.0, 2.0, 2.0, 3.0, 4.0, 5.0, 10.0];

/// The roundest number between `low` and `high` near the given fraction of the way.
pub fn round_between(low: f64, high: f64, fraction: f64) -> f64 {
    let scale = 10_f64.powf(-((high - low) / 4.0).log10().floor());
    let exact = low + fraction * (high - low);
    Some((exact * scale).round() / scale).filter(|round| low < *round && *round < high).unwrap_or(exact)
}

/// Whether it is a fraction with a common denominator.
fn is_simple(value: f64) -> bool {
    let scaled = value * 2_520_000.0;
    (scaled - scaled.round()).abs() < 1e-4
}

pub struct Draw<'a> {
    pub machine: &'a Machine,
    pub slot: usize,
    pub next: Label,
    pub state: Vec<f64>,
    pub cancel: &'a Cancel,
}

impl Draw<'_> {
    fn gaps(&mut self, value: f64) -> Result<(Vec<f64>, bool), Stopped> {
        self.state[self.slot] = value;
        let mut gaps = Vec::new();
        let passes = self.machine.foresee(self.next, &self.state, &mut gaps);
        self.cancel.spend(gaps.len() as u64 / 64).map(|()| (gaps, passes))
    }

    /// The zeros of the gaps, ascending. Each gap is taken for a parabola, and the secant method corrects the guess.
    fn zeros(&mut self, centre: f64) -> Result<Vec<f64>, Stopped> {
        let step = centre.abs().max(1.0);
        let (first, second, third) = (self.gaps(step)?.0, self.gaps(2.0 * step)?.0, self.gaps(3.0 * step)?.0);
        let mut zeros = Vec::new();
        for index in 0..second.len() {
            let (before, middle, after) = (first[index], second[index], third[index]);
            let (square, slope) = ((before + after) / 2.0 - middle, (after - before) / 2.0);
            let guesses = if square.abs() <= 1e-12 * (before.abs() + after.abs()) {
                vec![-middle / slope]
            } else {
                let root = (slope * slope - 4.0 * square * middle).max(0.0).sqrt();
                vec![(-slope - root) / (2.0 * square), (-slope + root) / (2.0 * square)]
            };
            for guess in guesses.into_iter().filter(|guess| guess.is_finite()) {
                zeros.push(self.polished(index, (2.0 + guess) * step)?);
            }
        }
        zeros.sort_by(f64::total_cmp);
        zeros.dedup();
        Ok(zeros)
    }

    fn polished(&mut self, index: usize, guess: f64) -> Result<f64, Stopped> {
        let mut point = (guess, self.gaps(guess)?.0[index]);
        let mut other = guess + 1e-3 * guess.abs().max(1.0);
        for _ in 0..24 {
            if point.1.abs() < 1e-13 {
                break;
            }
            let gap = self.gaps(other)?.0[index];
            let next = other - gap * (other - point.0) / (gap - point.1);
            if !next.is_finite() {
                break;
            }
            (point, other) = ((other, gap), next);
        }
        Ok(super::flow::snapped(point.0))
    }

    fn passing(&mut self, values: Vec<f64>) -> Result<Vec<f64>, Stopped> {
        let kept = |value| self.gaps(value).map(|(_, passes)| passes.then_some(value)).transpose();
        values.into_iter().filter_map(kept).collect()
    }

    /// `spread` scales the offsets. A bound itself is taken with the chance `edge`, or if nothing else passes.
    pub fn value(mut self, spread: f64, edge: f64, rng: &mut Rng) -> Result<Option<f64>, Stopped> {
        let old = Some(self.state[self.slot]).filter(|old| old.is_finite()).unwrap_or(0.0);
        let bounds = self.zeros(old)?;
        let mut offset = || spread * OFFSETS[rng.usize(..OFFSETS.len())];
        let mut inside = match (bounds.first(), bounds.last()) {
            (Some(first), Some(last)) => vec![first.floor() - offset(), last.ceil() + offset()],
            _ => vec![old.round() - offset(), old.round() + offset(), old.round() + offset(), old.round()],
        };
        inside.extend(bounds.windows(2).map(|pair| round_between(pair[0], pair[1], 0.02 + 0.96 * rng.f64())));
        let (inside, mut bounds) = (self.passing(inside)?, self.passing(bounds)?);
        // An irrational bound could not be replayed exactly.
        bounds.retain(|value| inside.is_empty() || is_simple(*value));
        let on_edge = inside.is_empty() || (!bounds.is_empty() && rng.f64() < edge);
        Ok(rng.choice(if on_edge { bounds } else { inside }))
    }
}
