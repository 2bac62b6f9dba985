//! The energy of a mode: its Lyapunov function, under timed switching with a weight that makes up for its rate.
//!
//! If V' ≤ -λV, then V·e^(λt) does not increase. An odd Taylor polynomial w of e^(λt) has w' ≤ λw for t≥0, whatever the
//! sign of λ, and so does as well. A mode that lets V grow pays on entry for its longest stay.

use dashu::rational::RBig;

use super::claim::{Claim, sides};
use super::context::Context;
use super::modes::Mode;
use super::questions::{at_most, equal, nonnegative, requiring};
use crate::polynomial::Symbols;
use crate::syntax::{Formula, Term, Var};
use crate::tactic::Failure;

pub struct Energy {
    pub mode: Mode,
    /// The Lyapunov function.
    pub function: Term,
    /// The function with its weight.
    pub value: Term,
    /// The value when the timer is 0.
    pub on_entry: Term,
    /// The derivative of the value.
    pub slope: Term,
    pub decay: Option<Decay>,
}

/// A weight, with the assumed law that the value is at least the function, and its slope at most `-margin·value`.
pub struct Decay {
    pub timer: Var,
    pub weight: Term,
    pub margin: Term,
    pub law: Formula,
}

/// How to weight the functions.
pub struct Timing {
    pub timer: Var,
    /// The part of each rate that is set aside for attractivity.
    pub margin: Term,
    /// That of the Taylor polynomials, which is odd.
    pub order: u32,
}

/// Rates are sought between minus and plus 2 to this power, and to as many binary places.
const RATE_BITS: usize = 12;

impl Energy {
    pub fn plain(context: &Context<'_>, mode: &Mode, function: &Term) -> Result<Self, Failure> {
        let slope = mode.slope(context.questions.engine, function)?;
        let [function, value, on_entry] = [function; 3].map(Term::clone);
        Ok(Self { mode: mode.clone(), function, value, on_entry, slope, decay: None })
    }
}

/// The variable that measures the time since the last switch.
pub fn timer(claim: &Claim) -> Result<Var, Failure> {
    let ticks = |var: &Var, mode: &Mode| mode.ode.equation_for(var).and_then(Term::as_rational) == Some(RBig::ONE);
    let clocks = claim.state.iter().filter(|var| claim.modes.iter().all(|mode| ticks(var, mode)));
    let is_overall = |var: &Var| claim.clock.as_ref().is_some_and(|clock| clock.free().contains(var));
    let timer = clocks.min_by_key(|var| is_overall(var));
    timer.cloned().ok_or_else(|| Failure::because("timed switching needs a timer, with t'=1 in every mode"))
}

/// V' ≤ -λV
fn decays(slope: &Term, rate: &Term, function: &Term) -> Formula {
    at_most(slope, &(-rate.clone() * function.clone()))
}

/// The best rate of decay that bisection finds, or the `given` one if that is no worse.
pub fn best_rate(context: &Context<'_>, mode: &Mode, function: &Term, given: &Term) -> Result<Term, Failure> {
    let (region, slope) = (mode.region(), mode.slope(context.questions.engine, function)?);
    let holds = |rate: &Term| context.holds(&region, decays(&slope, rate, function));
    let mut step = RBig::from(1_u32 << RATE_BITS);
    let mut rate = -step.clone();
    let is_given_right = holds(given)?;
    if (is_given_right && given.as_rational().is_none()) || !holds(&Term::rational(&rate))? {
        return Ok(given.clone());
    }
    for _ in 0..=2 * RATE_BITS {
        let higher = &rate + &step;
        if holds(&Term::rational(&higher))? {
            rate = higher;
        }
        step /= RBig::from(2);
    }
    let is_given_best = is_given_right && given.as_rational().is_some_and(|given| given >= rate);
    Ok(if is_given_best { given.clone() } else { Term::rational(&rate) })
}

impl Timing {
    /// The mode, knowing that the timer is not negative.
    pub fn timed(&self, mode: &Mode) -> Mode {
        Mode { settled: [mode.settled.clone(), vec![nonnegative(&Term::var(&self.timer))]].concat(), ..mode.clone() }
    }

    fn exponential(&self, exponent: &Term) -> Term {
        let one = || Term::integer(1);
        (1..=self.order).rev().fold(one(), |rest, index| one() + exponent.clone() / Term::integer(index) * rest)
    }

    /// The bound that the domain puts on the timer.
    fn longest_stay(&self, context: &Context<'_>, mode: &Mode) -> Option<Term> {
        mode.ode.domain.conjuncts().iter().find_map(|part| {
            let (small, great) = sides(part)?;
            let is_limit = small.as_var() == Some(&self.timer) && !great.free().intersects(&context.questions.state);
            is_limit.then(|| great.clone())
        })
    }

    /// The energy of a [`Self::timed`] mode in which `function` decays at `rate`.
    pub fn energy(
        &self,
        context: &mut Context<'_>,
        mode: &Mode,
        function: &Term,
        rate: &Term,
    ) -> Result<Energy, Failure> {
        let (engine, region) = (context.questions.engine, mode.region());
        let expanded = |term: Term| {
            let mut symbols = Symbols::default();
            symbols.polynomial(&term, &engine.cancel).map(|polynomial| symbols.term(&polynomial))
        };
        let signed = context.establish(&region, nonnegative(function));
        let signed = requiring(signed, || format!("`{function}` must not be negative in {mode}"))?;
        let own_slope = mode.slope(engine, function)?;
        let decaying = context.establish(&region, decays(&own_slope, rate, function));
        let decaying = requiring(decaying, || format!("`{function}` must decay at the rate {rate} in {mode}"))?;

        let net_rate = expanded(rate.clone() - self.margin.clone())?;
        let scale = if context.holds(&Formula::constant(true), nonnegative(&net_rate))? {
            Term::integer(1)
        } else {
            let stay = self.longest_stay(context, mode).ok_or_else(|| {
                Failure::because(format!(
                    "`{function}` may not decay in {mode}, so its domain must bound `{}`",
                    self.timer
                ))
            })?;
            expanded(Term::integer(1) / expanded(self.exponential(&(net_rate.clone() * stay)))?)?
        };
        let weight = expanded(scale.clone() * self.exponential(&(net_rate.clone() * Term::var(&self.timer))))?;
        let weight_slope = mode.slope(engine, &weight)?;
        let is_tame = at_most(&Term::integer(1), &weight).and(at_most(&weight_slope, &(net_rate * weight.clone())));
        let tame = requiring(context.establish(&region, is_tame), || {
            format!("the growth of `{function}` in {mode} must have a bound by a Taylor polynomial")
        })?;

        let value = function.clone() * weight.clone();
        let slope = mode.slope(engine, &value)?;
        let product_rule =
            equal(&slope, &(own_slope.clone() * weight.clone() + function.clone() * weight_slope.clone()));
        let product_rule = context.establish(&region, product_rule)?;
        let law = context.deduce(
            &region,
            at_most(function, &value).and(decays(&slope, &self.margin, &value)),
            &[&signed, &decaying, &tame, &product_rule],
            &[&slope, &own_slope, function, &weight, &weight_slope],
        )?;
        let on_entry = scale * function.clone();
        let decay = Some(Decay { timer: self.timer.clone(), weight, margin: self.margin.clone(), law });
        Ok(Energy { mode: mode.clone(), function: function.clone(), value, on_entry, slope, decay })
    }
}
