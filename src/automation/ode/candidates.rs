//! Guesses at invariants: polynomials worth watching, and the bounds on them that the trajectories suggest.

use dashu::rational::RBig;

use super::field::Field;
use super::portrait::{Portrait, TERMS_PER_UNIT};
use super::region::{Region, sized};
use crate::cancel::Cancel;
use crate::floating::Approximate;
use crate::kernel::invariance::against_zero;
use crate::polynomial::{Polynomial, Variable};
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual};
use crate::syntax::{Builtin, Comparison, Formula, Ode, Rate, Term, TermKind, Var};
use crate::tactic::{Engine, Failure};

/// What may be spent on factoring one polynomial.
const FACTORING_BUDGET: u64 = 5_000;

/// The guess that a polynomial compares with zero in this way.
#[derive(Clone, PartialEq)]
pub struct Candidate(pub Polynomial, pub Comparison);

impl Candidate {
    /// With the constant on the right.
    pub fn formula(&self, field: &Field) -> Formula {
        let constant = self.0.constant_term();
        self.1.of(field.term(&(&self.0 - &Polynomial::constant(constant.clone()))), Term::rational(&-constant))
    }

    pub fn region(&self) -> Region {
        Region::sign(&self.0, self.1)
    }

    /// Where the flow crosses the boundary outwards.
    pub fn exits(&self, field: &mut Field, cancel: &Cancel) -> Result<Region, Failure> {
        let outwards = match self.1 {
            Greater | GreaterEqual => Less,
            Less | LessEqual => Greater,
            _ => Comparison::NotEqual,
        };
        Ok(Region::sign(&self.0, Equal).and(Region::sign(&field.derivative(&self.0, cancel)?, outwards)))
    }
}

/// Adds the polynomials that are new and that read the state, but nothing else that changes.
pub fn collect(pool: &mut Vec<Polynomial>, more: Vec<Polynomial>, field: &Field, state: &[Variable]) {
    for polynomial in more.into_iter().map(Polynomial::normalised) {
        let changing: Vec<_> = polynomial.variables().into_iter().filter(|symbol| field.changes(*symbol)).collect();
        if !changing.is_empty() && changing.iter().all(|symbol| state.contains(symbol)) && !pool.contains(&polynomial) {
            pool.push(polynomial);
        }
    }
}

/// The variables, the polynomials of the `problem`, the derivatives of these, and the factors of them all.
pub fn own_polynomials(
    engine: &Engine<'_>,
    field: &mut Field,
    state: &[Variable],
    problem: &Formula,
) -> Result<Vec<Polynomial>, Failure> {
    let (mut pool, mut given) = (Vec::new(), state.iter().copied().map(Polynomial::variable).collect::<Vec<_>>());
    for atom in field.changing_atoms(problem) {
        given.push(field.difference(&atom, &engine.cancel)?);
    }
    collect(&mut pool, given, field, state);
    for polynomial in pool.clone() {
        let rate = field.derivative(&polynomial, &engine.cancel)?;
        for whole in [polynomial, rate].into_iter().filter(|whole| !whole.is_constant()) {
            let factors = engine.attempt(FACTORING_BUDGET, |engine| Ok(whole.factors(&engine.cancel)?))?;
            let factors = factors.into_iter().flatten().map(|(factor, _)| factor);
            collect(&mut pool, factors.chain([whole]).collect(), field, state);
        }
    }
    Ok(pool)
}

/// The signs that `polynomial` may keep, strongest first.
pub fn signs(polynomial: &Polynomial, portrait: Option<&Portrait>, cancel: &Cancel) -> Result<Vec<Candidate>, Failure> {
    let mut kept = Vec::new();
    for candidate in [Equal, Greater, Less, GreaterEqual, LessEqual].map(|sign| Candidate(polynomial.clone(), sign)) {
        if let Some(portrait) = portrait.filter(|portrait| portrait.shows(polynomial)) {
            let (region, slack) =
                (candidate.region(), if matches!(candidate.1, Greater | Less) { -1e-8 } else { 1e-8 });
            if portrait.starts.iter().any(|start| region.excess(start) > slack)
                || !portrait.stays_in(&region, cancel)?
            {
                continue;
            }
        }
        kept.push(candidate);
    }
    Ok(kept)
}

/// The simplest rational between two numbers.
fn simplest(low: f64, high: f64) -> Option<Polynomial> {
    Some(Polynomial::constant(RBig::simplest_in(RBig::try_from(low).ok()?, RBig::try_from(high).ok()?)))
}

