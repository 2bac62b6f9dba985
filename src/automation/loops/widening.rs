//! Numerical bounds that start at what the runs have reached, and widen until the loop keeps them.

use dashu::base::Abs;
use dashu::rational::RBig;

use super::simulation::{Simulation, extent, holds};
use crate::syntax::Comparison::{GreaterEqual, LessEqual};
use crate::syntax::{Comparison, Formula, Term, TermKind};

/// The room that the first bound leaves, as a share of the range of the values. Each later one leaves so many times more.
const FIRST_ROOM: f64 = 0.01;
const GROWTH: f64 = 1.5;
const WIDENINGS: i32 = 18;

/// The number with the fewest decimals between two others.
pub fn roundest(low: f64, high: f64) -> Option<RBig> {
    let coarsest = low.abs().max(high.abs()).log10().ceil();
    let mut exponents = (0..16).map(|finer| coarsest - f64::from(finer)).filter(|exponent| exponent.abs() < 100.0);
    exponents.find_map(|exponent| {
        let count = (low / 10_f64.powf(exponent)).ceil();
        let exact = RBig::from(count as i64) * RBig::from(10).pow(exponent as isize);
        (count * 10_f64.powf(exponent) <= high).then_some(exact)
    })
}

/// A number with finitely many decimals, as those.
fn numeral(number: &RBig) -> Term {
    let size = Term::new(TermKind::Number(number.clone().abs()));
    if *number < RBig::ZERO { -size } else { size }
}

/// The upper and the lower bounds on `term`, in the `mode` if there is one, each from the tightest to the widest.
pub fn bounds(simulation: &Simulation, term: &Term, mode: Option<&Formula>) -> Vec<Vec<Formula>> {
    let applies = mode.and_then(|mode| simulation.condition(mode));
    let states = simulation.reached.iter().filter(|state| applies.as_ref().is_none_or(|mode| holds(mode, state)));
    let (low, high) = extent(simulation.values(term, states).into_iter());
    let range = if high > low { high - low } else { high.abs().max(1.0) };
    let side = |comparison: Comparison, end: f64, sign: f64| {
        let level = |widening| {
            let [near, far] = [widening, widening + 1].map(|it| end + sign * range * FIRST_ROOM * GROWTH.powi(it));
            roundest(near.min(far), near.max(far))
        };
        let bounds = (0..WIDENINGS).filter_map(level).map(|level| comparison.of(term.clone(), numeral(&level)));
        bounds.map(|bound| mode.iter().fold(bound, |bound, mode| (*mode).clone().implies(bound))).collect()
    };
    vec![side(LessEqual, high, 1.0), side(GreaterEqual, low, -1.0)]
}
