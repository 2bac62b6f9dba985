//! Finds the moments along a path at which a comparison may change its truth, however close together they are.
//!
//! A step is halved until an enclosure of the gap between the two sides shows that the gap has no zero in a piece, or
//! at most one, or that it is lost in its own error.

use super::estimate::{Estimate, Grain};
use super::gaps::Gaps;
use super::path::Path;
use crate::cancel::{Cancel, Stopped};

/// The pieces of one step that are looked at for one gap. Closing in on a zero to the last digit takes about 100.
const MOST_PIECES: u32 = 2000;

/// About this many pieces are a unit of work.
const PIECES_PER_UNIT: u32 = 4;

/// A gap that is not clear of its error within this part of a step from its zero has only faded away.
const APPROACH: f64 = 1.0 / 16.0;

/// Or within this part of the time so far, since steps shrink as a value like that of `h'=-sqrt(h)` arrives at zero.
const ARRIVAL: f64 = 1e-6;

/// A time at which the gap with this index is zero, as far as can be told.
#[derive(Clone, Copy)]
pub struct Zero {
    pub time: f64,
    step: usize,
    gap: usize,
}

/// A zero that the path really reaches.
pub struct Event {
    /// The gap is a tie of sharp values here. The other variables are as uncertain as the time is.
    pub state: Vec<Estimate>,
    /// This long before, the gap had a certain sign.
    pub lead: f64,
}

/// The zero of `function` between two points at which its signs differ, by the Illinois method.
fn root(mut old: (f64, f64), mut new: (f64, f64), function: impl Fn(f64) -> f64) -> f64 {
    // It gains digits faster than bisection, which would need 53 rounds, except at a pole.
    for _ in 0..100 {
        let (near, far) = if new.1.abs() < old.1.abs() { (new, old) } else { (old, new) };
        let secant = near.0 + (far.0 - near.0) * (near.1 / (near.1 - far.1));
        let time = if near.1.is_finite() && far.1.is_finite() { secant } else { old.0.midpoint(new.0) };
        let value = function(time);
        if time == near.0 || value == 0.0 || value.is_nan() {
            return time;
        }
        old = if (value < 0.0) == (new.1 < 0.0) { (old.0, old.1 / 2.0) } else { new };
        new = (time, value);
    }
    new.0
}

impl Path<'_> {
    /// The zeros in the step with this index, up to `until`, in order.
    pub fn zeros(&self, step: usize, until: f64, of: &impl Gaps, cancel: &Cancel) -> Result<Vec<Zero>, Stopped> {
        let (from, to, mut zeros) = (self.steps[step].from, self.steps[step].to.min(until), Vec::new());
        for (gap, whole) in of.gaps(&self.enclosure(step, from, to)).into_iter().enumerate() {
            let at = |time: f64| of.gaps(&self.state(time))[gap];
            let (mut pending, mut pieces) = (vec![(from, to, whole)], 0);
            while let Some((from, to, enclosure)) = pending.pop() {
                if enclosure.excludes_zero() {
                    continue;
                }
                pieces += 1;
                let middle = from.midpoint(to);
                let centre = at(middle);
                let is_flat = enclosure.width() <= centre.error || to - from <= 4.0 * f64::EPSILON * to;
                let is_simple = enclosure.is_monotone() && enclosure.remainder <= centre.error;
                let is_undefined =
                    !centre.value.is_finite() && [from, to].iter().all(|end| !at(*end).value.is_finite());
                if !(is_flat || is_simple || is_undefined || pieces > MOST_PIECES) {
                    let half = |(from, to)| (from, to, of.gaps(&self.enclosure(step, from, to))[gap]);
                    pending.extend([(middle, to), (from, middle)].map(half));
                    continue;
                }
                let (first, last) = (at(from), at(to));
                let time = if first.value.signum() == -last.value.signum() {
                    Some(root((from, first.value), (to, last.value), |time| at(time).value))
                } else if is_flat {
                    Some(middle)
                } else {
                    [(from, first), (to, last)].into_iter().find(|end| end.1.may_be_zero()).map(|end| end.0)
                };
                zeros.extend(time.map(|time| Zero { time, step, gap }));
            }
            cancel.spend((pieces / PIECES_PER_UNIT).into())?;
        }
        zeros.sort_by(|one, other| one.time.total_cmp(&other.time));
        Ok(zeros)
    }

    /// What happens at `zero`, unless the gap is just too small to tell from zero there.
    pub fn event(&self, zero: Zero, of: &impl Gaps) -> Option<Event> {
        let gap = |state: &[Estimate]| of.gaps(state)[zero.gap];
        let mut state = self.resting_state(zero.time);
        let longest = (APPROACH * self.steps[zero.step].length()).max(ARRIVAL * zero.time);
        let nearby = |lead: f64| self.state(if lead <= zero.time { zero.time - lead } else { zero.time + lead });
        let (here, afar) = (gap(&state), gap(&nearby(longest)));
        if !(here.may_be_zero() && afar.has_certain_sign() && zero.time > 0.0) {
            return None;
        }
        // As if the gap were linear. If it only touches zero, it takes longer.
        let least = (longest * here.error / afar.value.abs()).max(f64::EPSILON * zero.time).max(f64::MIN_POSITIVE);
        let leads = || std::iter::successors(Some(least), |lead| Some(2.0 * lead)).take_while(|lead| *lead < longest);
        let is_clear = |state: &Vec<Estimate>| !gap(state).may_be_zero();
        // The zero may lie at either edge of the time in which a touch is a tie.
        let before = leads().map(nearby).find(is_clear).unwrap_or_else(|| nearby(longest));
        let after = leads().map(|lead| self.state(zero.time + lead)).find(is_clear);
        let lead = leads().find(|lead| gap(&nearby(*lead)).has_certain_sign()).unwrap_or(longest);
        for slot in self.flow.slots() {
            let own = std::mem::replace(&mut state[slot], Estimate::UNSET);
            let spread = after.iter().chain([&before]).map(|other| (other[slot].value - own.value).abs());
            state[slot] = match own.grain {
                Grain::Faint => own,
                _ if gap(&state).value.is_nan() => Estimate { grain: Grain::Sharp, ..own },
                _ => Estimate { error: own.error + spread.fold(0.0, f64::max), ..own },
            };
        }
        Some(Event { state, lead })
    }
}
