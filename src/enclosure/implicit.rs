//! Terms and solutions together: an implicit function is a solution, and may stand in the equation of another.

use dashu::rational::RBig;

use super::evaluate::evaluate;
use super::interval::{Interval, State};
use super::taylor::{Integrator, Precision};
use crate::cancel::{Cancel, Stopped};
use crate::kernel::derivative::smoothness;
use crate::syntax::{Ode, Problem, Term, Var};

/// The work spent on one value of an implicit function.
const VALUE_BUDGET: u64 = 200_000;

/// Contains the value of `term`. There is none if the value may be unspecified, or if `cancel` stops the work.
pub fn value(term: &Term, state: &State, cancel: &Cancel) -> Option<Interval> {
    evaluate(term, state, &|var, problem, times, state| solved(var, problem, times, state, cancel))
}

/// Contains the state after `duration`, if a solution certainly lasts that long inside the domain.
pub fn enclose(
    ode: &Ode,
    state: &State,
    duration: &RBig,
    precision: Precision,
    cancel: &Cancel,
) -> Result<Option<State>, Stopped> {
    Integrator { ode, value: &|term, state| value(term, state, cancel) }.enclose(state, duration, precision, cancel)
}

/// The solution from `state` as polynomials in `time`, if it is such.
pub fn exact_solution(
    ode: &Ode,
    state: &State,
    time: &Var,
    cancel: &Cancel,
) -> Result<Option<Vec<(Var, Term)>>, Stopped> {
    Integrator { ode, value: &|term, state| value(term, state, cancel) }.exact_solution(state, time, cancel)
}

/// Goes to the nearer end of `times`, and covers the rest from there.
fn solved(var: &Var, problem: &Problem, times: &Interval, outer: &State, cancel: &Cancel) -> Option<Interval> {
    let mut state: State =
        outer.iter().filter(|(var, _)| var.is_constant()).map(|(a, b)| (a.clone(), b.clone())).collect();
    for (rate, start) in problem.ode.rates.iter().zip(&problem.starts) {
        state.insert(rate.var.clone(), value(start, outer, cancel)?);
    }
    let clock = &problem.ode.rates.last().filter(|clock| clock.var != *var)?.var;
    let elapsed = times - &state[clock];
    if elapsed == Interval::ZERO {
        return state.remove(var);
    }
    let forwards = problem.ode.with_domain(smoothness(&problem.ode).ok()?);
    let backwards = forwards.reversed();
    let cancel = &cancel.with_budget(VALUE_BUDGET);
    let sides =
        [(&forwards, elapsed.clone()), (&backwards, -&elapsed)].into_iter().filter(|side| side.1.high > RBig::ZERO);
    let ranges = sides.map(|(ode, Interval { low, high })| {
        let (integrator, low) =
            (Integrator { ode, value: &|term, state| value(term, state, cancel) }, low.max(RBig::ZERO));
        let near = integrator.enclose(&state, &low, Precision::COARSE, cancel).ok()??;
        integrator.throughout(&near, &(high - low))?.remove(var)
    });
    ranges.reduce(|one, other| Some(one?.hull(&other?)))?
}
