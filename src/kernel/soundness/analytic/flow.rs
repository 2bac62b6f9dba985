//! Differential equations by Euler's method on intervals.
//!
//! The enclosures rest on the mean value theorem, so they hold every run even where there are several. That a run
//! exists is Peano's theorem. That none gets further is shown by the domain, by a trap, or by a blow-up.

use super::formulas::Outcome;
use super::interval::Interval;
use super::terms::{Region, World};
use crate::kernel::soundness::semantics::{Truth, both};
use crate::syntax::Ode;

const STEP: f64 = 1.0 / 32.0;
const STEPS: usize = 128;

/// How many steps pass between two searches for a trap.
const TRAP_PERIOD: usize = 32;

/// How often an enclosure is widened by a little, before it is opened to infinity.
const WIDENINGS: usize = 4;

impl World {
    /// Whether some run ends in `outcome`.
    pub fn reaches(&self, ode: &Ode, start: &Region, outcome: Outcome<'_>) -> Truth {
        let mut now = ode.rates.iter().fold(start.clone(), |now, rate| now.with(&rate.var.primed(), Interval::ANY));
        let inside = |region: &Region| self.holds(&ode.domain, region);
        let misses = |region: &Region| both(inside(region), || outcome(region)) == Some(false);
        let (mut some_run_is_here, mut all_have_missed) = (inside(&now) == Some(true), true);
        for step in 0..STEPS {
            if some_run_is_here && outcome(&now) == Some(true) {
                return Some(true);
            }
            let is_trapped = || step % TRAP_PERIOD == 0 && misses(&self.trap(ode, &now));
            if all_have_missed && (inside(&now) == Some(false) || is_trapped()) {
                return Some(false);
            }
            let (tube, is_solvable) = self.tube(ode, &now);
            some_run_is_here = some_run_is_here && is_solvable && inside(&tube) == Some(true);
            all_have_missed = all_have_missed && misses(&tube);
            if all_have_missed && self.blows_up(ode, &tube, STEP) {
                return Some(false);
            } else if !some_run_is_here && !all_have_missed {
                break;
            }
            now = self.moved(ode, &now, &tube, Interval::point(STEP));
        }
        None
    }

    /// Where a run from `now` is after `time`, if it stays within `bounds` until then.
    fn moved(&self, ode: &Ode, now: &Region, bounds: &Region, time: Interval) -> Region {
        let mut later = now.clone();
        for rate in &ode.rates {
            later.set(&rate.var, now.range(&rate.var) + time * self.value(&rate.term, bounds));
        }
        later
    }

    /// A region that holds every run during the next step, and whether some run lasts that long.
    fn tube(&self, ode: &Ode, now: &Region) -> (Region, bool) {
        let (mut bounds, mut widenings) = (now.clone(), 0);
        loop {
            self.may_jump.set(false);
            let tube = self.moved(ode, now, &bounds, Interval { low: 0.0, high: STEP });
            let mut is_inside = true;
            for var in ode.rates.iter().map(|rate| &rate.var) {
                let (Interval { low, high }, old) = (tube.range(var), bounds.range(var));
                let margin = |end: f64, from: f64| {
                    if widenings < WIDENINGS { (end - from).abs() / 2.0 + 1e-6 } else { f64::INFINITY }
                };
                let mut new = old;
                if old.low.is_finite() && low <= old.low {
                    (new.low, is_inside) = (low - margin(low, now.range(var).low), false);
                }
                if old.high.is_finite() && high >= old.high {
                    (new.high, is_inside) = (high + margin(high, now.range(var).high), false);
                }
                bounds.set(var, new);
            }
            if is_inside {
                let is_bounded = ode.rates.iter().all(|rate| bounds.range(&rate.var).is_bounded());
                return (tube, is_bounded && !self.may_jump.get());
            }
            widenings += 1;
        }
    }

    /// A region around `now` that no run ever leaves, since on each of its faces the flow points strictly inwards.
    fn trap(&self, ode: &Ode, now: &Region) -> Region {
        let margin = Interval { low: -0.0625, high: 0.0625 };
        let mut trap = now.clone();
        ode.rates.iter().for_each(|rate| trap.set(&rate.var, now.range(&rate.var) + margin));
        loop {
            let leak = ode.rates.iter().find_map(|rate| {
                let range = trap.range(&rate.var);
                let speed = |face| self.value(&rate.term, &trap.with(&rate.var, Interval::point(face)));
                if range.low.is_finite() && speed(range.low).low <= 0.0 {
                    return Some((&rate.var, Interval { low: f64::NEG_INFINITY, ..range }));
                }
                let leaks = range.high.is_finite() && speed(range.high).high >= 0.0;
                leaks.then_some((&rate.var, Interval { high: f64::INFINITY, ..range }))
            });
            let Some((var, opened)) = leak else { return trap };
            trap.set(var, opened);
        }
    }
}
