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
use super::shape::{margin, positive};
use super::steps::{conclude, cut, cut_invariant};
use crate::arithmetic::Verdict;
use crate::cancel::Cancel;
use crate::kernel::ode::Evolution;
use crate::polynomial::{Polynomial, Variable};
use crate::syntax::Comparison::{GreaterEqual, LessEqual};
use crate::syntax::{Formula, Place, Sequent, Term};
use crate::tactic::library::differential::DI_CLOSE;
use crate::tactic::library::initial::old;
use crate::tactic::{Derivation, Engine, Failure, Outcome, functions};

/// The derivative that the box bounds. A higher one asks less of the box, and more of the arithmetic.
const ORDER: usize = 4;

/// How often a bound on an initial value is moved out, and the speeds in the box are raised, before giving up.
const MOST_PROBES: usize = 12;
const MOST_ENLARGEMENTS: usize = 12;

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
    let mut done = cut_invariant(engine, goal, place, &GreaterEqual.of(clock.clone(), old(clock.clone())))?;
    done = done.then(|goal| cut_invariant(engine, goal, place, &Formula::all(walls.clone())))?;
    let reach = widened(&start, &speeds, &period);
    for chain in chains {
        let (middle, radius) = over(&chain[ORDER], &reach, cancel)?;
        // The coefficients of the bound, from the constant one up.
        let mut coefficients = vec![Term::rational(&-rounded_up(&(radius - middle)))];
        for derivative in chain[..ORDER].iter().rev().map(|derivative| field.term(derivative)) {
            coefficients.insert(0, initially(evolution.ode, &derivative));
            let bound = coefficients.iter().enumerate().rev().map(|(order, it)| (order, it.clone()));
            let bound = bound
                .reduce(|(above, inner), (order, it)| (order, it + elapsed.clone() / Term::integer(above) * inner));
            let fact = GreaterEqual.of(derivative, bound.map_or(Term::integer(0), |(_, bound)| bound));
            done = by_induction(engine, &done, place, &fact)?;
        }
    }
    done.then(|goal| conclude(engine, goal, place))
}

fn by_induction(engine: &Engine<'_>, done: &Derivation, place: Place, fact: &Formula) -> Outcome {
    done.then(|goal| cut(engine, goal, place, fact))?.on(1, |goal| engine.at(&DI_CLOSE, goal, &place.top()))
}

/// A little more than `number`, with few digits.
fn rounded_up(number: &RBig) -> RBig {
    let room = number.clone().abs() / RBig::from(8);
    RBig::simplest_in(number + &room, number + &room + &room)
}

/// The values that the `assumed` facts allow a variable, roughly. Each counterexample to a bound moves it out.
fn range(engine: &Engine<'_>, assumed: &Formula, value: &Term) -> Result<Option<(RBig, RBig)>, Failure> {
    let (Some(var), mut known) = (value.as_var(), None::<(RBig, RBig)>) else { return Ok(None) };
    for _ in 0..MOST_PROBES {
        let within = known.as_ref().map_or(Formula::constant(false), |(low, high)| {
            LessEqual.of(Term::rational(low), value.clone()).and(LessEqual.of(value.clone(), Term::rational(high)))
        });
        let beyond = match functions::decide(engine, &assumed.clone().implies(within))? {
            Verdict::Valid => {
                return Ok(known.map(|(low, high)| ((&low + &high) / RBig::from(2), (high - low) / RBig::from(2))));
            }
            Verdict::Invalid(state) => state.get(var).and_then(|it| RBig::simplest_from_f32(it.approximate() as f32)),
            Verdict::Unknown(_) => None,
        };
        let Some(beyond) = beyond else { break };
        known = Some(match known {
            None => (beyond.clone(), beyond),
            Some((low, high)) if beyond < low => (&high - rounded_up(&((&high - beyond) * RBig::from(2))), high),
            Some((low, _)) => (low.clone(), &low + rounded_up(&((beyond - &low) * RBig::from(2)))),
        });
    }
    Ok(None)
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
