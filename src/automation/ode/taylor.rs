//! Taylor's theorem over one cycle, for a system with numbers that has no polynomial solution.
//!
//! A rough box holds the state until the deadline. It bounds a high derivative of a margin, and integrating that again
//! and again bounds the margin by a polynomial in time and in the initial state, as a solution would.

use std::collections::BTreeMap;

use dashu::base::Abs;
use dashu::rational::RBig;

use super::deadline::Deadline;
use super::field::{Field, assumptions};
use super::history::initially;
use super::invariance::weaken;
use super::shape::{margin, positive};
use super::steps::{conclude, cut, cut_invariant};
use crate::arithmetic::Verdict;
use crate::cancel::Cancel;
use crate::kernel::ode::Evolution;
use crate::polynomial::{Polynomial, Variable};
use crate::syntax::Comparison::{GreaterEqual, LessEqual};
use crate::syntax::{Formula, Place, Sequent, Term};
use crate::tactic::library::comparisons::without_units;
use crate::tactic::library::differential::DI_CLOSE;
use crate::tactic::library::initial::old;
use crate::tactic::{Engine, Failure, Outcome, functions};

/// The derivative that the box bounds. A higher one asks less of the box, and more of the arithmetic.
const ORDER: usize = 4;

/// How often a bound on an initial value is moved out, and the speeds in the box are raised, before giving up.
const MOST_PROBES: usize = 12;
const MOST_ENLARGEMENTS: usize = 12;

/// A bound that is at most so many times too far out is good enough.
const TIGHT: f64 = 1.25;

/// For each symbol, the middle of its values and how far they may be from that.
type Ranges = BTreeMap<Variable, (RBig, RBig)>;

/// Closes the goal with a Taylor polynomial for each inequality of the postcondition.
pub fn prove(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let (evolution, cancel) = (Evolution::to_prove(goal, place)?, &engine.cancel);
    let needs = || Failure::needs("polynomial equations, and a number as the limit on time");
    let (mut field, deadline) = (Field::of(&evolution, cancel)?, Deadline::of(evolution.ode).ok_or_else(needs)?);
    let period = field.polynomial(&deadline.limit, cancel)?.as_constant().ok_or_else(needs)?;
    let mut chains = Vec::new();
    for (margin, _) in positive(evolution.post, cancel)?.conjuncts().iter().filter_map(margin) {
        let mut chain = vec![field.polynomial(&margin, cancel)?];
        for order in 0..ORDER {
            chain.push(field.derivative(&chain[order], cancel)?);
        }
        chains.extend((!chain[1].is_zero()).then_some(chain));
    }
    let assumed = Formula::all(assumptions(&evolution));
    let mut start = Ranges::new();
    for symbol in field.seen.clone().into_iter().filter(|it| chains.iter().flatten().any(|part| part.degree(*it) > 0)) {
        start.insert(symbol, range(engine, &assumed, field.meaning(symbol))?.ok_or_else(needs)?);
    }
    let clock = Term::var(&deadline.clock);
    let elapsed = clock.clone() - old(clock.clone());
    let speeds = speeds(&mut field, &start, &period, cancel)?.ok_or(Failure::needs("a short cycle"))?;
    let walls = start.iter().flat_map(|(symbol, (middle, radius))| {
        let (value, drift) = (field.meaning(*symbol), Term::rational(&speeds[symbol]) * elapsed.clone());
        [
            LessEqual.of(value.clone(), Term::rational(&(middle + radius)) + drift.clone()),
            GreaterEqual.of(value.clone(), Term::rational(&(middle - radius)) - drift),
        ]
    });
    let (reach, mut bounds) = (widened(&start, &speeds, &period), Vec::new());
    let mut done = cut_invariant(engine, goal, place, &GreaterEqual.of(clock.clone(), old(clock.clone())))?;
    for chain in &chains {
        let (middle, radius) = over(&chain[ORDER], &reach, cancel)?;
        let derivatives: Vec<_> = chain[..ORDER].iter().map(|derivative| field.term(derivative)).collect();
        let starts = derivatives.iter().map(|derivative| initially(evolution.ode, derivative));
        let coefficients: Vec<_> = starts.chain([Term::rational(&-rounded_up(&(radius - middle)))]).collect();
        // The one hard question comes first, while the domain has nothing to distract the arithmetic.
        let suffices = GreaterEqual.of(series(&coefficients, &elapsed), Term::integer(0));
        done = done.then(|goal| cut(engine, goal, place, &suffices))?.on(1, |goal| weaken(engine, goal, place))?;
        let bound = |(order, derivative)| GreaterEqual.of(derivative, series(&coefficients[order..], &elapsed));
        bounds.extend(derivatives.into_iter().enumerate().rev().map(bound));
    }
    done = done.then(|goal| cut_invariant(engine, goal, place, &Formula::all(walls.clone())))?;
    for bound in bounds {
        done = done
            .then(|goal| cut(engine, goal, place, &bound))?
            .on(1, |goal| engine.at(&DI_CLOSE, goal, &place.top()))?;
    }
    done.then(|goal| conclude(engine, goal, place))
}