/// Numerical bounds on `polynomial` from both sides, tightest first.
pub fn levels(polynomial: &Polynomial, portrait: &mut Portrait, cancel: &Cancel) -> Result<Vec<Candidate>, Failure> {
    let shape = polynomial - &Polynomial::constant(polynomial.constant_term());
    let (function, mut found) = (Approximate::of(&shape), Vec::new());
    cancel.spend(1 + portrait.reached.len() as u64 * function.cost() / TERMS_PER_UNIT)?;
    let values: Vec<_> = portrait.reached.iter().map(|point| function.at(point)).collect();
    for (sign, comparison) in [(1.0, LessEqual), (-1.0, GreaterEqual)] {
        let signed = if sign > 0.0 { shape.clone() } else { -&shape };
        let Some(initial) = portrait.initial_maximum(&signed, cancel)? else { continue };
        let reached = values.iter().map(|value| sign * value).fold(initial, f64::max);
        let size = initial.abs().max(0.1);
        // A value that only drifts by the error of the integration has its maximum at the start.
        let is_conserved = portrait
            .reached
            .iter()
            .all(|point| sign * function.at(point) - initial < 1e-3 * (size + sized(&function, point).1));
        let top = if is_conserved { initial } else { reached };
        for (low, high) in [(-1e-6, 1e-6), (1e-3, 4e-3), (0.02, 0.1), (0.3, 1.0)] {
            let bounds = [low, high].map(|pad| sign * (top + pad * top.abs().max(0.1)));
            let level =
                simplest(bounds[0], bounds[1]).filter(|level| high > 1e-6 || level.denominator() < &1000.into());
            found.extend(level.map(|level| Candidate(&shape - &level, comparison)));
        }
    }
    Ok(found)
}

/// What the assumptions say of the `integrals`, and so for all time: a value, or a bound where an integral is at the start
/// what an assumption compares. Unlike numerical levels these may depend on constants, and they need no initial values.
pub fn inherited(
    field: &mut Field,
    integrals: &[Polynomial],
    initial: &Formula,
    cancel: &Cancel,
) -> Result<Vec<Candidate>, Failure> {
    let (mut values, mut bounds) = (Vec::new(), Vec::new());
    for fact in initial.conjuncts() {
        let Ok((difference, comparison)) = against_zero(&fact) else { continue };
        let difference = field.polynomial(&difference, cancel)?;
        let moving = field.moving_part(&difference);
        match moving.clone().normalised().as_variable().filter(|_| comparison == Equal) {
            Some(symbol) => {
                let slope = moving.coefficient(symbol, 1).constant_term();
                values.push((symbol, (&moving - &difference).scale(&(RBig::ONE / slope))));
            }
            None if comparison != Comparison::NotEqual => bounds.push(Candidate(difference, comparison)),
            None => {}
        }
    }
    let at_start = |polynomial: &Polynomial| {
        values.iter().try_fold(polynomial.clone(), |known, (symbol, value)| known.substitute(*symbol, value, cancel))
    };
    let mut found = Vec::new();
    for integral in integrals {
        let start = at_start(integral)?;
        let (change, unknown) = (integral - &start, field.moving_part(&start));
        if unknown.is_zero() {
            found.push(Candidate(change, Equal));
            continue;
        }
        for Candidate(bound, comparison) in &bounds {
            let bound = at_start(bound)?;
            let ratio = field.moving_part(&bound).divide_exactly(&unknown, cancel)?.filter(|ratio| !ratio.is_zero());
            if let Some(ratio) = ratio.filter(|ratio| field.moving_part(ratio).is_zero()) {
                found.push(Candidate(&(&ratio * &change) + &bound, *comparison));
            }
        }
    }
    Ok(found)
}

/// Systems of smooth equations in which each bounded rate is at a bound, and each `min` or `max` at an argument.
/// What they conserve often only rises or only falls in the system itself.
pub fn extremes(ode: &Ode) -> Vec<Ode> {
    let options_for = |var: &Var| {
        let terms = ode.rates.iter().filter(|rate| rate.var == *var).flat_map(|rate| arguments(&rate.term));
        terms.map(|term| Rate::equation(var.clone(), term)).collect::<Vec<_>>()
    };
    let options: Vec<_> = ode.evolving().iter().map(options_for).collect();
    let count = options.iter().map(Vec::len).max().filter(|count| *count > 1 || ode.has_inequality()).unwrap_or(0);
    let pick = |index: usize| options.iter().map(|rates| rates[index % rates.len()].clone()).collect();
    (0..count).map(|index| Ode { rates: pick(index), ..ode.clone() }).collect()
}

/// The terms between which nested `min` and `max` choose.
fn arguments(term: &Term) -> Vec<Term> {
    match term.exposed() {
        TermKind::Builtin(Builtin::Min | Builtin::Max, parts) => parts.iter().flat_map(arguments).collect(),
        _ => vec![term.clone()],
    }
}
