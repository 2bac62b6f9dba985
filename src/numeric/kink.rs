//! Finds where a step of the integrator has jumped over a case of `abs`, `min` or `max` in a rate.
//!
//! A rate such as `max(0, 1-(t-30)^2)` gives no sign of what is coming, so no control of errors can see it.

use super::Quantity;
use super::enclosure::Enclosure;
use super::estimate::Estimate;
use super::flow::Flow;
use super::number::Number;
use crate::floating::Step;
use crate::syntax::{Builtin, Operator};

/// The pieces of one step that are looked at for one kink.
const MOST_PIECES: usize = 120;

/// The arguments of `abs`, `min` or `max`. The case changes with the sign of the first, less any second.
#[derive(Clone, Copy)]
pub struct Kink<'a>(&'a [Quantity]);

impl Kink<'_> {
    fn gap<N: Number>(self, state: &[N]) -> N {
        let first = self.0[0].evaluate(state);
        self.0.get(1).map_or(first, |second| N::binary(Operator::Subtract, first, second.evaluate(state)))
    }
}

impl Flow {
    /// Those whose case can change along a solution.
    pub fn kinks(&self) -> Vec<Kink<'_>> {
        let evolves = |quantity: &Quantity| quantity.degree(&|slot| self.slots().any(|own| own == slot).into()) > 0;
        let (mut kinks, mut pending) = (Vec::new(), self.equations.iter().map(|one| &one.rate).collect::<Vec<_>>());
        while let Some(quantity) = pending.pop() {
            match quantity {
                Quantity::Number(_) | Quantity::Slot(_) => {}
                Quantity::Binary(_, sides) => pending.extend(sides.iter()),
                Quantity::Implicit(_, arguments) => pending.extend(arguments),
                Quantity::Builtin(builtin, arguments) => {
                    kinks.extend(
                        (matches!(builtin, Builtin::Abs | Builtin::Min | Builtin::Max) && evolves(quantity))
                            .then_some(Kink(arguments)),
                    );
                    pending.extend(arguments);
                }
            }
        }
        kinks
    }

    /// A time in `step` at which `kink` is in another case than at both ends. `fixed` has what does not evolve.
    pub fn skipped_case(&self, kink: Kink<'_>, step: &Step, fixed: &[f64]) -> Option<f64> {
        let gap_at = |fraction: f64| {
            let mut state: Vec<_> = fixed.iter().copied().map(Estimate::rounded).collect();
            for (slot, curve) in self.slots().zip(&step.curves) {
                let error = step.accuracy * curve.size() + curve.slack;
                state[slot] = Estimate { error, ..Estimate::exact(curve.at(fraction)) };
            }
            kink.gap(&state)
        };
        let gap_over = |from: f64, to: f64| {
            let mut state: Vec<_> = fixed.iter().map(|value| Enclosure::constant(Estimate::exact(*value))).collect();
            self.slots().zip(&step.curves).for_each(|(slot, curve)| state[slot] = Enclosure::of(curve, from, to));
            kink.gap(&state)
        };
        let (ends, mut pending) = ([0.0, 1.0].map(gap_at), vec![(0.0_f64, 1.0)]);
        for _ in 0..MOST_PIECES {
            let (from, to) = pending.pop()?;
            let middle = from.midpoint(to);
            let (gap, enclosure) = (gap_at(middle), gap_over(from, to));
            let is_opposite = |end: &Estimate| !end.has_certain_sign() || end.value.signum() != gap.value.signum();
            if gap.has_certain_sign() && ends.iter().all(is_opposite) {
                return Some(step.from + middle * step.length());
            } else if !(enclosure.excludes_zero() || enclosure.width() <= gap.error) {
                pending.extend([(middle, to), (from, middle)]);
            }
        }
        None
    }
}
