//! Draws a value for `x:=*` that the tests ahead allow.
//!
//! The zeros of those tests cut the line into points and intervals. One that passes is picked, and a round number in it.

use fastrand::Rng;

use super::estimate::{Estimate, MOST_DRIFT, snapped};
use super::gaps::Gaps;
use super::machine::Ahead;
use crate::cancel::{Cancel, Stopped};

/// How far from a bound, or from the old value, a draw lands when nothing else limits it.
const OFFSETS: [f64; 10] = [0.5, 1.0, 1.0, 1.0, 2.0, 2.0, 3.0, 4.0, 5.0, 10.0];

/// Next to a larger number than this, offsets grow with it, so that they are not rounded away.
const LARGE: f64 = 1e9;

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
    pub ahead: Ahead<'a>,
    pub slot: usize,
    pub state: Vec<Estimate>,
    pub cancel: &'a Cancel,
}

impl Draw<'_> {
    /// The gaps with the values of the state, which is faster than with their errors.
    fn gaps(&self, value: f64) -> Result<Vec<f64>, Stopped> {
        let mut state: Vec<_> = self.state.iter().map(|number| number.value).collect();
        state[self.slot] = value;
        let gaps = self.ahead.gaps(&state);
        self.cancel.spend(gaps.len() as u64 / 64).map(|()| gaps)
    }

    /// The zeros of the gaps, ascending. Each gap is taken for a parabola, and the secant method corrects the guess.
    fn zeros(&mut self, step: f64) -> Result<Vec<Estimate>, Stopped> {
        let (first, second, third) = (self.gaps(step)?, self.gaps(2.0 * step)?, self.gaps(3.0 * step)?);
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
            for guess in guesses.into_iter().map(|guess| (2.0 + guess) * step).filter(|guess| guess.is_finite()) {
                zeros.push(self.polished(index, guess)?);
            }
        }
        zeros.sort_by(|one, other| one.value.total_cmp(&other.value));
        zeros.dedup_by_key(|zero| zero.value);
        Ok(zeros)
    }

    /// The zero near `guess`, which is as uncertain as its gap.
    fn polished(&mut self, index: usize, guess: f64) -> Result<Estimate, Stopped> {
        let point = |value: f64| Ok((value, self.gaps(value)?[index]));
        let (mut best, mut other) = (point(guess)?, point(guess + 1e-3 * guess.abs().max(1.0))?);
        let (slope, first_gap) = ((other.1 - best.1) / (other.0 - best.0), best.1.abs());
        for _ in 0..24 {
            if other.1.abs() < best.1.abs() {
                (best, other) = (other, best);
            }
            // Starting from the better point keeps a zero that is tiny beside the other.
            let next = best.0 - best.1 * ((other.0 - best.0) / (other.1 - best.1));
            if !next.is_finite() || next == best.0 {
                break;
            }
            (best, other) = (point(next)?, best);
        }
        self.state[self.slot] = Estimate::rounded(best.0);
        let gap = self.ahead.gaps(&self.state)[index];
        if gap.has_certain_sign() && gap.value.abs() > first_gap / 2.0 {
            // There is no zero here. Noise in the guess would cut a sliver off the line next to a real one.
            return Ok(Estimate::rounded((guess * 1e6).round() / 1e6));
        }
        self.state[self.slot] = Estimate::exact(0.0);
        if self.ahead.gaps(&self.state)[index].may_be_zero() && best.0.abs() < MOST_DRIFT {
            return Ok(Estimate::exact(0.0));
        }
        let value = snapped(best.0);
        Ok(Estimate { error: (gap.error / slope.abs()).min(MOST_DRIFT * value.abs()), ..Estimate::exact(value) })
    }

    fn passing(&mut self, mut values: Vec<Estimate>) -> Vec<Estimate> {
        values.retain(|value| {
            self.state[self.slot] = *value;
            value.value.is_finite() && self.ahead.can_pass(&self.state)
        });
        values
    }

    /// `spread` scales the offsets. A bound itself is taken with the chance `edge`, or if nothing else passes.
    pub fn value(mut self, spread: f64, edge: f64, rng: &mut Rng) -> Result<Option<Estimate>, Stopped> {
        let old = Some(self.state[self.slot].value).filter(|old| old.is_finite()).unwrap_or(0.0);
        let step = old.abs().max(1.0);
        if let Some(value) = self.among_zeros(old, step, spread, edge, rng)? {
            return Ok(Some(value));
        }
        // A bound such as 1e30 swallows steps of the usual size.
        let sizes = self.gaps(step)?.into_iter().map(f64::abs).filter(|size| size.is_finite() && *size > LARGE * step);
        sizes.reduce(f64::max).map_or(Ok(None), |step| self.among_zeros(old, step, spread, edge, rng))
    }

    fn among_zeros(
        &mut self,
        old: f64,
        step: f64,
        spread: f64,
        edge: f64,
        rng: &mut Rng,
    ) -> Result<Option<Estimate>, Stopped> {
        let bounds = self.zeros(step)?;
        let mut beside = |from: f64, side: f64| {
            let unit = if from.abs() > LARGE { from.abs() / 100.0 } else { 1.0 };
            from + side * unit * spread * OFFSETS[rng.usize(..OFFSETS.len())]
        };
        let mut inside = match (bounds.first(), bounds.last()) {
            (Some(first), Some(last)) => vec![beside(first.value.floor(), -1.0), beside(last.value.ceil(), 1.0)],
            _ => [-1.0, 1.0, 1.0].map(|side| beside(old.round(), side)).into_iter().chain([old.round()]).collect(),
        };
        let between = |pair: &[Estimate]| round_between(pair[0].value, pair[1].value, 0.02 + 0.96 * rng.f64());
        inside.extend(bounds.windows(2).map(between));
        let inside = self.passing(inside.into_iter().map(Estimate::rounded).collect());
        let mut bounds = self.passing(bounds);
        // An irrational bound could not be replayed exactly.
        bounds.retain(|bound| inside.is_empty() || is_simple(bound.value));
        let on_edge = inside.is_empty() || (!bounds.is_empty() && rng.f64() < edge);
        Ok(rng.choice(if on_edge { bounds } else { inside }))
    }
}