/// The polynomial in `time` that has these derivatives at 0.
fn series(derivatives: &[Term], time: &Term) -> Term {
    let nested = |inner: Term, (order, derivative): (usize, &Term)| {
        derivative.clone() + time.clone() / Term::integer(order + 1) * inner
    };
    without_units(&derivatives.iter().enumerate().rev().fold(Term::integer(0), nested))
}

/// A little more than `number`, with few digits.
fn rounded_up(number: &RBig) -> RBig {
    let room = number.clone().abs() / RBig::from(8);
    RBig::simplest_in(number + &room, number + &room + &room)
}

/// The values that the `assumed` facts allow a variable, roughly.
fn range(engine: &Engine<'_>, assumed: &Formula, value: &Term) -> Result<Option<(RBig, RBig)>, Failure> {
    let Some(var) = value.as_var() else { return Ok(None) };
    let beyond = |claim: Formula| match functions::decide(engine, &assumed.clone().implies(claim))? {
        Verdict::Valid => Ok(None),
        Verdict::Invalid(state) => Ok(Some(state.get(var).map_or(f64::NAN, |it| it.approximate()))),
        Verdict::Unknown(reason) => Err(Failure::because(reason)),
    };
    let Some(inside) = beyond(Formula::constant(false))? else { return Ok(None) };
    let mut ends = Vec::new();
    for (side, sign) in [(GreaterEqual, -1.0), (LessEqual, 1.0)] {
        // How far from `inside` a value is known to be, and how far none is.
        let (mut reached, mut limit) = (0.0_f64, None::<(f64, RBig)>);
        for _ in 0..MOST_PROBES {
            let distance = limit.as_ref().map_or(4.0 * reached, |(limit, _)| reached.midpoint(*limit));
            let Some(level) = RBig::simplest_from_f32((inside + sign * distance) as f32) else { break };
            let level = RBig::simplest_in(
                level.clone(),
                &level + (&level - RBig::try_from(inside).unwrap_or_default()) / RBig::from(16),
            );
            match beyond(side.of(value.clone(), Term::rational(&level)))? {
                Some(further) => reached = (further - inside).abs(),
                None => limit = Some((distance, level)),
            }
            if limit.as_ref().is_some_and(|(limit, _)| *limit <= TIGHT * reached) {
                break;
            }
        }
        ends.extend(limit.map(|(_, level)| level));
    }
    let [low, high] = &ends[..] else { return Ok(None) };
    Ok(Some(((low + high) / RBig::from(2), (high - low) / RBig::from(2))))
}

/// The middle and the radius of the values of a polynomial on a box.
fn over(polynomial: &Polynomial, ranges: &Ranges, cancel: &Cancel) -> Result<(RBig, RBig), Failure> {
    let mut scaled = polynomial.clone();
    for symbol in polynomial.variables() {
        let (middle, radius) = ranges.get(&symbol).ok_or(Failure::needs("bounds on all that the rates read"))?;
        let value = &Polynomial::variable(symbol).scale(radius) + &Polynomial::constant(middle.clone());
        scaled = scaled.substitute(symbol, &value, cancel)?;
    }
    let sizes = scaled.terms().filter(|(monomial, _)| !monomial.is_one()).map(|(_, factor)| factor.abs());
    Ok((scaled.constant_term(), sizes.fold(RBig::ZERO, |sum, size| sum + size)))
}

fn widened(start: &Ranges, speeds: &BTreeMap<Variable, RBig>, period: &RBig) -> Ranges {
    start
        .iter()
        .map(|(symbol, (middle, radius))| (*symbol, (middle.clone(), radius + &speeds[symbol] * period)))
        .collect()
}

/// Speeds that no variable reaches in the box that it could fill at those speeds.
fn speeds(
    field: &mut Field,
    start: &Ranges,
    period: &RBig,
    cancel: &Cancel,
) -> Result<Option<BTreeMap<Variable, RBig>>, Failure> {
    let mut speeds: BTreeMap<_, _> = start.keys().map(|symbol| (*symbol, RBig::ZERO)).collect();
    for _ in 0..MOST_ENLARGEMENTS {
        let (reach, mut suffice) = (widened(start, &speeds, period), true);
        for (symbol, speed) in &mut speeds {
            let (middle, radius) = over(&field.rate(*symbol, cancel)?, &reach, cancel)?;
            let most = middle.abs() + radius;
            if most >= *speed && !most.is_zero() {
                (*speed, suffice) = (rounded_up(&most), false);
            }
        }
        if suffice {
            return Ok(Some(speeds));
        }
    }
    Ok(None)
}
