//! The reference semantics of differential equations and inequalities.
//!
//! A flow is guessed as a polynomial, or as a hyperbola such as solves `y'=k·y²`, and then checked. Where that fails or
//! other runs may exist, the runs at hand can still show a diamond, but never a box.

use dashu::rational::RBig;

use super::line::{Cell, Poly, Value};
use super::semantics::{Outcome, State, Truth, World, both, either};
use crate::syntax::{Ode, Rate, Var};

struct Flow {
    /// The evolving variables and their primes, as functions of time.
    values: Vec<(Var, Value)>,
    /// When it blows up.
    end: Option<RBig>,
    is_unique: bool,
}

fn moved(state: &State, values: impl IntoIterator<Item = (Var, Value)>) -> State {
    values.into_iter().fold(state.clone(), |state, (var, value)| state.with(&var, value))
}

impl World {
    /// Whether some run ends in `outcome`.
    pub fn reaches(&self, ode: &Ode, state: &State, outcome: Outcome<'_>) -> Truth {
        if ode.rates.iter().all(Rate::is_equation) {
            return self.reaches_with(ode, 0, state, outcome);
        }
        (-2..=2).any(|speed| self.reaches_with(ode, speed, state, outcome) == Some(true)).then_some(true)
    }

    /// The same, where each variable that has only bounds moves at `speed`.
    fn reaches_with(&self, ode: &Ode, speed: i32, state: &State, outcome: Outcome<'_>) -> Truth {
        let allowed = |state: &State| {
            let bounds = ode.rates.iter().filter(|rate| !rate.is_equation());
            bounds.fold(self.holds(&ode.domain, state), |all, rate| both(all, || self.holds(&rate.formula(), state)))
        };
        let start = moved(state, self.primes(ode, speed, state)?);
        both(allowed(&start), || {
            either(outcome(&start), || {
                let (flow, level) = (self.solve(ode, speed, state)?, self.line.next_level());
                let at = |time: &Value| {
                    // At a point of time no level is open, and the values are numbers again.
                    moved(state, flow.values.iter().map(|(var, value)| (var.clone(), value.when(level, time))))
                };
                let (mut pieces, mut is_complete) = (Vec::new(), flow.is_unique);
                let future = Cell::Between(Some(RBig::ZERO), flow.end.clone());
                self.line.sweep(future, &|time| allowed(&at(time)), &mut |piece, inside, exact| {
                    is_complete &= exact && inside.is_some();
                    let goes_on = exact && inside == Some(true);
                    pieces.extend(goes_on.then(|| piece.clone()));
                    goes_on
                });
                let otherwise = is_complete.then_some(false);
                let search = |found, piece| either(found, || self.somewhere(piece, &|time| outcome(&at(time))));
                pieces.into_iter().fold(otherwise, search)
            })
        })
    }

    fn primes(&self, ode: &Ode, speed: i32, state: &State) -> Option<Vec<(Var, Value)>> {
        let rate =
            |rate: &Rate| if rate.is_equation() { self.value(&rate.term, state) } else { Some(Value::of(speed)) };
        ode.rates.iter().map(|each| Some((each.var.primed(), rate(each)?))).collect()
    }

    fn solve(&self, ode: &Ode, speed: i32, state: &State) -> Option<Flow> {
        let (line, level) = (&self.line, self.line.next_level());
        let starts = ode.rates.iter().map(|rate| self.read(&rate.var, state)).collect::<Option<Vec<_>>>()?;
        let first_rates = self.primes(ode, speed, state)?;
        let named = |values: &[Value]| ode.rates.iter().map(|rate| rate.var.clone()).zip(values.to_vec());
        // Each bit of `hyperbolas` picks a variable that blows up; Picard's iteration finds the others.
        let attempt = |hyperbolas: usize| {
            let (mut values, mut ends) = (starts.clone(), Vec::new());
            let is_hyperbola = |index: &usize| hyperbolas >> index & 1 == 1;
            for index in (0..values.len()).filter(is_hyperbola) {
                let start = line.freeze(&starts[index]);
                let growth = line.freeze(&line.multiply(&first_rates[index].1, &line.inverse(&starts[index])?));
                ends.extend((growth > RBig::ZERO).then(|| RBig::ONE / &growth));
                values[index] = Value::curve(level, Poly::new([start]), Poly::new([RBig::ONE, -growth]));
            }
            for _ in 0..=values.len() + 1 {
                self.singular.set(false);
                let (rates, probe) = line.probe(RBig::ZERO, |_| self.primes(ode, speed, &moved(state, named(&values))));
                let rates = rates?;
                if values.iter().zip(&rates).all(|(value, rate)| value.derivative(level) == rate.1) {
                    let (values, end) = (named(&values).chain(rates).collect(), ends.into_iter().min());
                    let is_never_met = |root: &RBig| *root < RBig::ZERO || end.as_ref().is_some_and(|end| root >= end);
                    let is_smooth = probe.exact && probe.roots.iter().all(is_never_met);
                    return is_smooth.then(|| Flow { values, end, is_unique: !self.singular.get() });
                }
                for index in (0..values.len()).filter(|index| !is_hyperbola(index)) {
                    values[index] =
                        line.probe(RBig::ZERO, |_| line.integral(&starts[index], &rates[index].1, level)).0?;
                }
            }
            None
        };
        [0].into_iter().chain((0..starts.len()).map(|index| 1 << index)).find_map(attempt)
    }
}
